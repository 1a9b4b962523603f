//! Works out an op whose operands are all constants.

use planish_ir::eval::{self, Certainty, Lanes, Operand};
use planish_ir::{Module, Op, Shape, Type, Value, Values};
use smallvec::SmallVec;

/// Nothing, where devices may differ over the result.
pub(super) fn evaluate(m: &mut Module, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
    if op == Op::Construct || !m.is_data(ty) {
        return None;
    }
    let inputs: SmallVec<[(Shape, Lanes); 3]> =
        args.iter().map(|&arg| m.lanes(arg)).collect::<Option<_>>()?;
    let operands: SmallVec<[Operand; 3]> =
        inputs.iter().map(|(shape, lanes)| Operand { shape: *shape, lanes }).collect();
    let members: SmallVec<[Type; 2]> = m.members(ty).into();
    let shape = m.shape(members.first().copied().unwrap_or(ty))?;
    let mut out = Lanes::default();
    if eval::evaluate(op, shape, &operands, &mut out) != Ok(Certainty::Defined) {
        return None;
    }
    if members.is_empty() {
        return Some(m.from_lanes(ty, &out));
    }
    let parts: Values = members
        .iter()
        .zip(out.chunks(shape.lanes()))
        .map(|(&ty, lanes)| m.from_lanes(ty, lanes))
        .collect();
    Some(m.composite(ty, &parts))
}
