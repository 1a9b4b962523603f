//! What the mock reports of itself. A setting has the name of the limit or the feature that it sets.

use crate::{apply, find, find_tag, lavapipe, setting};
use ash::vk;
use std::ffi::{CStr, c_char};

/// The extensions that lavapipe lacks. The setting of its name adds each.
pub const ADDED_EXTENSIONS: [&CStr; 3] =
    [vk::KHR_PORTABILITY_SUBSET_NAME, c"VK_KHR_shader_bfloat16", c"VK_EXT_shader_float8"];

/// The features of bfloat16 and of the 8-bit floats start with the one for the type itself.
#[repr(C)]
pub struct SmallFloatFeatures {
    head: vk::BaseOutStructure<'static>,
    pub has_type: vk::Bool32,
}

pub const SMALL_FLOATS: [(&str, vk::StructureType); 2] = [
    ("shaderBFloat16Type", vk::StructureType::from_raw(1_000_141_000)),
    ("shaderFloat8", vk::StructureType::from_raw(1_000_567_000)),
];

pub fn replacement(name: &str) -> Option<*const ()> {
    Some(match name {
        "vkEnumerateDeviceExtensionProperties" => extensions as _,
        "vkGetPhysicalDeviceProperties" => properties as _,
        "vkGetPhysicalDeviceProperties2" => properties2 as _,
        "vkGetPhysicalDeviceFeatures" => features as _,
        "vkGetPhysicalDeviceFeatures2" => features2 as _,
        "vkGetPhysicalDeviceFormatProperties" => format_properties as _,
        "vkGetPhysicalDeviceMemoryProperties" => memory_properties as _,
        "vkGetPhysicalDeviceQueueFamilyProperties" => queue_families as _,
        _ => return None,
    })
}

unsafe extern "system" fn extensions(
    physical: vk::PhysicalDevice,
    layer: *const c_char,
    count: *mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    let original: vk::PFN_vkEnumerateDeviceExtensionProperties =
        lavapipe("vkEnumerateDeviceExtensionProperties");
    let result = original(physical, layer, count, out);
    for name in ADDED_EXTENSIONS {
        if setting(name.to_str().unwrap()) == Some(1) {
            // Every caller has asked for the count first, so there is room.
            if !out.is_null() {
                let added = vk::ExtensionProperties::default().spec_version(1).extension_name(name);
                *out.add(*count as usize) = added.unwrap();
            }
            *count += 1;
        }
    }
    result
}

unsafe extern "system" fn properties(
    physical: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceProperties,
) {
    lavapipe::<vk::PFN_vkGetPhysicalDeviceProperties>("vkGetPhysicalDeviceProperties")(
        physical, out,
    );
    if let Some(minor) = setting("minorVersion") {
        (*out).api_version = vk::make_api_version(0, 1, minor, 0);
    }
    let limits = &mut (*out).limits;
    apply("maxComputeSharedMemorySize", &mut limits.max_compute_shared_memory_size);
    apply("maxVertexOutputComponents", &mut limits.max_vertex_output_components);
    apply("maxFragmentInputComponents", &mut limits.max_fragment_input_components);
    apply("maxFragmentOutputAttachments", &mut limits.max_fragment_output_attachments);
    apply("maxFragmentCombinedOutputResources", &mut limits.max_fragment_combined_output_resources);
    apply("maxPerStageResources", &mut limits.max_per_stage_resources);
    apply(
        "maxPerStageDescriptorSampledImages",
        &mut limits.max_per_stage_descriptor_sampled_images,
    );
    apply("maxMemoryAllocationCount", &mut limits.max_memory_allocation_count);
    apply("maxTexelBufferElements", &mut limits.max_texel_buffer_elements);
    apply("minTexelOffset", &mut limits.min_texel_offset);
    apply("maxTexelOffset", &mut limits.max_texel_offset);
    apply("minTexelGatherOffset", &mut limits.min_texel_gather_offset);
    apply("maxTexelGatherOffset", &mut limits.max_texel_gather_offset);
    apply("timestampPeriod", &mut limits.timestamp_period);
}

unsafe extern "system" fn properties2(
    physical: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceProperties2,
) {
    lavapipe::<vk::PFN_vkGetPhysicalDeviceProperties2>("vkGetPhysicalDeviceProperties2")(
        physical, out,
    );
    properties(physical, &mut (*out).properties);
    if let Some(subgroups) = find::<vk::PhysicalDeviceSubgroupProperties>(out) {
        if let Some(bits) = setting("subgroupSupportedStages") {
            subgroups.supported_stages = vk::ShaderStageFlags::from_raw(bits);
        }
        if let Some(bits) = setting("subgroupSupportedOperations") {
            subgroups.supported_operations = vk::SubgroupFeatureFlags::from_raw(bits);
        }
    }
    if let Some(sizes) = find::<vk::PhysicalDeviceSubgroupSizeControlProperties>(out) {
        apply("maxSubgroupSize", &mut sizes.max_subgroup_size);
        apply("maxComputeWorkgroupSubgroups", &mut sizes.max_compute_workgroup_subgroups);
    }
    if let Some(controls) = find::<vk::PhysicalDeviceFloatControlsProperties>(out) {
        apply("shaderRoundingModeRTEFloat32", &mut controls.shader_rounding_mode_rte_float32);
    }
}

