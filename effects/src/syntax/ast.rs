//! The tree of a program. A chain is a flat list of calls.

use indexmap::IndexMap;
use serde::Serialize;
use std::fmt;

/// Bytes of the program's text.
pub type Span = std::ops::Range<usize>;

/// One of `o0` to `o7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Surface(pub u8);

impl Surface {
    pub const COUNT: u8 = 8;

    pub fn named(name: &str) -> Option<Surface> {
        match name.as_bytes() {
            [b'o', digit @ b'0'..=b'9'] => {
                Some(Surface(digit - b'0')).filter(|surface| surface.0 < Self::COUNT)
            }
            _ => None,
        }
    }
}

impl fmt::Display for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "o{}", self.0)
    }
}

impl Serialize for Surface {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A part of the tree, and where it was written.
#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct At<T> {
    pub node: T,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Debug, Serialize)]
#[serde(tag = "type")]
pub struct Program {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub search: Vec<At<String>>,
    /// The statements that are not among `vars`. Their spans tell the order of the two.
    pub plans: Vec<At<Statement>>,
    pub vars: Vec<At<Statement>>,
    pub render: Option<Expr>,
}

pub type Block = Vec<At<Statement>>;

#[derive(Debug, Serialize)]
#[serde(tag = "type")]
pub enum Statement {
    VarAssign {
        name: String,
        expr: Expr,
    },
    /// Gives a variable that exists another value.
    Update {
        name: String,
        expr: Expr,
    },
    IfStmt {
        arms: Vec<Arm>,
        #[serde(rename = "else")]
        otherwise: Block,
    },
    LoopStmt {
        count: Option<Expr>,
        body: Block,
    },
    Break,
    Continue,
    #[serde(untagged)]
    Chain {
        chain: Vec<Expr>,
        out: Option<Expr>,
    },
}

#[derive(Debug, Serialize)]
pub struct Arm {
    pub condition: Expr,
    pub body: Block,
}

pub type Expr = At<Term>;

#[derive(Debug, Serialize)]
#[serde(tag = "type")]
pub enum Term {
    Number {
        value: f64,
    },
    String {
        value: String,
    },
    Boolean {
        value: bool,
    },
    Color {
        value: [f64; 4],
    },
    Vector {
        items: Vec<Expr>,
    },
    Ident {
        name: String,
    },
    Member {
        path: Vec<String>,
    },
    OutputRef {
        name: Surface,
    },
    Unary {
        op: Operator,
        operand: Box<Expr>,
    },
    Binary {
        op: Operator,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Call {
        name: String,
        args: Vec<Expr>,
        #[serde(skip_serializing_if = "IndexMap::is_empty")]
        kwargs: IndexMap<String, Expr>,
    },
    /// Its first link may be a variable or a surface, and the others are calls.
    Chain {
        chain: Vec<Expr>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Not,
}
