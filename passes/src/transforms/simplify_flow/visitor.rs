//! What lets other work share the walk of `simplify-flow`.

use crate::utils::bodies;
use planish_ir::{Block, Module, Op, Props, Value};

/// Is shown, in program order, the code that can run. It may be shown a construct more than once.
pub trait Visitor {
    /// What it keeps for one visit to a block.
    type Visit: Copy;

    fn enter_block(&mut self, m: &Module, block: Block) -> Self::Visit;

    fn leave_block(&mut self, visit: Self::Visit);

    /// The code of a block that it has left now stands in the block where the walk is.
    fn adopt_block(&mut self, _visit: Self::Visit) {}

    /// It may replace `inst`, which is no construct, and add instructions before it. A terminator stays.
    fn instruction(&mut self, _m: &mut Module, _inst: Value) {}

    /// Comes before the blocks of a construct. Says whether it has changed the condition.
    fn enter_construct(&mut self, _m: &mut Module, _construct: Value) -> bool {
        false
    }

    /// Comes after the blocks of a construct.
    fn leave_construct(&mut self, _construct: Value) {}

    /// It may replace an `if` that has been simplified, and that is still needed.
    fn finished_if(&mut self, _m: &mut Module, _construct: Value) {}
}

/// No other work.
impl Visitor for () {
    type Visit = ();

    fn enter_block(&mut self, _: &Module, _: Block) {}

    fn leave_block(&mut self, _: ()) {}
}

/// Shows `visitor` all the code of a module once, and leaves control flow as it is.
pub fn visit_all(m: &mut Module, visitor: &mut impl Visitor) {
    for body in bodies(m) {
        visit_block(m, body, visitor);
    }
}

fn visit_block(m: &mut Module, block: Block, visitor: &mut impl Visitor) {
    let visit = visitor.enter_block(m, block);
    let mut cursor = m.cursor(block);
    while let Some(inst) = cursor.next(m) {
        if !m.op(inst).is(Props::CONSTRUCT) {
            visitor.instruction(m, inst);
            continue;
        }
        m.resolve_operands(inst);
        visitor.enter_construct(m, inst);
        for inner in m.blocks(inst) {
            visit_block(m, inner, visitor);
        }
        visitor.leave_construct(inst);
        if m.op(inst) == Op::If {
            visitor.finished_if(m, inst);
        }
    }
    visitor.leave_block(visit);
}
