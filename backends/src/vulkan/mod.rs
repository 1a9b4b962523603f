//! Runs compute and fragment shaders on a Vulkan device, with no window.
//!
//! The library is loaded at run time, so Planish starts on a machine that has none. Each run makes
//! its own objects, submits one command buffer, waits, and destroys them. A [`Player`] keeps its own
//! from frame to frame.

// Every Vulkan call is `unsafe`. This module keeps them behind a safe interface.
#![allow(unsafe_code)]

mod commands;
mod descriptors;
mod features;
mod instance;
mod memory;
mod needs;
mod objects;
mod pipeline;
mod run;
mod sequence;
mod support;
mod vertex_stage;

use ash::vk;
use instance::Instance;
use planish_ir::spirv::Op as Spv;
use planish_ir::{Error, ErrorKind, HashSet, Result};
use planish_runtime::{Job, Program, Results};
pub use sequence::{Canvas, Descriptor, Player, Sequence, Step};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use support::Support;

/// How many validated modules are remembered.
const REMEMBERED: usize = 64;

/// Which device to open, and how.
#[derive(Clone, Debug, Default)]
pub struct VulkanOptions {
    device: Option<String>,
    validation_layer: bool,
}

impl VulkanOptions {
    /// A GPU where there is one, or else a CPU device such as lavapipe.
    pub fn new() -> Self {
        Self::default()
    }

    /// The device with this index, or with this in its name.
    pub fn device(self, device: impl Into<String>) -> Self {
        Self { device: Some(device.into()), ..self }
    }

    /// Whether runs go through the Khronos validation layer, and fail if it has anything to say.
    pub fn validation_layer(self, validation_layer: bool) -> Self {
        Self { validation_layer, ..self }
    }
}

/// How long a device took over a job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// To make the pipeline, with what the driver put off until its first use.
    pub create: std::time::Duration,
    /// From submitting the draw or the dispatch until it had ended.
    pub execute: std::time::Duration,
}

/// An open device. Any number of threads can run shaders on it.
pub struct Vulkan {
    device: ash::Device,
    queue: Mutex<vk::Queue>,
    support: Support,
    validated: Mutex<HashSet<Vec<u32>>>,
    /// Whether work was submitted that never ended. What it uses must not be destroyed.
    is_hung: AtomicBool,
    instance: std::mem::ManuallyDrop<Instance>,
}

fn failed(action: &str) -> impl Fn(vk::Result) -> Error {
    move |code| {
        Error::new(ErrorKind::Device, format!("the Vulkan driver could not {action}: {code}"))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Vulkan {
    /// Loads Vulkan and opens a device. With no driver, the error is of kind `Missing` and says
    /// what to install.
    pub fn open(options: &VulkanOptions) -> Result<Vulkan> {
        let instance = Instance::new(options.validation_layer)?;
        let support = instance.choose(options.device.as_deref())?;
        let device = support.create_device(&instance.handle)?;
        // SAFETY: the device was made with one queue of this family.
        let queue = unsafe { device.get_device_queue(support.queue_family, 0) }.into();

        Ok(Vulkan {
            device,
            queue,
            support,
            validated: Mutex::default(),
            is_hung: AtomicBool::new(false),
            instance: std::mem::ManuallyDrop::new(instance),
        })
    }

    /// The name that the driver gives the device.
    pub fn name(&self) -> &str {
        &self.support.name
    }

    /// How many invocations a subgroup has.
    ///
    /// Some devices choose a size for each shader. A shader that uses subgroups is held to this one
    /// where the device has Vulkan 1.3 and lets its stage require a size.
    pub fn subgroup_size(&self) -> u32 {
        self.support.subgroups.subgroup_size
    }

    /// Runs a job. `words` are the SPIR-V of the program's module.
    ///
    /// A driver may crash on invalid SPIR-V, so they are validated first where SPIRV-Tools is at
    /// hand. What the device lacks is an error of kind `Unsupported`.
    pub fn run(&self, program: &Program, words: &[u32], job: &Job) -> Result<Results> {
        self.with_checked(program, job, |job| run::run(self, program, words, job))
    }

    /// Like [`Vulkan::run`], for the times and not the results.
    pub fn time(&self, program: &Program, words: &[u32], job: &Job) -> Result<Timing> {
        self.with_checked(program, job, |job| run::time(self, program, words, job))
    }

    fn with_checked<T>(
        &self,
        program: &Program,
        job: &Job,
        work: impl FnOnce(&Job) -> Result<T>,
    ) -> Result<T> {
        self.require_idle()?;
        let run = |first: &Program, job: &Job| {
            self.run(first, &planish_spirv::write(first.module().clone())?, job)
        };
        let prepared =
            program.preshader().map(|preshader| preshader.prepare(job, run)).transpose()?;
        let job = prepared.as_ref().unwrap_or(job);
        job.fits(program)?;
        needs::check(&self.support, program, job)?;
        let results = work(job);
        self.instance.take_objections().and(results)
    }

    fn require_idle(&self) -> Result<()> {
        if self.is_hung.load(Ordering::Relaxed) {
            return Err(Error::new(
                ErrorKind::Device,
                "the device is still busy with a shader that did not end",
            ));
        }
        Ok(())
    }

    /// The words to give the driver.
    fn vetted(&self, words: &[u32]) -> Result<Vec<u32>> {
        let words = without_source(words);
        if !lock(&self.validated).contains(&words) {
            match crate::tools::validate(&words) {
                Err(error) if error.kind() != ErrorKind::Missing => return Err(error),
                _ => {}
            }
            let mut validated = lock(&self.validated);
            if validated.len() == REMEMBERED {
                validated.clear();
            }
            validated.insert(words.clone());
        }
        Ok(words)
    }
}

/// Older validators and layers refuse a source language that they have not heard of.
fn without_source(words: &[u32]) -> Vec<u32> {
    let (header, mut rest) = words.split_at(words.len().min(5));
    let mut kept = header.to_vec();
    while let Some(&first) = rest.first() {
        let (inst, after) = rest.split_at((first as usize >> 16).clamp(1, rest.len()));
        if ![Spv::Source as u32, Spv::SourceContinued as u32].contains(&(first & 0xffff)) {
            kept.extend(inst);
        }
        rest = after;
    }
    kept
}

impl std::fmt::Debug for Vulkan {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Vulkan").field(&self.name()).finish()
    }
}

impl Drop for Vulkan {
    fn drop(&mut self) {
        if !*self.is_hung.get_mut() {
            // SAFETY: every run has waited for its work and destroyed its objects, and the instance
            // is not used again.
            unsafe {
                self.device.destroy_device(None);
                std::mem::ManuallyDrop::drop(&mut self.instance);
            }
        }
    }
}
