//! The kind of Vulkan descriptor that a variable needs.

use crate::{Module, Op, TypeKind, Value};
use rspirv::spirv::{self, Decoration, Dim, StorageClass};

/// A `VkDescriptorType`, as far as a shader can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum DescriptorKind {
    Sampler,
    CombinedImageSampler,
    SampledImage,
    StorageImage,
    UniformTexelBuffer,
    StorageTexelBuffer,
    UniformBuffer,
    StorageBuffer,
    InputAttachment,
    AccelerationStructure,
}

impl DescriptorKind {
    /// Vulkan's name for it, in lower case and without the prefix.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sampler => "sampler",
            Self::CombinedImageSampler => "combined_image_sampler",
            Self::SampledImage => "sampled_image",
            Self::StorageImage => "storage_image",
            Self::UniformTexelBuffer => "uniform_texel_buffer",
            Self::StorageTexelBuffer => "storage_texel_buffer",
            Self::UniformBuffer => "uniform_buffer",
            Self::StorageBuffer => "storage_buffer",
            Self::InputAttachment => "input_attachment",
            Self::AccelerationStructure => "acceleration_structure",
        }
    }
}

#[doc(hidden)]
impl Module {
    /// The descriptor that a variable needs, or that each element of it does.
    pub fn descriptor_kind(&self, variable: Value) -> Option<DescriptorKind> {
        use DescriptorKind::*;
        if self.op(variable) != Op::Global {
            return None;
        }
        let held = self.innermost_element(self.pointee_of(variable));
        match self.class_of(variable)? {
            StorageClass::StorageBuffer => return Some(StorageBuffer),
            StorageClass::Uniform if self.has_decoration(held, Decoration::BufferBlock) => {
                return Some(StorageBuffer);
            }
            StorageClass::Uniform => return Some(UniformBuffer),
            StorageClass::UniformConstant => {}
            _ => return None,
        }
        match self.kind(held) {
            TypeKind::Sampler => Some(Sampler),
            TypeKind::SampledImage { image } => match self.kind(image) {
                TypeKind::Image(image) if image.dim == Dim::DimBuffer => Some(UniformTexelBuffer),
                _ => Some(CombinedImageSampler),
            },
            TypeKind::Image(image) => Some(match (image.dim, image.sampled == 2) {
                (Dim::DimSubpassData, _) => InputAttachment,
                (Dim::DimBuffer, true) => StorageTexelBuffer,
                (Dim::DimBuffer, false) => UniformTexelBuffer,
                (_, true) => StorageImage,
                (_, false) => SampledImage,
            }),
            TypeKind::Opaque(_) => {
                let opcode = self.word(*self.opaque_operands(held).first()?);
                let is_structure = opcode == spirv::Op::TypeAccelerationStructureKHR as u32;
                is_structure.then_some(AccelerationStructure)
            }
            _ => None,
        }
    }

    /// Whether a variable is a uniform buffer, an array of them, or the push constants.
    pub fn is_uniform_block(&self, variable: Value) -> bool {
        let is_pushed = self.op(variable) == Op::Global
            && self.class_of(variable) == Some(StorageClass::PushConstant);
        is_pushed || self.descriptor_kind(variable) == Some(DescriptorKind::UniformBuffer)
    }
}
