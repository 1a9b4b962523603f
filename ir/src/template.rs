//! Makes new modules from the parts of one, in time that follows what is taken.
//!
//! A [`Template`] keeps a small module that has the declarations of the original, and functions with no code.
//! An [`Instance`] starts as a clone of that, and code is copied into it from the original. Types have the same
//! ids in all three. Values do not, and a constant comes over when code first names it.

use crate::ids::SMALL_LITERALS;
use crate::{
    Block, Decoration, Flags, Function, Location, Module, Op, Props, SourceLine, Subject, Table,
    Value, Values,
};

/// The most values that an instance has room for at its start.
const USUAL_VALUES: usize = 2048;

/// A module to copy from. It has no rich debug information, and no preshader.
#[derive(Debug)]
pub struct Template {
    original: Module,
    declarations: Module,
    /// What stands in `declarations` for each value of the original.
    copies: Table<Value, Option<Value>>,
    has_name: Table<Value, bool>,
}

impl Template {
    /// Gives the module back if it cannot be a template.
    pub fn new(mut original: Module) -> Result<Template, Box<Module>> {
        if original.debug.is_some() || original.preshader.is_some() {
            return Err(Box::new(original));
        }
        original.compact();
        let mut has_name: Table<Value, bool> = original.table();
        for subject in original.named() {
            if let Subject::Value(value) = subject {
                has_name[value] = true;
            }
        }
        let mut empty = Module::new();
        empty.types = original.types.clone();
        empty.review = original.review;
        let mut instance = Instance {
            original: &original,
            has_name: &has_name,
            module: empty,
            copies: original.table(),
            last_location: None,
        };
        for literal in (0..SMALL_LITERALS).map(Value::at) {
            instance.map(literal, literal);
        }
        instance.copy_declarations();
        let Instance { module: declarations, copies, .. } = instance;
        Ok(Template { original, declarations, copies, has_name })
    }

    /// The module that it was made of.
    pub fn original(&self) -> &Module {
        &self.original
    }

    /// A module that has all the declarations, and no code yet.
    pub fn instantiate(&self) -> Instance<'_> {
        let mut module = self.declarations.clone();
        module.reserve_values(self.original.value_count().min(USUAL_VALUES));
        Instance {
            original: &self.original,
            has_name: &self.has_name,
            module,
            copies: self.copies.clone(),
            last_location: None,
        }
    }
}

/// A module that is being filled from a [`Template`]. The values that its methods take are the original's,
/// and those that they give are its own, unless they say otherwise.
#[derive(Debug)]
pub struct Instance<'t> {
    /// What is copied from.
    pub original: &'t Module,
    has_name: &'t Table<Value, bool>,
    /// What is copied to.
    pub module: Module,
    copies: Table<Value, Option<Value>>,
    /// The last location that was copied, and its copy.
    last_location: Option<(Location, Location)>,
}

