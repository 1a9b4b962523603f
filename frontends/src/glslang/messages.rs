//! Reads glslang's errors and warnings.

use super::copies::{MISSING_HEADER, copied_file};
use crate::clike::sources::{FileId, Sources};
use crate::text;
use planish_ir::Error;

/// What follows `ERROR: ` or `WARNING: `. That is `file:line: text` where it has a place.
pub struct Message<'l> {
    pub place: Option<(FileId, usize)>,
    pub text: &'l str,
}

impl<'l> Message<'l> {
    fn parse(sources: &Sources, line: &'l str) -> Self {
        let located = || {
            let (file, rest) = match line.strip_prefix("0:") {
                Some(rest) => (FileId::MAIN, rest),
                None => (copied_file(sources, line)?, line.split_once(".src:")?.1),
            };
            let (number, text) = rest.split_once(':')?;
            Some(Message {
                place: Some((file, number.parse().ok()?)),
                text: text.trim().trim_start_matches("'' :").trim(),
            })
        };
        located().unwrap_or(Message { place: None, text: line.trim() })
    }

    /// The line of source that it is about.
    pub fn source_line<'s>(&self, sources: &'s Sources) -> Option<&'s str> {
        let (file, line) = self.place?;
        let text = &sources.file(file).text;
        text::line_span(text, line).map(|span| &text[span])
    }

    pub fn locate(&self, sources: &Sources, error: Error) -> Error {
        let Some((file, line)) = self.place else { return error };
        match text::line_span(&sources.file(file).text, line) {
            Some(span) => sources.locate(error, file, span),
            // A `#line` has renumbered the text.
            None => error.clone().within(error.kind(), format_args!("line {line}")),
        }
    }
}

pub fn parse_warnings<'l>(sources: &Sources, log: &'l str) -> Vec<Message<'l>> {
    log.lines()
        .filter_map(|line| line.strip_prefix("WARNING: "))
        .map(|line| Message::parse(sources, line))
        .collect()
}

pub fn warnings(sources: &Sources, log: &str) -> Vec<String> {
    let show = |message: Message| match message.place {
        Some((file, line)) => {
            format!("glslang: {}:{line}: {}", sources.file(file).printable_name(), message.text)
        }
        None => format!("glslang: {}", message.text),
    };
    parse_warnings(sources, log).into_iter().map(show).collect()
}

pub fn first_error(sources: &Sources, log: &str) -> Error {
    let Some(first) = log.lines().find_map(|line| line.strip_prefix("ERROR: ")) else {
        let lines: Vec<&str> =
            log.lines().filter(|line| copied_file(sources, line).is_none()).collect();
        return Error::input(format!("glslang failed: {}", lines.join("\n").trim()));
    };
    if first.contains("Recursion detected") {
        let caller =
            log.lines().find_map(|line| line.split_once(" calling ")?.0.trim().split('(').next());
        let caller = caller.unwrap_or("a function");
        return Error::recursion(format!("`{caller}` calls itself, directly or through others"));
    }
    let message = Message::parse(sources, first);
    let error = if message.text.contains(MISSING_HEADER) {
        let name = message.source_line(sources).and_then(|line| line.split(['"', '<', '>']).nth(1));
        Error::input(format!("cannot find or read the header `{}`", name.unwrap_or_default()))
                .with_help("headers are looked for beside the file that includes them, and then in the folders of -I")
    } else {
        Error::input(message.text)
    };
    message.locate(sources, error)
}
