//! The property that every pipeline keeps what a generated program computes.

use crate::generate::{self, Floats, Subset};
use crate::shrink::Shrinker;
use crate::{Expectation, Outcome, random_pipeline, read_back, require_finished, run_words};
use planish::ir::{Module, text};
use planish::runtime::{SpecId, Specialization};
use planish::{Device, Format, Optimizer, PreshaderOptions, Shader, SourceLanguage, Target};
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use rayon::prelude::*;

/// A program, its input, and a pipeline.
#[derive(Clone)]
pub struct Case {
    /// The seed that the case was generated from.
    pub seed: u64,
    pub(crate) module: Module,
    /// The pipeline, divided at its outermost commas.
    pub stages: Vec<String>,
    pub(crate) fast_math: bool,
    subset: Subset,
    target: Target,
    has_preshader: bool,
    is_through_wgsl: bool,
    input: Vec<u32>,
    constants: Specialization,
    /// Whether it is as it was generated. Shrinking may make a program undefined, which proves nothing.
    pub(crate) is_whole: bool,
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.file_test())
    }
}

/// Divides pipeline text at the commas that are in no brackets.
pub(crate) fn stages_of(text: &str) -> Vec<String> {
    let mut depth = 0;
    let is_divider = |sign: char| {
        depth += i32::from("(<".contains(sign)) - i32::from(")>".contains(sign));
        sign == ',' && depth == 0
    };
    text.split(is_divider).map(String::from).collect()
}

impl Case {
    fn generate(seed: u64, property: &Property) -> Outcome<Case> {
        let mut rng = fastrand::Rng::with_seed(seed);
        let floats = property.floats[rng.usize(..property.floats.len())];
        let mut module = generate::program(rng.fork(), floats, property.subset);
        planish::ir::verify(&module)
            .map_err(|error| format!("{error}\n{}", text::print(&module)))?;
        if rng.bool() {
            // The reader gives control flow other shapes than the generator does.
            module = read_back(&Optimizer::new().write(module)?)?.module;
        }
        let input = (0..generate::WORDS).map(|_| generate::random_word(&mut rng)).collect();
        let stages = match property.subset {
            Subset::Everything => {
                stages_of(&random_pipeline(&mut rng).parse::<planish::Pipeline>()?.to_string())
            }
            Subset::Flattenable => vec!["flatten".into()],
        };
        let target = if property.subset == Subset::Flattenable && rng.bool() {
            Target::flat()
        } else {
            Target::vulkan()
        };
        // WGSL is read with its overrides at their defaults.
        let constants =
            (!property.is_through_wgsl).then(|| (SpecId(0), rng.u64(..5))).into_iter().collect();
        Ok(Case {
            seed,
            module,
            stages,
            fast_math: property.fast_math,
            subset: property.subset,
            target,
            has_preshader: property.has_preshader,
            is_through_wgsl: property.is_through_wgsl,
            input,
            constants,
            is_whole: true,
        })
    }

    /// How many instructions the program has.
    pub fn size(&self) -> usize {
        self.module
            .functions()
            .iter()
            .map(|&function| self.module.size(self.module.body(function)))
            .sum()
    }

    pub(crate) fn optimizer(&self, passes: &str) -> planish::Result<Optimizer> {
        let optimizer = Optimizer::new()
            .passes(passes)?
            .target(self.target.clone())?
            .fast_math(self.fast_math)
            .verify_each(true);
        Ok(if self.has_preshader && passes == "flatten" {
            optimizer.preshader(PreshaderOptions::new())
        } else {
            optimizer
        })
    }

    /// What the program gives as it is.
    fn expectation(&self) -> Outcome<Expectation> {
        let words = run_words(
            &Device::interpreter(),
            &Shader::new(self.module.clone()),
            &self.input,
            &self.constants,
        )?;
        let output = words.into_iter().collect::<Option<_>>().ok_or("a result is undefined")?;
        Ok(Expectation { input: self.input.clone(), constants: self.constants.clone(), output })
    }

