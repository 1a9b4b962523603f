//! The edges of a loop, its exit tests and its induction variables.

use planish_ir::{Block, Module, Op, Props, Value, Values};

/// A loop with a single back edge, which ends its continuing block.
///
/// It holds only blocks, jumps and `if`s, so it stays true while passes rewrite values.
#[derive(PartialEq, Eq)]
pub struct LoopShape {
    pub construct: Value,
    pub body: Block,
    pub continuing: Block,
    /// Every jump to the continuing block.
    pub continues: Values,
    /// The only jump to the continuing block, if that ends the body.
    pub only_continue: Option<Value>,
    /// The jump to the next trip.
    pub back_edge: Value,
    /// The `if`s that dominate the back edge, so that every whole trip runs them.
    unconditional_ifs: Values,
}

/// An `if` that every trip runs, and that can end the loop.
#[derive(Clone, Copy)]
pub struct ExitTest {
    pub branch: Value,
    pub condition: Value,
    /// The value of the condition that ends the loop.
    pub ends_when: bool,
}

/// A parameter of a loop's body: a phi of the loop header, with its two incoming values. Whether it
/// steps evenly is for each user to find out from `next`.
#[derive(Clone, Copy)]
pub struct InductionVariable {
    pub param: Value,
    /// Its value on the first trip.
    pub initial: Value,
    /// What the back edge passes for it.
    pub next: Value,
}

impl LoopShape {
    pub fn of(m: &Module, construct: Value) -> Option<LoopShape> {
        let view = m.as_loop(construct)?;
        let body = view.body;
        let continuing = view.continuing;
        let back_edge = m.last(continuing).filter(|&last| m.jumps_to(last, body))?;
        let mut unconditional_ifs = Values::new();
        let mut continues = Values::new();
        let mut has_other_back_edge = false;
        for block in [body, continuing] {
            for inst in m.insts(block).filter(|&inst| m.op(inst).is(Props::CONSTRUCT)) {
                let may_be_skipped = block == body && !continues.is_empty();
                if m.op(inst) == Op::If && !may_be_skipped {
                    unconditional_ifs.push(inst);
                }
                for inner in m.blocks(inst) {
                    m.walk(inner, &mut |nested| match m.op(nested) {
                        Op::Continue if m.target(nested) == continuing => continues.push(nested),
                        Op::Next if m.target(nested) == body => has_other_back_edge = true,
                        _ => {}
                    });
                }
            }
        }
        if has_other_back_edge {
            return None;
        }
        let mut only_continue = None;
        if let Some(end) = m.last(body).filter(|&last| m.jumps_to(last, continuing)) {
            if continues.is_empty() {
                only_continue = Some(end);
            }
            continues.push(end);
        }
        Some(LoopShape {
            construct,
            body,
            continuing,
            continues,
            only_continue,
            back_edge,
            unconditional_ifs,
        })
    }

    /// One for each parameter of the body, in order.
    pub fn induction_variables<'m>(
        &self,
        m: &'m Module,
    ) -> impl Iterator<Item = InductionVariable> + use<'m> {
        let incoming = m.edge_args(self.construct).iter().zip(m.edge_args(self.back_edge));
        let params = m.params(self.body).iter();
        params.zip(incoming).map(|(&param, (&initial, &next))| InductionVariable {
            param,
            initial,
            next,
        })
    }

    /// The induction variable that `param` is, if it is a parameter of the body.
    pub fn induction_variable(&self, m: &Module, param: Value) -> Option<InductionVariable> {
        self.induction_variables(m).find(|variable| variable.param == param)
    }

    /// The exit tests, in program order.
    pub fn exit_tests(&self, m: &Module) -> impl Iterator<Item = ExitTest> {
        self.unconditional_ifs.iter().filter_map(move |&branch| {
            let view = m.as_if(branch)?;
            let ends_when =
                [true, false].into_iter().find(|&holds| self.always_leaves(m, view.arm(holds)))?;
            Some(ExitTest { branch, condition: view.condition, ends_when })
        })
    }

    /// Whether an arm is straight-line code that ends by leaving the loop.
    fn always_leaves(&self, m: &Module, arm: Block) -> bool {
        let leaves = |last| m.jumps_to(last, m.merge(self.construct)) || m.op(last) == Op::Return;
        m.last(arm).is_some_and(leaves) && !m.insts(arm).any(|inst| m.op(inst).is(Props::CONSTRUCT))
    }
}
