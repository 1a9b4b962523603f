//! The graphs, as the JSON has them.

use serde::{Serialize, Serializer};
use std::collections::HashMap;
use std::fmt;

/// The version of the JSON.
const FORMAT: u32 = 1;

/// A position in a graph's nodes. Each node comes after its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct NodeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Bool,
    I32,
    U32,
    F32,
}

/// One to four scalars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape(pub Scalar, pub u32);

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scalar = match self.0 {
            Scalar::Bool => "bool",
            Scalar::I32 => "i32",
            Scalar::U32 => "u32",
            Scalar::F32 => "f32",
        };
        if self.1 == 1 { f.write_str(scalar) } else { write!(f, "vec{}<{scalar}>", self.1) }
    }
}

impl Serialize for Shape {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A descriptor, or with no set and binding the push constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Resource {
    pub name: String,
    pub set: Option<u32>,
    pub binding: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Place {
    Location(u32),
    /// SPIR-V's number for it.
    BuiltIn(u32),
    /// A result of the graph for each draw.
    Slot(u32),
}

/// An input or an output.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Port {
    pub name: String,
    #[serde(flatten)]
    pub place: Place,
    /// That of its first lane.
    pub component: u32,
}

/// What a node has besides its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Detail {
    None {},
    Constant {
        bits: Vec<u32>,
    },
    Input(Port),
    /// Each argument is an index, which adds its stride to the offset.
    Uniform {
        path: String,
        buffer: Resource,
        offset: u32,
        strides: Vec<u32>,
    },
    /// They count through the lanes of all the arguments.
    Swizzle {
        lanes: Vec<u32>,
    },
    Texture {
        texture: Resource,
        sampler: Option<Resource>,
        roles: Vec<&'static str>,
    },
    Call {
        function: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Node {
    pub op: &'static str,
    #[serde(rename = "type")]
    pub shape: Shape,
    pub args: Vec<NodeId>,
    #[serde(flatten)]
    pub detail: Detail,
}

#[derive(Clone, Debug, Serialize)]
pub struct Output {
    #[serde(flatten)]
    pub port: Port,
    pub node: NodeId,
}

/// How often a graph runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Rate {
    #[default]
    Draw,
    Vertex,
    Pixel,
}

#[derive(Default)]
pub struct Graph {
    pub rate: Rate,
    pub entry: String,
    pub nodes: Vec<Node>,
    pub outputs: Vec<Output>,
    /// Whether the pixel is thrown away.
    pub discard: Option<NodeId>,
    known: HashMap<Node, NodeId>,
}

impl Graph {
    /// The node that is like this one, which is new if there is none.
    pub fn add(
        &mut self,
        op: &'static str,
        shape: Shape,
        args: &[NodeId],
        detail: Detail,
    ) -> NodeId {
        *self.known.entry(Node { op, shape, args: args.into(), detail }).or_insert_with_key(
            |node| {
                self.nodes.push(node.clone());
                NodeId(self.nodes.len() - 1)
            },
        )
    }

    pub fn plain(&mut self, op: &'static str, shape: Shape, args: &[NodeId]) -> NodeId {
        self.add(op, shape, args, Detail::None {})
    }

    pub fn splat(&mut self, shape: Shape, bits: u32) -> NodeId {
        self.add("constant", shape, &[], Detail::Constant { bits: vec![bits; shape.1 as usize] })
    }

    pub fn shape(&self, node: NodeId) -> Shape {
        self.nodes[node.0].shape
    }

    pub fn swizzle(&mut self, vectors: &[NodeId], lanes: Vec<u32>) -> NodeId {
        let shape = Shape(self.shape(vectors[0]).0, lanes.len() as u32);
        self.add("swizzle", shape, vectors, Detail::Swizzle { lanes })
    }

    /// Drops the nodes that no output needs.
    pub fn prune(&mut self) {
        let mut is_needed = vec![false; self.nodes.len()];
        for root in self.roots() {
            is_needed[root.0] = true;
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if is_needed[index] {
                for arg in &node.args {
                    is_needed[arg.0] = true;
                }
            }
        }
        let mut new_ids = Vec::new();
        for (mut node, is_needed) in std::mem::take(&mut self.nodes).into_iter().zip(is_needed) {
            new_ids.push(NodeId(self.nodes.len()));
            if is_needed {
                for arg in &mut node.args {
                    *arg = new_ids[arg.0];
                }
                self.nodes.push(node);
            }
        }
        for root in self.roots() {
            *root = new_ids[root.0];
        }
        self.known.clear();
    }

    /// The nodes of the outputs, and that of the discard.
    fn roots(&mut self) -> impl Iterator<Item = &mut NodeId> {
        self.outputs.iter_mut().map(|output| &mut output.node).chain(&mut self.discard)
    }
}

/// One node to a line, so that the file can be read and compared.
pub fn to_json(graphs: &[Graph]) -> serde_json::Result<String> {
    fn lines(items: &[impl Serialize]) -> serde_json::Result<String> {
        let items = items.iter().map(|item| Ok(format!("\n    {}", serde_json::to_string(item)?)));
        Ok(format!("[{}\n  ]", items.collect::<serde_json::Result<Vec<_>>>()?.join(",")))
    }
    let graph = |graph: &Graph| {
        let [rate, entry, discard] = [
            serde_json::to_value(graph.rate)?,
            graph.entry.as_str().into(),
            serde_json::to_value(graph.discard)?,
        ];
        let nodes = lines(&graph.nodes)?;
        let outputs = lines(&graph.outputs)?;
        Ok(format!(
            "\n  {{\"rate\":{rate},\"entry\":{entry},\"discard\":{discard},\"nodes\":{nodes},\"outputs\":{outputs}}}"
        ))
    };
    let graphs = graphs.iter().map(graph).collect::<serde_json::Result<Vec<_>>>()?;
    Ok(format!("{{\"format\":{FORMAT},\"graphs\":[{}\n]}}\n", graphs.join(",")))
}
