//! Reassociates one sum or product: `(v * a) * b` → `v * (a * b)`, where `a` and `b` are cheaper than `v`.
//!
//! A chain is a tree of one kind of op, whose inner links have one use. Its terms are sorted into
//! classes by level and width. Each class is combined on its own, and then the classes from the cheapest up.
//! A division is a product with a reciprocal, which is how a GPU does it.

use super::levels::{Level, Levels};
use crate::analysis::{FloatMode, UseInfo};
use crate::utils::instructions;
use planish_ir::{Builder, Flags, HashSet, Module, Op, Value};

/// The constants of a float chain are folded together. So many, within this range, cannot overflow.
const MOST_CONSTANTS: usize = 4;
const MODERATE: std::ops::Range<f64> = 1e-9..1e9;

/// The op that joins the terms of the chain that `inst` can be a link of.
fn chain_op(m: &Module, inst: Value, floats: FloatMode) -> Option<Op> {
    let op = match (m.op(inst), m.args(inst)) {
        (Op::IAdd | Op::ISub, _) => Op::IAdd,
        (Op::IMul, _) => Op::IMul,
        (Op::FAdd | Op::FSub, _) => Op::FAdd,
        (Op::FMul | Op::Scale, _) => Op::FMul,
        (Op::FDiv, &[_, divisor]) if !m.is_constant(divisor) => Op::FMul,
        _ => return None,
    };
    let scalar = m.shape(m.ty(inst))?.scalar;
    // Narrow floats overflow too easily for their order to be free.
    let is_free = !scalar.is_float() || (floats.is_free(m, inst) && scalar.width >= 32);
    (is_free && (m.flags(inst) - Flags::EXACT).is_empty()).then_some(op)
}

#[derive(Clone, Copy)]
struct Term {
    value: Value,
    /// Whether it is subtracted, or divided by.
    is_inverse: bool,
    level: Level,
    lanes: usize,
}

struct Chain {
    op: Op,
    terms: Vec<Term>,
    /// What its links cost as they stand.
    cost: u64,
}

struct Finder<'f> {
    uses: UseInfo,
    floats: FloatMode,
    /// The links of the chains that have been found.
    links: HashSet<Value>,
    levels: &'f mut Levels,
}

pub fn run(m: &mut Module, levels: &mut Levels, floats: FloatMode) -> bool {
    let mut finder = Finder { uses: UseInfo::of(m), floats, links: HashSet::default(), levels };
    // A root comes after its links, so going backwards meets it first.
    let mut chains = Vec::new();
    for inst in instructions(m).into_iter().rev() {
        if let Some(mut chain) = finder.chain_at(m, inst) {
            chain.terms.sort_by_key(|term| (term.level, term.lanes, term.is_inverse));
            if chain.cost_when_sorted() < chain.cost && chain.can_fold_constants(m) {
                chains.push((inst, chain));
            }
        }
    }
    for (root, chain) in chains.iter().rev() {
        let sorted = chain.build(m, levels, *root);
        m.replace(*root, sorted);
    }
    !chains.is_empty()
}

fn lanes_of(m: &Module, value: Value) -> usize {
    m.vector_len(m.ty(value)).unwrap_or(1)
}

/// The scalar that is in each lane of `value`, or else `value` itself.
fn without_splat(m: &mut Module, value: Value) -> Value {
    match (m.op(value), m.args(value)) {
        (Op::Construct, parts @ &[first, ..])
            if parts.len() == lanes_of(m, value) && parts.iter().all(|&part| part == first) =>
        {
            first
        }
        _ => match m.splat_bits(value) {
            Some(bits) => m.scalar(m.lane_type(m.ty(value)), bits),
            None => value,
        },
    }
}

impl Finder<'_> {
    fn chain_at(&mut self, m: &mut Module, root: Value) -> Option<Chain> {
        let op = chain_op(m, root, self.floats).filter(|_| !self.links.contains(&root))?;
        let mut chain = Chain { op, terms: Vec::new(), cost: 0 };
        let mut stack = vec![(root, false)];
        while let Some((value, is_inverse)) = stack.pop() {
            let level = self.levels.get(value);
            // A divisor stays whole, since each of its factors would need a reciprocal of its own.
            let is_link = value == root
                || (self.uses[value].count == 1
                    && chain_op(m, value, self.floats) == Some(op)
                    && !(is_inverse && op == Op::FMul));
            let (true, &[left, right]) = (is_link, m.args(value)) else {
                let value = without_splat(m, value);
                chain.terms.push(Term { value, is_inverse, level, lanes: lanes_of(m, value) });
                continue;
            };
            self.links.insert(value);
            chain.cost += level.cost(op, lanes_of(m, value));
            if m.op(value) == Op::FDiv {
                let divisor = without_splat(m, right);
                chain.cost += level.cost(Op::FDiv, lanes_of(m, divisor));
            }
            let inverts = matches!(m.op(value), Op::ISub | Op::FSub | Op::FDiv);
            stack.push((right, is_inverse != inverts));
            stack.push((left, is_inverse));
        }
        Some(chain)
    }
}

