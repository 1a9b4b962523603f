//! The one error type of every Planish crate.

use std::fmt;
use std::ops::Range;

/// The result of anything that can meet bad input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for programs that tell failures apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is not a well-formed shader.
    Input,
    /// The IR breaks one of its rules.
    Verify,
    /// The pipeline text is wrong.
    Pipeline,
    /// A config file is wrong.
    Config,
    /// The input is larger than one of the [`limits`](crate::limits).
    Limit,
    /// The chosen output cannot express the module.
    Target,
    /// The output can have no loops, and one has no constant trip count.
    UnboundedLoop,
    /// The output can have no loops, and unrolling them would pass the cap.
    UnrollCap,
    /// A function calls itself, directly or through others.
    Recursion,
    /// The target has neither an op or a function, nor what it would expand into.
    NotALeaf,
    /// The output can have no branches, and one guards an effect.
    GuardedEffect,
    /// A program or driver that the work needs is not installed.
    Missing,
    /// The SPIR-V validator rejected the output.
    Validation,
    /// The shader is valid, and the device or the interpreter cannot execute it.
    Unsupported,
    /// While it ran, the shader did something undefined, or did not end.
    Fault,
    /// A Vulkan driver failed, or the validation layer objected.
    Device,
    /// A plugin could not be loaded, broke a rule of the ABI, or refused the shader.
    Plugin,
    /// A fault in Planish itself.
    Internal,
}

impl ErrorKind {
    /// The name that messages show in brackets.
    pub fn code(self) -> &'static str {
        match self {
            Self::Io => "io",
            Self::Input => "bad-input",
            Self::Verify => "invalid-ir",
            Self::Pipeline => "bad-pipeline",
            Self::Config => "bad-config",
            Self::Limit => "over-limit",
            Self::Target => "target",
            Self::UnboundedLoop => "unbounded-loop",
            Self::UnrollCap => "unroll-cap",
            Self::Recursion => "recursion",
            Self::NotALeaf => "not-a-leaf",
            Self::GuardedEffect => "guarded-effect",
            Self::Missing => "not-installed",
            Self::Validation => "validation",
            Self::Unsupported => "cannot-execute",
            Self::Fault => "shader-fault",
            Self::Device => "device",
            Self::Plugin => "plugin",
            Self::Internal => "internal",
        }
    }
}

/// The line of text that an error points at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The line's number, from 1.
    pub line: usize,
    /// The line itself.
    pub text: String,
    /// The offending bytes of `text`.
    pub span: Range<usize>,
}

/// The place in a shader's source that an instruction came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The name of the source file, as the module gives it.
    pub file: String,
    /// From 1.
    pub line: u32,
    /// From 1, or 0 if it is not known.
    pub column: u32,
}

/// A failure, with what a person needs to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    excerpt: Option<Excerpt>,
    origin: Option<Origin>,
}

impl Error {
    /// An error with no help and no place.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            help: None,
            excerpt: None,
            origin: None,
        }))
    }

    /// An error of kind [`ErrorKind::Input`].
    #[cold]
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// The error for a function that calls itself.
    #[cold]
    pub fn recursion(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Recursion, message).with_help(
            "shaders cannot recurse: write a loop, with a constant bound if it is to be flattened",
        )
    }

    /// An error of kind [`ErrorKind::Input`] with the text of another library's error and of its causes.
    #[cold]
    pub fn with_causes(error: &dyn std::error::Error) -> Self {
        let causes = std::iter::successors(Some(error), |error| error.source());
        Self::input(causes.map(ToString::to_string).collect::<Vec<_>>().join(": "))
    }

    /// Adds a line that says what the user can do.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Suggests the one of `known` that `word` is probably a slip for, if there is one.
    pub fn suggesting<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(word, known) {
            Some(name) => self.with_help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Points the error at the bytes `span` of `source`.
    pub fn at(mut self, source: &str, span: Range<usize>) -> Self {
        let start = source.floor_char_boundary(span.start);
        let from = source[..start].rfind('\n').map_or(0, |i| i + 1);
        let text = source[from..].lines().next().unwrap_or("");
        let clip = |at: usize| text.floor_char_boundary(at.max(start) - from);
        self.0.excerpt = Some(Excerpt {
            line: source[..from].matches('\n').count() + 1,
            text: text.to_owned(),
            span: clip(start)..clip(span.end),
        });
        self
    }

    /// Says which file the [excerpt](Error::at) is from, where that is not the input itself.
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        let line = self.excerpt().map_or(1, |excerpt| excerpt.line as u32);
        self.0.origin = Some(Origin { file: file.into(), line, column: 0 });
        self
    }

    /// Puts `context` before the message, and gives the error another kind.
    pub fn within(mut self, kind: ErrorKind, context: impl fmt::Display) -> Self {
        self.0.kind = kind;
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    /// What kind of failure this is, for a program to tell errors apart.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What the user can do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The line of the shader's source that caused it, where that is known.
    pub fn origin(&self) -> Option<&Origin> {
        self.0.origin.as_ref()
    }

    /// The text to show with it, where that is at hand.
    pub fn excerpt(&self) -> Option<&Excerpt> {
        self.0.excerpt.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.origin(), self.excerpt()) {
            (Some(origin), _) => write!(f, "{}:{}: ", printable(&origin.file), origin.line)?,
            (_, Some(excerpt)) => write!(f, "line {}: ", excerpt.line)?,
            _ => {}
        }
        f.write_str(self.message())?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}

impl std::error::Error for Error {}

impl crate::Module {
    /// Gives an error the source line of `value`, or else of the first thing in it that has one.
    pub fn blame(&self, value: crate::Value, mut error: Error) -> Error {
        let mut location = self.location(value);
        for block in self
            .blocks(value)
            .into_iter()
            .chain(self.as_function(value).map(|function| self.body(function)))
        {
            self.walk(block, &mut |inst| location = location.or(self.location(inst)));
        }
        error.0.origin = location.map(|location| self.source_line(location)).map(|at| Origin {
            file: String::from_utf8_lossy(self.bytes(at.file)).into(),
            line: at.line,
            column: at.column,
        });
        error
    }
}

/// A file's name with its control characters escaped, so that it cannot break a line of a message or
/// drive the terminal.
pub fn printable(name: impl AsRef<std::ffi::OsStr>) -> String {
    let mut shown = String::new();
    for character in name.as_ref().to_string_lossy().chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The one of `known` that is most like `word`, if any is like it.
pub fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&word, &name.to_lowercase()), name))
        .filter(|(likeness, _)| *likeness > 0.75)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
