//! The pipeline layout that a set of stages needs.

use super::StageCode;
use crate::vulkan::objects::Objects;
use ash::{Device, vk};
use planish_ir::spirv::StorageClass;
use planish_ir::{DescriptorKind, Module, Result, TypeKind, Value};
use planish_runtime::unsupported;
use std::collections::BTreeMap;

/// How many descriptors an array has if the shader does not say.
const OPEN_DESCRIPTORS: u32 = 64;

/// The highest binding, and the most descriptors in one. A driver makes a table of that size.
const MOST_DESCRIPTORS: u32 = 1 << 20;

type Set = BTreeMap<u32, vk::DescriptorSetLayoutBinding<'static>>;

impl Objects<'_> {
    pub(super) fn layout_of(&mut self, stages: &[StageCode]) -> Result<vk::PipelineLayout> {
        let limits = self.vulkan.support.limits;
        let mut sets = Vec::<Set>::new();
        let mut push_constants = Vec::new();
        for stage in stages {
            let m = &stage.module;
            let used = m.used_by(m.entry_points[0].function);
            let mut resources: Vec<Value> = m.globals().to_vec();
            resources.retain(|global| used.contains(global));
            if resources.iter().any(|&it| m.class_of(it) == Some(StorageClass::PushConstant)) {
                let range = vk::PushConstantRange::default().stage_flags(stage.flags());
                push_constants.push(range.size(limits.max_push_constants_size));
            }
            for variable in resources {
                let Some((set, binding)) = m.descriptor_slot(variable) else { continue };
                let limit = ("maxBoundDescriptorSets", limits.max_bound_descriptor_sets);
                self.vulkan.support.at_most("the number of sets", u64::from(set) + 1, limit)?;
                sets.resize_with(sets.len().max(set as usize + 1), Set::new);
                add_binding(&mut sets[set as usize], m, variable, binding)?;
            }
        }
        let mut layouts = Vec::new();
        for set in sets {
            let bindings: Vec<_> = set.into_values().collect();
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            // SAFETY: the bindings are distinct, and outlive the call.
            layouts.push(unsafe {
                let made = self.device.create_descriptor_set_layout(&info, None);
                self.own("lay out a set", made, Device::destroy_descriptor_set_layout)?
            });
        }
        let info = vk::PipelineLayoutCreateInfo::default()
            .set_layouts(&layouts)
            .push_constant_ranges(&push_constants);
        // SAFETY: the sets are this device's, and no stage has two ranges.
        unsafe {
            let made = self.device.create_pipeline_layout(&info, None);
            self.own("lay out the pipeline", made, Device::destroy_pipeline_layout)
        }
    }
}

fn add_binding(set: &mut Set, m: &Module, variable: Value, binding: u32) -> Result<()> {
    use vk::DescriptorType as Type;
    let ty = match m.descriptor_kind(variable) {
        Some(DescriptorKind::Sampler) => Type::SAMPLER,
        Some(DescriptorKind::CombinedImageSampler) => Type::COMBINED_IMAGE_SAMPLER,
        Some(DescriptorKind::SampledImage) => Type::SAMPLED_IMAGE,
        Some(DescriptorKind::StorageImage) => Type::STORAGE_IMAGE,
        Some(DescriptorKind::UniformTexelBuffer) => Type::UNIFORM_TEXEL_BUFFER,
        Some(DescriptorKind::StorageTexelBuffer) => Type::STORAGE_TEXEL_BUFFER,
        Some(DescriptorKind::UniformBuffer) => Type::UNIFORM_BUFFER,
        Some(DescriptorKind::StorageBuffer) => Type::STORAGE_BUFFER,
        Some(DescriptorKind::InputAttachment) => Type::INPUT_ATTACHMENT,
        Some(DescriptorKind::AccelerationStructure) | None => {
            let message = format!("there is no estimate with the resource at binding {binding}");
            return Err(unsupported(message));
        }
    };
    let held = m.pointee_of(variable);
    let count = match m.kind(held) {
        TypeKind::Array { .. } => m.part_count(held).unwrap_or(OPEN_DESCRIPTORS),
        _ => 1,
    };
    if binding.max(count) > MOST_DESCRIPTORS {
        return Err(unsupported(format!("a binding or its count is above {MOST_DESCRIPTORS}")));
    }
    let fresh = vk::DescriptorSetLayoutBinding::default()
        .binding(binding)
        .descriptor_type(ty)
        .stage_flags(vk::ShaderStageFlags::ALL);
    let entry = set.entry(binding).or_insert(fresh);
    entry.descriptor_count = entry.descriptor_count.max(count);
    if entry.descriptor_type != ty {
        // HLSL reaches a combined descriptor through a texture and a sampler of one binding.
        let sampling = crate::vulkan::descriptors::SAMPLING;
        if !sampling.contains(&ty) || !sampling.contains(&entry.descriptor_type) {
            let message = format!("resources of different kinds share the binding {binding}");
            return Err(unsupported(message));
        }
        entry.descriptor_type = Type::COMBINED_IMAGE_SAMPLER;
    }
    Ok(())
}
