//! Looks for the text of a directive in an output.

/// Whether a character belongs to a word or a number.
pub fn is_name(c: char) -> bool {
    c.is_alphanumeric() || "_.".contains(c)
}

/// Whether `line` has `pattern`, in which `%_` stands for any value.
pub fn matches(line: &str, pattern: &str) -> bool {
    line.char_indices().any(|(start, _)| {
        let mut pieces = pattern.split("%_");
        let rest = line[start..].strip_prefix(pieces.next().unwrap_or_default());
        let rest = pieces.fold(rest, |rest, piece| {
            rest?.strip_prefix('%')?.trim_start_matches(is_name).strip_prefix(piece)
        });
        // A pattern matches whole words, so that `0.5` is not found in `0.55`.
        let joins =
            |a: Option<char>, b: Option<char>| a.is_some_and(is_name) && b.is_some_and(is_name);
        rest.is_some_and(|rest| !joins(pattern.chars().last(), rest.chars().next()))
            && !joins(line[..start].chars().last(), pattern.chars().next())
    })
}

/// Whether any line of `text` has `pattern`.
pub fn is_in(text: &str, pattern: &str) -> bool {
    text.lines().any(|line| matches(line, pattern))
}

#[cfg(test)]
mod generated {
    use super::is_in;
    use fastrand::Rng;
    use planish_generator::{Floats, Program, Subset};

    #[test]
    fn a_few_hundred_programs_use_every_feature() {
        let mut unseen = vec![
            "sample_lod",
            "gather",
            "fetch",
            "combine",
            "image_read",
            "image_write",
            "fn %_(%_: ptr<UniformConstant",
            "u8",
            "f16",
            "StorageBuffer8BitAccess",
            "StorageBuffer16BitAccess",
            "spec_op",
            "spec_composite",
            "var null<array<u32, %_>>",
            "fallthrough",
            "subgroup_iadd",
            "subgroup_quad_swap",
            "@relaxed",
            "@Volatile",
            "@Coherent",
            "opaque OpSDot",
            "opaque OpUDotAccSat",
            "opaque OpGroupNonUniformBallotBitCount",
        ];
        for seed in 0..300 {
            let Program { module, .. } =
                planish_generator::program(Rng::with_seed(seed), Floats::Exact, Subset::Everything);
            let text = planish::ir::text::print(&module);
            unseen.retain(|pattern| !is_in(&text, pattern));
        }
        assert_eq!(unseen, [""; 0]);
    }
}
