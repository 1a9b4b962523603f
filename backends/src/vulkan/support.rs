//! What a physical device can do, and the errors that name what it cannot.

use super::features::Features;
use super::instance::Instance;
use ash::vk;
use planish_ir::{Error, Result};
use planish_runtime::unsupported;
use std::fmt::Display;

/// A limit's name in the specification, and its value.
pub type Limit = (&'static str, u32);

/// A feature's name in the specification, and whether the device has it.
pub type Feature = (&'static str, vk::Bool32);

/// The struct of a version or an extension that the device lacks stays zero.
pub struct Support {
    /// Valid only with the instance that listed it.
    pub physical: vk::PhysicalDevice,
    pub name: String,
    pub driver: String,
    kind: vk::PhysicalDeviceType,
    pub queue_family: u32,
    /// The width of that family's clock, or 0 if it has none.
    pub timestamp_bits: u32,
    pub limits: vk::PhysicalDeviceLimits,
    pub memory: vk::PhysicalDeviceMemoryProperties,
    pub features: Features,
    pub subgroups: vk::PhysicalDeviceSubgroupProperties<'static>,
    pub subgroup_sizes: vk::PhysicalDeviceSubgroupSizeControlProperties<'static>,
    pub float_controls: vk::PhysicalDeviceFloatControlsProperties<'static>,
    pub matrix_stages: vk::ShaderStageFlags,
    /// The products of cooperative matrices that it has.
    pub matrix_products: Vec<vk::CooperativeMatrixPropertiesKHR<'static>>,
}

/// One struct of properties, or zeros unless it `exists` on the device.
fn properties<T: vk::ExtendsPhysicalDeviceProperties2 + Default>(
    instance: &ash::Instance,
    physical: vk::PhysicalDevice,
    exists: bool,
) -> T {
    let mut part = T::default();
    if exists {
        let mut head = vk::PhysicalDeviceProperties2::default().push_next(&mut part);
        // SAFETY: the device has this struct, and the chain outlives the call.
        unsafe { instance.get_physical_device_properties2(physical, &mut head) };
    }
    part
}

/// The device has `VK_KHR_cooperative_matrix`.
fn matrix_products(
    instance: &Instance,
    physical: vk::PhysicalDevice,
) -> Vec<vk::CooperativeMatrixPropertiesKHR<'static>> {
    let extension = ash::khr::cooperative_matrix::Instance::new(&instance.entry, &instance.handle);
    let list = extension.fp().get_physical_device_cooperative_matrix_properties_khr;
    let mut count = 0;
    // SAFETY: with no array, it only writes the count.
    if unsafe { list(physical, &mut count, std::ptr::null_mut()) } != vk::Result::SUCCESS {
        return Vec::new();
    }
    let mut products = vec![Default::default(); count as usize];
    // SAFETY: the array has room for `count`.
    if unsafe { list(physical, &mut count, products.as_mut_ptr()) } != vk::Result::SUCCESS {
        return Vec::new();
    }
    products
}

impl Support {
    /// Nothing, for a device that is too old or cannot both draw and compute.
    pub fn of(instance: &Instance, physical: vk::PhysicalDevice) -> Option<Support> {
        let handle = &instance.handle;
        // SAFETY: the instance listed this device.
        let (core, memory, families) = unsafe {
            (
                handle.get_physical_device_properties(physical),
                handle.get_physical_device_memory_properties(physical),
                handle.get_physical_device_queue_family_properties(physical),
            )
        };
        let minor = vk::api_version_minor(core.api_version).min(3);
        if minor == 0 {
            return None;
        }
        let both = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let queue_family = families.iter().position(|family| family.queue_flags.contains(both))?;
        let features = Features::of(handle, physical, minor)?;
        let has_matrices = features.has_extension(vk::KHR_COOPERATIVE_MATRIX_NAME);
        let matrices: vk::PhysicalDeviceCooperativeMatrixPropertiesKHR =
            properties(handle, physical, has_matrices);
        let driver: vk::PhysicalDeviceDriverProperties = properties(handle, physical, minor >= 2);
        let driver = [driver.driver_name_as_c_str().ok()?, driver.driver_info_as_c_str().ok()?];
        Some(Support {
            driver: driver.map(|text| text.to_string_lossy()).join(", "),
            physical,
            name: core.device_name_as_c_str().ok()?.to_string_lossy().into(),
            kind: core.device_type,
            queue_family: queue_family as u32,
            timestamp_bits: families[queue_family].timestamp_valid_bits,
            limits: core.limits,
            memory,
            features,
            subgroups: properties(handle, physical, true),
            subgroup_sizes: properties(handle, physical, minor >= 3),
            float_controls: properties(handle, physical, minor >= 2),
            matrix_stages: matrices.cooperative_matrix_supported_stages,
            matrix_products: if has_matrices {
                matrix_products(instance, physical)
            } else {
                Vec::new()
            },
        })
    }

    /// The best device has the least.
    pub fn rank(&self) -> usize {
        use vk::PhysicalDeviceType as Kind;
        let order = [Kind::DISCRETE_GPU, Kind::INTEGRATED_GPU, Kind::VIRTUAL_GPU];
        order.iter().position(|&kind| kind == self.kind).unwrap_or(order.len())
    }

    /// Refuses, under the name of `what`, a need that is above a limit.
    pub fn at_most(&self, what: &str, needed: u64, (limit, most): Limit) -> Result<()> {
        if needed > most.into() {
            let device = &self.name;
            return Err(unsupported(format!(
                "{what} is {needed}, and {device} allows {most} (`{limit}`)"
            )));
        }
        Ok(())
    }

    /// Refuses `what`, unless the device has the feature that it needs.
    pub fn require(&self, what: &str, (feature, is_present): Feature) -> Result<()> {
        if is_present == vk::FALSE {
            return Err(self.lacks(format_args!("`{feature}`, which {what} needs")));
        }
        Ok(())
    }

    pub fn lacks(&self, what: impl Display) -> Error {
        unsupported(format!("{} lacks {what}", self.name))
    }
}
