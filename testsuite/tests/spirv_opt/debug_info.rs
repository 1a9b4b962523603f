//! Rich debug information stays valid under any passes, says what is true, and changes no code.

use crate::tools::{assembly, compile, ours, theirs, validate};
use libtest_mimic::{Completion, Trial};
use planish::Optimizer;
use planish_testsuite::{Outcome, corpus, in_repository, random_pipeline, test_name};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

pub fn trials() -> Vec<Trial> {
    let stages = ["vert", "frag", "comp", "geom", "tesc", "tese", "mesh", "rgen"];
    let is_glsl =
        |path: &PathBuf| path.extension().is_some_and(|it| stages.iter().any(|&stage| it == stage));
    let trial = |path: PathBuf| {
        Trial::ignorable_test(format!("debug_info/{}", test_name(&path)), move || {
            Ok(survives(&path)?)
        })
    };
    let mut trials: Vec<Trial> = corpus().into_iter().filter(is_glsl).map(trial).collect();
    trials.push(Trial::test("debug_info/values", || Ok(tells_values_and_calls()?)));
    trials.push(Trial::test("debug_info/variant", || Ok(survives_in_a_variant()?)));
    trials.push(Trial::test("debug_info/slang", || Ok(survives_from_slang()?)));
    trials
}

fn from_glsl(path: &Path) -> Outcome<Vec<u32>> {
    compile("glslang", &["-V", "-gVS", "--amb", "--aml", "--target-env", "vulkan1.2"], path)
}

fn survives(path: &Path) -> Outcome<Completion> {
    let input = match from_glsl(path).and_then(|input| Ok(validate(&input).map(|()| input)?)) {
        Ok(input) => input,
        Err(error) => {
            return Ok(Completion::ignored_with(format!("glslang gives nothing valid: {error}")));
        }
    };
    changes_no_code(&input)?;
    Ok(Completion::Completed)
}

fn survives_from_slang() -> Outcome {
    let arguments = ["-g2", "-O0", "-target", "spirv", "-profile", "spirv_1_4"];
    let input = compile("slangc", &arguments, &in_repository("testsuite/debug_info/calls.slang"))?;
    changes_no_code(&input)?;
    keeps_as_much_as_spirv_opt(&input)
}

fn survives_in_a_variant() -> Outcome {
    let input = from_glsl(&in_repository("testsuite/debug_info/calls.frag"))?;
    let optimizer = planish_opt::Optimizer::new();
    let variant = optimizer.prepare(&input)?.variant(&planish_opt::Variant::new())?.words;
    validate(&variant)?;
    let own = Described::of(&variant);
    let wanted = Described::of(&optimizer.optimize(&input)?.words);
    assert!(!wanted.values.is_empty());
    assert_eq!((own.lines, own.values), (wanted.lines, wanted.values));
    Ok(())
}

fn changes_no_code(input: &[u32]) -> Outcome {
    let mut rng = fastrand::Rng::with_seed(input.len() as u64);
    let random = random_pipeline(&mut rng);
    for passes in ["", "O", "Os", "inline,sroa,promote,unroll,compact,O", &random] {
        let run = |text: &str| {
            Ok::<_, planish::Error>(Optimizer::new().passes(text)?.optimize(input)?.words)
        };
        let output = run(passes)?;
        validate(&output).map_err(|error| format!("under `{passes}`: {error}"))?;
        if Described::of(&output).sources != Described::of(input).sources {
            return Err(format!("`{passes}` has lost source text").into());
        }
        let stripped_first = run(&format!("strip-debug,{passes}"))?;
        let stripped_last =
            Optimizer::new().passes(passes)?.strip_debug(true).optimize(input)?.words;
        if stripped_first != stripped_last {
            return Err(
                format!("under `{passes}` the code depends on the debug information").into()
            );
        }
    }
    Ok(())
}

fn keeps_as_much_as_spirv_opt(input: &[u32]) -> Outcome {
    let own = Described::of(&ours(&["-O"], input)?);
    let wanted = Described::of(&theirs(&["-O"], input).ok_or("spirv-opt fails")?);
    assert!(!wanted.lines.is_empty() && !wanted.values.is_empty());
    assert!(own.lines.is_superset(&wanted.lines), "{own:?}\n{wanted:?}");
    assert!(wanted.values.keys().all(|name| own.values.contains_key(name)), "{own:?}\n{wanted:?}");
    Ok(())
}

fn tells_values_and_calls() -> Outcome {
    let input = from_glsl(&in_repository("testsuite/debug_info/calls.frag"))?;
    keeps_as_much_as_spirv_opt(&input)?;
    let described = Described::of(&ours(&["-O"], &input)?);
    let values = |name: &str| described.values[name].iter().map(String::as_str).collect::<Vec<_>>();
    assert_eq!(values("total"), ["OpConstant 0", "OpFAdd", "OpPhi"]);
    assert_eq!(values("gain"), ["OpConstant 3"]);
    assert_eq!(values("light"), ["OpConstant 2 at 1", "OpLoad at 0"]);
    assert_eq!(values("squared"), ["OpFMul"]);
    assert_eq!(values("unused"), ["OpUndef"]);
    // The branch has become a select, so the arm's value must not be shown where it was not assigned.
    assert_eq!(values("picked"), ["OpConstant 1", "OpSelect", "OpUndef"]);
    assert_eq!(described.call_chains, BTreeSet::from([vec![15, 25], vec![25]]));
    Ok(())
}

/// What a debugger learns from a module.
#[derive(Debug, Default)]
struct Described {
    sources: usize,
    lines: BTreeSet<u32>,
    /// For each variable, the opcode of each value that it is given, with the value of a constant and the
    /// indices of a part.
    values: HashMap<String, BTreeSet<String>>,
    /// For each inlined scope, the lines of its calls, from the innermost.
    call_chains: BTreeSet<Vec<u32>>,
}

impl Described {
    fn of(words: &[u32]) -> Described {
        let lines = assembly(words);
        let definitions = lines.iter().filter(|line| line.len() > 2 && line[1] == "=");
        let definitions: HashMap<&str, &[String]> =
            definitions.map(|line| (&*line[0], &line[2..])).collect();
        let number = |id: &String| definitions[&**id].last().unwrap().parse::<u32>().unwrap_or(0);
        // What follows `OpExtInst`, the type and the set.
        let operands = |id: &String| &definitions[&**id][4..];

        let mut described = Described::default();
        for definition in
            definitions.values().filter(|it| it[0].starts_with("OpExtInst") && it.len() > 3)
        {
            match (&*definition[3], &definition[4..]) {
                ("DebugSource", [_file, _text]) => described.sources += 1,
                ("DebugLine", [_source, line, ..]) => _ = described.lines.insert(number(line)),
                ("DebugScope", [_scope, call]) => {
                    let chain = std::iter::successors(Some(call), |call| operands(call).get(2));
                    described
                        .call_chains
                        .insert(chain.map(|call| number(&operands(call)[0])).collect());
                }
                ("DebugValue" | "DebugDeclare", [variable, value, _expression, path @ ..]) => {
                    let name = definitions[&*operands(variable)[0]][1].trim_matches('"');
                    let mut text = match definitions[&**value] {
                        [opcode, _type, constant] if opcode == "OpConstant" => {
                            format!("{opcode} {constant}")
                        }
                        other => other[0].clone(),
                    };
                    text.extend(path.iter().map(|index| format!(" at {}", number(index))));
                    described.values.entry(name.into()).or_default().insert(text);
                }
                _ => {}
            }
        }
        described
    }
}
