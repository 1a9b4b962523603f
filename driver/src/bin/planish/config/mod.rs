//! Reads the file of `--config`, and checks all of it, used or not.

mod grammar;
mod schema;
mod targets;

use crate::report::Stop;
pub use grammar::GrammarFile;
use planish::passes::{Dialect, Pass, Rule};
use planish::{Environment, Error, ErrorKind, Optimizer, Pipeline, Result, Target};
use schema::{File, Text};
use std::ops::Range;
use std::path::{Path, PathBuf};
use toml::Spanned;

/// The version of the format.
pub const FORMAT: i64 = 1;

/// What a config says. With no file it says nothing.
#[derive(Default)]
pub struct Config {
    pub path: Option<PathBuf>,
    /// The file as it was written.
    pub table: toml::Table,
    pub dialect: Dialect,
    /// The pipeline that it chooses, and what to call that.
    pub pipeline: Option<(String, Pipeline)>,
    pub disabled_rules: Vec<&'static Rule>,
    pub fast_math: Option<bool>,
    pub unroll_cap: Option<u32>,
    /// The target that it chooses or edits.
    pub target: Option<Target>,
    pub target_env: Option<Environment>,
    /// The grammar that it or `--grammar` names.
    pub grammar: Option<GrammarFile>,
    /// The targets that it defines.
    pub targets: Vec<Target>,
    /// Every plugin that has been loaded, whoever named it.
    pub plugins: Vec<PathBuf>,
}

/// The text of the file, for errors to point into.
struct Source<'s>(&'s str);

fn bad(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Config, message)
}

impl Source<'_> {
    /// What `read` makes of an item. Its error points at the item, or at the part that it is about.
    fn within<T, U>(&self, item: &Spanned<T>, read: impl FnOnce(&T) -> Result<U>) -> Result<U> {
        read(item.get_ref()).map_err(|error| {
            let span = self.narrowed(item.span(), &error).unwrap_or(item.span());
            error.at(self.0, span)
        })
    }

    /// An error in pipeline text has the line of that text, which may be in another item.
    fn narrowed(&self, item: Range<usize>, error: &Error) -> Option<Range<usize>> {
        let excerpt = error.excerpt().filter(|excerpt| !excerpt.text.is_empty())?;
        let here = self.0.get(item.clone())?.find(&excerpt.text).map(|at| item.start + at);
        let line = here.or_else(|| self.0.find(&excerpt.text))?;
        Some(line + excerpt.span.start..line + excerpt.span.end)
    }

    fn parse<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.0).map_err(|cause| {
            let error = match cause.message().strip_prefix("unknown field ") {
                Some(rest) => {
                    let mut names = rest.split('`').skip(1).step_by(2);
                    let (key, known) =
                        (names.next().unwrap_or_default(), names.collect::<Vec<_>>());
                    let help = format!("the keys here are {}", known.join(", "));
                    bad(format!("there is no key `{key}`")).with_help(help).suggesting(key, known)
                }
                None => bad(cause.message()),
            };
            cause.span().into_iter().fold(error, |error, span| error.at(self.0, span))
        })
    }

    /// A later format may have keys that this one lacks, so its number is read first.
    fn check_format(&self) -> Result<()> {
        #[derive(serde::Deserialize)]
        struct Header {
            format: Option<Spanned<i64>>,
        }
        self.parse::<Header>()?.format.iter().try_for_each(|format| {
            self.within(format, |number| match number {
                1..=FORMAT => Ok(()),
                _ => Err(bad(format!(
                    "this config is of format {number}, and this Planish reads 1 to {FORMAT}"
                ))),
            })
        })
    }

    fn dialect(&self, file: &File) -> Result<Dialect> {
        let (mut dialect, mut named) = (Dialect::new(), file.pipelines.iter().collect::<Vec<_>>());
        named.sort_by_key(|(name, _)| name.span().start);
        for (name, text) in &named {
            self.within(name, |name| dialect.define(name, text.get_ref()))?;
        }
        for (pass, options) in &file.options {
            let pass = self.within(pass, |name| Pass::named(name))?;
            for (name, value) in options {
                let text = value
                    .get_ref()
                    .as_str()
                    .map_or_else(|| value.get_ref().to_string(), Into::into);
                self.within(name, |name| dialect.set_option(pass, name, &text))?;
            }
        }
        named
            .iter()
            .try_for_each(|(_, text)| self.within(text, |text| dialect.parse(text).map(drop)))?;
        Ok(dialect)
    }
}

