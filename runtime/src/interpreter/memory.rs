//! The buffers and images of a run, and pointers.

use super::cells::{Cell, Cells};
use super::code::Space;
use super::halt::Halt;
use crate::number::{size_of, write_bits};
use crate::{Binding, Data, Image, Job, Layout, Program, ResourceKind, Sampler};
use std::collections::BTreeMap;

/// What a pointer gains from one buffer or image to the next.
pub const NEXT_OBJECT: u64 = 1 << 32;

/// Marks a pointer that an index took out of range. That is a fault only if the pointer is used,
/// so it carries the length and the index for the message.
const STRAY: u64 = 1 << 63;

pub fn offset(base: u64, by: u64) -> u64 {
    if base & STRAY == 0 { base.saturating_add(by) } else { base }
}

pub fn stray(index: i64, len: usize) -> u64 {
    let index = index.clamp(i32::MIN.into(), i32::MAX.into()) as u32;
    STRAY | (len.min(i32::MAX as usize) as u64) << 32 | u64::from(index)
}

fn checked(pointer: Option<u64>) -> Result<u64, Halt> {
    let pointer = pointer.ok_or(Halt::Lost)?;
    let index = pointer as i32;
    let len = (pointer & !STRAY) >> 32;
    match pointer & STRAY {
        0 => Ok(pointer),
        _ => Err(Halt::fault(format!("index {index} is out of range for {len} elements"))),
    }
}

pub struct Object<'j> {
    binding: Binding,
    pub image: Option<&'j Image>,
    /// Empty for a texture, which never changes.
    pub data: Data,
    pub is_storage: bool,
}

pub struct Memory<'j> {
    /// The buffers and then the images, since HLSL may give one of each the same binding. Each are in
    /// the order of their bindings, so those of an array follow each other.
    pub objects: Vec<Object<'j>>,
    pub samplers: Vec<(Binding, Sampler)>,
    pub shared: Cells,
}

impl<'j> Memory<'j> {
    /// The job fits the program.
    pub fn new(program: &Program, job: &'j Job) -> Self {
        let mut objects = BTreeMap::new();
        for resource in program.interface().used_resources() {
            let is_storage =
                matches!(resource.kind, ResourceKind::Storage(_) | ResourceKind::StorageImage(_));
            for binding in resource
                .bindings()
                .filter(|_| resource.layout().is_some() || resource.image().is_some())
            {
                let image = resource.image().and(job.images.get(&binding));
                let bytes = match image {
                    Some(image) => Some(image.bytes()).filter(|_| is_storage),
                    None => job.buffers.get(&binding).map(Vec::as_slice),
                };
                let data = Data::new(bytes.unwrap_or_default().into());
                objects.entry((image.is_some(), binding)).or_insert(Object {
                    binding,
                    image,
                    data,
                    is_storage,
                });
            }
        }
        let samplers = job.samplers.iter().map(|(&binding, &sampler)| (binding, sampler)).collect();
        Memory { objects: objects.into_values().collect(), samplers, shared: Cells::default() }
    }

    /// The handle of a buffer or an image.
    pub fn object(&self, binding: Binding, is_image: bool) -> Option<u64> {
        self.objects
            .binary_search_by_key(&(is_image, binding), |object| {
                (object.image.is_some(), object.binding)
            })
            .ok()
            .map(|at| at as u64)
    }

    pub fn sampler(&self, binding: Binding) -> Option<u64> {
        self.samplers.binary_search_by_key(&binding, |entry| entry.0).ok().map(|at| at as u64)
    }

    pub fn into_storage(self) -> BTreeMap<Binding, Data> {
        let storage = self.objects.into_iter().filter(|object| object.is_storage);
        storage.map(|object| (object.binding, object.data)).collect()
    }

    /// How many elements lie between `array` and the end of its buffer.
    pub fn open_len(&self, array: u64, stride: u32) -> usize {
        let end =
            self.objects.get((array / NEXT_OBJECT) as usize).map_or(0, |o| o.data.bytes.len());
        Layout::len_at(None, stride, array as u32 as usize, end)
    }

    fn bytes(&mut self, pointer: u64, layout: &Layout) -> Result<(&mut Data, usize), Halt> {
        let object = (pointer / NEXT_OBJECT) as usize;
        let at = pointer % NEXT_OBJECT;
        let data = self.objects.get_mut(object).map(|object| &mut object.data);
        let data = data.filter(|data| layout.size(0).saturating_add(at) <= data.bytes.len() as u64);
        Ok((
            data.ok_or_else(|| Halt::fault("an access is out of the range of its buffer"))?,
            at as usize,
        ))
    }

    #[inline]
    pub fn load(
        &mut self,
        own: &mut Cells,
        mut to: Cell,
        pointer: Cell,
        space: &Space,
    ) -> Result<(), Halt> {
        let pointer = checked(own.get(pointer))?;
        match *space {
            Space::Own(len) => own.copy(to, pointer as usize, len),
            Space::Shared(len) => own.copy_from(to, &self.shared, pointer as usize, len),
            Space::Bytes(ref layout) => {
                let (data, at) = self.bytes(pointer, layout)?;
                layout.walk(at, 0, &mut |at, scalar| {
                    own.set(to, scalar.and_then(|scalar| data.get(at, scalar)));
                    to += 1;
                });
            }
        }
        Ok(())
    }

    #[inline]
    pub fn store(
        &mut self,
        own: &mut Cells,
        pointer: Cell,
        mut from: Cell,
        space: &Space,
    ) -> Result<(), Halt> {
        let pointer = checked(own.get(pointer))?;
        match *space {
            Space::Own(len) => own.copy(pointer as usize, from, len),
            Space::Shared(len) => self.shared.copy_from(pointer as usize, own, from, len),
            Space::Bytes(ref layout) => {
                let (data, at) = self.bytes(pointer, layout)?;
                layout.walk(at, 0, &mut |at, scalar| {
                    let range = at..at + scalar.map_or(0, size_of);
                    write_bits(&mut data.bytes[range.clone()], own.bits[from]);
                    data.mark(range, !own.undefined[from]);
                    from += 1;
                });
            }
        }
        Ok(())
    }
}
