//! Lays out variables, pointers, and the ops that go through them.

use super::cells::{Cell, MOST_CELLS, Number};
use super::code::{Compute, Inst, Space};
use super::compile::{Compiler, malformed};
use super::memory::{Memory, NEXT_OBJECT};
use crate::{Layout, Resource, too_large, unsupported};
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Op, Result, Scalar, Shape, Type, Value};
use std::sync::Arc;

impl Compiler<'_> {
    /// What a pointer points to. The verifier does not check that every op on memory is given one.
    fn pointee(&self, pointer: Value) -> Result<Type> {
        self.class(pointer)?;
        Ok(self.m.pointee_of(pointer))
    }

    fn class(&self, pointer: Value) -> Result<StorageClass> {
        self.m.class_of(pointer).ok_or_else(malformed)
    }

    /// Gives each global variable its storage, and a cell that points to it.
    pub fn globals(&mut self, memory: &Memory) -> Result<()> {
        let m = self.m;
        let interface = self.program.interface();
        for resource in interface.used_resources() {
            let pointer = self.resource(resource, memory)?;
            self.cells[resource.variable] = Some(self.fixed(pointer)?);
        }
        for &global in m.globals().iter().filter(|&&global| m.op(global) == Op::Global) {
            let is_port = || {
                interface
                    .inputs
                    .iter()
                    .chain(&interface.outputs)
                    .any(|port| port.variable == global)
            };
            if self.cells[global].is_none() && (self.program.used.contains(&global) || is_port()) {
                let pointer = self.variable(global)?;
                self.cells[global] = Some(self.fixed(pointer as u64)?);
            }
        }
        self.code.globals = self.code.own.len();
        Ok(())
    }

    fn resource(&mut self, resource: &Resource, memory: &Memory) -> Result<u64> {
        if let Some(layout) = resource.layout() {
            self.layouts.insert(resource.variable, layout.clone());
            let first =
                resource.bindings().next().and_then(|binding| memory.object(binding, false));
            return Ok(first.ok_or_else(malformed)? * NEXT_OBJECT);
        }
        let first = self.code.own.len();
        for binding in resource.bindings() {
            let image = resource.image().and_then(|_| memory.object(binding, true));
            let sampler = memory.sampler(binding).filter(|_| resource.has_sampler());
            for handle in [image, sampler].into_iter().flatten() {
                self.fixed(handle)?;
            }
        }
        Ok(first as u64)
    }

    fn variable(&mut self, global: Value) -> Result<Cell> {
        let class = self.class(global)?;
        let held = self.pointee(global)?;
        let len = self.program.cells(held)?;
        let initializer = self.m.args(global).first();
        if class != StorageClass::Workgroup {
            let at = self.fresh(len)?;
            if let Some(&initializer) = initializer {
                self.constant(at, initializer)?;
            }
            self.code.variables.insert(global, at);
            return Ok(at);
        }
        if self.m.has_decoration(held, Decoration::Block) {
            return Err(unsupported(
                "the interpreter cannot execute workgroup blocks that overlap",
            ));
        }
        if self.code.shared.len() + len > MOST_CELLS {
            return Err(too_large("the workgroup's memory"));
        }
        let at = self.code.shared.grow(len);
        if let Some(&initializer) = initializer {
            let from = self.cell(initializer)?;
            self.code.shared.copy_from(at, &self.code.own, from, len);
        }
        Ok(at)
    }

    fn space(&mut self, pointer: Value) -> Result<Space> {
        use StorageClass::*;
        let class = self.class(pointer)?;
        let held = self.pointee(pointer)?;
        match class {
            Function | Private | Input | Output | UniformConstant => {
                self.program.cells(held).map(Space::Own)
            }
            Workgroup => self.program.cells(held).map(Space::Shared),
            Uniform | StorageBuffer | PushConstant | Image => match self.layouts.get(&pointer) {
                Some(layout) => Ok(Space::Bytes(layout.clone())),
                None => Layout::of(self.program, held).map(Space::Bytes),
            },
            _ => Err(unsupported(format!("the interpreter cannot reach {class:?} memory"))),
        }
    }

    /// Compiles an op on memory, if `inst` is one.
    pub fn memory(&mut self, inst: Value) -> Result<bool> {
        let m = self.m;
        match (m.op(inst), m.args(inst)) {
            (Op::Var, initializer) => self.local_variable(inst, initializer.first().copied())?,
            (Op::Load | Op::AtomicLoad | Op::AtCentroid | Op::AtSample, &[pointer, ..]) => {
                self.load(inst, pointer)?
            }
            (Op::Store, &[pointer, value, ..]) | (Op::AtomicStore, &[pointer, _, _, value, ..]) => {
                let from = self.cell(value)?;
                self.store(pointer, from, m.ty(value))?;
            }
            (Op::Access, &[base, ref indices @ ..]) => self.access(inst, base, indices)?,
            (Op::ArrayLength, &[block, member, ..]) => {
                self.array_length(inst, block, m.word(member))?
            }
            (Op::ExtractLane, &[vector, index]) => self.extract_lane(inst, vector, index)?,
            (Op::InsertLane, &[vector, part, index]) => {
                self.insert_lane(inst, vector, part, index)?
            }
            (Op::ModfStore | Op::FrexpStore, &[x, pointer, ..]) => {
                self.split_and_store(inst, x, pointer)?
            }
            _ => return self.atomic(inst),
        }
        Ok(true)
    }

    fn local_variable(&mut self, variable: Value, initializer: Option<Value>) -> Result<()> {
        let len = self.program.cells(self.pointee(variable)?)?;
        let to = self.fresh(len)?;
        self.cells[variable] = Some(self.fixed(to as u64)?);
        if let Some(initializer) = initializer {
            self.copy_to(to, initializer)?;
        } else {
            self.emit(Inst::Undefine { to, len });
        }
        Ok(())
    }

    fn load(&mut self, inst: Value, pointer: Value) -> Result<()> {
        if self.pointee(pointer)? != self.m.ty(inst) || self.is_unsized(pointer)? {
            return Err(malformed());
        }
        let load = Inst::Load {
            to: self.cell(inst)?,
            pointer: self.cell(pointer)?,
            space: self.space(pointer)?,
        };
        self.emit(load);
        Ok(())
    }

    fn store(&mut self, pointer: Value, from: Cell, ty: Type) -> Result<()> {
        if self.pointee(pointer)? != ty || self.is_unsized(pointer)? {
            return Err(malformed());
        }
        let store = Inst::Store { pointer: self.cell(pointer)?, from, space: self.space(pointer)? };
        self.emit(store);
        Ok(())
    }

    /// Whether a pointer is to an array of open length or of descriptors, which has no value.
    fn is_unsized(&mut self, pointer: Value) -> Result<bool> {
        let is_open =
            matches!(self.space(pointer)?, Space::Bytes(layout) if layout.is_open_ended());
        Ok(is_open || self.is_descriptor_array(pointer)?)
    }

    fn is_descriptor_array(&self, pointer: Value) -> Result<bool> {
        let held = self.pointee(pointer)?;
        Ok(self.m.op(pointer) == Op::Global
            && self.layouts.contains_key(&pointer)
            && self.m.innermost_element(held) != held)
    }

    fn access(&mut self, inst: Value, base: Value, indices: &[Value]) -> Result<()> {
        let m = self.m;
        let to = self.cell(inst)?;
        let mut layout =
            if let Space::Bytes(layout) = self.space(base)? { Some(layout) } else { None };
        let mut ty = self.pointee(base)?;
        let mut from = self.cell(base)?;
        let mut by = 0;
        let mut is_descriptor = self.is_descriptor_array(base)?;
        for &index in indices {
            let known = m.index_value(index).unwrap_or(0);
            let (step, inner) = match layout.as_deref() {
                _ if std::mem::take(&mut is_descriptor) => {
                    (Step::Element(NEXT_OBJECT, Some(self.program.part_count(ty)?)), layout.clone())
                }
                Some(Layout::Struct(fields)) => {
                    let field = fields.get(known as usize).ok_or_else(malformed)?;
                    (Step::Member(field.offset.into()), Some(field.layout.clone()))
                }
                Some(Layout::List { element, len, stride }) => {
                    (Step::Element((*stride).into(), *len), Some(element.clone()))
                }
                Some(Layout::Scalar(_)) => return Err(malformed()),
                None if m.members(ty).is_empty() => {
                    let stride = self.program.cells(self.program.part(ty, 0)?.1)?;
                    (Step::Element(stride as u64, Some(self.program.part_count(ty)?)), None)
                }
                None => (Step::Member(self.program.part(ty, known)?.0 as u64), None),
            };
            match step {
                Step::Member(offset) => by += offset,
                Step::Element(stride, Some(len))
                    if m.index_value(index).is_some_and(|i| i < len) =>
                {
                    by += stride * u64::from(known);
                }
                Step::Element(stride, len) => {
                    self.emit(Inst::Offset { to, base: from, by: std::mem::take(&mut by) });
                    let index = self.number(index)?;
                    self.emit(Inst::Index { to, base: to, index, stride, len });
                    from = to;
                }
            }
            ty = m.part_type(ty, known).ok_or_else(malformed)?;
            layout = inner;
        }
        if from != to || by != 0 {
            self.emit(Inst::Offset { to, base: from, by });
        }
        if let Some(layout) = layout {
            self.layouts.insert(inst, layout);
        }
        Ok(())
    }

    fn array_length(&mut self, inst: Value, block: Value, member: u32) -> Result<()> {
        let Space::Bytes(layout) = self.space(block)? else { return Err(malformed()) };
        let Layout::Struct(fields) = &*layout else { return Err(malformed()) };
        let field = fields.get(member as usize).ok_or_else(malformed)?;
        let Layout::List { stride, .. } = *field.layout else { return Err(malformed()) };
        let to = self.cell(inst)?;
        let base = self.cell(block)?;
        self.emit(Inst::Offset { to, base, by: field.offset.into() });
        self.emit(Inst::Length { to, array: to, stride });
        Ok(())
    }

    /// A vector's cells are indexed as a variable's are, so a dynamic lane is read by a load.
    fn extract_lane(&mut self, inst: Value, vector: Value, index: Value) -> Result<()> {
        let to = self.cell(inst)?;
        let pointer = self.fresh(1)?;
        let first = self.cell(vector)?;
        self.point_at_lane(pointer, first, vector, index)?;
        self.emit(Inst::Load { to, pointer, space: Space::Own(1) });
        Ok(())
    }

    fn insert_lane(&mut self, inst: Value, vector: Value, part: Value, index: Value) -> Result<()> {
        let to = self.cell(inst)?;
        let pointer = self.fresh(1)?;
        let from = self.cell(part)?;
        self.copy_to(to, vector)?;
        self.point_at_lane(pointer, to, vector, index)?;
        self.emit(Inst::Store { pointer, from, space: Space::Own(1) });
        Ok(())
    }

    /// Points `to` at lane `index` of the copy of `vector` whose cells start at `first`.
    fn point_at_lane(&mut self, to: Cell, first: Cell, vector: Value, index: Value) -> Result<()> {
        let base = self.fixed(first as u64)?;
        let index = self.number(index)?;
        let len = Some(self.len(vector)? as u32);
        self.emit(Inst::Index { to, base, index, stride: 1, len });
        Ok(())
    }

    /// Gives the first cell of the result, which has `len` of them.
    fn compute(&mut self, op: Op, shape: Shape, len: usize, args: &[Number]) -> Result<Cell> {
        let result = Number { at: self.fresh(len)?, shape };
        self.emit(Inst::Compute(Compute { op, result, len, args: args.into() }));
        Ok(result.at)
    }

    fn split_and_store(&mut self, inst: Value, x: Value, pointer: Value) -> Result<()> {
        let x = self.number(x)?;
        let len = x.shape.lanes();
        let held = self.pointee(pointer)?;
        if !x.shape.scalar.is_float()
            || len > 4
            || [self.len(inst)?, self.program.cells(held)?] != [len; 2]
        {
            return Err(malformed());
        }
        let op = if self.m.op(inst) == Op::ModfStore { Op::Modf } else { Op::Frexp };
        let pair = self.compute(op, x.shape, 2 * len, &[x])?;
        self.cells[inst] = Some(pair);
        self.store(pointer, pair + len, held)
    }

    /// Nothing interrupts an invocation, so an atomic op is a load, a computation and a store.
    fn atomic(&mut self, inst: Value) -> Result<bool> {
        let atomic = self.m.op(inst);
        let op = match atomic {
            Op::AtomicAdd | Op::AtomicIncrement => Op::IAdd,
            Op::AtomicSub | Op::AtomicDecrement => Op::ISub,
            Op::AtomicSMin => Op::SMin,
            Op::AtomicUMin => Op::UMin,
            Op::AtomicSMax => Op::SMax,
            Op::AtomicUMax => Op::UMax,
            Op::AtomicAnd => Op::BitAnd,
            Op::AtomicOr => Op::BitOr,
            Op::AtomicXor => Op::BitXor,
            Op::AtomicExchange | Op::AtomicCompareExchange => Op::IEq,
            _ => return Ok(false),
        };
        let &[pointer, _scope, _semantics, ref values @ ..] = self.m.args(inst) else {
            return Err(malformed());
        };
        self.load(inst, pointer)?;
        let old = self.number(inst)?;
        let operand = match atomic {
            Op::AtomicIncrement | Op::AtomicDecrement => Number { at: self.fixed(1)?, ..old },
            // Of a compare-exchange this is the value to compare with.
            _ => self.number(*values.last().ok_or_else(malformed)?)?,
        };
        if old.shape.lanes() != 1 || operand.shape.lanes() != 1 {
            return Err(malformed());
        }
        let new = match atomic {
            Op::AtomicExchange => operand.at,
            Op::AtomicCompareExchange if let &[_semantics_if_unequal, value, ..] = values => {
                let condition = self.compute(
                    op,
                    Shape { scalar: Scalar::BOOL, ..old.shape },
                    1,
                    &[old, operand],
                )?;
                let to = self.fresh(1)?;
                let arms = [self.cell(value)?, old.at];
                self.emit(Inst::Select { to, condition, arms, len: 1 });
                to
            }
            _ => self.compute(op, old.shape, 1, &[old, operand])?,
        };
        self.store(pointer, new, self.m.ty(inst))?;
        Ok(true)
    }

    /// Records that `pointer` points to one channel of a texel.
    pub fn lay_out_texel(&mut self, pointer: Value) -> Result<()> {
        let shape = self.m.shape(self.pointee(pointer)?).filter(|shape| shape.lanes() == 1);
        self.layouts.insert(pointer, Arc::new(Layout::Scalar(shape.ok_or_else(malformed)?.scalar)));
        Ok(())
    }
}

/// What one index of an access chain does to a pointer.
enum Step {
    Member(u64),
    /// The stride, and the length if it is fixed.
    Element(u64, Option<u32>),
}
