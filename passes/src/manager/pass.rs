//! The passes and the named pipelines that pipeline text can use.

use super::Context;
use super::additions::added;
use planish_ir::{Error, ErrorKind, Module, Result};
use std::fmt;

/// Runs a pass, and says whether it changed the module.
type Run = fn(&mut Module, &mut Context) -> Result<bool>;

type Closure = dyn Fn(&mut Module, &mut Context) -> Result<bool> + Send + Sync;

#[derive(Clone, Copy)]
enum Code {
    Function(Run),
    Closure(&'static Closure),
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// A pass. Register one with [`submit!`](crate::submit), or with [`Additions`](crate::Additions).
#[derive(Debug)]
pub struct Pass {
    name: &'static str,
    summary: &'static str,
    options: &'static [PassOption],
    code: Code,
    source: Option<&'static str>,
    pub(super) keeps_calls: bool,
    pub(super) idempotent: bool,
    pub(super) ignores_dead_values: bool,
    knows_cascades: bool,
    is_check: bool,
}

inventory::collect!(Pass);

impl Pass {
    pub const fn new(name: &'static str, summary: &'static str, run: Run) -> Self {
        Self::with_code(name, summary, Code::Function(run))
    }

    /// A pass that is made while the program runs. It is never freed.
    pub fn from_closure(
        name: &'static str,
        summary: &'static str,
        run: impl Fn(&mut Module, &mut Context) -> Result<bool> + Send + Sync + 'static,
    ) -> Self {
        Self::with_code(name, summary, Code::Closure(Box::leak(Box::new(run))))
    }

    const fn with_code(name: &'static str, summary: &'static str, code: Code) -> Self {
        Pass {
            name,
            summary,
            options: &[],
            code,
            source: None,
            keeps_calls: false,
            idempotent: false,
            ignores_dead_values: false,
            knows_cascades: false,
            is_check: false,
        }
    }

    pub(super) fn from(self, source: &'static str) -> Self {
        Pass { source: Some(source), ..self }
    }

    /// The plugin that it comes from.
    pub fn source(&self) -> Option<&'static str> {
        self.source
    }

    pub(super) fn run(&self, m: &mut Module, cx: &mut Context) -> Result<bool> {
        let was_lowered = !self.knows_cascades && m.lower_cascades();
        let changed = match self.code {
            Code::Function(run) => run(m, cx),
            Code::Closure(run) => run(m, cx),
        }?;
        Ok(changed || was_lowered)
    }

    fn each() -> impl Iterator<Item = &'static Pass> {
        inventory::iter::<Pass>().chain(added().into_iter().flat_map(|added| &added.passes))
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

    /// Says that removing unused values never gives the pass more to do.
    pub(crate) const fn ignoring_dead_values(mut self) -> Self {
        self.ignores_dead_values = true;
        self
    }

    /// Says that the pass handles [cascades](planish_ir::Op::Cascade), whose blocks have parameters and
    /// jump to each other. Before any other pass they are lowered to scopes and `if`s.
    pub const fn knowing_cascades(mut self) -> Self {
        self.knows_cascades = true;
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
        let mut passes: Vec<_> = Self::each().collect();
        passes.sort_by_key(|pass| pass.name);
        passes
    }

    pub fn find(name: &str) -> Option<&'static Pass> {
        Self::each().find(|pass| pass.name == name)
    }

    /// The same, with an error that suggests a name.
    pub fn named(name: &str) -> Result<&'static Pass> {
        Self::find(name).ok_or_else(|| {
            let error = Error::new(ErrorKind::Pipeline, format!("there is no pass `{name}`"));
            error
                .with_help("`planish passes` lists them")
                .suggesting(name, Self::each().map(Pass::name))
        })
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
    /// Whether its values are the bits of floats.
    is_real: bool,
    pub(super) default: u32,
}

impl PassOption {
    pub const fn number(name: &'static str, default: u32, summary: &'static str) -> Self {
        PassOption { name, summary, choices: &[], is_real: false, default }
    }

