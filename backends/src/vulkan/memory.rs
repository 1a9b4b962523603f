//! Buffers, images and samplers on the device.

use super::connection::Purpose;
use super::failed;
use super::objects::Objects;
use ash::{Device, vk};
use planish_ir::Result;
use planish_runtime::{Encoding, Filter, Format, Image, Sampler, Wrap, unsupported};

/// A buffer that the host can see.
#[derive(Clone, Copy)]
pub struct Buffer {
    pub handle: vk::Buffer,
    mapped: *mut u8,
    len: usize,
}

impl Buffer {
    /// # Safety
    /// Its [`Objects`] are alive, and the device has finished with it.
    pub unsafe fn contents(&self) -> Vec<u8> {
        // SAFETY: `len` bytes stay mapped until the objects go, and nothing is writing to them.
        unsafe { std::slice::from_raw_parts(self.mapped, self.len) }.to_vec()
    }

    /// Writes as many of `bytes` as fit.
    ///
    /// # Safety
    /// As for [`Buffer::contents`].
    pub unsafe fn write(&self, bytes: &[u8]) {
        // SAFETY: `len` bytes are mapped, and nothing else is using them.
        unsafe { self.mapped.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len().min(self.len)) }
    }
}

/// A buffer that a shader is given: the host's own, or for timing a copy in the device's memory.
#[derive(Clone, Copy)]
pub struct ShaderBuffer {
    pub handle: vk::Buffer,
    pub host: Buffer,
}

impl ShaderBuffer {
    /// # Safety
    /// `commands` is recording outside a render pass, and the buffer's [`Objects`] are alive.
    pub unsafe fn upload(&self, device: &Device, commands: vk::CommandBuffer) {
        if self.handle != self.host.handle {
            let whole = vk::BufferCopy::default().size(self.host.len as u64);
            // SAFETY: as the caller promised, and both buffers have this size.
            unsafe { device.cmd_copy_buffer(commands, self.host.handle, self.handle, &[whole]) };
        }
    }
}

pub struct BareImage {
    pub handle: vk::Image,
    pub view: vk::ImageView,
    pub format: vk::Format,
    pub range: vk::ImageSubresourceRange,
}

/// All that there is to an image but its texels.
#[derive(Clone, Copy)]
pub struct Extents {
    pub format: Format,
    pub size: [u32; 3],
    pub layers: u32,
    pub levels: u32,
}

/// An image, with the buffer that its texels come from and go back to.
pub struct DeviceImage {
    pub bare: BareImage,
    pub staging: Buffer,
    /// One for each level.
    pub regions: Vec<vk::BufferImageCopy>,
}

/// How a shader sees an image.
#[derive(Clone, Copy)]
pub struct ImageUse {
    pub view: vk::ImageViewType,
    pub usage: vk::ImageUsageFlags,
    pub is_depth: bool,
    pub is_filtered: bool,
}

fn vulkan_format(format: Format) -> Option<vk::Format> {
    use vk::Format as F;
    let by_channels = match (format.bits, format.encoding) {
        (32, Encoding::Float) => [F::R32_SFLOAT, F::R32G32_SFLOAT, F::R32G32B32A32_SFLOAT],
        (32, Encoding::Sint) => [F::R32_SINT, F::R32G32_SINT, F::R32G32B32A32_SINT],
        (32, Encoding::Uint) => [F::R32_UINT, F::R32G32_UINT, F::R32G32B32A32_UINT],
        (16, Encoding::Float) => [F::R16_SFLOAT, F::R16G16_SFLOAT, F::R16G16B16A16_SFLOAT],
        (16, Encoding::Unorm) => [F::R16_UNORM, F::R16G16_UNORM, F::R16G16B16A16_UNORM],
        (16, Encoding::Snorm) => [F::R16_SNORM, F::R16G16_SNORM, F::R16G16B16A16_SNORM],
        (16, Encoding::Sint) => [F::R16_SINT, F::R16G16_SINT, F::R16G16B16A16_SINT],
        (16, Encoding::Uint) => [F::R16_UINT, F::R16G16_UINT, F::R16G16B16A16_UINT],
        (8, Encoding::Unorm) => [F::R8_UNORM, F::R8G8_UNORM, F::R8G8B8A8_UNORM],
        (8, Encoding::Snorm) => [F::R8_SNORM, F::R8G8_SNORM, F::R8G8B8A8_SNORM],
        (8, Encoding::Sint) => [F::R8_SINT, F::R8G8_SINT, F::R8G8B8A8_SINT],
        (8, Encoding::Uint) => [F::R8_UINT, F::R8G8_UINT, F::R8G8B8A8_UINT],
        _ => return None,
    };
    by_channels.get(usize::from(format.channels / 2)).copied()
}

