//! The report of `planish check --json`. `docs/check.md` describes it.

use super::Tally;
use crate::batch::Input;
use crate::check::{Culprit, Difference, Report, Symptom, TrialKind, Verdict};
use planish_ir::Result;
use planish_runtime::Tolerance;
use serde_json::{Value as Json, json};

const FORMAT: u32 = 1;

/// The text of the report. `tally` has counted `results`.
pub fn report_json(
    results: &[(Input, Result<Vec<Report>>)],
    tally: &Tally,
    tolerance: Tolerance,
    device: &str,
) -> String {
    let file = |(input, result): &(Input, Result<Vec<Report>>)| match result {
        Ok(reports) => {
            let entry_points: Vec<Json> = reports.iter().map(entry_point).collect();
            json!({ "file": input.name(), "entry_points": entry_points })
        }
        Err(error) => json!({ "file": input.name(), "error": error.to_string() }),
    };
    let report = json!({
        "format": FORMAT,
        "device": device,
        "tolerance": if let Tolerance::Relative(share) = tolerance { Some(share) } else { None },
        "summary": {
            "passed": tally.passed,
            "differed": tally.different,
            "skipped": tally.skipped,
            "failed": tally.failed,
        },
        "files": results.iter().map(file).collect::<Vec<_>>(),
    });
    format!("{report:#}\n")
}

fn entry_point(Report { entry, verdict, coverage, .. }: &Report) -> Json {
    let mut json = match verdict {
        Verdict::Same { trials, is_sensitive } => {
            json!({ "verdict": "passed", "trials": trials, "sensitive": is_sensitive })
        }
        Verdict::Different(found) => {
            json!({ "verdict": "differed", "difference": difference(found) })
        }
        Verdict::Skipped(reason) => json!({ "verdict": "skipped", "reason": reason.to_string() }),
    };
    json["name"] = json!(entry);
    json["coverage"] = json!({
        "blocks": coverage.blocks,
        "reached": coverage.reached,
        "unreached_lines": coverage.unreached_lines,
    });
    json
}

fn difference(difference: &Difference) -> Json {
    let mut json = match &difference.symptom {
        Symptom::Value(mismatch) => json!({
            "place": mismatch.place,
            "before": mismatch.expected,
            "after": mismatch.found,
            "count": mismatch.count,
        }),
        Symptom::Failure(error) => json!({ "fault": error.to_string() }),
    };
    json["culprit"] = match difference.culprit {
        Some(Culprit::Pass { name, position }) => json!({ "pass": name, "step": position + 1 }),
        Some(Culprit::Writer) => json!("writer"),
        None => Json::Null,
    };
    json["trial"] = json!(match difference.kind {
        TrialKind::Given => "given",
        TrialKind::Seeded => "seeded",
        TrialKind::Steered => "steered",
    });
    json["seed"] = json!(difference.seed);
    json["needs_fast_math"] = json!(difference.needs_fast_math);
    json
}
