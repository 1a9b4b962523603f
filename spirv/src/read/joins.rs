//! Finds the undeclared joins of a CFG: blocks where paths meet, though no merge instruction names
//! them. A case that another case falls into is one.
//!
//! The IR has no other join than the end of a construct, so the structurizer must open a construct
//! for each. It does that in the block that immediately dominates the join.

use super::Reader;
use super::cfg::{BasicBlock, BlockId};
use planish_ir::Result;
use rspirv::spirv::Op as Spv;

/// The blocks that branch forward to a block.
#[derive(Clone, Copy, PartialEq)]
enum Predecessors {
    None,
    One(BlockId),
    Several,
}

impl Reader<'_> {
    /// Fills in [`BasicBlock::joins`].
    pub(super) fn find_joins(&self, blocks: &mut [BasicBlock]) -> Result<()> {
        let order = ReversePostorder::of(blocks);
        let mut is_declared: Box<[bool]> = vec![false; blocks.len()].into();
        let mut predecessors: Box<[_]> = vec![Predecessors::None; blocks.len()].into();
        for &from in &order.blocks {
            if let Some(inst) = blocks[from].merge_inst {
                // The merge block, and for a loop the continue target.
                let label_count = if inst.is(Spv::LoopMerge) { 2 } else { 1 };
                for &label in inst.operands().iter().take(label_count) {
                    let named = self.block_id(label).map_err(|error| inst.blame(error))?;
                    is_declared[named] |= named != from;
                }
            }
            for to in order.forward_successors(blocks, from) {
                predecessors[to] = match predecessors[to] {
                    Predecessors::None => Predecessors::One(from),
                    Predecessors::One(only) if only == from => Predecessors::One(from),
                    _ => Predecessors::Several,
                };
            }
        }
        let is_join =
            |&block: &BlockId| !is_declared[block] && predecessors[block] == Predecessors::Several;
        let joins: Vec<BlockId> = order.blocks.iter().rev().copied().filter(is_join).collect();
        if !joins.is_empty() {
            let dominators = immediate_dominators(blocks, &order);
            for join in joins {
                if let Some(dominator) = dominators[join] {
                    blocks[dominator].joins.push(join);
                }
            }
        }
        Ok(())
    }
}

/// The reachable blocks, each before those that it leads to by forward edges.
struct ReversePostorder {
    blocks: Vec<BlockId>,
    /// The place of each block in that order.
    ranks: Box<[usize]>,
}

impl ReversePostorder {
    fn of(blocks: &[BasicBlock]) -> Self {
        let mut order = Vec::with_capacity(blocks.len());
        let mut is_seen: Box<[bool]> = vec![false; blocks.len()].into();
        let mut stack = vec![(BlockId::ENTRY, blocks[BlockId::ENTRY].successors.iter())];
        is_seen[BlockId::ENTRY] = true;
        while let Some((block, successors)) = stack.last_mut() {
            if let Some(&next) = successors.rfind(|&&next| !is_seen[next]) {
                is_seen[next] = true;
                stack.push((next, blocks[next].successors.iter()));
            } else {
                order.push(*block);
                stack.pop();
            }
        }
        order.reverse();
        let mut ranks: Box<[usize]> = vec![0; blocks.len()].into();
        for (rank, &block) in order.iter().enumerate() {
            ranks[block] = rank;
        }
        ReversePostorder { blocks: order, ranks }
    }

    /// The successors of `from`, without the targets of back edges.
    fn forward_successors(
        &self,
        blocks: &[BasicBlock],
        from: BlockId,
    ) -> impl Iterator<Item = BlockId> {
        let successors = blocks[from].successors.iter().copied();
        successors.filter(move |&to| self.ranks[to] > self.ranks[from])
    }
}

/// The algorithm of Cooper, Harvey and Kennedy. Structured control flow is reducible, so one sweep
/// is enough. The entry and the unreachable blocks have no dominator.
fn immediate_dominators(blocks: &[BasicBlock], order: &ReversePostorder) -> Box<[Option<BlockId>]> {
    let mut dominators: Box<[Option<BlockId>]> = vec![None; blocks.len()].into();
    for &from in &order.blocks {
        for to in order.forward_successors(blocks, from) {
            // The later of two blocks climbs the tree, until both are at their common dominator.
            let mut one = from;
            let mut other = dominators[to].unwrap_or(from);
            while one != other {
                if order.ranks[one] > order.ranks[other] {
                    one = dominators[one].unwrap_or(BlockId::ENTRY);
                } else {
                    other = dominators[other].unwrap_or(BlockId::ENTRY);
                }
            }
            dominators[to] = Some(one);
        }
    }
    dominators
}
