//! What the mock does with a logical device: it logs calls, and fails on request.

use crate::physical::{ADDED_EXTENSIONS, SMALL_FLOATS, SmallFloatFeatures, memory_types};
use crate::{find, find_tag, lavapipe, log, setting};
use ash::vk;
use std::collections::BTreeMap;
use std::ffi::{CStr, c_void};
use std::sync::Mutex;

type Allocator = *const vk::AllocationCallbacks<'static>;

/// What each wait gives on a device that has failed.
static FAILURES: Mutex<BTreeMap<vk::Device, vk::Result>> = Mutex::new(BTreeMap::new());

pub fn replacement(name: &str) -> Option<*const ()> {
    Some(match name {
        "vkCreateDevice" => create_device as _,
        "vkDestroyDevice" => destroy_device as _,
        "vkCreateShaderModule" => create_shader_module as _,
        "vkCreateComputePipelines" => create_compute_pipelines as _,
        "vkWaitForFences" => wait_for_fences as _,
        "vkDestroyFence" => destroy_fence as _,
        "vkCreateBuffer" => create_buffer as _,
        "vkCmdCopyBuffer" => copy_buffer as _,
        "vkGetBufferMemoryRequirements" => buffer_requirements as _,
        "vkGetImageMemoryRequirements" => image_requirements as _,
        "vkAllocateMemory" => allocate_memory as _,
        "vkGetQueryPoolResults" => query_results as _,
        _ => return None,
    })
}

fn state(device: vk::Device) -> &'static str {
    match FAILURES.lock().unwrap().get(&device) {
        None => "sound",
        Some(&vk::Result::TIMEOUT) => "hung",
        Some(_) => "lost",
    }
}

unsafe extern "system" fn create_device(
    physical: vk::PhysicalDevice,
    info: *const vk::DeviceCreateInfo,
    allocator: Allocator,
    out: *mut vk::Device,
) -> vk::Result {
    if setting("staysLost") == Some(1)
        && std::fs::read_to_string("device.log").is_ok_and(|log| log.contains("lost"))
    {
        return vk::Result::ERROR_DEVICE_LOST;
    }
    let core = find::<vk::PhysicalDeviceFeatures2>(info).unwrap().features;
    let robust_images =
        find::<vk::PhysicalDeviceVulkan13Features>(info).map_or(0, |v13| v13.robust_image_access);
    log(format_args!(
        "create device: robust buffers {}, images {robust_images}",
        core.robust_buffer_access
    ));
    if let Some(v12) = find::<vk::PhysicalDeviceVulkan12Features>(info) {
        log(format_args!("bufferDeviceAddress {}", v12.buffer_device_address));
    }
    if let Some(subset) = find::<vk::PhysicalDevicePortabilitySubsetFeaturesKHR>(info) {
        log(format_args!("mutableComparisonSamplers {}", subset.mutable_comparison_samplers));
    }

    // Lavapipe would refuse what the mock has added.
    let mut extensions = Vec::new();
    for index in 0..(*info).enabled_extension_count as usize {
        let name = CStr::from_ptr(*(*info).pp_enabled_extension_names.add(index));
        log(format_args!("enable {}", name.to_str().unwrap()));
        if !ADDED_EXTENSIONS.contains(&name) {
            extensions.push(name.as_ptr());
        }
    }
    for (name, tag) in SMALL_FLOATS {
        if let Some(small_float) = find_tag::<SmallFloatFeatures>(info, tag) {
            log(format_args!("{name} {}", std::mem::take(&mut small_float.has_type)));
        }
    }
    let info = (*info).enabled_extension_names(&extensions);
    lavapipe::<vk::PFN_vkCreateDevice>("vkCreateDevice")(physical, &info, allocator, out)
}

unsafe extern "system" fn destroy_device(device: vk::Device, allocator: Allocator) {
    log(format_args!("destroy {} device", state(device)));
    FAILURES.lock().unwrap().remove(&device);
    lavapipe::<vk::PFN_vkDestroyDevice>("vkDestroyDevice")(device, allocator);
}

/// A shader that holds the word of the setting `lostBy` or `hungBy` dooms its device.
unsafe extern "system" fn create_shader_module(
    device: vk::Device,
    info: *const vk::ShaderModuleCreateInfo,
    allocator: Allocator,
    out: *mut vk::ShaderModule,
) -> vk::Result {
    log("create shader");
    let words = std::slice::from_raw_parts((*info).p_code, (*info).code_size / 4);
    for (name, failure) in
        [("lostBy", vk::Result::ERROR_DEVICE_LOST), ("hungBy", vk::Result::TIMEOUT)]
    {
        if setting(name).is_some_and(|word| words.contains(&word)) {
            FAILURES.lock().unwrap().insert(device, failure);
        }
    }
    lavapipe::<vk::PFN_vkCreateShaderModule>("vkCreateShaderModule")(device, info, allocator, out)
}

