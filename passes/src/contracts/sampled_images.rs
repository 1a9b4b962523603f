//! Joins an image, and the sampler at the same binding, into one combined image sampler.
//!
//! The image's variable becomes the combined one. Where the code joined the two, it uses that as it
//! is, and elsewhere it takes the image out of it. The sampler's variable is left unused.

use super::cases::remove_unused_references;
use super::{refusal, shown};
use crate::manager::{Context, Pass, PassOption};
use crate::utils::instructions;
use planish_ir::spirv::StorageClass;
use planish_ir::{
    Builder, Error, ErrorKind, HashMap, HashSet, Module, Op, Result, Type, TypeKind, Value,
};

const SLOTS: PassOption = PassOption::text("at", "", "a list of SET:BINDING, with spaces between");

pub static CONVERT_TO_SAMPLED_IMAGE: Pass = Pass::new(
    "convert-to-sampled-image",
    "turns the image and the sampler at each given binding into a combined image sampler",
    run,
)
.with_options(&[SLOTS])
.contract();

/// A descriptor set and a binding.
type Slot = (u32, u32);

fn parse_slots(text: &str) -> Result<HashSet<Slot>> {
    let slot = |pair: &str| {
        let (set, binding) = pair.split_once(':')?;
        Some((set.parse().ok()?, binding.parse().ok()?))
    };
    let wrong = |pair| Error::new(ErrorKind::Pipeline, format!("`{pair}` is not SET:BINDING"));
    text.split_whitespace().map(|pair| slot(pair).ok_or_else(|| wrong(pair))).collect()
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let slots = parse_slots(cx.text_option(&SLOTS))?;
    let mut images = HashMap::<Slot, Value>::default();
    let mut samplers = Vec::new();
    let loaded: HashSet<Value> =
        instructions(m).into_iter().filter_map(|it| Some(m.as_load(it)?.pointer)).collect();
    let mut left = HashSet::<Slot>::default();
    for &global in m.globals() {
        let Some(slot) = m.descriptor_slot(global).filter(|it| slots.contains(it)) else {
            continue;
        };
        let held = m.pointee_of(global);
        let refuse = |why: &str| Err(refusal(m, global, format!("{} {why}", shown(m, global))));
        match m.kind(m.innermost_element(held)) {
            TypeKind::Image(_) | TypeKind::Sampler if m.innermost_element(held) != held => {
                cx.warn(format!("{} is an array, which is not combined", shown(m, global)));
            }
            TypeKind::Image(_) if !loaded.contains(&global) => {
                cx.warn(format!("{} is never loaded, and is not combined", shown(m, global)));
                left.insert(slot);
            }
            TypeKind::Image(image) if image.sampled == 2 => return refuse("is a storage image"),
            TypeKind::Image(_) if images.insert(slot, global).is_some() => {
                return refuse("shares its binding with another image");
            }
            TypeKind::Sampler => samplers.push((slot, global)),
            _ => {}
        }
    }
    samplers.retain(|(slot, _)| images.contains_key(slot) || !left.contains(slot));
    if let Some(&(_, sampler)) = samplers.iter().find(|(slot, _)| !images.contains_key(slot)) {
        return Err(refusal(
            m,
            sampler,
            format!("{} has no image at its binding", shown(m, sampler)),
        ));
    }
    if images.is_empty() {
        return Ok(false);
    }

    for inst in instructions(m) {
        convert_use(m, inst, &images)?;
    }
    for &image in images.values() {
        let combined = combined_type(m, m.pointee_of(image));
        let pointer = m.pointer(StorageClass::UniformConstant, combined);
        m.set_type(image, pointer);
    }
    remove_unused_references(m);
    for inst in instructions(m).into_iter().filter(|&inst| m.op(inst) != Op::Load) {
        for &(_, sampler) in &samplers {
            if m.args(inst).iter().any(|&operand| m.variable_behind(operand) == sampler) {
                let message =
                    format!("{} is used other than with its own image", shown(m, sampler));
                return Err(refusal(m, inst, message));
            }
        }
    }
    Ok(true)
}

fn combined_type(m: &mut Module, image: Type) -> Type {
    m.intern(TypeKind::SampledImage { image })
}

fn convert_use(m: &mut Module, inst: Value, images: &HashMap<Slot, Value>) -> Result<()> {
    let is_converted = |m: &Module, variable| {
        m.descriptor_slot(variable).is_some_and(|slot| images.get(&slot) == Some(&variable))
    };
    m.resolve_operands(inst);
    match (m.op(inst), m.args(inst)) {
        (Op::Load, &[variable, ..]) if is_converted(m, variable) => {
            let operands = m.copy_args(inst);
            let ty = combined_type(m, m.ty(inst));
            let combined = Builder::replacing(m, inst).inst(Op::Load, ty, &operands);
            m.set_op(inst, Op::ImageOf);
            m.set_args(inst, &[combined]);
        }
        (Op::Combine, &[image, sampler])
            if let (Op::ImageOf, &[combined]) =
                (m.op(m.root_of(image)), m.args(m.root_of(image)))
                && let variable = m.variable_behind(combined)
                && is_converted(m, variable)
                && m.descriptor_slot(m.variable_behind(sampler)) == m.descriptor_slot(variable) =>
        {
            m.replace(inst, combined);
        }
        (_, operands) if let Some(&variable) = operands.iter().find(|&&it| is_converted(m, it)) => {
            let message =
                format!("{} is used by `{}`, and not loaded", shown(m, variable), m.op_name(inst));
            return Err(refusal(m, inst, message).with_help("inline first"));
        }
        _ => {}
    }
    Ok(())
}
