//! One call of a plugin's pass, writer or lint rule. Each host function is a method here, which
//! trusts none of its arguments.

mod analyses;
mod edits;
mod handles;
mod header;
mod index;
mod metadata;
mod options;
mod proofs;
mod scopes;
mod shortcuts;
mod types;
mod walks;

use crate::boundary::ErrorSink;
use crate::codes::{OPS, Ops};
use crate::errors::{given, misuse};
use crate::library::Plugin;
pub use options::OptionValue;
use planish_abi::{self as abi, Handle, List};
use planish_ir::{Error, ErrorKind, Linker, Module, Result, SideOutput, Target, Value, Version};
use std::cell::Cell;
use std::ffi::c_char;

/// What the plugin has been called for.
pub enum Task {
    Pass {
        options: Vec<(&'static str, OptionValue)>,
        fast_math: bool,
        /// The module's own version, unless a later one has been asked for.
        output_version: Version,
        /// The suffixes that the pass has declared.
        side_outputs: &'static [&'static str],
    },
    /// A hook of a lowering.
    Lower,
    Write {
        format: u32,
    },
    /// A lint rule, or a writer that is reading the preshader.
    Inspect,
}

/// What a call has left behind.
#[derive(Default)]
pub struct Outcome {
    pub changed: bool,
    pub warnings: Vec<Error>,
    pub output: Vec<u8>,
    pub side_outputs: Vec<SideOutput>,
}

pub struct Session<'s> {
    m: Module,
    plugin: &'static Plugin,
    target: &'s Target,
    task: Task,
    ops: &'static Ops,
    /// The high bits of this call's handles.
    tag: u32,
    error: Option<Error>,
    done: Outcome,
    edits: edits::Edits,
    proofs: proofs::Proofs,
    /// Most passes ask for neither of these.
    analyses: Option<Box<analyses::Analyses>>,
    index: Option<Box<index::Index>>,
    /// The libraries that have been linked from, by name.
    linkers: Vec<(String, Linker)>,
    /// What the plugin has been given pointers into.
    lists: Vec<Vec<u32>>,
    strings: Vec<Vec<u8>>,
    preshader: Option<Box<Session<'s>>>,
}

impl ErrorSink for Session<'_> {
    #[inline]
    fn error(&mut self) -> &mut Option<Error> {
        &mut self.error
    }
}

impl<'s> Session<'s> {
    fn new(m: Module, plugin: &'static Plugin, target: &'s Target, task: Task) -> Self {
        Session {
            m,
            plugin,
            target,
            task,
            ops: &OPS,
            tag: handles::next_tag(),
            error: None,
            done: Outcome::default(),
            edits: Default::default(),
            proofs: Default::default(),
            analyses: None,
            index: None,
            linkers: Vec::new(),
            lists: Vec::new(),
            strings: Vec::new(),
            preshader: None,
        }
    }

    /// Gives `module` to a plugin's function. After an error the module may be in any state.
    pub fn run(
        module: &mut Module,
        plugin: &'static Plugin,
        target: &'s Target,
        task: Task,
        call: impl FnOnce(&mut Session),
    ) -> Result<Outcome> {
        // What stands in for the module meanwhile. To make one takes as long as a small pass does.
        thread_local!(static SPARE: Cell<Option<Module>> = const { Cell::new(None) });
        let m = std::mem::replace(module, SPARE.take().unwrap_or_default());
        let mut session = Session::new(m, plugin, target, task);
        session.check_size()?;
        call(&mut session);
        if let Some(inner) = session.preshader.take() {
            session.error = inner.error.or(session.error);
            session.done.warnings.extend(inner.done.warnings);
        }
        let outcome = match (session.error.take(), &session.task) {
            (Some(error), _) => Err(error),
            (None, Task::Pass { .. } | Task::Lower) => session
                .require_conforming()
                .map_err(|error| error.within(ErrorKind::Verify, "it leaves invalid IR")),
            (None, _) => Ok(()),
        };
        SPARE.set(Some(std::mem::replace(module, session.m)));
        outcome.map(|()| session.done)
    }

    fn list(&mut self, items: Vec<u32>) -> List {
        let list = List { items: items.as_ptr(), count: items.len() };
        self.lists.push(items);
        list
    }

    fn c_string(&mut self, text: impl Into<String>) -> *const c_char {
        let mut bytes = text.into().into_bytes();
        bytes.push(0);
        self.strings.push_mut(bytes).as_ptr().cast()
    }

    /// The handle of an instruction, unless that has been removed or the call has failed.
    pub fn live_handle(&self, inst: Value) -> Option<Handle> {
        (self.error.is_none() && self.m.is_placed(inst)).then(|| self.handle(inst))
    }

    pub fn report(
        &mut self,
        level: u32,
        value: Handle,
        message: Option<&str>,
        help: Option<&str>,
    ) -> Result<()> {
        let kind = if matches!(self.task, Task::Write { .. }) {
            ErrorKind::Target
        } else {
            ErrorKind::Plugin
        };
        let mut error = Error::new(kind, given(message)?);
        if let Some(help) = help {
            error = error.with_help(help);
        }
        if value != 0 {
            error = self.m.blame(self.value(value)?, error);
        }
        match level {
            abi::WARNING => self.done.warnings.push(error),
            _ => self.error = Some(error),
        }
        Ok(())
    }

    /// After an error this is not called, and so gives 0.
    pub fn is_ok(&mut self) -> Result<u32> {
        Ok(1)
    }

    pub fn format(&mut self) -> Result<u32> {
        match self.task {
            Task::Write { format } => Ok(format),
            _ => Err(misuse("is no writer")),
        }
    }

    pub fn emit(&mut self, bytes: &[u8]) -> Result<()> {
        self.format()?;
        self.done.output.extend_from_slice(bytes);
        Ok(())
    }

    pub fn preshader(&mut self) -> Result<*mut abi::Context> {
        self.format()?;
        if let Some(module) = self.m.preshader.take() {
            self.preshader
                .insert(Session::new(*module, self.plugin, self.target, Task::Inspect).into())
                .check_size()?;
        }
        Ok(self
            .preshader
            .as_deref_mut()
            .map_or(std::ptr::null_mut(), |inner| std::ptr::from_mut(inner).cast()))
    }

    pub fn text(&mut self) -> Result<*const c_char> {
        self.m.resolve_aliases();
        Ok(self.c_string(planish_ir::text::print(&self.m)))
    }
}
