//! Loads and stores a cooperative matrix through a tensor layout, as `SPV_NV_cooperative_matrix2` says.

use super::callbacks::Callback;
use super::cells::{Cell, Cells};
use super::halt::Halt;
use super::machine::{Invocation, Machine};
use super::matrices::Matrix;
use super::memory::{self, Window};
use super::subgroups::Active;
use crate::foreign::{MOST_DIMENSIONS, TENSOR_CELLS};
use crate::number::size_of;
use planish_ir::spirv::TensorClampMode;

type Coordinates = [u32; MOST_DIMENSIONS];

/// The parts of a layout or a view, in the order of their cells. Each has room for one number a
/// dimension. A view uses only its dimensions, its strides and its clip.
#[derive(Clone, Copy)]
pub enum Field {
    Block,
    Dimension,
    Stride,
    Offset,
    Span,
    ClampValue,
    /// The first row, the number of rows, the first column, and the number of columns.
    Clip,
}

impl Field {
    /// Its first cell, in the layout or the view that starts at `tensor`.
    pub fn of(self, tensor: Cell) -> Cell {
        tensor + self as usize * MOST_DIMENSIONS
    }
}

/// The numbers of a layout or a view.
struct Tensor([u32; TENSOR_CELLS]);

impl Tensor {
    fn read(active: &Active, at: Cell) -> Result<Tensor, Halt> {
        let bits = active.uniform(at, TENSOR_CELLS)?;
        Ok(Tensor(std::array::from_fn(|index| bits[index] as u32)))
    }

    fn get(&self, field: Field, axis: usize) -> u32 {
        self.0[field.of(0) + axis]
    }
}

pub struct View {
    pub at: Cell,
    /// If not, it has the spans of the layout, which has as many dimensions.
    pub has_dimensions: bool,
    pub permutation: Vec<usize>,
}

/// A function that makes `lanes` neighbouring components of a block in memory.
pub struct Decoder {
    pub function: Callback,
    pub lanes: u32,
    pub block_size: u64,
}

pub struct TensorAccess {
    pub matrix: Matrix,
    /// The share that a load keeps where the view clips it. A store has none.
    pub kept: Option<Cell>,
    pub pointer: Cell,
    pub window: Window,
    pub layout: Cell,
    pub rank: usize,
    pub clamp: TensorClampMode,
    pub view: Option<View>,
    /// The one for a scalar, and then the one for a vector.
    pub decoders: Vec<Decoder>,
}

/// Where a component is in the tensor.
#[derive(Clone, Copy, Default, PartialEq)]
struct Place {
    /// How many blocks come before its own in memory.
    index: u32,
    block: Coordinates,
    within: Coordinates,
}

/// Takes the fastest coordinate off a linear index.
fn split_off(index: &mut u32, len: u32) -> Result<u32, Halt> {
    let coordinate =
        index.checked_rem(len).ok_or_else(|| Halt::fault("a tensor has a side of 0"))?;
    *index /= len;
    Ok(coordinate)
}

impl View {
    /// The index of a component in the slice of the layout, unless it is clipped.
    fn index(
        &self,
        [view, layout]: [&Tensor; 2],
        [row, column]: [u32; 2],
        columns: u32,
    ) -> Result<Option<u32>, Halt> {
        let [top, height, left, width] = [0, 1, 2, 3].map(|at| view.get(Field::Clip, at));
        let row = row.checked_sub(top).filter(|&row| row < height);
        let column = column.checked_sub(left).filter(|&column| column < width);
        let Some((row, column)) = row.zip(column) else { return Ok(None) };
        let mut rest = row * width.min(columns) + column;
        let mut index = 0u32;
        for &axis in self.permutation.iter().rev() {
            let (len, stride) = if self.has_dimensions {
                (view.get(Field::Dimension, axis), view.get(Field::Stride, axis))
            } else {
                let inner =
                    (axis + 1..self.permutation.len()).map(|at| layout.get(Field::Span, at));
                (layout.get(Field::Span, axis), inner.fold(1, u32::wrapping_mul))
            };
            index = index.wrapping_add(split_off(&mut rest, len)?.wrapping_mul(stride));
        }
        Ok(Some(index))
    }
}

