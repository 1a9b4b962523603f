//! Constants. A number stands where it is used, and a table is declared once.

use super::body::Expr;
use super::types::{Ty, size};
use super::{LONGEST_CONSTRUCTOR, NOWHERE, SourceLanguage, Writer, lacks};
use naga::{Expression, Literal, TypeInner};
use planish_ir::{Module, Op, Result, Scalar, ScalarKind, Shape, Type, TypeKind, Value};

const MOST_SPELLED_ZEROS: u32 = 4096;

fn scalar_count(m: &Module, ty: Type) -> u32 {
    match (m.members(ty), m.part_type(ty, 0)) {
        ([], None) => 1,
        ([], Some(part)) => {
            m.part_count(ty).unwrap_or(u32::MAX).saturating_mul(scalar_count(m, part))
        }
        (members, _) => {
            members.iter().fold(0, |sum, &member| sum.saturating_add(scalar_count(m, member)))
        }
    }
}

/// Source has no literal for an infinity or a NaN.
fn literal(scalar: Scalar, bits: u64) -> Option<Literal> {
    if scalar.is_float() && !scalar.decode(bits).is_finite() {
        return None;
    }
    Some(match (scalar.kind, scalar.width) {
        (ScalarKind::Float, 16) => Literal::F16(half::f16::from_bits(bits as u16)),
        (ScalarKind::Float, 32) => Literal::F32(f32::from_bits(bits as u32)),
        (ScalarKind::Float, _) => Literal::F64(f64::from_bits(bits)),
        (ScalarKind::Sint, 16) => Literal::I16(bits as i16),
        (ScalarKind::Sint, 32) => Literal::I32(bits as i32),
        (ScalarKind::Sint, _) => Literal::I64(bits as i64),
        (ScalarKind::Uint, 16) => Literal::U16(bits as u16),
        (ScalarKind::Uint, 32) => Literal::U32(bits as u32),
        (ScalarKind::Uint, _) => Literal::U64(bits),
        _ => Literal::Bool(bits != 0),
    })
}

