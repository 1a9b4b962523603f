//! `planish render`

mod film;
mod sources;

use crate::config::Config;
use crate::flags::{SourceFlags, sides};
use crate::inputs::Input;
use crate::ledger::Outputs;
use crate::report::{self, Outcome, Stop};
use crate::warnings::Warnings;
use crate::{Ending, files};
use planish::effects::{self, Compiler, Library, Renderer, Stage};
use planish::{Vulkan, VulkanOptions};
use std::io::IsTerminal;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// How often `--watch` looks for a change.
const GLANCE: Duration = Duration::from_millis(150);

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
    warnings: Warnings,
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

impl Render {
    pub fn run(&self, config: &Config) -> Ending {
        self.declare(config)?;
        let output = self.output.as_deref().unwrap_or("-".as_ref());
        let Some(program) = &self.program else {
            let text = if self.schema {
                effects::schema()
            } else {
                self.library().map_err(|error| Stop::in_effects("--effects", &error))?.describe()
            };
            return files::write(output, text.as_bytes())
                .map(|()| Outcome::Done)
                .map_err(Stop::failed);
        };
        if self.emit.is_none() && output == "-" && std::io::stdout().is_terminal() {
            return Err(Stop::usage("the picture would go to the terminal", "give -o FILE.png"));
        } else if self.watch && (program == "-" || (is_inline(program) && self.effects.is_empty()))
        {
            return Err(Stop::usage("there is no file to watch", "put the program in a file"));
        }
        let (kind, mut device) =
            (self.emit.map_or_else(|| film::Kind::of(output), |_| Ok(film::Kind::Still))?, None);
        if !self.watch {
            return self.once(program, output, kind, &mut device).map(|()| Outcome::Done);
        }
        loop {
            let before = self.stamps(program, output);
            // An edit may have made the output part of an effect.
            match self.declare(config).and_then(|()| self.once(program, output, kind, &mut device))
            {
                Ok(()) => report::print(&format!(
                    "wrote {}; watching for changes\n",
                    crate::report::printable(output)
                )),
                Err(stop) => _ = stop.print(),
            }
            while self.stamps(program, output) == before {
                std::thread::sleep(GLANCE);
            }
        }
    }

    fn declare(&self, config: &Config) -> Result<(), Stop> {
        let mut outputs = Outputs::default();
        outputs.writes("the output", self.output.as_ref())?;
        let ledger = outputs.close(config, &SourceFlags::default())?;
        ledger.reads("the program", &self.program)?;
        ledger.reads_shaders(
            "a file of an effect",
            self.effects.iter().flat_map(|folder| sources::under(folder)),
        )
    }

    /// The time and the size of each file that the picture comes of.
    fn stamps(&self, program: &Path, output: &Path) -> Vec<(PathBuf, Option<SystemTime>, u64)> {
        let roots = self.effects.iter().map(PathBuf::as_path).chain([program]);
        let entries = roots
            .flat_map(|root| walkdir::WalkDir::new(root).follow_links(true).sort_by_file_name())
            .flatten();
        let files = entries.filter(|entry| {
            entry.file_type().is_file() && Some(entry.file_name()) != output.file_name()
        });
        files
            .filter_map(|entry| {
                entry
                    .metadata()
                    .ok()
                    .map(|about| (entry.into_path(), about.modified().ok(), about.len()))
            })
            .collect()
    }

    fn library(&self) -> effects::Result<Library> {
        self.effects.iter().rev().try_fold(Library::embedded(), Library::with_folder)
    }

    fn once(
        &self,
        program: &Path,
        output: &Path,
        kind: film::Kind,
        device: &mut Option<Vulkan>,
    ) -> Result<(), Stop> {
        let input = Input::file(program);
        let (name, bytes) = match is_inline(program) {
            true => ("<program>".into(), program.as_os_str().as_encoded_bytes().to_vec()),
            false => {
                (input.name(), input.read().map_err(|error| Stop::in_file(&input.name(), &error))?)
            }
        };
        let (source, stop) =
            (planish::decode_text(&bytes), |error| Stop::in_effects(&name, &error));
        let compiler =
            Compiler::new(self.library().map_err(|error| Stop::in_effects("--effects", &error))?)
                .size(self.size[0], self.size[1]);
        let compiler = compiler
            .optimize(!self.no_optimize)
            .pool(!self.no_pool)
            .compute(!self.no_compute)
            .fast_math(!self.no_fast_math);
        let tell = |plan: &effects::Plan| {
            self.warnings.tell(&name, plan.warnings()).map_err(|error| Stop::in_file(&name, &error))
        };
        if let Some(emit) = self.emit {
            // Only the last stage has all the warnings.
            if self.warnings.are_errors() {
                tell(&compiler.plan(&source).map_err(stop)?)?;
            }
            let stage = [Stage::Ast, Stage::Graph, Stage::Passes, Stage::Plan].get(emit as usize);
            let text = stage.map_or_else(
                || compiler.plan(&source).map(|plan| plan.dot()),
                |&stage| compiler.json(&source, stage),
            );
            return files::write(output, text.map_err(stop)?.as_bytes()).map_err(Stop::failed);
        }
        let plan = compiler.plan(&source).map_err(stop)?;
        tell(&plan)?;
        let options = self.device.iter().fold(
            VulkanOptions::new().validation_layer(self.validation_layer),
            VulkanOptions::device,
        );
        let vulkan =
            device.take().map_or_else(|| Vulkan::open(&options), Ok).map_err(Stop::failed)?;
        let mut renderer = Renderer::new(&plan, device.insert(vulkan)).map_err(stop)?;
        let (mut bytes, count) = (Vec::new(), self.frames.get());
        let (mut film, bar) = (
            film::Film::new(kind, &mut bytes, self.size, count, self.fps).map_err(Stop::failed)?,
            crate::batch::progress_bar(count as usize, "frames"),
        );
        for frame in 0..count {
            renderer
                .start(self.time + f64::from(frame) / f64::from(self.fps))
                .and_then(|()| renderer.finish())
                .map_err(stop)?;
            if kind != film::Kind::Still || frame + 1 == count {
                film.add(renderer.picture().map_err(stop)?).map_err(Stop::failed)?;
            }
            bar.inc(1);
        }
        bar.finish_and_clear();
        film.finish().and_then(|()| files::write(output, &bytes)).map_err(Stop::failed)
    }
}
