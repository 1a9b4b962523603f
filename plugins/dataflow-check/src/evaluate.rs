//! Runs a graph node by node, for all the pixels or vertices of a job at once.

use crate::format::{Graph, Lanes, Node, Rate};
use crate::leaves;
use anyhow::{Context, Result, anyhow, ensure};
use planish::ir::eval::{self, Operand};
use planish::ir::spirv::BuiltIn;
use planish::ir::{Op, Shape};
use planish::runtime::{Job, Lane, Place, Program, Results, Texture};

/// What a node gives, for each pixel or vertex.
#[derive(Clone)]
pub struct Column {
    pub shape: Shape,
    pub rows: Vec<Lanes>,
}

impl Column {
    pub fn operand(&self, at: usize) -> Operand<'_> {
        Operand { shape: self.shape, lanes: &self.rows[at][..self.shape.lanes()] }
    }

    fn numbers(&self, at: usize) -> [f64; 4] {
        std::array::from_fn(|lane| {
            if lane < self.shape.lanes() {
                self.shape.scalar.value_of(self.rows[at][lane])
            } else {
                0.0
            }
        })
    }
}

struct Run<'r> {
    program: &'r Program,
    job: &'r Job,
    rate: Rate,
    slots: &'r [Lanes],
}

pub fn run(per_draw: &Graph, graph: &Graph, program: &Program, job: &Job) -> Result<Results> {
    let first = Run { program, job, rate: Rate::Draw, slots: &[] }.columns(per_draw, 1)?;
    let mut slots = vec![Lanes::default(); per_draw.outputs.len()];
    for output in &per_draw.outputs {
        let value = nth(&first, output.node)?.rows[0];
        let slot = output.port.slot.and_then(|slot| slots.get_mut(slot));
        *slot.context("a slot is out of range")? = value;
    }
    let count = job.work(program.interface().stage) as usize;
    let columns = Run { program, job, rate: graph.rate, slots: &slots }.columns(graph, count)?;
    let discard = graph.discard.map(|node| nth(&columns, node)).transpose()?;
    let is_kept = |at: usize| discard.is_none_or(|discard| discard.rows[at][0] == 0);
    let mut results = Results::default();
    // A discarded pixel is all zeros, also where nothing is written.
    for port in &program.interface().outputs {
        results
            .outputs
            .insert(port.lane, (0..count).map(|at| (!is_kept(at)).then_some(0)).collect());
    }
    results.outputs.insert(Lane::KEPT, (0..count).map(|at| Some(is_kept(at).into())).collect());
    for output in &graph.outputs {
        let column = nth(&columns, output.node)?;
        for lane in 0..column.shape.lanes() {
            let values =
                (0..count).map(|at| Some(if is_kept(at) { column.rows[at][lane] } else { 0 }));
            results.outputs.insert(output.port.lane(lane)?, values.collect());
        }
    }
    Ok(results)
}

fn nth(columns: &[Column], node: usize) -> Result<&Column> {
    columns.get(node).with_context(|| format!("node {node} is used before it is made"))
}

fn lanes(items: impl IntoIterator<Item = u64>) -> Lanes {
    let mut items = items.into_iter();
    std::array::from_fn(|_| items.next().unwrap_or(0))
}

fn compute(op: Op, shape: Shape, operands: &[Operand]) -> Result<Lanes> {
    let mut out = eval::Lanes::default();
    eval::evaluate(op, shape, operands, &mut out)
        .map_err(|fault| anyhow!("`{}` fails: {fault:?}", op.name()))?;
    Ok(lanes(out))
}

