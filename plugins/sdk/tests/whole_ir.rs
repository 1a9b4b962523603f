//! Every part of the IR can be read and written through the SDK, and no edit harms the host.

use planish_sdk::spirv::{Capability, Decoration, ExecutionMode, ExecutionModel, StorageClass};
use planish_sdk::testing::Harness;
use planish_sdk::{
    EntryPoint, Error, Flags, Hook, Module, Op, Pass, PassOption, Registry, Result, SourceLine,
    Subject, TypeKind, Value,
};

planish_sdk::plugin!(register);

const SEED: PassOption = PassOption::number("seed", 0, "");
const EDITS: PassOption = PassOption::choice("edits", &["small", "any"], "");

fn register(registry: &mut Registry) {
    registry.pass(Pass::new("build", "", build));
    registry.pass(Pass::new("read", "", read));
    registry.pass(Pass::new("take-apart", "", take_apart));
    registry.pass(Pass::new("scramble", "", scramble).option(SEED).option(EDITS));
    for (name, hook) in [("early", Hook::Start), ("middle", Hook::Inlined), ("late", Hook::End)] {
        let count = |m: &Module| {
            m.warn(Error::new(format!(
                "{} {}",
                m.find(&[Op::Call]).len(),
                m.find(&[Op::Loop]).len()
            )));
            Ok(())
        };
        registry.pass(Pass::new(name, "", count).hook(hook));
    }
}

fn harness() -> Harness {
    planish_sdk::harness!().unwrap()
}

/// A compute shader that sums twice each number below 2, made from nothing.
fn build(m: &Module) -> Result {
    let uint = m.make_type(TypeKind::Uint(32));
    let void = m.make_type(TypeKind::Void);
    let [zero, one, two] = [0, 1, 2].map(|number| m.make_bits(uint, number));
    let array = m.make_type(TypeKind::Array { element: uint, len: Some(two), stride: Some(4) });
    let block = m.make_type(TypeKind::Struct(&[array]));
    let class = StorageClass::StorageBuffer;
    let buffer = m.add_global(
        Op::Global,
        m.make_type(TypeKind::Pointer { class, pointee: block, stride: None }),
        &[],
    );
    m.decorate(block, Decoration::Block, &[]);
    m.decorate(Subject::Member(block, 0), Decoration::Offset, &[m.make_literal(0)]);
    m.decorate(buffer, Decoration::Binding, &[m.make_literal(70)]);
    m.decorate(buffer, Decoration::DescriptorSet, &[m.make_literal(0)]);
    m.set_name(buffer, "words");
    m.set_name(Subject::Member(block, 0), "list");

    let double = m.make_function(uint, &[uint]);
    let x = m.operand(m.operand(double, 0), 0);
    m.insert(
        m.operand(double, 0),
        Op::Return,
        &[m.insert(m.operand(double, 0), Op::IAdd, &[x, x])],
    );

    let main = m.make_function(void, &[]);
    let top = m.operand(main, 0);
    let body = m.make_block();
    let continuing = m.make_block();
    let [index, sum] = [uint; 2].map(|ty| m.add_parameter(body, ty));
    let out = m.merge(m.insert(top, Op::Loop, &[body, continuing, zero, zero]));
    let done = m.insert(body, Op::UGe, &[index, two]);
    let yes = m.make_block();
    let no = m.make_block();
    let branch = m.insert(body, Op::If, &[done, yes, no]);
    m.insert_jump(yes, out, &[sum]);
    m.insert_jump(no, m.merge(branch), &[]);
    m.insert_jump(body, continuing, &[]);
    let doubled = m.insert_typed(continuing, Op::Call, uint, &[double, index]);
    let next = [[index, one], [sum, doubled]].map(|pair| m.insert(continuing, Op::IAdd, &pair));
    m.insert_jump(continuing, body, &next);
    let store = m.insert(
        top,
        Op::Store,
        &[m.insert(top, Op::Access, &[buffer, zero, one]), m.add_parameter(out, uint)],
    );
    m.insert(top, Op::Return, &[]);
    m.set_source_line(store, SourceLine { file: "made.comp", line: 7, column: 2 });
    m.set_flags(branch, Flags::KEEP);
    m.set_entry_point(0, EntryPoint::new("sum", ExecutionModel::GLCompute, main));
    m.set_mode(0, main, ExecutionMode::LocalSize, &[m.make_literal(1); 3]);
    m.add_capability(Capability::Int64);
    m.add_extension("SPV_KHR_storage_buffer_storage_class");
    Ok(())
}

