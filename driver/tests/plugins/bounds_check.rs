//! The shipped pass `bounds-check`.

use crate::common::Workspace;
use crate::{in_repository, shipped};
use serde_json::Value;

/// Line 8 goes 3 words past the buffer, and line 10 reads before its array.
const OVERRUN: &str = "#version 450
layout(local_size_x = 1) in;
layout(binding = 0) buffer Data { uint count; uint words[]; };
void main() {
    uint table[2] = uint[](40u, 50u);
    words[0] = table[count & 1u];
    for (uint i = 1u; i < count; i++) {
        words[i] = i;
    }
    words[1] += table[int(count) - 8];
}
";

fn plugin() -> String {
    format!("--plugin {}", shipped("bounds_check"))
}

#[test]
fn a_planted_overrun_is_counted_on_its_line_and_harms_nothing() {
    let workspace = Workspace::with(&[("a.comp", OVERRUN)]);
    workspace.run(&format!("opt a.comp -g {} --validate -o a.spv", plugin())).succeeds();
    let map: Value = serde_json::from_slice(&workspace.read("a.spv.sites.json")).unwrap();
    let stored = std::fs::read(in_repository("driver/tests/formats/sites-1.json")).unwrap();
    assert_eq!(map, serde_json::from_slice::<Value>(&stored).unwrap());
    let sites = map["sites"].as_array().unwrap();
    let lines: Vec<u64> = sites.iter().map(|site| site["line"].as_u64().unwrap()).collect();
    assert_eq!(lines, [6, 6, 8, 10, 10, 10]);
    for device in ["lavapipe --validation-layer", "interpreter"] {
        let line = format!("run a.spv --device {device} --set count=7 --set words=9,9,9,9");
        let text = workspace.run(&line).succeeds().text();
        assert!(text.contains("50, 1, 2, 3") && text.contains("0, 0, 3, 1, 0, 0"), "{text}");
    }
}

#[test]
fn the_counters_go_where_they_are_told() {
    let workspace = Workspace::with(&[("a.comp", OVERRUN)]);
    let opt = |options: &str| {
        workspace
            .run(&format!("opt a.comp {} --passes bounds-check<{options}>,O -o a.spv", plugin()))
    };
    assert!(opt("set=3,binding=5").succeeds().stderr.contains("compile with -g"));
    let map: Value = serde_json::from_slice(&workspace.read("a.spv.sites.json")).unwrap();
    assert_eq!((map["set"].as_u64(), map["binding"].as_u64()), (Some(3), Some(5)));
    assert!(opt("binding=0").exits(1).stderr.contains("is taken"));
    assert!(opt("binding=last").exits(1).stderr.contains("a number or `next`"));
}

#[test]
fn shaders_and_generated_programs_stay_valid_and_compute_the_same() {
    let workspace = Workspace::with(&[]);
    let shaders = in_repository("examples");
    let line = format!("plugin test {} {shaders} --programs 40", shipped("bounds_check"));
    let stderr = workspace.run(&line).succeeds().stderr;
    assert_eq!(stderr.matches("46 of 46 outputs valid").count(), 2, "{stderr}");
}
