//! Divergence analysis, like LLVM's uniformity analysis or WGSL's: which values may differ among a
//! group of invocations, and which instructions only a part of the group may run.
//!
//! Inputs vary, and so does whatever is computed from them. A branch on a varying value is divergent.
//! Control stays divergent to the end of that construct, or further if some invocations jump past it,
//! and what is stored or passed to a phi meanwhile varies too. The walk repeats until nothing more
//! varies.

use super::memory::{self, MemoryScope};
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionModel, GroupOperation, StorageClass};
use planish_ir::{Block, HashMap, Module, Op, Props, Subject, Table, Value};

/// The invocations that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// Four pixels of one triangle. This is for warnings, and so leans to "the same": it looks only at
    /// the entry points of fragment shaders, and takes a buffer to hold still.
    Quad,
    /// A subgroup. What cannot be shown to be the same varies: the parameters and results of calls,
    /// and whatever is read from memory that can change.
    Subgroup,
    /// A workgroup, on the same terms.
    Workgroup,
}

/// What may differ within a [`Group`].
#[derive(Clone, Debug)]
pub struct Divergence {
    /// For a variable, this is about what it holds.
    varies: Table<Value, bool>,
    diverged_at: Table<Value, Option<Value>>,
}

impl Divergence {
    /// Looks at a valid module.
    pub fn of(m: &Module, group: Group) -> Divergence {
        let mut walk = Walk {
            m,
            group,
            varies: m.table(),
            diverged_at: m.table(),
            depths: m.table(),
            divergent_loops: HashMap::default(),
            changed: true,
        };
        for &global in m.globals() {
            walk.varies[global] = match group {
                Group::Quad => is_varying_input(m, global),
                _ => {
                    m.class_of(global) == Some(StorageClass::Input)
                        && !is_shared_input(m, global, group)
                }
            };
        }
        while std::mem::take(&mut walk.changed) {
            walk.visit_functions();
        }
        Divergence { varies: walk.varies, diverged_at: walk.diverged_at }
    }

    /// Whether a value may differ among the invocations that compute it.
    pub fn varies(&self, value: Value) -> bool {
        self.varies[value]
    }

    /// What may keep part of the group from running an instruction: a construct, or the function that
    /// holds it, if that is no entry point.
    pub fn diverged_at(&self, inst: Value) -> Option<Value> {
        self.diverged_at[inst]
    }
}

/// Whether an input is a built-in that a whole subgroup or workgroup shares.
fn is_shared_input(m: &Module, global: Value, group: Group) -> bool {
    use BuiltIn::*;
    match m.built_in(global) {
        Some(NumWorkgroups | WorkgroupId | NumSubgroups | SubgroupSize | DeviceIndex) => true,
        Some(SubgroupId) => group == Group::Subgroup,
        _ => false,
    }
}

/// Whether a global is an input that can differ between the pixels of one triangle.
fn is_varying_input(m: &Module, global: Value) -> bool {
    use BuiltIn::{FrontFacing, Layer, PrimitiveId, ViewIndex, ViewportIndex};
    let is_flat = |subject: Subject| {
        m.has_decoration(subject, Decoration::Flat)
            || matches!(
                m.built_in(subject),
                Some(FrontFacing | PrimitiveId | Layer | ViewIndex | ViewportIndex)
            )
    };
    let ty = m.pointee_of(global);
    let member_count = m.members(ty).len() as u32;
    let is_flat_block =
        member_count > 0 && (0..member_count).all(|index| is_flat(Subject::Member(ty, index)));
    m.class_of(global) == Some(StorageClass::Input) && !is_flat(global.into()) && !is_flat_block
}

/// A jump that only some invocations of a group take. The least one goes furthest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct DivergentExit {
    /// The [depth](Walk::depths) of its target.
    depth: u32,
    /// The divergent branch that it is under.
    branch: Value,
}

/// The depth that a return goes to.
const FUNCTION_EXIT: u32 = 0;

struct Walk<'m> {
    m: &'m Module,
    group: Group,
    varies: Table<Value, bool>,
    diverged_at: Table<Value, Option<Value>>,
    /// How deep each target of a jump is. For a construct at depth `d`, its merge is at `d`, the
    /// starts of its blocks are at `d + 1`, and their code is at `d + 2`.
    depths: Table<Block, u32>,
    /// The loops that invocations leave on different trips, each with the branch that does it.
    divergent_loops: HashMap<Value, Value>,
    /// Whether this walk has added to `varies` or `divergent_loops`.
    changed: bool,
}

