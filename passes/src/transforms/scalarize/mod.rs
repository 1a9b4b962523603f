//! Turns vectors and matrices into scalars, for a target that has neither.
//!
//! Each value of a composite type becomes its [leaves](leaves), and each variable one variable for
//! each leaf. Where an instruction needs the whole, as an image op or a stage's output does, it is put
//! together just before. What such an instruction gives is taken apart just after it.

mod arithmetic;
mod bitcast;
mod composites;
mod functions;
mod leaves;
mod memory;
mod survey;

use crate::analysis::{bodies, memory::MemoryScope};
use crate::manager::{Choice, Context, Pass, choices};
use leaves::Leaves;
use planish_ir::{
    Block, Builder, Flags, HashMap, HashSet, Id, Module, Op, Props, Result, Table, Value, Values,
};

choices! {
    enum Memory { Split = "split", Keep = "keep" }
}
const MEMORY: Choice<Memory> = Choice::new("memory", "variables, loads and stores");

choices! {
    enum DynamicIndices { Split = "split", Keep = "keep" }
}
const DYNAMIC: Choice<DynamicIndices> =
    Choice::new("dynamic", "lanes and columns with an index that is no constant");

choices! {
    enum When { Always = "always", Needed = "needed" }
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
    let first_new = m.value_count();
    let changed = arithmetic::spell_out_reductions(m);
    let (leaves, known, places, signatures, spare) = Default::default();
    let (splits_memory, splits_dynamic, at) = (
        cx.choice(&MEMORY) == Memory::Split,
        cx.choice(&DYNAMIC) == DynamicIndices::Split,
        m.literal(0),
    );
    let mut this = Scalarizer {
        m,
        at,
        splits_memory,
        splits_dynamic,
        leaves,
        known,
        places,
        signatures,
        spare,
        variables: HashSet::default(),
        changed,
    };
    let flat = this.flat_functions(target);
    this.variables = this.survey(&flat);
    this.split_globals();
    flat.into_iter().for_each(|function| this.flatten_signature(function));
    for body in bodies(this.m) {
        this.block(body, this.m.owner(body));
    }
    this.m.resolve_aliases();
    this.sweep(first_new);
    Ok(this.changed)
}

/// The leaves of a value.
struct Known {
    leaves: Values,
    /// Whether the value itself is still there.
    is_whole_too: bool,
}

struct Scalarizer<'m> {
    m: &'m mut Module,
    /// New instructions go before this one.
    at: Value,
    splits_memory: bool,
    splits_dynamic: bool,
    leaves: Leaves,
    known: HashMap<Value, Known>,
    /// The variables and the pointer parameters that are split.
    variables: HashSet<Value>,
    places: HashMap<Value, memory::Place>,
    signatures: HashMap<Value, functions::Signature>,
    /// Instructions of the input that go too, if nothing is left that uses them.
    spare: HashSet<Value>,
    changed: bool,
}

