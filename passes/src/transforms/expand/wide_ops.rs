//! The first half of doing without a 64-bit type: brings its instructions down to scalar arithmetic,
//! which the target's lowerings take, and to moves, which `wide_types` retypes.
//!
//! Each step leaves valid IR. An index or a shift amount becomes its low word, a vector op goes lane
//! by lane, and a switch gets the number of its case as its selector.

use super::lowerings::split_lanes;
use crate::analysis::missing_types::MissingTypes;
use crate::utils::bodies;
use planish_ir::{Builder, Module, Op, Props, Type, Value, Values};

/// Says whether anything has changed. What it builds may need another call.
pub fn simplify(m: &mut Module, missing: &MissingTypes) -> bool {
    let mut changed = false;
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            if m.args(inst).iter().chain([&inst]).any(|&value| missing.is_wide(m, m.ty(value))) {
                changed |= simplify_instruction(m, missing, inst);
            }
        });
    }
    m.resolve_aliases();
    changed
}

fn simplify_instruction(m: &mut Module, missing: &MissingTypes, inst: Value) -> bool {
    use Op::*;
    let op = m.op(inst);
    let ty = m.ty(inst);
    let args = m.copy_args(inst);
    let is_wide_vector =
        |value| missing.is_wide(m, m.ty(value)) && m.vector_len(m.ty(value)).is_some();
    let replacement = match (op, &args[..]) {
        (Select, &[condition, ..]) if m.ty(condition) == Type::BOOL => return false,
        _ if op.is(Props::LANEWISE) && m.vector_len(ty).is_some() => return split_lanes(m, inst),
        (Switch, _) => return number_cases(m, inst),
        (PackDouble | UnpackDouble | ToPointer | FromPointer, _) => {
            m.set_op(inst, Bitcast);
            return true;
        }
        (Bitcast, &[from]) if is_wide_vector(from) || is_wide_vector(inst) => {
            cast_by_lanes(&mut Builder::replacing(m, inst), from, ty)
        }
        (Construct, parts) if is_wide_vector(inst) && Some(parts.len()) != m.vector_len(ty) => {
            let mut b = Builder::replacing(m, inst);
            let lanes = lanes_of(&mut b, parts);
            b.inst(Construct, ty, &lanes)
        }
        (Shuffle, &[first, second, ref picks @ ..]) => {
            let mut b = Builder::replacing(m, inst);
            let both = lanes_of(&mut b, &[first, second]);
            let pick = |&pick: &Value| *both.get(b.module.word(pick) as usize).unwrap_or(&both[0]);
            let lanes: Values = picks.iter().map(pick).collect();
            b.inst(Construct, ty, &lanes)
        }
        (ExtractLane, &[vector, index]) if is_wide_vector(vector) => {
            let mut b = Builder::replacing(m, inst);
            let lanes = lanes_of(&mut b, &[vector]);
            let mut chosen = lanes[0];
            for (position, &lane) in (0..).zip(&lanes).skip(1) {
                chosen = select_at(&mut b, index, position, [lane, chosen]);
            }
            chosen
        }
        (InsertLane, &[vector, part, index]) if is_wide_vector(vector) => {
            let mut b = Builder::replacing(m, inst);
            let mut lanes = lanes_of(&mut b, &[vector]);
            for (position, lane) in (0..).zip(&mut lanes) {
                *lane = select_at(&mut b, index, position, [part, *lane]);
            }
            b.inst(Construct, ty, &lanes)
        }
        (Access | ExtractLane | Shl | UShr | SShr | SBitExtract | UBitExtract, _) => {
            return shorten_counts(m, inst, 1);
        }
        (InsertLane | BitInsert, _) => return shorten_counts(m, inst, 2),
        _ => return false,
    };
    m.replace(inst, replacement);
    true
}

/// The scalars of some scalars and vectors, in order.
fn lanes_of(b: &mut Builder, values: &[Value]) -> Values {
    let mut lanes = Values::new();
    for &value in values {
        match b.module.vector_len(b.module.ty(value)) {
            Some(len) => lanes.extend((0..len as u32).map(|index| b.extract(value, &[index]))),
            None => lanes.push(value),
        }
    }
    lanes
}

/// `index == position ? if_equal : otherwise`
fn select_at(
    b: &mut Builder,
    index: Value,
    position: u64,
    [if_equal, otherwise]: [Value; 2],
) -> Value {
    let position = b.module.scalar(b.module.ty(index), position);
    let is_equal = b.op(Op::IEq, &[index, position]);
    b.op(Op::Select, &[is_equal, if_equal, otherwise])
}

/// A bitcast between vectors, one of which has 64-bit lanes, as one for each of those lanes. The other
/// vector has lanes of 32 or 64 bits, since neither is longer than four.
fn cast_by_lanes(b: &mut Builder, from: Value, to: Type) -> Value {
    let sources = lanes_of(b, &[from]);
    let len = b.module.vector_len(to).unwrap_or(1);
    let count = len.min(sources.len());
    let part = b.module.vector(b.module.lane_type(to), len / count);
    let mut parts = Values::new();
    for group in sources.chunks(sources.len() / count) {
        let source = match *group {
            [only] => only,
            _ => {
                let pair = b.module.vector(b.module.ty(group[0]), group.len());
                b.inst(Op::Construct, pair, group)
            }
        };
        parts.push(b.inst(Op::Bitcast, part, &[source]));
    }
    b.inst(Op::Construct, to, &parts)
}

/// Gives 32 bits to each operand from `first` on. They are indices or counts of bits, which fit.
fn shorten_counts(m: &mut Module, inst: Value, first: usize) -> bool {
    let mut changed = false;
    for position in first..m.args(inst).len() {
        let count = m.arg(inst, position);
        let mut b = Builder::replacing(m, inst);
        let short = match (b.module.shape(b.module.ty(count)), b.module.bits(count)) {
            (Some(shape), _) if shape.scalar.width == 32 => continue,
            (_, Some(bits)) => b.module.u32(bits as u32),
            (Some(shape), _) if shape.scalar.width == 64 => {
                let pair = b.module.vector(Type::U32, 2);
                let words = b.inst(Op::Bitcast, pair, &[count]);
                b.extract(words, &[0])
            }
            _ => b.inst(Op::UConvert, Type::U32, &[count]),
        };
        m.args_mut(inst)[position] = short;
        changed = true;
    }
    changed
}

fn number_cases(m: &mut Module, switch: Value) -> bool {
    let mut operands = m.copy_args(switch);
    let [selector, cases @ ..] = &mut operands[..] else { return false };
    let mut number = m.u32(0);
    for (position, label) in (1..).zip(cases) {
        if let Some(bits) = m.bits(*label) {
            *label = m.u32(position);
            number = select_at(&mut Builder::before(m, switch), *selector, bits, [*label, number]);
        }
    }
    *selector = number;
    m.set_args(switch, &operands);
    true
}
