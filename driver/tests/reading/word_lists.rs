//! SPIR-V as a C array or a list of numbers, in and out.

use super::common::example;
use super::{Workspace, assert_has};

fn with_module() -> (Workspace, Vec<u8>) {
    let workspace = Workspace::with(&[]);
    workspace.run(&format!("opt {} -o a.spv", example("rings.wgsl"))).succeeds();
    let bytes = workspace.run("opt a.spv --passes=").succeeds().stdout;
    (workspace, bytes)
}

#[test]
fn every_form_reads_as_the_binary_does() {
    let (workspace, expected) = with_module();
    let binary = workspace.read("a.spv");
    let words: Vec<u32> =
        binary.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
    let list = |show: fn(u32) -> String, separator| {
        words.iter().map(|&word| show(word)).collect::<Vec<_>>().join(separator)
    };
    let hex = list(|word| format!("{word:#010x}"), ",");
    let bytes: Vec<String> = binary.iter().map(|byte| format!("{byte:#04x}")).collect();
    let forms = [
        ("braces.spv", format!("{{{hex}}}\n")),
        ("bare.txt", format!("\t// 1116.6.0\r\n\t{hex}\r\n")),
        ("spaced.hex", list(|word| format!("0X{word:X}"), " ")),
        (
            "named.h",
            format!(
                "\u{feff}#pragma once\nnamespace shaders {{\nconst uint32_t a[{}] = {{ {}, }};\n}}\n",
                words.len(),
                list(|word| format!("{word}u"), ", ")
            ),
        ),
        (
            "bytes.c",
            format!(
                "unsigned char a[] = {{ {} }};\nunsigned int a_len = {};\n",
                bytes.join(", "),
                bytes.len()
            ),
        ),
    ];
    for (name, text) in forms {
        std::fs::write(workspace.path(name), text).unwrap();
        assert_eq!(
            workspace.run(&format!("opt {name} --passes=")).succeeds().stdout,
            expected,
            "{name}"
        );
    }
    workspace.run("opt braces.spv -o braces.spv").exits(2);
}

#[test]
fn the_output_initializes_an_array_in_c() {
    let (workspace, expected) = with_module();
    workspace.run("opt a.spv --passes= --emit c -o a.inc").succeeds();
    let program = "#include <stdio.h>\nconst unsigned words[] =\n#include \"a.inc\"\n;
        int main(void) { return fwrite(words, sizeof words, 1, stdout) != 1; }";
    std::fs::write(workspace.path("main.c"), program).unwrap();
    let built = std::process::Command::new("cc")
        .arg(workspace.path("main.c"))
        .arg("-o")
        .arg(workspace.path("main"))
        .status();
    assert!(built.unwrap().success());
    assert_eq!(
        std::process::Command::new(workspace.path("main")).output().unwrap().stdout,
        expected
    );
}

#[test]
fn a_broken_list_is_refused() {
    let workspace = Workspace::with(&[
        ("word.inc", "{0x07230203,\n0x100000000}"),
        ("open.inc", "{0x07230203, 0x00010000"),
        ("two.h", "int a[] = {0x07230203};\nint b[] = {0x07230203};"),
    ]);
    assert_has(
        &workspace.refusal("word.inc"),
        &["`0x100000000` is no number of 32 bits", "word.inc:2"],
    );
    assert_has(&workspace.refusal("open.inc"), &["no closing brace"]);
    assert_has(&workspace.refusal("two.h"), &["a second array", "two.h:2"]);
}
