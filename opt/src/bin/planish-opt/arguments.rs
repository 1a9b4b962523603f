//! Reads spirv-opt's command line. It has options with one dash and several letters, and an order that
//! matters, and the command must start fast. So no general parser is used.

use crate::files::Stream;
use crate::{flag_file, help};
use planish_opt::drop_in::{DropIn, Flag, FlagValue};
use planish_opt::ir::{limits, printable};
use planish_opt::{Error, ErrorKind, Result};
use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::path::Path;

pub enum Command {
    Help,
    Version,
    Optimize(Box<Job>),
}

pub struct Job {
    pub optimizer: DropIn,
    pub input: Stream,
    pub output: Stream,
}

pub fn wrong(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Config, message)
}

#[derive(Default)]
struct Parser {
    rest: VecDeque<OsString>,
    /// How many of the first arguments in `rest` have come from a file of flags.
    from_file: usize,
    optimizer: DropIn,
    /// The flags of passes, each with its value after an `=`. They wait for `--preserve-interface`,
    /// which holds wherever it stands.
    passes: Vec<String>,
    preserves_interface: bool,
    input: Option<Stream>,
    output: Option<Stream>,
}

pub fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Command> {
    let mut parser = Parser { rest: arguments.collect(), ..Parser::default() };
    while let Some(argument) = parser.rest.front() {
        if argument == "-h" || argument == "--help" {
            return Ok(Command::Help);
        }
        if argument == "--version" {
            return Ok(Command::Version);
        }
        parser.take_argument()?;
    }
    let Parser { mut optimizer, passes, preserves_interface, input, output, .. } = parser;
    for flag in passes {
        optimizer.add_flag(&flag, preserves_interface)?;
    }
    let no_output =
        || wrong("no output is named").with_help("give `-o FILE`, or `-o -` for standard output");
    let output = output.ok_or_else(no_output)?;
    Ok(Command::Optimize(Box::new(Job {
        optimizer,
        input: input.unwrap_or(Stream::Standard),
        output,
    })))
}

impl Parser {
    fn next(&mut self) -> Option<OsString> {
        self.from_file = self.from_file.saturating_sub(1);
        self.rest.pop_front()
    }

    /// The value of a flag: what followed its `=`, or else the next argument.
    fn value(&mut self, name: &str, attached: Option<&str>) -> Result<OsString> {
        let value = attached.map(OsString::from).or_else(|| self.next());
        value.ok_or_else(|| wrong(format!("`{name}` needs a value")))
    }

    fn text_value(&mut self, name: &str, attached: Option<&str>) -> Result<String> {
        Ok(self.value(name, attached)?.to_string_lossy().into())
    }

    fn take_argument(&mut self) -> Result<()> {
        let is_from_file = self.from_file > 0;
        let Some(argument) = self.next() else { return Ok(()) };
        if argument == "-" || !argument.as_encoded_bytes().starts_with(b"-") {
            return self.set_input(&argument);
        }
        let not_text = || wrong(format!("`{}` is not UTF-8", printable(&argument)));
        let text = argument.to_str().ok_or_else(not_text)?;
        let (name, attached) =
            text.split_once('=').map_or((text, None), |(name, it)| (name, Some(it)));
        match name {
            "-o" => {
                let output = Stream::named(&self.value(name, attached)?);
                if self.output.replace(output).is_some() {
                    return Err(wrong("more than one output is named"));
                }
            }
            "-Oconfig" if is_from_file => return Err(wrong("a file of flags cannot name another")),
            "-Oconfig" => {
                let flags = flag_file::read(Path::new(&self.value(name, attached)?))?;
                self.from_file = flags.len();
                for flag in flags.into_iter().rev() {
                    self.rest.push_front(flag.into());
                }
            }
            "--target-env" => {
                self.optimizer.options.target_env = self.text_value(name, attached)?.parse()?
            }
            "--max-id-bound" => {
                let bound = self.text_value(name, attached)?;
                self.optimizer.options.max_id_bound = parse_id_bound(&bound)?;
            }
            _ if self.set_switch(name) => {
                if attached.is_some() {
                    return Err(wrong(format!("`{name}` takes no value")));
                }
            }
            _ => self.add_pass(name, attached)?,
        }
        Ok(())
    }

    fn set_input(&mut self, name: &OsStr) -> Result<()> {
        if self.input.replace(Stream::named(name)).is_some() {
            return Err(wrong(format!("`{}` is a second input", printable(name)))
                .with_help("`planish opt` takes many files, and folders"));
        }
        Ok(())
    }

    /// Says whether `name` is a switch.
    fn set_switch(&mut self, name: &str) -> bool {
        let options = &mut self.optimizer.options;
        match name {
            "--preserve-interface" => self.preserves_interface = true,
            "--preserve-bindings" => options.settings.preserve_descriptors = true,
            "--preserve-spec-constants" => options.settings.preserve_spec_constants = true,
            "--no-fast-math" => options.settings.fast_math = false,
            "--validate-after-all" => options.settings.verify_each = true,
            "--print-all" => options.prints_all = true,
            "--time-report" => options.reports_time = true,
            "--skip-validation" => options.validates = false,
            "--skip-block-layout" => options.validates_layouts = false,
            "--before-hlsl-legalization" | "--relax-logical-pointer" | "--relax-struct-store" => {
                options.is_before_legalization = true;
            }
            // Layouts are always held to the scalar rules, which allow all that these do.
            "--relax-block-layout"
            | "--scalar-block-layout"
            | "--workgroup-scalar-block-layout" => {}
            _ => return false,
        }
        true
    }

    fn add_pass(&mut self, name: &str, attached: Option<&str>) -> Result<()> {
        let is_number = |next: &OsString| {
            next.to_str().is_some_and(|it| {
                it.starts_with(|c: char| c.is_ascii_digit()) && it.parse::<f64>().is_ok()
            })
        };
        let has_value = match find_flag(name)?.value {
            FlagValue::Text(_) => true,
            FlagValue::Number(_) if self.rest.front().is_some_and(is_number) => true,
            _ => attached.is_some(),
        };
        let mut flag = name.to_owned();
        if has_value {
            flag = format!("{name}={}", self.text_value(name, attached)?);
        }
        self.passes.push(flag);
        Ok(())
    }
}

/// Like [`Flag::find`], but a slip may also be for an option that names no pass.
fn find_flag(name: &str) -> Result<&'static Flag> {
    Flag::find(name).map_err(|error| {
        let passes = Flag::ALL.iter().map(|flag| flag.name);
        let is_slip = !Flag::REFUSED.contains(&name);
        if is_slip { error.suggesting(name, passes.chain(help::option_names())) } else { error }
    })
}

fn parse_id_bound(text: &str) -> Result<u32> {
    let bound = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => text.parse(),
    };
    bound.ok().filter(|&bound| bound >= limits::ID_BOUND).ok_or_else(|| {
        let least = limits::ID_BOUND;
        let given = printable(text);
        wrong(format!(
            "`--max-id-bound` takes a number from {least} to {}, and not `{given}`",
            u32::MAX
        ))
    })
}
