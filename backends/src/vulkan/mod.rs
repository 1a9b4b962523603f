//! Runs compute and fragment shaders on a Vulkan device, with no window.
//!
//! The library is loaded at run time, so Planish starts on a machine that has none. Each run makes
//! its own objects, submits one command buffer, waits, and destroys them. A [`Player`] keeps its own
//! from frame to frame.
//!
//! Runs take turns, and each has a logical device to itself. So a shader that loses the device or
//! never ends fails alone, and the next run opens a new one.

// Every Vulkan call is `unsafe`. This module keeps them behind a safe interface.
#![allow(unsafe_code)]

mod addresses;
mod commands;
mod compiler;
mod connection;
mod descriptors;
mod features;
mod filtering;
mod instance;
mod memory;
mod needs;
mod objects;
mod pipeline;
mod run;
mod sequence;
mod support;
mod timestamps;
mod validation;
mod vertex_stage;

use ash::vk;
#[doc(hidden)]
pub use compiler::{Executable, StageCode};
use connection::{Connection, Health, Purpose};
use objects::Objects;
use planish_ir::{Error, ErrorKind, Result};
use planish_runtime::{Job, Program, Results};
pub use sequence::{Canvas, Descriptor, Player, Sequence, Step};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use support::Support;
use validation::{Code, Validation};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);

/// Which device to open, and how.
#[derive(Clone, Debug, Default)]
pub struct VulkanOptions {
    device: Option<String>,
    validation_layer: bool,
    timeout: Option<Duration>,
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

    /// How long a draw or a dispatch may take before it counts as endless: five minutes by default.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }
}

/// How long a device took over a job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// To make the pipeline, with what the driver put off until its first use.
    pub create: Duration,
    /// To draw or dispatch, by the device's clock. Without one, it is from submitting the work until
    /// it had ended.
    pub execute: Duration,
}

/// An open device. Any number of threads can run shaders on it, and they take turns.
///
/// A run that loses the device, or outlasts its [timeout](VulkanOptions::timeout), fails with an
/// error of kind `Device`. The next run opens the device afresh.
pub struct Vulkan {
    options: VulkanOptions,
    support: Arc<Support>,
    validation: Validation,
    /// Held for a whole run. A GPU that resets loses the work of every logical device, and runs that
    /// overlap would be timed with each other's work.
    turn: Mutex<()>,
    /// The sound connections that nothing is using.
    idle: Mutex<Vec<Arc<Connection>>>,
}

fn failed(action: &str) -> impl Fn(vk::Result) -> Error {
    move |code| {
        let message = match code {
            vk::Result::ERROR_DEVICE_LOST => {
                format!("the Vulkan device was lost, and could not {action}")
            }
            _ => format!("the Vulkan driver could not {action}: {code}"),
        };
        Error::new(ErrorKind::Device, message)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Vulkan {
    /// Loads Vulkan and opens a device. With no driver, the error is of kind `Missing` and says
    /// what to install.
    pub fn open(options: &VulkanOptions) -> Result<Vulkan> {
        let connection = Connection::open(options, Purpose::Results)?;
        Ok(Vulkan {
            options: options.clone(),
            support: connection.support.clone(),
            validation: Validation::default(),
            turn: Mutex::default(),
            idle: Mutex::new(vec![connection.into()]),
        })
    }

    /// The name that the driver gives the device.
    pub fn name(&self) -> &str {
        &self.support.name
    }

    /// The name and the version of the driver. It is empty before Vulkan 1.2.
    #[doc(hidden)]
    pub fn driver(&self) -> &str {
        &self.support.driver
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
        self.execute(Purpose::Results, program, words, job, run::run)
    }

    /// Like [`Vulkan::run`], for the times and not the results.
    ///
    /// The shader runs as in an application, with its buffers in the device's own memory and
    /// without robust access. So the job must not make it index out of range, which may lose the
    /// device.
    pub fn time(&self, program: &Program, words: &[u32], job: &Job) -> Result<Timing> {
        self.execute(Purpose::Timing, program, words, job, run::time)
    }

    /// Like [`Vulkan::run`] for a fragment shader, with a `vertex_stage` in place of the one that covers the
    /// frame. That draws one triangle. It must be valid, be called `main`, and take only built-in inputs.
    #[doc(hidden)]
    pub fn draw(
        &self,
        vertex_stage: &[u32],
        program: &Program,
        words: &[u32],
        job: &Job,
    ) -> Result<Results> {
        self.execute(Purpose::Results, program, words, job, |objects, program, code, job| {
            let code =
                Code { shader: code.shader.clone(), vertex_stage: Some(vertex_stage.into()) };
            run::run(objects, program, &code, job)
        })
    }

    fn execute<T>(
        &self,
        purpose: Purpose,
        program: &Program,
        words: &[u32],
        job: &Job,
        work: impl Fn(&mut Objects, &Program, &Code, &Job) -> Result<T>,
    ) -> Result<T> {
        let run = |first: &Program, job: &Job| {
            self.run(first, &planish_spirv::write(first.module().clone())?, job)
        };
        let prepared =
            program.preshader().map(|preshader| preshader.prepare(job, run)).transpose()?;
        let job = prepared.as_ref().unwrap_or(job);
        job.fits(program)?;
        needs::check(&self.support, program, job)?;
        let code = self.validation.code(&self.support, program, words, job)?;

        let _turn = lock(&self.turn);
        let mut objects = Objects::new(self, purpose)?;
        let outcome = work(&mut objects, program, &code, job);
        objects.finish(outcome)
    }

    /// An idle connection, or else a new one to the same device.
    fn take_connection(&self, purpose: Purpose) -> Result<Arc<Connection>> {
        let mut idle = lock(&self.idle);
        if let Some(index) = idle.iter().position(|connection| connection.purpose == purpose) {
            return Ok(idle.swap_remove(index));
        }
        drop(idle);
        let gone = format!("{} cannot be opened again", self.name());
        let connection = Connection::open(&self.options, purpose)
            .map_err(|error| error.within(ErrorKind::Device, &gone))?;
        if connection.support.name != self.support.name {
            return Err(Error::new(ErrorKind::Device, format!("{gone}: it is no longer listed")));
        }
        Ok(connection.into())
    }

    fn return_connection(&self, connection: &Arc<Connection>) {
        let mut idle = lock(&self.idle);
        match connection.health() {
            Health::Sound => idle.push(connection.clone()),
            // The others may have been lost with it.
            Health::Failed | Health::Hung => idle.clear(),
        }
    }
}

impl std::fmt::Debug for Vulkan {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Vulkan").field(&self.name()).finish()
    }
}
