//! The work of `planish reduce`: delta debugging of a shader and of a pipeline.
//!
//! Each kind of edit is tried on long runs of instructions, and then on shorter ones, down
//! to one. A candidate is written as SPIR-V and read back in, so what is tested is what the user
//! gets. Rounds of all the kinds, and of cuts in the pipeline, go on until one gains nothing.

mod edits;
mod fault;

pub use fault::{Fault, Test};

use crate::check::Checker;
use crate::optimizer::Optimizer;
use edits::Kind;
use planish_backends::tools;
use planish_frontends::Shader;
use planish_ir::specialization::{Constant, freeze};
use planish_ir::{Error, ErrorKind, Module, Result, show_number};
use planish_opt::guarded;
use planish_passes::Pipeline;

/// The pipelines that are tried as edits of the shader, for what they clear away.
const TIDYING: [&str; 6] =
    ["O", "inline,dce", "sroa,promote,dce", "fold,dce", "simplify-flow", "dce"];

/// Those that may follow every edit. The first under which the fault stays is taken.
const SWEEPS: [&str; 2] = ["simplify-flow,dce", "dce"];

/// A valid shader and a pipeline that show the fault.
pub struct Case {
    /// The shader as SPIR-V.
    pub words: Vec<u32>,
    /// The same, read back in.
    pub shader: Shader,
    /// The passes that the fault needs.
    pub pipeline: Pipeline,
}

impl Case {
    fn new(module: Module, pipeline: Pipeline) -> Result<Case> {
        guarded(|| {
            planish_ir::verify(&module)?;
            let grammar = module.header.grammar.clone();
            let words = planish_spirv::write(module)?;
            let mut shader = planish_spirv::read_with(&words, grammar.as_ref())?;
            shader.words = Some(words.clone());
            Ok(Case { words, shader, pipeline })
        })
    }

    /// The contents of its `.spv` file.
    pub fn bytes(&self) -> Vec<u8> {
        planish_spirv::bytes(&self.words)
    }

    /// How many instructions the SPIR-V has, with its declarations.
    pub fn size(&self) -> usize {
        const HEADER_WORDS: usize = 5;
        let next = |&at: &usize| Some(at + (self.words.get(at)? >> 16).max(1) as usize);
        std::iter::successors(Some(HEADER_WORDS), next).count() - 1
    }

    /// Every step lessens this, so reduction ends. Calls come first, since inlining adds instructions
    /// and yet makes the rest easier.
    fn weight(&self) -> [usize; 4] {
        let m = &self.shader.module;
        let insts = edits::instructions(m);
        let operands = insts.iter().flat_map(|&inst| m.args(inst));
        let variables = operands.filter(|&&operand| !m.is_constant(operand)).count();
        [m.functions().len(), insts.len(), variables, self.words.len()]
    }
}

/// How far a reduction has come.
#[derive(Clone, Copy)]
pub struct Progress {
    /// The instructions of the smallest shader so far.
    pub size: usize,
    /// The passes of the smallest pipeline so far.
    pub passes: usize,
    /// How many candidates have been tested.
    pub tests: usize,
}

/// One reduction.
pub struct Reducer<'r> {
    fault: &'r Fault,
    checker: &'r Checker,
    best: Case,
    sweep: Option<Pipeline>,
    tests: usize,
    /// Whether this round has found anything, so that another is worth while.
    has_gained: bool,
}

/// What is told of each test, and of each smaller case as it is found.
pub type Watch<'w> = &'w mut dyn FnMut(Progress, Option<&Case>) -> Result<()>;

impl<'r> Reducer<'r> {
    /// Fails unless the shader is valid, and still has the fault once it is written as SPIR-V.
    pub fn new(
        shader: &Shader,
        pipeline: Pipeline,
        fault: &'r Fault,
        checker: &'r Checker,
    ) -> Result<Self> {
        let best = Case::new(shader.module.clone(), pipeline)?;
        tools::validate(&best.words).map_err(|error| match error.kind() {
            ErrorKind::Validation => {
                error.within(ErrorKind::Input, "only a valid shader can be reduced")
            }
            _ => error,
        })?;
        if !fault.is_in(&best, checker)? {
            return Err(Error::input(match fault {
                Fault::Test(_) => {
                    "the command does not exit with 0 on the shader as Planish writes it"
                }
                _ => "the fault goes when the shader is written as SPIR-V and read again",
            }));
        }
        Ok(Reducer { fault, checker, best, sweep: None, tests: 1, has_gained: true })
    }

    /// Gives the smallest case. An error is one of the user's command, or of `watch`.
    pub fn run(mut self, watch: Watch) -> Result<Case> {
        watch(self.progress(), Some(&self.best))?;
        self.freeze_constants(watch)?;
        while std::mem::take(&mut self.has_gained) {
            self.shrink_pipeline(watch)?;
            for passes in TIDYING {
                if let Some(module) = tidied(self.best.shader.module.clone(), &passes.parse()?) {
                    self.try_module(module, watch)?;
                }
            }
            self.choose_sweep()?;
            for kind in Kind::ALL {
                self.try_edits(kind, watch)?;
            }
        }
        Ok(self.best)
    }

