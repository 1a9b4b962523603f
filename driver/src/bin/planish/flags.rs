//! The flags that several commands share.

use crate::report::Stop;
use clap::{Args, ValueEnum};
use planish::{Language, Optimizer, Pipeline, ReadOptions, Stage, Version};
use std::path::PathBuf;

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Vulkan,
}

#[derive(Args)]
#[command(next_help_heading = "Pipeline")]
pub struct PipelineFlags {
    /// Optimize for speed (the default), or with -Os for size
    #[arg(short = 'O', group = "pipeline")]
    speed: bool,
    #[arg(long = "Os", hide = true, group = "pipeline")]
    size: bool,
    /// Run these passes, as in 'inline,repeat(fold,dce)'; '' only reads and writes
    #[arg(long, value_name = "TEXT", group = "pipeline")]
    passes: Option<String>,
    /// What the output is for
    #[arg(long, value_name = "NAME", default_value = "vulkan")]
    target: Target,
    /// Write this version (vulkan1.0 to vulkan1.4, or spv1.0 to spv1.6) [default: the input's]
    #[arg(long, value_name = "ENV")]
    target_env: Option<Version>,
    /// Keep every float result bit for bit
    #[arg(long)]
    no_fast_math: bool,
    /// Keep resources and specialization constants that nothing uses
    #[arg(long)]
    preserve_bindings: bool,
    /// Drop names and source lines
    #[arg(long)]
    strip_debug: bool,
    /// Check the output with SPIRV-Tools' validator
    #[arg(long)]
    pub validate: bool,
    /// Verify the IR after each pass
    #[arg(long)]
    verify_each: bool,
}

impl PipelineFlags {
    pub fn pipeline(&self) -> Result<Pipeline, Stop> {
        match (&self.passes, self.target) {
            (Some(text), _) => text.parse().map_err(|error| Stop::in_flag("--passes", &error)),
            _ if self.size => Ok(Pipeline::for_size()),
            (None, Target::Vulkan) => Ok(Pipeline::for_speed()),
        }
    }

    pub fn optimizer(&self, source: &SourceFlags) -> Result<Optimizer, Stop> {
        let optimizer = Optimizer::new()
            .pipeline(self.pipeline()?)
            .source(source.options())
            .fast_math(!self.no_fast_math)
            .preserve_bindings(self.preserve_bindings)
            .strip_debug(self.strip_debug)
            .validate(self.validate)
            .verify_each(self.verify_each);
        Ok(self.target_env.into_iter().fold(optimizer, Optimizer::target_env))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Source")]
pub struct SourceFlags {
    /// spv, spvasm, wgsl, glsl, hlsl or ir [default: from the name or the contents]
    #[arg(long)]
    language: Option<Language>,
    /// vert, frag, comp and so on [default: from the name]
    #[arg(long)]
    stage: Option<Stage>,
    /// The entry point [default: main; of WGSL, all of them]
    #[arg(long, value_name = "NAME")]
    pub entry: Option<String>,
    /// Define a macro, or set a WGSL override
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Search this folder for #include
    #[arg(short = 'I', value_name = "FOLDER")]
    includes: Vec<PathBuf>,
    /// Compile source with its text and line numbers
    #[arg(short = 'g')]
    source_lines: bool,
}

impl SourceFlags {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new().source_lines(self.source_lines);
        options = self.language.into_iter().fold(options, ReadOptions::language);
        options = self.stage.into_iter().fold(options, ReadOptions::stage);
        options = self.entry.iter().fold(options, ReadOptions::entry);
        options = self.includes.iter().fold(options, ReadOptions::include);
        let defines =
            self.defines.iter().map(|define| define.split_once('=').unwrap_or((define, "1")));
        defines.fold(options, |options, (name, value)| options.define(name, value))
    }
}
