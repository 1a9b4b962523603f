//! Converts to and from IEEE 754 half precision.
//!
//! The evaluator needs one rounding from double precision, which no crate for halves gives on every
//! host. The tests compare with `half` on every code and every tie.

const SIGN: u16 = 0x8000;
const INFINITY: u16 = 0x7c00;
const QUIET_NAN: u16 = 0x7e00;
const FRACTION_BITS: i32 = 10;
/// The exponent of the smallest normal half.
const LOWEST_EXPONENT: i32 = -14;

/// The smallest normal half.
pub const MIN_POSITIVE: f64 = 1.0 / 16384.0;

/// `2^exponent`, for an exponent that a normal double can have.
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The value of a half. A NaN keeps its sign and its payload, and becomes quiet.
pub fn decode(bits: u16) -> f64 {
    let biased = i32::from((bits & INFINITY) >> FRACTION_BITS);
    let fraction = bits & ((1 << FRACTION_BITS) - 1);
    let magnitude = match (biased, fraction) {
        (31, 0) => f64::INFINITY,
        (31, _) => f64::from_bits(0x7ff8 << 48 | u64::from(fraction) << (52 - FRACTION_BITS)),
        (0, _) => f64::from(fraction) * power_of_two(LOWEST_EXPONENT - FRACTION_BITS),
        _ => {
            let exponent = biased - 1 + LOWEST_EXPONENT;
            f64::from(fraction | 1 << FRACTION_BITS) * power_of_two(exponent - FRACTION_BITS)
        }
    };
    if bits & SIGN == 0 { magnitude } else { -magnitude }
}

/// The nearest half, with ties going to the even one. Every NaN gives the same bits.
pub fn encode(value: f64) -> u16 {
    if value.is_nan() {
        return QUIET_NAN;
    }
    let sign = if value.is_sign_negative() { SIGN } else { 0 };
    let magnitude = value.abs();
    if magnitude >= 65536.0 {
        return sign | INFINITY;
    }
    let exponent = ((magnitude.to_bits() >> 52) as i32 - 1023).max(LOWEST_EXPONENT);
    let significand = (magnitude * power_of_two(FRACTION_BITS - exponent)).round_ties_even() as u16;
    // The leading one of the significand carries into the exponent, as does a rounding that overflows.
    sign | ((((exponent - LOWEST_EXPONENT) as u16) << FRACTION_BITS) + significand)
}

#[cfg(test)]
mod tests {
    use super::*;
    use half::f16;

    #[test]
    fn every_code_has_the_value_that_half_gives_it() {
        for bits in 0..=u16::MAX {
            let value = decode(bits);
            assert_eq!(value.to_bits(), f16::from_bits(bits).to_f64().to_bits(), "{bits:#x}");
            assert_eq!(encode(value), if value.is_nan() { QUIET_NAN } else { bits });
        }
        assert_eq!(MIN_POSITIVE, f16::MIN_POSITIVE.to_f64());
    }

    #[test]
    fn a_tie_goes_to_the_even_code_and_its_neighbours_to_the_nearest() {
        for below in 0..INFINITY {
            let above = below + 1;
            let upper = if above == INFINITY { 65536.0 } else { decode(above) };
            let tie = decode(below).midpoint(upper);
            assert_eq!(encode(tie), f16::from_f32(tie as f32).to_bits(), "{tie}");
            assert_eq!(encode(tie.next_down()), below, "{tie}");
            assert_eq!(encode(-tie.next_up()), SIGN | above, "{tie}");
        }
        assert_eq!([1e-300, 1e300].map(encode), [0, INFINITY]);
    }
}
