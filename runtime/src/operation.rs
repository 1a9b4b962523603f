//! An instruction as the op that it stands for.
//!
//! The IR carries an op on a type that it does not model, such as the sum of two cooperative
//! matrices, as an opaque instruction. To execute it, it is the ordinary op again.

use planish_ir::spirv::Op as Spv;
use planish_ir::views::Opaque;
use planish_ir::{Module, Op, Spelling, Value, grammar};

#[derive(Clone, Copy)]
pub(crate) struct Operation<'m> {
    pub inst: Value,
    /// It is [`Op::Opaque`] only where the IR has no op for the opcode.
    pub op: Op,
    /// SPIR-V's opcode, if it has a core one with a name.
    pub opcode: Option<Spv>,
    pub args: &'m [Value],
}

impl<'m> Operation<'m> {
    pub fn of(m: &'m Module, inst: Value) -> Self {
        let Some(Opaque { opcode: number, operands, .. }) = m.as_opaque(inst) else {
            let op = m.op(inst);
            let opcode =
                if let Spelling::Core(opcode) = op.spelling() { Some(opcode) } else { None };
            return Operation { inst, op, opcode, args: m.args(inst) };
        };
        let opcode = Spv::from_u32(m.word(number));
        let (op, args) = match (opcode, operands) {
            (Some(Spv::Variable), [_class, initializer @ ..]) => (Op::Var, initializer),
            (Some(Spv::ExtInst), &[set, number, ref args @ ..])
                if m.op(set) == Op::Import
                    && m.bytes(set) == b"GLSL.std.450"
                    && let Some(op) = grammar::glsl_op(m.word(number)) =>
            {
                (op, args)
            }
            _ => {
                let entry = m.grammar().instruction(m.word(number));
                (entry.map_or(Op::Opaque, |entry| entry.op), operands)
            }
        };
        Operation { inst, op, opcode, args }
    }
}
