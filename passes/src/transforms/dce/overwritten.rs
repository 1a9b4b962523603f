//! Local dead store elimination (DSE): finds a store that a later one in its block overwrites before
//! anything can read it.
//!
//! The later store must go through the very same pointer, so it covers all that the first one wrote.

use crate::analysis::memory::{MemoryScope, MemoryScopes, Place};
use planish_ir::{Module, Op, Props, Value};
use smallvec::SmallVec;

/// How many unread stores are remembered.
const MOST_REMEMBERED: usize = 16;

struct UnreadStore {
    store: Value,
    place: Place,
}

/// The stores in one block that nothing has read yet, the oldest first.
#[derive(Default)]
pub struct UnreadStores(SmallVec<[UnreadStore; MOST_REMEMBERED]>);

impl UnreadStores {
    /// Steps over `inst`, and gives the store that it overwrites.
    #[inline]
    pub fn step(&mut self, m: &Module, scopes: &mut MemoryScopes, inst: Value) -> Option<Value> {
        match m.op(inst) {
            Op::Store if scopes.of(m, inst) == MemoryScope::Ordinary => {
                return self.add(inst, Place::of(m, m.pointer_operand(inst)?));
            }
            _ if self.0.is_empty() || m.is_pure(inst) => {}
            Op::Load if scopes.of(m, inst) != MemoryScope::Volatile => {
                let read = Place::of(m, m.pointer_operand(inst)?);
                self.0.retain(|unread| !unread.place.may_alias(m, read));
            }
            op if op.is(Props::READS | Props::WRITES | Props::CONSTRUCT) => self.0.clear(),
            _ => {}
        }
        None
    }

    /// Remembers a store, and gives the unread one that had the same pointer.
    #[inline]
    fn add(&mut self, store: Value, place: Place) -> Option<Value> {
        let earlier = self.0.iter().position(|unread| unread.place.pointer == place.pointer);
        let overwritten = earlier.map(|index| self.0.remove(index).store);
        if self.0.len() == MOST_REMEMBERED {
            self.0.remove(0);
        }
        self.0.push(UnreadStore { store, place });
        overwritten
    }
}