unsafe extern "system" fn create_compute_pipelines(
    device: vk::Device,
    cache: vk::PipelineCache,
    count: u32,
    infos: *const vk::ComputePipelineCreateInfo,
    allocator: Allocator,
    out: *mut vk::Pipeline,
) -> vk::Result {
    if let Some(size) =
        find::<vk::PipelineShaderStageRequiredSubgroupSizeCreateInfo>(&(*infos).stage)
    {
        log(format_args!("require subgroups of {}", size.required_subgroup_size));
    }
    let original: vk::PFN_vkCreateComputePipelines = lavapipe("vkCreateComputePipelines");
    original(device, cache, count, infos, allocator, out)
}

/// The work itself always ends, so that no test depends on a clock.
unsafe extern "system" fn wait_for_fences(
    device: vk::Device,
    count: u32,
    fences: *const vk::Fence,
    all: vk::Bool32,
    timeout: u64,
) -> vk::Result {
    log(format_args!("wait {timeout} ns"));
    let original: vk::PFN_vkWaitForFences = lavapipe("vkWaitForFences");
    let result = original(device, count, fences, all, u64::MAX);
    FAILURES.lock().unwrap().get(&device).copied().unwrap_or(result)
}

unsafe extern "system" fn destroy_fence(
    device: vk::Device,
    fence: vk::Fence,
    allocator: Allocator,
) {
    log(format_args!("destroy fence of {} device", state(device)));
    lavapipe::<vk::PFN_vkDestroyFence>("vkDestroyFence")(device, fence, allocator);
}

unsafe extern "system" fn create_buffer(
    device: vk::Device,
    info: *const vk::BufferCreateInfo,
    allocator: Allocator,
    out: *mut vk::Buffer,
) -> vk::Result {
    log(format_args!("create buffer {:?}", (*info).usage));
    lavapipe::<vk::PFN_vkCreateBuffer>("vkCreateBuffer")(device, info, allocator, out)
}

unsafe extern "system" fn copy_buffer(
    commands: vk::CommandBuffer,
    from: vk::Buffer,
    to: vk::Buffer,
    count: u32,
    regions: *const vk::BufferCopy,
) {
    log(format_args!("copy {} bytes", (*regions).size));
    lavapipe::<vk::PFN_vkCmdCopyBuffer>("vkCmdCopyBuffer")(commands, from, to, count, regions);
}

unsafe extern "system" fn buffer_requirements(
    device: vk::Device,
    buffer: vk::Buffer,
    out: *mut vk::MemoryRequirements,
) {
    let original: vk::PFN_vkGetBufferMemoryRequirements = lavapipe("vkGetBufferMemoryRequirements");
    original(device, buffer, out);
    (*out).memory_type_bits = 0b11;
}

unsafe extern "system" fn image_requirements(
    device: vk::Device,
    image: vk::Image,
    out: *mut vk::MemoryRequirements,
) {
    let original: vk::PFN_vkGetImageMemoryRequirements = lavapipe("vkGetImageMemoryRequirements");
    original(device, image, out);
    (*out).memory_type_bits = 0b11;
}

unsafe extern "system" fn allocate_memory(
    device: vk::Device,
    info: *const vk::MemoryAllocateInfo,
    allocator: Allocator,
    out: *mut vk::DeviceMemory,
) -> vk::Result {
    log(format_args!("allocate {:?}", memory_types()[(*info).memory_type_index as usize]));
    let info = (*info).memory_type_index(0);
    lavapipe::<vk::PFN_vkAllocateMemory>("vkAllocateMemory")(device, &info, allocator, out)
}

/// The two timestamps are the settings `firstTick` and `lastTick`.
unsafe extern "system" fn query_results(
    device: vk::Device,
    pool: vk::QueryPool,
    first: u32,
    count: u32,
    size: usize,
    out: *mut c_void,
    stride: vk::DeviceSize,
    flags: vk::QueryResultFlags,
) -> vk::Result {
    log("read timestamps");
    let original: vk::PFN_vkGetQueryPoolResults = lavapipe("vkGetQueryPoolResults");
    let result = original(device, pool, first, count, size, out, stride, flags);
    if let (Some(start), Some(end)) = (setting("firstTick"), setting("lastTick")) {
        assert_eq!(size, size_of::<[u64; 2]>());
        *out.cast::<[u64; 2]>() = [start, end];
    }
    result
}
