//! Command buffers, and the barrier that orders what is in them.

use super::connection::Health;
use super::objects::Objects;
use super::{DEFAULT_TIMEOUT, failed};
use ash::{Device, vk};
use planish_ir::{Error, ErrorKind, Result};

/// Every image stays in the one layout that serves all uses.
pub const LAYOUT: vk::ImageLayout = vk::ImageLayout::GENERAL;

/// Commands that can be run again and again, while their [`Objects`] are alive.
#[derive(Clone, Copy)]
pub struct Recording {
    buffer: vk::CommandBuffer,
    fence: vk::Fence,
}

impl Objects<'_> {
    pub fn record(&mut self, record: impl FnOnce(&Device, vk::CommandBuffer)) -> Result<Recording> {
        let device = &self.device.clone();
        let pool = vk::CommandPoolCreateInfo::default()
            .queue_family_index(self.vulkan.support.queue_family);
        // SAFETY: the pool is this thread's alone.
        unsafe {
            let pool = self.own(
                "pool commands",
                device.create_command_pool(&pool, None),
                Device::destroy_command_pool,
            )?;
            let fence = self.own(
                "make a fence",
                device.create_fence(&Default::default(), None),
                Device::destroy_fence,
            )?;
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let buffer =
                device.allocate_command_buffers(&info).map_err(failed("allocate commands"))?[0];
            device
                .begin_command_buffer(buffer, &Default::default())
                .map_err(failed("record commands"))?;
            record(device, buffer);
            device.end_command_buffer(buffer).map_err(failed("record commands"))?;
            Ok(Recording { buffer, fence })
        }
    }

    /// Records commands, runs them and waits.
    pub fn submit(&mut self, record: impl FnOnce(&Device, vk::CommandBuffer)) -> Result<()> {
        let recording = self.record(record)?;
        // SAFETY: it is new, and is waited for at once.
        unsafe { recording.start(self).and_then(|()| recording.wait(self)) }
    }
}

impl Recording {
    /// # Safety
    /// It is not running, and `objects` are its own and stay alive until [`Recording::wait`] has returned.
    pub unsafe fn start(&self, objects: &Objects) -> Result<()> {
        let submission =
            vk::SubmitInfo::default().command_buffers(std::slice::from_ref(&self.buffer));
        // SAFETY: as the caller promised, and the objects have the queue to themselves.
        unsafe {
            objects.device.reset_fences(&[self.fence]).map_err(failed("reset a fence"))?;
            objects
                .device
                .queue_submit(objects.connection.queue, &[submission], self.fence)
                .map_err(failed("submit the work"))
        }
    }

    /// # Safety
    /// It has been started.
    pub unsafe fn wait(&self, objects: &Objects) -> Result<()> {
        let timeout = objects.vulkan.options.timeout.unwrap_or(DEFAULT_TIMEOUT);
        let nanoseconds = u64::try_from(timeout.as_nanos()).unwrap_or(u64::MAX);
        // SAFETY: as the caller promised.
        let outcome = unsafe { objects.device.wait_for_fences(&[self.fence], true, nanoseconds) };
        let Err(code) = outcome else { return Ok(()) };
        // Only a lost device is known to have stopped.
        if code != vk::Result::ERROR_DEVICE_LOST {
            objects.connection.worsen(Health::Hung);
        }
        Err(match code {
            vk::Result::TIMEOUT => {
                Error::new(ErrorKind::Device, format!("the shader has not ended after {timeout:?}"))
            }
            _ => failed("finish the work")(code),
        })
    }
}

/// Makes all that came before visible to all that follows, the host included, and moves the `fresh`
/// images into their layout.
///
/// # Safety
/// `commands` is recording outside a render pass, and the images are alive.
pub unsafe fn barrier(
    device: &Device,
    commands: vk::CommandBuffer,
    fresh: &[&super::memory::BareImage],
) {
    use vk::{AccessFlags as Access, PipelineStageFlags as Stages};
    let access = Access::MEMORY_READ | Access::MEMORY_WRITE;
    let memory = [vk::MemoryBarrier::default()
        .src_access_mask(Access::MEMORY_WRITE)
        .dst_access_mask(access | Access::HOST_READ)];
    let images = fresh.iter().map(|image| {
        let barrier =
            vk::ImageMemoryBarrier::default().image(image.handle).subresource_range(image.range);
        barrier.new_layout(LAYOUT).dst_access_mask(access)
    });
    let images: Vec<_> = images.collect();
    let all = Stages::ALL_COMMANDS;
    // SAFETY: as the caller promised.
    unsafe {
        device.cmd_pipeline_barrier(
            commands,
            all,
            all | Stages::HOST,
            Default::default(),
            &memory,
            &[],
            &images,
        )
    };
}

/// One draw or one dispatch, with all that it binds.
pub struct Launch {
    pub pipeline: vk::Pipeline,
    pub layout: vk::PipelineLayout,
    pub sets: Vec<vk::DescriptorSet>,
    pub push_constants: Vec<u8>,
    /// With none, it is a dispatch.
    pub frame: Option<super::pipeline::Frame>,
    pub groups: [u32; 3],
    pub first_group: [u32; 3],
}

impl Launch {
    /// # Safety
    /// `commands` is recording outside a render pass, and the objects are alive and belong together.
    pub unsafe fn record(&self, device: &Device, commands: vk::CommandBuffer) {
        let (point, stage) = match self.frame {
            Some(_) => (vk::PipelineBindPoint::GRAPHICS, vk::ShaderStageFlags::FRAGMENT),
            None => (vk::PipelineBindPoint::COMPUTE, vk::ShaderStageFlags::COMPUTE),
        };
        // SAFETY: as the caller promised.
        unsafe {
            device.cmd_bind_pipeline(commands, point, self.pipeline);
            if !self.sets.is_empty() {
                device.cmd_bind_descriptor_sets(commands, point, self.layout, 0, &self.sets, &[]);
            }
            if !self.push_constants.is_empty() {
                device.cmd_push_constants(commands, self.layout, stage, 0, &self.push_constants);
            }
            if let Some(frame) = &self.frame {
                let pass = vk::RenderPassBeginInfo::default()
                    .render_pass(frame.pass)
                    .framebuffer(frame.framebuffer);
                device.cmd_begin_render_pass(
                    commands,
                    &pass.render_area(frame.area),
                    vk::SubpassContents::INLINE,
                );
                device.cmd_draw(commands, 3, 1, 0, 0);
                device.cmd_end_render_pass(commands);
            } else {
                let [x, y, z] = self.groups;
                let [first_x, first_y, first_z] = self.first_group;
                device.cmd_dispatch_base(commands, first_x, first_y, first_z, x, y, z);
            }
            barrier(device, commands, &[]);
        }
    }
}
