//! A wrong edit by a plugin is refused or mended, with no flag given. None gives invalid SPIR-V.

mod edits;
mod random;
mod shader;

use edits::EDITS;
use planish::{ErrorKind, Optimizer, Shader};
use planish_sdk::{Pass, PassOption, Registry};
use planish_testsuite::{in_repository, setting};
use rayon::prelude::*;

planish_sdk::plugin!(register);

const NUMBER: PassOption = PassOption::number("number", 0, "");

fn register(registry: &mut Registry) {
    let listed = Pass::new("listed", "", |m| {
        (EDITS[m.option(&NUMBER) as usize].make)(&shader::Shader(m));
        Ok(())
    });
    let random = Pass::new("random", "", |m| {
        random::edit(&shader::Shader(m), m.option(&NUMBER) as u64);
        Ok(())
    });
    registry.pass(listed.option(NUMBER));
    registry.pass(random.option(NUMBER));
}

fn read(file: &str) -> Shader {
    planish_sdk::harness!().unwrap();
    let path = in_repository("testsuite/tests/wrong_edits").join(file);
    Optimizer::new().read(&std::fs::read(&path).unwrap(), Some(&path)).unwrap()
}

/// The output of an edit, or the error that refuses it.
fn edited(shader: &Shader, pass: &str, number: u64) -> planish::Result<Vec<u32>> {
    let optimizer = Optimizer::new().passes(&format!("{pass}<number={number}>")).unwrap();
    let mut shader = shader.clone();
    optimizer.run(&mut shader, &mut |_| {})?;
    Ok(optimizer.output(shader)?.words)
}

#[test]
fn each_listed_edit_is_refused_or_mended() {
    let outcomes = EDITS.par_iter().enumerate().map(|(number, edit)| {
        let outcome = match edited(&read(edit.file), "listed", number as u64) {
            Ok(words) => match planish::validate(&words) {
                Ok(()) => "mended".into(),
                Err(error) => format!("INVALID: {error}"),
            },
            Err(error) => {
                let blame = "the pass `listed` of the plugin `planish-testsuite`: ";
                let message = error.to_string();
                match message.strip_prefix(blame).filter(|rest| !rest.contains("panic")) {
                    Some(reason) => without_handles(reason),
                    None => format!("UNBLAMED: {message}"),
                }
            }
        };
        format!("{}\n    {outcome}\n", edit.name)
    });
    let found: String = outcomes.collect();
    let path = in_repository("testsuite/tests/wrong_edits/expected.txt");
    if std::env::var_os("PLANISH_REFRESH").is_some() {
        std::fs::write(&path, &found).unwrap();
    }
    assert!(!found.contains("INVALID") && !found.contains("UNBLAMED"), "{found}");
    let expected = std::fs::read_to_string(path).unwrap();
    for (found, expected) in found.lines().zip(expected.lines()) {
        assert_eq!(found, expected, "run this test with PLANISH_REFRESH=1, and review the diff");
    }
    assert_eq!(found.lines().count(), expected.lines().count());
}

/// A handle's bits depend on how many calls came before.
fn without_handles(message: &str) -> String {
    let words = message.split(' ').map(|word| if word.starts_with("0x") { "HANDLE" } else { word });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn no_random_edit_gives_invalid_spirv() {
    let shaders = ["kernel.comp", "pixel.frag", "corner.vert"].map(read);
    let unedited = shaders.each_ref().map(|it| Optimizer::new().write(it.module.clone()).unwrap());
    let first = setting("PLANISH_SEED").unwrap_or(0) * 1_000_000;
    let seeds = first..first + setting("PLANISH_CASES").unwrap_or(10_000);
    let verdicts = seeds.into_par_iter().filter_map(|seed| {
        let verdict = match edited(&shaders[seed as usize % 3], "random", seed) {
            Ok(words) if unedited.contains(&words) => return None,
            Ok(words) => planish::validate(&words),
            Err(error) if error.kind() == ErrorKind::Internal => Err(error),
            Err(_) => return None,
        };
        Some(verdict.map_err(|error| format!("seed {seed}: {error}\n")))
    });
    let verdicts: Vec<_> = verdicts.collect();
    let flaws: String = verdicts.iter().filter_map(|verdict| verdict.clone().err()).collect();
    assert!(flaws.is_empty(), "{flaws}");
    assert!(verdicts.len() >= 100, "only {} edits were accepted", verdicts.len());
}
