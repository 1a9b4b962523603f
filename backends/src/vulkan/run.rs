//! Records one run, submits it, and reads back what it wrote.

use super::descriptors::Bound;
use super::memory::DeviceImage;
use super::objects::Objects;
use super::pipeline::Frame;
use super::{Timing, Vulkan, failed, lock};
use ash::{Device, vk};
use planish_ir::{Error, ErrorKind, Result};
use planish_runtime::{Data, Job, Place, Program, Results, Stage};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// How long a shader may run.
const PATIENCE: Duration = Duration::from_secs(300);

/// Every image stays in the one layout that serves all uses.
const LAYOUT: vk::ImageLayout = vk::ImageLayout::GENERAL;

struct Run<'r> {
    job: &'r Job,
    bound: Bound,
    frame: Option<Frame>,
    pipeline: vk::Pipeline,
    stage: vk::ShaderStageFlags,
}

pub fn run(vulkan: &Vulkan, program: &Program, words: &[u32], job: &Job) -> Result<Results> {
    let mut objects = Objects::new(vulkan);
    let run = Run::new(&mut objects, program, words, job)?;
    // SAFETY: all of the run's objects are alive until `objects` goes, and `submit` waits for them.
    unsafe {
        submit(&mut objects, |device, commands| {
            run.upload(device, commands);
            run.execute(device, commands);
            run.download(device, commands);
        })?;
        Ok(run.results(program))
    }
}

/// A driver may put off compiling until the first draw, so what that takes beyond the second counts
/// as creation.
pub fn time(vulkan: &Vulkan, program: &Program, words: &[u32], job: &Job) -> Result<Timing> {
    let (mut objects, mut times) = (Objects::new(vulkan), [Duration::ZERO; 2]);
    let run = Run::new(&mut objects, program, words, job)?;
    for time in &mut times {
        // SAFETY: as in `run`.
        unsafe {
            submit(&mut objects, |device, commands| run.upload(device, commands))?;
            let start = Instant::now();
            submit(&mut objects, |device, commands| run.execute(device, commands))?;
            *time = start.elapsed();
        }
    }
    Ok(Timing {
        create: objects.compile_time + times[0].saturating_sub(times[1]),
        execute: times[1],
    })
}

/// Records commands, runs them and waits.
fn submit(objects: &mut Objects, record: impl FnOnce(&Device, vk::CommandBuffer)) -> Result<()> {
    let (device, vulkan) = (objects.device, objects.vulkan);
    let pool = vk::CommandPoolCreateInfo::default().queue_family_index(vulkan.support.queue_family);
    // SAFETY: the pool is this thread's alone, and the queue is locked while it is used.
    let outcome = unsafe {
        let pool = objects.own(
            "pool commands",
            device.create_command_pool(&pool, None),
            Device::destroy_command_pool,
        )?;
        let fence = objects.own(
            "make a fence",
            device.create_fence(&Default::default(), None),
            Device::destroy_fence,
        )?;
        let info =
            vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        let buffers =
            device.allocate_command_buffers(&info).map_err(failed("allocate commands"))?;
        device
            .begin_command_buffer(buffers[0], &Default::default())
            .map_err(failed("record commands"))?;
        record(device, buffers[0]);
        device.end_command_buffer(buffers[0]).map_err(failed("record commands"))?;
        let submission = vk::SubmitInfo::default().command_buffers(&buffers);
        device
            .queue_submit(*lock(&vulkan.queue), &[submission], fence)
            .map_err(failed("submit the work"))?;
        device.wait_for_fences(&[fence], true, PATIENCE.as_nanos() as u64)
    };
    outcome.map_err(|code| {
        vulkan.is_hung.store(true, Ordering::Relaxed);
        match code {
            vk::Result::TIMEOUT => Error::new(
                ErrorKind::Device,
                format!("the shader has not ended after {PATIENCE:?}"),
            ),
            _ => failed("finish the work")(code),
        }
    })
}

