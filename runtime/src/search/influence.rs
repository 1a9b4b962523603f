//! Finds the inputs that can change what an instruction does: a backward slice, nearest first.
//!
//! The slice only steers the search, so it need not be exact. It takes no account of the order of
//! stores, of which part of a variable they write, or of which call a parameter comes from.

use super::knobs::Knob;
use crate::operation::Operation;
use crate::{ADDRESS, Binding, Constant, Layout, Place, Program, Resource};
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionMode, Op as Spv};
use planish_ir::{Block, HashMap, HashSet, Module, Op, Props, Scalar, Type, TypeKind, Value};
use std::collections::VecDeque;
use std::rc::Rc;

/// How many values one slice looks at.
const MOST_VISITS: usize = 1500;

/// A load of more scalars than this is taken for one of the whole buffer.
const MOST_WORDS: usize = 64;

#[derive(Default)]
pub struct Slice {
    pub knobs: Vec<Knob>,
    /// The constants that those inputs meet on their way.
    pub constants: Vec<(Scalar, u64)>,
}

pub struct Influence {
    program: Rc<Program>,
    constants: Vec<Constant>,
    /// What flows into each parameter, variable and function's result, and what decides between that.
    /// For a construct, it is what decides which way control takes through it.
    feeds: HashMap<Value, Vec<Value>>,
    /// The construct that each instruction is directly in, or its function.
    parents: HashMap<Value, Value>,
    /// The calls of each function.
    calls: HashMap<Value, Vec<Value>>,
    slices: HashMap<Value, Rc<Slice>>,
}

impl Influence {
    pub fn new(program: Rc<Program>) -> Self {
        let m = program.module();
        let mut this = Influence {
            program: program.clone(),
            constants: Constant::all(m),
            feeds: HashMap::default(),
            parents: HashMap::default(),
            calls: HashMap::default(),
            slices: HashMap::default(),
        };
        for &function in &program.functions {
            this.block(m, m.body(function), function.value(), function.value());
        }
        this.connect_pointer_arguments(m);
        this
    }

    fn feed(&mut self, to: Value, from: Value) {
        self.feeds.entry(to).or_default().push(from);
    }

    fn feed_parameters(&mut self, m: &Module, block: Block, args: &[Value]) {
        for (&param, &arg) in m.params(block).iter().zip(args) {
            self.feed(param, arg);
        }
    }

    fn block(&mut self, m: &Module, block: Block, parent: Value, function: Value) {
        // Which edge a parameter comes from is up to the construct.
        let guard = Some(parent).filter(|&parent| parent != function);
        for inst in m.insts(block) {
            self.parents.insert(inst, parent);
            let Operation { op, opcode, args, .. } = Operation::of(m, inst);
            match (op, args) {
                _ if op.is(Props::CONSTRUCT) => self.construct(m, inst, function),
                _ if op.is(Props::JUMP) => {
                    let target = m.target(inst);
                    self.feed_parameters(m, target, args);
                    let owner = m.owner(target);
                    if let Some(guard) = guard.filter(|&guard| guard != owner) {
                        self.feed(owner, guard);
                    }
                    for &param in m.params(target) {
                        self.feed(param, owner);
                    }
                }
                (Op::Call, _) if let Some(call) = m.as_call(inst) => {
                    self.feed_parameters(m, m.body(call.callee), call.arguments);
                    self.calls.entry(call.callee.value()).or_default().push(inst);
                }
                (Op::Return, &[result]) => self
                    .feeds
                    .entry(function)
                    .or_default()
                    .extend([result].into_iter().chain(guard)),
                (_, &[pointer, ..])
                    if op == Op::Store
                        || op.is_atomic()
                        || matches!(
                            opcode,
                            Some(
                                Spv::CooperativeMatrixStoreKHR
                                    | Spv::CooperativeMatrixStoreTensorNV
                            )
                        ) =>
                {
                    let feeds = self.feeds.entry(root_of(m, pointer)).or_default();
                    feeds.extend([inst].into_iter().chain(guard));
                }
                // An op that calls a function for each component makes the arguments itself.
                (Op::Opaque, _) => {
                    for callee in args.iter().filter_map(|&arg| m.as_function(arg)) {
                        for &param in m.params(m.body(callee)) {
                            self.feed(param, inst);
                        }
                        self.calls.entry(callee.value()).or_default().push(inst);
                    }
                }
                _ => {}
            }
        }
    }

