//! Owns the Vulkan objects of one run, and has the device to itself meanwhile.

use super::connection::{Connection, Health, Purpose};
use super::{Vulkan, failed};
use ash::prelude::VkResult;
use planish_ir::Result;
use std::sync::Arc;

type Destroy<T> = unsafe fn(&ash::Device, T, Option<&ash::vk::AllocationCallbacks>);
type Ending = Box<dyn FnOnce(&ash::Device)>;

/// Destroys what it was given, last first, when the run ends or fails.
pub struct Objects<'v> {
    pub vulkan: &'v Vulkan,
    pub connection: Arc<Connection>,
    pub device: Arc<ash::Device>,
    /// How long the driver has taken to make pipelines.
    pub compile_time: std::time::Duration,
    pub allocations: u64,
    endings: Vec<Ending>,
}

impl<'v> Objects<'v> {
    pub fn new(vulkan: &'v Vulkan, purpose: Purpose) -> Result<Self> {
        let connection = vulkan.take_connection(purpose)?;
        Ok(Objects {
            vulkan,
            device: connection.device.clone(),
            connection,
            compile_time: Default::default(),
            allocations: 0,
            endings: Vec::new(),
        })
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
        // SAFETY: as the caller promised; and this runs only when the device is done with it.
        self.endings.push(Box::new(move |device| unsafe { destroy(device, object, None) }));
        Ok(object)
    }

    /// Ends a run. What the validation layer says of the destruction belongs to that run too.
    pub fn finish<T>(mut self, outcome: Result<T>) -> Result<T> {
        self.destroy();
        self.connection.conclude(outcome)
    }

    fn destroy(&mut self) {
        if self.connection.health() != Health::Hung {
            for end in self.endings.drain(..).rev() {
                end(&self.device);
            }
        }
    }
}

impl Drop for Objects<'_> {
    fn drop(&mut self) {
        self.destroy();
        self.vulkan.return_connection(&self.connection);
    }
}
