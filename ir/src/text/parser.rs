//! Reads IR text: the token stream, and the statements outside functions.

use super::lexer::{Kind, Token, tokenize};
use super::{FLAG_NAMES, FORMAT};
use crate::signature::Signature;
use crate::{
    Block, Code, Decoration, Directive, EntryPoint, Error, ExecutionMode, Function, Grammar,
    HashMap, Intrinsic, Module, Op, Result, SourceLine, Subject, Type, Value, grammar,
};
use rspirv::spirv;
use std::str::FromStr;
use std::sync::Arc;

pub(super) struct Parser<'t> {
    source: &'t str,
    tokens: Vec<Token<'t>>,
    at: usize,
    pub module: Module,
    pub globals: HashMap<&'t str, Value>,
    pub locals: HashMap<&'t str, Value>,
    pub types: HashMap<&'t str, Type>,
    /// The constructs around the current line, each with its tag.
    pub open: Vec<(Value, Option<&'t str>)>,
    /// The blocks of cascades that a `fallthrough` has named, and whose `into` is still to come.
    pub awaited: HashMap<&'t str, (Block, Token<'t>)>,
    /// How many types and constants are open around the current token.
    pub depth: u16,
}

pub(super) fn parse(source: &str, grammar: Option<Arc<Grammar>>) -> Result<Module> {
    let mut parser = Parser {
        source,
        tokens: tokenize(source)?,
        at: 0,
        module: Module::new(),
        globals: Default::default(),
        locals: Default::default(),
        types: Default::default(),
        open: Vec::new(),
        awaited: Default::default(),
        depth: 0,
    };
    parser.module.header.grammar = grammar;
    parser.declare()?;
    while parser.peek().kind != Kind::End {
        if parser.peek().kind != Kind::Newline {
            parser.statement()?;
        }
        parser.end_line()?;
    }
    Ok(parser.module)
}

