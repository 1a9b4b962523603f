//! Builds the compute pipeline, or the render pass and the graphics pipeline.

use super::memory::{BareImage, DeviceImage, ImageUse};
use super::needs::SubgroupControl;
use super::objects::Objects;
use super::validation::Code;
use ash::{Device, vk};
use planish_ir::{Error, Result};
use planish_runtime::{Constant, Format, Image, Place, Program};
use std::collections::BTreeMap;
use std::ffi::CString;

/// Where a fragment shader draws.
pub struct Frame {
    pub pass: vk::RenderPass,
    pub framebuffer: vk::Framebuffer,
    pub area: vk::Rect2D,
    locations: usize,
}

/// By location: the image as it starts, and on the device.
pub type Targets = BTreeMap<u32, (Image, DeviceImage)>;

/// The values of a program's specialization constants, as Vulkan takes them.
fn specialization(program: &Program) -> (Vec<vk::SpecializationMapEntry>, Vec<u8>) {
    let constants = Constant::all(program.module());
    let mut entries = Vec::new();
    let mut data = Vec::new();
    for (&id, bits) in program.specialization() {
        let Some(constant) = constants.iter().find(|constant| constant.id == id) else { continue };
        let size =
            if constant.scalar.width == 1 { 4 } else { usize::from(constant.scalar.width / 8) };
        entries.push(vk::SpecializationMapEntry {
            constant_id: id.0,
            offset: data.len() as u32,
            size,
        });
        data.extend(bits.to_le_bytes());
    }
    (entries, data)
}

