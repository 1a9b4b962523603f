//! Folds every expression of two integer ops at a width of three bits, and tries the result on
//! every input. The ops come from the op table, so a new op or a new rule is covered as it is added.

use planish::Pipeline;
use planish::ir::eval::{Certainty, Lanes, Operand, evaluate};
use planish::ir::{Builder, Module, Op, Props, Scalar, ScalarKind, Type, TypeKind, Value, text};
use planish::passes::Settings;

const WIDTH: u8 = 3;
const VALUES: u64 = 1 << WIDTH;

fn integer(m: &mut Module, kind: ScalarKind, width: u8) -> Type {
    m.intern(TypeKind::Scalar(Scalar { kind, width }))
}

/// Each op that takes `args`, with each of `types` that it can give for them.
fn ops_for(m: &mut Module, args: &[Value], types: &[Type]) -> Vec<(Op, Type)> {
    let is_arithmetic = |op: &&Op| op.is(Props::LANEWISE) || **op == Op::Bitcast;
    let pairs =
        Op::ALL.iter().filter(is_arithmetic).flat_map(|&op| types.iter().map(move |&ty| (op, ty)));
    let fits = |&(op, ty): &(Op, Type)| {
        let probe = m.create(op, ty, args);
        m.check_signature(probe).is_ok()
    };
    pairs.filter(fits).collect()
}

/// Nothing, where it is undefined or faults.
fn value_of(m: &Module, value: Value, inputs: &[(Value, u64)]) -> Option<u64> {
    if let Some(bits) =
        m.bits(value).or(inputs.iter().find(|input| input.0 == value).map(|input| input.1))
    {
        return Some(bits);
    }
    let args = m.args(value);
    let mut bits = [[0]; 4];
    let mut out = Lanes::default();
    for (bits, &arg) in bits.iter_mut().zip(args) {
        *bits = [value_of(m, arg, inputs)?];
    }
    let operands = [0, 1, 2, 3]
        .map(|n| Operand { shape: m.shape(m.ty(args[n % args.len()])).unwrap(), lanes: &bits[n] });
    let certainty = evaluate(m.op(value), m.shape(m.ty(value))?, &operands[..args.len()], &mut out);
    (certainty == Ok(Certainty::Defined)).then_some(out[0])
}

/// A function of `x` and `y`, with the leaves that its expressions are made of.
#[derive(Clone)]
struct Sheet {
    m: Module,
    leaves: Vec<Value>,
    types: Vec<Type>,
}

impl Sheet {
    fn new() -> Sheet {
        let mut m = Module::new();
        let types = [
            (ScalarKind::Uint, WIDTH),
            (ScalarKind::Sint, WIDTH),
            (ScalarKind::Uint, WIDTH + 2),
            (ScalarKind::Uint, WIDTH - 1),
        ];
        let types: Vec<Type> = types
            .map(|(kind, width)| integer(&mut m, kind, width))
            .into_iter()
            .chain([Type::BOOL])
            .collect();
        let function = m.add_function(Type::VOID, &[types[0]; 2]);
        let mut leaves = m.params(m.body(function)).to_vec();
        leaves.extend((0..VALUES).map(|bits| m.scalar(types[0], bits)));
        Sheet { m, leaves, types }
    }

    fn builder(&mut self) -> Builder<'_> {
        let body = self.m.body(self.m.functions()[0]);
        Builder::at_end(&mut self.m, body)
    }

    /// Puts every op around `inner`, folds, and checks what changed. Gives how many did.
    fn check_around(mut self, inner: Value) -> usize {
        let mut others = self.leaves.clone();
        others.extend([inner, self.m.bool(false), self.m.bool(true)]);
        let pairs = others.iter().flat_map(|&other| [vec![inner, other], vec![other, inner]]);
        let mut roots = vec![inner];
        for args in pairs.chain([vec![inner]]) {
            // A second signedness adds nothing to an op of two operands but a cast of its result.
            let types = if args.len() == 1 {
                self.types.clone()
            } else {
                vec![self.m.ty(args[0]), Type::BOOL]
            };
            for (op, ty) in ops_for(&mut self.m, &args, &types) {
                roots.push(self.builder().inst(op, ty, &args));
            }
        }
        let holder = self.builder().effect(Op::Return, &roots);
        let mut folded = self.m.clone();
        "repeat(fold)".parse::<Pipeline>().unwrap().run(&mut folded, &Settings::default()).unwrap();
        let changed: Vec<_> = roots
            .iter()
            .zip(folded.args(holder))
            .filter(|(before, after)| before != after)
            .collect();
        for &(&before, &after) in &changed {
            if self.m.ty(before) != folded.ty(after) {
                self.fail(holder, before, "to a value of another type");
            }
            for (x, y) in (0..VALUES).flat_map(|x| (0..VALUES).map(move |y| (x, y))) {
                let inputs = [(self.leaves[0], x), (self.leaves[1], y)];
                let expected = value_of(&self.m, before, &inputs);
                if expected.is_some() && value_of(&folded, after, &inputs) != expected {
                    self.fail(holder, before, &format!("wrongly for {x} and {y}"));
                }
            }
        }
        changed.len()
    }

    /// Shows the function with `wrong` as all that its `holder` returns.
    fn fail(&mut self, holder: Value, wrong: Value, how: &str) -> ! {
        self.m.set_args(holder, &[wrong]);
        panic!("the value that this returns is folded {how}:\n{}", text::print(&self.m));
    }
}

#[test]
fn an_op_around_another() {
    let blank = Sheet::new();
    let mut rewrites = 0;
    let x = blank.leaves[0];
    let leaves = blank.leaves.clone();
    let pairs = leaves.iter().flat_map(|&leaf| [vec![x, leaf], vec![leaf, x]]);
    for args in pairs.chain([vec![x]]) {
        let types = if args.len() == 1 {
            blank.types.clone()
        } else {
            vec![blank.types[0], blank.types[1], Type::BOOL]
        };
        for (op, ty) in ops_for(&mut Sheet::new().m, &args, &types) {
            let mut sheet = blank.clone();
            let inner = sheet.builder().inst(op, ty, &args);
            rewrites += sheet.check_around(inner);
        }
    }
    assert!(rewrites > 50_000, "only {rewrites} expressions were rewritten");
}

#[test]
fn an_op_around_a_select() {
    let blank = Sheet::new();
    let mut rewrites = 0;
    for (&yes, &no) in
        blank.leaves.iter().flat_map(|yes| blank.leaves.iter().map(move |no| (yes, no)))
    {
        let mut sheet = blank.clone();
        let condition = sheet.builder().op(Op::ULt, &blank.leaves[..2]);
        let inner = sheet.builder().op(Op::Select, &[condition, yes, no]);
        rewrites += sheet.check_around(inner);
    }
    assert!(rewrites > 5_000, "only {rewrites} expressions were rewritten");
}
