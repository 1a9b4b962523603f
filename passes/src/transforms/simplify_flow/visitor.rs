//! What lets other work share the walk of `simplify-flow`.

use planish_ir::{Block, Module, Value};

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
