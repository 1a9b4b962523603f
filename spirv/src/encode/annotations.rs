//! Names and decorations.

use super::section::{Section, string_words};
use super::{Id, Writer};
use crate::prepare::narrow::is_storage_only;
use planish_ir::{Flags, Op, Subject, Value};
use rspirv::spirv::{Decoration, Op as Spv};

const FLAG_DECORATIONS: [(Flags, Decoration); 3] = [
    (Flags::RELAXED, Decoration::RelaxedPrecision),
    (Flags::EXACT, Decoration::NoContraction),
    (Flags::NON_UNIFORM, Decoration::NonUniform),
];

impl Writer<'_> {
    /// The result id of `value`, whose instruction is being written.
    #[inline(always)]
    pub(super) fn reserve(&mut self, value: Value) -> Id {
        if self.ids[value] == 0 {
            self.ids[value] = self.fresh();
        }
        self.ids[value]
    }

    /// Gives `value` its result id, with its flags and decorations.
    #[inline(always)]
    pub(super) fn define(&mut self, value: Value) -> Id {
        let id = self.reserve(value);
        self.written[value] = true;
        if !self.module.flags(value).is_empty() {
            self.decorate_value(value);
        }
        id
    }

    #[cold]
    fn decorate_value(&mut self, value: Value) {
        let id = self.ids[value];
        for (flag, decoration) in FLAG_DECORATIONS {
            if self.module.flags(value).contains(flag) {
                self.annotations.inst(Spv::Decorate, &[id, decoration as u32]);
            }
        }
        self.decorate(value.into(), id);
    }

    pub(super) fn decorate(&mut self, subject: Subject, id: Id) {
        let m = self.module;
        for decoration in m.decorations(subject) {
            let ops = || decoration.operands.iter().map(|&operand| m.op(operand));
            let has_text =
                ops().any(|op| op == Op::Text) && decoration.kind != Decoration::LinkageAttributes;
            let has_ids = ops().any(|op| !matches!(op, Op::Text | Op::Literal));
            let kind = decoration.kind.word();
            let (opcode, head) = match subject {
                Subject::Member(_, index) if has_text => {
                    (Spv::MemberDecorateString, &[id, index, kind][..])
                }
                Subject::Member(_, index) if has_ids => {
                    (Spv::MemberDecorateIdEXT, &[id, index, kind][..])
                }
                Subject::Member(_, index) => (Spv::MemberDecorate, &[id, index, kind][..]),
                _ if has_ids => (Spv::DecorateId, &[id, kind][..]),
                _ if has_text => (Spv::DecorateString, &[id, kind][..]),
                _ => (Spv::Decorate, &[id, kind][..]),
            };
            let words = self.words(head, &decoration.operands);
            self.annotations.inst(opcode, &words);
        }
    }

    /// The names of everything that was written, in the order of the ids.
    pub(super) fn names(&self) -> Section {
        let m = self.module;
        let place = |subject| match subject {
            // To the validator a name is a use, which such a value may not have.
            Subject::Value(value) if self.has_storage_only && is_storage_only(m, m.ty(value)) => {
                None
            }
            Subject::Value(value) if self.written[value] => Some((self.ids[value], None)),
            Subject::Type(ty) => Some((self.type_ids[ty], None)),
            Subject::Member(ty, index) if (index as usize) < m.members(ty).len() => {
                Some((self.type_ids[ty], Some(index)))
            }
            _ => None,
        };
        let mut named = Vec::with_capacity(m.named().size_hint().0);
        for subject in m.named() {
            if let Some((id, member)) = place(subject)
                && id != 0
            {
                named.push(((id, member), subject));
            }
        }
        named.sort_unstable_by_key(|&(place, _)| place);
        let mut section = Section::with_capacity(6 * named.len());
        for ((id, member), subject) in named {
            let open = section.begin(if member.is_some() { Spv::MemberName } else { Spv::Name });
            section.push(id);
            section.push_words(member.as_slice());
            section.words.extend(string_words(m.name_bytes(subject).unwrap_or_default()));
            section.end(open);
        }
        section
    }
}
