//! The interpreter and lavapipe agree on each shader in `shaders/devices/`, on seeded inputs. Each
//! is the other's independent check, and the validation layer checks the runner.

use libtest_mimic::{Arguments, Trial};
use planish::runtime::{Comparison, Job, Program, Tolerance};
use planish::{Device, Optimizer};
use planish_testsuite::{Outcome, in_repository, lavapipe, shaders_in, test_name};
use std::path::Path;

fn main() {
    let shaders = shaders_in(&in_repository("testsuite/shaders/devices")).into_iter();
    let trials = shaders.map(|path| Trial::test(test_name(&path), move || Ok(run(&path)?)));
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

fn run(path: &Path) -> Outcome {
    let shader = Optimizer::new().read(&std::fs::read(path)?, Some(path))?;
    for seed in 0..8 {
        let (mut job, constants) = Job::seeded(&shader.module, seed);
        job.size = [5, 3];
        let Device::Vulkan(vulkan) = lavapipe() else { unreachable!() };
        job.subgroup_size = vulkan.subgroup_size();
        if seed == 3 {
            job.first_group = [1, 0, 0];
        }
        let program = Program::new(&shader.module, &shader.module.entry_points[0], &constants)?;
        job.complete_seeded(&program, seed)?;
        let mut expected = Device::interpreter().run(&shader, &program, &job)?;
        let programs = [&program];
        let found = lavapipe().run(&shader, &program, &job)?;
        expected.outputs.remove(&planish::runtime::Lane::KEPT);
        let comparison = Comparison::new(&programs, &job, &expected, Tolerance::Relative(2e-3));
        if let Some(mismatch) = comparison.mismatch(&found) {
            return Err(format!("with seed {seed}, lavapipe differs: {mismatch:?}").into());
        }
        if comparison.compared() == 0 || !comparison.has_evidence() && seed != 3 {
            return Err("nothing was compared".into());
        }
    }
    Ok(())
}
