//! Argument promotion, like LLVM's pass of that name: a function takes a value in place of a pointer to
//! a local variable. glslang passes every argument by pointer, which costs each call a variable and a store.
//!
//! The callers load the value, and the callee stores it in a variable of its own. `promote` then removes
//! both variables. That keeps the meaning in two cases:
//!
//! - The callee only reads the parameter, and cannot write the same memory through another.
//! - Each caller passes a temporary that it has just stored, and never reads.
//!
//! Callees go first, so a pointer that is only handed on to one has become a load by its caller's turn.

use crate::analysis::memory;
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use planish_ir::spirv::StorageClass;
use planish_ir::{
    Block, Builder, Flags, Function, HashMap, HashSet, Module, Op, Result, Table, Value,
};

pub static PROMOTE_ARGUMENTS: Pass = Pass::new(
    "promote-arguments",
    "makes functions take values in place of pointers to local variables",
    run,
)
.knowing_cascades()
.keeping_calls();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let takes_pointer = |&function: &Function| {
        m.params(m.body(function)).iter().any(|&param| is_candidate(m, param))
    };
    if !m.functions().iter().any(takes_pointer) {
        return Ok(false);
    }
    let mut sites = CallSites {
        calls: HashMap::default(),
        other_uses: m.table(),
        stored_for: HashSet::default(),
    };
    for body in bodies(m) {
        sites.visit_block(m, body);
    }
    for &operand in m.globals().iter().flat_map(|&global| m.args(global)) {
        sites.other_uses[operand] += 1;
    }
    let exported: HashSet<Function> = m.exported_functions().into_iter().collect();
    let mut changed = false;
    for &function in &cx.call_graph(m).bottom_up {
        let has_fixed_signature = exported.contains(&function)
            || m.first(m.body(function)).is_none()
            || sites.other_uses[function.value()] > 0
            || cx.settings().target.leaves.has_function(m, function);
        if let Some(calls) = sites.calls.get(&function).filter(|_| !has_fixed_signature) {
            for index in sites.promotable(m, function, calls) {
                take_by_value(m, function, index, calls);
                changed = true;
            }
        }
    }
    Ok(changed)
}

/// Arrays stay where they are, since a variable index needs them in memory.
fn is_candidate(m: &Module, param: Value) -> bool {
    let held = m.pointee_of(param);
    let is_small = |&ty: &_| m.shape(ty).is_some();
    let is_small_struct = !m.members(held).is_empty() && m.members(held).iter().all(is_small);
    is_local_pointer(m, param)
        && (is_small(&held) || is_small_struct)
        && !m.flags(param).contains(Flags::DECORATED)
}

fn is_local_pointer(m: &Module, value: Value) -> bool {
    m.class_of(value) == Some(StorageClass::Function)
}

struct CallSites {
    calls: HashMap<Function, Vec<Value>>,
    /// How often each value is used, other than as a callee or as the pointer of a plain store.
    other_uses: Table<Value, u32>,
    /// The variables that are stored whole before a call that takes them, in that call's block.
    stored_for: HashSet<Value>,
}

impl CallSites {
    fn visit_block(&mut self, m: &Module, block: Block) {
        let mut stored = HashSet::<Value>::default();
        for inst in m.insts(block) {
            let mut others = m.args(inst);
            if let Some(call) = m.as_call(inst) {
                self.calls.entry(call.callee).or_default().push(inst);
                self.stored_for.extend(call.arguments.iter().filter(|&it| stored.contains(it)));
                others = call.arguments;
            } else if let Some(store) =
                m.as_store(inst).filter(|_| memory::is_plain_access(m, inst))
            {
                stored.insert(store.pointer);
                others = &others[1..];
            }
            for &operand in others {
                self.other_uses[operand] += 1;
            }
            for inner in m.blocks(inst) {
                self.visit_block(m, inner);
            }
        }
    }

    fn is_temporary(&self, m: &Module, argument: Value) -> bool {
        m.op(argument) == Op::Var
            && self.other_uses[argument] == 1
            && self.stored_for.contains(&argument)
    }

    /// The positions of the parameters that can be values.
    fn promotable(&self, m: &Module, function: Function, calls: &[Value]) -> Vec<usize> {
        let params = m.params(m.body(function));
        let written = written_pointers(m, m.body(function));
        let is_safe = |index: usize, call: Value| {
            let Some(call) = m.as_call(call) else { return false };
            let argument = call.arguments[index];
            let is_written_as = |(param, &other): (&Value, &Value)| {
                written.contains(param) && memory::may_alias(m, argument, other)
            };
            let root = m.root_of(argument);
            let is_plain = !m.flags(root).contains(Flags::DECORATED) && !m.is_logical_cast(root);
            let is_only_read = !params.iter().zip(call.arguments).any(is_written_as);
            is_plain && (is_only_read || self.is_temporary(m, argument))
        };
        let is_promotable = |&index: &usize| {
            is_candidate(m, params[index]) && calls.iter().all(|&call| is_safe(index, call))
        };
        (0..params.len()).filter(is_promotable).collect()
    }
}

/// The roots of the local pointers that are used for anything but a plain load.
fn written_pointers(m: &Module, body: Block) -> HashSet<Value> {
    let mut written = HashSet::default();
    m.walk(body, &mut |inst| {
        let only_reads = match m.op(inst) {
            Op::Load => memory::is_plain_access(m, inst),
            op => op == Op::Access,
        };
        for &operand in m.args(inst).iter().filter(|_| !only_reads) {
            if is_local_pointer(m, operand) {
                written.insert(m.root_of(operand));
            }
        }
    });
    written
}

fn take_by_value(m: &mut Module, function: Function, index: usize, calls: &[Value]) {
    let body = m.body(function);
    let Some(first) = m.first(body) else { return };
    let mut params = m.copy_params(body);
    let pointer = params[index];
    let ty = m.pointee_of(pointer);
    let value = m.add_param(body, ty);
    params[index] = value;
    m.set_params(body, &params);
    m.copy_name(pointer, value);
    m.add_flags(value, m.flags(pointer) & Flags::INHERITED);

    let mut b = Builder::before(m, first);
    let variable = b.var(ty, None);
    b.effect(Op::Store, &[variable, value]);
    m.add_flags(variable, m.flags(value));
    m.replace(pointer, variable);
    for &call in calls {
        let argument = m.call_arguments_mut(call)[index];
        let loaded = Builder::before(m, call).op(Op::Load, &[argument]);
        m.call_arguments_mut(call)[index] = loaded;
    }
}
