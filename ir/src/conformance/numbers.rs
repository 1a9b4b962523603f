//! The rules of arithmetic and conversions: the widths and the signs that each op takes.

use super::{Check, Rule, float_lanes, int_lanes, is_int32, require, width_of};
use crate::{Module, Op, ScalarKind, Type, Value};
use rspirv::spirv::StorageClass;

/// A device with `maintenance9` has no such rule.
pub const ONLY_32_BITS: Rule = "takes only 32-bit integers in Vulkan";

fn is_unsigned(m: &Module, ty: Type) -> bool {
    m.shape(ty).is_some_and(|shape| shape.scalar.kind == ScalarKind::Uint)
}

fn is_address(m: &Module, value: Value) -> bool {
    m.class_of(value) == Some(StorageClass::PhysicalStorageBuffer)
}

#[inline]
pub fn check(m: &Module, inst: Value) -> Check {
    use Op::*;
    let op = m.op(inst);
    let ty = m.ty(inst);
    let Some(&first) = m.args(inst).first() else {
        return require(op != IsHelper || ty == Type::BOOL, "gives a boolean");
    };
    match op {
        UConvert | SConvert | FConvert => {
            require(width_of(m, first) != width_of(m, inst), "converts to another width")?;
            require(op != UConvert || is_unsigned(m, ty), "gives an unsigned integer")
        }
        FToU => require(is_unsigned(m, ty), "gives an unsigned integer"),
        UDiv | UMod => require(
            is_unsigned(m, ty) && m.args(inst).iter().all(|&arg| m.ty(arg) == ty),
            "takes and gives integers of one unsigned type",
        ),
        AddCarry | SubBorrow | UMulWide => {
            require(is_unsigned(m, m.ty(first)), "takes unsigned integers")
        }
        BitReverse | BitCount | BitInsert | SBitExtract | UBitExtract => {
            require(op != BitReverse || m.ty(first) == ty, "keeps its operand's type")?;
            require(width_of(m, first) == 32, ONLY_32_BITS)
        }
        FindSMsb | FindUMsb => require(width_of(m, first) == 32, "takes 32-bit integers"),
        Quantize => require(width_of(m, first) == 32, "takes 32-bit floats"),
        Radians | Degrees | Sin | Cos | Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh | Asinh
        | Acosh | Atanh | Atan2 | Pow | Exp | Log | Exp2 | Log2 => {
            require(width_of(m, first) <= 32, "takes 16-bit or 32-bit floats")
        }
        _ if (Ddx..=FwidthCoarse).contains(&op) => {
            let has_halves =
                m.header.extensions.iter().any(|name| name == "SPV_AMD_gpu_shader_half_float");
            let width = width_of(m, first);
            require(width == 32 || (width == 16 && has_halves), "takes 32-bit floats")
        }
        PackDouble | UnpackDouble => {
            let (pair, double) = if op == PackDouble { (first, inst) } else { (inst, first) };
            require(
                int_lanes(m, pair) == Some(2) && float_lanes(m, double) == Some(1),
                "converts between two 32-bit integers and a 64-bit float",
            )
        }
        Construct if m.vector_len(ty).is_some() => {
            require(m.args(inst).len() > 1, "makes a vector of at least two parts")
        }
        CopyLogical => require(m.ty(first) != ty, "gives another type than its operand's"),
        Bitcast => check_pointer_cast(m, first, inst),
        ToPointer => require(
            int_lanes(m, first) == Some(1) && width_of(m, first) == 64 && is_address(m, inst),
            "turns a 64-bit integer into a PhysicalStorageBuffer pointer",
        ),
        FromPointer => require(
            int_lanes(m, inst) == Some(1) && width_of(m, inst) == 64 && is_address(m, first),
            "turns a PhysicalStorageBuffer pointer into a 64-bit integer",
        ),
        EmitMeshTasks => require(
            m.args(inst).iter().take(3).all(|&count| m.ty(count) == Type::U32),
            "takes three counts of type `u32`",
        ),
        AtCentroid | AtSample | AtOffset => check_interpolation(m, inst),
        _ => Ok(()),
    }
}

fn check_pointer_cast(m: &Module, from: Value, to: Value) -> Check {
    if m.class_of(from).is_none() && m.class_of(to).is_none() {
        return Ok(());
    }
    let holds_address = |value| {
        let bits =
            int_lanes(m, value).map(|lanes| u32::from(lanes) * u32::from(width_of(m, value)));
        is_address(m, value) || bits == Some(64)
    };
    require(
        holds_address(from) && holds_address(to),
        "casts a pointer only in PhysicalStorageBuffer, to another or to 64 bits of integers",
    )
}

fn check_interpolation(m: &Module, inst: Value) -> Check {
    let fits = |input: Value| {
        m.pointee(m.ty(input)) == Some((StorageClass::Input, m.ty(inst)))
            && float_lanes(m, inst).is_some()
    };
    match (m.op(inst), m.args(inst)) {
        (Op::AtCentroid, &[input]) => require(fits(input), "takes a pointer to a float input"),
        (Op::AtSample, &[input, sample]) => require(
            fits(input) && is_int32(m, sample),
            "takes a pointer to a float input, and a 32-bit integer",
        ),
        (Op::AtOffset, &[input, offset]) => require(
            fits(input) && float_lanes(m, offset) == Some(2),
            "takes a pointer to a float input, and a vector of two floats",
        ),
        _ => Err("has too many operands"),
    }
}
