//! Fixes specialization constants for good. One that is set becomes a plain constant everywhere, and
//! so does each declaration that depends only on set ones.

use super::operation;
use super::small_float::SmallFloat;
use crate::spirv::{Decoration, ExecutionMode, Op as Spv};
use crate::{
    Error, ErrorKind, HashMap, HashSet, Module, Op, Result, Subject, Table, Type, TypeKind, Value,
    Values,
};

/// Gives the constant that has this id or name the value that `text` spells, and takes its id away.
/// It says whether the module has one.
pub fn freeze(m: &mut Module, name: &str, text: &str) -> Result<bool> {
    let missing = Freezing::of_declarations(m, &[Setting { name, text }])?.finish(m)?;
    Ok(missing.is_empty())
}

/// Whether a constant that can still be set has this id or name.
pub fn has_constant(m: &Module, name: &str) -> bool {
    !OpenConstants::of(m).take(m, name).is_empty()
}

/// A value for a specialization constant, as a user has spelled it.
#[derive(Clone, Copy, Debug)]
pub struct Setting<'s> {
    /// The id or the name of the constant.
    pub name: &'s str,
    /// The value.
    pub text: &'s str,
}

/// [Freezes](freeze) several constants at once, in two steps. Code may be added to the module between them.
#[derive(Debug)]
#[must_use]
pub struct Freezing<'s> {
    missing: Vec<&'s str>,
    has_changed_types: bool,
}

impl<'s> Freezing<'s> {
    /// The first step, which changes the declarations and the operands that name them.
    pub fn of_declarations(m: &mut Module, settings: &[Setting<'s>]) -> Result<Self> {
        let mut open = OpenConstants::of(m);
        let mut missing = Vec::new();
        for &Setting { name, text } in settings {
            let found = open.take(m, name);
            if found.is_empty() {
                missing.push(name);
            }
            for global in found {
                set_default(m, global, text).map_err(|error| {
                    let place = format_args!("for the specialization constant `{name}`");
                    error.within(ErrorKind::Input, place)
                })?;
                m.undecorate(global, Decoration::SpecId);
            }
        }
        if missing.len() == settings.len() {
            return Ok(Freezing { missing, has_changed_types: false });
        }
        let sizes = OpenSizes::of(m);
        // A composite of an array type can be worked out only once that type has its length.
        while fold_declarations(m)? && !sizes.is_empty() {}
        m.spell_out_workgroup_size();
        check_sizes(m, &sizes)?;
        check_workgroups(m)?;
        Ok(Freezing { missing, has_changed_types: !sizes.is_empty() })
    }

    /// The second step, which mends the code. It gives the names that no constant of the module has.
    pub fn finish(self, m: &mut Module) -> Result<Vec<&'s str>> {
        if self.has_changed_types {
            m.merge_types(Table::default());
            fit_code(m)?;
        }
        Ok(self.missing)
    }
}

/// The constants of a module that have an id, and have not been set yet.
struct OpenConstants(Vec<(Value, u32)>);

impl OpenConstants {
    fn of(m: &Module) -> Self {
        let with_id =
            |&global: &Value| Some((global, m.decoration_word(global, Decoration::SpecId)?));
        OpenConstants(m.globals().iter().filter_map(with_id).collect())
    }

    /// Takes out those that have this id or name.
    fn take(&mut self, m: &Module, name: &str) -> Values {
        let wanted_id = name.parse::<u32>().ok();
        let is_id = self.0.iter().any(|&(_, id)| Some(id) == wanted_id);
        let is_meant = |&mut (global, id): &mut (Value, u32)| {
            if is_id {
                Some(id) == wanted_id
            } else {
                !name.is_empty() && m.name_bytes(global) == Some(name.as_bytes())
            }
        };
        self.0.extract_if(.., is_meant).map(|(global, _)| global).collect()
    }
}

/// Lets `fix` replace declarations by constants. If it says that it did, this refuses the values that
/// make the module invalid, and mends the code for the rest.
pub(super) fn settle_after(
    m: &mut Module,
    fix: impl FnOnce(&mut Module) -> Result<bool>,
) -> Result<bool> {
    let sizes = OpenSizes::of(m);
    if !fix(m)? {
        return Ok(false);
    }
    check_sizes(m, &sizes)?;
    check_workgroups(m)?;
    fit_code(m)?;
    Ok(true)
}

fn fit_code(m: &mut Module) -> Result<()> {
    fit_instructions(m);
    crate::verify(m)
        .map_err(|error| error.within(ErrorKind::Input, "with these specialization constants"))
}

