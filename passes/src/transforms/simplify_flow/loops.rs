//! Simplifies loops: one that never goes round becomes a scope, and a continuing block with a single
//! predecessor is merged into the body.

use super::phis::Time;
use super::{Simplifier, Visitor};
use crate::utils::flow::fold_single_entry_params;
use planish_ir::views::Loop;
use planish_ir::{Block, Module, Value, Values};

impl<V: Visitor> Simplifier<'_, V> {
    /// `entry` is the time at which the walk entered the loop. Says whether something has changed for code
    /// that the walk had passed.
    pub(super) fn visit_loop(&mut self, m: &mut Module, construct: Value, entry: Time) -> bool {
        let Some(Loop { body, continuing, .. }) = m.as_loop(construct) else { return false };
        let first_jump = self.pending_jumps.len();

        // Of the body's values, only its parameters are in scope in the continuing block.
        let after_params = self.timeline.define_params(m, body);
        let continues = self.visit_body(m, body, continuing);
        if continues.is_empty() {
            make_loop_a_scope(m, construct, body);
            return true;
        }

        self.changed |= self.timeline.remove_trivial_phis(m, continuing, &continues, after_params);
        self.timeline.define_params(m, continuing);
        self.visit_block(m, continuing);
        let mut edges = self.take_jumps_to(m, first_jump, body);
        if edges.is_empty() {
            m.dissolve_continuing(construct);
            make_loop_a_scope(m, construct, body);
            return true;
        }

        // The continuing block may only now have come down to one back edge.
        let has_merged = merge_continuing_into_body(m, body, &continues).is_some();
        edges.push(construct);
        self.timeline.remove_trivial_phis(m, body, &edges, entry) || has_merged
    }

    /// Visits the body, with the code of the continuing block if that can join it. Gives the jumps to the
    /// continuing block.
    fn visit_body(&mut self, m: &mut Module, body: Block, continuing: Block) -> Values {
        let first_jump = self.pending_jumps.len();
        let visit = self.visitor.enter_block(m, body);
        self.visit_code(m, m.cursor(body));
        let mut continues = self.take_jumps_to(m, first_jump, continuing);
        if let Some(first_moved) = merge_continuing_into_body(m, body, &continues) {
            self.changed = true;
            self.visit_code(m, m.cursor_from(first_moved, body));
            continues = self.take_jumps_to(m, first_jump, continuing);
        }
        self.visitor.leave_block(visit);
        continues
    }
}

/// Moves the code of a continuing block to the end of the body, where the only one of `continues` ends the
/// body and the only back edge ends that block. The block is left to pass its parameters on to the next trip.
/// Gives the first instruction that has moved.
fn merge_continuing_into_body(m: &mut Module, body: Block, continues: &[Value]) -> Option<Value> {
    let &[only_continue] = continues else { return None };
    let continuing = m.target(only_continue);
    let back_edge = m.last(continuing).filter(|&last| m.jumps_to(last, body))?;
    let first = m.first(continuing)?;
    let last = m.before(back_edge)?;
    let mut back_edges = 0;
    m.walk(continuing, &mut |inst| back_edges += usize::from(m.jumps_to(inst, body)));
    if back_edges > 1 || m.last(body) != Some(only_continue) {
        return None;
    }
    fold_single_entry_params(m, only_continue);
    m.move_range(first, last, only_continue);
    m.set_args(only_continue, &m.copy_args(back_edge));
    m.set_params(continuing, &[]);
    let passed_on = m.add_params_like(continuing, &m.copy_params(body));
    m.set_args(back_edge, &passed_on);
    Some(first)
}

/// The body runs once, so its parameters have their initial values.
fn make_loop_a_scope(m: &mut Module, construct: Value, body: Block) {
    let initial = Values::from_slice(m.edge_args(construct));
    for (param, initial) in m.copy_params(body).into_iter().zip(initial) {
        m.replace(param, initial);
    }
    m.set_params(body, &[]);
    m.make_scope(construct, body);
}
