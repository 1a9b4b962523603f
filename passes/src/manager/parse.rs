//! Reads pipeline text.

use super::pipeline::{REPEATS, Stage};
use super::{NamedPipeline, Pass, PassOption};
use planish_ir::{Error, ErrorKind, Result};
use std::ops::Range;

const REPEAT_OPTIONS: &[PassOption] = &[PassOption::number("max", REPEATS, "the most rounds")];
const DEEPEST: usize = 16;

pub(super) fn parse(text: &str) -> Result<Vec<Stage>> {
    let mut parser = Parser { text, at: 0 };
    let stages = parser.list(0)?;
    if parser.rest().is_empty() { Ok(stages) } else { Err(parser.expected("`,`")) }
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Parser<'t> {
    fn rest(&mut self) -> &'t str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, sign: char) -> bool {
        let found = self.rest().starts_with(sign);
        self.at += usize::from(found);
        found
    }

    fn error(&self, span: Range<usize>, message: String) -> Error {
        Error::new(ErrorKind::Pipeline, message).at(self.text, span)
    }

    fn expected(&mut self, what: &str) -> Error {
        let next = self.rest().chars().next();
        let found = next.map_or("the end".into(), |sign| format!("`{sign}`"));
        self.error(
            self.at..self.at + next.map_or(0, char::len_utf8),
            format!("expected {what}, found {found}"),
        )
    }

    fn expect(&mut self, sign: char) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn word(&mut self, what: &str) -> Result<(&'t str, Range<usize>)> {
        let rest = self.rest();
        let len =
            rest.find(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)).unwrap_or(rest.len());
        if len == 0 {
            return Err(self.expected(what));
        }
        self.at += len;
        Ok((&rest[..len], self.at - len..self.at))
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Stage>> {
        let mut stages = Vec::new();
        while !(self.rest().is_empty() || self.rest().starts_with(')')) {
            self.stage(depth, &mut stages)?;
            if !self.eat(',') {
                break;
            }
        }
        Ok(stages)
    }

    fn stage(&mut self, depth: usize, stages: &mut Vec<Stage>) -> Result<()> {
        let (name, span) = self.word("the name of a pass")?;
        if name == "repeat" {
            if depth == DEEPEST {
                return Err(self.error(span, format!("`repeat` nests more than {DEEPEST} deep")));
            }
            let most = self.options(name, REPEAT_OPTIONS)?[0];
            self.expect('(')?;
            stages.push(Stage::Repeat(self.list(depth + 1)?, most));
            return self.expect(')');
        }
        if let Some(pass) = Pass::find(name) {
            stages.push(Stage::Pass(pass, self.options(name, pass.options())?));
        } else if let Some(named) = NamedPipeline::all().iter().find(|named| named.name == name) {
            stages.extend(parse(named.text)?);
        } else {
            let passes = Pass::all().into_iter().map(Pass::name);
            let known =
                passes.chain(NamedPipeline::all().iter().map(|named| named.name)).chain(["repeat"]);
            let error = self.error(span, format!("there is no pass `{name}`"));
            return Err(error.with_help("`planish passes` lists them").suggesting(name, known));
        }
        Ok(())
    }

    fn options(&mut self, pass: &str, options: &[PassOption]) -> Result<Vec<u32>> {
        let mut values: Vec<u32> = options.iter().map(|option| option.default).collect();
        let mut more = self.eat('<');
        while more {
            let (name, span) = self.word("the name of an option")?;
            let Some(index) = options.iter().position(|option| option.name() == name) else {
                let names: Vec<&str> = options.iter().map(PassOption::name).collect();
                let help = if names.is_empty() {
                    "it takes none".into()
                } else {
                    format!("it takes {}", names.join(", "))
                };
                let error = self.error(span, format!("`{pass}` has no option `{name}`"));
                return Err(error.with_help(help).suggesting(name, names));
            };
            self.expect('=')?;
            let (text, span) = self.word("a value")?;
            values[index] = options[index].parse(text).ok_or_else(|| {
                let wanted = match options[index].choices() {
                    [] => format!("a whole number from 0 to {}", u32::MAX),
                    choices => format!("one of {}", choices.join(", ")),
                };
                self.error(span, format!("`{name}` takes {wanted}"))
            })?;
            more = self.eat(',') || self.eat(';');
            if !more {
                self.expect('>')?;
            }
        }
        Ok(values)
    }
}
