//! Turns private globals into local variables, like NIR's `nir_lower_global_vars_to_local`. It is a
//! pass, and by default the first step of both `sroa` and `promote`, which work only on locals.
//!
//! A private global starts afresh in each invocation, and so does a local of a function that runs
//! once in it: an entry point that nothing calls. So a global can move if only such functions use
//! it, and only to load, store or index it. Each of them gets a variable of its own.

use crate::manager::{Choice, Context, Pass, choices};
use planish_ir::debug::{NodeId, Record, RecordKind, Variable};
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Builder, Function, HashMap, HashSet, Module, Op, Value};

pub static PRIVATE_TO_LOCAL: Pass = Pass::new(
    "private-to-local",
    "turns the private globals that only entry points use into local variables",
    |m, cx| Ok(private_to_local(m, cx)),
)
.knowing_cascades()
.single_step();

choices! {
    /// What becomes of the private globals.
    pub enum Privates { Move = "move", Keep = "keep" }
}

pub const PRIVATES: Choice<Privates> =
    Choice::new("privates", "whether private globals first become local variables");

/// Says whether any global has become local.
pub fn private_to_local(m: &mut Module, cx: &mut Context) -> bool {
    if cx.choice(&PRIVATES) == Privates::Keep {
        return false;
    }
    let mut movable: HashSet<Value> =
        m.globals().iter().copied().filter(|&global| is_candidate(m, global)).collect();
    if movable.is_empty() || m.entry_points.is_empty() {
        return false;
    }
    let entry_functions = m.entry_functions();
    remove_named_by_globals(m, &mut movable);
    // Most private globals are shared with other functions, which settles it with no call graph.
    for &function in m.functions().iter().filter(|&it| !entry_functions.contains(it)) {
        remove_escaping(m, function, Ownership::None, &mut movable);
    }
    if movable.is_empty() {
        return false;
    }
    let graph = cx.call_graph(m);
    let mut owners = Vec::new();
    for &function in m.functions().iter().filter(|&it| entry_functions.contains(it)) {
        if graph.callers(function) == 0 {
            owners.push(function);
            remove_escaping(m, function, Ownership::Possible, &mut movable);
        } else {
            remove_escaping(m, function, Ownership::None, &mut movable);
        }
    }
    if movable.is_empty() {
        return false;
    }
    let described = m.debug_info_mut().map(|debug| debug.make_local(&movable)).unwrap_or_default();
    for function in owners {
        let locals = move_into(m, function, &movable);
        for (global, &variable) in &described {
            if let Some(&local) = locals.get(global) {
                describe_local(m, function, local, variable);
            }
        }
    }
    m.retain_globals(|global| !movable.contains(&global));
    true
}

fn is_private(m: &Module, pointer: Value) -> bool {
    m.class_of(pointer) == Some(StorageClass::Private)
}

fn is_candidate(m: &Module, global: Value) -> bool {
    is_private(m, global)
        && m.op(global) == Op::Global
        && !m.has_decoration(global, Decoration::LinkageAttributes)
}

/// The pointer of a load, a store or an access chain, and its other operands. These are the ops
/// that take a pointer of any storage class.
#[inline]
fn split_direct_use(m: &Module, inst: Value) -> Option<(Value, &[Value])> {
    if m.op(inst).is_atomic() { None } else { m.split_pointer_operand(inst) }
}

/// Whether a function could have a local in place of a global: it must run once in each invocation.
#[derive(Clone, Copy, PartialEq)]
enum Ownership {
    None,
    Possible,
}

fn remove_named_by_globals(m: &Module, candidates: &mut HashSet<Value>) {
    for &global in m.globals() {
        for operand in m.args(global).iter().filter(|&&operand| m.op(operand) == Op::Global) {
            candidates.remove(operand);
        }
    }
}

/// Takes out of `candidates` each global that `function` uses in a way that a local could not serve.
fn remove_escaping(
    m: &Module,
    function: Function,
    ownership: Ownership,
    candidates: &mut HashSet<Value>,
) {
    if candidates.is_empty() {
        return;
    }
    m.walk(m.body(function), &mut |inst| {
        if m.op(inst).is_arithmetic() {
            return;
        }
        let escaping = match split_direct_use(m, inst) {
            Some((_, others)) if ownership == Ownership::Possible => others,
            _ => m.args(inst),
        };
        for &operand in escaping {
            if is_private(m, operand) {
                candidates.remove(&m.root_of(operand));
            }
        }
    });
}

/// Gives `function` a local for each of `globals` that it uses, and makes it use that. It gives
/// the local for each of those.
fn move_into(
    m: &mut Module,
    function: Function,
    globals: &HashSet<Value>,
) -> HashMap<Value, Value> {
    let body = m.body(function);
    let mut locals = HashMap::<Value, Value>::default();
    m.walk_mut(body, &mut |m, inst| {
        let Some((mut pointer, _)) = split_direct_use(m, inst) else { return };
        if !is_private(m, inst) && !is_private(m, pointer) {
            return;
        }
        if m.op(pointer) == Op::Global && globals.contains(&pointer) {
            let global = pointer;
            let start = m.first(body).unwrap_or(inst);
            pointer = *locals.entry(global).or_insert_with(|| declare_local(m, global, start));
            m.set_pointer_operand(inst, pointer);
        }
        // An access chain is in the storage class of its base.
        if m.op(inst) == Op::Access && m.class_of(pointer) != m.class_of(inst) {
            let ty = m.pointer(StorageClass::Function, m.pointee_of(inst));
            m.set_type(inst, ty);
        }
    });
    locals
}

/// Tells a debugger that `local` is now the source variable that `node` describes.
fn describe_local(m: &mut Module, function: Function, local: Value, node: NodeId) {
    let ty = m.ty(local);
    let debug = m.ensure_debug_info();
    let declare = Record {
        kind: RecordKind::Declare,
        variable: Some(Variable { node, expression: debug.empty_expression() }),
        indices: Default::default(),
        value: Some(local),
        ty,
        location: debug.definitions.get(&function).and_then(|definition| definition.location),
    };
    debug.prepend_record(local, declare);
}

/// Declares a variable like `global` before `anchor`.
fn declare_local(m: &mut Module, global: Value, anchor: Value) -> Value {
    let ty = m.pointee_of(global);
    let initializer = m.initializer(global);
    let local = Builder::before(m, anchor).var(ty, initializer);
    m.add_flags(local, m.flags(global));
    m.copy_metadata(global, local);
    local
}
