//! The value table, which finds an earlier instruction that equals a given one.
//!
//! Two equal instructions have the same newest operand, and most values have only one user. So the
//! first instruction with each newest operand goes in a dense table, and only the rest are hashed.

use crate::utils::open_blocks::{BlockNumber, OpenBlocks};
use bumpalo::Bump;
use hashbrown::HashTable;
use planish_ir::{Id, Module, Props, ScratchTable, Value};
use rustc_hash::FxHasher;
use std::hash::Hasher;

/// The instruction that stands for all that equal it. When the walk leaves its block, it stays in
/// the table until the next equal instruction takes its place.
#[derive(Clone, Copy)]
struct Leader {
    inst: Value,
    block: BlockNumber,
}

struct HashedLeader {
    hash: u32,
    leader: Leader,
}

pub struct ValueTable<'b> {
    /// For each value, the first leader whose newest operand it is.
    by_newest_operand: ScratchTable<'b, Value, Option<Leader>>,
    others: HashTable<HashedLeader>,
}

impl<'b> ValueTable<'b> {
    pub fn new(m: &Module, scratch: &'b Bump) -> Self {
        ValueTable {
            by_newest_operand: m.table_in(scratch),
            others: HashTable::with_capacity(m.value_count() / 10),
        }
    }

    /// An instruction that equals `inst` and dominates it. If there is none, `inst` becomes the
    /// leader. `block` is the block of `inst`.
    #[inline(always)]
    pub fn find_or_insert(
        &mut self,
        m: &Module,
        inst: Value,
        block: BlockNumber,
        blocks: &OpenBlocks,
    ) -> Option<Value> {
        let newcomer = Leader { inst, block };
        let newest = match *m.args(inst) {
            [only] => only,
            [a, b] => a.max(b),
            [a, b, c] => a.max(b).max(c),
            ref operands => newest_of(operands).unwrap_or(inst),
        };
        let dense_entry = &mut self.by_newest_operand[newest];
        if dense_entry.is_none() && newest != inst {
            *dense_entry = Some(newcomer);
            return None;
        }
        self.find_among_users(m, newcomer, newest, blocks)
    }

    /// The same, where an earlier instruction has had the same `newest` operand.
    #[inline(never)]
    fn find_among_users(
        &mut self,
        m: &Module,
        newcomer: Leader,
        newest: Value,
        blocks: &OpenBlocks,
    ) -> Option<Value> {
        let inst = newcomer.inst;
        let operands = m.args(inst);
        let identity = (m.op(inst), m.ty(inst), m.flags(inst));
        let commutes = m.op(inst).is(Props::COMMUTATIVE);
        let is_equal = |other: Value| {
            (m.op(other), m.ty(other), m.flags(other)) == identity
                && (m.args(other) == operands
                    || (commutes && matches!(*operands, [a, b] if m.args(other) == [b, a])))
        };

        let leader = match &mut self.by_newest_operand[newest] {
            Some(leader) if is_equal(leader.inst) => leader,
            _ => {
                let hash = hash_of(m, inst);
                let is_match = |old: &HashedLeader| old.hash == hash && is_equal(old.leader.inst);
                let entry = self.others.entry(widen(hash), is_match, |old| widen(old.hash));
                &mut entry.or_insert(HashedLeader { hash, leader: newcomer }).into_mut().leader
            }
        };
        if !blocks.is_open(leader.block) {
            *leader = newcomer;
        }
        (leader.inst != inst).then_some(leader.inst)
    }
}

#[inline(never)]
fn newest_of(operands: &[Value]) -> Option<Value> {
    operands.iter().copied().max()
}

/// A hash that is the same for both orders of the operands of a commutative op.
#[inline]
fn hash_of(m: &Module, inst: Value) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write_usize(m.op(inst).index() << 16 ^ m.ty(inst).index());
    match m.args(inst) {
        [a, b] if m.op(inst).is(Props::COMMUTATIVE) => {
            hasher.write_usize(a.min(b).index());
            hasher.write_usize(a.max(b).index());
        }
        operands => {
            for operand in operands {
                hasher.write_usize(operand.index());
            }
        }
    }
    hasher.finish() as u32
}

/// The table uses both the lowest and the highest bits of a hash, so both halves get the 32 bits.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
