//! Finds a store that a later one in its block overwrites before anything can read it.

use crate::analysis::memory::{self, Sharing, Sharings};
use planish_ir::{Module, Op, Props, Value, Values};

/// How many unread stores are remembered.
const RECENT: usize = 16;

/// The stores in one block that nothing has read yet.
#[derive(Default)]
pub struct Unread(Values);

impl Unread {
    /// Steps over `inst`, and gives the store that it makes dead.
    #[inline]
    pub fn step(&mut self, m: &Module, sharings: &mut Sharings, inst: Value) -> Option<Value> {
        match m.op(inst) {
            Op::Store if sharings.of(m, inst) == Sharing::Ordinary => {
                let earlier = self.0.iter().position(|&store| m.arg(store, 0) == m.arg(inst, 0));
                let dead = earlier.map(|index| self.0.remove(index));
                if self.0.len() == RECENT {
                    self.0.remove(0);
                }
                self.0.push(inst);
                return dead;
            }
            _ if self.0.is_empty() || m.is_pure(inst) => {}
            Op::Load if sharings.of(m, inst) != Sharing::Volatile => {
                self.0.retain(|store| !memory::may_alias(m, m.arg(*store, 0), m.arg(inst, 0)));
            }
            op if op.is(Props::READS | Props::WRITES | Props::CONSTRUCT) => self.0.clear(),
            _ => {}
        }
        None
    }
}
