//! Works out expressions.

use super::Analyser;
use crate::library::Effect;
use crate::syntax::{Expr, Operator, Span, Surface, Term};
use crate::{Code, Error, Result};
use indexmap::IndexMap;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Value {
    Boolean(bool),
    Number(f64),
    Vector(Vec<f64>),
    Color([f64; 4]),
    Text(String),
    /// What is no variable: an effect, or a member of the enum of the parameter that gets it.
    Name(String),
    /// Effects that have not been put to use. More arguments and more links can follow.
    Chain(Rc<Vec<Link>>),
}

#[derive(Clone, Debug)]
pub enum Link {
    Read(Surface),
    Apply(Rc<Application>),
    Write(Surface, Span),
}

#[derive(Clone, Debug)]
pub struct Application {
    pub effect: Arc<Effect>,
    pub positional: Vec<(Value, Span)>,
    pub named: IndexMap<String, (Value, Span)>,
    pub span: Span,
}

impl Value {
    /// For "... and this is {}".
    pub fn kind(&self) -> String {
        match self {
            Value::Boolean(_) => "a boolean".into(),
            Value::Number(number) => number.to_string(),
            Value::Vector(lanes) => format!("a vector of {}", lanes.len()),
            Value::Color(_) => "a colour".into(),
            Value::Text(_) => "a string".into(),
            Value::Name(name) => format!("`{name}`"),
            Value::Chain(_) => "a picture".into(),
        }
    }

    fn lanes(&self) -> Option<&[f64]> {
        match self {
            Value::Number(number) => Some(std::slice::from_ref(number)),
            Value::Vector(lanes) => Some(lanes),
            Value::Color(lanes) => Some(&lanes[..3]),
            _ => None,
        }
    }
}

