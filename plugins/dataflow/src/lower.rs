//! Turns each flattened entry point into a graph, by running it on nodes in place of numbers.

use crate::errors::{lacks, no_flow};
use crate::graph::{Detail, Graph, NodeId, Output, Rate, Resource, Scalar, Shape};
use crate::values::{Index, Lowered};
use planish_sdk::spirv::{Decoration, ExecutionModel, StorageClass};
use planish_sdk::{EntryPoint, Error, Flags, Module, Op, Props, Result, Type, TypeKind, Value};
use std::collections::HashMap;

/// Selects for large arrays can make a graph far larger than its shader.
const MOST_NODES: usize = 4_000_000;

/// The graph for each draw, and then that of each entry point.
pub fn graphs(m: &Module) -> Result<Vec<Graph>> {
    let first = m.with_preshader(|first| {
        let results = results_buffer(first);
        let entry = *first.header().entry_points.first().ok_or_else(|| lacks("libraries"))?;
        Ok::<_, Error>((Lowering::run(first, entry, Rate::Draw, results.as_ref())?, results))
    });
    let (per_draw, results) = first.transpose()?.unwrap_or_default();
    let mut graphs = vec![per_draw];
    for entry in m.header().entry_points {
        let rate = match entry.stage {
            ExecutionModel::Vertex => Rate::Vertex,
            ExecutionModel::Fragment => Rate::Pixel,
            stage => {
                return Err(
                    lacks(&format!("{stage:?} stage")).help("it takes vertex and fragment shaders")
                );
            }
        };
        graphs.push(Lowering::run(m, entry, rate, results.as_ref())?);
    }
    Ok(graphs)
}

/// The buffer that a preshader stores to, through access chains.
fn results_buffer(preshader: &Module) -> Option<Resource> {
    for &store in preshader.find(&[Op::Store]) {
        let pointer = preshader.operand(store, 0);
        let base = preshader.operand(pointer, 0);
        if preshader.op(base) == Op::Global {
            return Some(resource(preshader, base));
        }
    }
    None
}

pub fn resource(m: &Module, global: Value) -> Resource {
    let [set, binding] = [Decoration::DescriptorSet, Decoration::Binding]
        .map(|kind| m.decoration_word(global, kind));
    Resource {
        name: m.name(global).unwrap_or_default().into(),
        set: set.or(binding.and(Some(0))),
        binding,
    }
}

pub struct Lowering<'m> {
    pub m: &'m Module,
    pub graph: Graph,
    /// The buffer that carries the results of the graph for each draw.
    results: Option<&'m Resource>,
    values: HashMap<Value, Lowered>,
    /// What each variable holds now.
    memory: HashMap<Value, Lowered>,
}

impl<'m> Lowering<'m> {
    fn run(
        m: &'m Module,
        entry: EntryPoint,
        rate: Rate,
        results: Option<&'m Resource>,
    ) -> Result<Graph> {
        let mut this = Lowering {
            m,
            graph: Graph::default(),
            results,
            values: HashMap::new(),
            memory: HashMap::new(),
        };
        this.graph.rate = rate;
        this.graph.entry = entry.name.into();
        for inst in m.instructions(m.operand(entry.function, 0)) {
            this.instruction(inst).map_err(|error| error.at(inst))?;
            if this.graph.nodes.len() > MOST_NODES {
                return Err(lacks(&format!("room for more than {MOST_NODES} nodes")).at(inst));
            }
        }
        for &global in m.header().globals {
            let Some(lowered) = this.memory.get(&global) else { continue };
            if this.pointee(global)?.0 == StorageClass::Output
                || (rate == Rate::Draw && this.is_results(global))
            {
                let ports =
                    this.ports(global, rate == Rate::Draw)?.into_iter().map(|(port, _)| port);
                this.graph
                    .outputs
                    .extend(ports.zip(lowered.leaves()).map(|(port, node)| Output { port, node }));
            }
        }
        this.graph.prune();
        Ok(this.graph)
    }

    /// Nothing, for a type that is no scalar or vector.
    pub fn shape(&self, ty: Type) -> Result<Option<Shape>> {
        Ok(Some(match self.m.kind(ty) {
            TypeKind::Bool => Shape(Scalar::Bool, 1),
            TypeKind::Sint(32) => Shape(Scalar::I32, 1),
            TypeKind::Uint(32) => Shape(Scalar::U32, 1),
            TypeKind::Float(32) => Shape(Scalar::F32, 1),
            TypeKind::Vector { lane, len } => {
                return Ok(self.shape(lane)?.map(|lane| Shape(lane.0, len)));
            }
            TypeKind::Matrix { .. } | TypeKind::Array { .. } | TypeKind::Struct(_) => {
                return Ok(None);
            }
            _ => return Err(lacks("values but 32-bit numbers, booleans and their composites")),
        }))
    }

    pub fn result_shape(&self, inst: Value) -> Result<Shape> {
        self.shape(self.m.type_of(inst))?
            .ok_or_else(|| lacks(&format!("`{}` that gives a composite", self.m.op(inst).name())))
    }

