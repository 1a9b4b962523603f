//! The two kinds of thing that execute shaders.

use planish_backends::vulkan::{Vulkan, VulkanOptions};
use planish_frontends::Shader;
use planish_ir::Result;
use planish_opt::guarded;
use planish_runtime::{Interpreter, Job, Program, Results};
use std::sync::Arc;

/// Where a shader runs. A clone shares the same Vulkan device.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Device {
    /// The interpreter, which needs no driver, and notices faults and undefined values.
    Interpreter(Interpreter),
    /// An open Vulkan device.
    Vulkan(Arc<Vulkan>),
}

impl Device {
    /// The interpreter, with its default limits.
    pub fn interpreter() -> Self {
        Device::Interpreter(Interpreter::new())
    }

    /// Opens the Vulkan device that `options` pick.
    pub fn vulkan(options: &VulkanOptions) -> Result<Self> {
        Vulkan::open(options).map(|vulkan| Device::Vulkan(vulkan.into()))
    }

    /// What messages call the device.
    pub fn name(&self) -> &str {
        match self {
            Device::Interpreter(_) => "the interpreter",
            Device::Vulkan(vulkan) => vulkan.name(),
        }
    }

    /// Runs a job on `program`, which is one of `shader`'s. Vulkan is given the SPIR-V that the
    /// shader was read from, where it still has that.
    pub fn run(&self, shader: &Shader, program: &Program, job: &Job) -> Result<Results> {
        guarded(|| match (self, &shader.words) {
            (Device::Interpreter(interpreter), _) => interpreter.run(program, job),
            (Device::Vulkan(vulkan), Some(words)) => vulkan.run(program, words, job),
            (Device::Vulkan(vulkan), None) => {
                vulkan.run(program, &planish_spirv::write(shader.module.clone())?, job)
            }
        })
    }
}
