//! Appends instructions to the one block of a linearized function, and makes each harmless where its
//! mask does not hold.
//!
//! | Instruction | Where the mask does not hold |
//! | --- | --- |
//! | A store | Writes back what was there |
//! | An index | Is 0 |
//! | An integer division | Divides by 1 |
//! | A shift, a bit field op | Has an amount, an offset and a count of 0 |
//! | A conversion of a float to an integer | Converts 0 |
//!
//! The discards are gathered into one, at the end of the function.

use super::masks::{Mask, Masks};
use crate::analysis::{is_speculatable, memory, poison};
use crate::utils::build::conjunction;
use crate::utils::types::indexed_type;
use planish_ir::spirv::StorageClass;
use planish_ir::views::Store;
use planish_ir::{
    Block, Builder, Flags, Location, Module, Op, Props, Type, TypeKind, Value, Values,
};

/// The discards that have been passed so far.
#[derive(Clone, Copy)]
struct Discard {
    /// The op of the first.
    op: Op,
    /// Whether the invocation has met one. Nothing else of such an invocation is seen, so the masks
    /// take no account of it.
    has_happened: Value,
}

pub struct Emitter<'e, 'b> {
    pub m: &'e mut Module,
    pub masks: &'e mut Masks<'b>,
    /// The source line of new instructions.
    pub location: Option<Location>,
    body: Block,
    discard: Option<Discard>,
    /// The outputs that have been stored to, while it is known that all others are undefined.
    written_outputs: Option<Vec<Value>>,
}

impl<'e, 'b> Emitter<'e, 'b> {
    /// Appends to `body`. Outputs start undefined if nothing runs before that function.
    pub fn new(
        m: &'e mut Module,
        masks: &'e mut Masks<'b>,
        body: Block,
        outputs_start_undefined: bool,
    ) -> Self {
        let written_outputs = outputs_start_undefined.then(Vec::new);
        Emitter { m, masks, location: None, body, discard: None, written_outputs }
    }

