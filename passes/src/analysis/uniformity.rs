//! Uniformity analysis: which values are the same for a whole draw, and can be worked out before it.
//!
//! One forward walk is enough. A phi is uniform only as the result of a construct that is uniform as a
//! whole, which is judged by its operands from outside.

use super::loops::LoopShape;
use super::memory::{self, MemoryScope};
use super::{FloatMode, can_be_guarded, is_speculatable};
use crate::utils::flow::may_leave;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{
    Block, Flags, Function, HashMap, HashSet, Module, Op, Props, Table, Target, Value,
};

/// The most trips of a loop that is run ahead though the shader may not reach it.
const MOST_SPECULATED_TRIPS: u32 = 1024;

/// A value is uniform if it comes of constants, uniform buffers and push constants, by ops that are
/// no barriers. A specialization constant is not, or a preshader would have to be given it too.
#[derive(Clone, Debug)]
pub struct Uniformity {
    is_uniform: Table<Value, bool>,
    /// Whether every invocation runs it, so that it may run ahead even if it could fault.
    is_certain: Table<Value, bool>,
    /// What [`Uniformity::is_closed`] has found.
    closed: HashMap<Function, bool>,
    /// The [`readable_blocks`].
    blocks: HashSet<Value>,
}

impl Uniformity {
    /// Finds the uniform values of the entry points.
    pub fn of(m: &Module, target: &Target) -> Self {
        Self::within(
            m,
            target,
            m.functions().iter().copied().filter(|&function| m.is_entry_point(function)),
        )
    }

    pub(crate) fn within(
        m: &Module,
        target: &Target,
        functions: impl IntoIterator<Item = Function>,
    ) -> Self {
        let mut uniforms = Uniformity {
            is_uniform: m.table(),
            is_certain: m.table(),
            closed: HashMap::default(),
            blocks: readable_blocks(m),
        };
        for function in functions {
            uniforms.block(m, target, m.body(function), true);
        }
        uniforms
    }

    /// Whether `value` is uniform.
    pub fn contains(&self, m: &Module, value: Value) -> bool {
        match m.op(value) {
            Op::Global => self.blocks.contains(&value),
            Op::Literal => true,
            _ => m.is_constant(value) || self.is_uniform[value],
        }
    }

    /// Whether every invocation runs `inst`. If not, it needs a guard to run ahead.
    pub(crate) fn is_certain(&self, inst: Value) -> bool {
        self.is_certain[inst]
    }

    /// Whether analysing the module again would give the same.
    pub(super) fn holds_for(&self, m: &Module, target: &Target) -> bool {
        let fresh = Uniformity::of(m, target);
        m.all_values().all(|value| self.contains(m, value) == fresh.contains(m, value))
    }

    /// Takes in an instruction that stands where `neighbour` does.
    pub(crate) fn add(&mut self, m: &Module, target: &Target, inst: Value, neighbour: Value) {
        self.visit(m, target, inst, self.is_certain[neighbour]);
    }

    fn block(&mut self, m: &Module, target: &Target, block: Block, mut is_certain: bool) {
        for inst in m.insts(block) {
            if m.op(inst).is(Props::CONSTRUCT) {
                self.construct(m, target, inst, is_certain);
                is_certain = is_certain && !may_leave(m, inst) && !may_stop_inside(m, inst);
            } else {
                self.visit(m, target, inst, is_certain);
                is_certain &= !may_stop(m, inst);
            }
        }
    }

    fn construct(&mut self, m: &Module, target: &Target, construct: Value, is_certain: bool) {
        self.is_certain[construct] = is_certain;
        let results = m.results(construct);
        if !results.is_empty()
            && self.is_whole(m, target, construct, is_certain, &mut HashSet::default())
        {
            self.is_uniform[construct] = true;
            for &result in results {
                self.is_uniform[result] = true;
            }
        }
        for inner in m.blocks(construct) {
            self.block(m, target, inner, false);
        }
    }

