//! Reads pipeline text.

use super::pipeline::{REPEATS, Stage};
use super::{Hook, NamedPipeline, Pass, PassOption};
use planish_ir::{Error, ErrorKind, Result};
use std::ops::Range;

const REPEAT_OPTIONS: &[PassOption] = &[PassOption::number("max", REPEATS, "the most rounds")];
const DEEPEST: usize = 16;

/// How many passes a pipeline may come to. Named ones that use each other twice grow fast.
const MOST_PASSES: usize = 100_000;

pub(super) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || "-_.".contains(c)
}

/// Every name that can stand for a stage.
pub(super) fn known_names() -> Vec<&'static str> {
    let named = NamedPipeline::all().into_iter().map(|named| named.name);
    let passes = Pass::all().into_iter().map(Pass::name);
    passes.chain(named).chain(Hook::ALL.iter().map(|hook| hook.name())).chain(["repeat"]).collect()
}

/// `own` has the name and the text of each pipeline that the caller defines.
pub(super) fn parse(text: &str, own: &[(&str, &str)]) -> Result<Vec<Stage>> {
    Parser { text, at: 0, own, open: Vec::new(), count: &mut 0 }.whole(0)
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    own: &'t [(&'t str, &'t str)],
    /// The named pipelines that this text is inside.
    open: Vec<&'t str>,
    /// How many names have been read, in all of the texts.
    count: &'t mut usize,
}

impl<'t> Parser<'t> {
    fn whole(mut self, depth: usize) -> Result<Vec<Stage>> {
        let stages = self.list(depth)?;
        if self.rest().is_empty() { Ok(stages) } else { Err(self.expected("`,`")) }
    }

    fn text_of(&self, name: &str) -> Option<String> {
        let own = self.own.iter().find(|own| own.0 == name).map(|own| own.1);
        let named = || {
            NamedPipeline::all()
                .into_iter()
                .find(|named| named.name == name)
                .map(|named| named.text)
        };
        let hook = || {
            Hook::ALL.iter().find(|hook| hook.name() == name).map(|hook| hook.passes().join(","))
        };
        own.or_else(named).map(Into::into).or_else(hook)
    }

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
        let len = rest.find(|c| !is_name_char(c)).unwrap_or(rest.len());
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
        *self.count += 1;
        if *self.count > MOST_PASSES || self.open.len() > 4 * DEEPEST {
            return Err(self.error(
                span,
                format!(
                    "the pipeline has more than {MOST_PASSES} passes, or its names nest too deep"
                ),
            ));
        }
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
        } else if self.open.contains(&name) {
            return Err(self.error(span, format!("the pipeline `{name}` uses itself")));
        } else if let Some(text) = self.text_of(name) {
            let open = self.open.iter().copied().chain([name]).collect();
            stages.extend(
                Parser { text: &text, at: 0, own: self.own, open, count: self.count }
                    .whole(depth)?,
            );
        } else {
            let known = known_names().into_iter().chain(self.own.iter().map(|own| own.0));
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
                    [] if options[index].is_real() => "a finite number".into(),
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
