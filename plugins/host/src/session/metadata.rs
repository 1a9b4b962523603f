//! Names, decorations and source lines.

use super::Session;
use super::proofs::Risk;
use crate::boundary::{Given, Wanted};
use crate::errors::{given, misuse};
use planish_abi::{self as abi, Handle};
use planish_ir::{Code, Decoration, Op, Result, SourceLine, Subject, TypeKind};
use std::ffi::c_char;

impl Session<'_> {
    pub fn name(&mut self, subject: Handle, member: u32) -> Result<*const c_char> {
        let name = match self.subject(subject, member)? {
            Subject::Value(value) if let Some(function) = self.m.as_function(value) => {
                self.m.function_name(function)
            }
            subject => self.m.name(subject).map(Into::into),
        };
        Ok(name.map_or(std::ptr::null(), |name| self.c_string(name)))
    }

    pub fn set_name(&mut self, subject: Handle, member: u32, name: Option<&str>) -> Result<()> {
        let subject = self.subject(subject, member)?;
        let name = name.unwrap_or_default().as_bytes();
        if self.m.name_bytes(subject).unwrap_or_default() == name {
            return Ok(());
        }
        self.begin_edit(Risk::None)?;
        self.m.set_name(subject, name);
        Ok(())
    }

    pub fn decoration(
        &mut self,
        subject: Handle,
        member: u32,
        index: u32,
        wanted: Wanted<abi::Annotation>,
    ) -> Result<u32> {
        let all = self.m.decorations(self.subject(subject, member)?).iter();
        let mut real = all.filter(|decoration| decoration.kind != Decoration::LOOP_CONTROL);
        let Some(decoration) = real.nth(index as usize).cloned() else { return Ok(0) };
        let kind = decoration.kind.word();
        let operands = self.handles(decoration.operands.into_vec());
        wanted.fill(abi::Annotation { size: 0, subject, member, kind, operands });
        Ok(1)
    }

    pub fn decorate(&mut self, decoration: Option<Given<abi::Annotation>>) -> Result<()> {
        let record = given(decoration)?;
        let subject = self.subject(record.subject, record.member)?;
        match subject {
            Subject::Value(_) => drop(self.own_value(record.subject)?),
            Subject::Type(ty)
                if !matches!(self.m.kind(ty), TypeKind::Struct(_) | TypeKind::Opaque(_)) =>
            {
                return Err(misuse("gave a type that is shared, and so takes no decoration"));
            }
            _ => {}
        }
        let decoration = Decoration::new(
            Code::from_word(record.kind),
            &self.values(record.list(|r| r.operands)?)?,
        );
        if self.m.decorations(subject).contains(&decoration) {
            return Ok(());
        }
        self.begin_edit(Risk::Unproved)?;
        self.m.decorate(subject, decoration);
        Ok(())
    }

    pub fn undecorate(&mut self, subject: Handle, member: u32, kind: u32) -> Result<()> {
        let subject = self.subject(subject, member)?;
        let kind = Code::from_word(kind);
        if self.m.decorations(subject).iter().any(|decoration| decoration.kind == kind) {
            self.begin_edit(Risk::Unproved)?;
            self.m.undecorate(subject, kind);
        }
        Ok(())
    }

    pub fn source_line(&mut self, value: Handle, wanted: Wanted<abi::SourceLine>) -> Result<u32> {
        let Some(location) = self.m.location(self.value(value)?) else { return Ok(0) };
        let SourceLine { file, line, column } = self.m.source_line(location);
        wanted.fill(abi::SourceLine {
            size: 0,
            file: self.string(self.handle(file))?,
            line,
            column,
        });
        Ok(1)
    }

    pub fn set_source_line(
        &mut self,
        value: Handle,
        line: Option<Given<abi::SourceLine>>,
    ) -> Result<()> {
        let value = self.own_value(value)?;
        let line = line.map(|record| {
            let file = self.m.string(Op::String, given(record.text(|r| r.file)?)?.as_bytes());
            Ok(SourceLine { file, line: record.line, column: record.column })
        });
        let line: Option<SourceLine> = line.transpose()?;
        if self.m.location(value).map(|location| self.m.source_line(location)) == line {
            return Ok(());
        }
        let location = line.map(|line| self.m.add_location(line));
        self.begin_edit(Risk::None)?;
        self.m.set_location(value, location);
        Ok(())
    }
}
