//! `planish variants`

use crate::flags::{JobsFlag, SourceFlags};
use crate::output::{self, STDOUT};
use crate::pipeline_flags::PipelineFlags;
use crate::progress;
use crate::report::{self, Context, Fatal, Result, Status};
use crate::value_flags::{SpecFlags, UniformFlags};
use planish::Optimizer;
use planish::batch::Input;
use planish::command::count;
use planish::command::variants::{Builder, Manifest, Summary, digest};
use planish::config::Config;
use std::env;
use std::path::PathBuf;

/// How many errors are printed. A fault in a source would be printed for each of its variants.
const MOST_ERRORS: usize = 10;

/// The programs that compile source. A new one may write other code.
const COMPILERS: [&str; 3] = ["glslang", "glslangValidator", "slangc"];

#[derive(clap::Args)]
pub struct Variants {
    /// A TOML file of shaders, and of the defines, specialization constants and uniforms to try
    #[arg(required_unless_present = "print_pipeline", value_name = "MANIFEST")]
    manifest: Option<PathBuf>,
    /// The folder for the outputs and their index.json
    #[arg(short, long, value_name = "FOLDER", required_unless_present = "print_pipeline")]
    output: Option<PathBuf>,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    uniforms: UniformFlags,
    #[command(flatten)]
    pub pipeline: PipelineFlags,
    #[command(flatten)]
    pub source: SourceFlags,
}

impl Variants {
    pub fn run(&self, config: &Config) -> Result<Status> {
        let folder = output::or_stdout(&self.output);
        if folder == STDOUT || folder.is_file() {
            return Err(Fatal::usage("the variants need a folder to go to", "name one with -o"));
        }
        self.pipeline.refuse_preshader_file("variants")?;
        let optimizer = self.spec.apply(self.pipeline.optimizer(config, &self.source)?);
        let file = Input::file(output::or_stdout(&self.manifest));
        let manifest = Manifest::load(&file).in_flag(&file.name())?;
        let optimizer = &self.uniforms.apply(optimizer, manifest.has_several_shaders())?;
        let sources: Vec<PathBuf> =
            manifest.inputs().filter_map(Input::path).map(Into::into).collect();
        self.source.check_languages(&sources)?;

        let bar = progress::bar(manifest.count(), "variants");
        let builder = Builder {
            optimizer,
            setup: &self.setup(config, optimizer),
            entry: self.source.entry.as_deref(),
            folder,
            warnings: self.source.warnings.policy(),
            progress: &|| bar.inc(1),
        };
        let summary = builder.run(&manifest, self.jobs.batch());
        bar.finish_and_clear();
        let summary = summary?;
        print(&summary);
        Ok(Status::failure_if(!summary.errors.is_empty()))
    }

    /// A digest of the flags, of the files that they name, and of the programs that take part.
    fn setup(&self, config: &Config, optimizer: &Optimizer) -> String {
        let pipeline = optimizer.effective_pipeline();
        let flags = (&self.spec, &self.uniforms, &self.pipeline, &self.source);
        let mut parts =
            vec![format!("{} {flags:?} {pipeline}", env!("CARGO_PKG_VERSION")).into_bytes()];
        let files = config.files().map(|(_, path)| path).chain(pipeline.option_files());
        for path in files.chain(self.uniforms.files()) {
            parts.push(Input::file(path).read().unwrap_or_default());
        }
        let folders: Vec<PathBuf> =
            env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        let find = |name: &str| {
            let name = format!("{name}{}", env::consts::EXE_SUFFIX);
            folders.iter().map(|folder| folder.join(&name)).find(|path| path.is_file())
        };
        // Programs are large, so they go by their size and their date.
        for program in COMPILERS.into_iter().filter_map(find).chain(env::current_exe()) {
            let stamp = program.metadata().map(|it| (it.len(), it.modified().ok())).ok();
            parts.push(format!("{stamp:?}").into_bytes());
        }
        digest(parts)
    }
}

fn print(summary: &Summary) {
    for (source, warning) in &summary.warnings {
        report::print(&report::warning(source, warning));
    }
    for (source, error) in summary.errors.iter().take(MOST_ERRORS) {
        report::print(&report::error(Some(source), error));
    }
    let failures = match summary.errors.len() {
        0 => String::new(),
        failed @ ..=MOST_ERRORS => format!("; {failed} failed"),
        failed => format!("; {failed} failed, of which the first {MOST_ERRORS} are shown"),
    };
    report::print(&format!(
        "{} in {}: {} built, {} up to date{failures}\n",
        count(summary.built + summary.kept, "variant"),
        count(summary.files, "file"),
        summary.built,
        summary.kept,
    ));
}
