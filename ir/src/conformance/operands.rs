//! Holds the operands of an instruction to SPIR-V's grammar: how many there are, and which are
//! literals.

use super::{Check, has_opaque_type, require};
use crate::grammar::{Class, Instruction, Kind, Operand, Quantifier};
use crate::{Module, Op, Spelling, Type, Value};
use rspirv::spirv::Op as Spv;

const WANTS_VALUE: &str = "has a literal or a text where a value belongs";
const WANTS_LITERAL: &str = "has a value where a literal belongs";
const TOO_FEW: &str = "has too few operands";
const TOO_MANY: &str = "has too many operands";

pub fn check(m: &Module, inst: Value) -> Check {
    let op = m.op(inst);
    let args = m.args(inst);
    if let (Op::Opaque | Op::Abort | Op::SpecOp, &[opcode, ref operands @ ..]) = (op, args) {
        let Some(entry) = m.grammar().instruction(m.word(opcode)) else { return Ok(()) };
        match_all(m, m.grammar().operands(entry), operands)?;
        return check_opaque(m, inst, entry);
    }
    let is_no_value = |&arg: &Value| matches!(m.op(arg), Op::TypeRef | Op::String | Op::Import);
    require(!args.iter().any(is_no_value), "has a type or a string where a value belongs")?;
    match op.spelling() {
        Spelling::Core(opcode) => match m.grammar().instruction(opcode as u32) {
            Some(entry) => match_all(m, m.grammar().operands(entry), args),
            None => Ok(()),
        },
        Spelling::Glsl(_) => require(args.iter().all(|&arg| is_id(m, arg)), WANTS_VALUE),
        Spelling::Own => Ok(()),
    }
}

/// Checks the operands of a decoration or an execution mode. `opcode` is the instruction that
/// declares it, whose last operand is its kind.
pub fn check_parameters(m: &Module, opcode: Spv, kind: u32, args: &[Value]) -> Check {
    let grammar = m.grammar();
    let declaring = grammar.instruction(opcode as u32).map(|entry| grammar.operands(entry));
    let Some([.., Operand { kind: Kind::Enumerant(enumeration), .. }]) = declaring else {
        return Ok(());
    };
    let wanted: Vec<Operand> = grammar.parameters(*enumeration, kind).copied().collect();
    match_all(m, &wanted, args)
}

fn check_opaque(m: &Module, inst: Value, entry: &Instruction) -> Check {
    require(entry.has_type || m.ty(inst) == Type::VOID, "has no result")?;
    let is_extended = matches!(entry.known, Some(Spv::ExtInst | Spv::ExtInstWithForwardRefsKHR));
    let needs_type = entry.has_type && !is_extended;
    require(!needs_type || m.ty(inst) != Type::VOID, "has a result, whose type must be stated")?;
    if m.op(inst) == Op::SpecOp || !m.is_placed(inst) {
        return Ok(());
    }
    let is_structure = matches!(
        entry.known,
        Some(
            Spv::Phi
                | Spv::Label
                | Spv::Branch
                | Spv::BranchConditional
                | Spv::Switch
                | Spv::SelectionMerge
                | Spv::LoopMerge
                | Spv::Return
                | Spv::ReturnValue
                | Spv::Function
                | Spv::FunctionParameter
                | Spv::FunctionEnd
                | Spv::Capability
                | Spv::Extension
                | Spv::Name
                | Spv::MemberName
                | Spv::Decorate
                | Spv::MemberDecorate
        )
    );
    require(entry.class == Class::Other && !is_structure, "cannot be an instruction of a block")?;
    // An op's own rules are checked only under its own name.
    let has_unknown_type = |&value: &Value| has_opaque_type(m, value) || !m.is_plain(m.ty(value));
    require(
        entry.op == Op::Opaque
            || has_unknown_type(&inst) && m.ty(inst) != Type::VOID
            || m.args(inst).iter().any(|arg| m.ty(*arg) != Type::VOID && has_unknown_type(arg)),
        "has an op of its own, which must be used in place of `opaque`",
    )
}

fn is_id(m: &Module, arg: Value) -> bool {
    !matches!(m.op(arg), Op::Literal | Op::Text)
}

fn match_all(m: &Module, wanted: &[Operand], mut args: &[Value]) -> Check {
    for operand in wanted {
        match_operand(m, operand, &mut args)?;
    }
    require(args.is_empty(), TOO_MANY)
}

/// Takes what `operand` stands for from the front of `args`.
fn match_operand(m: &Module, operand: &Operand, args: &mut &[Value]) -> Check {
    match operand.quantifier {
        Quantifier::One => match_one(m, operand.kind, args),
        Quantifier::Optional if args.is_empty() => Ok(()),
        Quantifier::Optional => match_one(m, operand.kind, args),
        Quantifier::Any => {
            while !args.is_empty() {
                match_one(m, operand.kind, args)?;
            }
            Ok(())
        }
    }
}

fn match_one(m: &Module, kind: Kind, args: &mut &[Value]) -> Check {
    let &arg = args.split_off_first().ok_or(TOO_FEW)?;
    match kind {
        Kind::Id | Kind::Result | Kind::ResultType => require(is_id(m, arg), WANTS_VALUE),
        Kind::String => require(m.op(arg) == Op::Text, "needs a text"),
        Kind::Word => require(m.op(arg) == Op::Literal, WANTS_LITERAL),
        Kind::Enumerant(enumeration) => {
            require(m.op(arg) == Op::Literal, WANTS_LITERAL)?;
            for parameter in m.grammar().parameters(enumeration, m.word(arg)) {
                match_operand(m, parameter, args)?;
            }
            Ok(())
        }
        // These take the rest of the instruction.
        Kind::Number | Kind::Opcode | Kind::IdAndId | Kind::IdAndWord | Kind::WordAndId => {
            *args = &[];
            Ok(())
        }
    }
}
