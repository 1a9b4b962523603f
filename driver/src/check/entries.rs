//! Hands out the entry points of a shader, each as a shader of its own.
//!
//! A trial copies and reflects its module, so with many entry points in one module a check would
//! take quadratic time.

use crate::device::Device;
use planish_frontends::Shader;
use planish_ir::spirv::ExecutionModel;
use planish_ir::{EntryPoint, Error, HashMap, Module, Result, Splitter};

pub struct Entries<'e> {
    shader: &'e Shader,
    /// A module of one entry point is not split.
    splitter: Option<Splitter<'e>>,
    /// A driver is given the SPIR-V that the shader was read from.
    needs_words: bool,
    by_name: HashMap<(ExecutionModel, &'e str), &'e EntryPoint>,
    /// The only entry point of each stage, or nothing where there are several.
    by_stage: HashMap<ExecutionModel, Option<&'e EntryPoint>>,
}

impl<'e> Entries<'e> {
    pub fn of(shader: &'e Shader, device: &Device) -> Self {
        let all = &shader.module.entry_points;
        let mut by_stage = HashMap::default();
        for entry in all {
            by_stage.entry(entry.stage).and_modify(|only| *only = None).or_insert(Some(entry));
        }
        Entries {
            shader,
            splitter: (all.len() > 1).then(|| Splitter::new(&shader.module)),
            needs_words: matches!(device, Device::Vulkan(_)),
            by_name: all.iter().map(|entry| ((entry.stage, &*entry.name), entry)).collect(),
            by_stage,
        }
    }

    /// One of its own entry points.
    pub fn alone(&self, entry: &EntryPoint) -> Shader {
        let module: Module = match &self.splitter {
            Some(splitter) => splitter.module_of(entry),
            None => self.shader.module.clone(),
        };
        let mut alone = Shader::new(module);
        alone.fixed_overrides.clone_from(&self.shader.fixed_overrides);
        if self.needs_words {
            alone.words.clone_from(&self.shader.words);
        }
        alone
    }

    /// The one that has the stage of another shader's `entry`, and its name if there are several.
    pub fn counterpart(&self, entry: &EntryPoint) -> Result<Shader> {
        let named = self.by_name.get(&(entry.stage, &*entry.name)).copied();
        match named.or_else(|| *self.by_stage.get(&entry.stage)?) {
            Some(found) => Ok(self.alone(found)),
            None => Err(Error::input(format!(
                "there is no {:?} entry point `{}`",
                entry.stage, entry.name
            ))),
        }
    }
}
