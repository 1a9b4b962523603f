//! Constant folding of one instruction.

use planish_ir::eval::{self, Certainty, Lanes, Operand};
use planish_ir::{Module, Op, Shape, Type, Value, Values};
use smallvec::SmallVec;

/// The constant that an arithmetic op gives. It is `None` if an operand is no constant, or if
/// devices may differ over the result.
pub(crate) fn evaluate(m: &mut Module, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
    if op == Op::Construct || !m.is_data(ty) {
        return None;
    }
    let inputs = lanes_of(m, args)?;
    let operands = operands_of(&inputs);
    // An op such as `modf` gives a struct. The evaluator lays the lanes of its members end to end.
    let members: SmallVec<[Type; 2]> = m.members(ty).into();
    let shape = m.shape(members.first().copied().unwrap_or(ty))?;
    let mut result = Lanes::default();
    if eval::evaluate(op, shape, &operands, &mut result) != Ok(Certainty::Defined) {
        return None;
    }
    if members.is_empty() {
        return Some(m.from_lanes(ty, &result));
    }
    let mut parts = Values::new();
    for (&member, lanes) in members.iter().zip(result.chunks(shape.lanes())) {
        parts.push(m.from_lanes(member, lanes));
    }
    Some(m.composite(ty, &parts))
}

/// The same for an instruction whose op is a plugin's, by that op's evaluator.
#[cold]
pub(crate) fn evaluate_intrinsic(m: &mut Module, inst: Value) -> Option<Value> {
    let (intrinsic, args) = m.as_intrinsic(inst)?;
    let ty = m.ty(inst);
    let inputs = lanes_of(m, args)?;
    let mut result = Lanes::default();
    let is_defined = intrinsic.evaluate(m.shape(ty)?, &operands_of(&inputs), &mut result);
    (is_defined && m.is_data(ty)).then(|| m.from_lanes(ty, &result))
}

#[inline]
fn lanes_of(m: &Module, constants: &[Value]) -> Option<SmallVec<[(Shape, Lanes); 3]>> {
    constants.iter().map(|&constant| m.lanes(constant)).collect()
}

#[inline]
fn operands_of(inputs: &[(Shape, Lanes)]) -> SmallVec<[Operand<'_>; 3]> {
    inputs.iter().map(|(shape, lanes)| Operand { shape: *shape, lanes }).collect()
}

/// The constant that an op which only moves parts gives: a copy, an extract, or a constructor, an
/// insert or a shuffle that gives a vector. A copy gives its operand, even if that is no constant.
pub(crate) fn rearrange(m: &mut Module, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
    let lanes = match (op, args) {
        (Op::Copy, &[value]) => return Some(value),
        (Op::Extract, &[composite, ref path @ ..]) => return constant_at(m, composite, path),
        _ if m.vector_len(ty).is_none() => return None,
        (Op::Construct, pieces) => concatenated_lanes(m, pieces)?,
        (Op::Insert, &[scalar, vector, index]) => {
            let mut lanes = concatenated_lanes(m, &[vector])?;
            lanes[m.word(index) as usize] = m.bits(scalar)?;
            lanes
        }
        (Op::Shuffle, &[first, second, ref picks @ ..]) => {
            let both = concatenated_lanes(m, &[first, second])?;
            let picked = picks.iter().map(|&pick| both.get(m.word(pick) as usize).copied());
            picked.collect::<Option<_>>()?
        }
        _ => return None,
    };
    Some(m.from_lanes(ty, &lanes))
}

/// The part of a composite constant that the literal indices of `path` lead to.
pub(crate) fn constant_at(m: &mut Module, composite: Value, path: &[Value]) -> Option<Value> {
    let mut part = composite;
    for &index in path {
        part = m.constant_part(part, m.word(index))?;
    }
    Some(part)
}

fn concatenated_lanes(m: &Module, constants: &[Value]) -> Option<Vec<u64>> {
    let mut all = Vec::new();
    for &constant in constants {
        let (shape, lanes) = m.lanes(constant)?;
        all.extend_from_slice(&lanes[..shape.lanes()]);
    }
    Some(all)
}
