//! Scalarization: turns vectors and matrices into scalars, for a target that has neither. It does for
//! values what LLVM's Scalarizer does, and also splits variables, phis and function signatures.
//!
//! A composite type is laid out as a list of [leaves](layout), which are scalars or arrays of them.
//! They have nothing to do with the leaves of a target. The steps are:
//!
//! 1. Dot products and other reductions are spelt out, so that all arithmetic goes lane by lane.
//! 2. An escape analysis finds the variables that can become one for each leaf (`splittable`).
//! 3. Those globals, and the signatures of the internal functions, are split.
//! 4. One walk in program order replaces each instruction with one for each leaf, and records the
//!    leaves that stand for its result. Where an instruction needs the whole, as an image op or a
//!    stage's output does, that is put together just before it. What such an instruction gives is
//!    taken apart just after it.
//! 5. The new instructions that nothing reads are removed.
//!
//! Each lane gets the same operations in the same order as before, so every result keeps its bits.

mod arithmetic;
mod bitcast;
mod composites;
mod functions;
mod layout;
mod memory;
mod splittable;
mod values;

use crate::analysis::memory::{MemoryScope, scope as memory_scope};
use crate::manager::{Choice, Context, Pass, choices};
use crate::utils::all_instructions;
use bumpalo::Bump;
use functions::FlatSignature;
use layout::Layouts;
use memory::SplitPointer;
use planish_ir::{
    Block, Builder, Function, HashMap, HashSet, Id, Module, Op, Props, Result, ScratchTable, Value,
    Values,
};
use values::SplitValue;

choices! {
    /// What becomes of composites in memory.
    enum Memory {
        /// A variable becomes one for each leaf, and a buffer is read and written leaf by leaf.
        Split = "split",
        /// They are loaded and stored whole.
        Keep = "keep",
    }
}
const MEMORY: Choice<Memory> = Choice::new("memory", "variables, loads and stores");

choices! {
    /// What becomes of a vector or a matrix that is indexed by a value that is no constant.
    enum DynamicIndices {
        /// It is split, and selects pick the lane or the column.
        Split = "split",
        /// It stays whole there.
        Keep = "keep",
    }
}
const DYNAMIC: Choice<DynamicIndices> =
    Choice::new("dynamic", "lanes and columns with an index that is no constant");

choices! {
    /// When the pass does anything.
    enum When {
        /// For any target.
        Always = "always",
        /// Only for a target that has no vectors.
        Needed = "needed",
    }
}
const WHEN: Choice<When> = Choice::new("when", "needed: only for a target with no vectors");

pub static SCALARIZE: Pass = Pass::new("scalarize", "turns vectors and matrices into scalars", run)
    .knowing_cascades()
    .with_options(&[MEMORY.option, DYNAMIC.option, WHEN.option])
    .keeping_calls();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let target = &cx.settings().target;
    if cx.choice(&WHEN) == When::Needed && target.has_vectors {
        return Ok(false);
    }
    let old_value_count = m.value_count();
    let has_expanded = arithmetic::expand_reductions(m);

    let mut scalarizer = Scalarizer::new(m, cx);
    let internal_functions = scalarizer.functions_to_flatten(target);
    if scalarizer.splits_memory {
        scalarizer.variables = scalarizer.splittable_variables(&internal_functions, cx.scratch());
    }
    scalarizer.split_globals();
    for function in internal_functions {
        scalarizer.flatten_signature(function);
    }
    for function in scalarizer.m.functions().to_vec() {
        scalarizer.visit_block(scalarizer.m.body(function), function);
    }
    scalarizer.m.resolve_aliases();
    scalarizer.remove_unused(old_value_count, cx.scratch());
    Ok(has_expanded || scalarizer.changed)
}

struct Scalarizer<'m> {
    m: &'m mut Module,
    splits_memory: bool,
    splits_dynamic_indices: bool,
    /// New instructions go before this one, and take its flags and its source line.
    insertion_point: Value,
    layouts: Layouts,
    /// The variables and the pointer parameters that are to be split.
    variables: HashSet<Value>,
    split_values: HashMap<Value, SplitValue>,
    split_pointers: HashMap<Value, SplitPointer>,
    signatures: HashMap<Function, FlatSignature>,
    /// The `construct`s of the input whose operands are their leaves. Each stays if it is used whole.
    reusable_constructs: HashSet<Value>,
    changed: bool,
}

