//! Gives compiled source the names and the texts of the user's files. The compiler saw copies of
//! them, or embeds no text at all.

use super::sources::{FileId, Sources};
use crate::source_text::{push_source, push_with_string};
use planish_ir::HashSet;
use planish_ir::spirv::Op;
use planish_spirv::internals::HEADER_WORDS;

/// The most bytes of a string, in an instruction of 65,535 words with four before it.
const LONGEST_STRING: usize = 4 * (0xffff - 4) - 1;

/// `identify` tells which file the compiler meant by a name.
pub fn restore(
    words: &[u32],
    sources: &Sources,
    identify: impl Fn(&str) -> Option<FileId>,
) -> Vec<u32> {
    let Some((header, mut rest)) = words.split_at_checked(HEADER_WORDS) else {
        return words.into();
    };
    let mut out = header.to_vec();
    // The operands of `OpSource` before its file, and the `OpString` of each file.
    let mut language = None;
    let mut strings = Vec::new();
    let mut named = HashSet::default();
    while let Some(&first) = rest.first()
        && let Some((inst @ [_, operands @ ..], after)) =
            rest.split_at_checked(first as usize >> 16)
    {
        match (Op::from_u32(first & 0xffff), operands) {
            (Some(Op::String), &[id, ref name @ ..])
                if let Some(file) = identify(&decode(name)) =>
            {
                push_with_string(&mut out, Op::String, &[id], &sources.file(file).name());
                if named.insert(file) {
                    strings.push((id, file));
                }
            }
            (Some(Op::Source), &[name, version, ..]) => language = Some([name, version]),
            (Some(Op::SourceContinued), _) => {}
            (Some(Op::String | Op::SourceExtension), _) => out.extend(inst),
            _ if language.is_some() => break,
            _ => out.extend(inst),
        }
        rest = after;
    }
    if let Some([name, version]) = language {
        if strings.is_empty() {
            out.extend([3 << 16 | Op::Source as u32, name, version]);
        }
        for (id, file) in strings {
            push_source(&mut out, [name, version, id], &sources.file(file).text, LONGEST_STRING);
        }
    }
    out.extend(rest);
    out
}

fn decode(words: &[u32]) -> String {
    let bytes = planish_spirv::bytes(words);
    let before_nul = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(before_nul).into()
}
