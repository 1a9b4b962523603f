//! The formats that a shader can be written in.

use planish_backends::source::SourceLanguage;
use planish_ir::{Error, ErrorKind, Result, Target};

/// What [`Optimizer::emit`](crate::Optimizer::emit) writes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Binary SPIR-V.
    Spirv,
    /// SPIR-V assembly, which needs SPIRV-Tools.
    Assembly,
    /// The text form of the IR.
    Ir,
    /// WGSL, GLSL, HLSL or MSL.
    Source(SourceLanguage),
    /// A format of the target's own writer, by its file extension.
    Own(String),
    /// SPIR-V's words as the initializer of a C array, as `glslc -mfmt=c` writes them.
    CArray,
}

impl Format {
    /// The formats that can be written for a target. Its default comes first.
    pub fn all(target: &Target) -> Vec<Format> {
        let own = target.writer.iter().flat_map(|writer| writer.formats());
        let own =
            own.map(|name| if name == "spv" { Format::Spirv } else { Format::Own(name.clone()) });
        let mut all: Vec<Format> = own.collect();
        let sources = SourceLanguage::ALL.iter().copied().map(Format::Source);
        for format in [Format::Spirv, Format::Assembly, Format::Ir]
            .into_iter()
            .chain(sources)
            .chain([Format::CArray])
        {
            if all.iter().all(|known| known.name() != format.name()) {
                all.push(format);
            }
        }
        all
    }

    /// The one of [`Format::all`] that has `name`.
    pub fn named(name: &str, target: &Target) -> Result<Format> {
        Format::all(target)
            .into_iter()
            .find(|format| format.name() == name)
            .ok_or_else(|| Format::Own(name.into()).unknown(target))
    }

    pub(crate) fn unknown(&self, target: &Target) -> Error {
        let all = Format::all(target);
        let names: Vec<&str> = all.iter().map(Format::name).collect();
        Error::new(
            ErrorKind::Target,
            format!("the target `{}` has no format `{}`", target.name, self.name()),
        )
        .with_help(format!("it has: {}", names.join(", ")))
    }

    /// What `--emit` calls it.
    pub fn name(&self) -> &str {
        match self {
            Format::Spirv => "spv",
            Format::Assembly => "spvasm",
            Format::Ir => "ir",
            Format::Source(language) => language.name(),
            Format::Own(name) => name,
            Format::CArray => "c",
        }
    }

    /// The extension of a file in this format.
    pub fn extension(&self) -> &str {
        if *self == Format::Ir { "pir" } else { self.name() }
    }
}

/// The text of [`Format::CArray`].
pub(crate) fn c_array(words: &[u32]) -> String {
    const WORDS_IN_A_LINE: usize = 8;
    let line = |words: &[u32]| {
        words.iter().map(|word| format!("{word:#010x}")).collect::<Vec<_>>().join(",")
    };
    let lines: Vec<String> = words.chunks(WORDS_IN_A_LINE).map(line).collect();
    format!("{{{}}}\n", lines.join(",\n"))
}