    fn construct(&mut self, m: &Module, construct: Value, function: Value) {
        if let Some(branch) = m.as_if(construct) {
            self.feed(construct, branch.condition);
        } else if let Some(switch) = m.as_switch(construct) {
            self.feed(construct, switch.selector);
            for case in switch.each_case(m) {
                self.feeds.entry(construct).or_default().extend(case.labels);
            }
        } else if let Some(view) = m.as_loop(construct) {
            self.feed_parameters(m, view.body, view.initial);
        }
        for block in m.blocks(construct) {
            self.block(m, block, construct, function);
        }
    }

    /// A variable that is passed to a function gets what the function stores through its parameter.
    fn connect_pointer_arguments(&mut self, m: &Module) {
        let mut edges = Vec::new();
        for call in self.calls.values().flatten().filter_map(|&call| m.as_call(call)) {
            for (param, &arg) in m.params(m.body(call.callee)).iter().zip(call.arguments) {
                for &source in self.feeds.get(param).into_iter().flatten() {
                    if Operation::of(m, source).op == Op::Store {
                        edges.push((root_of(m, arg), source));
                    }
                }
            }
        }
        for (variable, store) in edges {
            self.feed(variable, store);
        }
    }

    /// The constructs that an instruction is in, innermost first, through one call of each function.
    pub fn surroundings(&self, mut inst: Value) -> Vec<Value> {
        let mut constructs = Vec::new();
        // An op may be given the function that it is in, which no rule of the IR forbids.
        let mut visited = HashSet::default();
        while let Some(&parent) = self.parents.get(&inst).filter(|_| visited.insert(inst)) {
            if let Some(calls) = self.calls.get(&parent) {
                inst = calls[0];
            } else {
                inst = parent;
                if self.parents.contains_key(&parent) {
                    constructs.push(parent);
                }
            }
        }
        constructs
    }

    /// What decides the operands of an instruction, or the way through a construct.
    pub fn of(&mut self, inst: Value) -> Rc<Slice> {
        if let Some(slice) = self.slices.get(&inst) {
            return slice.clone();
        }
        let m = self.program.module();
        let mut slice = Slice::default();
        let mut visited = HashSet::default();
        // What a store writes cannot make it fault, and the arms of a select do not choose.
        let first = match Operation::of(m, inst) {
            Operation { op: Op::Store | Op::Load, args: &[pointer, ..], .. } => pointer,
            Operation { op: Op::Select, args: &[condition, ..], .. } => condition,
            Operation { op: Op::Next, .. } => m.owner(m.target(inst)),
            _ => inst,
        };
        let mut pending = VecDeque::from([first]);
        while let Some(value) = pending.pop_front().filter(|_| visited.len() < MOST_VISITS) {
            if visited.insert(value) {
                self.visit(value, &mut slice, &mut pending);
            }
        }
        let mut seen = HashSet::default();
        slice.knobs.retain(|&knob| seen.insert(knob));
        self.slices.entry(inst).or_insert(slice.into()).clone()
    }

    fn visit(&self, value: Value, slice: &mut Slice, pending: &mut VecDeque<Value>) {
        let m = self.program.module();
        let Operation { op, args, .. } = Operation::of(m, value);
        let fed = self.feeds.get(&value).into_iter().flatten();
        if op.is(Props::CONSTRUCT) || matches!(op, Op::Param | Op::Function) {
            return pending.extend(fed);
        }
        match (op, args) {
            (Op::Constant, _) if let Some((shape, lanes)) = m.lanes(value) => {
                slice.constants.push((shape.scalar, lanes[0]))
            }
            (Op::Spec, _) => {
                let id = m.decoration_word(value, Decoration::SpecId);
                let constant = self.constants.iter().find(|constant| Some(constant.id.0) == id);
                slice.knobs.extend(constant.map(|found| Knob::Constant(found.id.0, found.scalar)));
            }
            (Op::Global, _) => {
                self.variable(value, slice, pending);
                pending.extend(fed);
            }
            (Op::Var, _) => pending.extend(args.iter().chain(fed)),
            (Op::Call, &[callee, ..]) => pending.push_back(callee),
            (Op::Load, &[pointer, ..]) if let Some(words) = self.words(pointer) => {
                slice.knobs.extend(words)
            }
            (Op::Load, &[pointer, ..]) => pending.extend([root_of(m, pointer), pointer]),
            (Op::Store, &[pointer, stored, ..]) => pending.extend([stored, pointer]),
            // A pointer depends on the length of its array, and not on what that holds.
            (Op::Access, &[base, ref indices @ ..]) => {
                let is_chosen = |&&index: &&Value| !m.is_constant(index);
                pending.extend(indices.iter().filter(is_chosen));
                if !matches!(Operation::of(m, base).op, Op::Var | Op::Global) {
                    pending.push_back(base);
                }
                sizes(m, m.pointee_of(base), pending);
            }
            (Op::ArrayLength, &[block, ..]) => {
                let resource = self.resource(root_of(m, block));
                slice
                    .knobs
                    .extend(resource.into_iter().flat_map(Resource::bindings).map(Knob::Length));
            }
            (Op::Literal | Op::Block | Op::Text | Op::String | Op::Import, _) => {}
            _ => {
                if op.is(Props::CONVERGENT) || op == Op::Opaque && self.program.has_subgroups() {
                    slice.knobs.push(Knob::SubgroupSize);
                }
                pending.extend(args);
                pending.extend(args.iter().map(|&arg| root_of(m, arg)));
                sizes(m, m.ty(value), pending);
            }
        }
    }

