//! What a device can do, and whether that is enough for a program.

use super::failed;
use ash::vk;
use planish_ir::Result;
use planish_ir::spirv::Capability;
use planish_runtime::{Job, Place, Program, Stage, unsupported};
use std::ffi::CStr;

/// The SPIR-V extensions that Vulkan 1.1, 1.2 and 1.3 took in, without their `SPV_`.
const CORE_EXTENSIONS: [&[&str]; 3] = [
    &[
        "KHR_storage_buffer_storage_class",
        "KHR_16bit_storage",
        "KHR_variable_pointers",
        "KHR_multiview",
    ],
    &[
        "KHR_8bit_storage",
        "KHR_float_controls",
        "KHR_vulkan_memory_model",
        "EXT_descriptor_indexing",
    ],
    &[
        "KHR_non_semantic_info",
        "KHR_terminate_invocation",
        "KHR_integer_dot_product",
        "EXT_demote_to_helper_invocation",
    ],
];

/// Device extensions that are enabled where they exist. Each allows the SPIR-V one of its name.
const OPTIONAL_EXTENSIONS: [&CStr; 5] = [
    c"VK_GOOGLE_decorate_string",
    c"VK_GOOGLE_hlsl_functionality1",
    c"VK_GOOGLE_user_type",
    vk::KHR_COOPERATIVE_MATRIX_NAME,
    vk::KHR_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_NAME,
];

/// The structs of later versions stay zero on a device of an earlier one.
pub struct Support {
    pub physical: vk::PhysicalDevice,
    pub name: String,
    pub queue_family: u32,
    pub limits: vk::PhysicalDeviceLimits,
    pub memory: vk::PhysicalDeviceMemoryProperties,
    kind: vk::PhysicalDeviceType,
    /// Of Vulkan 1: from 1 to 3.
    minor: u32,
    extensions: Vec<&'static CStr>,
    features: vk::PhysicalDeviceFeatures,
    features11: vk::PhysicalDeviceVulkan11Features<'static>,
    features12: vk::PhysicalDeviceVulkan12Features<'static>,
    features13: vk::PhysicalDeviceVulkan13Features<'static>,
    matrices: vk::PhysicalDeviceCooperativeMatrixFeaturesKHR<'static>,
    workgroup_layout: vk::PhysicalDeviceWorkgroupMemoryExplicitLayoutFeaturesKHR<'static>,
    properties12: vk::PhysicalDeviceVulkan12Properties<'static>,
    subgroups: vk::SubgroupFeatureFlags,
}

/// Fills in one struct of a `pNext` chain, and unlinks it again.
macro_rules! query {
    ($instance:ident.$call:ident($physical:expr), $head:ty, $wanted:expr) => {{
        let mut part = Default::default();
        if $wanted {
            // SAFETY: the device's version has this struct, and the chain outlives the call.
            unsafe { $instance.$call($physical, &mut <$head>::default().push_next(&mut part)) };
        }
        part
    }};
}

