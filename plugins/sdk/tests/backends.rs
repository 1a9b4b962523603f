//! The analyses, the libraries and the copies that a backend's passes ask for.

use planish_sdk::{
    Error, Intrinsic, Library, Module, Op, Pass, PassOption, Props, Registry, Result, Value, Within,
};

planish_sdk::plugin!(register);

const LANGUAGE: PassOption = PassOption::number("language", 0, "");
const LIBRARIES: [Library; 4] = [
    Library::new(
        "a.glsl",
        b"#version 450\nuint one() { return 1u; }\nuint next(uint x) { return x + one(); }",
    ),
    Library::new(
        "a.wgsl",
        b"fn one() -> u32 { return 1u; }\nfn next(x: u32) -> u32 { return x + one(); }",
    ),
    Library::new("a.pir", b"fn %next(%x: u32) -> u32 {\n %y = iadd %x, 1u\n return %y\n}"),
    Library::new("wrong.glsl", b"#version 450\nuint next(uint x) { return y; }"),
];

fn register(registry: &mut Registry) {
    for library in &LIBRARIES {
        registry.library(library);
    }
    registry.library(&spirv_library());
    let safe = Props::PURE | Props::SPECULATABLE | Props::COMMUTATIVE;
    registry.intrinsic(&Intrinsic::new("own.mean", "T, T -> T", "").with(safe));
    registry.intrinsic(&Intrinsic::new("own.peek", "u32 -> u32", "").with(Props::READS));
    registry.intrinsic(&Intrinsic::new("own.poke", "u32 -> void", ""));
    registry.pass(Pass::new("analyse", "", analyse));
    registry.pass(Pass::new("call-next", "", call_next).option(LANGUAGE));
    registry.pass(Pass::new("specialize", "", specialize));
    registry.pass(Pass::new("count-users", "", count_users));
}

fn spirv_library() -> Library {
    let text = "capability Shader\ncapability Linkage\nfn %next(%x: u32) -> u32 {\n %y = iadd %x, 1u\n return %y\n}";
    let words = planish_spirv::write(planish_ir::text::parse(text).unwrap()).unwrap();
    Library::new("a.spv", planish_spirv::bytes(&words).leak())
}

fn run(passes: &str, source: &str) -> Result<String> {
    Ok(planish_sdk::harness!()?.run(passes, source)?.text())
}

const LOOP: &str = "
entry GLCompute %main \"main\"
mode %main LocalSize 8, 1, 1
%lane: ptr<Input, u32> = global @BuiltIn(LocalInvocationIndex)
%group: ptr<Input, vec3<u32>> = global @BuiltIn(WorkgroupId)
%wave: ptr<Input, u32> = global @BuiltIn(SubgroupId)
fn %main() {
  %own = load %lane
  %shared = load %group
  %of_wave = load %wave
  loop<outer> (%i: u32 = 0u) {
    %done = uge %i, 10u
    if %done {
      exit<outer>
    } else {
      exit
    }
    %doubled = imul %i, 2u
    %is_low = ult %own, 4u
    if %is_low {
      %inside = isub %i, 3u
      exit
    } else {
      exit
    }
    continue
  } continuing {
    %after = iadd %i, 1u
    next %after
  }
  return
}";

fn analyse(m: &Module) -> Result {
    let named = |name| *m.find(&[]).iter().find(|&&inst| m.name(inst) == Some(name)).unwrap();
    let [own, shared, of_wave, doubled, inside] =
        ["own", "shared", "of_wave", "doubled", "inside"].map(named);
    let repeat = m.find(&[Op::Loop])[0];
    assert_eq!((m.loop_of(inside), m.loop_of(own)), (Some(repeat), None));
    assert_eq!(m.function_of(inside), Some(m.header().functions[0]));
    assert_eq!(m.owner(m.block_of(doubled)), Some(repeat));
    assert!(m.dominates(doubled, inside) && !m.dominates(inside, doubled));
    assert!(!m.dominates(inside, named("after")));
    assert_eq!(m.trip_count(repeat), Some(10));
    assert_eq!(m.unsigned_range(doubled, None), 0..=18);
    assert_eq!(m.signed_range(inside, None), -3..=6);
    let varies = |value| [Within::Subgroup, Within::Workgroup].map(|group| m.varies(value, group));
    assert_eq!([own, of_wave, shared].map(varies), [[true, true], [false, true], [false, false]]);
    assert!(
        m.is_divergent(inside, Within::Subgroup) && !m.is_divergent(doubled, Within::Workgroup)
    );
    Ok(())
}