/// Reads back what `build` made.
fn read(m: &Module) -> Result {
    let header = m.header();
    let (&[buffer], &[double, main]) = (header.globals, header.functions) else {
        panic!("{header:?}")
    };
    assert_eq!(
        (header.entry_points[0].name, header.entry_points[0].function, header.modes[0].0),
        ("sum", main, main)
    );
    assert!(
        header.capabilities.contains(&(Capability::Int64 as u32)) && header.extensions.len() == 1
    );
    let TypeKind::Pointer { pointee, .. } = m.kind(m.type_of(buffer)) else { panic!() };
    assert_eq!(
        (m.name(buffer), m.name(Subject::Member(pointee, 0)), m.name(main)),
        (Some("words"), Some("list"), None)
    );
    assert_eq!(m.decoration_word(buffer, Decoration::Binding), Some(70));
    assert_eq!(m.parts(m.parts(pointee)[0]).len(), 2);

    let &[repeat, branch, call, access, store] =
        m.find_in(main, &[Op::Loop, Op::If, Op::Call, Op::Access, Op::Store])
    else {
        panic!()
    };
    assert_eq!(m.target(m.find_in(branch, &[Op::Exit])[0]), m.merge(repeat));
    assert_eq!(m.owner(m.operand(store, 1)).and_then(|merge| m.owner(merge)), Some(repeat));
    assert_eq!(
        (m.next(access), m.previous(access), m.flags(branch)),
        (Some(store), Some(repeat), Flags::KEEP)
    );
    assert_eq!(m.source_line(store).map(|at| (at.file, at.line)), Some(("made.comp", 7)));
    assert_eq!((m.number(m.operand(access, 2)), m.number(access)), (Some(1.0), None));

    assert_eq!(
        (m.users(access), m.users(double), m.callees_first()),
        (&[store][..], &[call][..], &[double, main][..])
    );
    assert!(m.may_alias(access, buffer) && !m.is_speculatable(store) && !m.is_uniform(call));
    assert!(m.is_speculatable(m.operand(branch, 0)) && m.is_uniform(m.operand(access, 1)));
    Ok(())
}

/// Inlines the one call by hand, and removes what is left over.
fn take_apart(m: &Module) -> Result {
    let call = m.find(&[Op::Call])[0];
    let header = m.header();
    let (double, argument) = (m.operand(call, 0), m.operand(call, 1));
    let copy = m.copy(m.find_in(double, &[Op::IAdd])[0], call);
    m.replace(m.operand(m.operand(double, 0), 0), argument);
    m.replace(call, copy);
    m.remove(double);
    assert!(!m.is_live(call) && !m.is_live(double) && m.is_live(copy));
    m.undecorate(header.globals[0], Decoration::Binding);
    m.remove_mode(0);
    m.remove_entry_point(0);
    m.add_capability(Capability::Linkage);
    Ok(())
}

/// Makes a few edits, with values that are picked at random.
fn scramble(m: &Module) -> Result {
    let mut rng = fastrand::Rng::with_seed(m.option(&SEED) as u64);
    let insts = m.find(&[]);
    let values: Vec<Value> =
        insts.iter().flat_map(|&inst| m.operands(inst)).chain(insts.iter().copied()).collect();
    for _ in 0..rng.u8(1..4) {
        let inst = insts[rng.usize(..insts.len())];
        let op = Op::ALL[rng.usize(..Op::ALL.len())];
        let near =
            m.operands(inst).into_iter().flat_map(|arg| m.operands(arg).into_iter().chain([arg]));
        let near: Vec<Value> = near.chain([inst]).collect();
        let mut pick =
            || rng.choice(if rng.clone().u8(..3) == 0 { &values } else { &near }).copied().unwrap();
        let [a, b, c] = [pick(), pick(), pick()];
        match rng.u8(..if m.option(&EDITS) == 0.0 { 4 } else { 13 }) {
            0 => m.replace(inst, a),
            1 => m.replace(inst, m.insert(inst, Op::IAdd, &[a, b])),
            2 => m.set_operands(inst, &[a, b, c][..m.operands(inst).len().min(3)]),
            3 => _ = m.insert(inst, op, &[a, b, c][..rng.usize(..4)]),
            4 => m.move_to(inst, a),
            5 => m.remove(a),
            6 => _ = m.copy(inst, a),
            7 => _ = m.insert_jump(inst, a, &[b]),
            8 => m.set_type(a, m.type_of(b)),
            9 => m.replace(a, b),
            10 => {
                _ = m.insert(
                    a,
                    [Op::If, Op::Loop, Op::Scope, Op::Switch][rng.usize(..4)],
                    &[b, m.make_block(), c],
                )
            }
            11 => _ = (m.add_parameter(a, m.type_of(b)), m.text()),
            _ => _ = (m.users(a), m.may_alias(b, c), m.find_in(a, &[])),
        }
    }
    Ok(())
}

#[test]
fn a_shader_is_built_read_and_taken_apart() {
    let built = harness().run("build,read", "").unwrap().text();
    assert!(
        ["entry GLCompute", "loop", "call", "@Binding(70)", "@keep"]
            .iter()
            .all(|part| built.contains(part)),
        "{built}"
    );
    let folded =
        harness().run("take-apart,unroll,fold,simplify-flow,fold,dce", &built).unwrap().text();
    assert!(folded.contains(", 2u @at(\"made.comp\", 7, 2)"), "{folded}");
    assert!(!["entry", "call", "Binding"].iter().any(|part| folded.contains(part)), "{folded}");
}

#[test]
fn each_hook_runs_at_its_point() {
    let built = harness().run("build", "").unwrap().text().replace("@keep", "");
    for pipeline in ["O", "Os", "flatten"] {
        assert_eq!(
            harness().run(pipeline, &built).unwrap().warnings,
            ["early: 1 1", "middle: 0 1", "late: 0 0"],
            "{pipeline}"
        );
    }
}

/// The harness verifies after each pass, so a fault that the host has let through says "after".
#[test]
fn the_host_catches_each_bad_edit() {
    let built = harness().run("build", "").unwrap().text();
    for edits in ["small", "any"] {
        let mut changed = 0;
        for seed in 0..6000 {
            match harness().run(&format!("scramble<seed={seed},edits={edits}>"), &built) {
                Ok(outcome) => changed += usize::from(outcome.text() != built),
                Err(error) => assert!(
                    error.message().starts_with("the pass `scramble` of the plugin"),
                    "{seed}: {error}"
                ),
            }
        }
        assert!((50..5000).contains(&changed), "{changed}");
    }
}
