//! Use counts. The IR keeps no def-use chains, so one walk counts them for the passes that ask.

use crate::utils::bodies;
use planish_ir::{Block, Module, Op, Props, Table, Value};
use std::ops::{Index, IndexMut};

/// What [`UseInfo`] knows of one value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses {
    /// How many operands name it.
    pub count: u32,
    /// The innermost loop around its definition. To merge it into a user that has another would
    /// move work into a loop.
    pub innermost_loop: Option<Value>,
}

/// The [`Uses`] of every value.
#[derive(Clone)]
pub struct UseInfo(Table<Value, Uses>);

impl UseInfo {
    pub fn of(m: &Module) -> Self {
        let mut info = UseInfo(m.table());
        for body in bodies(m) {
            info.visit_block(m, body, None);
        }
        info
    }

    /// Whether counting again would give the same.
    pub(super) fn holds_for(&self, m: &Module) -> bool {
        let fresh = UseInfo::of(m);
        m.all_values().all(|value| self[value] == fresh[value])
    }

    /// Counts one more use of each operand of `inst`.
    #[inline(always)]
    pub fn add_user(&mut self, m: &Module, inst: Value) {
        for &operand in m.args(inst) {
            self[operand].count += 1;
        }
    }

    fn visit_block(&mut self, m: &Module, block: Block, innermost_loop: Option<Value>) {
        for &param in m.params(block) {
            self[param].innermost_loop = innermost_loop;
        }
        for inst in m.insts(block) {
            self[inst].innermost_loop = innermost_loop;
            self.add_user(m, inst);
            if m.op(inst).is(Props::CONSTRUCT) {
                let inside = if m.op(inst) == Op::Loop { Some(inst) } else { innermost_loop };
                for inner in m.blocks(inst) {
                    self.visit_block(m, inner, inside);
                }
                for &result in m.results(inst) {
                    self[result].innermost_loop = innermost_loop;
                }
            }
        }
    }
}

impl Index<Value> for UseInfo {
    type Output = Uses;

    #[inline]
    fn index(&self, value: Value) -> &Uses {
        &self.0[value]
    }
}

impl IndexMut<Value> for UseInfo {
    #[inline]
    fn index_mut(&mut self, value: Value) -> &mut Uses {
        &mut self.0[value]
    }
}
