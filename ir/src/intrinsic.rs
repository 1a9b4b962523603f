//! Ops that plugins define.
//!
//! As in LLVM's GlobalISel, the op table has one row for each set of properties that matters to a
//! pass, and the first operand of an instruction is the name of its definition. So every pass treats
//! a plugin's op rightly by asking the table, as it does for any other.

use crate::eval::{Lanes, Operand};
use crate::{
    Error, ErrorKind, Module, Op, Props, Result, Scalar, ScalarKind, Shape, Type, TypeKind, Value,
};
use std::fmt;
use std::sync::{PoisonError, RwLock};

/// Works out a result of some shape from operands, and says whether it could.
type Evaluator = dyn Fn(Shape, &[Operand], &mut Lanes) -> bool + Send + Sync;

/// The most operands that an intrinsic takes.
const MOST_OPERANDS: usize = 16;

/// The type of an operand or of the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pattern {
    Void,
    /// Any scalar or vector, the same wherever it stands.
    Generic,
    Exactly(Shape),
}

/// The definition of an op that is not in the table.
pub struct Intrinsic {
    name: &'static str,
    summary: &'static str,
    signature: &'static str,
    operands: Vec<Pattern>,
    result: Pattern,
    /// What the verifier says of an instruction that does not fit.
    rule: &'static str,
    props: Props,
    cost: u32,
    evaluator: Option<Box<Evaluator>>,
}

static REGISTERED: RwLock<Vec<&'static Intrinsic>> = RwLock::new(Vec::new());

impl fmt::Debug for Intrinsic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.signature)
    }
}

impl Intrinsic {
    /// Whether it is declared to work lane by lane, and its signature lets it take scalars.
    pub fn is_lanewise(&self) -> bool {
        self.props.contains(Props::LANEWISE) && self.result == Pattern::Generic
    }

    /// An op with these properties and a cost of 1. Its name has a dot, as `acme.mul_high` does, and
    /// its signature is like `u32, vec2<f32> -> f32`, `T, T -> T` or `u32 -> void`.
    ///
    /// One that is not pure, and neither reads nor is convergent, is taken to write.
    pub fn new(
        name: &'static str,
        summary: &'static str,
        signature: &'static str,
        props: Props,
    ) -> Result<Intrinsic> {
        let refusal = |why: &str| Error::new(ErrorKind::Plugin, format!("the op `{name}` {why}"));
        let is_word = |word: &str| {
            word.starts_with(|c: char| c.is_ascii_alphabetic())
                && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        if !name.contains('.') || !name.split('.').all(is_word) {
            return Err(refusal("needs another name")
                .with_help("join words with dots, as in `acme.mul_high`"));
        }
        let (operands, result) = parse_signature(signature).ok_or_else(|| {
            refusal(&format!("cannot have the signature `{signature}`")).with_help(format!(
                "write up to {MOST_OPERANDS} scalars or vectors, as in `u32, vec2<f32> -> f32` or `T, T -> T`"
            ))
        })?;
        let is_pure = props.contains(Props::PURE);
        let of_values = Props::PURE | Props::SPECULATABLE | Props::COMMUTATIVE | Props::LANEWISE;
        if !(of_values | Props::READS | Props::WRITES | Props::CONVERGENT).contains(props)
            || (is_pure && props.intersects(Props::READS | Props::WRITES))
            || (props.contains(Props::SPECULATABLE) && !(is_pure && of_values.contains(props)))
            || (props.contains(Props::COMMUTATIVE) && !matches!(operands[..], [a, b] if a == b))
            || (is_pure && result == Pattern::Void)
        {
            return Err(refusal("has properties that do not fit each other or its signature"));
        }
        let rule = format!("has the signature `{signature}`").leak();
        Ok(Intrinsic {
            name,
            summary,
            signature,
            operands,
            result,
            rule,
            props,
            cost: 1,
            evaluator: None,
        })
    }

    /// Sets its rough time, where one addition is 1.
    pub fn with_cost(self, cost: u32) -> Self {
        Intrinsic { cost, ..self }
    }

    /// Lets `fold` and the interpreter work it out. `evaluator` is given the shape of the result, and
    /// says whether the result is defined. Only a pure op that is not convergent can have one.
    pub fn with_evaluator(
        self,
        evaluator: impl Fn(Shape, &[Operand], &mut Lanes) -> bool + Send + Sync + 'static,
    ) -> Result<Self> {
        if !self.op().is(Props::PURE) {
            let message = format!("the op `{}` has an evaluator, so it must be pure", self.name);
            return Err(Error::new(ErrorKind::Plugin, message));
        }
        Ok(Intrinsic { evaluator: Some(Box::new(evaluator)), ..self })
    }

    /// Makes it known for the life of the process. Where two have one name, the first counts.
    pub fn register(&'static self) {
        REGISTERED.write().unwrap_or_else(PoisonError::into_inner).push(self);
    }

    /// Those that have been registered.
    pub fn all() -> Vec<&'static Intrinsic> {
        REGISTERED.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The registered one that has this name.
    pub fn find(name: &[u8]) -> Option<&'static Intrinsic> {
        let all = REGISTERED.read().unwrap_or_else(PoisonError::into_inner);
        all.iter().copied().find(|intrinsic| intrinsic.name.as_bytes() == name)
    }

