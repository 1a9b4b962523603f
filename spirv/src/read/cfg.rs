//! The control-flow graph (CFG) of one SPIR-V function: its basic blocks, and the edges between them.

use super::inst::{Inst, Insts, too_short};
use super::{Reader, Slot};
use planish_ir::{Error, Props, Result};
use rspirv::spirv::{Capability, Op as Spv};
use smallvec::{SmallVec, smallvec};
use std::ops::{Index, IndexMut};

/// A basic block of the function that is being read, by its place there. It indexes any list that
/// has an item for each block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BlockId(u32);

impl BlockId {
    pub const ENTRY: BlockId = BlockId(0);
}

impl<T> Index<BlockId> for [T] {
    type Output = T;

    #[inline]
    fn index(&self, block: BlockId) -> &T {
        &self[block.0 as usize]
    }
}

impl<T> IndexMut<BlockId> for [T] {
    #[inline]
    fn index_mut(&mut self, block: BlockId) -> &mut T {
        &mut self[block.0 as usize]
    }
}

pub(super) struct BasicBlock<'w> {
    /// The result id of its `OpLabel`.
    pub label: u32,
    /// Everything between the label and the terminator.
    pub insts: Insts<'w>,
    /// The start of that, up to its last phi.
    phi_section: Insts<'w>,
    /// The `OpSelectionMerge` or `OpLoopMerge` that makes it the header of a construct.
    pub merge_inst: Option<Inst<'w>>,
    pub terminator: Inst<'w>,
    /// In the terminator's order, once for each mention.
    pub successors: SmallVec<[BlockId; 2]>,
    /// The [undeclared joins](super::joins) that it immediately dominates. The last to run is first.
    pub joins: Vec<BlockId>,
}

/// Few functions have blocks that are shorter than this on average.
const USUAL_BLOCK_WORDS: usize = 20;

/// Whether an opcode ends a function's parameters, or one of its blocks.
pub(super) fn ends_code(opcode: u32) -> bool {
    opcode == Spv::Label as u32 || opcode == Spv::FunctionEnd as u32
}

fn is_debug(inst: Inst) -> bool {
    matches!(inst.opcode, Some(Spv::Line | Spv::NoLine | Spv::ExtInst))
}

/// Whether `inst`, which `rest` follows, ends its block.
#[inline]
fn is_terminator(inst: Inst, mut rest: Insts) -> bool {
    match inst.opcode {
        Some(Spv::Branch | Spv::BranchConditional | Spv::Switch) => true,
        Some(Spv::Return | Spv::ReturnValue) => true,
        _ if inst.entry.op.is(Props::TERMINATOR) => true,
        // A grammar does not say which opcodes are terminators. One that comes last in a block is.
        None if !inst.entry.has_result => {
            let next = rest.find(|&later| !is_debug(later));
            next.is_some_and(|next| ends_code(next.entry.number.into()))
        }
        _ => false,
    }
}

impl<'w> BasicBlock<'w> {
    /// Takes a block off the front of `rest`, which starts just after the block's label.
    fn take(label: u32, rest: &mut Insts<'w>) -> Result<Self> {
        let no_terminator = || Error::input(format!("block %{label} has no terminator"));
        let start = *rest;
        let mut phi_section = start.before(start);
        let mut may_have_phi = true;
        let mut merge_inst = None;
        let (insts, terminator) = loop {
            if rest.skip_modelled() {
                // A merge instruction counts only straight before the terminator.
                merge_inst = None;
                may_have_phi = false;
            }
            let here = *rest;
            let inst = rest.next().ok_or_else(no_terminator)?;
            match inst.opcode {
                Some(Spv::Label | Spv::FunctionEnd) => return Err(no_terminator()),
                Some(Spv::Phi) if may_have_phi => phi_section = start.before(*rest),
                Some(Spv::SelectionMerge | Spv::LoopMerge) => {
                    merge_inst = Some(inst);
                    may_have_phi = false;
                }
                _ if is_terminator(inst, *rest) => break (start.before(here), inst),
                _ if is_debug(inst) => {}
                _ => {
                    merge_inst = None;
                    may_have_phi = false;
                }
            }
        };
        if !rest.take_until(ends_code).all(is_debug) {
            return Err(Error::input(format!("block %{label} goes on after its terminator")));
        }
        Ok(BasicBlock {
            label,
            insts,
            phi_section,
            merge_inst,
            terminator,
            successors: SmallVec::new(),
            joins: Vec::new(),
        })
    }

