//! An interpolation takes a pointer to an input, and HLSL front ends give it the value that was loaded
//! from one. This finds the load, through any picking and gathering of lanes on the way, and does the
//! same picking on the interpolated input.

use super::{is_interpolation, misplaced_operand};
use crate::manager::{Context, Pass};
use crate::utils::build::pointer_to_part;
use planish_ir::spirv::StorageClass;
use planish_ir::{Builder, Module, Op, Result, Value, Values};

pub static INTERPOLATE_FIXUP: Pass = Pass::new(
    "interpolate-fixup",
    "gives each interpolation the input in place of the value that was loaded from it",
    run,
)
.knowing_cascades()
.contract();

/// How many instructions may lie between an input and its interpolation, along all paths together.
const MOST_STEPS: u32 = 4096;

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    m.rewrite(|m, inst| {
        if is_interpolation(m.op(inst))
            && let Some(value) = misplaced_operand(m, inst)
            && comes_from_inputs(m, value, &mut { MOST_STEPS })
        {
            let replacement = interpolated(&mut Builder::replacing(m, inst), inst, value);
            m.replace(inst, replacement);
            changed = true;
        }
    });
    Ok(changed)
}

/// The pointer into an input that a value was loaded through, and the indices of the part that was
/// then taken from it.
fn input_of(m: &Module, value: Value) -> Option<(Value, Vec<u32>)> {
    if let Some(extract) = m.as_extract(value) {
        let (pointer, mut path) = input_of(m, extract.composite)?;
        path.extend(extract.indices.iter().map(|&index| m.word(index)));
        return Some((pointer, path));
    }
    let pointer = m.as_load(value)?.pointer;
    (m.class_of(pointer) == Some(StorageClass::Input)).then(|| (pointer, Vec::new()))
}

fn is_number(m: &Module, value: Value) -> bool {
    m.shape(m.ty(value)).is_some_and(|shape| shape.columns == 1)
}

fn comes_from_inputs(m: &Module, value: Value, steps_left: &mut u32) -> bool {
    *steps_left = steps_left.saturating_sub(1);
    match m.op(value) {
        _ if *steps_left == 0 => false,
        _ if m.is_module_level(value) => m.op(value) != Op::Global,
        _ if input_of(m, value).is_some() => is_number(m, value),
        Op::Copy | Op::Shuffle | Op::Construct | Op::Extract | Op::Insert => {
            m.args(value).iter().all(|&operand| comes_from_inputs(m, operand, steps_left))
        }
        _ => false,
    }
}

/// `value`, with each input that it is made of interpolated as `model` does it.
fn interpolated(b: &mut Builder, model: Value, value: Value) -> Value {
    let ty = b.module.ty(value);
    if b.module.is_module_level(value) {
        return value;
    }
    if let Some((pointer, path)) = input_of(b.module, value) {
        let indices: Values = path.into_iter().map(|index| b.module.u32(index)).collect();
        let input = pointer_to_part(b, pointer, &indices);
        let operands = b.module.copy_args(model);
        let inst = b.inst(b.module.op(model), ty, &operands);
        super::set_first_operand(b.module, inst, input);
        return inst;
    }
    let parts: Values =
        b.module.copy_args(value).into_iter().map(|it| interpolated(b, model, it)).collect();
    b.inst(b.module.op(value), ty, &parts)
}
