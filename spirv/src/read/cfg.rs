//! The blocks of one SPIR-V function, and the edges between them.

use super::binary::{Inst, Insts, too_short};
use super::{Reader, Slot};
use planish_ir::{Error, Props, Result};
use rspirv::spirv::{Capability, Op as Spv};
use smallvec::SmallVec;

pub(super) struct BasicBlock<'w> {
    pub label: u32,
    /// Everything between the label and the terminator.
    pub insts: Insts<'w>,
    /// The start of that, up to its last phi.
    leading: Insts<'w>,
    /// The `OpSelectionMerge` or `OpLoopMerge`.
    pub header: Option<Inst<'w>>,
    pub terminator: Inst<'w>,
    /// In the terminator's order, once for each mention.
    pub successors: SmallVec<[usize; 2]>,
    /// The blocks where paths from here meet though no header says so, such as the cases that are
    /// fallen into. The last to run is first.
    pub joins: Vec<usize>,
}

/// Whether an opcode ends a function's parameters, or one of its blocks.
pub(super) fn ends_code(opcode: u32) -> bool {
    opcode == Spv::Label as u32 || opcode == Spv::FunctionEnd as u32
}

fn is_debug(inst: &Inst) -> bool {
    matches!(inst.opcode, Some(Spv::Line | Spv::NoLine | Spv::ExtInst))
}

/// Whether `rest` has nothing but debug information before the end of the block.
fn only_debug_follows(mut rest: Insts) -> bool {
    let next = rest.find(|inst| !is_debug(inst));
    next.is_some_and(|next| ends_code(next.entry.number.into()))
}

impl<'w> BasicBlock<'w> {
    /// Takes the block whose label has been read off the front of `rest`.
    fn take(label: u32, rest: &mut Insts<'w>) -> Result<Self> {
        let (start, mut leading) = (*rest, rest.before(*rest));
        let unended = || Error::input(format!("block %{label} has no terminator"));
        let (mut header, mut is_leading) = (None, true);
        let (insts, terminator) = loop {
            let (here, inst) = (*rest, rest.next().ok_or_else(unended)?);
            match inst.opcode {
                Some(Spv::Label | Spv::FunctionEnd) => return Err(unended()),
                Some(
                    Spv::Branch
                    | Spv::BranchConditional
                    | Spv::Switch
                    | Spv::Return
                    | Spv::ReturnValue,
                ) => {
                    break (start.before(here), inst);
                }
                Some(Spv::Phi) if is_leading => leading = start.before(*rest),
                Some(Spv::SelectionMerge | Spv::LoopMerge) => {
                    (header, is_leading) = (Some(inst), false)
                }
                _ if inst.entry.op.is(Props::TERMINATOR) => break (start.before(here), inst),
                // A grammar does not say which opcodes are terminators. One that ends a block is.
                None if !inst.entry.has_result && only_debug_follows(*rest) => {
                    break (start.before(here), inst);
                }
                _ if is_debug(&inst) => {}
                _ => (header, is_leading) = (None, false),
            }
        };
        if !rest.take_until(ends_code).all(|inst| is_debug(&inst)) {
            return Err(Error::input(format!("block %{label} goes on after its terminator")));
        }
        Ok(BasicBlock {
            label,
            insts,
            leading,
            header,
            terminator,
            successors: Default::default(),
            joins: Default::default(),
        })
    }

    pub fn phis(&self) -> impl Iterator<Item = Inst<'w>> + use<'w> {
        self.leading.filter(|inst| inst.is(Spv::Phi))
    }
}

impl<'w> Reader<'w> {
    pub(super) fn label(&self, id: u32) -> Result<usize> {
        match self.slot(id) {
            Slot::Label(index) => Ok(index as usize),
            _ => Err(Error::input(format!("%{id} is not a block of this function"))),
        }
    }