    pub fn phis(&self) -> impl Iterator<Item = Inst<'w>> + use<'w> {
        self.phi_section.filter(|inst| inst.is(Spv::Phi))
    }

    pub fn selection_merge(&self) -> Option<Inst<'w>> {
        self.merge_inst.filter(|inst| inst.is(Spv::SelectionMerge))
    }

    pub fn loop_merge(&self) -> Option<Inst<'w>> {
        self.merge_inst.filter(|inst| inst.is(Spv::LoopMerge))
    }
}

impl<'w> Reader<'w> {
    /// The block that has the label `id`.
    pub(super) fn block_id(&self, id: u32) -> Result<BlockId> {
        match self.slot(id) {
            Slot::Label(block) => Ok(block),
            _ => Err(Error::input(format!("%{id} is not a block of this function"))),
        }
    }

    /// Takes a function's blocks off the front of `rest`, and finds their successors.
    pub(super) fn read_blocks(&mut self, rest: &mut Insts<'w>) -> Result<Vec<BasicBlock<'w>>> {
        let body = *rest;
        let mut blocks = Vec::with_capacity(body.word_count() / USUAL_BLOCK_WORDS + 1);
        while let Some(inst) = rest.first()
            && inst.is(Spv::Label)
        {
            rest.next();
            let label = inst.result_id()?;
            let id = BlockId(blocks.len() as u32);
            blocks.push(BasicBlock::take(label, rest)?);
            self.bind(label, Slot::Label(id))?;
        }
        for block in &mut blocks {
            let terminator = block.terminator;
            block.successors =
                self.successors(terminator, body).map_err(|error| terminator.blame(error))?;
        }
        Ok(blocks)
    }

    fn successors(&self, terminator: Inst, body: Insts) -> Result<SmallVec<[BlockId; 2]>> {
        match (terminator.opcode, terminator.operands()) {
            (Some(Spv::Branch), &[target]) => Ok(smallvec![self.block_id(target)?]),
            (Some(Spv::BranchConditional), &[_condition, if_true, if_false, ..]) => {
                Ok(SmallVec::from_buf([self.block_id(if_true)?, self.block_id(if_false)?]))
            }
            (Some(Spv::Switch), &[selector, default, ref cases @ ..]) => {
                let literal_words = self.literal_words(selector, body);
                let mut successors = smallvec![self.block_id(default)?];
                for case in cases.chunks(literal_words + 1) {
                    let &target = case.get(literal_words).ok_or_else(too_short)?;
                    successors.push(self.block_id(target)?);
                }
                Ok(successors)
            }
            (Some(Spv::Branch | Spv::BranchConditional | Spv::Switch), _) => Err(too_short()),
            _ => Ok(SmallVec::new()),
        }
    }

    /// How many words each literal of a switch on `selector` takes. The selector may be defined in
    /// `body`, which has not been translated yet.
    fn literal_words(&self, selector: u32, mut body: Insts) -> usize {
        let ty = match self.slot(selector) {
            Slot::Value(value) => Some(self.module.ty(value)),
            _ if !self.module.has_capability(Capability::Int64) => None,
            _ => {
                let defines = |inst: &Inst| inst.entry.has_type && inst.result_id() == Ok(selector);
                body.find(defines).and_then(|inst| self.ty(inst.result_type().ok()?).ok())
            }
        };
        match ty.and_then(|ty| self.module.shape(ty)) {
            Some(shape) if shape.scalar.width > 32 => 2,
            _ => 1,
        }
    }
}
