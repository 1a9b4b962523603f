//! Where the scalars of a buffer lie among its bytes.

use crate::foreign::{Element, Foreign};
use crate::number::{read_bits, size_of};
use crate::{ADDRESS, Binding, Data, Program, too_large, unsupported};
use planish_ir::show_number;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Error, Result, Scalar, Subject, Type, TypeKind};
use std::sync::Arc;

/// Where the scalars of a type lie among the bytes of a buffer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Layout {
    /// One scalar. A float that the IR does not model, such as a bfloat16, is the unsigned integer
    /// of its bits.
    Scalar(Scalar),
    /// A buffer address, and the buffer that holds what it points to.
    Address(Binding),
    /// An array, a matrix's columns or a vector's lanes.
    List {
        /// The layout of each element.
        element: Arc<Layout>,
        /// How many elements there are. With none, it runs to the end of the buffer.
        len: Option<u32>,
        /// The bytes from the start of one element to the start of the next.
        stride: u32,
    },
    /// A struct, with its members in order.
    Struct(Vec<Field>),
}

/// A member of a struct in a buffer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// Empty for a struct's only member, if that has no name. Others get `_0`, `_1` and so on.
    pub name: String,
    /// The bytes from the start of the struct to its own start.
    pub offset: u32,
    /// The layout of its type.
    pub layout: Arc<Layout>,
}

impl Field {
    pub(crate) fn path_from(&self, outer: &str) -> String {
        let dot = if outer.is_empty() || self.name.is_empty() { "" } else { "." };
        format!("{outer}{dot}{}", self.name)
    }
}

impl Layout {
    /// The layout that the decorations of a type give.
    pub(crate) fn of(program: &Program, ty: Type) -> Result<Arc<Layout>> {
        program.cells(ty)?;
        Reflector { program, budget: 100_000 }.layout(ty, None)
    }

    /// How many bytes it takes when its open-ended list, if it has one, has `len` elements.
    pub fn size(&self, len: u32) -> u64 {
        match self {
            Layout::Scalar(scalar) => size_of(*scalar) as u64,
            Layout::Address(_) => size_of(ADDRESS) as u64,
            Layout::List { element, len: Some(fixed), stride } => {
                (u64::from(fixed - 1) * u64::from(*stride)).saturating_add(element.size(len))
            }
            Layout::List { len: None, stride, .. } => u64::from(len) * u64::from(*stride),
            Layout::Struct(fields) => {
                let ends =
                    fields.iter().map(|f| f.layout.size(len).saturating_add(f.offset.into()));
                ends.max().unwrap_or(0)
            }
        }
    }

    /// The size of its largest scalar.
    pub(crate) fn alignment(&self) -> u64 {
        match self {
            Layout::List { element, .. } => element.alignment(),
            Layout::Struct(fields) => {
                fields.iter().map(|f| f.layout.alignment()).max().unwrap_or(1)
            }
            scalar => scalar.size(0),
        }
    }

    pub(crate) fn is_open_ended(&self) -> bool {
        self.size(2) != self.size(1)
    }

    /// How many elements a list that starts at `at` has, in a buffer of `end` bytes.
    pub(crate) fn len_at(len: Option<u32>, stride: u32, at: usize, end: usize) -> usize {
        len.map_or_else(|| end.saturating_sub(at) / stride as usize, |len| len as usize)
    }

    /// Visits each scalar in order, with its offset, for a layout that starts at `at` in a buffer
    /// of `end` bytes. An empty struct is visited once, with no scalar.
    pub(crate) fn walk(
        &self,
        at: usize,
        end: usize,
        visit: &mut impl FnMut(usize, Option<Scalar>),
    ) {
        self.walk_leaves(at, end, &mut |at, leaf| match *leaf {
            Layout::Scalar(scalar) => visit(at, Some(scalar)),
            Layout::Address(_) => visit(at, Some(ADDRESS)),
            _ => visit(at, None),
        });
    }

    /// The same, with the layout of each scalar, address and empty struct.
    #[inline]
    pub(crate) fn walk_leaves(
        &self,
        at: usize,
        end: usize,
        visit: &mut impl FnMut(usize, &Layout),
    ) {
        match self {
            Layout::List { element, len, stride } => {
                for index in 0..Layout::len_at(*len, *stride, at, end) {
                    element.walk_leaves(at + index * *stride as usize, end, visit);
                }
            }
            Layout::Struct(fields) if !fields.is_empty() => {
                for f in fields {
                    f.layout.walk_leaves(at + f.offset as usize, end, visit);
                }
            }
            leaf => visit(at, leaf),
        }
    }

    /// The offset and the type of each scalar.
    pub(crate) fn scalars(&self, at: usize, end: usize) -> Vec<(usize, Scalar)> {
        let mut all = Vec::new();
        self.walk(at, end, &mut |at, scalar| {
            if let Some(scalar) = scalar {
                all.push((at, scalar));
            }
        });
        all
    }

    /// `name`, followed by the members and indices that lead to the scalar at `offset`.
    pub(crate) fn path_to(&self, name: &str, offset: usize) -> Option<String> {
        match self {
            Layout::Scalar(_) | Layout::Address(_) => (offset == 0).then(|| name.into()),
            Layout::List { element, len, stride } => {
                // The columns of a row-major matrix interleave, so the nearest may not be the one.
                let last =
                    (offset / *stride as usize).min(len.map_or(usize::MAX, |n| n as usize - 1));
                (last.saturating_sub(3)..=last).rev().find_map(|index| {
                    element.path_to(&format!("{name}[{index}]"), offset - index * *stride as usize)
                })
            }
            Layout::Struct(fields) => fields.iter().find_map(|field| {
                field
                    .layout
                    .path_to(&field.path_from(name), offset.checked_sub(field.offset as usize)?)
            }),
        }
    }

