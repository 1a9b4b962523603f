//! Sorts the operands of the ops on subgroups and quads.

use super::cells::Elements;
use super::code::Inst;
use super::compile::{Compiler, malformed};
use super::subgroups::{Action, BallotOp, Combination, Extent, Query, Source, SubgroupOp};
use crate::foreign::Element;
use crate::operation::Operation;
use planish_ir::spirv::{GroupOperation, Op as Spv};
use planish_ir::{Op, Result, Scalar, Value};

/// The op that a reduction or a scan combines values with.
fn combining_op(opcode: Spv) -> Option<Op> {
    Some(match opcode {
        Spv::GroupNonUniformIAdd => Op::IAdd,
        Spv::GroupNonUniformFAdd => Op::FAdd,
        Spv::GroupNonUniformIMul => Op::IMul,
        Spv::GroupNonUniformFMul => Op::FMul,
        Spv::GroupNonUniformSMin => Op::SMin,
        Spv::GroupNonUniformUMin => Op::UMin,
        Spv::GroupNonUniformFMin => Op::NMin,
        Spv::GroupNonUniformSMax => Op::SMax,
        Spv::GroupNonUniformUMax => Op::UMax,
        Spv::GroupNonUniformFMax => Op::NMax,
        Spv::GroupNonUniformBitwiseAnd => Op::BitAnd,
        Spv::GroupNonUniformBitwiseOr => Op::BitOr,
        Spv::GroupNonUniformBitwiseXor => Op::BitXor,
        Spv::GroupNonUniformLogicalAnd => Op::And,
        Spv::GroupNonUniformLogicalOr => Op::Or,
        Spv::GroupNonUniformLogicalXor => Op::BoolNe,
        _ => return None,
    })
}

fn identity(op: Op, scalar: Scalar) -> u64 {
    match op {
        Op::IMul | Op::FMul => scalar.bits_of(1.0),
        Op::UMin | Op::BitAnd | Op::And => scalar.mask(),
        Op::SMin => scalar.mask() >> 1,
        Op::SMax => 1 << (scalar.width - 1),
        Op::NMin => scalar.encode(f64::INFINITY),
        Op::NMax => scalar.encode(f64::NEG_INFINITY),
        _ => 0,
    }
}

