//! Loops. The header and what follows it become the body, and the continue construct becomes the
//! continuing block. The header's phis are the parameters of the body.

use super::{Next, State, Structurizer};
use crate::hints;
use crate::read::cfg::BlockId;
use crate::read::inst::Inst;
use planish_ir::grammar::EnumerationId;
use planish_ir::{Decoration, Op, Result, Value, Values};

impl Structurizer<'_, '_> {
    /// `initial` is what the phis of `header` start with.
    pub(super) fn read_loop(
        &mut self,
        header: BlockId,
        loop_merge: Inst,
        initial: &[Value],
    ) -> Result<Next> {
        let [merge_label, continue_label] = loop_merge.leading_operands()?;
        let merge = self.reader.block_id(merge_label)?;
        let continue_target = self.reader.block_id(continue_label)?;
        let continues_at_header = continue_target == header;

        let body = self.reader.module.new_block();
        let continuing = self.reader.module.new_block();
        let mut args = Values::from_slice(&[body.value(), continuing.value()]);
        args.extend_from_slice(initial);
        self.add_params_for_phis(header, body)?;
        let params = self.reader.module.copy_params(body);
        let construct = self.append_construct(Op::Loop, &args);
        self.read_loop_control(construct, loop_merge)?;

        self.with_merge(construct, Some(merge), |this, way_out| {
            // Both blocks see the parameters, so those have a scope around the two.
            this.reader.scopes.enter(body, way_out)?;
            this.reader.scopes.define(&params);

            // A header that is its own continue target is first open as the continuing block.
            this.states[header] = if continues_at_header { State::Unread } else { State::Read };
            let opened = this.open(continue_target, continuing)?;
            this.fill(body, continuing, |this| {
                let next = this.read_block(header, &params);
                let m = &mut this.reader.module;
                let first_line = m.first(body).and_then(|inst| m.location(inst));
                m.set_location(construct, first_line);
                next
            })?;

            // From here on, a branch to the header is the back edge.
            this.fill(continuing, way_out, |this| {
                let next = this.close(opened, continuing);
                this.states[header] = State::Open(body);
                if continues_at_header && let Some(arrival) = &next {
                    this.jump(body, &arrival.incoming);
                    return Ok(None);
                }
                Ok(next)
            })?;
            this.states[header] = State::Read;
            this.reader.scopes.leave();
            Ok(())
        })
    }

    /// The unroll hints become flags. The rest of the mask, with its parameters, is a decoration.
    fn read_loop_control(&mut self, construct: Value, loop_merge: Inst) -> Result<()> {
        let ([_merge, _continue_target, control], parameters) = loop_merge.split_operands()?;
        self.reader.module.add_flags(construct, hints::flags_of(control));
        let others = control & !hints::MASK;
        if others != 0 {
            let words = [&[others], parameters].concat();
            let mut operands = Values::new();
            self.reader
                .push_mask(EnumerationId::LOOP_CONTROL, &words, &mut operands)
                .map_err(|error| loop_merge.blame(error))?;
            let decoration = Decoration::new(Decoration::LOOP_CONTROL, &operands);
            self.reader.module.decorate(construct, decoration);
        }
        Ok(())
    }
}