    /// Whether `inst`, with all that is nested in it, can run ahead. `inside` has the values that the
    /// construct in question has defined so far, and the blocks that it may jump to.
    fn is_whole(
        &mut self,
        m: &Module,
        target: &Target,
        inst: Value,
        is_certain: bool,
        inside: &mut HashSet<Value>,
    ) -> bool {
        let op = m.op(inst);
        let blocks = m.blocks(inst);
        inside.insert(inst);
        inside.extend(blocks.iter().map(|block| block.value()));
        let mut operands = m.as_call(inst).map_or(m.args(inst), |call| call.arguments).iter();
        if !operands.all(|operand| inside.contains(operand) || self.contains(m, *operand)) {
            return false;
        }
        if op.is(Props::JUMP) {
            return inside.contains(&m.owner(m.target(inst)));
        }
        if !op.is(Props::CONSTRUCT) {
            return op == Op::Unreachable && is_certain
                || self.can_run_ahead(m, target, inst, is_certain);
        }
        // With the uniforms of a feature that is off, a loop might never end.
        if op == Op::Loop && !is_certain && !has_few_trips(m, inst) {
            return false;
        }
        inside.extend(m.results(inst));
        for &block in &blocks {
            inside.extend(m.params(block));
        }
        let mut contents = blocks.iter().flat_map(|&block| m.insts(block));
        contents.all(|inner| self.is_whole(m, target, inner, is_certain, inside))
    }

    fn visit(&mut self, m: &Module, target: &Target, inst: Value, is_certain: bool) {
        let operands = m.as_call(inst).map_or(m.args(inst), |call| call.arguments);
        self.is_certain[inst] = is_certain;
        self.is_uniform[inst] = operands.iter().all(|&arg| self.contains(m, arg))
            && self.can_run_ahead(m, target, inst, is_certain);
    }

    /// Whether a preshader can run an instruction whose operands it has.
    fn can_run_ahead(
        &mut self,
        m: &Module,
        target: &Target,
        inst: Value,
        is_certain: bool,
    ) -> bool {
        let op = m.op(inst);
        let is_safe = || is_certain || is_speculatable(m, inst) || can_be_guarded(m, inst);
        !m.flags(inst).intersects(Flags::DECORATED | Flags::NON_UNIFORM)
            && match op {
                Op::Access => is_safe(),
                Op::Load => memory::scope(m, inst) == MemoryScope::Constant,
                Op::Call => m.is_pure(inst) && self.is_closed(m, target, m.callee(inst)),
                _ => can_run_per_draw(target, op) && op.is(Props::PURE) && is_safe(),
            }
    }

    /// Whether a pure function depends on nothing but its parameters and uniforms.
    fn is_closed(&mut self, m: &Module, target: &Target, function: Function) -> bool {
        if let Some(&known) = self.closed.get(&function) {
            return known;
        }
        let mut is_closed =
            !target.barriers.has_function(m, function) && m.first(m.body(function)).is_some();
        m.walk(m.body(function), &mut |inst| {
            let is_outside = |&arg: &Value| m.is_module_level(arg) && !self.contains(m, arg);
            is_closed &=
                can_run_per_draw(target, m.op(inst)) && !m.args(inst).iter().any(is_outside);
        });
        self.closed.insert(function, is_closed);
        is_closed
    }
}

/// Whether the invocation may end in a call.
fn may_stop(m: &Module, inst: Value) -> bool {
    m.op(inst) == Op::Call && !m.is_pure(inst)
}

fn may_stop_inside(m: &Module, construct: Value) -> bool {
    let mut stops = false;
    for block in m.blocks(construct) {
        m.walk(block, &mut |inst| stops |= may_stop(m, inst));
    }
    stops
}

fn has_few_trips(m: &Module, construct: Value) -> bool {
    let count = |shape: LoopShape| shape.trip_count(m, MOST_SPECULATED_TRIPS, FloatMode::Exact);
    LoopShape::of(m, construct).and_then(count).is_some()
}

fn can_run_per_draw(target: &Target, op: Op) -> bool {
    !target.barriers.has(op) && !op.is(Props::CONVERGENT)
}

/// The uniform buffers and the push constants, but no array of descriptors. Entry points may put
/// different blocks in one place, and one preshader could not read them both.
fn readable_blocks(m: &Module) -> HashSet<Value> {
    let is_block = |&global: &Value| {
        matches!(m.class_of(global), Some(StorageClass::Uniform | StorageClass::PushConstant))
            && m.op(global) == Op::Global
            && m.has_decoration(m.pointee_of(global), Decoration::Block)
    };
    let mut by_place = HashMap::<_, Vec<Value>>::default();
    for global in m.globals().iter().copied().filter(is_block) {
        let place = [Decoration::DescriptorSet, Decoration::Binding]
            .map(|kind| m.decoration_word(global, kind));
        by_place.entry(place).or_default().push(global);
    }
    by_place
        .into_values()
        .filter(|blocks| blocks.len() == 1 || m.entry_points.len() == 1)
        .flatten()
        .collect()
}
