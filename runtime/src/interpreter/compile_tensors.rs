//! Lays out the ops of `SPV_NV_tensor_addressing`, and the loads and stores that use them.

use super::cells::{Cell, Elements};
use super::code::Inst;
use super::compile::{Compiler, malformed};
use super::matrices::MatrixOp;
use super::memory::Window;
use super::tensors::{Decoder, Field, TensorAccess, View};
use crate::Layout;
use crate::foreign::{Element, Foreign, MOST_DIMENSIONS, TENSOR_CELLS};
use crate::operation::Operation;
use planish_ir::spirv::{MemoryAccess, Op as Spv, TensorAddressingOperands, TensorClampMode};
use planish_ir::{Op, Result, Scalar, ScalarKind, Value};

fn word(at: Cell) -> Elements {
    Elements { at, len: 1, element: Element::Plain(Scalar { kind: ScalarKind::Uint, width: 32 }) }
}

impl<'p> Compiler<'p> {
    /// Compiles an op on a tensor layout or view, if this is one.
    pub fn tensor(&mut self, Operation { inst, opcode, args, .. }: Operation) -> Result<bool> {
        let Some(opcode) = opcode else { return Ok(false) };
        match (opcode, args) {
            (Spv::CreateTensorLayoutNV | Spv::CreateTensorViewNV, _) => self.new_tensor(inst)?,
            (Spv::TensorLayoutSetBlockSizeNV, _) => self.set_field(inst, args, Field::Block)?,
            (Spv::TensorLayoutSetClampValueNV, _) => {
                self.set_field(inst, args, Field::ClampValue)?
            }
            (Spv::TensorViewSetClipNV, _) => self.set_field(inst, args, Field::Clip)?,
            (Spv::TensorLayoutSetStrideNV | Spv::TensorViewSetStrideNV, _) => {
                self.set_field(inst, args, Field::Stride)?
            }
            (Spv::TensorLayoutSetDimensionNV | Spv::TensorViewSetDimensionNV, _) => {
                self.set_dimensions(inst, args)?
            }
            (Spv::TensorLayoutSliceNV, &[layout, ref ranges @ ..]) => {
                self.slice(inst, layout, ranges)?
            }
            (Spv::CooperativeMatrixLoadTensorNV, &[pointer, kept, layout, ref options @ ..]) => {
                if self.m.ty(kept) != self.m.ty(inst) {
                    return Err(malformed());
                }
                let access = self.tensor_access(inst, pointer, layout, options)?;
                let kept = Some(self.cell(kept)?);
                self.emit_matrix_op(MatrixOp::Tensor(TensorAccess { kept, ..access }));
            }
            (Spv::CooperativeMatrixStoreTensorNV, &[pointer, value, layout, ref options @ ..]) => {
                let access = self.tensor_access(value, pointer, layout, options)?;
                if !access.decoders.is_empty() {
                    return Err(malformed());
                }
                self.emit_matrix_op(MatrixOp::Tensor(access));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The number of dimensions of a layout or a view, and the other operands of its type.
    fn tensor_type(&self, value: Value) -> Result<(usize, &'p [Value])> {
        let ty = self.m.ty(value);
        let (Some(Foreign::Tensor), &[_opcode, rank, ref rest @ ..]) =
            (Foreign::of(self.m, ty), self.m.opaque_operands(ty))
        else {
            return Err(malformed());
        };
        match self.program.constant(rank).map(|rank| rank as usize) {
            Some(rank @ 1..=MOST_DIMENSIONS) => Ok((rank, rest)),
            _ => Err(malformed()),
        }
    }

    fn new_tensor(&mut self, inst: Value) -> Result<()> {
        self.tensor_type(inst)?;
        let at = self.cell(inst)?;
        let own = &mut self.code.own;
        own.fill(at, TENSOR_CELLS, Some(0));
        own.fill(Field::Block.of(at), MOST_DIMENSIONS, Some(1));
        for span in [1, 3] {
            own.set(Field::Clip.of(at) + span, Some(u32::MAX.into()));
        }
        Ok(())
    }

    /// Starts `inst` as a copy of `source`, and gives its first cell.
    fn copy_tensor(&mut self, inst: Value, source: Value) -> Result<Cell> {
        self.tensor_type(inst)?;
        self.tensor_type(source)?;
        self.assign(inst, source)?;
        self.cell(inst)
    }

    fn set_field(&mut self, inst: Value, args: &[Value], field: Field) -> Result<()> {
        let (&source, numbers) = args.split_first().ok_or_else(malformed)?;
        let first = field.of(self.copy_tensor(inst, source)?);
        for (to, &number) in (first..first + MOST_DIMENSIONS).zip(numbers) {
            let from = self.cell(number)?;
            self.emit(Inst::Move { to, from, len: 1 });
        }
        Ok(())
    }

    /// The slice becomes the whole tensor, and its blocks lie close together.
    fn set_dimensions(&mut self, inst: Value, args: &[Value]) -> Result<()> {
        self.set_field(inst, args, Field::Dimension)?;
        let (rank, _) = self.tensor_type(inst)?;
        let at = self.cell(inst)?;
        let zero = self.fixed(0)?;
        let one = self.fixed(1)?;
        self.emit(Inst::Move { to: Field::Span.of(at), from: Field::Dimension.of(at), len: rank });
        self.emit(Inst::Move { to: Field::Stride.of(at) + rank - 1, from: one, len: 1 });
        for axis in (0..rank).rev() {
            let part = |field: Field| word(field.of(at) + axis);
            self.emit(Inst::Move { to: part(Field::Offset).at, from: zero, len: 1 });
            if axis > 0 {
                let blocks = word(self.fresh(1)?);
                self.apply(Op::IAdd, blocks, &[part(Field::Dimension), part(Field::Block)])?;
                self.apply(Op::ISub, blocks, &[blocks, word(one)])?;
                self.apply(Op::UDiv, blocks, &[blocks, part(Field::Block)])?;
                let outer_stride = word(part(Field::Stride).at - 1);
                self.apply(Op::IMul, outer_stride, &[part(Field::Stride), blocks])?;
            }
        }
        Ok(())
    }

    fn slice(&mut self, inst: Value, layout: Value, ranges: &[Value]) -> Result<()> {
        let at = self.copy_tensor(inst, layout)?;
        let old_offsets = Field::Offset.of(self.cell(layout)?);
        for (axis, &[offset, span]) in (0..MOST_DIMENSIONS).zip(ranges.as_chunks().0) {
            let addends = [word(old_offsets + axis), word(self.cell(offset)?)];
            self.apply(Op::IAdd, word(Field::Offset.of(at) + axis), &addends)?;
            let from = self.cell(span)?;
            self.emit(Inst::Move { to: Field::Span.of(at) + axis, from, len: 1 });
        }
        Ok(())
    }

    /// The store of `value`. `options` start at the memory operands.
    fn tensor_access(
        &mut self,
        value: Value,
        pointer: Value,
        layout: Value,
        options: &[Value],
    ) -> Result<TensorAccess> {
        let (rank, &[clamp]) = self.tensor_type(layout)? else { return Err(malformed()) };
        let clamp = self.program.constant(clamp).and_then(TensorClampMode::from_u32);
        let (&mask, mut operands) = self.after_memory_operands(options).ok_or_else(malformed)?;
        let mut view = None;
        if self.m.word(mask) & TensorAddressingOperands::TENSOR_VIEW.bits() != 0 {
            view = Some(self.view(*operands.split_off_first().ok_or_else(malformed)?, rank)?);
        }
        let window = self.window(pointer)?;
        if !operands.is_empty() && matches!(window, Window::Shared { .. }) {
            return Err(malformed());
        }
        Ok(TensorAccess {
            matrix: self.matrix(value)?,
            kept: None,
            pointer: self.cell(pointer)?,
            window,
            layout: self.cell(layout)?,
            rank,
            clamp: clamp.ok_or_else(malformed)?,
            view,
            decoders: operands.iter().map(|&one| self.decoder(one, rank)).collect::<Result<_>>()?,
        })
    }

    fn after_memory_operands<'o>(&self, options: &'o [Value]) -> Option<(&'o Value, &'o [Value])> {
        let (&mask, rest) = options.split_first()?;
        let bare =
            MemoryAccess::VOLATILE | MemoryAccess::NONTEMPORAL | MemoryAccess::NON_PRIVATE_POINTER;
        rest.get((self.m.word(mask) & !bare.bits()).count_ones() as usize..)?.split_first()
    }

    fn view(&mut self, view: Value, layout_rank: usize) -> Result<View> {
        let (rank, &[has_dimensions, ref axes @ ..]) = self.tensor_type(view)? else {
            return Err(malformed());
        };
        let has_dimensions = self.m.bits(self.program.resolve(has_dimensions)) == Some(1);
        let axis_of = |&axis| self.program.constant(axis).map(|axis| axis as usize);
        let permutation: Vec<usize> = axes.iter().filter_map(axis_of).collect();
        let is_permutation =
            axes.len() == rank && (0..rank).all(|axis| permutation.contains(&axis));
        if !is_permutation || (!has_dimensions && rank != layout_rank) {
            return Err(malformed());
        }
        Ok(View { at: self.cell(view)?, has_dimensions, permutation })
    }

    fn decoder(&mut self, function: Value, rank: usize) -> Result<Decoder> {
        let callback = self.callback(function, &[1, rank, rank])?;
        let address = self.m.params(callback.body)[0];
        let block = Layout::of(self.program, self.pointee(address)?)?;
        Ok(Decoder {
            function: callback,
            lanes: self.len(function)? as u32,
            block_size: block.size(0).next_multiple_of(block.alignment()),
        })
    }
}
