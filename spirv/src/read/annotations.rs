//! Names and decorations. They come before what they describe, so they wait here for it.

use super::Reader;
use super::binary::Binary;
use super::inst::{Insts, take_string, too_short};
use planish_ir::grammar::{self, EnumerationId};
use planish_ir::{
    Code, Decoration, Error, ErrorKind, Flags, Op, Result, Subject, Type, Value, limits,
};
use rspirv::spirv::{self, Decoration as Kind, Op as Spv};
use std::num::NonZeroU32;

/// Decorations from this number on come from extensions. A few of them put an id in `OpDecorate`.
const FIRST_OF_EXTENSIONS: u32 = 4096;

/// One more than the index of an annotation.
type Link = Option<NonZeroU32>;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Name,
    /// A decoration whose operands are literal words.
    Words,
    Ids,
    Strings,
}

#[derive(Clone, Copy)]
pub(super) struct Annotation<'w> {
    target: u32,
    member: Option<u32>,
    form: Form,
    /// A name, or a decoration and its operands.
    words: &'w [u32],
    /// The next annotation of the same target.
    next: Link,
}

impl Annotation<'_> {
    /// The kind of a decoration.
    pub fn kind(&self) -> Option<Code<Kind>> {
        if self.form == Form::Name {
            return None;
        }
        self.words.first().map(|&kind| Code::from_word(kind))
    }

    /// The first operand of a decoration.
    pub fn operand(&self) -> Option<u32> {
        let &[_kind, operand, ..] = self.words else { return None };
        Some(operand)
    }

    /// The flag that the IR has in place of this decoration.
    fn flag(&self) -> Option<Flags> {
        match self.kind()?.known()? {
            Kind::NoContraction => Some(Flags::EXACT),
            Kind::RelaxedPrecision => Some(Flags::RELAXED),
            Kind::NonUniform => Some(Flags::NON_UNIFORM),
            // Promises that a rewrite could make false, and that nothing needs.
            Kind::NoSignedWrap | Kind::NoUnsignedWrap => Some(Flags::empty()),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Annotations<'w> {
    all: Vec<Annotation<'w>>,
    /// For each id, its first annotation.
    first: Vec<Link>,
    /// Decorations with ids, which may be defined after their subject.
    late: Vec<(Subject, Annotation<'w>)>,
}

impl<'w> Annotations<'w> {
    #[inline]
    pub fn has_any(&self, id: u32) -> bool {
        self.first_of(id).is_some()
    }

    #[inline]
    fn first_of(&self, id: u32) -> Link {
        self.first.get(id as usize).copied().flatten()
    }

    #[inline]
    fn get(&self, link: Link) -> Option<&Annotation<'w>> {
        self.all.get(link?.get() as usize - 1)
    }

    /// Those of one id, in the order of the input.
    #[inline]
    pub fn of(&self, id: u32) -> impl Iterator<Item = &Annotation<'w>> + Clone {
        std::iter::successors(self.get(self.first_of(id)), |annotation| self.get(annotation.next))
    }

    #[inline]
    pub fn find(&self, id: u32, kind: Kind) -> Option<&Annotation<'w>> {
        self.of(id).find(|annotation| annotation.kind() == Some(kind.into()))
    }

    pub fn flags(&self, id: u32) -> Flags {
        self.of(id).filter_map(Annotation::flag).collect()
    }

    /// About how many subjects have decorations. Compilers put those of one subject together.
    fn decorated_count(&self) -> usize {
        let runs = self.all.chunk_by(|a, b| (a.target, a.member) == (b.target, b.member));
        runs.filter(|run| run.iter().any(|annotation| annotation.form != Form::Name)).count()
    }

    fn build_index(&mut self, bound: usize) {
        let last_target = self.all.iter().map(|annotation| annotation.target).max();
        self.first = vec![None; last_target.map_or(0, |last| bound.min(last as usize + 1))];
        for (index, annotation) in self.all.iter_mut().enumerate().rev() {
            if let Some(first) = self.first.get_mut(annotation.target as usize) {
                annotation.next = std::mem::replace(first, NonZeroU32::new(index as u32 + 1));
            }
        }
    }

    /// Gives the targets of each `OpGroupDecorate` the decorations of its group.
    fn expand_groups(&mut self, insts: Insts, bound: usize) -> Result<()> {
        let mut copies = Vec::new();
        for inst in insts {
            // Each target is an id, or an id and a member.
            let target_words = match inst.opcode {
                Some(Spv::GroupDecorate) => 1,
                Some(Spv::GroupMemberDecorate) => 2,
                _ => continue,
            };
            let ([group], targets) = inst.split_operands()?;
            let group = self.of(group);
            for words in targets.chunks(target_words) {
                let Some((&target, member)) = words.split_first() else { continue };
                let member = member.first().copied();
                let decorations = group.clone().filter(|a| a.form != Form::Name);
                copies.extend(decorations.map(|&a| Annotation { target, member, ..a }));
                if copies.len() > limits::ID_BOUND as usize {
                    return Err(Error::new(ErrorKind::Limit, "decoration groups grow too large"));
                }
            }
        }
        if !copies.is_empty() {
            self.all.append(&mut copies);
            self.build_index(bound);
        }
        Ok(())
    }
}

