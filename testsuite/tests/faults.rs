//! Checks Planish against material that is kept outside the repository: the shaders at the top of
//! the folder `PLANISH_FAULTS`, each of which shows one kind of fault, and Khronos's grammar at
//! `PLANISH_GRAMMAR`.
//!
//! Each output must be valid, and give the words that its file states. A file may also say in prose
//! what is right. [`judge_of`] has that as code, and a file that it lacks is counted as ignored.

use libtest_mimic::{Arguments, Trial};
use planish::ir::{Op, Props};
use planish::{Environment, Grammar, Optimizer, Shader};
use planish_testsuite::{
    Expectation, Outcome, directives, has_current_tools, in_repository, lavapipe, shaders_in,
};
use std::path::{Path, PathBuf};
use std::process::Command;

fn main() {
    let named = |variable| std::env::var_os(variable).map(in_repository);
    let mut trials = Vec::new();
    if let Some(grammar) = named("PLANISH_GRAMMAR") {
        trials.push(Trial::test("grammar", move || Ok(adds_nothing(&grammar)?)));
    }
    if let Some(folder) = named("PLANISH_FAULTS") {
        for path in shaders_in(&folder).into_iter().filter(|path| path.parent() == Some(&folder)) {
            trials.extend(["O", "Os"].map(|passes| trial(path.clone(), passes)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn adds_nothing(path: &Path) -> Outcome {
    let differences =
        Grammar::parse(&std::fs::read_to_string(path)?)?.differences(Grammar::built_in());
    match differences[..] {
        [] => Ok(()),
        _ => Err(format!("the generated table is out of date for {differences:?}").into()),
    }
}

fn trial(path: PathBuf, passes: &'static str) -> Trial {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let source = std::fs::read_to_string(&path).expect("a fault file is text");
    let judge = judge_of(&name);
    let is_unjudged = judge.is_none() && directives(&source, "Right:").next().is_some();
    Trial::test(format!("{name} under {passes}"), move || {
        let output = optimize(&path, &source, passes)?;
        match judge {
            Some(is_right) if !is_right(&output) => {
                Err(format!("it is not right:\n{}", output.text).into())
            }
            _ => Ok(()),
        }
    })
    .with_ignored_flag(is_unjudged || !has_current_tools())
}

struct Output {
    shader: Shader,
    text: String,
    /// Its size over the input's.
    growth: f64,
}

fn compile(path: &Path, source: &str, environment: Environment) -> Outcome<Vec<u8>> {
    let output = tempfile::NamedTempFile::new()?;
    let is_assembly = path.extension().is_some_and(|extension| extension == "spvasm");
    let mut command = Command::new(if is_assembly { "spirv-as" } else { "glslang" });
    if !is_assembly {
        command.arg("-V");
    }
    command.args(["--target-env", &environment.to_string()]);
    command.args(directives(source, "flags:").flat_map(str::split_whitespace));
    let done = command.arg(path).arg("-o").arg(output.path()).output()?;
    if !done.status.success() {
        return Err(format!("it does not compile: {done:?}").into());
    }
    Ok(std::fs::read(output.path())?)
}

fn optimize(path: &Path, source: &str, passes: &str) -> Outcome<Output> {
    let first = |key| directives(source, key).next();
    let mut environment: Environment = first("env:").unwrap_or("vulkan1.3").parse()?;
    let input = compile(path, source, environment)?;
    let mut optimizer = Optimizer::new().passes(passes)?.verify_each(true);
    if let Some(other) = first("retarget:") {
        environment = other.parse()?;
        optimizer = optimizer.environment(environment);
    }
    for option in first("options:").unwrap_or_default().split("--").skip(1) {
        let setting = option.trim().strip_prefix("spec ").and_then(|rest| rest.split_once('='));
        let (constant, value) = setting.ok_or("the only option that is understood is --spec")?;
        optimizer = optimizer.specialize(constant, value);
    }
    let output = optimizer.compile(&input, None)?;
    planish::validate_for(&output.words, environment)?;
    let shader = output.read_back()?;
    for expectation in Expectation::all(source)? {
        expectation.check(lavapipe(), &shader)?;
    }
    let growth = output.bytes().len() as f64 / input.len() as f64;
    Ok(Output { shader, text: planish::disassemble(&output.words)?, growth })
}

impl Output {
    fn count(&self, opcode: &str) -> usize {
        self.text.split_whitespace().filter(|word| *word == opcode).count()
    }

    /// Whether there is an instruction of `op`, and each is inside a construct.
    fn guards(&self, op: Op) -> bool {
        let m = &self.shader.module;
        let mut outermost = m.functions().iter().flat_map(|&function| m.insts(m.body(function)));
        m.count_instructions(|other| other == op) > 0 && outermost.all(|inst| m.op(inst) != op)
    }

    fn has_constant_beyond_half(&self) -> bool {
        let m = &self.shader.module;
        let mut found = false;
        for &function in m.functions() {
            m.walk(m.body(function), &mut |inst| {
                let is_large =
                    |&arg| m.bits(arg).is_some_and(|bits| f32::from_bits(bits as u32) > 65504.0);
                found |= m.op(inst).is(Props::PURE) && m.args(inst).iter().any(is_large);
            });
        }
        found
    }
}

fn judge_of(name: &str) -> Option<fn(&Output) -> bool> {
    Some(match name {
        // The validator and Planish's own verifier have judged these.
        "decoration_id_order"
        | "descriptor_heap_interface"
        | "duplicate_opaque_type"
        | "early_return_carries"
        | "handle_same_block"
        | "matrix_before_local_size"
        | "target_env_invalid"
        | "untyped_variable_interface"
        | "whole_zero_initializer" => |_| true,
        "aliased_workgroup_initializer" => |out| {
            out.text
                .lines()
                .any(|line| line.contains("OpVariable") && line.contains(" Workgroup %"))
        },
        "coherent_image_read" | "volatile_image_read" => {
            |out| out.count("OpImageRead") > 0 && out.count("OpLoopMerge") > 0
        }
        "double_float_product" | "formed_fma" => |out| out.count("Fma") == 0,
        "guarded_conversion" => |out| out.guards(Op::FToS),
        "guarded_shift_poison" => |out| out.guards(Op::UShr),
        "interpolation_of_equal_ends" => |out| out.count("FMix") == 0,
        "invariant_unroll" => |out| out.count("OpLoopMerge") != 1,
        "newer_opcodes" => |out| out.count("OpAbortKHR") == 1,
        "recent_opcode" => |out| out.count("OpFDot2MixAcc32VALVE") == 1,
        "relaxed_constant_range" => |out| !out.has_constant_beyond_half(),
        "spec_array_length" => |out| {
            let locals = out.shader.module.count_instructions(|op| op == Op::Var);
            !out.text.contains("OpSpecConstant") && locals == 0
        },
        "switch_falls_through" => |out| out.growth <= 1.5,
        _ => return None,
    })
}
