//! How large and how costly a module is.

use crate::{Block, Function, HashMap, Module, Op, Props, Target};

/// How many trips a loop is taken to make.
const TRIPS: u64 = 8;

/// A rough kind of op, for statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum OpClass {
    Arithmetic,
    BuiltIn,
    Composite,
    Memory,
    Image,
    Call,
    Flow,
    Other,
}

impl OpClass {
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

    /// The bytes that the nodes and their operands take, removed ones included.
    pub fn arena_bytes(&self) -> usize {
        self.value_count() * size_of::<crate::module::Node>() + size_of_val(&self.operands[..])
    }
}

impl Target {
    /// The sum of the [costs](Target::cost) in the entry points. Each arm of a branch counts, a loop
    /// counts eight times, and a call counts its callee.
    pub fn estimate(&self, m: &Module) -> u64 {
        let mut known = HashMap::default();
        let costs = m
            .entry_points
            .iter()
            .map(|entry| self.estimate_block(m, m.body(entry.function), &mut known));
        costs.fold(0, u64::saturating_add)
    }

    fn estimate_block(&self, m: &Module, block: Block, known: &mut HashMap<Function, u64>) -> u64 {
        let mut sum = 0u64;
        for inst in m.insts(block) {
            let op = m.op(inst);
            let inner = if op == Op::Call && !self.leaves.has_function(m, m.callee(inst)) {
                let callee = m.callee(inst);
                let cost = known
                    .get(&callee)
                    .copied()
                    .unwrap_or_else(|| self.estimate_block(m, m.body(callee), known));
                known.insert(callee, cost);
                cost
            } else {
                let arms = m.blocks(inst).into_iter().map(|arm| self.estimate_block(m, arm, known));
                arms.fold(0, u64::saturating_add).saturating_mul(if op == Op::Loop {
                    TRIPS
                } else {
                    1
                })
            };
            sum = sum.saturating_add(inner).saturating_add(self.cost(op).into());
        }
        sum
    }
}
