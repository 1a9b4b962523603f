//! The rules about interpolation.

use super::source::{Call, Dialect, Source};
use super::{Lint, Linter, Snippet, instructions};
use planish_ir::{Error, HashMap, Module, Op, Origin, Result, Shape, Value};
use std::ops::Range;

pub static SELECT_VS_LERP_OF_CONSTANT: Lint = Lint::new(
    "select-vs-lerp-of-constant",
    "an interpolation between two constants",
    "Between constant ends, an interpolation is one multiply-add, since the difference of the ends is a \
         constant too. Whether a compiler sees that depends on the compiler and on how the constants are \
         written, so the same source can cost one instruction on one backend and three on another.\n\n\
         There are two ways to write it out. `t * (b - a) + a` is the single multiply-add, but at t = 1 it \
         can miss `b` by a rounding step. `(1 - t) * a + t * b` costs more, and gives each end exactly. Only \
         the author knows which matters, so the rule shows both and applies neither.",
    &between_constants,
);

pub static LERP_EXTREMES: Lint = Lint::new(
    "lerp-extremes",
    "an interpolation whose weight is 0 or 1",
    "At a weight of 0 or 1 the result is one of the ends. A compiler that keeps to IEEE arithmetic must \
         still work out the other end and multiply it by zero, and an infinity or a NaN there spoils the \
         result. Often the weight is left over from an experiment.",
    &at_extremes,
);

pub static LERP_ON_BOOL_COND: Lint = Lint::new(
    "lerp-on-bool-cond",
    "an interpolation whose weight is a boolean made float",
    "This is a choice, written as arithmetic. It costs a conversion and an interpolation where one select \
         would do, it can miss the second end by a rounding step, and an infinity or a NaN in the end that \
         is not chosen spoils the result.",
    &on_booleans,
);

/// One interpolation, with its text where that can be found.
struct Lerp {
    inst: Value,
    args: [Value; 3],
    span: Option<Range<usize>>,
    whole: Option<String>,
    texts: Option<[String; 3]>,
}

impl Lerp {
    fn text(&self, index: usize) -> String {
        self.texts.as_ref().map_or(["a", "b", "t"][index].into(), |texts| texts[index].clone())
    }

    fn report(&self, linter: &mut Linter, message: String, help: &str, rewrites: Vec<Snippet>) {
        let written = self.whole.clone().map(|code| Snippet { label: "as written", code });
        linter.report_with(
            linter.places.note(self.inst, message, help),
            self.span.clone(),
            written.into_iter().chain(rewrites).collect(),
        );
    }
}

/// The calls of the interpolation function in one file, by where they are.
struct CallIndex {
    calls: Vec<Call>,
    by_start: HashMap<usize, usize>,
    /// By the line that the compiler gives a call: its last in GLSL, and otherwise its first.
    by_own_line: HashMap<u32, Vec<usize>>,
    /// By each line that a call covers.
    by_any_line: HashMap<u32, Vec<usize>>,
}

impl CallIndex {
    fn new(source: &Source, dialect: Dialect) -> Self {
        let calls = source.calls(dialect.lerp());
        let by_start =
            calls.iter().enumerate().map(|(index, call)| (call.span.start, index)).collect();
        let mut by_own_line = HashMap::<u32, Vec<usize>>::default();
        let mut by_any_line = HashMap::<u32, Vec<usize>>::default();
        for (index, call) in calls.iter().enumerate() {
            let (first, last) =
                (source.line_of(call.span.start), source.line_of(call.span.end - 1));
            by_own_line
                .entry(if dialect == Dialect::Glsl { last } else { first })
                .or_default()
                .push(index);
            for line in first..=last {
                by_any_line.entry(line).or_default().push(index);
            }
        }
        CallIndex { calls, by_start, by_own_line, by_any_line }
    }

