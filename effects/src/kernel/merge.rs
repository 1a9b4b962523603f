//! Kernel fusion: puts a pass into the one after it, where that reads only its own pixel of the result.

use super::edits::{self, floats, variables};
use super::{Bind, Kernel, KernelOptimizer, Work, own_pixel};
use crate::Result;
use crate::expansion::{Read, TextureId};
use crate::image::Image;
use planish_ir::spirv::{Decoration, ImageOperands, StorageClass};
use planish_ir::{Builder, Flags, Module, Op, Type, Value};
use planish_runtime::{Encoding, Format};

/// Every device can bind this many resources, whatever their kinds, with one more for a preshader.
const MOST_RESOURCES: usize = 11;
/// A driver's time to compile grows faster than a shader does.
const MOST_OPERATIONS: usize = 1500;

impl Kernel {
    /// The instructions that read `texture`, if all of them read the pixel that is being drawn.
    fn own_reads(&self, texture: TextureId, size: [u32; 2]) -> Option<Vec<Value>> {
        let m = &self.module;
        let wanted = Read { texture, previous: false };
        let mut reads = Vec::new();
        let is_texture = |&arg: &Value| {
            if m.is_data(m.ty(arg)) {
                return false;
            }
            let Some(binding) = self.binding_of(arg) else { return false };
            matches!(self.bindings[binding], Bind::Texture(read, _) if read == wanted)
        };
        for inst in self.instructions() {
            let passes_handle_on =
                matches!(m.op(inst), Op::Load | Op::Combine | Op::ImageOf | Op::Copy);
            if passes_handle_on || !m.args(inst).iter().any(is_texture) {
                continue;
            }
            if !reads_own_texel(m, inst, size) {
                return None;
            }
            reads.push(inst);
        }
        Some(reads)
    }

    /// Does the work of `producer` too, if it can. Nothing else may need what that writes.
    pub fn absorb(
        &mut self,
        producer: &Kernel,
        images: &[Image],
        optimizer: &mut KernelOptimizer,
    ) -> Result<bool> {
        let (&[texture], Work::Draw(_)) = (&producer.outputs[..], self.work) else {
            return Ok(false);
        };
        let Image { size, format, .. } = images[texture.0];
        let mut theirs = producer.module.clone();
        let their_vec4 = theirs.vector(Type::F32, 4);
        let Some(&output) = variables(&theirs, StorageClass::Output).first() else {
            return Ok(false);
        };
        let fits = producer.covers(images)
            && size == images[self.outputs[0].0].size
            && theirs.header.version == self.module.header.version
            && self.used().len() + producer.used().len() <= MOST_RESOURCES + 1
            && self.module.operation_count() + theirs.operation_count() <= MOST_OPERATIONS
            && theirs.pointee_of(output) == their_vec4;
        if !fits {
            return Ok(false);
        }
        let Some(reads) = self.own_reads(texture, size) else { return Ok(false) };

        edits::privatize(&mut theirs, output);
        shift_bindings(&mut theirs, self.bindings.len() as u32);
        let m = &mut self.module;
        let vec4 = m.vector(Type::F32, 4);
        let colour = edits::add_variable(m, StorageClass::Private, vec4);
        let positions = [edits::position(&mut theirs), edits::position(m)];
        let function = m.import(&theirs, edits::entry(&theirs), &[[output, colour], positions]);
        let mut b = edits::prologue(m);
        b.effect(Op::Call, &[function.value()]);
        let exact = b.op(Op::Load, &[colour]);
        let texel = as_stored(&mut b, exact, format);
        for read in reads {
            m.replace(read, texel);
        }
        self.bindings.extend_from_slice(&producer.bindings);
        self.passes.splice(..0, producer.passes.iter().cloned());
        self.simplify(images, optimizer)?;
        Ok(true)
    }
}

/// Whether `inst` gives the texel of the pixel that is being drawn, and nothing else.
fn reads_own_texel(m: &Module, inst: Value, size: [u32; 2]) -> bool {
    let op = m.op(inst);
    let Some(read) = m.as_image_op(inst) else { return false };
    // A texture has one level, so all that may be said besides the coordinate is which.
    let levels = ImageOperands::LOD | ImageOperands::BIAS | ImageOperands::GRAD;
    let names_only_a_level = match *read.image_operands {
        [mask, ..] => m.op(mask) == Op::Literal && m.word(mask) & !levels.bits() == 0,
        [] => true,
    };
    let fetches_later_level = op == Op::Fetch
        && matches!(*read.image_operands, [_, level, ..] if m.bits(level) != Some(0));
    matches!(op, Op::Sample | Op::SampleLod | Op::Fetch | Op::ImageRead)
        && names_only_a_level
        && !fetches_later_level
        && own_pixel::is_own(m, read.coordinate, size)
}

fn shift_bindings(m: &mut Module, by: u32) {
    for global in m.globals().to_vec() {
        if let Some(binding) = m.decoration_word(global, Decoration::Binding) {
            m.set_decoration_word(global, Decoration::Binding, binding + by);
        }
    }
}

/// What a colour is once it has been written to a texture of `format` and read again.
fn as_stored(b: &mut Builder, colour: Value, format: Format) -> Value {
    let rounded = match (format.encoding, format.bits) {
        (Encoding::Float, 32) => colour,
        (Encoding::Float, _) => round_to_half(b, colour),
        _ => round_to_unorm8(b, colour),
    };
    let missing = floats(b.module, &[0.0, 0.0, 0.0, 1.0]);
    let mut operands = vec![rounded, missing];
    for lane in 0..4 {
        let pick = if lane < format.channels.into() { lane } else { lane + 4 };
        operands.push(b.module.literal(pick));
    }
    b.inst(Op::Shuffle, b.module.ty(colour), &operands)
}

/// Vulkan lets a device round to a half either way. This truncates, as lavapipe does.
fn round_to_half(b: &mut Builder, colour: Value) -> Value {
    let [least, most] = [-65504.0, 65504.0].map(|lane| floats(b.module, &[lane; 4]));
    let uvec4 = b.module.vector(Type::U32, 4);
    let clamped = b.op(Op::NClamp, &[colour, least, most]);
    let kept_bits = b.module.splat(uvec4, 0xffff_e000);
    let bits = b.inst(Op::Bitcast, uvec4, &[clamped]);
    let truncated = b.op(Op::BitAnd, &[bits, kept_bits]);
    b.inst(Op::Bitcast, b.module.ty(colour), &[truncated])
}

fn round_to_unorm8(b: &mut Builder, colour: Value) -> Value {
    let [zero, one, steps] = [0.0, 1.0, 255.0].map(|lane| floats(b.module, &[lane; 4]));
    let clamped = b.op(Op::NClamp, &[colour, zero, one]);
    let mut exact = |op, operands: &[Value]| {
        let value = b.op(op, operands);
        b.module.add_flags(value, Flags::EXACT);
        value
    };
    let scaled = exact(Op::FMul, &[clamped, steps]);
    let rounded = exact(Op::RoundEven, &[scaled]);
    exact(Op::FDiv, &[rounded, steps])
}
