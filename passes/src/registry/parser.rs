//! Reads pipeline text.

use super::pipeline::{REPEATS, Stage};
use super::{Dialect, Hook, NamedPipeline, Pass, PassOption};
use planish_ir::{Error, ErrorKind, Result};
use std::ops::Range;

const REPEAT_OPTIONS: &[PassOption] = &[PassOption::number("max", REPEATS, "the most rounds")];
const DEEPEST: usize = 16;

/// How many passes a pipeline may come to. Named ones that use each other twice grow fast.
const MOST_PASSES: usize = 100_000;

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || "-_.".contains(c)
}

/// Fails unless pipeline text can spell `name`.
pub(super) fn require_name(name: &str) -> Result<()> {
    if !name.is_empty() && name.chars().all(is_name_char) {
        return Ok(());
    }
    let error = Error::new(ErrorKind::Pipeline, format!("`{name}` cannot be a name"));
    Err(error.with_help("a name has letters, digits, `-`, `_` and `.`"))
}

pub(super) fn option_index(pass: &str, options: &[PassOption], name: &str) -> Result<usize> {
    options.iter().position(|option| option.name() == name).ok_or_else(|| {
        let names: Vec<&str> = options.iter().map(PassOption::name).collect();
        let help = if names.is_empty() { "none".into() } else { names.join(", ") };
        let error = Error::new(ErrorKind::Pipeline, format!("`{pass}` has no option `{name}`"));
        error.with_help(format!("it takes {help}")).suggesting(name, names)
    })
}

/// Every name that can stand for a stage.
pub(super) fn known_names() -> Vec<&'static str> {
    let named = NamedPipeline::all().into_iter().map(|named| named.name);
    let passes = Pass::all().into_iter().map(Pass::name);
    passes.chain(named).chain(Hook::ALL.iter().map(|hook| hook.name())).chain(["repeat"]).collect()
}

pub(super) fn parse(text: &str, dialect: &Dialect) -> Result<Vec<Stage>> {
    Parser { text, at: 0, dialect, is_users: true, open: Vec::new(), count: &mut 0 }.whole(0)
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    dialect: &'t Dialect,
    /// Whether the user wrote this text, so that its options override the dialect's.
    is_users: bool,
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
        let own = self.dialect.pipelines.iter().find(|own| own.0 == name).map(|own| &*own.1);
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
            let (dialect, is_users) = (self.dialect, self.dialect.names().any(|own| own == name));
            stages.extend(
                Parser { text: &text, at: 0, dialect, is_users, open, count: self.count }
                    .whole(depth)?,
            );
        } else {
            let known =
                known_names().into_iter().map(|name| -> &str { name }).chain(self.dialect.names());
            let error = self.error(span, format!("there is no pass `{name}`"));
            return Err(error.with_help("`planish passes` lists them").suggesting(name, known));
        }
        Ok(())
    }

    fn options(&mut self, pass: &str, options: &[PassOption]) -> Result<Vec<u32>> {
        let mut values: Vec<u32> = options.iter().map(|option| option.default).collect();
        let set = self.dialect.options.iter().filter(|set| set.0 == pass);
        set.clone().for_each(|&(_, index, value)| values[index] = value);
        let mut more = self.eat('<');
        while more {
            let (name, span) = self.word("the name of an option")?;
            let index =
                option_index(pass, options, name).map_err(|error| error.at(self.text, span))?;
            self.expect('=')?;
            let (text, span) = self.word("a value")?;
            let value = options[index].parse(text).map_err(|error| error.at(self.text, span))?;
            if self.is_users || set.clone().all(|set| set.1 != index) {
                values[index] = value;
            }
            more = self.eat(',') || self.eat(';');
            if !more {
                self.expect('>')?;
            }
        }
        Ok(values)
    }
}
