//! Storage for values: one cell for each scalar, handle or pointer.

use planish_ir::Shape;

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

#[derive(Clone, Debug, Default)]
pub struct Cells {
    pub bits: Vec<u64>,
    pub undefined: Vec<bool>,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    /// Adds `len` undefined cells, and gives the first.
    pub fn grow(&mut self, len: usize) -> Cell {
        let first = self.len();
        self.bits.resize(first + len, 0);
        self.undefined.resize(first + len, true);
        first
    }

    #[inline]
    pub fn get(&self, at: Cell) -> Option<u64> {
        (!self.undefined[at]).then(|| self.bits[at])
    }

    #[inline]
    pub fn set(&mut self, at: Cell, value: Option<u64>) {
        (self.bits[at], self.undefined[at]) = (value.unwrap_or(0), value.is_none());
    }

    #[inline]
    pub fn copy(&mut self, to: Cell, from: Cell, len: usize) {
        if len == 1 {
            (self.bits[to], self.undefined[to]) = (self.bits[from], self.undefined[from]);
        } else {
            self.bits.copy_within(from..from + len, to);
            self.undefined.copy_within(from..from + len, to);
        }
    }

    pub fn copy_from(&mut self, to: Cell, other: &Cells, from: Cell, len: usize) {
        self.bits[to..to + len].copy_from_slice(&other.bits[from..from + len]);
        self.undefined[to..to + len].copy_from_slice(&other.undefined[from..from + len]);
    }

    pub fn fill(&mut self, to: Cell, len: usize, value: Option<u64>) {
        self.bits[to..to + len].fill(value.unwrap_or(0));
        self.undefined[to..to + len].fill(value.is_none());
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
