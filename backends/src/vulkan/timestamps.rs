//! Times commands by the device's own clock.

use super::failed;
use super::objects::Objects;
use ash::{Device, vk};
use planish_ir::Result;
use std::time::Duration;

/// A pair of timestamp queries.
#[derive(Clone, Copy)]
pub struct Timestamps {
    pool: vk::QueryPool,
}

impl Timestamps {
    /// Nothing, if the queue has no clock.
    pub fn new(objects: &mut Objects) -> Result<Option<Timestamps>> {
        if objects.vulkan.support.timestamp_bits == 0 {
            return Ok(None);
        }
        let info =
            vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(2);
        // SAFETY: every device has pools of this kind.
        let pool = unsafe {
            let made = objects.device.create_query_pool(&info, None);
            objects.own("pool queries", made, Device::destroy_query_pool)?
        };
        Ok(Some(Timestamps { pool }))
    }

    /// Reads the clock before and after what `record` records.
    ///
    /// # Safety
    /// `commands` is recording outside a render pass, and the pool's objects are alive.
    pub unsafe fn around(
        self,
        device: &Device,
        commands: vk::CommandBuffer,
        record: impl FnOnce(),
    ) {
        // SAFETY: as the caller promised.
        unsafe {
            device.cmd_reset_query_pool(commands, self.pool, 0, 2);
            device.cmd_write_timestamp(commands, vk::PipelineStageFlags::TOP_OF_PIPE, self.pool, 0);
            record();
            device.cmd_write_timestamp(
                commands,
                vk::PipelineStageFlags::BOTTOM_OF_PIPE,
                self.pool,
                1,
            );
        }
    }

    /// # Safety
    /// The pool is of these objects, and the commands of [`Timestamps::around`] have ended.
    pub unsafe fn elapsed(self, objects: &Objects) -> Result<Duration> {
        let support = &objects.vulkan.support;
        let mut ticks = [0u64; 2];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: as the caller promised, so both results come.
        unsafe { objects.device.get_query_pool_results(self.pool, 0, &mut ticks, flags) }
            .map_err(failed("read the timestamps"))?;
        let [start, end] = ticks;
        // A clock of fewer than 64 bits wraps round.
        let mask = u64::MAX >> 64u32.saturating_sub(support.timestamp_bits);
        let ticks = end.wrapping_sub(start) & mask;
        let nanoseconds = ticks as f64 * f64::from(support.limits.timestamp_period);
        Ok(Duration::from_nanos(nanoseconds as u64))
    }
}
