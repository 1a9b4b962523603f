//! The public items of `planish-backends` in release 0.1.

use planish_backends as backends;
use planish_ir as ir;
use planish_runtime as runtime;
use std::{fmt, panic};

implements!(backends::source::SourceLanguage: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { backends::source::SourceLanguage:
    Wgsl Glsl Hlsl Msl
}
const _: &[backends::source::SourceLanguage] = backends::source::SourceLanguage::ALL;
const _: fn(backends::source::SourceLanguage) -> &'static str =
    backends::source::SourceLanguage::name;

const _: fn(ir::Module, backends::source::SourceLanguage, &mut Vec<String>) -> ir::Result<String> =
    backends::source::write;
const _: fn(&mut ir::Module, ir::Version) -> ir::Result<()> = backends::spirv::retarget;
const _: fn(ir::Module) -> ir::Result<Vec<u32>> = backends::spirv::write;
const _: fn(&[u32]) -> ir::Result<()> = backends::tools::validate;
const _: fn(&[u32]) -> ir::Result<String> = backends::tools::disassemble;

implements!(backends::vulkan::Canvas: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(backends::vulkan::Canvas { format: runtime::Format, size: [u32; 2], colour: [f32; 4] });

implements!(backends::vulkan::Descriptor: Clone + Copy + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(backends::vulkan::Descriptor {
    image: Option<usize>,
    sampler: runtime::Sampler,
    buffer: Option<usize>,
});

implements!(backends::vulkan::Player<'static>: Sized);
const _: fn(
    &'static backends::vulkan::Vulkan,
    &backends::vulkan::Sequence,
) -> ir::Result<backends::vulkan::Player<'static>> = backends::vulkan::Player::new;
const _: fn(&backends::vulkan::Player<'static>) -> bool = backends::vulkan::Player::is_running;
const _: fn(&mut backends::vulkan::Player<'static>, usize, &[(usize, Vec<u8>)]) -> ir::Result<()> =
    backends::vulkan::Player::start;
const _: fn(&mut backends::vulkan::Player<'static>) -> ir::Result<()> =
    backends::vulkan::Player::wait;
const _: fn(&mut backends::vulkan::Player<'static>, usize) -> ir::Result<Vec<u8>> =
    backends::vulkan::Player::read;

implements!(backends::vulkan::Sequence: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(backends::vulkan::Sequence {
    images: Vec<backends::vulkan::Canvas>,
    buffers: Vec<usize>,
    programs: Vec<(runtime::Program, Vec<u32>)>,
    frames: Vec<Vec<backends::vulkan::Step>>,
});

implements!(backends::vulkan::Step: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(backends::vulkan::Step {
    program: usize,
    descriptors: Vec<backends::vulkan::Descriptor>,
    clears: Vec<(usize, [f32; 4])>,
    targets: Vec<usize>,
    area: [u32; 4],
    groups: [u32; 3],
});

implements!(backends::vulkan::VulkanOptions: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn() -> backends::vulkan::VulkanOptions = backends::vulkan::VulkanOptions::new;
fn vulkan_vulkan_options_device(
    this: backends::vulkan::VulkanOptions,
    device: impl Into<String>,
) -> backends::vulkan::VulkanOptions {
    backends::vulkan::VulkanOptions::device(this, device)
}
const _: fn(backends::vulkan::VulkanOptions, bool) -> backends::vulkan::VulkanOptions =
    backends::vulkan::VulkanOptions::validation_layer;

implements!(backends::vulkan::Timing: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(backends::vulkan::Timing { create: std::time::Duration, execute: std::time::Duration });

implements!(backends::vulkan::Vulkan: Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(&backends::vulkan::VulkanOptions) -> ir::Result<backends::vulkan::Vulkan> =
    backends::vulkan::Vulkan::open;
const _: fn(&backends::vulkan::Vulkan) -> &str = backends::vulkan::Vulkan::name;
const _: fn(
    &backends::vulkan::Vulkan,
    &runtime::Program,
    &[u32],
    &runtime::Job,
) -> ir::Result<runtime::Results> = backends::vulkan::Vulkan::run;
const _: fn(
    &backends::vulkan::Vulkan,
    &runtime::Program,
    &[u32],
    &runtime::Job,
) -> ir::Result<backends::vulkan::Timing> = backends::vulkan::Vulkan::time;
