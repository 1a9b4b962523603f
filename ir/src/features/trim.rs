//! Takes away the capabilities and the extensions that a module declares and does not need.
//!
//! Only a capability whose every use can be seen is ever taken away. They are those that spirv-opt
//! trims, so that both leave a module with the same demands on a device.

use super::needs::Needs;
use crate::version::capability_since;
use crate::{Code, Module, NumberType, Op, Value, grammar};
use rspirv::dr::Operand;
use rspirv::spirv::{Capability, MemoryModel};

const TRIMMED: &[Capability] = {
    use Capability::*;
    &[
        // Numbers and their storage.
        Float16,
        Float64,
        Int16,
        Int64,
        StorageBuffer16BitAccess,
        UniformAndStorageBuffer16BitAccess,
        StoragePushConstant16,
        StorageInputOutput16,
        PhysicalStorageBufferAddresses,
        VulkanMemoryModelDeviceScope,
        // Images.
        ImageMSArray,
        MinLod,
        StorageImageReadWithoutFormat,
        StorageImageWriteWithoutFormat,
        // Subgroups.
        Groups,
        GroupNonUniform,
        GroupNonUniformArithmetic,
        GroupNonUniformClustered,
        GroupNonUniformPartitionedEXT,
        GroupNonUniformVote,
        QuadControlKHR,
        // Stages.
        ComputeDerivativeGroupLinearKHR,
        ComputeDerivativeGroupQuadsKHR,
        FragmentShaderPixelInterlockEXT,
        FragmentShaderSampleInterlockEXT,
        FragmentShaderShadingRateInterlockEXT,
        Geometry,
        InterpolationFunction,
        RayQueryKHR,
        RayTracingKHR,
        RayTraversalPrimitiveCullingKHR,
        ShaderClockKHR,
    ]
};

impl Module {
    /// Says whether it has taken anything away.
    #[doc(hidden)]
    pub fn trim_features(&mut self) -> bool {
        let count = self.header.capabilities.len() + self.header.extensions.len();
        let needs = Needs::of(self);
        let mut used: Vec<Capability> = needs.choices.concat();
        used.extend(needs.narrow.iter().filter_map(|&number| NumberType::capability(number)));
        used.extend(self.capabilities_of_opaque_ops());
        let extended = needs.extended.iter().flat_map(Operand::required_extensions);
        let mut extensions: Vec<&str> = extended.collect();
        used.push(Capability::Shader);
        used.retain(|&capability| self.has_capability(capability));

        for &capability in TRIMMED.iter().filter(|&capability| !used.contains(capability)) {
            self.header.capabilities.retain(|&declared| declared != capability);
        }
        // One that is used may have been declared only through one that has gone.
        for capability in used {
            if !self.has_capability(capability) {
                self.header.capabilities.push(capability.into());
            }
        }
        for &declared in &self.header.capabilities {
            extensions.extend(self.extensions_for(declared));
        }
        let is_trimmed = |name: &str| {
            TRIMMED.iter().any(|&it| Operand::Capability(it).required_extensions().contains(&name))
        };
        self.header.extensions.retain(|name| extensions.contains(&&**name) || !is_trimmed(name));
        count != self.header.capabilities.len() + self.header.extensions.len()
    }

    /// The extensions that may bring a capability to the module's version.
    fn extensions_for(&self, capability: Code<Capability>) -> Vec<&'static str> {
        let Some(capability) = capability.known() else { return Vec::new() };
        match capability_since(capability) {
            Some((minor, _)) if minor <= self.header.version.minor() => Vec::new(),
            _ => Operand::Capability(capability).required_extensions(),
        }
    }

    /// What the operands of the instructions that the IR does not model may need.
    fn capabilities_of_opaque_ops(&self) -> Vec<Capability> {
        use Capability::*;
        let mut found = Vec::new();
        let mut visit = |inst: Value| {
            let has_scope = self.op(inst) == Op::Opaque
                || self.args(inst).iter().any(|&operand| self.op(operand) == Op::Literal)
                || !self.scope_operands(inst).is_empty();
            if has_scope && self.header.memory_model == MemoryModel::Vulkan {
                found.push(VulkanMemoryModelDeviceScope);
            }
            let Some(opaque) = self.as_opaque(inst) else { return };
            let Some(entry) = grammar::lookup(self.word(opaque.opcode)) else {
                return found.extend_from_slice(TRIMMED);
            };
            let name = entry.grammar.opname;
            if name.starts_with("Image") {
                found.extend([MinLod, StorageImageReadWithoutFormat]);
                found.push(StorageImageWriteWithoutFormat);
            } else if name.contains("Trace") || name == "RayQueryInitializeKHR" {
                // The flags of a ray are a value.
                found.push(RayTraversalPrimitiveCullingKHR);
            } else if name == "ExtInst" {
                found.push(InterpolationFunction);
            }
        };
        for &function in self.functions() {
            self.walk(self.body(function), &mut visit);
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
