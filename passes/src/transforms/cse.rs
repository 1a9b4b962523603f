//! Common subexpression elimination: reuses a value that is already in scope, and what is known to
//! be in memory.

use crate::analysis::Analyses;
use crate::analysis::bodies;
use crate::analysis::memory::{MemoryScope, MemoryScopes, Place};
use crate::manager::{Context, Pass};
use hashbrown::HashTable;
use planish_ir::spirv::StorageClass;
use planish_ir::{Block, Flags, HashMap, Id, Module, Op, Props, Result, ScratchTable, Value};
use rustc_hash::FxHasher;
use std::hash::Hasher;

pub static CSE: Pass =
    Pass::new("cse", "reuses equal values, and loads whose result is already known", run)
        .knowing_cascades()
        .preserving(Analyses::LOOPS)
        .idempotent()
        .ignoring_dead_values();

/// How many writes a known value is checked against before it is given up.
const LOOK_BACK: usize = 200;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let values = HashTable::with_capacity(m.value_count() / 10);
    let mut cse = Cse {
        first_users: m.table_in(cx.scratch()),
        values,
        contents: HashMap::default(),
        truths: Vec::new(),
        equals: Vec::new(),
        writes: Vec::new(),
        open: Vec::new(),
        scopes: MemoryScopes::new_in(cx.scratch()),
        changed: false,
    };
    for body in bodies(m) {
        cse.contents = HashMap::default();
        cse.block(m, body);
    }
    m.mark_aliases_resolved();
    Ok(cse.changed)
}

/// An index into [`Cse::open`].
type Scope = u32;

/// An instruction, and where it stands. One in a closed scope stays until an equal one is met.
type Placed = (Value, Scope);

fn hash_of(m: &Module, inst: Value) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write_usize(m.op(inst).index() << 16 ^ m.ty(inst).index());
    match m.args(inst) {
        [a, b] if m.op(inst).is(Props::COMMUTATIVE) => {
            [a.min(b), a.max(b)].iter().for_each(|arg| hasher.write_usize(arg.index()))
        }
        args => args.iter().for_each(|arg| hasher.write_usize(arg.index())),
    }
    hasher.finish() as u32
}

#[derive(Clone, Copy)]
struct Known {
    value: Value,
    scope: Scope,
    /// How many writes there had been.
    time: u32,
}

#[derive(Clone, Copy)]
enum Write {
    Through(Place),
    /// To anything but a local variable.
    Anywhere,
}

struct Cse<'b> {
    /// For each value, the first pure instruction whose newest operand it is. Most values have one
    /// user, so most instructions are never hashed.
    first_users: ScratchTable<'b, Value, Option<Placed>>,
    /// The other pure instructions, each with its hash.
    values: HashTable<(u32, Placed)>,
    /// What each pointer points to.
    contents: HashMap<Value, Known>,
    /// The conditions of the `if`s around here.
    truths: Vec<(Value, bool)>,
    /// The integers that those conditions have found equal to a constant.
    equals: Vec<[Value; 2]>,
    /// The writes in program order. Those of a loop are also noted ahead of it.
    writes: Vec<Write>,
    open: Vec<bool>,
    scopes: MemoryScopes<'b>,
    changed: bool,
}

