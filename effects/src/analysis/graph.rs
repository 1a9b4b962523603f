//! The logical graph: effects, with their arguments and with what flows between them.

use crate::library::Effect;
use crate::syntax::{Span, Surface};
use indexmap::IndexMap;
use serde::Serialize;
use std::sync::Arc;

#[derive(Debug, Default, Serialize)]
pub struct Graph {
    /// Each comes after those that it reads.
    pub nodes: Vec<Node>,
    pub writes: Vec<Write>,
    pub render: Option<Surface>,
    pub warnings: Vec<String>,
}

/// An index into [`Graph::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(pub usize);

impl std::fmt::Display for NodeId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "node_{}", self.0 + 1)
    }
}

impl Serialize for NodeId {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Debug, Serialize)]
pub struct Node {
    pub id: NodeId,
    pub effect: Arc<Effect>,
    /// One for each of the effect's globals.
    pub params: IndexMap<String, Argument>,
    pub input: Option<Source>,
    /// The surface that its chain goes on to write.
    #[serde(skip)]
    pub destination: Option<Surface>,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Source {
    Node(NodeId),
    Surface(Surface),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Argument {
    Boolean(bool),
    Integer(i64),
    Number(f64),
    Vector(Vec<f64>),
    Text(String),
    /// With none, it is black.
    Picture(Option<Source>),
}

impl Argument {
    /// What a uniform gets of it.
    pub fn numbers(&self) -> Option<Vec<f64>> {
        match *self {
            Argument::Boolean(truth) => Some(vec![truth.into()]),
            Argument::Integer(number) => Some(vec![number as f64]),
            Argument::Number(number) => Some(vec![number]),
            Argument::Vector(ref lanes) => Some(lanes.clone()),
            Argument::Text(_) | Argument::Picture(_) => None,
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Write {
    pub surface: Surface,
    pub source: Source,
    /// How many nodes come before it in the program.
    #[serde(skip)]
    pub after: usize,
    #[serde(skip)]
    pub span: Span,
}