    /// What IR text calls it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it does.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The types of its operands and its result, as they were given.
    pub fn signature(&self) -> &'static str {
        self.signature
    }

    /// A rough time, where one addition is 1.
    pub fn cost(&self) -> u32 {
        self.cost
    }

    /// Whether its two operands may change places.
    pub fn is_commutative(&self) -> bool {
        self.props.contains(Props::COMMUTATIVE)
    }

    /// The row of the op table that has its properties.
    pub fn op(&self) -> Op {
        let has = |props| self.props.intersects(props);
        match (has(Props::CONVERGENT), has(Props::READS), has(Props::WRITES)) {
            (true, false, false) => Op::IntrinsicConvergent,
            (true, ..) => Op::IntrinsicBarrier,
            _ if has(Props::SPECULATABLE) => Op::IntrinsicSafe,
            _ if has(Props::PURE) => Op::IntrinsicPure,
            (false, true, false) => Op::IntrinsicRead,
            _ => Op::IntrinsicWrite,
        }
    }

    /// Whether it has an [evaluator](Intrinsic::with_evaluator).
    pub fn can_be_evaluated(&self) -> bool {
        self.evaluator.is_some()
    }

    /// Works it out into the first lanes of `out`, and says whether the result is defined.
    pub fn evaluate(&self, result: Shape, operands: &[Operand], out: &mut Lanes) -> bool {
        let is_defined = self.evaluator.as_ref().is_some_and(|run| run(result, operands, out));
        for lane in out {
            *lane &= result.scalar.mask();
        }
        is_defined
    }

    /// The type of the result for these operands, which do not include the name.
    fn result_type(&self, m: &mut Module, operands: &[Value]) -> Option<Type> {
        match self.result {
            Pattern::Void => Some(Type::VOID),
            Pattern::Exactly(shape) => {
                let lane = m.intern(TypeKind::Scalar(shape.scalar));
                Some(m.vector(lane, shape.rows.into()))
            }
            Pattern::Generic => {
                let position = self.operands.iter().position(|&it| it == Pattern::Generic)?;
                Some(m.ty(*operands.get(position)?))
            }
        }
    }

    fn fits(&self, m: &Module, result: Type, operands: &[Value]) -> bool {
        let mut generic = None;
        let mut matches = |pattern, ty: Type| match pattern {
            Pattern::Void => ty == Type::VOID,
            Pattern::Exactly(shape) => m.shape(ty) == Some(shape),
            Pattern::Generic => {
                m.shape(ty).is_some_and(|shape| shape.columns == 1)
                    && *generic.get_or_insert(ty) == ty
            }
        };
        operands.len() == self.operands.len()
            && self.operands.iter().zip(operands).all(|(&it, &operand)| matches(it, m.ty(operand)))
            && matches(self.result, result)
    }
}

