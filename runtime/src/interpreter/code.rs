//! The flat form of a program.
//!
//! Functions do not recurse, so every value and local variable has cells of its own for the whole
//! run, and there is no stack of frames.

use super::arithmetic::{Compute, Lanewise};
use super::cells::{Cell, Cells, Number};
use super::matrices::MatrixOp;
use super::narrow::Narrow;
use super::subgroups::{BallotOp, SubgroupOp};
use crate::Layout;
use planish_ir::{Block, Error, HashMap, ImageType, Op, Table, Value};
use std::sync::Arc;

#[derive(Default)]
pub struct Code {
    pub insts: Vec<Inst>,
    /// The instruction of the IR that each one stands for.
    pub origins: Vec<Value>,
    /// Where each block starts.
    pub labels: Table<Block, usize>,
    /// The cells of a fresh invocation. The first `globals` of them hold its global variables.
    pub own: Cells,
    pub globals: usize,
    /// The cells of a fresh workgroup.
    pub shared: Cells,
    /// Where each of the workgroup's variables ends, in order.
    pub shared_ends: Vec<Cell>,
    /// Where each of an invocation's global variables starts.
    pub variables: HashMap<Value, Cell>,
}

impl Code {
    /// Whether invocations can wait for each other. If not, one can end before the next starts.
    pub fn has_meetings(&self) -> bool {
        self.insts.iter().any(Inst::is_meeting)
    }
}

/// What a pointer points into, and at.
#[derive(Clone, Debug)]
pub enum Space {
    /// This many cells of the invocation. The pointer is the first one's index.
    Own(usize),
    Shared(usize),
    /// The bytes of a buffer or an image. The pointer's high half says which, and its low half is
    /// the offset.
    Bytes(Box<Span>),
}

/// The bytes that one access takes.
#[derive(Clone, Debug)]
pub struct Span {
    pub layout: Arc<Layout>,
    pub size: u64,
    /// Whether the pointer is a buffer address, which the shader can make from any integer.
    pub is_addressed: bool,
}

pub enum Inst {
    Move {
        to: Cell,
        from: Cell,
        len: usize,
    },
    Undefine {
        to: Cell,
        len: usize,
    },
    Lanewise(Lanewise),
    Compute(Box<Compute>),
    Narrow(Box<Narrow>),
    Select {
        to: Cell,
        condition: Cell,
        arms: [Cell; 2],
        len: usize,
    },
    Offset {
        to: Cell,
        base: Cell,
        by: u64,
    },
    Index {
        to: Cell,
        base: Cell,
        index: Number,
        stride: u64,
        bound: Bound,
    },
    Length {
        to: Cell,
        array: Cell,
        stride: u32,
    },
    Load {
        to: Cell,
        pointer: Cell,
        space: Space,
    },
    Store {
        pointer: Cell,
        from: Cell,
        space: Space,
    },
    Image(Box<ImageOp>),
    Derivative {
        op: Op,
        to: Number,
        from: Cell,
    },
    Barrier,
    Subgroup(Box<SubgroupOp>),
    Ballot(Box<BallotOp>),
    Matrix(Box<MatrixOp>),
    /// Leaves `loops` loops on the way, and may start a trip of the one that it is then in.
    Jump {
        target: Block,
        loops: usize,
        starts_trip: bool,
    },
    Branch {
        condition: Cell,
        arms: [Block; 2],
    },
    Switch {
        selector: Cell,
    },
    EnterLoop,
    Call(Block),
    Return {
        loops: usize,
    },
    Kill,
    Demote,
    IsHelper {
        to: Cell,
    },
    /// What cannot be executed is an error only once it is reached.
    Trap(Error),
}

impl Inst {
    /// Whether the next instruction need not follow at once.
    pub fn ends_run(&self) -> bool {
        match self {
            Inst::Jump { .. } | Inst::Branch { .. } | Inst::Switch { .. } | Inst::Call(_) => true,
            Inst::Return { .. } | Inst::Kill | Inst::Trap(_) => true,
            _ => self.is_meeting(),
        }
    }

    /// Whether an invocation must wait here for the others that can still come.
    pub fn is_meeting(&self) -> bool {
        match self {
            Inst::Image(op) => op.is_implicit,
            Inst::Derivative { .. } | Inst::Barrier | Inst::Subgroup(_) => true,
            Inst::Matrix(_) => true,
            _ => false,
        }
    }
}

/// What an index must stay below.
#[derive(Clone, Copy)]
pub enum Bound {
    Fixed(u32),
    /// The array runs to the end of its buffer.
    Buffer,
    /// The pointer is checked only when it is used.
    None,
}

/// What an op does with an image. These are coarser than the IR's kinds, and include the queries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Sample,
    Gather,
    /// Reads one texel, of a texture or of a storage image.
    Fetch,
    Write,
    /// Gives a pointer to a texel, for an atomic op.
    Point,
    Size,
    Levels,
    Samples,
    Lod,
}

pub struct ImageOp {
    pub action: Action,
    pub ty: ImageType,
    /// The image's handle. That of its sampler, if it has one, is in the next cell.
    pub image: Cell,
    pub result: Option<Number>,
    pub is_projective: bool,
    /// Whether the level comes from the neighbours' coordinates.
    pub is_implicit: bool,
    pub operands: ImageOperands,
}

#[derive(Default)]
pub struct ImageOperands {
    pub coordinate: Option<Number>,
    pub reference: Option<Number>,
    /// The channel to gather, or the texel to write.
    pub value: Option<Number>,
    pub bias: Option<Number>,
    pub lod: Option<Number>,
    pub gradients: Option<[Number; 2]>,
    pub offset: Option<Number>,
    /// The first of a gather's four offsets.
    pub offsets: Option<Number>,
    pub sample: Option<Number>,
    pub min_lod: Option<Number>,
}
