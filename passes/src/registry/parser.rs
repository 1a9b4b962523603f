//! Reads pipeline text.

use super::NamedPipeline;
use super::ablation::leave_out;
use super::lookup::stage_names;
use crate::manager::{DEFAULT_ROUNDS, Hook, Omissions, Pass, PassOption, Pipeline, Stage};
use planish_ir::{Error, ErrorKind, Result};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

const REPEAT_OPTIONS: &[PassOption] =
    &[PassOption::number("max", DEFAULT_ROUNDS, "the most rounds")];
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

fn option_index(pass: &str, options: &[PassOption], name: &str) -> Result<usize> {
    options.iter().position(|option| option.name() == name).ok_or_else(|| {
        let names: Vec<&str> = options.iter().map(PassOption::name).collect();
        let help = if names.is_empty() { "none".into() } else { names.join(", ") };
        let error = Error::new(ErrorKind::Pipeline, format!("`{pass}` has no option `{name}`"));
        error.with_help(format!("it takes {help}")).suggesting(name, names)
    })
}

/// Reads pipeline text, in which a user's own pipelines and defaults for options may be used.
#[derive(Clone, Debug, Default)]
pub struct PipelineParser {
    pipelines: Vec<UserPipeline>,
    defaults: Vec<OptionDefault>,
    /// Where the paths of file options start.
    folder: PathBuf,
}

#[derive(Clone, Debug)]
struct UserPipeline {
    name: String,
    text: String,
    folder: PathBuf,
}

#[derive(Clone, Debug)]
struct OptionDefault {
    pass: &'static str,
    /// The place of the option among those of the pass.
    index: usize,
    value: u32,
}

impl PipelineParser {
    /// A parser that knows only the registered passes and pipelines.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same parser, for text whose paths start from `folder` and not from the current one.
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        PipelineParser { folder: folder.into(), ..self }
    }

    /// Names a pipeline. Its text is read where it is used, so it may use names that come later.
    pub fn define(&mut self, name: &str, text: &str) -> Result<()> {
        require_name(name)?;
        if stage_names().contains(&name) || self.names().any(|known| known == name) {
            let message = format!("there already is a pass or pipeline `{name}`");
            return Err(Error::new(ErrorKind::Pipeline, message).with_help("give it another name"));
        }
        let folder = self.folder.clone();
        self.pipelines.push(UserPipeline { name: name.into(), text: text.into(), folder });
        Ok(())
    }

    /// Sets an option wherever the pass runs, in the built-in pipelines too. Only the user's own text
    /// overrides it.
    pub fn set_option(&mut self, pass: &'static Pass, option: &str, value: &str) -> Result<()> {
        let index = option_index(pass.name(), pass.options(), option)?;
        let value = pass.options()[index].parse(value, &self.folder)?;
        self.defaults.push(OptionDefault { pass: pass.name(), index, value });
        Ok(())
    }

    /// The pipelines that have been defined.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.pipelines.iter().map(|pipeline| pipeline.name.as_str())
    }

    /// Reads pipeline text. An error points at its place in the text.
    pub fn parse(&self, text: &str) -> Result<Pipeline> {
        let mut pipeline = self.read(text)?;
        for &hook in Hook::ALL {
            for name in hook.passes() {
                if Pass::find(name).is_some_and(Pass::runs_once) {
                    pipeline
                        .single_runs
                        .extend(self.read(name)?.stages.into_iter().map(|it| (hook, it)));
                }
            }
        }
        match pipeline.with_single_runs().and_then(|single| single.parse_error) {
            Some(error) => Err(*error),
            None => Ok(pipeline),
        }
    }

    fn read(&self, text: &str) -> Result<Pipeline> {
        let folder = &self.folder;
        let open = Vec::new();
        let seen = &mut Seen::default();
        let stages =
            Reader { text, at: 0, parser: self, folder, is_users: true, open, seen }.whole(0)?;
        if seen.narrowest_omission.is_some_and(|passes| passes < seen.passes) {
            let message = "rules and fast math can only be left out of a whole pipeline";
            let help = "put all the passes inside the `without`, as in without<fast-math>(O,dce)";
            return Err(Error::new(ErrorKind::Pipeline, message).with_help(help));
        }
        Ok(Pipeline { omissions: seen.omissions.clone(), ..Pipeline::from_stages(stages) })
    }
}

