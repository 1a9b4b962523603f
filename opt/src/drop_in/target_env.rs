//! The environment that an input is checked against.

use planish_ir::conformance::{Rules, check_by};
use planish_ir::{Environment, Error, ErrorKind, Module, Result, Version};
use std::str::FromStr;

/// What spirv-opt's `--target-env` names. The default takes any version, by the rules of SPIR-V alone.
#[derive(Clone, Copy, Debug)]
pub struct TargetEnv(Environment);

impl Default for TargetEnv {
    fn default() -> Self {
        TargetEnv(Environment::universal(Version::V1_6))
    }
}

impl FromStr for TargetEnv {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "opengl4.0" | "opengl4.1" | "opengl4.2" | "opengl4.3" | "opengl4.5" => {
                Ok(TargetEnv(Environment::universal(Version::V1_0)))
            }
            _ if name.starts_with("opencl") => {
                let message = format!("`{name}` is for kernels, and Planish reads shaders");
                Err(Error::new(ErrorKind::Target, message))
            }
            _ => name.parse().map(TargetEnv),
        }
    }
}

impl TargetEnv {
    pub(super) fn check_version(self, m: &Module) -> Result<()> {
        let own = m.header.version;
        let newest = self.0.version();
        if own <= newest {
            return Ok(());
        }
        Err(Error::input(format!(
            "this is SPIR-V {own}, and the target environment takes {newest} at most"
        )))
    }

    pub(super) fn check_rules(self, m: &Module, with_layouts: bool) -> Result<()> {
        let own = m.header.version;
        if let Some(need) =
            m.requirements().iter().find(|it| it.version > own && it.extension.is_none())
        {
            let message = format!(
                "invalid SPIR-V: {} needs version {}, and this is {own}",
                need.feature, need.version
            );
            return Err(Error::input(message));
        }
        let rules = match self.0.vulkan_minor() {
            None => Rules::Universal,
            Some(_) if with_layouts => Rules::Vulkan,
            Some(_) => Rules::VulkanWithoutLayouts,
        };
        check_by(m, rules).map_err(|error| error.within(ErrorKind::Input, "invalid SPIR-V"))
    }
}
