//! Turns the results of a run into files and text.

use super::pictures;
use crate::batch::overwrite::Outputs;
use planish_ir::{Result, printable};
use planish_runtime::{
    Binding, Data, Job, Place, Port, Program, Resource, Results, Stage, show_number,
};
use std::path::{Path, PathBuf};

/// Something that a shader writes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    /// A buffer or a storage image.
    Memory(Binding),
    /// The render target at a location.
    Target(u32),
}

/// An output that goes to a file.
struct Saved {
    output: Output,
    path: PathBuf,
    /// What an error about a collision calls the file.
    role: String,
}

/// Where each output of a program goes. It is settled before the run, so that a slip costs no time.
pub struct OutputPlan<'p> {
    program: &'p Program,
    saved: Vec<Saved>,
    lists_stage_outputs: bool,
}

/// The results of a run, ready to be written.
pub struct Encoded<'e> {
    /// The path and the contents of each file.
    pub files: Vec<(&'e Path, Vec<u8>)>,
    /// The outputs that go to no file, a value on each line.
    pub text: String,
    /// A warning for each file that has undefined values.
    pub warnings: Vec<String>,
}

impl<'p> OutputPlan<'p> {
    /// A plan that saves nothing. Its text has the writable buffers and a vertex shader's outputs,
    /// and with `lists_pixels` a fragment shader's too.
    pub fn new(program: &'p Program, lists_pixels: bool) -> Self {
        let lists_stage_outputs = lists_pixels || program.interface().stage == Stage::Vertex;
        OutputPlan { program, saved: Vec::new(), lists_stage_outputs }
    }

    /// Saves the render target, the writable buffer or the storage image of this name.
    pub fn save(&mut self, name: &str, path: &Path) -> Result<()> {
        let output = match self.target_ports().find(|port| port.name == name).and_then(location) {
            Some(location) => Output::Target(location),
            None => {
                let is_written = |resource: &Resource| resource.is_writable && resource.is_used;
                let (_, binding) =
                    self.program.find(name, "writable buffer or image", is_written)?;
                Output::Memory(binding)
            }
        };
        let role = format!("the file of `--save {name}`");
        self.saved.push(Saved { output, path: path.into(), role });
        Ok(())
    }

    /// Saves the first picture to `path`, and the others beside it as `NAME.1.png` and so on.
    pub fn save_pictures(&mut self, path: &Path) {
        for (index, output) in self.pictures().into_iter().enumerate() {
            let path = match index {
                0 => path.into(),
                _ => path.with_extension(format!("{index}.png")),
            };
            self.saved.push(Saved { output, path, role: "a picture of -o".into() });
        }
    }

    /// How many render targets and storage images the program writes.
    pub fn picture_count(&self) -> usize {
        self.pictures().len()
    }

    /// Whether the program draws pictures, and nothing is saved or listed in their place.
    pub fn would_lose_pictures(&self) -> bool {
        self.picture_count() > 0 && self.saved.is_empty() && !self.lists_stage_outputs
    }

    /// Whether any output goes to [`Encoded::text`].
    pub fn has_text(&self) -> bool {
        self.lists_stage_outputs || self.listed_buffers().next().is_some()
    }

