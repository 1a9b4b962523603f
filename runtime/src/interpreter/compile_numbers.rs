//! Lays out arithmetic, on the types that the IR models and on the opaque ones.

use super::arithmetic::{Compute, Lanewise};
use super::cells::{Elements, Number};
use super::code::Inst;
use super::compile::{Compiler, malformed};
use super::narrow::{DotProduct, Factor, Narrow};
use crate::foreign::{Element, Foreign};
use crate::operation::Operation;
use crate::{ADDRESS, unsupported};
use planish_ir::specialization::SmallFloat;
use planish_ir::spirv::{Decoration, Op as Spv, StorageClass};
use planish_ir::{Op, Props, Result, Scalar, ScalarKind, Shape, Type, Value};

const DOUBLE: Element = Element::Plain(Scalar { kind: ScalarKind::Float, width: 64 });

const FLOAT: Element = Element::Plain(Scalar { kind: ScalarKind::Float, width: 32 });

/// Opcodes that are newer than the names of [`Spv`]: `OpBitcastExtractEXT`, and `OpFDot2MixAcc32VALVE`
/// with its kin.
const BITCAST_EXTRACT: u32 = 4195;
const MIXED_DOTS: std::ops::RangeInclusive<u32> = 6916..=6918;

impl Compiler<'_> {
    /// What the cells of a number of this type hold, and how many of them are in use.
    pub fn element_type(&self, ty: Type) -> Result<(Element, usize)> {
        let m = self.m;
        let element = |ty| Element::of(m, ty).ok_or_else(malformed);
        Ok(match (m.shape(ty), Foreign::of(m, ty)) {
            (Some(shape), _) => (Element::Plain(shape.scalar), shape.lanes()),
            (_, Some(Foreign::Float(format))) => (Element::Small(format), 1),
            (_, Some(Foreign::Vector { lane, len })) => (element(lane)?, len as usize),
            (_, Some(Foreign::Matrix(matrix))) => (element(matrix.component)?, self.share_len(ty)?),
            _ if m.storage_class(ty) == Some(StorageClass::PhysicalStorageBuffer) => {
                (Element::Plain(ADDRESS), 1)
            }
            _ => return Err(malformed()),
        })
    }

    pub fn elements(&mut self, value: Value) -> Result<Elements> {
        let (element, len) = self.element_type(self.m.ty(value))?;
        Ok(Elements { at: self.cell(value)?, len, element })
    }

    pub fn fresh_like(&mut self, model: Elements) -> Result<Elements> {
        Ok(Elements { at: self.fresh(model.len)?, ..model })
    }

    pub fn lanewise(&self, op: Op, result: Elements, args: &[Elements]) -> Result<Lanewise> {
        Lanewise::new(op, result, args, &self.options).ok_or_else(malformed)
    }

    /// Compiles an op on numbers, if this is one.
    pub fn arithmetic(&mut self, operation: Operation) -> Result<bool> {
        let m = self.m;
        let Operation { inst, op, args, .. } = operation;
        let (intrinsic, args) = match m.as_intrinsic(inst) {
            Some((intrinsic, _)) if !intrinsic.can_be_evaluated() => return Ok(false),
            Some((intrinsic, operands)) => (Some(intrinsic), operands),
            None => (None, args),
        };
        let number = m.as_opaque(inst).map_or(0, |view| m.word(view.opcode));
        match (op, args) {
            (Op::Bitcast | Op::ToPointer | Op::FromPointer, &[source]) => {
                self.reinterpret(inst, source)?
            }
            (Op::Opaque, &[base, offset]) if number == BITCAST_EXTRACT => {
                self.bitcast_extract(inst, base, offset)?
            }
            (Op::Opaque, &[a, b, accumulator]) if MIXED_DOTS.contains(&number) => {
                self.mixed_dot(inst, [a, b], accumulator)?
            }
            (Op::Opaque, _) => return self.dot_product(operation),
            _ if !op.is(Props::PURE) => return Ok(false),
            _ if !op.is(Props::LANEWISE)
                && args.iter().all(|&arg| m.shape(m.ty(arg)).is_some()) =>
            {
                let first = m.members(m.ty(inst)).first().copied().unwrap_or(m.ty(inst));
                let Some(shape) = m.shape(first) else { return Ok(false) };
                let args = args.iter().map(|&arg| self.number(arg)).collect::<Result<_>>()?;
                let result = Number { at: self.cell(inst)?, shape };
                let len = self.len(inst)?;
                self.emit(Inst::Compute(Box::new(Compute { op, intrinsic, result, len, args })));
            }
            _ => {
                let args =
                    args.iter().map(|&arg| self.elements(arg)).collect::<Result<Vec<_>>>()?;
                let result = self.elements(inst)?;
                self.on_elements(op, result, &args)?
            }
        }
        Ok(true)
    }

    /// Small floats are computed with as doubles.
    fn on_elements(&mut self, op: Op, result: Elements, args: &[Elements]) -> Result<()> {
        let operands = args.iter().map(|&arg| self.decoded(arg)).collect::<Result<Vec<_>>>()?;
        let Element::Small(format) = result.element else {
            return self.apply(op, result, &operands);
        };
        let wide = self.fresh_like(Elements { element: DOUBLE, ..result })?;
        self.apply(op, wide, &operands)?;
        let saturates = self
            .m
            .has_decoration(self.origin, Decoration::SaturatedToLargestFloat8NormalConversionEXT);
        let format = known(format)?;
        let encode =
            Narrow::Encode { to: result.at, from: wide.at, len: wide.len, format, saturates };
        self.emit(Inst::Narrow(Box::new(encode)));
        Ok(())
    }

    fn decoded(&mut self, operand: Elements) -> Result<Elements> {
        let Element::Small(format) = operand.element else { return Ok(operand) };
        let wide = self.fresh_like(Elements { element: DOUBLE, ..operand })?;
        let format = known(format)?;
        let decode = Narrow::Decode { to: wide.at, from: operand.at, len: wide.len, format };
        self.emit(Inst::Narrow(Box::new(decode)));
        Ok(wide)
    }

    pub fn apply(&mut self, op: Op, result: Elements, args: &[Elements]) -> Result<()> {
        let op = match op {
            Op::MatrixScale if result.scalar().is_int() => Op::IMul,
            Op::MatrixScale => Op::FMul,
            other => other,
        };
        let flat = match (op, args) {
            _ if op.is(Props::LANEWISE) => Inst::Lanewise(self.lanewise(op, result, args)?),
            (Op::Dot, &[a, b]) if a.len == b.len && result.len == 1 => compute(op, result, args)?,
            _ => return Err(self.cannot(self.origin)),
        };
        self.emit(flat);
        Ok(())
    }

    /// The same bits as another type. An address and an integer may differ in width.
    fn reinterpret(&mut self, inst: Value, source: Value) -> Result<()> {
        let from = self.elements(source)?;
        let (element, len) = self.element_type(self.m.ty(inst))?;
        let from_width = usize::from(from.scalar().width);
        let to_width = usize::from(element.storage().width);
        if (from.len, from_width) == (len, to_width) {
            self.cells[inst] = Some(from.at);
            return Ok(());
        }
        let result = self.elements(inst)?;
        let flat = if from.len * from_width == len * to_width {
            compute(Op::Bitcast, result, &[from])?
        } else if from.scalar().is_int() && result.scalar().is_int() {
            Inst::Lanewise(self.lanewise(Op::UConvert, result, &[from])?)
        } else {
            return Err(malformed());
        };
        self.emit(flat);
        Ok(())
    }

    fn bitcast_extract(&mut self, inst: Value, base: Value, offset: Value) -> Result<()> {
        let as_integers = |number: Elements| {
            let scalar = Scalar { kind: ScalarKind::Uint, ..number.scalar() };
            Elements { element: Element::Plain(scalar), ..number }
        };
        let base = as_integers(self.elements(base)?);
        let offset = as_integers(self.elements(offset)?);
        let result = as_integers(self.elements(inst)?);
        let width = Elements { at: self.fixed(result.scalar().width.into())?, len: 1, ..offset };
        self.apply(Op::UBitExtract, result, &[base, offset, width])
    }

    /// A dot product of narrow floats, which is summed in 32 bits.
    fn mixed_dot(&mut self, inst: Value, [a, b]: [Value; 2], accumulator: Value) -> Result<()> {
        let mut widen = |value| {
            let narrow = self.elements(value)?;
            let wide = self.fresh_like(Elements { element: FLOAT, ..narrow })?;
            self.on_elements(Op::FConvert, wide, &[narrow]).map(|()| wide)
        };
        let a = widen(a)?;
        let b = widen(b)?;
        let mut sum = widen(accumulator)?;
        for lane in 0..a.len.min(b.len) {
            let [left, right] =
                [a, b].map(|vector| Elements { at: vector.at + lane, len: 1, ..vector });
            let next = self.fresh_like(sum)?;
            self.apply(Op::Fma, next, &[left, right, sum])?;
            sum = next;
        }
        let result = self.elements(inst)?;
        self.on_elements(Op::FConvert, result, &[sum])
    }

    fn dot_product(&mut self, Operation { inst, opcode, args, .. }: Operation) -> Result<bool> {
        let (signs, accumulates) = match opcode {
            Some(Spv::SDot) => ([true, true], false),
            Some(Spv::UDot) => ([false, false], false),
            Some(Spv::SUDot) => ([true, false], false),
            Some(Spv::SDotAccSat) => ([true, true], true),
            Some(Spv::UDotAccSat) => ([false, false], true),
            Some(Spv::SUDotAccSat) => ([true, false], true),
            _ => return Ok(false),
        };
        let &[a, b, ref rest @ ..] = args else { return Err(malformed()) };
        let accumulator = match rest.first() {
            _ if !accumulates => None,
            Some(&accumulator) => Some(self.cell(accumulator)?),
            None => return Err(malformed()),
        };
        let factors = [
            Factor { lanes: self.elements(a)?, is_signed: signs[0] },
            Factor { lanes: self.elements(b)?, is_signed: signs[1] },
        ];
        let dot = DotProduct { result: self.elements(inst)?, factors, accumulator };
        self.emit(Inst::Narrow(Box::new(Narrow::Dot(dot))));
        Ok(true)
    }
}

fn known(format: SmallFloat) -> Result<SmallFloat> {
    match format.decode(0) {
        Some(_) => Ok(format),
        None => Err(unsupported("the interpreter cannot compute with this encoding of floats")),
    }
}

/// An op of the evaluator on vectors.
fn compute(op: Op, result: Elements, args: &[Elements]) -> Result<Inst> {
    let vector = |lanes: &Elements| {
        if lanes.len > Shape::MAX_LANES {
            return Err(unsupported("a vector is too long for the interpreter"));
        }
        let shape = Shape { scalar: lanes.scalar(), rows: lanes.len as u8, columns: 1 };
        Ok(Number { at: lanes.at, shape })
    };
    let args = args.iter().map(vector).collect::<Result<_>>()?;
    Ok(Inst::Compute(Box::new(Compute {
        op,
        intrinsic: None,
        result: vector(&result)?,
        len: result.len,
        args,
    })))
}
