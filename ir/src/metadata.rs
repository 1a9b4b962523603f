//! Side tables: names, source lines and decorations. None of them identifies anything.

use crate::arena::Arena;
use crate::{Code, Flags, Function, HashMap, Location, Module, Op, Type, Value};
use indexmap::IndexMap;
use rspirv::spirv;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::borrow::Cow;

/// What a name or a decoration is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Subject {
    /// A value, which may be a variable or a function.
    Value(Value),
    /// A struct or an opaque type.
    Type(Type),
    /// A struct and the index of one of its members.
    Member(Type, u32),
}

impl From<Value> for Subject {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

impl From<Function> for Subject {
    fn from(function: Function) -> Self {
        Self::Value(function.value())
    }
}

impl From<Type> for Subject {
    fn from(ty: Type) -> Self {
        Self::Type(ty)
    }
}

/// A SPIR-V decoration. Its operands are literals, text or declarations.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoration {
    /// Which decoration it is.
    pub kind: Code<spirv::Decoration>,
    /// What follows the kind in SPIR-V.
    pub operands: SmallVec<[Value; 2]>,
}

impl Decoration {
    /// The kind under which a loop keeps its control mask and the mask's operands, apart from the
    /// two bits that are [`Flags`]. SPIR-V has no decoration of this number.
    pub const LOOP_CONTROL: Code<spirv::Decoration> = Code::from_word(u32::MAX);

    /// A decoration to [add](Module::decorate) to a subject.
    pub fn new(kind: impl Into<Code<spirv::Decoration>>, operands: &[Value]) -> Self {
        Self { kind: kind.into(), operands: operands.into() }
    }
}

/// A place in the shader's source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceLine {
    /// An [`Op::String`].
    pub file: Value,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1, or 0 if it is not known.
    pub column: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Metadata {
    /// Each name is a range of `letters`.
    names: HashMap<Subject, (u32, u32)>,
    letters: Vec<u8>,
    /// The lists are large, so they stand side by side and not in the buckets of a table.
    decorations: IndexMap<Subject, SmallVec<[Decoration; 2]>, FxBuildHasher>,
    lines: Arena<Location, SourceLine>,
    /// Whether anything has ever been decorated as volatile or coherent.
    has_volatile: bool,
}

impl Metadata {
    pub fn files(&self) -> impl Iterator<Item = Value> {
        self.lines.iter().map(|line| line.file)
    }

    pub fn decoration_operands_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.decorations.values_mut().flatten().flat_map(|decoration| &mut decoration.operands)
    }

    /// Numbers the `kept` members of a struct of `count` from 0, and forgets the rest.
    pub fn retain_members(&mut self, ty: Type, count: u32, kept: &[u32]) {
        for old in 0..count {
            let name = self.names.remove(&Subject::Member(ty, old));
            let decorations = self.decorations.swap_remove(&Subject::Member(ty, old));
            if let Ok(new) = kept.binary_search(&old) {
                let member = Subject::Member(ty, new as u32);
                self.names.extend(name.map(|name| (member, name)));
                self.decorations.extend(decorations.map(|list| (member, list)));
            }
        }
    }

    /// Forgets a struct that has `count` members.
    pub fn forget_struct(&mut self, ty: Type, count: u32) {
        self.retain_members(ty, count, &[]);
        self.names.remove(&Subject::Type(ty));
        self.decorations.swap_remove(&Subject::Type(ty));
    }

    pub fn renumber(&mut self, new: &crate::compact::Renumbering) {
        let follow = |subject| match subject {
            Subject::Value(value) => new.get(value).map(Subject::Value),
            other => Some(other),
        };
        self.names = self
            .names
            .drain()
            .filter_map(|(subject, name)| Some((follow(subject)?, name)))
            .collect();
        self.decorations = self
            .decorations
            .drain(..)
            .filter_map(|(subject, list)| Some((follow(subject)?, list)))
            .collect();
    }
}

impl Module {
    /// Makes room for about so many more names, and subjects with decorations.
    #[doc(hidden)]
    pub fn reserve_metadata(&mut self, names: usize, decorated: usize) {
        self.metadata.names.reserve(names);
        self.metadata.letters.reserve(16 * names);
        self.metadata.decorations.reserve(decorated);
    }

    /// Gives something a debug name, in place of any that it had. It need not be UTF-8.
    pub fn set_name(&mut self, subject: impl Into<Subject>, name: &[u8]) {
        let start = self.metadata.letters.len() as u32;
        self.metadata.letters.extend_from_slice(name);
        self.metadata.names.insert(subject.into(), (start, self.metadata.letters.len() as u32));
    }

    /// The author's name for something, as the input spelled it.
    pub fn name_bytes(&self, subject: impl Into<Subject>) -> Option<&[u8]> {
        let &(start, end) = self.metadata.names.get(&subject.into())?;
        Some(&self.metadata.letters[start as usize..end as usize])
    }

