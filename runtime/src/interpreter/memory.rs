//! The buffers and images of a run, and pointers.

use super::cells::{Cell, Cells, Mark};
use super::code::{Bound, Space, Span};
use super::halt::Halt;
use crate::number::{read_bits, size_of, write_bits};
use crate::{Binding, Data, Image, Job, Layout, Program, ResourceKind, Sampler, Slot};
use std::collections::BTreeMap;

/// What a pointer gains from one buffer or image to the next.
pub const NEXT_OBJECT: u64 = 1 << 32;

/// Marks a pointer that an index took out of range. That is a fault only if the pointer is used,
/// so it carries the length and the index for the message.
const STRAY: u64 = 1 << 63;

/// What is added to a pointer into a bound buffer to make it an address. It lies above the address
/// of every [addressed](Slot::Addressed) buffer.
const BOUND_ADDRESSES: u64 = 0x5ad1_0000 * NEXT_OBJECT;

/// A pointer that is in range, as a buffer address.
pub fn address(pointer: u64, window: Window) -> u64 {
    match window {
        Window::Bound => BOUND_ADDRESSES + pointer,
        _ => pointer,
    }
}

pub fn offset(base: u64, by: u64) -> u64 {
    if base & STRAY == 0 { base.saturating_add(by) } else { base }
}

pub fn stray(index: i64, len: usize) -> u64 {
    let index = index.clamp(i32::MIN.into(), i32::MAX.into()) as u32;
    STRAY | (len.min(i32::MAX as usize) as u64) << 32 | u64::from(index)
}

#[inline(always)]
fn checked(pointer: u64) -> Result<u64, Halt> {
    if pointer & STRAY == 0 { Ok(pointer) } else { Err(out_of_range(pointer)) }
}

#[cold]
fn out_of_range(pointer: u64) -> Halt {
    let index = pointer as i32;
    let len = (pointer & !STRAY) >> 32;
    Halt::fault(format!("index {index} is out of range for {len} elements"))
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
    /// Where each of the workgroup's variables ends, in order.
    pub shared_ends: Vec<Cell>,
    /// The last buffer that was too short for an index, and how many bytes would have done.
    pub shortage: Option<(Binding, u64)>,
}

/// The kind of memory that a cooperative matrix is in.
#[derive(Clone, Copy)]
pub enum Window {
    /// Cells of the workgroup, which each stand for this many bytes.
    Shared {
        lane_size: usize,
    },
    Bound,
    Addressed,
}

