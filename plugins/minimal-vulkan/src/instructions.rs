//! The instructions that are not control flow.

use crate::writer::{Id, Writer, ids, lacks, plain, word};
use planish_sdk::spirv::{Op as Spv, StorageClass};
use planish_sdk::{Error, Op, Result, Type, TypeKind, Value};
use rspirv::dr::{Instruction, Operand};

impl Writer<'_> {
    pub fn effect(&mut self, opcode: Spv, operands: Vec<Operand>) {
        self.function.code.push(plain(opcode, operands));
    }

    pub fn compute(&mut self, opcode: Spv, ty: Type, operands: Vec<Operand>) -> Result<Id> {
        let ty = self.ty(ty)?;
        let id = self.fresh();
        self.function.code.push(Instruction::new(opcode, Some(ty), Some(id), operands));
        Ok(id)
    }

    /// A new local variable. SPIR-V wants them all at the top of their function.
    pub fn variable(&mut self, pointee: Type) -> Result<Id> {
        let class = StorageClass::Function;
        let ty = self.ty(self.m.make_type(TypeKind::Pointer { class, pointee, stride: None }))?;
        let id = self.fresh();
        self.function.variables.push(Instruction::new(
            Spv::Variable,
            Some(ty),
            Some(id),
            vec![class.into()],
        ));
        Ok(id)
    }

    pub fn instruction(&mut self, inst: Value) -> Result {
        match self.m.op(inst) {
            // SPIR-V wants it in the block of each use, so the uses write it.
            Op::Combine => Ok(()),
            _ => self.encode(inst).map_err(|error| error.at(inst)),
        }
    }

    fn encode(&mut self, inst: Value) -> Result {
        let m = self.m;
        let op = self.m.op(inst);
        let ty = self.m.type_of(inst);
        let args = self.m.operands(inst);
        for &arg in args.iter().filter(|&&arg| m.op(arg) == Op::Combine) {
            self.encode(arg)?;
        }
        let info = m.op_info(op);
        let operands = self.operands(&args)?;
        if !info.is_leaf {
            return Err(Error::new(format!("`{}` is no leaf", op.name()))
                .help("end the pipeline with `lower`"));
        }
        let id = match (op, m.kind(ty), info.opcode, info.glsl) {
            (Op::Var, TypeKind::Pointer { pointee, .. }, ..) => {
                let id = self.variable(pointee)?;
                for start in operands {
                    self.effect(Spv::Store, vec![Operand::IdRef(id), start]);
                }
                id
            }
            (Op::Select, ..)
                if let [condition, yes, no] = args[..]
                    && m.kind(m.type_of(condition)) == TypeKind::Bool =>
            {
                self.select(ty, self.ids[&condition], [self.ids[&yes], self.ids[&no]])?
            }
            (_, TypeKind::Void, Some(opcode), _) if op != Op::Call => {
                self.effect(opcode, operands);
                return Ok(());
            }
            (_, _, Some(opcode), _) => self.compute(opcode, ty, operands)?,
            (.., Some(number)) => self.compute(
                Spv::ExtInst,
                ty,
                [vec![Operand::IdRef(self.glsl), word(number)], operands].concat(),
            )?,
            _ => return Err(lacks(&format!("`{}`", op.name()))),
        };
        self.ids.insert(inst, id);
        self.annotate(inst.into(), id)
    }

    /// Before version 1.4, SPIR-V selects only scalars, and vectors by a condition for each lane.
    fn select(&mut self, ty: Type, condition: Id, arms: [Id; 2]) -> Result<Id> {
        let m = self.m;
        let parts = self.m.parts(ty);
        if parts.is_empty() || self.header.spirv_minor >= 4 {
            return self.compute(Spv::Select, ty, ids([condition, arms[0], arms[1]]));
        }
        if let TypeKind::Vector { len, .. } = m.kind(ty) {
            let mask = m.make_type(TypeKind::Vector { lane: m.make_type(TypeKind::Bool), len });
            let mask =
                self.compute(Spv::CompositeConstruct, mask, ids(vec![condition; len as usize]))?;
            return self.compute(Spv::Select, ty, ids([mask, arms[0], arms[1]]));
        }
        let mut chosen = Vec::new();
        for (index, part) in (0..).zip(parts) {
            let [yes, no] = arms.map(|arm| {
                self.compute(Spv::CompositeExtract, part, vec![Operand::IdRef(arm), word(index)])
            });
            chosen.push(self.select(part, condition, [yes?, no?])?);
        }
        self.compute(Spv::CompositeConstruct, ty, ids(chosen))
    }
}
