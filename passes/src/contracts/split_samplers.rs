//! Splits each combined image sampler into an image and a sampler, as WebGPU and Metal need.
//!
//! Each variable, parameter and pointer that holds combined samplers gets two twins. The code joins
//! their values where it loaded the combined one. Both new variables keep the old binding, which
//! `resolve-binding-conflicts` can then mend.

use super::cases::remove_unused_references;
use super::{derive_metadata, refusal, replace_globals};
use crate::manager::{Context, Pass};
use crate::utils::instructions;
use planish_ir::{Builder, Function, HashMap, Module, Op, Result, Type, TypeKind, Value, Values};

pub static SPLIT_COMBINED: Pass = Pass::new(
    "split-combined-image-sampler",
    "turns each combined image sampler into an image and a sampler at the same binding",
    run,
)
.contract();

const SUFFIXES: [&str; 2] = ["_image", "_sampler"];

/// The image and the sampler that stand for each value.
type Twins = HashMap<Value, [Value; 2]>;

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut twins = Twins::default();
    let mut replacements = HashMap::default();
    for global in m.globals().to_vec() {
        if m.op(global) == Op::Global
            && let Some(types) = split_type(m, m.ty(global))
        {
            let pair = types.map(|ty| m.add_global(Op::Global, ty, &[]));
            describe(m, global, pair);
            twins.insert(global, pair);
            replacements.insert(global, pair.to_vec());
        }
    }
    let insts = instructions(m);
    let mut changed = !twins.is_empty();
    for function in m.functions().to_vec() {
        changed |= split_params(m, function, &mut twins);
    }
    if !changed {
        return Ok(false);
    }
    for inst in insts {
        m.resolve_operands(inst);
        split_instruction(m, inst, &mut twins)?;
    }
    remove_unused_references(m);
    replace_globals(m, &replacements);
    Ok(true)
}

/// The image's and the sampler's form of a combined sampler, or of arrays of them or a pointer to one.
fn split_type(m: &mut Module, ty: Type) -> Option<[Type; 2]> {
    Some(match m.kind(ty) {
        TypeKind::SampledImage { image } => [image, m.intern(TypeKind::Sampler)],
        TypeKind::Array { element, len, stride } => split_type(m, element)?
            .map(|element| m.intern(TypeKind::Array { element, len, stride })),
        TypeKind::Pointer { class, pointee, .. } => {
            split_type(m, pointee)?.map(|pointee| m.pointer(class, pointee))
        }
        _ => return None,
    })
}

fn describe(m: &mut Module, old: Value, pair: [Value; 2]) {
    for (twin, suffix) in pair.into_iter().zip(SUFFIXES) {
        derive_metadata(m, old, twin, suffix);
    }
}

fn is_combined(m: &Module, value: Value) -> bool {
    matches!(m.kind(m.ty(value)), TypeKind::SampledImage { .. })
}

/// Says whether the function had any parameter to split.
fn split_params(m: &mut Module, function: Function, twins: &mut Twins) -> bool {
    let body = m.body(function);
    let old = m.copy_params(body);
    let mut params = Values::new();
    for &param in &old {
        let Some(types) = split_type(m, m.ty(param)) else {
            params.push(param);
            continue;
        };
        let pair = types.map(|ty| m.add_param(body, ty));
        describe(m, param, pair);
        params.extend(pair);
        twins.insert(param, pair);
        if let Some(start) = m.first(body) {
            join_if_combined(m, param, start, twins);
        }
    }
    m.set_params(body, &params);
    params.len() != old.len()
}

/// Replaces a value that is one combined sampler with the join of its twins, before `anchor`.
fn join_if_combined(m: &mut Module, value: Value, anchor: Value, twins: &mut Twins) {
    if is_combined(m, value)
        && let Some(pair) = twins.remove(&value)
    {
        let ty = m.ty(value);
        let joined = Builder::before(m, anchor).inst(Op::Combine, ty, &pair);
        m.add_flags(joined, m.flags(value) & planish_ir::Flags::INHERITED);
        m.replace(value, joined);
    }
}

/// The image and the sampler of a value, if it has been split or is their join.
fn halves(m: &Module, value: Value, twins: &Twins) -> Option<[Value; 2]> {
    match (m.op(value), m.args(value)) {
        (Op::Combine, &[image, sampler]) => Some([image, sampler]),
        (Op::Copy, &[from]) if is_combined(m, value) => halves(m, from, twins),
        _ => twins.get(&value).copied(),
    }
}

fn split_instruction(m: &mut Module, inst: Value, twins: &mut Twins) -> Result<()> {
    let op = m.op(inst);
    let operands = m.copy_args(inst);
    match (op, &operands[..]) {
        (Op::Access | Op::Copy | Op::Load | Op::Extract, &[whole, ref rest @ ..])
            if let Some(&pair) = twins.get(&whole) =>
        {
            let mut b = Builder::replacing(m, inst);
            twins.insert(inst, pair.map(|twin| b.op(op, &[&[twin], rest].concat())));
            join_if_combined(m, inst, inst, twins);
            m.remove(inst);
        }
        (Op::ImageOf, &[combined])
            if let Some([image, _]) = halves(m, combined, twins)
                && m.ty(image) == m.ty(inst) =>
        {
            m.substitute(inst, image);
        }
        (Op::Call, _) => {
            let mut arguments = Values::new();
            for &operand in &operands {
                match halves(m, operand, twins) {
                    Some(pair) => arguments.extend(pair),
                    None => arguments.push(operand),
                }
            }
            m.set_args(inst, &arguments);
            if m.check_signature(inst).is_err() {
                return Err(refusal(
                    m,
                    inst,
                    "a call passes a combined image sampler that is no resource",
                ));
            }
        }
        _ if operands.iter().any(|operand| twins.contains_key(operand)) => {
            let message = format!("`{}` cannot take an image and a sampler apart", m.op_name(inst));
            return Err(refusal(m, inst, message));
        }
        _ => {}
    }
    Ok(())
}
