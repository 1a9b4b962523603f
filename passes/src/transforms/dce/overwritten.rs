//! Finds a store that a later one in its block overwrites before anything can read it.

use crate::analysis::memory::{MemoryScope, MemoryScopes, Place};
use planish_ir::{Module, Op, Props, Value};
use smallvec::SmallVec;

/// How many unread stores are remembered.
const RECENT: usize = 16;

/// The stores in one block that nothing has read yet.
#[derive(Default)]
pub struct Unread(SmallVec<[(Value, Place); RECENT]>);

impl Unread {
    /// Steps over `inst`, and gives the store that it makes dead.
    #[inline]
    pub fn step(&mut self, m: &Module, scopes: &mut MemoryScopes, inst: Value) -> Option<Value> {
        match m.op(inst) {
            Op::Store if scopes.of(m, inst) == MemoryScope::Ordinary => {
                let pointer = m.arg(inst, 0);
                let earlier = self.0.iter().position(|(_, place)| place.pointer == pointer);
                let dead = earlier.map(|index| self.0.remove(index).0);
                if self.0.len() == RECENT {
                    self.0.remove(0);
                }
                self.0.push((inst, Place::of(m, pointer)));
                return dead;
            }
            _ if self.0.is_empty() || m.is_pure(inst) => {}
            Op::Load if scopes.of(m, inst) != MemoryScope::Volatile => {
                let read = Place::of(m, m.arg(inst, 0));
                self.0.retain(|(_, place)| !place.may_alias(m, read));
            }
            op if op.is(Props::READS | Props::WRITES | Props::CONSTRUCT) => self.0.clear(),
            _ => {}
        }
        None
    }
}
