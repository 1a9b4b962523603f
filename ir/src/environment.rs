//! Where a module is to be valid: a version of Vulkan, or a version of SPIR-V alone.

use crate::{Error, Version};
use std::fmt;
use std::str::FromStr;

/// What `--target-env` names, such as `vulkan1.1` or `spv1.5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Environment {
    version: Version,
    /// The minor version of Vulkan.
    vulkan: Option<u8>,
}

impl Environment {
    /// `vulkan1.0`, with SPIR-V 1.0.
    pub const VULKAN_1_0: Environment = Environment { version: Version::V1_0, vulkan: Some(0) };
    /// `vulkan1.1`, with SPIR-V 1.3.
    pub const VULKAN_1_1: Environment = Environment { version: Version::V1_3, vulkan: Some(1) };
    /// `vulkan1.1spv1.4`: Vulkan 1.1 with `VK_KHR_spirv_1_4`.
    pub const VULKAN_1_1_SPIRV_1_4: Environment =
        Environment { version: Version::V1_4, vulkan: Some(1) };
    /// `vulkan1.2`, with SPIR-V 1.5.
    pub const VULKAN_1_2: Environment = Environment { version: Version::V1_5, vulkan: Some(2) };
    /// `vulkan1.3`, with SPIR-V 1.6.
    pub const VULKAN_1_3: Environment = Environment { version: Version::V1_6, vulkan: Some(3) };
    /// `vulkan1.4`, with SPIR-V 1.6.
    pub const VULKAN_1_4: Environment = Environment { version: Version::V1_6, vulkan: Some(4) };

    const VULKANS: [Environment; 6] = [
        Self::VULKAN_1_0,
        Self::VULKAN_1_1,
        Self::VULKAN_1_1_SPIRV_1_4,
        Self::VULKAN_1_2,
        Self::VULKAN_1_3,
        Self::VULKAN_1_4,
    ];

    /// The rules of SPIR-V alone, with no client API.
    pub fn universal(version: Version) -> Environment {
        Environment { version, vulkan: None }
    }

    /// The newest SPIR-V that it accepts.
    pub fn version(self) -> Version {
        self.version
    }

    /// The minor version of Vulkan, unless it is universal.
    pub fn vulkan_minor(self) -> Option<u8> {
        self.vulkan
    }
}

/// The name that SPIRV-Tools has for it.
impl fmt::Display for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.vulkan {
            _ if *self == Self::VULKAN_1_1_SPIRV_1_4 => f.write_str("vulkan1.1spv1.4"),
            Some(minor) => write!(f, "vulkan1.{minor}"),
            None => write!(f, "spv{}", self.version),
        }
    }
}

impl FromStr for Environment {
    type Err = Error;

    /// Takes what [`Version`] does.
    fn from_str(text: &str) -> Result<Self, Error> {
        match Self::VULKANS.into_iter().find(|vulkan| vulkan.to_string() == text) {
            Some(vulkan) => Ok(vulkan),
            None => text.parse().map(Self::universal),
        }
    }
}
