//! One random edit, of the kinds that a slip in a plugin makes.

use crate::shader::Shader;
use fastrand::Rng;
use planish_sdk::spirv::{BuiltIn, Decoration, ExecutionMode, StorageClass};
use planish_sdk::{Op, Props, Subject, Type, TypeKind, Value};

struct Editor<'s> {
    s: &'s Shader<'s>,
    rng: Rng,
    /// The instructions that are in scope at the end of the entry point, and the globals.
    values: Vec<Value>,
}

pub fn edit(s: &Shader, seed: u64) {
    let mut values: Vec<Value> = s.instructions(s.operand(s.main(), 0)).collect();
    values.retain(|&inst| s.kind(s.type_of(inst)) != TypeKind::Void);
    values.extend(s.header().globals);
    let mut editor = Editor { s, rng: Rng::with_seed(seed), values };
    match editor.rng.u8(..10) {
        0..=4 => editor.add_instruction(),
        5 | 6 => editor.change_instruction(),
        7 => editor.change_decoration(),
        8 => editor.add_variable(),
        _ => editor.change_header(),
    }
}

impl Editor<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn ty(&mut self) -> Type {
        use TypeKind::*;
        if self.rng.u8(..4) == 0 {
            return self.s.type_of(self.values[self.rng.usize(..self.values.len())]);
        }
        let usual = [Bool, Uint(32), Sint(32), Float(32)];
        let rare = [Uint(8), Sint(16), Uint(64), Float(16), Float(64)];
        let kind = if self.rng.u8(..4) == 0 { self.pick(&rare) } else { self.pick(&usual) };
        let lane = self.s.make_type(kind);
        if self.rng.bool() { lane } else { self.s.vector(lane, self.rng.u32(2..=4)) }
    }

    fn operand(&mut self) -> Value {
        match self.rng.u8(..8) {
            0 => self.s.make_literal(self.rng.u32(..5)),
            1 | 2 => self.s.u32(self.pick(&[0, 1, 2, 3, 3, 4, 5, 0x48, 0x108])),
            3 | 4 => self.s.zero(self.ty()),
            _ => self.values[self.rng.usize(..self.values.len())],
        }
    }

    fn add_instruction(&mut self) {
        let s = self.s;
        let op = self.pick(Op::ALL);
        // The host knows no rule for the types of an opaque instruction.
        if op == Op::Opaque || s.props(op).intersects(Props::CONSTRUCT | Props::TERMINATOR) {
            return;
        }
        let mut operands = vec![self.operand()];
        for _ in 0..self.pick(&[0, 0, 1, 1, 2, 3]) {
            operands.push(if self.rng.bool() { operands[0] } else { self.operand() });
        }
        if self.rng.bool() {
            s.insert(s.end(), op, &operands);
        } else {
            s.insert_typed(s.end(), op, self.ty(), &operands);
        }
    }

    fn change_instruction(&mut self) {
        let s = self.s;
        let inst = self.pick(s.find(&[]));
        let mut operands = s.operands(inst);
        let position = self.rng.usize(..=operands.len());
        match self.rng.u8(..6) {
            0 => return s.set_type(inst, self.ty()),
            1 => operands.truncate(position),
            _ if position < operands.len() => operands[position] = self.operand(),
            _ => operands.push(self.operand()),
        }
        s.set_operands(inst, &operands);
    }

    fn decorate(&mut self, subject: Subject) {
        let Some(kind) = Decoration::from_u32(self.rng.u32(..48)) else { return };
        let word = self.s.make_literal(self.pick(&[0, 1, 2, 3, 4, 8, 16, 20, 32]));
        self.s.undecorate(subject, kind);
        match self.rng.u8(..5) {
            0 => {}
            1 | 2 => self.s.decorate(subject, kind, &[]),
            _ => self.s.decorate(subject, kind, &[word]),
        }
    }

    fn change_decoration(&mut self) {
        let s = self.s;
        let global = self.pick(s.header().globals);
        let value = self.values[self.rng.usize(..self.values.len())];
        let subject = match (self.rng.u8(..4), s.kind(s.type_of(global))) {
            (0, TypeKind::Pointer { pointee, .. }) => Subject::Type(pointee),
            (1, TypeKind::Pointer { pointee, .. }) => Subject::Member(pointee, self.rng.u32(..3)),
            (2, _) => value.into(),
            _ => global.into(),
        };
        self.decorate(subject);
    }

    fn add_variable(&mut self) {
        use Decoration::{Binding, DescriptorSet, Location};
        let class = StorageClass::from_u32(self.pick(&[0, 1, 1, 1, 2, 3, 3, 3, 4, 6, 9, 11, 12]));
        let marks = match self.rng.u8(..4) {
            0 => vec![(DescriptorSet, 0), (Binding, 9)],
            1 => vec![(Location, self.rng.u32(..4))],
            2 => vec![(Decoration::BuiltIn, self.rng.u32(..44))],
            _ => Vec::new(),
        };
        let variable = self.s.variable(class.unwrap(), self.ty(), &marks);
        if self.rng.u8(..4) == 0 {
            self.decorate(variable.into());
        }
    }

    fn change_header(&mut self) {
        let s = self.s;
        let number = if self.rng.bool() { self.rng.u32(..44) } else { self.rng.u32(4416..4470) };
        if self.rng.bool() {
            BuiltIn::from_u32(number).map(|built_in| s.b().built_in(built_in));
        } else if let Some(mode) = ExecutionMode::from_u32(number) {
            let operands = vec![s.make_literal(self.pick(&[1, 32])); self.pick(&[0, 1, 3])];
            s.set_mode(s.header().modes.len() as u32, s.main(), mode, &operands);
        }
    }
}
