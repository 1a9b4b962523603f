//! Copies a function from one module into another, with all that it uses.

use crate::{
    Block, Decoration, Function, Module, Op, Props, Subject, Table, Type, TypeKind, Value, Values,
};

struct Importer<'i> {
    to: &'i mut Module,
    from: &'i Module,
    values: Table<Value, Option<Value>>,
    types: Table<Type, Option<Type>>,
}

impl Module {
    /// Copies `function` of the module `from`, whose aliases are resolved,
    /// with its callees, its globals and the module's
    /// capabilities. Each of `shared` is a global of `from`, and the one here that stands for it. Source
    /// lines are not kept.
    pub fn import(&mut self, from: &Module, function: Function, shared: &[[Value; 2]]) -> Function {
        let lacking =
            from.header.capabilities.iter().filter(|code| !self.header.capabilities.contains(code));
        self.header.capabilities.extend(lacking.collect::<Vec<_>>());
        for name in from.header.extensions.iter() {
            self.header.add_extension(name);
        }
        if self.header.grammar.is_none() {
            self.header.grammar.clone_from(&from.header.grammar);
        }
        let mut importer =
            Importer { to: self, from, values: from.table(), types: Table::default() };
        for &[theirs, own] in shared {
            importer.values[theirs] = Some(own);
        }
        Function(importer.value(function.value()))
    }
}

impl Importer<'_> {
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
        self.values[old] = Some(new);
        self.to.add_flags(new, self.from.flags(old));
        self.import_metadata(old, new);
    }

    fn ty(&mut self, old: Type) -> Type {
        if let Some(known) = self.types[old] {
            return known;
        }
        let kind = match self.from.kind(old) {
            TypeKind::Struct(_) => return self.structure(old),
            TypeKind::Opaque(_) => {
                let operands = self.all(self.from.opaque_operands(old)).to_vec();
                return *self.types[old].insert(self.to.add_opaque_type(operands));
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
        *self.types[old].insert(self.to.intern(kind))
    }

    fn structure(&mut self, old: Type) -> Type {
        let new = *self.types[old].insert(self.to.declare_struct());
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
        if let Some(known) = self.values[old] {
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
        self.values[old.value()] = Some(new.value());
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
