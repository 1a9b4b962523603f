//! The features and extensions that a device has, and is opened with.

use ash::vk;
use std::ffi::{CStr, c_void};

const BFLOAT16_NAME: &CStr = c"VK_KHR_shader_bfloat16";
const FLOAT8_NAME: &CStr = c"VK_EXT_shader_float8";

/// A device extension that is enabled where it exists.
struct Extension {
    name: &'static CStr,
    /// The oldest Vulkan 1 that has what it depends on.
    least_minor: u32,
    /// The SPIR-V extensions that it allows, without their `SPV_`.
    spirv: &'static [&'static str],
}

const fn extension(
    name: &'static CStr,
    least_minor: u32,
    spirv: &'static [&'static str],
) -> Extension {
    Extension { name, least_minor, spirv }
}

const EXTENSIONS: &[Extension] = &[
    extension(vk::KHR_PORTABILITY_SUBSET_NAME, 1, &[]),
    extension(vk::GOOGLE_DECORATE_STRING_NAME, 1, &["GOOGLE_decorate_string"]),
    extension(vk::GOOGLE_HLSL_FUNCTIONALITY1_NAME, 1, &["GOOGLE_hlsl_functionality1"]),
    extension(vk::GOOGLE_USER_TYPE_NAME, 1, &["GOOGLE_user_type"]),
    extension(vk::KHR_SHADER_NON_SEMANTIC_INFO_NAME, 1, &["KHR_non_semantic_info"]),
    extension(vk::KHR_SHADER_INTEGER_DOT_PRODUCT_NAME, 1, &["KHR_integer_dot_product"]),
    extension(vk::KHR_SHADER_SUBGROUP_ROTATE_NAME, 1, &["KHR_subgroup_rotate"]),
    extension(vk::KHR_SHADER_MAXIMAL_RECONVERGENCE_NAME, 1, &["KHR_maximal_reconvergence"]),
    extension(vk::KHR_SHADER_QUAD_CONTROL_NAME, 2, &["KHR_quad_control"]),
    extension(vk::KHR_COOPERATIVE_MATRIX_NAME, 2, &["KHR_cooperative_matrix"]),
    extension(
        vk::KHR_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_NAME,
        2,
        &["KHR_workgroup_memory_explicit_layout"],
    ),
    extension(vk::EXT_SHADER_ATOMIC_FLOAT_NAME, 1, &["EXT_shader_atomic_float_add"]),
    extension(
        vk::EXT_SHADER_ATOMIC_FLOAT2_NAME,
        1,
        &["EXT_shader_atomic_float_min_max", "EXT_shader_atomic_float16_add"],
    ),
    extension(vk::EXT_SHADER_IMAGE_ATOMIC_INT64_NAME, 1, &["EXT_shader_image_int64"]),
    extension(vk::KHR_PIPELINE_EXECUTABLE_PROPERTIES_NAME, 1, &[]),
    extension(BFLOAT16_NAME, 1, &["KHR_bfloat16"]),
    extension(FLOAT8_NAME, 1, &["EXT_float8"]),
];

/// The SPIR-V extensions that Vulkan 1.1, 1.2 and 1.3 took in, without their `SPV_`.
const CORE_SPIRV_EXTENSIONS: [&[&str]; 3] = [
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
        "KHR_physical_storage_buffer",
        "EXT_descriptor_indexing",
    ],
    &[
        "KHR_non_semantic_info",
        "KHR_terminate_invocation",
        "KHR_integer_dot_product",
        "EXT_demote_to_helper_invocation",
    ],
];

