//! Each flag on each shader. Where spirv-opt gives a valid module, Planish must too, and what it gives
//! is never invalid. A contract has the effect that it has there, and the other flags keep the meaning.
//!
//! A shader whose results could not be compared is counted as ignored.

use crate::effects::{count, observable};
use crate::tools::{ours, theirs, validate};
use libtest_mimic::{Completion, Trial};
use planish::ir::spirv::Op as Spv;
use planish::{Checker, Optimizer, Shader, Verdict};
use planish_opt::drop_in::{Flag, FlagValue};
use planish_testsuite::{Outcome, corpus, read_back, test_name};
use std::collections::HashSet;
use std::path::Path;

/// The flags whose observable effect must be that of spirv-opt's.
const CONTRACTS: &[&str] = &[
    "--canonicalize-ids",
    "--compact-ids",
    "--convert-relaxed-to-half",
    "--convert-to-sampled-image",
    "--descriptor-array-scalar-replacement",
    "--descriptor-composite-scalar-replacement",
    "--descriptor-scalar-replacement",
    "--eliminate-dead-input-components",
    "--eliminate-dead-members",
    "--fix-func-call-param",
    "--fix-opextinst-opcodes",
    "--flatten-decorations",
    "--fold-spec-const-op-composite",
    "--freeze-spec-const",
    "--graphics-robust-access",
    "--merge-return",
    "--remove-dont-inline",
    "--replace-desc-array-access-using-var-index",
    "--replace-invalid-opcode",
    "--resolve-binding-conflicts",
    "--set-spec-const-default-value",
    "--split-combined-image-sampler",
    "--spread-volatile-semantics",
    "--strip-debug",
    "--strip-reflect",
    "--trim-capabilities",
    "--upgrade-memory-model",
];

/// The flags after which a module needs other resources or constants, or gives other results.
const CHANGE_THE_MEANING: &[&str] = &[
    "--convert-relaxed-to-half",
    "--convert-to-sampled-image",
    "--descriptor-array-scalar-replacement",
    "--descriptor-composite-scalar-replacement",
    "--descriptor-scalar-replacement",
    "--freeze-spec-const",
    "--legalize-multidim-array",
    "--resolve-binding-conflicts",
    "--set-spec-const-default-value",
    "--split-combined-image-sampler",
    "--switch-descriptorset",
];

pub fn trials() -> Vec<Trial> {
    let trial = |path: std::path::PathBuf| {
        Trial::ignorable_test(format!("flags/{}", test_name(&path)), move || Ok(run(&path)?))
    };
    corpus().into_iter().map(trial).collect()
}

fn run(path: &Path) -> Outcome<Completion> {
    let reader = Optimizer::new().passes("")?;
    let shader = reader.read(&std::fs::read(path)?, Some(path))?;
    // Our writer mends what an assembler or naga leaves invalid, such as the layout of shared memory.
    let input = match shader.words.filter(|words| validate(words).is_ok()) {
        Some(words) => words,
        None => reader.write(shader.module)?,
    };
    if let Err(reason) = validate(&input) {
        return Ok(Completion::ignored_with(format!("the input is not valid: {reason}")));
    }
    let original = read_back(&input)?;
    let mut case =
        Case { input, original, valid: HashSet::new(), compared: HashSet::new(), skipped: None };
    for flag in Flag::ALL {
        case.try_flag(flag).map_err(|error| format!("under {}: {error}", flag.name))?;
    }
    Ok(case.skipped.map_or(Completion::Completed, Completion::ignored_with))
}

struct Case {
    input: Vec<u32>,
    original: Shader,
    /// Most flags give the same words as another, and those are judged once.
    valid: HashSet<Vec<u32>>,
    compared: HashSet<Vec<u32>>,
    skipped: Option<String>,
}

