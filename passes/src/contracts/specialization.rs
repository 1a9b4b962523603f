//! Specialization in three steps: new defaults, defaults made final, and what follows from them.

use crate::manager::{Context, Pass, PassOption};
use planish_ir::specialization::{SpecId, steps};
use planish_ir::{Module, Result};

const VALUES: PassOption =
    PassOption::text("values", "", "a list of ID:VALUE, with spaces between");

pub static SET_DEFAULTS: Pass = Pass::new(
    "set-spec-const-default-value",
    "changes the defaults of specialization constants, which a pipeline can still set",
    set_defaults,
)
.knowing_cascades()
.with_options(&[VALUES])
.idempotent()
.contract();

pub static FREEZE: Pass = Pass::new(
    "freeze-spec-const",
    "turns each specialization constant into the plain constant of its default",
    |m, _| steps::freeze_defaults(m),
)
.knowing_cascades()
.contract();

pub static FOLD: Pass = Pass::new(
    "fold-spec-const-op-composite",
    "works out the specialization ops and composites whose operands are plain constants",
    |m, _| steps::fold(m),
)
.knowing_cascades()
.contract();

fn set_defaults(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let defaults = steps::parse_defaults(cx.text_option(&VALUES))?;
    let missing = steps::set_defaults(m, &defaults)?;
    for SpecId(id) in &missing {
        cx.warn(format!("the shader has no specialization constant `{id}`"));
    }
    Ok(missing.len() < defaults.len())
}
