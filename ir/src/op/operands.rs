//! The names of each op's operands. The reference of ops, and the builders and views that plugins
//! have in Rust and in C, are generated from this.

use crate::signature::Signature;
use crate::{ImageAction, Op, Props};

/// One operand of an op, or a list of them at its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedOperand {
    /// What the reference, the builders and the views call it.
    pub name: &'static str,
    /// Whether it is an [`Op::Literal`], and no value.
    pub is_literal: bool,
    /// Whether it stands for all operands from here on, of which there may be none.
    pub is_list: bool,
}

impl Op {
    /// The operands of an instruction with this op, in order. What is no instruction has none.
    pub fn named_operands(self) -> Vec<NamedOperand> {
        let operand = |word: &'static str| NamedOperand {
            name: word.trim_start_matches('#').trim_end_matches("..."),
            is_literal: word.starts_with('#'),
            is_list: word.ends_with("..."),
        };
        self.operand_words().split_whitespace().map(operand).collect()
    }

    /// Whether an instruction with this op never has a result.
    pub fn has_no_result(self) -> bool {
        use Op::*;
        self.is(Props::TERMINATOR)
            || matches!(
                self,
                Store | AtomicStore | ImageWrite | ControlBarrier | MemoryBarrier | Demote
            )
    }

    /// A `#` marks a literal, and `...` a list.
    fn operand_words(self) -> &'static str {
        use Op::*;
        match self {
            If => "condition then_block else_block",
            Switch => "selector default_block cases...",
            Loop => "body continuing initial...",
            Scope => "body",
            Cascade => "blocks...",
            Fall | Exit | Continue | Next => "passed...",
            Return => "result...",
            EmitMeshTasks => "groups_x groups_y groups_z payload...",
            Abort | Opaque => "#opcode operands...",
            Call => "callee arguments...",
            _ if self.is_intrinsic() => "name operands...",

            Var => "initializer...",
            Load => "pointer memory_operands...",
            Store => "pointer value memory_operands...",
            Access => "base indices...",
            ArrayLength => "block #member",
            TexelPointer => "image coordinate sample",
            AtomicLoad | AtomicIncrement | AtomicDecrement => "pointer scope semantics",
            AtomicCompareExchange => "pointer scope if_equal if_unequal value comparator",
            _ if self.is_atomic() => "pointer scope semantics value",
            ControlBarrier => "execution_scope memory_scope semantics",
            MemoryBarrier => "memory_scope semantics",

            Copy | CopyLogical | Bitcast | PackDouble | UnpackDouble | Modf | Frexp => "x",
            Construct => "parts...",
            Extract => "composite #indices...",
            Insert => "part composite #indices...",
            Shuffle => "first second #picks...",
            ExtractLane => "vector index",
            InsertLane => "vector lane index",
            Select => "condition if_true if_false",

            Shl | UShr | SShr => "base amount",
            BitInsert => "base field offset count",
            SBitExtract | UBitExtract => "base offset count",
            UDiv | SDiv | UMod | SRem | SMod | FDiv | FRem | FMod | BroadcastDiv => {
                "dividend divisor"
            }
            UClamp | SClamp | FClamp | NClamp => "x low high",
            AddCarry | SubBorrow | UMulWide | SMulWide | Dot | Distance | Cross => "x y",
            Any | All | Hadd | Length => "vector",
            Atan2 => "y x",
            Pow | Ldexp => "x exponent",
            Step => "edge x",
            SmoothStep => "low high x",
            Fma | Mad => "x y addend",
            Mix | Lerp => "x y weight",
            ModfStore | FrexpStore => "x pointer",
            ToPointer => "address",
            FromPointer => "pointer",
            Scale => "vector factor",
            MatrixScale => "matrix factor",
            Transpose | Determinant | MatrixInverse => "matrix",
            OuterProduct => "column row",
            VectorTimesMatrix => "vector matrix",
            MatrixTimesVector => "matrix vector",
            MatrixTimesMatrix => "left right",
            Reflect => "incident normal",
            Refract => "incident normal eta",
            FaceForward => "normal incident reference",

            AtCentroid => "input",
            AtSample => "input sample",
            AtOffset => "input offset",
            Combine => "image sampler",
            ImageOf | ImageSize | ImageLevels | ImageSamples => "image",
            ImageSizeLod => "image level",
            ImageLod => "image coordinate",
            IsResident => "code",
            _ if let Some(kind) = self.image_kind() => match kind.action {
                _ if kind.compares_depth => "image coordinate reference image_operands...",
                ImageAction::Gather => "image coordinate component image_operands...",
                ImageAction::Write => "image coordinate texel image_operands...",
                _ => "image coordinate image_operands...",
            },

            SubgroupElect => "scope",
            SubgroupAll | SubgroupAny | SubgroupBallot => "scope predicate",
            SubgroupAllEqual | SubgroupBroadcastFirst => "scope value",
            SubgroupBroadcast | SubgroupShuffle | SubgroupQuadBroadcast => "scope value lane",
            SubgroupShuffleXor => "scope value mask",
            SubgroupShuffleUp | SubgroupShuffleDown => "scope value delta",
            SubgroupQuadSwap => "scope value direction",
            _ if self.is_subgroup_reduction() => "scope #operation value cluster_size...",

            _ => match self.signature() {
                Signature::Float(1) | Signature::Int(1) | Signature::Bool(1) => "x",
                Signature::Convert(..) | Signature::Pack(_) | Signature::Unpack(_) => "x",
                Signature::Float(2) | Signature::Int(2) | Signature::Bool(2) => "x y",
                Signature::Compare(_) => "x y",
                _ => "",
            },
        }
    }

    /// Whether the result's type follows from the operands, so that a builder need not be told it.
    /// [`Module::result_type`](crate::Module::result_type) gives it.
    pub fn implies_its_type(self) -> bool {
        use Op::*;
        match self.signature() {
            Signature::Float(_) | Signature::Int(_) | Signature::Bool(_) => true,
            Signature::Compare(_) => true,
            Signature::Convert(..) => matches!(self, IsNan | IsInf),
            _ => {
                self.is_atomic()
                    || self.is_subgroup_op()
                    || matches!(self, Call | Load | Access | ArrayLength | IsHelper | IsResident)
                    || matches!(self, Copy | Extract | Insert | Shuffle | ExtractLane | InsertLane)
                    || matches!(self, Select | Shl | UShr | SShr | Any | All | Ldexp | Refract)
                    || matches!(self, BitInsert | SBitExtract | UBitExtract | MatrixInverse)
                    || matches!(self, Mad | Lerp | BroadcastDiv | Hadd | Scale | MatrixScale)
                    || matches!(self, Dot | Length | Distance | Cross)
            }
        }
    }

    /// Whether it is a subgroup op. Its first operand is then its scope.
    pub(crate) fn is_subgroup_op(self) -> bool {
        (Op::SubgroupElect..=Op::SubgroupQuadSwap).contains(&self)
    }

    /// Whether it is a reduction or a scan over a subgroup.
    pub(crate) fn is_subgroup_reduction(self) -> bool {
        (Op::SubgroupIAdd..=Op::SubgroupBitwiseXor).contains(&self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::{Kind, Quantifier};
    use crate::{Grammar, Spelling};

    #[test]
    fn the_names_agree_with_the_grammar_of_spirv() {
        let grammar = Grammar::built_in();
        for &op in Op::ALL {
            let named = op.named_operands();
            match op.spelling() {
                Spelling::Core(opcode) => {
                    let wanted = grammar.operands(grammar.instruction(opcode as u32).unwrap());
                    assert_eq!(named.len(), wanted.len(), "{}", op.name());
                    for (named, wanted) in named.iter().zip(wanted) {
                        if named.name.ends_with("_operands") {
                            continue;
                        }
                        assert_eq!(named.is_literal, wanted.kind != Kind::Id, "{}", op.name());
                        assert_eq!(named.is_list, wanted.quantifier != Quantifier::One);
                    }
                }
                Spelling::Glsl(_) => assert!(!named.is_empty(), "{}", op.name()),
                Spelling::Own => {}
            }
        }
    }
}
