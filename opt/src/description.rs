//! Says in words how an optimizer is set up, so that saved measurements can be matched with it.

use crate::Optimizer;
use crate::optimizer::Destination;
use planish_ir::{Op, Target};
use planish_passes::{Settings, find_target};

/// Saved results hold this text, so the words for a choice stay as they are.
pub fn of(optimizer: &Optimizer) -> String {
    let settings = optimizer.settings();
    let math = if settings.fast_math { "fast math" } else { "no fast math" };
    let mut words = vec![format!("target {}", settings.target.name), math.into()];
    if settings.is_baked {
        words.push("with baked uniforms".into());
    }
    for rule in &settings.disabled_rules {
        words.push(format!("without {}", rule.name()));
    }
    for (name, numbers) in optimizer.uniforms.values() {
        words.push(format!("uniform {name}={numbers}"));
    }
    for specialization in &optimizer.specializations {
        words.push(format!("spec {}={}", specialization.constant, specialization.value));
    }
    match optimizer.destination {
        Destination::SameAsInput => {}
        Destination::Version(version) => words.push(format!("for SPIR-V {version}")),
        Destination::Environment(environment) => words.push(format!("for {environment}")),
    }
    if optimizer.strip_debug {
        words.push("strip debug".into());
    }
    add_pass_settings(&mut words, settings);
    add_target_edits(&mut words, &settings.target);
    words.join(", ")
}

fn add_pass_settings(words: &mut Vec<String>, settings: &Settings) {
    for (is_on, name) in [
        (settings.preserve_bindings, "preserve bindings"),
        (settings.preserve_descriptors, "preserve descriptors"),
        (settings.preserve_spec_constants, "preserve specialization constants"),
        (settings.expand_lerp, "expand lerp"),
        (settings.verify_each, "verify each"),
    ] {
        if is_on {
            words.push(name.into());
        }
    }
    if settings.unroll_cap != Settings::default().unroll_cap {
        words.push(format!("unroll cap {}", settings.unroll_cap));
    }
    if let Some(steps) = settings.bisect_limit {
        words.push(format!("bisect limit {steps}"));
    }
    if let Some(preshader) = settings.preshader {
        words.push(preshader.to_string());
    }
}

/// A target that is not registered, such as a config's, is set against the default one.
fn add_target_edits(words: &mut Vec<String>, target: &Target) {
    let unedited = find_target(&target.name).unwrap_or_default();
    if target.leaves != unedited.leaves {
        words.push(format!("leaves [{}]", target.leaves));
    }
    if target.barriers != unedited.barriers {
        words.push(format!("barriers [{}]", target.barriers));
    }
    if target.flow != unedited.flow {
        let kinds: Vec<&str> = target.flow.iter_names().map(|(name, _)| name).collect();
        words.push(format!("flow [{}]", kinds.join(", ").to_lowercase()));
    }
    if target.has_vectors != unedited.has_vectors {
        words.push(if target.has_vectors { "vectors" } else { "no vectors" }.into());
    }
    for &op in Op::ALL {
        if target.cost(op) != unedited.cost(op) {
            words.push(format!("cost {}={}", op.name(), target.cost(op)));
        }
    }
}
