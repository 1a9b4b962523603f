//! The hash by which saved results know their inputs.

use sha2::{Digest, Sha256};

/// In hexadecimal, as `sha256sum` prints it.
pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}
