//! What is registered while the program runs, as plugins do it. It stays for the life of the process.

use super::parse::require_name;
use super::{NamedPipeline, Pass, Pipeline};
use crate::Lint;
use planish_ir::{Error, ErrorKind, Result, Target};
use std::sync::{Mutex, PoisonError, RwLock};

/// A point of the built-in pipelines where an added pass can run. Each is a named pipeline, which
/// is empty until a pass is hooked to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hook {
    Start,
    Inlined,
    /// After the last optimization, and before what the target lacks is spelled out.
    End,
}

impl Hook {
    pub const ALL: &[Hook] = &[Hook::Start, Hook::Inlined, Hook::End];

    /// Its name in pipeline text.
    pub fn name(self) -> &'static str {
        match self {
            Hook::Start => "hook-start",
            Hook::Inlined => "hook-inlined",
            Hook::End => "hook-end",
        }
    }

    /// The names of its passes, in the order that they were added.
    pub fn passes(self) -> Vec<&'static str> {
        let hooks = added().into_iter().flat_map(|added| &added.hooks);
        hooks.filter(|hook| hook.0 == self).map(|hook| hook.1).collect()
    }
}

/// Passes, pipelines, lint rules and targets that are registered together.
#[derive(Debug)]
pub struct Additions {
    source: &'static str,
    pub(super) passes: Vec<Pass>,
    pub(super) pipelines: Vec<NamedPipeline>,
    pub(crate) lints: Vec<Lint>,
    hooks: Vec<(Hook, &'static str)>,
    targets: Vec<Target>,
}

static ADDED: RwLock<Vec<&'static Additions>> = RwLock::new(Vec::new());

pub(crate) fn added() -> Vec<&'static Additions> {
    ADDED.read().unwrap_or_else(PoisonError::into_inner).clone()
}

/// The built-in targets, and then those that have been added.
pub fn targets() -> Vec<Target> {
    Target::all()
        .into_iter()
        .chain(added().into_iter().flat_map(|added| added.targets.clone()))
        .collect()
}

/// The one of [`targets`] that has `name`.
pub fn find_target(name: &str) -> Result<Target> {
    let all = targets();
    all.iter().find(|target| target.name == name).cloned().ok_or_else(|| {
        Error::new(ErrorKind::Target, format!("there is no target `{name}`"))
            .with_help("`planish targets` lists them")
            .suggesting(name, all.iter().map(|target| target.name.as_str()))
    })
}

impl Additions {
    /// `source` says whose they are, in messages.
    pub fn new(source: &'static str) -> Self {
        let (passes, pipelines, lints, hooks, targets) = Default::default();
        Additions { source, passes, pipelines, lints, hooks, targets }
    }

    pub fn pass(&mut self, pass: Pass) {
        self.passes.push(pass.from(self.source));
    }

    pub fn pipeline(&mut self, pipeline: NamedPipeline) {
        self.pipelines.push(pipeline);
    }

    /// Has the built-in pipelines run the pass that has this name.
    pub fn hook(&mut self, hook: Hook, pass: &'static str) {
        self.hooks.push((hook, pass));
    }

    pub fn lint(&mut self, lint: Lint) {
        self.lints.push(lint);
    }

    pub fn target(&mut self, target: Target) {
        self.targets.push(target);
    }

    /// Its names, each with the kind of thing that it names.
    fn names(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let stages =
            self.passes.iter().map(Pass::name).chain(self.pipelines.iter().map(|named| named.name));
        stages
            .map(|name| ("pass or pipeline", name))
            .chain(self.lints.iter().map(|lint| ("lint rule", lint.name())))
            .chain(self.targets.iter().map(|target| ("target", &*target.name)))
    }

    fn check_names(&self) -> Result<()> {
        let (stages, targets) = (super::parse::known_names(), targets());
        let mut taken: Vec<(&str, &str)> =
            stages.into_iter().map(|name| ("pass or pipeline", name)).collect();
        taken.extend(targets.iter().map(|target| ("target", &*target.name)));
        taken.extend(
            Lint::all().into_iter().map(Lint::name).chain(["all"]).map(|name| ("lint rule", name)),
        );
        let options = self.passes.iter().flat_map(Pass::options);
        let words =
            options.flat_map(|option| option.choices().iter().copied().chain([option.name()]));
        self.names().map(|named| named.1).try_for_each(require_name)?;
        words.into_iter().try_for_each(require_name)?;
        for (kind, name) in self.names() {
            if taken.contains(&(kind, name)) {
                let holder = added()
                    .into_iter()
                    .chain([self])
                    .find(|other| other.names().any(|n| n == (kind, name)));
                let whose = holder
                    .filter(|other| other.source != self.source)
                    .map_or(String::new(), |other| format!(", from `{}`", other.source));
                return Err(Error::new(
                    ErrorKind::Pipeline,
                    format!("there already is a {kind} `{name}`{whose}"),
                ));
            }
            taken.push((kind, name));
        }
        Ok(())
    }

    /// Registers them all, or none if a name is taken or a pipeline is wrong.
    pub fn commit(self) -> Result<()> {
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        self.check_names()?;
        let (this, all) =
            (&*Box::leak(Box::new(self)), || ADDED.write().unwrap_or_else(PoisonError::into_inner));
        all().push(this);
        let named = this.pipelines.iter().map(|named| (named.name, named.text));
        let hooked = this.hooks.iter().map(|&(hook, pass)| (hook.name(), pass));
        let mut texts = named
            .chain(hooked)
            .chain(this.targets.iter().map(|target| (&*target.name, &*target.pipeline)));
        let outcome = texts.try_for_each(|(name, text)| {
            text.parse::<Pipeline>().map(drop).map_err(|error| {
                error.within(ErrorKind::Pipeline, format_args!("in the pipeline of `{name}`"))
            })
        });
        outcome.inspect_err(|_| _ = all().pop())
    }
}
