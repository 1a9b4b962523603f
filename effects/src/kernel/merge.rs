//! Puts a pass into the one after it, where that reads only its own pixel of the result.

use super::edits::{self, floats, variables};
use super::{Bind, Kernel, Polisher, Work, pixels};
use crate::Result;
use crate::assembly::Image;
use crate::expansion::{Read, TextureId};
use planish_ir::spirv::{Decoration, ImageOperands, StorageClass};
use planish_ir::{Builder, Flags, Op, Type, Value};
use planish_runtime::{Encoding, Format};

/// Every device can bind this many resources, whatever their kinds, with one more for a preshader.
const MOST_RESOURCES: usize = 11;
/// A driver's time to compile grows faster than a shader does.
const MOST_OPERATIONS: usize = 1500;

impl Kernel {
    /// The instructions that read `texture`, if all of them read the pixel that is being drawn.
    fn own_reads(&self, texture: TextureId, size: [u32; 2]) -> Option<Vec<Value>> {
        let (m, wanted, mut reads) = (&self.module, Read { texture, previous: false }, Vec::new());
        let is_texture = |&arg: &Value| {
            !m.is_data(m.ty(arg)) && self.binding_of(arg).is_some_and(|binding| matches!(self.bindings[binding], Bind::Texture(read, _) if read == wanted))
        };
        for inst in
            self.instructions().into_iter().filter(|&inst| m.args(inst).iter().any(is_texture))
        {
            // A texture has one level, so all that may be said besides the coordinate is which.
            let levels = ImageOperands::LOD | ImageOperands::BIAS | ImageOperands::GRAD;
            let is_plain = m.args(inst).get(2).is_none_or(|&mask| {
                m.op(mask) == Op::Literal && m.word(mask) & !levels.bits() == 0
            });
            let is_first_level = m.args(inst).get(3).is_none_or(|&level| m.bits(level) == Some(0));
            match m.op(inst) {
                Op::Load | Op::Combine | Op::ImageOf | Op::Copy => {}
                op @ (Op::Sample | Op::SampleLod | Op::Fetch | Op::ImageRead)
                    if is_plain
                        && (op != Op::Fetch || is_first_level)
                        && pixels::is_own(m, m.arg(inst, 1), size) =>
                {
                    reads.push(inst)
                }
                _ => return None,
            }
        }
        Some(reads)
    }

    /// Does the work of `producer` too, if it can. Nothing else may need what that writes.
    pub fn absorb(
        &mut self,
        producer: &Kernel,
        images: &[Image],
        polisher: &mut Polisher,
    ) -> Result<bool> {
        let (&[texture], Work::Draw(_)) = (&producer.outputs[..], self.work) else {
            return Ok(false);
        };
        let (Image { size, format, .. }, mut theirs) = (images[texture.0], producer.module.clone());
        let (output, vec4) = (
            variables(&theirs, StorageClass::Output).first().copied(),
            theirs.vector(Type::F32, 4),
        );
        let fits = producer.covers(images)
            && size == images[self.outputs[0].0].size
            && theirs.header.version == self.module.header.version
            && self.used().len() + producer.used().len() <= MOST_RESOURCES + 1
            && self.module.operation_count() + theirs.operation_count() <= MOST_OPERATIONS;
        let output = output.filter(|&output| fits && theirs.pointee_of(output) == vec4);
        let Some((output, reads)) =
            output.and_then(|output| Some((output, self.own_reads(texture, size)?)))
        else {
            return Ok(false);
        };

        edits::privatize(&mut theirs, output);
        for (global, binding) in theirs
            .globals()
            .iter()
            .filter_map(|&global| {
                Some((global, theirs.decoration_word(global, Decoration::Binding)?))
            })
            .collect::<Vec<_>>()
        {
            theirs.set_decoration_word(
                global,
                Decoration::Binding,
                binding + self.bindings.len() as u32,
            );
        }
        let (vec4, m) = (self.module.vector(Type::F32, 4), &mut self.module);
        let (colour, positions) = (
            edits::add_variable(m, StorageClass::Private, vec4),
            [edits::position(&mut theirs), edits::position(m)],
        );
        let function = m.import(&theirs, edits::entry(&theirs), &[[output, colour], positions]);
        let mut b = edits::prologue(m);
        b.effect(Op::Call, &[function.value()]);
        let exact = b.op(Op::Load, &[colour]);
        let texel = as_stored(&mut b, exact, format);
        reads.into_iter().for_each(|read| m.replace(read, texel));
        self.bindings.extend_from_slice(&producer.bindings);
        self.passes.splice(..0, producer.passes.iter().cloned());
        self.simplify(images, polisher).map(|()| true)
    }
}

/// What a colour is once it has been written to a texture of `format` and read again.
fn as_stored(b: &mut Builder, colour: Value, format: Format) -> Value {
    let rounded = match (format.encoding, format.bits) {
        (Encoding::Float, 32) => colour,
        // Vulkan lets a device round to a half either way. This truncates, as lavapipe does.
        (Encoding::Float, _) => {
            let ([least, most], bits) = (
                [-65504.0, 65504.0].map(|lane| floats(b.module, &[lane; 4])),
                b.module.vector(Type::U32, 4),
            );
            let (inside, kept) =
                (b.op(Op::NClamp, &[colour, least, most]), b.module.splat(bits, 0xffff_e000));
            let whole = b.inst(Op::Bitcast, bits, &[inside]);
            let short = b.op(Op::BitAnd, &[whole, kept]);
            b.inst(Op::Bitcast, b.module.ty(colour), &[short])
        }
        _ => {
            let [zero, one, steps] = [0.0, 1.0, 255.0].map(|lane| floats(b.module, &[lane; 4]));
            let mut value = b.op(Op::NClamp, &[colour, zero, one]);
            for (op, more) in
                [(Op::FMul, Some(steps)), (Op::RoundEven, None), (Op::FDiv, Some(steps))]
            {
                value = b.op(op, &[&[value], more.as_slice()].concat());
                b.module.add_flags(value, Flags::EXACT);
            }
            value
        }
    };
    let (missing, ty) = (floats(b.module, &[0.0, 0.0, 0.0, 1.0]), b.module.ty(colour));
    let picks = [0, 1, 2, 3]
        .map(|lane| b.module.literal(if lane < format.channels.into() { lane } else { lane + 4 }));
    b.inst(Op::Shuffle, ty, &[&[rounded, missing], &picks[..]].concat())
}