    /// The call of the instruction at `origin`, which is number `rank` of the `count` on its line.
    /// Compilers give only a line, or for WGSL a column too. The calls on a line are matched with its
    /// instructions where they are as many.
    fn find(&self, source: &Source, origin: &Origin, rank: usize, count: usize) -> Option<&Call> {
        let exact = source
            .offset(origin)
            .filter(|_| origin.column > 0)
            .and_then(|start| self.by_start.get(&start));
        let by_rank = || {
            let lists =
                [&self.by_own_line, &self.by_any_line].map(|by_line| by_line.get(&origin.line));
            lists.into_iter().flatten().find(|list| list.len() == count)?.get(rank)
        };
        exact.or_else(by_rank).map(|&index| &self.calls[index])
    }
}

fn lerps(linter: &Linter) -> Vec<Lerp> {
    let (m, written) = (linter.module, linter.written);
    let mut counts = HashMap::<(String, u32), usize>::default();
    let mut all = Vec::new();
    for inst in instructions(written).into_iter().filter(|&inst| written.op(inst) == Op::Mix) {
        let origin = written.blame(inst, Error::input("")).origin().cloned();
        let ranked = origin.map(|origin| {
            let count = counts.entry((origin.file.clone(), origin.line)).or_default();
            *count += 1;
            (origin, *count - 1)
        });
        all.push((inst, ranked));
    }
    // One whose operands are all constant has been worked out, and is gone.
    all.retain(|&(inst, _)| {
        m.is_placed(inst) && !m.args(inst).iter().all(|&arg| m.is_constant(arg))
    });

    let mut indexes = HashMap::<String, CallIndex>::default();
    let mut lerps = Vec::new();
    for (inst, ranked) in all {
        let args = [0, 1, 2].map(|index| m.arg(inst, index));
        let mut lerp = Lerp { inst, args, span: None, whole: None, texts: None };
        if let Some((origin, rank)) = ranked
            && let Some(source) = linter.sources.file(&origin.file)
            && let index = indexes
                .entry(origin.file.clone())
                .or_insert_with(|| CallIndex::new(source, linter.sources.dialect))
            && let Some(call) =
                index.find(source, &origin, rank, counts[&(origin.file.clone(), origin.line)])
            && let Some(spans) = call.args.first_chunk::<3>()
        {
            lerp.span = Some(call.span.clone());
            lerp.whole = Some(source.quote(&call.span));
            lerp.texts = Some(spans.each_ref().map(|span| source.quote(span)));
        }
        lerps.push(lerp);
    }
    lerps
}

/// Each lane as the shortest decimal that stands for it, so that 0.9 - 0.1 is 0.8.
fn numbers(m: &Module, value: Value) -> Option<(Shape, Vec<f64>)> {
    let (shape, lanes) = m.lanes(value).filter(|_| m.is_constant(value))?;
    let number = |&bits: &u64| {
        show(shape, shape.scalar.decode(bits))
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
    };
    Some((shape, lanes[..shape.lanes()].iter().map(number).collect::<Option<_>>()?))
}

fn show(shape: Shape, number: f64) -> String {
    if shape.scalar.width == 64 { format!("{number:?}") } else { format!("{:?}", number as f32) }
}

fn literal(dialect: Dialect, shape: Shape, lanes: &[f64]) -> String {
    let mut lanes: Vec<String> = lanes.iter().map(|&lane| show(shape, lane)).collect();
    if lanes.len() == 1 {
        return lanes.concat();
    }
    if dialect != Dialect::Hlsl && lanes.iter().all(|lane| *lane == lanes[0]) {
        lanes.truncate(1);
    }
    format!("{}({})", dialect.vector(shape.scalar.width, shape.rows), lanes.join(", "))
}

/// The scalar that every lane of a vector is made of, or else the value itself.
fn unspread(m: &Module, value: Value) -> Value {
    match (m.op(value), m.args(value)) {
        (Op::Construct, &[first, ref rest @ ..]) if rest.iter().all(|&lane| lane == first) => first,
        _ => value,
    }
}