impl Objects<'_> {
    /// A device lists its types of memory with the plainest and the fastest first.
    fn allocate(
        &mut self,
        needs: vk::MemoryRequirements,
        flags: vk::MemoryPropertyFlags,
        has_address: bool,
    ) -> Result<vk::DeviceMemory> {
        let support = &self.vulkan.support;
        self.allocations += 1;
        let limit = ("maxMemoryAllocationCount", support.limits.max_memory_allocation_count);
        support.at_most("the count of allocations", self.allocations, limit)?;
        let mut types = (0..).zip(support.memory.memory_types_as_slice());
        let fitting = types.find(|&(index, ty)| {
            needs.memory_type_bits >> index & 1 == 1 && ty.property_flags.contains(flags)
        });
        let (index, _) = fitting
            .ok_or_else(|| unsupported("the device has no memory of the kind that is needed"))?;
        let mut info =
            vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index);
        let mut addressed =
            vk::MemoryAllocateFlagsInfo::default().flags(vk::MemoryAllocateFlags::DEVICE_ADDRESS);
        if has_address {
            info = info.push_next(&mut addressed);
        }
        // SAFETY: the type is one of the device's.
        unsafe {
            self.own(
                "allocate memory",
                self.device.allocate_memory(&info, None),
                Device::free_memory,
            )
        }
    }

    fn bare_buffer(
        &mut self,
        len: usize,
        usage: vk::BufferUsageFlags,
        flags: vk::MemoryPropertyFlags,
    ) -> Result<(vk::Buffer, vk::DeviceMemory)> {
        if len == 0 {
            return Err(unsupported("Vulkan has no empty buffers"));
        }
        let device = &self.device.clone();
        let info = vk::BufferCreateInfo::default().size(len as u64).usage(usage);
        // SAFETY: the memory is new, and of the size and the type that the buffer asks for.
        unsafe {
            let made = device.create_buffer(&info, None);
            let handle = self.own("make a buffer", made, Device::destroy_buffer)?;
            let has_address = usage.contains(vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS);
            let memory =
                self.allocate(device.get_buffer_memory_requirements(handle), flags, has_address)?;
            device.bind_buffer_memory(handle, memory, 0).map_err(failed("bind a buffer"))?;
            Ok((handle, memory))
        }
    }

    pub fn buffer(&mut self, bytes: &[u8], usage: vk::BufferUsageFlags) -> Result<Buffer> {
        let visible =
            vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        let (handle, memory) = self.bare_buffer(bytes.len(), usage, visible)?;
        // SAFETY: the memory is new, visible to the host, and at least as large as `bytes`.
        unsafe {
            let mapped =
                self.device.map_memory(memory, 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty());
            let mapped = mapped.map_err(failed("map a buffer"))?.cast::<u8>();
            mapped.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            Ok(Buffer { handle, mapped, len: bytes.len() })
        }
    }

    pub fn shader_buffer(
        &mut self,
        bytes: &[u8],
        usage: vk::BufferUsageFlags,
    ) -> Result<ShaderBuffer> {
        match self.connection.purpose {
            Purpose::Results => {
                let host = self.buffer(bytes, usage)?;
                Ok(ShaderBuffer { handle: host.handle, host })
            }
            Purpose::Timing => {
                let host = self.buffer(bytes, vk::BufferUsageFlags::TRANSFER_SRC)?;
                let usage = usage | vk::BufferUsageFlags::TRANSFER_DST;
                let (handle, _) =
                    self.bare_buffer(bytes.len(), usage, vk::MemoryPropertyFlags::DEVICE_LOCAL)?;
                Ok(ShaderBuffer { handle, host })
            }
        }
    }

    /// A buffer with the bytes of an image of one row, and a view of that row.
    pub fn texel_buffer(
        &mut self,
        image: &Image,
        is_storage: bool,
    ) -> Result<(ShaderBuffer, vk::BufferView)> {
        use vk::{BufferUsageFlags as Usage, FormatFeatureFlags as Feature};
        let support = &self.vulkan.support;
        let [texels, ..] = image.extent(0);
        let limit = ("maxTexelBufferElements", support.limits.max_texel_buffer_elements);
        support.at_most("the length of a texel buffer", texels.into(), limit)?;
        let (usage, feature) = if is_storage {
            (Usage::STORAGE_TEXEL_BUFFER, Feature::STORAGE_TEXEL_BUFFER)
        } else {
            (Usage::UNIFORM_TEXEL_BUFFER, Feature::UNIFORM_TEXEL_BUFFER)
        };
        let format = vulkan_format(image.format())
            .ok_or_else(|| unsupported("Vulkan has no texel buffers of this format"))?;
        if !self.format_properties(format).buffer_features.contains(feature) {
            return Err(support.lacks(format_args!("`{feature:?}` for the format {format:?}")));
        }
        let buffer = self.shader_buffer(image.bytes(), usage)?;
        let info = vk::BufferViewCreateInfo::default()
            .buffer(buffer.handle)
            .format(format)
            .range(u64::from(texels) * image.format().size() as u64);
        // SAFETY: the buffer holds the range, and the device has such views of this format.
        let view = unsafe {
            let made = self.device.create_buffer_view(&info, None);
            self.own("view a buffer", made, Device::destroy_buffer_view)?
        };
        Ok((buffer, view))
    }

    fn format_properties(&self, format: vk::Format) -> vk::FormatProperties {
        let instance = &self.connection.instance.handle;
        // SAFETY: it only asks a question of a live device.
        unsafe {
            instance.get_physical_device_format_properties(self.connection.support.physical, format)
        }
    }

    /// Describes an image, if the device can make it.
    fn plan(&self, image: Extents, used: ImageUse) -> Option<vk::ImageCreateInfo<'static>> {
        use vk::{ImageType as Type, ImageViewType as View};
        let (ty, flags) = match used.view {
            View::TYPE_1D | View::TYPE_1D_ARRAY => (Type::TYPE_1D, vk::ImageCreateFlags::empty()),
            View::TYPE_3D => (Type::TYPE_3D, vk::ImageCreateFlags::empty()),
            View::CUBE | View::CUBE_ARRAY => (Type::TYPE_2D, vk::ImageCreateFlags::CUBE_COMPATIBLE),
            _ => (Type::TYPE_2D, vk::ImageCreateFlags::empty()),
        };
        let format =
            if used.is_depth { vk::Format::D32_SFLOAT } else { vulkan_format(image.format)? };
        let usage =
            used.usage | vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST;
        let instance = &self.connection.instance.handle;
        let physical = self.connection.support.physical;
        let tiling = vk::ImageTiling::OPTIMAL;
        // SAFETY: it only asks a question of a live device.
        let most = unsafe {
            instance
                .get_physical_device_image_format_properties(
                    physical, format, ty, tiling, usage, flags,
                )
                .ok()?
        };
        let [width, height, depth] = image.size;
        let fits = width.min(height).min(depth) > 0
            && width <= most.max_extent.width
            && height <= most.max_extent.height
            && depth <= most.max_extent.depth
            && image.layers <= most.max_array_layers
            && image.levels <= most.max_mip_levels;
        let info = vk::ImageCreateInfo::default()
            .flags(flags)
            .image_type(ty)
            .format(format)
            .usage(usage)
            .tiling(tiling);
        let info = info
            .extent(vk::Extent3D { width, height, depth })
            .samples(vk::SampleCountFlags::TYPE_1);
        fits.then(|| info.mip_levels(image.levels).array_layers(image.layers))
    }

    pub fn image(&mut self, image: &Image, used: ImageUse) -> Result<DeviceImage> {
        let bare = self.bare_image(
            Extents {
                format: image.format(),
                size: image.extent(0),
                layers: image.layers(),
                levels: image.levels(),
            },
            used,
        )?;
        let aspect = bare.range.aspect_mask;
        let regions = (0..image.levels()).map(|level| {
            let [width, height, depth] = image.extent(level);
            let layers = vk::ImageSubresourceLayers::default()
                .aspect_mask(aspect)
                .mip_level(level)
                .layer_count(image.layers());
            let region =
                vk::BufferImageCopy::default().buffer_offset(image.level_offset(level) as u64);
            region.image_subresource(layers).image_extent(vk::Extent3D { width, height, depth })
        });
        let staging = self.buffer(
            image.bytes(),
            vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST,
        )?;
        Ok(DeviceImage { bare, staging, regions: regions.collect() })
    }

    pub fn bare_image(&mut self, image: Extents, used: ImageUse) -> Result<BareImage> {
        let info = self.plan(image, used).ok_or_else(|| {
            let [width, height, _] = image.size;
            let name = self.vulkan.name();
            unsupported(format!("{name} cannot use an image of {width} by {height} in this format"))
        })?;
        let linear = vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR;
        if used.is_filtered
            && !self.format_properties(info.format).optimal_tiling_features.contains(linear)
        {
            let lack = format_args!("`{linear:?}` for the format {:?}", info.format);
            return Err(self.vulkan.support.lacks(lack).with_help("use the nearest filter"));
        }
        let aspect =
            if used.is_depth { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
        let range = vk::ImageSubresourceRange::default()
            .aspect_mask(aspect)
            .level_count(image.levels)
            .layer_count(image.layers);
        let device = &self.device.clone();
        // SAFETY: `plan` has checked the image against the device, and the job against the view.
        unsafe {
            let handle =
                self.own("make an image", device.create_image(&info, None), Device::destroy_image)?;
            let memory = self.allocate(
                device.get_image_memory_requirements(handle),
                vk::MemoryPropertyFlags::DEVICE_LOCAL,
                false,
            )?;
            device.bind_image_memory(handle, memory, 0).map_err(failed("bind an image"))?;
            let view = vk::ImageViewCreateInfo::default()
                .image(handle)
                .view_type(used.view)
                .format(info.format);
            let view = device.create_image_view(&view.subresource_range(range), None);
            let view = self.own("view an image", view, Device::destroy_image_view)?;
            Ok(BareImage { handle, view, format: info.format, range })
        }
    }

    pub fn sampler(&mut self, sampler: Sampler, compares: bool) -> Result<vk::Sampler> {
        let (filter, between_levels) = match sampler.filter {
            Filter::Nearest => (vk::Filter::NEAREST, vk::SamplerMipmapMode::NEAREST),
            _ => (vk::Filter::LINEAR, vk::SamplerMipmapMode::LINEAR),
        };
        let wrap = match sampler.wrap {
            Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
            Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
            _ => vk::SamplerAddressMode::CLAMP_TO_EDGE,
        };
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(filter)
            .min_filter(filter)
            .mipmap_mode(between_levels);
        let info = info
            .address_mode_u(wrap)
            .address_mode_v(wrap)
            .address_mode_w(wrap)
            .max_lod(vk::LOD_CLAMP_NONE);
        let info = info.compare_enable(compares).compare_op(vk::CompareOp::LESS_OR_EQUAL);
        // SAFETY: every device has samplers of this kind.
        unsafe {
            self.own(
                "make a sampler",
                self.device.create_sampler(&info, None),
                Device::destroy_sampler,
            )
        }
    }
}
