//! Lays out variables, pointers, and the ops that go through them.

use super::arithmetic::Compute;
use super::cells::{Cell, Elements, MOST_CELLS, Number};
use super::code::{Bound, Inst, Space, Span};
use super::compile::{Compiler, malformed};
use super::memory::{Memory, NEXT_OBJECT};
use crate::foreign::{Element, part_type};
use crate::operation::Operation;
use crate::{Layout, Resource, Slot, too_large, unsupported};
use planish_ir::spirv::{Decoration, Op as Spv, StorageClass};
use planish_ir::{Op, Props, Result, Scalar, Type, TypeKind, Value};
use std::sync::Arc;

impl Compiler<'_> {
    /// What a pointer points to. The verifier does not check that every op on memory is given one.
    pub fn pointee(&self, pointer: Value) -> Result<Type> {
        self.class(pointer)?;
        Ok(self.m.pointee_of(pointer))
    }

    pub fn class(&self, pointer: Value) -> Result<StorageClass> {
        self.m.class_of(pointer).ok_or_else(malformed)
    }

    /// Gives each global variable its storage, and a cell that points to it.
    pub fn globals(&mut self, memory: &Memory) -> Result<()> {
        let m = self.m;
        let interface = self.program.interface();
        for resource in interface.used_resources() {
            if let Slot::Addressed(_) = resource.slot {
                continue;
            }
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
            self.targets[global] = Some(at);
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
        self.code.shared_ends.push(at + len);
        if let Some(&initializer) = initializer {
            let from = self.cell(initializer)?;
            self.code.shared.copy_from(at, &self.code.own, from, len);
        }
        Ok(at)
    }

    /// The layout of what a pointer points to, if that is in a buffer or an image.
    fn layout(&mut self, pointer: Value) -> Result<Option<Arc<Layout>>> {
        use StorageClass::*;
        match self.class(pointer)? {
            Function | Private | Input | Output | UniformConstant | Workgroup => Ok(None),
            Uniform | StorageBuffer | PushConstant | Image | PhysicalStorageBuffer => {
                match self.layouts.get(&pointer) {
                    Some(layout) => Ok(Some(layout.clone())),
                    None => Layout::of(self.program, self.pointee(pointer)?).map(Some),
                }
            }
            class => Err(unsupported(format!("the interpreter cannot reach {class:?} memory"))),
        }
    }

    fn space(&mut self, pointer: Value) -> Result<Space> {
        let class = self.class(pointer)?;
        let len = self.program.cells(self.pointee(pointer)?)?;
        Ok(match self.layout(pointer)? {
            Some(layout) => {
                let is_addressed = class == StorageClass::PhysicalStorageBuffer;
                Space::Bytes(Box::new(Span { size: layout.size(0), layout, is_addressed }))
            }
            None if class == StorageClass::Workgroup => Space::Shared(len),
            None => Space::Own(len),
        })
    }

    /// Compiles an op on memory, if this is one.
    pub fn memory(&mut self, operation: Operation) -> Result<bool> {
        let m = self.m;
        let Operation { inst, op, opcode, args } = operation;
        match (op, args) {
            (Op::Var, initializer) => self.local_variable(inst, initializer.first().copied())?,
            (Op::Load, &[pointer, ..])
                if let Some(target) = self.targets[pointer]
                    && self.pointee(pointer)? == m.ty(inst)
                    && self.is_used_before_any_store(inst) =>
            {
                self.cells[inst] = Some(target)
            }
            (Op::Load | Op::AtomicLoad | Op::AtCentroid | Op::AtSample, &[pointer, ..]) => {
                let to = self.cell(inst)?;
                self.load(to, pointer, m.ty(inst))?
            }
            (Op::Store, &[pointer, value, ..]) | (Op::AtomicStore, &[pointer, _, _, value, ..]) => {
                let from = self.cell(value)?;
                self.store(pointer, from, m.ty(value))?;
            }
            (Op::Opaque, &[target, source, ..]) if opcode == Some(Spv::CopyMemory) => {
                let ty = self.pointee(source)?;
                let held = self.fresh(self.program.cells(ty)?)?;
                self.load(held, source, ty)?;
                self.store(target, held, ty)?;
            }
            (Op::Access, &[base, ref indices @ ..]) => self.access(inst, base, None, indices)?,
            (Op::Opaque, &[base, element, ref indices @ ..])
                if opcode == Some(Spv::PtrAccessChain)
                    && self.class(base)? != StorageClass::Workgroup =>
            {
                self.access(inst, base, Some(element), indices)?
            }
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
            _ => return self.atomic(operation),
        }
        Ok(true)
    }

    /// Whether the only use of a loaded value comes soon, and before memory can change. That use can
    /// then read the variable's own cells. Unoptimized code has nearly as many such loads as all
    /// other instructions.
    fn is_used_before_any_store(&self, load: Value) -> bool {
        const REACH: usize = 24;
        let m = self.m;
        let later = std::iter::successors(m.after(load), |&inst| m.after(inst));
        for inst in later.take(REACH) {
            let op = m.op(inst);
            if m.args(inst).contains(&load) {
                // Other ops may share their operand's cells, or write some cells before they read others.
                let reads_at_once =
                    op.is(Props::LANEWISE) || matches!(op, Op::Store | Op::Access | Op::Construct);
                return reads_at_once && self.uses[load] == 1;
            }
            if !op.is(Props::PURE) && !matches!(op, Op::Load | Op::Access) {
                break;
            }
        }
        false
    }

    fn local_variable(&mut self, variable: Value, initializer: Option<Value>) -> Result<()> {
        let len = self.program.cells(self.pointee(variable)?)?;
        let to = self.fresh(len)?;
        self.cells[variable] = Some(self.fixed(to as u64)?);
        self.targets[variable] = Some(to);
        if let Some(initializer) = initializer {
            self.copy_to(to, initializer)?;
        } else {
            self.emit(Inst::Undefine { to, len });
        }
        Ok(())
    }

    fn load(&mut self, to: Cell, pointer: Value, ty: Type) -> Result<()> {
        if self.pointee(pointer)? != ty || self.is_unsized(pointer)? {
            return Err(malformed());
        }
        let load = match self.targets[pointer] {
            Some(from) => Inst::Move { to, from, len: self.program.cells(ty)? },
            None => Inst::Load { to, pointer: self.cell(pointer)?, space: self.space(pointer)? },
        };
        self.emit(load);
        Ok(())
    }

    fn store(&mut self, pointer: Value, from: Cell, ty: Type) -> Result<()> {
        if self.pointee(pointer)? != ty || self.is_unsized(pointer)? {
            return Err(malformed());
        }
        let store = match self.targets[pointer] {
            Some(to) => Inst::Move { to, from, len: self.program.cells(ty)? },
            None => Inst::Store { pointer: self.cell(pointer)?, from, space: self.space(pointer)? },
        };
        self.emit(store);
        Ok(())
    }

    /// Whether a pointer is to an array of open length or of descriptors, which has no value.
    fn is_unsized(&mut self, pointer: Value) -> Result<bool> {
        let is_open = self.layout(pointer)?.is_some_and(|layout| layout.is_open_ended());
        Ok(is_open || self.is_descriptor_array(pointer)?)
    }

    fn is_descriptor_array(&self, pointer: Value) -> Result<bool> {
        let held = self.pointee(pointer)?;
        Ok(self.m.op(pointer) == Op::Global
            && self.layouts.contains_key(&pointer)
            && self.m.innermost_element(held) != held)
    }

    /// An `element` first steps the base through the array that it points into.
    fn access(
        &mut self,
        inst: Value,
        base: Value,
        element: Option<Value>,
        indices: &[Value],
    ) -> Result<()> {
        let m = self.m;
        let to = self.cell(inst)?;
        let is_addressed = self.class(base)? == StorageClass::PhysicalStorageBuffer;
        let open_bound = if is_addressed { Bound::None } else { Bound::Buffer };
        let mut layout = self.layout(base)?;
        let mut ty = self.pointee(base)?;
        let mut from = self.cell(base)?;
        if let Some(element) = element {
            let TypeKind::Pointer { stride: Some(stride), .. } = m.kind(m.ty(base)) else {
                return Err(malformed());
            };
            let index = self.number(element)?;
            self.emit(Inst::Index {
                to,
                base: from,
                index,
                stride: stride.into(),
                bound: Bound::None,
            });
            from = to;
        }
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
                Some(Layout::Scalar(_) | Layout::Address(_)) => return Err(malformed()),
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
                    if by != 0 {
                        self.emit(Inst::Offset { to, base: from, by: std::mem::take(&mut by) });
                        from = to;
                    }
                    let index = self.number(index)?;
                    let bound = len.map_or(open_bound, Bound::Fixed);
                    self.emit(Inst::Index { to, base: from, index, stride, bound });
                    from = to;
                }
            }
            ty = part_type(m, ty, known).ok_or_else(malformed)?;
            layout = inner;
        }
        if self.pointee(inst)? != ty {
            return Err(malformed());
        }
        if from != to
            && let Some(start) = self.targets[base]
        {
            let target = start + by as usize;
            self.targets[inst] = Some(target);
            self.code.own.set(to, Some(target as u64));
        } else if from != to || by != 0 {
            self.emit(Inst::Offset { to, base: from, by });
        }
        if let Some(layout) = layout {
            self.layouts.insert(inst, layout);
        }
        Ok(())
    }

    fn array_length(&mut self, inst: Value, block: Value, member: u32) -> Result<()> {
        let layout = self.layout(block)?.ok_or_else(malformed)?;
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
        let bound = Bound::Fixed(self.len(vector)? as u32);
        self.emit(Inst::Index { to, base, index, stride: 1, bound });
        Ok(())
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
        let pair = self.fresh(2 * len)?;
        let result = Number { at: pair, ..x };
        self.emit(Inst::Compute(Box::new(Compute {
            op,
            intrinsic: None,
            result,
            len: 2 * len,
            args: [x][..].into(),
        })));
        self.cells[inst] = Some(pair);
        self.store(pointer, pair + len, held)
    }

    /// Nothing interrupts an invocation, so an atomic op is a load, a computation and a store.
    fn atomic(&mut self, Operation { inst, op: atomic, opcode, args }: Operation) -> Result<bool> {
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
            _ if opcode == Some(Spv::AtomicFAddEXT) => Op::FAdd,
            _ if opcode == Some(Spv::AtomicFMinEXT) => Op::NMin,
            _ if opcode == Some(Spv::AtomicFMaxEXT) => Op::NMax,
            _ => return Ok(false),
        };
        let &[pointer, _scope, _semantics, ref values @ ..] = args else {
            return Err(malformed());
        };
        let old = self.elements(inst)?;
        self.load(old.at, pointer, self.m.ty(inst))?;
        let operand = match atomic {
            Op::AtomicIncrement | Op::AtomicDecrement => Elements { at: self.fixed(1)?, ..old },
            // Of a compare-exchange this is the value to compare with.
            _ => self.elements(*values.last().ok_or_else(malformed)?)?,
        };
        if old.len != 1 || operand.len != 1 {
            return Err(malformed());
        }
        let new = self.fresh_like(old)?;
        match atomic {
            Op::AtomicExchange => self.emit(Inst::Move { to: new.at, from: operand.at, len: 1 }),
            Op::AtomicCompareExchange if let &[_semantics_if_unequal, value, ..] = values => {
                let equal =
                    self.fresh_like(Elements { element: Element::Plain(Scalar::BOOL), ..old })?;
                self.apply(op, equal, &[old, operand])?;
                let arms = [self.cell(value)?, old.at];
                self.emit(Inst::Select { to: new.at, condition: equal.at, arms, len: 1 });
            }
            _ => self.apply(op, new, &[old, operand])?,
        }
        self.store(pointer, new.at, self.m.ty(inst))?;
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