impl FromStr for Pipeline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        PipelineParser::new().parse(text)
    }
}

impl Pipeline {
    /// The pipeline named `O`.
    pub fn for_speed() -> Self {
        Self::built_in("O")
    }

    /// The pipeline named `Os`.
    pub fn for_size() -> Self {
        Self::built_in("Os")
    }

    /// This pipeline, followed by `preshader,dce` unless it has a `preshader` pass.
    pub fn with_preshader(self) -> Self {
        if self.contains("preshader") { self } else { self.then(Self::built_in("preshader,dce")) }
    }

    /// Text of our own that cannot be read gives a pipeline that fails when it is run. An empty one
    /// would pass its input off as optimized.
    fn built_in(text: &str) -> Self {
        text.parse().unwrap_or_else(|error: Error| {
            let error = error
                .within(ErrorKind::Internal, format_args!("in the built-in pipeline `{text}`"));
            Pipeline { parse_error: Some(Box::new(error)), ..Pipeline::default() }
        })
    }
}

/// What has been read so far, in all of the texts of one pipeline.
#[derive(Default)]
struct Seen {
    names: usize,
    passes: usize,
    omissions: Omissions,
    /// The fewest passes in a `without` that names a rule or fast math.
    narrowest_omission: Option<usize>,
}

/// A recursive-descent parser for one text. A named pipeline gets a reader of its own.
struct Reader<'t> {
    text: &'t str,
    at: usize,
    parser: &'t PipelineParser,
    folder: &'t Path,
    /// Whether the user wrote this text, so that its options override the parser's defaults.
    is_users: bool,
    /// The named pipelines that this text is inside.
    open: Vec<&'t str>,
    seen: &'t mut Seen,
}

impl<'t> Reader<'t> {
    fn whole(mut self, depth: usize) -> Result<Vec<Stage>> {
        let stages = self.list(depth)?;
        if self.rest().is_empty() { Ok(stages) } else { Err(self.expected("`,`")) }
    }

