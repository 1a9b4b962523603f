//! Damages valid input for each of our parsers, and says what must hold of the result.

use crate::{in_repository, own_shaders, read_back, shaders_in};
use fastrand::Rng;
use planish::effects::{Compiler, Library, Stage};
use planish::ir::text;
use planish::passes::{NamedPipeline, Pass};
use planish::{Checker, Error, ErrorKind, Language, Optimizer, Pipeline, ReadOptions};
use std::fs;
use std::sync::LazyLock;

/// A reader of untrusted input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parser {
    /// The reader of binary SPIR-V.
    Spirv,
    /// The parser of IR text.
    Ir,
    /// The parser of pipeline text.
    Pipeline,
    /// The parser of effect programs.
    Effects,
}

/// Enough steps for `O` on a small shader. A `repeat` may ask for billions.
const STEPS: usize = 64;

static VERIFYING: LazyLock<Optimizer> = LazyLock::new(|| Optimizer::new().verify_each(true));

impl Parser {
    /// Every parser.
    pub const ALL: [Parser; 4] = [Parser::Spirv, Parser::Ir, Parser::Pipeline, Parser::Effects];

    /// What `PLANISH_FUZZ` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Parser::Spirv => "spirv",
            Parser::Ir => "ir",
            Parser::Pipeline => "pipeline",
            Parser::Effects => "effects",
        }
    }

    /// Valid inputs.
    pub fn samples(self) -> Vec<Vec<u8>> {
        let reader = Optimizer::new();
        let shaders = || {
            let paths = [own_shaders(), shaders_in(&in_repository("testsuite/filetests"))].concat();
            // Some file tests are of bad input.
            paths
                .into_iter()
                .filter_map(|path| reader.read(&fs::read(&path).ok()?, Some(&path)).ok())
        };
        match self {
            Parser::Spirv => shaders()
                .filter(|shader| !shader.module.entry_points.is_empty())
                .filter_map(|shader| match shader.words {
                    Some(words) => Some(planish_spirv::bytes(&words)),
                    None => match reader.output(shader) {
                        // Some file tests are of HLSL that is not yet legal.
                        Err(error) if error.kind() == ErrorKind::Verify => None,
                        output => Some(output.expect("it can be written").bytes()),
                    },
                })
                .collect(),
            Parser::Ir => shaders().map(|shader| text::print(&shader.module).into()).collect(),
            Parser::Pipeline => {
                let named = NamedPipeline::all().into_iter().map(|named| named.text.into());
                let options = Pass::all().into_iter().flat_map(|pass| {
                    pass.options().iter().map(move |option| {
                        let value = option.choices().last().unwrap_or(&"7");
                        format!("O,repeat<max=2>({}<{}={value}>)", pass.name(), option.name())
                            .into()
                    })
                });
                named.chain(options).collect()
            }
            Parser::Effects => {
                include_str!("../programs.txt").split("\n\n").map(Into::into).collect()
            }
        }
    }

    /// A few changes to `input`, which may bring in pieces of `donor`.
    pub fn mutate(self, input: &[u8], donor: &[u8], rng: &mut Rng) -> Vec<u8> {
        let mut bytes = input.to_vec();
        for _ in 0..rng.usize(1..3) {
            bytes = match (self, rng.u8(..3)) {
                (Parser::Spirv, 0) => shuffle(instructions(&bytes), &instructions(donor), rng),
                (Parser::Spirv, _) => change_word(bytes, rng),
                (_, 0) => shuffle(pieces(&bytes, b"\n"), &pieces(donor, b"\n"), rng),
                _ => shuffle(tokens(&bytes), &[tokens(donor), EXTREMES.to_vec()].concat(), rng),
            };
        }
        bytes
    }

    /// Takes any bytes through the parser, and what it accepts through the rest of Planish.
    ///
    /// # Panics
    /// If that meets a fault of ours.
    pub fn assert_sound(self, bytes: &[u8]) {
        let result = match self {
            Parser::Spirv => optimize(bytes, Language::Spirv),
            Parser::Ir => optimize(bytes, Language::Ir),
            Parser::Pipeline => run_pipeline(&planish::decode_text(bytes)),
            Parser::Effects => return compile_effects(&planish::decode_text(bytes)),
        };
        if let Err(error) = result {
            assert!(!is_fault(&error), "{error}");
        }
    }
}

/// Whether an error blames Planish, and not its input.
fn is_fault(error: &Error) -> bool {
    error.kind() == ErrorKind::Internal || error.message().starts_with("after `")
}