impl Walk<'_> {
    fn visit_functions(&mut self) {
        let m = self.m;
        if self.group == Group::Quad {
            for entry in
                m.entry_points.iter().filter(|entry| entry.stage == ExecutionModel::Fragment)
            {
                self.visit_block(m.body(entry.function), FUNCTION_EXIT + 1, None);
            }
            return;
        }
        for &function in m.functions() {
            for &param in m.params(m.body(function)) {
                self.mark_varying(param);
            }
            let diverged_at = Some(function.value()).filter(|_| !m.is_entry_point(function));
            self.visit_block(m.body(function), FUNCTION_EXIT + 1, diverged_at);
        }
    }

    fn mark_varying(&mut self, value: Value) {
        if !self.varies[value] {
            self.varies[value] = true;
            self.changed = true;
        }
    }

    /// Passes what an edge carries on to the phis of its target.
    fn visit_edge(&mut self, edge: Value, target: Block, is_divergent: bool) {
        let m = self.m;
        for (&phi, &incoming) in m.params(target).iter().zip(m.edge_args(edge)) {
            if is_divergent || self.varies[incoming] {
                self.mark_varying(phi);
            }
        }
    }

    /// Returns the divergent exit that goes furthest. `diverged_at` is the branch that keeps part of
    /// a group from being here, if there is one.
    fn visit_block(
        &mut self,
        block: Block,
        depth: u32,
        mut diverged_at: Option<Value>,
    ) -> Option<DivergentExit> {
        let m = self.m;
        let mut furthest = None;
        for inst in m.insts(block) {
            let op = m.op(inst);
            self.diverged_at[inst] = diverged_at;
            let exit = if op.is(Props::CONSTRUCT) {
                self.visit_construct(inst, depth, diverged_at)
            } else if op.is(Props::JUMP) {
                let target = m.target(inst);
                self.visit_edge(inst, target, diverged_at.is_some());
                diverged_at.map(|branch| DivergentExit { depth: self.depths[target], branch })
            } else if op == Op::Return || (op.is(Props::TERMINATOR) && self.group != Group::Quad) {
                diverged_at.map(|branch| DivergentExit { depth: FUNCTION_EXIT, branch })
            } else if self.group != Group::Quad {
                self.visit_strictly(inst);
                // The callee may end some invocations, and a demoted one leaves its subgroup's ops.
                let may_end = op == Op::Demote || (op == Op::Call && self.has_endings());
                may_end.then_some(DivergentExit { depth: FUNCTION_EXIT, branch: inst })
            } else {
                self.visit_in_quad(inst, diverged_at);
                None
            };
            if let Some(exit) = exit {
                diverged_at.get_or_insert(exit.branch);
                keep_furthest(&mut furthest, exit);
            }
        }
        furthest
    }

    fn has_endings(&self) -> bool {
        [Op::Kill, Op::Terminate, Op::Demote, Op::IgnoreIntersection, Op::TerminateRay, Op::Abort]
            .into_iter()
            .any(|op| self.m.may_hold(op))
    }

    /// Visits an instruction that is not control flow, for a subgroup or a workgroup.
    fn visit_strictly(&mut self, inst: Value) {
        use Op::*;
        let m = self.m;
        let op = m.op(inst);
        let has_varying_operand = m.args(inst).iter().any(|&arg| self.varies[arg]);
        let varies = match op {
            // An input that changes as the shader runs does so for all that share it.
            Load if let Some(load) = m.as_load(inst) => {
                let is_shared = is_shared_input(m, m.root_of(load.pointer), self.group);
                has_varying_operand
                    || (!is_shared && memory::scope(m, inst) != MemoryScope::Constant)
            }
            SubgroupAll
            | SubgroupAny
            | SubgroupAllEqual
            | SubgroupBallot
            | SubgroupBroadcast
            | SubgroupBroadcastFirst => self.group != Group::Subgroup,
            _ if (SubgroupIAdd..=SubgroupBitwiseXor).contains(&op) => {
                let reduces = m
                    .args(inst)
                    .get(1)
                    .is_some_and(|&it| m.word(it) == GroupOperation::Reduce as u32);
                self.group != Group::Subgroup || !reduces
            }
            _ => has_varying_operand || !op.is(Props::PURE) || op.is(Props::CONVERGENT),
        };
        if varies {
            self.mark_varying(inst);
        }
    }

    /// The same for a quad.
    fn visit_in_quad(&mut self, inst: Value, diverged_at: Option<Value>) {
        let m = self.m;
        let op = m.op(inst);
        let has_varying_operand = m.args(inst).iter().any(|&arg| self.varies[arg]);
        if has_varying_operand {
            self.mark_varying(inst);
        }
        if let Some(pointer) = stored_pointer(m, inst) {
            if has_varying_operand || diverged_at.is_some() {
                self.mark_varying(m.root_of(pointer));
            }
        } else if op.is(Props::WRITES) && !m.is_pure(inst) {
            // The result of an atomic, or of an op with unknown effects, may differ for each pixel.
            self.mark_varying(inst);
        }
    }

    /// Returns the furthest divergent exit that goes past the construct.
    fn visit_construct(
        &mut self,
        construct: Value,
        depth: u32,
        diverged_at: Option<Value>,
    ) -> Option<DivergentExit> {
        let m = self.m;
        let blocks = m.blocks(construct);
        self.depths[m.merge(construct)] = depth;
        for &block in &blocks {
            self.depths[block] = depth + 1;
        }
        let own_branch = if let Some(repeat) = m.as_loop(construct) {
            self.visit_edge(construct, repeat.body, false);
            self.divergent_loops.get(&construct).copied()
        } else if m.condition(construct).is_some_and(|condition| self.varies[condition]) {
            Some(construct)
        } else {
            None
        };

        let mut furthest = None;
        for block in blocks {
            if let Some(exit) = self.visit_block(block, depth + 2, diverged_at.or(own_branch)) {
                keep_furthest(&mut furthest, exit);
            }
        }
        let furthest = furthest?;
        // Once some invocations have left a loop, its later trips are divergent from their start.
        if m.op(construct) == Op::Loop && furthest.depth <= depth && own_branch.is_none() {
            self.divergent_loops.insert(construct, furthest.branch);
            self.changed = true;
        }
        (furthest.depth < depth).then_some(furthest)
    }
}

fn keep_furthest(furthest: &mut Option<DivergentExit>, exit: DivergentExit) {
    if furthest.is_none_or(|known| exit < known) {
        *furthest = Some(exit);
    }
}

/// Where a store, or a `modf` or a `frexp` with an out parameter, writes.
fn stored_pointer(m: &Module, inst: Value) -> Option<Value> {
    match m.as_store(inst) {
        Some(store) => Some(store.pointer),
        None => Some(m.as_out_pointer_op(inst)?.pointer),
    }
}
