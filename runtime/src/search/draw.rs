//! Draws numbers that are likely to matter to a shader.

use fastrand::Rng;
use planish_ir::{Scalar, ScalarKind};

pub struct Draw<'d> {
    pub rng: &'d mut Rng,
    /// The constants that the number meets in the shader, nearest first.
    pub constants: &'d [(Scalar, u64)],
    /// Whether a float may be an infinity, a NaN, a negative zero, or of any size. Fast math is
    /// free to get those wrong.
    pub has_wild_floats: bool,
}

/// How a whole buffer is filled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Integers that will do as indices, and floats of both signs.
    Small,
    Positive,
    /// Integers up to a few hundred, and floats up to a hundred.
    Large,
    /// Any bits, and any float that is allowed.
    Bits,
    /// Any bits that are finite as halves, bfloat16s and floats.
    FiniteBits,
    /// Integers whose bits are moderate numbers as each of those.
    FloatBits,
    /// Each scalar as [`Draw::next_to`] gives it.
    Varied,
    /// One such scalar throughout.
    Even,
}

impl Style {
    pub const ALL: [Style; 8] = {
        use Style::*;
        [Small, Positive, Large, Bits, FiniteBits, FloatBits, Varied, Even]
    };
}

/// An index below `len`, more often low than high.
pub fn early(rng: &mut Rng, len: usize) -> usize {
    let within = if rng.bool() { len } else { len.min(4) };
    rng.usize(..within)
}

impl Draw<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn constant(&mut self) -> Option<(Scalar, u64)> {
        let len = self.constants.len();
        (len > 0).then(|| self.constants[early(self.rng, len)])
    }

    /// A number to try in place of `old`.
    pub fn next_to(&mut self, scalar: Scalar, old: u64) -> u64 {
        let bits = match scalar.kind {
            ScalarKind::Bool => old ^ 1,
            ScalarKind::Float => self.float(scalar, scalar.decode(old)),
            _ if self.rng.u8(..6) == 0 => self.wide_integer(scalar),
            _ => self.count(old),
        };
        bits & scalar.mask()
    }

    /// The same, with none of the integers that make a bad length or index.
    pub fn tame(&mut self, scalar: Scalar, old: u64) -> u64 {
        if !scalar.is_int() {
            return self.next_to(scalar, old);
        }
        let drawn = self.count(old) & scalar.mask();
        if drawn < 1 << 16 { drawn } else { self.rng.u64(..4) }
    }

    fn count(&mut self, old: u64) -> u64 {
        let constant = self.constant().map(|(scalar, bits)| scalar.value_of(bits) as i64 as u64);
        match (self.rng.u8(..12), constant) {
            (0..=2, Some(constant)) => constant,
            (3, Some(constant)) => constant.wrapping_add_signed(self.pick(&[-1, 1])),
            (4, Some(constant)) => constant.wrapping_mul(self.rng.u64(2..6)),
            (5, _) => old.wrapping_add_signed(self.pick(&[-1, 1, 2])),
            (6, _) => self.pick(&[old / 2, old.wrapping_mul(2), old.wrapping_mul(4)]),
            (7, _) => 1 << self.rng.u8(2..11),
            (8, _) => self.rng.u64(5..150),
            (9, _) => self.rng.u64(..2),
            _ => self.rng.u64(..5),
        }
    }

    /// An edge of the type, any bits, or small numbers packed into fields.
    fn wide_integer(&mut self, scalar: Scalar) -> u64 {
        let sign = 1 << (scalar.width - 1);
        let field = self.constant().map_or(16, |(_, bits)| bits % u64::from(scalar.width));
        match self.rng.u8(..7) {
            0 => self.pick(&[u64::MAX, u64::MAX - 1, sign, sign - 1]),
            1 => self.rng.u64(..),
            2 => self.rng.u64(1..9) << field | self.rng.u64(..3),
            3 => self.rng.u64(1..9) << 16 | self.rng.u64(1..9),
            4 => self.rng.u64(..) & 0x0003_0303_0003_0303,
            5 => self.rng.u64(1..9).wrapping_neg(),
            _ => self.constant().map_or(sign, |(_, bits)| bits) ^ self.rng.u64(..2) << field,
        }
    }

    fn float(&mut self, scalar: Scalar, old: f64) -> u64 {
        let constant = self.constant().map(|(scalar, bits)| scalar.value_of(bits));
        let sign = self.pick(&[1.0, -1.0]);
        let value = match (self.rng.u8(..10), constant) {
            (0 | 1, Some(constant)) => constant,
            (2, Some(constant)) => constant + sign * self.rng.f64() * constant.abs().max(1.0) / 2.0,
            (3, _) => self.pick(&[0.0, 1.0, -1.0, 0.5, 2.0]),
            (4, _) => old * self.pick(&[-1.0, 0.25, 4.0]),
            (5, _) => sign * 10f64.powf(self.rng.f64() * 6.0 - 3.0),
            (6, _) => self.rng.u8(..16).into(),
            (7, _) if self.has_wild_floats => return self.wild_float(scalar),
            _ => sign * self.rng.f64() * 4.0,
        };
        let is_moderate = value == 0.0 || (1e-6..3e4).contains(&value.abs());
        // Adding zero makes a negative zero positive.
        scalar.encode(if is_moderate || self.has_wild_floats { value + 0.0 } else { sign })
    }

    fn wild_float(&mut self, scalar: Scalar) -> u64 {
        let infinity = scalar.encode(f64::INFINITY);
        let sign = self.rng.u64(..2) << (scalar.width - 1);
        let any = self.rng.u64(..);
        sign | self.pick(&[0, 1, infinity - 1, infinity, scalar.encode(f64::NAN), any])
    }

    /// One scalar of a buffer. [`Style::Even`] gives a different one each time.
    pub fn styled(&mut self, scalar: Scalar, style: Style) -> u64 {
        let unit = self.rng.f64();
        let bits = match (style, scalar.is_float()) {
            (Style::Varied | Style::Even, _) => self.next_to(scalar, 0),
            (Style::Positive, true) => scalar.encode(0.125 + 2.0 * unit),
            (Style::Large, true) => scalar.encode(200.0 * (unit - 0.5) * self.rng.f64()),
            (Style::Bits, true) if self.has_wild_floats && self.rng.u8(..8) == 0 => {
                self.wild_float(scalar)
            }
            (_, true) => scalar.encode(4.0 * unit - 2.0),
            (Style::Small, _) => early(self.rng, 8) as u64,
            (Style::Positive, _) => self.rng.u64(1..4),
            (Style::Large, _) => self.rng.u64(..300) >> self.rng.u8(..5),
            (Style::Bits, _) => self.rng.u64(..),
            (Style::FiniteBits, _) => self.rng.u64(..) & 0xbfff_bfff_bfff_bfff,
            (Style::FloatBits, _) => {
                self.rng.u64(..) & 0x81ff_81ff_81ff_81ff | 0x3e00_3e00_3e00_3e00
            }
        };
        bits & scalar.mask()
    }
}