impl Scalarizer<'_> {
    fn b(&mut self) -> Builder<'_> {
        Builder::replacing(self.m, self.at)
    }

    /// Does `work` with new instructions going before `at`.
    fn before<T>(&mut self, at: Value, work: impl FnOnce(&mut Self) -> T) -> T {
        let old = std::mem::replace(&mut self.at, at);
        let result = work(self);
        self.at = old;
        result
    }

    fn block(&mut self, block: Block, function: Value) {
        let mut cursor = self.m.cursor(block);
        while let Some(inst) = cursor.next(self.m) {
            self.m.resolve_operands(inst);
            self.at = inst;
            let (op, args) = (self.m.op(inst), self.m.copy_args(inst));
            match op {
                _ if op.is(Props::CONSTRUCT) => self.construct(inst, &args, function),
                _ if op.is(Props::JUMP) => self.pass_leaves(inst, &args, 0),
                Op::Return => self.flatten_return(function, inst, &args),
                Op::Call => self.call(inst, &args),
                _ if self.memory(inst, &args).is_some() => {}
                _ => match self.composite(inst, &args).or_else(|| self.arithmetic(inst, &args)) {
                    Some(leaves) => self.finish(inst, leaves),
                    None => self.keep_whole(inst, &args),
                },
            }
        }
    }

    fn construct(&mut self, construct: Value, args: &[Value], function: Value) {
        if self.m.op(construct) == Op::Loop {
            self.pass_leaves(construct, args, 2);
        }
        let blocks = self.m.blocks(construct);
        for block in blocks.iter().copied().chain([self.m.merge(construct)]) {
            let params = self
                .m
                .copy_args(block.value())
                .into_iter()
                .flat_map(|param| self.split_param(block, param))
                .collect::<Values>();
            self.m.set_params(block, &params);
        }
        blocks.into_iter().for_each(|block| self.block(block, function));
    }

    /// Gives the parameters that stand for `param`. The block's list is the caller's to set.
    fn split_param(&mut self, block: Block, param: Value) -> Values {
        let ty = self.m.ty(param);
        if !self.is_split(ty) {
            return Values::from_slice(&[param]);
        }
        let types = self.leaf_types(ty);
        let leaves = self.m.add_params(block, &types);
        self.name_leaves(param, &leaves);
        self.known.insert(param, Known { leaves: leaves.clone(), is_whole_too: false });
        self.changed = true;
        leaves
    }

    /// Gives them the flags and the decorations of `whole`, and its name with a number.
    fn name_leaves(&mut self, whole: Value, leaves: &[Value]) {
        let name = self.m.name(whole).map(|name| name.into_owned());
        for (index, &leaf) in leaves.iter().enumerate() {
            self.m.add_flags(leaf, self.m.flags(whole) & Flags::INHERITED);
            self.m.copy_metadata(whole, leaf);
            name.iter()
                .for_each(|name| self.m.set_name(leaf, format!("{name}_{index}").as_bytes()));
        }
    }

    /// Replaces each operand of an edge, after the first `fixed`, with its leaves.
    fn pass_leaves(&mut self, edge: Value, args: &[Value], fixed: usize) {
        let passed = args[fixed..].iter().flat_map(|&arg| self.leaves_of(arg));
        let all: Values = args[..fixed].iter().copied().chain(passed).collect();
        self.m.set_args(edge, &all);
    }

    fn keep_whole(&mut self, inst: Value, args: &[Value]) {
        let args: Values = args.iter().map(|&arg| self.whole(arg)).collect();
        self.m.set_args(inst, &args);
    }

    /// Removes `inst`, which these leaves stand for.
    fn finish(&mut self, inst: Value, mut leaves: Values) {
        for leaf in &mut leaves {
            if self.m.needs_mark(inst, *leaf) {
                *leaf = self.b().op(Op::Copy, &[*leaf]);
            }
        }
        self.changed = true;
        if self.is_split(self.m.ty(inst)) {
            self.m.remove(inst);
            self.known.insert(inst, Known { leaves, is_whole_too: false });
        } else {
            self.m.replace(inst, leaves[0]);
        }
    }

    /// Removes the lanes that were made and that nothing reads.
    fn sweep(&mut self, first_new: usize) {
        let (m, mut order) = (&mut *self.m, Vec::new());
        bodies(m).into_iter().for_each(|body| m.walk(body, &mut |inst| order.push(inst)));
        let mut is_used: Table<Value, bool> = m.table();
        for inst in order.into_iter().rev() {
            let is_quiet = || {
                m.is_pure(inst)
                    || (m.op(inst) == Op::Load
                        && crate::analysis::memory::scope(m, inst) != MemoryScope::Volatile)
            };
            let is_new = inst.index() >= first_new;
            if !is_used[inst] && (is_new || self.spare.contains(&inst)) && is_quiet() {
                m.remove(inst);
                self.changed |= !is_new;
            } else {
                m.args(inst).iter().for_each(|&arg| is_used[arg] = true);
                self.changed |= is_new;
            }
        }
    }
}
