//! Scalars as a buffer holds them.

use planish_ir::Scalar;

/// How many bytes a scalar takes in a buffer.
pub(crate) fn size_of(scalar: Scalar) -> usize {
    usize::from(scalar.width.div_ceil(8))
}

pub(crate) fn read_bits(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte))
}

pub(crate) fn write_bits(bytes: &mut [u8], bits: u64) {
    bytes.copy_from_slice(&bits.to_le_bytes()[..bytes.len()]);
}
