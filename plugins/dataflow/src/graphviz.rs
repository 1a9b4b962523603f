//! Draws the graphs for people to look at.

use crate::graph::{Detail, Graph, Node, Place, Rate, Scalar};

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

fn constant(node: &Node) -> Option<String> {
    let Detail::Constant { bits } = &node.detail else { return None };
    let show = |&bits: &u32| match node.shape.0 {
        Scalar::Bool => (bits != 0).to_string(),
        Scalar::I32 => (bits as i32).to_string(),
        Scalar::U32 => bits.to_string(),
        Scalar::F32 => format!("{:?}", f32::from_bits(bits)),
    };
    let is_splat = bits.iter().all(|&lane| lane == bits[0]);
    Some(if is_splat {
        show(&bits[0])
    } else {
        format!("({})", bits.iter().map(show).collect::<Vec<_>>().join(", "))
    })
}

/// Constants are written into the nodes that use them.
fn label_and_colour(graph: &Graph, node: &Node) -> (String, &'static str) {
    let constants: Vec<_> = node.args.iter().map(|arg| constant(&graph.nodes[arg.0])).collect();
    let (mut text, colour) = match &node.detail {
        Detail::Input(port) => (port.name.clone(), "#cfe8cf"),
        Detail::Uniform { path, .. } => (path.clone(), "#cfe0f5"),
        Detail::Swizzle { lanes } if node.args.len() == 1 => {
            let letters: String =
                lanes.iter().map(|&lane| ['x', 'y', 'z', 'w'][lane as usize % 4]).collect();
            (format!(".{letters}"), "white")
        }
        Detail::Swizzle { lanes } => (format!("swizzle {lanes:?}"), "white"),
        Detail::Texture { texture, .. } => (format!("{} {}", node.op, texture.name), "#f8dcc0"),
        Detail::Call { function } => (function.clone(), "#f8dcc0"),
        _ => (constant(node).unwrap_or(node.op.into()), "white"),
    };
    if constants.iter().any(Option::is_some) {
        text += &format!(
            " {}",
            constants
                .iter()
                .map(|text| text.as_deref().unwrap_or("_"))
                .collect::<Vec<_>>()
                .join(", ")
        );
    }
    (format!("{text}\n{}", node.shape), colour)
}

pub fn draw(graphs: &[Graph]) -> String {
    let mut lines = vec![
        "digraph shader {".to_owned(),
        "  node [shape=box, style=\"rounded,filled\", fontname=Helvetica];".into(),
    ];
    let mut bridges = Vec::new();
    for (number, graph) in graphs.iter().enumerate().filter(|(_, graph)| !graph.nodes.is_empty()) {
        let title = match graph.rate {
            Rate::Draw => "per draw".into(),
            Rate::Vertex => format!("{}: per vertex", graph.entry),
            Rate::Pixel => format!("{}: per pixel", graph.entry),
        };
        lines.push(format!(
            "  subgraph cluster_{number} {{\n    label={}; fontname=Helvetica;",
            quoted(&title)
        ));
        let ends = graph.outputs.iter().map(|output| (output.port.name.as_str(), output.node));
        let ends: Vec<_> = ends.chain(graph.discard.map(|node| ("discard", node))).collect();
        for (index, node) in graph.nodes.iter().enumerate() {
            if constant(node).is_none() || ends.iter().any(|end| end.1.0 == index) {
                let (text, colour) = label_and_colour(graph, node);
                lines.push(format!(
                    "    g{number}n{index} [label={}, fillcolor=\"{colour}\"];",
                    quoted(&text)
                ));
            }
            for (position, arg) in node
                .args
                .iter()
                .enumerate()
                .filter(|(_, arg)| constant(&graph.nodes[arg.0]).is_none())
            {
                let label = if node.args.len() > 1 {
                    format!(" [label={position}, fontsize=9]")
                } else {
                    String::new()
                };
                lines.push(format!("    g{number}n{} -> g{number}n{index}{label};", arg.0));
            }
            if let Detail::Input(port) = &node.detail
                && let Place::Slot(slot) = port.place
            {
                bridges.push(format!("  g0o{slot} -> g{number}n{index} [style=dashed];"));
            }
        }
        for (index, (name, node)) in ends.into_iter().enumerate() {
            lines.push(format!(
                "    g{number}o{index} [label={}, shape=ellipse, fillcolor=\"#f5e9b0\"];",
                quoted(name)
            ));
            lines.push(format!("    g{number}n{} -> g{number}o{index};", node.0));
        }
        lines.push("  }".into());
    }
    [lines, bridges].concat().join("\n") + "\n}\n"
}
