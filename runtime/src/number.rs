//! Scalars as a buffer holds them.

use planish_ir::Scalar;

/// How many bytes a scalar takes in a buffer.
pub(crate) fn size_of(scalar: Scalar) -> usize {
    usize::from(scalar.width.div_ceil(8))
}

#[inline]
pub(crate) fn read_bits(bytes: &[u8]) -> u64 {
    match bytes.try_into() {
        Ok(word) => u32::from_le_bytes(word).into(),
        Err(_) => bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte)),
    }
}

pub(crate) fn write_bits(bytes: &mut [u8], bits: u64) {
    bytes.copy_from_slice(&bits.to_le_bytes()[..bytes.len()]);
}
