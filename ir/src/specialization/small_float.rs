//! The float formats that the IR does not model, such as bfloat16: their values, and how people
//! write them.

use crate::parse_number;
use crate::spirv::Op as Spv;
use crate::{Error, Module, Result, Scalar, ScalarKind, Type};

/// An encoding that has a sign, an exponent and a fraction.
#[derive(Clone, Copy)]
struct Format {
    /// Its number among SPIR-V's `FPEncoding`s.
    encoding: u32,
    fraction_bits: u32,
    /// The code of its largest finite value. The codes above it are an infinity or NaNs.
    largest: u32,
    has_infinity: bool,
}

const FORMATS: [Format; 6] = [
    Format { encoding: 0, fraction_bits: 7, largest: 0x7f7f, has_infinity: true }, // bfloat16
    Format { encoding: 4214, fraction_bits: 3, largest: 0x7e, has_infinity: false }, // E4M3
    Format { encoding: 4215, fraction_bits: 2, largest: 0x7b, has_infinity: true }, // E5M2
    Format { encoding: 4223, fraction_bits: 3, largest: 0x1f, has_infinity: false }, // E2M3
    Format { encoding: 4224, fraction_bits: 2, largest: 0x1f, has_infinity: false }, // E3M2
    Format { encoding: 4225, fraction_bits: 1, largest: 0x07, has_infinity: false }, // E2M1
];

impl Format {
    fn sign(self) -> u32 {
        2 << self.largest.ilog2()
    }

    /// The exponent of its smallest normal value.
    fn lowest_exponent(self) -> i32 {
        2 - (self.sign() >> (self.fraction_bits + 1)) as i32
    }

    /// The code of the nearest value to a magnitude, as if the exponent had no upper limit.
    fn round(self, magnitude: f64) -> u32 {
        let exponent = ((magnitude.to_bits() >> 52) as i32 - 1023).max(self.lowest_exponent());
        let scaled = libm::scalbn(magnitude, self.fraction_bits as i32 - exponent);
        let binade = ((exponent - self.lowest_exponent()) as u32) << self.fraction_bits;
        // The leading one of the significand carries into the exponent.
        binade.saturating_add(scaled.round_ties_even() as u32)
    }
}

/// A float type with an `FPEncoding`. The IR holds it as an opaque type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SmallFloat {
    width: u32,
    encoding: u32,
}

impl SmallFloat {
    /// The format of `ty`, if that is such a type.
    pub fn of(m: &Module, ty: Type) -> Option<SmallFloat> {
        let &[opcode, width, encoding] = m.opaque_operands(ty) else { return None };
        if m.word(opcode) != Spv::TypeFloat as u32 {
            return None;
        }
        let width = m.word(width);
        (4..=32).contains(&width).then(|| SmallFloat { width, encoding: m.word(encoding) })
    }

    /// The unsigned integer that holds its codes.
    pub fn code(self) -> Scalar {
        Scalar { kind: ScalarKind::Uint, width: self.width as u8 }
    }

    fn format(self) -> Option<Format> {
        let fits = |format: &Format| {
            format.encoding == self.encoding && format.sign() == 1 << (self.width - 1)
        };
        FORMATS.into_iter().find(fits)
    }

    /// The value of a code. There is none for an encoding that is not known here.
    pub fn decode(self, code: u32) -> Option<f64> {
        let format = self.format()?;
        let unsigned = code & (format.sign() - 1);
        let magnitude = if unsigned <= format.largest {
            let biased = unsigned >> format.fraction_bits;
            let fraction = unsigned & ((1 << format.fraction_bits) - 1);
            let significand = fraction | u32::from(biased > 0) << format.fraction_bits;
            let exponent = biased.max(1) as i32 - 1 + format.lowest_exponent();
            libm::scalbn(significand.into(), exponent - format.fraction_bits as i32)
        } else if format.has_infinity && unsigned == format.largest + 1 {
            f64::INFINITY
        } else {
            f64::NAN
        };
        Some(if code & format.sign() == 0 { magnitude } else { -magnitude })
    }

    /// The code of the nearest value, with ties going to the even one. A value that is too large
    /// gives the largest if the conversion `saturates`, and else an infinity or a NaN where the
    /// format has one.
    pub fn encode(self, value: f64, saturates: bool) -> Option<u32> {
        let format = self.format()?;
        let all_ones = format.sign() - 1;
        if value.is_nan() {
            return Some(all_ones);
        }
        let limit = if saturates { format.largest } else { all_ones.min(format.largest + 1) };
        let sign = if value.is_sign_negative() { format.sign() } else { 0 };
        Some(sign | format.round(value.abs()).min(limit))
    }

    /// The code of the value that is nearest to `text`. Hexadecimal gives the code itself.
    pub(super) fn parse(self, text: &str) -> Result<u32> {
        let text = text.trim();
        if text.starts_with("0x") || text.starts_with("0X") {
            return parse_number(self.code(), text).map(|bits| bits as u32);
        }
        let largest = self.format().and_then(|format| self.decode(format.largest));
        let is_in_range = |value: &f64| largest.is_some_and(|largest| value.abs() <= largest);
        let value = text.parse().ok().filter(is_in_range);
        value.and_then(|value| self.encode(value, false)).ok_or_else(|| {
            Error::input(format!("`{text}` is not a value of this {}-bit float", self.width))
                .with_help("give a number in its range, or its bits in hexadecimal")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::SmallFloat;

    #[test]
    fn values_round_to_the_nearest_even_code() {
        let parse = |width, encoding, text| SmallFloat { width, encoding }.parse(text).ok();
        assert_eq!(parse(16, 0, "-1.5"), Some(0xbfc0));
        assert_eq!(parse(8, 4214, "448"), Some(0x7e));
        assert_eq!(parse(8, 4214, "500"), None);
        assert_eq!(parse(8, 4215, "1"), Some(0x3c));
        assert_eq!(parse(4, 4225, "0.5"), Some(1));
        assert_eq!(parse(4, 4225, "2.5"), Some(4));
        assert_eq!(parse(4, 4225, "3.5"), Some(6));
        assert_eq!(parse(8, 4226, "2"), None);
        assert_eq!(parse(8, 4226, "0x80"), Some(0x80));
    }

    #[test]
    fn every_code_of_a_bfloat16_is_the_top_of_a_float() {
        let format = SmallFloat { width: 16, encoding: 0 };
        for code in 0..=0xffff {
            let value = f64::from(f32::from_bits(code << 16));
            if value.is_nan() {
                assert!(format.decode(code).unwrap().is_nan());
            } else {
                assert_eq!(format.decode(code), Some(value));
                assert_eq!(format.encode(value, false), Some(code));
            }
        }
    }

    #[test]
    fn a_value_that_is_too_large_overflows_as_its_format_says() {
        let encode = |width, encoding, saturates| {
            SmallFloat { width, encoding }.encode(-1e6, saturates).unwrap()
        };
        assert_eq!([encode(8, 4214, false), encode(8, 4214, true)], [0xff, 0xfe]);
        assert_eq!([encode(8, 4215, false), encode(8, 4215, true)], [0xfc, 0xfb]);
        assert_eq!(encode(4, 4225, false), 0xf);
    }
}