impl Writer<'_> {
    /// The default of a specialization constant. Any other value is itself.
    pub fn default_of(&self, value: Value) -> Value {
        *self.defaults.get(&value).unwrap_or(&value)
    }

    /// A scalar or a vector with these lanes, in the function that is being written.
    pub fn numbers(&mut self, shape: Shape, lanes: &[u64]) -> Expr {
        if shape.rows > 1 {
            let lane = Shape { rows: 1, ..shape };
            let lanes = &lanes[..shape.rows.into()];
            if lanes.iter().all(|&bits| bits == lanes[0]) {
                let value = self.numbers(lane, lanes);
                return self.add(Expression::Splat { size: size(lanes.len()), value });
            }
            let ty = self.numeric(shape);
            let components = lanes.iter().map(|&bits| self.numbers(lane, &[bits])).collect();
            return self.add(Expression::Compose { ty, components });
        }
        if let Some(literal) = literal(shape.scalar, lanes[0]) {
            return self.add(Expression::Literal(literal));
        }
        // A compiler would refuse to work this out itself, so the bits go through a variable.
        let bits = Shape { scalar: Scalar { kind: ScalarKind::Uint, ..shape.scalar }, ..shape };
        let init = self.numbers(bits, lanes);
        let ty = self.numeric(bits);
        let pointer = self.local(Some("bits".into()), ty, Some(init));
        let expr = self.add(Expression::Load { pointer });
        let ty = self.numeric(shape);
        self.add(Expression::Bitcast { expr, ty })
    }

    pub fn constant(&mut self, value: Value) -> Result<Expr> {
        let m = self.m;
        let ty = self.m.ty(value);
        if let Some((shape, lanes)) = m.lanes(value).filter(|(shape, _)| shape.columns == 1) {
            return Ok(self.numbers(shape, &lanes));
        }
        let expression = match self.globals.tables.get(&value) {
            _ if matches!(m.op(value), Op::Null | Op::Undef) && !self.spells_out_zeros(ty) => {
                Expression::ZeroValue(self.ty(ty)?)
            }
            Some(&known) => Expression::Constant(known),
            None => {
                let table = naga::Constant {
                    name: Some("table".into()),
                    ty: self.ty(ty)?,
                    init: self.module_constant(value)?,
                };
                let handle = self.out.constants.append(table, NOWHERE);
                self.globals.tables.insert(value, handle);
                Expression::Constant(handle)
            }
        };
        Ok(self.add(expression))
    }

    /// A constant outside any function.
    pub fn module_constant(&mut self, value: Value) -> Result<Expr> {
        let m = self.m;
        let expression = match (m.op(value), m.bits(value).zip(m.shape(m.ty(value)))) {
            (_, Some((bits, shape))) => Expression::Literal(
                literal(shape.scalar, bits)
                    .ok_or_else(|| lacks("an infinity or a NaN in a table"))?,
            ),
            (Op::Composite, _) => {
                let parts = m
                    .args(value)
                    .iter()
                    .map(|&part| self.module_constant(part))
                    .collect::<Result<_>>()?;
                return self.compose(m.ty(value), parts, |this, expression| {
                    this.out.global_expressions.append(expression, NOWHERE)
                });
            }
            (Op::Spec | Op::SpecOp | Op::SpecComposite, _) => {
                return Err(self
                    .lacks_specialization(value, "that initializes a variable outside functions"));
            }
            (Op::Null | Op::Undef, _) if scalar_count(m, m.ty(value)) > MOST_SPELLED_ZEROS => {
                Expression::ZeroValue(self.ty(m.ty(value))?)
            }
            (Op::Null | Op::Undef, _) => return self.zero(m.ty(value)),
            _ => return Err(lacks(format_args!("an `{}` among its constants", m.op_name(value)))),
        };
        Ok(self.out.global_expressions.append(expression, NOWHERE))
    }

    /// glslang cannot read HLSL's cast of a zero to an array, and misreads one to a matrix.
    fn spells_out_zeros(&self, ty: Type) -> bool {
        self.language == SourceLanguage::Hlsl && scalar_count(self.m, ty) <= MOST_SPELLED_ZEROS
    }

    /// HLSL gets its zeros spelled out, since naga's are calls, which a constant cannot have.
    fn zero(&mut self, ty: Type) -> Result<Expr> {
        let add =
            |this: &mut Self, expression| this.out.global_expressions.append(expression, NOWHERE);
        let m = self.m;
        if self.language != SourceLanguage::Hlsl {
            let ty = self.ty(ty)?;
            return Ok(add(self, Expression::ZeroValue(ty)));
        }
        if let TypeKind::Scalar(scalar) = m.kind(ty)
            && let Some(zero) = literal(scalar, 0)
        {
            return Ok(add(self, Expression::Literal(zero)));
        }
        let parts = match (m.members(ty), m.part_type(ty, 0)) {
            ([], Some(element)) => vec![self.zero(element)?; self.part_count(ty) as usize],
            (members, _) => {
                members.iter().map(|&member| self.zero(member)).collect::<Result<_>>()?
            }
        };
        self.compose(ty, parts, add)
    }

    /// A composite of its parts, with its padding. `add` gives an expression its place.
    pub fn compose(
        &mut self,
        ty: Type,
        mut parts: Vec<Expr>,
        add: fn(&mut Self, Expression) -> Expr,
    ) -> Result<Expr> {
        let made = self.ty(ty)?;
        self.require_plain(ty)?;
        if self.language == SourceLanguage::Wgsl && parts.len() > LONGEST_CONSTRUCTOR {
            return Err(lacks(format_args!(
                "a value of more than {LONGEST_CONSTRUCTOR} elements that is not just a table to index"
            )));
        }
        let with_padding = |this: &mut Self, ty: Ty, positions: &[u32], parts: &[Expr]| {
            let count = if let TypeInner::Struct { members, .. } = &this.out.types[ty].inner {
                members.len()
            } else {
                0
            };
            let mut components = Vec::new();
            for at in 0..count as u32 {
                components.push(match positions.binary_search(&at) {
                    Ok(index) => parts[index],
                    Err(_) => add(this, Expression::Literal(Literal::U32(0))),
                });
            }
            add(this, Expression::Compose { ty, components })
        };
        match (self.types.positions.get(&ty).cloned(), &self.out.types[made].inner) {
            _ if self.is_transparent(ty) => return Ok(parts[0]),
            (Some(positions), _) => return Ok(with_padding(self, made, &positions, &parts)),
            (_, &TypeInner::Array { base, .. }) if self.types.wrappers.contains(&base) => {
                for part in &mut parts {
                    *part = with_padding(self, base, &[0], &[*part]);
                }
            }
            _ => {}
        }
        Ok(add(self, Expression::Compose { ty: made, components: parts }))
    }
}
