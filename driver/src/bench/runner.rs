//! Sets up a benchmark, and takes each shader through its contenders.

use super::measure::{Method, SpirvInput};
use super::peer::Peer;
use super::results::{ReportOptions, Results};
use super::saved::Baseline;
use super::schema::{Contender, FORMAT, Header, Kind, MAX_REPEATS, Row, Totals};
use crate::batch::overwrite::OverwriteGuard;
use crate::batch::{self, Batch, Event, Input, Log, Shard, Warnings};
use crate::gpu::Gpu;
use crate::optimizer::Optimizer;
use planish_backends::vulkan::Vulkan;
use planish_ir::Result;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// A benchmark of one or more pipelines.
#[derive(Debug)]
pub struct Bench {
    /// There is at least one.
    pipelines: Vec<NamedOptimizer>,
    peers: Vec<Peer>,
    baseline: Option<Baseline>,
    device: Option<Arc<Vulkan>>,
    gpu: Option<Arc<Gpu>>,
    repeats: usize,
    shard: Option<Shard>,
    batch: Batch,
    warnings: Warnings,
    report: ReportOptions,
    guard: Arc<OverwriteGuard>,
}

#[derive(Debug)]
struct NamedOptimizer {
    name: String,
    optimizer: Optimizer,
}

impl Bench {
    /// How many times each shader is timed by default.
    pub const REPEATS: u16 = 3;
    /// The most times that a shader can be timed.
    pub const MAX_REPEATS: u16 = MAX_REPEATS;

    /// A benchmark of one pipeline, which reports call `name`. This optimizer also compiles each
    /// input to the SPIR-V that all contenders start from.
    pub fn new(name: impl Into<String>, optimizer: Optimizer) -> Self {
        Bench {
            pipelines: vec![NamedOptimizer { name: name.into(), optimizer }],
            peers: Vec::new(),
            baseline: None,
            device: None,
            gpu: None,
            repeats: Self::REPEATS.into(),
            shard: None,
            batch: Batch::new(),
            warnings: Warnings::Allow,
            report: ReportOptions::new(),
            guard: Arc::default(),
        }
    }

    /// Adds a pipeline, to compare with the first.
    pub fn pipeline(mut self, name: impl Into<String>, optimizer: Optimizer) -> Self {
        self.pipelines.push(NamedOptimizer { name: name.into(), optimizer });
        self
    }

    /// Adds another optimizer, to compare each pipeline with. A program with no arguments gets
    /// `-O --skip-validation`, or `-Os` in place of `-O` if the first pipeline is named `Os`.
    pub fn peer(mut self, peer: Peer) -> Self {
        self.peers.push(peer.with_default_flags(&self.first().name));
        self
    }

    /// The peers that have been added, with the arguments that they will get.
    pub fn peers(&self) -> &[Peer] {
        &self.peers
    }

    /// Compares each pipeline with the saved one of its name, or else with the first that was saved.
    pub fn baseline(self, baseline: Baseline) -> Self {
        Self { baseline: Some(baseline), ..self }
    }

    /// Also times each output on a device. The benchmark then takes one thread, unless its
    /// [batch](Bench::batch) has a number of its own.
    pub fn device(self, device: impl Into<Arc<Vulkan>>) -> Self {
        Self { device: Some(device.into()), ..self }
    }

    /// Also asks a GPU's compiler for its estimate of each output.
    pub fn gpu(self, gpu: impl Into<Arc<Gpu>>) -> Self {
        Self { gpu: Some(gpu.into()), ..self }
    }

    /// Sets how many times each shader is timed, after one run that is not. The number is clamped
    /// to the range from 1 to [`Bench::MAX_REPEATS`].
    pub fn repeats(self, repeats: u16) -> Self {
        Self { repeats: repeats.clamp(1, MAX_REPEATS).into(), ..self }
    }

    /// Measures only one part of the inputs. A [`Merge`](super::Merge) joins the parts.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Sets the threads to run on.
    pub fn batch(self, batch: Batch) -> Self {
        Self { batch, ..self }
    }

    /// Sets whether a shader that gets a warning counts as failed.
    pub fn warnings(self, warnings: Warnings) -> Self {
        Self { warnings, ..self }
    }

    /// Sets what the results keep of the single shaders.
    pub fn report(self, report: ReportOptions) -> Self {
        Self { report, ..self }
    }

    /// Fails a shader that includes one of the files that the command will write.
    #[doc(hidden)]
    pub fn guard(self, guard: Arc<OverwriteGuard>) -> Self {
        Self { guard, ..self }
    }

    /// The inputs that [`Bench::run`] would measure.
    pub fn inputs(&self, paths: &[impl AsRef<Path>]) -> impl Iterator<Item = Input> {
        let shard = self.shard;
        batch::stream(paths).filter(move |input| shard.is_none_or(|shard| shard.contains(input)))
    }

