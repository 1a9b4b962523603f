//! How each variable is used. Source says in a declaration much of what SPIR-V says at each use.

use super::lacks;
use planish_ir::spirv::{Decoration, MemoryAccess, Scope, StorageClass};
use planish_ir::{
    Function, HashMap, HashSet, ImageAction, Module, Op, Result, Subject, Type, Value,
};

/// What the accesses to a resource must observe.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Coherence {
    /// The writes of other invocations of the workgroup. Only GLSL needs that said.
    pub in_workgroup: bool,
    /// The writes of any invocation.
    pub in_device: bool,
    pub is_volatile: bool,
}

#[derive(Default)]
pub struct Usage {
    /// The textures and samplers that compare depths.
    pub compared: HashSet<Value>,
    /// The textures that are read without a comparison.
    pub read_plainly: HashSet<Value>,
    /// The variables that something uses in another way than an entry point's load of the whole.
    pub addressed: HashSet<Value>,
    /// The variables that a function other than an entry point can reach.
    pub escaping: HashSet<Value>,
    /// The members of variables that are accessed.
    pub touched: HashSet<(Value, u32)>,
    /// The members and the variables that atomics work on.
    pub atomic: HashSet<Subject>,
    /// The demotions that are more than the end of an invocation.
    pub observed_demotions: HashSet<Value>,
    /// What memory operands ask for, apart from decorations.
    coherence: HashMap<Value, Coherence>,
}

impl Usage {
    pub fn of(m: &Module) -> Result<Usage> {
        let mut usage = Usage { observed_demotions: m.observed_demotions(), ..Usage::default() };
        let entries: HashSet<Function> =
            m.entry_points.iter().map(|entry| entry.function).collect();
        // Each handle that is passed to a function, with the parameter that gets it.
        let mut passed = HashMap::<Value, Vec<Value>>::default();
        for &function in m.functions() {
            let mut insts = Vec::new();
            m.walk(m.body(function), &mut |inst| insts.push(inst));
            for inst in insts {
                usage
                    .instruction(m, inst, entries.contains(&function))
                    .map_err(|error| m.blame(inst, error))?;
                if let Some(call) = m.as_call(inst) {
                    for (&arg, &param) in call.arguments.iter().zip(m.params(m.body(call.callee))) {
                        if !m.is_plain(m.ty(arg)) {
                            passed.entry(m.variable_behind(arg)).or_default().push(param);
                            passed.entry(param).or_default().push(m.variable_behind(arg));
                        }
                    }
                }
            }
        }
        for &global in m.globals() {
            if m.as_variable(global).is_some_and(|variable| variable.initializer.is_some()) {
                usage.touch_all(m, global);
            }
        }
        // A handle is of one kind on both sides of a call.
        for set in [&mut usage.compared, &mut usage.read_plainly] {
            let mut pending: Vec<Value> = set.iter().copied().collect();
            while let Some(handle) = pending.pop() {
                for &other in passed.get(&handle).into_iter().flatten() {
                    if set.insert(other) {
                        pending.push(other);
                    }
                }
            }
        }
        Ok(usage)
    }

    fn instruction(&mut self, m: &Module, inst: Value, is_in_entry: bool) -> Result<()> {
        use Op::*;
        let op = m.op(inst);
        for &global in m.args(inst).iter().filter(|&&arg| m.op(arg) == Global) {
            if !(is_in_entry && op == Load) {
                self.addressed.insert(global);
            }
            if !(is_in_entry && matches!(op, Load | Store | Access)) {
                self.escaping.insert(global);
            }
        }
        match (op, m.args(inst)) {
            (Load, &[pointer, ref operands @ ..]) => self.memory_operands(m, pointer, operands)?,
            (Store, &[pointer, _, ref operands @ ..]) => {
                if m.op(pointer) == Global {
                    self.touch_all(m, pointer);
                }
                self.memory_operands(m, pointer, operands)?;
            }
            (Access, &[base, index, ..]) if let Some(member) = m.index_value(index) => {
                self.touched.insert((base, member));
            }
            (_, &[pointer, ..]) if op.is_atomic() => {
                self.atomic.insert(innermost_member(m, pointer));
            }
            _ => self.texture_read(m, inst),
        }
        Ok(())
    }

