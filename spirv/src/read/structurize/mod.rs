//! The structurizer: turns the CFG of a function into the IR's tree of constructs.
//!
//! It walks the CFG from the entry, and appends each basic block to the IR block that is being
//! filled. While a construct is being read, its merge block and its continue target are *open*, and
//! so is a loop's header. A branch to an open block becomes a jump, and that block's phis become the
//! parameters of the jump's target. Any other block has one way in, so its code goes where the branch
//! to it was, and each of its phis is simply the value that comes in.
//!
//! SPIR-V declares nearly all joins in merge instructions. For [the others](super::joins), a case that
//! is fallen into becomes a block of a cascade, and any other join gets a scope of its own.

mod loops;
mod selections;

use super::cfg::{BasicBlock, BlockId};
use super::inst::{Inst, too_short};
use super::{Reader, Slot};
use planish_ir::{Block, Error, Flags, Op, Result, Type, Value, Values};
use rspirv::spirv::Op as Spv;

/// Fills the body of the function that `reader` is in.
pub(super) fn structurize<'w>(reader: &mut Reader<'w>, blocks: &[BasicBlock<'w>]) -> Result<()> {
    let states = vec![State::Unread; blocks.len()].into();
    let entry = Arrival { block: BlockId::ENTRY, incoming: Values::new() };
    Structurizer { reader, blocks, states }.read_from(Some(entry))
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unread,
    /// A branch to the block is a jump to this target.
    Open(Block),
    Read,
}

/// Control that comes to a basic block.
struct Arrival {
    block: BlockId,
    /// The value of each of its phis.
    incoming: Values,
}

/// The basic block whose code goes next into the current IR block. There is none once that IR block
/// has its terminator.
type Next = Option<Arrival>;

struct Structurizer<'r, 'w> {
    reader: &'r mut Reader<'w>,
    blocks: &'r [BasicBlock<'w>],
    states: Box<[State]>,
}

impl Structurizer<'_, '_> {
    /// Fills the current IR block, up to its terminator.
    fn read_from(&mut self, mut next: Next) -> Result<()> {
        while let Some(Arrival { block, incoming }) = next {
            if self.states[block] != State::Unread {
                let label = self.blocks[block].label;
                let message = format!("the control flow into block %{label} is not structured");
                return Err(Error::input(message));
            }
            self.states[block] = State::Read;
            next = match self.blocks[block].loop_merge() {
                Some(loop_merge) => self.read_loop(block, loop_merge, &incoming)?,
                None => self.read_block(block, &incoming)?,
            };
        }
        Ok(())
    }

    /// Fills `block` with what `start` appends and leads to. `way_out` is where the jumps go that
    /// lead from it to the code after it.
    fn fill(
        &mut self,
        block: Block,
        way_out: Block,
        start: impl FnOnce(&mut Self) -> Result<Next>,
    ) -> Result<()> {
        self.reader.scopes.enter(block, way_out)?;
        let next = start(self)?;
        self.read_from(next)?;
        self.reader.scopes.leave();
        Ok(())
    }

    /// Appends the code of a basic block, and the construct that it is the header of, if that is no
    /// loop.
    fn read_block(&mut self, id: BlockId, incoming: &[Value]) -> Result<Next> {
        let block = &self.blocks[id];
        self.reader.forget_position();
        for (phi, &value) in block.phis().zip(incoming) {
            self.bind_phi(phi, value)?;
        }
        for inst in block.insts {
            self.reader.read_instruction(inst).map_err(|error| inst.blame(error))?;
        }
        let mut merge = None;
        if let Some(selection_merge) = block.selection_merge() {
            let [merge_label] = selection_merge.leading_operands()?;
            merge = Some(self.reader.block_id(merge_label)?);
        }
        if block.joins.is_empty() {
            self.read_terminator(id, merge)
        } else if block.terminator.is(Spv::Switch) {
            self.read_cascade(id, merge)
        } else {
            let joins: Vec<BlockId> = merge.iter().chain(&block.joins).copied().collect();
            self.nest_scopes(id, &joins)
        }
    }

    /// Lets `value` stand for a phi. A copy carries the phi's `NonUniform`, if the value lacks it.
    fn bind_phi(&mut self, phi: Inst, mut value: Value) -> Result<()> {
        let reader = &mut *self.reader;
        let id = phi.result_id()?;
        if reader.annotations.flags(id).contains(Flags::NON_UNIFORM)
            && !reader.module.flags(value).contains(Flags::NON_UNIFORM)
        {
            value = reader.append(Op::Copy, reader.module.ty(value), &[value]);
            reader.module.add_flags(value, Flags::NON_UNIFORM);
        }
        reader.bind(id, Slot::Value(value))
    }

