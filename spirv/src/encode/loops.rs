//! Loops, as SPIR-V's loop constructs.
//!
//! The body starts in the header, which saves a block for a loop that tests first. So the
//! `OpLoopMerge` waits for the first branch of the body. What the header's phis get from the back edge
//! is known only at the end of the loop, and is patched in then.

use super::Writer;
use crate::hints;
use planish_ir::views::Loop;
use planish_ir::{Decoration, Value};
use rspirv::spirv::Op as Spv;

/// The words of a header's phi: opcode, type, id, and a value and a block for each of its two edges.
const PHI_WORDS: usize = 7;

/// Where an `OpLoopMerge` has its continue target: after the opcode and the merge block.
const CONTINUE_TARGET_WORD: usize = 2;

impl Writer<'_> {
    /// Writes a loop, up to its merge block.
    pub(super) fn loop_construct(&mut self, construct: Value) {
        let m = self.module;
        let Some(view) = m.as_loop(construct) else { return };
        let header = self.id(view.body.value());
        let preheader = self.body.label;
        self.line(construct);
        self.branch(Spv::Branch, &[header]);
        self.start_block(header);

        let phis_start = self.body.code.words.len();
        for (&param, &initial) in m.params(view.body).iter().zip(view.initial) {
            let ty = self.ty(m.ty(param));
            let id = self.define(param);
            let initial = self.id(initial);
            // Where no back edge is reached, the initial value stays as the second.
            self.body.code.inst(Spv::Phi, &[ty, id, initial, preheader, initial, 0]);
        }

        self.body.header_of = Some(construct);
        self.body.open_loops += 1;
        if self.loop_body(construct, view) {
            self.block(view.continuing);
        } else {
            // SPIR-V wants a back edge even where nothing reaches it.
            self.branch(Spv::Branch, &[header]);
        }
        self.body.open_loops -= 1;
        self.patch_header_phis(view, phis_start);
    }

    /// Writes the body, and starts the continue target. Says whether anything reaches that.
    fn loop_body(&mut self, construct: Value, view: Loop) -> bool {
        if let Some(jump) = self.block_until_jump(view.body) {
            let is_only_continue = self.module.target(jump) == view.continuing
                && !self.body.edges.has_any(view.continuing);
            if is_only_continue && self.body.is_plain_block {
                // The current basic block can itself be the continue target.
                let word = self.body.continue_target_words[&construct];
                self.body.code.words[word] = self.body.label;
                self.alias_params(jump);
                return true;
            }
            self.jump(jump);
        }
        self.start_join(view.continuing)
    }

    /// Gives each phi of the header its value from the current basic block, which has the back edge.
    fn patch_header_phis(&mut self, view: Loop, phis_start: usize) {
        let m = self.module;
        let back_edge = self.body.edges.latest_first(view.body).next();
        for index in 0..m.params(view.body).len() {
            let passed = back_edge.map(|edge| self.id(m.arg(edge.jump, index)));
            let phi = &mut self.body.code.words[phis_start + index * PHI_WORDS..][..PHI_WORDS];
            if let [.., value, from] = phi {
                *value = passed.unwrap_or(*value);
                *from = self.body.label;
            }
        }
    }

    pub(super) fn loop_merge(&mut self, construct: Value) {
        let m = self.module;
        let Some(view) = m.as_loop(construct) else { return };
        let merge = self.id(m.merge(construct).value());
        let continue_target = self.id(view.continuing.value());
        // The decoration holds the rest of the control mask, and then that mask's parameters.
        let mut decorations = m.decorations(construct).iter();
        let decoration = decorations.find(|found| found.kind == Decoration::LOOP_CONTROL);
        let mut control = self.words(&[], decoration.map_or(&[], |found| &found.operands));
        let hints = hints::control_of(m.flags(construct));
        match control.first_mut() {
            Some(mask) => *mask |= hints,
            None => control.push(hints),
        }
        let word = self.body.code.words.len() + CONTINUE_TARGET_WORD;
        self.body.continue_target_words.insert(construct, word);
        let open = self.body.code.begin(Spv::LoopMerge);
        self.body.code.push_words(&[merge, continue_target]);
        self.body.code.push_words(&control);
        self.body.code.end(open);
    }

    /// Starts a new basic block if the current one is a loop's header, which may only end in a branch
    /// that has no selection merge.
    pub(super) fn end_loop_header(&mut self) {
        if self.body.header_of.is_some() {
            let next = self.fresh();
            self.branch(Spv::Branch, &[next]);
            self.start_plain_block(next);
        }
    }
}
