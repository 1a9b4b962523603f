//! Works out an op whose operands are all constants.

use planish_ir::eval::{self, Certainty, Lanes, Operand};
use planish_ir::{Module, Op, Shape, Type, Value, Values};
use smallvec::SmallVec;

/// Nothing, where devices may differ over the result.
pub(crate) fn evaluate(m: &mut Module, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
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

/// What an op that only moves parts gives for constants, as far as counters need it.
pub(crate) fn rearrange(m: &mut Module, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
    let lanes = |m: &Module, values: &[Value]| {
        let all = values
            .iter()
            .map(|&value| m.lanes(value).map(|(shape, lanes)| lanes[..shape.lanes()].to_vec()));
        all.collect::<Option<Vec<_>>>().map(|all| all.concat())
    };
    let picked = match op {
        Op::Copy => return Some(args[0]),
        Op::Extract => {
            return args[1..]
                .iter()
                .try_fold(args[0], |whole, &index| m.constant_part(whole, m.word(index)));
        }
        _ if m.vector_len(ty).is_none() => return None,
        Op::Construct => lanes(m, args)?,
        Op::Insert => {
            let mut all = lanes(m, &args[1..2])?;
            all[m.word(args[2]) as usize] = m.bits(args[0])?;
            all
        }
        Op::Shuffle => {
            let all = lanes(m, &args[..2])?;
            args[2..]
                .iter()
                .map(|&pick| all.get(m.word(pick) as usize).copied())
                .collect::<Option<_>>()?
        }
        _ => return None,
    };
    Some(m.from_lanes(ty, &picked))
}
