//! Checks what a program needs against what a device has, before the driver sees the shader.
//!
//! A driver need not check any of this, and may crash on a shader that breaks a rule. The rules are
//! those of the specification's appendix "Vulkan Environment for SPIR-V" that depend on the device.
//! Each refusal is of kind `Unsupported`, and names the limit or the feature.

mod atomics;
mod capabilities;
mod float_controls;
mod matrices;
mod offsets;
mod resources;
mod shared_memory;
mod stages;
mod subgroups;

use super::support::Support;
use ash::vk;
use planish_ir::{HashMap, HashSet, Module, Result, Value, specialization};
use planish_runtime::{Job, Program, Stage, unsupported};
pub use subgroups::SubgroupControl;

/// A program and the device that is to run it.
struct Needs<'n> {
    support: &'n Support,
    program: &'n Program,
    /// The program's module, with a constant for what each specialization constant comes to.
    m: Module,
    specialized: HashMap<Value, Value>,
    /// The instructions that the entry point can reach.
    insts: Vec<Value>,
    /// The globals that those name.
    used: HashSet<Value>,
}

pub fn check(support: &Support, program: &Program, job: &Job) -> Result<()> {
    let needs = Needs::new(support, program)?;
    needs.check_header()?;
    needs.check_stage(job)?;
    needs.check_resources()?;
    needs.check_shared_memory()?;
    needs.check_float_controls()?;
    needs.check_subgroups()?;
    needs.check_matrices()?;
    for &inst in &needs.insts {
        needs.check_offsets(inst)?;
        needs.check_atomic(inst)?;
    }
    super::addresses::check(program, job)
}

pub fn stage_flags(program: &Program) -> vk::ShaderStageFlags {
    match program.interface().stage {
        Stage::Fragment => vk::ShaderStageFlags::FRAGMENT,
        _ => vk::ShaderStageFlags::COMPUTE,
    }
}

/// The instructions that the program's entry point can reach.
pub fn instructions(program: &Program) -> Vec<Value> {
    let m = program.module();
    let mut insts = Vec::new();
    for function in m.reachable_from(program.entry().function).functions {
        m.walk(m.body(function), &mut |inst| insts.push(inst));
    }
    insts
}

impl<'n> Needs<'n> {
    fn new(support: &'n Support, program: &'n Program) -> Result<Self> {
        let mut m = program.module().clone();
        let specialized = specialization::resolve(&mut m, program.specialization())?;
        let used = m.used_by(program.entry().function);
        Ok(Needs { support, program, m, specialized, insts: instructions(program), used })
    }

    /// The constant that a specialization constant comes to. Any other value is itself.
    fn resolve(&self, value: Value) -> Value {
        self.specialized.get(&value).copied().unwrap_or(value)
    }

    fn check_header(&self) -> Result<()> {
        let header = &self.m.header;
        let features = &self.support.features;
        let cannot_use = |what: String| {
            unsupported(format!("the Vulkan runner cannot use {what} on {}", self.support.name))
        };
        if header.version.minor() > [3, 5, 6][features.minor as usize - 1] {
            return Err(cannot_use(format!("SPIR-V {}", header.version)));
        }
        for capability in &header.capabilities {
            if !capability.known().is_some_and(|known| capabilities::has(self.support, known)) {
                return Err(cannot_use(format!("the capability {capability}")));
            }
        }
        for name in &header.extensions {
            if !features.allows_spirv_extension(name) {
                return Err(cannot_use(format!("the extension {name}")));
            }
        }
        Ok(())
    }
}
