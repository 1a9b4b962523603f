//! Finds the variables of a function that can be promoted, and where each is stored to.

use crate::analysis::memory;
use planish_ir::spirv::Decoration;
use planish_ir::{Block, HashMap, Module, Op, Props, Table, Value};
use smallvec::SmallVec;
use std::ops::Range;

/// The index of a variable among those of its function.
pub type Slot = u32;

/// A part of a larger composite is slower to reach in a value than in memory.
const MOST_PARTS: u32 = 256;

pub struct Variable {
    pub inst: Value,
    /// Whether its first use stores all of it, and every other use comes later in that block. It is
    /// then dead outside the block, and no construct needs to pass it on.
    pub starts_at_store: bool,
    /// The index in `Survey::open` of that first use's block.
    home: Option<u32>,
    stores: u32,
    escapes: bool,
}

#[derive(Default)]
pub struct Survey {
    pub variables: Vec<Variable>,
    /// One more than the slot, for each variable and each access chain into one.
    slots: Table<Value, Slot>,
    /// Every store, in program order.
    stores: Vec<Slot>,
    loops: HashMap<Value, Range<usize>>,
    /// For each block met so far, whether the walk is still in it.
    open: Vec<bool>,
}

impl Survey {
    pub fn new(m: &Module) -> Self {
        Survey { slots: m.table(), ..Survey::default() }
    }

    #[inline]
    fn slot(&self, pointer: Value) -> Option<Slot> {
        self.slots[pointer].checked_sub(1)
    }

    /// Surveys a function, and says whether it has anything to promote.
    pub fn take(&mut self, m: &Module, body: Block) -> bool {
        self.variables.clear();
        self.stores.clear();
        self.open.clear();
        self.block(m, body);
        for variable in &mut self.variables {
            // A handle cannot be a result, so it must reach each load straight from one store.
            let is_direct = variable.starts_at_store && variable.stores == 1;
            variable.escapes |= !is_direct && !m.is_data(m.pointee_of(variable.inst));
        }
        self.variables.iter().any(|variable| !variable.escapes)
    }

    /// Whether any variable stays in memory.
    pub fn keeps_some(&self) -> bool {
        self.variables.iter().any(|variable| variable.escapes)
    }

    /// The slot of the promoted variable that `pointer` points into.
    #[inline]
    pub fn promoted(&self, pointer: Value) -> Option<Slot> {
        self.slot(pointer).filter(|&slot| !self.variables[slot as usize].escapes)
    }

    pub fn stored_in(&self, construct: Value) -> SmallVec<[Slot; 8]> {
        let stores =
            self.loops.get(&construct).map_or(&[][..], |range| &self.stores[range.clone()]);
        let mut slots = SmallVec::from_slice(stores);
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    fn block(&mut self, m: &Module, block: Block) {
        let number = self.open.len() as u32;
        self.open.push(true);
        for inst in m.insts(block) {
            let op = m.op(inst);
            if op == Op::Var {
                self.slots[inst] = self.variables.len() as Slot + 1;
                let escapes = m.has_decoration(inst, Decoration::Volatile);
                self.variables.push(Variable {
                    inst,
                    starts_at_store: false,
                    home: None,
                    stores: 0,
                    escapes,
                });
            } else if !self.variables.is_empty() {
                for (position, &arg) in m.args(inst).iter().enumerate() {
                    self.slot(arg)
                        .into_iter()
                        .for_each(|slot| self.note_use(m, inst, position, slot, number));
                }
            }
            if op.is(Props::CONSTRUCT) {
                let start = self.stores.len();
                m.blocks(inst).into_iter().for_each(|inner| self.block(m, inner));
                if op == Op::Loop && self.stores.len() > start {
                    self.loops.insert(inst, start..self.stores.len());
                }
            }
        }
        self.open[number as usize] = false;
    }

    fn note_use(&mut self, m: &Module, inst: Value, position: usize, slot: Slot, block: u32) {
        let variable = &mut self.variables[slot as usize];
        match (m.op(inst), position) {
            (Op::Access, 0) if is_promotable_path(m, inst) => self.slots[inst] = slot + 1,
            (op @ (Op::Load | Op::Store), 0) if memory::is_plain_access(m, inst) => {
                match variable.home {
                    None => {
                        variable.home = Some(block);
                        variable.starts_at_store =
                            op == Op::Store && m.arg(inst, 0) == variable.inst;
                    }
                    Some(home) => variable.starts_at_store &= self.open[home as usize],
                }
                if op == Op::Store {
                    variable.stores += 1;
                    self.stores.push(slot);
                }
            }
            _ => variable.escapes = true,
        }
    }
}

/// Whether each index is a constant in range, apart from one that picks a vector's lane.
fn is_promotable_path(m: &Module, access: Value) -> bool {
    let step = |ty, &index| {
        let count = m.part_count(ty).filter(|&count| count <= MOST_PARTS)?;
        match m.index_value(index) {
            Some(index) => m.part_type(ty, index).filter(|_| index < count),
            None => m.vector_len(ty).map(|_| m.lane_type(ty)),
        }
    };
    m.args(access)[1..].iter().try_fold(m.pointee_of(m.arg(access, 0)), step).is_some()
}
