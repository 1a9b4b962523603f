//! Plays frames of many draws and dispatches, on images that stay on the device.

use super::Vulkan;
use super::commands::{LAYOUT, Launch, Recording, barrier};
use super::connection::Purpose;
use super::descriptors::{Entries, entries};
use super::memory::{BareImage, Buffer, Extents, ImageUse};
use super::needs::{self, stage_flags};
use super::objects::Objects;
use ash::vk;
use planish_ir::{Error, ErrorKind, HashMap, Result};
use planish_runtime::{Filter, Format, Job, Program, Sampler, Stage, unsupported};

/// What a [`Player`] sets up. Its parts name each other by their indices.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sequence {
    /// The images that the steps read and write.
    pub images: Vec<Canvas>,
    /// The size of each uniform buffer.
    pub buffers: Vec<usize>,
    /// The programs, each with its SPIR-V. Their resources are in set 0, and their inputs are
    /// built-ins.
    pub programs: Vec<(Program, Vec<u32>)>,
    /// The steps of each frame that [`Player::start`] can run.
    pub frames: Vec<Vec<Step>>,
}

/// A 2D image, and the colour that it starts with.
#[derive(Clone, Copy, Debug)]
pub struct Canvas {
    /// The format of its texels.
    pub format: Format,
    /// Its width and height.
    pub size: [u32; 2],
    /// The red, green, blue and alpha of every texel before the first frame.
    pub colour: [f32; 4],
}

/// One draw or dispatch, with what is bound for it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Step {
    /// An index into [`Sequence::programs`].
    pub program: usize,
    /// What is bound, indexed by the binding's number.
    pub descriptors: Vec<Descriptor>,
    /// The images that are filled with a colour first.
    pub clears: Vec<(usize, [f32; 4])>,
    /// The images that a fragment shader draws to, by location. They are of one size.
    pub targets: Vec<usize>,
    /// The x, y, width and height that it draws.
    pub area: [u32; 4],
    /// How many workgroups a compute shader runs along each axis.
    pub groups: [u32; 3],
}

/// What a step binds at one binding. Only the fields that the resource's kind needs are read.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Descriptor {
    /// An index into [`Sequence::images`], for a texture or a storage image.
    pub image: Option<usize>,
    /// The sampler, for a binding that has one.
    pub sampler: Sampler,
    /// An index into [`Sequence::buffers`], for a uniform buffer.
    pub buffer: Option<usize>,
}

/// A sequence on a device.
///
/// It has a logical device to itself. Once that is lost or hangs, each call fails, and a new player
/// of the same [`Vulkan`] starts afresh.
pub struct Player<'v> {
    objects: Objects<'v>,
    images: Vec<(Canvas, BareImage)>,
    buffers: Vec<Buffer>,
    frames: Vec<Recording>,
    running: Option<Recording>,
    samplers: Vec<(Sampler, vk::Sampler)>,
    /// By the program, its targets' formats and its area.
    pipelines: HashMap<(usize, Vec<vk::Format>, [u32; 4]), vk::Pipeline>,
    readers: HashMap<usize, (Recording, Buffer)>,
}

fn nth<T>(all: &[T], index: impl Into<Option<usize>>) -> Result<&T> {
    index
        .into()
        .and_then(|index| all.get(index))
        .ok_or_else(|| Error::input("a step names something that its sequence lacks"))
}

/// # Safety
/// `commands` is recording outside a render pass, and the image is alive.
unsafe fn clear(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    image: &BareImage,
    float32: [f32; 4],
) {
    // SAFETY: as the caller promised.
    unsafe {
        device.cmd_clear_color_image(
            commands,
            image.handle,
            LAYOUT,
            &vk::ClearColorValue { float32 },
            &[image.range],
        )
    }
}

impl Sequence {
    /// What its steps need of each image.
    fn uses(&self) -> Result<Vec<ImageUse>> {
        let sampled = ImageUse {
            view: vk::ImageViewType::TYPE_2D,
            usage: vk::ImageUsageFlags::SAMPLED,
            is_depth: false,
            is_filtered: false,
        };
        let mut uses = vec![sampled; self.images.len()];
        for step in self.frames.iter().flatten() {
            let is_filtered = step
                .descriptors
                .iter()
                .any(|descriptor| descriptor.sampler.filter != Filter::Nearest);
            for (&(_, binding), entry) in &entries(&nth(&self.programs, step.program)?.0)? {
                let Some(used) = nth(&step.descriptors, binding as usize)?
                    .image
                    .and_then(|image| uses.get_mut(image))
                else {
                    continue;
                };
                match entry.ty {
                    vk::DescriptorType::STORAGE_IMAGE => used.usage |= vk::ImageUsageFlags::STORAGE,
                    _ => used.is_filtered |= is_filtered,
                }
            }
            for &target in &step.targets {
                if let Some(used) = uses.get_mut(target) {
                    used.usage |= vk::ImageUsageFlags::COLOR_ATTACHMENT;
                }
            }
        }
        Ok(uses)
    }
}