    /// The paths that are saved to.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.saved.iter().map(|saved| saved.path.as_path())
    }

    /// The files that will be written. It is an error if two outputs share one.
    pub fn files(&self) -> Result<Outputs> {
        let mut outputs = Outputs::default();
        for Saved { path, role, .. } in &self.saved {
            outputs.add(role, Some(path))?;
        }
        Ok(outputs)
    }

    /// The contents of the files, and the text.
    pub fn encode(&self, job: &Job, results: &Results) -> Result<Encoded<'_>> {
        let mut encoded = Encoded { files: Vec::new(), text: String::new(), warnings: Vec::new() };
        for Saved { output, path, .. } in &self.saved {
            let contents = match *output {
                Output::Target(location) => self.encode_target(location, job, results)?,
                Output::Memory(binding) => encode_memory(binding, job, results)?,
            };
            encoded.files.push((path, contents.bytes));
            if !contents.is_defined {
                encoded.warnings.push(format!(
                    "some values in {} are undefined, and are written as zero",
                    printable(path)
                ));
            }
        }
        if self.lists_stage_outputs {
            encoded.text = self.list_stage_outputs(job, results);
        }
        for (resource, binding) in self.listed_buffers() {
            let Some(layout) = resource.layout() else { continue };
            for line in layout.describe(&resource.name_of(binding), &memory(binding, job, results))
            {
                encoded.text += &format!("{line}\n");
            }
        }
        Ok(encoded)
    }

    /// The outputs of a fragment shader.
    fn target_ports(&self) -> impl Iterator<Item = &'p Port> + use<'p> {
        let interface = self.program.interface();
        interface.outputs.iter().filter(|_| interface.stage == Stage::Fragment)
    }

    fn written_memory(&self) -> impl Iterator<Item = (&'p Resource, Binding)> + use<'p> {
        self.program
            .interface()
            .used_resources()
            .filter(|resource| resource.is_writable)
            .flat_map(|resource| resource.bindings().map(move |binding| (resource, binding)))
    }

    /// The render targets by their location, and then the storage images.
    fn pictures(&self) -> Vec<Output> {
        let mut locations: Vec<u32> = self.target_ports().filter_map(location).collect();
        locations.sort_unstable();
        locations.dedup();
        let mut pictures: Vec<Output> = locations.into_iter().map(Output::Target).collect();
        for (resource, binding) in self.written_memory() {
            if resource.image().is_some() {
                pictures.push(Output::Memory(binding));
            }
        }
        pictures
    }

    /// The writable buffers that go to no file.
    fn listed_buffers(&self) -> impl Iterator<Item = (&'p Resource, Binding)> {
        self.written_memory().filter(|&(resource, binding)| {
            resource.image().is_none()
                && self.saved.iter().all(|saved| saved.output != Output::Memory(binding))
        })
    }

    fn encode_target(&self, wanted: u32, job: &Job, results: &Results) -> Result<FileContents> {
        let mut channels = Vec::new();
        for port in &self.program.interface().outputs {
            if location(port) == Some(wanted)
                && let Some(values) = results.outputs.get(&port.lane)
            {
                channels.push((port, values));
            }
        }
        let is_integer = channels.iter().any(|(port, _)| !port.scalar.is_float());
        let [width, _] = job.size;
        let bytes = pictures::encode(job.size, is_integer, |x, y| {
            let mut texel = pictures::opaque_black(is_integer);
            for (port, values) in &channels {
                let bits = values[(y * width + x) as usize].unwrap_or(0);
                texel[port.lane.component as usize] = port.scalar.value_of(bits);
            }
            texel
        })?;
        let is_defined = channels.iter().all(|(_, values)| !values.contains(&None));
        Ok(FileContents { bytes, is_defined })
    }

    /// A line for each output of each vertex or pixel.
    fn list_stage_outputs(&self, job: &Job, results: &Results) -> String {
        let interface = self.program.interface();
        let [width, _] = job.size.map(|side| side as usize);
        let mut text = String::new();
        for index in 0..job.work(interface.stage) as usize {
            for vector in interface.outputs.chunk_by(|a, b| a.name == b.name) {
                let Some(values) = show_vector(vector, index, results) else { continue };
                let place = match interface.stage {
                    Stage::Vertex => format!("vertex {index}"),
                    _ => format!("pixel ({}, {})", index % width, index / width),
                };
                text += &format!("{place}: {} = {values}\n", vector[0].name);
            }
        }
        text
    }
}

struct FileContents {
    bytes: Vec<u8>,
    /// Whether every value in it is defined.
    is_defined: bool,
}

fn location(port: &Port) -> Option<u32> {
    if let Place::Location(location) = port.lane.place { Some(location) } else { None }
}

/// The lanes of one output of one vertex or pixel, with `?` for an undefined one.
fn show_vector(vector: &[Port], index: usize, results: &Results) -> Option<String> {
    let mut lanes = Vec::new();
    for port in vector {
        lanes.push(match results.outputs.get(&port.lane)?[index] {
            Some(bits) => show_number(port.scalar, bits),
            None => "?".into(),
        });
    }
    Some(lanes.join(", "))
}

/// A storage image as PNG, or the bytes of a buffer.
fn encode_memory(binding: Binding, job: &Job, results: &Results) -> Result<FileContents> {
    let data = memory(binding, job, results);
    let is_defined = (0..data.bytes.len()).all(|offset| data.is_defined(offset));
    let bytes = match job.images.get(&binding).and_then(|image| image.with_bytes(&data.bytes)) {
        Some(image) => pictures::encode_image(&image)?,
        None => data.bytes,
    };
    Ok(FileContents { bytes, is_defined })
}

/// Optimizing may have removed a resource, which is then as the job gave it.
fn memory(binding: Binding, job: &Job, results: &Results) -> Data {
    if let Some(data) = results.memory.get(&binding) {
        data.clone()
    } else if let Some(buffer) = job.buffers.get(&binding) {
        Data::new(buffer.clone())
    } else if let Some(image) = job.images.get(&binding) {
        Data::new(image.bytes().into())
    } else {
        Data::new(Vec::new())
    }
}
