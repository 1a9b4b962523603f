//! Owns the Vulkan objects of one run.

use super::{Vulkan, failed};
use ash::prelude::VkResult;
use planish_ir::Result;
use std::sync::atomic::Ordering;

type Destroy<T> = unsafe fn(&ash::Device, T, Option<&ash::vk::AllocationCallbacks>);
type Ending = Box<dyn FnOnce(&ash::Device)>;

/// Destroys what it was given, last first, when the run ends or fails.
pub struct Objects<'v> {
    pub vulkan: &'v Vulkan,
    pub device: &'v ash::Device,
    /// How long the driver has taken to make pipelines.
    pub compile_time: std::time::Duration,
    endings: Vec<Ending>,
}

impl<'v> Objects<'v> {
    pub fn new(vulkan: &'v Vulkan) -> Self {
        Objects {
            vulkan,
            device: &vulkan.device,
            compile_time: Default::default(),
            endings: Vec::new(),
        }
    }

    /// Takes charge of an object that was just made, or says that the driver could not `action`.
    ///
    /// # Safety
    /// The object is this device's, nothing else destroys it, and `destroy` is the call for its kind.
    pub unsafe fn own<T: Copy + 'static>(
        &mut self,
        action: &str,
        made: VkResult<T>,
        destroy: Destroy<T>,
    ) -> Result<T> {
        let object = made.map_err(failed(action))?;
        // SAFETY: as the caller promised; and `drop` runs this only when the device is done with it.
        self.endings.push(Box::new(move |device| unsafe { destroy(device, object, None) }));
        Ok(object)
    }
}

impl Drop for Objects<'_> {
    fn drop(&mut self) {
        if !self.vulkan.is_hung.load(Ordering::Relaxed) {
            for end in self.endings.drain(..).rev() {
                end(self.device);
            }
        }
    }
}