impl Case {
    fn try_flag(&mut self, flag: &Flag) -> Outcome {
        let text = match (flag.value, flag.name) {
            (FlagValue::Text(_), "--set-spec-const-default-value") => self.new_defaults(),
            (FlagValue::Text(_), name) => format!("{name}=0:1"),
            (_, name) => name.into(),
        };
        let output = match ours(&[&text], &self.input) {
            Ok(output) => output,
            Err(error) if error.kind() == planish::ErrorKind::Internal => return Err(error.into()),
            Err(error) if theirs(&[&text], &self.input).is_some() => return Err(error.into()),
            Err(_) => return Ok(()),
        };
        if self.valid.insert(output.clone()) {
            validate(&output)?;
        }
        keeps_its_promise(flag.name, &output)?;
        if CONTRACTS.contains(&flag.name)
            && let Some(wanted) = theirs(&[&text], &self.input)
        {
            has_the_same_effect(flag.name, &output, &wanted)?;
        }
        if !CHANGE_THE_MEANING.contains(&flag.name) && self.compared.insert(output.clone()) {
            self.computes_the_same(&output)?;
        }
        Ok(())
    }

    /// The flag that gives each specialization constant another default.
    fn new_defaults(&self) -> String {
        let constants = planish::ir::specialization::Constant::all(&self.original.module);
        let values = constants.iter().map(|constant| match constant.scalar.width {
            1 => (constant.id, (constant.default == 0).to_string()),
            _ => (constant.id, "4".into()),
        });
        let values: std::collections::BTreeMap<_, _> = values.collect();
        let pairs: String = values.iter().map(|(id, value)| format!(" {}:{value}", id.0)).collect();
        format!("--set-spec-const-default-value=4000000000:1{pairs}")
    }

    fn computes_the_same(&mut self, output: &[u32]) -> Outcome {
        let checker = Checker::new(Optimizer::new()).trials(2).steps(100_000).search(300_000);
        let reports = checker.compare(&self.original, &read_back(output)?)?;
        if reports.is_empty() {
            self.skipped = Some("it has no entry point".into());
        }
        for report in reports {
            match report.verdict {
                Verdict::Same { .. } => {}
                Verdict::Skipped(reason) => self.skipped = Some(reason.to_string()),
                other => return Err(format!("{other:?}").into()),
            }
        }
        Ok(())
    }
}

fn keeps_its_promise(flag: &str, output: &[u32]) -> Outcome {
    let has_none = |opcodes| count(output, opcodes) == 0;
    let holds = match flag {
        "--strip-debug" => has_none(&[Spv::Name, Spv::MemberName, Spv::Line, Spv::Source]),
        "--flatten-decorations" => has_none(&[Spv::DecorationGroup]),
        "--freeze-spec-const" => {
            has_none(&[Spv::SpecConstant, Spv::SpecConstantTrue, Spv::SpecConstantFalse])
        }
        "--merge-return" => {
            count(output, &[Spv::Return, Spv::ReturnValue]) <= count(output, &[Spv::Function])
        }
        "--compact-ids" => {
            let lines = crate::tools::assembly(output);
            let ids = lines
                .iter()
                .filter(|line| line.get(1).is_some_and(|it| it == "=") && line[0].starts_with('%'));
            ids.count() + 1 == output[3] as usize
        }
        _ => true,
    };
    if holds { Ok(()) } else { Err("the output lacks what the flag promises".into()) }
}

fn has_the_same_effect(flag: &str, output: &[u32], wanted: &[u32]) -> Outcome {
    let [mut own, mut wanted] = [output, wanted].map(observable);
    if flag == "--convert-relaxed-to-half" {
        // spirv-opt leaves a few ops at 32 bits, and sometimes declares the capability for nothing.
        // spirv-val has seen to it that we have it where we need it.
        own.remove("OpCapability Float16");
        wanted.remove("OpCapability Float16");
    }
    if own == wanted {
        return Ok(());
    }
    let [extra, missing] =
        [(&own, &wanted), (&wanted, &own)].map(|(a, b)| a.difference(b).collect::<Vec<_>>());
    Err(format!("only ours has {extra:#?}, and only spirv-opt's has {missing:#?}").into())
}