    fn progress(&self) -> Progress {
        Progress {
            size: self.best.size(),
            passes: self.best.pipeline.pass_count(),
            tests: self.tests,
        }
    }

    fn has_fault(&mut self, case: &Case) -> Result<bool> {
        self.tests += 1;
        let is_valid = || tools::validate(&case.words).is_ok();
        let is_in = || self.fault.is_in(case, self.checker);
        // The validator is a process of its own, so it goes last, unless another program would
        // then meet an invalid module.
        Ok(match self.fault {
            Fault::Test(_) => is_valid() && is_in()?,
            _ => is_in()? && is_valid(),
        })
    }

    /// Takes a case if it has the fault, and says whether it did.
    fn try_case(&mut self, case: Case, watch: Watch) -> Result<bool> {
        let is_taken = self.has_fault(&case)?;
        if is_taken {
            self.best = case;
            self.has_gained = true;
        }
        watch(self.progress(), is_taken.then_some(&self.best))?;
        Ok(is_taken)
    }

    fn try_module(&mut self, module: Module, watch: Watch) -> Result<bool> {
        match Case::new(module, self.best.pipeline.clone()) {
            Ok(case) if case.weight() < self.best.weight() => self.try_case(case, watch),
            _ => Ok(false),
        }
    }

    /// Gives each specialization constant the value that it has in the trial, or its default.
    fn freeze_constants(&mut self, watch: Watch) -> Result<()> {
        for constant in Constant::all(&self.best.shader.module) {
            let chosen = match self.fault {
                Fault::Difference(difference) => difference.given.constants.get(&constant.id),
                _ => None,
            };
            let value = show_number(constant.scalar, *chosen.unwrap_or(&constant.default));
            let mut module = self.best.shader.module.clone();
            if freeze(&mut module, &constant.id.0.to_string(), &value).unwrap_or(false) {
                self.try_module(module, watch)?;
            }
        }
        Ok(())
    }

    fn shrink_pipeline(&mut self, watch: Watch) -> Result<()> {
        if matches!(self.fault, Fault::Test(test) if !test.takes_passes()) {
            return Ok(());
        }
        self.cut_pipeline(watch)?;
        // A pass that only prepares the way can be run on the shader once and for all.
        let mut module = self.best.shader.module.clone();
        let mut rest = self.best.pipeline.clone();
        for _ in 0..2 * rest.pass_count() {
            let Some((first, later)) = rest.split_first() else { break };
            let Some(prepared) = self.after(module, first) else { break };
            (module, rest) = (prepared, later);
            if rest.pass_count() < self.best.pipeline.pass_count()
                && let Ok(case) = Case::new(module.clone(), rest.clone())
            {
                self.try_case(case, watch)?;
            }
        }
        Ok(())
    }

    fn cut_pipeline(&mut self, watch: Watch) -> Result<()> {
        let mut candidates = self.best.pipeline.smaller().into_iter();
        while let Some(pipeline) = candidates.next() {
            let case =
                Case { words: self.best.words.clone(), shader: self.best.shader.clone(), pipeline };
            if self.try_case(case, watch)? {
                candidates = self.best.pipeline.smaller().into_iter();
            }
        }
        Ok(())
    }

    /// The module after a part of the user's pipeline, under the user's settings.
    fn after(&self, module: Module, pipeline: Pipeline) -> Option<Module> {
        run(&self.checker.optimizer().clone().pipeline(pipeline), module)
    }

    fn choose_sweep(&mut self) -> Result<()> {
        self.sweep = None;
        for passes in SWEEPS {
            let sweep: Pipeline = passes.parse()?;
            if let Some(module) = tidied(self.best.shader.module.clone(), &sweep)
                && let Ok(case) = Case::new(module, self.best.pipeline.clone())
                && self.has_fault(&case)?
            {
                self.sweep = Some(sweep);
                break;
            }
        }
        Ok(())
    }

    /// Goes from the end of the module to its start, since a use keeps its operands alive.
    fn try_edits(&mut self, kind: Kind, watch: Watch) -> Result<()> {
        let mut all = edits::find(&self.best.shader.module, kind);
        let mut len = all.len();
        while len > 0 {
            let mut end = all.len();
            while end > 0 {
                let start = end.saturating_sub(len);
                if let Some(module) = self.edited(&all[start..end])
                    && self.try_module(module, watch)?
                {
                    all = edits::find(&self.best.shader.module, kind);
                }
                end = start.min(all.len());
            }
            len = if len == 1 { 0 } else { len.div_ceil(2).min(all.len()) };
        }
        Ok(())
    }

    fn edited(&self, edits: &[edits::Edit]) -> Option<Module> {
        let mut module = self.best.shader.module.clone();
        edits::apply(&mut module, edits);
        guarded(|| planish_ir::verify(&module)).ok()?;
        match &self.sweep {
            Some(sweep) => tidied(module, sweep),
            None => Some(module),
        }
    }
}

fn tidied(module: Module, pipeline: &Pipeline) -> Option<Module> {
    run(&Optimizer::new().fast_math(false).pipeline(pipeline.clone()), module)
}

fn run(optimizer: &Optimizer, module: Module) -> Option<Module> {
    let mut shader = Shader::new(module);
    guarded(|| optimizer.run(&mut shader, &mut |_| {})).ok()?;
    Some(shader.module)
}
