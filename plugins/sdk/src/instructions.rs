//! Reads instructions and control flow.

use crate::boundary::{call, list, record};
use crate::{Module, Op, Type, Value};
use planish_abi as abi;
use std::sync::OnceLock;

/// A short list of values.
pub type Values = smallvec::SmallVec<[Value; 8]>;

bitflags::bitflags! {
    /// Marks on a value.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Flags: u32 {
        /// `precise`: no rewrite may change its value.
        const EXACT = abi::FLAG_EXACT;
        /// It may be worked out at medium precision.
        const RELAXED = abi::FLAG_RELAXED;
        /// It may differ between invocations, though it picks a resource.
        const NON_UNIFORM = abi::FLAG_NON_UNIFORM;
        /// The author wants this loop unrolled, this branch flattened or this function inlined.
        const EXPAND = abi::FLAG_EXPAND;
        /// The author wants it left as it is.
        const KEEP = abi::FLAG_KEEP;
        /// This call has no effect, and depends only on its operands.
        const PURE = abi::FLAG_PURE;
    }

    /// What may be assumed of an op.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Props: u32 {
        /// Each lane of the result depends only on the same lane of each vector operand.
        const LANEWISE = abi::PROP_LANEWISE;
        /// The two operands may change places.
        const COMMUTATIVE = abi::PROP_COMMUTATIVE;
        /// The operands alone decide the result.
        const PURE = abi::PROP_PURE;
        /// It may run where the program would not have run it, whatever its operands are.
        const SPECULATABLE = abi::PROP_SPECULATABLE;
        /// It depends on which other invocations run it.
        const CONVERGENT = abi::PROP_CONVERGENT;
        /// It reads memory.
        const READS = abi::PROP_READS;
        /// It writes memory, or has another effect that must stay.
        const WRITES = abi::PROP_WRITES;
        /// It holds blocks.
        const CONSTRUCT = abi::PROP_CONSTRUCT;
        /// It ends a block.
        const TERMINATOR = abi::PROP_TERMINATOR;
        /// It ends a block by going to another.
        const JUMP = abi::PROP_JUMP;
    }
}

/// What the op table and the target say of an op.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OpInfo {
    /// What may be assumed of it.
    pub props: Props,
    /// The SPIR-V instruction that takes the same operands.
    pub opcode: Option<spirv::Op>,
    /// The number of the instruction of `GLSL.std.450` that takes the same operands.
    pub glsl: Option<u32>,
    /// Whether the target has it.
    pub is_leaf: bool,
    /// A rough time on the target, where one addition is 1.
    pub cost: u32,
}

/// An instruction as it was when it was [scanned](Module::scan).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scanned<'m> {
    /// The instruction itself.
    pub value: Value,
    /// What it does.
    pub op: Op,
    /// The type of its result.
    pub ty: Type,
    /// Its flags.
    pub flags: Flags,
    /// Its operands.
    pub operands: &'m [Value],
}

pub(crate) fn some(handle: abi::Handle) -> Option<Value> {
    (handle != 0).then_some(Value(handle))
}

impl Module {
    fn search(&self, root: abi::Handle, ops: &[Op]) -> &[Value] {
        let ops: Vec<u32> = ops.iter().map(|&op| op as u32).collect();
        self.slice(call!(self, find(root, list(&ops))))
    }

    /// The instructions that have one of `ops`, or with none all, in program order.
    pub fn find(&self, ops: &[Op]) -> &[Value] {
        self.search(0, ops)
    }

    /// Like [`Module::find`], inside a function, a block or a construct.
    pub fn find_in(&self, root: Value, ops: &[Op]) -> &[Value] {
        self.search(root.0, ops)
    }

    /// Like [`Module::find`], with all that there is to read of each instruction. For a pass that reads
    /// many, this is faster than a call for each.
    #[inline]
    pub fn scan(&self, ops: &[Op]) -> impl Iterator<Item = Scanned<'_>> + Clone + use<'_> {
        let ops: Vec<u32> = ops.iter().map(|&op| op as u32).collect();
        let mut words: &[Value] = self.slice(call!(self, scan(0, list(&ops))));
        std::iter::from_fn(move || {
            let (&[value, op, ty, flags, count], rest) = words.split_first_chunk()?;
            let operands;
            (operands, words) = rest.split_at_checked(count.0 as usize)?;
            Some(Scanned {
                value,
                op: Op::from_number(op.0),
                ty: Type(ty.0),
                flags: Flags::from_bits_retain(flags.0),
                operands,
            })
        })
    }

