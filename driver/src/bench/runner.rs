//! Sets up a benchmark, and takes each shader through its contenders.

use super::ablation::Ablation;
use super::baseline::{Baseline, Selection};
use super::input::SpirvInput;
use super::measure::{Entrant, Measured, Method};
use super::peer::Peer;
use super::results::{ReportOptions, Results};
use super::schedule::Schedule;
use super::schema::{Contender, Details, FORMAT, Header, Kind, MAX_REPEATS, Row, Totals};
use crate::batch::overwrite::OverwriteGuard;
use crate::batch::{self, Batch, Event, Input, Log, Shard, Warnings};
use crate::gpu::Gpu;
use crate::optimizer::Optimizer;
use planish_backends::vulkan::Vulkan;
use planish_ir::{Error, Result};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use sysinfo::{CpuRefreshKind, RefreshKind, System};

/// A benchmark of one or more pipelines.
#[derive(Debug)]
pub struct Bench {
    /// There is at least one.
    pipelines: Vec<NamedOptimizer>,
    peers: Vec<Peer>,
    baseline: Option<Arc<Baseline>>,
    device: Option<Arc<Vulkan>>,
    gpu: Option<Arc<Gpu>>,
    repeats: usize,
    seed: u64,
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
    /// What it leaves out of the first, if it is part of an ablation.
    without: Option<String>,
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
            pipelines: vec![NamedOptimizer { name: name.into(), optimizer, without: None }],
            peers: Vec::new(),
            baseline: None,
            device: None,
            gpu: None,
            repeats: Self::REPEATS.into(),
            seed: 0,
            shard: None,
            batch: Batch::new(),
            warnings: Warnings::Allow,
            report: ReportOptions::new(),
            guard: Arc::default(),
        }
    }

    /// Adds a pipeline, to compare with the first. A name that is taken gets a number, as in `O #2`.
    pub fn pipeline(mut self, name: impl Into<String>, optimizer: Optimizer) -> Self {
        self.pipelines.push(NamedOptimizer { name: name.into(), optimizer, without: None });
        self
    }

    /// Adds the first pipeline without each pass or rule of `ablation`, under names such as
    /// `O without cse`. It is an error if there is nothing to leave out.
    pub fn ablate(mut self, ablation: &Ablation) -> Result<Self> {
        for (without, optimizer) in ablation.apply(&self.first().optimizer)? {
            let name = format!("{} without {without}", self.first().name);
            let without = Some(without);
            if self.pipelines.iter().all(|pipeline| pipeline.without != without) {
                self.pipelines.push(NamedOptimizer { name, optimizer, without });
            }
        }
        Ok(self)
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
        Self { baseline: Some(Arc::new(baseline)), ..self }
    }

    /// Where the baseline had other settings, another processor or another device. A shader whose
    /// contents have changed gets its own warning, as it is measured.
    pub fn baseline_warnings(&self) -> Result<Vec<String>> {
        let Some(baseline) = &self.baseline else { return Ok(Vec::new()) };
        let header = self.header();
        Ok(Selection::new(baseline.clone(), &header)?.warnings(&header))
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

    /// Sets how many times each shader is timed, after a warm-up. The number is clamped
    /// to the range from 1 to [`Bench::MAX_REPEATS`].
    pub fn repeats(self, repeats: u16) -> Self {
        Self { repeats: repeats.clamp(1, MAX_REPEATS).into(), ..self }
    }

    /// Sets the seed of the order in which the contenders take turns on each shader.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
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
        let name_of = if paths.len() == 1 { Input::portable_name } else { Input::exact_name };
        self.run_on(self.inputs(paths), name_of, progress)
    }

    /// Like [`Bench::run`], for inputs that the caller has found.
    #[doc(hidden)]
    pub fn run_on(
        &self,
        inputs: impl Iterator<Item = Input> + Send,
        name_of: fn(&Input) -> String,
        progress: impl FnMut(Event) + Send,
    ) -> Result<Results> {
        let header = self.header();
        let names: Vec<String> = header.pipelines.iter().map(Contender::label).collect();
        let results = Mutex::new(Results::new(header, self.report, self.baseline.clone())?);
        let mut batch = self.batch;
        // Shaders that share a device would be timed with each other's work.
        if self.device.is_some() && batch.threads.is_none() {
            batch = batch.threads(NonZeroUsize::MIN);
        }
        let work = |input: &Input, log: &mut Log| {
            let name = name_of(input);
            let spirv = self.compile(input)?;
            if let Some(baseline) = &self.baseline {
                let warning = baseline.warning_about(&name, spirv.size, &spirv.sha256);
                self.warnings.report(warning.as_slice(), log)?;
            }
            let (totals, details) = self.measure(&name, &spirv, &names, log);
            let row = Row {
                name,
                input: spirv.size,
                results: totals.iter().map(Totals::figures).collect(),
                sha256: Some(spirv.sha256),
                details,
            };
            let mut results = results.lock().unwrap_or_else(PoisonError::into_inner);
            results.add_totals(&totals);
            results.add_row(row);
            Ok(())
        };
        let unread = batch.for_each(inputs, work, progress)?;
        let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.header.unread = unread;
        Ok(results)
    }

    fn first(&self) -> &NamedOptimizer {
        &self.pipelines[0]
    }

    /// It lacks the pipelines of the baseline.
    fn header(&self) -> Header {
        let mut contenders = Vec::new();
        for NamedOptimizer { name, optimizer, without } in &self.pipelines {
            let text = optimizer.effective_pipeline().to_string();
            let contender = Contender::new(Kind::Pipeline, name, text, optimizer.describe());
            contenders.push(Contender { without: without.clone(), ..contender });
        }
        for peer in &self.peers {
            let text = peer.command().join(" ");
            let contender = Contender::new(Kind::Peer, &peer.name, text, String::new());
            contenders.push(Contender { version: peer.version.clone(), ..contender });
        }
        let mut header = Header {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            repeats: self.repeats,
            seed: Some(self.seed),
            cpus: vec![CPU.clone()],
            has_passes: self.report.keeps_passes,
            device: self.device.as_ref().map(|device| device.name().into()),
            gpu: self.gpu.as_ref().map(|gpu| gpu.name().into()),
            shards: Vec::from_iter(self.shard),
            unread: 0,
            pipelines: contenders,
        };
        header.make_names_distinct();
        header
    }

    fn compile(&self, input: &Input) -> Result<SpirvInput> {
        let shader = self.guard.read(&self.first().optimizer, input, &input.read()?)?;
        self.warnings.check(&shader.warnings)?;
        SpirvInput::new(shader)
    }

    /// What each pipeline, and then each peer, makes of one shader. `names` are theirs.
    fn measure(
        &self,
        shader: &str,
        spirv: &SpirvInput,
        names: &[String],
        log: &mut Log,
    ) -> (Vec<Totals>, Vec<Details>) {
        let method = Method {
            device: self.device.as_deref(),
            gpu: self.gpu.as_deref(),
            warnings: self.warnings,
            keeps_passes: self.report.keeps_passes,
        };
        let target = &self.first().optimizer.settings().target;
        let pipelines = self.pipelines.iter().map(|it| Entrant::Pipeline(&it.optimizer));
        let peers = self.peers.iter().map(|peer| Entrant::Peer(peer, target));
        let entrants: Vec<Entrant> = pipelines.chain(peers).collect();
        let schedule = Schedule::new(self.seed, shader, entrants.len(), self.repeats);

        let mut all = Vec::new();
        for (index, outcome) in
            method.measure(spirv, &entrants, &schedule, log).into_iter().enumerate()
        {
            match outcome {
                Ok(Measured { totals, details }) => all.push((totals, details)),
                Err(error) => {
                    self.log_failure(entrants[index], &names[index], error, log);
                    all.push((Totals::failure(), Details::default()));
                }
            }
        }
        all.into_iter().unzip()
    }

    /// A peer's failure is only a warning.
    fn log_failure(&self, entrant: Entrant, name: &str, error: Error, log: &mut Log) {
        match entrant {
            Entrant::Pipeline(_) => {
                let kind = error.kind();
                log.error(error.within(kind, format_args!("under `{name}`")));
            }
            Entrant::Peer(peer, _) => {
                let warning = format!("{} failed: {}", peer.program(), error.message());
                if let Err(denied) = self.warnings.report(&[warning], log) {
                    log.error(denied);
                }
            }
        }
    }
}

/// The model of this machine's processor, or else its architecture.
static CPU: LazyLock<String> = LazyLock::new(|| {
    let only_cpus = RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing());
    let system = System::new_with_specifics(only_cpus);
    let model = system.cpus().iter().map(|cpu| cpu.brand().trim()).find(|name| !name.is_empty());
    model.unwrap_or(std::env::consts::ARCH).into()
});