/// The memory behind a pointer as bytes, whatever type it was declared with.
pub enum Bytes<'m> {
    Shared { cells: &'m mut Cells, first: Cell, lane_size: usize },
    Buffer { data: &'m mut Data, start: usize },
}

impl Bytes<'_> {
    pub fn read(&self, offset: usize, size: usize) -> (u64, Mark) {
        match *self {
            Bytes::Buffer { ref data, start } => {
                let mut range = start + offset..start + offset + size;
                let bits = read_bits(&data.bytes[range.clone()]);
                (
                    bits,
                    if range.all(|at| data.is_defined(at)) {
                        Mark::Defined
                    } else {
                        Mark::Undefined
                    },
                )
            }
            Bytes::Shared { ref cells, first, lane_size } => {
                let mut bits = 0;
                let mut mark = Mark::Defined;
                for at in (offset..offset + size).rev() {
                    let cell = first + at / lane_size;
                    bits = bits << 8 | cells.bits[cell] >> (at % lane_size * 8) & 0xff;
                    mark = mark.max(cells.marks[cell]);
                }
                (bits, mark)
            }
        }
    }

    /// A cell that is written in pieces is as doubtful as the worst of them, from its first byte on.
    pub fn write(&mut self, offset: usize, size: usize, bits: u64, mark: Mark) {
        match *self {
            Bytes::Buffer { ref mut data, start } => {
                let range = start + offset..start + offset + size;
                write_bits(&mut data.bytes[range.clone()], bits);
                data.mark(range, mark != Mark::Undefined);
            }
            Bytes::Shared { ref mut cells, first, lane_size } => {
                for (at, byte) in (offset..offset + size).zip(bits.to_le_bytes()) {
                    let cell = first + at / lane_size;
                    let shift = at % lane_size * 8;
                    let merged = cells.bits[cell] & !(0xff << shift) | u64::from(byte) << shift;
                    cells.put(
                        cell,
                        merged,
                        if shift == 0 { mark } else { mark.max(cells.marks[cell]) },
                    );
                }
            }
        }
    }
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
        // An address is a number, so a shader can reach a buffer that it does not declare.
        for (&binding, bytes) in &job.buffers {
            if let Slot::Addressed(_) = binding.slot {
                let data = Data::new(bytes.clone());
                objects.insert(
                    (false, binding),
                    Object { binding, image: None, data, is_storage: true },
                );
            }
        }
        let samplers = job.samplers.iter().map(|(&binding, &sampler)| (binding, sampler)).collect();
        Memory {
            objects: objects.into_values().collect(),
            samplers,
            shared: Cells::default(),
            shared_ends: Vec::new(),
            shortage: None,
        }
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

    /// The pointer to element `index` of an array.
    #[inline]
    pub fn element(&mut self, array: u64, index: i64, stride: u64, bound: Bound) -> u64 {
        let len = match bound {
            _ if array & STRAY != 0 => return array,
            Bound::Fixed(len) => len as usize,
            Bound::Buffer => self.open_len(array, stride as u32),
            Bound::None => return array.wrapping_add((index as u64).wrapping_mul(stride)),
        };
        if (0..len as i64).contains(&index) {
            return offset(array, index as u64 * stride);
        }
        if let Bound::Buffer = bound
            && let Some(object) = self.objects.get((array / NEXT_OBJECT) as usize)
        {
            let needs = (index as u64).saturating_add(1).saturating_mul(stride);
            self.shortage = Some((object.binding, needs.saturating_add(array % NEXT_OBJECT)));
        }
        stray(index, len)
    }

    /// The buffer or image that has `size` bytes behind a pointer, and where they start.
    #[inline]
    fn locate(
        &mut self,
        pointer: u64,
        size: u64,
        is_addressed: bool,
    ) -> Result<(&mut Data, usize), Halt> {
        let object = if is_addressed {
            let binding = Binding::addressed_by(pointer);
            let object = binding.and_then(|binding| self.object(binding, false));
            let bound = || pointer.checked_sub(BOUND_ADDRESSES).map(|rest| rest / NEXT_OBJECT);
            let object = object.or_else(|| bound().filter(|&at| at < self.objects.len() as u64));
            object.ok_or_else(|| Halt::fault(format!("no buffer has the address {pointer:#x}")))?
        } else {
            pointer / NEXT_OBJECT
        };
        let at = pointer % NEXT_OBJECT;
        let end = at.saturating_add(size);
        if let Some(object) = self.objects.get_mut(object as usize) {
            if end <= object.data.bytes.len() as u64 {
                return Ok((&mut object.data, at as usize));
            }
            self.shortage = Some((object.binding, end));
        }
        Err(Halt::fault("an access is out of the range of its buffer"))
    }

    #[inline]
    fn locate_span(&mut self, pointer: u64, span: &Span) -> Result<(&mut Data, usize), Halt> {
        if span.is_addressed && !pointer.is_multiple_of(span.layout.alignment()) {
            return Err(Halt::fault(format!("the address {pointer:#x} is not aligned")));
        }
        self.locate(pointer, span.size, span.is_addressed)
    }

    /// The `size` bytes behind a pointer.
    pub fn bytes_behind(
        &mut self,
        pointer: u64,
        window: Window,
        size: u64,
    ) -> Result<Bytes<'_>, Halt> {
        let pointer = checked(pointer)?;
        let Window::Shared { lane_size } = window else {
            let (data, start) = self.locate(pointer, size, matches!(window, Window::Addressed))?;
            return Ok(Bytes::Buffer { data, start });
        };
        let first = pointer as usize;
        let end = self.shared_ends.iter().find(|&&end| end > first).copied().unwrap_or(first);
        if size > ((end - first) * lane_size) as u64 {
            return Err(Halt::fault("a cooperative matrix is out of the range of its variable"));
        }
        Ok(Bytes::Shared { cells: &mut self.shared, first, lane_size })
    }

    #[inline]
    pub fn load(
        &mut self,
        own: &mut Cells,
        mut to: Cell,
        pointer: u64,
        space: &Space,
    ) -> Result<(), Halt> {
        let pointer = checked(pointer)?;
        match *space {
            Space::Own(len) => own.copy(to, pointer as usize, len),
            Space::Shared(len) => own.copy_from(to, &self.shared, pointer as usize, len),
            Space::Bytes(ref span) => {
                let (data, at) = self.locate_span(pointer, span)?;
                span.layout.walk(at, 0, &mut |at, scalar| {
                    own.set(to, scalar.and_then(|scalar| data.get(at, scalar)));
                    to += 1;
                });
            }
        }
        Ok(())
    }

    /// Says whether it wrote poison to a buffer or an image, which hold only its bits.
    #[inline]
    pub fn store(
        &mut self,
        own: &mut Cells,
        pointer: u64,
        mut from: Cell,
        space: &Space,
    ) -> Result<bool, Halt> {
        let pointer = checked(pointer)?;
        let mut has_poison = false;
        match *space {
            Space::Own(len) => own.copy(pointer as usize, from, len),
            Space::Shared(len) => self.shared.copy_from(pointer as usize, own, from, len),
            Space::Bytes(ref span) => {
                let (data, at) = self.locate_span(pointer, span)?;
                span.layout.walk(at, 0, &mut |at, scalar| {
                    let range = at..at + scalar.map_or(0, size_of);
                    write_bits(&mut data.bytes[range.clone()], own.bits[from]);
                    data.mark(range, own.marks[from] != Mark::Undefined);
                    has_poison |= own.marks[from] == Mark::Poison;
                    from += 1;
                });
            }
        }
        Ok(has_poison)
    }
}
