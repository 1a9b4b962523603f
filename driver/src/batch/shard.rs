//! Splits the inputs among machines that do not talk to each other.

use super::input::Input;
use planish_ir::{Error, Result};
use std::hash::Hasher;
use std::str::FromStr;

/// One of several parts of a set of inputs. It parses from text such as `3/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "bench", derive(serde::Serialize, serde::Deserialize))]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    /// Part `index` of `count`, if `index` is from 1 to `count`.
    pub fn new(index: u32, count: u32) -> Option<Shard> {
        (1..=count).contains(&index).then_some(Shard { index, count })
    }

    /// Whether `input` is in this part. A hash of its [relative path](Input::relative_path)
    /// decides, so machines agree wherever the folder is mounted.
    pub fn contains(self, input: &Input) -> bool {
        let hash = stable_hash(0, input.portable_name().as_bytes());
        hash.checked_rem(self.count.into()).is_some_and(|part| part + 1 == u64::from(self.index))
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some((index, count)) = text.split_once('/')
            && let (Ok(index), Ok(count)) = (index.trim().parse(), count.trim().parse())
            && let Some(shard) = Shard::new(index, count)
        {
            return Ok(shard);
        }
        Err(Error::input("it takes K/N with K from 1 to N, as in 3/8"))
    }
}

/// A hash that is the same on every machine and in every release.
pub fn stable_hash(seed: u64, bytes: &[u8]) -> u64 {
    let mut hasher = siphasher::sip::SipHasher13::new_with_keys(seed, 0);
    hasher.write(bytes);
    hasher.finish()
}
