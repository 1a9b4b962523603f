//! Tells whether IR text or SPIR-V assembly could ever hold a pattern.
//!
//! A `check-not` line that nothing can match passes whatever the passes do. A pattern matches whole
//! words, so each of its words must be one that the notation has, or a name from the test's own
//! module. Its signs and spaces must be the notation's too.

use crate::pattern::{is_in, is_name};
use planish::Grammar;
use planish::ir::{Op, Spelling, spirv};
use std::str::FromStr;

/// How an output is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ir,
    Assembly,
}

/// The words of IR text that are no op, type of numbers or member of an enumeration of SPIR-V.
const IR_KEYWORDS: &str = "planish spirv capability extension memory_model source entry mode name \
    struct void bool array stride ptr image sampler sampled depth maybe_depth arrayed multisampled \
    maybe_storage storage true false else default case into continuing";

/// What follows an `@` in IR text, apart from decorations.
const IR_ATTRIBUTES: &str = "exact relaxed non_uniform expand keep pure name at loop_control";

/// The printer spells these operands out, and never names their op.
const UNNAMED_OPS: [Op; 6] =
    [Op::Literal, Op::Text, Op::Block, Op::Param, Op::Constant, Op::Composite];

/// The names that passes give to what they add.
const ADDED_NAMES: [&str; 2] = ["preshader", "main"];

/// What spirv-dis calls the scalar types.
const ASSEMBLY_SCALARS: &str = "bool char uchar short ushort int uint long ulong half float double";

impl Notation {
    /// Says why no output could hold `pattern`. `seen` is text that has the names of the module.
    pub fn check_pattern(self, pattern: &str, seen: &str) -> Result<(), String> {
        let seen_words = words(seen);
        let is_name_of_module = |name: &str| {
            ADDED_NAMES.contains(&name)
                || seen_words.iter().any(|word| word.sigil.is_some() && word.text == name)
        };
        let mut quoted = false;
        for piece in pattern.split('"') {
            if quoted {
                if !piece.is_empty() && !is_in(seen, piece) {
                    return Err(format!("the module has no string `{piece}`"));
                }
            } else {
                self.check_signs(piece)?;
                for word in words(piece) {
                    if !self.has(word, &is_name_of_module) {
                        return Err(format!("`{word}` is no word of {self} or name in the module"));
                    }
                }
            }
            quoted = !quoted;
        }
        Ok(())
    }

    fn check_signs(self, text: &str) -> Result<(), String> {
        let signs = match self {
            Notation::Ir => " %$@(){}<>,:=-",
            Notation::Assembly => " %=|-+",
        };
        if let Some(sign) = text.chars().find(|&c| !is_name(c) && !signs.contains(c)) {
            return Err(format!("{self} has no {sign:?}"));
        }
        for (left, right) in text.chars().zip(text.chars().skip(1)) {
            let is_misspaced = match (left, right) {
                (' ' | '(' | '<', ' ') | (' ', ',' | ':' | ')' | '<' | '>') => true,
                (',' | ':' | '=', _) => right != ' ',
                (_, '=') => left != ' ',
                _ => false,
            };
            if is_misspaced {
                return Err(format!("{self} is never spaced as `{left}{right}`"));
            }
        }
        Ok(())
    }

    fn has(self, word: Word, is_name_of_module: &dyn Fn(&str) -> bool) -> bool {
        let Word { sigil, text } = word;
        let is_label = text == "_" || is_count(text) || stems(text).any(is_name_of_module);
        match (self, sigil) {
            (Notation::Ir, Some('@')) => {
                is_listed(IR_ATTRIBUTES, text) || is::<spirv::Decoration>(text)
            }
            (Notation::Ir, Some(_)) => is_label,
            (Notation::Assembly, Some(_)) => is_label || is_friendly_name(text),
            (Notation::Ir, None) => is_label || is_ir_word(text),
            (Notation::Assembly, None) => is_label || is_assembly_word(text),
        }
    }
}

impl std::fmt::Display for Notation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Notation::Ir => "IR text",
            Notation::Assembly => "SPIR-V assembly",
        })
    }
}

/// A word or a number, and the `%`, `$` or `@` before it.
#[derive(Clone, Copy)]
struct Word<'t> {
    sigil: Option<char>,
    text: &'t str,
}

