//! The patterns that `preshader` should leave none of.

use super::{Inspector, Missed, Residual};
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Flags, HashSet, Module, Op, Props, Scalar, Value};

impl Inspector<'_> {
    /// Those of an entry point's instructions whose work could be done once for a draw. It looks no
    /// further than the first construct, since what follows one may not run.
    pub(super) fn missed_hoists(&self, insts: &[Value]) -> Vec<Residual> {
        let m = self.m;
        let mut uniform = HashSet::default();
        let mut found = Vec::new();
        for &inst in insts {
            if m.op(inst).is(Props::CONSTRUCT) {
                break;
            }
            let is_uniform = |&arg: &Value| uniform.contains(&arg) || is_uniform_leaf(m, arg);
            if self.can_run_per_draw(inst) && m.args(inst).iter().all(is_uniform) {
                uniform.insert(inst);
                if is_worth_hoisting(m, inst) {
                    found.push(Residual::new(m, Missed::Hoist, inst, "depends only on uniforms"));
                }
            } else if let (Op::FDiv | Op::BroadcastDiv, &[_, divisor]) = (m.op(inst), m.args(inst))
                && self.allows_algebra(inst)
                && uniform.contains(&divisor)
                && m.vector_len(m.ty(divisor)).is_none()
            {
                found.push(Residual::new(m, Missed::Hoist, inst, "divides by a uniform"));
            }
        }
        found
    }

    fn can_run_per_draw(&self, inst: Value) -> bool {
        let op = self.m.op(inst);
        // What an address points to may change during the draw.
        let is_addressed =
            |pointer| self.m.class_of(pointer) == Some(StorageClass::PhysicalStorageBuffer);
        (op.is(Props::PURE) || self.m.as_load(inst).is_some_and(|load| !is_addressed(load.pointer)))
            && !op.is(Props::CONVERGENT)
            && !self.settings.target.barriers.has(op)
            && !self.m.flags(inst).contains(Flags::NON_UNIFORM)
    }
}

/// Whether `value` is a constant, a literal, a uniform buffer or the push constants.
fn is_uniform_leaf(m: &Module, value: Value) -> bool {
    match m.op(value) {
        Op::Literal => true,
        Op::Global => {
            matches!(m.class_of(value), Some(StorageClass::Uniform | StorageClass::PushConstant))
                && m.has_decoration(m.pointee_of(value), Decoration::Block)
        }
        _ => m.is_constant(value),
    }
}

/// Whether a uniform instruction is arithmetic on more than constants, with a result that a buffer
/// holds as it is. A lone test costs no more than reading its answer back would.
fn is_worth_hoisting(m: &Module, inst: Value) -> bool {
    let op = m.op(inst);
    let Some(shape) = m.shape(m.ty(inst)) else { return false };
    shape.scalar != Scalar::BOOL
        && shape.scalar.width >= 32
        && (op.is(Props::LANEWISE) || op.is_built_in())
        && !m.args(inst).iter().all(|&arg| m.is_constant(arg))
}