impl Config {
    /// Also loads the plugins that the file names, since the rest may use what they add.
    pub fn load(path: &Path) -> Result<Config, Stop> {
        let bytes = std::fs::read(path)
            .map_err(|error| Error::new(ErrorKind::Io, format!("cannot read the config: {error}")));
        let config =
            bytes.and_then(|bytes| Config::read(&Source(&planish::decode_text(&bytes)), path));
        config.map_err(|error| Stop::in_flag(&path.to_string_lossy(), &error))
    }

    fn read(source: &Source, path: &Path) -> Result<Config> {
        source.check_format()?;
        let (file, folder): (File, _) = (source.parse()?, path.parent().unwrap_or(path));
        let load = |plugin: &Text| {
            source.within(plugin, |name| {
                planish::plugins::load(folder.join(name)).map(|()| folder.join(name))
            })
        };
        let rule = |name: &Text| source.within(name, |name| Rule::named(name));
        let version = |text: &Text| source.within(text, |text| text.parse());
        let grammar =
            |name: &Text| source.within(name, |name| GrammarFile::load(&folder.join(name)));
        let mut config = Config {
            grammar: file.grammar.as_ref().map(grammar).transpose()?,
            path: Some(path.into()),
            table: source.parse()?,
            plugins: file.plugins.iter().map(load).collect::<Result<_>>()?,
            dialect: source.dialect(&file)?,
            disabled_rules: file.disable_rules.iter().map(rule).collect::<Result<_>>()?,
            fast_math: file.fast_math,
            unroll_cap: file.unroll_cap,
            target_env: file.target_env.as_ref().map(version).transpose()?,
            ..Config::default()
        };
        config.pipeline = match (&file.passes, &file.pipeline) {
            (Some(_), Some(name)) => {
                return Err(bad("`passes` and `pipeline` both say what runs")
                    .with_help("keep one")
                    .at(source.0, name.span()));
            }
            (Some(text), _) => {
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
                Some((name, source.within(text, |text| config.dialect.parse(text))?))
            }
            (_, Some(name)) => {
                Some((name.get_ref().clone(), source.within(name, |name| config.named(name))?))
            }
            _ => None,
        };
        config.read_targets(source, &file)?;
        Ok(config)
    }

    /// The files that every output depends on, each with its role. The ledger guards them, and a
    /// depfile lists them.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let config = self.path.iter().map(|path| ("the config", path.as_path()));
        let grammar = self.grammar.iter().map(|file| ("the grammar", file.path.as_path()));
        config.chain(grammar).chain(self.plugins.iter().map(|path| ("a plugin", path.as_path())))
    }

    pub fn with_grammar(&self, optimizer: Optimizer) -> Optimizer {
        match &self.grammar {
            Some(file) => optimizer.grammar(file.grammar.clone()),
            None => optimizer,
        }
    }

    /// A pipeline of the file's, or a registered one.
    pub fn named(&self, name: &str) -> Result<Pipeline> {
        let registered = planish::passes::NamedPipeline::all().into_iter().map(|named| named.name);
        let known: Vec<&str> =
            self.dialect.names().chain(registered.map(|name| -> &str { name })).collect();
        if known.contains(&name) {
            return self.dialect.parse(name);
        }
        let error = Error::new(ErrorKind::Pipeline, format!("there is no pipeline `{name}`"));
        Err(error.with_help(format!("there are: {}", known.join(", "))).suggesting(name, known))
    }
}