impl Compiler<'_> {
    /// Compiles an op on a subgroup or a quad, if this is one.
    pub fn subgroup(&mut self, operation: Operation) -> Result<bool> {
        let Operation { inst, opcode: Some(opcode), args, .. } = operation else {
            return Ok(false);
        };
        let (action, value) = match (opcode, args) {
            (Spv::GroupNonUniformElect, _) => (Action::Elect, inst),
            (Spv::GroupNonUniformBallot, &[_scope, predicate]) => (Action::Ballot, predicate),
            (Spv::GroupNonUniformAll, &[_scope, predicate]) => {
                (self.combination(Op::And, Extent::All, predicate)?, predicate)
            }
            (Spv::GroupNonUniformAny, &[_scope, predicate]) => {
                (self.combination(Op::Or, Extent::All, predicate)?, predicate)
            }
            (Spv::GroupNonUniformQuadAllKHR | Spv::GroupNonUniformQuadAnyKHR, &[predicate]) => {
                let op = if opcode == Spv::GroupNonUniformQuadAllKHR { Op::And } else { Op::Or };
                let quad = Extent::Cluster(self.fixed(4)?);
                (self.combination(op, quad, predicate)?, predicate)
            }
            (Spv::GroupNonUniformAllEqual, &[_scope, value]) => (self.all_equal(value)?, value),
            (_, &[_scope, kind, value, ref cluster @ ..])
                if let Some(op) = combining_op(opcode) =>
            {
                let extent = self.extent(kind, cluster.first().copied())?;
                (self.combination(op, extent, value)?, value)
            }
            (_, &[_scope, value, ref operands @ ..])
                if let Some(source) = self.source(opcode, operands)? =>
            {
                (Action::Read(source), value)
            }
            _ => return self.ballot_query(inst, opcode, args),
        };
        let len = self.len(value)?;
        let result_len = match action {
            Action::Ballot => 4,
            Action::AllEqual { .. } => 1,
            _ => len,
        };
        if self.len(inst)? != result_len {
            return Err(malformed());
        }
        let op = SubgroupOp { action, to: self.cell(inst)?, from: self.cell(value)?, len };
        self.emit(Inst::Subgroup(Box::new(op)));
        Ok(true)
    }

    fn extent(&mut self, kind: Value, cluster: Option<Value>) -> Result<Extent> {
        if self.m.op(kind) != Op::Literal {
            return Err(malformed());
        }
        Ok(match (GroupOperation::from_u32(self.m.word(kind)), cluster) {
            (Some(GroupOperation::Reduce), _) => Extent::All,
            (Some(GroupOperation::InclusiveScan), _) => Extent::Inclusive,
            (Some(GroupOperation::ExclusiveScan), _) => Extent::Exclusive,
            (Some(GroupOperation::ClusteredReduce), Some(size)) => {
                Extent::Cluster(self.cell(size)?)
            }
            _ => return Err(crate::unsupported("the interpreter cannot partition a subgroup")),
        })
    }

    fn combination(&mut self, op: Op, extent: Extent, value: Value) -> Result<Action> {
        let value: Elements = self.number(value)?.into();
        let total = self.fresh_like(value)?;
        let next = self.fresh_like(value)?;
        Ok(Action::Combine(Combination {
            extent,
            step: self.lanewise(op, total, &[total, next])?,
            total: total.at,
            next: next.at,
            identity: identity(op, value.scalar()),
        }))
    }

    fn all_equal(&mut self, value: Value) -> Result<Action> {
        let value: Elements = self.number(value)?.into();
        let other = self.fresh_like(value)?;
        let equal = self.fresh_like(Elements { element: Element::Plain(Scalar::BOOL), ..value })?;
        let op = if value.scalar().is_float() { Op::FEq } else { Op::IEq };
        let compare = self.lanewise(op, equal, &[value, other])?;
        Ok(Action::AllEqual { compare, other: other.at, equal: equal.at })
    }

    /// `operands` are those after the value.
    fn source(&mut self, opcode: Spv, operands: &[Value]) -> Result<Option<Source>> {
        Ok(Some(match (opcode, operands) {
            (Spv::GroupNonUniformBroadcastFirst, _) => Source::First,
            (Spv::GroupNonUniformBroadcast | Spv::GroupNonUniformShuffle, &[id]) => {
                Source::Lane(self.cell(id)?)
            }
            (Spv::GroupNonUniformShuffleXor, &[mask]) => Source::Xor(self.cell(mask)?),
            (Spv::GroupNonUniformShuffleUp, &[delta]) => Source::Up(self.cell(delta)?),
            (Spv::GroupNonUniformShuffleDown, &[delta]) => Source::Down(self.cell(delta)?),
            (Spv::GroupNonUniformRotateKHR, &[delta, ref cluster @ ..]) => Source::Rotate {
                delta: self.cell(delta)?,
                cluster: cluster.first().map(|&size| self.cell(size)).transpose()?,
            },
            (Spv::GroupNonUniformQuadBroadcast, &[index]) => Source::QuadLane(self.cell(index)?),
            (Spv::GroupNonUniformQuadSwap, &[direction]) => Source::QuadSwap(self.cell(direction)?),
            _ => return Ok(None),
        }))
    }

    fn ballot_query(&mut self, inst: Value, opcode: Spv, args: &[Value]) -> Result<bool> {
        let (query, ballot) = match (opcode, args) {
            (Spv::GroupNonUniformInverseBallot, &[_scope, ballot]) => (Query::OwnBit, ballot),
            (Spv::GroupNonUniformBallotBitExtract, &[_scope, ballot, index]) => {
                (Query::Bit(self.cell(index)?), ballot)
            }
            (Spv::GroupNonUniformBallotBitCount, &[_scope, kind, ballot]) => {
                (Query::Count(self.extent(kind, None)?), ballot)
            }
            (Spv::GroupNonUniformBallotFindLSB, &[_scope, ballot]) => (Query::Lowest, ballot),
            (Spv::GroupNonUniformBallotFindMSB, &[_scope, ballot]) => (Query::Highest, ballot),
            _ => return Ok(false),
        };
        if self.len(ballot)? != 4 {
            return Err(malformed());
        }
        let op = BallotOp { query, to: self.cell(inst)?, ballot: self.cell(ballot)? };
        self.emit(Inst::Ballot(Box::new(op)));
        Ok(true)
    }
}
