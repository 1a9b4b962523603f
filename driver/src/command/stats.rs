//! The reports of `planish stats`.

use crate::batch::Input;
use crate::gpu::{Estimate, Gpu, MachineCode};
use crate::table::Table;
use crate::text::stage_name;
use planish_ir::Result;
use serde_json::json;

/// The version of the JSON.
const FORMAT: u32 = 1;

/// An input, and its entry points or why there are none.
pub type Outcome = (Input, Result<Vec<MachineCode>>);

fn entries(outcomes: &[Outcome]) -> impl Iterator<Item = (&Input, &MachineCode)> {
    outcomes.iter().flat_map(|(input, codes)| codes.iter().flatten().map(move |code| (input, code)))
}

/// The listings, if there are any, and a table with a row for each entry point.
pub fn to_text(gpu: &Gpu, outcomes: &[Outcome]) -> String {
    let mut text = String::new();
    let mut table = Table::new(["shader", "entry", "stage"].into_iter().chain(Estimate::HEADINGS));
    for (input, code) in entries(outcomes) {
        if let Some(assembly) = &code.assembly {
            text += &format!("; {}: {}\n{}\n\n", input.name(), code.entry, assembly.trim_end());
        }
        let names = [input.name(), code.entry.clone(), stage_name(code.stage)];
        table.row(names.into_iter().chain(code.estimate.figures().map(|it| it.to_string())));
    }
    if !table.rows.is_empty() {
        text += &format!("The compiler's estimate for {}\n{table}", gpu.name());
    }
    text
}

/// The same for programs, with the shaders that failed.
pub fn to_json(gpu: &Gpu, outcomes: &[Outcome]) -> String {
    let mut shaders = Vec::new();
    for (input, code) in entries(outcomes) {
        let mut row = json!({
            "name": input.exact_name(),
            "entry": code.entry,
            "stage": stage_name(code.stage),
            "estimate": code.estimate,
        });
        if let Some(assembly) = &code.assembly {
            row["assembly"] = json!(assembly);
        }
        shaders.push(row);
    }
    let mut failed = Vec::new();
    for (input, outcome) in outcomes {
        if let Err(error) = outcome {
            failed.push(json!({ "name": input.exact_name(), "error": error.message() }));
        }
    }
    let report =
        json!({ "format": FORMAT, "gpu": gpu.name(), "shaders": shaders, "failed": failed });
    format!("{report:#}\n")
}
