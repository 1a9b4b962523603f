//! How each source language spells what a finding suggests.

/// The language that rewrites are shown in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// GLSL, which also stands for any language that is not listed.
    Glsl,
    /// HLSL or Slang.
    Hlsl,
    /// WGSL.
    Wgsl,
}

impl Language {
    /// The name of the linear interpolation.
    pub fn lerp(self) -> &'static str {
        if self == Language::Hlsl { "lerp" } else { "mix" }
    }

    /// The name of the multiply-add.
    pub fn mad(self) -> &'static str {
        if self == Language::Hlsl { "mad" } else { "fma" }
    }

    /// The name of the type of `len` floats of `width` bits.
    pub fn vector(self, width: u8, len: u8) -> String {
        match (self, width) {
            (Language::Hlsl, 16) => format!("half{len}"),
            (Language::Hlsl, 64) => format!("double{len}"),
            (Language::Hlsl, _) => format!("float{len}"),
            (Language::Glsl, 16) => format!("f16vec{len}"),
            (Language::Glsl, 64) => format!("dvec{len}"),
            (Language::Glsl, _) => format!("vec{len}"),
            (Language::Wgsl, _) => format!("vec{len}<f{width}>"),
        }
    }
}