fn optimize(bytes: &[u8], language: Language) -> planish::Result<()> {
    let optimizer = VERIFYING.clone().source(ReadOptions::default().language(language));
    let shader = optimizer.read(bytes, None)?;
    text::print(&shader.module);
    let checker = Checker::new(Optimizer::new()).trials(1).steps(2000);
    let compared = checker.compare(&shader, &shader).map(drop);
    compared.or_else(|error| if is_fault(&error) { Err(error) } else { Ok(()) })?;
    optimizer.compile(bytes, None).map(drop)
}

fn run_pipeline(text: &str) -> planish::Result<()> {
    static SHADER: LazyLock<Vec<u32>> = LazyLock::new(|| {
        let source = "fn wave(x: f32) -> f32 { if x < 0.0 { return 0.0; } return sin(x); }
            @fragment fn main(@location(0) at: vec2f) -> @location(0) vec2f {
                var sums = array(at, at.yx);
                for (var i = 0; i < 3; i++) { sums[i % 2] += at * wave(sums[0].x) + 1.0; }
                return sums[1] * wave(at.y);
            }";
        let reader = Optimizer::new().passes("").expect("no passes are a pipeline");
        reader.compile(source.as_bytes(), None).expect("the shader is valid").words
    });
    let pipeline: Pipeline = text.parse()?;
    let printed = pipeline.to_string();
    if pipeline.pass_count() < 1000 {
        assert_eq!(printed.parse::<Pipeline>().map(|again| again.to_string()), Ok(printed));
    }
    let output = VERIFYING.clone().pipeline(pipeline).bisect_limit(STEPS).optimize(&SHADER)?;
    read_back(&output.words).expect("what was written can be read");
    Ok(())
}

fn compile_effects(source: &str) {
    static COMPILER: LazyLock<Compiler> = LazyLock::new(|| Compiler::new(Library::embedded()));
    // The last stage compiles shaders, at a hundred times the cost, so it gets one input in eight.
    let stage = if source.len().is_multiple_of(8) { Stage::Plan } else { Stage::Passes };
    if let Err(error) = COMPILER.json(source, stage) {
        assert!(!is_fault(error.details()), "{error}");
    }
}

const EXTREMES: [&[u8]; 8] =
    [b"0", b"-1", b"65536", b"4294967295", b"18446744073709551616", b"1e39", b"\"", b"\xc3\xa9"];

fn pieces<'b>(bytes: &'b [u8], ends: &[u8]) -> Vec<&'b [u8]> {
    bytes.split_inclusive(|byte| ends.contains(byte)).collect()
}

/// Each word, and each other byte.
fn tokens(bytes: &[u8]) -> Vec<&[u8]> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"%_-".contains(byte);
    bytes.chunk_by(|a, b| in_word(a) && in_word(b)).collect()
}

/// The header, and each instruction.
fn instructions(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut all = Vec::new();
    let mut words = 5;
    while let Some((first, rest)) = bytes.split_at_checked(4 * words) {
        all.push(first);
        bytes = rest;
        words = rest.get(2..4).map_or(1, |high| usize::from(high[0]).max(1));
    }
    all
}

/// Drops, moves, repeats or replaces one part.
fn shuffle<'b>(mut parts: Vec<&'b [u8]>, donor: &[&'b [u8]], rng: &mut Rng) -> Vec<u8> {
    let foreign = rng.choice(donor).copied().unwrap_or_default();
    if parts.is_empty() {
        return foreign.into();
    }
    let [a, b] = [(); 2].map(|()| rng.usize(..parts.len()));
    let near = (a + rng.usize(..8)).min(parts.len() - 1);
    match rng.u8(..8) {
        0 => drop(parts.remove(a)),
        1 => parts.swap(a, near),
        2 => parts.insert(a, parts[b]),
        3 => parts.insert(a, foreign),
        4 => parts[a] = foreign,
        5 => drop(parts.splice(a..a, parts[a..=near].repeat(rng.usize(1..40)))),
        _ => parts[a] = parts[b],
    }
    parts.concat()
}

fn change_word(mut bytes: Vec<u8>, rng: &mut Rng) -> Vec<u8> {
    let words = bytes.as_chunks_mut::<4>().0;
    if words.len() > 5 {
        let at = rng.usize(5..words.len());
        let [old, bound, other] =
            [at, 3, rng.usize(..words.len())].map(|at| u32::from_le_bytes(words[at]));
        let new = match rng.u8(..4) {
            0 => old ^ 1 << rng.u32(..32),
            1 => old.wrapping_add_signed(rng.i32(-3..4)),
            2 => rng.u32(..=bound),
            _ => other,
        };
        words[at] = new.to_le_bytes();
    }
    bytes
}
