//! Fuzzes the parser that `PLANISH_FUZZ` names. `docs/testing.md` gives the command.

#![no_main]

use fastrand::Rng;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use planish_testsuite::Parser;
use std::sync::LazyLock;

static PARSER: LazyLock<Parser> = LazyLock::new(|| {
    let name = std::env::var("PLANISH_FUZZ").unwrap_or_default();
    let named = Parser::ALL.into_iter().find(|parser| parser.name() == name);
    named
        .unwrap_or_else(|| panic!("set PLANISH_FUZZ to one of {:?}", Parser::ALL.map(Parser::name)))
});

static SAMPLES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| PARSER.samples());

fuzz_target!(|bytes: &[u8]| PARSER.assert_sound(bytes));

// Changes to single bytes seldom get past a parser, so most changes are to whole words or tokens.
// A valid sample now and then stands in for a seed corpus.
fuzz_mutator!(|bytes: &mut [u8], len: usize, most: usize, seed: u32| {
    let mut rng = Rng::with_seed(seed.into());
    let sample = &SAMPLES[rng.usize(..SAMPLES.len())];
    let new = match rng.u8(..64) {
        0 => sample.clone(),
        1..16 => return fuzzer_mutate(bytes, len, most),
        _ => PARSER.mutate(&bytes[..len], sample, &mut rng),
    };
    let len = new.len().min(most);
    bytes[..len].copy_from_slice(&new[..len]);
    len
});
