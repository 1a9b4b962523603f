//! The feature that allows each capability of SPIR-V.

use crate::vulkan::features::Features;
use crate::vulkan::support::Support;
use ash::vk;
use planish_ir::spirv::Capability;

/// The capabilities that need an object that the runner does not make, such as a sparse image,
/// are left out.
pub fn has(support: &Support, capability: Capability) -> bool {
    use {Capability::*, vk::SubgroupFeatureFlags as Subgroup};
    let features = &support.features;
    let Features { core, v11, v12, v13, bfloat16, float8, .. } = features;
    let layout = &features.workgroup_layout;
    let floats = &features.float_atomics;
    let floats2 = &features.float_atomics2;
    let subgroups = |wanted| u32::from(support.subgroups.supported_operations.contains(wanted));
    vk::TRUE
        == match capability {
            Matrix | Shader | Sampled1D | Image1D | ImageQuery | DerivativeControl => vk::TRUE,
            StorageImageExtendedFormats | SampledBuffer | ImageBuffer | InputAttachment => vk::TRUE,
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
            UniformBufferArrayDynamicIndexing => core.shader_uniform_buffer_array_dynamic_indexing,
            SampledImageArrayDynamicIndexing => core.shader_sampled_image_array_dynamic_indexing,
            StorageBufferArrayDynamicIndexing => core.shader_storage_buffer_array_dynamic_indexing,
            StorageImageArrayDynamicIndexing => core.shader_storage_image_array_dynamic_indexing,
            StorageBuffer16BitAccess => v11.storage_buffer16_bit_access,
            UniformAndStorageBuffer16BitAccess => v11.uniform_and_storage_buffer16_bit_access,
            StoragePushConstant16 => v11.storage_push_constant16,
            StorageInputOutput16 => v11.storage_input_output16,
            MultiView => v11.multiview,
            VariablePointers => v11.variable_pointers,
            VariablePointersStorageBuffer => v11.variable_pointers_storage_buffer,
            Float16 => v12.shader_float16,
            Int8 => v12.shader_int8,
            Int64Atomics => {
                v12.shader_buffer_int64_atomics
                    | v12.shader_shared_int64_atomics
                    | features.image_atomics.shader_image_int64_atomics
            }
            Int64ImageEXT => features.image_atomics.shader_image_int64_atomics,
            AtomicFloat16AddEXT => {
                floats2.shader_buffer_float16_atomic_add | floats2.shader_shared_float16_atomic_add
            }
            AtomicFloat32AddEXT => {
                floats.shader_buffer_float32_atomic_add
                    | floats.shader_shared_float32_atomic_add
                    | floats.shader_image_float32_atomic_add
            }
            AtomicFloat64AddEXT => {
                floats.shader_buffer_float64_atomic_add | floats.shader_shared_float64_atomic_add
            }
            AtomicFloat16MinMaxEXT => {
                floats2.shader_buffer_float16_atomic_min_max
                    | floats2.shader_shared_float16_atomic_min_max
            }
            AtomicFloat32MinMaxEXT => {
                floats2.shader_buffer_float32_atomic_min_max
                    | floats2.shader_shared_float32_atomic_min_max
                    | floats2.shader_image_float32_atomic_min_max
            }
            AtomicFloat64MinMaxEXT => {
                floats2.shader_buffer_float64_atomic_min_max
                    | floats2.shader_shared_float64_atomic_min_max
            }
            BFloat16TypeKHR => bfloat16.ty,
            BFloat16DotProductKHR => bfloat16.dot_product,
            BFloat16CooperativeMatrixKHR => bfloat16.cooperative_matrix,
            Float8EXT => float8.ty,
            Float8CooperativeMatrixEXT => float8.cooperative_matrix,
            StorageBuffer8BitAccess => v12.storage_buffer8_bit_access,
            UniformAndStorageBuffer8BitAccess => v12.uniform_and_storage_buffer8_bit_access,
            StoragePushConstant8 => v12.storage_push_constant8,
            PhysicalStorageBufferAddresses => v12.buffer_device_address,
            VulkanMemoryModel => v12.vulkan_memory_model,
            VulkanMemoryModelDeviceScope => v12.vulkan_memory_model_device_scope,
            ShaderNonUniform => (features.minor >= 2).into(),
            RuntimeDescriptorArray => v12.runtime_descriptor_array,
            SampledImageArrayNonUniformIndexing => {
                v12.shader_sampled_image_array_non_uniform_indexing
            }
            StorageBufferArrayNonUniformIndexing => {
                v12.shader_storage_buffer_array_non_uniform_indexing
            }
            UniformBufferArrayNonUniformIndexing => {
                v12.shader_uniform_buffer_array_non_uniform_indexing
            }
            StorageImageArrayNonUniformIndexing => {
                v12.shader_storage_image_array_non_uniform_indexing
            }
            UniformTexelBufferArrayDynamicIndexing => {
                v12.shader_uniform_texel_buffer_array_dynamic_indexing
            }
            StorageTexelBufferArrayDynamicIndexing => {
                v12.shader_storage_texel_buffer_array_dynamic_indexing
            }
            UniformTexelBufferArrayNonUniformIndexing => {
                v12.shader_uniform_texel_buffer_array_non_uniform_indexing
            }
            StorageTexelBufferArrayNonUniformIndexing => {
                v12.shader_storage_texel_buffer_array_non_uniform_indexing
            }
            DemoteToHelperInvocation => v13.shader_demote_to_helper_invocation,
            DotProduct
            | DotProductInputAll
            | DotProductInput4x8Bit
            | DotProductInput4x8BitPacked => {
                v13.shader_integer_dot_product | features.dot_product.shader_integer_dot_product
            }
            // Each execution mode is checked for the width that it names.
            SignedZeroInfNanPreserve
            | DenormPreserve
            | DenormFlushToZero
            | RoundingModeRTE
            | RoundingModeRTZ => (features.minor >= 2).into(),
            CooperativeMatrixKHR => features.matrices.cooperative_matrix,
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
            GroupNonUniformRotateKHR => features.rotate.shader_subgroup_rotate,
            QuadControlKHR => features.quad_control.shader_quad_control,
            _ => vk::FALSE,
        }
}