    /// One line of `path = values` for each member, and for each element of a list of structs.
    pub fn describe(&self, name: &str, data: &Data) -> Vec<String> {
        let mut lines = Vec::new();
        self.describe_at(name, 0, data, &mut lines);
        lines
    }

    fn describe_at(&self, name: &str, at: usize, data: &Data, lines: &mut Vec<String>) {
        match self {
            Layout::Struct(fields) => {
                for field in fields {
                    let at = at + field.offset as usize;
                    field.layout.describe_at(&field.path_from(name), at, data, lines);
                }
            }
            Layout::List { element, len, stride } if element.holds_struct() => {
                for index in 0..Layout::len_at(*len, *stride, at, data.bytes.len()) {
                    let at = at + index * *stride as usize;
                    element.describe_at(&format!("{name}[{index}]"), at, data, lines);
                }
            }
            _ => {
                let show = |(at, scalar)| match data.bytes.get(at..at + size_of(scalar)) {
                    Some(bytes) if data.is_defined(at) => show_number(scalar, read_bits(bytes)),
                    _ => "?".into(),
                };
                let values: Vec<_> =
                    self.scalars(at, data.bytes.len()).into_iter().map(show).collect();
                lines.push(format!("{name} = {}", values.join(", ")));
            }
        }
    }

    pub(crate) fn holds_address(&self) -> bool {
        match self {
            Layout::List { element, .. } => element.holds_address(),
            Layout::Struct(fields) => fields.iter().any(|field| field.layout.holds_address()),
            leaf => matches!(leaf, Layout::Address(_)),
        }
    }

    fn holds_struct(&self) -> bool {
        match self {
            Layout::List { element, .. } => element.holds_struct(),
            other => matches!(other, Layout::Struct(_)),
        }
    }
}

/// How a member lays out the matrices in it: their stride, and whether it is between rows.
type Matrices = Option<(u32, bool)>;

struct Reflector<'p> {
    program: &'p Program,
    /// How many more layouts may be made. Types that share members can be exponentially large.
    budget: u32,
}

fn lacks(decoration: &str) -> Error {
    unsupported(format!("a type in a buffer has no `{decoration}`"))
}

impl Reflector<'_> {
    fn layout(&mut self, ty: Type, matrices: Matrices) -> Result<Arc<Layout>> {
        self.budget = self.budget.checked_sub(1).ok_or_else(|| too_large("a buffer's type"))?;
        let m = self.program.module();
        let list =
            |element, len: u8, stride| Layout::List { element, len: Some(len.into()), stride };
        Ok(Arc::new(match (m.kind(ty), m.shape(ty)) {
            (_, Some(shape)) => {
                let lane = Layout::Scalar(shape.scalar);
                let size = size_of(shape.scalar) as u32;
                match (shape.rows, shape.columns) {
                    (1, _) => lane,
                    (rows, 1) => list(lane.into(), rows, size),
                    (rows, columns) => {
                        let given = matrices.filter(|&(stride, _)| stride > 0);
                        let (stride, by_rows) = given.ok_or_else(|| lacks("MatrixStride"))?;
                        let (down, across) = if by_rows { (stride, size) } else { (size, stride) };
                        list(list(lane.into(), rows, down).into(), columns, across)
                    }
                }
            }
            (TypeKind::Array { element, len, stride }, _) => {
                let element = self.layout(element, matrices)?;
                let stride = stride.filter(|&stride| u64::from(stride) >= element.size(1).max(1));
                let len = len.map(|_| self.program.part_count(ty)).transpose()?;
                Layout::List { element, len, stride: stride.ok_or_else(|| lacks("ArrayStride"))? }
            }
            (TypeKind::Struct(_), _) => {
                let fields = (0..m.members(ty).len() as u32).map(|index| self.field(ty, index));
                Layout::Struct(fields.collect::<Result<_>>()?)
            }
            (TypeKind::Pointer { class: StorageClass::PhysicalStorageBuffer, pointee, .. }, _) => {
                match self.program.buffer_of(pointee) {
                    Some(buffer) => Layout::Address(buffer),
                    None => Layout::Scalar(ADDRESS),
                }
            }
            _ if let Some(element) = Element::of(m, ty) => Layout::Scalar(element.storage()),
            _ if let Some(Foreign::Vector { lane, len }) = Foreign::of(m, ty) => {
                let element = self.layout(lane, None)?;
                Layout::List { stride: element.size(0) as u32, element, len: Some(len) }
            }
            _ => return Err(unsupported("a buffer holds a handle")),
        }))
    }

    fn field(&mut self, ty: Type, index: u32) -> Result<Field> {
        let m = self.program.module();
        let member = Subject::Member(ty, index);
        let stride = m.decoration_word(member, Decoration::MatrixStride);
        let matrices =
            stride.map(|stride| (stride, m.has_decoration(member, Decoration::RowMajor)));
        Ok(Field {
            name: match m.name(member) {
                Some(name) => name.into(),
                None if m.members(ty).len() == 1 => String::new(),
                None => format!("_{index}"),
            },
            offset: m.decoration_word(member, Decoration::Offset).ok_or_else(|| lacks("Offset"))?,
            layout: self.layout(m.members(ty)[index as usize], matrices)?,
        })
    }
}
