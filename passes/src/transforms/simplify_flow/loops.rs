//! Simplifies loops: one that never goes round becomes a scope, and a continuing block with a single
//! predecessor is merged into the body.

use super::Simplifier;
use super::phis::Time;
use crate::utils::flow::fold_single_entry_params;
use planish_ir::views::Loop;
use planish_ir::{Block, Module, Value, Values};

impl Simplifier<'_> {
    /// `entry` is the time at which the walk entered the loop.
    pub(super) fn visit_loop(&mut self, m: &mut Module, construct: Value, entry: Time) {
        let Some(Loop { body, continuing, .. }) = m.as_loop(construct) else { return };
        let first_jump = self.pending_jumps.len();

        // Of the body's values, only its parameters are in scope in the continuing block.
        let after_params = self.timeline.define_params(m, body);
        self.visit_block(m, body);
        let continues = self.take_jumps_to(m, first_jump, continuing);
        if continues.is_empty() {
            return self.make_loop_a_scope(m, construct, body);
        }

        self.changed |= self.timeline.remove_trivial_phis(m, continuing, &continues, after_params);
        self.timeline.define_params(m, continuing);
        self.visit_block(m, continuing);
        let back_edges = self.take_jumps_to(m, first_jump, body);
        if back_edges.is_empty() {
            m.dissolve_continuing(construct);
            return self.make_loop_a_scope(m, construct, body);
        }

        if let [only_continue] = continues[..]
            && let [back_edge] = back_edges[..]
            && m.last(body) == Some(only_continue)
            && m.last(continuing) == Some(back_edge)
        {
            self.merge_continuing_into_body(m, only_continue, back_edge);
        }
        let mut edges = back_edges;
        edges.push(construct);
        self.changed |= self.timeline.remove_trivial_phis(m, body, &edges, entry);
    }

    /// Moves the code of a continuing block to before the only jump there. The block is left to pass
    /// its parameters on to the next trip.
    fn merge_continuing_into_body(
        &mut self,
        m: &mut Module,
        only_continue: Value,
        back_edge: Value,
    ) {
        let continuing = m.target(only_continue);
        let body = m.target(back_edge);
        let Some(first) = m.first(continuing) else { return };
        let Some(last) = m.before(back_edge) else { return };
        fold_single_entry_params(m, only_continue);
        m.move_range(first, last, only_continue);
        m.set_args(only_continue, &m.copy_args(back_edge));
        m.set_params(continuing, &[]);
        let passed_on = m.add_params_like(continuing, &m.copy_params(body));
        self.timeline.define_params(m, continuing);
        m.set_args(back_edge, &passed_on);
        self.changed = true;
    }

    /// The body runs once, so its parameters have their initial values.
    fn make_loop_a_scope(&mut self, m: &mut Module, construct: Value, body: Block) {
        let initial = Values::from_slice(m.edge_args(construct));
        for (param, initial) in m.copy_params(body).into_iter().zip(initial) {
            m.replace(param, initial);
        }
        m.set_params(body, &[]);
        m.make_scope(construct, body);
        self.changed = true;
    }
}
