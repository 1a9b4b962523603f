//! The instructions that are not control flow, and their source lines.

use super::Writer;
use super::section::string_words;
use planish_ir::{Location, Op, Spelling, Type, Value};
use rspirv::spirv::{Op as Spv, StorageClass};

impl Writer<'_> {
    pub(super) fn line_operands(&mut self, location: Location) -> [u32; 3] {
        let line = self.module.source_line(location);
        [self.id(line.file), line.line, line.column]
    }

    /// Puts what follows in this block on the source line of `inst`.
    #[inline(always)]
    pub(super) fn line(&mut self, inst: Value) {
        let location = self.module.location(inst);
        if location.is_some() || self.body.line.is_some() || self.module.debug_info().is_some() {
            self.change_line(location);
        }
    }

    #[inline(never)]
    fn change_line(&mut self, mut location: Option<Location>) {
        if let Some(debug) = self.module.debug_info() {
            self.change_place(debug, location);
            location = location.filter(|&location| debug.has_plain_line(location));
        }
        let line = location.map(|location| self.line_operands(location));
        if line != self.body.line {
            self.body.line = line;
            match line {
                Some(line) => self.body.code.inst(Spv::Line, &line),
                None => self.body.code.inst(Spv::NoLine, &[]),
            }
        }
    }

    #[inline(always)]
    pub(super) fn instruction(&mut self, inst: Value) {
        let m = self.module;
        if m.op(inst) == Op::Var {
            return self.variable(inst);
        }
        if !m.is_plain(m.ty(inst)) && self.defer_handle(inst) {
            return;
        }
        if self.body.has_handles {
            self.handle_operands(inst);
        }
        self.encode(inst);
    }

    #[inline(always)]
    pub(super) fn encode(&mut self, inst: Value) {
        let m = self.module;
        let spelling = m.op(inst).spelling();
        let ty = m.ty(inst);
        let (opcode, args) = match (spelling, m.args(inst)) {
            (Spelling::Core(opcode), args) => (opcode.into(), args),
            (Spelling::Glsl(_), args) => (Spv::ExtInst.into(), args),
            // An opaque instruction or an abort names its opcode itself.
            (_, &[opcode, ref operands @ ..]) => (m.word(opcode), operands),
            (_, []) => unreachable!("the verifier has checked that it has one"),
        };
        if opcode == Spv::Variable as u32 || opcode == Spv::UntypedVariableKHR as u32 {
            let head = [self.ty(ty), self.define(inst)];
            let words = self.words(&head, args);
            return self.body.variables.inst(opcode, &words);
        }
        self.line(inst);
        let entry = || m.grammar().instruction(opcode);
        let has_type = ty != Type::VOID || entry().is_some_and(|entry| entry.has_type);
        let has_result =
            has_type || (m.op(inst) == Op::Opaque && entry().is_some_and(|entry| entry.has_result));
        // What a type or an operand declares on its first use goes to other sections than this.
        let open = self.body.code.begin(opcode);
        if has_type {
            let result_type = self.ty(ty);
            self.body.code.push(result_type);
        }
        if has_result {
            let result_id = self.define(inst);
            self.body.code.push(result_id);
        }
        if let Spelling::Glsl(number) = spelling {
            let set = self.glsl();
            self.body.code.push_words(&[set, number as u32]);
        }
        for &arg in args {
            match self.ids[arg] {
                0 if m.op(arg) == Op::Literal => self.body.code.push(m.word(arg)),
                0 => self.push_new_operand(arg),
                id => self.body.code.push(id),
            }
        }
        self.body.code.end(open);
    }

    /// Text, or a value that has no id yet.
    #[inline(never)]
    fn push_new_operand(&mut self, operand: Value) {
        if self.module.op(operand) == Op::Text {
            self.body.code.words.extend(string_words(self.module.bytes(operand)));
        } else {
            let id = self.id(operand);
            self.body.code.push(id);
        }
    }

    /// SPIR-V declares variables at the top of a function. In a loop, one starts afresh by a store.
    #[inline(never)]
    fn variable(&mut self, variable: Value) {
        let m = self.module;
        let ty = self.ty(m.ty(variable));
        let id = self.define(variable);
        let initializer = m.initializer(variable).map(|value| self.id(value));
        let class = StorageClass::Function as u32;
        self.mark_aliased(variable);
        match initializer {
            None => self.body.variables.inst(Spv::Variable, &[ty, id, class]),
            Some(value) if self.body.open_loops == 0 => {
                self.body.variables.inst(Spv::Variable, &[ty, id, class, value]);
            }
            Some(value) => {
                self.body.variables.inst(Spv::Variable, &[ty, id, class]);
                self.line(variable);
                self.body.code.inst(Spv::Store, &[id, value]);
            }
        }
    }
}
