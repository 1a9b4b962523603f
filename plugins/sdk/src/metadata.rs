//! Names, decorations and source lines.

use crate::boundary::{c_string, call, list, record};
use crate::{Module, Op, Type, Value};
use planish_abi as abi;

/// What a name or a decoration is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject {
    /// An instruction, a parameter, a global or a function.
    Value(Value),
    /// A type as a whole.
    Type(Type),
    /// A struct, and the index of one of its members.
    Member(Type, u32),
}

impl From<Value> for Subject {
    fn from(value: Value) -> Self {
        Subject::Value(value)
    }
}

impl From<Type> for Subject {
    fn from(ty: Type) -> Self {
        Subject::Type(ty)
    }
}

fn raw(subject: impl Into<Subject>) -> (abi::Handle, u32) {
    match subject.into() {
        Subject::Value(value) => (value.0, abi::WHOLE),
        Subject::Type(ty) => (ty.0, abi::WHOLE),
        Subject::Member(ty, member) => (ty.0, member),
    }
}

/// A decoration or an execution mode.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Annotation<'m> {
    /// SPIR-V's number for it, which may be too new to have a name.
    pub kind: u32,
    /// Literals, text or declarations.
    pub operands: &'m [Value],
}

/// A place in the shader's source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceLine<'m> {
    /// The name of the file.
    pub file: &'m str,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1, or 0 if it is not known.
    pub column: u32,
}

impl Module {
    /// The author's name for something. A function's has no parameter types.
    pub fn name(&self, subject: impl Into<Subject>) -> Option<&str> {
        let (subject, member) = raw(subject);
        self.str(call!(self, name(subject, member)))
    }

    /// Names a value, a type or a member of a struct.
    pub fn set_name(&self, subject: impl Into<Subject>, name: &str) {
        let (subject, member) = raw(subject);
        call!(self, set_name(subject, member, c_string(name).as_ptr()));
    }

    /// The decorations of a subject, in order.
    pub fn decorations(&self, subject: impl Into<Subject>) -> impl Iterator<Item = Annotation<'_>> {
        let (subject, member) = raw(subject);
        (0..).map_while(move |index| {
            let mut found = record!(Annotation {});
            let is_there = call!(self, decoration(subject, member, index, &mut found)) != 0;
            is_there.then(|| Annotation { kind: found.kind, operands: self.slice(found.operands) })
        })
    }

    /// The operands of a decoration, if the subject has it.
    pub fn decoration(
        &self,
        subject: impl Into<Subject>,
        kind: spirv::Decoration,
    ) -> Option<&[Value]> {
        self.decorations(subject)
            .find(|found| found.kind == kind as u32)
            .map(|found| found.operands)
    }

    /// The literal operand of a decoration such as `Binding` or `Offset`.
    pub fn decoration_word(
        &self,
        subject: impl Into<Subject>,
        kind: spirv::Decoration,
    ) -> Option<u32> {
        let &word = self.decoration(subject, kind)?.first()?;
        (self.op(word) == Op::Literal).then(|| self.bits(word) as u32)
    }

    /// Adds a decoration, unless the subject has an equal one. Constants and shared types take
    /// none.
    pub fn decorate(
        &self,
        subject: impl Into<Subject>,
        kind: spirv::Decoration,
        operands: &[Value],
    ) {
        let (subject, member) = raw(subject);
        let kind = kind as u32;
        let operands = list(operands);
        call!(self, decorate(&record!(Annotation { subject, member, kind, operands })));
    }

    /// Removes a subject's decorations of one kind.
    pub fn undecorate(&self, subject: impl Into<Subject>, kind: spirv::Decoration) {
        let (subject, member) = raw(subject);
        call!(self, undecorate(subject, member, kind as u32));
    }

    /// The place in the source that a value comes from, if that is known.
    pub fn source_line(&self, value: Value) -> Option<SourceLine<'_>> {
        let mut found = record!(SourceLine {});
        call!(self, source_line(value.0, &mut found));
        Some(SourceLine { file: self.str(found.file)?, line: found.line, column: found.column })
    }

    /// Sets the place in the source that a value comes from.
    pub fn set_source_line(&self, value: Value, SourceLine { file, line, column }: SourceLine) {
        let file = c_string(file);
        call!(
            self,
            set_source_line(value.0, &record!(SourceLine { file: file.as_ptr(), line, column }))
        );
    }
}