    /// Records whether `inst` compares depths, if it reads a texture. Sparse reads are refused later.
    fn texture_read(&mut self, m: &Module, inst: Value) {
        let Some(op) = m.as_image_op(inst) else { return };
        if op.kind.is_sparse || matches!(op.kind.action, ImageAction::Read | ImageAction::Write) {
            return;
        }
        if !op.kind.compares_depth {
            self.read_plainly.insert(m.variable_behind(op.image));
            return;
        }
        self.compared.insert(m.variable_behind(op.image));
        if let (Op::Combine, &[_, sampler]) = (m.op(op.image), m.args(op.image)) {
            self.compared.insert(m.variable_behind(sampler));
        }
    }

    /// The Vulkan memory model marks each access, where source marks the whole variable.
    fn memory_operands(&mut self, m: &Module, pointer: Value, operands: &[Value]) -> Result<()> {
        let Some(&mask) = operands.first() else { return Ok(()) };
        let hints = MemoryAccess::ALIGNED | MemoryAccess::NONTEMPORAL;
        let publishes = MemoryAccess::MAKE_POINTER_AVAILABLE | MemoryAccess::MAKE_POINTER_VISIBLE;
        let mask = MemoryAccess::from_bits_retain(m.word(mask)) - hints;
        let unknown = mask - publishes - MemoryAccess::NON_PRIVATE_POINTER - MemoryAccess::VOLATILE;
        if !unknown.is_empty() {
            return Err(lacks(format_args!("the memory operand `{unknown:?}`")));
        }
        let is_private =
            matches!(m.class_of(pointer), Some(StorageClass::Function | StorageClass::Private));
        if mask.is_empty() || is_private {
            return Ok(());
        }
        let variable = m.variable_behind(pointer);
        if m.op(variable) != Op::Global {
            return Err(lacks("a coherent or volatile access through a parameter"));
        }
        // The scope is the last operand.
        let scope =
            operands.last().and_then(|&scope| m.index_value(scope)).and_then(Scope::from_u32);
        let is_narrow =
            matches!(scope, Some(Scope::Workgroup | Scope::Subgroup | Scope::Invocation));
        let coherence = self.coherence.entry(variable).or_default();
        coherence.in_workgroup |= mask.intersects(publishes | MemoryAccess::NON_PRIVATE_POINTER);
        coherence.in_device |= mask.intersects(publishes) && !is_narrow;
        coherence.is_volatile |= mask.contains(MemoryAccess::VOLATILE);
        Ok(())
    }

    /// What the decorations of a variable and of its members ask for, and its accesses.
    pub fn coherence(&self, m: &Module, variable: Value) -> Coherence {
        let held = m.innermost_element(m.pointee_of(variable));
        let says = |kind| m.has_decoration(variable, kind) || any_member_has(m, held, kind);
        let accesses = self.coherence.get(&variable).copied().unwrap_or_default();
        let in_device = accesses.in_device || says(Decoration::Coherent);
        Coherence {
            in_workgroup: accesses.in_workgroup || in_device,
            in_device,
            is_volatile: accesses.is_volatile || says(Decoration::Volatile),
        }
    }

    fn touch_all(&mut self, m: &Module, variable: Value) {
        let count = m.members(m.pointee_of(variable)).len() as u32;
        self.touched.extend((0..count).map(|member| (variable, member)));
    }
}

fn any_member_has(m: &Module, ty: Type, kind: Decoration) -> bool {
    (0..m.members(ty).len() as u32).any(|index| m.has_decoration(Subject::Member(ty, index), kind))
}

/// The innermost member that a pointer is in, or else its variable.
fn innermost_member(m: &Module, pointer: Value) -> Subject {
    let (Op::Access | Op::Copy, &[base, ref indices @ ..]) = (m.op(pointer), m.args(pointer))
    else {
        return pointer.into();
    };
    let mut innermost = innermost_member(m, base);
    let mut ty = m.pointee_of(base);
    for index in indices.iter().map(|&index| m.index_value(index).unwrap_or(0)) {
        if !m.members(ty).is_empty() {
            innermost = Subject::Member(ty, index);
        }
        ty = m.part_type(ty, index).unwrap_or(ty);
    }
    innermost
}
