//! Runs the ops on subgroups and quads.
//!
//! The active invocations of an op are those of a subgroup that reach it in the same calls and on
//! the same trips of its loops. That is maximal reconvergence.

use super::arithmetic::{Lanewise, Unit};
use super::cells::{Cell, Cells, Mark};
use super::halt::Halt;
use super::machine::Invocation;

pub struct SubgroupOp {
    pub action: Action,
    pub to: Cell,
    /// The cells of the value that each invocation brings.
    pub from: Cell,
    pub len: usize,
}

pub enum Action {
    Elect,
    Ballot,
    /// Each invocation gets the value of one other.
    Read(Source),
    /// Each invocation gets the values of several, combined in the order of their lanes.
    Combine(Combination),
    /// Compares the op's value with another invocation's, which is copied to `other`. The answer for
    /// each lane is put at `equal`.
    AllEqual {
        compare: Lanewise,
        other: Cell,
        equal: Cell,
    },
}

/// Which lane an invocation reads. A cell holds an operand of the reader's.
#[derive(Clone, Copy)]
pub enum Source {
    First,
    Lane(Cell),
    Xor(Cell),
    Up(Cell),
    Down(Cell),
    Rotate { delta: Cell, cluster: Option<Cell> },
    QuadLane(Cell),
    QuadSwap(Cell),
}

pub struct Combination {
    pub extent: Extent,
    /// Combines the cells at `next` into those at `total`.
    pub step: Lanewise,
    pub total: Cell,
    pub next: Cell,
    /// What an exclusive scan gives its first lane.
    pub identity: u64,
}

/// Which lanes count towards an invocation's result.
#[derive(Clone, Copy)]
pub enum Extent {
    All,
    Inclusive,
    Exclusive,
    /// Those of its own cluster, whose size is in this cell.
    Cluster(Cell),
}

/// The invocations of one subgroup that have come to an op together. For a cooperative matrix of a
/// workgroup, that counts as one subgroup.
pub struct Active<'a> {
    pub group: &'a mut [Invocation],
    /// Their indices in `group`, in order. There is at least one.
    pub members: &'a [usize],
    /// The size of a subgroup.
    pub size: usize,
}

impl Active<'_> {
    /// The index of the invocation at a lane, if that is active.
    pub fn at_lane(&self, lane: u64) -> Option<usize> {
        let first = self.members[0] / self.size * self.size;
        let index = (lane < self.size as u64).then(|| first + lane as usize)?;
        self.members.binary_search(&index).is_ok().then_some(index)
    }

    /// The bits of an operand of a cooperative matrix op, which all must agree on.
    pub fn uniform(&self, at: Cell, len: usize) -> Result<&[u64], Halt> {
        let bits_of = |member: usize| &self.group[member].own.bits[at..at + len];
        let first = self.members[0];
        if self.group[first].own.worst(at, len) == Mark::Undefined {
            return Err(Halt::Lost);
        }
        if self.members.iter().any(|&member| bits_of(member) != bits_of(first)) {
            return Err(Halt::fault(
                "the address of a cooperative matrix differs among its holders",
            ));
        }
        Ok(bits_of(first))
    }

    /// Copies cells from one invocation to another, or within one.
    fn copy(&mut self, (reader, to): (usize, Cell), (owner, from): (usize, Cell), len: usize) {
        match self.group.get_disjoint_mut([reader, owner]) {
            Ok([reader, owner]) => reader.own.copy_from(to, &owner.own, from, len),
            Err(_) => self.group[reader].own.copy(to, from, len),
        }
    }
}

impl SubgroupOp {
    pub fn run(&self, active: &mut Active, unit: &mut Unit) -> Result<(), Halt> {
        let members = active.members;
        match &self.action {
            Action::Elect => {
                for &member in members {
                    active.group[member].own.set(self.to, Some((member == members[0]).into()));
                }
            }
            Action::Ballot => self.ballot(active),
            Action::Read(source) => {
                for &member in members {
                    let lane = source.lane(active, member);
                    match lane.and_then(|lane| active.at_lane(lane)) {
                        Some(owner) => active.copy((member, self.to), (owner, self.from), self.len),
                        None => active.group[member].own.fill(self.to, self.len, None),
                    }
                }
            }
            Action::Combine(combination) => {
                let cluster = match combination.extent {
                    Extent::Cluster(size) => cluster_size(active, size)?,
                    _ => active.size,
                };
                for cluster in members.chunk_by(|a, b| a / cluster == b / cluster) {
                    self.combine(combination, active, cluster, unit)?;
                }
            }
            &Action::AllEqual { ref compare, other, equal } => {
                let mut all = true;
                let mut mark = Mark::Defined;
                for &member in members {
                    active.copy((member, other), (members[0], self.from), self.len);
                    let own = &mut active.group[member].own;
                    compare.run(own, unit)?;
                    all &= !own.bits[equal..equal + self.len].contains(&0);
                    mark = mark.max(own.worst(equal, self.len));
                }
                for &member in members {
                    active.group[member].own.put(self.to, all.into(), mark);
                }
            }
        }
        Ok(())
    }

