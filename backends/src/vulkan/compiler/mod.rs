//! Compiles pipelines that never run, to ask the driver what it has made of them. This is
//! `VK_KHR_pipeline_executable_properties`.
//!
//! Little is checked against the device, so the driver may refuse a shader, crash or hang. The caller
//! should be a process of its own.

mod graphics;
mod layout;
mod stand_ins;

use super::connection::Purpose;
use super::objects::Objects;
use super::validation::without_source;
use super::{Vulkan, failed};
use ash::khr::pipeline_executable_properties as properties;
use ash::{Device, vk};
use planish_ir::spirv::ExecutionModel;
use planish_ir::{Error, Module, Result, specialization};
use planish_runtime::unsupported;
use std::collections::BTreeMap;
use std::ffi::CString;

/// One entry point, as the driver is given it.
pub struct StageCode {
    words: Vec<u32>,
    /// What the words hold, with only that entry point, and with constants at their defaults.
    module: Module,
}

impl StageCode {
    /// `module` is what was read from `words`, and `entry` is an index into its entry points.
    pub fn new(words: &[u32], mut module: Module, entry: usize) -> Result<StageCode> {
        let entry = module.entry_points.get(entry).cloned();
        module.entry_points = vec![entry.ok_or_else(|| Error::input("there is no entry point"))?];
        let defaults = specialization::known_defaults(&mut module);
        module.substitute_constants(&defaults);
        Ok(StageCode { words: without_source(words), module })
    }

    fn stage(&self) -> ExecutionModel {
        self.module.entry_points[0].stage
    }

    fn flags(&self) -> vk::ShaderStageFlags {
        match self.stage() {
            ExecutionModel::Vertex => vk::ShaderStageFlags::VERTEX,
            ExecutionModel::Fragment => vk::ShaderStageFlags::FRAGMENT,
            _ => vk::ShaderStageFlags::COMPUTE,
        }
    }
}

/// What the driver says of the machine code of one stage.
#[derive(Clone, Debug, Default)]
pub struct Executable {
    /// Its statistics that are whole numbers, under the driver's names.
    pub statistics: BTreeMap<String, u64>,
    /// The driver's listing, if that was asked for and it has one.
    pub assembly: Option<String>,
}

impl Vulkan {
    /// Compiles a compute stage, a vertex stage, a fragment stage, or the last two together. A stage
    /// that lacks its partner gets a stand-in. There is one result for each of `stages`.
    #[doc(hidden)]
    pub fn compile(&self, stages: &[StageCode], with_assembly: bool) -> Result<Vec<Executable>> {
        if !self.support.features.has_extension(properties::NAME) {
            return Err(self.support.lacks("VK_KHR_pipeline_executable_properties"));
        }
        let mut extensions = stages.iter().flat_map(|stage| &stage.module.header.extensions);
        if let Some(name) =
            extensions.find(|name| self.support.features.lacks_spirv_extension(name))
        {
            return Err(unsupported(format!("the driver lacks the extension {name}")));
        }
        let mut flags = vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR;
        if with_assembly {
            flags |= vk::PipelineCreateFlags::CAPTURE_INTERNAL_REPRESENTATIONS_KHR;
        }
        let mut objects = Objects::new(self, Purpose::Timing)?;
        let pipeline = objects.pipeline_of(stages, flags)?;
        stages.iter().map(|stage| objects.executable(pipeline, stage, with_assembly)).collect()
    }
}

