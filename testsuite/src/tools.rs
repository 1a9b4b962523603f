//! Whether the tools on `PATH` are new enough to judge today's SPIR-V.

use std::process::Command;
use std::sync::LazyLock;

/// Each program, what stands before its version, and the oldest version that will do.
const WANTED: [(&str, &str, [u32; 2]); 2] =
    [("spirv-val", "SPIRV-Tools ", [2026, 4]), ("glslang", "Glslang Version: ", [16, 6])];

fn version_of(program: &str, prefix: &str) -> Option<[u32; 2]> {
    let output = Command::new(program).arg("--version").output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    let version = text.split_once(prefix)?.1.split_whitespace().next()?.trim_start_matches('v');
    // glslang puts the number of its generator first, as in `11:16.6.0`.
    let mut parts = version.rsplit(':').next()?.split(['.', '-']).map(str::parse);
    Some([parts.next()?.ok()?, parts.next()?.ok()?])
}

/// A test that needs them is ignored without them, and so is counted and listed.
///
/// # Panics
/// Under `CI=true`, if they are not there: every test must run.
pub fn has_current_tools() -> bool {
    static ARE_CURRENT: LazyLock<bool> = LazyLock::new(|| {
        WANTED.iter().all(|&(program, prefix, oldest)| {
            version_of(program, prefix).is_some_and(|version| version >= oldest)
        })
    });
    let is_ci = std::env::var("CI").is_ok_and(|value| value == "true");
    assert!(*ARE_CURRENT || !is_ci, "CI needs SPIRV-Tools 2026.4 and glslang 16.6 on PATH");
    *ARE_CURRENT
}
