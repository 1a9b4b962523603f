//! Turns a compute shader into a fragment shader that runs once for each of its pixels.

use super::edits::{self, floats, variables};
use super::{Bind, Kernel, Work, own_pixel};
use crate::image::Image;
use crate::{Code, Result};
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionMode, ExecutionModel, StorageClass};
use planish_ir::views::ImageOp;
use planish_ir::{Builder, Module, Op, Type, Value};

fn needs_compute(what: &str) -> crate::Error {
    Code::ComputeUnsupportedFeature.error(format!("this pass needs a compute device: {what}"))
}

impl Kernel {
    /// Makes a draw of a dispatch. The kernel must have been simplified.
    pub(super) fn emulate(&mut self, workgroup: [u32; 3], images: &[Image]) -> Result<()> {
        let (&[texture], Work::Dispatch(groups)) = (&self.outputs[..], self.work) else {
            return Err(Code::ComputeMrtUnsupported
                .error("without compute, a compute pass can have only one output"));
        };
        let Image { size, clear, .. } = images[texture.0];
        if (workgroup[2], groups[2]) != (1, 1) {
            return Err(needs_compute("it runs in three dimensions"));
        }
        let writes = self.own_writes(size)?;
        let m = &mut self.module;
        let vec4 = m.vector(Type::F32, 4);
        let start = floats(m, &clear);
        let function = edits::entry(m);
        let colour = edits::add_variable(m, StorageClass::Output, vec4);
        m.set_decoration_word(colour, Decoration::Location, 0);
        for (write, texel) in writes {
            Builder::before(m, write).effect(Op::Store, &[colour, texel]);
            m.remove(write);
        }
        edits::prologue(m).effect(Op::Store, &[colour, start]);
        for input in variables(m, StorageClass::Input) {
            compute_built_in(m, input, workgroup, groups)?;
        }
        let sizes: Vec<Value> = m
            .globals()
            .iter()
            .copied()
            .filter(|&global| m.built_in(global) == Some(BuiltIn::WorkgroupSize))
            .collect();
        for size in sizes {
            let constant = m.from_lanes(m.ty(size), &workgroup.map(u64::from));
            m.replace(size, constant);
            m.resolve_aliases();
            m.retain_globals(|global| global != size);
        }
        m.entry_points[0].stage = ExecutionModel::Fragment;
        m.header.modes = vec![planish_ir::ExecutionMode {
            function,
            mode: ExecutionMode::OriginUpperLeft.into(),
            operands: Vec::new(),
        }];
        let [width, height] =
            [0, 1].map(|axis| size[axis].min(groups[axis].saturating_mul(workgroup[axis])));
        self.work = Work::Draw([0, 0, width, height]);
        Ok(())
    }

    /// Each image write with its texel, if the kernel does nothing that a fragment shader cannot.
    fn own_writes(&self, size: [u32; 2]) -> Result<Vec<(Value, Value)>> {
        let m = &self.module;
        let mut writes = Vec::new();
        if !variables(m, StorageClass::Workgroup).is_empty() {
            return Err(needs_compute("it has shared memory"));
        }
        let is_output = |&arg: &Value| {
            !m.is_data(m.ty(arg))
                && self
                    .binding_of(arg)
                    .is_some_and(|binding| matches!(self.bindings[binding], Bind::Output(_)))
        };
        for inst in self.instructions() {
            match m.op(inst) {
                Op::ImageWrite
                    if let Some(ImageOp { coordinate, texel: Some(texel), .. }) =
                        m.as_image_op(inst)
                        && m.vector_len(m.ty(texel)) == Some(4)
                        && own_pixel::is_own(m, coordinate, size) =>
                {
                    writes.push((inst, texel))
                }
                Op::ImageWrite => {
                    return Err(needs_compute("it may write other pixels than its own"));
                }
                Op::Load | Op::Copy => {}
                _ if m.args(inst).iter().any(is_output) => {
                    return Err(needs_compute("it reads what it writes"));
                }
                op if matches!(op, Op::ControlBarrier | Op::MemoryBarrier | Op::Opaque)
                    || op.is(planish_ir::Props::CONVERGENT) =>
                {
                    return Err(needs_compute(&format!("it has a `{}`", m.op_name(inst))));
                }
                _ => {}
            }
        }
        Ok(writes)
    }
}

/// Works one of a compute shader's built-ins out from the pixel.
fn compute_built_in(
    m: &mut Module,
    input: Value,
    workgroup: [u32; 3],
    groups: [u32; 3],
) -> Result<()> {
    let built_in = m.built_in(input);
    let position = edits::position(m);
    let [uvec2, uvec3] = [2, 3].map(|len| m.vector(Type::U32, len));
    let [sides, counts] =
        [workgroup, groups].map(|lanes| m.from_lanes(uvec3, &lanes.map(u64::from)));
    let zero = m.u32(0);
    let width = m.u32(workgroup[0]);
    let ty = m.pointee_of(input);
    edits::privatize(m, input);
    let mut b = edits::prologue(m);
    let centre = edits::load_position(&mut b, position);
    let pixel = b.inst(Op::FToU, uvec2, &[centre]);
    let global = b.inst(Op::Construct, uvec3, &[pixel, zero]);
    let local = b.op(Op::UMod, &[global, sides]);
    let value = match built_in {
        Some(BuiltIn::GlobalInvocationId) => global,
        Some(BuiltIn::LocalInvocationId) => local,
        Some(BuiltIn::WorkgroupId) => b.op(Op::UDiv, &[global, sides]),
        Some(BuiltIn::NumWorkgroups) => counts,
        Some(BuiltIn::LocalInvocationIndex) => {
            let [x, y] = [0, 1].map(|lane| b.extract(local, &[lane]));
            let rows = b.op(Op::IMul, &[y, width]);
            b.op(Op::IAdd, &[rows, x])
        }
        _ => return Err(needs_compute("it asks about its subgroup")),
    };
    let value = if b.module.ty(value) == ty { value } else { b.inst(Op::Bitcast, ty, &[value]) };
    b.effect(Op::Store, &[input, value]);
    Ok(())
}
