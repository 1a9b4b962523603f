//! The CPU time of commands.

use anyhow::{Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use std::process::Command;
use std::time::Duration;

fn children_time() -> Result<Duration> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok(Duration::from_micros(
        (usage.user_time() + usage.system_time()).num_microseconds().try_into()?,
    ))
}

/// Runs the commands one after another. Each must succeed.
pub fn cpu_time(commands: impl IntoIterator<Item = Command>) -> Result<Duration> {
    let before = children_time()?;
    for mut command in commands {
        let output = command.output()?;
        ensure!(
            output.status.success(),
            "{command:?} failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
    Ok(children_time()? - before)
}

#[cfg(test)]
mod tests {
    use super::*;
    use planish::body_instructions;
    use planish::ir::spirv::Op;

    #[test]
    fn only_code_inside_functions_counts() {
        let ops =
            [Op::TypeVoid, Op::Function, Op::Label, Op::Line, Op::Return, Op::FunctionEnd, Op::Nop];
        let header = [planish::ir::spirv::MAGIC_NUMBER, 0x10000, 0, 1, 0];
        let words = header.into_iter().chain(ops.map(|op| 1 << 16 | op as u32));
        assert_eq!(
            body_instructions(&words.flat_map(u32::to_le_bytes).collect::<Vec<_>>()).unwrap(),
            2
        );
    }

    #[test]
    fn a_failed_command_is_not_timed() {
        assert!(cpu_time([Command::new("false")]).is_err());
    }
}
