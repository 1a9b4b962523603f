//! The public items of `planish-runtime` in release 0.1.

use planish_ir as ir;
use planish_runtime as runtime;
use std::{fmt, hash, panic};

implements!(runtime::Comparison<'static>: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(
    &'static [&'static runtime::Program],
    &'static runtime::Job,
    &runtime::Results,
    runtime::Tolerance,
) -> runtime::Comparison<'static> = runtime::Comparison::new;
const _: fn(&runtime::Comparison<'static>) -> usize = runtime::Comparison::compared;
const _: fn(&mut runtime::Comparison<'static>, &runtime::Results) =
    runtime::Comparison::allow_undefined;
const _: fn(&mut runtime::Comparison<'static>, [&runtime::Results; 2]) =
    runtime::Comparison::allow_drift;
const _: fn(&runtime::Comparison<'static>, &runtime::Results) -> Option<runtime::Mismatch> =
    runtime::Comparison::mismatch;

implements!(runtime::Mismatch: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Mismatch { place: String, expected: String, found: String, count: usize });

implements!(runtime::Tolerance: Clone + Copy + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn tolerance_variants(value: runtime::Tolerance) {
    use runtime::Tolerance;
    match value {
        Tolerance::Bits => {}
        Tolerance::Relative(field0) => {
            let _: f64 = field0;
        }
        _ => {}
    }
}

const _: fn(&mut ir::Module, &str, &str) -> ir::Result<bool> = runtime::freeze;

implements!(runtime::Encoding: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { runtime::Encoding:
    Float Unorm Snorm Sint Uint
}

implements!(runtime::Filter: Clone + Copy + Default + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { runtime::Filter:
    Nearest Linear
}

implements!(runtime::Format: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Format { channels: u8, bits: u8, encoding: runtime::Encoding });
const _: runtime::Format = runtime::Format::DEPTH;
const _: fn(ir::Scalar) -> runtime::Format = runtime::Format::wide;
const _: fn(runtime::Format) -> usize = runtime::Format::size;
const _: fn(runtime::Format) -> bool = runtime::Format::is_integer;
const _: fn(runtime::Format, &[u8]) -> runtime::Texel = runtime::Format::decode;

implements!(runtime::Image: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: u32 = runtime::Image::SAMPLES;
fn image_new(
    format: runtime::Format,
    extent: [u32; 3],
    layers: u32,
    texel: impl FnMut([u32; 4]) -> runtime::Texel,
) -> ir::Result<runtime::Image> {
    runtime::Image::new(format, extent, layers, texel)
}
fn image_add_level(
    this: &mut runtime::Image,
    texel: impl FnMut([u32; 4]) -> runtime::Texel,
) -> bool {
    runtime::Image::add_level(this, texel)
}
const _: fn(runtime::Image) -> runtime::Image = runtime::Image::with_mipmaps;
const _: fn(&runtime::Image, &[u8]) -> Option<runtime::Image> = runtime::Image::with_bytes;
const _: fn(&runtime::Image) -> runtime::Format = runtime::Image::format;
const _: fn(&runtime::Image, u32) -> [u32; 3] = runtime::Image::extent;
const _: fn(&runtime::Image) -> u32 = runtime::Image::layers;
const _: fn(&runtime::Image) -> u32 = runtime::Image::levels;
const _: fn(&runtime::Image) -> &[u8] = runtime::Image::bytes;
const _: fn(&runtime::Image, u32) -> usize = runtime::Image::level_offset;
const _: fn(&runtime::Image, [i64; 3], i64, i64) -> Option<runtime::Texel> = runtime::Image::texel;

implements!(runtime::Sampler: Clone + Copy + Default + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Sampler { filter: runtime::Filter, wrap: runtime::Wrap });

fn texel_alias(value: runtime::Texel) -> [f64; 4] {
    value
}

implements!(runtime::Wrap: Clone + Copy + Default + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { runtime::Wrap:
    Clamp Repeat Mirror
}

implements!(runtime::Binding: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(runtime::Binding { slot: runtime::Slot, element: u32 });
const fn binding_at(set: u32, binding: u32) -> runtime::Binding {
    runtime::Binding::at(set, binding)
}

implements!(runtime::ImageKind: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::ImageKind {
    dim: ir::spirv::Dim,
    arrayed: bool,
    multisampled: bool,
    format: runtime::Format,
});
const _: fn(&runtime::ImageKind) -> u32 = runtime::ImageKind::layers_each;

implements!(runtime::Interface: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Interface {
    stage: runtime::Stage,
    resources: Vec<runtime::Resource>,
    inputs: Vec<runtime::Port>,
    outputs: Vec<runtime::Port>,
});
fn interface_used_resources(
    this: &runtime::Interface,
) -> impl Iterator<Item = &runtime::Resource> + Clone {
    runtime::Interface::used_resources(this)
}

implements!(runtime::Lane: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(runtime::Lane { place: runtime::Place, component: u32 });
const _: runtime::Lane = runtime::Lane::KEPT;

implements!(runtime::Place: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
fn place_variants(value: runtime::Place) {
    use runtime::Place;
    match value {
        Place::Kept => {}
        Place::Location(field0) => {
            let _: u32 = field0;
        }
        Place::SecondSource(field0) => {
            let _: u32 = field0;
        }
        Place::BuiltIn(field0) => {
            let _: ir::spirv::BuiltIn = field0;
        }
        _ => {}
    }
}

implements!(runtime::Port: Clone + Send + Sync + fmt::Debug + fmt::Display + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Port {
    name: String,
    index: Option<u32>,
    lane: runtime::Lane,
    scalar: ir::Scalar,
    is_flat: bool,
    variable: ir::Value,
});

implements!(runtime::Resource: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Resource {
    name: String,
    slot: runtime::Slot,
    count: u32,
    kind: runtime::ResourceKind,
    is_used: bool,
    is_writable: bool,
    is_compared: bool,
});
fn resource_bindings(this: &runtime::Resource) -> impl Iterator<Item = runtime::Binding> {
    runtime::Resource::bindings(this)
}
const _: fn(&runtime::Resource, runtime::Binding) -> String = runtime::Resource::name_of;
const _: fn(&runtime::Resource) -> Option<&std::sync::Arc<runtime::Layout>> =
    runtime::Resource::layout;
const _: fn(&runtime::Resource) -> Option<runtime::ImageKind> = runtime::Resource::image;
const _: fn(&runtime::Resource) -> bool = runtime::Resource::can_have_levels;
const _: fn(&runtime::Resource) -> bool = runtime::Resource::has_sampler;

implements!(runtime::ResourceKind: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn resource_kind_variants(value: runtime::ResourceKind) {
    use runtime::ResourceKind;
    match value {
        ResourceKind::Sampler => {}
        ResourceKind::Uniforms(field0) => {
            let _: std::sync::Arc<runtime::Layout> = field0;
        }
        ResourceKind::Storage(field0) => {
            let _: std::sync::Arc<runtime::Layout> = field0;
        }
        ResourceKind::Texture(field0) => {
            let _: runtime::ImageKind = field0;
        }
        ResourceKind::TextureWithSampler(field0) => {
            let _: runtime::ImageKind = field0;
        }
        ResourceKind::StorageImage(field0) => {
            let _: runtime::ImageKind = field0;
        }
        _ => {}
    }
}

implements!(runtime::Slot: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + fmt::Display + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
fn slot_variants(value: runtime::Slot) {
    use runtime::Slot;
    match value {
        Slot::PushConstants => {}
        Slot::Descriptor { set, binding } => {
            let _: (u32, u32) = (set, binding);
        }
        _ => {}
    }
}

implements!(runtime::Stage: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn stage_variants(value: runtime::Stage) {
    use runtime::Stage;
    match value {
        Stage::Vertex | Stage::Fragment => {}
        Stage::Compute { workgroup } => {
            let _: [u32; 3] = workgroup;
        }
        _ => {}
    }
}

implements!(runtime::Interpreter: Clone + Copy + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: u64 = runtime::Interpreter::STEPS;
const _: fn() -> runtime::Interpreter = runtime::Interpreter::new;
const _: fn(runtime::Interpreter, u64) -> runtime::Interpreter = runtime::Interpreter::steps;
const _: fn(runtime::Interpreter, bool) -> runtime::Interpreter =
    runtime::Interpreter::assuming_finite;
const _: fn(runtime::Interpreter, u64) -> runtime::Interpreter =
    runtime::Interpreter::with_rounding_noise;
const _: fn(
    &runtime::Interpreter,
    &runtime::Program,
    &runtime::Job,
) -> ir::Result<runtime::Results> = runtime::Interpreter::run;
const _: fn(&runtime::Interpreter, &runtime::Program, &runtime::Job) -> ir::Result<bool> =
    runtime::Interpreter::workgroups_race;

implements!(runtime::Texture<'static>: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(
    &'static runtime::Image,
    runtime::Sampler,
    ir::spirv::Dim,
) -> runtime::Texture<'static> = runtime::Texture::new;
const _: fn(&runtime::Texture<'static>, [f64; 4], [[f64; 4]; 2]) -> f64 = runtime::Texture::level;
const _: fn(&runtime::Texture<'static>, [f64; 4], f64, [i64; 4], Option<f64>) -> runtime::Texel =
    runtime::Texture::sample;

implements!(runtime::Data: Clone + Default + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Data {
    bytes: Vec<u8>,
});
const _: fn(Vec<u8>) -> runtime::Data = runtime::Data::new;
const _: fn(&runtime::Data, usize) -> bool = runtime::Data::is_defined;
const _: fn(&runtime::Data, usize, ir::Scalar) -> Option<u64> = runtime::Data::get;

implements!(runtime::Job: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Job {
    size: [u32; 2],
    groups: [u32; 3],
    vertices: u32,
    buffers: std::collections::BTreeMap<runtime::Binding, Vec<u8>>,
    images: std::collections::BTreeMap<runtime::Binding, runtime::Image>,
    samplers: std::collections::BTreeMap<runtime::Binding, runtime::Sampler>,
    inputs: std::collections::BTreeMap<runtime::Lane, runtime::Ramp>,
});
const _: fn(&mut runtime::Job, &runtime::Program, &str, &[&str]) -> ir::Result<()> =
    runtime::Job::set;
const _: fn(&mut runtime::Job, &runtime::Program, &str, u32) -> ir::Result<()> =
    runtime::Job::set_len;
const _: fn(&mut runtime::Job, &runtime::Program) -> ir::Result<()> = runtime::Job::complete;
const _: fn(&ir::Module, u64) -> (runtime::Job, runtime::Specialization) = runtime::Job::seeded;
const _: fn(&mut runtime::Job, &runtime::Program, u64) -> ir::Result<()> =
    runtime::Job::complete_seeded;
const _: fn() -> runtime::Job = runtime::Job::new;
const _: fn(&runtime::Job, runtime::Stage) -> u64 = runtime::Job::work;
const _: fn(&runtime::Job, &runtime::Program) -> ir::Result<()> = runtime::Job::fits;
const _: fn(&runtime::Job, &runtime::Program) -> Vec<String> = runtime::Job::describe;

implements!(runtime::Ramp: Clone + Copy + Default + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(runtime::Ramp { start: u64, slopes: [f64; 2] });
const _: fn(&runtime::Ramp, &runtime::Port, [f64; 2]) -> u64 = runtime::Ramp::at;

implements!(runtime::Results: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Results {
    memory: std::collections::BTreeMap<runtime::Binding, runtime::Data>,
    outputs: std::collections::BTreeMap<runtime::Lane, Vec<Option<u64>>>,
});

implements!(runtime::Field: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Field {
    name: String,
    offset: u32,
    layout: std::sync::Arc<runtime::Layout>,
});

implements!(runtime::Layout: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn layout_variants(value: runtime::Layout) {
    use runtime::Layout;
    match value {
        Layout::Scalar(field0) => {
            let _: ir::Scalar = field0;
        }
        Layout::List { element, len, stride } => {
            let _: (std::sync::Arc<runtime::Layout>, Option<u32>, u32) = (element, len, stride);
        }
        Layout::Struct(field0) => {
            let _: Vec<runtime::Field> = field0;
        }
        _ => {}
    }
}
const _: fn(&runtime::Layout, u32) -> u64 = runtime::Layout::size;
const _: fn(&runtime::Layout, &str, &runtime::Data) -> Vec<String> = runtime::Layout::describe;

const _: fn(ir::Scalar, &str) -> ir::Result<u64> = runtime::parse_number;
const _: fn(ir::Scalar, u64) -> String = runtime::show_number;

implements!(runtime::Preshader: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: u32 = runtime::Preshader::LAYOUT_FORMAT;
const _: fn(&ir::Module) -> ir::Result<runtime::Preshader> = runtime::Preshader::new;
const _: fn(&runtime::Preshader) -> &runtime::Program = runtime::Preshader::program;
fn preshader_inputs(this: &runtime::Preshader) -> impl Iterator<Item = &runtime::Resource> {
    runtime::Preshader::inputs(this)
}
const _: fn(&runtime::Preshader) -> Option<runtime::Binding> = runtime::Preshader::binding;
const _: fn(&runtime::Preshader) -> usize = runtime::Preshader::size;
const _: fn(
    &runtime::Preshader,
    &std::collections::BTreeMap<runtime::Binding, Vec<u8>>,
) -> ir::Result<Vec<u8>> = runtime::Preshader::evaluate;
fn preshader_prepare(
    this: &runtime::Preshader,
    job: &runtime::Job,
    device: impl FnOnce(&runtime::Program, &runtime::Job) -> ir::Result<runtime::Results>,
) -> ir::Result<runtime::Job> {
    runtime::Preshader::prepare(this, job, device)
}
const _: fn(&runtime::Preshader) -> String = runtime::Preshader::layout;

implements!(runtime::Program: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn program_find<'this>(
    this: &'this runtime::Program,
    name: &str,
    noun: &str,
    fits: impl Fn(&runtime::Resource) -> bool,
) -> ir::Result<(&'this runtime::Resource, runtime::Binding)> {
    runtime::Program::find(this, name, noun, fits)
}
const _: fn(
    &ir::Module,
    &ir::EntryPoint,
    &runtime::Specialization,
) -> ir::Result<runtime::Program> = runtime::Program::new;
const _: fn(&runtime::Program) -> &ir::Module = runtime::Program::module;
const _: fn(&runtime::Program) -> &ir::EntryPoint = runtime::Program::entry;
const _: fn(&runtime::Program) -> &runtime::Specialization = runtime::Program::specialization;
const _: fn(&runtime::Program) -> &runtime::Interface = runtime::Program::interface;
const _: fn(&runtime::Program) -> Option<&runtime::Preshader> = runtime::Program::preshader;
const _: fn(&runtime::Program) -> Vec<&runtime::Resource> = runtime::Program::given_resources;
const _: fn(&runtime::Program, ir::Type) -> ir::Result<u32> = runtime::Program::part_count;

implements!(runtime::Constant: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(runtime::Constant {
    id: runtime::SpecId,
    name: Option<String>,
    scalar: ir::Scalar,
    default: u64,
});
const _: fn(&ir::Module) -> Vec<runtime::Constant> = runtime::Constant::all;

implements!(runtime::SpecId: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(runtime::SpecId { 0: u32 });

fn specialization_alias(
    value: runtime::Specialization,
) -> std::collections::BTreeMap<runtime::SpecId, u64> {
    value
}
const _: fn(&mut ir::Module) -> ir::Result<ir::HashMap<ir::Value, ir::Value>> =
    runtime::default_constants;
fn unsupported(message: impl Into<String>) -> ir::Error {
    runtime::unsupported(message)
}
