//! The passes and the named pipelines that pipeline text can use.

use super::Context;
use planish_ir::{Module, Result};
use std::fmt;

/// Runs a pass, and says whether it changed the module.
type Run = fn(&mut Module, &mut Context) -> Result<bool>;

/// A pass. Register one with [`submit!`](crate::submit).
#[derive(Debug)]
pub struct Pass {
    name: &'static str,
    summary: &'static str,
    options: &'static [PassOption],
    pub(super) run: Run,
    pub(super) keeps_calls: bool,
    pub(super) idempotent: bool,
    is_check: bool,
}

inventory::collect!(Pass);

impl Pass {
    pub const fn new(name: &'static str, summary: &'static str, run: Run) -> Self {
        Pass {
            name,
            summary,
            options: &[],
            run,
            keeps_calls: false,
            idempotent: false,
            is_check: false,
        }
    }

    pub const fn with_options(mut self, options: &'static [PassOption]) -> Self {
        self.options = options;
        self
    }

    /// Says that the pass adds and removes no call, so the call graph outlives it.
    pub const fn keeping_calls(mut self) -> Self {
        self.keeps_calls = true;
        self
    }

    /// Says that the pass finds nothing to do in its own output.
    pub const fn idempotent(mut self) -> Self {
        self.idempotent = true;
        self
    }

    /// Says that the pass changes nothing, and exists to refuse some valid modules.
    pub const fn checking(mut self) -> Self {
        self.is_check = true;
        self
    }

    pub fn is_check(&self) -> bool {
        self.is_check
    }

    /// Every registered pass, by name.
    pub fn all() -> Vec<&'static Pass> {
        let mut passes: Vec<_> = inventory::iter::<Pass>().collect();
        passes.sort_by_key(|pass| pass.name);
        passes
    }

    pub fn find(name: &str) -> Option<&'static Pass> {
        inventory::iter::<Pass>().find(|pass| pass.name == name)
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn summary(&self) -> &'static str {
        self.summary
    }

    pub fn options(&self) -> &'static [PassOption] {
        self.options
    }
}

/// Something that pipeline text can set on a pass, as in `unroll<max=64>`.
#[derive(Debug, PartialEq, Eq)]
pub struct PassOption {
    name: &'static str,
    summary: &'static str,
    /// Empty for a number.
    choices: &'static [&'static str],
    pub(super) default: u32,
}

impl PassOption {
    pub const fn number(name: &'static str, default: u32, summary: &'static str) -> Self {
        PassOption { name, summary, choices: &[], default }
    }

    /// One of a few words. The first is the default, and the pass is given the word's index.
    pub const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        summary: &'static str,
    ) -> Self {
        PassOption { name, summary, choices, default: 0 }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The words that the option takes; none if it takes a number.
    pub fn choices(&self) -> &'static [&'static str] {
        self.choices
    }

    pub(super) fn parse(&self, text: &str) -> Option<u32> {
        match self.choices {
            [] => text.parse().ok(),
            choices => choices.iter().position(|&choice| choice == text).map(|index| index as u32),
        }
    }

    pub(super) fn show(&self, value: u32) -> String {
        let word = self.choices.get(value as usize);
        format!("{}={}", self.name, word.map_or(value.to_string(), |&word| word.into()))
    }
}

/// The option with its default, as pipeline text.
impl fmt::Display for PassOption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.show(self.default))
    }
}

/// A pipeline that pipeline text can use by name.
#[derive(Debug)]
#[non_exhaustive]
pub struct NamedPipeline {
    pub name: &'static str,
    pub summary: &'static str,
    pub text: &'static str,
}

impl NamedPipeline {
    pub fn all() -> &'static [NamedPipeline] {
        &[
            NamedPipeline {
                name: "O",
                summary: "for speed: inlines every call",
                text: "promote,fold,simplify-flow,predicate,cse,dce,inline,sroa,promote,\
                       repeat(fold,simplify-flow,predicate,cse,dce,unroll<grow=marked>,sroa,promote),lower",
            },
            NamedPipeline {
                name: "Os",
                summary: "for size: keeps shared functions",
                text: "sroa,promote,fold,simplify-flow,predicate,cse,dce,\
                       repeat(inline<shared=small>,sroa,promote,fold,simplify-flow,predicate,cse,dce,unroll<grow=never>),lower",
            },
            NamedPipeline {
                name: "lower",
                summary: "leaves only ops that the target has, fused where it can",
                text: "expand,fuse,require-target",
            },
            NamedPipeline {
                name: "flatten",
                summary: "for a shader graph: no branch, loop or call, and every fold",
                text: "flatten-flow,flatten-fold,flatten-fuse,preshader,dce,flatten-fuse,require-flat",
            },
            NamedPipeline {
                name: "flatten-flow",
                summary: "inlines, unrolls and predicates",
                text: "leaf-calls,promote,fold,simplify-flow,dce,inline<hints=ignore>,\
                       repeat<max=1200>(repeat(sroa,promote,fold,simplify-flow,cse,dce,compact),unroll-all),linearize,compact",
            },
            NamedPipeline {
                name: "flatten-fold",
                summary: "folds, reassociates and shares, to a fixpoint",
                text: "load-vectors,repeat<max=64>(repeat(sroa,promote,unfuse,fold,expand,cse,dce),reassociate,share,cse,fuse-lanes,compact)",
            },
            NamedPipeline {
                name: "flatten-fuse",
                summary: "packs what is left into the target's larger ops",
                text: "repeat(fuse-sums,fold,cse,dce),repeat(fuse,fold,cse,dce,fuse-lanes)",
            },
        ]
    }
}
