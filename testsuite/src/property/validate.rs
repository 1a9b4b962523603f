//! Validates many modules in one run of spirv-val, whose start costs ten times what a module does.

use crate::has_current_tools;
use std::process::Command;

/// Whether spirv-val is known to accept all of `modules`, by the rules of [`planish::validate`].
/// Otherwise each must be validated alone. That is always so with an old spirv-val, which takes no
/// folder.
pub fn are_all_valid<'m>(modules: impl IntoIterator<Item = &'m [u32]>) -> bool {
    has_current_tools() && validate_folder(modules).unwrap_or(false)
}

fn validate_folder<'m>(modules: impl IntoIterator<Item = &'m [u32]>) -> std::io::Result<bool> {
    let folder = tempfile::tempdir()?;
    for (index, words) in modules.into_iter().enumerate() {
        std::fs::write(folder.path().join(format!("{index}.spv")), planish_spirv::bytes(words))?;
    }
    let mut command = Command::new("spirv-val");
    command.args(["--target-env", "vulkan1.3", "--scalar-block-layout"]).arg(folder.path());
    Ok(command.output()?.status.success())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_invalid_module_fails_its_batch_wherever_it_stands() {
        let write = |mode: &str| {
            let text = format!("entry GLCompute %main \"main\"\n{mode}\nfn %main() {{ return }}");
            let mut module = planish::ir::text::parse(&text).unwrap();
            // The writer then takes it on trust.
            module.mark_features_declared();
            planish_spirv::write(module).unwrap()
        };
        let valid = write("mode %main LocalSize 1, 1, 1");
        // Only Vulkan's rules ask for a workgroup size.
        let invalid = write("");
        assert_eq!(are_all_valid([&valid[..]; 3]), has_current_tools());
        for place in 0..3 {
            let mut batch = [&valid[..]; 3];
            batch[place] = &invalid;
            assert!(!are_all_valid(batch));
        }
    }
}
