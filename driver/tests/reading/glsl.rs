//! Includes, stages and versions, as glslc has them.

use super::{Workspace, assert_has};

fn shader(directives: &str) -> String {
    format!(
        "#version 450\n{directives}\nlayout(location = 0) out float c;\nvoid main() {{ c = VALUE; }}\n"
    )
}

#[test]
fn a_header_is_beside_its_includer_or_in_a_named_folder() {
    let workspace = Workspace::with(&[
        ("fx/beside.frag", &shader("#include \"value.h\"")),
        ("fx/value.h", "#define VALUE 1.0"),
        ("value.h", "#define VALUE 2.0"),
        ("first/value.h", "#define VALUE 3.0"),
        ("second/value.h", "#define VALUE 4.0"),
        ("fx/nested.frag", &shader("  #  include /* why */ \"lib/outer.h\"")),
        ("fx/lib/outer.h", "#include \"value.h\""),
        ("fx/angled.frag", &shader("#include <value.h>")),
        ("alone/a.frag", &shader("#include \"value.h\"")),
    ]);
    assert_has(&workspace.ir("fx/beside.frag -Ifirst"), &["store %c, 1.0"]);
    assert_has(&workspace.ir("alone/a.frag -Ifirst -Isecond"), &["store %c, 3.0"]);
    assert_has(&workspace.ir("fx/angled.frag -Isecond"), &["store %c, 4.0"]);
    // Neither the current folder is searched, nor that of the file that included the includer.
    assert_has(&workspace.ir("fx/nested.frag -Isecond"), &["store %c, 4.0"]);
    assert_has(
        &workspace.refusal("alone/a.frag"),
        &["cannot find or read the header `value.h`", "alone/a.frag:2"],
    );
    assert_has(&workspace.refusal("fx/nested.frag"), &["fx/lib/outer.h:1"]);
}

#[test]
fn a_header_reads_the_same_however_it_was_saved() {
    let workspace = Workspace::with(&[("a.frag", &shader("#include \"value.h\""))]);
    let text = "\u{feff}// caf\u{e9}\r\n#define VALUE \\\r\n 5.0\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        std::fs::write(workspace.path("value.h"), bytes).unwrap();
        assert_has(&workspace.ir("a.frag"), &["store %c, 5.0"]);
    }
}

#[test]
fn only_the_headers_that_were_included_are_dependencies() {
    let source = shader(
        "#ifdef OTHER\n#include \"other.h\"\n#include \"absent.h\"\n#else\n#include \"value.h\"\n#endif",
    );
    let workspace =
        Workspace::with(&[("a.frag", &source), ("value.h", "#define VALUE 1.0"), ("other.h", "")]);
    workspace.run("opt a.frag -o a.spv --depfile a.d").succeeds();
    assert_eq!(workspace.read("a.d"), b"a.spv: a.frag value.h\nvalue.h:\n");
    assert_has(
        &workspace.ir("a.frag -g"),
        &["\"a.frag\"", "\"value.h\"", r#"#include \"value.h\""#],
    );
}

#[test]
fn includes_have_limits() {
    let workspace = Workspace::with(&[
        ("a.frag", &shader("#include \"again.h\"")),
        ("again.h", "#pragma once\n#include \"again.h\""),
    ]);
    assert_has(&workspace.refusal("a.frag"), &["includes itself", "again.h:2"]);

    let count = planish::ir::limits::HEADERS + 1;
    let workspace = Workspace::with(&[("a.frag", &shader("#include \"0.h\""))]);
    for index in 0..count {
        std::fs::write(
            workspace.path(&format!("{index}.h")),
            format!("#include \"{}.h\"\n", index + 1),
        )
        .unwrap();
    }
    assert_has(&workspace.refusal("a.frag"), &["over-limit", "4096 files"]);
}

#[test]
fn a_pragma_names_the_stage() {
    let source = "#version 450\n#ifdef FIRST\n#  pragma shader_stage ( vertex )\n#else\n#pragma shader_stage(compute)\n#endif
        // #pragma shader_stage(fragment)\nvoid main() {}";
    let twice = "#version 450\n#pragma shader_stage(vertex)\n#pragma shader_stage(fragment)\nvoid main() {}";
    let workspace = Workspace::with(&[("blur_ps.glsl", source), ("twice.glsl", twice)]);
    assert_has(&workspace.ir("blur_ps.glsl"), &["entry GLCompute"]);
    assert_has(&workspace.ir("blur_ps.glsl -DFIRST"), &["entry Vertex"]);
    assert_has(&workspace.ir("blur_ps.glsl --stage frag"), &["entry Fragment"]);
    assert_has(&workspace.refusal("twice.glsl"), &["says both vert and frag"]);
}

#[test]
fn the_version_that_a_source_needs_is_chosen_or_named() {
    let source = |lane| {
        format!(
            "#version 450\n#extension GL_KHR_shader_subgroup_ballot : require
            layout(binding = 0) buffer B {{ uint o[]; }}; void main() {{ o[0] = subgroupBroadcast(o[1], {lane}); }}"
        )
    };
    let workspace =
        Workspace::with(&[("fixed.comp", &source("2u")), ("dynamic.comp", &source("o[2]"))]);
    assert_has(&workspace.ir("fixed.comp"), &["spirv 1.3"]);
    assert_has(&workspace.ir("dynamic.comp"), &["spirv 1.5"]);
    assert_has(
        &workspace.refusal("dynamic.comp --target-env vulkan1.1"),
        &["--target-env vulkan1.2", "dynamic.comp:3"],
    );
    assert_has(
        &workspace.refusal("fixed.comp --target-env vulkan1.0"),
        &["--target-env vulkan1.1"],
    );
}
