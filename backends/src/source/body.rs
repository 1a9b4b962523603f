//! The state of the function that is being written: what each value of the IR has become in naga's.

use super::types::Form;
use naga::{Binding, Expression, Handle};
use planish_ir::{HashMap, Table, Type, Value};

pub type Expr = Handle<Expression>;

/// What a value of the IR has become.
#[derive(Clone)]
pub enum Translated {
    Value(Expr),
    Pointer(Pointer),
    /// A texture, a sampler or both, or a pointer to them.
    Handles(Vec<Expr>),
}

impl Translated {
    pub fn pointer(expr: Expr) -> Translated {
        Translated::Pointer(Pointer { expr, form: Form::default(), column: None })
    }
}

#[derive(Clone, Copy)]
pub enum Index {
    Fixed(u32),
    Dynamic(Expr),
}

#[derive(Clone, Copy)]
pub struct Pointer {
    pub expr: Expr,
    pub form: Form,
    /// Of a row-major matrix: a column has no pointer of its own, so this one still points at the whole.
    pub column: Option<(Index, Type)>,
}

/// A scalar, a vector or a built-in inside a stage's input or output variable.
#[derive(Clone)]
pub struct Port {
    pub variable: Value,
    /// The indices that lead to it from the variable.
    pub path: Vec<u32>,
    pub ty: Type,
    pub name: Option<String>,
    pub binding: Binding,
}

#[derive(Default)]
pub struct Body {
    pub function: naga::Function,
    /// The block that statements are added to.
    pub block: naga::Block,
    pub values: HashMap<Value, Translated>,
    /// How deep the expression of each value nests, down to those that have names.
    pub depths: Table<Value, u8>,
    /// The variable of each parameter of a block.
    pub slots: HashMap<Value, Expr>,
    pub open_loops: u32,
    /// The stage, if the function is an entry point.
    pub stage: Option<naga::ShaderStage>,
    /// What an entry point returns.
    pub outputs: Vec<Port>,
}
