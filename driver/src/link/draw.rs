//! Draws a triangle with a vertex and a fragment stage in the interpreter, before and after linking.
//!
//! The vertex stage runs for three vertices. Its built-in outputs are compared as they are. Its varyings are
//! interpolated across the frame, whatever the positions, so that every trial shades pixels.

use super::{LinkedStage, Stage};
use crate::check::{Checker, write_baked};
use crate::optimizer::Optimizer;
use planish_ir::spirv::ExecutionModel;
use planish_ir::{Error, ErrorKind, Module, Result};
use planish_runtime::{
    Comparison, Interpreter, Job, Mismatch, Place, Program, Ramp, Results, Tolerance, unsupported,
};

/// How many times the original is drawn with other rounding, before a difference is believed.
const NOISY_DRAWS: u64 = 24;

/// What the trials of a pair have shown.
pub enum Drawing {
    /// So many trials agreed, and none differed.
    Same(u32),
    /// The seed of a trial, and what differs in it.
    Different(u64, Mismatch),
    /// Why no trial could be compared.
    Skipped(Error),
}

/// A vertex and a fragment stage.
type Pair<T> = [T; 2];

/// Fails if the stages are not such a pair, or if only the linked ones cannot be drawn.
pub fn compare(optimizer: &Optimizer, before: &[Stage], after: &[LinkedStage]) -> Result<Drawing> {
    let models: Vec<_> = before.iter().map(Stage::model).collect();
    if models != [ExecutionModel::Vertex, ExecutionModel::Fragment] {
        return Err(unsupported("only a vertex and a fragment stage can be drawn")
            .with_help("leave out --check"));
    }
    let before = [&before[0].shader.module, &before[1].shader.module];
    let after = [after[0].output.read_back()?.module, after[1].output.read_back()?.module];
    let mut agreed = 0;
    let mut obstacle = unsupported("no trial drew a defined value");
    for seed in 0..Checker::TRIALS.into() {
        let original = Trial::new(optimizer, before, seed).and_then(|trial| {
            let drawn = trial.draw(&trial.programs, interpreter(), 0)?;
            drawn
                .iter()
                .find_map(Results::undefined_behaviour)
                .cloned()
                .map_or(Ok((trial, drawn)), Err)
        });
        match original {
            Ok((mut trial, expected)) => match trial.compare(optimizer, &expected, &after, seed)? {
                Drawing::Same(count) => agreed += count,
                other => return Ok(other),
            },
            Err(error) if error.kind() == ErrorKind::Internal => return Err(error),
            Err(error) => obstacle = error,
        }
    }
    Ok(if agreed > 0 { Drawing::Same(agreed) } else { Drawing::Skipped(obstacle) })
}

fn interpreter() -> Interpreter {
    Interpreter::new().steps(Checker::STEPS)
}

struct Trial {
    /// The original stages.
    programs: Pair<Program>,
    jobs: Pair<Job>,
}

impl Trial {
    fn new(optimizer: &Optimizer, [vertex, fragment]: Pair<&Module>, seed: u64) -> Result<Trial> {
        let prepare = |m: &Module| -> Result<(Program, Job)> {
            let (mut job, constants) = Job::seeded(m, seed);
            let program = Program::new(m, &m.entry_points[0], &constants)?;
            job.vertices = 3;
            job.complete_seeded(&program, seed)?;
            write_baked(&mut job, m, &optimizer.baked_uniforms().find_in(m)?.scalars);
            Ok((program, job))
        };
        let (vertex, vertex_job) = prepare(vertex)?;
        let (fragment, fragment_job) = prepare(fragment)?;
        Ok(Trial { programs: [vertex, fragment], jobs: [vertex_job, fragment_job] })
    }

    /// A varying that is not defined at a vertex gets the bits `undefined` there.
    fn draw(
        &self,
        programs: &Pair<Program>,
        interpreter: Interpreter,
        undefined: u64,
    ) -> Result<Pair<Results>> {
        let mut vertices = interpreter.run(&programs[0], &self.jobs[0])?;
        let mut job = self.jobs[1].clone();
        for port in &programs[1].interface().inputs {
            if matches!(port.lane.place, Place::Location(_)) {
                let corner = |index: usize| *vertices.outputs.get(&port.lane)?.get(index)?;
                let [first, second, third] =
                    [0, 1, 2].map(|index| corner(index).unwrap_or(undefined));
                let slope = |bits| port.scalar.decode(bits) - port.scalar.decode(first);
                let slopes = if port.is_flat { [0.0; 2] } else { [slope(second), slope(third)] };
                job.inputs.insert(port.lane, Ramp { start: first, slopes });
            }
        }
        vertices.outputs.retain(|lane, _| !matches!(lane.place, Place::Location(_)));
        Ok([vertices, interpreter.run(&programs[1], &job)?])
    }

    fn compare(
        &mut self,
        optimizer: &Optimizer,
        expected: &Pair<Results>,
        linked: &Pair<Module>,
        seed: u64,
    ) -> Result<Drawing> {
        let mut prepare = |index: usize| -> Result<Program> {
            let m = &linked[index];
            let program =
                Program::new(m, &m.entry_points[0], self.programs[index].specialization())?;
            self.jobs[index].complete_seeded(&program, seed)?;
            Ok(program)
        };
        let linked = [prepare(0)?, prepare(1)?];
        let found = self.draw(&linked, interpreter(), 0)?;
        let is_exact = !optimizer.settings().fast_math;
        let tolerance =
            if is_exact { Tolerance::Bits } else { Tolerance::Relative(Checker::TOLERANCE) };
        let mut has_evidence = false;
        for stage in 0..2 {
            let programs = [&self.programs[stage], &linked[stage]];
            let runs = [&expected[stage], &found[stage]];
            let mut comparison = Comparison::between(&programs, &self.jobs[stage], runs, tolerance);
            if comparison.mismatch(&found[stage]).is_some() {
                self.excuse(&mut comparison, &expected[stage], stage, is_exact);
            }
            if let Some(mismatch) = comparison.mismatch(&found[stage]) {
                return Ok(Drawing::Different(seed, mismatch));
            }
            has_evidence |= comparison.has_evidence();
        }
        Ok(Drawing::Same(has_evidence.into()))
    }

    /// Loosens the comparison where the original does not hold a value steady itself.
    fn excuse(
        &self,
        comparison: &mut Comparison,
        expected: &Results,
        stage: usize,
        is_exact: bool,
    ) {
        let draw = |interpreter, undefined| self.draw(&self.programs, interpreter, undefined);
        if let Ok(other) = draw(interpreter(), 0.75f32.to_bits().into()) {
            comparison.allow_unsteady([expected, &other[stage]]);
        }
        if is_exact {
            return;
        }
        if let Ok(finite) = draw(interpreter().assuming_finite(true), 0) {
            comparison.allow_undefined(&finite[stage]);
        }
        for noisy in
            (0..NOISY_DRAWS).flat_map(|noise| draw(interpreter().with_rounding_noise(noise), 0))
        {
            comparison.allow_drift([expected, &noisy[stage]]);
        }
    }
}
