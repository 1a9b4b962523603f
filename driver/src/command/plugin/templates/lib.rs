//! A plugin for Planish.

use planish_sdk::{Hook, Module, Op, Pass, Registry, Result, views};

planish_sdk::plugin!(register);

fn register(registry: &mut Registry) {
    let pass = Pass::new("{{name}}", "turns squares into products", run);
    registry.pass(pass.hook(Hook::Inlined));
}

/// `pow(x, 2)` → `x * x`
fn run(m: &Module) -> Result {
    for &inst in m.find(&[Op::Pow]) {
        let Some(views::Pow { x, exponent }) = views::Pow::of(m, inst) else {
            continue;
        };
        // A product rounds otherwise, so this needs fast math.
        if m.number(exponent) == Some(2.0) && m.may_change(inst) {
            m.replace(inst, m.before(inst).fmul(x, x));
        }
    }
    Ok(())
}

#[test]
fn a_square_becomes_a_product() -> Result {
    let square = "fn %f(%x: f32) -> f32 {\n %y = pow %x, 2.0\n return %y\n}";
    let output = planish_sdk::harness!()?.run("{{name}}", square)?.text();
    assert!(output.contains("fmul %x, %x"), "{output}");
    Ok(())
}