impl<'t> Parser<'t> {
    pub fn peek(&self) -> Token<'t> {
        self.tokens[self.at]
    }

    pub fn next(&mut self) -> Token<'t> {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    pub fn error(&self, token: Token, message: impl Into<String>) -> Error {
        Error::input(message).at(self.source, token.span())
    }

    pub fn expected(&self, token: Token, what: &str) -> Error {
        let found = match token.kind {
            Kind::Newline if !token.text.is_empty() => "the end of the line".into(),
            Kind::Newline | Kind::End => "the end of the text".into(),
            _ => format!("`{}`", token.text),
        };
        self.error(token, format!("expected {what}, found {found}"))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(self.peek(), &format!("`{text}`"))) }
    }

    pub fn take(&mut self, kind: Kind, what: &str) -> Result<Token<'t>> {
        let token = self.next();
        if token.kind == kind { Ok(token) } else { Err(self.expected(token, what)) }
    }

    pub fn end_line(&mut self) -> Result<()> {
        self.take(Kind::Newline, "the end of the line").map(drop)
    }

    /// The next token as a number, or as a member of one of SPIR-V's enumerations.
    pub fn parsed<T: FromStr>(&mut self, what: &str) -> Result<T> {
        let token = self.next();
        token.text.parse().map_err(|_| self.expected(token, what))
    }

    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        let token = self.take(Kind::Quoted, "a string")?;
        token.unquote().ok_or_else(|| self.error(token, "this string has a bad escape"))
    }

    fn text(&mut self) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.bytes()?).into_owned())
    }

    /// Gives `subject` the name that its label implies: the part before any dot.
    pub fn name_from_label(&mut self, label: Token, subject: impl Into<Subject>) {
        let stem = label.name().split('.').next().unwrap_or_default();
        if stem.starts_with(|c: char| !c.is_ascii_digit()) {
            self.module.set_name(subject, stem.as_bytes());
        }
    }

    pub fn defined_twice(&self, label: Token) -> Error {
        self.error(label, format!("{} is defined twice", label.text))
    }

    /// Makes every function, global and struct, so that any line can refer to a later one.
    fn declare(&mut self) -> Result<()> {
        let mut braces = 0usize;
        for line in self.tokens.clone().split(|token| token.kind == Kind::Newline) {
            let declared = match line {
                _ if braces > 0 => None,
                [word, label, ..] if word.text == "fn" => {
                    Some((*label, self.module.add_function(Type::VOID, &[]).value()))
                }
                [label, ..] if label.kind == Kind::Value => {
                    Some((*label, self.module.add_global(Op::Global, Type::VOID, &[])))
                }
                [label, _, word, ..] if label.kind == Kind::Type && word.text == "struct" => {
                    let ty = self.module.declare_struct();
                    if self.types.insert(label.text, ty).is_some() {
                        return Err(self.defined_twice(*label));
                    }
                    None
                }
                [word, ..] if word.text == "planish" || word.text == "capability" => {
                    self.module.header.capabilities.clear();
                    None
                }
                _ => None,
            };
            if let Some((label, value)) = declared
                && self.globals.insert(label.text, value).is_some()
            {
                return Err(self.defined_twice(label));
            }
            let count = |sign| line.iter().filter(|token| token.text == sign).count();
            braces = (braces + count("{")).saturating_sub(count("}"));
        }
        if !self.tokens.iter().any(|token| token.text == "capability") {
            self.module.header.capabilities = crate::Header::default().capabilities;
        }
        Ok(())
    }

    /// What [`Parser::declare`] made for `label`.
    pub fn declared(&self, label: Token) -> Result<Value> {
        let value = self.globals.get(label.text).copied();
        value.ok_or_else(|| self.error(label, format!("{} is not defined", label.text)))
    }

    pub fn function_label(&mut self) -> Result<Function> {
        let label = self.take(Kind::Value, "a function")?;
        let function = self.module.as_function(self.declared(label)?);
        function.ok_or_else(|| self.expected(label, "a function"))
    }

    fn statement(&mut self) -> Result<()> {
        let token = self.next();
        match (token.kind, token.text) {
            (Kind::Value, _) => self.global(token)?,
            (Kind::Type, _) => self.type_definition(token)?,
            (_, "fn") => self.function()?,
            (_, "planish") => {
                let format: u32 = self.parsed("a format version")?;
                if !(1..=FORMAT).contains(&format) {
                    let message =
                        format!("this is format {format}, and Planish reads 1 to {FORMAT}");
                    return Err(self.error(token, message).with_help("upgrade Planish"));
                }
            }
            (_, "spirv") => {
                self.module.header.version = self.parsed("a version from 1.0 to 1.6")?
            }
            (_, "capability") => {
                let capability = self.parsed("a capability")?;
                self.module.header.capabilities.push(capability);
            }
            (_, "extension") => {
                let name = self.text()?;
                self.module.header.add_extension(&name);
            }
            (_, "memory_model") => {
                self.module.header.addressing = self.parsed("an addressing model")?;
                self.module.header.memory_model = self.parsed("a memory model")?;
            }
            (_, "source") => {
                let word = self.next();
                let opcode = word.text.strip_prefix("Op").and_then(grammar::opcode_named);
                let opcode = opcode.ok_or_else(|| self.expected(word, "an opcode"))?;
                let operands = self.operands()?;
                self.module.header.sources.push(Directive { opcode, operands });
            }
            (_, "entry") => {
                let stage = self.parsed("a stage")?;
                let function = self.function_label()?;
                let mut entry = EntryPoint::new(stage, function, self.text()?);
                entry.interface = self.operands()?;
                self.module.entry_points.push(entry);
            }
            (_, "mode") => {
                let function = self.function_label()?;
                let mode = self.parsed("an execution mode")?;
                let operands = self.operands()?;
                self.module.header.modes.push(ExecutionMode { function, mode, operands });
            }
            (_, "name") => {
                let value = self.operand()?;
                let name = self.bytes()?;
                match self.module.op(value) {
                    Op::TypeRef => self.module.set_name(self.module.ty(value), &name),
                    _ => self.module.set_name(value, &name),
                }
            }
            _ => return Err(self.expected(token, "a declaration or `fn`")),
        }
        Ok(())
    }

    fn global(&mut self, label: Token<'t>) -> Result<()> {
        let value = self.declared(label)?;
        let written = if self.eat(":") { Some(self.ty()?) } else { None };
        self.expect("=")?;
        let word = self.peek();
        let op = self.op()?;
        if op != Op::Opaque && op.signature() != Signature::Declaration {
            return Err(
                self.error(word, format!("`{}` cannot stand outside a function", word.text))
            );
        }
        let args = self.operands()?;
        let ty = self.result_type(label, written, op, &args)?;
        self.module.set_op(value, op);
        self.module.set_type(value, ty);
        self.module.set_args(value, &args);
        self.name_from_label(label, value);
        self.attributes(value)
    }

    pub fn op(&mut self) -> Result<Op> {
        let word = self.take(Kind::Word, "an op")?;
        let of_plugin = || Intrinsic::find(word.text.as_bytes()).map(Intrinsic::op);
        Op::from_name(word.text).or_else(of_plugin).ok_or_else(|| {
            let error = self.error(word, format!("there is no op `{}`", word.text));
            if word.text.contains('.') {
                return error.with_help("it may be a plugin's: load that with --plugin");
            }
            error.suggesting(word.text, Op::ALL.iter().map(|op| op.name()))
        })
    }

    pub fn result_type(
        &mut self,
        label: Token,
        written: Option<Type>,
        op: Op,
        args: &[Value],
    ) -> Result<Type> {
        let implied = || self.module.result_type(op, args);
        written.or_else(implied).ok_or_else(|| {
            let error = self.error(label, "the operands do not imply this value's type");
            error.with_help(format!("check them, or write the type, as in `{}: f32`", label.text))
        })
    }

    pub fn attributes(&mut self, subject: impl Into<Subject>) -> Result<()> {
        let subject = subject.into();
        while self.peek().kind == Kind::Attribute {
            let token = self.next();
            let flag = FLAG_NAMES.iter().find(|flag| flag.1 == token.name());
            match (token.name(), flag, subject) {
                (_, Some(&(flag, _)), Subject::Value(value)) => self.module.add_flags(value, flag),
                ("name", ..) => {
                    let name = self.enclosed("(", Self::bytes, ")")?;
                    self.module.set_name(subject, &name);
                }
                ("at", _, Subject::Value(value)) => {
                    let line = self.enclosed("(", Self::source_line, ")")?;
                    let location = self.module.add_location(line);
                    self.module.set_location(value, Some(location));
                }
                _ => {
                    let decoration = self.decoration(token)?;
                    self.module.decorate(subject, decoration);
                }
            }
        }
        Ok(())
    }

    pub fn enclosed<T>(
        &mut self,
        open: &str,
        inner: impl FnOnce(&mut Self) -> Result<T>,
        close: &str,
    ) -> Result<T> {
        self.expect(open)?;
        let result = inner(self)?;
        self.expect(close).map(|()| result)
    }

    fn source_line(&mut self) -> Result<SourceLine> {
        let file = self.bytes()?;
        let mut number = || self.expect(",").and_then(|()| self.parsed("a number"));
        let (line, column) = (number()?, number()?);
        Ok(SourceLine { file: self.module.string(Op::String, &file), line, column })
    }

    fn decoration(&mut self, token: Token) -> Result<Decoration> {
        let kind = match token.name() {
            "loop_control" => Decoration::LOOP_CONTROL,
            name => name.parse().map_err(|_| self.expected(token, "a flag or a decoration"))?,
        };
        let operands = if kind == spirv::Decoration::BuiltIn {
            let built_in: Code<spirv::BuiltIn> =
                self.enclosed("(", |p| p.parsed("a built-in"), ")")?;
            vec![self.module.literal(built_in.word())]
        } else if self.peek().text == "(" {
            self.enclosed("(", Self::operands, ")")?
        } else {
            Vec::new()
        };
        Ok(Decoration::new(kind, &operands))
    }
}
