//! Effects for tests, and lavapipe to run them on.

// Each test program uses its own part of this.
#![allow(dead_code)]

use planish_backends::vulkan::{Vulkan, VulkanOptions};
use planish_effects::{Compiler, Library, Picture, Renderer};
use std::sync::LazyLock;

pub fn lavapipe() -> &'static Vulkan {
    static DEVICE: LazyLock<Vulkan> = LazyLock::new(|| {
        Vulkan::open(&VulkanOptions::new().device("lavapipe").validation_layer(true)).unwrap()
    });
    &DEVICE
}

pub const INPUT: &str = "@group(0) @binding(0) var inputTex: texture_2d<f32>;";

/// A fragment shader with these declarations, whose colour is this expression of `at` and `uv`.
pub fn fragment(declarations: &str, colour: &str) -> String {
    format!(
        "{declarations}\n@fragment fn main(@builtin(position) at: vec4f, @location(0) uv: vec2f) -> @location(0) vec4f {{ return {colour}; }}"
    )
}

/// The embedded effects, and one called `mine`. `rest` is the inside of its definition.
pub fn with_effect(rest: &str, shaders: &[(&str, &str)]) -> (Compiler, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let own = folder.path().join("user/mine");
    std::fs::create_dir_all(&own).unwrap();
    std::fs::write(own.join("definition.json"), format!("{{ \"name\": \"Mine\",\n{rest} }}"))
        .unwrap();
    for (name, text) in shaders.iter() {
        std::fs::write(own.join(name), text).unwrap();
    }
    (Compiler::new(Library::embedded().with_folder(folder.path()).unwrap()).size(8, 4), folder)
}

/// The last of some frames, a quarter of a second apart.
pub fn draw(compiler: &Compiler, program: &str, frames: u32) -> Picture {
    let plan = compiler.plan(program).unwrap_or_else(|error| panic!("{program}: {error}"));
    let mut renderer = Renderer::new(&plan, lavapipe()).unwrap();
    (0..frames).map(|frame| renderer.render(0.25 * f64::from(frame)).unwrap()).last().unwrap()
}

pub fn distance(a: &Picture, b: &Picture) -> u8 {
    assert_eq!(a.size, b.size);
    a.bytes.iter().zip(&b.bytes).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}
