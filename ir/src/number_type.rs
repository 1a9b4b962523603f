//! The kinds of number that a target can lack, or can lower an op for.

use crate::{Error, ErrorKind, Scalar, ScalarKind};
use rspirv::spirv::Capability;
use std::str::FromStr;

/// Integers of one width, signed or not, or floats of one width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberType {
    /// `int8`
    Int8,
    /// `int16`
    Int16,
    /// `int32`
    Int32,
    /// `int64`
    Int64,
    /// `float16`
    Float16,
    /// `float32`
    Float32,
    /// `float64`
    Float64,
}

use NumberType::*;

impl NumberType {
    const ALL: [NumberType; 7] = [Int8, Int16, Int32, Int64, Float16, Float32, Float64];

    /// The kind of a scalar that is no boolean.
    pub fn of(scalar: Scalar) -> Option<NumberType> {
        match (scalar.kind, scalar.width) {
            (ScalarKind::Bool, _) => None,
            (ScalarKind::Float, 16) => Some(Float16),
            (ScalarKind::Float, 32) => Some(Float32),
            (ScalarKind::Float, _) => Some(Float64),
            (_, 8) => Some(Int8),
            (_, 16) => Some(Int16),
            (_, 32) => Some(Int32),
            _ => Some(Int64),
        }
    }

    /// Its name in a list of leaves.
    pub fn name(self) -> &'static str {
        match self {
            Int8 => "int8",
            Int16 => "int16",
            Int32 => "int32",
            Int64 => "int64",
            Float16 => "float16",
            Float32 => "float32",
            Float64 => "float64",
        }
    }

    /// The capability to compute with it. The 32-bit types need none.
    pub fn capability(self) -> Option<Capability> {
        match self {
            Int8 => Some(Capability::Int8),
            Int16 => Some(Capability::Int16),
            Int64 => Some(Capability::Int64),
            Float16 => Some(Capability::Float16),
            Float64 => Some(Capability::Float64),
            Int32 | Float32 => None,
        }
    }
}

impl FromStr for NumberType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|number| number.name() == text).ok_or_else(|| {
            Error::new(ErrorKind::Target, format!("`{text}` is no type of number"))
                .with_help(format!("use one of {}", Self::ALL.map(Self::name).join(", ")))
        })
    }
}
