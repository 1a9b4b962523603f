//! Copy propagation for arrays and structs, like NIR's `nir_opt_find_array_copies`.
//!
//! A local variable that only ever gets a copy of constant memory need not exist: each load from it can
//! read that memory. The copy may be stored whole or part by part, as front ends do to change its layout.
//! All its stores must come before its loads and dominate them. A part that is never stored is undefined,
//! and so may be read from the source too.

use crate::analysis::memory::{self, MemoryScope};
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use crate::utils::build::{pointer_to_part, with_layout_of};
use crate::utils::open_blocks::{BlockNumber, OpenBlocks};
use crate::utils::types::is_aggregate;
use planish_ir::spirv::StorageClass;
use planish_ir::{
    Block, Builder, Flags, HashMap, Module, Op, Result, Type, TypeKind, Value, Values,
};

pub static COPY_PROPAGATE_ARRAYS: Pass = Pass::new(
    "copy-propagate-arrays",
    "reads constant memory in place of a local array or struct that is a copy of it",
    run,
)
.knowing_cascades()
.keeping_calls()
.single_step();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if !m.may_hold(Op::Var) || !m.all_values().any(|value| may_start_copy(m, value)) {
        return Ok(false);
    }
    let mut finder =
        Finder { copies: HashMap::default(), blocks: OpenBlocks::new_in(cx.scratch()) };
    for body in bodies(m) {
        finder.visit_block(m, body);
    }
    let mut sources = HashMap::<Value, Source>::default();
    for (variable, copy) in finder.copies {
        if let Some((source, _)) = copy.stored
            && source
                .ty(m)
                .is_some_and(|ty| are_alike(m, ty, m.pointee_of(variable), &mut { MOST_TYPES }))
        {
            sources.insert(variable, source);
        }
    }
    if sources.is_empty() {
        return Ok(false);
    }
    let mut dead = Values::new();
    m.rewrite(|m, inst| {
        let pointer = m.pointer_operand(inst).unwrap_or(inst);
        let Some(source) = sources.get(&m.root_of(pointer)) else { return };
        if m.op(inst) != Op::Load {
            return dead.push(inst);
        }
        let mut path = source.indices(m);
        path.extend(m.access_path(pointer));
        let ty = m.ty(inst);
        m.add_flags(inst, (m.flags(pointer) | source.flags) & Flags::NON_UNIFORM);
        let mut b = Builder::replacing(m, inst);
        let part = pointer_to_part(&mut b, source.variable, &path);
        let loaded = b.op(Op::Load, &[part]);
        let value = with_layout_of(&mut b, loaded, ty);
        m.replace(inst, value);
    });
    for inst in dead {
        m.remove(inst);
    }
    Ok(true)
}

/// Whether `value` stores a copy of constant memory to a local variable. Few modules have such a store, and
/// to look for one needs no walk.
fn may_start_copy(m: &Module, value: Value) -> bool {
    m.as_store(value).is_some_and(|store| {
        m.is_placed(value)
            && m.op(m.root_of(store.pointer)) == Op::Var
            && source_of(m, store.value).is_some()
    })
}

/// How many pairs of types are compared. Types that share members can be exponentially large.
const MOST_TYPES: u32 = 10_000;

/// Whether two types differ at most in layout.
fn are_alike(m: &Module, a: Type, b: Type, budget: &mut u32) -> bool {
    *budget = budget.saturating_sub(1);
    match (m.kind(a), m.kind(b)) {
        _ if a == b => true,
        _ if *budget == 0 || m.part_count(a).is_none() || m.part_count(a) != m.part_count(b) => {
            false
        }
        (TypeKind::Array { element: a, .. }, TypeKind::Array { element: b, .. }) => {
            are_alike(m, a, b, budget)
        }
        (TypeKind::Struct(_), TypeKind::Struct(_)) => {
            m.members(a).iter().zip(m.members(b)).all(|(&a, &b)| are_alike(m, a, b, budget))
        }
        _ => false,
    }
}

/// What the walk has seen of a variable that may be a copy.
#[derive(Default)]
struct Candidate {
    /// What its stores have copied, and the block that they are in.
    stored: Option<(Source, BlockNumber)>,
    is_loaded: bool,
}

struct Finder<'b> {
    copies: HashMap<Value, Candidate>,
    blocks: OpenBlocks<'b>,
}

