//! Puts a job's resources on the device, in the layout that the program's reflection gives.

use super::addresses::Addresses;
use super::failed;
use super::filtering::Filtering;
use super::memory::{Buffer, DeviceImage, ImageUse, ShaderBuffer};
use super::needs::stage_flags;
use super::objects::Objects;
use ash::vk::DescriptorType as Type;
use ash::{Device, vk};
use planish_ir::Result;
use planish_ir::spirv::Dim;
use planish_runtime::{
    Binding, ImageKind, Job, Program, Resource, ResourceKind, Slot, unsupported,
};
use std::collections::BTreeMap;

/// What a command buffer binds, and where the results will be.
#[derive(Default)]
pub struct Bound {
    pub layout: vk::PipelineLayout,
    pub sets: Vec<vk::DescriptorSet>,
    pub push_constants: Vec<u8>,
    pub buffers: Vec<ShaderBuffer>,
    /// The host's side of the storage buffers and the storage texel buffers.
    pub storage_buffers: Vec<(Binding, Buffer)>,
    pub storage_images: Vec<(Binding, DeviceImage)>,
    pub textures: Vec<DeviceImage>,
    pub addresses: Addresses,
}

/// The variables that share a set and a binding.
pub struct Entry<'p> {
    pub ty: Type,
    pub count: u32,
    resources: Vec<&'p Resource>,
}

impl Entry<'_> {
    pub fn is_texel_buffer(&self) -> bool {
        matches!(self.ty, Type::UNIFORM_TEXEL_BUFFER | Type::STORAGE_TEXEL_BUFFER)
    }
}

pub type Entries<'p> = BTreeMap<(u32, u32), Entry<'p>>;

pub const SAMPLING: [Type; 3] = [Type::SAMPLER, Type::SAMPLED_IMAGE, Type::COMBINED_IMAGE_SAMPLER];

pub fn entries(program: &Program) -> Result<Entries<'_>> {
    let mut entries = Entries::new();
    for resource in program.interface().used_resources() {
        let Slot::Descriptor { set, binding } = resource.slot else { continue };
        let ty = match resource.kind {
            ResourceKind::Uniforms(_) => Type::UNIFORM_BUFFER,
            ResourceKind::Storage(_) => Type::STORAGE_BUFFER,
            ResourceKind::Texture(kind) | ResourceKind::TextureWithSampler(kind)
                if kind.dim == Dim::DimBuffer =>
            {
                Type::UNIFORM_TEXEL_BUFFER
            }
            ResourceKind::StorageImage(kind) if kind.dim == Dim::DimBuffer => {
                Type::STORAGE_TEXEL_BUFFER
            }
            ResourceKind::Texture(_) => Type::SAMPLED_IMAGE,
            ResourceKind::TextureWithSampler(_) => Type::COMBINED_IMAGE_SAMPLER,
            ResourceKind::StorageImage(_) => Type::STORAGE_IMAGE,
            _ => Type::SAMPLER,
        };
        let entry = entries.entry((set, binding)).or_insert(Entry {
            ty,
            count: resource.count,
            resources: Vec::new(),
        });
        // HLSL reaches a combined descriptor through a texture and a sampler of one binding.
        let combines = SAMPLING.contains(&ty) && SAMPLING.contains(&entry.ty);
        if entry.count != resource.count || (entry.ty != ty && !combines) {
            return Err(unsupported(format!(
                "resources of different kinds share the binding {}",
                resource.slot
            )));
        }
        entry.ty = if entry.ty == ty { ty } else { Type::COMBINED_IMAGE_SAMPLER };
        entry.resources.push(resource);
    }
    Ok(entries)
}

fn view_type(kind: ImageKind) -> Result<vk::ImageViewType> {
    use vk::ImageViewType as View;
    let [single, array] = match kind.dim {
        _ if kind.multisampled => {
            return Err(unsupported("the Vulkan runner has no multisampled images"));
        }
        Dim::Dim1D => [View::TYPE_1D, View::TYPE_1D_ARRAY],
        Dim::Dim2D => [View::TYPE_2D, View::TYPE_2D_ARRAY],
        Dim::DimCube => [View::CUBE, View::CUBE_ARRAY],
        Dim::Dim3D if !kind.arrayed => [View::TYPE_3D; 2],
        other => return Err(unsupported(format!("the Vulkan runner has no {other:?} images"))),
    };
    Ok(if kind.arrayed { array } else { single })
}

