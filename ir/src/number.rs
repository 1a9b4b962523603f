//! Scalars as people write and read them.

use crate::{Error, Result, Scalar, ScalarKind};

/// The bits of `text` as a `scalar`. Hexadecimal gives the bits themselves, of a float too.
pub fn parse_number(scalar: Scalar, text: &str) -> Result<u64> {
    let text = text.trim();
    let half = 1i128 << (scalar.width - 1);
    let whole = |range: std::ops::Range<i128>| {
        text.parse::<i128>().ok().filter(|number| range.contains(number)).map(|n| n as u64)
    };
    let bits = match (text, text.strip_prefix("0x").or(text.strip_prefix("0X")), scalar.kind) {
        (_, Some(digits), _) => {
            u64::from_str_radix(digits, 16).ok().filter(|&bits| bits <= scalar.mask())
        }
        // A buffer keeps a boolean as an integer.
        ("true" | "false", ..) if !scalar.is_float() => Some((text == "true").into()),
        (.., ScalarKind::Float) => text.parse().ok().and_then(|value: f64| {
            let bits = scalar.encode(value);
            (scalar.decode(bits).is_finite() == value.is_finite()).then_some(bits)
        }),
        (.., ScalarKind::Sint) => whole(-half..half),
        _ => whole(0..2 * half),
    };
    bits.map(|bits| bits & scalar.mask()).ok_or_else(|| {
        let wanted = match scalar.kind {
            ScalarKind::Bool => "`true` or `false`".into(),
            ScalarKind::Float => format!("a {}-bit float", scalar.width),
            ScalarKind::Sint => format!("a whole number from {} to {}", -half, half - 1),
            _ => format!("a whole number from 0 to {}", scalar.mask()),
        };
        Error::input(format!("`{text}` is not {wanted}"))
    })
}

/// The shortest text that [`parse_number`] reads back as `bits`, a NaN aside.
pub fn show_number(scalar: Scalar, bits: u64) -> String {
    match (scalar.kind, scalar.width) {
        (ScalarKind::Bool, _) => (bits != 0).to_string(),
        (ScalarKind::Sint, _) => scalar.signed(bits).to_string(),
        (ScalarKind::Float, 64) => format!("{:?}", scalar.decode(bits)),
        (ScalarKind::Float, _) => format!("{:?}", scalar.decode(bits) as f32),
        _ => bits.to_string(),
    }
}
