//! The options of passes: numbers, texts, files, and choices among the variants of an enum.

use super::texts::{self, NOT_GIVEN};
use planish_ir::{Error, ErrorKind, Result};
use std::fmt;
use std::marker::PhantomData;
use std::path::Path;

/// What the 32 bits of an option's value are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Number,
    /// The bits of a float.
    Real,
    /// The index of one of these words.
    Choice(&'static [&'static str]),
    /// A place among the [`texts`]. This is the text where none is given.
    Text(&'static str),
    File,
}

/// Something that pipeline text can set on a pass, as in `unroll<max=64>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PassOption {
    name: &'static str,
    summary: &'static str,
    kind: Kind,
    pub(crate) default: u32,
}

impl PassOption {
    /// A whole number from 0 to `u32::MAX`.
    pub const fn number(name: &'static str, default: u32, summary: &'static str) -> Self {
        PassOption { name, summary, kind: Kind::Number, default }
    }

    /// A finite float.
    pub const fn real(name: &'static str, default: f32, summary: &'static str) -> Self {
        PassOption { name, summary, kind: Kind::Real, default: default.to_bits() }
    }

    /// One of a few words. The first is the default, and the pass is given the word's index.
    pub const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        summary: &'static str,
    ) -> Self {
        let kind = if choices.is_empty() { Kind::Number } else { Kind::Choice(choices) };
        PassOption { name, summary, kind, default: 0 }
    }

    /// Any text. Pipeline text puts one that is no plain word in double quotes.
    pub const fn text(name: &'static str, default: &'static str, summary: &'static str) -> Self {
        PassOption { name, summary, kind: Kind::Text(default), default: NOT_GIVEN }
    }

    /// A file, which is read once, with the pipeline. By default there is none.
    pub const fn file(name: &'static str, summary: &'static str) -> Self {
        PassOption { name, summary, kind: Kind::File, default: NOT_GIVEN }
    }

    /// Whether it takes a float.
    pub fn is_real(&self) -> bool {
        self.kind == Kind::Real
    }

    /// Whether it takes a text or a file.
    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Text(_) | Kind::File)
    }

    /// Whether it takes a file.
    pub fn is_file(&self) -> bool {
        self.kind == Kind::File
    }

    pub(super) fn as_real(&self, value: u32) -> f64 {
        if self.is_real() { f32::from_bits(value).into() } else { value.into() }
    }

    pub(super) fn as_text(&self, value: u32) -> &'static str {
        match (self.kind, texts::get(value)) {
            (Kind::Text(_) | Kind::File, Some(given)) => &given.text,
            (Kind::Text(default), None) => default,
            _ => "",
        }
    }

    pub(super) fn path(&self, value: u32) -> Option<&'static Path> {
        self.contents(value).map(|_| self.as_text(value).as_ref())
    }

    pub(super) fn contents(&self, value: u32) -> Option<&'static [u8]> {
        if self.is_file() { Some(&texts::get(value)?.contents) } else { None }
    }

    /// What pipeline text calls it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it decides.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The words that the option takes; none unless it is a choice.
    pub fn choices(&self) -> &'static [&'static str] {
        if let Kind::Choice(choices) = self.kind { choices } else { &[] }
    }

    /// A relative path starts from `folder`.
    pub(crate) fn parse(&self, text: &str, folder: &Path) -> Result<u32> {
        let (value, wanted) = match self.kind {
            Kind::Text(_) => return texts::of_text(text),
            Kind::File if text.is_empty() => return Ok(NOT_GIVEN),
            Kind::File => return texts::of_file(&folder.join(text)),
            Kind::Number => (text.parse().ok(), "a whole number from 0 to 4294967295"),
            Kind::Real => {
                let real = text.parse().ok().filter(|real: &f32| real.is_finite());
                (real.map(f32::to_bits), "a finite number")
            }
            Kind::Choice(choices) => {
                (choices.iter().position(|&choice| choice == text).map(|at| at as u32), "one of ")
            }
        };
        value.ok_or_else(|| {
            let message = format!("`{}` takes {wanted}{}", self.name, self.choices().join(", "));
            Error::new(ErrorKind::Pipeline, message)
        })
    }

    pub(super) fn show(&self, value: u32) -> String {
        let name = self.name;
        match self.kind {
            Kind::Choice(choices) if let Some(word) = choices.get(value as usize) => {
                format!("{name}={word}")
            }
            Kind::Real => format!("{name}={}", f32::from_bits(value)),
            Kind::Text(_) | Kind::File => {
                format!("{name}=\"{}\"", self.as_text(value).replace('"', "\"\""))
            }
            _ => format!("{name}={value}"),
        }
    }
}

/// The option with its default, as pipeline text.
impl fmt::Display for PassOption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.show(self.default))
    }
}

/// An enum whose variants have words in pipeline text. [`choices!`] implements it.
pub trait Choices: Copy + PartialEq + 'static {
    /// Every variant. The first is the default.
    const VARIANTS: &[Self];
    /// The word of each variant, in the same order.
    const WORDS: &[&str];
}

/// Declares the enum of a [`Choice`], with the word for each variant. The first is the default.
macro_rules! choices {
    ($(#[$doc:meta])* $vis:vis enum $name:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $word:literal),+ $(,)?
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name {
            $($(#[$variant_doc])* $variant),+
        }

        impl $crate::manager::Choices for $name {
            const VARIANTS: &[Self] = &[$(Self::$variant),+];
            const WORDS: &[&str] = &[$($word),+];
        }
    };
}
pub(crate) use choices;

/// An option whose value is a variant of `T`. A pass reads it with `Context::choice`.
pub struct Choice<T> {
    /// What the pass lists in `Pass::with_options`.
    pub option: PassOption,
    variants: PhantomData<T>,
}

impl<T: Choices> Choice<T> {
    pub const fn new(name: &'static str, summary: &'static str) -> Self {
        Choice { option: PassOption::choice(name, T::WORDS, summary), variants: PhantomData }
    }
}