unsafe extern "system" fn features(
    physical: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceFeatures,
) {
    lavapipe::<vk::PFN_vkGetPhysicalDeviceFeatures>("vkGetPhysicalDeviceFeatures")(physical, out);
    apply("fragmentStoresAndAtomics", &mut (*out).fragment_stores_and_atomics);
    apply("vertexPipelineStoresAndAtomics", &mut (*out).vertex_pipeline_stores_and_atomics);
}

unsafe extern "system" fn features2(
    physical: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceFeatures2,
) {
    lavapipe::<vk::PFN_vkGetPhysicalDeviceFeatures2>("vkGetPhysicalDeviceFeatures2")(physical, out);
    features(physical, &mut (*out).features);
    if let Some(v12) = find::<vk::PhysicalDeviceVulkan12Features>(out) {
        apply("scalarBlockLayout", &mut v12.scalar_block_layout);
        apply("uniformBufferStandardLayout", &mut v12.uniform_buffer_standard_layout);
        apply("shaderSubgroupExtendedTypes", &mut v12.shader_subgroup_extended_types);
        apply("subgroupBroadcastDynamicId", &mut v12.subgroup_broadcast_dynamic_id);
        apply("shaderSharedInt64Atomics", &mut v12.shader_shared_int64_atomics);
    }
    if let Some(v13) = find::<vk::PhysicalDeviceVulkan13Features>(out) {
        apply("maintenance4", &mut v13.maintenance4);
        apply(
            "shaderZeroInitializeWorkgroupMemory",
            &mut v13.shader_zero_initialize_workgroup_memory,
        );
    }
    if let Some(rotate) = find::<vk::PhysicalDeviceShaderSubgroupRotateFeaturesKHR>(out) {
        apply("shaderSubgroupRotateClustered", &mut rotate.shader_subgroup_rotate_clustered);
    }
    if let Some(subset) = find::<vk::PhysicalDevicePortabilitySubsetFeaturesKHR>(out) {
        apply("mutableComparisonSamplers", &mut subset.mutable_comparison_samplers);
        apply(
            "shaderSampleRateInterpolationFunctions",
            &mut subset.shader_sample_rate_interpolation_functions,
        );
    }
    for (name, tag) in SMALL_FLOATS {
        if let Some(small_float) = find_tag::<SmallFloatFeatures>(out, tag) {
            apply(name, &mut small_float.has_type);
        }
    }
}

unsafe extern "system" fn format_properties(
    physical: vk::PhysicalDevice,
    format: vk::Format,
    out: *mut vk::FormatProperties,
) {
    let original: vk::PFN_vkGetPhysicalDeviceFormatProperties =
        lavapipe("vkGetPhysicalDeviceFormatProperties");
    original(physical, format, out);
    if setting("SAMPLED_IMAGE_FILTER_LINEAR") == Some(0) {
        (*out).optimal_tiling_features &= !vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR;
    }
}

/// As a discrete GPU has: the host's memory, and then its own, which the host cannot see.
pub fn memory_types() -> [vk::MemoryPropertyFlags; 2] {
    use vk::MemoryPropertyFlags as Flags;
    [Flags::HOST_VISIBLE | Flags::HOST_COHERENT, Flags::DEVICE_LOCAL]
}

unsafe extern "system" fn memory_properties(
    physical: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceMemoryProperties,
) {
    let original: vk::PFN_vkGetPhysicalDeviceMemoryProperties =
        lavapipe("vkGetPhysicalDeviceMemoryProperties");
    original(physical, out);
    let types = memory_types().map(|flags| vk::MemoryType::default().property_flags(flags));
    *out = (*out).memory_types(&types);
}

unsafe extern "system" fn queue_families(
    physical: vk::PhysicalDevice,
    count: *mut u32,
    out: *mut vk::QueueFamilyProperties,
) {
    let original: vk::PFN_vkGetPhysicalDeviceQueueFamilyProperties =
        lavapipe("vkGetPhysicalDeviceQueueFamilyProperties");
    original(physical, count, out);
    if let Some(first) = out.as_mut() {
        apply("timestampValidBits", &mut first.timestamp_valid_bits);
    }
}
