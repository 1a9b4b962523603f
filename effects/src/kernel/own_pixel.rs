//! Proves that a coordinate is that of the pixel being worked on.
//!
//! Each lane is traced back to an affine function of the pixel's position, much as scalar evolution
//! traces a value to a loop's counter. A floor or a clamp is seen through only where the range over
//! the whole picture shows what it does.

use planish_ir::spirv::BuiltIn;
use planish_ir::{Module, Op, Value};

/// `a * x + b * y + c`, of the pixel's whole-number `x` and `y`.
#[derive(Clone, Copy)]
struct Affine([f64; 3]);

/// How far from a texel's centre a sample may be, in texels. Devices keep 8 bits of that distance.
const NEAR: f64 = 1.0 / 1024.0;

impl Affine {
    fn constant(self) -> Option<f64> {
        (self.0[..2] == [0.0; 2]).then_some(self.0[2])
    }

    fn times(self, factor: f64) -> Affine {
        Affine(self.0.map(|term| term * factor))
    }

    fn plus(self, other: Affine) -> Affine {
        Affine([0, 1, 2].map(|at| self.0[at] + other.0[at]))
    }

    fn product(self, other: Affine) -> Option<Affine> {
        other
            .constant()
            .map(|factor| self.times(factor))
            .or(self.constant().map(|factor| other.times(factor)))
    }

    /// Its least and its most over a picture.
    fn range(self, size: [u32; 2]) -> [f64; 2] {
        let spans = [0, 1].map(|axis| self.0[axis] * f64::from(size[axis] - 1));
        [f64::min, f64::max].map(|pick| self.0[2] + pick(spans[0], 0.0) + pick(spans[1], 0.0))
    }

    /// Only where no rounding could give another whole number.
    fn floor(self, size: [u32; 2]) -> Option<Affine> {
        let whole = Affine([self.0[0].round(), self.0[1].round(), self.0[2].floor()]);
        let [least, most] = self.plus(whole.times(-1.0)).range(size);
        ((least > 0.05 && most < 0.95) || [least, most] == [0.0; 2]).then_some(whole)
    }
}

struct Prover<'m> {
    m: &'m Module,
    size: [u32; 2],
    /// How many more values may be looked at.
    fuel: u32,
}

/// Whether `coordinate` is the pixel's own in a picture of `size`: its index, or its centre from 0 to 1.
pub fn is_own(m: &Module, coordinate: Value, size: [u32; 2]) -> bool {
    let is_index = m.shape(m.ty(coordinate)).is_some_and(|shape| shape.scalar.is_int());
    (0..2).all(|axis| {
        let (scale, centre) = if is_index { (1.0, 0.0) } else { (size[axis].into(), 0.5) };
        let wanted = Affine([(axis == 0).into(), (axis == 1).into(), centre]);
        let found = Prover { m, size, fuel: 300 }.lane(coordinate, axis);
        found.is_some_and(|found| {
            found
                .times(scale)
                .plus(wanted.times(-1.0))
                .range(size)
                .iter()
                .all(|off| off.abs() < NEAR)
        })
    })
}

impl Prover<'_> {
    fn len(&self, value: Value) -> usize {
        self.m.vector_len(self.m.ty(value)).unwrap_or(1)
    }

    fn lane(&mut self, value: Value, lane: usize) -> Option<Affine> {
        use Op::*;
        let m = self.m;
        let size = self.size;
        let lane = lane.min(self.len(value) - 1);
        let shape =
            m.shape(m.ty(value)).filter(|shape| shape.columns == 1 && shape.scalar.width == 32)?;
        self.fuel = self.fuel.checked_sub(1)?;
        if let Some((_, lanes)) = m.lanes(value) {
            return Some(Affine([0.0, 0.0, shape.scalar.value_of(lanes[lane])]));
        }
        let found = match (m.op(value), m.args(value)) {
            (Load, &[pointer, ..]) => return self.built_in(pointer, lane),
            (Extract, &[vector, index]) => self.lane(vector, m.word(index) as usize)?,
            (Shuffle, &[a, b, ref picks @ ..]) => {
                self.concatenated_lane(&[a, b], m.word(picks[lane]) as usize)?
            }
            (Construct, parts) => self.concatenated_lane(parts, lane)?,
            (Copy | SToF | UToF, &[x]) => self.lane(x, lane)?,
            (Bitcast, &[x]) if shape.scalar.is_int() && m.shape(m.ty(x))?.scalar.is_int() => {
                self.lane(x, lane)?
            }
            (Floor | FToS | FToU, &[x]) => self.lane(x, lane)?.floor(size)?,
            (FAdd | IAdd, &[a, b]) => self.lane(a, lane)?.plus(self.lane(b, lane)?),
            (FSub | ISub, &[a, b]) => self.lane(a, lane)?.plus(self.lane(b, lane)?.times(-1.0)),
            (FMul | IMul | Scale, &[a, b]) => self.lane(a, lane)?.product(self.lane(b, lane)?)?,
            (FDiv, &[a, b]) => self.lane(a, lane)?.times(self.lane(b, lane)?.constant()?.recip()),
            (FClamp | SClamp | UClamp, &[x, low, high]) => {
                self.bounded(x, Some(low), Some(high), lane)?
            }
            (FMax | SMax | UMax, &[x, low]) => self.bounded(x, Some(low), None, lane)?,
            (FMin | SMin | UMin, &[x, high]) => self.bounded(x, None, Some(high), lane)?,
            _ => return None,
        };
        // Where signs agree, truncating is flooring; and a float of this size keeps 8 bits below the point.
        let [least, most] = found.range(size);
        let is_whole = shape.scalar.is_int() || matches!(m.op(value), SToF | UToF);
        let lower_limit = if is_whole { -0.5 } else { -65536.0 };
        (lower_limit < least && most < 65536.0).then_some(found)
    }

    /// A lane of some values, counted one after another.
    fn concatenated_lane(&mut self, parts: &[Value], mut lane: usize) -> Option<Affine> {
        for &part in parts {
            if lane < self.len(part) {
                return self.lane(part, lane);
            }
            lane -= self.len(part);
        }
        None
    }

    /// `x`, if it never reaches past its bounds.
    fn bounded(
        &mut self,
        x: Value,
        low: Option<Value>,
        high: Option<Value>,
        lane: usize,
    ) -> Option<Affine> {
        let x = self.lane(x, lane)?;
        let mut bound = |bound: Option<Value>, far: f64| {
            bound.map_or(Some(far), |bound| self.lane(bound, lane)?.constant())
        };
        let low = bound(low, f64::MIN)?;
        let high = bound(high, f64::MAX)?;
        let [least, most] = x.range(self.size);
        (low <= least && most <= high).then_some(x)
    }

    fn built_in(&self, pointer: Value, lane: usize) -> Option<Affine> {
        let (variable, lane) = match (self.m.op(pointer), self.m.args(pointer)) {
            (Op::Access, &[variable, index]) => (variable, self.m.index_value(index)? as usize),
            _ => (pointer, lane),
        };
        let centre = match self.m.built_in(variable).filter(|_| lane < 2)? {
            BuiltIn::FragCoord => 0.5,
            BuiltIn::GlobalInvocationId => 0.0,
            _ => return None,
        };
        Some(Affine([(lane == 0).into(), (lane == 1).into(), centre]))
    }
}
