//! Rewrites a module into what source can say.

mod chains;
mod derived;
mod fences;
mod tables;

use super::SourceLanguage;
pub use fences::Barrier;
use planish_ir::{Builder, Module, Op, Primitives, Props, Result, Target, Value, Version};
use planish_spirv::internals::{Breaks, legalize};

/// Spells out the ops that naga lacks, and leaves only the jumps that source has.
pub fn prepare(m: &mut Module, language: SourceLanguage) -> Result<()> {
    let defaults = planish_ir::specialization::default_constants(m)?;
    derived::fix_unsettable(m, &defaults);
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
            let expansion =
                is_lacking(m.op(inst)).then(|| planish_ir::expand(m, inst, &target, false));
            expansion.flatten().into_iter().for_each(|expansion| m.replace(inst, expansion.value));
        });
    }
    m.resolve_aliases();
}

/// Source may not have a constant index out of range even in code that never runs, as unrolling leaves
/// it. Running it is undefined, so any index will do.
fn bound_indices(m: &mut Module, inst: Value) {
    let (mut ty, first) = match m.op(inst) {
        Op::Access => (m.pointee(m.ty(m.arg(inst, 0))).map(|pointee| pointee.1), 1),
        Op::ExtractLane | Op::InsertLane => (Some(m.ty(m.arg(inst, 0))), m.args(inst).len() - 1),
        _ => return,
    };
    for at in first..m.args(inst).len() {
        let (Some(whole), index) = (ty, m.arg(inst, at)) else { return };
        if m.bits(index).is_some_and(|index| index >= m.part_count(whole).unwrap_or(1 << 31).into())
        {
            m.args_mut(inst)[at] = m.u32(0);
        }
        ty = m.part_type(whole, m.index_value(m.arg(inst, at)).unwrap_or(0));
    }
}

/// WGSL works out constant expressions as it compiles, and refuses the shader where one overflows or is
/// undefined. In SPIR-V that is only a value. So an operand that would cause it goes through a variable.
/// That also keeps slangc from making a plain constant of a vector of specialization constants.
fn hide_constants(m: &mut Module, inst: Value, language: SourceLanguage) {
    use Op::*;
    let (op, args) = (m.op(inst), m.copy_args(inst));
    let is_known = |arg| {
        m.is_constant(arg)
            || (m.op(arg) == Spec
                && (language == SourceLanguage::Hlsl
                    || m.shape(m.ty(arg)).is_some_and(|shape| shape.scalar.is_int())))
    };
    let has_lane = |at: usize, test: &dyn Fn(u64) -> bool| {
        m.lanes(args[at]).map_or(is_known(args[at]), |(shape, lanes)| {
            lanes[..shape.lanes()].iter().any(|&lane| test(lane))
        })
    };
    let width = m.shape(m.ty(inst)).map_or(0, |shape| shape.scalar.width.into());
    let at = match op {
        _ if !op.is(Props::PURE) || args.is_empty() || op == Access => return,
        UDiv | SDiv | UMod | SRem | SMod if has_lane(1, &|lane| lane == 0) => 1,
        Shl | UShr | SShr if has_lane(1, &|lane| lane >= width) => 1,
        FClamp | SClamp | UClamp if is_crossed(m, op, args[1], args[2]) => 1,
        SBitExtract | UBitExtract | BitInsert
            if let [.., offset, count] = args[..]
                && m.bits(offset)
                    .zip(m.bits(count))
                    .is_some_and(|(offset, count)| offset.saturating_add(count) > width) =>
        {
            args.len() - 1
        }
        _ if args.iter().all(|&arg| is_known(arg) || m.op(arg) == Literal) => 0,
        _ => return,
    };
    let (ty, mut b) = (m.ty(args[at]), Builder::before(m, inst));
    let variable = b.var(ty, None);
    b.effect(Store, &[variable, args[at]]);
    let loaded = b.op(Load, &[variable]);
    m.args_mut(inst)[at] = loaded;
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
