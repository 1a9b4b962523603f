//! Follows `docs/plugins.md`, in a folder outside the checkout.

use crate::common::Workspace;
use crate::in_repository;
use std::process::Command;

const SHADER: &str = "#version 450
layout(location = 0) in float x;
layout(location = 0) out float shade;
void main() { shade = x > 0.0 ? pow(abs(x), 3.0) : sin(x); }";

#[test]
fn the_guide_gives_a_working_pass_and_a_working_target() {
    let guide = std::fs::read_to_string(in_repository("docs/plugins.md")).unwrap();
    let block = |start: &str| {
        let text = guide.split("```").find_map(|block| {
            block.split_once('\n').map(|pair| pair.1).filter(|text| text.starts_with(start))
        });
        text.unwrap().replace("PLANISH/", &in_repository(""))
    };
    // The lock file lets cargo do without the network.
    let lock = std::fs::read_to_string(in_repository("Cargo.lock")).unwrap();
    let files = [
        ("Cargo.toml", block("# Cargo.toml")),
        ("src/lib.rs", block("// src/lib.rs")),
        ("Cargo.lock", lock),
        ("a.frag", SHADER.into()),
    ];
    let workspace = Workspace::with(&files.each_ref().map(|(name, text)| (*name, text.as_str())));
    let target = format!("{}/guide", env!("CARGO_TARGET_TMPDIR"));
    let mut outputs = Vec::new();
    for line in block("cargo test").lines() {
        if let Some(verb) = line.strip_prefix("cargo ") {
            let mut cargo = Command::new(env!("CARGO"));
            let output = cargo
                .args([verb, "--offline"])
                .env("CARGO_TARGET_DIR", &target)
                .current_dir(workspace.path(""))
                .output()
                .unwrap();
            assert!(
                output.status.success(),
                "{}",
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
            );
            outputs.push(String::from_utf8(output.stdout).unwrap());
        } else {
            let line = line
                .strip_prefix("planish ")
                .unwrap()
                .replace('\'', "")
                .replace(" target/", &format!(" {target}/"));
            outputs.push(workspace.run(&line).succeeds().text());
        }
    }
    let [tested, _, ir, listing, _] = &outputs[..] else { panic!("the guide has other steps") };
    assert!(tested.contains("1 passed"));
    assert!(ir.contains("fmul") && !ir.contains("pow"), "{ir}");
    assert!(
        ["sin\n", "select\n", "fmul\n"].iter().all(|op| listing.contains(op))
            && !listing.contains("fabs"),
        "{listing}"
    );
}
