//! Turns ids into handles, and checks each handle that comes back.
//!
//! A handle is a tag of 7 bits, a bit that is set for a type, and an index. The tag changes from
//! call to call, so that a handle which a plugin has kept is noticed.

use super::Session;
use crate::errors::misuse;
use planish_abi::{Handle, INDEX_MASK, List, WHOLE};
use planish_ir::{
    Block, Error, ErrorKind, Function, Id, Op, Props, Result, Subject, Type, Value, Values,
};
use std::sync::atomic::{AtomicU32, Ordering};

const TYPE_BIT: u32 = INDEX_MASK + 1;

pub fn next_tag() -> u32 {
    static CALLS: AtomicU32 = AtomicU32::new(0);
    (CALLS.fetch_add(1, Ordering::Relaxed) % 127 + 1) * (2 * TYPE_BIT)
}

impl Session<'_> {
    pub(super) fn check_size(&self) -> Result<()> {
        // One edit can double the module, and its handles must still fit.
        if self.m.value_count() < (INDEX_MASK / 2) as usize {
            Ok(())
        } else {
            Err(Error::new(
                ErrorKind::Limit,
                "the module has more values than a plugin can be given",
            ))
        }
    }

    #[inline]
    pub(super) fn handle(&self, value: Value) -> Handle {
        self.tag | value.index() as u32
    }

    #[inline]
    pub(super) fn type_handle(&self, ty: Type) -> Handle {
        self.tag | TYPE_BIT | ty.index() as u32
    }

    pub(super) fn handles(&mut self, values: Vec<Value>) -> List {
        self.list(values.into_iter().map(|value| self.handle(value)).collect())
    }

    #[inline]
    pub(super) fn is_instruction(&self, value: Value) -> bool {
        self.m.is_placed(value) && self.m.op(value) != Op::Block
    }

    #[inline(always)]
    pub(super) fn value(&self, handle: Handle) -> Result<Value> {
        match self.m.nth_value((handle ^ self.tag) as usize) {
            Some(value) if self.m.is_placed(value) || self.is_kept(value) => Ok(value),
            _ => Err(self.bad_handle(handle, "value")),
        }
    }

    /// Whether a value that is in no block is still part of the module.
    fn is_kept(&self, value: Value) -> bool {
        match self.m.op(value) {
            Op::Block => true,
            Op::Opaque => self.m.globals().contains(&value),
            Op::Param | Op::Global | Op::Function => !self.edits.has_removed(value),
            _ => self.m.is_module_level(value),
        }
    }

    #[cold]
    fn bad_handle(&self, handle: Handle, wanted: &str) -> Error {
        let is_type = handle & TYPE_BIT != 0;
        let index = (handle & INDEX_MASK) as usize;
        let why = match handle & !(TYPE_BIT | INDEX_MASK) {
            _ if handle == 0 => "it is null",
            0 => "it is out of range",
            tag if tag != self.tag => "it is stale: it is from another call, or was never given",
            _ if is_type != (wanted == "type") => "values and types do not mix",
            _ if is_type || index >= self.m.value_count() => "it is out of range",
            _ => "it is stale: that value has been removed",
        };
        misuse(format!("gave the handle {handle:#x} for a {wanted}, and {why}"))
    }

    #[inline]
    pub(super) fn values(&self, handles: &[Handle]) -> Result<Values> {
        let mut values = Values::new();
        for &handle in handles {
            values.push(self.value(handle)?);
        }
        Ok(values)
    }

    pub(super) fn ty(&self, handle: Handle) -> Result<Type> {
        self.m
            .nth_type((handle ^ self.tag ^ TYPE_BIT) as usize)
            .ok_or_else(|| self.bad_handle(handle, "type"))
    }

    /// What `pick` makes of a value, which must be `what`.
    #[inline(always)]
    pub(super) fn narrow<T>(
        &self,
        handle: Handle,
        what: &str,
        pick: impl Fn(Value) -> Option<T>,
    ) -> Result<T> {
        let value = self.value(handle)?;
        pick(value).ok_or_else(|| self.wrong_kind(value, what))
    }

    #[cold]
    fn wrong_kind(&self, value: Value, what: &str) -> Error {
        misuse(format!("gave a `{}` for {what}", self.m.op(value).name()))
    }

    #[inline]
    pub(super) fn instruction(&self, handle: Handle) -> Result<Value> {
        self.narrow(handle, "an instruction", |value| self.is_instruction(value).then_some(value))
    }

    pub(super) fn with_prop(&self, handle: Handle, prop: Props, what: &str) -> Result<Value> {
        self.narrow(handle, what, |value| self.m.op(value).is(prop).then_some(value))
    }

    pub(super) fn block(&self, handle: Handle) -> Result<Block> {
        self.narrow(handle, "a block", |value| self.m.as_block(value))
    }

    pub(super) fn function(&self, handle: Handle) -> Result<Function> {
        self.narrow(handle, "a function", |value| self.m.as_function(value))
    }

    /// An instruction or a block.
    #[inline]
    pub(super) fn place(&self, handle: Handle) -> Result<Value> {
        let is_place = |value| self.m.is_placed(value) || self.m.op(value) == Op::Block;
        self.narrow(handle, "an instruction or a block", |value| is_place(value).then_some(value))
    }

    pub(super) fn subject(&self, handle: Handle, member: u32) -> Result<Subject> {
        match (handle & TYPE_BIT, member) {
            (0, WHOLE) => self.value(handle).map(Subject::Value),
            (_, WHOLE) => self.ty(handle).map(Subject::Type),
            _ if (member as usize) < self.m.members(self.ty(handle)?).len() => {
                Ok(Subject::Member(self.ty(handle)?, member))
            }
            _ => Err(misuse(format!("gave {member} for a member of a type that has none such"))),
        }
    }

    pub fn is_live(&mut self, handle: Handle) -> Result<u32> {
        Ok(self.subject(handle, WHOLE).is_ok().into())
    }
}