impl std::fmt::Display for Word<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", String::from_iter(self.sigil), self.text)
    }
}

fn words(text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut rest = text;
    while let Some(start) = rest.find(is_name) {
        let sigil = rest[..start].chars().last().filter(|&c| "%$@".contains(c));
        rest = &rest[start..];
        let is_number = sigil.is_none() && rest.starts_with(|c: char| c.is_ascii_digit());
        // The sign of an exponent belongs to its number.
        let goes_on = |c: char| is_name(c) || (is_number && "+-".contains(c));
        let end = rest.find(|c| !goes_on(c)).unwrap_or(rest.len());
        words.push(Word { sigil, text: &rest[..end] });
        rest = &rest[end..];
    }
    words
}

fn is_listed(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

fn is_count(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// A label, and what it was before the printer or `scalarize` numbered it: `a_1.2`, `a_1` and `a`.
fn stems(label: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(label), |label| {
        let (stem, number) = label.rsplit_once(['.', '_'])?;
        is_count(number).then_some(stem)
    })
}

fn is<Enumeration: FromStr>(word: &str) -> bool {
    word.parse::<Enumeration>().is_ok()
}

/// An opcode, or a member of an enumeration that both notations spell out.
fn is_of_spirv(word: &str) -> bool {
    let is_opcode = |name| Grammar::built_in().instruction_named(name).is_some();
    word.strip_prefix("Op").is_some_and(is_opcode)
        || is::<spirv::Capability>(word)
        || is::<spirv::Decoration>(word)
        || is::<spirv::BuiltIn>(word)
        || is::<spirv::StorageClass>(word)
        || is::<spirv::ExecutionMode>(word)
        || is::<spirv::ExecutionModel>(word)
        || is::<spirv::AddressingModel>(word)
        || is::<spirv::MemoryModel>(word)
        || is::<spirv::ImageFormat>(word)
}

fn is_ir_word(word: &str) -> bool {
    let is_side = |side: &str| matches!(side, "2" | "3" | "4");
    let is_matrix =
        |sides: &str| sides.split_once('x').is_some_and(|(c, r)| is_side(c) && is_side(r));
    Op::from_name(word).is_some_and(|op| !UNNAMED_OPS.contains(&op))
        || is_listed(IR_KEYWORDS, word)
        || is_listed(IR_ATTRIBUTES, word)
        || is_listed("i8 i16 i32 i64 u8 u16 u32 u64 f16 f32 f64", word)
        || word.strip_prefix("vec").is_some_and(is_side)
        || word.strip_prefix("mat").is_some_and(is_matrix)
        // The tag of a construct or a block.
        || word.strip_prefix(['b', 'c']).is_some_and(is_count)
        || is_ir_number(word)
        || is_of_spirv(word)
        || is::<spirv::Dim>(word)
}

fn is_ir_number(word: &str) -> bool {
    word.strip_suffix(['u', 'i']).is_some_and(is_count)
        || word.starts_with("0x")
        || word.parse::<f64>().is_ok_and(|float| float.is_finite() && format!("{float:?}") == word)
}

fn is_assembly_word(word: &str) -> bool {
    let is_of_glsl = |op: &Op| match op.spelling() {
        Spelling::Glsl(name) => format!("{name:?}") == word,
        _ => false,
    };
    // spirv-dis writes 5.0 as `5`.
    let is_number = word.parse::<f64>().is_ok_and(f64::is_finite) && !word.ends_with(".0");
    is_number
        || word.starts_with("0x")
        || is_of_spirv(word)
        || is::<spirv::Dim>(&format!("Dim{word}"))
        || is::<spirv::GroupOperation>(word)
        || Op::ALL.iter().any(is_of_glsl)
        || is_mask_bit(word)
}

/// Assembly has `ZeroExtend` where rspirv has `ZERO_EXTEND`.
fn is_mask_bit(word: &str) -> bool {
    let mut name = String::new();
    for (index, letter) in word.char_indices() {
        if index > 0 && letter.is_ascii_uppercase() {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
    }
    word.starts_with(|c: char| c.is_ascii_uppercase())
        && (spirv::ImageOperands::from_name(&name).is_some()
            || spirv::MemoryAccess::from_name(&name).is_some()
            || spirv::LoopControl::from_name(&name).is_some()
            || spirv::SelectionControl::from_name(&name).is_some()
            || spirv::FunctionControl::from_name(&name).is_some())
}

/// What spirv-dis calls a type or a constant that has no name: `v3float`, `uint_4`, `_ptr_Input_int`.
fn is_friendly_name(label: &str) -> bool {
    let ty = label.split('_').next().unwrap_or_default();
    let column = ["mat2", "mat3", "mat4"].iter().find_map(|matrix| ty.strip_prefix(matrix));
    let column = column.unwrap_or(ty);
    let lane = ["v2", "v3", "v4"].iter().find_map(|vector| column.strip_prefix(vector));
    is_listed(ASSEMBLY_SCALARS, lane.unwrap_or(column))
        || is_listed("void true false", label)
        || ["_ptr_", "_arr_", "_runtimearr_", "_struct_"].iter().any(|it| label.starts_with(it))
}

#[cfg(test)]
mod tests {
    use super::Notation::{Assembly, Ir};
    use crate::{in_repository, shaders_in};

    const SEEN: &str = "entry Fragment %shade \"shade\"\n%tile: ptr<Private, $Light> = global";

    #[test]
    fn a_pattern_that_no_output_can_hold_is_refused() {
        let cases = [
            (Ir, "ptr<Function, vec", "`vec`"),
            (Ir, "ptr<Function, mat", "`mat`"),
            (Ir, "ptr<Local, f32>", "`Local`"),
            (Ir, "fmull", "`fmull`"),
            (Ir, "phi", "`phi`"),
            (Ir, "constant", "`constant`"),
            (Ir, "load %tiles", "`%tiles`"),
            (Ir, "$Lamp", "`$Lamp`"),
            (Ir, "@precise", "`@precise`"),
            (Ir, "fmul %_, 0.50", "`0.50`"),
            (Ir, "fmul %_, 2.0f", "`2.0f`"),
            (Ir, "fmul %_,2.0", "`,2`"),
            (Ir, "%_= load", "`_=`"),
            (Ir, "array<f32>[4]", "'['"),
            (Ir, "@name(\"shadow\")", "`shadow`"),
            (Assembly, "OpSpec", "`OpSpec`"),
            (Assembly, "fmul", "`fmul`"),
            (Assembly, "OpPhi %vec3", "`%vec3`"),
            (Assembly, "OpConstant %float 5.0", "`5.0`"),
            (Assembly, "OpStore %_, %_", "','"),
        ];
        for (notation, pattern, reason) in cases {
            let error = notation.check_pattern(pattern, SEEN).expect_err(pattern);
            assert!(error.contains(reason), "{pattern}: {error}");
        }
    }

    #[test]
    fn a_pattern_that_an_output_could_hold_is_accepted() {
        let cases = [
            (Ir, "ptr<Function, vec3"),
            (Ir, "mat2x3<f32> = construct"),
            (Ir, "store %tile_2.1, 1e-40"),
            (Ir, "%preshader"),
            (Ir, "@Binding(1) @relaxed"),
            (Ir, "opaque OpSDot, %_, -3i"),
            (Assembly, "OpPhi %v3float"),
            (Assembly, "OpTypeImage %float 2D"),
            (Assembly, "\"shade\" %tile"),
            (Assembly, "Lod|ZeroExtend %uint_0"),
            (Assembly, "OpExtInst %half %_ FMix"),
        ];
        for (notation, pattern) in cases {
            assert_eq!(notation.check_pattern(pattern, SEEN), Ok(()), "{pattern}");
        }
    }

    /// The lists of words here keep up with the printer.
    #[test]
    fn each_line_that_the_printer_writes_is_accepted() {
        for path in shaders_in(&in_repository("testsuite/filetests")) {
            // Some tests are of text that does not parse.
            let source = std::fs::read_to_string(&path).unwrap();
            if path.extension().is_some_and(|it| it == "pir") && !source.contains("; error:") {
                let text = planish::ir::text::print(&planish::ir::text::parse(&source).unwrap());
                for line in text.lines().filter(|line| !line.contains('\\')) {
                    assert_eq!(Ir.check_pattern(line.trim(), &text), Ok(()), "{line}");
                }
            }
        }
    }
}