impl Analyser<'_> {
    pub fn variable(&self, name: &str) -> Option<&Value> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    pub fn unknown(&self, name: &str) -> Error {
        let variables = self.scopes.iter().flat_map(|scope| scope.keys().copied());
        let error = Code::UnknownIdent.error(format!("there is no effect or variable `{name}`"));
        match self.library.effects().find(|effect| effect.func == name || effect.namespace == name)
        {
            Some(effect) if effect.func == name => {
                error.help(format!("it is in `{}`: add that to `search`", effect.namespace))
            }
            Some(_) => error.help(format!(
                "to call an effect of that namespace, write `from({name}, effect())`"
            )),
            None => error
                .among(name, variables.chain(self.library.effects().map(|effect| &*effect.func))),
        }
    }

    /// The error for a value that is not `wanted`.
    pub fn mismatch(&self, wanted: &str, value: &Value) -> Error {
        match value {
            Value::Name(name) if self.find(name, &self.search).is_none() => self.unknown(name),
            _ => Code::ArgType.error(format!("expected {wanted}, and this is {}", value.kind())),
        }
    }

    pub fn number(&mut self, expr: &Expr) -> Result<f64> {
        match self.value(expr)? {
            Value::Number(number) => Ok(number),
            other => Err(self.at(&expr.span)(self.mismatch("a number", &other))),
        }
    }

    pub fn truth(&mut self, expr: &Expr) -> Result<bool> {
        match self.value(expr)? {
            Value::Boolean(truth) => Ok(truth),
            Value::Number(number) => Ok(number != 0.0),
            other => Err(self.at(&expr.span)(self.mismatch("a boolean or a number", &other))),
        }
    }

    pub fn surface(&mut self, expr: &Expr) -> Result<Surface> {
        match self.value(expr)? {
            Value::Chain(links) if let [Link::Read(surface)] = links[..] => Ok(surface),
            other => Err(self.at(&expr.span)(
                self.mismatch("a surface", &other).help("the surfaces are `o0` to `o7`"),
            )),
        }
    }

    /// What a variable gets. A bare name there must be an effect's.
    pub fn stored(&mut self, expr: &Expr) -> Result<Value> {
        match self.value(expr)? {
            Value::Name(name)
                if !name.contains('.')
                    && name != "none"
                    && self.find(&name, &self.search).is_none() =>
            {
                Err(self.at(&expr.span)(self.unknown(&name)))
            }
            value => Ok(value),
        }
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        self.evaluate(expr).map_err(self.at(&expr.span))
    }

    fn evaluate(&mut self, expr: &Expr) -> Result<Value> {
        self.spend(1)?;
        Ok(match &expr.node {
            &Term::Number { value } => Value::Number(value),
            &Term::Boolean { value } => Value::Boolean(value),
            &Term::Color { value } => Value::Color(value),
            Term::String { value } => Value::Text(value.clone()),
            &Term::OutputRef { name } => Value::Chain(vec![Link::Read(name)].into()),
            Term::Ident { name } => {
                self.variable(name).cloned().unwrap_or_else(|| Value::Name(name.clone()))
            }
            Term::Member { path } if path == &["Math", "PI"] => Value::Number(std::f64::consts::PI),
            Term::Member { path } => Value::Name(path.join(".")),
            Term::Vector { items } => {
                Value::Vector(items.iter().map(|item| self.number(item)).collect::<Result<_>>()?)
            }
            Term::Call { name, args, kwargs }
                if matches!(&**name, "vec2" | "vec3" | "vec4") && kwargs.is_empty() =>
            {
                self.vector(name, args)?
            }
            Term::Unary { op: Operator::Not, operand } => Value::Boolean(!self.truth(operand)?),
            Term::Unary { op, operand } => {
                let sign = if *op == Operator::Subtract { -1.0 } else { 1.0 };
                let operand = self.value(operand)?;
                self.arithmetic(Operator::Multiply, [Value::Number(sign), operand])?
            }
            Term::Binary { op, left, right } => self.binary(*op, left, right)?,
            Term::Call { .. } => Value::Chain(self.links(std::slice::from_ref(expr))?.into()),
            Term::Chain { chain } => Value::Chain(self.links(chain)?.into()),
        })
    }

    fn vector(&mut self, name: &str, args: &[Expr]) -> Result<Value> {
        let len = usize::from(name.as_bytes()[3] - b'0');
        let lanes = args.iter().map(|arg| self.number(arg)).collect::<Result<Vec<_>>>()?;
        match lanes[..] {
            [all] => Ok(Value::Vector(vec![all; len])),
            _ if lanes.len() == len => Ok(Value::Vector(lanes)),
            _ => Err(Code::ArgType.error(format!("`{name}` takes {len} numbers, or one for all"))),
        }
    }

    fn binary(&mut self, op: Operator, left: &Expr, right: &Expr) -> Result<Value> {
        use Operator::*;
        Ok(Value::Boolean(match op {
            Or => self.truth(left)? || self.truth(right)?,
            And => self.truth(left)? && self.truth(right)?,
            Less => self.number(left)? < self.number(right)?,
            LessOrEqual => self.number(left)? <= self.number(right)?,
            Greater => self.number(left)? > self.number(right)?,
            GreaterOrEqual => self.number(left)? >= self.number(right)?,
            Equal => self.are_equal(left, right)?,
            NotEqual => !self.are_equal(left, right)?,
            _ => {
                let operands = [self.value(left)?, self.value(right)?];
                return self.arithmetic(op, operands);
            }
        }))
    }

    fn are_equal(&mut self, left: &Expr, right: &Expr) -> Result<bool> {
        match (self.stored(left)?, self.stored(right)?) {
            (Value::Boolean(a), Value::Boolean(b)) => Ok(a == b),
            (Value::Text(a), Value::Text(b)) | (Value::Name(a), Value::Name(b)) => Ok(a == b),
            (a, b) if a.lanes().is_some() && b.lanes().is_some() => Ok(a.lanes() == b.lanes()),
            (a, b) => Err(Code::ArgType.error(format!(
                "{} cannot be compared with {}",
                a.kind(),
                b.kind()
            ))),
        }
    }

    /// A number goes with each lane of a vector.
    fn arithmetic(&self, op: Operator, operands: [Value; 2]) -> Result<Value> {
        let [a, b] = operands.each_ref().map(|value| {
            value
                .lanes()
                .filter(|lanes| !lanes.is_empty())
                .ok_or_else(|| self.mismatch("a number or a vector", value))
        });
        let a = a?;
        let b = b?;
        if a.len() != b.len() && a.len().min(b.len()) > 1 {
            return Err(Code::ArgType.error(format!(
                "these vectors have {} and {} lanes",
                a.len(),
                b.len()
            )));
        }
        let lane = |index: usize| match (op, a[index % a.len()], b[index % b.len()]) {
            (Operator::Add, a, b) => a + b,
            (Operator::Subtract, a, b) => a - b,
            (Operator::Multiply, a, b) => a * b,
            (Operator::Divide, a, b) => a / b,
            (_, a, b) => a % b,
        };
        match (0..a.len().max(b.len())).map(lane).collect::<Vec<_>>() {
            lanes if !lanes.iter().all(|lane| lane.is_finite()) => {
                Err(Code::ArgType.error("this is no finite number"))
            }
            lanes if matches!(operands, [Value::Number(_), Value::Number(_)]) => {
                Ok(Value::Number(lanes[0]))
            }
            lanes => Ok(Value::Vector(lanes)),
        }
    }
}
