//! Passes that are wrong on purpose are caught and named. They are registered in this program alone.

use planish::ir::spirv::Decoration;
use planish::ir::{Module, Op, Props, Result, Value};
use planish::passes::{Context, Pass, submit};
use planish::{Checker, Culprit, Device, Difference, Optimizer, Pipeline, Symptom, Verdict};
use planish_testsuite::{Floats, Property, lavapipe, run_file_test};

submit! { Pass::new("swap-operands", "computes b - a for a - b", swap_operands) }
submit! { Pass::new("drop-store", "drops each function's first store to a buffer", drop_store) }
submit! { Pass::new("hoist-load", "moves a load over the store before it", hoist_load) }

fn instructions(m: &Module) -> Vec<Value> {
    let mut all = Vec::new();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| all.push(inst));
    }
    all
}

fn swap_operands(m: &mut Module, _: &mut Context) -> Result<bool> {
    let differences: Vec<_> = instructions(m)
        .into_iter()
        .filter(|&inst| matches!(m.op(inst), Op::ISub | Op::FSub))
        .collect();
    for &inst in &differences {
        m.args_mut(inst).swap(0, 1);
    }
    Ok(!differences.is_empty())
}

fn drop_store(m: &mut Module, _: &mut Context) -> Result<bool> {
    let is_seen = |pointer| {
        m.pointee(m.ty(pointer))
            .is_some_and(|(class, _)| class != planish::ir::spirv::StorageClass::Function)
    };
    let store = instructions(m)
        .into_iter()
        .find(|&inst| m.op(inst) == Op::Store && is_seen(m.arg(inst, 0)));
    Ok(store.inspect(|&store| m.remove(store)).is_some())
}

/// Sinking the store past the next load is the same mistake, and leaves every operand in scope.
fn hoist_load(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for store in
        instructions(m).into_iter().filter(|&inst| m.op(inst) == Op::Store).collect::<Vec<_>>()
    {
        let mut rest = std::iter::successors(m.after(store), |&inst| m.after(inst));
        let load =
            rest.find(|&inst| !m.op(inst).is(Props::PURE)).filter(|&inst| m.op(inst) == Op::Load);
        if let Some(anchor) = load.and_then(|load| m.after(load)) {
            m.remove(store);
            m.insert_before(anchor, store);
            changed = true;
        }
    }
    Ok(changed)
}

const COMPUTE: &str = "
    @group(0) @binding(0) var<storage, read_write> w: array<u32, 8>;
    @compute @workgroup_size(1) fn main() {
        let gap = w[0] - w[1];
        w[w[2] % 2 + 4] = gap + 100;
        w[6] = w[4] + w[5];
    }";

const FRAGMENT: &str = "
    @fragment fn main(@location(0) a: f32, @location(1) b: f32) -> @location(0) vec4f {
        return vec4f(fract(sin(a) * 43758.5), a * 2.0 - b, 0.0, 1.0);
    }";

fn difference(source: &str, optimizer: Optimizer, device: &Device) -> Difference {
    let shader = optimizer.read(source.as_bytes(), None).unwrap();
    match Checker::new(optimizer).device(device.clone()).check(&shader).unwrap().remove(0).verdict {
        Verdict::Different(difference) => *difference,
        other => panic!("{other:?}"),
    }
}

#[test]
fn check_names_each_among_passes_that_are_right() {
    for name in ["swap-operands", "drop-store", "hoist-load"] {
        for (device, fast_math) in
            [(&Device::interpreter(), false), (&Device::interpreter(), true), (lavapipe(), true)]
        {
            let optimizer =
                Optimizer::new().passes(&format!("inline,fold,dce,{name},cse,O")).unwrap();
            let difference = difference(COMPUTE, optimizer.fast_math(fast_math), device);
            assert_eq!(difference.culprit, Some(Culprit::Pass { name, position: 3 }));
            assert!(!difference.needs_fast_math);
            assert!(
                matches!(&difference.symptom, Symptom::Value(value) if value.place.starts_with("w[") && value.expected != value.found)
            );
            assert!(difference.inputs[0].starts_with("w = "));
        }
    }
}

/// Moves each resource to the binding that `moved` gives for its own.
fn rebind(m: &mut Module, moved: impl Fn(u32) -> u32) -> Result<bool> {
    for global in m.globals().to_vec() {
        if let Some((_, binding)) = m.descriptor_slot(global) {
            m.set_decoration_word(global, Decoration::Binding, moved(binding));
        }
    }
    Ok(true)
}

#[test]
fn a_remap_is_a_difference_only_if_it_merges_resources() {
    static SWAP: Pass = Pass::new("swap-bindings", "", |m, _| rebind(m, |binding| 1 - binding));
    static MERGE: Pass = Pass::new("merge-bindings", "", |m, _| rebind(m, |_| 5));
    let source = "
        @group(0) @binding(0) var<storage, read_write> a: u32;
        @group(0) @binding(1) var<storage, read_write> b: u32;
        @compute @workgroup_size(1) fn main() { a = a + 9; b = b * 3 + a; }";
    let verdict = |pass| {
        let optimizer = Optimizer::new().pipeline(Pipeline::of(&[pass])).strip_debug(true);
        let shader = optimizer.read(source.as_bytes(), None).unwrap();
        Checker::new(optimizer).check(&shader).unwrap().remove(0).verdict
    };
    assert!(matches!(verdict(&SWAP), Verdict::Same { .. }));
    assert!(matches!(verdict(&MERGE), Verdict::Different(_)));
}

#[test]
fn a_value_that_rounding_upsets_hides_no_other() {
    let difference = difference(
        FRAGMENT,
        Optimizer::new().passes("swap-operands,O").unwrap(),
        &Device::interpreter(),
    );
    assert_eq!(difference.culprit, Some(Culprit::Pass { name: "swap-operands", position: 0 }));
    assert!(
        matches!(difference.symptom, Symptom::Value(value) if value.place.ends_with(".y at pixel (0, 0)"))
    );
}

#[test]
fn the_property_test_draws_each_from_the_registry_and_shrinks_its_failure() {
    let mut unseen = vec!["swap-operands", "drop-store", "hoist-load"];
    for seed in 0..40 {
        let (_, case) =
            Property::new(&[Floats::Exact]).search(50, seed).expect("a wrong pass is drawn");
        let test = case.file_test();
        assert!(run_file_test(&test, "shrunk.pir".as_ref()).is_err(), "{test}");
        let passes = format!("; passes: {}\n", case.stages.join(","));
        run_file_test(&test.replace(&passes, ""), "shrunk.pir".as_ref()).unwrap();
        assert!(case.stages.len() <= 2 && case.size() <= 40, "{test}");
        unseen.retain(|name| case.stages != [*name]);
        if unseen.is_empty() {
            return;
        }
    }
    panic!("no failure shrank to {unseen:?}");
}
