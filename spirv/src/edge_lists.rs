//! The edges into each block, as far as they have been met. The reader and the encoder both need them
//! for phis.
//!
//! All lists are linked through one vector, so a block costs no allocation of its own.

use planish_ir::{Block, Table};
use std::num::NonZeroU32;

/// One more than the index of an entry.
type Link = Option<NonZeroU32>;

pub(crate) struct EdgeLists<E> {
    /// Each edge, and the previous one to the same block.
    entries: Vec<(E, Link)>,
    latest: Table<Block, Link>,
}

impl<E: Copy> EdgeLists<E> {
    /// With room for a module of about so many values.
    pub fn with_capacity(values: usize) -> Self {
        EdgeLists { entries: Vec::with_capacity(values / 8), latest: Table::new(values) }
    }

    #[inline]
    pub fn add(&mut self, target: Block, edge: E) {
        self.entries.push((edge, self.latest[target]));
        self.latest[target] = NonZeroU32::new(self.entries.len() as u32);
    }

    #[inline]
    pub fn has_any(&self, target: Block) -> bool {
        self.latest[target].is_some()
    }

    #[inline]
    pub fn latest_first(&self, target: Block) -> impl Iterator<Item = E> {
        let mut link = self.latest[target];
        std::iter::from_fn(move || {
            let (edge, previous) = self.entries[link?.get() as usize - 1];
            link = previous;
            Some(edge)
        })
    }
}
