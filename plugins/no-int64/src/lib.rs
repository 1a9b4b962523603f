//! A target for devices without `shaderInt64`.
//!
//! The host takes vectors apart, and keeps each 64-bit integer as a pair of words. What is left to
//! the plugin is the arithmetic on those pairs, which is in `int64.glsl`.

use planish_sdk::{
    Library, Lowering, Module, NumberType, Op, Registry, Result, Target, TypeKind, Value,
};

planish_sdk::plugin!(register);

const HELPERS: Library = Library::new("int64.glsl", include_bytes!("int64.glsl"));
const INT64: NumberType = NumberType::Int(64);

/// The ops whose helpers have their names.
#[rustfmt::skip]
const NAMESAKES: [Op; 31] = [
    Op::INeg, Op::IAdd, Op::ISub, Op::IMul, Op::UDiv, Op::SDiv, Op::UMod, Op::SRem, Op::SMod,
    Op::BitNot, Op::BitAnd, Op::BitOr, Op::BitXor, Op::Shl, Op::UShr, Op::SShr,
    Op::IEq, Op::INe, Op::ULt, Op::ULe, Op::UGt, Op::UGe, Op::SLt, Op::SLe, Op::SGt, Op::SGe,
    Op::UConvert, Op::SConvert, Op::FToU, Op::FToS, Op::BitCount,
];

/// GLSL has no overloads by the result, so these have names of their own.
const TO_FLOATS: [(Op, &str); 4] = [
    (Op::UToF, "to_float"),
    (Op::UToF, "to_double"),
    (Op::SToF, "signed_to_float"),
    (Op::SToF, "signed_to_double"),
];

const CONVERSIONS: [Op; 6] = [Op::UConvert, Op::SConvert, Op::UToF, Op::SToF, Op::FToU, Op::FToS];

fn register(registry: &mut Registry) {
    registry.library(&HELPERS);
    let mut target = Target::new("no-int64", "Vulkan, on a device with no 64-bit integers")
        .leaves("-int64")
        .pipeline("O,O");
    for op in CONVERSIONS {
        target = target.lowering(Lowering::hook(op, convert_in_two_steps).only_for(INT64));
    }
    for (op, helper) in NAMESAKES.map(|op| (op, op.name())).into_iter().chain(TO_FLOATS) {
        target = target.lowering(Lowering::helper(op, &HELPERS, helper).only_for(INT64));
    }
    registry.target(target);
}

/// Takes a conversion from or to a narrow type through 32 bits, so that the helpers need no narrow
/// type. Nothing rounds twice: a `float` holds each integer that is in the range of a half.
fn convert_in_two_steps(m: &Module, inst: Value) -> Result {
    let op = m.op(inst);
    let source = m.operand(inst, 0);
    let result_type = m.type_of(inst);
    let int_of = |op| if op == Op::SConvert { TypeKind::Sint(32) } else { TypeKind::Uint(32) };
    let (first, middle, second) = match (m.kind(m.type_of(source)), m.kind(result_type)) {
        (TypeKind::Float(16), _) => (Op::FConvert, TypeKind::Float(32), op),
        (_, TypeKind::Float(16)) => (op, TypeKind::Float(32), Op::FConvert),
        (TypeKind::Sint(8 | 16) | TypeKind::Uint(8 | 16), _)
        | (_, TypeKind::Sint(8 | 16) | TypeKind::Uint(8 | 16))
            if matches!(op, Op::UConvert | Op::SConvert) =>
        {
            (op, int_of(op), op)
        }
        _ => return Ok(()),
    };
    let halfway = m.insert_typed(inst, first, m.make_type(middle), &[source]);
    m.replace(inst, m.insert_typed(inst, second, result_type, &[halfway]));
    Ok(())
}
