//! What can go wrong, each with its code.

use planish_ir::ErrorKind;
use std::fmt;
use std::ops::Range;

pub type Result<T, E = Error> = std::result::Result<T, E>;

macro_rules! codes {
    ($($code:ident $name:literal,)*) => {
        /// `docs/effects.md` says what each means.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Code { $($code,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$code => $name,)* }
            }
        }
    };
}

codes! {
    Syntax "ERR_SYNTAX",
    UnknownIdent "ERR_UNKNOWN_IDENT",
    ArgType "ERR_ARG_TYPE",
    ControlFlowInvalid "ERR_CONTROL_FLOW_INVALID",
    Schema "ERR_SCHEMA",
    DupPassName "ERR_DUP_PASS_NAME",
    BadTexRef "ERR_BAD_TEX_REF",
    PingpongUndecl "ERR_PINGPONG_UNDECL",
    IterNoPingpong "ERR_ITER_NO_PINGPONG",
    EnumInvalid "ERR_ENUM_INVALID",
    ConditionSyntax "ERR_CONDITION_SYNTAX",
    ComputeUnsupportedFeature "ERR_COMPUTE_UNSUPPORTED_FEATURE",
    ComputeMrtUnsupported "ERR_COMPUTE_MRT_UNSUPPORTED",
    NoInput "ERR_NO_INPUT",
    Cycle "ERR_CYCLE",
    ViewportBounds "ERR_VIEWPORT_BOUNDS",
    WorkgroupLimit "ERR_WORKGROUP_LIMIT",
    UniformCoerce "ERR_UNIFORM_COERCE",
    SurfaceMultiwrite "ERR_SURFACE_MULTIWRITE",
    TooManyTextures "ERR_TOO_MANY_TEXTURES",
    DimensionInvalid "ERR_DIMENSION_INVALID",
    FormatUnsupported "ERR_FORMAT_UNSUPPORTED",
    ShaderCompile "ERR_SHADER_COMPILE",
    ShaderLink "ERR_SHADER_LINK",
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
    /// There is none for a failure of a file, of the device or of a limit.
    pub fn code(&self) -> Option<Code> {
        self.code
    }

    /// The effect's file that it is in. With none, a line that it has is the program's.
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
        match self.file.is_some() || self.details.excerpt().is_some() {
            true => self,
            false => Error { details: self.details.at(source, span.clone()), ..self },
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code
            .map(Code::name)
            .into_iter()
            .chain(self.file())
            .try_for_each(|part| write!(f, "{part}: "))?;
        self.details.fmt(f)
    }
}

impl std::error::Error for Error {}
