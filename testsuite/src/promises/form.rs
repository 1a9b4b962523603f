//! The promises about which ops and constants an output has.

use crate::failure::{Check, Failure};
use crate::instructions;
use planish::ir::spirv::Decoration;
use planish::ir::{Flags, Module, Op, Value, text};
use planish::runtime::{Constant, SpecId};

/// The settings that decide which of the promises were made.
pub struct Form<'a> {
    /// The text of the pipeline.
    pub passes: &'a str,
    pub optimizer: &'a planish::Optimizer,
    /// The specialization constants that `--spec` has fixed.
    pub fixed: &'a [SpecId],
}

impl Form<'_> {
    pub fn check(&self, input: &Module, output: &Module) -> Result<(), Failure> {
        let settings = self.optimizer.settings();
        let is_standard =
            self.passes.split(',').all(|stage| matches!(stage, "O" | "Os" | "scalar"));
        if is_standard && settings.target.feeds_a_driver() {
            forms_no_fused_op(input, output)?;
        }
        // Only fast math gathers constants.
        if settings.fast_math
            && relaxed_out_of_range(input).is_none()
            && let Some(inst) = relaxed_out_of_range(output)
        {
            return Err(broken("a relaxed op has a constant that no half holds", output, inst));
        }
        if self.fixed.is_empty() { Ok(()) } else { self.leaves_no_fixed_constant(output) }
    }

    /// Whatever is still to be specialized must depend on a constant that can be set.
    fn leaves_no_fixed_constant(&self, m: &Module) -> Result<(), Failure> {
        if let Some(left) = Constant::all(m).iter().find(|it| self.fixed.contains(&it.id)) {
            return Err(Check::Form.failure(format!("the fixed constant {} is left", left.id.0)));
        }
        let is_plain = |&arg: &Value| m.is_constant(arg) || m.op(arg) == Op::Literal;
        for &global in m.globals() {
            if matches!(m.op(global), Op::Spec | Op::SpecOp | Op::SpecComposite)
                && !m.has_decoration(global, Decoration::SpecId)
                && m.args(global).iter().all(is_plain)
            {
                return Err(broken("a constant that nothing can set is not plain", m, global));
            }
        }
        Ok(())
    }
}

fn broken(promise: &str, m: &Module, inst: Value) -> Failure {
    Check::Form.failure(format!("{promise}:\n{}", text::print_instructions(m, &[inst]).concat()))
}

fn forms_no_fused_op(input: &Module, output: &Module) -> Result<(), Failure> {
    for op in [Op::Fma, Op::Mix] {
        if input.count_instructions(|it| it == op) == 0
            && let Some(inst) = instructions(output).into_iter().find(|&it| output.op(it) == op)
        {
            return Err(broken("a fused op was formed for a driver", output, inst));
        }
    }
    Ok(())
}

/// A relaxed instruction with a float constant that medium precision need not hold.
fn relaxed_out_of_range(m: &Module) -> Option<Value> {
    let range = 2f64.powi(-14)..=2f64.powi(14);
    let is_out_of_range = |&arg: &Value| {
        let Some((shape, lanes)) = m.lanes(arg) else { return false };
        let is_held = |&bits: &u64| {
            let magnitude = shape.scalar.decode(bits).abs();
            magnitude == 0.0 || range.contains(&magnitude)
        };
        shape.scalar.is_float() && !lanes[..shape.lanes()].iter().all(is_held)
    };
    instructions(m).into_iter().find(|&inst| {
        m.flags(inst).contains(Flags::RELAXED) && m.args(inst).iter().any(is_out_of_range)
    })
}
