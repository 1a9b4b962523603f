//! Splits the inputs among machines that do not talk to each other.

use crate::inputs::Input;
use serde::{Deserialize, Serialize};
use std::hash::Hasher;
use std::str::FromStr;

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let shard = numbers.map(|(index, count)| Shard { index, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("it takes K/N with K from 1 to N, as in 3/8")
    }
}

/// It is the same on every machine and in every release.
pub fn stable_hash(seed: u64, bytes: &[u8]) -> u64 {
    let mut hasher = siphasher::sip::SipHasher13::new_with_keys(seed, 0);
    hasher.write(bytes);
    hasher.finish()
}

#[derive(clap::Args)]
pub struct ShardFlag {
    /// Take only part K of N of the inputs, counted from 1
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
}

impl ShardFlag {
    /// An input's place under its folder decides, so machines agree wherever the folder is mounted.
    pub fn takes(&self, input: &Input) -> bool {
        self.shard.is_none_or(|Shard { index, count }| {
            stable_hash(0, input.portable_name().as_bytes()) % u64::from(count) + 1
                == u64::from(index)
        })
    }
}