    fn check(&self, device: Option<&Device>) -> Outcome {
        let expectation = match self.expectation() {
            Err(error) if self.is_whole => {
                return Err(format!("the generated program is not well defined: {error}").into());
            }
            Err(_) => return Ok(()),
            Ok(expectation) => expectation,
        };
        let optimizer = self.optimizer(&self.stages.join(","))?;
        let mut shader = Shader::new(self.module.clone());
        optimizer.run(&mut shader, &mut |_| {})?;
        if self.stages == ["flatten"] {
            require_finished(&shader.module, optimizer.settings())?;
        }
        if self.is_through_wgsl {
            let text = match optimizer.emit(shader, &Format::Source(SourceLanguage::Wgsl)) {
                // The one thing in these programs that WGSL cannot say.
                Err(error) if error.message().ends_with("an atomic on a lane of a vector") => {
                    return Ok(());
                }
                emitted => emitted?.bytes,
            };
            let again = optimizer.read(&text, Some("a.wgsl".as_ref()));
            let outcome = again
                .map_err(Into::into)
                .and_then(|again| expectation.check(&Device::interpreter(), &again));
            return outcome
                .map_err(|error| format!("{error}\n{}", String::from_utf8_lossy(&text)).into());
        }
        let output = optimizer.output(shader)?;
        let written = output.read_back()?;
        expectation.check(&Device::interpreter(), &written)?;
        output
            .preshader
            .iter()
            .map(|first| &first.words)
            .chain([&output.words])
            .try_for_each(|words| planish::validate(words))?;
        device.map_or(Ok(()), |device| expectation.check(device, &written))
    }

    /// The text of a file test that fails as this case does.
    pub fn file_test(&self) -> String {
        let line =
            |words: &[u32]| words.iter().map(|word| format!(" {word:#x}")).collect::<String>();
        let constants: String =
            self.constants.iter().map(|(id, bits)| format!(" {}={bits}", id.0)).collect();
        let output = self.expectation().map(|expectation| expectation.output).unwrap_or_default();
        format!(
            "; passes: {}\n; target: {}\n{}{}{}; input:{}\n; specialize:{constants}\n; specialized:{}\n{}",
            self.stages.join(","),
            self.target.name,
            if self.subset == Subset::Flattenable { "; finished\n" } else { "" },
            if self.has_preshader { "; preshader\n" } else { "" },
            if self.fast_math { "" } else { "; no-fast-math\n" },
            line(&self.input),
            line(&output),
            text::print(&self.module),
        )
    }
}

/// The output of a pipeline is valid, and gives the same words as its input in the interpreter.
#[derive(Clone, Copy, Debug)]
pub struct Property {
    floats: &'static [Floats],
    fast_math: bool,
    device: Option<&'static Device>,
    subset: Subset,
    has_preshader: bool,
    is_through_wgsl: bool,
}

impl Property {
    /// Each program has one of these kinds of floats.
    pub fn new(floats: &'static [Floats]) -> Self {
        Property {
            floats,
            fast_math: false,
            device: None,
            subset: Subset::Everything,
            has_preshader: false,
            is_through_wgsl: false,
        }
    }

    /// The pipeline is `flatten`, and must leave no control flow and no residual.
    pub fn flattened(self, has_preshader: bool) -> Self {
        Property { subset: Subset::Flattenable, has_preshader, ..self }
    }

    /// The output is written as WGSL, and compiled again.
    pub fn through_wgsl(self) -> Self {
        Property { is_through_wgsl: true, ..self }
    }

    /// Lets the passes use fast math.
    pub fn with_fast_math(self) -> Self {
        Property { fast_math: true, ..self }
    }

    /// The output must give the same words on this device too.
    pub fn also_on(self, device: &'static Device) -> Self {
        Property { device: Some(device), ..self }
    }

    /// Tries `cases` cases on all cores. Gives the first that fails, shrunk, and what is wrong.
    pub fn search(&self, cases: u64, seed: u64) -> Option<(String, Case)> {
        // The cases do not depend on how many cores there are.
        const BATCH: u64 = 50;
        let batches = (0..cases.div_ceil(BATCH)).into_par_iter();
        batches.find_map_first(|batch| {
            self.search_batch(BATCH.min(cases - batch * BATCH), seed << 32 | batch)
        })
    }

    fn search_batch(&self, cases: u64, seed: u64) -> Option<(String, Case)> {
        let config = Config {
            cases: cases as u32,
            rng_seed: RngSeed::Fixed(seed),
            failure_persistence: None,
            max_shrink_iters: 50_000,
            ..Config::default()
        };
        let test = |case: Case| {
            case.check(self.device).map_err(|error| TestCaseError::fail(error.to_string()))
        };
        match TestRunner::new(config).run(self, test).err()? {
            TestError::Fail(flaw, case) => Some((flaw.to_string(), case)),
            TestError::Abort(reason) => panic!("a program could not be generated: {reason}"),
        }
    }
}

impl Strategy for Property {
    type Tree = Shrinker;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        Case::generate(runner.rng().next_u64(), self)
            .map(Shrinker::new)
            .map_err(|error| error.to_string().into())
    }
}
