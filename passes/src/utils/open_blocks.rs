//! Dominance, for a pass that walks the blocks in program order.
//!
//! Control flow is a tree, so an instruction that the walk has passed dominates the current one if
//! the walk has not yet left its block. No dominator tree is needed.

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;

/// A block that a walk has entered. Blocks are numbered in the order that they are met.
#[derive(Clone, Copy)]
pub struct BlockNumber(u32);

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Left,
    /// Its code has moved to a block around it.
    MovedTo(u32),
}

/// For each block that a walk has entered, whether the walk is still inside it.
pub struct OpenBlocks<'b>(BumpVec<'b, State>);

impl<'b> OpenBlocks<'b> {
    pub fn new_in(scratch: &'b Bump) -> Self {
        OpenBlocks(BumpVec::with_capacity_in(64, scratch))
    }

    #[inline]
    pub fn enter(&mut self) -> BlockNumber {
        let number = BlockNumber(self.0.len() as u32);
        self.0.push(State::Open);
        number
    }

    #[inline]
    pub fn leave(&mut self, block: BlockNumber) {
        self.0[block.0 as usize] = State::Left;
    }

    /// Records that the code of `inner`, which the walk has left, now stands in `outer`.
    pub fn merge(&mut self, inner: BlockNumber, outer: BlockNumber) {
        self.0[inner.0 as usize] = State::MovedTo(outer.0);
    }

    /// Whether what the walk has seen of `block` dominates the place where the walk is.
    #[inline]
    pub fn is_open(&self, block: BlockNumber) -> bool {
        let mut state = self.0[block.0 as usize];
        while let State::MovedTo(outer) = state {
            state = self.0[outer as usize];
        }
        state == State::Open
    }
}