impl<'v> Player<'v> {
    /// Makes the images, buffers and pipelines of `sequence`, and records the commands of its
    /// frames.
    pub fn new(vulkan: &'v Vulkan, sequence: &Sequence) -> Result<Self> {
        let mut player = Player {
            objects: Objects::new(vulkan, Purpose::Results)?,
            images: Vec::new(),
            buffers: Vec::new(),
            frames: Vec::new(),
            running: None,
            samplers: Vec::new(),
            pipelines: HashMap::default(),
            readers: HashMap::default(),
        };
        let outcome = player.set_up(sequence);
        player.objects.connection.conclude(outcome).map(|()| player)
    }

    fn set_up(&mut self, sequence: &Sequence) -> Result<()> {
        for (&canvas @ Canvas { format, size: [width, height], .. }, used) in
            sequence.images.iter().zip(sequence.uses()?)
        {
            let extents = Extents { format, size: [width, height, 1], layers: 1, levels: 1 };
            self.images.push((canvas, self.objects.bare_image(extents, used)?));
        }
        for &size in &sequence.buffers {
            let support = &self.objects.vulkan.support;
            support.at_most(
                "the size of a buffer",
                size as u64,
                ("maxUniformBufferRange", support.limits.max_uniform_buffer_range),
            )?;
            self.buffers
                .push(self.objects.buffer(&vec![0; size], vk::BufferUsageFlags::UNIFORM_BUFFER)?);
        }
        let all: Vec<&BareImage> = self.images.iter().map(|(_, image)| image).collect();
        // SAFETY: the images are new, and live as long as the objects.
        self.objects.submit(|device, commands| unsafe {
            barrier(device, commands, &all);
            for (canvas, image) in &self.images {
                clear(device, commands, image, canvas.colour);
            }
            barrier(device, commands, &[]);
        })?;
        for steps in &sequence.frames {
            let launches =
                steps.iter().map(|step| self.launch(sequence, step)).collect::<Result<Vec<_>>>()?;
            // SAFETY: each launch was made of these objects, and has checked the indices of its step.
            let recording = self.objects.record(|device, commands| unsafe {
                for (step, launch) in steps.iter().zip(&launches) {
                    for &(image, colour) in &step.clears {
                        clear(device, commands, &self.images[image].1, colour);
                        barrier(device, commands, &[]);
                    }
                    launch.record(device, commands);
                }
            })?;
            self.frames.push(recording);
        }
        Ok(())
    }

    fn launch(&mut self, sequence: &Sequence, step: &Step) -> Result<Launch> {
        let (program, words) = nth(&sequence.programs, step.program)?;
        let mut job = Job::new();
        for &(image, _) in &step.clears {
            nth(&self.images, image)?;
        }
        let targets = step
            .targets
            .iter()
            .map(|&target| nth(&self.images, target))
            .collect::<Result<Vec<_>>>()?;
        (job.size, job.groups) =
            (targets.first().map_or([1; 2], |(canvas, _)| canvas.size), step.groups);
        let [x, y, width, height] = step.area.map(u64::from);
        let draws = program.interface().stage == Stage::Fragment;
        let fits = width * height > 0
            && x + width <= job.size[0].into()
            && y + height <= job.size[1].into();
        if draws && !(fits && targets.iter().all(|(canvas, _)| canvas.size == job.size)) {
            return Err(Error::input("a step draws outside its targets"));
        }
        needs::check(&self.objects.vulkan.support, program, &job)?;
        let attachments: Vec<_> = targets.iter().map(|&(_, image)| Some(image)).collect();
        let frame =
            draws.then(|| self.objects.frame(&attachments, job.size, step.area)).transpose()?;
        let key =
            (step.program, targets.iter().map(|(_, image)| image.format).collect(), step.area);
        let entries = entries(program)?;
        let (layout, sets) = self.objects.lay_out(&entries, stage_flags(program), 0)?;
        self.describe(&entries, &sets, step)?;
        let pipeline = match self.pipelines.get(&key) {
            Some(&known) => known,
            None => {
                let vulkan = self.objects.vulkan;
                let code = vulkan.validation.code(&vulkan.support, program, words, &job)?;
                let pipeline =
                    self.objects.pipeline(program, &code, layout, frame.as_ref(), false)?;
                self.pipelines.insert(key, pipeline);
                pipeline
            }
        };
        Ok(Launch {
            pipeline,
            layout,
            sets,
            push_constants: Vec::new(),
            frame,
            groups: step.groups,
            first_group: [0; 3],
        })
    }

