//! The rules of decorations: their operands, what each may decorate, and that none is given twice.

use super::images::plain_image;
use super::operands::check_parameters;
use super::{Check, Findings, has_opaque_type, is_assigned, is_for_shaders, require, width_of};
use crate::{Decoration, Module, Op, Subject, TypeKind, Value, Version};
use rspirv::dr::Operand;
use rspirv::spirv::{
    BuiltIn, Capability, Decoration as Kind, FPFastMathMode, FPRoundingMode, MemoryModel,
    Op as Spv, StorageClass,
};

/// Pairs that contradict each other.
const EXCLUSIVE: [[Kind; 2]; 5] = [
    [Kind::Block, Kind::BufferBlock],
    [Kind::RowMajor, Kind::ColMajor],
    [Kind::Restrict, Kind::Aliased],
    [Kind::BuiltIn, Kind::Location],
    [Kind::BuiltIn, Kind::Component],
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
        require(
            m.has_capability(Capability::Kernel) || is_for_shaders(Operand::Decoration(kind)),
            "has a decoration of OpenCL",
        )?;
        check_place(m, subject, kind)?;
        if let Some(word) = m.decoration_word(subject, kind) {
            check_word(m, kind, word)?;
        }
    }
    let has_both = |pair: &[Kind; 2]| pair.iter().all(|&kind| m.has_decoration(subject, kind));
    require(!EXCLUSIVE.iter().any(has_both), "has two decorations that exclude each other")
}

/// Checks the first operand of a decoration.
fn check_word(m: &Module, kind: Kind, word: u32) -> Check {
    match kind {
        Kind::BuiltIn => {
            let known = BuiltIn::from_u32(word);
            require(is_assigned(word, known.is_some()), "is a built-in that SPIR-V lacks")?;
            require(
                m.has_capability(Capability::Kernel)
                    || known.is_none_or(|it| is_for_shaders(Operand::BuiltIn(it))),
                "is a built-in of OpenCL",
            )
        }
        Kind::Component => require(word < 4, "has a `@Component` that is more than 3"),
        Kind::Index => require(word < 2, "has an `@Index` that is more than 1"),
        Kind::FPRoundingMode => require(
            matches!(
                FPRoundingMode::from_u32(word),
                Some(FPRoundingMode::RTE | FPRoundingMode::RTZ)
            ),
            "rounds either to even or towards zero",
        ),
        Kind::FPFastMathMode => {
            let mask = FPFastMathMode::from_bits(word);
            require(
                mask.is_some_and(|mask| !mask.contains(FPFastMathMode::FAST)),
                "has a fast-math flag that shaders lack",
            )
        }
        _ => Ok(()),
    }
}

/// Whether a variable or a parameter can be marked as never read, or as never written.
fn has_access_rights(m: &Module, value: Value, kind: Kind) -> bool {
    use StorageClass::*;
    let held = m.innermost_element(m.pointee_of(value));
    match m.class_of(value) {
        _ if m.op(value) != Op::Global && m.op(value) != Op::Var => true,
        Some(Uniform | StorageBuffer | ShaderRecordBufferKHR) => true,
        Some(UniformConstant) => {
            has_opaque_type(m, value) || plain_image(m, held).is_some_and(|it| it.sampled == 2)
        }
        Some(Function | Private) => kind == Kind::NonWritable && m.header.version >= Version::V1_4,
        _ => false,
    }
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
        Kind::InputAttachmentIndex => require(
            is_global && class == Some(UniformConstant),
            "has a decoration that is only for an image",
        ),
        Kind::Binding | Kind::DescriptorSet => require(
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
        Kind::Flat
        | Kind::NoPerspective
        | Kind::Centroid
        | Kind::Sample
        | Kind::Component
        | Kind::Invariant
        | Kind::Patch
        | Kind::XfbBuffer
        | Kind::XfbStride
        | Kind::Stream => {
            require(is_member || is_port, "has a decoration that is only for an input or an output")
        }
        Kind::Index => require(
            is_global && class == Some(Output),
            "has a decoration that is only for an output",
        ),
        Kind::BuiltIn => require(
            is_member
                || is_port
                || op == Some(Op::Opaque)
                || (matches!(op, Some(Op::Decorated | Op::SpecComposite))
                    && m.built_in(subject) == Some(BuiltIn::WorkgroupSize)),
            "has a decoration that is only for an input or an output",
        ),
        Kind::GLSLShared | Kind::GLSLPacked => Err("has a decoration that Vulkan lacks"),
        Kind::RelaxedPrecision => require(op.is_some() || is_member, "cannot have a precision"),
        Kind::Uniform | Kind::UniformId | Kind::NoContraction | Kind::FPFastMathMode => {
            require(op.is_some(), "has a decoration that is only for a value")
        }
        Kind::FPRoundingMode => require(
            matches!(subject, Subject::Value(value) if op == Some(Op::Opaque)
                || (op == Some(Op::FConvert) && width_of(m, value) == 16)),
            "has a decoration that is only for a conversion to a half",
        ),
        Kind::SpecId => require(
            matches!(op, Some(Op::Spec | Op::Opaque)),
            "has a decoration that is only for a scalar specialization constant",
        ),
        Kind::NonWritable | Kind::NonReadable => require(
            is_member
                || matches!(subject, Subject::Value(value)
                    if (is_object || op == Some(Op::Param)) && has_access_rights(m, value, kind)),
            "has a decoration that is only for a buffer, a storage image or a member of a struct",
        ),
        Kind::Aliased => require(
            is_object || op == Some(Op::Param),
            "has a decoration that is only for a variable",
        ),
        Kind::Volatile | Kind::Coherent | Kind::Restrict => require(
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
