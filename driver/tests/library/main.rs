//! The library's configs, batches, benchmarks and tuning, called as a program would call them.

mod batch;
#[cfg(feature = "bench")]
mod bench;
#[cfg(feature = "config")]
mod config;
#[cfg(feature = "tune")]
mod tune;

use planish::batch::{Batch, Event};
use std::fs;
use std::num::NonZeroUsize;
use tempfile::TempDir;

/// A shader with a call to inline and constants to fold. Each `scale` gives a different one.
fn shader(scale: usize) -> String {
    format!(
        "fn shade(x: f32) -> f32 {{ var sum = 0.0; sum += x * {scale}.5; return sum + sin(x); }}
         @fragment fn main(@location(0) x: f32) -> @location(0) vec4f {{ return vec4f(shade(x)); }}"
    )
}

/// A folder with `0.wgsl`, `1.wgsl` and so on.
fn shaders(count: usize) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for index in 0..count {
        fs::write(folder.path().join(format!("{index}.wgsl")), shader(index)).unwrap();
    }
    folder
}

/// Adds a file that is no shader. Its name sorts between `1.wgsl` and `2.wgsl`.
fn add_bad_shader(folder: &TempDir) {
    fs::write(folder.path().join("1b.wgsl"), "fn main(").unwrap();
}

fn threads(count: usize) -> Batch {
    Batch::new().threads(NonZeroUsize::new(count).unwrap())
}

/// The events of a batch, with each input as its relative path.
#[derive(Default)]
struct Events {
    total: Option<usize>,
    finished: usize,
    warned: Vec<String>,
    failed: Vec<String>,
    has_ended: bool,
}

impl Events {
    fn record(&mut self, event: Event) {
        assert!(!self.has_ended, "{event:?} came after the end");
        match event {
            Event::Started { total } => self.total = Some(total),
            Event::Warning { input, .. } => {
                self.warned.push(input.relative_path().display().to_string())
            }
            Event::Error { input, .. } => {
                self.failed.push(input.relative_path().display().to_string())
            }
            Event::Finished { .. } => self.finished += 1,
            Event::Ended => self.has_ended = true,
            other => panic!("unexpected {other:?}"),
        }
    }
}
