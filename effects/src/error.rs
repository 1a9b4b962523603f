//! What can go wrong, each with its code.

use planish_ir::ErrorKind;
use std::fmt;
use std::ops::Range;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

macro_rules! codes {
    ($($(#[$doc:meta])* $code:ident $name:literal,)*) => {
        /// What is wrong with a program or with an effect.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Code { $($(#[$doc])* $code,)* }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            /// Its name in messages, such as `ERR_SYNTAX`.
            pub fn name(self) -> &'static str {
                match self { $(Code::$code => $name,)* }
            }
        }
    };
}

codes! {
    /// The program is malformed, or a chain ends in no surface.
    Syntax "ERR_SYNTAX",
    /// A name is no effect, variable, parameter or namespace.
    UnknownIdent "ERR_UNKNOWN_IDENT",
    /// An argument has the wrong type or is one too many, or a generator stands inside a chain.
    ArgType "ERR_ARG_TYPE",
    /// A `break` or a `continue` is outside a loop, or a loop does not end.
    ControlFlowInvalid "ERR_CONTROL_FLOW_INVALID",
    /// A definition does not fit the [schema](crate::schema).
    Schema "ERR_SCHEMA",
    /// Two passes of an effect have one name.
    DupPassName "ERR_DUP_PASS_NAME",
    /// A pass names a texture that does not exist, or that nothing writes.
    BadTexRef "ERR_BAD_TEX_REF",
    /// A ping-pong texture is not declared.
    PingpongUndecl "ERR_PINGPONG_UNDECL",
    /// A repeated pass reads its own output, and has no ping-pong pair.
    IterNoPingpong "ERR_ITER_NO_PINGPONG",
    /// A definition or an argument names an enum or a choice that does not exist.
    EnumInvalid "ERR_ENUM_INVALID",
    /// The condition of a pass is malformed.
    ConditionSyntax "ERR_CONDITION_SYNTAX",
    /// Compute is off, and a pass does something that a fragment shader cannot.
    ComputeUnsupportedFeature "ERR_COMPUTE_UNSUPPORTED_FEATURE",
    /// Compute is off, and a compute pass has several outputs.
    ComputeMrtUnsupported "ERR_COMPUTE_MRT_UNSUPPORTED",
    /// A filter has nothing before it, or nothing writes the surface to render.
    NoInput "ERR_NO_INPUT",
    /// Passes wait for each other.
    Cycle "ERR_CYCLE",
    /// A viewport reaches outside its target.
    ViewportBounds "ERR_VIEWPORT_BOUNDS",
    /// A workgroup is too large, or a dispatch has too many.
    WorkgroupLimit "ERR_WORKGROUP_LIMIT",
    /// A uniform cannot hold the value that it is given.
    UniformCoerce "ERR_UNIFORM_COERCE",
    /// A surface is written twice in one frame.
    SurfaceMultiwrite "ERR_SURFACE_MULTIWRITE",
    /// A pass has too many inputs or targets.
    TooManyTextures "ERR_TOO_MANY_TEXTURES",
    /// A side of a texture is out of range, or the targets of a pass differ in size.
    DimensionInvalid "ERR_DIMENSION_INVALID",
    /// A texture has an unknown format.
    FormatUnsupported "ERR_FORMAT_UNSUPPORTED",
    /// The shader of a pass is missing, or does not compile.
    ShaderCompile "ERR_SHADER_COMPILE",
    /// A shader has a texture, an input or an output that its pass does not match.
    ShaderLink "ERR_SHADER_LINK",
    /// A picture is asked for while a frame is running.
    ReadbackForbidden "ERR_READBACK_FORBIDDEN",
}

impl Code {
    pub(crate) fn error(self, message: impl Into<String>) -> Error {
        Error { code: Some(self), ..planish_ir::Error::input(message).into() }
    }
}

/// A failure in the program, in an effect's file, or on the device.
#[derive(Clone, Debug)]
pub struct Error {
    code: Option<Code>,
    file: Option<String>,
    details: planish_ir::Error,
}

impl From<planish_ir::Error> for Error {
    fn from(details: planish_ir::Error) -> Self {
        Error { code: None, file: None, details }
    }
}

pub(crate) fn over_limit(message: String) -> Error {
    planish_ir::Error::new(ErrorKind::Limit, message).into()
}

impl Error {
    /// What is wrong with the input. A failure of a file, of the device or of a limit has no code.
    pub fn code(&self) -> Option<Code> {
        self.code
    }

    /// The file of an effect that the error is in. With none, any line that it has is the
    /// program's.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// Its message, help and line.
    pub fn details(&self) -> &planish_ir::Error {
        &self.details
    }

    /// Only for what is wrong with the input: a missing tool keeps its own kind.
    pub(crate) fn coded(self, code: Code) -> Self {
        let is_ours = matches!(
            self.details.kind(),
            ErrorKind::Missing | ErrorKind::Io | ErrorKind::Internal | ErrorKind::Limit
        );
        Error { code: self.code.or((!is_ours).then_some(code)), ..self }
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Error { file: self.file.or(Some(file.into())), ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Error { details: self.details.with_help(help), ..self }
    }

    /// Suggests one of `known` for `word`, or else lists them.
    pub(crate) fn among<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let list = match known.len() {
            0 => "there are none".into(),
            1..=24 => format!("there are: {}", known.join(", ")),
            more => format!("there are: {}, and {} more", known[..24].join(", "), more - 24),
        };
        Error { details: self.details.with_help(list).suggesting(word, known), ..self }
    }

    /// Points it into `source`, unless it has a place already.
    pub(crate) fn at(self, source: &str, span: &Range<usize>) -> Self {
        if self.file.is_some() || self.details.excerpt().is_some() {
            self
        } else {
            Error { details: self.details.at(source, span.clone()), ..self }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(code) = self.code {
            write!(f, "{}: ", code.name())?;
        }
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        self.details.fmt(f)
    }
}

impl std::error::Error for Error {}
