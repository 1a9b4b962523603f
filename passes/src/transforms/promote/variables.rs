//! Escape analysis for `promote`: which variables of a function can live in SSA values, and which
//! loops store to each.
//!
//! A variable can be promoted if every use is a plain load or store, of all of it or of a part that
//! an `extract` or an `insert` could reach.

use crate::analysis::memory;
use crate::utils::open_blocks::{BlockNumber, OpenBlocks};
use crate::utils::types::is_reference;
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::spirv::Decoration;
use planish_ir::views::Access;
use planish_ir::{Block, HashMap, Module, Op, Props, ScratchTable, Value};
use smallvec::SmallVec;
use std::num::NonZeroU32;
use std::ops::{Index, Range};

/// A part of a larger composite is slower to reach in a value than in memory.
const MOST_PARTS: u32 = 256;

/// Which variables may be given phis. One that needs none is always promoted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Candidates {
    /// None.
    SingleStore,
    /// Those whose values may meet at a join.
    Data,
    /// Those that hold one handle or one pointer. Such phis are not valid in SPIR-V.
    References,
}

/// A variable of the current function. They are ordered as they are declared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct VariableId(NonZeroU32);

impl VariableId {
    fn at(index: usize) -> Self {
        VariableId(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

pub type VariableIds = SmallVec<[VariableId; 8]>;

pub struct Variable {
    /// The `var` that declares it.
    pub inst: Value,
    /// Whether its first access stores all of it, and dominates every other. It is then dead outside
    /// the block of that store, and needs no phi there.
    pub starts_at_store: bool,
    /// The block of its first load or store.
    first_access: Option<BlockNumber>,
    store_count: u32,
    /// Whether it must stay in memory.
    escapes: bool,
}

/// How the variables of one function are used. One serves each function of a module in turn.
pub struct VariableUses<'b> {
    variables: BumpVec<'b, Variable>,
    /// The variable that each `var` is, and that each access chain points into.
    variable_of: ScratchTable<'b, Value, Option<VariableId>>,
    /// The variable of every store, in program order.
    stores: BumpVec<'b, VariableId>,
    /// For each loop that has stores, where they are in `stores`.
    loop_stores: HashMap<Value, Range<usize>>,
    blocks: OpenBlocks<'b>,
}

impl<'b> VariableUses<'b> {
    pub fn new(m: &Module, scratch: &'b Bump) -> Self {
        VariableUses {
            variables: BumpVec::with_capacity_in(64, scratch),
            variable_of: m.table_in(scratch),
            stores: BumpVec::with_capacity_in(256, scratch),
            loop_stores: HashMap::default(),
            blocks: OpenBlocks::new_in(scratch),
        }
    }

    /// Looks at the function with this body, in place of the last one.
    pub fn analyze(&mut self, m: &Module, body: Block, candidates: Candidates) {
        self.variables.clear();
        self.stores.clear();
        self.visit_block(m, body);
        for variable in &mut self.variables {
            // A handle cannot be a phi, so it must reach each load straight from one store.
            let needs_no_phi = variable.starts_at_store && variable.store_count == 1;
            let held = m.pointee_of(variable.inst);
            let may_have_phis = match candidates {
                Candidates::SingleStore => false,
                Candidates::Data => m.is_data(held),
                Candidates::References => is_reference(m, held),
            };
            variable.escapes |= !needs_no_phi && !may_have_phis;
        }
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub fn any_is_promotable(&self) -> bool {
        self.variables.iter().any(|variable| !variable.escapes)
    }

    pub fn any_escapes(&self) -> bool {
        self.variables.iter().any(|variable| variable.escapes)
    }

    /// The variable that `pointer` points into, if that can be promoted.
    #[inline]
    pub fn promotable_at(&self, pointer: Value) -> Option<VariableId> {
        self.variable_of[pointer].filter(|&id| !self[id].escapes)
    }

    /// The variables that a loop stores to, in order and each once.
    pub fn stored_in(&self, construct: Value) -> VariableIds {
        let Some(range) = self.loop_stores.get(&construct) else { return VariableIds::new() };
        let mut ids = VariableIds::from_slice(&self.stores[range.clone()]);
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    fn visit_block(&mut self, m: &Module, block: Block) {
        let here = self.blocks.enter();
        for inst in m.insts(block) {
            let op = m.op(inst);
            if op == Op::Var {
                self.declare(m, inst);
            } else if !op.is_arithmetic() && !self.variables.is_empty() {
                self.visit_operands(m, inst, here);
            }
            if op.is(Props::CONSTRUCT) {
                let first_store = self.stores.len();
                for inner in m.blocks(inst) {
                    self.visit_block(m, inner);
                }
                if op == Op::Loop && self.stores.len() > first_store {
                    self.loop_stores.insert(inst, first_store..self.stores.len());
                }
            }
        }
        self.blocks.leave(here);
    }

    #[inline(never)]
    fn declare(&mut self, m: &Module, inst: Value) {
        self.variable_of[inst] = Some(VariableId::at(self.variables.len()));
        self.variables.push(Variable {
            inst,
            starts_at_store: false,
            first_access: None,
            store_count: 0,
            escapes: m.has_decoration(inst, Decoration::Volatile),
        });
    }

    #[inline]
    fn visit_operands(&mut self, m: &Module, inst: Value, here: BlockNumber) {
        let mut escaping = m.args(inst);
        if let Some((pointer, others)) = m.split_pointer_operand(inst) {
            match self.variable_of[pointer] {
                None => escaping = others,
                Some(id) if memory::is_plain_access(m, inst) => {
                    self.record_access(id, m.op(inst), pointer, here);
                    escaping = others;
                }
                Some(id) if m.as_access(inst).is_some_and(|it| is_promotable_path(m, it)) => {
                    self.variable_of[inst] = Some(id);
                    escaping = others;
                }
                Some(_) => {}
            }
        }
        for &operand in escaping {
            if let Some(id) = self.variable_of[operand] {
                self.variables[id.index()].escapes = true;
            }
        }
    }

    /// Records a load or a store through `pointer`.
    #[inline]
    fn record_access(&mut self, id: VariableId, op: Op, pointer: Value, here: BlockNumber) {
        let variable = &mut self.variables[id.index()];
        match variable.first_access {
            None => {
                variable.first_access = Some(here);
                variable.starts_at_store = op == Op::Store && pointer == variable.inst;
            }
            Some(block) => variable.starts_at_store &= self.blocks.is_open(block),
        }
        if op == Op::Store {
            variable.store_count += 1;
            self.stores.push(id);
        }
    }
}

impl Index<VariableId> for VariableUses<'_> {
    type Output = Variable;

    #[inline]
    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }
}

/// Whether ops on a value can reach the part that an access chain picks. Unlike a
/// [constant path](memory::is_constant_path), it may pick a lane of a vector by any index, and it may
/// not pass through a large composite.
#[inline(never)]
fn is_promotable_path(m: &Module, access: Access) -> bool {
    let mut ty = m.pointee_of(access.base);
    for &index in access.indices {
        let Some(count) = m.part_count(ty).filter(|&count| count <= MOST_PARTS) else {
            return false;
        };
        ty = match m.index_value(index) {
            Some(index)
                if index < count
                    && let Some(part) = m.part_type(ty, index) =>
            {
                part
            }
            None if m.vector_len(ty).is_some() => m.lane_type(ty),
            _ => return false,
        };
    }
    true
}