impl Instance<'_> {
    /// Makes `copy`, which is of this module, stand for `value`.
    #[inline]
    pub fn map(&mut self, value: Value, copy: Value) {
        self.copies[value] = Some(copy);
    }

    /// Takes note of the declarations that have been replaced in this module.
    pub fn follow_replaced_globals(&mut self) {
        for &global in self.original.globals() {
            self.copies[global] = self.copies[global].map(|copy| self.module.resolve(copy));
        }
    }

    /// What stands for a value that has been copied or mapped, or that is interned.
    #[inline]
    pub fn operand(&mut self, value: Value) -> Value {
        match self.copies[value] {
            Some(copy) => copy,
            None => self.intern(value),
        }
    }

    /// What stands for each operand of `inst`.
    #[inline]
    pub fn operands(&mut self, inst: Value) -> Values {
        let mut operands = self.original.copy_args(inst);
        for operand in operands.as_mut_slice() {
            *operand = self.operand(*operand);
        }
        operands
    }

    /// What stands for a block that has been [mapped](Instance::map_block), or for the body of a function.
    pub fn block(&mut self, block: Block) -> Block {
        Block(self.operand(block.value()))
    }

    /// What stands for a function.
    pub fn function(&mut self, function: Function) -> Function {
        Function(self.operand(function.value()))
    }

    /// Maps `block` to `copy`, and its parameters to new parameters of `copy`.
    pub fn map_block(&mut self, block: Block, copy: Block) {
        self.map(block.value(), copy.value());
        for &param in self.original.params(block) {
            let new = self.module.add_param(copy, self.original.ty(param));
            self.adopt(param, new);
        }
    }

    /// Copies an instruction that is no construct to the end of `into`. Both `operands` and `into` are of
    /// this module.
    #[inline]
    pub fn copy(&mut self, inst: Value, operands: &[Value], into: Block) -> Value {
        let op = self.original.op(inst);
        let copy = self.module.create(op, self.original.ty(inst), operands);
        if op.is(Props::JUMP) {
            let target = self.block(self.original.target(inst));
            self.module.set_link(copy, target.value());
        }
        self.adopt(inst, copy);
        self.module.insert_before(into.value(), copy);
        copy
    }

    /// The same with the operands that stand for its own, unless that needs a closer look: it is a jump, an
    /// operand has not come over yet, or the first is a constant.
    #[inline(always)]
    pub fn copy_if_plain(&mut self, inst: Value, into: Block) -> Option<Value> {
        let original = self.original;
        let operands = original.args(inst);
        let op = original.op(inst);
        if op.is(Props::JUMP) || self.module.is_constant(self.copies[*operands.first()?]?) {
            return None;
        }
        let copies = operands.iter().map(|&operand| self.copies[operand]);
        let copy = self.module.try_append(into, op, original.ty(inst), None, copies)?;
        self.adopt(inst, copy);
        Some(copy)
    }

    /// The same for a construct. Its blocks are mapped to empty ones.
    pub fn copy_construct(&mut self, construct: Value, into: Block) -> Value {
        for block in self.original.blocks(construct) {
            let copy = self.module.new_block();
            self.map_block(block, copy);
        }
        let operands = self.operands(construct);
        let copy = self.module.new_construct(self.original.op(construct), &operands);
        self.adopt(construct, copy);
        self.map_block(self.original.merge(construct), self.module.merge(copy));
        self.module.insert_before(into.value(), copy);
        copy
    }

    /// Maps `value` to `copy`, which gets its flags, its line, its name and its decorations.
    #[inline(always)]
    fn adopt(&mut self, value: Value, copy: Value) {
        self.map(value, copy);
        let flags = self.original.flags(value);
        self.module.add_flags(copy, flags);
        if let Some(location) = self.original.location(value) {
            let location = self.location(location);
            self.module.set_location(copy, Some(location));
        }
        if self.has_name[value] || flags.contains(Flags::DECORATED) {
            self.copy_metadata(value.into(), copy.into());
        }
    }

    #[inline(never)]
    fn location(&mut self, location: Location) -> Location {
        if let Some((last, copy)) = self.last_location
            && last == location
        {
            return copy;
        }
        let line = self.original.source_line(location);
        let file = self.operand(line.file);
        let copy = self.module.add_location(SourceLine { file, ..line });
        self.last_location = Some((location, copy));
        copy
    }

    #[inline(never)]
    fn copy_metadata(&mut self, subject: Subject, copy: Subject) {
        if let Some(name) = self.original.name_bytes(subject) {
            self.module.set_name(copy, name);
        }
        for decoration in self.original.decorations(subject) {
            let operands = self.all(&decoration.operands);
            self.module.decorate(copy, Decoration::new(decoration.kind, &operands));
        }
    }

    fn all(&mut self, values: &[Value]) -> Vec<Value> {
        values.iter().map(|&value| self.operand(value)).collect()
    }

    #[inline(never)]
    fn intern(&mut self, value: Value) -> Value {
        let original = self.original;
        let ty = original.ty(value);
        let copy = match original.op(value) {
            Op::Literal => self.module.literal(original.word(value)),
            Op::Constant if let Some(bits) = original.bits(value) => self.module.scalar(ty, bits),
            Op::Composite => {
                let parts = self.operands(value);
                self.module.composite(ty, &parts)
            }
            Op::Null => self.module.null(ty),
            Op::TypeRef => self.module.type_ref(ty),
            op @ (Op::Text | Op::String | Op::Import) => {
                self.module.string(op, original.bytes(value))
            }
            // Beside an undefined value, it may be a declaration that has gone, and that only a type names
            // which nothing uses.
            _ => self.module.undef(ty),
        };
        self.adopt(value, copy);
        copy
    }

    fn copy_declarations(&mut self) {
        let original = self.original;
        // A declaration may be decorated with a later one, so all are made before any is finished.
        for &function in original.functions() {
            let copy = self.module.add_function(original.ty(function.value()), &[]);
            self.map(function.value(), copy.value());
        }
        for &global in original.globals() {
            let operands = self.operands(global);
            let copy = self.module.add_global(original.op(global), original.ty(global), &operands);
            self.map(global, copy);
        }
        for &function in original.functions() {
            let copy = self.function(function);
            self.adopt(function.value(), copy.value());
            self.map_block(original.body(function), self.module.body(copy));
        }
        for &global in original.globals() {
            let copy = self.operand(global);
            self.adopt(global, copy);
        }
        self.finish_types();
        self.copy_header();
    }

    /// The types are clones of the original's, which still name its values.
    fn finish_types(&mut self) {
        let original = self.original;
        for value in original.types.named_values() {
            self.operand(value);
        }
        let copies = &self.copies;
        self.module.types.rename_values(|value| copies[value].unwrap_or(value));
        for ty in original.all_types() {
            self.copy_metadata(ty.into(), ty.into());
            for index in 0..original.members(ty).len() as u32 {
                self.copy_metadata(Subject::Member(ty, index), Subject::Member(ty, index));
            }
        }
    }

    fn copy_header(&mut self) {
        let mut header = self.original.header.clone();
        for mode in &mut header.modes {
            mode.function = self.function(mode.function);
            mode.operands = self.all(&mode.operands);
        }
        for source in &mut header.sources {
            source.operands = self.all(&source.operands);
        }
        let mut entry_points = self.original.entry_points.clone();
        for entry in &mut entry_points {
            entry.function = self.function(entry.function);
            entry.interface = self.all(&entry.interface);
        }
        self.module.header = header;
        self.module.entry_points = entry_points;
    }
}