    pub fn pointee(&self, pointer: Value) -> Result<(StorageClass, Type)> {
        match self.m.kind(self.m.type_of(pointer)) {
            TypeKind::Pointer { class, pointee, .. } => Ok((class, pointee)),
            _ => Err(lacks("such pointer")),
        }
    }

    fn is_results(&self, global: Value) -> bool {
        let this = resource(self.m, global);
        self.results
            .is_some_and(|results| (results.set, results.binding) == (this.set, this.binding))
    }

    /// A tree for a type, with what `leaf` gives for each of its scalars and vectors.
    fn tree(
        &mut self,
        ty: Type,
        leaf: &mut impl FnMut(&mut Graph, Shape) -> NodeId,
    ) -> Result<Lowered> {
        Ok(match self.shape(ty)? {
            Some(shape) => Lowered::Node(leaf(&mut self.graph, shape)),
            None => Lowered::Parts(
                self.m
                    .parts(ty)
                    .into_iter()
                    .map(|part| self.tree(part, leaf))
                    .collect::<Result<_>>()?,
            ),
        })
    }

    fn zero(&mut self, ty: Type) -> Result<Lowered> {
        self.tree(ty, &mut |graph, shape| graph.splat(shape, 0))
    }

    pub fn lowered(&mut self, value: Value) -> Result<Lowered> {
        if let Some(lowered) = self.values.get(&value) {
            return Ok(lowered.clone());
        }
        let m = self.m;
        let ty = self.m.type_of(value);
        let bits = |lane| if m.op(lane) == Op::Constant { m.bits(lane) as u32 } else { 0 };
        let lowered = match m.op(value) {
            Op::Global => Lowered::Pointer(value, Vec::new()),
            Op::Null | Op::Undef => self.zero(ty)?,
            Op::Constant => Lowered::Node(self.graph.splat(self.result_shape(value)?, bits(value))),
            Op::Composite => match self.shape(ty)? {
                Some(shape) => {
                    let bits = m.operands(value).into_iter().map(bits).collect();
                    Lowered::Node(self.graph.add("constant", shape, &[], Detail::Constant { bits }))
                }
                None => Lowered::Parts(self.all_lowered(&m.operands(value))?),
            },
            _ => {
                return Err(lacks("specialization constants")
                    .help("make it a plain constant, or a uniform"));
            }
        };
        Ok(self.values.entry(value).or_insert(lowered).clone())
    }

    fn all_lowered(&mut self, values: &[Value]) -> Result<Vec<Lowered>> {
        values.iter().map(|&value| self.lowered(value)).collect()
    }

    pub fn nodes(&mut self, values: &[Value]) -> Result<Vec<NodeId>> {
        values.iter().map(|&value| self.lowered(value)?.node()).collect()
    }

    fn path(&mut self, indices: &[Value]) -> Result<Vec<Index>> {
        let index = |&index: &Value| match self.m.op(index) {
            Op::Literal | Op::Constant => Ok(Index::Fixed(self.m.bits(index) as u32)),
            _ => self.lowered(index)?.node().map(Index::Node),
        };
        indices.iter().map(index).collect()
    }

    fn pointer(&mut self, value: Value) -> Result<(Value, Vec<Index>)> {
        if let Lowered::Pointer(root, path) = self.lowered(value)? {
            Ok((root, path))
        } else {
            Err(lacks("such pointer"))
        }
    }

    /// Takes a variable's contents out of `memory`, or gives those that it starts with.
    fn take_contents(&mut self, root: Value) -> Result<Lowered> {
        if let Some(lowered) = self.memory.remove(&root) {
            return Ok(lowered);
        }
        let (class, ty) = self.pointee(root)?;
        let is_results = self.is_results(root);
        if class == StorageClass::Input || (is_results && self.graph.rate != Rate::Draw) {
            let ports = self.ports(root, is_results)?.into_iter();
            let nodes: Vec<_> = ports
                .map(|(port, shape)| self.graph.add("input", shape, &[], Detail::Input(port)))
                .collect();
            let mut nodes = nodes.into_iter();
            return self.tree(ty, &mut |graph, shape| {
                nodes.next().unwrap_or_else(|| graph.splat(shape, 0))
            });
        }
        match self.m.operands(root).first() {
            _ if !is_results
                && !matches!(
                    class,
                    StorageClass::Function | StorageClass::Private | StorageClass::Output
                ) =>
            {
                Err(lacks("storage buffers or shared memory"))
            }
            Some(&start) => self.lowered(start),
            None => self.zero(ty),
        }
    }

    fn load(&mut self, pointer: Value) -> Result<Lowered> {
        let (root, path) = self.pointer(pointer)?;
        let (class, ty) = self.pointee(root)?;
        let is_uniform = matches!(class, StorageClass::Uniform | StorageClass::PushConstant)
            && self.m.decoration(ty, Decoration::Block).is_some();
        match class {
            StorageClass::UniformConstant if path.is_empty() => {
                Ok(Lowered::Handles(vec![resource(self.m, root)]))
            }
            StorageClass::UniformConstant => Err(lacks("arrays of textures")),
            _ if is_uniform && !self.is_results(root) => self.uniform(root, &path),
            _ => {
                let contents = self.take_contents(root)?;
                self.graph.read(self.memory.entry(root).or_insert(contents), &path)
            }
        }
    }