    /// Takes a function's blocks off the front of `rest`.
    pub(super) fn basic_blocks(&mut self, rest: &mut Insts<'w>) -> Result<Vec<BasicBlock<'w>>> {
        let (mut blocks, body) = (Vec::new(), *rest);
        while let Some(label) = { *rest }.next().filter(|inst| inst.is(Spv::Label)) {
            rest.next();
            blocks.push(BasicBlock::take(label.word(0)?, rest)?);
            self.bind(label.word(0)?, Slot::Label(blocks.len() as u32 - 1))?;
        }
        if blocks.is_empty() {
            return Ok(blocks);
        }
        for block in &mut blocks {
            let terminator = block.terminator;
            block.successors =
                self.successors(terminator, body).map_err(|e| terminator.blame(e))?;
        }
        self.find_joins(&mut blocks)?;
        Ok(blocks)
    }

    fn successors(&self, terminator: Inst, body: Insts) -> Result<SmallVec<[usize; 2]>> {
        match (terminator.opcode, terminator.from(0)) {
            (Some(Spv::Branch), &[to]) => [self.label(to)].into_iter().collect(),
            (Some(Spv::BranchConditional), &[_, yes, no, ..]) => {
                [yes, no].map(|to| self.label(to)).into_iter().collect()
            }
            (Some(Spv::Switch), &[selector, default, ref cases @ ..]) => {
                let step = 1 + self.words_in(selector, body);
                let labels =
                    cases.chunks(step).map(|case| case.get(step - 1).ok_or_else(too_short));
                [Ok(&default)].into_iter().chain(labels).map(|to| self.label(*to?)).collect()
            }
            (Some(Spv::Branch | Spv::BranchConditional | Spv::Switch), _) => Err(too_short()),
            _ => Ok(SmallVec::new()),
        }
    }

    /// How many words a constant takes that has the type of `id`, which may not be read yet.
    fn words_in(&self, id: u32, mut body: Insts) -> usize {
        let ty = match self.slot(id) {
            Slot::Value(value) => Some(self.module.ty(value)),
            _ if !self.module.has_capability(Capability::Int64) => None,
            _ => {
                let definition = body.find(|inst| inst.entry.has_type && inst.word(1) == Ok(id));
                definition.and_then(|inst| self.ty(inst.word(0).ok()?).ok())
            }
        };
        1 + usize::from(
            ty.and_then(|ty| self.module.shape(ty)).is_some_and(|s| s.scalar.width > 32),
        )
    }

    /// Gives each undeclared join to the block that immediately dominates it.
    fn find_joins(&self, blocks: &mut [BasicBlock]) -> Result<()> {
        let order = reverse_postorder(blocks);
        let mut rank = vec![0; blocks.len()];
        for (place, &block) in order.iter().enumerate() {
            rank[block] = place;
        }
        let mut declared = vec![false; blocks.len()];
        // The first predecessor of each block, and whether it has a second. Back edges do not count.
        let mut entered: Vec<Option<(usize, bool)>> = vec![None; blocks.len()];
        for &from in &order {
            if let Some(header) = blocks[from].header {
                for index in 0..1 + usize::from(header.is(Spv::LoopMerge)) {
                    let named =
                        self.label(header.word(index)?).map_err(|error| header.blame(error))?;
                    declared[named] |= named != from;
                }
            }
            for &to in blocks[from].successors.iter().filter(|&&to| rank[to] > rank[from]) {
                let (first, several) = entered[to].get_or_insert((from, false));
                *several |= *first != from;
            }
        }
        let is_join = |&&block: &&usize| !declared[block] && entered[block].is_some_and(|e| e.1);
        let joins: Vec<usize> = order.iter().rev().filter(is_join).copied().collect();
        if !joins.is_empty() {
            let dominators = dominators(blocks, &order, &rank);
            for join in joins {
                blocks[dominators[join]].joins.push(join);
            }
        }
        Ok(())
    }
}

/// The reachable blocks, each before those that it leads to by forward edges.
fn reverse_postorder(blocks: &[BasicBlock]) -> Vec<usize> {
    let mut order = Vec::with_capacity(blocks.len());
    let mut seen = vec![false; blocks.len()];
    let mut stack = vec![(0, blocks[0].successors.iter())];
    seen[0] = true;
    while let Some((block, successors)) = stack.last_mut() {
        match successors.rfind(|&&next| !seen[next]) {
            Some(&next) => {
                seen[next] = true;
                stack.push((next, blocks[next].successors.iter()));
            }
            None => {
                order.push(*block);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}

/// Each block's immediate dominator. Structured flow is reducible, so one sweep is enough.
fn dominators(blocks: &[BasicBlock], order: &[usize], rank: &[usize]) -> Vec<usize> {
    let mut parent = vec![usize::MAX; blocks.len()];
    for &from in order {
        for &to in blocks[from].successors.iter().filter(|&&to| rank[to] > rank[from]) {
            let (mut a, mut b) = (from, if parent[to] == usize::MAX { from } else { parent[to] });
            while a != b {
                if rank[a] > rank[b] { a = parent[a] } else { b = parent[b] }
            }
            parent[to] = a;
        }
    }
    parent
}