fn parse_signature(text: &str) -> Option<(Vec<Pattern>, Pattern)> {
    let (operands, result) = text.split_once("->")?;
    let operands: Vec<Pattern> = match operands.trim() {
        "" => Vec::new(),
        list => list.split(',').map(parse_pattern).collect::<Option<_>>()?,
    };
    let result = parse_pattern(result)?;
    let is_determined = result != Pattern::Generic || operands.contains(&Pattern::Generic);
    let fits =
        is_determined && operands.len() <= MOST_OPERANDS && !operands.contains(&Pattern::Void);
    fits.then_some((operands, result))
}

fn parse_pattern(text: &str) -> Option<Pattern> {
    let (rows, lane) = match text.trim() {
        "void" => return Some(Pattern::Void),
        "T" => return Some(Pattern::Generic),
        text => match text.strip_prefix("vec").and_then(|rest| rest.split_once('<')) {
            Some((len @ ("2" | "3" | "4"), lane)) => (len.parse().ok()?, lane.strip_suffix('>')?),
            _ => (1, text),
        },
    };
    let (kind, width) = match lane.split_at_checked(1)? {
        ("b", "ool") => (ScalarKind::Bool, "1"),
        ("u", width @ ("8" | "16" | "32" | "64")) => (ScalarKind::Uint, width),
        ("i", width @ ("8" | "16" | "32" | "64")) => (ScalarKind::Sint, width),
        ("f", width @ ("16" | "32" | "64")) => (ScalarKind::Float, width),
        _ => return None,
    };
    let scalar = Scalar { kind, width: width.parse().ok()? };
    Some(Pattern::Exactly(Shape { scalar, rows, columns: 1 }))
}

impl Op {
    /// Whether it stands for ops that plugins define. The first operand is then the name of one.
    #[inline]
    pub fn is_intrinsic(self) -> bool {
        (Op::IntrinsicSafe..=Op::IntrinsicBarrier).contains(&self)
    }
}

impl Module {
    /// The definition and the operands of an instruction whose op is a plugin's.
    #[inline]
    pub fn as_intrinsic(&self, inst: Value) -> Option<(&'static Intrinsic, &[Value])> {
        if !self.op(inst).is_intrinsic() {
            return None;
        }
        let (&name, operands) = self.args(inst).split_first()?;
        Some((Intrinsic::find(self.bytes(name))?, operands))
    }

    /// Whether any instruction [may have](Module::may_hold) a plugin's op.
    pub fn may_hold_intrinsics(&self) -> bool {
        let rows = Op::IntrinsicSafe.index()..=Op::IntrinsicBarrier.index();
        self.present_ops[rows].contains(&true)
    }

    /// The first instruction whose op is a plugin's.
    pub fn first_intrinsic(&self) -> Option<Value> {
        let mut first = None;
        for &function in self.functions().iter().filter(|_| self.may_hold_intrinsics()) {
            self.walk(self.body(function), &mut |inst| {
                first = first.or(self.op(inst).is_intrinsic().then_some(inst));
            });
        }
        first
    }

    pub(crate) fn intrinsic_type(&mut self, args: &[Value]) -> Option<Type> {
        let (&name, operands) = args.split_first()?;
        Intrinsic::find(self.bytes(name))?.result_type(self, operands)
    }

    pub(crate) fn check_intrinsic(&self, inst: Value) -> Result<(), &'static str> {
        match self.as_intrinsic(inst) {
            Some((intrinsic, operands)) if intrinsic.op() == self.op(inst) => {
                let is_named = self.op(self.arg(inst, 0)) == Op::Text;
                if is_named && intrinsic.fits(self, self.ty(inst), operands) {
                    Ok(())
                } else {
                    Err(intrinsic.rule)
                }
            }
            _ => Err("starts with the name of a plugin's op that has these properties"),
        }
    }
}