/// Makes all that came before visible to all that follows, the host included, and moves the `fresh`
/// images into their layout.
///
/// # Safety
/// `commands` is recording outside a render pass, and the images are alive.
unsafe fn barrier(device: &Device, commands: vk::CommandBuffer, fresh: &[&DeviceImage]) {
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
    let (images, all): (Vec<_>, _) = (images.collect(), Stages::ALL_COMMANDS);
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

impl<'r> Run<'r> {
    fn new(objects: &mut Objects, program: &Program, words: &[u32], job: &'r Job) -> Result<Self> {
        let draws = program.interface().stage == Stage::Fragment;
        let stage =
            if draws { vk::ShaderStageFlags::FRAGMENT } else { vk::ShaderStageFlags::COMPUTE };
        let bound = objects.bind(program, job, stage)?;
        let frame = draws.then(|| objects.frame(program, job.size)).transpose()?;
        let pipeline = objects.pipeline(program, words, job, bound.layout, frame.as_ref())?;
        Ok(Run { job, bound, frame, pipeline, stage })
    }

    fn written_images(&self) -> impl Iterator<Item = &DeviceImage> {
        let targets =
            self.frame.iter().flat_map(|frame| frame.targets.values().map(|(_, image)| image));
        self.bound.storage_images.iter().map(|(_, image)| image).chain(targets)
    }

    /// # Safety
    /// `commands` is recording, and the run's objects are alive.
    unsafe fn upload(&self, device: &Device, commands: vk::CommandBuffer) {
        let images: Vec<_> = self.written_images().chain(&self.bound.textures).collect();
        // SAFETY: as the caller promised.
        unsafe {
            barrier(device, commands, &images);
            for image in &images {
                device.cmd_copy_buffer_to_image(
                    commands,
                    image.staging.handle,
                    image.handle,
                    LAYOUT,
                    &image.regions,
                );
            }
            barrier(device, commands, &[]);
        }
    }

    /// # Safety
    /// As for `upload`, which comes first.
    unsafe fn execute(&self, device: &Device, commands: vk::CommandBuffer) {
        let bound = &self.bound;
        let point = if self.frame.is_some() {
            vk::PipelineBindPoint::GRAPHICS
        } else {
            vk::PipelineBindPoint::COMPUTE
        };
        // SAFETY: as the caller promised; the pipeline, its layout and its sets belong together.
        unsafe {
            device.cmd_bind_pipeline(commands, point, self.pipeline);
            if !bound.sets.is_empty() {
                device.cmd_bind_descriptor_sets(commands, point, bound.layout, 0, &bound.sets, &[]);
            }
            if !bound.push_constants.is_empty() {
                device.cmd_push_constants(
                    commands,
                    bound.layout,
                    self.stage,
                    0,
                    &bound.push_constants,
                );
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
                let [x, y, z] = self.job.groups;
                device.cmd_dispatch(commands, x, y, z);
            }
            barrier(device, commands, &[]);
        }
    }

    /// # Safety
    /// As for `upload`, which comes first.
    unsafe fn download(&self, device: &Device, commands: vk::CommandBuffer) {
        // SAFETY: as the caller promised.
        unsafe {
            for image in self.written_images() {
                device.cmd_copy_image_to_buffer(
                    commands,
                    image.handle,
                    LAYOUT,
                    image.staging.handle,
                    &image.regions,
                );
            }
            barrier(device, commands, &[]);
        }
    }

    /// # Safety
    /// The run has ended, and its objects are alive.
    unsafe fn results(&self, program: &Program) -> Results {
        // SAFETY: as the caller promised.
        let read = |buffer: &super::memory::Buffer| unsafe { buffer.contents() };
        let buffers = self.bound.storage_buffers.iter().map(|(binding, buffer)| (binding, buffer));
        let images =
            self.bound.storage_images.iter().map(|(binding, image)| (binding, &image.staging));
        let mut results = Results::default();
        results.memory = buffers
            .chain(images)
            .map(|(&binding, buffer)| (binding, Data::new(read(buffer))))
            .collect();
        for (&location, (blank, target)) in self.frame.iter().flat_map(|frame| &frame.targets) {
            let (bytes, format) = (read(&target.staging), blank.format());
            for port in program
                .interface()
                .outputs
                .iter()
                .filter(|port| port.lane.place == Place::Location(location))
            {
                let channel = |texel| {
                    Some(port.scalar.bits_of(format.decode(texel)[port.lane.component as usize]))
                };
                results
                    .outputs
                    .insert(port.lane, bytes.chunks(format.size()).map(channel).collect());
            }
        }
        results
    }
}
