//! `planish tune`

mod search;

use crate::batch::Batch;
use crate::config::{self, Config};
use crate::flags::SourceFlags;
use crate::ledger::Outputs;
use crate::pipeline_flags::PipelineFlags;
use crate::report::{self, Outcome, Stop};
use crate::shard::stable_hash;
use crate::{Ending, check, files, inputs};
use planish::{Checker, Error, Optimizer, Pipeline};
use search::{Corpus, Goal};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Tune {
    /// Shaders, or folders of them
    #[arg(required_unless_present = "print_pipeline", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The config to write
    #[arg(short, long, value_name = "FILE", required_unless_present = "print_pipeline")]
    output: Option<PathBuf>,
    /// What to make small
    #[arg(long, default_value = "size")]
    goal: Goal,
    /// How long to search, as in 90, 90s or 10m
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = duration)]
    budget: Duration,
    /// Stop after this many pipelines. For size and cost, the result then depends on the seed alone
    #[arg(long, value_name = "N")]
    candidates: Option<usize>,
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The share of the shaders that the search never sees
    #[arg(long, value_name = "SHARE", default_value_t = 0.25, value_parser = check::share)]
    holdout: f64,
    /// The most shaders to take, drawn by the seed
    #[arg(long, value_name = "N", default_value_t = 1000)]
    sample: usize,
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let time = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .or_else(|| humantime::parse_duration(text).ok());
    time.filter(|time| time.as_secs() < 1 << 30).ok_or("it takes a time, as in 90, 90s or 10m")
}

fn change(ratio: f64) -> String {
    format!("{:+.2}%", 100.0 * (ratio - 1.0))
}

impl Tune {
    pub fn run(&self, config: &Config) -> Ending {
        let start = self.pipeline.optimizer(config, &self.source)?;
        let mut inputs = inputs::find(&self.inputs, None);
        let mut outputs = Outputs::default();
        outputs.writes("the tuned config", self.output.as_ref())?;
        let (ledger, warnings) = (outputs.close(config, &self.source)?, self.source.warnings);
        ledger.reads_shaders("an input", &inputs)?;
        inputs.sort_by_cached_key(|input| stable_hash(self.seed, input.portable_name().as_bytes()));
        inputs.truncate(self.sample);
        let loaded = self.batch.run(&inputs, |_, input, _| {
            let bytes = input.read()?;
            let shader = ledger.compile(&start, input, &bytes)?;
            let scores = search::score(&start, &shader, self.goal, warnings)?;
            Ok((stable_hash(self.seed, &bytes), (shader, scores)))
        })?;
        ledger.confirm()?;
        let failed = loaded.iter().filter(|shader| shader.is_none()).count();
        // A copy of a shader must not be on both sides, so the contents decide the order.
        let distinct: BTreeMap<u64, _> = loaded
            .into_iter()
            .zip(inputs)
            .filter_map(|(own, input)| own.map(|(hash, own)| (hash, (own, input))))
            .collect();
        let (shaders, inputs): (Vec<_>, Vec<_>) = distinct.into_values().unzip();
        if shaders.len() < 2 {
            return Err(Stop::failed(Error::input(
                "tuning needs at least two different shaders: one to search on, and one to hold out",
            )));
        }
        let (held_out, seen) = shaders.split_at(
            ((shaders.len() as f64 * self.holdout).round() as usize).clamp(1, shaders.len() - 1),
        );
        let corpus = |shaders| Corpus { shaders, start: &start, goal: self.goal, warnings };
        let ((winner, ratio, tried), bar) = self.batch.install(|| self.search(&corpus(seen)))?;
        bar.finish_and_clear();

        let checker = Checker::new(start.clone().pipeline(winner.clone()));
        let reports = self.batch.run(&inputs, |index, _, _| checker.check(&shaders[index].0))?;
        let outcome = check::tell(&inputs, &reports, &checker, "the interpreter")?;
        let unseen = self.batch.install(|| corpus(held_out).ratios(&winner, None))?;
        let Some(unseen) = unseen.filter(|_| outcome == Outcome::Done) else {
            let error = Error::input(format!(
                "the best pipeline fails its check, so nothing is written: {winner}"
            ));
            return Err(Stop::failed(
                error.with_help("if fast math is the cause, tune with --no-fast-math"),
            ));
        };
        let mut lines = vec![
            format!(
                "tried {} for {}, with seed {}",
                report::count(tried, "pipeline"),
                self.goal.noun(),
                self.seed
            ),
            format!(
                "{} on the {} of the search",
                change(ratio),
                report::count(seen.len(), "shader")
            ),
            format!(
                "{} on the {} held out",
                change(unseen[self.goal as usize]),
                report::count(held_out.len(), "shader")
            ),
            format!(
                "there, size {} and cost {}",
                change(unseen[Goal::Size as usize]),
                change(unseen[Goal::Cost as usize])
            ),
        ];
        lines.extend(
            (unseen[self.goal as usize] >= 1.0)
                .then(|| "so it is no better than the pipeline that it started from".into()),
        );
        let comment: String = lines.iter().map(|line| format!("# {line}\n")).collect();
        let text = comment + &self.as_config(config, &start, &winner)?.to_string();
        self.output
            .iter()
            .try_for_each(|path| files::write(path, text.as_bytes()))
            .map_err(Stop::failed)?;
        report::print(&(lines.join("\n") + "\n"));
        Ok(if failed == 0 { Outcome::Done } else { Outcome::Failed })
    }