    /// The author's name for something, for people to read.
    pub fn name(&self, subject: impl Into<Subject>) -> Option<Cow<'_, str>> {
        self.name_bytes(subject).filter(|name| !name.is_empty()).map(String::from_utf8_lossy)
    }

    /// Everything that has a name, removed values too, in no particular order.
    pub fn named(&self) -> impl Iterator<Item = Subject> {
        self.metadata.names.keys().copied()
    }

    /// Adds a decoration, unless the subject has the same one.
    pub fn decorate(&mut self, subject: impl Into<Subject>, decoration: Decoration) {
        let subject = subject.into();
        if let Subject::Value(value) = subject {
            self.add_flags(value, Flags::DECORATED);
        }
        self.metadata.has_volatile |= decoration.kind == spirv::Decoration::Volatile
            || decoration.kind == spirv::Decoration::Coherent;
        let list = self.metadata.decorations.entry(subject).or_default();
        if !list.contains(&decoration) {
            list.push(decoration);
        }
    }

    /// Whether anything may be decorated as volatile or coherent. Where nothing is, a pass need not look.
    #[doc(hidden)]
    #[inline]
    pub fn may_hold_volatile(&self) -> bool {
        self.metadata.has_volatile
    }

    /// Removes every decoration of this kind from a subject.
    pub fn undecorate(
        &mut self,
        subject: impl Into<Subject>,
        kind: impl Into<Code<spirv::Decoration>>,
    ) {
        let kind = kind.into();
        if let Some(list) = self.metadata.decorations.get_mut(&subject.into()) {
            list.retain(|decoration| decoration.kind != kind);
        }
    }

    /// The decorations of a subject, apart from those that are [`Flags`].
    pub fn decorations(&self, subject: impl Into<Subject>) -> &[Decoration] {
        match subject.into() {
            Subject::Value(value) if !self.flags(value).contains(Flags::DECORATED) => &[],
            subject => self.metadata.decorations.get(&subject).map_or(&[], |list| list),
        }
    }

    /// Every decoration with its subject, removed values too, in no particular order.
    pub fn all_decorations(&self) -> impl Iterator<Item = (Subject, &Decoration)> {
        let lists = self.metadata.decorations.iter();
        lists.flat_map(|(&subject, list)| list.iter().map(move |decoration| (subject, decoration)))
    }

    /// Whether a subject has a decoration of this kind.
    pub fn has_decoration(&self, subject: impl Into<Subject>, kind: spirv::Decoration) -> bool {
        self.decorations(subject).iter().any(|decoration| decoration.kind == kind)
    }

    /// The literal operand of a decoration such as `Binding` or `Offset`.
    pub fn decoration_word(
        &self,
        subject: impl Into<Subject>,
        kind: spirv::Decoration,
    ) -> Option<u32> {
        let decoration = self.decorations(subject).iter().find(|d| d.kind == kind)?;
        let &operand = decoration.operands.first()?;
        (self.op(operand) == Op::Literal).then(|| self.word(operand))
    }

    /// Gives a decoration such as `Binding` this operand, in place of any that it had.
    pub fn set_decoration_word(
        &mut self,
        subject: impl Into<Subject>,
        kind: spirv::Decoration,
        word: u32,
    ) {
        let subject = subject.into();
        let operand = self.literal(word);
        self.undecorate(subject, kind);
        self.decorate(subject, Decoration::new(kind, &[operand]));
    }

    /// The built-in that a variable or a struct member stands for.
    pub fn built_in(&self, subject: impl Into<Subject>) -> Option<spirv::BuiltIn> {
        spirv::BuiltIn::from_u32(self.decoration_word(subject, spirv::Decoration::BuiltIn)?)
    }

    /// Gives `to` the name of `from`, if that has one.
    pub fn copy_name(&mut self, from: impl Into<Subject>, to: impl Into<Subject>) {
        if let Some(&name) = self.metadata.names.get(&from.into()) {
            self.metadata.names.insert(to.into(), name);
        }
    }

    /// Gives `to` the name and the decorations of `from`.
    pub fn copy_metadata(&mut self, from: Value, to: Value) {
        self.copy_name(from, to);
        for decoration in self.decorations(from).to_vec() {
            self.decorate(to, decoration);
        }
    }

    /// Drops a value's flags and decorations.
    pub(crate) fn clear_metadata(&mut self, value: Value) {
        if self.flags(value).contains(Flags::DECORATED) {
            self.metadata.decorations.swap_remove(&Subject::Value(value));
        }
        self.remove_flags(value, Flags::all());
    }

    /// Gives a place in the source an id, which any number of values can share.
    pub fn add_location(&mut self, line: SourceLine) -> Location {
        self.metadata.lines.alloc(line)
    }

    /// The place in the source that a location stands for.
    pub fn source_line(&self, location: Location) -> SourceLine {
        self.metadata.lines[location]
    }

    /// Where a value came from, if the module says.
    #[inline]
    pub fn location(&self, value: Value) -> Option<Location> {
        self.nodes[value].location
    }

    /// Says where a value came from.
    #[inline]
    pub fn set_location(&mut self, value: Value, location: Option<Location>) {
        self.nodes[value].location = location;
    }

    /// Drops every name and source line, rich debug information, and what the module says of its
    /// source.
    pub fn strip_debug(&mut self) {
        self.debug = None;
        self.metadata.names.clear();
        self.header.sources.retain(|directive| !directive.is_debug());
        for node in self.nodes.iter_mut() {
            node.location = None;
        }
    }
}
