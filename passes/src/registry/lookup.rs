//! Looks names up among the built-in, the submitted and the added things.

use super::additions::added;
use super::{NamedPipeline, pipelines};
use crate::lint::{self, Lint};
use crate::manager::{Hook, Pass};
use crate::{contracts, rules, transforms};
use planish_ir::{Error, ErrorKind, Result, Target};

fn each_pass() -> impl Iterator<Item = &'static Pass> {
    let built_in = transforms::PASSES
        .iter()
        .copied()
        .chain(&rules::PASSES)
        .chain([&super::inline_smaller::INLINE_IF_SMALLER]);
    let built_in =
        built_in.chain(transforms::steps::PASSES.iter().chain(contracts::PASSES).copied());
    let added = added().into_iter().flat_map(|added| &added.passes);
    built_in.chain(inventory::iter::<Pass>()).chain(added)
}

impl Pass {
    /// Every registered pass, sorted by name.
    pub fn all() -> Vec<&'static Pass> {
        let mut passes: Vec<_> = each_pass().collect();
        passes.sort_by_key(|pass| pass.name());
        passes
    }

    /// The registered pass that has this name.
    pub fn find(name: &str) -> Option<&'static Pass> {
        each_pass().find(|pass| pass.name() == name)
    }

    /// The same, with an error that suggests a name.
    pub fn named(name: &str) -> Result<&'static Pass> {
        Self::find(name).ok_or_else(|| {
            Error::new(ErrorKind::Pipeline, format!("there is no pass `{name}`"))
                .with_help("`planish passes` lists them")
                .suggesting(name, Pass::all().into_iter().map(Pass::name))
        })
    }
}

impl NamedPipeline {
    /// The built-in ones, and then those that have been added.
    pub fn all() -> Vec<&'static NamedPipeline> {
        let added = added().into_iter().flat_map(|added| &added.pipelines);
        pipelines::BUILT_IN.iter().chain(added).collect()
    }
}

impl Lint {
    /// Every registered lint rule, sorted by name.
    pub fn all() -> Vec<&'static Lint> {
        let mut all = lint::LINTS.to_vec();
        all.extend(inventory::iter::<Lint>());
        all.extend(added().into_iter().flat_map(|added| &added.lints));
        all.sort_by_key(|lint| lint.name());
        all
    }

    /// The lint rule that has this name. An error suggests a name.
    pub fn named(name: &str) -> Result<&'static Lint> {
        let all = Lint::all();
        all.iter().copied().find(|lint| lint.name() == name).ok_or_else(|| {
            Error::new(ErrorKind::Pipeline, format!("there is no lint rule `{name}`"))
                .with_help("`planish lint --list` lists them")
                .suggesting(name, all.iter().map(|lint| lint.name()))
        })
    }
}

/// Every name that can stand for a stage of a pipeline.
pub(super) fn stage_names() -> Vec<&'static str> {
    let mut names: Vec<_> = Pass::all().into_iter().map(Pass::name).collect();
    names.extend(NamedPipeline::all().into_iter().map(|named| named.name));
    names.extend(Hook::ALL.iter().map(|hook| hook.name()));
    names.push("repeat");
    names
}

/// The built-in targets, and then those that have been added.
pub fn targets() -> Vec<Target> {
    Target::all()
        .into_iter()
        .chain(added().into_iter().flat_map(|added| added.targets.clone()))
        .collect()
}

/// The targets that one [source](Pass::source) has added.
#[doc(hidden)]
pub fn targets_from(source: &str) -> Vec<Target> {
    let own = added().into_iter().filter(|added| added.source == source);
    own.flat_map(|added| added.targets.clone()).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    /// A static library can lose what is registered at link time, so no built-in name may rely on it.
    #[test]
    fn nothing_built_in_is_registered_at_link_time() {
        assert_eq!(inventory::iter::<Pass>().count() + inventory::iter::<Lint>().count(), 0);
        for named in pipelines::BUILT_IN {
            assert!(
                named.name.parse::<crate::Pipeline>().unwrap().pass_count() > 0,
                "{}",
                named.name
            );
        }
        assert!(!Lint::all().is_empty());
    }
}
