//! Types. Source has no offsets or strides, so padding stands for them: extra members in a struct,
//! and a struct around each element of an array.

use super::{NOWHERE, SourceLanguage, Writer, lacks};
use naga::proc::{Layouter, TypeLayout};
use naga::{ArraySize, Handle, StructMember, TypeInner, VectorSize};
use planish_ir::spirv::Decoration;
use planish_ir::{
    HashMap, HashSet, Result, Scalar, ScalarKind, Shape, Subject, Type, TypeKind, Value,
};

pub type Ty = Handle<naga::Type>;

/// How a member keeps its matrices, where that is not as source does. Such a matrix is an array of
/// vectors.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct OddMatrix {
    pub stride: u32,
    pub is_by_rows: bool,
}

/// What the innermost elements of a type are to be.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Form {
    pub is_atomic: bool,
    pub matrix: Option<OddMatrix>,
}

#[derive(Default)]
pub struct Types {
    known: HashMap<(Type, Form), Ty>,
    /// Where each member of a struct is, among the padding.
    pub positions: HashMap<Type, Vec<u32>>,
    /// The structs that stand around an element, to pad it.
    pub wrappers: HashSet<Ty>,
    layouter: Layouter,
}

pub fn size(len: usize) -> VectorSize {
    [VectorSize::Bi, VectorSize::Tri, VectorSize::Quad][len.clamp(2, 4) - 2]
}

pub fn scalar(scalar: Scalar) -> naga::Scalar {
    let kind = match scalar.kind {
        ScalarKind::Sint => naga::ScalarKind::Sint,
        ScalarKind::Uint => naga::ScalarKind::Uint,
        ScalarKind::Float => naga::ScalarKind::Float,
        _ => return naga::Scalar::BOOL,
    };
    naga::Scalar { kind, width: scalar.width / 8 }
}

fn fixed_size(len: u32) -> Result<ArraySize> {
    len.try_into().map(ArraySize::Constant).map_err(|_| lacks("an empty array"))
}

