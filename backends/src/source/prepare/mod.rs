//! Rewrites a module into what source can say.

mod chains;
mod derived;
mod fences;
mod tables;

use super::SourceLanguage;
pub use fences::Barrier;
use planish_ir::{Builder, HashMap, Module, Op, Primitives, Props, Result, Target, Value, Version};
use planish_spirv::internals::{Breaks, legalize};

/// Spells out the ops that naga lacks, and leaves only the jumps that source has.
///
/// `defaults` has the default of each specialization constant. This adds no such constant and changes
/// no default, so the map still holds afterwards.
pub fn prepare(
    m: &mut Module,
    language: SourceLanguage,
    defaults: &HashMap<Value, Value>,
) -> Result<()> {
    derived::fix_unsettable(m, defaults);
    fences::lower(m, language)?;
    derived::compute_in_functions(m)?;
    expand_lacking_ops(m, language);
    if language == SourceLanguage::Wgsl {
        tables::split(m);
    }
    // Like that version, source selects only scalars and vectors, and has no logical copy.
    m.header.version = Version::V1_3;
    m.lower_cascades();
    chains::flatten(m);
    legalize(m, Breaks::Innermost);
    for function in m.functions().to_vec() {
        m.walk_mut(m.body(function), &mut |m, inst| {
            bound_indices(m, inst);
            hide_constants(m, inst, language);
        });
    }
    Ok(())
}

fn expand_lacking_ops(m: &mut Module, language: SourceLanguage) {
    use Op::*;
    let mut target = Target::vulkan();
    let is_lacking = |op| {
        matches!(op, FMod | OuterProduct | MatrixInverse | NMin | NMax | NClamp)
            || (language == SourceLanguage::Wgsl && matches!(op, IsNan | IsInf))
    };
    target.leaves = Primitives::built_ins(|op| target.has(op) && !is_lacking(op));
    for function in m.functions().to_vec() {
        m.walk_mut(m.body(function), &mut |m, inst| {
            if is_lacking(m.op(inst))
                && let Some(expansion) = planish_ir::expand(m, inst, &target, false)
            {
                m.replace(inst, expansion.value);
            }
        });
    }
    m.resolve_aliases();
}

/// Source may not have a constant index out of range even in code that never runs, as unrolling leaves
/// it. Running it is undefined, so any index will do.
fn bound_indices(m: &mut Module, inst: Value) {
    let (mut ty, index_count) = match (m.op(inst), m.args(inst)) {
        (Op::Access, &[base, ref indices @ ..]) if m.class_of(base).is_some() => {
            (m.pointee_of(base), indices.len())
        }
        (Op::ExtractLane | Op::InsertLane, &[vector, ..]) => (m.ty(vector), 1),
        _ => return,
    };
    // The indices are the last operands.
    let count = m.args(inst).len();
    for at in count - index_count..count {
        let mut index = m.arg(inst, at);
        let len = m.part_count(ty).unwrap_or(1 << 31);
        if m.bits(index).is_some_and(|index| index >= len.into()) {
            index = m.u32(0);
            m.args_mut(inst)[at] = index;
        }
        let Some(part) = m.part_type(ty, m.index_value(index).unwrap_or(0)) else { return };
        ty = part;
    }
}

/// WGSL works out constant expressions as it compiles, and refuses the shader where one overflows or is
/// undefined. In SPIR-V that is only a value. So an operand that would cause it goes through a variable.
/// That also keeps slangc from making a plain constant of a vector of specialization constants.
fn hide_constants(m: &mut Module, inst: Value, language: SourceLanguage) {
    use Op::*;
    let op = m.op(inst);
    let mut args = m.copy_args(inst);
    let is_known = |arg| {
        m.is_constant(arg)
            || (m.op(arg) == Spec
                && (language == SourceLanguage::Hlsl
                    || m.shape(m.ty(arg)).is_some_and(|shape| shape.scalar.is_int())))
    };
    let may_have_lane = |operand: Value, test: &dyn Fn(u64) -> bool| match m.lanes(operand) {
        Some((shape, lanes)) => lanes[..shape.lanes()].iter().any(|&lane| test(lane)),
        None => is_known(operand),
    };
    if !op.is(Props::PURE) || op == Access {
        return;
    }
    let width = m.shape(m.ty(inst)).map_or(0, |shape| shape.scalar.width.into());
    let all_known = args.iter().all(|&arg| is_known(arg) || m.op(arg) == Literal);
    let hidden = match (op, &mut args[..]) {
        (UDiv | SDiv | UMod | SRem | SMod, [_, divisor])
            if may_have_lane(*divisor, &|lane| lane == 0) =>
        {
            divisor
        }
        (Shl | UShr | SShr, [_, count]) if may_have_lane(*count, &|lane| lane >= width) => count,
        (FClamp | SClamp | UClamp, [_, low, high]) if is_crossed(m, op, *low, *high) => low,
        (SBitExtract | UBitExtract | BitInsert, [.., offset, count])
            if let (Some(start), Some(len)) = (m.bits(*offset), m.bits(*count))
                && start.saturating_add(len) > width =>
        {
            count
        }
        (_, [first, ..]) if all_known => first,
        _ => return,
    };
    let ty = m.ty(*hidden);
    let mut b = Builder::before(m, inst);
    let variable = b.var(ty, None);
    b.effect(Store, &[variable, *hidden]);
    *hidden = b.op(Load, &[variable]);
    m.args_mut(inst).copy_from_slice(&args);
}

/// Whether the bounds of a clamp are constants, and the lower is above the upper in some lane.
fn is_crossed(m: &Module, op: Op, low: Value, high: Value) -> bool {
    m.lanes(low).zip(m.lanes(high)).is_some_and(|((shape, low), (_, high))| {
        low.into_iter().zip(high).take(shape.lanes()).any(|(low, high)| match op {
            Op::FClamp => shape.scalar.decode(low) > shape.scalar.decode(high),
            Op::SClamp => shape.scalar.signed(low) > shape.scalar.signed(high),
            _ => low > high,
        })
    })
}
