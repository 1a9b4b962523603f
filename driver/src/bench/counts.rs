//! Counts what each pass does to one shader, in a run that is not timed.

use super::schema::{PassWork, StageTotals, Totals};
use crate::optimizer::Optimizer;
use planish_frontends::Shader;
use planish_ir::{Module, Result};
use planish_passes::Step;
use std::collections::BTreeMap;

/// What stands for reading and writing among the passes.
pub const READ: &str = "(read)";
pub const WRITE: &str = "(write)";

/// Runs the pipeline, and counts what each pass and stage does. Returns the operations that are left.
pub fn run_and_count(
    optimizer: &Optimizer,
    shader: &mut Shader,
    totals: &mut Totals,
    mut work: Option<&mut WorkCounter>,
) -> Result<u64> {
    let mut operations = shader.module.operation_count() as u64;
    let mut arena_bytes = shader.module.arena_bytes() as u64;
    let stages = [READ].into_iter().chain(optimizer.effective_pipeline().stage_names());
    totals.stages = stages.map(|name| StageTotals { name: name.into(), operations }).collect();
    totals.arena_bytes = arena_bytes;

    let read = totals.pass_mut(READ);
    read.runs = 1;
    read.operations_in = operations;
    read.operations_out = operations;
    read.arena_bytes = arena_bytes;
    if let Some(work) = &mut work {
        work.count_classes(READ, &shader.module);
    }

    optimizer.run(shader, &mut |step| {
        let operations_before = operations;
        let arena_bytes_before = arena_bytes;
        arena_bytes = step.module.arena_bytes() as u64;
        totals.arena_bytes = totals.arena_bytes.max(arena_bytes);
        if step.changed {
            operations = step.module.operation_count() as u64;
            // The first of the totals is `(read)`, which is no stage of the pipeline.
            for stage in totals.stages.iter_mut().skip(step.stage + 1) {
                stage.operations = operations;
            }
        }
        if step.time.is_some() {
            let pass = totals.pass_mut(step.pass.name());
            pass.runs += 1;
            pass.changed += u64::from(step.changed);
            pass.operations_in += operations_before;
            pass.operations_out += operations;
            pass.arena_bytes += arena_bytes.saturating_sub(arena_bytes_before);
            if let Some(work) = &mut work {
                work.count(step);
            }
        }
    })?;

    let write = totals.pass_mut(WRITE);
    write.runs = 1;
    write.operations_in = operations;
    write.operations_out = operations;
    Ok(operations)
}

/// Puts the rules that fire, and the change in each class of op, down to the pass that was running.
#[derive(Default)]
pub struct WorkCounter {
    passes: BTreeMap<&'static str, PassWork>,
    /// The instructions of each class after the last step.
    classes: BTreeMap<&'static str, i64>,
    /// How often each rule had fired by then.
    fired: BTreeMap<&'static str, u32>,
}

impl WorkCounter {
    fn count(&mut self, step: Step) {
        let pass = step.pass.name();
        if step.changed {
            self.count_classes(pass, step.module);
        }
        for &(rule, times) in step.fired.iter().filter(|(_, times)| *times > 0) {
            let before = self.fired.insert(rule.name(), times).unwrap_or(0);
            if times > before {
                let fired = &mut self.passes.entry(pass).or_default().fired;
                *fired.entry(rule.name().into()).or_default() += u64::from(times - before);
            }
        }
    }

    fn count_classes(&mut self, pass: &'static str, module: &Module) {
        let changes = &mut self.passes.entry(pass).or_default().class_changes;
        for (class, count) in module.count_by_class() {
            let before = self.classes.insert(class.key(), count as i64).unwrap_or(0);
            *changes.entry(class.key().into()).or_default() += count as i64 - before;
        }
        changes.retain(|_, change| *change != 0);
    }

    /// One for each pass of the shader's `totals`, in the order that they first ran.
    pub fn finish(mut self, totals: &Totals) -> Vec<PassWork> {
        let mut all = Vec::new();
        for pass in &totals.passes {
            all.push(PassWork {
                name: pass.name.clone(),
                runs: pass.runs,
                changed: pass.changed,
                seconds: pass.seconds.median(),
                ..self.passes.remove(pass.name.as_str()).unwrap_or_default()
            });
        }
        all
    }
}
