//! Parses statements.

use super::lexer::{Token, tokens};
use super::{Arm, At, Block, Expr, Program, Statement, Term};
use crate::{Code, Error, Result};

/// How deep blocks and expressions may nest.
const DEEPEST: usize = 200;

pub const KEYWORDS: [&str; 11] =
    ["let", "if", "elif", "else", "loop", "break", "continue", "search", "render", "true", "false"];

pub struct Parser<'s> {
    pub source: &'s str,
    tokens: Vec<At<Token<'s>>>,
    next: usize,
    pub depth: usize,
}

pub fn parse(source: &str) -> Result<Program> {
    let mut parser = Parser { source, tokens: tokens(source)?, next: 0, depth: 0 };
    let mut program =
        Program { search: Vec::new(), plans: Vec::new(), vars: Vec::new(), render: None };
    let mut more = parser.eat("search");
    while more {
        let start = parser.start();
        let name = parser.name("a namespace")?;
        program.search.push(parser.since(start, name));
        more = parser.eat(",");
    }
    while parser.peek(0) != Token::End {
        if parser.eat(";") {
        } else if program.render.is_none() && parser.eat("render") {
            program.render = Some(parser.in_brackets()?);
        } else {
            let statement = parser.statement()?;
            let list = if matches!(statement.node, Statement::VarAssign { .. }) {
                &mut program.vars
            } else {
                &mut program.plans
            };
            list.push(statement);
        }
    }
    Ok(program)
}

impl<'s> Parser<'s> {
    fn token(&self, ahead: usize) -> &At<Token<'s>> {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self, ahead: usize) -> Token<'s> {
        self.token(ahead).node
    }

    pub fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    pub fn start(&self) -> usize {
        self.token(0).span.start
    }

    /// A node that runs from `start` to the last token that was taken.
    pub fn since<T>(&self, start: usize, node: T) -> At<T> {
        At { node, span: start..self.tokens[self.next.saturating_sub(1)].span.end }
    }

    /// Takes a sign or a keyword, if it is next.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = matches!(self.peek(0), Token::Sign(next) | Token::Word(next) if next == text);
        self.next += usize::from(found);
        found
    }

    pub fn refuse(&self, message: impl Into<String>) -> Error {
        Code::Syntax.error(message).at(self.source, &self.token(0).span)
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = if self.peek(0) == Token::End {
            "the end".into()
        } else {
            format!("`{}`", &self.source[self.token(0).span.clone()])
        };
        self.refuse(format!("expected {what}, found {found}"))
    }

    pub fn expect(&mut self, sign: &str) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    pub fn name(&mut self, what: &str) -> Result<String> {
        let Token::Word(name) = self.peek(0) else { return Err(self.expected(what)) };
        self.advance();
        Ok(name.into())
    }

    /// Goes one level deeper. Its caller puts the depth back.
    pub fn descend(&mut self) -> Result<usize> {
        self.depth += 1;
        if self.depth > DEEPEST {
            Err(self.refuse(format!("this nests more than {DEEPEST} deep")))
        } else {
            Ok(self.depth - 1)
        }
    }

    pub fn in_brackets(&mut self) -> Result<Expr> {
        self.expect("(")?;
        let inner = self.expression()?;
        self.expect(")")?;
        Ok(inner)
    }

    fn block(&mut self) -> Result<Block> {
        let depth = self.descend()?;
        let mut block = Vec::new();
        self.expect("{")?;
        while !self.eat("}") {
            if self.peek(0) == Token::End {
                return Err(self.expected("`}`"));
            } else if !self.eat(";") {
                block.push(self.statement()?);
            }
        }
        self.depth = depth;
        Ok(block)
    }

    fn statement(&mut self) -> Result<At<Statement>> {
        let start = self.start();
        let statement = if self.eat("let") {
            let (name, expr) = self.assignment()?;
            Statement::VarAssign { name, expr }
        } else if self.eat("if") {
            let mut arms = Vec::new();
            loop {
                arms.push(Arm { condition: self.expression()?, body: self.block()? });
                let is_else_if =
                    [self.peek(0), self.peek(1)] == [Token::Word("else"), Token::Word("if")];
                if !(self.eat("elif") || (is_else_if && self.eat("else") && self.eat("if"))) {
                    break;
                }
            }
            Statement::IfStmt {
                arms,
                otherwise: if self.eat("else") { self.block()? } else { Vec::new() },
            }
        } else if self.eat("loop") {
            let count =
                (self.peek(0) != Token::Sign("{")).then(|| self.expression()).transpose()?;
            Statement::LoopStmt { count, body: self.block()? }
        } else if self.eat("break") {
            Statement::Break
        } else if self.eat("continue") {
            Statement::Continue
        } else if self.peek(1) == Token::Sign("=") {
            let (name, expr) = self.assignment()?;
            Statement::Update { name, expr }
        } else {
            self.chain_statement()?
        };
        Ok(self.since(start, statement))
    }

    fn assignment(&mut self) -> Result<(String, Expr)> {
        if matches!(self.peek(0), Token::Word(name) if KEYWORDS.contains(&name) || super::Surface::named(name).is_some())
        {
            return Err(self.expected("a name for the variable"));
        }
        let name = self.name("a name for the variable")?;
        self.expect("=")?;
        Ok((name, self.expression()?))
    }

    fn chain_statement(&mut self) -> Result<Statement> {
        match self.peek(0) {
            Token::Word("search") => {
                return Err(self.refuse("`search` comes once, at the start of the program"));
            }
            Token::Word("render") => {
                return Err(self.refuse("`render` comes once, outside any block"));
            }
            Token::Word(name) if !KEYWORDS.contains(&name) => {}
            _ => return Err(self.expected("a statement")),
        }
        let mut chain = self.links()?;
        let is_out = |last: &mut Expr| matches!(&last.node, Term::Call { name, args, kwargs } if ["out", "write"].contains(&&**name) && args.len() < 2 && kwargs.is_empty());
        let mut out = None;
        if chain.len() > 1
            && let Some(At { node, span }) = chain.pop_if(is_out)
        {
            out = Some(match node {
                Term::Call { mut args, .. } if !args.is_empty() => args.remove(0),
                _ => At { node: Term::OutputRef { name: super::Surface(0) }, span },
            });
        }
        Ok(Statement::Chain { chain, out })
    }
}
