//! The reference of ops, and the builders and views of Rust and of C, are those of the op table.

use planish_ir::{NamedOperand, Op, Props, Spelling};
use std::path::Path;

const ORIGIN: &str = "Generated from the op table by `plugins/host/tests/generated.rs`.";

#[track_caller]
fn is_fresh(file: &str, generated: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(file);
    if std::env::var_os("PLANISH_REFRESH").is_some() {
        std::fs::write(&path, generated).unwrap();
    }
    let is_same = std::fs::read_to_string(path).unwrap() == generated;
    assert!(is_same, "run this test with PLANISH_REFRESH=1, and review the diff of {file}");
}

fn instructions() -> impl Iterator<Item = Op> {
    Op::ALL.iter().copied().filter(|&op| op >= Op::If)
}

/// Control flow and the ops of plugins have functions of their own.
fn has_builder(op: Op) -> bool {
    !op.is(Props::CONSTRUCT | Props::JUMP) && !op.is_intrinsic()
}

fn has_view(op: Op) -> bool {
    !op.named_operands().is_empty() && !op.is_intrinsic()
}

fn needs_type(op: Op) -> bool {
    !op.has_no_result() && !op.implies_its_type()
}

#[test]
fn the_reference() {
    let mut text = format!(
        "# Ops

<!-- {ORIGIN} -->

This page lists every instruction of [the IR](ir.md) with its operands, in order. A [plugin](plugins.md) has a builder
and a view for each, under these names: `b.fadd(x, y)` and `views::FAdd` in Rust, and `planish_fadd` and `planish_as_fadd` in C.
Control flow has views alone.

An operand with `#` is a literal word, and any other is a value. So a scope is a constant such as `1u`, and the index of an
`extract` is a literal such as `1`. One with `...` is a list, which may be empty. `memory_operands` and `image_operands` are
SPIR-V's literal mask and then what it asks for. The types are those of the SPIR-V instruction. A result that is *stated*
is the first argument of its builder.

| Op | Operands | Result | Properties | SPIR-V |
| --- | --- | --- | --- | --- |
"
    );
    for op in instructions() {
        let show = |operand: &NamedOperand| {
            let mark = if operand.is_literal { "#" } else { "" };
            format!("`{mark}{}{}`", operand.name, if operand.is_list { "..." } else { "" })
        };
        let operands = op.named_operands().iter().map(show).collect::<Vec<_>>().join(", ");
        let result = match op {
            _ if op.is(Props::CONSTRUCT) => "its exits'",
            _ if op.has_no_result() => "none",
            _ if needs_type(op) && !op.is_intrinsic() => "stated",
            _ => "implied",
        };
        let shown = op.props() - Props::CONSTRUCT - Props::JUMP - Props::CROSS_LANE;
        let props: Vec<String> = shown.iter_names().map(|(name, _)| name.to_lowercase()).collect();
        let spirv = match op.spelling() {
            Spelling::Core(opcode) => format!("`Op{opcode:?}`"),
            Spelling::Glsl(number) => format!("GLSL `{number:?}`"),
            _ => String::new(),
        };
        text += &format!(
            "| `{}` | {operands} | {result} | {} | {spirv} |\n",
            op.name(),
            props.join(", ")
        );
    }
    is_fresh("docs/ops.md", &text);
}

#[test]
fn the_builders_and_views_of_rust() {
    let operands = |op: Op| {
        let show = |operand: &NamedOperand| {
            let kind = if operand.is_literal { "word" } else { "value" };
            format!("{}: {kind}{}", operand.name, if operand.is_list { "s" } else { "" })
        };
        op.named_operands().iter().map(show).collect::<Vec<_>>().join(", ")
    };
    let mut text = format!("// {ORIGIN}\n\nbuilders! {{\n");
    for op in instructions().filter(|&op| has_builder(op)) {
        let raw = if op == Op::Return { "r#" } else { "" };
        let ty = if needs_type(op) { "<ty>" } else { "" };
        text += &format!("    {op:?} {raw}{}{ty}({});\n", op.name(), operands(op));
    }
    text += "}\n\nviews! {\n";
    for op in instructions().filter(|&op| has_view(op)) {
        text += &format!("    {op:?}({});\n", operands(op));
    }
    is_fresh("plugins/sdk/src/ops/table.rs", &(text + "}\n"));
}

fn c_declaration(operand: &NamedOperand) -> String {
    let ty = match (operand.is_list, operand.is_literal) {
        (true, _) => "PlanishList",
        (false, true) => "uint32_t",
        (false, false) => "PlanishHandle",
    };
    format!("{ty} {}", operand.name)
}

fn c_builder(op: Op) -> String {
    let operands = op.named_operands();
    let mut parameters = vec!["PlanishBuilder b".to_owned()];
    if needs_type(op) {
        parameters.push("PlanishHandle type".into());
    }
    parameters.extend(operands.iter().map(c_declaration));
    let handle = |operand: &NamedOperand| match operand.is_literal {
        true => format!("b.host->make_literal(b.cx, {})", operand.name),
        false => operand.name.into(),
    };
    let fixed: Vec<String> = operands.iter().filter(|it| !it.is_list).map(handle).collect();
    let list = match operands.last().filter(|last| last.is_list) {
        Some(last) => format!("&{}, {}", last.name, u8::from(last.is_literal)),
        None => "NULL, 0".into(),
    };
    format!(
        "static inline PlanishHandle planish_{}({}) {{\n    PlanishHandle fixed[] = {{{}}};\n    \
         return planish_build(b, PLANISH_OP_{}, {}, fixed, {}, {list});\n}}\n",
        op.name(),
        parameters.join(", "),
        if fixed.is_empty() { "0".into() } else { fixed.join(", ") },
        op.name().to_uppercase(),
        if needs_type(op) { "type" } else { "0" },
        fixed.len(),
    )
}

fn c_view(op: Op) -> String {
    let operands = op.named_operands();
    let fields: String = operands.iter().map(|it| c_declaration(it) + "; ").collect();
    let mut steps = String::new();
    for (index, operand) in operands.iter().enumerate() {
        let value = match (operand.is_list, operand.is_literal) {
            (true, _) => format!("planish_from(all, {index})"),
            (false, true) => format!("(uint32_t)host->bits(cx, all.items[{index}])"),
            (false, false) => format!("all.items[{index}]"),
        };
        steps += &format!("view->{} = {value}; ", operand.name);
    }
    format!(
        "PLANISH_VIEW({}, {op:?}, {}, {}, {fields}, {})\n",
        op.name(),
        op.name().to_uppercase(),
        operands.iter().filter(|it| !it.is_list).count(),
        steps.trim_end(),
    )
    .replace("; ,", ";,")
}

#[test]
fn the_builders_and_views_of_c() {
    let mut text = format!("/* {ORIGIN} */\n\n{}", include_str!("ops_preamble.txt"));
    for op in instructions() {
        let builder = if has_builder(op) { c_builder(op) } else { String::new() };
        let view = if has_view(op) { c_view(op) } else { String::new() };
        if has_builder(op) || has_view(op) {
            text += &format!("\n{builder}{view}");
        }
    }
    is_fresh("plugins/abi/include/planish_ops.h", &(text + "\n#undef PLANISH_VIEW\n\n#endif\n"));
}
