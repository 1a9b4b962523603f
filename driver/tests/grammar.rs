//! An extension that Planish does not know is read, optimized and written, given its grammar.

mod common;

use common::Workspace;
use planish::ir::spirv::Op;
use planish::{Grammar, Optimizer};

const TYPE_CRATE: u32 = 60_001;
const PACK: u32 = 60_002;
const SHIP: u32 = 60_003;
const SINK: u32 = 60_004;

/// A type, a value with a mask whose bits take a word and an id, an effect, and a terminator.
const GRAMMAR: &str = r#"{
  "instructions": [
    { "opname": "OpTypeCrateACME", "opcode": 60001,
      "operands": [{ "kind": "IdResult" }, { "kind": "IdRef" }] },
    { "opname": "OpPackACME", "opcode": 60002,
      "operands": [{ "kind": "IdResultType" }, { "kind": "IdResult" }, { "kind": "LiteralString" },
                   { "kind": "IdRef" }, { "kind": "PackingACME", "quantifier": "?" }] },
    { "opname": "OpShipACME", "opcode": 60003, "operands": [{ "kind": "IdRef" }] },
    { "opname": "OpSinkACME", "opcode": 60004 }
  ],
  "operand_kinds": [
    { "category": "BitEnum", "kind": "PackingACME", "enumerants": [
      { "enumerant": "Weight", "value": "0x0002", "parameters": [{ "kind": "IdRef" }] },
      { "enumerant": "Layers", "value": "0x0001", "parameters": [{ "kind": "LiteralInteger" }] }
    ] }
  ]
}"#;

/// Packs and ships `20 + 22` with a weight of `20`. Its 20 layers are a word that is also an id.
fn module() -> Vec<u32> {
    let [main, void, action, uint, cargo, twenty, more, label, sum, packed] =
        [11, 12, 13, 14, 15, 20, 22, 30, 31, 32];
    let name = u32::from_le_bytes(*b"box\0");
    let insts: [(u32, &[u32]); 18] = [
        (Op::Capability as u32, &[1]),
        (Op::Capability as u32, &[60_000]),
        (Op::MemoryModel as u32, &[0, 1]),
        (Op::EntryPoint as u32, &[5, main, name]),
        (Op::ExecutionMode as u32, &[main, 17, 1, 1, 1]),
        (Op::TypeVoid as u32, &[void]),
        (Op::TypeFunction as u32, &[action, void]),
        (Op::TypeInt as u32, &[uint, 32, 0]),
        (TYPE_CRATE, &[cargo, uint]),
        (Op::Constant as u32, &[uint, twenty, 20]),
        (Op::Constant as u32, &[uint, more, 22]),
        (Op::Function as u32, &[void, main, 0, action]),
        (Op::Label as u32, &[label]),
        (Op::IAdd as u32, &[uint, sum, twenty, more]),
        (PACK, &[cargo, packed, name, sum, 3, 20, twenty]),
        (SHIP, &[packed]),
        (SINK, &[]),
        (Op::FunctionEnd as u32, &[]),
    ];
    let mut words = vec![0x0723_0203, 0x0001_0300, 0, 40, 0];
    for (opcode, operands) in insts {
        words.push((operands.len() as u32 + 1) << 16 | opcode);
        words.extend(operands);
    }
    words
}

/// The operands of each instruction that has `opcode`.
fn find(words: &[u32], opcode: u32) -> Vec<&[u32]> {
    let mut rest = &words[5..];
    let mut found = Vec::new();
    while let Some(&first) = rest.first() {
        let (inst, after) = rest.split_at(first as usize >> 16);
        if first & 0xffff == opcode {
            found.push(&inst[1..]);
        }
        rest = after;
    }
    found
}

