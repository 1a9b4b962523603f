//! The rules of decorations: their operands, what each may decorate, and that none is given twice.

use super::operands::check_parameters;
use super::{Check, Findings, is_assigned, require};
use crate::{Decoration, Module, Op, Subject, TypeKind};
use rspirv::spirv::{BuiltIn, Decoration as Kind, MemoryModel, Op as Spv, StorageClass};

/// Pairs that contradict each other.
const EXCLUSIVE: [[Kind; 2]; 4] = [
    [Kind::Block, Kind::BufferBlock],
    [Kind::RowMajor, Kind::ColMajor],
    [Kind::Restrict, Kind::Aliased],
    [Kind::BuiltIn, Kind::Location],
];

pub fn check_all(findings: &mut Findings) {
    let m = findings.m;
    let mut subjects: Vec<Subject> = m.all_decorations().map(|(subject, _)| subject).collect();
    subjects.sort_unstable();
    subjects.dedup();
    let declared: crate::HashSet<_> = m.globals().iter().copied().collect();
    for subject in subjects {
        let is_removed = match subject {
            Subject::Value(value) if matches!(m.op(value), Op::Param | Op::Function) => false,
            Subject::Value(value) => !m.is_placed(value) && !declared.contains(&value),
            _ => false,
        };
        if !is_removed {
            findings.note(subject, check_subject(m, subject));
        }
    }
}

fn check_subject(m: &Module, subject: Subject) -> Check {
    let all = m.decorations(subject);
    for (index, decoration) in all.iter().enumerate() {
        if decoration.kind == Decoration::LOOP_CONTROL {
            continue;
        }
        let known = decoration.kind.known();
        require(
            is_assigned(decoration.kind.word(), known.is_some()),
            "has a decoration that SPIR-V lacks",
        )?;
        let Some(kind) = known else { continue };
        check_parameters(m, Spv::Decorate, kind as u32, &decoration.operands)
            .or(Err("has a decoration whose operands are not those that SPIR-V gives it"))?;
        require(
            matches!(kind, Kind::UserSemantic | Kind::FuncParamAttr)
                || all[..index].iter().all(|earlier| earlier.kind != kind),
            "has a decoration twice: remove the old one first",
        )?;
        require(
            !matches!(kind, Kind::Coherent | Kind::Volatile)
                || m.header.memory_model != MemoryModel::Vulkan,
            "cannot be `@Coherent` or `@Volatile` under the Vulkan memory model",
        )?;
        check_place(m, subject, kind)?;
    }
    let has_both = |pair: &[Kind; 2]| pair.iter().all(|&kind| m.has_decoration(subject, kind));
    require(!EXCLUSIVE.iter().any(has_both), "has two decorations that exclude each other")?;
    let built_in = m.decoration_word(subject, Kind::BuiltIn);
    require(
        built_in.is_none_or(|word| is_assigned(word, BuiltIn::from_u32(word).is_some())),
        "is a built-in that SPIR-V lacks",
    )
}

fn check_place(m: &Module, subject: Subject, kind: Kind) -> Check {
    use StorageClass::*;
    let (op, class) = match subject {
        Subject::Value(value) => (Some(m.op(value)), m.class_of(value)),
        _ => (None, None),
    };
    let is_member = matches!(subject, Subject::Member(..));
    let is_global = matches!(op, Some(Op::Global | Op::Opaque));
    let is_object = is_global || (matches!(op, Some(Op::Var | Op::Param)) && class.is_some());
    let is_port = is_global && matches!(class, Some(Input | Output));
    match kind {
        Kind::Block | Kind::BufferBlock => require(
            matches!(subject, Subject::Type(ty) if matches!(m.kind(ty), TypeKind::Struct(_))),
            "has a decoration that is only for a struct",
        ),
        Kind::RowMajor | Kind::ColMajor | Kind::MatrixStride => {
            require(is_member, "has a decoration that is only for a member of a struct")
        }
        Kind::Offset => {
            require(is_member || is_port, "has a decoration that is only for a member of a struct")
        }
        Kind::ArrayStride => require(
            matches!(subject, Subject::Type(ty) if !m.opaque_operands(ty).is_empty()),
            "cannot be decorated with a stride, which is part of an array's type",
        ),
        Kind::Binding | Kind::DescriptorSet | Kind::InputAttachmentIndex => require(
            is_global
                && !matches!(class, Some(Input | Output | Private | Workgroup | PushConstant)),
            "has a decoration that is only for a resource",
        ),
        Kind::Location => require(
            is_member
                || (is_global
                    && !matches!(class, Some(Private | Workgroup | PushConstant))
                    && !matches!(class, Some(Uniform | StorageBuffer))),
            "has a decoration that is only for an input or an output",
        ),
        Kind::Flat | Kind::NoPerspective | Kind::Centroid | Kind::Sample | Kind::Component => {
            require(is_member || is_port, "has a decoration that is only for an input or an output")
        }
        Kind::BuiltIn => require(
            is_member
                || matches!(op, Some(Op::Decorated | Op::SpecComposite))
                || (is_global
                    && !matches!(class, Some(Private | Workgroup | Uniform | StorageBuffer))),
            "has a decoration that is only for an input or an output",
        ),
        Kind::SpecId => require(
            matches!(op, Some(Op::Spec | Op::Opaque)),
            "has a decoration that is only for a scalar specialization constant",
        ),
        Kind::NonWritable
        | Kind::NonReadable
        | Kind::Volatile
        | Kind::Coherent
        | Kind::Restrict
        | Kind::Aliased
        | Kind::Invariant
        | Kind::Patch => require(
            is_member || is_object || op == Some(Op::Param),
            "has a decoration that is only for a variable or a member of a struct",
        ),
        Kind::NoSignedWrap | Kind::NoUnsignedWrap => require(
            matches!(op, Some(Op::IAdd | Op::ISub | Op::IMul | Op::Shl | Op::INeg | Op::Opaque))
                || op.is_some_and(|op| matches!(op.spelling(), crate::Spelling::Glsl(_))),
            "has a decoration that is only for integer arithmetic",
        ),
        _ => Ok(()),
    }
}
