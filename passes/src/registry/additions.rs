//! What is registered while the program runs, as plugins do it. It stays for the life of the process.

use super::NamedPipeline;
use crate::lint::Lint;
use crate::manager::{Hook, Pass};
use planish_ir::{Intrinsic, Target};
use std::sync::{PoisonError, RwLock, RwLockWriteGuard};

impl Hook {
    /// The names of its passes, in the order that they were added.
    pub fn passes(self) -> Vec<&'static str> {
        let hooks = added().into_iter().flat_map(|added| &added.hooks);
        hooks.filter(|&&(hook, _)| hook == self).map(|&(_, pass)| pass).collect()
    }
}

/// Passes, pipelines, lint rules and targets that are registered together.
#[derive(Debug)]
pub struct Additions {
    pub(super) source: &'static str,
    pub(super) passes: Vec<Pass>,
    pub(super) pipelines: Vec<NamedPipeline>,
    pub(super) lints: Vec<Lint>,
    pub(super) hooks: Vec<(Hook, &'static str)>,
    pub(super) targets: Vec<Target>,
    pub(super) intrinsics: Vec<Intrinsic>,
}

static ADDED: RwLock<Vec<&'static Additions>> = RwLock::new(Vec::new());

pub(super) fn added() -> Vec<&'static Additions> {
    ADDED.read().unwrap_or_else(PoisonError::into_inner).clone()
}

pub(super) fn added_mut() -> RwLockWriteGuard<'static, Vec<&'static Additions>> {
    ADDED.write().unwrap_or_else(PoisonError::into_inner)
}

impl Additions {
    /// `source` says whose they are, in messages.
    pub fn new(source: &'static str) -> Self {
        Additions {
            source,
            passes: Vec::new(),
            pipelines: Vec::new(),
            lints: Vec::new(),
            hooks: Vec::new(),
            targets: Vec::new(),
            intrinsics: Vec::new(),
        }
    }

    /// Adds a pass.
    pub fn pass(&mut self, pass: Pass) {
        self.passes.push(pass.with_source(self.source));
    }

    /// Adds a named pipeline.
    pub fn pipeline(&mut self, pipeline: NamedPipeline) {
        self.pipelines.push(pipeline);
    }

    /// Has the built-in pipelines run the pass that has this name.
    pub fn hook(&mut self, hook: Hook, pass: &'static str) {
        self.hooks.push((hook, pass));
    }

    /// Adds a lint rule.
    pub fn lint(&mut self, lint: Lint) {
        self.lints.push(lint);
    }

    /// Adds an op.
    pub fn intrinsic(&mut self, intrinsic: Intrinsic) {
        self.intrinsics.push(intrinsic);
    }

    /// Adds a target.
    pub fn target(&mut self, target: Target) {
        self.targets.push(target);
    }
}
