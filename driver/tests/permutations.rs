//! Any order of the passes of `-O`, given by a config, leaves valid modules.

mod common;

use common::{Workspace, example};
use rayon::prelude::*;
use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

/// Each pass takes the place of another, inside or outside the `repeat`.
fn shuffled(pipeline: &str, seed: u64) -> String {
    let mut is_in_options = false;
    let ends_piece = |letter: char| {
        is_in_options = letter == '<' || (is_in_options && letter != '>');
        !is_in_options && [',', '(', ')'].contains(&letter)
    };
    let mut pieces: Vec<String> = pipeline.split_inclusive(ends_piece).map(Into::into).collect();
    let name = |piece: &str| piece.trim_end_matches([',', '(', ')']).to_owned();
    let is_pass = |piece: &&mut String| !["", "repeat"].contains(&name(piece).as_str());
    let mut passes: Vec<String> =
        pieces.iter_mut().filter(is_pass).map(|piece| name(piece)).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut passes);
    for (piece, pass) in pieces.iter_mut().filter(is_pass).zip(passes) {
        *piece = piece.replacen(&name(piece), &pass, 1);
    }
    pieces.concat()
}

#[test]
fn every_order_gives_valid_modules() {
    let workspace = Workspace::with(&[]);
    let list = std::env::var_os("PLANISH_CORPUS").unwrap_or_default();
    let more = std::env::split_paths(&list).filter(|folder| *folder != *"");
    let top = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    for (index, folder) in
        more.map(|folder| top.join(folder)).chain([example("").into()]).enumerate()
    {
        workspace
            .run_args(
                &["opt", folder.to_str().unwrap(), "--passes=", "-o", &format!("in/{index}")],
                b"",
            )
            .succeeds();
    }
    let usual = workspace.run("opt -O --print-pipeline").succeeds().text();
    let files = workspace.files("in");
    let count = std::env::var("PLANISH_PERMUTATIONS").map_or(4, |count| count.parse().unwrap());
    let hasher = RandomState::new();
    let mut seen = HashSet::new();
    for seed in 0..count {
        let passes = shuffled(usual.trim(), seed);
        assert_ne!(passes, usual.trim());
        std::fs::write(workspace.path("order.toml"), format!("passes = '{passes}'")).unwrap();
        println!("{passes}");
        workspace.run("opt in -o out --config order.toml").succeeds();
        // Many orders give the same bytes, and the validator is the slow part.
        let outputs = files.iter().map(|file| (file, workspace.read(&format!("out/{file}"))));
        let new: Vec<_> =
            outputs.filter(|(_, bytes)| seen.insert(hasher.hash_one(bytes))).collect();
        new.par_iter().for_each(|(file, bytes)| {
            let words: Vec<u32> =
                bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
            planish::validate(&words)
                .unwrap_or_else(|error| panic!("{file} under {passes}: {error}"));
        });
    }
    println!("{count} orders of {} modules gave {} different outputs", files.len(), seen.len());
}
