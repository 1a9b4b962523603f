//! What a plugin can add: passes, pipelines, targets and lint rules.

use crate::boundary::{Work, c_string, call, callback, list, record};
use crate::{Lowering, Module, Op, PassOption, Result};
use planish_abi as abi;
use std::ffi::CString;

/// Takes what a plugin has, while it is loaded. If any of it is wrong, such as a name that is
/// taken, none is registered.
#[derive(Debug)]
pub struct Registry {
    pub(crate) host: &'static abi::Host2,
    pub(crate) cx: *mut abi::Registrar,
}

/// A point of the pipelines `O`, `Os` and `flatten`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hook {
    /// Before the first pass.
    Start = abi::HOOK_START as isize,
    /// After inlining.
    Inlined = abi::HOOK_INLINED as isize,
    /// After the last optimization, and before what the target lacks is spelled out.
    End = abi::HOOK_END as isize,
}

/// A pass to register. It must take any valid module, and leave a valid one. The host sees whether
/// it changed it.
pub struct Pass {
    texts: [CString; 2],
    options: Vec<PassOption>,
    hooks: u32,
    runs_once: bool,
    side_outputs: Vec<CString>,
    run: Work,
}

impl Pass {
    /// A pass with its name in pipeline text, one line for `planish passes`, and the function that
    /// edits a module.
    pub fn new(
        name: &str,
        summary: &str,
        run: impl Fn(&Module) -> Result + Send + Sync + 'static,
    ) -> Self {
        Pass {
            texts: [name, summary].map(c_string),
            options: Vec::new(),
            hooks: 0,
            runs_once: false,
            side_outputs: Vec::new(),
            run: Box::new(run),
        }
    }

    /// Adds an option.
    pub fn option(mut self, option: PassOption) -> Self {
        self.options.push(option);
        self
    }

    /// Has the built-in pipelines run it, with its default options.
    pub fn hook(self, hook: Hook) -> Self {
        Pass { hooks: self.hooks | hook as u32, ..self }
    }

    /// Has it run exactly once, however often a pipeline names it or reaches its hook. If it is hooked,
    /// it also runs in a pipeline that lacks the hook.
    pub fn once(self) -> Self {
        Pass { runs_once: true, ..self }
    }

    /// Declares a file that it [writes](Module::write_side_output) beside each shader. With the suffix
    /// `remap.json`, that of `a.spv` is `a.spv.remap.json`.
    pub fn side_output(mut self, suffix: &str) -> Self {
        self.side_outputs.push(c_string(suffix));
        self
    }
}

/// A rule of `planish lint`. It reports each finding with [`Module::warn`].
pub struct Lint {
    texts: [CString; 3],
    run: Work,
}

impl Lint {
    /// A rule with its name, one line on what it finds, the `explanation` that `--explain` prints,
    /// and the function that looks at a module.
    pub fn new(
        name: &str,
        summary: &str,
        explanation: &str,
        run: impl Fn(&Module) -> Result + Send + Sync + 'static,
    ) -> Self {
        Lint { texts: [name, summary, explanation].map(c_string), run: Box::new(run) }
    }
}

bitflags::bitflags! {
    /// What a target has, besides its leaves.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Features: u32 {
        /// It has `if` and `switch`.
        const BRANCHES = abi::TARGET_BRANCHES;
        /// It has loops.
        const LOOPS = abi::TARGET_LOOPS;
        /// It can call functions that are not its leaves.
        const CALLS = abi::TARGET_CALLS;
        /// It has arithmetic on vectors.
        const VECTORS = abi::TARGET_VECTORS;
        /// Uniform work is always hoisted, and the writer finds it in [`Module::with_preshader`].
        const PRESHADER = abi::TARGET_PRESHADER;
    }
}

type Write = Box<dyn Fn(&Module) -> Result<Vec<u8>> + Send + Sync>;

/// A backend. It starts as a copy of `vulkan`.
pub struct Target {
    texts: [CString; 2],
    pipeline: Option<CString>,
    leaves: Option<CString>,
    barriers: Option<CString>,
    features: Features,
    costs: Vec<u32>,
    lowerings: Vec<Lowering>,
    formats: Vec<(String, Write)>,
}

impl Target {
    /// A target with its name for `--target`, and one line for `planish targets`.
    pub fn new(name: &str, summary: &str) -> Self {
        let features = Features::BRANCHES | Features::LOOPS | Features::CALLS | Features::VECTORS;
        Target {
            texts: [name, summary].map(c_string),
            pipeline: None,
            leaves: None,
            barriers: None,
            features,
            costs: Vec::new(),
            lowerings: Vec::new(),
            formats: Vec::new(),
        }
    }