    /// A finite float.
    pub const fn real(name: &'static str, default: f32, summary: &'static str) -> Self {
        PassOption { is_real: true, ..Self::number(name, default.to_bits(), summary) }
    }

    pub fn is_real(&self) -> bool {
        self.is_real
    }

    pub(super) fn as_real(&self, value: u32) -> f64 {
        if self.is_real { f32::from_bits(value).into() } else { value.into() }
    }

    /// One of a few words. The first is the default, and the pass is given the word's index.
    pub const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        summary: &'static str,
    ) -> Self {
        PassOption { name, summary, choices, is_real: false, default: 0 }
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

    pub(super) fn parse(&self, text: &str) -> Result<u32> {
        let value = match self.choices {
            [] if self.is_real => {
                text.parse().ok().filter(|real: &f32| real.is_finite()).map(f32::to_bits)
            }
            [] => text.parse().ok(),
            choices => choices.iter().position(|&choice| choice == text).map(|index| index as u32),
        };
        value.ok_or_else(|| {
            let wanted = match self.choices {
                [] if self.is_real => "a finite number".into(),
                [] => format!("a whole number from 0 to {}", u32::MAX),
                choices => format!("one of {}", choices.join(", ")),
            };
            Error::new(ErrorKind::Pipeline, format!("`{}` takes {wanted}", self.name))
        })
    }

    pub(super) fn show(&self, value: u32) -> String {
        match self.choices.get(value as usize) {
            Some(word) => format!("{}={word}", self.name),
            None if self.is_real => format!("{}={}", self.name, f32::from_bits(value)),
            None => format!("{}={value}", self.name),
        }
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
    pub const fn new(name: &'static str, summary: &'static str, text: &'static str) -> Self {
        NamedPipeline { name, summary, text }
    }

    /// The built-in ones, and then those that have been added.
    pub fn all() -> Vec<&'static NamedPipeline> {
        Self::built_in()
            .iter()
            .chain(added().into_iter().flat_map(|added| &added.pipelines))
            .collect()
    }

    fn built_in() -> &'static [NamedPipeline] {
        &[
            NamedPipeline {
                name: "O",
                summary: "for speed: inlines every call",
                text: "hook-start,promote,fold<rounding=target>,ranges,simplify-flow,predicate,cse,dce,inline,hook-inlined,sroa,promote,\
                       repeat(fold<rounding=target>,simplify-flow,predicate,cse,dce,unroll<grow=marked>,sroa,promote),hook-end,\
                       expand,scalarize<when=needed>,fuse<rounding=target>,require-target",
            },
            NamedPipeline {
                name: "Os",
                summary: "for size: keeps shared functions",
                text: "hook-start,sroa,promote,fold<rounding=target>,ranges,simplify-flow,predicate,cse,dce,inline<shared=small>,hook-inlined,\
                       repeat(sroa,promote,fold<rounding=target>,simplify-flow,hoist<from=branches>,predicate,cse,dce,unroll<grow=never>,inline<shared=small>),hook-end,\
                       expand,scalarize<when=needed>,fuse<rounding=target>,require-target",
            },
            NamedPipeline {
                name: "lower",
                summary: "leaves only ops that the target has, fused where it can",
                text: "expand,scalarize<when=needed>,fuse,require-target",
            },
            NamedPipeline {
                name: "scalar",
                summary: "for speed, with no vector arithmetic",
                text: "O,scalarize,repeat(sroa,promote,fold<rounding=target>,simplify-flow,predicate,cse,dce),scalarize,\
                       expand,scalarize<when=needed>,fuse<rounding=target>,require-target",
            },
            NamedPipeline {
                name: "flatten",
                summary: "for a shader graph: no branch, loop or call, and every fold",
                text: "flatten-flow,flatten-fold,hook-end,expand,scalarize<when=needed>,\
                       flatten-fuse,preshader,dce,flatten-fuse,require-flat",
            },
            NamedPipeline {
                name: "flatten-flow",
                summary: "inlines, unrolls and predicates",
                text: "hook-start,leaf-calls,promote,fold,simplify-flow,dce,inline<hints=ignore>,hook-inlined,\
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