#[test]
fn the_analyses_answer() {
    run("analyse", LOOP).unwrap();
}

fn call_next(m: &Module) -> Result {
    let library =
        LIBRARIES.get(m.option(&LANGUAGE) as usize).copied().unwrap_or_else(spirv_library);
    let end = m.find(&[Op::Return])[0];
    let b = m.before(end);
    let once = b.call_helper(&library, "next", &[m.u32(40)]);
    m.set_operands(end, &[b.call_helper(&library, "next", &[once])]);
    Ok(())
}

#[test]
fn a_helper_can_be_in_each_language() {
    let source = "fn %f() -> u32 {\n return 0u\n}";
    let call =
        |language| run(&format!("call-next<language={language}>,inline,promote,fold"), source);
    for language in [0, 1, 2, 4] {
        let text = call(language).unwrap();
        assert!(text.contains("return 42u"), "{text}");
    }
    let error = format!("{:?}", call(3).unwrap_err());
    assert!(error.contains("wrong.glsl") && error.contains("'y'"), "{error}");
}

/// Gives the one call a copy of its function that returns 7.
fn specialize(m: &Module) -> Result {
    let call = m.find(&[Op::Call])[0];
    let copy = m.clone_function(m.operand(call, 0));
    m.set_operands(m.find_in(copy, &[Op::Return])[0], &[m.u32(7)]);
    m.set_operands(call, &[copy, m.operand(call, 1)]);
    Ok(())
}

#[test]
fn a_clone_is_edited_apart_from_its_original() {
    let source = "fn %same(%x: u32) -> u32 {\n return %x\n}\nfn %f() -> u32 {\n %y: u32 = call %same, 1u\n return %y\n}";
    let text = run("specialize", source).unwrap();
    assert!(text.contains("return %x") && text.contains("return 7u"), "{text}");
}

/// Edits at random, and compares the users of a value with a search after each edit.
fn count_users(m: &Module) -> Result {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let inst =
            *rng.choice(m.find(&[Op::IAdd, Op::IMul, Op::ISub])).ok_or(Error::new("none"))?;
        let operand = m.operand(inst, 0);
        match rng.u8(..4) {
            0 => m.replace(inst, m.before(inst).imul(operand, operand)),
            1 => m.set_operands(inst, &[m.before(inst).iadd(operand, m.u32(1)), operand]),
            2 => m.remove(m.copy(inst, inst)),
            _ => _ = m.make_conditional(inst, m.before(inst).ieq(operand, operand), Some(operand)),
        }
        let uses = |&user: &Value| {
            m.operands(user).into_iter().filter(|&it| it == operand).map(move |_| user)
        };
        let mut expected: Vec<Value> = m.find(&[]).iter().flat_map(uses).collect();
        let mut found = m.users(operand).to_vec();
        expected.sort();
        found.sort();
        assert_eq!(found, expected);
    }
    Ok(())
}

#[test]
fn users_stay_true_through_edits() {
    run("count-users", LOOP).unwrap();
}

#[test]
fn passes_treat_a_plugin_s_ops_by_their_properties() {
    let source = "planish 3
fn %f(%x: u32) -> u32 {
  %unused = own.peek %x
  %before = own.peek 1u
  own.poke %x
  own.poke %x
  %after = own.peek 1u
  %first = own.mean %before, %after
  %again = own.mean %after, %before
  %sum = iadd %first, %again
  return %sum
}";
    let text = run("cse,dce", source).unwrap();
    let counts = ["own.peek", "own.poke", "own.mean"].map(|name| text.matches(name).count());
    assert_eq!(counts, [2, 2, 1], "{text}");
    let error = run("", &source.replace("own.poke %x", "own.poke 1.0")).unwrap_err();
    assert!(format!("{error:?}").contains("u32 -> void"), "{error:?}");
}