    fn describe(
        &mut self,
        entries: &Entries,
        sets: &[vk::DescriptorSet],
        step: &Step,
    ) -> Result<()> {
        use vk::DescriptorType as Type;
        for (&(set, binding), entry) in entries {
            if entry.count > 1 || entry.ty == Type::STORAGE_BUFFER || entry.is_texel_buffer() {
                return Err(unsupported(
                    "a sequence has no storage buffers, texel buffers or arrays of resources",
                ));
            }
            let given = nth(&step.descriptors, binding as usize)?;
            let mut images = [vk::DescriptorImageInfo::default()];
            let mut buffers = [vk::DescriptorBufferInfo::default()];
            let write = vk::WriteDescriptorSet::default()
                .dst_set(sets[set as usize])
                .dst_binding(binding)
                .descriptor_type(entry.ty);
            let write = if entry.ty == Type::UNIFORM_BUFFER {
                buffers[0] = buffers[0]
                    .buffer(nth(&self.buffers, given.buffer)?.handle)
                    .range(vk::WHOLE_SIZE);
                write.buffer_info(&buffers)
            } else {
                images[0] = images[0].sampler(self.sampler(given.sampler)?).image_layout(LAYOUT);
                if entry.ty != Type::SAMPLER {
                    images[0].image_view = nth(&self.images, given.image)?.1.view;
                }
                write.image_info(&images)
            };
            // SAFETY: the descriptor is in the set's layout, and names live objects of its type.
            unsafe { self.objects.device.update_descriptor_sets(&[write], &[]) };
        }
        Ok(())
    }

    fn sampler(&mut self, wanted: Sampler) -> Result<vk::Sampler> {
        match self.samplers.iter().find(|known| known.0 == wanted) {
            Some(known) => Ok(known.1),
            None => Ok(self.samplers.push_mut((wanted, self.objects.sampler(wanted, false)?)).1),
        }
    }

    /// Whether a frame has been started and not waited for.
    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Waits for the last frame, gives some buffers new contents, and starts one of the frames.
    pub fn start(&mut self, frame: usize, contents: &[(usize, Vec<u8>)]) -> Result<()> {
        self.wait()?;
        let recording = *nth(&self.frames, frame)?;
        // SAFETY: nothing is running, and `wait` comes before the objects go.
        let outcome = unsafe {
            for (buffer, bytes) in contents {
                nth(&self.buffers, *buffer)?.write(bytes);
            }
            recording.start(&self.objects)
        };
        self.running = outcome.is_ok().then_some(recording);
        self.objects.connection.conclude(outcome)
    }

    /// Waits for the frame that is running, if there is one.
    pub fn wait(&mut self) -> Result<()> {
        let outcome = match self.running.take() {
            // SAFETY: it has been started.
            Some(recording) => unsafe { recording.wait(&self.objects) },
            None => self.objects.connection.require_sound(),
        };
        self.objects.connection.conclude(outcome)
    }

    /// Waits for the last frame, and gives the texels of an image.
    pub fn read(&mut self, index: usize) -> Result<Vec<u8>> {
        self.wait()?;
        let outcome = self.download(index);
        self.objects.connection.conclude(outcome)
    }

    /// Nothing is running.
    fn download(&mut self, index: usize) -> Result<Vec<u8>> {
        let (Canvas { format, size: [width, height], .. }, image) = nth(&self.images, index)?;
        if !self.readers.contains_key(&index) {
            let buffer = self.objects.buffer(
                &vec![0; *width as usize * *height as usize * format.size()],
                vk::BufferUsageFlags::TRANSFER_DST,
            )?;
            let layers = vk::ImageSubresourceLayers::default()
                .aspect_mask(vk::ImageAspectFlags::COLOR)
                .layer_count(1);
            let region = vk::BufferImageCopy::default()
                .image_subresource(layers)
                .image_extent(vk::Extent3D { width: *width, height: *height, depth: 1 });
            // SAFETY: the buffer has room for the image, and both live as long as the objects.
            let recording = self.objects.record(|device, commands| unsafe {
                device.cmd_copy_image_to_buffer(
                    commands,
                    image.handle,
                    LAYOUT,
                    buffer.handle,
                    &[region],
                );
                barrier(device, commands, &[]);
            })?;
            self.readers.insert(index, (recording, buffer));
        }
        let lost = || Error::new(ErrorKind::Internal, "an image has no reader");
        let (recording, buffer) = self.readers.get(&index).ok_or_else(lost)?;
        // SAFETY: nothing is running, and the copy has ended before the buffer is read.
        unsafe {
            recording.start(&self.objects)?;
            recording.wait(&self.objects)?;
            Ok(buffer.contents())
        }
    }
}

impl Drop for Player<'_> {
    fn drop(&mut self) {
        // A failure is noted in the connection, which says whether the objects can be destroyed.
        let _ = self.wait();
    }
}
