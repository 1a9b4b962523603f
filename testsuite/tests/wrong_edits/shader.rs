//! Short ways for an edit to reach the parts of a test's shader.

use planish_sdk::spirv::{Decoration, StorageClass};
use planish_sdk::{Builder, Module, Op, Subject, Type, TypeKind, Value};

pub struct Shader<'m>(pub &'m Module);

impl std::ops::Deref for Shader<'_> {
    type Target = Module;

    fn deref(&self) -> &Module {
        self.0
    }
}

impl Shader<'_> {
    pub fn main(&self) -> Value {
        self.header().entry_points[0].function
    }

    /// The `return` of the entry point.
    pub fn end(&self) -> Value {
        self.previous(self.operand(self.main(), 0)).unwrap()
    }

    pub fn b(&self) -> Builder<'_> {
        self.before(self.end())
    }

    pub fn first(&self, op: Op) -> Value {
        self.find(&[op])[0]
    }

    pub fn named(&self, name: &str) -> Value {
        let header = self.header();
        let mut all = header.globals.iter().chain(header.functions).copied();
        all.find(|&value| self.name(value) == Some(name)).unwrap()
    }

    pub fn pointee(&self, pointer: Value) -> Type {
        match self.kind(self.type_of(pointer)) {
            TypeKind::Pointer { pointee, .. } => pointee,
            other => panic!("{other:?} is no pointer"),
        }
    }

    /// A pointer to a member of the block with this name.
    pub fn member(&self, name: &str, index: u32) -> Value {
        self.b().access(self.named(name), &[self.u32(index)])
    }

    pub fn read(&self, name: &str) -> Value {
        self.b().load(self.named(name), &[])
    }

    pub fn uint(&self, width: u32) -> Type {
        self.make_type(TypeKind::Uint(width))
    }

    pub fn float(&self, width: u32) -> Type {
        self.make_type(TypeKind::Float(width))
    }

    pub fn vector(&self, lane: Type, len: u32) -> Type {
        self.make_type(TypeKind::Vector { lane, len })
    }

    pub fn f32(&self, number: f64) -> Value {
        self.make_number(self.float(32), number)
    }

    pub fn floats(&self, len: u32) -> Value {
        self.make_number(self.vector(self.float(32), len), 0.5)
    }

    pub fn truth(&self) -> Value {
        self.make_bits(self.make_type(TypeKind::Bool), 1)
    }

    pub fn pointer(&self, class: StorageClass, pointee: Type) -> Type {
        self.make_type(TypeKind::Pointer { class, pointee, stride: None })
    }

    /// A new variable with these decorations, which the entry point reads.
    pub fn variable(&self, class: StorageClass, ty: Type, marks: &[(Decoration, u32)]) -> Value {
        let variable = self.add_global(Op::Global, self.pointer(class, ty), &[]);
        for &(kind, word) in marks {
            self.mark(variable, kind, word);
        }
        self.b().load(variable, &[]);
        variable
    }

    pub fn mark(&self, subject: impl Into<Subject>, kind: Decoration, word: u32) {
        self.decorate(subject, kind, &[self.make_literal(word)]);
    }

    pub fn remark(&self, subject: impl Into<Subject> + Copy, kind: Decoration, word: u32) {
        self.undecorate(subject, kind);
        self.mark(subject, kind, word);
    }

    pub fn set_operand(&self, inst: Value, position: usize, operand: Value) {
        let mut operands = self.operands(inst);
        operands[position] = operand;
        self.set_operands(inst, &operands);
    }
}