    fn resource(&self, variable: Value) -> Option<&Resource> {
        self.program.interface().used_resources().find(|resource| resource.variable == variable)
    }

    fn variable(&self, variable: Value, slice: &mut Slice, pending: &mut VecDeque<Value>) {
        let m = self.program.module();
        if let Some(resource) = self.resource(variable) {
            let knob = if resource.layout().is_some() { Knob::Contents } else { Knob::Image };
            slice.knobs.extend(resource.bindings().take(4).map(knob));
        }
        let ports = self.program.interface().inputs.iter();
        for port in ports.filter(|port| port.variable == variable) {
            let Place::BuiltIn(built_in) = port.lane.place else {
                slice.knobs.push(Knob::Input(port.lane, port.scalar));
                continue;
            };
            use BuiltIn::*;
            match built_in {
                GlobalInvocationId | WorkgroupId | NumWorkgroups => slice.knobs.push(Knob::Extent),
                FragCoord | VertexIndex => slice.knobs.push(Knob::Extent),
                SubgroupSize | SubgroupId | NumSubgroups | SubgroupLocalInvocationId => {
                    slice.knobs.push(Knob::SubgroupSize)
                }
                LocalInvocationId | LocalInvocationIndex => {}
                _ => slice.knobs.push(Knob::Input(port.lane, port.scalar)),
            }
            let function = self.program.entry().function;
            pending.extend(m.workgroup_size_constant());
            pending.extend(m.mode(function, ExecutionMode::LocalSizeId).unwrap_or_default());
        }
    }

    /// The scalars behind a pointer to a fixed place in a buffer.
    fn words(&self, pointer: Value) -> Option<Vec<Knob>> {
        let m = self.program.module();
        let resource = self.resource(m.root_of(pointer)).filter(|resource| resource.count == 1)?;
        let mut layout = resource.layout()?;
        let mut start = 0;
        for index in m.access_path(pointer) {
            let index = m.index_value(index)? as usize;
            let (offset, inner) = match &**layout {
                Layout::Struct(fields) => {
                    fields.get(index).map(|f| (f.offset as usize, &f.layout))?
                }
                Layout::List { element, stride, .. } => (index * *stride as usize, element),
                _ => return None,
            };
            start += offset;
            layout = inner;
        }
        if layout.size(0) > 8 * MOST_WORDS as u64 {
            return None;
        }
        let buffer = Binding { slot: resource.slot, element: 0 };
        let mut words = Vec::new();
        layout.walk_leaves(start, 0, &mut |offset, leaf| match *leaf {
            Layout::Scalar(scalar) => words.push(Knob::Word { buffer, offset, scalar }),
            Layout::Address(_) => words.push(Knob::Word { buffer, offset, scalar: ADDRESS }),
            _ => {}
        });
        Some(words)
    }
}

/// [`Module::root_of`], through opaque access chains too.
fn root_of(m: &Module, mut pointer: Value) -> Value {
    while let Operation { op: Op::Access | Op::Copy, args: &[base, ..], .. } =
        Operation::of(m, pointer)
    {
        pointer = base;
    }
    pointer
}

/// Adds the constants that decide how large a type is.
fn sizes(m: &Module, mut ty: Type, pending: &mut VecDeque<Value>) {
    while let TypeKind::Array { element, len, .. } = m.kind(ty) {
        pending.extend(len);
        ty = element;
    }
    pending.extend(m.opaque_operands(ty));
}
