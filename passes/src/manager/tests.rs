//! Tests of the manager, on passes of their own.

use super::{Choice, Pass, Pipeline, Settings, choices};
use crate::analysis::Analyses;
use planish_ir::{ErrorKind, Module, Result};
use std::rc::Rc;

const TWO_FUNCTIONS: &str = "
    fn %callee() { return }
    fn %caller() {
        call %callee
        return
    }";

/// The warnings, which is how these passes tell what they have seen.
fn run(pipeline: Pipeline) -> Result<Vec<String>> {
    let mut module = planish_ir::text::parse(TWO_FUNCTIONS)?;
    let settings = Settings { verify_each: true, ..Settings::default() };
    Ok(pipeline.run(&mut module, &settings)?.warnings)
}

#[derive(Default)]
struct Count(u32);

static COUNT: Pass = Pass::new("count", "", |_, cx| {
    cx.state::<Count>().0 += 1;
    let count = cx.state::<Count>().0;
    cx.warn(count.to_string());
    Ok(true)
});

#[test]
fn state_lasts_for_one_run_of_a_pipeline() {
    let pipeline = Pipeline::of(&[&COUNT, &COUNT]);
    assert_eq!(run(pipeline.clone()).unwrap(), ["1", "2"]);
    assert_eq!(run(pipeline).unwrap(), ["1", "2"]);
}

#[test]
fn setup_runs_before_the_first_pass() {
    static LATE: Pass = Pass::new("late", "", |_, _| Ok(false)).with_setup(|_, cx| {
        *cx.state() = Count(10);
        Ok(())
    });
    assert_eq!(run(Pipeline::of(&[&COUNT, &LATE])).unwrap(), ["11"]);
}

/// Says whether it is given the very call graph that it was given before.
static ASK: Pass = Pass::new("ask", "", |m, cx| {
    let graph = cx.call_graph(m);
    if let Some(earlier) = cx.state::<Option<_>>().replace(graph.clone()) {
        cx.warn(if Rc::ptr_eq(&earlier, &graph) { "cached" } else { "computed" });
    }
    Ok(false)
});

#[test]
fn an_analysis_outlives_only_the_passes_that_preserve_it() {
    static KEEPS: Pass = Pass::new("keeps", "", |_, _| Ok(true)).preserving(Analyses::CALL_GRAPH);
    static KEEPS_OTHERS: Pass =
        Pass::new("others", "", |_, _| Ok(true)).preserving(Analyses::LOOPS);
    assert_eq!(run(Pipeline::of(&[&ASK, &KEEPS, &ASK])).unwrap(), ["cached"]);
    assert_eq!(run(Pipeline::of(&[&ASK, &KEEPS_OTHERS, &ASK])).unwrap(), ["computed"]);
}

#[test]
fn verify_each_finds_a_pass_that_does_not_preserve_what_it_says() {
    fn remove_call(m: &mut Module) -> bool {
        let caller = m.body(m.functions()[1]);
        m.remove(m.first(caller).unwrap());
        true
    }
    static LIAR: Pass = Pass::new("liar", "", |m, _| Ok(remove_call(m))).keeping_calls();
    let error = run(Pipeline::of(&[&ASK, &LIAR])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Verify);
    assert!(
        error.message().contains("`liar`") && error.message().contains("call graph"),
        "{error}"
    );
}

#[test]
fn a_choice_is_read_as_its_variant() {
    choices! { enum Side { Left = "left", Right = "right" } }
    const SIDE: Choice<Side> = Choice::new("side", "");
    static TELL: Pass = Pass::new("tell", "", |_, cx| {
        cx.warn(format!("{:?}", cx.choice(&SIDE)));
        Ok(false)
    })
    .with_options(&[SIDE.option]);

    let right = Pipeline::of(&[&TELL]).choosing(&SIDE, Side::Right);
    assert_eq!(right.to_string(), "tell<side=right>");
    assert_eq!(run(Pipeline::of(&[&TELL]).then(right)).unwrap(), ["Left", "Right"]);
}
