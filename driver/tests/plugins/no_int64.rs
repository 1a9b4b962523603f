//! The shipped target `no-int64`, on the operands at which 64-bit arithmetic goes wrong.

use crate::common::Workspace;
use crate::{in_repository, shipped};

fn target() -> String {
    format!("--target no-int64 --plugin {}", shipped("no_int64"))
}

#[test]
fn each_op_gives_the_bits_that_the_device_s_own_does() {
    let workspace = Workspace::with(&[]);
    let shader = in_repository("driver/tests/plugins/int64_edges.comp");
    workspace.run(&format!("opt {shader} {} --validate -o a.spvasm", target())).succeeds();
    assert!(!String::from_utf8(workspace.read("a.spvasm")).unwrap().contains("Int64"));
    let printed = |file: &str| {
        workspace.run(&format!("run {file} --device lavapipe --groups 16x16")).succeeds().text()
    };
    let expected = printed(&shader);
    assert!(
        expected.split(", ").collect::<std::collections::BTreeSet<_>>().len() > 20,
        "{expected}"
    );
    assert_eq!(printed("a.spvasm"), expected);
}

#[test]
fn what_has_no_lowering_is_an_error_on_its_line() {
    let source = "#version 450
#extension GL_EXT_shader_atomic_int64 : require
#extension GL_ARB_gpu_shader_int64 : require
layout(binding = 0) buffer Data { uint64_t total; };
void main() { atomicAdd(total, 1ul); }";
    let workspace = Workspace::with(&[("a.comp", source)]);
    let stderr = workspace.run(&format!("opt a.comp {} -o a.spv", target())).exits(1).stderr;
    assert!(stderr.contains("atomic_add") && stderr.contains("a.comp:5"), "{stderr}");
}