pub(super) fn set_default(m: &mut Module, global: Value, text: &str) -> Result<()> {
    if let (Op::Spec, Some(shape)) = (m.op(global), m.shape(m.ty(global))) {
        let bits = crate::parse_number(shape.scalar, text)?;
        let default = m.scalar(m.ty(global), bits);
        m.set_args(global, &[default]);
    } else if let Some(format) = SmallFloat::of(m, m.ty(global)) {
        let args = [Spv::SpecConstant as u32, format.parse(text)?].map(|word| m.literal(word));
        m.set_args(global, &args);
    } else {
        return Err(Error::input(format!("an `{}` cannot be set to a number", m.op_name(global))));
    }
    Ok(())
}

fn wrong(what: &str) -> Error {
    Error::input(format!("with these specialization constants, {what}"))
}

/// Says whether there was any to fold.
pub(super) fn fold_declarations(m: &mut Module) -> Result<bool> {
    let mut known = HashMap::with_capacity_and_hasher(m.globals().len(), Default::default());
    // The opaque constants, such as cooperative matrices, that no specialization changes.
    let mut fixed = HashSet::<Value>::default();
    for global in m.globals().to_vec() {
        if m.op(global) == Op::Global {
            continue;
        }
        let mut args = m.copy_args(global);
        for arg in args.iter_mut().filter(|arg| m.op(**arg) != Op::Literal) {
            *arg = *known.get(arg).unwrap_or(arg);
        }
        let is_plain = |arg: &Value| m.is_constant(*arg) || m.op(*arg) == Op::Literal;
        if m.has_decoration(global, Decoration::SpecId)
            || !args.iter().all(|arg| is_plain(arg) || fixed.contains(arg))
        {
            continue;
        }
        let ty = m.ty(global);
        let are_plain = args.iter().all(is_plain);
        let value = match (m.op(global), &args[..]) {
            (Op::Spec, &[default]) => Some(default),
            (Op::SpecComposite, _) if are_plain => Some(m.composite(ty, &args)),
            (Op::SpecComposite, _) => {
                let mut all = Values::from_slice(&[m.literal(Spv::ConstantComposite as u32)]);
                all.extend(args);
                m.set_op(global, Op::Opaque);
                m.set_args(global, &all);
                fixed.insert(global);
                None
            }
            // A quotient by zero is undefined, and shaders guard its uses. Any value will do.
            (Op::SpecOp, _) if are_plain => {
                operation(m, ty, &args).unwrap_or_else(|_| Some(m.null(ty)))
            }
            (Op::Opaque, [_opcode, parts @ ..]) => opaque_composite(m, global, parts, &mut fixed)?,
            _ => None,
        };
        if let Some(value) = value {
            known.insert(global, value);
        }
    }
    if known.is_empty() {
        return Ok(false);
    }
    // The workgroup size stays as a declaration that nothing uses, for its decoration.
    for global in m.globals().to_vec() {
        if m.has_decoration(global, Decoration::BuiltIn)
            && let Some(&value) = known.get(&global)
        {
            let copy = m.add_global(Op::Decorated, m.ty(global), &[value]);
            m.copy_metadata(global, copy);
        }
    }
    m.substitute_constants(&known);
    Ok(true)
}

/// The constant that an opaque composite of fixed `parts` has become, if the IR can now model it.
/// Otherwise it stays opaque, as a plain constant.
fn opaque_composite(
    m: &mut Module,
    global: Value,
    parts: &[Value],
    fixed: &mut HashSet<Value>,
) -> Result<Option<Value>> {
    let plain = match m.opaque_opcode(global) {
        Some(Spv::ConstantComposite | Spv::SpecConstantComposite) => Spv::ConstantComposite,
        Some(Spv::ConstantCompositeReplicateEXT | Spv::SpecConstantCompositeReplicateEXT) => {
            Spv::ConstantCompositeReplicateEXT
        }
        Some(Spv::Constant | Spv::SpecConstant) => Spv::Constant,
        _ => return Ok(None),
    };
    let ty = m.ty(global);
    if plain == Spv::ConstantComposite && m.part_count(ty).is_some() {
        if !m.are_parts(ty, parts) {
            return Err(wrong("a constant array does not have as many elements as its type"));
        }
        if parts.iter().all(|&part| m.is_constant(part)) {
            return Ok(Some(m.composite(ty, parts)));
        }
    }
    let opcode = m.literal(plain as u32);
    m.set_opaque_opcode(global, opcode);
    fixed.insert(global);
    Ok(None)
}

/// The arrays and the opaque types that name a value which specialization may change.
struct OpenSizes(HashSet<Type>);