impl Writer<'_> {
    pub fn add_type(&mut self, name: Option<String>, inner: TypeInner) -> Ty {
        self.out.types.insert(naga::Type { name, inner }, NOWHERE)
    }

    pub fn numeric(&mut self, shape: Shape) -> Ty {
        let scalar = scalar(shape.scalar);
        let rows = size(shape.rows.into());
        self.add_type(
            None,
            match (shape.rows, shape.columns) {
                (1, _) => TypeInner::Scalar(scalar),
                (_, 1) => TypeInner::Vector { size: rows, scalar },
                (_, columns) => TypeInner::Matrix { columns: size(columns.into()), rows, scalar },
            },
        )
    }

    fn layout(&mut self, ty: Ty) -> Result<TypeLayout> {
        self.types
            .layouter
            .update(self.out.to_ctx())
            .map_err(|_| lacks("a type that is too large, or has 8-bit numbers"))?;
        Ok(self.types.layouter[ty])
    }

    pub fn ty(&mut self, ty: Type) -> Result<Ty> {
        self.formed(ty, Form::default())
    }

    pub fn formed(&mut self, ty: Type, form: Form) -> Result<Ty> {
        if let Some(&known) = self.types.known.get(&(ty, form)) {
            return Ok(known);
        }
        let made = match (self.m.kind(ty), self.m.shape(ty), form.matrix) {
            (_, Some(shape), _) if let Some(missing) = self.missing_scalar(shape.scalar, form) => {
                return Err(lacks(missing));
            }
            (TypeKind::Scalar(lane), ..) if form.is_atomic => {
                self.add_type(None, TypeInner::Atomic(scalar(lane)))
            }
            (_, Some(shape), Some(OddMatrix { stride, is_by_rows })) => {
                let (len, rows) = if is_by_rows {
                    (shape.rows, shape.columns)
                } else {
                    (shape.columns, shape.rows)
                };
                let vector = self.numeric(Shape { rows, columns: 1, ..shape });
                self.array(vector, fixed_size(len.into())?, Some(stride))?
            }
            (_, Some(shape), _) => self.numeric(shape),
            (TypeKind::Array { element, len, stride }, ..) => {
                let element = self.formed(element, form)?;
                let size = self.array_size(len)?;
                self.array(element, size, stride)?
            }
            (TypeKind::Struct(_), ..) if self.is_transparent(ty) => {
                self.formed(self.m.members(ty)[0], self.form(ty, 0))?
            }
            (TypeKind::Struct(_), ..) => self.structure(ty)?,
            (TypeKind::Pointer { .. }, ..) => {
                return Err(lacks("buffer addresses or pointers that are values"));
            }
            (TypeKind::Opaque(_), ..) => {
                let opcode = self
                    .m
                    .opaque_operands(ty)
                    .first()
                    .and_then(|&opcode| self.m.grammar().instruction(self.m.word(opcode)));
                return Err(lacks(format_args!(
                    "an `Op{}`",
                    opcode.map_or("Type", |entry| entry.name())
                )));
            }
            _ => return Err(lacks("a texture or a sampler inside a value")),
        };
        Ok(*self.types.known.entry((ty, form)).or_insert(made))
    }

    /// What to call a kind of number, if the language or naga's writer of it lacks that.
    fn missing_scalar(&self, scalar: Scalar, form: Form) -> Option<&'static str> {
        match (self.language, scalar.width, scalar.is_float()) {
            (_, 8, _) => Some("8-bit integers"),
            (SourceLanguage::Glsl, 16, _) => Some("16-bit numbers"),
            (SourceLanguage::Glsl, 64, false) => Some("64-bit integers"),
            (SourceLanguage::Hlsl, 64, _) if form.is_atomic => Some("64-bit atomics"),
            (SourceLanguage::Msl, 64, true) => Some("64-bit floats"),
            _ => None,
        }
    }

    pub fn array_size(&self, len: Option<Value>) -> Result<ArraySize> {
        let Some(len) = len else { return Ok(ArraySize::Dynamic) };
        fixed_size(
            self.m.index_value(len).ok_or_else(|| {
                self.lacks_specialization(len, "that sets the length of an array")
            })?,
        )
    }

    /// The id of the override that is the length of an array. WGSL allows that for a shared variable.
    pub fn length_override(&self, ty: Type) -> Option<u32> {
        let TypeKind::Array { len: Some(len), .. } = self.m.kind(ty) else { return None };
        self.constant_behind(len)
            .filter(|_| self.language == SourceLanguage::Wgsl)
            .map(|(id, _)| id)
    }

    /// The type of a shared variable. An array whose length is an override gets its default here.
    pub fn shared_type(&mut self, ty: Type, form: Form) -> Result<Ty> {
        match self.m.kind(ty) {
            TypeKind::Array { element, stride, .. } if self.length_override(ty).is_some() => {
                let element = self.formed(element, form)?;
                self.array(element, fixed_size(self.part_count(ty))?, stride)
            }
            _ => self.formed(ty, form),
        }
    }

    /// Of an array whose length is a specialization constant, the default.
    pub fn part_count(&self, ty: Type) -> u32 {
        match self.m.kind(ty) {
            TypeKind::Array { len: Some(len), .. } => self.m.index_value(self.default_of(len)),
            _ => self.m.part_count(ty),
        }
        .unwrap_or(0)
    }

    /// Whether a struct is only there because SPIR-V wants a block around a resource.
    pub fn is_transparent(&self, ty: Type) -> bool {
        let m = self.m;
        let member = Subject::Member(ty, 0);
        m.members(ty).len() == 1
            && m.has_decoration(ty, Decoration::Block)
            && m.name(member).is_none()
            && m.decoration_word(member, Decoration::Offset) == Some(0)
    }

    pub fn form(&self, ty: Type, index: u32) -> Form {
        let m = self.m;
        let member = Subject::Member(ty, index);
        let is_atomic = self.usage.atomic.contains(&member);
        let mut matrix = None;
        if let Some(part) = m.part_type(ty, index)
            && let Some(shape) = m.shape(m.innermost_element(part))
            && shape.columns > 1
            && let Some(stride) = m.decoration_word(member, Decoration::MatrixStride)
        {
            let is_by_rows = m.has_decoration(member, Decoration::RowMajor);
            let natural = u32::from(shape.rows.next_power_of_two() * (shape.scalar.width / 8));
            // GLSL's own stride for two rows differs between its kinds of buffer.
            let is_ambiguous = self.language == SourceLanguage::Glsl && shape.rows == 2;
            if is_by_rows || stride != natural || is_ambiguous {
                matrix = Some(OddMatrix { stride, is_by_rows });
            }
        }
        Form { is_atomic, matrix }
    }

    fn array(&mut self, mut base: Ty, size: ArraySize, stride: Option<u32>) -> Result<Ty> {
        let natural = self.layout(base)?.to_stride();
        // slangc applies `row_major` to a member that is a matrix, and not to an array of them.
        let is_matrix = matches!(self.out.types[base].inner, TypeInner::Matrix { .. });
        let needs_member = is_matrix && stride.is_some() && self.language == SourceLanguage::Hlsl;
        let stride = stride.unwrap_or(natural);
        if stride != natural || needs_member {
            base = self
                .padded(Some("Padded".into()), vec![(Some("value".into()), base, Some(0))], stride)?
                .0;
            self.types.wrappers.insert(base);
            if self.layout(base)?.to_stride() != stride {
                return Err(lacks(format_args!(
                    "an array with a stride of {stride}, which its element does not fit"
                )));
            }
        }
        Ok(self.add_type(None, TypeInner::Array { base, size, stride }))
    }

    fn structure(&mut self, ty: Type) -> Result<Ty> {
        let mut members = Vec::new();
        for (index, &member) in (0..).zip(self.m.members(ty)) {
            let subject = Subject::Member(ty, index);
            members.push((
                self.name(subject),
                self.formed(member, self.form(ty, index))?,
                self.m.decoration_word(subject, Decoration::Offset),
            ));
        }
        let (made, positions) = self.padded(self.name(ty), members, 0)?;
        self.types.positions.insert(ty, positions);
        Ok(made)
    }

    /// A struct of at least `span` bytes with these names, types and offsets, and where each is in it.
    fn padded(
        &mut self,
        name: Option<String>,
        wanted: Vec<(Option<String>, Ty, Option<u32>)>,
        span: u32,
    ) -> Result<(Ty, Vec<u32>)> {
        // naga would fill the gaps of HLSL with members that a constant has no values for.
        let (inner, positions) =
            self.padded_members(wanted, span, self.language == SourceLanguage::Hlsl)?;
        Ok((self.add_type(name, inner), positions))
    }

    pub fn padded_members(
        &mut self,
        wanted: Vec<(Option<String>, Ty, Option<u32>)>,
        span: u32,
        fills_every_gap: bool,
    ) -> Result<(TypeInner, Vec<u32>)> {
        let mut members = Vec::new();
        let mut positions = Vec::new();
        let mut end = 0;
        let mut alignment = naga::proc::Alignment::ONE;
        for (name, ty, offset) in wanted {
            let layout = self.layout(ty)?;
            let offset = offset.unwrap_or(layout.alignment.round_up(end));
            if offset < end || !layout.alignment.is_aligned(offset) {
                return Err(lacks(format_args!(
                    "the member `{}` at the offset {offset}, which is too tightly packed",
                    name.unwrap_or_default()
                )));
            } else if offset > layout.alignment.round_up(end)
                || (fills_every_gap && offset.is_multiple_of(4))
            {
                self.pad(&mut members, end, offset)?;
            }
            positions.push(members.len() as u32);
            members.push(StructMember { name, ty, binding: None, offset });
            end = offset.saturating_add(layout.size);
            alignment = alignment.max(layout.alignment);
        }
        let natural = alignment.round_up(end);
        let is_open = members.last().is_some_and(|last: &StructMember| {
            self.out.types[last.ty].inner.is_dynamically_sized(&self.out.types)
        });
        if span > natural || (fills_every_gap && natural.is_multiple_of(4) && !is_open) {
            self.pad(&mut members, end, span.max(natural))?;
        }
        Ok((TypeInner::Struct { members, span: alignment.round_up(end.max(span)) }, positions))
    }

    /// Scalars, which change the alignment of no struct.
    fn pad(&mut self, members: &mut Vec<StructMember>, from: u32, to: u32) -> Result<()> {
        if to - from > 4096 || !to.is_multiple_of(4) {
            return Err(lacks(format_args!("a gap of {} bytes in a buffer", to - from)));
        }
        let ty = self.add_type(None, TypeInner::Scalar(naga::Scalar::U32));
        let offsets = (from.next_multiple_of(4)..to).step_by(4);
        members.extend(offsets.map(|offset| StructMember {
            name: Some(format!("pad{offset}")),
            ty,
            binding: None,
            offset,
        }));
        Ok(())
    }
}
