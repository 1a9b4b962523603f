//! The formulas of the ops between normalized floats and the fields of a word.

use super::Expander;
use crate::{Op, Op::*, Type, Value};

impl Expander<'_> {
    pub(super) fn packing(&mut self, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
        let (lanes, is_signed) = match op {
            PackUnorm4x8 | UnpackUnorm4x8 => (4, false),
            PackSnorm4x8 | UnpackSnorm4x8 => (4, true),
            PackUnorm2x16 | UnpackUnorm2x16 => (2, false),
            PackSnorm2x16 | UnpackSnorm2x16 => (2, true),
            _ => return None,
        };
        let &[x] = args else { return None };
        let width = 32 / lanes;
        let mask = u32::MAX >> (32 - width);
        let one = f64::from(mask >> u32::from(is_signed));
        if self.b.module.vector_len(ty).is_some() {
            let field = |index: u32| {
                let top = self.op_with_constant(Shl, x, (32 - width * (index + 1)).into());
                let bits = self.op_with_constant(
                    if is_signed { SShr } else { UShr },
                    top,
                    (32 - width).into(),
                );
                self.typed(if is_signed { SToF } else { UToF }, Type::F32, &[bits])
            };
            let fields: Vec<Value> = (0..lanes).map(field).collect();
            let whole = self.b.inst(Construct, ty, &fields);
            let scaled = self.op_with_constant(FDiv, whole, one);
            return Some(if is_signed {
                self.op_with_constant(FMax, scaled, -1.0)
            } else {
                scaled
            });
        }
        let above = self.op_with_constant(FMax, x, if is_signed { -1.0 } else { 0.0 });
        let clamped = self.op_with_constant(FMin, above, 1.0);
        let scaled = self.op_with_constant(FMul, clamped, one);
        let rounded = self.op(RoundEven, &[scaled]);
        let fields = (0..).zip(self.parts(rounded)).map(|(index, lane): (u32, _)| {
            let whole = self.typed(FToS, Type::I32, &[lane]);
            let mask = self.constant(ty, mask.into());
            let bits = self.typed(BitAnd, ty, &[whole, mask]);
            self.op_with_constant(Shl, bits, (width * index).into())
        });
        let fields = fields.collect();
        self.reduce(BitOr, fields)
    }
}
