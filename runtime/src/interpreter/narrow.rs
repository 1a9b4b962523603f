//! The ops on narrow numbers that the evaluator lacks: conversions of small floats, and integer dot
//! products.

use super::cells::{Cell, Cells, Elements};
use planish_ir::specialization::SmallFloat;
use planish_ir::{Scalar, ScalarKind};

pub enum Narrow {
    /// Small floats to doubles, which hold them exactly.
    Decode {
        to: Cell,
        from: Cell,
        len: usize,
        format: SmallFloat,
    },
    Encode {
        to: Cell,
        from: Cell,
        len: usize,
        format: SmallFloat,
        saturates: bool,
    },
    Dot(DotProduct),
}

pub struct DotProduct {
    pub result: Elements,
    pub factors: [Factor; 2],
    /// What the product is added to, with saturation.
    pub accumulator: Option<Cell>,
}

/// A vector of integers, or a word that packs four bytes.
#[derive(Clone, Copy)]
pub struct Factor {
    pub lanes: Elements,
    pub is_signed: bool,
}

impl Factor {
    fn len(self) -> usize {
        if self.lanes.len == 1 { 4 } else { self.lanes.len }
    }

    fn lane(self, own: &Cells, index: usize) -> i128 {
        let (scalar, bits) = if self.lanes.len == 1 {
            let byte = Scalar { kind: ScalarKind::Uint, width: 8 };
            (byte, own.bits[self.lanes.at] >> (8 * index) & byte.mask())
        } else {
            (self.lanes.scalar(), own.bits[self.lanes.at + index])
        };
        extend(scalar, bits, self.is_signed)
    }
}

/// The number that the bits of an integer stand for.
pub fn extend(scalar: Scalar, bits: u64, is_signed: bool) -> i128 {
    if is_signed { scalar.signed(bits).into() } else { bits.into() }
}

/// The bits of the integer that is nearest to `value`.
pub fn saturate(scalar: Scalar, value: i128, is_signed: bool) -> u64 {
    let span = 1i128 << scalar.width;
    let least = if is_signed { -span / 2 } else { 0 };
    value.clamp(least, least + span - 1) as u64 & scalar.mask()
}

impl Narrow {
    pub fn run(&self, own: &mut Cells) {
        match *self {
            Narrow::Decode { to, from, len, format } => {
                for lane in 0..len {
                    let value = format.decode(own.bits[from + lane] as u32).unwrap_or_default();
                    own.put(to + lane, value.to_bits(), own.marks[from + lane]);
                }
            }
            Narrow::Encode { to, from, len, format, saturates } => {
                for lane in 0..len {
                    let code = format.encode(f64::from_bits(own.bits[from + lane]), saturates);
                    own.put(to + lane, code.unwrap_or_default().into(), own.marks[from + lane]);
                }
            }
            Narrow::Dot(ref dot) => dot.run(own),
        }
    }
}

impl DotProduct {
    fn run(&self, own: &mut Cells) {
        let [a, b] = self.factors;
        let scalar = self.result.scalar();
        let mut mark = own.worst(a.lanes.at, a.lanes.len).max(own.worst(b.lanes.at, b.lanes.len));
        let mut sum = 0i128;
        for index in 0..a.len().min(b.len()) {
            sum = sum.wrapping_add(a.lane(own, index).wrapping_mul(b.lane(own, index)));
        }
        let mut bits = sum as u64 & scalar.mask();
        if let Some(accumulator) = self.accumulator {
            let addend = extend(scalar, own.bits[accumulator], a.is_signed);
            bits = saturate(scalar, sum.saturating_add(addend), a.is_signed);
            mark = mark.max(own.marks[accumulator]);
        }
        own.put(self.result.at, bits, mark);
    }
}
