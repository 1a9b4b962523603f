//! Runs a preshader, and describes what it reads and writes.

use crate::{Binding, Interpreter, Job, Layout, Program, Resource, Results, Slot, Stage};
use planish_ir::{Error, Module, Result, ScalarKind};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;

/// A compute shader of one invocation, which turns a draw's uniforms into one more uniform block.
#[derive(Clone, Debug)]
pub struct Preshader {
    program: Program,
}

impl Preshader {
    /// The version of the format that [`Preshader::layout`] writes.
    pub const LAYOUT_FORMAT: u32 = 1;

    /// Checks and reflects `module`, which is a shader's [preshader](Module::preshader), or one
    /// that was written and read back.
    pub fn new(module: &Module) -> Result<Self> {
        let not_one = || {
            Error::input(
                "this is no preshader: one reads only uniforms, and writes one buffer from one invocation",
            )
        };
        let program = Program::new(
            module,
            module.entry_points.first().ok_or_else(not_one)?,
            &Default::default(),
        )?;
        let interface = program.interface();
        let is_one = interface.stage == Stage::Compute { workgroup: [1; 3] }
            && interface
                .used_resources()
                .all(|resource| resource.layout().is_some() && resource.count == 1)
            && interface.used_resources().filter(|resource| resource.is_writable).count() <= 1;
        if is_one { Ok(Preshader { program }) } else { Err(not_one()) }
    }

    /// The compute shader, for a device to run.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Nothing, if the shader had no uniform work.
    fn block(&self) -> Option<&Resource> {
        self.program.interface().used_resources().find(|resource| resource.is_writable)
    }

    /// The uniform buffers and the push constants that it reads.
    pub fn inputs(&self) -> impl Iterator<Item = &Resource> {
        self.program.interface().used_resources().filter(|resource| !resource.is_writable)
    }

    /// Where the shader reads the results, if there are any.
    pub fn binding(&self) -> Option<Binding> {
        self.block()?.bindings().next()
    }

    /// The bytes of the results: a whole number of 16-byte rows.
    pub fn size(&self) -> usize {
        self.block()
            .and_then(Resource::layout)
            .map_or(0, |layout| layout.size(1).min(1 << 30).next_multiple_of(16) as usize)
    }

    /// Works the results out on the CPU, from the bytes of each of the [inputs](Preshader::inputs).
    pub fn evaluate(&self, uniforms: &BTreeMap<Binding, Vec<u8>>) -> Result<Vec<u8>> {
        self.run(uniforms, |program, job| Interpreter::new().run(program, job))
    }

    fn run(
        &self,
        uniforms: &BTreeMap<Binding, Vec<u8>>,
        device: impl FnOnce(&Program, &Job) -> Result<Results>,
    ) -> Result<Vec<u8>> {
        let Some(binding) = self.binding() else { return Ok(Vec::new()) };
        let mut job = Job::new();
        let inputs = self.inputs().flat_map(Resource::bindings);
        job.buffers.extend(inputs.filter_map(|input| Some((input, uniforms.get(&input)?.clone()))));
        job.buffers.insert(binding, vec![0; self.size()]);
        Ok(device(&self.program, &job)?.memory.remove(&binding).unwrap_or_default().bytes)
    }

    /// `job` with the results in their place, as `device` works them out.
    pub fn prepare(
        &self,
        job: &Job,
        device: impl FnOnce(&Program, &Job) -> Result<Results>,
    ) -> Result<Job> {
        let mut prepared = job.clone();
        let bytes = self.run(&job.buffers, device)?;
        if let Some(binding) = self.binding() {
            prepared.buffers.insert(binding, bytes);
        }
        Ok(prepared)
    }

    /// JSON that tells an engine what to bind. `docs/preshaders.md` describes it.
    pub fn layout(&self) -> String {
        let place = |resource: &Resource| match resource.slot {
            Slot::Descriptor { set, binding } => {
                json!({ "name": resource.name, "set": set, "binding": binding })
            }
            // A preshader reads no buffer by its address.
            _ => json!({ "name": resource.name, "push_constants": true }),
        };
        let values: Vec<Json> =
            match self.block().and_then(Resource::layout).map(|layout| &**layout) {
                Some(Layout::Struct(fields)) => fields
                    .iter()
                    .map(
                        |field| json!({ "offset": field.offset, "type": type_name(&field.layout) }),
                    )
                    .collect(),
                _ => Vec::new(),
            };
        let layout = json!({
            "format": Self::LAYOUT_FORMAT,
            "entry": self.program.entry().name,
            "inputs": self.inputs().map(place).collect::<Vec<_>>(),
            "output": self.block().map(place),
            "size": self.size(),
            "values": values,
        });
        format!("{layout:#}\n")
    }
}

/// As in IR text.
fn type_name(layout: &Layout) -> String {
    match layout {
        Layout::Scalar(scalar) if scalar.is_float() => format!("f{}", scalar.width),
        Layout::Scalar(scalar) => {
            format!("{}{}", if scalar.kind == ScalarKind::Sint { 'i' } else { 'u' }, scalar.width)
        }
        Layout::List { element, len: Some(len), .. } => match &**element {
            Layout::List { element, len: Some(rows), .. } => {
                format!("mat{len}x{rows}<{}>", type_name(element))
            }
            lane => format!("vec{len}<{}>", type_name(lane)),
        },
        _ => "bytes".into(),
    }
}
