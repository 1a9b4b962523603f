//! The small optimizer, as an engine uses it.

use planish_opt::ir::{Module, Op, text};
use planish_opt::passes::PreshaderOptions;
use planish_opt::{ErrorKind, Optimizer, Version, spirv};

/// A fragment shader with a specialization constant, uniform work, and a vector select, which SPIR-V
/// 1.3 cannot say.
const SHADER: &str = r#"
entry Fragment %main "main"
mode %main OriginUpperLeft
$Block = struct @Block { f32 @Offset(0) }
%block: ptr<Uniform, $Block> = global @DescriptorSet(0) @Binding(0)
%gain: f32 = spec 1.0 @SpecId(7)
%in: ptr<Input, vec2<f32>> = global @Location(0)
%out: ptr<Output, vec2<f32>> = global @Location(0)
fn %main() {
  %member = access %block, 0u
  %time = load %member
  %wave = sin %time
  %at = load %in
  %moved = scale %at, %wave
  %x = extract %at, 0
  %is_left = flt %x, %gain
  %chosen = select %is_left, %at, %moved
  store %out, %chosen
  return
}"#;

fn words() -> Vec<u32> {
    spirv::write(text::parse(SHADER).unwrap()).unwrap()
}

fn printed(words: &[u32]) -> String {
    text::print(&spirv::read(words).unwrap().module)
}

#[test]
fn the_choices_reach_the_output() {
    let optimizer = Optimizer::new().specialize(7, 0.25).specialize("absent", 1).strip_debug(true);
    let output = optimizer.target_env(Version::V1_5).verify_each(true).optimize(&words()).unwrap();
    let text = printed(&output.words);
    assert!(text.contains("spirv 1.5") && text.contains("0.25"), "{text}");
    assert!(!text.contains("SpecId") && !text.contains("%block"), "{text}");
    assert_eq!(output.warnings, ["the shader has no specialization constant `absent`"]);
    assert!(output.preshader.is_none());
}

#[test]
fn a_preshader_takes_the_uniform_work() {
    let mut optimizer = Optimizer::new();
    optimizer.settings_mut().preshader = Some(PreshaderOptions::new());
    let output = optimizer.optimize(&words()).unwrap();
    assert!(printed(&output.preshader.unwrap()).contains("= sin"));
    assert!(!printed(&output.words).contains("= sin"));
}

#[test]
fn the_watcher_sees_what_prepare_has_rewritten() {
    let mut seen = String::new();
    let module = text::parse(SHADER).unwrap();
    assert!(!text::print(&module).contains("construct"));
    let mut watch = |module: &Module| seen = text::print(module);
    Optimizer::new().write(module, &mut Vec::new(), &mut watch).unwrap();
    assert!(seen.contains("construct %is_left, %is_left"), "{seen}");
}

#[test]
fn verify_each_checks_the_prepared_module() {
    let mut module = text::parse(SHADER).unwrap();
    let body = module.body(module.functions()[0]);
    let sine = module.insts(body).find(|&inst| module.op(inst) == Op::Sin).unwrap();
    module.set_op(sine, Op::INeg);
    let written = Optimizer::new().verify_each(true).write(module, &mut Vec::new(), &mut |_| {});
    let error = written.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Verify);
    assert!(error.message().contains("after `prepare`"), "{error}");
}

#[test]
fn a_module_that_is_cut_short_is_an_error() {
    let words = words();
    for len in 0..words.len() {
        let error = planish_opt::optimize(&words[..len]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input, "{len} words: {error}");
    }
}