impl Finder<'_> {
    fn visit_block(&mut self, m: &Module, block: Block) {
        let here = self.blocks.enter();
        for inst in m.insts(block) {
            if m.op(inst) == Op::Var
                && is_aggregate(m, m.pointee_of(inst))
                && !m.flags(inst).contains(Flags::DECORATED)
            {
                self.copies.insert(inst, Candidate::default());
            }
            let escaping = match m.split_pointer_operand(inst) {
                Some((pointer, others)) if self.accepts(m, inst, pointer, here) => others,
                _ => m.args(inst),
            };
            for &operand in escaping {
                self.copies.remove(&m.root_of(operand));
            }
            for inner in m.blocks(inst) {
                self.visit_block(m, inner);
            }
        }
        self.blocks.leave(here);
    }

    /// Whether a copy may be used in this way.
    fn accepts(&mut self, m: &Module, inst: Value, pointer: Value, here: BlockNumber) -> bool {
        let variable = m.root_of(pointer);
        let Some(copy) = self.copies.get_mut(&variable) else { return true };
        let is_dominated =
            copy.stored.as_ref().is_some_and(|&(_, block)| self.blocks.is_open(block));
        if m.op(inst) == Op::Access || !memory::is_plain_access(m, inst) {
            return m.op(inst) == Op::Access;
        }
        let Some(store) = m.as_store(inst) else {
            copy.is_loaded = true;
            return is_dominated;
        };
        let Some(source) = source_of_whole(m, store.value, &m.access_path(pointer)) else {
            return false;
        };
        let hides_initializer = m.initializer(variable).is_none() || pointer == variable;
        match &copy.stored {
            None => copy.stored = Some((source, here)),
            Some((first, _)) => return *first == source && is_dominated && !copy.is_loaded,
        }
        hides_initializer
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Index {
    Constant(u32),
    Value(Value),
}

/// A part of a global variable that nothing can change.
#[derive(PartialEq)]
struct Source {
    variable: Value,
    path: Vec<Index>,
    /// Those of the load.
    flags: Flags,
}

impl Source {
    fn indices(&self, m: &mut Module) -> Values {
        let value_of = |&index| match index {
            Index::Constant(number) => m.u32(number),
            Index::Value(value) => m.resolve(value),
        };
        self.path.iter().map(value_of).collect()
    }

    fn ty(&self, m: &Module) -> Option<Type> {
        self.path.iter().try_fold(m.pointee_of(self.variable), |ty, &index| {
            m.part_type(ty, if let Index::Constant(member) = index { member } else { 0 })
        })
    }
}

/// The memory that a value is a copy of.
fn source_of(m: &Module, value: Value) -> Option<Source> {
    match (m.op(value), m.args(value)) {
        (Op::Load, &[pointer]) => loaded_source(m, value, pointer),
        (Op::Copy | Op::CopyLogical, &[from]) if m.flags(value).is_empty() => source_of(m, from),
        (Op::Extract, &[whole, ref path @ ..]) => {
            let mut source = source_of(m, whole)?;
            source.path.extend(path.iter().map(|&index| Index::Constant(m.word(index))));
            Some(source)
        }
        (Op::Construct, parts) => gathered_source(m, m.ty(value), parts),
        _ => None,
    }
}

fn loaded_source(m: &Module, load: Value, pointer: Value) -> Option<Source> {
    let variable = m.root_of(pointer);
    // Some inputs may not be indexed by a variable.
    if m.op(variable) != Op::Global
        || m.class_of(variable) == Some(StorageClass::Input)
        || memory::scope(m, load) != MemoryScope::Constant
    {
        return None;
    }
    let index_of =
        |&index: &Value| m.index_value(index).map_or(Index::Value(index), Index::Constant);
    let path = m.access_path(pointer).iter().map(index_of).collect();
    Some(Source { variable, path, flags: (m.flags(load) | m.flags(pointer)) & Flags::NON_UNIFORM })
}

/// The memory that a variable copies, given that `part` is stored at `path` in it.
fn source_of_whole(m: &Module, part: Value, path: &[Value]) -> Option<Source> {
    let mut source = source_of(m, part)?;
    for &index in path.iter().rev() {
        let wanted = Index::Constant(m.index_value(index)?);
        source.path.pop().filter(|&own| own == wanted)?;
    }
    Some(source)
}

/// The source whose parts, all and in order, are those of a constructor.
fn gathered_source(m: &Module, ty: Type, parts: &[Value]) -> Option<Source> {
    let mut whole = None;
    for (index, &part) in (0..).zip(parts) {
        let mut source = source_of(m, part)?;
        if source.path.pop()? != Index::Constant(index) || whole.is_some_and(|it| it != source) {
            return None;
        }
        whole = Some(source);
    }
    whole.filter(|it| it.ty(m).is_some_and(|own| are_alike(m, own, ty, &mut { MOST_TYPES })))
}
