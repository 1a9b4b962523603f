//! Runs NVIDIA's ops that call a function of the shader for the components of a cooperative matrix.

use super::cells::{Cell, Mark};
use super::halt::Halt;
use super::machine::{Invocation, Machine, State};
use super::matrices::Matrix;
use super::subgroups::Active;
use planish_ir::Block;
use planish_ir::spirv::CooperativeMatrixReduce as Extent;
use std::collections::btree_map::{BTreeMap, Entry};
use std::ops::Range;

/// A function that an op calls.
pub struct Callback {
    pub body: Block,
    /// The first cell of each parameter.
    pub params: Vec<Cell>,
    pub result: Cell,
}

impl Callback {
    /// Runs it to its end, in an invocation that waits at the op and has its arguments.
    pub fn call(&self, machine: &mut Machine, caller: &mut Invocation) -> Result<(), Halt> {
        let path = std::mem::take(&mut caller.path);
        let next = std::mem::replace(&mut caller.next, machine.code.labels[self.body]);
        let outcome = machine.advance(caller);
        caller.path = path;
        caller.next = next;
        match outcome? {
            State::Done => Ok(()),
            _ => Err(Halt::fault("a function for one component needs other invocations")),
        }
    }
}

/// An operand that a function gets after its row and its column.
pub enum Argument {
    /// The component at that place of a matrix, whose share starts here.
    Component(Cell),
    Whole {
        at: Cell,
        len: usize,
    },
}

/// Applies a function to each component.
pub struct MatrixMap {
    pub result: Matrix,
    pub function: Callback,
    pub arguments: Vec<Argument>,
}

impl MatrixMap {
    pub fn run(&self, active: &mut Active, machine: &mut Machine) -> Result<(), Halt> {
        let Matrix { share, columns, .. } = self.result;
        let params = &self.function.params;
        self.result.clear(active);
        for (n, (holder, cell)) in self.result.places(active)?.enumerate() {
            let holder = &mut active.group[holder];
            holder.own.set(params[0], Some((n / columns) as u64));
            holder.own.set(params[1], Some((n % columns) as u64));
            for (&param, argument) in params[2..].iter().zip(&self.arguments) {
                match *argument {
                    Argument::Component(first) => {
                        holder.own.copy(param, first + cell - share.at, 1)
                    }
                    Argument::Whole { at, len } => holder.own.copy(param, at, len),
                }
            }
            self.function.call(machine, holder)?;
            holder.own.copy(cell, self.function.result, 1);
        }
        Ok(())
    }
}

/// Combines the components of each row, each column, each square of four, or the whole matrix.
pub struct MatrixReduction {
    pub result: Matrix,
    pub source: Matrix,
    pub extent: Extent,
    pub combine: Callback,
}

impl MatrixReduction {
    /// The rows and the columns of the source that one component of the result comes of.
    fn region(&self, row: usize, column: usize) -> [Range<usize>; 2] {
        let side = |index: usize, is_whole: bool, len: usize| match is_whole {
            true => 0..len,
            false if self.extent.intersects(Extent::ROW | Extent::COLUMN) => index..index + 1,
            false => 2 * index..2 * index + 2,
        };
        [
            side(row, self.extent.contains(Extent::COLUMN), self.source.rows),
            side(column, self.extent.contains(Extent::ROW), self.source.columns),
        ]
    }

    /// Whether each component of the result has its region in the source.
    pub fn fits(&self) -> bool {
        let [rows, columns] = self.region(self.result.rows - 1, self.result.columns - 1);
        rows.end == self.source.rows && columns.end == self.source.columns
    }

    /// The order is up to the device. Here it is row-major.
    pub fn run(&self, active: &mut Active, machine: &mut Machine) -> Result<(), Halt> {
        let source = self.source.gather(active, |bits| bits)?;
        let caller = &mut active.group[active.members[0]];
        let mut totals = BTreeMap::new();
        let mut components = Vec::new();
        for n in 0..self.result.rows * self.result.columns {
            let [rows, columns] = self.region(n / self.result.columns, n % self.result.columns);
            let corner = rows.start * self.source.columns + columns.start;
            if let Entry::Vacant(entry) = totals.entry(corner) {
                let parts =
                    rows.flat_map(|row| &source[row * self.source.columns..][columns.clone()]);
                let mut total = source[corner];
                for &part in parts.skip(1) {
                    total = self.combined(machine, caller, [total, part])?;
                }
                entry.insert(total);
            }
            components.push(totals[&corner]);
        }
        self.result.scatter(active, components)
    }

    fn combined(
        &self,
        machine: &mut Machine,
        caller: &mut Invocation,
        operands: [(u64, Mark); 2],
    ) -> Result<(u64, Mark), Halt> {
        for (&param, (bits, mark)) in self.combine.params.iter().zip(operands) {
            caller.own.put(param, bits, mark);
        }
        self.combine.call(machine, caller)?;
        Ok((caller.own.bits[self.combine.result], caller.own.marks[self.combine.result]))
    }
}
