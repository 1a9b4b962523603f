//! Checks additions against what is registered, and registers them.

use super::additions::{Additions, added, added_mut};
use super::lookup::{stage_names, targets};
use super::parser::require_name;
use crate::lint::Lint;
use crate::manager::{Pass, Pipeline};
use planish_ir::{Error, ErrorKind, Result};
use std::sync::{Mutex, PoisonError};

/// Two things may have one name if they are in different namespaces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Name<'n> {
    Stage(&'n str),
    Lint(&'n str),
    Target(&'n str),
    Op(&'n str),
    SideOutput(&'n str),
}

impl<'n> Name<'n> {
    /// What messages call its kind, and the name itself.
    fn kind_and_text(self) -> (&'static str, &'n str) {
        match self {
            Name::Stage(text) => ("pass or pipeline", text),
            Name::Lint(text) => ("lint rule", text),
            Name::Target(text) => ("target", text),
            Name::Op(text) => ("op", text),
            Name::SideOutput(text) => ("side output", text),
        }
    }
}

impl Additions {
    /// Registers them all, or none if a name is taken or a pipeline is wrong.
    pub fn commit(self) -> Result<()> {
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        self.check_spelling()?;
        self.check_names_are_free()?;
        // The pipelines may use the new passes, so they can be read only once those are registered.
        let this: &'static Additions = Box::leak(Box::new(self));
        added_mut().push(this);
        if let Err(error) = this.check_pipelines() {
            added_mut().pop();
            return Err(error);
        }
        for intrinsic in &this.intrinsics {
            intrinsic.register();
        }
        Ok(())
    }

    fn names(&self) -> Vec<Name<'_>> {
        let mut names: Vec<_> = self.passes.iter().map(|pass| Name::Stage(pass.name())).collect();
        names.extend(self.pipelines.iter().map(|named| Name::Stage(named.name)));
        names.extend(self.lints.iter().map(|lint| Name::Lint(lint.name())));
        names.extend(self.targets.iter().map(|target| Name::Target(&target.name)));
        names.extend(self.intrinsics.iter().map(|intrinsic| Name::Op(intrinsic.name())));
        names.extend(
            self.passes.iter().flat_map(Pass::side_outputs).map(|&it| Name::SideOutput(it)),
        );
        names
    }

    fn check_spelling(&self) -> Result<()> {
        for name in self.names() {
            let (_, text) = name.kind_and_text();
            require_name(text)?;
        }
        for option in self.passes.iter().flat_map(Pass::options) {
            for word in option.choices() {
                require_name(word)?;
            }
            require_name(option.name())?;
        }
        Ok(())
    }

    fn check_names_are_free(&self) -> Result<()> {
        let targets = targets();
        let mut taken: Vec<Name> = stage_names().into_iter().map(Name::Stage).collect();
        taken.extend(targets.iter().map(|target| Name::Target(&target.name)));
        taken.extend(Lint::all().into_iter().map(|lint| Name::Lint(lint.name())));
        taken.push(Name::Lint("all"));
        taken.extend(added().into_iter().flat_map(Additions::names));
        for name in self.names() {
            if taken.contains(&name) {
                return Err(self.name_is_taken(name));
            }
            taken.push(name);
        }
        Ok(())
    }

    fn name_is_taken(&self, name: Name) -> Error {
        let (kind, text) = name.kind_and_text();
        let mut message = format!("there already is a {kind} `{text}`");
        if let Some(holder) = added().into_iter().find(|other| other.names().contains(&name))
            && holder.source != self.source
        {
            message += &format!(", from `{}`", holder.source);
        }
        Error::new(ErrorKind::Pipeline, message)
    }

    fn check_pipelines(&self) -> Result<()> {
        let named = self.pipelines.iter().map(|named| (named.name, named.text));
        let hooked = self.hooks.iter().map(|&(hook, pass)| (hook.name(), pass));
        let of_targets = self.targets.iter().map(|target| (&*target.name, &*target.pipeline));
        for (name, text) in named.chain(hooked).chain(of_targets) {
            if let Err(error) = text.parse::<Pipeline>() {
                return Err(
                    error.within(ErrorKind::Pipeline, format_args!("in the pipeline of `{name}`"))
                );
            }
        }
        Ok(())
    }
}
