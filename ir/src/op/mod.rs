//! Ops and their properties. What a pass may assume of an op comes from here.

mod image;
mod operands;
mod table;

use crate::signature::Signature;
pub use image::{ImageAction, ImageOp, ImageOpKind};
pub use operands::NamedOperand;
use rspirv::spirv;
pub use table::Op;

bitflags::bitflags! {
    /// What may be assumed of an op. Each property stands alone.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Props: u16 {
        /// Lane `i` of the result depends on lane `i` of each vector operand, and on no other.
        const LANEWISE = 1;
        /// The two operands may change places.
        const COMMUTATIVE = 1 << 1;
        /// The operands alone decide the result, so an earlier equal instruction can stand in.
        const PURE = 1 << 2;
        /// It may run where the program would not have run it, whatever its operands are.
        const SPECULATABLE = 1 << 3;
        /// It depends on which other invocations run it, so it keeps its control dependence.
        const CONVERGENT = 1 << 4;
        /// It reads memory.
        const READS = 1 << 5;
        /// It writes memory, or has another effect that must stay.
        const WRITES = 1 << 6;
        /// Devices round it in ways of their own, so working it out early changes its value.
        const APPROXIMATE = 1 << 7;
        /// It holds blocks.
        const CONSTRUCT = 1 << 8;
        /// It ends a block.
        const TERMINATOR = 1 << 9;
        /// It ends a block by going to another block of the function.
        const JUMP = 1 << 10;
        /// It is arithmetic on whole vectors or matrices, such as a dot product. It is scalarized
        /// through its [formula](crate::expand()), since it cannot be taken lane by lane.
        const CROSS_LANE = 1 << 11;
    }
}

/// The properties, and their common combinations, under the names that the table's rows use.
mod sets {
    use super::Props;

    pub const NONE: Props = Props::empty();
    pub const LANEWISE: Props = Props::LANEWISE;
    pub const COMMUTATIVE: Props = Props::COMMUTATIVE;
    pub const PURE: Props = Props::PURE;
    pub const CONVERGENT: Props = Props::CONVERGENT;
    pub const READS: Props = Props::READS;
    pub const WRITES: Props = Props::WRITES;
    pub const CONSTRUCT: Props = Props::CONSTRUCT;
    pub const TERMINATOR: Props = Props::TERMINATOR;
    pub const APPROXIMATE: Props = Props::APPROXIMATE;
    pub const CROSS_LANE: Props = Props::CROSS_LANE;
    /// Pure, and safe to speculate.
    pub const SAFE: Props = PURE.union(Props::SPECULATABLE);
    /// The same, and lane-wise. Most arithmetic is this.
    pub const LANES: Props = SAFE.union(LANEWISE);
    /// It may read and write anything.
    pub const UNKNOWN: Props = READS.union(WRITES);
    /// A terminator that goes to another block.
    pub const JUMP: Props = TERMINATOR.union(Props::JUMP);
    /// A terminator that leaves the function, after which others may read memory.
    pub const LEAVE: Props = TERMINATOR.union(READS);
    /// A terminator that may have any effect.
    pub const ABORT: Props = TERMINATOR.union(UNKNOWN);
}

/// How SPIR-V writes an op.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// In a way of its own, which readers and writers know.
    Own,
    /// As this instruction, with the same operands.
    Core(spirv::Op),
    /// As this instruction of `GLSL.std.450`, with the same operands.
    Glsl(spirv::GlslStd450Op),
}

struct OpInfo {
    name: &'static str,
    spelling: Spelling,
    signature: Signature,
    props: Props,
    cost: u8,
}

impl Op {
    #[inline]
    fn info(self) -> &'static OpInfo {
        &table::INFO[self.index()]
    }

    /// A dense number for tables. It changes from release to release; the name does not.
    #[inline]
    pub fn index(self) -> usize {
        self as usize
    }

    /// The name in IR text.
    pub fn name(self) -> &'static str {
        self.info().name
    }

    /// The op that has this name in IR text.
    pub fn from_name(name: &str) -> Option<Op> {
        Op::ALL.iter().copied().find(|op| op.name() == name)
    }

    /// How SPIR-V writes the op.
    #[inline]
    pub fn spelling(self) -> Spelling {
        self.info().spelling
    }

    /// What may be assumed of the op.
    #[inline]
    pub fn props(self) -> Props {
        // Nearly every step of every pass asks this, so the answers have a dense table of their own.
        const PROPS: &[Props; Op::ALL.len()] = &{
            let mut props = [Props::empty(); Op::ALL.len()];
            let mut index = 0;
            while index < props.len() {
                props[index] = table::INFO[index].props;
                index += 1;
            }
            props
        };
        PROPS[self.index()]
    }

    /// Whether its operands and its result are all numbers or booleans, so that no pointer is among them.
    #[doc(hidden)]
    #[inline]
    pub fn is_arithmetic(self) -> bool {
        use Signature::*;
        matches!(self.signature(), Float(_) | Bool(_) | Int(_) | Compare(_) | Convert(..))
    }

    /// Whether the op has any of `props`.
    #[inline]
    pub fn is(self, props: Props) -> bool {
        self.props().intersects(props)
    }

    /// Whether it is what a shading language calls a built-in function, which a target may lack.
    /// The rest are operators, conversions, memory, composites and control flow.
    #[inline]
    pub fn is_built_in(self) -> bool {
        use Op::*;
        match self {
            Opaque | Mad | Lerp | BroadcastDiv | Hadd | FRem | FMod | Quantize | IsNan | IsInf => {
                true
            }
            BitReverse | BitCount | BitInsert | SBitExtract | UBitExtract => true,
            Call | Load | Store | Access | ArrayLength | Demote | Combine | ImageOf | Bitcast => {
                false
            }
            Copy | CopyLogical | Construct | Extract | Insert | Shuffle | ExtractLane
            | InsertLane => false,
            _ => match self.spelling() {
                Spelling::Own => false,
                Spelling::Glsl(_) => true,
                Spelling::Core(_) => {
                    self.is(Props::CONVERGENT) || !self.is(Props::LANEWISE | Props::TERMINATOR)
                }
            },
        }
    }

    /// Whether it is an atomic op. Its first operands are then its pointer and its scope.
    #[inline]
    pub fn is_atomic(self) -> bool {
        (Op::AtomicLoad..=Op::AtomicCompareExchange).contains(&self)
    }

    /// A rough time on a GPU, where one addition is 1.
    #[inline]
    pub fn cost(self) -> u32 {
        self.info().cost.into()
    }

    #[inline]
    pub(crate) fn signature(self) -> Signature {
        self.info().signature
    }
}
