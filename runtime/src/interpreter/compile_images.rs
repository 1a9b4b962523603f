//! Sorts the operands of image ops.

use super::cells::Number;
use super::code::{Action, ImageOp, ImageOperands, Inst};
use super::compile::{Compiler, malformed};
use planish_ir::spirv::ImageOperands as Mask;
use planish_ir::{ImageAction, Op, Props, Result, Scalar, ScalarKind, Shape, TypeKind, Value};

fn action_of(op: Op) -> Option<Action> {
    if let Some(kind) = op.image_kind() {
        return match kind.action {
            ImageAction::SampleImplicitLod | ImageAction::SampleExplicitLod => Some(Action::Sample),
            ImageAction::Gather => Some(Action::Gather),
            ImageAction::Fetch | ImageAction::Read => Some(Action::Fetch),
            ImageAction::Write => Some(Action::Write),
            _ => None,
        };
    }
    match op {
        Op::TexelPointer => Some(Action::Point),
        Op::ImageSize | Op::ImageSizeLod => Some(Action::Size),
        Op::ImageLevels => Some(Action::Levels),
        Op::ImageSamples => Some(Action::Samples),
        Op::ImageLod => Some(Action::Lod),
        _ => None,
    }
}

impl Compiler<'_> {
    /// Compiles an op on an image, if `inst` is one.
    pub fn image(&mut self, inst: Value) -> Result<bool> {
        let m = self.m;
        let op = self.m.op(inst);
        if op == Op::IsResident && self.len(inst)? == 1 {
            // No image is sparse here.
            self.cells[inst] = Some(self.fixed(1)?);
            return Ok(true);
        }
        let Some(action) = action_of(op) else { return Ok(false) };
        let &[handle, ref others @ ..] = m.args(inst) else { return Err(malformed()) };
        let compares = op.image_kind().is_some_and(|kind| kind.compares_depth);
        let is_projective = op.image_kind().is_some_and(|kind| kind.is_projective);
        let needs_sampler = matches!(action, Action::Sample | Action::Gather | Action::Lod);
        let ty = match m.kind(m.ty(handle)) {
            TypeKind::SampledImage { image } => image,
            TypeKind::Pointer { pointee, .. } if action == Action::Point => pointee,
            _ if needs_sampler => return Err(malformed()),
            _ => m.ty(handle),
        };
        let TypeKind::Image(ty) = m.kind(ty) else { return Err(malformed()) };
        let operands = self.image_operands(action, compares, others)?;
        let image = self.cell(handle)?;
        let result = self.image_result(inst, action)?;
        let is_implicit = op.is(Props::CONVERGENT);
        self.emit(Inst::Image(Box::new(ImageOp {
            action,
            ty,
            image,
            result,
            is_projective,
            is_implicit,
            operands,
        })));
        Ok(true)
    }

    fn image_result(&mut self, inst: Value, action: Action) -> Result<Option<Number>> {
        Ok(Some(match (action, self.m.members(self.m.ty(inst))) {
            (Action::Write, _) => return Ok(None),
            (Action::Point, _) => {
                self.lay_out_texel(inst)?;
                let scalar = Scalar { kind: ScalarKind::Uint, width: 64 };
                Number { at: self.cell(inst)?, shape: Shape { scalar, rows: 1, columns: 1 } }
            }
            // A sparse op gives a residency code first.
            (_, &[_, texel]) => {
                let code = self.cell(inst)?;
                self.code.own.set(code, Some(0));
                Number { at: code + 1, shape: self.m.shape(texel).ok_or_else(malformed)? }
            }
            _ => self.number(inst)?,
        }))
    }

    fn image_operands(
        &mut self,
        action: Action,
        compares: bool,
        args: &[Value],
    ) -> Result<ImageOperands> {
        let mut args = args.iter().copied();
        let mut operands = ImageOperands::default();
        let mut take = |this: &mut Self| args.next().map(|arg| this.first_number(arg)).transpose();
        match action {
            Action::Size | Action::Levels | Action::Samples => operands.lod = take(self)?,
            _ => operands.coordinate = take(self)?,
        }
        match action {
            _ if compares => operands.reference = take(self)?,
            Action::Gather | Action::Write => operands.value = take(self)?,
            Action::Point => operands.sample = take(self)?,
            _ => {}
        }
        let mask =
            args.next().map_or(Mask::empty(), |mask| Mask::from_bits_retain(self.m.word(mask)));
        // Each bit that is set has its operands next, lowest bit first.
        let mut take = |wanted: Mask| {
            if mask.intersects(wanted) {
                self.first_number(args.next().ok_or_else(malformed)?).map(Some)
            } else {
                Ok(None)
            }
        };
        operands.bias = take(Mask::BIAS)?;
        operands.lod = take(Mask::LOD)?.or(operands.lod);
        operands.gradients = take(Mask::GRAD)?.zip(take(Mask::GRAD)?).map(Into::into);
        operands.offset = take(Mask::CONST_OFFSET | Mask::OFFSET)?;
        operands.offsets = take(Mask::CONST_OFFSETS)?;
        operands.sample = take(Mask::SAMPLE)?.or(operands.sample);
        operands.min_lod = take(Mask::MIN_LOD)?;
        take(Mask::MAKE_TEXEL_AVAILABLE)?;
        take(Mask::MAKE_TEXEL_VISIBLE)?;
        operands.offsets = take(Mask::OFFSETS)?.or(operands.offsets);
        Ok(operands)
    }

    /// A number, or the first of an array of them.
    fn first_number(&mut self, value: Value) -> Result<Number> {
        let shape =
            self.m.shape(self.m.innermost_element(self.m.ty(value))).ok_or_else(malformed)?;
        Ok(Number { at: self.cell(value)?, shape })
    }
}