    fn search(&self, corpus: &Corpus) -> ((Pipeline, f64, usize), indicatif::ProgressBar) {
        let (bar, deadline) = (indicatif::ProgressBar::new_spinner(), Instant::now() + self.budget);
        let told = |tried, ratio| {
            let left = deadline.saturating_duration_since(Instant::now()).as_secs();
            bar.set_message(format!("{tried} tried, {} so far, {left} s left", change(ratio)));
        };
        (corpus.search(self.seed, deadline, self.candidates.unwrap_or(usize::MAX), told), bar)
    }

    /// The config that was given, with the winner and with what the flags have changed.
    fn as_config(
        &self,
        config: &Config,
        start: &Optimizer,
        winner: &Pipeline,
    ) -> Result<toml::Table, Stop> {
        let (settings, mut table, flags) = (start.settings(), config.table.clone(), &self.pipeline);
        // The winner spells its options out, and defaults must not change those that it leaves.
        table.retain(|key, _| !["pipeline", "options", "plugins", "disable-rules"].contains(&key));
        let mut set = |key: &str, value: Option<toml::Value>| {
            table.extend(value.map(|value| (key.to_owned(), value)))
        };
        let list = |items: Vec<String>| (!items.is_empty()).then(|| items.into());
        let absolute = |path: &PathBuf| {
            path.canonicalize().unwrap_or(path.clone()).to_string_lossy().into_owned()
        };
        set("format", Some(config::FORMAT.into()));
        set("passes", Some(winner.to_string().into()));
        set("fast-math", Some(settings.fast_math.into()));
        set(
            "disable-rules",
            list(settings.disabled_rules.iter().map(|rule| rule.name().into()).collect()),
        );
        set("plugins", list(config.plugins.iter().map(absolute).collect()));
        set("unroll-cap", flags.unroll_cap.map(Into::into));
        set("target-env", flags.target_env.map(|env| env.to_string().into()));
        set("grammar", config.grammar.as_ref().map(|grammar| absolute(&grammar.path).into()));
        set("target", flags.target.target.clone().map(Into::into));
        let (target, base) =
            (&settings.target, config.find_target(&settings.target.name).map_err(Stop::failed)?);
        for (key, own, usual) in [
            ("leaves", &target.leaves, &base.leaves),
            ("barriers", &target.barriers, &base.barriers),
        ] {
            table.remove(key);
            table.extend((own != usual).then(|| (key.to_owned(), own.to_string().into())));
        }
        Ok(table)
    }
}