impl Chain {
    fn classes(&self) -> impl Iterator<Item = &[Term]> {
        self.terms.chunk_by(|a, b| (a.level, a.lanes) == (b.level, b.lanes))
    }

    fn cost_when_sorted(&self) -> u64 {
        let mut cost = 0;
        let mut so_far: Option<(Level, usize)> = None;
        for class in self.classes() {
            let Term { level, lanes, .. } = class[0];
            cost += level.cost(self.op, lanes) * (class.len() as u64 - 1);
            if self.op == Op::FMul {
                let divisors = class.iter().filter(|term| term.is_inverse).count();
                cost += level.cost(Op::FDiv, lanes) * divisors as u64;
            }
            so_far = Some(match so_far {
                Some((earlier, earlier_lanes)) => {
                    let (level, lanes) = (level.join(earlier), lanes.max(earlier_lanes));
                    cost += level.cost(self.op, lanes);
                    (level, lanes)
                }
                None => (level, lanes),
            });
        }
        cost
    }

    fn can_fold_constants(&self, m: &Module) -> bool {
        let constants: Vec<_> = self.terms.iter().filter_map(|term| m.lanes(term.value)).collect();
        let is_moderate = |(shape, lanes): &(planish_ir::Shape, [u64; _])| {
            let mut numbers = lanes[..shape.lanes()].iter().map(|&it| shape.scalar.decode(it));
            numbers.all(|number| MODERATE.contains(&number.abs()))
        };
        matches!(self.op, Op::IAdd | Op::IMul)
            || constants.is_empty()
            || (constants.len() <= MOST_CONSTANTS && constants.iter().all(is_moderate))
    }

    fn build(&self, m: &mut Module, levels: &mut Levels, root: Value) -> Value {
        let mut writer = Writer { op: self.op, root, levels, b: Builder::replacing(m, root) };
        let mut classes = Vec::new();
        for class in self.classes() {
            let terms: Vec<Term> = class.iter().map(|&term| writer.operand(term)).collect();
            classes.extend(terms.into_iter().reduce(|left, right| writer.join(left, right)));
        }
        // The first term of a chain is never subtracted, so neither is the whole.
        let whole = classes.into_iter().reduce(|left, right| writer.join(left, right));
        whole.map_or(root, |whole| writer.as_result(whole.value))
    }
}

struct Writer<'w> {
    op: Op,
    root: Value,
    levels: &'w mut Levels,
    b: Builder<'w>,
}

impl Writer<'_> {
    /// A term as it is now, with a divisor turned into its reciprocal.
    fn operand(&mut self, term: Term) -> Term {
        let m = &mut *self.b.module;
        let value = m.resolve(term.value);
        let (Op::FMul, true, Some(shape)) = (self.op, term.is_inverse, m.shape(m.ty(value))) else {
            return Term { value, ..term };
        };
        let ty = m.ty(value);
        let one = m.splat(ty, shape.scalar.encode(1.0));
        let value = self.levels.build(&mut self.b, Op::FDiv, ty, &[one, value]);
        Term { value, is_inverse: false, ..term }
    }

    fn join(&mut self, a: Term, b: Term) -> Term {
        let lanes = a.lanes.max(b.lanes);
        let m = &mut *self.b.module;
        let ty = m.vector(m.lane_type(m.ty(self.root)), lanes);
        let swaps =
            if self.op == Op::FMul { a.lanes < b.lanes } else { a.is_inverse && !b.is_inverse };
        let (left, right) = if swaps { (b, a) } else { (a, b) };
        let op = match self.op {
            Op::FMul if right.lanes < lanes => Op::Scale,
            Op::FAdd if left.is_inverse != right.is_inverse => Op::FSub,
            Op::IAdd if left.is_inverse != right.is_inverse => Op::ISub,
            op => op,
        };
        let right_lanes = if op == Op::Scale { 1 } else { lanes };
        let operands = [self.widened(left.value, lanes), self.widened(right.value, right_lanes)];
        Term { value: self.levels.build(&mut self.b, op, ty, &operands), lanes, ..left }
    }

    fn widened(&mut self, value: Value, lanes: usize) -> Value {
        let m = &mut *self.b.module;
        if lanes_of(m, value) == lanes {
            return value;
        }
        let ty = m.vector(m.ty(value), lanes);
        self.levels.build(&mut self.b, Op::Construct, ty, &vec![value; lanes])
    }

    fn as_result(&mut self, value: Value) -> Value {
        self.widened(value, lanes_of(self.b.module, self.root))
    }
}
