//! The expressions and the statements of the function that is being written.

use super::body::{Expr, Translated};
use super::refusal::lacks_op;
use super::types::{Ty, size};
use super::{NOWHERE, SourceLanguage, Writer, lacks, markers};
use naga::{Expression, Statement, SwizzleComponent, TypeInner};
use planish_ir::spirv::{Decoration, FPFastMathMode};
use planish_ir::views::Shuffle;
use planish_ir::{Flags, Op, Result, Type, Value};

/// How deep an expression may nest before it gets a name. Compilers have limits, and so do readers.
const DEEPEST: u8 = 5;

pub fn component(lane: u32) -> SwizzleComponent {
    SwizzleComponent::XYZW[lane as usize % 4]
}

impl Writer<'_> {
    pub fn add(&mut self, expression: Expression) -> Expr {
        let is_result =
            matches!(expression, Expression::CallResult(_) | Expression::AtomicResult { .. });
        let needs_emit = !expression.needs_pre_emit() && !is_result;
        let expr = self.body.function.expressions.append(expression, self.place);
        if needs_emit {
            self.push(Statement::Emit(naga::Range::new_from_bounds(expr, expr)));
        }
        expr
    }

    pub fn push(&mut self, statement: Statement) {
        self.body.block.push(statement, self.place);
    }

    /// A pointer to a new local variable.
    pub fn local(&mut self, name: Option<String>, ty: Ty, init: Option<Expr>) -> Expr {
        let variable = self
            .body
            .function
            .local_variables
            .append(naga::LocalVariable { name, ty, init }, NOWHERE);
        self.add(Expression::LocalVariable(variable))
    }

    pub fn translated(&mut self, value: Value) -> Result<Translated> {
        match self.body.values.get(&value) {
            Some(translated) => Ok(translated.clone()),
            None if self.m.is_constant(value) => self.constant(value).map(Translated::Value),
            None => self.declared(value),
        }
    }

    pub fn value(&mut self, value: Value) -> Result<Expr> {
        match self.translated(value)? {
            Translated::Value(expr) => Ok(expr),
            _ => Err(lacks("a pointer, a texture or a sampler that is chosen or kept as a value")),
        }
    }

    pub fn values(&mut self, values: &[Value]) -> Result<Vec<Expr>> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    /// An instruction that is no control flow.
    pub fn instruction(&mut self, inst: Value) -> Result<()> {
        let op = self.m.op(inst);
        let args = self.m.args(inst);
        let first_new = self.body.function.expressions.len();
        let mut is_precise = false;
        let translated = match op {
            Op::Copy if let &[source] = args => Some(self.translated(source)?),
            Op::Construct
            | Op::Extract
            | Op::Insert
            | Op::Shuffle
            | Op::ExtractLane
            | Op::InsertLane => Some(Translated::Value(self.composite(inst, args)?)),
            Op::Call => self.call(inst)?.map(Translated::Value),
            Op::Var | Op::Access | Op::Load | Op::Store | Op::ArrayLength => self.memory(inst)?,
            Op::ControlBarrier | Op::MemoryBarrier => return self.barrier(inst),
            _ if op.is_atomic() => self.atomic(inst, args)?.map(Translated::Value),
            _ if (Op::Combine..=Op::ImageLod).contains(&op) => self.image(inst, args)?,
            _ => {
                is_precise = self.keeps_precise(inst);
                Some(Translated::Value(self.arithmetic(inst, args)?))
            }
        };
        if let Some(Translated::Value(expr)) = translated {
            let depth = args.iter().map(|&arg| self.body.depths[arg]).max().unwrap_or(0) + 1;
            let can_be_named = expr.index() >= first_new
                && op != Op::Call
                && !self.body.function.expressions[expr].needs_pre_emit();
            let name = match self.name(inst) {
                _ if !can_be_named => None,
                name if is_precise => Some(markers::precise_name(name.as_deref())),
                None if depth >= DEEPEST => Some("v".into()),
                name => name,
            };
            self.body.depths[inst] =
                if name.is_some() || op == Op::Load { 0 } else { depth.min(DEEPEST) };
            if let Some(name) = name {
                self.body.function.named_expressions.insert(expr, name);
            }
        }
        if let Some(translated) = translated {
            self.body.values.insert(inst, translated);
        }
        Ok(())
    }

    /// Whether an instruction is to be marked `precise`. It records one that the language cannot mark.
    fn keeps_precise(&mut self, inst: Value) -> bool {
        let m = self.m;
        let permissions = m
            .decoration_word(inst, Decoration::FPFastMathMode)
            .map(FPFastMathMode::from_bits_retain);
        let is_restricted = permissions.is_some_and(|allowed| {
            !allowed.intersects(FPFastMathMode::FAST | FPFastMathMode::ALLOW_TRANSFORM)
        });
        let is_float = m.shape(m.ty(inst)).is_some_and(|shape| shape.scalar.is_float());
        let is_precise = is_float && (m.flags(inst).contains(Flags::EXACT) || is_restricted);
        let can_say = matches!(self.language, SourceLanguage::Glsl | SourceLanguage::Hlsl);
        self.has_lost_precise |= is_precise && !can_say;
        is_precise && can_say
    }

    /// Part `index` of a value of type `ty`, or a pointer to that part.
    pub fn part(&mut self, base: Expr, ty: Type, index: u32) -> Result<Expr> {
        let made = self.ty(ty)?;
        if self.is_transparent(ty) {
            return Ok(base);
        }
        let index =
            self.types.positions.get(&ty).map_or(index, |positions| positions[index as usize]);
        let part = self.add(Expression::AccessIndex { base, index });
        Ok(self.unwrapped(part, made))
    }

    /// An element of `array`, without the struct that pads it.
    pub fn unwrapped(&mut self, element: Expr, array: Ty) -> Expr {
        match self.out.types[array].inner {
            TypeInner::Array { base, .. } if self.types.wrappers.contains(&base) => {
                self.add(Expression::AccessIndex { base: element, index: 0 })
            }
            _ => element,
        }
    }

    /// Fails for a struct that is not of the same members as a value and in its buffer.
    pub fn require_plain(&self, ty: Type) -> Result<()> {
        let mut members = 0..self.m.members(ty).len() as u32;
        if members.any(|index| self.form(ty, index).matrix.is_some()) {
            return Err(lacks(
                "a whole struct as a value, with a row-major or padded matrix in it",
            )
            .with_help("read the members one by one"));
        }
        Ok(())
    }

    fn composite(&mut self, inst: Value, args: &[Value]) -> Result<Expr> {
        let m = self.m;
        let ty = self.m.ty(inst);
        let expression = match (m.op(inst), args) {
            (Op::Construct, &[first, ..])
                if m.vector_len(ty) == Some(args.len()) && args.iter().all(|&arg| arg == first) =>
            {
                Expression::Splat { size: size(args.len()), value: self.value(first)? }
            }
            (Op::Construct, _) => {
                return self.values(args).and_then(|parts| self.compose(ty, parts, Self::add));
            }
            (Op::Extract, &[whole, ref path @ ..]) => {
                let mut expr = self.value(whole)?;
                let mut ty = m.ty(whole);
                for index in path.iter().map(|&index| m.word(index)) {
                    self.require_plain(ty)?;
                    (expr, ty) =
                        (self.part(expr, ty, index)?, m.part_type(ty, index).unwrap_or(ty));
                }
                return Ok(expr);
            }
            (Op::Insert, &[part, whole, ref path @ ..]) => {
                let part = self.value(part)?;
                let whole = self.value(whole)?;
                return self.insert(whole, ty, path, part);
            }
            (Op::ExtractLane, &[vector, index]) => {
                Expression::Access { base: self.value(vector)?, index: self.value(index)? }
            }
            (Op::InsertLane, &[vector, part, index]) => {
                let [value, part, index] =
                    [self.value(vector)?, self.value(part)?, self.value(index)?];
                let made = self.ty(ty)?;
                let pointer = self.local(Some("lanes".into()), made, None);
                self.push(Statement::Store { pointer, value });
                let lane = self.add(Expression::Access { base: pointer, index });
                self.push(Statement::Store { pointer: lane, value: part });
                Expression::Load { pointer }
            }
            _ if let Some(shuffle) = m.as_shuffle(inst) => return self.shuffle(ty, shuffle),
            _ => return Err(lacks_op(m, inst)),
        };
        Ok(self.add(expression))
    }

    fn insert(&mut self, whole: Expr, ty: Type, path: &[Value], part: Expr) -> Result<Expr> {
        let Some((&at, rest)) = path.split_first() else { return Ok(part) };
        let at = self.m.word(at);
        let count = self.part_count(ty);
        let mut parts = Vec::new();
        for index in 0..count {
            parts.push(if index != at {
                self.part(whole, ty, index)?
            } else if rest.is_empty() {
                part
            } else {
                let old = self.part(whole, ty, index)?;
                self.insert(old, self.m.part_type(ty, at).unwrap_or(ty), rest, part)?
            });
        }
        self.compose(ty, parts, Self::add)
    }

    fn shuffle(&mut self, ty: Type, shuffle: Shuffle) -> Result<Expr> {
        let m = self.m;
        let Shuffle { first, second, picks, .. } = shuffle;
        let first_len = m.part_count(m.ty(first)).unwrap_or(0);
        let source = |&pick: &Value| match m.word(pick) {
            u32::MAX => (first, 0),
            lane if lane < first_len => (first, lane),
            lane => (second, lane - first_len),
        };
        let sources: Vec<(Value, u32)> = picks.iter().map(source).collect();
        if let [(only, _), ..] = sources[..]
            && sources.iter().all(|&(vector, _)| vector == only)
        {
            let vector = self.value(only)?;
            let pattern =
                std::array::from_fn(|at| component(sources.get(at).map_or(0, |&(_, lane)| lane)));
            return Ok(self.add(Expression::Swizzle {
                size: size(sources.len()),
                vector,
                pattern,
            }));
        }
        let mut parts = Vec::new();
        for (vector, lane) in sources {
            parts.push(if m.op(vector) == Op::Composite {
                self.value(m.arg(vector, lane as usize))?
            } else {
                let base = self.value(vector)?;
                self.part(base, m.ty(vector), lane)?
            });
        }
        self.compose(ty, parts, Self::add)
    }
}
