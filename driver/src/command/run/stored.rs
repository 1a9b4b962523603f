//! The inputs of one run as a JSON file, which `check` saves and `run` and `check` load.

use crate::batch::Input;
use planish_frontends::text;
use planish_ir::spirv::BuiltIn;
use planish_ir::{Error, Result};
use planish_runtime::{
    Binding, Encoding, Filter, Format, Image, Inputs, Job, Lane, Place, Ramp, Sampler, Slot,
    SpecId, Wrap,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: u32,
    /// The bits of each specialization constant, by its id.
    constants: BTreeMap<u32, u64>,
    size: [u32; 2],
    groups: [u32; 3],
    first_group: [u32; 3],
    vertices: u32,
    subgroup_size: u32,
    stage_inputs: Vec<StoredInput>,
    samplers: Vec<StoredSampler>,
    images: Vec<StoredImage>,
    buffers: Vec<StoredBuffer>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredInput {
    place: StoredPlace,
    component: u32,
    start: u64,
    /// The bits of each double. JSON's decimals need not give the same one back.
    slopes: [u64; 2],
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredPlace {
    Location(u32),
    BuiltIn(u32),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSampler {
    slot: String,
    element: u32,
    filter: String,
    wrap: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredImage {
    slot: String,
    element: u32,
    channels: u8,
    bits: u8,
    encoding: String,
    extent: [u32; 3],
    layers: u32,
    levels: u32,
    #[serde(with = "hex")]
    bytes: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredBuffer {
    slot: String,
    element: u32,
    #[serde(with = "hex")]
    bytes: Vec<u8>,
}

const FILTERS: [(Filter, &str); 2] = [(Filter::Nearest, "nearest"), (Filter::Linear, "linear")];
const WRAPS: [(Wrap, &str); 3] =
    [(Wrap::Clamp, "clamp"), (Wrap::Repeat, "repeat"), (Wrap::Mirror, "mirror")];
const ENCODINGS: [(Encoding, &str); 5] = [
    (Encoding::Float, "float"),
    (Encoding::Unorm, "unorm"),
    (Encoding::Snorm, "snorm"),
    (Encoding::Sint, "sint"),
    (Encoding::Uint, "uint"),
];

fn name_in<T: PartialEq>(names: &[(T, &str)], value: T) -> String {
    names.iter().find(|(named, _)| *named == value).map_or("", |&(_, name)| name).into()
}

fn value_in<T: Copy>(names: &[(T, &str)], name: &str) -> Result<T> {
    let found = names.iter().find(|&&(_, known)| known == name).map(|&(value, _)| value);
    found.ok_or_else(|| {
        let known: Vec<&str> = names.iter().map(|&(_, known)| known).collect();
        Error::input(format!("`{name}` is none of {}", known.join(", ")))
    })
}

/// The text of the file.
pub fn inputs_to_json(Inputs { job, constants, .. }: &Inputs) -> String {
    let stage_input = |(lane, ramp): (&Lane, &Ramp)| {
        let place = match lane.place {
            Place::Location(location) => StoredPlace::Location(location),
            Place::BuiltIn(built_in) => StoredPlace::BuiltIn(built_in as u32),
            _ => return None,
        };
        let slopes = ramp.slopes.map(f64::to_bits);
        Some(StoredInput { place, component: lane.component, start: ramp.start, slopes })
    };
    let sampler = |(binding, sampler): (&Binding, &Sampler)| StoredSampler {
        slot: binding.slot.to_string(),
        element: binding.element,
        filter: name_in(&FILTERS, sampler.filter),
        wrap: name_in(&WRAPS, sampler.wrap),
    };
    let image = |(binding, image): (&Binding, &Image)| StoredImage {
        slot: binding.slot.to_string(),
        element: binding.element,
        channels: image.format().channels,
        bits: image.format().bits,
        encoding: name_in(&ENCODINGS, image.format().encoding),
        extent: image.extent(0),
        layers: image.layers(),
        levels: image.levels(),
        bytes: image.bytes().into(),
    };
    let buffer = |(binding, bytes): (&Binding, &Vec<u8>)| StoredBuffer {
        slot: binding.slot.to_string(),
        element: binding.element,
        bytes: bytes.clone(),
    };
    let stored = Stored {
        format: FORMAT,
        constants: constants.iter().map(|(id, &bits)| (id.0, bits)).collect(),
        size: job.size,
        groups: job.groups,
        first_group: job.first_group,
        vertices: job.vertices,
        subgroup_size: job.subgroup_size,
        stage_inputs: job.inputs.iter().filter_map(stage_input).collect(),
        samplers: job.samplers.iter().map(sampler).collect(),
        images: job.images.iter().map(image).collect(),
        buffers: job.buffers.iter().map(buffer).collect(),
    };
    serde_json::to_string_pretty(&stored).unwrap_or_default() + "\n"
}

/// Reads a file that [`inputs_to_json`] wrote, in any encoding of text.
pub fn load_inputs(file: &Input) -> Result<Inputs> {
    let bytes = file.read()?;
    let text = text::decode(&bytes);
    let invalid = |error: serde_json::Error| {
        Error::input(format!("this is no file of inputs: {error}"))
            .with_help("`planish check --save-inputs` writes them")
    };
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let Version { format } = serde_json::from_str(&text).map_err(invalid)?;
    if format != FORMAT {
        let message = format!("the inputs are in format {format}, and this Planish reads {FORMAT}");
        return Err(Error::input(message));
    }
    serde_json::from_str::<Stored>(&text).map_err(invalid)?.into_inputs()
}

impl Stored {
    fn into_inputs(self) -> Result<Inputs> {
        let mut job = Job::new();
        job.size = self.size;
        job.groups = self.groups;
        job.first_group = self.first_group;
        job.vertices = self.vertices;
        job.subgroup_size = self.subgroup_size;
        for StoredInput { place, component, start, slopes } in self.stage_inputs {
            let place = match place {
                StoredPlace::Location(location) => Place::Location(location),
                StoredPlace::BuiltIn(number) => Place::BuiltIn(
                    BuiltIn::from_u32(number)
                        .ok_or_else(|| Error::input(format!("there is no built-in {number}")))?,
                ),
            };
            job.inputs.insert(
                Lane { place, component },
                Ramp { start, slopes: slopes.map(f64::from_bits) },
            );
        }
        for StoredSampler { slot, element, filter, wrap } in self.samplers {
            let mut sampler = Sampler::default();
            sampler.filter = value_in(&FILTERS, &filter)?;
            sampler.wrap = value_in(&WRAPS, &wrap)?;
            job.samplers.insert(binding(&slot, element)?, sampler);
        }
        for image in self.images {
            job.images.insert(binding(&image.slot, image.element)?, image.to_image()?);
        }
        for StoredBuffer { slot, element, bytes } in self.buffers {
            job.buffers.insert(binding(&slot, element)?, bytes);
        }
        let constants = self.constants.into_iter().map(|(id, bits)| (SpecId(id), bits));
        Ok(Inputs::new(job, constants.collect()))
    }
}

impl StoredImage {
    fn to_image(&self) -> Result<Image> {
        let misfit =
            || Error::input(format!("the bytes of image {} do not fit its shape", self.slot));
        let mut format = Format::DEPTH;
        format.channels = self.channels;
        format.bits = self.bits;
        format.encoding = value_in(&ENCODINGS, &self.encoding)?;
        let least_bits = if format.encoding == Encoding::Float { 16 } else { 8 };
        let sides = self.extent.into_iter().chain([self.layers]);
        let size = sides.fold(format.size(), |size, side| size.saturating_mul(side as usize));
        let is_known = matches!((self.channels, self.bits), (1 | 2 | 4, 8 | 16 | 32));
        if !is_known || self.bits < least_bits || size > self.bytes.len() {
            return Err(misfit());
        }
        let mut image = Image::new(format, self.extent, self.layers, |_| [0.0; 4])?;
        while image.levels() < self.levels && image.add_level(|_| [0.0; 4]) {}
        image
            .with_bytes(&self.bytes)
            .filter(|image| image.levels() == self.levels)
            .ok_or_else(misfit)
    }
}

/// `slot` is as [`Slot`] prints it.
fn binding(slot: &str, element: u32) -> Result<Binding> {
    let parsed = match (slot.split_once(':'), slot.strip_prefix('@')) {
        (Some((set, binding)), _) => {
            let numbers = set.parse().ok().zip(binding.parse().ok());
            numbers.map(|(set, binding)| Slot::Descriptor { set, binding })
        }
        (_, Some(number)) => number.parse().ok().map(Slot::Addressed),
        _ => (slot == "push").then_some(Slot::PushConstants),
    };
    let slot = parsed
        .ok_or_else(|| Error::input(format!("`{slot}` is not `push`, SET:BINDING or @NUMBER")))?;
    Ok(Binding { slot, element })
}
