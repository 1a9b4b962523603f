//! Constants and global variables. Each comes after everything that it or its decorations name.

use super::section::string_words;
use super::{Id, Writer};
use planish_ir::{Op, ScalarKind, Type, Value};
use rspirv::spirv::{Decoration, Op as Spv, StorageClass};
use smallvec::{SmallVec, smallvec};

pub(super) type Words = SmallVec<[u32; 12]>;

impl Writer<'_> {
    /// The id of an operand. An interned value is declared now, if this is its first use.
    #[inline]
    pub(super) fn id(&mut self, value: Value) -> Id {
        match self.ids[value] {
            0 => self.first_use(value),
            id => id,
        }
    }

    fn first_use(&mut self, value: Value) -> Id {
        let m = self.module;
        self.ids[value] = match m.op(value) {
            Op::TypeRef => self.ty(m.ty(value)),
            Op::Import if m.bytes(value) == b"GLSL.std.450" => self.glsl(),
            op @ (Op::Import | Op::String) => {
                let id = self.fresh();
                let words: Words = [id].into_iter().chain(string_words(m.bytes(value))).collect();
                match op {
                    Op::Import => self.imports.inst(Spv::ExtInstImport, &words),
                    _ => self.strings.inst(Spv::String, &words),
                }
                id
            }
            Op::Constant
                if let (Type::F32 | Type::U32 | Type::I32, Some(bits)) =
                    (m.ty(value), m.bits(value)) =>
            {
                self.declare(value, Spv::Constant, &[bits as u32])
            }
            _ if m.is_constant(value) => {
                let (opcode, operands) = self.constant(value, false);
                self.declare(value, opcode, &operands)
            }
            _ if self.is_waiting(value) => {
                self.global_with_operands(value);
                self.ids[value]
            }
            _ => self.fresh(),
        };
        self.ids[value]
    }

    /// Writes the module's declarations. A workgroup's size is first, since the validator wants it
    /// before any matrix type whose scope is the workgroup.
    pub(super) fn globals(&mut self) {
        let m = self.module;
        for mode in &m.header.modes {
            self.words(&[], &mode.operands);
        }
        for &global in m.globals() {
            if !self.started[global] {
                self.started[global] = true;
                self.global(global);
            }
        }
    }

    /// Whether `value` is a declaration of the module that is still to be written.
    fn is_waiting(&self, value: Value) -> bool {
        let m = self.module;
        let is_global = match m.op(value) {
            Op::Global | Op::Spec | Op::SpecComposite | Op::SpecOp | Op::Decorated => true,
            Op::Opaque => !m.is_placed(value),
            _ => false,
        };
        is_global && !self.started[value]
    }

    /// Writes a declaration ahead of its turn. Its operands may be a long chain, so this has a
    /// stack of its own.
    #[cold]
    fn global_with_operands(&mut self, global: Value) {
        let m = self.module;
        let operands = |value: Value| {
            let decorations = m.decorations(value).iter().flat_map(|d| &d.operands);
            m.args(value).iter().chain(decorations).copied()
        };
        self.started[global] = true;
        let mut stack = vec![(global, operands(global))];
        while let Some((user, rest)) = stack.last_mut() {
            match rest.find(|&operand| self.is_waiting(operand)) {
                Some(operand) => {
                    self.started[operand] = true;
                    stack.push((operand, operands(operand)));
                }
                None => {
                    self.global(*user);
                    stack.pop();
                }
            }
        }
    }

    pub(super) fn glsl(&mut self) -> Id {
        if self.glsl == 0 {
            self.glsl = self.fresh();
            let words: Words =
                [self.glsl].into_iter().chain(string_words(b"GLSL.std.450")).collect();
            self.imports.inst(Spv::ExtInstImport, &words);
        }
        self.glsl
    }

    /// `head`, and then the encoding of each operand.
    #[inline]
    pub(super) fn words(&mut self, head: &[u32], operands: &[Value]) -> Words {
        let mut words = Words::new();
        for &word in head {
            words.push(word);
        }
        for &operand in operands {
            match self.module.op(operand) {
                Op::Literal => words.push(self.module.word(operand)),
                Op::Text => words.extend(string_words(self.module.bytes(operand))),
                _ => words.push(self.id(operand)),
            }
        }
        words
    }

    /// A scalar constant as a literal. A narrow signed one is extended to a word.
    pub(super) fn number(&self, constant: Value) -> Words {
        let m = self.module;
        let Some((bits, shape)) = m.bits(constant).zip(m.shape(m.ty(constant))) else {
            return Words::new();
        };
        let bits = if shape.scalar.kind == ScalarKind::Sint {
            shape.scalar.signed(bits) as u64
        } else {
            bits
        };
        if shape.scalar.width > 32 {
            smallvec![bits as u32, (bits >> 32) as u32]
        } else {
            smallvec![bits as u32]
        }
    }

    /// The opcode and the operands of a constant, or of a specialization constant with that default.
    fn constant(&mut self, value: Value, specialized: bool) -> (Spv, Words) {
        let m = self.module;
        let pick = |plain, special| if specialized { special } else { plain };
        match (m.op(value), m.bits(value).filter(|_| m.ty(value) == Type::BOOL)) {
            (_, Some(0)) => (pick(Spv::ConstantFalse, Spv::SpecConstantFalse), Words::new()),
            (_, Some(_)) => (pick(Spv::ConstantTrue, Spv::SpecConstantTrue), Words::new()),
            (Op::Constant, _) => (pick(Spv::Constant, Spv::SpecConstant), self.number(value)),
            (Op::Composite, _) => (Spv::ConstantComposite, self.words(&[], m.args(value))),
            (Op::Null, _) => (Spv::ConstantNull, Words::new()),
            _ => (Spv::Undef, Words::new()),
        }
    }

    #[inline(always)]
    fn declare(&mut self, value: Value, opcode: impl Into<u32>, operands: &[u32]) -> Id {
        let ty = self.ty(self.module.ty(value));
        let id = self.define(value);
        let line = self.module.location(value).map(|location| self.line_operands(location));
        if let Some(line) = &line {
            self.declarations.inst(Spv::Line, line);
        }
        let open = self.declarations.begin(opcode);
        self.declarations.push_words(&[ty, id]);
        self.declarations.push_words(operands);
        self.declarations.end(open);
        if line.is_some() {
            self.declarations.inst(Spv::NoLine, &[]);
        }
        id
    }

    fn global(&mut self, global: Value) {
        let m = self.module;
        let (opcode, operands) = match (m.op(global), m.args(global)) {
            (Op::Global, _) => {
                let class = m.class_of(global).unwrap_or(StorageClass::Private);
                let mut words: Words = smallvec![class as u32];
                if let Some(initializer) = m.initializer(global) {
                    if class == StorageClass::Workgroup && m.is_zero_constant(initializer) {
                        words.push(self.null(initializer));
                    } else {
                        words.push(self.id(initializer));
                    }
                }
                self.mark_aliased(global);
                (Spv::Variable, words)
            }
            (Op::Spec, &[default]) => self.constant(default, true),
            (Op::Decorated, &[constant]) => self.constant(constant, false),
            (Op::SpecComposite, parts) => (Spv::SpecConstantComposite, self.words(&[], parts)),
            (Op::SpecOp, args) => (Spv::SpecConstantOp, self.words(&[], args)),
            _ => return self.opaque_global(global),
        };
        self.declare(global, opcode, &operands);
    }

    /// A zero as `OpConstantNull`, which is all that may initialize workgroup memory.
    fn null(&mut self, zero: Value) -> Id {
        if self.module.op(zero) == Op::Null {
            return self.id(zero);
        }
        let ty = self.ty(self.module.ty(zero));
        let id = self.fresh();
        self.declarations.inst(Spv::ConstantNull, &[ty, id]);
        id
    }

    fn opaque_global(&mut self, global: Value) {
        let m = self.module;
        let Some(opaque) = m.as_opaque(global) else { return };
        let opcode = m.word(opaque.opcode);
        let operands = self.words(&[], opaque.operands);
        if m.grammar().instruction(opcode).is_some_and(|entry| !entry.has_type) {
            let id = self.define(global);
            self.declarations.inst(opcode, &[&[id], &operands[..]].concat());
        } else {
            self.declare(global, opcode, &operands);
        }
    }

    /// A variable that holds buffer addresses must say whether they alias.
    pub(super) fn mark_aliased(&mut self, variable: Value) {
        let m = self.module;
        let held =
            m.pointee(m.ty(variable)).and_then(|(_, held)| m.pointee(m.innermost_element(held)));
        let says = [Decoration::AliasedPointer, Decoration::RestrictPointer];
        if held.is_some_and(|(class, _)| class == StorageClass::PhysicalStorageBuffer)
            && !says.into_iter().any(|kind| m.has_decoration(variable, kind))
        {
            let id = self.reserve(variable);
            self.annotations.inst(Spv::Decorate, &[id, Decoration::AliasedPointer as u32]);
        }
    }
}