impl Objects<'_> {
    fn pipeline_of(
        &mut self,
        stages: &[StageCode],
        flags: vk::PipelineCreateFlags,
    ) -> Result<vk::Pipeline> {
        use ExecutionModel::{Fragment, GLCompute, Vertex};
        let layout = self.layout_of(stages)?;
        let made = match stages {
            [compute] if compute.stage() == GLCompute => {
                let (module, name) = self.stage_parts(compute)?;
                let stage = vk::PipelineShaderStageCreateInfo::default()
                    .stage(compute.flags())
                    .module(module)
                    .name(&name);
                let info = vk::ComputePipelineCreateInfo::default()
                    .flags(flags)
                    .stage(stage)
                    .layout(layout);
                let no_cache = vk::PipelineCache::null();
                // SAFETY: the layout was made from this shader.
                unsafe { self.device.create_compute_pipelines(no_cache, &[info], None) }
                    .map_err(|(_, code)| code)
            }
            [vertex] if vertex.stage() == Vertex => {
                self.graphics_of(vertex, &stand_ins::after(vertex)?, layout, flags)?
            }
            [fragment] if fragment.stage() == Fragment => {
                self.graphics_of(&stand_ins::before(fragment)?, fragment, layout, flags)?
            }
            [vertex, fragment] | [fragment, vertex]
                if (vertex.stage(), fragment.stage()) == (Vertex, Fragment) =>
            {
                self.graphics_of(vertex, fragment, layout, flags)?
            }
            _ => {
                let names: Vec<_> = stages.iter().map(|it| format!("{:?}", it.stage())).collect();
                let message = format!("there is no estimate for {}", names.join(" with "));
                return Err(unsupported(message).with_help(
                    "it takes compute, vertex and fragment shaders, or the last two together",
                ));
            }
        };
        let made = made.map(|pipelines| pipelines[0]);
        // SAFETY: it was made just above.
        unsafe { self.own("compile the shader", made, Device::destroy_pipeline) }
    }

    fn stage_parts(&mut self, stage: &StageCode) -> Result<(vk::ShaderModule, CString)> {
        let name = CString::new(stage.module.entry_points[0].name.as_str())
            .map_err(|_| Error::input("the entry point's name holds a zero"))?;
        Ok((self.shader(&stage.words)?, name))
    }

    fn executable(
        &self,
        pipeline: vk::Pipeline,
        stage: &StageCode,
        with_assembly: bool,
    ) -> Result<Executable> {
        let extension = properties::Device::new(&self.connection.instance.handle, &self.device);
        let cannot = failed("describe the machine code");
        let info = vk::PipelineInfoKHR::default().pipeline(pipeline);
        // SAFETY: the extension is enabled, and the pipeline is this device's.
        let all =
            unsafe { extension.get_pipeline_executable_properties(&info) }.map_err(&cannot)?;
        let index = all.iter().position(|one| one.stages.contains(stage.flags()));
        let index =
            index.ok_or_else(|| unsupported("the driver has made no code for the stage"))?;
        let info = vk::PipelineExecutableInfoKHR::default()
            .pipeline(pipeline)
            .executable_index(index as u32);

        let mut executable = Executable::default();
        // SAFETY: the pipeline was made to capture statistics, and has this executable.
        let statistics = unsafe { extension.get_pipeline_executable_statistics(&info) };
        for one in statistics.map_err(&cannot)? {
            if one.format == vk::PipelineExecutableStatisticFormatKHR::UINT64
                && let Ok(name) = one.name_as_c_str()
            {
                // SAFETY: the format says which field of the union holds the value.
                executable
                    .statistics
                    .insert(name.to_string_lossy().into(), unsafe { one.value.u64 });
            }
        }
        if with_assembly {
            executable.assembly = assembly(&extension, &info).map_err(&cannot)?;
        }
        Ok(executable)
    }
}

/// The last listing that is text. Drivers give them in the order in which they compile.
fn assembly(
    extension: &properties::Device,
    info: &vk::PipelineExecutableInfoKHR,
) -> ash::prelude::VkResult<Option<String>> {
    // SAFETY: the pipeline was made to capture them. With no buffers, the call gives their sizes.
    let mut listings = unsafe { extension.get_pipeline_executable_internal_representations(info) }?;
    let Some(last) = listings.iter().rposition(|listing| listing.is_text == vk::TRUE) else {
        return Ok(None);
    };
    let mut text = vec![0u8; listings[last].data_size];
    listings[last].p_data = text.as_mut_ptr().cast();
    let mut count = listings.len() as u32;
    let fill = extension.fp().get_pipeline_executable_internal_representations_khr;
    // SAFETY: there are `count` listings, and the only buffer has the size that its listing states.
    unsafe { fill(extension.device(), info, &mut count, listings.as_mut_ptr()) }.result()?;
    Ok(Some(String::from_utf8_lossy(&text).trim_end_matches('\0').into()))
}
