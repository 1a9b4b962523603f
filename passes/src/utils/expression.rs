//! The key under which equal computations meet in a hash table.

use planish_ir::{Flags, Module, Op, Type, Value, Values};

/// All that decides the value of a pure instruction.
#[derive(PartialEq, Eq, Hash)]
pub struct Expression {
    op: Op,
    ty: Type,
    flags: Flags,
    operands: Values,
}

impl Expression {
    pub fn of(m: &Module, inst: Value) -> Self {
        Self::with_operands(m, inst, m.copy_args(inst))
    }

    /// What `inst` would compute from other operands.
    pub fn with_operands(m: &Module, inst: Value, operands: Values) -> Self {
        Expression { op: m.op(inst), ty: m.ty(inst), flags: m.flags(inst), operands }
    }
}
