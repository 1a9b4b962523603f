//! Gives compiled source the names and the texts of the user's files. The compiler saw copies of
//! them, or embeds no text at all.

use super::sources::{FileId, Sources};
use planish_ir::HashSet;
use rspirv::spirv::Op;

const HEADER_WORDS: usize = 5;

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
                push(&mut out, Op::String, &[id], &sources.file(file).name());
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
            push_source(&mut out, [name, version, id], &sources.file(file).text);
        }
    }
    out.extend(rest);
    out
}

fn push_source(out: &mut Vec<u32>, operands: [u32; 3], text: &str) {
    let text = text.replace('\0', " ");
    let (first, mut rest) = text.split_at(text.floor_char_boundary(LONGEST_STRING));
    push(out, Op::Source, &operands, first);
    while !rest.is_empty() {
        let (piece, after) = rest.split_at(rest.floor_char_boundary(LONGEST_STRING));
        push(out, Op::SourceContinued, &[], piece);
        rest = after;
    }
}

fn push(out: &mut Vec<u32>, op: Op, operands: &[u32], string: &str) {
    let bytes = [string.as_bytes(), &[0; 4]].concat();
    let (packed, _) = bytes.as_chunks::<4>();
    out.push(((1 + operands.len() + packed.len()) as u32) << 16 | op as u32);
    out.extend(operands);
    out.extend(packed.iter().map(|&chunk| u32::from_le_bytes(chunk)));
}

fn decode(words: &[u32]) -> String {
    let bytes = words.iter().flat_map(|word| word.to_le_bytes()).take_while(|&byte| byte != 0);
    String::from_utf8_lossy(&bytes.collect::<Vec<_>>()).into()
}