    fn instruction(&mut self, inst: Value) -> Result {
        let m = self.m;
        let op = self.m.op(inst);
        let args = self.m.operands(inst);
        match (op, &args[..]) {
            (Op::Return | Op::Unreachable, _) => {}
            (Op::Kill | Op::Terminate | Op::Demote, _) => {
                self.graph.discard = Some(self.graph.splat(Shape(Scalar::Bool, 1), 1))
            }
            (Op::If, &[condition, then, otherwise]) => {
                self.discard_if(condition, [then, otherwise])?
            }
            (Op::Store, &[pointer, value, ..]) => {
                let (root, path) = self.pointer(pointer)?;
                let value = self.lowered(value)?;
                let contents = self.take_contents(root)?;
                self.graph.write(self.memory.entry(root).or_insert(contents), &path, &value)?;
            }
            _ if m.props(op).contains(Props::CONSTRUCT) => return Err(no_flow()),
            _ => {
                let lowered = self.value(inst, op, &args)?;
                self.values.insert(inst, lowered);
            }
        }
        Ok(())
    }

    /// The one branch that flattening leaves: a last `if` that only discards.
    fn discard_if(&mut self, condition: Value, arms: [Value; 2]) -> Result {
        let m = self.m;
        let [yes, no] =
            arms.map(|arm| m.instructions(arm).map(|inst| m.op(inst)).collect::<Vec<_>>());
        let discards =
            |arm: &[Op]| matches!(arm, [Op::Kill | Op::Terminate] | [Op::Demote, Op::Exit]);
        let condition = self.lowered(condition)?.node()?;
        self.graph.discard = Some(match (&yes[..], &no[..]) {
            _ if self.graph.discard.is_some() => return Err(no_flow()),
            (yes, [Op::Exit]) if discards(yes) => condition,
            ([Op::Exit], no) if discards(no) => {
                self.graph.plain("not", Shape(Scalar::Bool, 1), &[condition])
            }
            _ => return Err(no_flow()),
        });
        Ok(())
    }

    fn value(&mut self, inst: Value, op: Op, args: &[Value]) -> Result<Lowered> {
        let m = self.m;
        match (op, args) {
            (Op::Var, _) => Ok(Lowered::Pointer(inst, Vec::new())),
            (Op::Access, &[base, ref indices @ ..]) => {
                let (root, path) = self.pointer(base)?;
                Ok(Lowered::Pointer(root, [path, self.path(indices)?].concat()))
            }
            (Op::Load, &[pointer, ..]) => self.load(pointer),
            (Op::Copy | Op::CopyLogical, &[source, ..]) => self.lowered(source),
            (Op::Construct, parts) if self.shape(m.type_of(inst))?.is_none() => {
                self.all_lowered(parts).map(Lowered::Parts)
            }
            (Op::Extract | Op::ExtractLane, &[whole, ref indices @ ..]) => {
                let whole = self.lowered(whole)?;
                let path = self.path(indices)?;
                self.graph.read(&whole, &path)
            }
            (Op::Insert, &[part, whole, ref indices @ ..])
            | (Op::InsertLane, &[whole, part, ref indices @ ..]) => {
                let part = self.lowered(part)?;
                let mut whole = self.lowered(whole)?;
                let path = self.path(indices)?;
                self.graph.write(&mut whole, &path, &part)?;
                Ok(whole)
            }
            (Op::Shuffle, &[first, second, ref picks @ ..]) => {
                let mut vectors = self.nodes(&[first, second])?;
                vectors.dedup();
                let count: u32 = vectors.iter().map(|&vector| self.graph.shape(vector).1).sum();
                let lanes = picks.iter().map(|&lane| m.bits(lane) as u32 % count).collect();
                Ok(Lowered::Node(self.graph.swizzle(&vectors, lanes)))
            }
            (Op::Select, &[condition, if_true, if_false]) => {
                let condition = self.lowered(condition)?;
                let if_true = self.lowered(if_true)?;
                let if_false = self.lowered(if_false)?;
                self.graph.select(condition.node()?, &if_true, &if_false)
            }
            (Op::Call, &[callee, ref arguments @ ..]) if m.flags(inst).contains(Flags::PURE) => {
                let function = m.name(callee).unwrap_or_default().into();
                let nodes = self.nodes(arguments)?;
                let shape = self.result_shape(inst)?;
                Ok(Lowered::Node(self.graph.add("call", shape, &nodes, Detail::Call { function })))
            }
            (Op::Call, _) => {
                Err(lacks("call that has effects, takes a pointer or reads a variable"))
            }
            _ if let Some(lowered) = self.texture(inst, op, args)? => Ok(lowered),
            _ if m.op_info(op).is_leaf && m.props(op).contains(Props::PURE) => {
                let nodes = self.nodes(args)?;
                Ok(Lowered::Node(self.graph.plain(op.name(), self.result_shape(inst)?, &nodes)))
            }
            _ => Err(lacks(&format!("`{}`", op.name()))),
        }
    }
}
