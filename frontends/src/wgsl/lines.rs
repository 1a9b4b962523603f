//! Source lines for naga's SPIR-V, in linear time.
//!
//! naga finds each statement's line by counting newlines from the start of the text, which is
//! quadratic. So it is given a short stand-in text of two lines, each `radix` bytes long. A statement
//! at byte `high * radix + low` of the real text gets an empty statement before it at column `high`
//! of the first line, and is itself placed at column `low` of the second. Each such pair of `OpLine`s
//! is then replaced by one with the real line and column.

use super::statements::{emit, functions_mut, rewrite};
use crate::source_text::push_source;
use naga::{Function, Module, Span, Statement};
use planish_ir::spirv::Op;
use planish_spirv::internals::HEADER_WORDS;

/// The most bytes of text that naga puts in one `OpSource` or `OpSourceContinued`.
const CHUNK_BYTES: usize = u16::MAX as usize;

/// The stand-in for a source text.
pub struct StandIn<'s> {
    source: &'s str,
    radix: u32,
    pub text: String,
}

/// naga gives a whole run of expressions one place in the source. This gives each its own.
pub fn place_each_expression(module: &mut Module) {
    for Function { body, expressions, .. } in functions_mut(module) {
        rewrite(body, &mut |statement, span, block| match statement {
            Statement::Emit(run) => {
                for expression in run {
                    block.push(emit(expression), expressions.get_span(expression));
                }
            }
            _ => block.push(statement, span),
        });
    }
}

impl<'s> StandIn<'s> {
    /// Moves the statements of `module` from their places in `source` to places in the stand-in.
    pub fn new(module: &mut Module, source: &'s str) -> Self {
        let radix = source.len().isqrt() as u32 + 1;
        let at = |offset: u32| Span::new(offset, offset);
        for Function { body, expressions, .. } in functions_mut(module) {
            let no_expressions = expressions.range_from(expressions.len());
            rewrite(body, &mut |statement, span, block| {
                let offset = span.to_range().map_or(0, |range| range.start as u32);
                block.push(Statement::Emit(no_expressions.clone()), at(offset / radix));
                block.push(statement, at(radix + 1 + offset % radix));
            });
        }
        let line = " ".repeat(radix as usize);
        StandIn { source, radix, text: format!("{line}\n{line}") }
    }

    /// Puts the real text and the real lines into the SPIR-V that naga wrote with the stand-in.
    pub fn restore(&self, words: &[u32]) -> Vec<u32> {
        let newlines = self.source.match_indices('\n');
        let mut line_starts = vec![0];
        line_starts.extend(newlines.map(|(offset, _)| offset as u32 + 1));

        let (header, mut rest) = words.split_at(HEADER_WORDS);
        let mut restored = header.to_vec();
        let mut high = 0;
        while let Some(&first) = rest.first() {
            let instruction;
            (instruction, rest) = rest.split_at((first >> 16) as usize);
            match (Op::from_u32(first & 0xffff), instruction) {
                (Some(Op::Line), &[_, _file, 1, column]) => high = column - 1,
                (Some(Op::Line), &[_, file, _, column]) => {
                    let offset = high * self.radix + column - 1;
                    let line = line_starts.partition_point(|&start| start <= offset);
                    let column = offset - line_starts[line - 1] + 1;
                    restored.extend([first, file, line as u32, column]);
                }
                (Some(Op::Source), &[_, language, version, file, ..]) => {
                    push_source(&mut restored, [language, version, file], self.source, CHUNK_BYTES);
                }
                (Some(Op::SourceContinued), _) => {}
                _ => restored.extend_from_slice(instruction),
            }
        }
        restored
    }
}
