//! Compares two builds of Planish on one folder, so that a slowdown is seen.

use crate::measure::cpu_time;
use anyhow::{Result, ensure};
use planish_benches::spirv_files;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// How many pairs of runs a round has. One run of a folder is short, and noisier than spirv-opt's many.
const PAIRS_PER_ROUND: usize = 8;

/// Prints how the second of `builds` compares with the first, and gives the ratio of their CPU times.
pub fn compare(builds: [&Path; 2], level: &str, folder: &Path, rounds: usize) -> Result<f64> {
    let scratch = tempfile::tempdir()?;
    let input = scratch.path().join("in");
    let outputs = ["baseline", "new"].map(|name| scratch.path().join(name));
    let files = spirv_files(folder)?;
    ensure!(!files.is_empty(), "{} holds no .spv file", folder.display());
    fs::create_dir(&input)?;
    for (index, file) in files.iter().enumerate() {
        fs::copy(file, input.join(format!("{index}.spv")))?;
    }

    let run = |build: usize| {
        if outputs[build].exists() {
            fs::remove_dir_all(&outputs[build])?;
        }
        let mut command = Command::new(builds[build]);
        command.args(["opt", "-j", "1", level]).arg(&input).arg("-o").arg(&outputs[build]);
        cpu_time([command])
    };
    let mut pairs = Vec::new();
    for pair in 0..rounds * PAIRS_PER_ROUND {
        // Whichever runs second finds the caches warmer, so they take turns at that too.
        let mut times = [Duration::ZERO; 2];
        for build in [pair % 2, 1 - pair % 2] {
            times[build] = run(build)?;
        }
        pairs.push(times);
    }
    let [low, ratio, high] = quartiles_of_ratios(&pairs);
    println!("{} modules under {level}, in {} pairs of runs", files.len(), pairs.len());
    println!("  CPU time, over the baseline's  {ratio:.3}  (quartiles {low:.3} and {high:.3})");
    print_differences([&outputs[0], &outputs[1]], files.len())?;
    Ok(ratio)
}

/// Those of the second time over the first. The two of a pair have shared the machine's load.
fn quartiles_of_ratios(pairs: &[[Duration; 2]]) -> [f64; 3] {
    let mut ratios: Vec<f64> = pairs.iter().map(|&[old, new]| new.div_duration_f64(old)).collect();
    ratios.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| ratios[quarter * (ratios.len() - 1) / 4])
}

fn print_differences(outputs: [&Path; 2], count: usize) -> Result<()> {
    let mut bytes = [0; 2];
    let mut different = 0;
    for index in 0..count {
        let [old, new] = outputs.map(|folder| fs::read(folder.join(format!("{index}.spv"))));
        let (old, new) = (old?, new?);
        bytes = [bytes[0] + old.len(), bytes[1] + new.len()];
        different += usize::from(old != new);
    }
    let ratio = bytes[1] as f64 / bytes[0] as f64;
    println!("  Bytes, over the baseline's     {ratio:.4}  ({different} outputs differ)");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_load_that_both_builds_share_does_not_hide_a_slowdown() {
        let loads = [10, 40, 20, 80, 10];
        let mut pairs = loads.map(|load| [load * 10, load * 11].map(Duration::from_millis));
        // One run is disturbed alone.
        pairs[0][0] *= 5;
        let [_, ratio, _] = quartiles_of_ratios(&pairs);
        assert!((ratio - 1.1).abs() < 1e-9, "{ratio}");
    }
}
