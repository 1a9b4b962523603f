//! The float formats that the IR does not model, such as bfloat16, as people write their values.

use crate::parse_number;
use crate::spirv::Op as Spv;
use crate::{Error, Module, Result, Scalar, ScalarKind, Type};

/// For each of SPIR-V's `FPEncoding`s that has a sign, an exponent and a fraction: its number, the
/// bits of its fraction, and the code of its largest finite value.
const FORMATS: [(u32, u32, u32); 6] = [
    (0, 7, 0x7f7f),  // BFloat16KHR
    (4214, 3, 0x7e), // Float8E4M3EXT
    (4215, 2, 0x7b), // Float8E5M2EXT
    (4223, 3, 0x1f), // Float6E2M3EXT
    (4224, 2, 0x1f), // Float6E3M2EXT
    (4225, 1, 0x07), // Float4E2M1EXT
];

#[derive(Clone, Copy)]
pub(crate) struct SmallFloat {
    width: u32,
    encoding: u32,
}

impl SmallFloat {
    pub fn of(m: &Module, ty: Type) -> Option<SmallFloat> {
        let &[opcode, width, encoding] = m.opaque_operands(ty) else { return None };
        let (width, encoding) = (m.word(width), m.word(encoding));
        let is_float = m.word(opcode) == Spv::TypeFloat as u32 && (4..=32).contains(&width);
        is_float.then_some(SmallFloat { width, encoding })
    }

    /// The code of the value that is nearest to `text`. Hexadecimal gives the code itself.
    pub fn parse(self, text: &str) -> Result<u32> {
        let text = text.trim();
        if text.starts_with("0x") || text.starts_with("0X") {
            let code = Scalar { kind: ScalarKind::Uint, width: self.width as u8 };
            return parse_number(code, text).map(|bits| bits as u32);
        }
        text.parse().ok().and_then(|value| self.nearest(value)).ok_or_else(|| {
            Error::input(format!("`{text}` is not a value of this {}-bit float", self.width))
                .with_help("give a number in its range, or its bits in hexadecimal")
        })
    }

    fn nearest(self, value: f64) -> Option<u32> {
        let fits = |format: &(u32, u32, u32)| {
            format.0 == self.encoding && format.2.ilog2() + 2 == self.width
        };
        let (_, fraction_bits, largest) = FORMATS.into_iter().find(fits)?;
        let bias = (1 << (self.width - fraction_bits - 2)) - 1;
        let magnitude = |code: u32| {
            let exponent = code >> fraction_bits;
            let fraction = code & ((1 << fraction_bits) - 1);
            let significand = fraction | u32::from(exponent > 0) << fraction_bits;
            f64::from(significand) * 2f64.powi(exponent.max(1) as i32 - bias - fraction_bits as i32)
        };
        let above = (0..=largest).find(|&code| magnitude(code) >= value.abs())?;
        let below = above.saturating_sub(1);
        let halfway = magnitude(below).midpoint(magnitude(above));
        let rounds_down = value.abs() < halfway || (value.abs() == halfway && below % 2 == 0);
        let sign = u32::from(value.is_sign_negative()) << (self.width - 1);
        Some(sign | if rounds_down { below } else { above })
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
}
