//! Members of SPIR-V's enumerations that may be newer than rspirv.

use rspirv::spirv;
use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

/// One of SPIR-V's enumerations.
pub trait Enumeration: Copy + fmt::Debug + FromStr {
    /// The member that has this number, if rspirv knows it.
    fn from_word(word: u32) -> Option<Self>;
    /// The number of this member.
    fn word(self) -> u32;
}

macro_rules! enumerations {
    ($($name:ident),*) => {$(
        impl Enumeration for spirv::$name {
            fn from_word(word: u32) -> Option<Self> {
                Self::from_u32(word)
            }

            fn word(self) -> u32 {
                self as u32
            }
        }

        impl PartialEq<spirv::$name> for Code<spirv::$name> {
            fn eq(&self, other: &spirv::$name) -> bool {
                self.0 == *other as u32
            }
        }
    )*};
}

enumerations!(Capability, Decoration, ExecutionMode, BuiltIn);

/// A member of the enumeration `T`, which may be newer than the grammar and so have no name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code<T>(u32, PhantomData<T>);

impl<T: Enumeration> Code<T> {
    /// The member that has this number, known or not.
    pub const fn from_word(word: u32) -> Self {
        Self(word, PhantomData)
    }

    /// Its number in SPIR-V.
    pub fn word(self) -> u32 {
        self.0
    }

    /// The member as rspirv has it, unless it is newer than rspirv.
    pub fn known(self) -> Option<T> {
        T::from_word(self.0)
    }
}

impl<T: Enumeration> From<T> for Code<T> {
    fn from(member: T) -> Self {
        Self::from_word(member.word())
    }
}

impl<T: Enumeration> fmt::Display for Code<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.known() {
            Some(member) => write!(f, "{member:?}"),
            None => write!(f, "{}", self.0),
        }
    }
}

impl<T: Enumeration> FromStr for Code<T> {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse::<T>().map(Self::from).or_else(|_| text.parse().map(Self::from_word))
    }
}