    /// `merge` is the merge block of the selection that block `id` is the header of.
    fn read_terminator(&mut self, id: BlockId, merge: Option<BlockId>) -> Result<Next> {
        let block = &self.blocks[id];
        let Some((&first, others)) = block.successors.split_first() else {
            let inst = block.terminator;
            self.read_function_exit(inst).map_err(|error| inst.blame(error))?;
            return Ok(None);
        };
        let op = if others.iter().all(|&other| other == first) {
            if merge.is_none() {
                return self.branch(id, first);
            }
            Op::Scope
        } else if block.terminator.is(Spv::Switch) {
            Op::Switch
        } else {
            Op::If
        };
        self.read_selection(id, op, merge)
    }

    /// A terminator that has no successor.
    fn read_function_exit(&mut self, inst: Inst) -> Result<()> {
        let mut args = Values::new();
        let op = match inst.opcode {
            Some(Spv::Return | Spv::ReturnValue) => {
                self.reader.push_ids(inst.operands(), &mut args)?;
                Op::Return
            }
            Some(_) => return self.reader.read_instruction(inst),
            None => {
                args = self.reader.opaque_operands(inst)?;
                Op::Abort
            }
        };
        self.reader.append(op, Type::VOID, &args);
        Ok(())
    }

    /// Follows the edge from one basic block to another: by a jump if that one is open.
    fn branch(&mut self, from: BlockId, to: BlockId) -> Result<Next> {
        let mut incoming = Values::new();
        for phi in self.blocks[to].phis() {
            incoming.push(self.incoming_value(phi, from).map_err(|error| phi.blame(error))?);
        }
        if let State::Open(target) = self.states[to] {
            self.jump(target, &incoming);
            return Ok(None);
        }
        Ok(Some(Arrival { block: to, incoming }))
    }

    fn incoming_value(&mut self, phi: Inst, from: BlockId) -> Result<Value> {
        let (pairs, _) = phi.operands().as_chunks();
        for &[value, parent] in pairs {
            if parent == self.blocks[from].label {
                return self.reader.value(value);
            }
        }
        Err(too_short())
    }

    fn jump(&mut self, target: Block, args: &[Value]) {
        let jump = self.reader.append(Op::Exit, Type::VOID, args);
        self.reader.module.set_target(jump, target);
        self.reader.scopes.add_jump(jump, target);
    }

    fn append_construct(&mut self, op: Op, args: &[Value]) -> Value {
        let construct = self.reader.module.new_construct(op, args);
        self.reader.place(construct)
    }

    /// Lets `fill_blocks` fill a construct while `merge` is open, and then goes on at `merge`.
    /// `fill_blocks` is given the block that the construct's exits go to.
    fn with_merge(
        &mut self,
        construct: Value,
        merge: Option<BlockId>,
        fill_blocks: impl FnOnce(&mut Self, Block) -> Result<()>,
    ) -> Result<Next> {
        let target = self.reader.module.merge(construct);
        let opened = match merge {
            Some(merge) => self.open(merge, target)?,
            None => None,
        };
        fill_blocks(self, target)?;
        Ok(self.close(opened, target))
    }

    /// Makes each branch to `block` a jump to `target`, and gives the block back for
    /// [`Self::close`]. It gives nothing if those branches already jump further out.
    fn open(&mut self, block: BlockId, target: Block) -> Result<Option<BlockId>> {
        if self.states[block] != State::Unread {
            return Ok(None);
        }
        self.states[block] = State::Open(target);
        self.add_params_for_phis(block, target)?;
        Ok(Some(block))
    }

    /// Goes on at the block that was opened as `target`. If there is none, or no jump went there,
    /// the current IR block ends as unreachable.
    fn close(&mut self, opened: Option<BlockId>, target: Block) -> Next {
        if let Some(block) = opened {
            self.states[block] = State::Unread;
            if self.reader.scopes.is_reached(target) {
                // Any further parameters pass values out of the construct.
                let phi_count = self.blocks[block].phis().count();
                let params = &self.reader.module.params(target)[..phi_count];
                self.reader.scopes.define(params);
                return Some(Arrival { block, incoming: params.into() });
            }
        }
        self.reader.append(Op::Unreachable, Type::VOID, &[]);
        None
    }

    fn add_params_for_phis(&mut self, block: BlockId, target: Block) -> Result<()> {
        for phi in self.blocks[block].phis() {
            let ty = self.reader.ty(phi.result_type()?)?;
            let flags = self.reader.annotations.flags(phi.result_id()?);
            let param = self.reader.module.add_param(target, ty);
            self.reader.module.add_flags(param, flags);
        }
        Ok(())
    }
}
