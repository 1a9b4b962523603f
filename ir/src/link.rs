//! Copies a function or an entry point from one module into another, with all that it uses.

use crate::{
    Block, Decoration, EntryPoint, ExecutionMode, Function, HashMap, Module, Op, Props, SourceLine,
    Subject, Type, TypeKind, Value, Values,
};

struct Importer<'i> {
    to: &'i mut Module,
    from: &'i Module,
    values: HashMap<Value, Value>,
    types: HashMap<Type, Type>,
    keeps_lines: bool,
}

/// What stands in one module for the values and the types of another, from one import to the next.
#[derive(Default)]
pub(crate) struct Copies {
    pub values: HashMap<Value, Value>,
    types: HashMap<Type, Type>,
}

impl Copies {
    /// Copies `function` with all that it uses and that has no copy yet. The header stays as it is.
    pub fn import(&mut self, to: &mut Module, from: &Module, function: Function) -> Function {
        let Copies { values, types } = std::mem::take(self);
        let mut importer = Importer { to, from, values, types, keeps_lines: false };
        let copy = Function(importer.value(function.value()));
        *self = Copies { values: importer.values, types: importer.types };
        copy
    }
}

/// Copies entry points into modules of their own, each in time that follows its own size.
pub struct Splitter<'s> {
    from: &'s Module,
    /// Where each global is among the others.
    positions: HashMap<Value, usize>,
    /// The globals that matter to every entry point, whether or not it names them.
    common: Vec<Value>,
    modes: HashMap<Function, Vec<&'s ExecutionMode>>,
}

impl<'s> Splitter<'s> {
    /// The aliases of `from` are resolved.
    pub fn new(from: &'s Module) -> Self {
        let mut modes = HashMap::<_, Vec<_>>::default();
        for mode in &from.header.modes {
            modes.entry(mode.function).or_default().push(mode);
        }
        let globals = from.globals().iter().copied();
        let constants = globals.clone().filter(|&global| from.op(global) == Op::Spec);
        let common = constants.chain(from.workgroup_size_constant()).collect();
        Splitter { from, positions: globals.zip(0..).collect(), common, modes }
    }

    /// A module of one entry point. Its variables and specialization constants keep their order.
    pub fn module_of(&self, entry: &EntryPoint) -> Module {
        let from = self.from;
        let mut to = Module::new();
        to.header.version = from.header.version;
        to.header.addressing = from.header.addressing;
        to.header.memory_model = from.header.memory_model;
        to.preshader.clone_from(&from.preshader);
        let mut importer = Importer { keeps_lines: true, ..Importer::new(&mut to, from) };
        let mut globals: Vec<Value> = from.used_by(entry.function).into_iter().collect();
        globals.extend(self.common.iter().chain(&entry.interface));
        globals.retain(|global| self.positions.contains_key(global));
        globals.sort_by_key(|global| self.positions[global]);
        importer.all(&globals);
        let function = Function(importer.value(entry.function.value()));
        let interface = importer.all(&entry.interface).to_vec();
        for &mode in self.modes.get(&entry.function).into_iter().flatten() {
            let operands = importer.all(&mode.operands).to_vec();
            importer.to.header.modes.push(ExecutionMode { function, operands, ..*mode });
        }
        to.entry_points.push(EntryPoint { function, interface, ..entry.clone() });
        to
    }
}

impl Module {
    /// Copies `function` of the module `from`, whose aliases are resolved,
    /// with its callees, its globals and the module's
    /// capabilities. Each of `shared` is a global of `from`, and the one here that stands for it. Source
    /// lines are not kept.
    pub fn import(&mut self, from: &Module, function: Function, shared: &[[Value; 2]]) -> Function {
        let mut importer = Importer::new(self, from);
        importer.values.extend(shared.iter().map(|&[theirs, own]| (theirs, own)));
        Function(importer.value(function.value()))
    }
}

impl<'i> Importer<'i> {
    /// Gives `to` the capabilities and the extensions of `from`.
    fn new(to: &'i mut Module, from: &'i Module) -> Self {
        let lacking =
            from.header.capabilities.iter().filter(|code| !to.header.capabilities.contains(code));
        to.header.capabilities.extend(lacking.collect::<Vec<_>>());
        for name in from.header.extensions.iter() {
            to.header.add_extension(name);
        }
        if to.header.grammar.is_none() {
            to.header.grammar.clone_from(&from.header.grammar);
        }
        Importer {
            to,
            from,
            values: HashMap::default(),
            types: HashMap::default(),
            keeps_lines: false,
        }
    }

    fn all(&mut self, values: &[Value]) -> Values {
        values.iter().map(|&value| self.value(value)).collect()
    }

    fn import_metadata(&mut self, old: impl Into<Subject>, new: impl Into<Subject>) {
        let old = old.into();
        let new = new.into();
        let from = self.from;
        if let Some(name) = from.name_bytes(old) {
            self.to.set_name(new, name);
        }
        for decoration in from.decorations(old) {
            let operands = self.all(&decoration.operands);
            self.to.decorate(new, Decoration::new(decoration.kind, &operands));
        }
    }

