//! A logical device with an instance of its own, which is given up as a whole when it fails.
//!
//! A new device of the old instance would not do. A lost physical device stays lost, and the
//! devices of one instance of lavapipe share the threads that an endless shader holds.

use super::instance::Instance;
use super::support::Support;
use super::{VulkanOptions, failed, lock};
use ash::vk;
use planish_ir::{Error, ErrorKind, Result};
use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex};

/// What a device is opened for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Accesses are robust, and the host can see the buffers.
    Results,
    /// As an application runs its shaders: no robust access, and buffers in the device's memory.
    Timing,
}

/// From best to worst. It never gets better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Health {
    Sound,
    /// The device was lost, or a call failed. Nothing is running, so all can be destroyed.
    Failed,
    /// Work was submitted that has not ended. Vulkan cannot stop it, and any call may wait for it,
    /// so nothing is destroyed and the driver stays loaded.
    Hung,
}

/// Only one [`Objects`](super::objects::Objects) has it at a time, so its queue needs no lock.
pub struct Connection {
    pub device: Arc<ash::Device>,
    pub queue: vk::Queue,
    pub support: Arc<Support>,
    pub purpose: Purpose,
    health: Mutex<Health>,
    pub instance: ManuallyDrop<Instance>,
}

impl Connection {
    pub fn open(options: &VulkanOptions, purpose: Purpose) -> Result<Connection> {
        let instance = Instance::new(options.validation_layer)?;
        let support = instance.choose(options.device.as_deref())?;
        let mut features = support.features.clone();
        if purpose == Purpose::Timing {
            features.core.robust_buffer_access = vk::FALSE;
            features.v13.robust_image_access = vk::FALSE;
        }
        // SAFETY: it asks only for what the device reported, and has one queue of this family.
        let (device, queue) = unsafe {
            let device = features
                .create_device(&instance.handle, support.physical, support.queue_family)
                .map_err(failed("open the device"))?;
            let queue = device.get_device_queue(support.queue_family, 0);
            (device, queue)
        };
        Ok(Connection {
            device: device.into(),
            queue,
            support: support.into(),
            purpose,
            health: Mutex::new(Health::Sound),
            instance: ManuallyDrop::new(instance),
        })
    }

    pub fn health(&self) -> Health {
        *lock(&self.health)
    }

    pub fn worsen(&self, to: Health) {
        let mut health = lock(&self.health);
        *health = to.max(*health);
    }

    pub fn require_sound(&self) -> Result<()> {
        let message = match self.health() {
            Health::Sound => return Ok(()),
            Health::Failed => "the device has failed on earlier work",
            Health::Hung => "the device is still busy with a shader that did not end",
        };
        Err(Error::new(ErrorKind::Device, message))
    }

    /// The outcome of some work, with what the validation layer said of it. A failure of the
    /// driver's ends the use of this connection.
    pub fn conclude<T>(&self, outcome: Result<T>) -> Result<T> {
        let objections = self.instance.take_objections();
        match outcome {
            Err(error) if error.kind() == ErrorKind::Device => {
                self.worsen(Health::Failed);
                objections.map_err(|said| said.within(ErrorKind::Device, error.message()))?;
                Err(error)
            }
            _ => objections.and(outcome),
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if self.health() != Health::Hung {
            // SAFETY: all work has ended, its objects are destroyed, and the instance is not used
            // again.
            unsafe {
                self.device.destroy_device(None);
                ManuallyDrop::drop(&mut self.instance);
            }
        }
    }
}
