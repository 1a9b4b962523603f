//! What a running pass can ask for: the user's settings, its options, and analyses.

use super::{Pass, PassOption};
use crate::analysis::{CallGraph, FloatMode};
use crate::{PreshaderOptions, Rule};
use planish_ir::{Error, HashMap, Module, Result, Target, Value};
use std::rc::Rc;

/// What holds for a whole run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Whether passes may assume finite floats, and change how results round.
    pub fast_math: bool,
    /// Whether resources and specialization constants stay though nothing uses them.
    pub preserve_bindings: bool,
    /// Whether the module is verified after each pass that changed it.
    pub verify_each: bool,
    pub target: Target,
    /// How many copies of loop bodies `unroll-all` may make in one run of a pipeline.
    pub unroll_cap: u32,
    /// Whether `unfuse` takes interpolations apart too.
    pub expand_lerp: bool,
    /// Where the `preshader` pass puts its results. With none, it does nothing.
    pub preshader: Option<PreshaderOptions>,
    pub disabled_rules: Vec<&'static Rule>,
    /// How many [steps](crate::Step) of a pipeline run. The rest are left out.
    pub bisect_limit: Option<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            fast_math: true,
            preserve_bindings: false,
            verify_each: false,
            target: Target::default(),
            unroll_cap: 4096,
            expand_lerp: false,
            preshader: None,
            disabled_rules: Vec::new(),
            bisect_limit: None,
        }
    }
}

/// What the running pass says of its change, so that fewer passes need to run again.
#[derive(Clone, Copy, Default)]
pub(crate) struct Change {
    /// The pass would find nothing to do in its own output.
    pub is_final: bool,
    /// It has only removed values that nothing used.
    pub only_dead_values: bool,
}

pub struct Context<'r> {
    settings: &'r Settings,
    float_mode: FloatMode,
    /// The options of the running pass, and their values.
    pub(super) options: (&'static [PassOption], &'r [u32]),
    calls: Option<Rc<CallGraph>>,
    pub(crate) change: Change,
    pub(super) warnings: Vec<String>,
    /// How often each of [`Rule::all`] has applied.
    pub(crate) fired: Vec<u32>,
    /// The copies that `unroll-all` has made: of innermost bodies, and of those that hold a loop.
    pub(crate) copies: [usize; 2],
    /// The loops that it left for the cap's sake.
    pub(crate) over_cap: HashMap<Value, Error>,
    /// The set and the binding for a preshader's results.
    pub(crate) preshader_place: Option<[u32; 2]>,
}

impl<'r> Context<'r> {
    pub(super) fn new(module: &Module, settings: &'r Settings) -> Result<Self> {
        let float_mode = FloatMode::of(module, settings.fast_math);
        Ok(Context {
            settings,
            float_mode,
            options: (&[], &[]),
            calls: None,
            change: Change::default(),
            warnings: Vec::new(),
            fired: vec![0; Rule::all().len()],
            copies: [0; 2],
            over_cap: HashMap::default(),
            preshader_place: settings.preshader.map(|options| options.place(module)).transpose()?,
        })
    }

    pub fn settings(&self) -> &'r Settings {
        self.settings
    }

    /// The value of one of the running pass's options.
    pub fn option(&self, option: &PassOption) -> u32 {
        let mut given = self.options.0.iter().zip(self.options.1);
        given.find(|(known, _)| *known == option).map_or(option.default, |(_, &value)| value)
    }

    /// The same, as a float. This is how to read a [real](PassOption::real) one.
    pub fn real_option(&self, option: &PassOption) -> f64 {
        option.as_real(self.option(option))
    }

    /// Whether a rewrite may change the value of a float that is not marked exact. The module can
    /// forbid what the settings allow.
    pub fn fast_math(&self) -> bool {
        self.float_mode == FloatMode::Fast
    }

    pub(crate) fn float_mode(&self) -> FloatMode {
        self.float_mode
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        let message = message.into();
        if !self.warnings.contains(&message) {
            self.warnings.push(message);
        }
    }

    pub(crate) fn call_graph(&mut self, module: &Module) -> Rc<CallGraph> {
        self.calls.get_or_insert_with(|| Rc::new(CallGraph::of(module))).clone()
    }

    /// Drops the analyses that a change by `pass` has outdated.
    pub(super) fn invalidate(&mut self, pass: &Pass) {
        if !pass.keeps_calls {
            self.calls = None;
        }
    }
}
