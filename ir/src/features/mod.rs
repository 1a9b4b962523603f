//! Works out the capabilities and the extensions that a module needs.
//!
//! A module that was read from SPIR-V declares what it needs, and built-in passes keep that true. So
//! only one that was built, parsed or edited by a plugin is looked at. Most of the facts come from
//! SPIR-V's grammar. Only [`trim`] ever takes anything away.

mod needs;
mod trim;

use crate::version::is_in_core;
use crate::{Module, Result, Version, conformance};
use needs::Needs;
pub(crate) use needs::is_of_opencl;
use rspirv::dr::Operand;
use rspirv::spirv::{AddressingModel, Capability};

/// What must be done to a module before it is written as SPIR-V.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Review {
    Nothing,
    Features,
    /// Its features, and then its [conformance].
    Everything,
}

impl Module {
    /// Says that the module may use more than it declares. A new module is taken to.
    pub fn mark_features_stale(&mut self) {
        self.review = self.review.max(Review::Features);
    }

    /// Says that the module declares all that it uses, as one that was read from SPIR-V does.
    pub fn mark_features_declared(&mut self) {
        self.review = Review::Nothing;
    }

    /// Declares the capabilities that a [stale](Module::mark_features_stale) module needs, and the
    /// extensions of those that no version of SPIR-V has.
    pub fn declare_features(&mut self) {
        if self.review == Review::Nothing {
            return;
        }
        let Needs { choices, extended, has_wrap_hints, .. } = Needs::of(self);
        for choice in choices {
            let declared = |&capability: &Capability| self.has_capability(capability);
            if let Some(&first) = choice.first().filter(|_| !choice.iter().any(declared)) {
                self.header.capabilities.push(first.into());
            }
        }
        if self.header.has(Capability::PhysicalStorageBufferAddresses) {
            self.header.addressing = AddressingModel::PhysicalStorageBuffer64;
        }
        if has_wrap_hints && self.header.version < Version::V1_4 {
            self.header.add_extension("SPV_KHR_no_integer_wrap_decoration");
        }
        for enumerant in extended {
            self.declare_extension_of(enumerant);
        }
        for capability in self.header.capabilities.clone() {
            if let Some(capability) = capability.known().filter(|&it| !is_in_core(it)) {
                self.declare_extension_of(Operand::Capability(capability));
            }
        }
    }

    fn declare_extension_of(&mut self, enumerant: Operand) {
        let names = enumerant.required_extensions();
        if names.iter().any(|&name| self.header.extensions.iter().any(|known| known == name)) {
            return;
        }
        let is_shared = |name: &&&str| name.starts_with("SPV_KHR") || name.starts_with("SPV_EXT");
        if let Some(name) = names.iter().find(is_shared).or(names.first()) {
            self.header.add_extension(name);
        }
    }

    /// The last step before a module is written as SPIR-V. A stale one declares its features, and
    /// fails if its version cannot have them. One that was IR text must [conform](conformance).
    pub fn review(&mut self) -> Result<()> {
        if self.review == Review::Nothing {
            return Ok(());
        }
        self.declare_features();
        self.require_version(self.header.version)?;
        if self.review == Review::Everything { conformance::check_alone(self) } else { Ok(()) }
    }
}
