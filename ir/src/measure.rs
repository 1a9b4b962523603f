//! How large a module is, and what its instructions are.

use crate::{Module, Op, Props};

/// A rough kind of op, for statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum OpClass {
    /// Operators, comparisons, selects and conversions.
    Arithmetic,
    /// Pure built-in functions, such as `sin` and `dot`.
    BuiltIn,
    /// Copies, and the ops that build composites and take them apart.
    Composite,
    /// Variables, access chains, loads, stores and atomics.
    Memory,
    /// Sampling, and the other ops on images.
    Image,
    /// Calls of functions.
    Call,
    /// Constructs and terminators.
    Flow,
    /// The rest, such as barriers, derivatives, subgroup ops and opaque instructions.
    Other,
}

impl OpClass {
    /// Every class.
    pub const ALL: &[OpClass] = &[
        Self::Arithmetic,
        Self::BuiltIn,
        Self::Composite,
        Self::Memory,
        Self::Image,
        Self::Call,
        Self::Flow,
        Self::Other,
    ];

    /// Its name as a column of a table that programs read.
    pub fn key(self) -> &'static str {
        match self {
            Self::Arithmetic => "arithmetic",
            Self::BuiltIn => "built_in",
            Self::Composite => "composite",
            Self::Memory => "memory",
            Self::Image => "image",
            Self::Call => "call",
            Self::Flow => "flow",
            Self::Other => "other",
        }
    }

    /// What `--stats` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Arithmetic => "arithmetic",
            Self::BuiltIn => "built-in math",
            Self::Composite => "composites",
            Self::Memory => "memory",
            Self::Image => "images",
            Self::Call => "calls",
            Self::Flow => "control flow",
            Self::Other => "other",
        }
    }
}

impl Op {
    /// The class that statistics count this op in.
    pub fn class(self) -> OpClass {
        let is_in = |first: Op, last: Op| (first..=last).contains(&self);
        match self {
            Op::Call => OpClass::Call,
            _ if self.is(Props::CONSTRUCT | Props::TERMINATOR) => OpClass::Flow,
            _ if is_in(Op::Var, Op::AtomicCompareExchange) => OpClass::Memory,
            _ if is_in(Op::Copy, Op::InsertLane) => OpClass::Composite,
            _ if is_in(Op::Combine, Op::IsResident) => OpClass::Image,
            _ if !self.is(Props::PURE) || self.is(Props::CONVERGENT) => OpClass::Other,
            _ if self.is_built_in() => OpClass::BuiltIn,
            _ => OpClass::Arithmetic,
        }
    }
}

impl Module {
    /// How many instructions in all functions do work. Pointers, variables and the ends of blocks do
    /// not count, and a loop's body counts once.
    pub fn operation_count(&self) -> usize {
        self.count_instructions(|op| {
            !matches!(op, Op::Var | Op::Access) && !op.is(Props::TERMINATOR)
        })
    }

    /// How many instructions in all functions have an op that `test` accepts.
    pub fn count_instructions(&self, mut test: impl FnMut(Op) -> bool) -> usize {
        let mut count = 0;
        for &function in self.functions() {
            self.walk(self.body(function), &mut |inst| count += usize::from(test(self.op(inst))));
        }
        count
    }

    /// Each of [`OpClass::ALL`], with how many instructions of it there are in all functions.
    pub fn count_by_class(&self) -> Vec<(OpClass, usize)> {
        let mut counts: Vec<_> = OpClass::ALL.iter().map(|&class| (class, 0)).collect();
        self.count_instructions(|op| {
            let (_, count) = &mut counts[op.class() as usize];
            *count += 1;
            true
        });
        counts
    }

    /// The bytes that the nodes and their operands take, removed ones included.
    pub fn arena_bytes(&self) -> usize {
        self.value_count() * size_of::<crate::module::Node>() + size_of_val(&self.operands[..])
    }
}