    /// The instructions directly in a block. The one that it last gave may be removed or replaced.
    #[inline]
    pub fn instructions(&self, block: Value) -> impl Iterator<Item = Value> {
        let mut next = self.next(block);
        std::iter::from_fn(move || next.inspect(|&inst| next = self.next(inst)))
    }

    /// The first instruction of a block, or the one after an instruction.
    #[inline]
    pub fn next(&self, value: Value) -> Option<Value> {
        some(call!(self, next(value.0)))
    }

    /// The last instruction of a block, or the one before an instruction.
    #[inline]
    pub fn previous(&self, value: Value) -> Option<Value> {
        some(call!(self, previous(value.0)))
    }

    /// Whether a value is still there. To ask is no error.
    pub fn is_live(&self, value: Value) -> bool {
        call!(self, is_live(value.0)) != 0
    }

    /// What an instruction does, or what kind of node another value is.
    #[inline]
    pub fn op(&self, value: Value) -> Op {
        Op::from_number(call!(self, op(value.0)))
    }

    /// The [properties](OpInfo::props) of an op. This is much faster than [`Module::op_info`].
    #[inline]
    pub fn props(&self, op: Op) -> Props {
        // They are the host's, and so the same for every module.
        static KNOWN: [OnceLock<Props>; Op::ALL.len() + 1] = [const { OnceLock::new() }; _];
        let known = &KNOWN[op as usize];
        known.get().copied().unwrap_or_else(|| {
            let props = self.op_info(op).props;
            if call!(self, is_ok()) == 0 { props } else { *known.get_or_init(|| props) }
        })
    }

    /// What the op table and the target say of an op. Nothing may be assumed of [`Op::Unknown`].
    pub fn op_info(&self, op: Op) -> OpInfo {
        let mut info = record!(OpInfo {});
        match op {
            Op::Unknown => info.props = (Props::READS | Props::WRITES | Props::CONVERGENT).bits(),
            _ => call!(self, op_info(op as u32, &mut info)),
        }
        OpInfo {
            props: Props::from_bits_retain(info.props),
            opcode: spirv::Op::from_u32(info.opcode).filter(|_| info.opcode != 0),
            glsl: Some(info.glsl).filter(|&number| number != 0),
            is_leaf: info.is_leaf != 0,
            cost: info.cost,
        }
    }

    /// The type of a value. For a function it is the type that it returns.
    #[inline]
    pub fn type_of(&self, value: Value) -> Type {
        Type(call!(self, type_of(value.0)))
    }

    /// The operand at `index`. Asking for one past the last fails the shader.
    #[inline]
    pub fn operand(&self, value: Value, index: u32) -> Value {
        Value(call!(self, operand(value.0, index)))
    }

    /// All operands of a value. A function's operand is its body, and a block's are its parameters.
    #[inline]
    pub fn operands(&self, value: Value) -> Values {
        let mut few = [Value(0); 8];
        let count = call!(self, operands(value.0, few.as_mut_ptr().cast(), few.len())) as usize;
        if count <= few.len() {
            return Values::from_buf_and_len(few, count);
        }
        let mut many = Values::from_elem(Value(0), count);
        call!(self, operands(value.0, many.as_mut_ptr().cast(), count));
        many
    }

    /// The flags of a value.
    #[inline]
    pub fn flags(&self, value: Value) -> Flags {
        Flags::from_bits_retain(call!(self, flags(value.0)))
    }

    /// The empty block that a construct's exits go to. Its parameters are the construct's results.
    pub fn merge(&self, construct: Value) -> Value {
        Value(call!(self, merge(construct.0)))
    }

    /// The block that a jump goes to.
    pub fn target(&self, jump: Value) -> Value {
        Value(call!(self, target(jump.0)))
    }

    /// The block of a parameter, or the construct or the function of a block.
    pub fn owner(&self, value: Value) -> Option<Value> {
        some(call!(self, owner(value.0)))
    }

    /// Whether fast math lets a rewrite change this instruction's value.
    #[inline]
    pub fn may_change(&self, inst: Value) -> bool {
        call!(self, may_change(inst.0)) != 0
    }
}