impl TensorAccess {
    pub fn run(&self, active: &mut Active, machine: &mut Machine) -> Result<(), Halt> {
        let pointer = active.uniform(self.pointer, 1)?[0];
        let layout = Tensor::read(active, self.layout)?;
        let view = self.view.as_ref().map(|view| Tensor::read(active, view.at)).transpose()?;
        let Matrix { share, columns, .. } = self.matrix;
        let size = size_of(share.scalar());
        if self.kept.is_some() {
            self.matrix.clear(active);
        }
        let mut decoded = None;
        for (n, (holder, cell)) in self.matrix.places(active)?.enumerate() {
            let holder = &mut active.group[holder];
            let position = [n / columns, n % columns].map(|coordinate| coordinate as u32);
            let index = match self.view.as_ref().zip(view.as_ref()) {
                Some((ty, view)) => ty.index([view, &layout], position, columns as u32)?,
                None => Some(n as u32),
            };
            let place = index.map(|index| self.place(&layout, index)).transpose()?;
            match (place, self.kept) {
                (None | Some(None), None) => {}
                (None, Some(kept)) => holder.own.copy(cell, kept + cell - share.at, 1),
                (Some(None), Some(_)) => {
                    let bits = u64::from(layout.get(Field::ClampValue, 0));
                    holder.own.set(cell, Some(bits & share.scalar().mask()));
                }
                (Some(Some(place)), _)
                    if let Some(decoder) = self.decoder(&layout, position[0]) =>
                {
                    let (first, lane) = self.group_of(place, decoder);
                    let key = (first, decoder.lanes);
                    let lanes = match decoded.take() {
                        Some((known, lanes)) if known == key => lanes,
                        _ => self.decode(decoder, machine, holder, pointer, first)?,
                    };
                    holder.own.copy_from(cell, &lanes, lane, 1);
                    decoded = Some((key, lanes));
                }
                (Some(Some(place)), kept) => {
                    let offset = place.index as usize * size;
                    let end = (offset + size) as u64;
                    let mut bytes = machine.memory.bytes_behind(pointer, self.window, end)?;
                    if kept.is_some() {
                        let (bits, mark) = bytes.read(offset, size);
                        holder.own.put(cell, bits, mark);
                    } else {
                        bytes.write(offset, size, holder.own.bits[cell], holder.own.marks[cell]);
                    }
                }
            }
        }
        Ok(())
    }

    /// Where an index in the slice leads. Outside the tensor that may be nowhere.
    fn place(&self, layout: &Tensor, mut index: u32) -> Result<Option<Place>, Halt> {
        let mut place = Place::default();
        for axis in (0..self.rank).rev() {
            let in_span = split_off(&mut index, layout.get(Field::Span, axis))?;
            let wanted = in_span.wrapping_add(layout.get(Field::Offset, axis)) as i32;
            let Some(mut block) = self.clamped(wanted, layout.get(Field::Dimension, axis))? else {
                return Ok(None);
            };
            place.within[axis] = split_off(&mut block, layout.get(Field::Block, axis))?;
            place.block[axis] = block;
            place.index =
                place.index.wrapping_add(block.wrapping_mul(layout.get(Field::Stride, axis)));
        }
        Ok(Some(place))
    }

    fn clamped(&self, coordinate: i32, len: u32) -> Result<Option<u32>, Halt> {
        use TensorClampMode::*;
        let coordinate = i64::from(coordinate);
        let len = i64::from(len);
        let inside = match self.clamp {
            _ if (0..len).contains(&coordinate) => coordinate,
            Constant => return Ok(None),
            ClampToEdge | Repeat | RepeatMirrored if self.kept.is_none() => return Ok(None),
            ClampToEdge if len > 0 => coordinate.clamp(0, len - 1),
            Repeat if len > 0 => coordinate.rem_euclid(len),
            RepeatMirrored if len > 1 => {
                let period = 2 * len - 2;
                let phase = coordinate.rem_euclid(period);
                phase.min(period - phase)
            }
            _ => return Err(Halt::fault("a cooperative matrix is out of the range of its tensor")),
        };
        Ok(Some(inside as u32))
    }

    /// A device may call either function. Here the rows take turns, so that both are run.
    fn decoder(&self, layout: &Tensor, row: u32) -> Option<&Decoder> {
        let block_len = layout.get(Field::Block, self.rank - 1);
        let vector = self.decoders.get(1).filter(|vector| block_len.is_multiple_of(vector.lanes));
        vector.filter(|_| row % 2 == 1).or(self.decoders.first())
    }

    /// The first of the components that are decoded together with one, and that one's lane.
    fn group_of(&self, mut place: Place, decoder: &Decoder) -> (Place, usize) {
        let lane = place.within[self.rank - 1] % decoder.lanes;
        place.within[self.rank - 1] -= lane;
        (place, lane as usize)
    }

    fn decode(
        &self,
        Decoder { function, lanes, block_size }: &Decoder,
        machine: &mut Machine,
        caller: &mut Invocation,
        pointer: u64,
        place: Place,
    ) -> Result<Cells, Halt> {
        let offset = u64::from(place.index).saturating_mul(*block_size);
        machine.memory.bytes_behind(pointer, self.window, offset.saturating_add(*block_size))?;
        caller.own.set(function.params[0], Some(memory::address(pointer, self.window) + offset));
        for axis in 0..self.rank {
            caller.own.set(function.params[1] + axis, Some(place.block[axis].into()));
            caller.own.set(function.params[2] + axis, Some(place.within[axis].into()));
        }
        function.call(machine, caller)?;
        let mut decoded = Cells::default();
        decoded.grow(*lanes as usize);
        decoded.copy_from(0, &caller.own, function.result, *lanes as usize);
        Ok(decoded)
    }
}