impl OpenSizes {
    fn of(m: &Module) -> Self {
        let is_open = |&value: &Value| {
            !m.is_constant(value) && !matches!(m.op(value), Op::Literal | Op::TypeRef)
        };
        let has_open_size = |&ty: &Type| match m.kind(ty) {
            TypeKind::Array { len, .. } => len.as_ref().is_some_and(is_open),
            _ => m.opaque_operands(ty).iter().any(is_open),
        };
        OpenSizes(m.all_types().filter(has_open_size).collect())
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn is_above_zero(m: &Module, constant: Value) -> bool {
    m.index_value(constant).is_some_and(|value| value > 0)
}

/// The rows and columns of a cooperative matrix, or the length of an opaque vector or array.
fn sides_of(m: &Module, ty: Type) -> Values {
    let Some((&opcode, operands)) = m.opaque_operands(ty).split_first() else {
        return Values::new();
    };
    match (Spv::from_u32(m.word(opcode)), operands) {
        (
            Some(Spv::TypeCooperativeMatrixKHR | Spv::TypeCooperativeMatrixNV),
            &[_element, _scope, rows, columns, ..],
        ) => Values::from_slice(&[rows, columns]),
        (Some(Spv::TypeVectorIdEXT | Spv::TypeArray), &[_element, len, ..]) => {
            Values::from_slice(&[len])
        }
        _ => Values::new(),
    }
}

/// A compute shader that takes derivatives needs whole groups of four invocations.
fn check_workgroups(m: &Module) -> Result<()> {
    let is_open = m.workgroup_size_constant().is_some_and(|size| m.op(size) != Op::Decorated);
    let with_mode = |wanted| m.header.modes.iter().filter(move |mode| mode.mode == wanted);
    let [in_quads, in_rows]: [HashSet<_>; 2] =
        [ExecutionMode::DerivativeGroupQuadsKHR, ExecutionMode::DerivativeGroupLinearKHR]
            .map(|wanted| with_mode(wanted).map(|mode| mode.function).collect());
    for size in with_mode(ExecutionMode::LocalSize) {
        let &[x, y, z] = &size.operands[..] else { continue };
        let [x, y, z] = [x, y, z].map(|side| m.word(side));
        if x == 0 || y == 0 || z == 0 {
            return Err(wrong("a side of the workgroup is zero"));
        }
        let has_odd_quads = in_quads.contains(&size.function) && (x | y) % 2 != 0;
        let has_odd_rows =
            in_rows.contains(&size.function) && x.wrapping_mul(y).wrapping_mul(z) % 4 != 0;
        if !is_open && (has_odd_quads || has_odd_rows) {
            return Err(wrong("the workgroup does not divide into groups of four for derivatives"));
        }
    }
    Ok(())
}

/// Refuses the values that make the module invalid.
fn check_sizes(m: &Module, OpenSizes(were_open): &OpenSizes) -> Result<()> {
    if were_open.is_empty() {
        return Ok(());
    }
    for ty in m.all_types() {
        if let TypeKind::Array { len: Some(len), .. } = m.kind(ty)
            && m.is_constant(len)
            && !is_above_zero(m, len)
        {
            return Err(wrong("the length of an array is not above zero"));
        }
        if sides_of(m, ty).iter().any(|&side| m.is_constant(side) && !is_above_zero(m, side)) {
            return Err(wrong("a side of a matrix or a vector is not above zero"));
        }
        let offset = |index| m.decoration_word(Subject::Member(ty, index), Decoration::Offset);
        for (index, &member) in (0..).zip(m.members(ty)) {
            if were_open.contains(&member)
                && let TypeKind::Array { stride: Some(stride), .. } = m.kind(member)
                && let Some((start, len)) = offset(index).zip(m.part_count(member))
            {
                let last = u64::from(start) + u64::from(stride) * u64::from(len.saturating_sub(1));
                let mut others = (0..m.members(ty).len() as u32).filter_map(offset);
                if others.any(|other| other > start && u64::from(other) <= last) {
                    return Err(wrong("an array overlaps the next member of its block"));
                }
            }
        }
    }
    Ok(())
}

/// Mends the instructions that were valid only while an array's length was open.
fn fit_instructions(m: &mut Module) {
    let is_in_range = |m: &Module, mut ty: Type, path: &[Value]| {
        path.iter().all(|&index| {
            let fits = m.part_count(ty).is_none_or(|count| m.word(index) < count);
            ty = m.part_type(ty, m.word(index)).unwrap_or(ty);
            fits
        })
    };
    m.rewrite(|m, inst| match (m.op(inst), m.args(inst)) {
        (Op::CopyLogical, &[from]) if m.ty(from) == m.ty(inst) => m.set_op(inst, Op::Copy),
        (Op::Extract, &[whole, ref path @ ..]) if !is_in_range(m, m.ty(whole), path) => {
            let undefined = m.undef(m.ty(inst));
            m.replace(inst, undefined);
        }
        (Op::Insert, &[_, whole, ref path @ ..]) if !is_in_range(m, m.ty(whole), path) => {
            m.replace(inst, whole);
        }
        _ => {}
    });
}
