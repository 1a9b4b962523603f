//! Sorts the ops that touch the texels of an image by what they do, and names their operands.

use crate::{Module, Op, Value};

/// What an op does with texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageAction {
    /// Filters the texels round a coordinate, at a level of detail that derivatives choose.
    SampleImplicitLod,
    /// Filters them at a level of detail that its image operands give.
    SampleExplicitLod,
    /// Reads one texel of a sampled image.
    Fetch,
    /// Reads one component of each of four texels.
    Gather,
    /// Reads one texel of a storage image.
    Read,
    /// Writes one texel of a storage image.
    Write,
}

/// The kind of an op that touches texels. Queries, such as [`Op::ImageSize`], have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageOpKind {
    /// What it does with them.
    pub action: ImageAction,
    /// Whether it compares each texel with a depth reference.
    pub compares_depth: bool,
    /// Whether the last lane of the coordinate divides the others.
    pub is_projective: bool,
    /// Whether its result also holds a residency code.
    pub is_sparse: bool,
}

impl Op {
    /// The kind of this op, if it touches texels.
    pub fn image_kind(self) -> Option<ImageOpKind> {
        use Op::*;
        let action = match self {
            Sample | SampleDref | SampleProj | SampleProjDref | SparseSample | SparseSampleDref => {
                ImageAction::SampleImplicitLod
            }
            SampleLod | SampleDrefLod | SampleProjLod | SampleProjDrefLod | SparseSampleLod
            | SparseSampleDrefLod => ImageAction::SampleExplicitLod,
            Fetch | SparseFetch => ImageAction::Fetch,
            Gather | GatherDref | SparseGather | SparseGatherDref => ImageAction::Gather,
            ImageRead | SparseRead => ImageAction::Read,
            ImageWrite => ImageAction::Write,
            _ => return None,
        };
        Some(ImageOpKind {
            action,
            compares_depth: matches!(
                self,
                SampleDref
                    | SampleDrefLod
                    | SampleProjDref
                    | SampleProjDrefLod
                    | GatherDref
                    | SparseSampleDref
                    | SparseSampleDrefLod
                    | SparseGatherDref
            ),
            is_projective: matches!(
                self,
                SampleProj | SampleProjLod | SampleProjDref | SampleProjDrefLod
            ),
            is_sparse: (SparseSample..=SparseRead).contains(&self),
        })
    }
}

/// The operands of an op that [touches texels](Op::image_kind).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageOp<'m> {
    /// What the op does.
    pub kind: ImageOpKind,
    /// The image, which is combined with its sampler where the op filters.
    pub image: Value,
    /// The place in the image, with the array layer if it has layers.
    pub coordinate: Value,
    /// What the texels are compared with.
    pub depth_reference: Option<Value>,
    /// The component that a gather with no depth reference reads.
    pub component: Option<Value>,
    /// What a write stores.
    pub texel: Option<Value>,
    /// SPIR-V's image operands mask and then its operands, or nothing.
    pub image_operands: &'m [Value],
}

impl Module {
    /// The operands of `inst`, if it touches texels.
    pub fn as_image_op(&self, inst: Value) -> Option<ImageOp<'_>> {
        let kind = self.op(inst).image_kind()?;
        let &[image, coordinate, ref rest @ ..] = self.args(inst) else { return None };
        let mut view = ImageOp {
            kind,
            image,
            coordinate,
            depth_reference: None,
            component: None,
            texel: None,
            image_operands: rest,
        };
        let third = match kind.action {
            _ if kind.compares_depth => &mut view.depth_reference,
            ImageAction::Gather => &mut view.component,
            ImageAction::Write => &mut view.texel,
            _ => return Some(view),
        };
        let (&operand, image_operands) = rest.split_first()?;
        *third = Some(operand);
        Some(ImageOp { image_operands, ..view })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kinds_agree_with_the_names_of_the_ops() {
        for &op in Op::ALL {
            let Some(kind) = op.image_kind() else { continue };
            let name = op.name();
            assert_eq!(kind.compares_depth, name.contains("dref"), "{name}");
            assert_eq!(kind.is_projective, name.contains("proj"), "{name}");
            assert_eq!(kind.is_sparse, name.starts_with("sparse"), "{name}");
            assert_eq!(
                kind.action == ImageAction::SampleExplicitLod,
                name.ends_with("lod"),
                "{name}"
            );
        }
    }
}
