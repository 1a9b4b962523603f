//! Puts the buffers that have addresses on the device.
//!
//! A job holds [made-up addresses](Binding::address). Each one in its buffers is replaced by the
//! device's on the way in, and back again on the way out. A shader may keep an address as plain
//! integers, so any eight bytes that look like one are taken for one.

use super::descriptors::Bound;
use super::objects::Objects;
use ash::vk;
use planish_ir::Result;
use planish_runtime::{Binding, Interpreter, Job, Program, Slot};
use std::borrow::Cow;
use std::ops::Range;

/// The made-up addresses of each buffer, and the device's first.
#[derive(Default)]
pub struct Addresses(Vec<(Range<u64>, u64)>);

impl Addresses {
    fn to_device(&self, bytes: &mut [u8]) {
        replace(bytes, |address| {
            let (made_up, first) = self.0.iter().find(|(made_up, _)| made_up.contains(&address))?;
            Some(first + (address - made_up.start))
        });
    }

    pub fn to_job(&self, bytes: &mut [u8]) {
        if !self.0.is_empty() {
            replace(bytes, |address| {
                let mut offsets =
                    self.0.iter().map(|(made_up, first)| (made_up, address.wrapping_sub(*first)));
                let (made_up, offset) =
                    offsets.find(|(made_up, offset)| *offset < made_up.end - made_up.start)?;
                Some(made_up.start + offset)
            });
        }
    }
}

fn replace(bytes: &mut [u8], replacement: impl Fn(u64) -> Option<u64>) {
    let mut at = 0;
    while let Some(word) = bytes.get_mut(at..).and_then(<[u8]>::first_chunk_mut::<8>) {
        match replacement(u64::from_le_bytes(*word)) {
            Some(address) => {
                *word = address.to_le_bytes();
                at += 8;
            }
            None => at += 4,
        }
    }
}

fn is_addressed(slot: Slot) -> bool {
    matches!(slot, Slot::Addressed(_))
}

fn uses_addresses(program: &Program) -> bool {
    program.interface().used_resources().any(|resource| is_addressed(resource.slot))
}

/// Robust access does not cover addresses, and a wild one can take the whole process down with the
/// driver. So the interpreter must get through the job first.
pub fn check(program: &Program, job: &Job) -> Result<()> {
    if uses_addresses(program) {
        Interpreter::new().run(program, job).map_err(|error| {
            error
                .clone()
                .within(error.kind(), "a shader with buffer addresses is interpreted first")
        })?;
    }
    Ok(())
}

impl Objects<'_> {
    /// Gives the job with the device's addresses in its buffers.
    pub fn place_addressed<'j>(
        &mut self,
        program: &Program,
        job: &'j Job,
        bound: &mut Bound,
    ) -> Result<Cow<'j, Job>> {
        if !uses_addresses(program) {
            return Ok(Cow::Borrowed(job));
        }
        let mut placed: Vec<(Binding, _)> = Vec::new();
        for (&binding, bytes) in &job.buffers {
            let Some(made_up) = binding.address() else { continue };
            let usage =
                vk::BufferUsageFlags::STORAGE_BUFFER | vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS;
            let buffer = self.shader_buffer(bytes, usage)?;
            let info = vk::BufferDeviceAddressInfo::default().buffer(buffer.handle);
            // SAFETY: the feature is enabled, and the buffer and its memory were made for this.
            let first = unsafe { self.device.get_buffer_device_address(&info) };
            bound.addresses.0.push((made_up..made_up + bytes.len() as u64, first));
            placed.push((binding, buffer));
        }
        let mut job = job.clone();
        for bytes in job.buffers.values_mut() {
            bound.addresses.to_device(bytes);
        }
        for (binding, buffer) in placed {
            // SAFETY: the buffer is new, so the device is not using it.
            unsafe { buffer.host.write(&job.buffers[&binding]) };
            bound.buffers.push(buffer);
            bound.storage_buffers.push((binding, buffer.host));
        }
        Ok(Cow::Owned(job))
    }
}
