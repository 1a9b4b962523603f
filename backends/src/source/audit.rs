//! Goes through the decorations and the built-ins, and refuses each that the language would lose.
//! Anything that is not listed here is refused.

use super::{SourceLanguage, blame, lacks};
use SourceLanguage::*;
use planish_ir::spirv::{BuiltIn, Decoration, StorageClass};
use planish_ir::{HashSet, Module, Op, Result, Subject, Type, TypeKind, Value};

/// Checks the declarations, the instructions, and the types of both.
pub fn decorations(m: &Module, language: SourceLanguage) -> Result<()> {
    let mut values = m.globals().to_vec();
    for &function in m.functions() {
        values.push(function.value());
        values.extend(m.params(m.body(function)));
        m.walk(m.body(function), &mut |inst| values.push(inst));
    }
    let aliased =
        m.globals().iter().filter(|&&global| m.has_decoration(global, Decoration::Aliased));
    let slot = |&global: &Value| {
        [Decoration::DescriptorSet, Decoration::Binding].map(|kind| m.decoration_word(global, kind))
    };
    let aliases_across_bindings = aliased.map(slot).collect::<HashSet<_>>().len() > 1;
    let mut audit = Audit { m, language, aliases_across_bindings, seen: HashSet::default() };
    for value in values {
        audit
            .subject(value.into())
            .and_then(|()| audit.ty(m.ty(value)))
            .map_err(|error| blame(m, value, error))?;
    }
    Ok(())
}

struct Audit<'m> {
    m: &'m Module,
    language: SourceLanguage,
    /// Whether resources of different bindings may be the same memory.
    aliases_across_bindings: bool,
    seen: HashSet<Type>,
}

impl Audit<'_> {
    fn ty(&mut self, ty: Type) -> Result<()> {
        if !self.seen.insert(ty) {
            return Ok(());
        }
        let m = self.m;
        self.subject(ty.into())?;
        if let Some((_, held)) = m.pointee(ty) {
            self.ty(held)?;
        } else if let TypeKind::Array { element, .. } = m.kind(ty) {
            self.ty(element)?;
        }
        for (index, &member) in (0..).zip(m.members(ty)) {
            self.subject(Subject::Member(ty, index))?;
            self.ty(member)?;
        }
        Ok(())
    }

    fn subject(&self, subject: Subject) -> Result<()> {
        for decoration in self.m.decorations(subject) {
            let is_kept = match decoration.kind.known() {
                Some(kind) => self.keeps(subject, kind),
                None => decoration.kind == planish_ir::Decoration::LOOP_CONTROL,
            };
            if !is_kept {
                return Err(lacks(format_args!("the decoration `{}`", decoration.kind)));
            }
        }
        Ok(())
    }

    fn keeps(&self, subject: Subject, kind: Decoration) -> bool {
        use Decoration::*;
        match kind {
            // Types and resources carry these, or refuse the cases that they cannot.
            Block | BufferBlock | RowMajor | ColMajor | ArrayStride | MatrixStride | Offset
            | SpecId | Binding | DescriptorSet | NonWritable | NonReadable | Coherent
            | Volatile | InputAttachmentIndex => true,
            // Inputs and outputs do.
            BuiltIn | Location | Component | Index | Flat | NoPerspective | Centroid | Sample
            | Invariant | Patch => true,
            // A value without every permission of fast math is `precise`.
            NoContraction | FPFastMathMode => true,
            // These permit or promise something, or are for tools. A shader means the same without them.
            RelaxedPrecision | Restrict | RestrictPointer | Uniform | UniformId | NonUniform
            | NoSignedWrap | NoUnsignedWrap | Alignment | MaxByteOffset | GLSLShared
            | GLSLPacked | UserSemantic | UserTypeGOOGLE | CounterBuffer | LinkageAttributes => {
                true
            }
            // Buffer addresses are refused where they are used.
            AliasedPointer => true,
            Aliased => matches!(subject, Subject::Value(value) if self.may_alias(value)),
            _ => false,
        }
    }

    /// WGSL forbids writable bindings to overlap. Parameters and shared variables never do in source.
    fn may_alias(&self, value: Value) -> bool {
        let m = self.m;
        (self.language != Wgsl || !self.aliases_across_bindings)
            && m.op(value) == Op::Global
            && m.class_of(value) != Some(StorageClass::Workgroup)
    }
}

/// naga's name for a built-in input or output, if the language has it.
pub fn built_in(
    built_in: BuiltIn,
    invariant: bool,
    language: SourceLanguage,
) -> Result<naga::BuiltIn> {
    use naga::BuiltIn as Theirs;
    const ALL: &[SourceLanguage] = SourceLanguage::ALL;
    let (theirs, languages) = match built_in {
        BuiltIn::Position | BuiltIn::FragCoord => (Theirs::Position { invariant }, ALL),
        BuiltIn::VertexIndex => (Theirs::VertexIndex, ALL),
        BuiltIn::InstanceIndex => (Theirs::InstanceIndex, ALL),
        BuiltIn::PrimitiveId => (Theirs::PrimitiveIndex, ALL),
        BuiltIn::FragDepth => (Theirs::FragDepth, ALL),
        BuiltIn::FrontFacing => (Theirs::FrontFacing, ALL),
        BuiltIn::SampleId => (Theirs::SampleIndex, ALL),
        BuiltIn::SampleMask => (Theirs::SampleMask, ALL),
        BuiltIn::GlobalInvocationId => (Theirs::GlobalInvocationId, ALL),
        BuiltIn::LocalInvocationId => (Theirs::LocalInvocationId, ALL),
        BuiltIn::LocalInvocationIndex => (Theirs::LocalInvocationIndex, ALL),
        BuiltIn::WorkgroupId => (Theirs::WorkGroupId, ALL),
        BuiltIn::NumWorkgroups => (Theirs::NumWorkGroups, &[Wgsl, Glsl, Msl][..]),
        BuiltIn::ClipDistance => (Theirs::ClipDistances, &[Wgsl, Glsl, Msl][..]),
        BuiltIn::ViewIndex => (Theirs::ViewIndex, &[Wgsl, Hlsl, Msl][..]),
        BuiltIn::PointSize => (Theirs::PointSize, &[Glsl, Msl][..]),
        BuiltIn::PointCoord => (Theirs::PointCoord, &[Glsl, Msl][..]),
        BuiltIn::DrawIndex => (Theirs::DrawIndex, &[Wgsl, Glsl][..]),
        _ => (Theirs::PointSize, &[][..]),
    };
    if languages.contains(&language) {
        return Ok(theirs);
    }
    let error = lacks(format_args!("the built-in `{built_in:?}`"));
    Err(match built_in {
        BuiltIn::NumWorkgroups => {
            error.with_help("pass the count of workgroups in a uniform or a push constant")
        }
        _ => error,
    })
}