impl Run<'_> {
    fn columns(&self, graph: &Graph, count: usize) -> Result<Vec<Column>> {
        let mut columns = Vec::new();
        for node in &graph.nodes {
            let shape = node.shape()?;
            let op = Op::from_name(&node.op);
            let args =
                node.args.iter().map(|&arg| nth(&columns, arg)).collect::<Result<Vec<_>>>()?;
            let rows = (0..count)
                .map(|at| self.node(node, op, shape, &args, at))
                .collect::<Result<_>>()?;
            columns.push(Column { shape, rows });
        }
        Ok(columns)
    }

    fn node(
        &self,
        node: &Node,
        op: Option<Op>,
        shape: Shape,
        args: &[&Column],
        at: usize,
    ) -> Result<Lanes> {
        let operands: Vec<Operand> = args.iter().map(|arg| arg.operand(at)).collect();
        let joined = || operands.iter().flat_map(|operand| operand.lanes).copied();
        match (node.op.as_str(), args) {
            ("constant", []) => Ok(lanes(node.bits.iter().copied())),
            ("input", []) if let Some(slot) = node.port.slot => {
                self.slots.get(slot).copied().context("a slot is not filled")
            }
            ("input", []) => Ok(lanes(
                (0..shape.lanes())
                    .map(|lane| self.input(node.port.lane(lane)?, shape, at))
                    .collect::<Result<Vec<_>>>()?,
            )),
            ("uniform", _) => {
                let bytes = self
                    .job
                    .buffers
                    .get(&node.buffer.binding())
                    .context("a uniform's buffer is not bound")?;
                let mut start = node.offset;
                for (index, stride) in joined().zip(&node.strides) {
                    start += index as usize * stride;
                }
                let (words, _) = bytes.get(start..).unwrap_or_default().as_chunks();
                Ok(lanes(words.iter().map(|&word| u32::from_le_bytes(word).into())))
            }
            ("swizzle", _) => Ok(lanes(node.lanes.iter().filter_map(|&lane| joined().nth(lane)))),
            ("construct", _) => Ok(lanes(joined())),
            ("call", _) => leaves::call(self.program, self.job, &node.function, shape, &operands),
            ("ddx" | "ddy" | "fwidth", [x]) => {
                let [across, down] = self.slopes(x, at)?;
                let width = std::array::from_fn(|lane| across[lane].abs() + down[lane].abs());
                let numbers = if op == Some(Op::Ddx) {
                    across
                } else if op == Some(Op::Ddy) {
                    down
                } else {
                    width
                };
                Ok(numbers.map(|number| shape.scalar.bits_of(number)))
            }
            ("sample" | "sample_lod" | "fetch" | "image_size" | "image_size_lod", _) => {
                Ok(self.texture(node, args, at)?.map(|number| shape.scalar.bits_of(number)))
            }
            _ => compute(op.with_context(|| format!("`{}` is no op", node.op))?, shape, &operands),
        }
    }

    fn input(&self, lane: Lane, shape: Shape, at: usize) -> Result<u64> {
        let [width, height] = self.job.size.map(|side| side as usize);
        let component = lane.component as usize;
        let centre = [(at % width) as f64 + 0.5, (at / width) as f64 + 0.5, 0.5, 1.0];
        let uv = if self.rate == Rate::Pixel {
            [centre[0] / width as f64, centre[1] / height as f64]
        } else {
            [at as f64, 0.0]
        };
        Ok(shape.scalar.bits_of(match lane.place {
            Place::BuiltIn(BuiltIn::FragCoord) => centre[component % 4],
            Place::BuiltIn(BuiltIn::VertexIndex) => at as f64,
            Place::BuiltIn(BuiltIn::FrontFacing) => 1.0,
            _ => {
                let port = self.program.interface().inputs.iter().find(|port| port.lane == lane);
                return port
                    .zip(self.job.inputs.get(&lane))
                    .map(|(port, ramp)| ramp.at(port, uv))
                    .context("the source has no such input");
            }
        }))
    }

    /// The two pixels of a quad whose difference is a slope.
    fn neighbours(&self, at: usize, axis: usize) -> Result<[usize; 2]> {
        ensure!(self.rate == Rate::Pixel, "only a pixel has neighbours");
        let width = self.job.size[0] as usize;
        let (position, step) = if axis == 0 { (at % width, 1) } else { (at / width, width) };
        let first = at - position % 2 * step;
        Ok([first + step, first])
    }

    fn slopes(&self, column: &Column, at: usize) -> Result<[[f64; 4]; 2]> {
        let slope = |axis| {
            self.neighbours(at, axis)
                .map(|pair| pair.map(|at| column.numbers(at)))
                .map(|[to, from]| [0, 1, 2, 3].map(|lane| to[lane] - from[lane]))
        };
        Ok([slope(0)?, slope(1)?])
    }

    fn texture(&self, node: &Node, args: &[&Column], at: usize) -> Result<[f64; 4]> {
        let column =
            |role: &str| node.roles.iter().zip(args).find(|pair| pair.0 == role).map(|pair| pair.1);
        let numbers = |role| column(role).map_or([0.0; 4], |column| column.numbers(at));
        let binding = node.texture.binding();
        let [lod, ..] = numbers("lod");
        let image = self.job.images.get(&binding).context("a texture is not bound")?;
        let place = numbers("coordinate");
        let offset = numbers("offset").map(|lane| lane as i64);
        let Some(sampler) = node.sampler else {
            let texel = [0, 1, 2].map(|axis| place[axis] as i64 + offset[axis]);
            let [width, height, depth] = image.extent(lod as u32).map(f64::from);
            return Ok(if node.op == "fetch" {
                image.texel(texel, 0, lod as i64).unwrap_or_default()
            } else {
                [width, height, depth, 0.0]
            });
        };
        let resources = self.program.interface().used_resources();
        let kind = resources
            .filter(|resource| resource.slot == binding.slot)
            .find_map(|resource| resource.image());
        let sampler =
            self.job.samplers.get(&sampler.binding()).context("a sampler is not bound")?;
        let texture =
            Texture::new(image, *sampler, kind.context("the source has no such texture")?.dim);
        let level = match column("coordinate").filter(|_| node.op == "sample") {
            Some(coordinate) => {
                // A quad has one level, which its first pixel decides.
                let corner = self.neighbours(self.neighbours(at, 0)?[1], 1)?[1];
                texture.level(place, self.slopes(coordinate, corner)?) + numbers("bias")[0]
            }
            None => lod,
        };
        Ok(texture.sample(place, level, offset, None))
    }
}