fn assert_optimized(words: &[u32]) {
    let constants = find(words, Op::Constant as u32);
    let id_of = |value| constants.iter().find(|constant| constant[2] == value).unwrap()[1];
    let (cargo, pack) = (find(words, TYPE_CRATE)[0], find(words, PACK)[0]);
    assert_eq!(cargo[1], find(words, Op::TypeInt as u32)[0][0]);
    assert_eq!(pack[0], cargo[0]);
    assert_eq!(pack[2..], [u32::from_le_bytes(*b"box\0"), id_of(42), 3, 20, id_of(20)]);
    assert_eq!(find(words, SHIP), [[pack[1]]]);
    assert_eq!(words[words.len() - 2..], [1 << 16 | SINK, 1 << 16 | Op::FunctionEnd as u32]);
    assert!(find(words, Op::IAdd as u32).is_empty());
}

fn workspace(files: &[(&str, &str)]) -> Workspace {
    let workspace = Workspace::with(files);
    let bytes: Vec<u8> = module().into_iter().flat_map(u32::to_le_bytes).collect();
    std::fs::write(workspace.path("a.spv"), bytes).unwrap();
    workspace
}

fn words_of(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
}

#[test]
fn the_library_takes_a_grammar() {
    let optimizer = Optimizer::new().grammar(Grammar::parse(GRAMMAR).unwrap()).verify_each(true);
    let output = optimizer.optimize(&module()).unwrap();
    assert_optimized(&output.words);
    assert!(output.read_back().is_ok());
}

#[test]
fn the_flag_and_the_config_take_a_grammar() {
    let w =
        workspace(&[("acme/core.json", GRAMMAR), ("acme/planish.toml", "grammar = 'core.json'")]);
    for given in ["--grammar acme/core.json", "--config acme/planish.toml"] {
        w.run(&format!("opt a.spv {given} -o b.spv --depfile b.d")).succeeds();
        assert_optimized(&words_of(&w.read("b.spv")));
        assert!(String::from_utf8(w.read("b.d")).unwrap().contains("acme/core.json"));
        w.run(&format!("lint a.spv {given}")).succeeds();
        w.run(&format!("bench a.spv {given}")).succeeds();
    }
    w.run("opt a.spv --grammar acme/core.json -o acme/core.json").exits(2);
}

#[test]
fn ir_text_names_the_new_instructions() {
    let w = workspace(&[("g.json", GRAMMAR)]);
    w.run("opt a.spv --grammar g.json -o a.pir").succeeds();
    assert!(String::from_utf8(w.read("a.pir")).unwrap().contains("abort OpSinkACME"));
    assert_optimized(&words_of(&w.run("opt a.pir --grammar g.json").succeeds().stdout));
}

#[test]
fn an_unknown_opcode_is_named_with_the_flag() {
    let stderr = workspace(&[]).run("opt a.spv -o b.spv").exits(1).stderr;
    assert!(stderr.contains("opcode 60001") && stderr.contains("--grammar"), "{stderr}");
}

#[test]
fn operands_that_the_grammar_lacks_are_not_copied_blindly() {
    let older = GRAMMAR.replace(r#", "parameters": [{ "kind": "IdRef" }]"#, "");
    let stderr = workspace(&[("g.json", &older)]).run("opt a.spv --grammar g.json").exits(1).stderr;
    assert!(stderr.contains("OpPackACME") && stderr.contains("more operands"), "{stderr}");
}

#[test]
fn a_bad_grammar_says_what_is_wrong() {
    let cases = [
        (GRAMMAR[..90].to_owned(), "not JSON"),
        ("{}".to_owned(), "no `instructions`"),
        (GRAMMAR.replace("LiteralString", "LiteralStrong"), "no operand kind `LiteralStrong`"),
        (GRAMMAR.replace("60004", "70000"), "16 bits"),
        (GRAMMAR.replace("60004", "128"), "is OpIAdd, with another result"),
        (GRAMMAR.replace("OpSinkACME", "OpKill"), "the name of opcode 252"),
        (GRAMMAR.replace("\"?\"", "\"+\""), "`+` is no quantifier"),
        (" ".repeat(17 << 20), "16 MiB"),
    ];
    for (text, wanted) in cases {
        let stderr =
            workspace(&[("g.json", &text)]).run("opt a.spv --grammar g.json").exits(2).stderr;
        assert!(stderr.contains(wanted) && stderr.contains("g.json"), "{stderr}");
    }
}