/// In brackets, unless it is a name, a call or a member.
fn operand(text: &str) -> String {
    let mut depth = 0;
    let is_tight = text.chars().all(|sign| {
        depth += i32::from("([".contains(sign)) - i32::from(")]".contains(sign));
        depth > 0 || sign.is_alphanumeric() || "_.)]".contains(sign)
    });
    if is_tight { text.into() } else { format!("({text})") }
}

fn between_constants(linter: &mut Linter) -> Result<()> {
    let (m, dialect) = (linter.module, linter.sources.dialect);
    for lerp in lerps(linter) {
        let [Some((shape, a)), Some((_, b)), None] = lerp.args.map(|arg| numbers(m, arg)) else {
            continue;
        };
        let gap: Vec<f64> = a.iter().zip(&b).map(|(a, b)| b - a).collect();
        let ([a, b, gap], t) =
            ([a, b, gap].map(|lanes| literal(dialect, shape, &lanes)), lerp.text(2));
        // `fma` takes operands of one type.
        let vector = dialect.vector(shape.scalar.width, shape.rows);
        let is_spread = dialect != Dialect::Hlsl
            && unspread(m, lerp.args[2]) != lerp.args[2]
            && !t.starts_with("vec");
        let (weight, t) =
            (if is_spread { format!("{vector}({t})") } else { t.clone() }, operand(&t));
        let rewrites = vec![
            Snippet {
                label: "one multiply-add",
                code: format!("{}({weight}, {gap}, {a})", dialect.mad()),
            },
            Snippet { label: "exact at both ends", code: format!("(1.0 - {t}) * {a} + {t} * {b}") },
        ];
        let help = "the multiply-add is the cheapest everywhere, and may miss the far end by a rounding step; \
                    the other form costs two more instructions, and hits both ends";
        lerp.report(
            linter,
            format!("both ends of this `{}` are constants", dialect.lerp()),
            help,
            rewrites,
        );
    }
    Ok(())
}

fn at_extremes(linter: &mut Linter) -> Result<()> {
    for lerp in lerps(linter) {
        let Some((_, weights)) = numbers(linter.module, lerp.args[2]) else { continue };
        if let Some(end) =
            (0..2u8).find(|&end| weights.iter().all(|&weight| weight == f64::from(end)))
        {
            let message =
                format!("the weight of this `{}` is always {end}", linter.sources.dialect.lerp());
            let rewrite = Snippet { label: "its value", code: lerp.text(end.into()) };
            lerp.report(
                linter,
                message,
                ["use its first end", "use its second end"][usize::from(end)],
                vec![rewrite],
            );
        }
    }
    Ok(())
}

/// Whether a value is 1 or 0, by a condition.
fn is_boolean(m: &Module, value: Value) -> bool {
    let number = |value| Some(m.shape(m.ty(value))?.scalar.value_of(m.splat_bits(value)?));
    let value = unspread(m, value);
    match (m.op(value), m.args(value)) {
        (Op::Select, &[_, yes, no]) => {
            matches!([yes, no].map(number), [Some(1.0), Some(0.0)] | [Some(0.0), Some(1.0)])
        }
        (Op::SToF | Op::UToF | Op::FConvert, &[whole]) => is_boolean(m, whole),
        _ => false,
    }
}

fn on_booleans(linter: &mut Linter) -> Result<()> {
    let dialect = linter.sources.dialect;
    let help = match dialect {
        Dialect::Wgsl => "choose with `select(a, b, condition)`",
        Dialect::Hlsl => "choose with `condition ? b : a`",
        Dialect::Glsl => "choose with `condition ? b : a`, or give `mix` the boolean itself",
    };
    for lerp in lerps(linter)
        .into_iter()
        .filter(|lerp| is_boolean(linter.module, lerp.args[2]))
        .collect::<Vec<_>>()
    {
        lerp.report(
            linter,
            format!("the weight of this `{}` is a boolean made float", dialect.lerp()),
            help,
            Vec::new(),
        );
    }
    Ok(())
}