    fn pair(&mut self, old: Value, new: Value) {
        self.values.insert(old, new);
        self.to.add_flags(new, self.from.flags(old));
        if let Some(location) = self.from.location(old).filter(|_| self.keeps_lines) {
            let line = self.from.source_line(location);
            let line = SourceLine { file: self.value(line.file), ..line };
            let location = self.to.add_location(line);
            self.to.set_location(new, Some(location));
        }
        self.import_metadata(old, new);
    }

    fn ty(&mut self, old: Type) -> Type {
        if let Some(&known) = self.types.get(&old) {
            return known;
        }
        let kind = match self.from.kind(old) {
            TypeKind::Struct(_) => return self.structure(old),
            TypeKind::Opaque(_) => {
                let operands = self.all(self.from.opaque_operands(old)).to_vec();
                return *self.types.entry(old).or_insert(self.to.add_opaque_type(operands));
            }
            TypeKind::Vector { lane, len } => TypeKind::Vector { lane: self.ty(lane), len },
            TypeKind::Matrix { column, len } => TypeKind::Matrix { column: self.ty(column), len },
            TypeKind::Array { element, len, stride } => TypeKind::Array {
                element: self.ty(element),
                len: len.map(|len| self.value(len)),
                stride,
            },
            TypeKind::Pointer { class, pointee, stride } => {
                TypeKind::Pointer { class, pointee: self.ty(pointee), stride }
            }
            TypeKind::Image(image) => {
                TypeKind::Image(crate::ImageType { texel: self.ty(image.texel), ..image })
            }
            TypeKind::SampledImage { image } => TypeKind::SampledImage { image: self.ty(image) },
            kind @ (TypeKind::Void | TypeKind::Scalar(_) | TypeKind::Sampler) => kind,
        };
        *self.types.entry(old).or_insert(self.to.intern(kind))
    }

    fn structure(&mut self, old: Type) -> Type {
        let new = *self.types.entry(old).or_insert(self.to.declare_struct());
        let members: Vec<Type> =
            self.from.members(old).iter().map(|&member| self.ty(member)).collect();
        for index in 0..members.len() as u32 {
            self.import_metadata(Subject::Member(old, index), Subject::Member(new, index))
        }
        self.to.define_struct(new, members);
        self.import_metadata(old, new);
        new
    }

    /// Instructions, parameters and blocks have been paired before their uses.
    fn value(&mut self, old: Value) -> Value {
        if let Some(&known) = self.values.get(&old) {
            return known;
        }
        let from = self.from;
        let op = self.from.op(old);
        let ty = self.ty(self.from.ty(old));
        if let Some(function) = from.as_function(old) {
            let new = self.to.add_function(ty, &[]);
            self.pair(old, new.value());
            self.open(from.body(function), self.to.body(new));
            self.fill(from.body(function));
            return new.value();
        }
        let args = self.all(from.args(old));
        let new = match op {
            Op::Literal => self.to.literal(from.word(old)),
            Op::Text | Op::String | Op::Import => self.to.string(op, from.bytes(old)),
            Op::TypeRef => self.to.type_ref(ty),
            Op::Constant => self.to.scalar(ty, from.bits(old).unwrap_or(0)),
            Op::Composite => self.to.composite(ty, &args),
            Op::Null => self.to.null(ty),
            Op::Undef => self.to.undef(ty),
            _ => self.to.add_global(op, ty, &args),
        };
        self.pair(old, new);
        new
    }

    fn open(&mut self, old: Block, new: Block) {
        self.values.insert(old.value(), new.value());
        let types: Vec<Type> =
            self.from.params(old).iter().map(|&param| self.ty(self.from.ty(param))).collect();
        let params = self.to.add_params(new, &types);
        for (&old, new) in self.from.params(old).iter().zip(params) {
            self.pair(old, new);
        }
    }

    fn fill(&mut self, block: Block) {
        let from = self.from;
        for inst in from.insts(block) {
            let op = from.op(inst);
            let blocks =
                if op.is(Props::CONSTRUCT) { from.blocks(inst) } else { Default::default() };
            for &inner in &blocks {
                let new = self.to.new_block();
                self.open(inner, new);
            }
            let args = self.all(from.args(inst));
            let ty = self.ty(from.ty(inst));
            let copy = if blocks.is_empty() {
                self.to.create(op, ty, &args)
            } else {
                self.to.new_construct(op, &args)
            };
            if op.is(Props::JUMP) {
                let target = Block(self.value(from.target(inst).value()));
                self.to.set_target(copy, target);
            } else if !blocks.is_empty() {
                self.open(from.merge(inst), self.to.merge(copy));
            }
            self.pair(inst, copy);
            let end = self.value(block.value());
            self.to.insert_before(end, copy);
            for inner in blocks {
                self.fill(inner);
            }
        }
    }
}
