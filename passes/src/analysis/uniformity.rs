//! Which values are the same for a whole draw, and can be worked out before it.

use super::is_speculatable;
use super::memory::{self, Sharing};
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{
    Block, Flags, Function, HashMap, HashSet, Module, Op, Props, Table, Target, Value,
};

/// A value is uniform if it comes of constants, uniform buffers and push constants, by ops that are
/// no barriers. A specialization constant is not, or a preshader would have to be given it too.
pub struct Uniforms<'t> {
    target: &'t Target,
    is_uniform: Table<Value, bool>,
    /// Whether every invocation runs it, so that it may run ahead even if it could fault.
    is_certain: Table<Value, bool>,
    closed: HashMap<Function, bool>,
    blocks: HashSet<Value>,
}

impl<'t> Uniforms<'t> {
    /// Those of the entry points.
    pub fn of(m: &Module, target: &'t Target) -> Self {
        Self::within(
            m,
            target,
            m.functions().iter().copied().filter(|&function| m.is_entry_point(function)),
        )
    }

    pub(crate) fn within(
        m: &Module,
        target: &'t Target,
        functions: impl IntoIterator<Item = Function>,
    ) -> Self {
        let mut uniforms = Uniforms {
            target,
            is_uniform: m.table(),
            is_certain: m.table(),
            closed: HashMap::default(),
            blocks: readable_blocks(m),
        };
        functions.into_iter().for_each(|function| uniforms.block(m, m.body(function), true));
        uniforms
    }

    pub fn contains(&self, m: &Module, value: Value) -> bool {
        match m.op(value) {
            Op::Global => self.blocks.contains(&value),
            Op::Literal => true,
            _ => m.is_constant(value) || self.is_uniform[value],
        }
    }

    /// Takes in an instruction that stands where `neighbour` does.
    pub(crate) fn add(&mut self, m: &Module, inst: Value, neighbour: Value) {
        self.visit(m, inst, self.is_certain[neighbour]);
    }

    fn block(&mut self, m: &Module, block: Block, mut is_certain: bool) {
        for inst in m.insts(block) {
            self.visit(m, inst, is_certain);
            m.blocks(inst).into_iter().for_each(|inner| self.block(m, inner, false));
            let may_leave =
                m.op(inst).is(Props::CONSTRUCT) || (m.op(inst) == Op::Call && !m.is_pure(inst));
            is_certain &= !may_leave;
        }
    }

    fn visit(&mut self, m: &Module, inst: Value, is_certain: bool) {
        let (op, args) = (m.op(inst), m.args(inst));
        let operands = &args[usize::from(op == Op::Call)..];
        self.is_certain[inst] = is_certain;
        self.is_uniform[inst] = !m.flags(inst).intersects(Flags::DECORATED | Flags::NON_UNIFORM)
            && operands.iter().all(|&arg| self.contains(m, arg))
            && match op {
                Op::Access => is_certain || memory::is_constant_path(m, inst),
                Op::Load => memory::sharing(m, inst) == Sharing::Constant,
                Op::Call => m.is_pure(inst) && self.is_closed(m, m.callee(inst)),
                _ => {
                    self.can_run_per_draw(op)
                        && op.is(Props::PURE)
                        && (is_certain || is_speculatable(m, inst))
                }
            };
    }

    fn can_run_per_draw(&self, op: Op) -> bool {
        !self.target.barriers.has(op) && !op.is(Props::CONVERGENT)
    }

    /// Whether a pure function depends on nothing but its parameters and uniforms.
    fn is_closed(&mut self, m: &Module, function: Function) -> bool {
        if let Some(&known) = self.closed.get(&function) {
            return known;
        }
        let mut is_closed =
            !self.target.barriers.has_function(m, function) && m.first(m.body(function)).is_some();
        m.walk(m.body(function), &mut |inst| {
            let is_outside = |&arg: &Value| m.is_module_level(arg) && !self.contains(m, arg);
            is_closed &= self.can_run_per_draw(m.op(inst)) && !m.args(inst).iter().any(is_outside);
        });
        self.closed.insert(function, is_closed);
        is_closed
    }
}

/// The uniform buffers and the push constants, but no array of descriptors. Entry points may put
/// different blocks in one place, and one preshader could not read them both.
fn readable_blocks(m: &Module) -> HashSet<Value> {
    let is_block = |&global: &Value| {
        matches!(memory::class(m, global), Some(StorageClass::Uniform | StorageClass::PushConstant))
            && m.op(global) == Op::Global
            && m.has_decoration(memory::held(m, global), Decoration::Block)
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
