//! The options of passes: numbers, and choices among the variants of an enum.

use planish_ir::{Error, ErrorKind, Result};
use std::fmt;
use std::marker::PhantomData;

/// Something that pipeline text can set on a pass, as in `unroll<max=64>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PassOption {
    name: &'static str,
    summary: &'static str,
    /// Empty for a number.
    choices: &'static [&'static str],
    /// Whether its values are the bits of floats.
    is_real: bool,
    pub(crate) default: u32,
}

impl PassOption {
    /// A whole number from 0 to `u32::MAX`.
    pub const fn number(name: &'static str, default: u32, summary: &'static str) -> Self {
        PassOption { name, summary, choices: &[], is_real: false, default }
    }

    /// A finite float.
    pub const fn real(name: &'static str, default: f32, summary: &'static str) -> Self {
        PassOption { is_real: true, ..Self::number(name, default.to_bits(), summary) }
    }

    /// Whether it takes a float.
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    pub(super) fn as_real(&self, value: u32) -> f64 {
        if self.is_real { f32::from_bits(value).into() } else { value.into() }
    }

    /// One of a few words. The first is the default, and the pass is given the word's index.
    pub const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        summary: &'static str,
    ) -> Self {
        PassOption { name, summary, choices, is_real: false, default: 0 }
    }

    /// What pipeline text calls it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it decides.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The words that the option takes; none if it takes a number.
    pub fn choices(&self) -> &'static [&'static str] {
        self.choices
    }

    pub(crate) fn parse(&self, text: &str) -> Result<u32> {
        let value = match self.choices {
            [] if self.is_real => {
                text.parse().ok().filter(|real: &f32| real.is_finite()).map(f32::to_bits)
            }
            [] => text.parse().ok(),
            choices => choices.iter().position(|&choice| choice == text).map(|index| index as u32),
        };
        value.ok_or_else(|| {
            let wanted = match self.choices {
                [] if self.is_real => "a finite number".into(),
                [] => format!("a whole number from 0 to {}", u32::MAX),
                choices => format!("one of {}", choices.join(", ")),
            };
            Error::new(ErrorKind::Pipeline, format!("`{}` takes {wanted}", self.name))
        })
    }

    pub(super) fn show(&self, value: u32) -> String {
        match self.choices.get(value as usize) {
            Some(word) => format!("{}={word}", self.name),
            None if self.is_real => format!("{}={}", self.name, f32::from_bits(value)),
            None => format!("{}={value}", self.name),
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