impl Cse<'_> {
    fn block(&mut self, m: &mut Module, block: Block) {
        let scope = self.open.len() as Scope;
        self.open.push(true);
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            m.resolve_operands(inst);
            let op = m.op(inst);
            if matches!(op, Op::If | Op::Select) && !self.truths.is_empty() {
                self.decide(m, inst);
            }
            if !self.equals.is_empty() && op.is(Props::LANEWISE) {
                self.use_equals(m, inst);
            }
            match op {
                _ if m.is_pure(inst) => self.pure(m, inst, scope),
                _ if op.is(Props::CONSTRUCT) => self.construct(m, inst),
                Op::Load => self.load(m, inst, scope),
                _ if op.is(Props::WRITES) => self.write(m, inst, scope),
                _ => {}
            }
        }
        self.open[scope as usize] = false;
    }

    fn use_equals(&mut self, m: &mut Module, inst: Value) {
        for &[value, constant] in self.equals.iter().rev().take(4) {
            for arg in m.args_mut(inst).iter_mut().filter(|arg| **arg == value) {
                (*arg, self.changed) = (constant, true);
            }
        }
    }

    /// Makes a condition constant where an `if` around it has tested the same.
    fn decide(&mut self, m: &mut Module, inst: Value) {
        let mut recent = self.truths.iter().rev().take(16);
        if let Some(&(_, truth)) =
            recent.find(|(tested, _)| *tested == m.arg(inst, 0) && !m.is_constant(*tested))
        {
            m.args_mut(inst)[0] = m.bool(truth);
            self.changed = true;
        }
    }

    fn construct(&mut self, m: &mut Module, construct: Value) {
        let (op, blocks) = (m.op(construct), m.blocks(construct));
        if op == Op::Loop && !self.contents.is_empty() {
            blocks.iter().for_each(|&block| m.walk(block, &mut |inst| self.note_writes(m, inst)));
        }
        for (index, block) in blocks.into_iter().enumerate() {
            let (outer, known) = (self.truths.len(), self.equals.len());
            if op == Op::If
                && m.op(m.arg(construct, 0)) == [Op::IEq, Op::INe][index]
                && let &[value, constant] = m.args(m.arg(construct, 0))
                && !m.is_constant(value)
                && m.is_constant(constant)
                && m.ty(value) == m.ty(constant)
            {
                self.equals.push([value, constant]);
            }
            self.truths.extend((op == Op::If).then(|| (m.arg(construct, 0), index == 0)));
            self.block(m, block);
            self.truths.truncate(outer);
            self.equals.truncate(known);
        }
    }

    #[inline]
    fn pure(&mut self, m: &mut Module, inst: Value, scope: Scope) {
        let (op, ty, flags, args) = (m.op(inst), m.ty(inst), m.flags(inst), m.args(inst));
        if flags.contains(Flags::DECORATED) {
            return;
        }
        let commutes = op.is(Props::COMMUTATIVE);
        let is_same = |other: Value| {
            (m.op(other), m.ty(other), m.flags(other)) == (op, ty, flags)
                && (m.args(other) == args || (commutes && m.args(other) == [args[1], args[0]]))
        };
        let first = args.iter().max().map(|&newest| &mut self.first_users[newest]);
        let known = match first.map(|first| first.get_or_insert((inst, scope))) {
            Some((first, _)) if *first == inst => return,
            Some(first) if is_same(first.0) => first,
            _ => {
                let hash = hash_of(m, inst);
                let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
                let same = |entry: &(u32, Placed)| entry.0 == hash && is_same(entry.1.0);
                let entry = self.values.entry(spread(hash), same, |entry| spread(entry.0));
                &mut entry.or_insert((hash, (inst, scope))).into_mut().1
            }
        };
        if !self.open[known.1 as usize] {
            *known = (inst, scope);
        } else if known.0 != inst {
            m.replace(inst, known.0);
            self.changed = true;
        }
    }

    fn load(&mut self, m: &mut Module, load: Value, scope: Scope) {
        let pointer = m.arg(load, 0);
        match self.scopes.of(m, load) {
            MemoryScope::Constant => self.pure(m, load, scope),
            MemoryScope::Ordinary => match self.content(m, pointer) {
                // A relaxed load may have lost precision that this one must not.
                Some(value)
                    if m.op(value) != Op::Load
                        || m.flags(load).contains(m.flags(value) & Flags::RELAXED) =>
                {
                    m.substitute(load, value);
                    self.changed = true;
                }
                _ => self.learn(pointer, load, scope),
            },
            MemoryScope::Volatile => {}
        }
    }

    fn learn(&mut self, pointer: Value, value: Value, scope: Scope) {
        self.contents.insert(pointer, Known { value, scope, time: self.writes.len() as u32 });
    }

    /// What `pointer` is known to point to.
    fn content(&self, m: &Module, pointer: Value) -> Option<Value> {
        let known = self.contents.get(&pointer).filter(|known| self.open[known.scope as usize])?;
        let since = &self.writes[known.time as usize..];
        if since.len() > LOOK_BACK {
            return None;
        }
        let is_local = m.class_of(pointer) == Some(StorageClass::Function);
        let place = Place::of(m, pointer);
        let spares = |write: &Write| match *write {
            Write::Through(other) => !place.may_alias(m, other),
            Write::Anywhere => is_local,
        };
        since.iter().all(spares).then_some(known.value)
    }

    fn write(&mut self, m: &mut Module, inst: Value, scope: Scope) {
        if m.op(inst) != Op::Store || self.scopes.of(m, inst) != MemoryScope::Ordinary {
            return self.note_writes(m, inst);
        }
        let (pointer, value) = (m.arg(inst, 0), m.arg(inst, 1));
        let is_own =
            matches!(m.class_of(pointer), Some(StorageClass::Function | StorageClass::Private));
        if is_own && self.content(m, pointer) == Some(value) {
            m.remove(inst);
            self.changed = true;
            return;
        }
        self.note_writes(m, inst);
        // A decorated conversion, such as one with a rounding mode, may only be stored.
        if !m.flags(value).contains(Flags::DECORATED) {
            self.learn(pointer, value, scope);
        }
    }

    fn note_writes(&mut self, m: &Module, inst: Value) {
        if m.op(inst) == Op::Store {
            self.writes.push(Write::Through(Place::of(m, m.arg(inst, 0))));
        } else if m.op(inst).is(Props::WRITES) && !m.is_pure(inst) {
            self.writes.push(Write::Anywhere);
            let pointers =
                m.args(inst).iter().filter(|&&arg| m.class_of(arg) == Some(StorageClass::Function));
            self.writes
                .extend(pointers.map(|&pointer| Write::Through(Place::of(m, m.root_of(pointer)))));
        }
    }
}
