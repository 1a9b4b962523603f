//! Prints and saves what `planish run` has computed.

use super::{Named, named};
use crate::ledger::Outputs;
use crate::report::Stop;
use crate::{files, pictures};
use clap::Args;
use planish::runtime::{
    Binding, Data, Job, Place, Port, Program, Resource, Results, Stage, show_number,
};
use planish::{Error, Result};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Destinations {
    /// The PNG file for a fragment shader's first target, or a compute shader's first storage
    /// image. Further ones go beside it, as NAME.1.png and so on [default: standard output]
    #[arg(short, long, value_name = "PNG")]
    output: Option<PathBuf>,
    /// Save a buffer's bytes, or a storage image or a target as PNG. Other buffers are printed
    #[arg(long, value_name = "NAME=FILE", value_parser = named::<PathBuf>)]
    save: Vec<Named<PathBuf>>,
    /// Print a fragment shader's outputs as numbers, pixel by pixel
    #[arg(long)]
    print: bool,
}

/// Something that a run gives.
#[derive(Clone, Copy)]
enum Product {
    Memory(Binding),
    Target(u32),
}

/// A product that goes to a file.
struct Saved {
    product: Product,
    path: PathBuf,
    /// What the ledger calls the file.
    role: String,
}

/// The files of a run, before they are written.
pub struct Encoded<'p> {
    files: Vec<(&'p Path, Vec<u8>)>,
    pub warnings: Vec<String>,
}

/// Where each product goes. It is settled before the run, so that a slip costs no time.
pub struct Plan<'p> {
    program: &'p Program,
    saved: Vec<Saved>,
    printed: Vec<(&'p Resource, Binding)>,
    prints_outputs: bool,
}

fn location(port: &Port) -> Option<u32> {
    if let Place::Location(location) = port.lane.place { Some(location) } else { None }
}

impl Destinations {
    pub fn plan<'p>(&self, program: &'p Program) -> Result<Plan<'p>, Stop> {
        let (interface, mut saved) = (program.interface(), Vec::new());
        let targets = || interface.outputs.iter().filter(|_| interface.stage == Stage::Fragment);
        for Named { name, value } in &self.save {
            let product = match targets().find(|port| port.name == *name).and_then(location) {
                Some(location) => Product::Target(location),
                None => {
                    let found = program
                        .find(name, "writable buffer or image", |r| r.is_writable && r.is_used);
                    Product::Memory(found.map_err(|error| Stop::in_flag("--save", &error))?.1)
                }
            };
            saved.push(Saved {
                product,
                path: value.clone(),
                role: format!("the file of `--save {name}`"),
            });
        }
        let written = interface.used_resources().filter(|resource| resource.is_writable);
        let written = written
            .flat_map(|resource| resource.bindings().map(move |binding| (resource, binding)));
        let is_saved = |binding| {
            saved.iter().any(|saved| matches!(saved.product, Product::Memory(at) if at == binding))
        };
        let (images, mut printed): (Vec<_>, Vec<_>) =
            written.partition(|(resource, _)| resource.image().is_some());
        printed.retain(|&(_, binding)| !is_saved(binding));

        let mut locations: Vec<u32> = targets().filter_map(location).collect();
        locations.sort_unstable();
        locations.dedup();
        let images = images.into_iter().map(|(_, binding)| Product::Memory(binding));
        let pictures: Vec<Product> =
            locations.into_iter().map(Product::Target).chain(images).collect();
        let prints_outputs = self.print || interface.stage == Stage::Vertex;
        let is_wanted = !pictures.is_empty() && saved.is_empty() && !prints_outputs;
        if let Some(output) = self.output.as_deref().or(is_wanted.then_some("-".as_ref())) {
            saved.extend(picture_files(output, pictures)?);
        }
        let has_text = prints_outputs || !printed.is_empty();
        if saved.iter().any(|saved| saved.path == *"-")
            && (has_text || std::io::stdout().is_terminal())
        {
            return Err(Stop::usage(
                "binary output would go to the terminal, or be mixed with text",
                "name a file with -o or --save",
            ));
        }
        Ok(Plan { program, saved, printed, prints_outputs })
    }
}

fn picture_files(output: &Path, pictures: Vec<Product>) -> Result<Vec<Saved>, Stop> {
    match pictures.len() {
        0 => {
            return Err(Stop::usage(
                "this shader draws no picture for -o",
                "save a buffer with --save NAME=FILE",
            ));
        }
        2.. if output == "-" => {
            return Err(Stop::usage("this shader draws several pictures", "name a file with -o"));
        }
        _ if output.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) => {
            return Err(Stop::usage("pictures are written as PNG", "end the name in .png"));
        }
        _ => {}
    }
    let path = |index| {
        if index == 0 { output.into() } else { output.with_extension(format!("{index}.png")) }
    };
    let saved =
        |(index, product)| Saved { product, path: path(index), role: "a picture of -o".into() };
    Ok(pictures.into_iter().enumerate().map(saved).collect())
}