    /// The text of the pipeline that runs when the user gives no other.
    pub fn pipeline(self, text: &str) -> Self {
        Target { pipeline: Some(c_string(text)), ..self }
    }

    /// The built-in ops and the functions that it implements, as `--leaves` takes them. That also
    /// says which operators and types it lacks, as in `-fdiv,-int64`.
    pub fn leaves(self, list: &str) -> Self {
        Target { leaves: Some(c_string(list)), ..self }
    }

    /// The leaves that cannot run in a preshader, in the same form.
    pub fn barriers(self, list: &str) -> Self {
        Target { barriers: Some(c_string(list)), ..self }
    }

    /// Replaces its features. It starts with all but [`Features::PRESHADER`].
    pub fn features(self, features: Features) -> Self {
        Target { features, ..self }
    }

    /// Sets the cost of an op: a rough time, where one addition is 1.
    pub fn cost(mut self, op: Op, cost: u32) -> Self {
        self.costs.extend([op as u32, cost]);
        self
    }

    /// Adds a way to do without an op. Those for one op are tried in the order that they are added.
    pub fn lowering(mut self, lowering: Lowering) -> Self {
        self.lowerings.push(lowering);
        self
    }

    /// Adds a format, by its file extension. The first is the default. One named `spv` is SPIR-V,
    /// which `planish run` and `planish check` then execute.
    pub fn writer(
        mut self,
        extension: &str,
        write: impl Fn(&Module) -> Result<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        self.formats.push((extension.into(), Box::new(write)));
        self
    }
}

impl Registry {
    /// Registers a pass, with its options.
    pub fn pass(&mut self, pass: Pass) {
        let [name, summary] = pass.texts.each_ref().map(|text| text.as_ptr());
        let (run, user) = callback(self.host, pass.run);
        call!(self, add_pass(&record!(Pass { name, summary, run, user, hooks: pass.hooks })));
        for option in pass.options {
            self.option(&pass.texts[0], option);
        }
        for suffix in pass.side_outputs {
            call!(self, add_side_output(name, suffix.as_ptr()));
        }
        if pass.runs_once {
            call!(self, run_once(name));
        }
    }

    /// A pipeline that pipeline text can use by name.
    pub fn pipeline(&mut self, name: &str, summary: &str, text: &str) {
        let texts = [name, summary, text].map(c_string);
        let [name, summary, text] = texts.each_ref().map(|text| text.as_ptr());
        call!(self, add_pipeline(&record!(Pipeline { name, summary, text })));
    }

    /// Registers a lint rule.
    pub fn lint(&mut self, lint: Lint) {
        let [name, summary, explanation] = lint.texts.each_ref().map(|text| text.as_ptr());
        let (run, user) = callback(self.host, lint.run);
        call!(self, add_lint(&record!(Lint { name, summary, explanation, run, user })));
    }

    /// Registers a target, with its lowerings and writers.
    pub fn target(&mut self, target: Target) {
        let (extensions, writers): (Vec<String>, Vec<Write>) = target.formats.into_iter().unzip();
        let write = move |m: &Module| {
            let bytes = writers[call!(m, format()) as usize](m)?;
            call!(m, emit(bytes.as_ptr(), bytes.len()));
            Ok(())
        };
        let (write, user) = if extensions.is_empty() {
            Default::default()
        } else {
            callback(self.host, Box::new(write))
        };
        let [name, summary] = target.texts.each_ref().map(|text| text.as_ptr());
        let formats = c_string(&extensions.join(","));
        let [pipeline, leaves, barriers] = [&target.pipeline, &target.leaves, &target.barriers]
            .map(|text| text.as_ref().map_or(std::ptr::null(), |text| text.as_ptr()));
        let costs = list(&target.costs);
        let formats = formats.as_ptr();
        let features = target.features.bits();
        let record = record!(Target {
            name,
            summary,
            pipeline,
            leaves,
            barriers,
            costs,
            formats,
            write,
            user,
            features,
        });
        call!(self, add_target(&record));
        for lowering in target.lowerings {
            self.lowering(&target.texts[0], lowering);
        }
    }

    /// Makes the loading fail, as when something that the plugin needs is missing.
    pub fn refuse(&mut self, reason: &str) {
        call!(self, refuse(c_string(reason).as_ptr()));
    }
}
