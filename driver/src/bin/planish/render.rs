//! `planish render`

use crate::flags::{SourceFlags, WarningFlag, sides, vulkan_options};
use crate::output::{self, STDOUT};
use crate::progress;
use crate::report::{self, Context, Fatal, Result, Status};
use planish::Vulkan;
use planish::batch::{Input, Warnings};
use planish::command::Outputs;
use planish::command::render::{FrameEncoder, PictureFormat, Snapshot, effect_files};
use planish::config::Config;
use planish::effects::{self, Compiler, Library, Plan, Renderer, Stage};
use planish::ir::printable;
use std::io::IsTerminal;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How often `--watch` looks for a change.
const POLL_INTERVAL: Duration = Duration::from_millis(150);

#[derive(clap::Args)]
pub struct Render {
    /// A program such as 'osc(10).blur(4).out(o0)', a file that holds one, or - for standard input
    #[arg(value_name = "PROGRAM", required_unless_present_any = ["list", "schema"])]
    program: Option<PathBuf>,
    /// A .png of the last frame, or an .apng or a .gif of all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Take effects from this folder too, before the embedded ones
    #[arg(long, value_name = "FOLDER")]
    effects: Vec<PathBuf>,
    #[arg(long, value_name = "WxH", default_value = "512x512", value_parser = sides::<2>)]
    size: [u32; 2],
    /// How many frames to draw
    #[arg(long, value_name = "N", default_value = "1")]
    frames: NonZeroU32,
    /// The time of the first frame
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, allow_negative_numbers = true, value_parser = finite)]
    time: f64,
    /// Frames for each second
    #[arg(long, value_name = "N", default_value_t = 25, value_parser = clap::value_parser!(u16).range(1..))]
    fps: u16,
    /// Write a stage's result as JSON, or the plan for Graphviz, and draw nothing
    #[arg(long, value_name = "WHAT")]
    emit: Option<Emit>,
    /// Draw again whenever the program's file or an effect changes
    #[arg(long, requires = "output")]
    watch: bool,
    /// Do not bake arguments in, hoist uniform work, or drop and merge passes
    #[arg(long)]
    no_optimize: bool,
    /// Give each texture an image of its own
    #[arg(long)]
    no_pool: bool,
    /// Run compute passes as fragment passes
    #[arg(long)]
    no_compute: bool,
    /// Keep every float result bit for bit
    #[arg(long)]
    no_fast_math: bool,
    /// A Vulkan device's index, or part of its name [default: the best]
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// Run under the Khronos validation layer, and fail if it objects
    #[arg(long)]
    validation_layer: bool,
    #[command(flatten)]
    warnings: WarningFlag,
    /// List the effects and their parameters
    #[arg(long, conflicts_with = "program")]
    list: bool,
    /// Print the JSON Schema of definition.json
    #[arg(long, conflicts_with_all = ["program", "list"])]
    schema: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Emit {
    Ast,
    Graph,
    Passes,
    Plan,
    Dot,
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| (*number as f32).is_finite()).ok_or("it takes a number")
}

/// A program's text is told from a missing file by its brackets.
fn is_inline(program: &Path) -> bool {
    let has_suffix = program
        .extension()
        .is_some_and(|suffix| suffix.to_string_lossy().chars().all(char::is_alphanumeric));
    !program.exists() && program.to_string_lossy().contains(['(', ' ', '\n']) && !has_suffix
}

fn picture_format(path: &Path) -> Result<PictureFormat> {
    match path.extension().map(|suffix| suffix.to_string_lossy().to_lowercase()).as_deref() {
        None | Some("png") => Ok(PictureFormat::Png),
        Some("apng") => Ok(PictureFormat::Apng),
        Some("gif") => Ok(PictureFormat::Gif),
        Some(other) => Err(Fatal::usage(
            &format!("a picture cannot be written as `.{other}`"),
            "end its name in .png, .apng or .gif",
        )),
    }
}

