//! Storage for values: one cell for each scalar, handle or pointer.

use crate::foreign::Element;
use planish_ir::{Scalar, Shape};

/// The index of a cell.
pub type Cell = usize;

/// The most cells of one invocation, or of the memory that a workgroup shares.
pub const MOST_CELLS: usize = 1 << 23;

/// A scalar, a vector or a matrix in consecutive cells.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub at: Cell,
    pub shape: Shape,
}

/// Any number of consecutive cells that hold one kind of element.
#[derive(Clone, Copy, Debug)]
pub struct Elements {
    pub at: Cell,
    pub len: usize,
    pub element: Element,
}

impl Elements {
    pub fn scalar(self) -> Scalar {
        self.element.storage()
    }
}

impl From<Number> for Elements {
    fn from(Number { at, shape }: Number) -> Self {
        Elements { at, len: shape.lanes(), element: Element::Plain(shape.scalar) }
    }
}

/// How far the bits of a cell can be trusted. A result has the greatest mark of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Defined,
    /// SPIR-V gives it no value, and to branch on it is undefined behaviour. The interpreter gives
    /// it fixed bits, and goes on.
    Poison,
    Undefined,
}

#[derive(Clone, Debug, Default)]
pub struct Cells {
    pub bits: Vec<u64>,
    pub marks: Vec<Mark>,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    /// Adds `len` undefined cells, and gives the first.
    pub fn grow(&mut self, len: usize) -> Cell {
        let first = self.len();
        self.bits.resize(first + len, 0);
        self.marks.resize(first + len, Mark::Undefined);
        first
    }

    #[inline]
    pub fn get(&self, at: Cell) -> Option<u64> {
        (self.marks[at] != Mark::Undefined).then(|| self.bits[at])
    }

    #[inline]
    pub fn set(&mut self, at: Cell, value: Option<u64>) {
        let mark = if value.is_some() { Mark::Defined } else { Mark::Undefined };
        self.put(at, value.unwrap_or(0), mark);
    }

    #[inline]
    pub fn put(&mut self, at: Cell, bits: u64, mark: Mark) {
        self.bits[at] = if mark == Mark::Undefined { 0 } else { bits };
        self.marks[at] = mark;
    }

    /// The greatest mark among `len` cells.
    pub fn worst(&self, at: Cell, len: usize) -> Mark {
        self.marks[at..at + len].iter().copied().max().unwrap_or(Mark::Defined)
    }

    /// Makes `len` cells at least as doubtful as `mark`.
    pub fn taint(&mut self, at: Cell, len: usize, mark: Mark) {
        for own in &mut self.marks[at..at + len] {
            *own = mark.max(*own);
        }
    }

    #[inline]
    pub fn copy(&mut self, to: Cell, from: Cell, len: usize) {
        if len == 1 {
            self.bits[to] = self.bits[from];
            self.marks[to] = self.marks[from];
        } else {
            self.bits.copy_within(from..from + len, to);
            self.marks.copy_within(from..from + len, to);
        }
    }

    #[inline]
    pub fn copy_from(&mut self, to: Cell, other: &Cells, from: Cell, len: usize) {
        if len <= 4 {
            for index in 0..len {
                self.bits[to + index] = other.bits[from + index];
                self.marks[to + index] = other.marks[from + index];
            }
        } else {
            self.bits[to..to + len].copy_from_slice(&other.bits[from..from + len]);
            self.marks[to..to + len].copy_from_slice(&other.marks[from..from + len]);
        }
    }

    pub fn fill(&mut self, to: Cell, len: usize, value: Option<u64>) {
        let mark = if value.is_some() { Mark::Defined } else { Mark::Undefined };
        self.bits[to..to + len].fill(value.unwrap_or(0));
        self.marks[to..to + len].fill(mark);
    }

    /// The first `len` lanes of a number, at most four, if they are defined. An integer is read as
    /// signed, and the other lanes are zero.
    pub fn lanes(&self, number: Number, len: usize) -> Option<[f64; 4]> {
        let mut lanes = [0.0; 4];
        let scalar = number.shape.scalar;
        for (index, lane) in lanes.iter_mut().enumerate().take(len.min(number.shape.lanes())) {
            let bits = self.get(number.at + index)?;
            *lane =
                if scalar.is_float() { scalar.decode(bits) } else { scalar.signed(bits) as f64 };
        }
        Some(lanes)
    }

    /// Gives a number the first of these lanes, or makes it undefined.
    pub fn set_lanes(&mut self, number: Number, lanes: Option<[f64; 4]>) {
        for index in 0..number.shape.lanes().min(4) {
            self.set(
                number.at + index,
                lanes.map(|lanes| number.shape.scalar.bits_of(lanes[index])),
            );
        }
    }
}
