//! A shader in the IR, on which Python runs passes one at a time.

use crate::errors::{from_json, released};
use crate::options::{Options, SetUp, Shaders};
use crate::{features, graph};
use numpy::{IntoPyArray, PyArray1};
use planish::passes::Settings;
use planish::passes::analysis::estimated_cost;
use planish::{
    Error, ErrorKind, Language, Optimizer, Pipeline, ReadOptions, Result, Shader, Uniforms,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

type Vector<'py> = Bound<'py, PyArray1<i64>>;

/// What a module shares with its copies.
struct Shared {
    set_up: SetUp,
    /// It runs no pass and bakes nothing, and so only does what follows the last pass.
    writer: Optimizer,
}

impl Shared {
    fn new(options: &Options) -> Result<Arc<Shared>> {
        let set_up = options.set_up(Shaders::One)?;
        let writer = set_up.base.clone().uniforms(Uniforms::new());
        Ok(Arc::new(Shared { set_up, writer }))
    }

    fn settings(&self) -> &Settings {
        self.set_up.base.settings()
    }
}

/// Threads may share one. It is locked only while the GIL is released, so the two cannot deadlock.
#[pyclass(frozen, module = "planish._native")]
pub struct Module {
    shared: Arc<Shared>,
    shader: RwLock<Shader>,
}

impl Module {
    fn new(shared: Arc<Shared>, mut shader: Shader) -> Module {
        shader.words = None;
        Module { shared, shader: RwLock::new(shader) }
    }

    fn shader(&self) -> RwLockReadGuard<'_, Shader> {
        self.shader.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// A copy that is ready to be written by the writer, which is given too.
    pub fn finished(&self) -> Result<(Shader, &Optimizer)> {
        let mut shader = self.shader().clone();
        self.shared.writer.run(&mut shader, &mut |_| {})?;
        Ok((shader, &self.shared.writer))
    }
}

#[pymethods]
impl Module {
    /// Also returns the warnings, as do `run` and `to_spirv`.
    #[staticmethod]
    fn read(
        py: Python,
        options: &str,
        data: PyBackedBytes,
        path: Option<PathBuf>,
    ) -> PyResult<(Module, Vec<String>)> {
        let options: Options = from_json(options)?;
        released(py, || {
            let shared = Shared::new(&options)?;
            let reader = &shared.set_up.base;
            let mut shader = shared.set_up.read(reader, &data, path.as_deref())?;
            let mut warnings = std::mem::take(&mut shader.warnings);
            warnings.extend(reader.baked_uniforms().bake(&mut shader.module)?);
            Ok((Module::new(shared, shader), warnings))
        })
    }

    /// The passes work on a copy, so that an error leaves the module as it was.
    fn run(&self, py: Python, pipeline: &str) -> PyResult<(bool, Vec<String>)> {
        released(py, || {
            let pipeline = self.shared.set_up.config.parse_pipeline(pipeline)?;
            let mut shader = self.shader.write().unwrap_or_else(PoisonError::into_inner);
            let mut module = shader.module.clone();
            let mut has_changed = false;
            let summary =
                pipeline.run_watched(&mut module, self.shared.settings(), &mut |step| {
                    has_changed |= step.changed;
                })?;
            shader.module = module;
            let mut warnings = summary.warnings;
            for output in summary.side_outputs {
                warnings.push(format!("the side output `{}` is not kept", output.suffix));
            }
            Ok((has_changed, warnings))
        })
    }

    fn copy(&self, py: Python) -> PyResult<Module> {
        released(py, || Ok(Module::new(self.shared.clone(), self.shader().clone())))
    }

    fn features<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py>> {
        Ok(released(py, || Ok(features::of(&self.shader().module)))?.into_pyarray(py))
    }

    fn cost(&self, py: Python) -> PyResult<u64> {
        released(py, || Ok(estimated_cost(&self.shader().module, &self.shared.settings().target)))
    }

    /// The nodes, and then the source, the target, the kind and the position of each edge.
    fn graph<'py>(&self, py: Python<'py>) -> PyResult<[Vector<'py>; 5]> {
        let graph::Graph { nodes, sources, targets, kinds, positions } =
            released(py, || Ok(graph::of(&self.shader().module)))?;
        Ok([nodes, sources, targets, kinds, positions].map(|vector| vector.into_pyarray(py)))
    }

    fn to_spirv(&self, py: Python) -> PyResult<(Vec<u8>, Vec<String>)> {
        released(py, || {
            let (shader, writer) = self.finished()?;
            let output = writer.output(shader)?;
            if output.preshader.is_some() {
                return Err(needs_preshader());
            }
            Ok((output.bytes(), output.warnings))
        })
    }

    fn text(&self, py: Python) -> PyResult<String> {
        released(py, || {
            let mut module = self.shader().module.clone();
            module.declare_features();
            Ok(planish::ir::text::print(&module))
        })
    }

    /// The name of a language, and the module in it. IR text keeps every instruction as it is, and
    /// only SPIR-V keeps rich debug information.
    fn save(&self, py: Python) -> PyResult<(&'static str, Vec<u8>)> {
        if !released(py, || Ok(self.shader().module.debug_info().is_some()))? {
            return Ok(("ir", self.text(py)?.into()));
        }
        released(py, || {
            let plain = Optimizer::new().pipeline(Pipeline::default());
            let mut shader = self.shader().clone();
            plain.run(&mut shader, &mut |_| {})?;
            Ok(("spv", plain.output(shader)?.bytes()))
        })
    }

    /// What `save` has given has its constants and its uniforms fixed already.
    #[staticmethod]
    fn restore(py: Python, options: &str, language: &str, data: PyBackedBytes) -> PyResult<Module> {
        let options: Options = from_json(options)?;
        released(py, || {
            let shared = Shared::new(&options)?;
            let source = ReadOptions::new().language(language.parse::<Language>()?);
            let reader = shared.set_up.config.optimizer_for(Pipeline::default())?.source(source);
            let mut shader = reader.read(&data, None)?;
            shader.warnings.clear();
            Ok(Module::new(shared, shader))
        })
    }
}

pub fn needs_preshader() -> Error {
    Error::new(
        ErrorKind::Unsupported,
        "the target makes a preshader, which would be a second module",
    )
    .with_help("use `planish opt`, or the target's own format")
}
