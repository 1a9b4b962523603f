//! Records one run, submits it, and reads back what it wrote.

use super::Timing;
use super::commands::{LAYOUT, Launch, barrier};
use super::descriptors::Bound;
use super::memory::DeviceImage;
use super::objects::Objects;
use super::pipeline::Targets;
use super::timestamps::Timestamps;
use super::validation::Code;
use ash::{Device, vk};
use planish_ir::Result;
use planish_runtime::{Data, Job, Place, Program, Results, Stage};
use std::time::{Duration, Instant};

struct Run {
    bound: Bound,
    targets: Targets,
    launch: Launch,
}

pub fn run(objects: &mut Objects, program: &Program, code: &Code, job: &Job) -> Result<Results> {
    let run = Run::new(objects, program, code, job)?;
    // SAFETY: all of the run's objects are alive until `objects` goes, and `submit` waits for them.
    unsafe {
        objects.submit(|device, commands| {
            run.upload(device, commands);
            run.launch.record(device, commands);
            run.download(device, commands);
        })?;
        Ok(run.results(program))
    }
}

/// A driver may put off compiling until the first draw, so what that takes beyond the second counts
/// as creation.
pub fn time(objects: &mut Objects, program: &Program, code: &Code, job: &Job) -> Result<Timing> {
    let run = Run::new(objects, program, code, job)?;
    let timestamps = Timestamps::new(objects)?;
    let first = run.wall_time(objects, timestamps)?;
    let second = run.wall_time(objects, timestamps)?;
    let execute = match timestamps {
        // SAFETY: the second launch has written them, and has ended.
        Some(timestamps) => unsafe { timestamps.elapsed(objects)? },
        None => second,
    };
    Ok(Timing { create: objects.compile_time + first.saturating_sub(second), execute })
}

impl Run {
    fn new(objects: &mut Objects, program: &Program, code: &Code, job: &Job) -> Result<Self> {
        let draws = program.interface().stage == Stage::Fragment;
        let bound = objects.bind(program, job)?;
        let targets = if draws { objects.targets(program, job.size)? } else { Targets::new() };
        let locations = 0..targets.last_key_value().map_or(0, |(last, _)| last + 1);
        let images: Vec<_> = locations
            .map(|location| targets.get(&location).map(|(_, image)| &image.bare))
            .collect();
        let frame = draws
            .then(|| objects.frame(&images, job.size, [0, 0, job.size[0], job.size[1]]))
            .transpose()?;
        let has_base = job.first_group != [0; 3];
        let pipeline = objects.pipeline(program, code, bound.layout, frame.as_ref(), has_base)?;
        let sets = bound.sets.clone();
        let push_constants = bound.push_constants.clone();
        Ok(Run {
            launch: Launch {
                pipeline,
                layout: bound.layout,
                sets,
                push_constants,
                frame,
                groups: job.groups,
                first_group: job.first_group,
            },
            bound,
            targets,
        })
    }

    /// Restores the inputs, and then times one launch on its own. `objects` are the run's.
    fn wall_time(&self, objects: &mut Objects, timestamps: Option<Timestamps>) -> Result<Duration> {
        // SAFETY: as in `run`.
        unsafe {
            objects.submit(|device, commands| self.upload(device, commands))?;
            let recording = objects.record(|device, commands| {
                let launch = || self.launch.record(device, commands);
                match timestamps {
                    Some(timestamps) => timestamps.around(device, commands, launch),
                    None => launch(),
                }
            })?;
            let start = Instant::now();
            recording.start(objects)?;
            recording.wait(objects)?;
            Ok(start.elapsed())
        }
    }

    fn written_images(&self) -> impl Iterator<Item = &DeviceImage> {
        self.bound
            .storage_images
            .iter()
            .map(|(_, image)| image)
            .chain(self.targets.values().map(|(_, image)| image))
    }

    /// # Safety
    /// `commands` is recording, and the run's objects are alive.
    unsafe fn upload(&self, device: &Device, commands: vk::CommandBuffer) {
        let images: Vec<_> = self.written_images().chain(&self.bound.textures).collect();
        // SAFETY: as the caller promised.
        unsafe {
            barrier(device, commands, &images.iter().map(|image| &image.bare).collect::<Vec<_>>());
            for buffer in &self.bound.buffers {
                buffer.upload(device, commands);
            }
            for image in &images {
                device.cmd_copy_buffer_to_image(
                    commands,
                    image.staging.handle,
                    image.bare.handle,
                    LAYOUT,
                    &image.regions,
                );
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
                    image.bare.handle,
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
        for data in results.memory.values_mut() {
            self.bound.addresses.to_job(&mut data.bytes);
        }
        for (&location, (blank, target)) in &self.targets {
            let bytes = read(&target.staging);
            let format = blank.format();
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
