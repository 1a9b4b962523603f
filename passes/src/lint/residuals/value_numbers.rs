//! Value numbering that only looks: it finds equal computations, and changes nothing.

use crate::analysis::memory::{self, MemoryScope};
use crate::lint::instructions;
use crate::utils::expression::Expression;
use planish_ir::{HashMap, Module, Op, Props, Value, Values, text};

/// Gives each computation a leader: the first instruction that does it.
#[derive(Default)]
pub(super) struct ValueNumbering {
    leader_of: HashMap<Value, Value>,
    /// The operands of each expression are leaders.
    leaders: HashMap<Expression, Value>,
}

impl ValueNumbering {
    /// Adds the next instruction, and returns its leader if its operands alone decide its result.
    pub fn add(&mut self, m: &Module, inst: Value) -> Option<Value> {
        let op = m.op(inst);
        let is_constant_load = op == Op::Load && memory::scope(m, inst) == MemoryScope::Constant;
        if !m.is_pure(inst) && !is_constant_load {
            return None;
        }
        let mut operands: Values =
            m.args(inst).iter().map(|arg| *self.leader_of.get(arg).unwrap_or(arg)).collect();
        if op.is(Props::COMMUTATIVE) {
            operands.sort_unstable();
        }
        let expression = Expression::with_operands(m, inst, operands);
        let leader = *self.leaders.entry(expression).or_insert(inst);
        self.leader_of.insert(inst, leader);
        Some(leader)
    }
}

/// A table of each distinct pure computation with how often the module does it, and then a list of
/// each `constant - x` among them.
pub fn value_numbers(m: &Module) -> String {
    let mut numbering = ValueNumbering::default();
    let mut leaders = Vec::new();
    let mut counts = HashMap::<Value, u32>::default();
    for inst in instructions(m) {
        let Some(leader) = numbering.add(m, inst) else { continue };
        *counts.entry(leader).or_default() += 1;
        if leader == inst {
            leaders.push(inst);
        }
    }

    let mut table = String::new();
    let mut differences = String::new();
    for (&leader, line) in leaders.iter().zip(text::print_instructions(m, &leaders)) {
        table += &format!("{:>5}  {line}\n", counts[&leader]);
        if let (Op::FSub, &[minuend, _]) = (m.op(leader), m.args(leader))
            && m.is_constant(minuend)
        {
            differences += &format!("       {line}\n");
        }
    }
    format!("times  value\n{table}differences from a constant:\n{differences}")
}