impl<'w> Reader<'w> {
    pub(super) fn collect_annotations(&mut self, binary: &Binary<'w>) -> Result<()> {
        self.annotations.all.reserve(binary.name_count + binary.decoration_count);
        let mut has_groups = false;
        for inst in binary.annotations {
            let (form, of_member) = match inst.opcode {
                Some(Spv::Name) => (Form::Name, false),
                Some(Spv::MemberName) => (Form::Name, true),
                Some(Spv::Decorate) => (Form::Words, false),
                Some(Spv::MemberDecorate) => (Form::Words, true),
                Some(Spv::DecorateId) => (Form::Ids, false),
                Some(Spv::MemberDecorateIdEXT) => (Form::Ids, true),
                Some(Spv::DecorateString) => (Form::Strings, false),
                Some(Spv::MemberDecorateString) => (Form::Strings, true),
                Some(Spv::GroupDecorate | Spv::GroupMemberDecorate) => {
                    has_groups = true;
                    continue;
                }
                _ => continue,
            };
            let (target, member, words) = match (of_member, inst.operands()) {
                (false, &[target, ref words @ ..]) if !words.is_empty() => (target, None, words),
                (true, &[target, member, ref words @ ..]) if !words.is_empty() => {
                    (target, Some(member), words)
                }
                _ => return Err(inst.blame(too_short())),
            };
            self.annotations.all.push(Annotation { target, member, form, words, next: None });
        }
        self.module.reserve_metadata(binary.name_count, self.annotations.decorated_count());
        self.annotations.build_index(self.slots.len());
        if has_groups {
            self.annotations.expand_groups(binary.annotations, self.slots.len())?;
        }
        Ok(())
    }

    /// Gives `value` the name, flags and decorations of `id`. An interned value takes only the name.
    #[inline(always)]
    pub(super) fn annotate_value(&mut self, id: u32, value: Value) -> Result<()> {
        if self.annotations.has_any(id) { self.apply_annotations(id, value) } else { Ok(()) }
    }

    fn apply_annotations(&mut self, id: u32, value: Value) -> Result<()> {
        let mut link = self.annotations.first_of(id);
        while let Some(&annotation) = self.annotations.get(link) {
            link = annotation.next;
            if annotation.form != Form::Name && self.module.is_constant(value) {
                continue;
            }
            match annotation.flag() {
                Some(flag) => self.module.add_flags(value, flag),
                None => self.annotate(value.into(), annotation)?,
            }
        }
        Ok(())
    }

    /// The same for a type, whose stride is part of it if it is interned.
    pub(super) fn annotate_type(&mut self, id: u32, ty: Type, interned: bool) -> Result<()> {
        let mut link = self.annotations.first_of(id);
        while let Some(&annotation) = self.annotations.get(link) {
            link = annotation.next;
            if !interned || annotation.form == Form::Name {
                let subject =
                    annotation.member.map_or(ty.into(), |member| Subject::Member(ty, member));
                self.annotate(subject, annotation)?;
            }
        }
        Ok(())
    }

    fn annotate(&mut self, subject: Subject, annotation: Annotation<'w>) -> Result<()> {
        match annotation.form {
            Form::Name => {
                take_string(&mut { annotation.words }, &mut self.text)?;
                self.module.set_name(subject, &self.text);
            }
            Form::Ids => self.annotations.late.push((subject, annotation)),
            _ => self.decorate(subject, annotation)?,
        }
        Ok(())
    }

    fn decorate(&mut self, subject: Subject, annotation: Annotation) -> Result<()> {
        let (&kind, mut words) = annotation.words.split_first().ok_or_else(too_short)?;
        let mut decoration = Decoration::new(Code::from_word(kind), &[]);
        if annotation.form == Form::Words && kind >= FIRST_OF_EXTENSIONS {
            let mut parameters = self.grammar.parameters(EnumerationId::DECORATION, kind);
            if parameters.any(|parameter| parameter.kind == grammar::Kind::Id) {
                let kind = decoration.kind;
                let message = format!("the decoration {kind} has an id, which needs OpDecorateId");
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        }
        let starts_with_text = decoration.kind == spirv::Decoration::LinkageAttributes;
        while let Some(&word) = words.first() {
            let is_first = decoration.operands.is_empty();
            let operand = if annotation.form == Form::Strings || (starts_with_text && is_first) {
                self.take_string(Op::Text, &mut words)?
            } else {
                words = &words[1..];
                if annotation.form == Form::Ids {
                    self.value(word)?
                } else {
                    self.module.literal(word)
                }
            };
            decoration.operands.push(operand);
        }
        self.module.decorate(subject, decoration);
        Ok(())
    }

    pub(super) fn finish_annotations(&mut self) -> Result<()> {
        for (subject, annotation) in std::mem::take(&mut self.annotations.late) {
            self.decorate(subject, annotation)?;
        }
        Ok(())
    }
}
