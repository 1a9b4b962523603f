//! Parses expressions and chains.

use super::lexer::Token;
use super::statements::{KEYWORDS, Parser};
use super::{Expr, Operator, Surface, Term};
use crate::Result;
use indexmap::IndexMap;

/// From the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 5] = {
    use Operator::*;
    [
        &[("||", Or)],
        &[("&&", And)],
        &[
            ("==", Equal),
            ("!=", NotEqual),
            ("<", Less),
            ("<=", LessOrEqual),
            (">", Greater),
            (">=", GreaterOrEqual),
        ],
        &[("+", Add), ("-", Subtract)],
        &[("*", Multiply), ("/", Divide), ("%", Remainder)],
    ]
};

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        self.binary(0)
    }

    fn operator(&mut self, among: &[(&str, Operator)]) -> Option<Operator> {
        among.iter().find(|(sign, _)| self.eat(sign)).map(|&(_, op)| op)
    }

    fn binary(&mut self, level: usize) -> Result<Expr> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let start = self.start();
        let depth = self.depth;
        let mut left = self.binary(level + 1)?;
        while let Some(op) = self.operator(operators) {
            self.descend()?;
            let right = self.binary(level + 1)?.into();
            left = self.since(start, Term::Binary { op, left: left.into(), right });
        }
        self.depth = depth;
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr> {
        let start = self.start();
        let depth = self.descend()?;
        let term = match self.operator(&[
            ("-", Operator::Subtract),
            ("+", Operator::Add),
            ("!", Operator::Not),
        ]) {
            Some(op) => Term::Unary { op, operand: self.unary()?.into() },
            None => self.primary()?,
        };
        self.depth = depth;
        Ok(self.since(start, term))
    }

    fn primary(&mut self) -> Result<Term> {
        let literal = match self.peek(0) {
            Token::Number(value) => Term::Number { value },
            Token::String(text) => Term::String { value: text.into() },
            Token::Color(value) => Term::Color { value },
            Token::Word(word @ ("true" | "false")) => Term::Boolean { value: word == "true" },
            Token::Sign("(") if self.peek(2) == Token::Sign("=>") => {
                return Err(self
                    .refuse("an argument cannot be a function")
                    .help("effects move by their own `speed`"));
            }
            Token::Sign("(") => return Ok(self.in_brackets()?.node),
            Token::Sign("[") => {
                let mut items = Vec::new();
                self.list(["[", "]"], |this| this.expression().map(|item| items.push(item)))?;
                return Ok(Term::Vector { items });
            }
            Token::Word(word) if !KEYWORDS.contains(&word) => {
                return Ok(match <[Expr; 1]>::try_from(self.links()?) {
                    Ok([only]) => only.node,
                    Err(chain) => Term::Chain { chain },
                });
            }
            _ => return Err(self.expected("a value")),
        };
        self.advance();
        Ok(literal)
    }

    fn list(
        &mut self,
        [open, close]: [&str; 2],
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.expect(open)?;
        while !self.eat(close) {
            item(self)?;
            if !self.eat(",") {
                return if self.eat(close) {
                    Ok(())
                } else {
                    Err(self.expected(&format!("`,` or `{close}`")))
                };
            }
        }
        Ok(())
    }

    fn call(&mut self) -> Result<Expr> {
        let start = self.start();
        let name = self.name("the name of an effect")?;
        let mut args = Vec::new();
        let mut kwargs = IndexMap::new();
        self.list(["(", ")"], |this| {
            if this.peek(1) != Token::Sign(":") {
                return this.expression().map(|arg| args.push(arg));
            }
            let key = this.name("the name of a parameter")?;
            this.advance();
            this.expression().map(|arg| drop(kwargs.insert(key, arg)))
        })?;
        Ok(self.since(start, Term::Call { name, args, kwargs }))
    }

    /// A call or a name, and the calls that follow it.
    pub fn links(&mut self) -> Result<Vec<Expr>> {
        let mut chain =
            vec![if self.peek(1) == Token::Sign("(") { self.call()? } else { self.path()? }];
        let mut groups = 0usize;
        loop {
            if self.eat(".") {
                // A `subchain(...) { ... }` only groups its calls.
                let call = self.call()?;
                if matches!(&call.node, Term::Call { name, .. } if name == "subchain") {
                    self.expect("{")?;
                    groups += 1;
                } else {
                    chain.push(call);
                }
            } else if groups > 0 {
                self.expect("}")?;
                groups -= 1;
            } else {
                return Ok(chain);
            }
        }
    }

    fn path(&mut self) -> Result<Expr> {
        let start = self.start();
        let mut path = vec![self.name("a name")?];
        while self.peek(2) != Token::Sign("(") && self.eat(".") {
            path.push(self.name("a name")?);
        }
        let term = match &path[..] {
            [only] => Surface::named(only).map_or_else(
                || Term::Ident { name: only.clone() },
                |name| Term::OutputRef { name },
            ),
            _ => Term::Member { path },
        };
        Ok(self.since(start, term))
    }
}