impl Objects<'_> {
    pub fn shader(&mut self, words: &[u32]) -> Result<vk::ShaderModule> {
        let info = vk::ShaderModuleCreateInfo::default().code(words);
        // SAFETY: the module has been verified and validated, and its needs checked against the device.
        unsafe {
            self.own(
                "read the shader",
                self.device.create_shader_module(&info, None),
                Device::destroy_shader_module,
            )
        }
    }

    /// A graphics pipeline where there is a frame, and otherwise a compute pipeline. That
    /// `has_base` if its dispatch does not start at workgroup 0.
    pub fn pipeline(
        &mut self,
        program: &Program,
        code: &Code,
        layout: vk::PipelineLayout,
        frame: Option<&Frame>,
        has_base: bool,
    ) -> Result<vk::Pipeline> {
        let name = CString::new(program.entry().name.as_str())
            .map_err(|_| Error::input("the entry point's name holds a zero"))?;
        let (entries, data) = specialization(program);
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(&data);
        let stage = vk::PipelineShaderStageCreateInfo::default()
            .specialization_info(&constants)
            .name(&name);
        let subgroups = SubgroupControl::of(&self.vulkan.support, program);
        let mut required_size = subgroups.required_size.map(|size| {
            vk::PipelineShaderStageRequiredSubgroupSizeCreateInfo::default()
                .required_subgroup_size(size)
        });
        let mut own = stage.module(self.shader(&code.shader)?);
        if subgroups.requires_full {
            own = own.flags(vk::PipelineShaderStageCreateFlags::REQUIRE_FULL_SUBGROUPS);
        }
        if let Some(required_size) = &mut required_size {
            own = own.push_next(required_size);
        }
        let corners = code.vertex_stage.as_ref().map(|words| self.shader(words)).transpose()?;
        let start = std::time::Instant::now();
        let made = match frame.zip(corners) {
            Some((frame, corners)) => {
                let corners = stage.name(c"main").module(corners);
                self.graphics(
                    &[
                        corners.stage(vk::ShaderStageFlags::VERTEX),
                        own.stage(vk::ShaderStageFlags::FRAGMENT),
                    ],
                    layout,
                    frame,
                )
            }
            None => {
                let flags = if has_base {
                    vk::PipelineCreateFlags::DISPATCH_BASE
                } else {
                    Default::default()
                };
                let info = vk::ComputePipelineCreateInfo::default()
                    .flags(flags)
                    .stage(own.stage(vk::ShaderStageFlags::COMPUTE))
                    .layout(layout);
                // SAFETY: the layout was made from the same shader's reflection.
                unsafe {
                    self.device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None)
                }
            }
        };
        self.compile_time += start.elapsed();
        let made = made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code);
        // SAFETY: it was made just above.
        unsafe { self.own("compile the shader", made, Device::destroy_pipeline) }
    }

    fn graphics(
        &self,
        stages: &[vk::PipelineShaderStageCreateInfo],
        layout: vk::PipelineLayout,
        frame: &Frame,
    ) -> Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)> {
        let vk::Extent2D { width, height } = frame.area.extent;
        let viewports = [vk::Viewport::default()
            .x(frame.area.offset.x as f32)
            .y(frame.area.offset.y as f32)
            .width(width as f32)
            .height(height as f32)
            .max_depth(1.0)];
        let scissors = [frame.area];
        let inputs = vk::PipelineVertexInputStateCreateInfo::default();
        let viewport = vk::PipelineViewportStateCreateInfo::default()
            .viewports(&viewports)
            .scissors(&scissors);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .front_face(vk::FrontFace::CLOCKWISE)
            .line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let overwrite = vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA);
        let blends = vec![overwrite; frame.locations];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(stages)
            .layout(layout)
            .render_pass(frame.pass);
        let info = info
            .vertex_input_state(&inputs)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport);
        let info =
            info.rasterization_state(&raster).multisample_state(&samples).color_blend_state(&blend);
        // SAFETY: the layout, the pass and the vertex stage were made from the shader's reflection.
        unsafe { self.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) }
    }

    /// A target of four 32-bit channels, all zero, for each location that the shader writes.
    pub fn targets(&mut self, program: &Program, [width, height]: [u32; 2]) -> Result<Targets> {
        let mut targets = BTreeMap::new();
        for port in &program.interface().outputs {
            if let Place::Location(location) = port.lane.place
                && !targets.contains_key(&location)
            {
                let blank =
                    Image::new(Format::wide(port.scalar), [width, height, 1], 1, |_| [0.0; 4])?;
                let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT;
                let used = ImageUse {
                    view: vk::ImageViewType::TYPE_2D,
                    usage,
                    is_depth: false,
                    is_filtered: false,
                };
                let image = self.image(&blank, used)?;
                targets.insert(location, (blank, image));
            }
        }
        Ok(targets)
    }

    /// Draws the x, y, width and height of `area` in images of `size`, one for each location that has one.
    pub fn frame(
        &mut self,
        images: &[Option<&BareImage>],
        [width, height]: [u32; 2],
        area: [u32; 4],
    ) -> Result<Frame> {
        let layout = vk::ImageLayout::GENERAL;
        let mut references =
            vec![
                vk::AttachmentReference { attachment: vk::ATTACHMENT_UNUSED, layout };
                images.len()
            ];
        let mut attachments = Vec::new();
        let mut views = Vec::new();
        for (reference, image) in references
            .iter_mut()
            .zip(images)
            .filter_map(|(reference, image)| Some((reference, (*image)?)))
        {
            reference.attachment = views.len() as u32;
            let attachment = vk::AttachmentDescription::default()
                .format(image.format)
                .samples(vk::SampleCountFlags::TYPE_1);
            attachments.push(attachment.initial_layout(layout).final_layout(layout));
            views.push(image.view);
        }
        let subpasses = [vk::SubpassDescription::default().color_attachments(&references)];
        let info =
            vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses);
        // SAFETY: the views match the attachments, and the frame is within the device's limits.
        unsafe {
            let pass = self.own(
                "make a render pass",
                self.device.create_render_pass(&info, None),
                Device::destroy_render_pass,
            )?;
            let info = vk::FramebufferCreateInfo::default().render_pass(pass).attachments(&views);
            let made =
                self.device.create_framebuffer(&info.width(width).height(height).layers(1), None);
            let framebuffer = self.own("make a framebuffer", made, Device::destroy_framebuffer)?;
            let offset = vk::Offset2D { x: area[0] as i32, y: area[1] as i32 };
            let extent = vk::Extent2D { width: area[2], height: area[3] };
            Ok(Frame {
                pass,
                framebuffer,
                area: vk::Rect2D { offset, extent },
                locations: images.len(),
            })
        }
    }
}
