//! `planish bench`, `planish tune` and `--shard`.

mod ablation;
mod bench;
#[path = "../common/mod.rs"]
mod common;
mod fairness;
mod tune;

use common::Workspace;
use serde_json::Value as Json;
use std::collections::HashMap;

/// Twelve shaders, each with a product to fold and with more work than the last.
fn corpus() -> Workspace {
    let shader = |n: usize| {
        let steps = "    x = sin(x * 1.0) + gain * 2.0 * 3.0;\n".repeat(n + 1);
        format!(
            "@fragment fn main(@location(0) gain: f32) -> @location(0) f32 {{\n    var x = gain;\n{steps}    return x;\n}}"
        )
    };
    let files: Vec<_> = (0..12).map(|n| (format!("in/{}/s{n}.wgsl", n % 2), shader(n))).collect();
    Workspace::with(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>())
}

fn json(workspace: &Workspace, name: &str) -> Json {
    serde_json::from_slice(&workspace.read(name)).unwrap()
}

fn stored(name: &str) -> String {
    format!("{}/tests/formats/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn csv_rows(workspace: &Workspace, name: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(workspace.path(name))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

/// The item of `ratios` for a pipeline and a metric.
fn ratio<'j>(results: &'j Json, pipeline: &str, metric: &str) -> &'j Json {
    let mut ratios = results["ratios"].as_array().unwrap().iter();
    ratios.find(|it| it["pipeline"] == pipeline && it["metric"] == metric).unwrap()
}