    /// Measures the shaders in these files and folders, which are streamed.
    ///
    /// A shader that cannot be read, or that a contender fails on, is counted in the results and
    /// reported to `progress`. Rows are named by their path under the folder if there is one path,
    /// and by their whole path if there are several.
    pub fn run(
        &self,
        paths: &[impl AsRef<Path> + Sync],
        progress: impl FnMut(Event) + Send,
    ) -> Result<Results> {
        if let Some((baseline, gpu)) = self.baseline.as_ref().zip(self.gpu.as_ref()) {
            baseline.require_gpu(gpu.name())?;
        }
        let names: Vec<&str> = self.pipelines.iter().map(|pipeline| &*pipeline.name).collect();
        let saved = self.baseline.as_ref().map_or(Vec::new(), |baseline| baseline.select(&names));
        let results = Mutex::new(Results::new(self.header(&saved), self.report));
        let mut batch = self.batch;
        // Shaders that share a device would be timed with each other's work.
        if self.device.is_some() && batch.threads.is_none() {
            batch = batch.threads(NonZeroUsize::MIN);
        }
        let work = |input: &Input, log: &mut Log| {
            let name = if paths.len() == 1 { input.portable_name() } else { input.exact_name() };
            let spirv = self.compile(input)?;
            let mut totals = self.measure(&spirv, log);
            totals.extend(saved.iter().map(|&index| self.saved_totals(index, &name, &spirv)));
            let figures = totals.iter().map(Totals::figures).collect();

            let mut results = results.lock().unwrap_or_else(PoisonError::into_inner);
            for (contender, more) in results.header.pipelines.iter_mut().zip(&totals) {
                contender.totals.add(more);
            }
            results.add_row(Row { name, input: spirv.size, results: figures });
            Ok(())
        };
        let unread = batch.for_each(self.inputs(paths), work, progress)?;
        let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.header.unread = unread;
        Ok(results)
    }

    fn first(&self) -> &NamedOptimizer {
        &self.pipelines[0]
    }

    /// `saved` has the indices of the baseline's pipelines that take part.
    fn header(&self, saved: &[usize]) -> Header {
        let mut contenders = Vec::new();
        for NamedOptimizer { name, optimizer } in &self.pipelines {
            let text = optimizer.effective_pipeline().to_string();
            contenders.push(Contender::new(Kind::Pipeline, name, text, describe(optimizer)));
        }
        for peer in &self.peers {
            let text = peer.command().join(" ");
            contenders.push(Contender::new(Kind::Peer, &peer.name, text, String::new()));
        }
        if let Some(baseline) = &self.baseline {
            contenders.extend(saved.iter().map(|&index| baseline.contender(index)));
        }
        Header {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            repeats: self.repeats,
            device: self.device.as_ref().map(|device| device.name().into()),
            gpu: self.gpu.as_ref().map(|gpu| gpu.name().into()),
            shards: Vec::from_iter(self.shard),
            unread: 0,
            pipelines: contenders,
        }
    }

    fn compile(&self, input: &Input) -> Result<SpirvInput> {
        let shader = self.guard.read(&self.first().optimizer, input, &input.read()?)?;
        self.warnings.check(&shader.warnings)?;
        SpirvInput::new(shader)
    }

    /// The totals of one shader under each pipeline, and then under each peer.
    fn measure(&self, spirv: &SpirvInput, log: &mut Log) -> Vec<Totals> {
        let device = self.device.as_deref();
        let gpu = self.gpu.as_deref();
        let method = Method { repeats: self.repeats, device, gpu, warnings: self.warnings };
        let mut all = Vec::new();
        for NamedOptimizer { name, optimizer } in &self.pipelines {
            match method.measure_pipeline(spirv, optimizer, log) {
                Ok(totals) => all.push(totals),
                Err(error) => {
                    let kind = error.kind();
                    log.error(error.within(kind, format_args!("under `{name}`")));
                    all.push(Totals::failure());
                }
            }
        }
        for peer in &self.peers {
            match method.measure_peer(spirv, peer, &self.first().optimizer.settings().target, log) {
                Ok(totals) => all.push(totals),
                Err(error) => {
                    let warning = format!("{} failed: {}", peer.program(), error.message());
                    match self.warnings.check(std::slice::from_ref(&warning)) {
                        Ok(()) => log.warning(warning),
                        Err(denied) => log.error(denied),
                    }
                    all.push(Totals::failure());
                }
            }
        }
        all
    }

    /// The totals of one shader under a pipeline of the baseline. They are empty if that lacks it.
    fn saved_totals(&self, index: usize, shader: &str, spirv: &SpirvInput) -> Totals {
        match self.baseline.as_ref().and_then(|baseline| baseline.figures(index, shader)) {
            Some(figures) => Totals::from_figures(spirv.size, &figures, self.repeats),
            None => Totals::default(),
        }
    }
}

/// The settings that decide an optimizer's output, in words.
fn describe(optimizer: &Optimizer) -> String {
    let settings = optimizer.settings();
    let math = if settings.fast_math { "fast math" } else { "no fast math" };
    let mut text = format!("target {}, {math}", settings.target.name);
    if settings.is_baked {
        text += ", with baked uniforms";
    }
    for rule in &settings.disabled_rules {
        text += &format!(", without {}", rule.name());
    }
    text
}
