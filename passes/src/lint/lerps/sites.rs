//! Lists the interpolations of a module, each with the call that it was compiled from.

use crate::lint::locator::origin_of;
use crate::lint::source::{Call, CallIndex, LineRank, SourceFile};
use crate::lint::{Linter, Snippet, instructions};
use planish_ir::{HashMap, Module, Op, Origin, Value};
use std::ops::Range;

/// One `mix(a, b, t)`.
pub struct Lerp {
    inst: Value,
    /// The result at a weight of 0.
    pub a: Value,
    /// The result at a weight of 1.
    pub b: Value,
    /// The weight.
    pub t: Value,
    /// How the source writes it.
    pub text: LerpText,
}

/// The text of an interpolation. Where the call cannot be found, its arguments are `a`, `b` and `t`.
pub struct LerpText {
    span: Option<Range<usize>>,
    call: Option<String>,
    /// The first end.
    pub a: String,
    /// The second end.
    pub b: String,
    /// The weight.
    pub t: String,
}

impl LerpText {
    fn placeholders() -> Self {
        LerpText { span: None, call: None, a: "a".into(), b: "b".into(), t: "t".into() }
    }

    fn quoting(file: &SourceFile, call: &Call) -> Option<Self> {
        let [a, b, t] = call.arguments.first_chunk()?;
        Some(LerpText {
            span: Some(call.span.clone()),
            call: Some(file.quote(&call.span)),
            a: file.quote(a),
            b: file.quote(b),
            t: file.quote(t),
        })
    }
}

impl Lerp {
    /// Reports a finding that shows the call as it is written, and then `rewrites`.
    pub fn report(&self, linter: &mut Linter, message: String, help: &str, rewrites: Vec<Snippet>) {
        let mut snippets = Vec::new();
        if let Some(call) = &self.text.call {
            snippets.push(Snippet { label: "as written", code: call.clone() });
        }
        snippets.extend(rewrites);
        let note = linter.locator.note(self.inst, message, help);
        linter.report_with(note, self.text.span.clone(), snippets);
    }
}

/// Every interpolation that has an operand which is not constant, in program order.
pub fn find_lerps(linter: &Linter) -> Vec<Lerp> {
    let m = linter.module;
    let language = linter.sources.language;
    // The source has a call for each `mix` of the original module, even one that was then folded.
    let mut mixes = instructions(linter.original);
    mixes.retain(|&inst| linter.original.op(inst) == Op::Mix);
    let sites = source_sites(linter.original, &mixes);

    let mut calls_by_file = HashMap::<&str, CallIndex>::default();
    let mut lerps = Vec::new();
    for inst in mixes {
        let &[a, b, t] = m.args(inst) else { continue };
        if !m.is_placed(inst) || [a, b, t].iter().all(|&operand| m.is_constant(operand)) {
            continue;
        }
        let mut text = None;
        if let Some(Site { origin, rank }) = sites.get(&inst)
            && let Some(file) = linter.sources.file(&origin.file)
        {
            let calls = calls_by_file
                .entry(&file.name)
                .or_insert_with(|| CallIndex::new(file, language, language.lerp()));
            text = calls.find(file, origin, *rank).and_then(|call| LerpText::quoting(file, call));
        }
        lerps.push(Lerp { inst, a, b, t, text: text.unwrap_or_else(LerpText::placeholders) });
    }
    lerps
}

/// Where an instruction is in the source.
struct Site {
    origin: Origin,
    rank: LineRank,
}

/// The site of each of `insts` that has a source line.
fn source_sites(m: &Module, insts: &[Value]) -> HashMap<Value, Site> {
    let mut by_line = HashMap::<(String, u32), Vec<(Value, Origin)>>::default();
    for &inst in insts {
        if let Some(origin) = origin_of(m, inst) {
            by_line.entry((origin.file.clone(), origin.line)).or_default().push((inst, origin));
        }
    }
    let mut sites = HashMap::default();
    for on_line in by_line.into_values() {
        let count = on_line.len();
        for (index, (inst, origin)) in on_line.into_iter().enumerate() {
            sites.insert(inst, Site { origin, rank: LineRank { index, count } });
        }
    }
    sites
}
