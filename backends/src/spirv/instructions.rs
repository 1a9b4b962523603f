//! The instructions that are not control flow, and their source lines.

use super::declarations::Words;
use super::{Id, Writer};
use planish_ir::{Location, Op, Spelling, Type, Value, grammar};
use rspirv::spirv::{Op as Spv, StorageClass};

impl Writer<'_> {
    pub(super) fn line_operands(&mut self, location: Location) -> [u32; 3] {
        let line = self.module.source_line(location);
        [self.id(line.file), line.line, line.column]
    }

    /// Puts what follows in this block on the source line of `inst`.
    #[inline]
    pub(super) fn line(&mut self, inst: Value) {
        let line = self.module.location(inst).map(|location| self.line_operands(location));
        if line != self.body.line {
            self.body.line = line;
            match line {
                Some(line) => self.body.code.inst(Spv::Line, &line),
                None => self.body.code.inst(Spv::NoLine, &[]),
            }
        }
    }

    #[inline]
    pub(super) fn instruction(&mut self, inst: Value) {
        match self.module.op(inst) {
            Op::Var => self.variable(inst),
            // SPIR-V wants it in the block of each use, so the uses write it.
            Op::Combine => self.body.has_combines = true,
            _ => {
                if self.body.has_combines {
                    self.combine_operands(inst);
                }
                self.encode(inst);
            }
        }
    }

    pub(super) fn combine_operands(&mut self, inst: Value) {
        for &arg in self.module.args(inst) {
            if self.module.op(arg) == Op::Combine && self.body.combined_in[arg] != self.body.label {
                self.body.combined_in[arg] = self.body.label;
                self.ids[arg] = 0;
                self.encode(arg);
            }
        }
    }

    #[inline]
    fn encode(&mut self, inst: Value) {
        let m = self.module;
        let (opcode, args) = match m.op(inst).spelling() {
            Spelling::Core(opcode) => (opcode, m.args(inst)),
            Spelling::Glsl(_) => (Spv::ExtInst, m.args(inst)),
            _ => (self.opcode(m.arg(inst, 0)), &m.args(inst)[1..]),
        };
        let mut head = Words::new();
        let is_value = m.ty(inst) != Type::VOID;
        if is_value || grammar::lookup(opcode as u32).is_some_and(|entry| entry.has_type) {
            head.extend([self.ty(m.ty(inst)), self.define(inst)]);
        }
        if let Spelling::Glsl(number) = m.op(inst).spelling() {
            head.extend([self.glsl(), number as u32]);
        }
        let words = self.words(&head, args);
        if matches!(opcode, Spv::Variable | Spv::UntypedVariableKHR) {
            return self.body.variables.inst(opcode, &words);
        }
        self.line(inst);
        self.body.code.inst(opcode, &words);
    }

    /// SPIR-V declares variables at the top of a function. In a loop, one starts afresh by a store.
    fn variable(&mut self, variable: Value) {
        let m = self.module;
        let head: [Id; 3] =
            [self.ty(m.ty(variable)), self.define(variable), StorageClass::Function as u32];
        let words = self.words(&head, m.args(variable));
        let restarts = self.body.open_loops > 0 && words.len() > head.len();
        self.mark_aliased(variable);
        self.body.variables.inst(Spv::Variable, if restarts { &head } else { &words });
        if restarts {
            self.line(variable);
            self.body.code.inst(Spv::Store, &[head[1], words[3]]);
        }
    }
}