/// Declares a struct of features that is newer than ash's headers.
macro_rules! feature_struct {
    ($(#[$doc:meta])* $name:ident = $structure_type:literal { $($feature:ident),+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        #[repr(C)]
        pub struct $name {
            s_type: vk::StructureType,
            p_next: *mut c_void,
            $(pub $feature: vk::Bool32,)+
        }

        impl Default for $name {
            fn default() -> Self {
                let s_type = vk::StructureType::from_raw($structure_type);
                Self { s_type, p_next: std::ptr::null_mut(), $($feature: vk::FALSE,)+ }
            }
        }

        // SAFETY: it has the layout that the registry gives, which says that it extends this struct.
        unsafe impl vk::ExtendsPhysicalDeviceFeatures2 for $name {}
        // SAFETY: its pointer is null, except in a copy that one thread links for one call.
        unsafe impl Send for $name {}
        // SAFETY: as for `Send`.
        unsafe impl Sync for $name {}
    };
}

feature_struct! {
    /// `VkPhysicalDeviceShaderBfloat16FeaturesKHR`
    Bfloat16Features = 1_000_141_000 { ty, dot_product, cooperative_matrix }
}

feature_struct! {
    /// `VkPhysicalDeviceShaderFloat8FeaturesEXT`
    Float8Features = 1_000_567_000 { ty, cooperative_matrix }
}

/// The struct of a version or an extension that the device lacks stays zero. No struct is linked
/// to another.
#[derive(Clone, Default)]
pub struct Features {
    /// The version of Vulkan 1 that is used: from 1 to 3.
    pub minor: u32,
    extensions: Vec<&'static CStr>,
    pub core: vk::PhysicalDeviceFeatures,
    pub v11: vk::PhysicalDeviceVulkan11Features<'static>,
    pub v12: vk::PhysicalDeviceVulkan12Features<'static>,
    pub v13: vk::PhysicalDeviceVulkan13Features<'static>,
    pub portability: vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'static>,
    /// Only before Vulkan 1.3, which has it in `v13`.
    pub dot_product: vk::PhysicalDeviceShaderIntegerDotProductFeatures<'static>,
    pub rotate: vk::PhysicalDeviceShaderSubgroupRotateFeaturesKHR<'static>,
    reconvergence: vk::PhysicalDeviceShaderMaximalReconvergenceFeaturesKHR<'static>,
    pub quad_control: vk::PhysicalDeviceShaderQuadControlFeaturesKHR<'static>,
    pub matrices: vk::PhysicalDeviceCooperativeMatrixFeaturesKHR<'static>,
    pub workgroup_layout: vk::PhysicalDeviceWorkgroupMemoryExplicitLayoutFeaturesKHR<'static>,
    pub float_atomics: vk::PhysicalDeviceShaderAtomicFloatFeaturesEXT<'static>,
    pub float_atomics2: vk::PhysicalDeviceShaderAtomicFloat2FeaturesEXT<'static>,
    pub image_atomics: vk::PhysicalDeviceShaderImageAtomicInt64FeaturesEXT<'static>,
    executables: vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR<'static>,
    pub bfloat16: Bfloat16Features,
    pub float8: Float8Features,
}

impl Features {
    /// All that the device has of what the runner knows.
    pub fn of(instance: &ash::Instance, physical: vk::PhysicalDevice, minor: u32) -> Option<Self> {
        // SAFETY: the instance listed this device.
        let (core, offered) = unsafe {
            (
                instance.get_physical_device_features(physical),
                instance.enumerate_device_extension_properties(physical).ok()?,
            )
        };
        let is_offered = |name| offered.iter().any(|one| one.extension_name_as_c_str() == Ok(name));
        let extensions = EXTENSIONS
            .iter()
            .filter(|extension| minor >= extension.least_minor && is_offered(extension.name))
            .map(|extension| extension.name)
            .collect();
        let mut features = Features { minor, extensions, core, ..Features::default() };
        for part in features.structs() {
            let mut head = vk::PhysicalDeviceFeatures2::default().push_next(part);
            // SAFETY: the device has this struct, and the chain outlives the call.
            unsafe { instance.get_physical_device_features2(physical, &mut head) };
        }
        // With the memory model enabled, the `Device` scope of every plain GLSL atomic needs this.
        features.v12.vulkan_memory_model &= features.v12.vulkan_memory_model_device_scope;
        Some(features)
    }

    /// The structs that the device has.
    fn structs(&mut self) -> Vec<&mut dyn vk::ExtendsPhysicalDeviceFeatures2> {
        let has = |name| self.extensions.contains(&name);
        let minor = self.minor;
        let all: [(bool, &mut dyn vk::ExtendsPhysicalDeviceFeatures2); _] = [
            (minor >= 2, &mut self.v11),
            (minor >= 2, &mut self.v12),
            (minor >= 3, &mut self.v13),
            (minor < 3 && has(vk::KHR_SHADER_INTEGER_DOT_PRODUCT_NAME), &mut self.dot_product),
            (has(vk::KHR_PORTABILITY_SUBSET_NAME), &mut self.portability),
            (has(vk::KHR_SHADER_SUBGROUP_ROTATE_NAME), &mut self.rotate),
            (has(vk::KHR_SHADER_MAXIMAL_RECONVERGENCE_NAME), &mut self.reconvergence),
            (has(vk::KHR_SHADER_QUAD_CONTROL_NAME), &mut self.quad_control),
            (has(vk::KHR_COOPERATIVE_MATRIX_NAME), &mut self.matrices),
            (has(vk::KHR_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_NAME), &mut self.workgroup_layout),
            (has(vk::EXT_SHADER_ATOMIC_FLOAT_NAME), &mut self.float_atomics),
            (has(vk::EXT_SHADER_ATOMIC_FLOAT2_NAME), &mut self.float_atomics2),
            (has(vk::EXT_SHADER_IMAGE_ATOMIC_INT64_NAME), &mut self.image_atomics),
            (has(vk::KHR_PIPELINE_EXECUTABLE_PROPERTIES_NAME), &mut self.executables),
            (has(BFLOAT16_NAME), &mut self.bfloat16),
            (has(FLOAT8_NAME), &mut self.float8),
        ];
        all.into_iter().filter(|(exists, _)| *exists).map(|(_, part)| part).collect()
    }

    /// Makes a device with these features and extensions, and one queue of `queue_family`.
    ///
    /// # Safety
    /// `physical` is the instance's, and has the features and the family.
    pub unsafe fn create_device(
        mut self,
        instance: &ash::Instance,
        physical: vk::PhysicalDevice,
        queue_family: u32,
    ) -> ash::prelude::VkResult<ash::Device> {
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(queue_family)
            .queue_priorities(&[1.0])];
        let extensions: Vec<_> = self.extensions.iter().map(|name| name.as_ptr()).collect();
        let mut chain = vk::PhysicalDeviceFeatures2::default().features(self.core);
        for part in self.structs() {
            chain = chain.push_next(part);
        }
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .push_next(&mut chain);
        // SAFETY: as the caller promised, and the chain outlives the call.
        unsafe { instance.create_device(physical, &info, None) }
    }

    pub fn has_extension(&self, name: &CStr) -> bool {
        self.extensions.contains(&name)
    }

    /// Whether the SPIR-V extension `name` needs a device extension that the device is known to lack.
    pub fn lacks_spirv_extension(&self, name: &str) -> bool {
        let is_known = |name: &str| EXTENSIONS.iter().any(|one| one.spirv.contains(&name));
        name.strip_prefix("SPV_").is_some_and(is_known) && !self.allows_spirv_extension(name)
    }

    /// Whether a module may declare the SPIR-V extension `name`.
    pub fn allows_spirv_extension(&self, name: &str) -> bool {
        let Some(name) = name.strip_prefix("SPV_") else { return false };
        let is_core =
            CORE_SPIRV_EXTENSIONS[..self.minor as usize].iter().any(|names| names.contains(&name));
        is_core
            || EXTENSIONS
                .iter()
                .any(|one| one.spirv.contains(&name) && self.has_extension(one.name))
    }
}