impl Objects<'_> {
    /// The job fits the program.
    pub fn bind(&mut self, program: &Program, job: &Job) -> Result<Bound> {
        let filtering = Filtering::of(program);
        let entries = entries(program)?;
        let mut bound = Bound::default();
        let job = &*self.place_addressed(program, job, &mut bound)?;
        let support = &self.vulkan.support;
        let pushed = program
            .interface()
            .used_resources()
            .find(|resource| resource.slot == Slot::PushConstants);
        if let Some(bytes) =
            pushed.and_then(|resource| job.buffers.get(&resource.bindings().next()?))
        {
            bound.push_constants = bytes.clone();
            bound.push_constants.resize(bytes.len().next_multiple_of(4), 0);
        }
        let size = bound.push_constants.len() as u32;
        support.at_most(
            "the size of the push constants",
            size.into(),
            ("maxPushConstantsSize", support.limits.max_push_constants_size),
        )?;
        (bound.layout, bound.sets) = self.lay_out(&entries, stage_flags(program), size)?;
        for (&(set, binding), entry) in &entries {
            for element in 0..entry.count {
                let write = vk::WriteDescriptorSet::default()
                    .dst_set(bound.sets[set as usize])
                    .dst_binding(binding);
                let write = write.dst_array_element(element).descriptor_type(entry.ty);
                self.write(
                    write,
                    entry,
                    Binding { element, ..Binding::at(set, binding) },
                    job,
                    &filtering,
                    &mut bound,
                )?;
            }
        }
        Ok(bound)
    }

    /// A pipeline's layout, with `size` bytes of push constants, and sets that are yet to be written.
    pub fn lay_out(
        &mut self,
        entries: &Entries,
        stage: vk::ShaderStageFlags,
        size: u32,
    ) -> Result<(vk::PipelineLayout, Vec<vk::DescriptorSet>)> {
        let layouts = self.set_layouts(entries, stage)?;
        let ranges = [vk::PushConstantRange { stage_flags: stage, offset: 0, size }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&layouts);
        let info = info.push_constant_ranges(&ranges[..usize::from(size > 0)]);
        // SAFETY: the set layouts are live, and all is within the device's limits.
        let layout = unsafe {
            self.own(
                "lay out a pipeline",
                self.device.create_pipeline_layout(&info, None),
                Device::destroy_pipeline_layout,
            )?
        };
        Ok((layout, self.sets(entries, &layouts)?))
    }

    /// One for each set up to the last that is used.
    fn set_layouts(
        &mut self,
        entries: &Entries,
        stage: vk::ShaderStageFlags,
    ) -> Result<Vec<vk::DescriptorSetLayout>> {
        let count = entries.last_key_value().map_or(0, |((set, _), _)| set + 1);
        let layout = |set| {
            let bindings =
                entries.range((set, 0)..=(set, u32::MAX)).map(|(&(_, number), entry)| {
                    let binding = vk::DescriptorSetLayoutBinding::default()
                        .binding(number)
                        .stage_flags(stage);
                    binding.descriptor_type(entry.ty).descriptor_count(entry.count)
                });
            let bindings: Vec<_> = bindings.collect();
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            // SAFETY: each binding is there once, and the counts are within the device's limits.
            unsafe {
                let made = self.device.create_descriptor_set_layout(&info, None);
                self.own("lay out descriptors", made, Device::destroy_descriptor_set_layout)
            }
        };
        (0..count).map(layout).collect()
    }

    fn sets(
        &mut self,
        entries: &Entries,
        layouts: &[vk::DescriptorSetLayout],
    ) -> Result<Vec<vk::DescriptorSet>> {
        if layouts.is_empty() {
            return Ok(Vec::new());
        }
        let sizes = entries
            .values()
            .map(|entry| vk::DescriptorPoolSize { ty: entry.ty, descriptor_count: entry.count });
        let sizes: Vec<_> = sizes.collect();
        let info = vk::DescriptorPoolCreateInfo::default()
            .max_sets(layouts.len() as u32)
            .pool_sizes(&sizes);
        // SAFETY: the pool has room for exactly these layouts, and frees the sets when it goes.
        unsafe {
            let pool = self.own(
                "pool descriptors",
                self.device.create_descriptor_pool(&info, None),
                Device::destroy_descriptor_pool,
            )?;
            let info =
                vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(layouts);
            self.device.allocate_descriptor_sets(&info).map_err(failed("allocate descriptors"))
        }
    }

    fn write(
        &mut self,
        write: vk::WriteDescriptorSet,
        entry: &Entry,
        binding: Binding,
        job: &Job,
        filtering: &Filtering,
        bound: &mut Bound,
    ) -> Result<()> {
        let (buffers, views, images);
        let write = if entry.is_texel_buffer() {
            views = [self.texel_buffer_view(entry.ty, binding, job, bound)?];
            write.texel_buffer_view(&views)
        } else if entry.resources[0].layout().is_some() {
            buffers = [self.buffer_info(entry.ty, binding, job, bound)?];
            write.buffer_info(&buffers)
        } else {
            images = [self.image_info(entry, binding, job, filtering, bound)?];
            write.image_info(&images)
        };
        // SAFETY: the descriptor is in the set's layout, and names live objects of its type.
        unsafe { self.device.update_descriptor_sets(&[write], &[]) };
        Ok(())
    }

    fn buffer_info(
        &mut self,
        ty: Type,
        binding: Binding,
        job: &Job,
        bound: &mut Bound,
    ) -> Result<vk::DescriptorBufferInfo> {
        let support = &self.vulkan.support;
        let limits = &support.limits;
        let mut bytes = job.buffers[&binding].clone();
        let (usage, limit) = match ty {
            Type::STORAGE_BUFFER => (
                vk::BufferUsageFlags::STORAGE_BUFFER,
                ("maxStorageBufferRange", limits.max_storage_buffer_range),
            ),
            _ => {
                // Drivers read uniforms a whole vector at a time.
                bytes.resize(bytes.len().next_multiple_of(16), 0);
                (
                    vk::BufferUsageFlags::UNIFORM_BUFFER,
                    ("maxUniformBufferRange", limits.max_uniform_buffer_range),
                )
            }
        };
        support.at_most("the size of a buffer", bytes.len() as u64, limit)?;
        let buffer = self.shader_buffer(&bytes, usage)?;
        bound.buffers.push(buffer);
        let info = vk::DescriptorBufferInfo::default().buffer(buffer.handle).range(vk::WHOLE_SIZE);
        if ty == Type::STORAGE_BUFFER {
            bound.storage_buffers.push((binding, buffer.host));
        }
        Ok(info)
    }

    fn texel_buffer_view(
        &mut self,
        ty: Type,
        binding: Binding,
        job: &Job,
        bound: &mut Bound,
    ) -> Result<vk::BufferView> {
        let is_storage = ty == Type::STORAGE_TEXEL_BUFFER;
        let (buffer, view) = self.texel_buffer(&job.images[&binding], is_storage)?;
        bound.buffers.push(buffer);
        if is_storage {
            bound.storage_buffers.push((binding, buffer.host));
        }
        Ok(view)
    }

    fn image_info(
        &mut self,
        entry: &Entry,
        binding: Binding,
        job: &Job,
        filtering: &Filtering,
        bound: &mut Bound,
    ) -> Result<vk::DescriptorImageInfo> {
        let mut info = vk::DescriptorImageInfo::default().image_layout(vk::ImageLayout::GENERAL);
        if let Some(resource) = entry.resources.iter().find(|resource| resource.has_sampler()) {
            info.sampler = self.sampler(filtering.sampler(job, binding), resource.is_compared)?;
        }
        if let Some((resource, kind)) =
            entry.resources.iter().find_map(|resource| Some((resource, resource.image()?)))
        {
            let is_storage = entry.ty == Type::STORAGE_IMAGE;
            let used = ImageUse {
                view: view_type(kind)?,
                usage: if is_storage {
                    vk::ImageUsageFlags::STORAGE
                } else {
                    vk::ImageUsageFlags::SAMPLED
                },
                is_depth: resource.is_compared,
                is_filtered: !resource.is_compared && filtering.is_linear(job, binding),
            };
            let image = self.image(&job.images[&binding], used).map_err(|error| {
                let kind = error.kind();
                error.within(kind, format_args!("`{}`", resource.name_of(binding)))
            })?;
            info.image_view = image.bare.view;
            if is_storage {
                bound.storage_images.push((binding, image))
            } else {
                bound.textures.push(image)
            }
        }
        Ok(info)
    }
}
