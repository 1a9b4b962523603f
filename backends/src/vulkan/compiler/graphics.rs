//! The fixed state of a graphics pipeline under which a driver keeps all that its shaders do: every
//! attribute is fetched, and every colour and the depth are written, all at 32 bits.

use super::StageCode;
use super::stand_ins::vectors_of;
use crate::vulkan::objects::Objects;
use ash::prelude::VkResult;
use ash::vk;
use planish_ir::spirv::StorageClass;
use planish_ir::{Result, Scalar, ScalarKind};
use std::collections::BTreeMap;

/// The bytes of one location.
const ATTRIBUTE_BYTES: u32 = 16;

/// The format of each location of a stage's inputs or outputs.
fn formats(stage: &StageCode, class: StorageClass) -> Result<BTreeMap<u32, vk::Format>> {
    let m = &stage.module;
    let mut formats = BTreeMap::new();
    for (_, vector) in vectors_of(m, class)? {
        let format = match m.shape(vector.ty).map(|shape| shape.scalar) {
            Some(Scalar { width: 64, .. }) => vk::Format::R64G64_SFLOAT,
            Some(Scalar { kind: ScalarKind::Sint, .. }) => vk::Format::R32G32B32A32_SINT,
            Some(Scalar { kind: ScalarKind::Uint, .. }) => vk::Format::R32G32B32A32_UINT,
            _ => vk::Format::R32G32B32A32_SFLOAT,
        };
        formats.extend(vector.locations.map(|location| (location, format)));
    }
    Ok(formats)
}

fn count(formats: &BTreeMap<u32, vk::Format>) -> u32 {
    formats.last_key_value().map_or(0, |(&last, _)| last + 1)
}

impl Objects<'_> {
    pub(super) fn graphics_of(
        &mut self,
        vertex: &StageCode,
        fragment: &StageCode,
        layout: vk::PipelineLayout,
        flags: vk::PipelineCreateFlags,
    ) -> Result<VkResult<Vec<vk::Pipeline>>> {
        let support = &self.vulkan.support;
        support
            .require("an estimate", ("dynamicRendering", support.features.v13.dynamic_rendering))?;
        let inputs = formats(vertex, StorageClass::Input)?;
        let limit = ("maxVertexInputAttributes", support.limits.max_vertex_input_attributes);
        support.at_most("the number of attributes", count(&inputs).into(), limit)?;
        let outputs = formats(fragment, StorageClass::Output)?;
        let limit = ("maxColorAttachments", support.limits.max_color_attachments);
        support.at_most("the number of colours", count(&outputs).into(), limit)?;

        let parts = [self.stage_parts(vertex)?, self.stage_parts(fragment)?];
        let mut stages = Vec::new();
        for (stage, (module, name)) in [vertex, fragment].into_iter().zip(&parts) {
            let info = vk::PipelineShaderStageCreateInfo::default();
            stages.push(info.stage(stage.flags()).module(*module).name(name));
        }

        let mut attributes = Vec::new();
        for (&location, &format) in &inputs {
            let offset = location * ATTRIBUTE_BYTES;
            attributes.push(vk::VertexInputAttributeDescription {
                location,
                binding: 0,
                format,
                offset,
            });
        }
        let stride = count(&inputs) * ATTRIBUTE_BYTES;
        let buffers = [vk::VertexInputBindingDescription::default().stride(stride)];
        let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&buffers)
            .vertex_attribute_descriptions(&attributes);

        let format_at = |location| outputs.get(&location).copied().unwrap_or_default();
        let colours: Vec<vk::Format> = (0..count(&outputs)).map(format_at).collect();
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&colours)
            .depth_attachment_format(vk::Format::D32_SFLOAT);
        let overwrite = vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA);
        let blends = vec![overwrite; colours.len()];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(true)
            .depth_write_enable(true)
            .depth_compare_op(vk::CompareOp::LESS);

        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .flags(flags)
            .stages(&stages)
            .layout(layout)
            .vertex_input_state(&vertex_input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .dynamic_state(&dynamic)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .push_next(&mut rendering);
        // SAFETY: the layout and the state were made from these stages, and outlive the call.
        let made = unsafe {
            self.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None)
        };
        Ok(made.map_err(|(_, code)| code))
    }
}