    fn ballot(&self, active: &mut Active) {
        let mut ballot = 0u128;
        let mut mark = Mark::Defined;
        for &member in active.members {
            let own = &active.group[member].own;
            ballot |= u128::from(own.bits[self.from] != 0) << (member % active.size);
            mark = mark.max(own.marks[self.from]);
        }
        for &member in active.members {
            for word in 0..4 {
                let bits = (ballot >> (32 * word)) as u32;
                active.group[member].own.put(self.to + word, bits.into(), mark);
            }
        }
    }

    /// The running total is kept in the cells of the cluster's first invocation.
    fn combine(
        &self,
        combination: &Combination,
        active: &mut Active,
        cluster: &[usize],
        unit: &mut Unit,
    ) -> Result<(), Halt> {
        let keeper = cluster[0];
        let total = (keeper, combination.total);
        active.group[keeper].own.fill(combination.total, self.len, Some(combination.identity));
        for &member in cluster {
            if let Extent::Exclusive = combination.extent {
                active.copy((member, self.to), total, self.len);
            }
            if member == keeper {
                active.copy(total, (member, self.from), self.len);
            } else {
                active.copy((keeper, combination.next), (member, self.from), self.len);
                combination.step.run(&mut active.group[keeper].own, unit)?;
            }
            if let Extent::Inclusive = combination.extent {
                active.copy((member, self.to), total, self.len);
            }
        }
        if let Extent::All | Extent::Cluster(_) = combination.extent {
            for &member in cluster {
                active.copy((member, self.to), total, self.len);
            }
        }
        Ok(())
    }
}

fn cluster_size(active: &Active, cell: Cell) -> Result<usize, Halt> {
    let size = active.group[active.members[0]].own.get(cell).ok_or(Halt::Lost)?;
    if !size.is_power_of_two() || size > active.size as u64 {
        let subgroup = active.size;
        return Err(Halt::fault(format!("a subgroup of {subgroup} has no clusters of {size}")));
    }
    Ok(size as usize)
}

impl Source {
    /// There is none where the operand is undefined, or leads out of the subgroup.
    fn lane(self, active: &Active, reader: usize) -> Option<u64> {
        let own = &active.group[reader].own;
        let lane = (reader % active.size) as u64;
        match self {
            Source::First => Some((active.members[0] % active.size) as u64),
            Source::Lane(id) => own.get(id),
            Source::Xor(mask) => Some(lane ^ own.get(mask)?),
            Source::Up(delta) => lane.checked_sub(own.get(delta)?),
            Source::Down(delta) => lane.checked_add(own.get(delta)?),
            Source::Rotate { delta, cluster } => {
                let size = cluster.map_or(Ok(active.size), |cell| cluster_size(active, cell));
                let within = size.ok()? as u64 - 1;
                Some(lane & !within | lane.wrapping_add(own.get(delta)?) & within)
            }
            Source::QuadLane(index) => Some(lane & !3 | own.get(index).filter(|&index| index < 4)?),
            // The directions are horizontal, vertical and diagonal.
            Source::QuadSwap(direction) => {
                Some(lane ^ (own.get(direction).filter(|&d| d < 3)? + 1))
            }
        }
    }
}

/// An op on the four words of a ballot. It needs no other invocation.
pub struct BallotOp {
    pub query: Query,
    pub to: Cell,
    pub ballot: Cell,
}

#[derive(Clone, Copy)]
pub enum Query {
    OwnBit,
    Bit(Cell),
    Count(Extent),
    Lowest,
    Highest,
}

impl BallotOp {
    pub fn run(&self, own: &mut Cells, lane: usize, size: usize) {
        let below = |count: usize| u128::MAX.unbounded_shr(128 - count as u32);
        let mut ballot = 0u128;
        for word in 0..4 {
            ballot |= u128::from(own.bits[self.ballot + word] as u32) << (32 * word);
        }
        ballot &= below(size);
        let count = |lanes| Some((ballot & below(lanes)).count_ones());
        let result = match self.query {
            Query::OwnBit => Some((ballot >> lane) as u32 & 1),
            Query::Bit(index) => {
                let index = own.get(index).filter(|&index| index < size as u64);
                index.map(|index| (ballot >> index) as u32 & 1)
            }
            Query::Count(Extent::Inclusive) => count(lane + 1),
            Query::Count(Extent::Exclusive) => count(lane),
            Query::Count(_) => count(size),
            Query::Lowest => (ballot != 0).then(|| ballot.trailing_zeros()),
            Query::Highest => ballot.checked_ilog2(),
        };
        let mark = own.worst(self.ballot, size.div_ceil(32));
        own.set(self.to, result.map(u64::from));
        own.taint(self.to, 1, mark);
    }
}