impl Support {
    /// Nothing, for a device that is too old or cannot both draw and compute.
    pub fn of(instance: &ash::Instance, physical: vk::PhysicalDevice) -> Option<Support> {
        use vk::{PhysicalDeviceFeatures2 as Features, PhysicalDeviceProperties2 as Properties};
        // SAFETY: the instance listed this device.
        let (properties, features, memory, families, extensions) = unsafe {
            (
                instance.get_physical_device_properties(physical),
                instance.get_physical_device_features(physical),
                instance.get_physical_device_memory_properties(physical),
                instance.get_physical_device_queue_family_properties(physical),
                instance.enumerate_device_extension_properties(physical).ok()?,
            )
        };
        let minor = Some(vk::api_version_minor(properties.api_version).min(3))
            .filter(|&minor| minor >= 1)?;
        let both = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let has = |name: &&CStr| {
            // Those of Khronos depend on what Vulkan 1.2 took in.
            (minor >= 2 || name.to_bytes().starts_with(b"VK_GOOGLE"))
                && extensions.iter().any(|known| known.extension_name_as_c_str() == Ok(name))
        };
        let subgroups: vk::PhysicalDeviceSubgroupProperties =
            query!(instance.get_physical_device_properties2(physical), Properties, true);
        Some(Support {
            physical,
            name: properties.device_name_as_c_str().ok()?.to_string_lossy().into(),
            queue_family: families.iter().position(|family| family.queue_flags.contains(both))?
                as u32,
            limits: properties.limits,
            memory,
            kind: properties.device_type,
            minor,
            extensions: OPTIONAL_EXTENSIONS.into_iter().filter(has).collect(),
            features,
            features11: query!(
                instance.get_physical_device_features2(physical),
                Features,
                minor >= 2
            ),
            features12: query!(
                instance.get_physical_device_features2(physical),
                Features,
                minor >= 2
            ),
            features13: query!(
                instance.get_physical_device_features2(physical),
                Features,
                minor >= 3
            ),
            matrices: query!(
                instance.get_physical_device_features2(physical),
                Features,
                has(&vk::KHR_COOPERATIVE_MATRIX_NAME)
            ),
            workgroup_layout: query!(
                instance.get_physical_device_features2(physical),
                Features,
                has(&vk::KHR_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_NAME)
            ),
            properties12: query!(
                instance.get_physical_device_properties2(physical),
                Properties,
                minor >= 2
            ),
            subgroups: subgroups.supported_operations,
        })
    }

    /// The best device has the least.
    pub fn rank(&self) -> usize {
        use vk::PhysicalDeviceType as Kind;
        let order = [Kind::DISCRETE_GPU, Kind::INTEGRATED_GPU, Kind::VIRTUAL_GPU];
        order.iter().position(|&kind| kind == self.kind).unwrap_or(order.len())
    }