impl Plan<'_> {
    pub fn files(&self) -> Result<Outputs, Stop> {
        let mut outputs = Outputs::default();
        for Saved { path, role, .. } in &self.saved {
            outputs.writes(role, Some(path))?;
        }
        Ok(outputs)
    }

    pub fn encode(&self, job: &Job, results: &Results) -> Result<Encoded<'_>> {
        let mut encoded = Encoded { files: Vec::new(), warnings: Vec::new() };
        for Saved { product, path, .. } in &self.saved {
            let (bytes, is_defined) = match *product {
                Product::Target(location) => self.target(location, job, results)?,
                Product::Memory(binding) => {
                    let data = contents(binding, job, results);
                    let image =
                        job.images.get(&binding).and_then(|image| image.with_bytes(&data.bytes));
                    let is_defined = (0..data.bytes.len()).all(|at| data.is_defined(at));
                    (
                        image.map_or(Ok(data.bytes), |image| pictures::encode_image(&image))?,
                        is_defined,
                    )
                }
            };
            encoded.files.push((path, bytes));
            if !is_defined {
                encoded.warnings.push(format!(
                    "some values in {} are undefined, and are written as zero",
                    crate::report::printable(path)
                ));
            }
        }
        Ok(encoded)
    }

    /// Writes the files, and prints the rest.
    pub fn deliver(&self, encoded: Encoded, job: &Job, results: &Results) -> Result<()> {
        for (path, bytes) in encoded.files {
            files::write(path, &bytes)?;
        }
        let buffers = self.printed.iter().flat_map(|&(resource, binding)| {
            let describe = |layout: &std::sync::Arc<planish::runtime::Layout>| {
                layout.describe(&resource.name_of(binding), &contents(binding, job, results))
            };
            resource.layout().map(describe).unwrap_or_default()
        });
        let outputs = if self.prints_outputs { self.outputs(job, results) } else { Vec::new() };
        files::print(
            outputs
                .into_iter()
                .chain(buffers)
                .map(|line| line + "\n")
                .collect::<String>()
                .as_bytes(),
        )
    }

    /// The PNG of a target, and whether all of it is defined.
    fn target(&self, wanted: u32, job: &Job, results: &Results) -> Result<(Vec<u8>, bool), Error> {
        let ports =
            self.program.interface().outputs.iter().filter(|port| location(port) == Some(wanted));
        let channels: Vec<_> =
            ports.filter_map(|port| Some((port, results.outputs.get(&port.lane)?))).collect();
        let is_integer = channels.iter().any(|(port, _)| !port.scalar.is_float());
        let bytes = pictures::encode(job.size, is_integer, |x, y| {
            let mut texel = pictures::opaque_black(is_integer);
            for (port, values) in &channels {
                texel[port.lane.component as usize] =
                    port.scalar.value_of(values[(y * job.size[0] + x) as usize].unwrap_or(0));
            }
            texel
        })?;
        Ok((bytes, channels.iter().all(|(_, values)| !values.contains(&None))))
    }

    /// A line for each output of each vertex or pixel.
    fn outputs(&self, job: &Job, results: &Results) -> Vec<String> {
        let (interface, width) = (self.program.interface(), job.size[0] as usize);
        let line = |index: usize, vector: &[Port]| {
            let show = |port: &Port| {
                Some(
                    results.outputs.get(&port.lane)?[index]
                        .map_or("?".into(), |bits| show_number(port.scalar, bits)),
                )
            };
            let values = vector.iter().map(show).collect::<Option<Vec<_>>>()?.join(", ");
            Some(match interface.stage {
                Stage::Vertex => format!("vertex {index}: {} = {values}", vector[0].name),
                _ => format!(
                    "pixel ({}, {}): {} = {values}",
                    index % width,
                    index / width,
                    vector[0].name
                ),
            })
        };
        let vectors = || interface.outputs.chunk_by(|a, b| a.name == b.name);
        (0..job.work(interface.stage) as usize)
            .flat_map(|index| vectors().filter_map(move |vector| line(index, vector)))
            .collect()
    }
}

/// Optimizing may have removed a resource, which is then as the job gave it.
fn contents(binding: Binding, job: &Job, results: &Results) -> Data {
    let given = job
        .buffers
        .get(&binding)
        .map(Vec::as_slice)
        .or(job.images.get(&binding).map(|image| image.bytes()));
    results
        .memory
        .get(&binding)
        .cloned()
        .unwrap_or_else(|| Data::new(given.unwrap_or_default().into()))
}