impl<'m> Scalarizer<'m> {
    fn new(m: &'m mut Module, cx: &Context) -> Self {
        Scalarizer {
            splits_memory: cx.choice(&MEMORY) == Memory::Split,
            splits_dynamic_indices: cx.choice(&DYNAMIC) == DynamicIndices::Split,
            // Any value will do until the walk starts, since no instruction is built before then.
            insertion_point: m.literal(0),
            m,
            layouts: Layouts::default(),
            variables: HashSet::default(),
            split_values: HashMap::default(),
            split_pointers: HashMap::default(),
            signatures: HashMap::default(),
            reusable_constructs: HashSet::default(),
            changed: false,
        }
    }

    fn builder(&mut self) -> Builder<'_> {
        Builder::replacing(self.m, self.insertion_point)
    }

    /// Does `work` with new instructions going before `anchor`.
    fn inserting_before<T>(&mut self, anchor: Value, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.insertion_point, anchor);
        let result = work(self);
        self.insertion_point = outer;
        result
    }

    fn visit_block(&mut self, block: Block, function: Function) {
        let mut cursor = self.m.cursor(block);
        while let Some(inst) = cursor.next(self.m) {
            self.m.resolve_operands(inst);
            self.insertion_point = inst;
            match self.m.op(inst) {
                op if op.is(Props::CONSTRUCT) => self.visit_construct(inst, function),
                op if op.is(Props::JUMP) => self.pass_leaves(inst),
                Op::Return => self.visit_return(inst, function),
                Op::Call => self.visit_call(inst),
                _ => self.visit_instruction(inst),
            }
        }
    }

    fn visit_instruction(&mut self, inst: Value) {
        let operands = self.m.copy_args(inst);
        if self.split_memory_op(inst, &operands) {
            self.m.remove(inst);
            self.changed = true;
        } else if let Some(leaves) = self.split_composite_op(inst, &operands) {
            self.replace_with_leaves(inst, leaves);
        } else if let Some(leaves) = self.split_arithmetic(inst, &operands) {
            self.replace_with_leaves(inst, leaves);
        } else {
            self.use_whole_operands(inst);
        }
    }

    fn visit_construct(&mut self, construct: Value, function: Function) {
        if self.m.op(construct) == Op::Loop {
            self.pass_leaves(construct);
        }
        let blocks = self.m.blocks(construct);
        for &block in &blocks {
            self.split_phis(block);
        }
        self.split_phis(self.m.merge(construct));
        for block in blocks {
            self.visit_block(block, function);
        }
    }

    fn split_phis(&mut self, block: Block) {
        let mut params = Values::new();
        for param in self.m.copy_params(block) {
            params.extend(self.split_param(block, param));
        }
        self.m.set_params(block, &params);
    }

    /// Makes an edge pass the leaves of each value that it passed.
    fn pass_leaves(&mut self, edge: Value) {
        let mut leaves = Values::new();
        for passed in Values::from_slice(self.m.edge_args(edge)) {
            leaves.extend(self.leaves_of(passed));
        }
        self.m.set_edge_args(edge, &leaves);
    }

    /// Keeps an instruction as it is, and puts together each operand that has been split.
    fn use_whole_operands(&mut self, inst: Value) {
        let mut operands = self.m.copy_args(inst);
        for operand in &mut operands {
            *operand = self.whole_of(*operand);
        }
        self.m.set_args(inst, &operands);
    }

    /// Removes what the pass has made, or has kept for reuse, and that nothing reads. A value that was
    /// taken apart for nothing is thus no change.
    fn remove_unused(&mut self, old_value_count: usize, scratch: &Bump) {
        let m = &mut *self.m;
        let mut is_used: ScratchTable<Value, bool> = m.table_in(scratch);
        for &inst in all_instructions(m, scratch).iter().rev() {
            let is_new = inst.index() >= old_value_count;
            let may_go = is_new || self.reusable_constructs.contains(&inst);
            if !is_used[inst] && may_go && has_no_effect(m, inst) {
                m.remove(inst);
                self.changed |= !is_new;
            } else {
                for &operand in m.args(inst) {
                    is_used[operand] = true;
                }
                self.changed |= is_new;
            }
        }
    }
}

fn has_no_effect(m: &Module, inst: Value) -> bool {
    m.is_pure(inst) || (m.op(inst) == Op::Load && memory_scope(m, inst) != MemoryScope::Volatile)
}