    /// A device with every feature that it has, robust buffer access among them.
    pub fn create_device(&self, instance: &ash::Instance) -> Result<ash::Device> {
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(self.queue_family)
            .queue_priorities(&[1.0])];
        let extensions: Vec<_> = self.extensions.iter().map(|name| name.as_ptr()).collect();
        let mut features11 = self.features11;
        let mut features12 = self.features12;
        let mut features13 = self.features13;
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_features(&self.features)
            .enabled_extension_names(&extensions);
        if self.minor >= 2 {
            info = info.push_next(&mut features11).push_next(&mut features12);
        }
        if self.minor >= 3 {
            info = info.push_next(&mut features13);
        }
        let mut matrices = self.matrices;
        let mut workgroup_layout = self.workgroup_layout;
        if self.extensions.contains(&vk::KHR_COOPERATIVE_MATRIX_NAME) {
            info = info.push_next(&mut matrices);
        }
        if self.extensions.contains(&vk::KHR_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_NAME) {
            info = info.push_next(&mut workgroup_layout);
        }
        // SAFETY: it asks only for what the device reported, and the chain outlives the call.
        unsafe { instance.create_device(self.physical, &info, None) }
            .map_err(failed("open the device"))
    }

    /// Refuses, under the name of `what`, a need that is above the device's limit.
    pub fn at_most(&self, what: &str, needed: u64, limit: u32) -> Result<()> {
        if needed <= limit.into() {
            Ok(())
        } else {
            Err(unsupported(format!("{what} is {needed}, and {} allows {limit}", self.name)))
        }
    }

    pub fn check(&self, program: &Program, job: &Job) -> Result<()> {
        let header = &program.module().header;
        let limits = &self.limits;
        let lacks = |what: String| {
            Err(unsupported(format!("the Vulkan runner cannot use {what} on {}", self.name)))
        };
        if header.version.minor() > [3, 5, 6][self.minor as usize - 1] {
            return lacks(format!("SPIR-V {}", header.version));
        }
        if let Some(capability) = header
            .capabilities
            .iter()
            .find(|code| !code.known().is_some_and(|known| self.has(known)))
        {
            return lacks(format!("the capability {capability}"));
        }
        if let Some(name) = header.extensions.iter().find(|name| !self.has_extension(name)) {
            return lacks(format!("the extension {name}"));
        }
        match program.interface().stage {
            Stage::Compute { workgroup } => {
                for (axis, side) in workgroup.into_iter().enumerate() {
                    self.at_most(
                        "a side of the workgroup",
                        side.into(),
                        limits.max_compute_work_group_size[axis],
                    )?;
                    self.at_most(
                        "the count of workgroups",
                        job.groups[axis].into(),
                        limits.max_compute_work_group_count[axis],
                    )?;
                }
                let invocations = workgroup.into_iter().map(u64::from).product();
                self.at_most(
                    "the size of the workgroup",
                    invocations,
                    limits.max_compute_work_group_invocations,
                )
            }
            Stage::Fragment => {
                self.at_most(
                    "the frame's width",
                    job.size[0].into(),
                    limits.max_framebuffer_width,
                )?;
                self.at_most(
                    "the frame's height",
                    job.size[1].into(),
                    limits.max_framebuffer_height,
                )?;
                let inputs = program
                    .interface()
                    .inputs
                    .iter()
                    .map(|port| (port, limits.max_fragment_input_components / 4));
                let outputs = program
                    .interface()
                    .outputs
                    .iter()
                    .map(|port| (port, limits.max_color_attachments));
                for (port, limit) in inputs.chain(outputs) {
                    match port.lane.place {
                        Place::Location(location) => {
                            self.at_most("the count of locations", u64::from(location) + 1, limit)?;
                        }
                        Place::SecondSource(_) => return lacks("dual-source blending".into()),
                        _ => {}
                    }
                }
                Ok(())
            }
            _ => Err(unsupported("the Vulkan runner executes compute and fragment shaders")
                .with_help("use `--device interpreter`")),
        }
    }

    fn has_extension(&self, name: &str) -> bool {
        let core =
            CORE_EXTENSIONS[..self.minor as usize].iter().flat_map(|names| names.iter().copied());
        let enabled =
            self.extensions.iter().filter_map(|name| name.to_str().ok()?.strip_prefix("VK_"));
        core.chain(enabled).any(|known| name.strip_prefix("SPV_") == Some(known))
    }

    /// The capabilities that need an object that the runner does not make, such as a sparse image
    /// or a buffer's address, are left out.
    fn has(&self, capability: Capability) -> bool {
        use {Capability::*, vk::SubgroupFeatureFlags as Subgroup};
        let core = &self.features;
        let v11 = &self.features11;
        let v12 = &self.features12;
        let v13 = &self.features13;
        let layout = &self.workgroup_layout;
        let subgroups = |wanted| u32::from(self.subgroups.contains(wanted));
        vk::TRUE
            == match capability {
                Matrix | Shader | Sampled1D | Image1D | ImageQuery | DerivativeControl => vk::TRUE,
                StorageImageExtendedFormats | SampledBuffer | ImageBuffer | InputAttachment => {
                    vk::TRUE
                }
                Geometry => core.geometry_shader,
                Float64 => core.shader_float64,
                Int64 => core.shader_int64,
                Int16 => core.shader_int16,
                ClipDistance => core.shader_clip_distance,
                CullDistance => core.shader_cull_distance,
                MinLod => core.shader_resource_min_lod,
                ImageGatherExtended => core.shader_image_gather_extended,
                ImageCubeArray | SampledCubeArray => core.image_cube_array,
                SampleRateShading | InterpolationFunction => core.sample_rate_shading,
                StorageImageReadWithoutFormat => core.shader_storage_image_read_without_format,
                StorageImageWriteWithoutFormat => core.shader_storage_image_write_without_format,
                UniformBufferArrayDynamicIndexing => {
                    core.shader_uniform_buffer_array_dynamic_indexing
                }
                SampledImageArrayDynamicIndexing => {
                    core.shader_sampled_image_array_dynamic_indexing
                }
                StorageBufferArrayDynamicIndexing => {
                    core.shader_storage_buffer_array_dynamic_indexing
                }
                StorageImageArrayDynamicIndexing => {
                    core.shader_storage_image_array_dynamic_indexing
                }
                StorageBuffer16BitAccess => v11.storage_buffer16_bit_access,
                UniformAndStorageBuffer16BitAccess => v11.uniform_and_storage_buffer16_bit_access,
                StoragePushConstant16 => v11.storage_push_constant16,
                StorageInputOutput16 => v11.storage_input_output16,
                MultiView => v11.multiview,
                VariablePointers => v11.variable_pointers,
                VariablePointersStorageBuffer => v11.variable_pointers_storage_buffer,
                Float16 => v12.shader_float16,
                Int8 => v12.shader_int8,
                Int64Atomics => v12.shader_buffer_int64_atomics,
                StorageBuffer8BitAccess => v12.storage_buffer8_bit_access,
                UniformAndStorageBuffer8BitAccess => v12.uniform_and_storage_buffer8_bit_access,
                StoragePushConstant8 => v12.storage_push_constant8,
                VulkanMemoryModel => v12.vulkan_memory_model,
                VulkanMemoryModelDeviceScope => v12.vulkan_memory_model_device_scope,
                ShaderNonUniform => v12.descriptor_indexing,
                RuntimeDescriptorArray => v12.runtime_descriptor_array,
                SampledImageArrayNonUniformIndexing => {
                    v12.shader_sampled_image_array_non_uniform_indexing
                }
                StorageBufferArrayNonUniformIndexing => {
                    v12.shader_storage_buffer_array_non_uniform_indexing
                }
                DemoteToHelperInvocation => v13.shader_demote_to_helper_invocation,
                DotProduct
                | DotProductInputAll
                | DotProductInput4x8Bit
                | DotProductInput4x8BitPacked => v13.shader_integer_dot_product,
                SignedZeroInfNanPreserve => {
                    self.properties12.shader_signed_zero_inf_nan_preserve_float32
                }
                DenormPreserve => self.properties12.shader_denorm_preserve_float32,
                DenormFlushToZero => self.properties12.shader_denorm_flush_to_zero_float32,
                RoundingModeRTE => self.properties12.shader_rounding_mode_rte_float32,
                RoundingModeRTZ => self.properties12.shader_rounding_mode_rtz_float32,
                CooperativeMatrixKHR => self.matrices.cooperative_matrix,
                WorkgroupMemoryExplicitLayoutKHR => layout.workgroup_memory_explicit_layout,
                WorkgroupMemoryExplicitLayout8BitAccessKHR => {
                    layout.workgroup_memory_explicit_layout8_bit_access
                }
                WorkgroupMemoryExplicitLayout16BitAccessKHR => {
                    layout.workgroup_memory_explicit_layout16_bit_access
                }
                GroupNonUniform => subgroups(Subgroup::BASIC),
                GroupNonUniformVote => subgroups(Subgroup::VOTE),
                GroupNonUniformArithmetic => subgroups(Subgroup::ARITHMETIC),
                GroupNonUniformBallot => subgroups(Subgroup::BALLOT),
                GroupNonUniformShuffle => subgroups(Subgroup::SHUFFLE),
                GroupNonUniformShuffleRelative => subgroups(Subgroup::SHUFFLE_RELATIVE),
                GroupNonUniformClustered => subgroups(Subgroup::CLUSTERED),
                GroupNonUniformQuad => subgroups(Subgroup::QUAD),
                _ => vk::FALSE,
            }
    }
}
