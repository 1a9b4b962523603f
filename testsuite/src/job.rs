//! Fills each resource of a test's shader from one list of words.

use planish::ir::{Scalar, ScalarKind};
use planish::runtime::{Binding, Format, Image, Job, Program, Sampler, Slot};
use planish_generator::IMAGE_SIDE;

/// The buffer that holds the words as they are.
pub const BUFFER: Binding = Binding::at(0, 0);

const HALF: Scalar = Scalar { kind: ScalarKind::Float, width: 16 };

/// One workgroup, with `input` in the buffer at set 0, binding 0 and in the push constants. Other
/// buffers hold halves, and those and the texels of images are small whole numbers that come of
/// `input`. Samplers take the nearest texel.
pub fn job_for(program: &Program, input: &[u32]) -> planish::Result<Job> {
    let mut job = Job::new();
    let bytes = planish_spirv::bytes(input);
    job.buffers.insert(Binding { slot: Slot::PushConstants, element: 0 }, bytes.clone());
    job.buffers.insert(BUFFER, bytes);
    for resource in program.given_resources() {
        let Slot::Descriptor { binding: number, .. } = resource.slot else { continue };
        // Each resource starts at another word, so that no two are alike.
        let mut numbers = input.iter().cycle().zip(0u32..).skip(number as usize);
        let mut next = || numbers.next().map_or(0, |(word, at)| word.wrapping_add(at) % 61);
        for binding in resource.bindings() {
            if resource.has_sampler() {
                job.samplers.insert(binding, nearest());
            }
            if let Some(kind) = resource.image() {
                job.images.insert(binding, image(kind.format, &mut next)?);
            } else if resource.layout().is_some() {
                job.buffers.entry(binding).or_insert_with(|| halves(2 * input.len(), &mut next));
            }
        }
    }
    Ok(job)
}

fn nearest() -> Sampler {
    let mut sampler = Sampler::default();
    sampler.filter = planish::runtime::Filter::Nearest;
    sampler
}

fn image(format: Format, next: &mut impl FnMut() -> u32) -> planish::Result<Image> {
    Image::new(format, [IMAGE_SIDE, IMAGE_SIDE, 1], 1, |_| [(); 4].map(|()| next().into()))
}

fn halves(count: usize, next: &mut impl FnMut() -> u32) -> Vec<u8> {
    (0..count).flat_map(|_| (HALF.encode(next().into()) as u16).to_le_bytes()).collect()
}
