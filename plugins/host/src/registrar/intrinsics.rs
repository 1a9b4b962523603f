//! A plugin's own ops, and the calls of their evaluators.

use super::{Registrar, leaked};
use crate::boundary::{Evaluator, Given};
use crate::codes::{self, PROPS, SCALARS};
use crate::errors::given;
use planish_abi as abi;
use planish_ir::eval::{Lanes, Operand};
use planish_ir::{Intrinsic, Result, Scalar, Shape};

impl Registrar {
    pub fn add_intrinsic(&mut self, record: Option<Given<abi::Intrinsic>>) -> Result<()> {
        let record = given(record)?;
        let name = leaked(record.text(|it| it.name)?);
        let summary = leaked(record.text(|it| it.summary)?);
        let signature = leaked(record.text(|it| it.signature)?);
        let props = codes::from_bits(&PROPS, record.props).collect();
        let mut intrinsic = Intrinsic::new(name, summary, signature, props)?.with_cost(record.cost);
        if let Some(evaluator) = record.evaluator() {
            intrinsic = intrinsic.with_evaluator(move |shape, operands, out| {
                evaluate(evaluator, shape, operands, out)
            })?;
        }
        self.intrinsics.push((name, intrinsic.op()));
        self.additions.intrinsic(intrinsic);
        Ok(())
    }
}

fn evaluate(evaluator: Evaluator, shape: Shape, operands: &[Operand], out: &mut Lanes) -> bool {
    let operands: Vec<abi::Number> = operands.iter().map(|it| number(it.shape, it.lanes)).collect();
    let mut result = number(shape, &[0; 4]);
    let is_defined = evaluator.call(&operands, &mut result);
    out[..result.lanes.len()].copy_from_slice(&result.lanes);
    is_defined
}

/// A signature allows only scalars and vectors.
fn number(Shape { scalar, rows, .. }: Shape, lanes: &[u64]) -> abi::Number {
    let kind = SCALARS.iter().find(|row| row.0 == scalar.kind).map_or(0, |row| row.1);
    let width = if scalar == Scalar::BOOL { 0 } else { scalar.width.into() };
    let mut number = abi::Number { kind, width, count: rows.into(), lanes: [0; 4] };
    number.lanes[..rows.into()].copy_from_slice(&lanes[..rows.into()]);
    number
}
