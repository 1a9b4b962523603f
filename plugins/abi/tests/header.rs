//! The header says what the Rust side does, and has kept all that version 1 promised.

use planish_abi::Op;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// Makes `PlanishHost` the whole table, in the place of the struct that extends it.
fn with_one_table(body: &str) -> String {
    let (before, rest) = body.split_once("// The host's functions.").unwrap();
    let (version_1, rest) = rest.split_once("} PlanishHost;\n\n").unwrap();
    let (between, rest) = rest.split_once("// The whole table of a host").unwrap();
    let (_, version_2) = rest.split_once("PlanishHost version_1;\n").unwrap();
    let version_2 = version_2.replace("PlanishHost2", "PlanishHost");
    format!("{before}{between}// The host's functions.{version_1}{version_2}")
}

fn generate() -> String {
    let mut config = cbindgen::Config::default();
    (config.language, config.style) = (cbindgen::Language::C, cbindgen::Style::Both);
    (config.no_includes, config.usize_is_size_t, config.line_length) = (true, true, 110);
    (config.tab_width, config.documentation_style) = (4, cbindgen::DocumentationStyle::C99);
    config.export.prefix = Some("Planish".into());
    config.export.include = vec!["Host2".into()];
    let builder = cbindgen::Builder::new().with_config(config).with_src(path("src/lib.rs"));
    let mut body = Vec::new();
    builder.generate().unwrap().write(&mut body);
    let body = String::from_utf8(body).unwrap().replace("#define Planish", "#define PLANISH_");
    let body = with_one_table(&body);
    let ops: String = Op::ALL
        .iter()
        .map(|op| format!("#define PLANISH_OP_{} {}\n", op.name().to_uppercase(), *op as u32))
        .collect();
    let [preamble, postscript] = ["preamble", "postscript"]
        .map(|name| fs::read_to_string(path(&format!("tests/{name}.txt"))).unwrap());
    format!(
        "{preamble}\n#ifndef PLANISH_H\n#define PLANISH_H\n\n#include <stddef.h>\n#include <stdint.h>\n\n\
         {}\n\n// The ops, by their names in IR text.\n{ops}\n{postscript}\n#endif\n",
        body.trim()
    )
}

#[test]
fn the_header_is_that_of_the_rust_side() {
    let header = path("include/planish.h");
    let generated = generate();
    if std::env::var_os("PLANISH_REFRESH").is_some() {
        fs::write(&header, &generated).unwrap();
    }
    let is_same = fs::read_to_string(header).unwrap() == generated;
    assert!(is_same, "run this test with PLANISH_REFRESH=1, and review the diff");
}

/// Each constant and type of a header, with its definition less comments and spacing.
fn definitions(header: &str) -> BTreeMap<String, String> {
    let lines = header.lines().map(str::trim).filter(|line| !line.starts_with("//"));
    let mut all = BTreeMap::new();
    let mut open = None::<(String, String)>;
    for line in lines {
        match (line.split(' ').collect::<Vec<_>>().as_slice(), &mut open) {
            (["#define", "PLANISH_ABI_VERSION", _], _) => {}
            (["#define", name, value], _) => drop(all.insert(name.to_string(), value.to_string())),
            (["typedef", "struct", name, "{"], _) => open = Some((name.to_string(), String::new())),
            (["typedef", ..], _) => drop(all.insert(line.into(), String::new())),
            (["}", _], _) => all.extend(open.take()),
            (_, Some((_, fields))) => fields.extend(line.split_whitespace()),
            _ => {}
        }
    }
    all
}

#[test]
fn version_1_is_a_prefix_of_the_header() {
    let now = definitions(&generate());
    let frozen =
        definitions(&fs::read_to_string(path("../../driver/tests/plugins/v1/planish.h")).unwrap());
    assert!(frozen["PlanishHost"].contains("callees_first") && frozen["PLANISH_OP_LITERAL"] == "1");
    for (name, then) in frozen {
        let today = now.get(&name).unwrap_or_else(|| panic!("{name} has gone"));
        let may_grow = then.starts_with("size_tsize;");
        assert!(*today == then || (may_grow && today.starts_with(&then)), "{name} has changed");
    }
}