impl Render {
    pub fn run(&self, config: &Config) -> Result<Status> {
        self.check_files(config)?;
        let path = output::or_stdout(&self.output);
        let Some(program) = &self.program else {
            let text = if self.schema { effects::schema() } else { self.library()?.describe() };
            output::write(path, text.as_bytes())?;
            return Ok(Status::Success);
        };
        if self.emit.is_none() && path == STDOUT && std::io::stdout().is_terminal() {
            return Err(Fatal::usage("the picture would go to the terminal", "give -o FILE.png"));
        }
        if self.watch && (program == "-" || (is_inline(program) && self.effects.is_empty())) {
            return Err(Fatal::usage("there is no file to watch", "put the program in a file"));
        }
        let format = if self.emit.is_some() { PictureFormat::Png } else { picture_format(path)? };
        // It is opened when it is first needed, and then kept.
        let mut device = None;
        let mut write = || Ok(output::write(path, &self.produce(program, format, &mut device)?)?);
        if !self.watch {
            return write().map(|()| Status::Success);
        }
        let snapshot = || Snapshot::take(self.effects.iter().chain([program]), path);
        loop {
            let before = snapshot();
            // An edit may have made the output part of an effect.
            match self.check_files(config).and_then(|()| write()) {
                Ok(()) => {
                    report::print(&format!("wrote {}; watching for changes\n", printable(path)))
                }
                Err(fatal) => _ = fatal.print(),
            }
            while snapshot() == before {
                std::thread::sleep(POLL_INTERVAL);
            }
        }
    }

    /// Refuses to write over an input.
    fn check_files(&self, config: &Config) -> Result<()> {
        let mut outputs = Outputs::default();
        outputs.add("the output", self.output.as_ref()).in_usage()?;
        let guard = SourceFlags::default().guard(outputs, config)?;
        guard.check_files("the program", &self.program).in_usage()?;
        let files = self.effects.iter().flat_map(|folder| effect_files(folder));
        guard.check_shaders("a file of an effect", files).in_usage()
    }

    fn library(&self) -> Result<Library> {
        let mut library = Library::embedded();
        for folder in self.effects.iter().rev() {
            library = library
                .with_folder(folder)
                .map_err(|error| Fatal::in_effects("--effects", &error))?;
        }
        Ok(library)
    }

    /// The contents of the output file.
    fn produce(
        &self,
        program: &Path,
        format: PictureFormat,
        device: &mut Option<Vulkan>,
    ) -> Result<Vec<u8>> {
        let (name, bytes) = if is_inline(program) {
            ("<program>".into(), program.as_os_str().as_encoded_bytes().to_vec())
        } else {
            let input = Input::file(program);
            (input.name(), input.read().in_file(&input.name())?)
        };
        let source = &planish::decode_text(&bytes);
        let in_program = |error| Fatal::in_effects(&name, &error);
        let [width, height] = self.size;
        let compiler = Compiler::new(self.library()?)
            .size(width, height)
            .optimize(!self.no_optimize)
            .pool(!self.no_pool)
            .compute(!self.no_compute)
            .fast_math(!self.no_fast_math);
        let warnings = self.warnings.policy();
        if let Some(emit) = self.emit {
            // Only the last stage has all the warnings.
            if warnings == Warnings::Deny {
                warnings
                    .check(compiler.plan(source).map_err(in_program)?.warnings())
                    .in_file(&name)?;
            }
            let text = match emit {
                Emit::Ast => compiler.json(source, Stage::Ast),
                Emit::Graph => compiler.json(source, Stage::Graph),
                Emit::Passes => compiler.json(source, Stage::Passes),
                Emit::Plan => compiler.json(source, Stage::Plan),
                Emit::Dot => compiler.plan(source).map(|plan| plan.dot()),
            };
            return Ok(text.map_err(in_program)?.into());
        }
        let plan = compiler.plan(source).map_err(in_program)?;
        report::print_warnings(warnings, &name, plan.warnings())?;
        let vulkan = match device.take() {
            Some(vulkan) => vulkan,
            None => Vulkan::open(&vulkan_options(self.device.as_deref(), self.validation_layer))?,
        };
        self.draw(&name, &plan, device.insert(vulkan), format)
    }

    fn draw(
        &self,
        name: &str,
        plan: &Plan,
        vulkan: &Vulkan,
        format: PictureFormat,
    ) -> Result<Vec<u8>> {
        let in_program = |error| Fatal::in_effects(name, &error);
        let mut renderer = Renderer::new(plan, vulkan).map_err(in_program)?;
        let frames = self.frames.get();
        let mut bytes = Vec::new();
        let mut encoder = FrameEncoder::new(format, &mut bytes, self.size, frames, self.fps)?;
        let bar = progress::bar(frames as usize, "frames");
        for frame in 0..frames {
            renderer
                .start(self.time + f64::from(frame) / f64::from(self.fps))
                .map_err(in_program)?;
            renderer.finish().map_err(in_program)?;
            if format != PictureFormat::Png || frame + 1 == frames {
                encoder.add(renderer.picture().map_err(in_program)?)?;
            }
            bar.inc(1);
        }
        bar.finish_and_clear();
        encoder.finish()?;
        Ok(bytes)
    }
}
