//! Variants of a prepared shader, as an engine makes them.

use planish_opt::ir::text;
use planish_opt::passes::Uniforms;
use planish_opt::{Optimizer, PreparedShader, Variant, spirv};

/// Each constant and the uniform decide whether one of three functions is called.
const SHADER: &str = r#"
entry Fragment %main "main"
mode %main OriginUpperLeft
$Block = struct @Block { u32 @Offset(0) }
%mode: ptr<Uniform, $Block> = global @DescriptorSet(0) @Binding(0)
%lights: u32 = spec 1u @SpecId(0)
%has_fog: bool = spec true @SpecId(1)
%in: ptr<Input, f32> = global @Location(0)
%out: ptr<Output, f32> = global @Location(0)
fn %light(%x: f32) -> f32 {
  %lit = sin %x
  return %lit
}
fn %main() {
  %x = load %in
  %is_lit = ine %lights, 0u
  %lit: f32 = if %is_lit {
    %called = call %light, %x
    exit %called
  } else {
    exit %x
  }
  %fogged: f32 = if %has_fog {
    %fog = exp %lit
    exit %fog
  } else {
    exit %lit
  }
  %member = access %mode, 0u
  %number = load %member
  %is_toned = ieq %number, 2u
  %toned: f32 = if %is_toned {
    %tone = tanh %fogged
    exit %tone
  } else {
    exit %fogged
  }
  store %out, %toned
  return
}"#;

fn words(source: &str) -> Vec<u32> {
    spirv::write(text::parse(source).unwrap()).unwrap()
}

fn printed(words: &[u32]) -> String {
    text::print(&spirv::read(words).unwrap().module)
}

/// Which of the three optional ops a variant has.
fn ops_of(prepared: &PreparedShader, variant: &Variant) -> Vec<&'static str> {
    let text = printed(&prepared.variant(variant).unwrap().words);
    ["sin", "exp", "tanh"].into_iter().filter(|op| text.contains(&format!("= {op} "))).collect()
}

#[test]
fn each_variant_keeps_only_what_its_values_reach() {
    let prepared = Optimizer::new().verify_each(true).prepare(&words(SHADER)).unwrap();
    assert_eq!(ops_of(&prepared, &Variant::new()), ["sin", "exp", "tanh"]);
    assert_eq!(ops_of(&prepared, &Variant::new().specialize(0, 0)), ["exp", "tanh"]);
    assert_eq!(ops_of(&prepared, &Variant::new().specialize("has_fog", false)), ["sin", "tanh"]);
    assert_eq!(ops_of(&prepared, &Variant::new().uniform("mode", 1)), ["sin", "exp"]);
    assert_eq!(ops_of(&prepared, &Variant::new()), ["sin", "exp", "tanh"]);
}

#[test]
fn a_constant_with_no_value_stays_open() {
    let prepared = Optimizer::new().prepare(&words(SHADER)).unwrap();
    let text = printed(&prepared.variant(&Variant::new().specialize(0, 3)).unwrap().words);
    assert!(text.contains("SpecId(1)") && !text.contains("SpecId(0)"), "{text}");
}

#[test]
fn a_variant_overrides_the_values_of_its_optimizer() {
    let optimizer = Optimizer::new().specialize("lights", 0).specialize("has_fog", false);
    let optimizer = optimizer.uniforms(Uniforms::default().set("mode", 1));
    let prepared = optimizer.prepare(&words(SHADER)).unwrap();
    assert!(ops_of(&prepared, &Variant::new()).is_empty());
    assert_eq!(ops_of(&prepared, &Variant::new().specialize("lights", 1)), ["sin"]);
    assert_eq!(ops_of(&prepared, &Variant::new().uniform("mode", 2)), ["tanh"]);

    // One names the constant by its id, and the other by its name.
    let output = prepared.variant(&Variant::new().specialize(0, 1)).unwrap();
    assert!(printed(&output.words).contains("= sin "));
    assert_eq!(output.warnings, [""; 0]);
}

#[test]
fn only_the_passes_of_the_pipeline_run() {
    let prepared = Optimizer::new().passes("dce").unwrap().prepare(&words(SHADER)).unwrap();
    let text = printed(&prepared.variant(&Variant::new().specialize(0, 1)).unwrap().words);
    assert!(text.contains("= call "), "{text}");
}

#[test]
fn bad_values_are_told_and_spoil_no_later_variant() {
    let prepared = Optimizer::new().prepare(&words(SHADER)).unwrap();
    let output = prepared.variant(&Variant::new().specialize("absent", 1)).unwrap();
    assert_eq!(output.warnings, ["the shader has no specialization constant `absent`"]);
    for (variant, named) in [
        (Variant::new().specialize("lights", "many"), "many"),
        (Variant::new().uniform("absent", 1), "absent"),
    ] {
        let error = prepared.variant(&variant).unwrap_err().to_string();
        assert!(error.contains(named), "{error}");
    }
    assert_eq!(ops_of(&prepared, &Variant::new().specialize(0, 0)), ["exp", "tanh"]);
}

#[test]
fn a_constant_may_be_the_length_of_an_array() {
    let source = r#"
        entry GLCompute %main "main"
        mode %main LocalSize 1, 1, 1
        %length: u32 = spec 4u @SpecId(0)
        %shared: ptr<Workgroup, array<f32, %length>> = global
        fn %main() {
          %first = access %shared, 0u
          store %first, 1.0
          return
        }"#;
    let prepared = Optimizer::new().passes("promote").unwrap().prepare(&words(source)).unwrap();
    for length in [2, 9] {
        let text = printed(&prepared.variant(&Variant::new().specialize(0, length)).unwrap().words);
        assert!(text.contains(&format!("array<f32, {length}")), "{text}");
    }
    assert!(prepared.variant(&Variant::new().specialize(0, 0)).is_err());
}

#[test]
fn threads_share_a_prepared_shader() {
    let prepared = Optimizer::new().prepare(&words(SHADER)).unwrap();
    let variants = [0, 1].map(|lights| Variant::new().specialize(0, lights).uniform("mode", 2));
    let make_all = || variants.each_ref().map(|variant| prepared.variant(variant).unwrap().words);
    let expected = make_all();
    assert_ne!(expected[0], expected[1]);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..20).for_each(|_| assert_eq!(make_all(), expected)));
        }
    });
}
