//! What a target puts in the place of an op that it lacks. The pass `expand` applies these.

use crate::{Module, NumberType, Op, Result, Target, Value, Version};
use std::fmt;
use std::sync::Arc;

/// A module of helper functions, which may be compiled when it is first asked for.
pub trait Library: fmt::Debug + Send + Sync {
    /// What messages call it.
    fn name(&self) -> &str;

    /// The module, with its aliases resolved, for linking into one of `version`.
    fn module(&self, version: Version) -> Result<Arc<Module>>;
}

/// Code that rewrites instructions.
pub trait LoweringHook: fmt::Debug + Send + Sync {
    /// Replaces those of `insts` that it can, and leaves a valid module. Gives its warnings.
    fn lower(&self, m: &mut Module, target: &Target, insts: &[Value]) -> Result<Vec<String>>;
}

/// How an instruction is lowered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum LoweringAction {
    /// By a call to the overload of this function that fits the operands and the result.
    Helper(Arc<dyn Library>, String),
    /// By code.
    Hook(Arc<dyn LoweringHook>),
}

/// Says that a target lacks an op, on all types or on one, and how to do without it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lowering {
    /// The op, or the row of the table for a plugin's op.
    pub op: Op,
    /// The name of a plugin's op.
    pub intrinsic: Option<String>,
    /// It applies only where an operand or the result is a scalar or a vector of this type.
    pub only_for: Option<NumberType>,
    /// What is done.
    pub action: LoweringAction,
}

impl Lowering {
    /// A lowering of every instruction that has `op`.
    pub fn new(op: Op, action: LoweringAction) -> Self {
        Lowering { op, intrinsic: None, only_for: None, action }
    }

    /// Whether it is for this instruction.
    pub fn applies_to(&self, m: &Module, inst: Value) -> bool {
        let is_named = |name: &String| m.bytes(m.arg(inst, 0)) == name.as_bytes();
        let has_type = |number| {
            let mut shapes = m.args(inst).iter().chain([&inst]).filter_map(|&it| m.shape(m.ty(it)));
            shapes.any(|shape| NumberType::of(shape.scalar) == Some(number))
        };
        m.op(inst) == self.op
            && self.intrinsic.as_ref().is_none_or(is_named)
            && self.only_for.is_none_or(has_type)
    }
}

/// What it is for, as in `fdiv` or `imul on int64`.
impl fmt::Display for Lowering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.intrinsic.as_deref().unwrap_or(self.op.name()))?;
        match self.only_for {
            Some(number) => write!(f, " on {}", number.name()),
            None => Ok(()),
        }
    }
}
