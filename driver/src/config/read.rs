//! Reads a config, and checks all of it, used or not.

use super::Config;
use super::grammar::GrammarFile;
use super::schema::{FORMAT, File, Header, in_file_order};
use super::source::{Source, config_error};
use planish_frontends::text::decode;
use planish_ir::{Error, ErrorKind, Result};
use planish_passes::{Pass, Pipeline, PipelineParser, Rule};
use std::path::Path;

impl Config {
    /// Reads a config file. See [`Config::parse`].
    pub fn load(path: impl AsRef<Path>) -> Result<Config> {
        let bytes = std::fs::read(&path).map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot read the config: {error}"))
        })?;
        Config::parse(&decode(&bytes), path)
    }

    /// Reads the text of a config. An error points at its line.
    ///
    /// `path` is not opened: the grammar and the plugins that the text names are taken from its
    /// folder. The plugins are loaded, since the rest may use what they add. They are native code,
    /// so trust a config as you would a program.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Config> {
        Config::read(text, path.as_ref(), &|plugin| planish_plugins::load(plugin))
    }

    /// Like [`Config::parse`], for a process that has been sent the config's plugins and has loaded them.
    #[doc(hidden)]
    pub fn parse_without_loading(text: &str, path: &Path) -> Result<Config> {
        Config::read(text, path, &|_| Ok(()))
    }

    fn read(text: &str, path: &Path, load: &dyn Fn(&Path) -> Result<()>) -> Result<Config> {
        let folder = path.parent().unwrap_or(path);
        let source = &Source { text };
        check_format(source)?;
        let file: File = source.deserialize()?;

        let mut config = Config {
            path: Some(path.into()),
            fast_math: file.fast_math,
            unroll_cap: file.unroll_cap,
            ..Config::default()
        };
        if let Some(name) = &file.grammar {
            config.grammar = Some(source.read(name, |name| GrammarFile::load(&folder.join(name)))?);
        }
        config.table = source.deserialize()?;
        for name in &file.plugins {
            let plugin = folder.join(name.get_ref());
            source.read(name, |_| load(&plugin))?;
            config.plugins.push(plugin);
        }
        config.parser = read_parser(source, &file, folder)?;
        for name in &file.disable_rules {
            config.disabled_rules.push(source.read(name, |name| Rule::named(name))?);
        }
        if let Some(name) = &file.target_env {
            config.environment = Some(source.read(name, |name| name.parse())?);
        }
        config.pipeline = config.read_choice(source, &file, path)?;
        config.read_targets(source, &file)?;
        // Any further text is from the command line.
        config.parser = config.parser.in_folder("");
        Ok(config)
    }

    /// The pipeline that the file chooses. One that it spells out is named after the file.
    fn read_choice(
        &self,
        source: &Source,
        file: &File,
        path: &Path,
    ) -> Result<Option<(String, Pipeline)>> {
        match (&file.passes, &file.pipeline) {
            (Some(_), Some(name)) => {
                Err(config_error("`passes` and `pipeline` both say what runs")
                    .with_help("keep one")
                    .at(source.text, name.span()))
            }
            (Some(text), None) => {
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
                Ok(Some((name, source.read(text, |text| self.parse_pipeline(text))?)))
            }
            (None, Some(name)) => {
                let pipeline = source.read(name, |name| self.find_pipeline(name))?;
                Ok(Some((name.get_ref().clone(), pipeline)))
            }
            (None, None) => Ok(None),
        }
    }
}

/// A later format may have keys that this one lacks, so its number is read first.
fn check_format(source: &Source) -> Result<()> {
    let Header { format: Some(format) } = source.deserialize()? else { return Ok(()) };
    source.read(&format, |number| match number {
        1..=FORMAT => Ok(()),
        _ => Err(config_error(format!(
            "this config is of format {number}, and this Planish reads 1 to {FORMAT}"
        ))),
    })
}

/// A parser that knows the file's `[pipelines]` and `[options]`.
fn read_parser(source: &Source, file: &File, folder: &Path) -> Result<PipelineParser> {
    let mut parser = PipelineParser::new().in_folder(folder);
    let pipelines = in_file_order(&file.pipelines);
    for (name, text) in &pipelines {
        source.read(name, |name| parser.define(name, text.get_ref()))?;
    }
    for (pass, options) in &file.options {
        let pass = source.read(pass, |name| Pass::named(name))?;
        for (name, value) in options {
            let text = match value.get_ref() {
                toml::Value::String(text) => text.clone(),
                other => other.to_string(),
            };
            source.read(name, |name| parser.set_option(pass, name, &text))?;
        }
    }
    for (_, text) in pipelines {
        source.read(text, |text| parser.parse(text))?;
    }
    Ok(parser)
}
