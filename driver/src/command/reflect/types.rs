//! Describes a type with its layout.

use super::{Object, add_name};
use planish_ir::spirv::{Decoration, ImageFormat};
use planish_ir::text::scalar_name;
use planish_ir::{Error, ErrorKind, ImageType, Module, Result, Subject, Type, TypeKind};

/// The most types that are written for one shader, and how deep they may nest. Types that share members can be
/// exponentially large, and readers of JSON limit its depth.
const MOST_TYPES: u32 = 100_000;
const MOST_DEPTH: u32 = 48;

/// The decorations that have a number, under their keys.
const NUMBERS: [(Decoration, &str); 8] = [
    (Decoration::Location, "location"),
    (Decoration::Component, "component"),
    (Decoration::Index, "index"),
    (Decoration::Offset, "offset"),
    (Decoration::MatrixStride, "matrix_stride"),
    (Decoration::InputAttachmentIndex, "attachment"),
    (Decoration::XfbBuffer, "xfb_buffer"),
    (Decoration::XfbStride, "xfb_stride"),
];

/// Those that only hold or do not.
const MARKS: [(Decoration, &str); 10] = [
    (Decoration::RowMajor, "row_major"),
    (Decoration::NonWritable, "read_only"),
    (Decoration::NonReadable, "write_only"),
    (Decoration::Flat, "flat"),
    (Decoration::NoPerspective, "no_perspective"),
    (Decoration::Centroid, "centroid"),
    (Decoration::Sample, "sample"),
    (Decoration::Patch, "patch"),
    (Decoration::PerPrimitiveEXT, "per_primitive"),
    (Decoration::Invariant, "invariant"),
];

pub struct Types<'m> {
    m: &'m Module,
    budget: u32,
    depth: u32,
}

impl<'m> Types<'m> {
    pub fn new(m: &'m Module) -> Self {
        Types { m, budget: MOST_TYPES, depth: 0 }
    }

    pub fn add_decorations(&self, object: &mut Object, subject: Subject) {
        for (kind, key) in NUMBERS {
            if let Some(number) = self.m.decoration_word(subject, kind) {
                object.insert(key.into(), number.into());
            }
        }
        for (kind, key) in MARKS {
            if self.m.has_decoration(subject, kind) {
                object.insert(key.into(), true.into());
            }
        }
    }

    pub fn describe(&mut self, ty: Type) -> Result<Object> {
        if self.budget == 0 || self.depth == MOST_DEPTH {
            let message = format!(
                "the interface has over {MOST_TYPES} types, or nests over {MOST_DEPTH} deep"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.budget -= 1;
        self.depth += 1;
        let mut object = Object::new();
        let name = self.fill(&mut object, ty)?;
        object.insert("type".into(), name.into());
        self.depth -= 1;
        Ok(object)
    }

    /// Adds what there is to say beyond the name of the type, and returns that name.
    fn fill(&mut self, object: &mut Object, ty: Type) -> Result<String> {
        let m = self.m;
        if let Some(shape) = m.shape(ty) {
            let scalar = scalar_name(shape.scalar);
            return Ok(match (shape.columns, shape.rows) {
                (1, 1) => scalar,
                (1, rows) => format!("vec{rows}<{scalar}>"),
                (columns, rows) => format!("mat{columns}x{rows}<{scalar}>"),
            });
        }
        let name = match m.kind(ty) {
            TypeKind::Array { element, stride, .. } => {
                object.insert("element".into(), self.describe(element)?.into());
                object.insert("length".into(), m.part_count(ty).unwrap_or(0).into());
                object.extend(stride.map(|stride| ("stride".into(), stride.into())));
                "array"
            }
            TypeKind::Struct(_) => {
                let mut members = Vec::new();
                for (index, &member) in (0..).zip(m.members(ty)) {
                    let mut described = self.describe(member)?;
                    self.add_decorations(&mut described, Subject::Member(ty, index));
                    add_name(&mut described, m, Subject::Member(ty, index));
                    members.push(described);
                }
                object.insert("members".into(), members.into());
                object.extend(m.name(ty).map(|name| ("type_name".into(), name.into())));
                object.extend(size(m, ty, None).map(|size| ("size".into(), size.into())));
                "struct"
            }
            TypeKind::SampledImage { image } => return self.fill(object, image),
            TypeKind::Image(image) => {
                describe_image(object, m, image);
                "image"
            }
            TypeKind::Sampler => "sampler",
            TypeKind::Pointer { .. } => "address",
            _ => "opaque",
        };
        Ok(name.into())
    }
}

fn describe_image(object: &mut Object, m: &Module, image: ImageType) {
    let dimension = format!("{:?}", image.dim);
    object.insert("dimension".into(), dimension.trim_start_matches("Dim").into());
    object.insert("arrayed".into(), image.arrayed.into());
    object.insert("multisampled".into(), image.multisampled.into());
    object.extend(
        m.shape(image.texel).map(|texel| ("texel".into(), scalar_name(texel.scalar).into())),
    );
    if image.format != ImageFormat::Unknown {
        object.insert("image_format".into(), format!("{:?}", image.format).into());
    }
}

/// The bytes up to the end of the last scalar, where the type has a layout. An open array counts as empty.
/// `member` is the struct's member that the type is in.
fn size(m: &Module, ty: Type, member: Option<Subject>) -> Option<u64> {
    if let Some(shape) = m.shape(ty) {
        let [rows, columns, bytes] =
            [shape.rows, shape.columns, shape.scalar.width / 8].map(u64::from);
        if columns == 1 {
            return Some(rows * bytes);
        }
        let stride = u64::from(m.decoration_word(member?, Decoration::MatrixStride)?);
        let is_row_major = m.has_decoration(member?, Decoration::RowMajor);
        let (lines, length) = if is_row_major { (rows, columns) } else { (columns, rows) };
        return Some((lines - 1) * stride + length * bytes);
    }
    match m.kind(ty) {
        TypeKind::Array { element, stride, .. } => match m.part_count(ty).unwrap_or(0) {
            0 => Some(0),
            count => {
                (u64::from(count - 1) * u64::from(stride?)).checked_add(size(m, element, member)?)
            }
        },
        TypeKind::Struct(_) => {
            let mut end = 0;
            for (index, &part) in (0..).zip(m.members(ty)) {
                let member = Subject::Member(ty, index);
                let offset = m.decoration_word(member, Decoration::Offset)?;
                end = size(m, part, Some(member))?.checked_add(offset.into())?.max(end);
            }
            Some(end)
        }
        TypeKind::Pointer { .. } => Some(8),
        _ => None,
    }
}
