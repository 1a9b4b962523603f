//! The feature that an atomic op on floats or 64-bit integers needs.
//!
//! One capability covers buffers, shared memory and images, where a device has a feature for each.

use super::Needs;
use crate::vulkan::features::Features;
use crate::vulkan::support::Feature;
use planish_ir::spirv::{Op as Spv, StorageClass};
use planish_ir::{Result, Value};

#[derive(Clone, Copy)]
enum Memory {
    Buffer,
    Shared,
    Image,
}

#[derive(Clone, Copy)]
enum Number {
    Int64,
    Float16,
    Float32,
    Float64,
}

#[derive(Clone, Copy)]
enum Action {
    Add,
    MinMax,
    /// A load, a store, an exchange, or any op on integers.
    Other,
}

impl Needs<'_> {
    pub(super) fn check_atomic(&self, inst: Value) -> Result<()> {
        let m = &self.m;
        let action = match m.opaque_opcode(inst) {
            Some(Spv::AtomicFAddEXT) => Action::Add,
            Some(Spv::AtomicFMinEXT | Spv::AtomicFMaxEXT) => Action::MinMax,
            _ if m.op(inst).is_atomic() => Action::Other,
            _ => return Ok(()),
        };
        let operands = m.as_opaque(inst).map_or(m.args(inst), |opaque| opaque.operands);
        let Some(&pointer) = operands.first() else { return Ok(()) };
        let Some((class, pointee)) = m.pointee(m.ty(pointer)) else { return Ok(()) };
        let Some(shape) = m.shape(pointee) else { return Ok(()) };
        let number = match (shape.scalar.is_float(), shape.scalar.width) {
            (false, 64) => Number::Int64,
            (true, 16) => Number::Float16,
            (true, 32) => Number::Float32,
            (true, 64) => Number::Float64,
            _ => return Ok(()),
        };
        let memory = match class {
            StorageClass::Workgroup => Memory::Shared,
            StorageClass::Image => Memory::Image,
            _ => Memory::Buffer,
        };
        match feature(&self.support.features, memory, number, action) {
            Some(feature) => self.support.require("an atomic op of the shader", feature),
            None => Err(self.support.lacks("atomic ops on images of 16-bit and 64-bit floats")),
        }
    }
}

/// Nothing, where Vulkan has no such feature.
fn feature(features: &Features, memory: Memory, number: Number, action: Action) -> Option<Feature> {
    use {Action::*, Memory::*, Number::*};
    let floats = &features.float_atomics;
    let floats2 = &features.float_atomics2;
    Some(match (memory, number, action) {
        (Buffer, Int64, _) => {
            ("shaderBufferInt64Atomics", features.v12.shader_buffer_int64_atomics)
        }
        (Buffer, Float16, Other) => {
            ("shaderBufferFloat16Atomics", floats2.shader_buffer_float16_atomics)
        }
        (Buffer, Float16, Add) => {
            ("shaderBufferFloat16AtomicAdd", floats2.shader_buffer_float16_atomic_add)
        }
        (Buffer, Float16, MinMax) => {
            ("shaderBufferFloat16AtomicMinMax", floats2.shader_buffer_float16_atomic_min_max)
        }
        (Buffer, Float32, Other) => {
            ("shaderBufferFloat32Atomics", floats.shader_buffer_float32_atomics)
        }
        (Buffer, Float32, Add) => {
            ("shaderBufferFloat32AtomicAdd", floats.shader_buffer_float32_atomic_add)
        }
        (Buffer, Float32, MinMax) => {
            ("shaderBufferFloat32AtomicMinMax", floats2.shader_buffer_float32_atomic_min_max)
        }
        (Buffer, Float64, Other) => {
            ("shaderBufferFloat64Atomics", floats.shader_buffer_float64_atomics)
        }
        (Buffer, Float64, Add) => {
            ("shaderBufferFloat64AtomicAdd", floats.shader_buffer_float64_atomic_add)
        }
        (Buffer, Float64, MinMax) => {
            ("shaderBufferFloat64AtomicMinMax", floats2.shader_buffer_float64_atomic_min_max)
        }
        (Shared, Int64, _) => {
            ("shaderSharedInt64Atomics", features.v12.shader_shared_int64_atomics)
        }
        (Shared, Float16, Other) => {
            ("shaderSharedFloat16Atomics", floats2.shader_shared_float16_atomics)
        }
        (Shared, Float16, Add) => {
            ("shaderSharedFloat16AtomicAdd", floats2.shader_shared_float16_atomic_add)
        }
        (Shared, Float16, MinMax) => {
            ("shaderSharedFloat16AtomicMinMax", floats2.shader_shared_float16_atomic_min_max)
        }
        (Shared, Float32, Other) => {
            ("shaderSharedFloat32Atomics", floats.shader_shared_float32_atomics)
        }
        (Shared, Float32, Add) => {
            ("shaderSharedFloat32AtomicAdd", floats.shader_shared_float32_atomic_add)
        }
        (Shared, Float32, MinMax) => {
            ("shaderSharedFloat32AtomicMinMax", floats2.shader_shared_float32_atomic_min_max)
        }
        (Shared, Float64, Other) => {
            ("shaderSharedFloat64Atomics", floats.shader_shared_float64_atomics)
        }
        (Shared, Float64, Add) => {
            ("shaderSharedFloat64AtomicAdd", floats.shader_shared_float64_atomic_add)
        }
        (Shared, Float64, MinMax) => {
            ("shaderSharedFloat64AtomicMinMax", floats2.shader_shared_float64_atomic_min_max)
        }
        (Image, Int64, _) => {
            ("shaderImageInt64Atomics", features.image_atomics.shader_image_int64_atomics)
        }
        (Image, Float32, Other) => {
            ("shaderImageFloat32Atomics", floats.shader_image_float32_atomics)
        }
        (Image, Float32, Add) => {
            ("shaderImageFloat32AtomicAdd", floats.shader_image_float32_atomic_add)
        }
        (Image, Float32, MinMax) => {
            ("shaderImageFloat32AtomicMinMax", floats2.shader_image_float32_atomic_min_max)
        }
        (Image, Float16 | Float64, _) => return None,
    })
}