    pub fn builder(&mut self) -> Builder<'_> {
        Builder::at_end(self.m, self.body).with_location(self.location)
    }

    /// See [`Masks::value`].
    pub fn mask_value(&mut self, mask: Mask) -> Option<Value> {
        let mut b = Builder::at_end(self.m, self.body).with_location(self.location);
        self.masks.value(&mut b, mask)
    }

    /// Whether code under `mask` can run here where the program would not have run it.
    pub fn is_speculative(&self, mask: Mask) -> bool {
        mask != Mask::ALWAYS || self.discard.is_some()
    }

    /// Moves an instruction, which is no construct and no terminator, to the end of the body.
    pub fn emit(&mut self, inst: Value, mask: Mask) {
        if self.is_speculative(mask) {
            self.guard_operands(inst, mask);
        }
        if self.m.op(inst) == Op::Store {
            self.mask_store(inst, mask);
        } else if self.m.op(inst).is(Props::WRITES) && !self.m.is_pure(inst) {
            self.written_outputs = None;
        }
        self.m.remove(inst);
        self.m.insert_before(self.body.value(), inst);
    }

    /// Records that the invocation discards, by `op`, where `mask` holds.
    pub fn add_discard(&mut self, op: Op, mask: Mask) {
        let here = self.mask_value(mask).unwrap_or_else(|| self.m.bool(true));
        self.discard = Some(match self.discard {
            None => Discard { op, has_happened: here },
            Some(earlier) => {
                let has_happened = self.builder().op(Op::Or, &[earlier.has_happened, here]);
                Discard { has_happened, ..earlier }
            }
        });
    }

    /// Ends the function with its one discard, if it has any, and its return.
    pub fn finish(mut self, result: Option<Value>) {
        if let Some(Discard { op, has_happened }) = self.discard {
            let (branch, [then, otherwise]) = self.builder().if_else(has_happened);
            let mut b = Builder::at_end(self.m, then);
            b.effect(op, &[]);
            if !op.is(Props::TERMINATOR) {
                b.exit(branch, &[]);
            }
            Builder::at_end(self.m, otherwise).exit(branch, &[]);
        }
        self.builder().effect(Op::Return, result.as_slice());
    }

    /// Replaces each operand that could make `inst` fault or give poison.
    fn guard_operands(&mut self, inst: Value, mask: Mask) {
        use Op::*;
        let mut operands = self.m.copy_args(inst);
        match (self.m.op(inst), &mut operands[..]) {
            (Load | Store, [pointer, ..]) => *pointer = self.guarded_pointer(*pointer, mask),
            (UDiv | UMod | SDiv | SRem | SMod, [_, divisor]) if !is_speculatable(self.m, inst) => {
                *divisor = self.guarded(*divisor, 1, mask);
            }
            (FToU | FToS, [float]) => *float = self.guarded(*float, 0, mask),
            (Shl | UShr | SShr, [_, amount]) if poison::may_overshoot(self.m, inst) => {
                *amount = self.guarded(*amount, 0, mask);
            }
            (BitInsert | SBitExtract | UBitExtract, [.., offset, count])
                if poison::may_overshoot(self.m, inst) =>
            {
                *offset = self.guarded(*offset, 0, mask);
                *count = self.guarded(*count, 0, mask);
            }
            (ExtractLane | InsertLane, [vector, .., index]) => {
                *index = self.guarded_index(self.m.ty(*vector), *index, mask);
            }
            _ => return,
        }
        self.m.set_args(inst, &operands);
    }

    /// `value` where the program would have come here, and elsewhere the constant with `harmless_bits`.
    fn guarded(&mut self, value: Value, harmless_bits: u64, mask: Mask) -> Value {
        let is_on_path = self.mask_value(mask);
        let is_alive = self.discard.map(|it| self.builder().op(Op::Not, &[it.has_happened]));
        let runs = conjunction(&mut self.builder(), is_on_path, is_alive);
        let harmless = self.m.splat(self.m.ty(value), harmless_bits);
        match runs {
            Some(runs) => self.builder().op(Op::Select, &[runs, value, harmless]),
            None => value,
        }
    }

    fn guarded_index(&mut self, composite: Type, index: Value, mask: Mask) -> Value {
        let count = self.m.part_count(composite).unwrap_or(1);
        let is_in_range = self.m.index_value(index).is_some_and(|index| index < count);
        if is_in_range { index } else { self.guarded(index, 0, mask) }
    }

    /// `pointer` with each index guarded. The access chain is made again from its root, since it may
    /// have been made outside the branch that guards its use.
    fn guarded_pointer(&mut self, pointer: Value, mask: Mask) -> Value {
        use StorageClass::{StorageBuffer, Uniform, UniformConstant};
        let root = self.m.root_of(pointer);
        let is_resource =
            matches!(self.m.class_of(root), Some(Uniform | UniformConstant | StorageBuffer));
        let mut ty = self.m.pointee_of(root);
        let mut operands = Values::from_slice(&[root]);
        let mut has_changed = false;
        for (level, index) in self.m.access_path(pointer).into_iter().enumerate() {
            let guarded = match self.m.kind(ty) {
                // A mask differs between invocations, and the index of a descriptor may not.
                TypeKind::Array { len: Some(len), .. } if is_resource && level == 0 => {
                    self.bounded_index(index, len)
                }
                _ => self.guarded_index(ty, index, mask),
            };
            has_changed |= guarded != index;
            operands.push(guarded);
            ty = indexed_type(self.m, ty, index).unwrap_or(ty);
        }
        if !has_changed {
            return pointer;
        }
        let pointer_type = self.m.ty(pointer);
        let guarded = self.builder().inst(Op::Access, pointer_type, &operands);
        self.m.add_flags(guarded, self.m.flags(pointer) & Flags::INHERITED);
        guarded
    }

    /// `index < len ? index : 0`
    fn bounded_index(&mut self, index: Value, mut len: Value) -> Value {
        if let Some(known_index) = self.m.index_value(index)
            && let Some(known_len) = self.m.index_value(len)
            && known_index < known_len
        {
            return index;
        }
        let ty = self.m.ty(index);
        let width = |value| self.m.shape(self.m.ty(value)).map(|shape| shape.scalar.width);
        if width(index) != width(len) {
            len = self.builder().inst(Op::SConvert, ty, &[len]);
        }
        let is_in_range = self.builder().op(Op::ULt, &[index, len]);
        let zero = self.m.null(ty);
        let bounded = self.builder().op(Op::Select, &[is_in_range, index, zero]);
        self.m.add_flags(bounded, self.m.flags(index) & Flags::INHERITED);
        bounded
    }

    /// `*p = x` → `*p = mask ? x : *p`, unless what is there is undefined.
    fn mask_store(&mut self, store: Value, mask: Mask) {
        let Some(Store { pointer, value, .. }) = self.m.as_store(store) else { return };
        let was_undefined = self.record_output_store(pointer);
        if !was_undefined && let Some(condition) = self.mask_value(mask) {
            let old = self.builder().op(Op::Load, &[pointer]);
            let masked = self.builder().op(Op::Select, &[condition, value, old]);
            self.m.set_stored_value(store, masked);
        }
    }

    /// Records a store, and says whether it is the first to an output that is undefined until then.
    fn record_output_store(&mut self, pointer: Value) -> bool {
        let m = &*self.m;
        let root = m.root_of(pointer);
        let starts_undefined = m.class_of(pointer) == Some(StorageClass::Output)
            && m.op(root) == Op::Global
            && m.initializer(root).is_none();
        if starts_undefined && let Some(written) = &mut self.written_outputs {
            let is_first = !written.iter().rev().any(|&other| memory::may_alias(m, pointer, other));
            if written.last() != Some(&pointer) {
                written.push(pointer);
            }
            return is_first;
        }
        false
    }
}
