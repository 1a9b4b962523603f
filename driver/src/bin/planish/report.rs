//! Messages on standard error, and the exit code.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
pub use planish::ir::printable;
use planish::{Error, ir};
use std::io::Write;
use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Done = 0,
    /// An input failed, or a check found a difference.
    Failed = 1,
    BadUsage = 2,
}

impl From<Outcome> for ExitCode {
    fn from(outcome: Outcome) -> Self {
        ExitCode::from(outcome as u8)
    }
}

/// An error that ends the whole command.
pub struct Stop {
    message: String,
    outcome: Outcome,
}

impl Stop {
    pub fn usage(message: &str, help: &str) -> Self {
        let group = Level::ERROR.primary_title(message).element(Level::HELP.message(help));
        Stop { message: render(group), outcome: Outcome::BadUsage }
    }

    /// An error in what was given to `flag`.
    pub fn in_flag(flag: &str, cause: &Error) -> Self {
        Stop { message: error(Some(flag), cause), outcome: Outcome::BadUsage }
    }

    /// A command line that asks for what must not be done.
    pub fn refused(cause: Error) -> Self {
        Stop { message: error(None, &cause), outcome: Outcome::BadUsage }
    }

    /// An error that is about a file.
    pub fn in_file(file: &str, cause: &Error) -> Self {
        Stop { message: error(Some(file), cause), outcome: Outcome::Failed }
    }

    /// An error of the effect compiler. `program` is what to call the program.
    pub fn in_effects(program: &str, cause: &planish::effects::Error) -> Self {
        let (details, place) = (cause.details(), cause.file().unwrap_or(program));
        let code = cause.code().map_or(details.kind().code(), planish::effects::Code::name);
        Stop { message: coded(code, Some(place), details), outcome: Outcome::Failed }
    }

    pub fn failed(cause: Error) -> Self {
        Stop { message: error(None, &cause), outcome: Outcome::Failed }
    }

    pub fn print(self) -> Outcome {
        print(&self.message);
        self.outcome
    }
}

/// Writes to standard error, in colour only where that is a terminal. There is nowhere to report
/// a failure to.
pub fn print(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

fn render(group: Group) -> String {
    Renderer::styled().render(&[group]) + "\n"
}

/// An error in the manner of rustc. `place` is the file or the flag that it is about.
pub fn error(place: Option<&str>, error: &Error) -> String {
    coded(error.kind().code(), place, error)
}

fn coded(code: &str, place: Option<&str>, error: &Error) -> String {
    let title = Level::ERROR.primary_title(error.message()).id(code);
    let group = placed(Group::with_title(title), place, error.origin(), error.excerpt());
    render(group.elements(error.help().map(|help| Level::HELP.message(help))))
}

fn placed<'a>(
    group: Group<'a>,
    place: Option<&'a str>,
    origin: Option<&'a ir::Origin>,
    excerpt: Option<&'a ir::Excerpt>,
) -> Group<'a> {
    match (excerpt, origin) {
        (Some(excerpt), _) => {
            let (mark, file) = (
                AnnotationKind::Primary.span(excerpt.span.clone()),
                origin.map(|origin| &*origin.file).or(place).map(printable),
            );
            group.element(
                Snippet::source(&excerpt.text).line_start(excerpt.line).path(file).annotation(mark),
            )
        }
        (_, Some(origin)) => {
            let line = Origin::path(printable(&origin.file))
                .line(origin.line as usize)
                .char_column(origin.column.max(1) as usize);
            group.element(line).elements(
                place
                    .map(printable)
                    .filter(|place| *place != printable(&origin.file))
                    .map(Origin::path),
            )
        }
        _ => group.elements(place.map(printable).map(Origin::path)),
    }
}

/// A finding of `planish lint`, in colour if it is going to standard output and that takes colour.
pub fn finding(
    crate::lint::Entry { input, level, finding }: &crate::lint::Entry,
    is_printed: bool,
) -> String {
    let level = if *level == crate::lint::Level::Error { Level::ERROR } else { Level::WARNING };
    let title = Group::with_title(level.primary_title(&finding.message).id(finding.lint.name()));
    let snippets = finding
        .snippets
        .iter()
        .map(|snippet| Level::NOTE.with_name(snippet.label).message(&snippet.code));
    let group = placed(title, Some(input), finding.origin.as_ref(), finding.excerpt.as_ref())
        .elements(snippets);
    let has_colour = is_printed
        && anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never;
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group.elements(finding.help.as_ref().map(|help| Level::HELP.message(help)))])
        + "\n\n"
}

/// The words of `text` in lines of 100 columns, each after the first indented by `indent`.
pub fn wrapped(text: &str, indent: usize) -> String {
    let mut lines = vec![String::new()];
    for word in Some(text).filter(|text| !text.is_empty()).unwrap_or("none").split(' ') {
        match lines.last_mut().filter(|line| indent + line.len() + word.len() < 100) {
            Some(line) => line.extend([if line.is_empty() { "" } else { " " }, word]),
            None => lines.push(word.into()),
        }
    }
    lines.join(&format!("\n{:indent$}", ""))
}

pub fn warning(place: &str, message: &str) -> String {
    render(Level::WARNING.primary_title(message).element(Origin::path(printable(place))))
}

/// `1 shader`, `2 shaders`
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