    fn text_of(&self, name: &str) -> Option<String> {
        if let Some(own) = self.parser.pipelines.iter().find(|own| own.name == name) {
            return Some(own.text.clone());
        }
        if let Some(named) = NamedPipeline::all().into_iter().find(|named| named.name == name) {
            return Some(named.text.into());
        }
        let hook = Hook::ALL.iter().find(|hook| hook.name() == name)?;
        Some(hook.passes().join(","))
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

    /// A text in double quotes, where two stand for one; or a bare one, up to what ends an option.
    fn text_value(&mut self) -> Result<(String, Range<usize>)> {
        let rest = self.rest();
        let start = self.at;
        if !rest.starts_with('"') {
            let bare = rest[..rest.find([',', ';', '>']).unwrap_or(rest.len())].trim_end();
            self.at += bare.len();
            return Ok((bare.into(), start..self.at));
        }
        let mut pieces = Vec::new();
        while let Some(opened) = self.text[self.at..].strip_prefix('"') {
            let Some((piece, _)) = opened.split_once('"') else {
                return Err(self.error(start..self.text.len(), "this text does not end".into()));
            };
            pieces.push(piece);
            self.at += piece.len() + 2;
        }
        Ok((pieces.join("\""), start..self.at))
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
        self.seen.names += 1;
        if self.seen.names > MOST_PASSES || self.open.len() > 4 * DEEPEST {
            return Err(self.error(
                span,
                format!(
                    "the pipeline has more than {MOST_PASSES} passes, or its names nest too deep"
                ),
            ));
        }
        if name == "repeat" {
            let most = self.options(name, REPEAT_OPTIONS)?[0];
            stages.push(Stage::Repeat(self.group(name, span, depth)?, most));
        } else if let Some(pass) = Pass::find(name) {
            self.seen.passes += 1;
            stages.push(Stage::Pass(pass, self.options(name, pass.options())?));
        } else if name == "without" && self.eat('<') {
            // A named pipeline takes no options, so one may have this name too.
            stages.extend(self.without(span, depth)?);
        } else if self.open.contains(&name) {
            return Err(self.error(span, format!("the pipeline `{name}` uses itself")));
        } else if let Some(text) = self.text_of(name) {
            let open = self.open.iter().copied().chain([name]).collect();
            let parser = self.parser;
            let own = parser.pipelines.iter().find(|own| own.name == name);
            let folder = own.map_or(self.folder, |own| &own.folder);
            let is_users = own.is_some();
            let seen = &mut *self.seen;
            let inner =
                Reader { text: &text, at: 0, parser, folder, is_users, open, seen }.whole(depth)?;
            match Hook::ALL.iter().find(|hook| hook.name() == name) {
                Some(&hook) => {
                    stages.push(Stage::Hook(hook, Stage::unhooked(&inner).cloned().collect()))
                }
                None => stages.extend(inner),
            }
        } else {
            let known =
                stage_names().into_iter().map(|name| -> &str { name }).chain(self.parser.names());
            let error = self.error(span, format!("there is no pass `{name}`"));
            return Err(error.with_help("`planish passes` lists them").suggesting(name, known));
        }
        Ok(())
    }

    /// The stages in brackets after the `keyword` at `span`.
    fn group(&mut self, keyword: &str, span: Range<usize>, depth: usize) -> Result<Vec<Stage>> {
        if depth == DEEPEST {
            return Err(self.error(span, format!("`{keyword}` nests more than {DEEPEST} deep")));
        }
        self.expect('(')?;
        let stages = self.list(depth + 1)?;
        self.expect(')')?;
        Ok(stages)
    }

    /// What follows `without<`.
    fn without(&mut self, span: Range<usize>, depth: usize) -> Result<Vec<Stage>> {
        let mut names = Vec::new();
        loop {
            names.push(self.word("a pass, a rule or `fast-math`")?);
            if !(self.eat(',') || self.eat(';')) {
                break;
            }
        }
        self.expect('>')?;
        let passes_before = self.seen.passes;
        let mut stages = self.group("without", span, depth)?;
        let passes_inside = self.seen.passes - passes_before;
        for (name, span) in names {
            let omissions =
                leave_out(&mut stages, name).map_err(|error| error.at(self.text, span))?;
            if omissions.changes_settings() {
                let narrowest = self.seen.narrowest_omission.get_or_insert(passes_inside);
                *narrowest = passes_inside.min(*narrowest);
            }
            self.seen.omissions.add(omissions);
        }
        Ok(stages)
    }

    fn options(&mut self, pass: &str, options: &[PassOption]) -> Result<Vec<u32>> {
        let mut values: Vec<u32> = options.iter().map(|option| option.default).collect();
        let defaults = self.parser.defaults.iter().filter(|default| default.pass == pass);
        for default in defaults.clone() {
            values[default.index] = default.value;
        }
        let mut more = self.eat('<');
        while more {
            let (name, span) = self.word("the name of an option")?;
            let index =
                option_index(pass, options, name).map_err(|error| error.at(self.text, span))?;
            self.expect('=')?;
            let (text, span) = if options[index].is_text() {
                self.text_value()?
            } else {
                self.word("a value").map(|(word, span)| (word.into(), span))?
            };
            let value = options[index].parse(&text, self.folder);
            let value = value.map_err(|error| error.at(self.text, span))?;
            if self.is_users || defaults.clone().all(|default| default.index != index) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_built_in_pipeline_that_cannot_be_read_fails_when_it_is_run() {
        let pipeline = Pipeline::for_speed().then(Pipeline::built_in("fold,no-such-pass"));
        let error = pipeline.run(&mut planish_ir::Module::new(), &Default::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        assert!(error.message().contains("no-such-pass"), "{error}");
    }
}
