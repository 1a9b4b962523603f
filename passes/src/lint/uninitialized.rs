//! Finds a read of a local variable that some path has not stored to, by definite assignment analysis.
//!
//! One walk in program order tracks which parts of each variable are certainly initialized. A part is
//! a lane, a column, a member or an element. Where jumps meet, only what all of them have initialized
//! counts. A loop needs no second trip, since its first has the least initialized.

use super::{Lint, Linter, describe_variable, instructions};
use crate::utils::bodies;
use planish_ir::{Block, HashMap, HashSet, Module, Op, Props, Result, Table, Value, spirv};

/// Finds `float x; if (c) x = 1.0; return x;`.
pub static UNINITIALIZED_READ: Lint = Lint::new(
    "uninitialized-read",
    "a read of a local variable that may not have been given a value",
    "In GLSL, HLSL and SPIR-V a local variable starts with an undefined value. Many drivers happen to give \
         zero, so the shader works until it meets another driver or an optimizer, which may assume any \
         value. WGSL starts every variable at zero.\n\n\
         The rule follows branches and loops, but not their conditions. It takes a variable as initialized \
         once its address is passed to a function, or it is stored to at a computed index.",
    &check,
);

/// A bit for each of the first 64 parts of a variable. The last bit stands for all later parts too.
type Parts = u64;

const ALL_PARTS: Parts = Parts::MAX;

fn part_bit(index: u32) -> Parts {
    1 << index.min(Parts::BITS - 1)
}

fn check(linter: &mut Linter) -> Result<()> {
    let m = linter.original;
    let mut analysis = DefiniteAssignment {
        m,
        demanded: demanded_parts(m),
        initialized: m.table(),
        undo_log: Vec::new(),
        log_len_at_entry: m.table(),
        incoming: HashMap::default(),
        untracked: HashSet::default(),
        stored: HashSet::default(),
        reads: Vec::new(),
    };
    for body in bodies(m) {
        analysis.visit_block(body);
    }
    for UninitializedRead { load, variable, follows_a_store } in analysis.reads {
        let name = describe_variable(m, variable);
        let message = if follows_a_store {
            format!("{name} may be read here before all of it has a value")
        } else {
            format!("{name} is read here before it has a value")
        };
        linter.report_at(load, message, "give it a value where it is declared");
    }
    Ok(())
}

/// The parts of each value that its users take.
fn demanded_parts(m: &Module) -> Table<Value, Parts> {
    let mut demanded: Table<Value, Parts> = m.table();
    for inst in instructions(m) {
        let whole_operands = match (m.op(inst), m.args(inst)) {
            (Op::Extract, &[composite, index, ..]) => {
                demanded[composite] |= part_bit(m.word(index));
                continue;
            }
            (Op::Shuffle, &[first, second, ref picks @ ..]) if first == second => {
                let len = m.part_count(m.ty(first)).unwrap_or(1);
                for &pick in picks {
                    demanded[first] |= part_bit(m.word(pick) % len);
                }
                continue;
            }
            // This is how some compilers write a part: they load the whole, change it and store it.
            (Op::Shuffle, [_, new_part, ..]) | (Op::Insert, [new_part, ..]) => {
                std::slice::from_ref(new_part)
            }
            // glslang gives this load the old value of its destination, for any elements that are clipped.
            (Op::Opaque, [_opcode, _pointer, _old, rest @ ..])
                if m.opaque_opcode(inst) == Some(spirv::Op::CooperativeMatrixLoadTensorNV) =>
            {
                rest
            }
            (_, args) => args,
        };
        for &operand in whole_operands {
            demanded[operand] = ALL_PARTS;
        }
    }
    demanded
}

/// What a pointer into a local variable points to.
struct Pointee {
    variable: Value,
    /// The parts that it covers. A computed index leaves them unknown.
    parts: Option<Parts>,
}

impl Pointee {
    fn of(m: &Module, pointer: Value) -> Option<Self> {
        if m.op(pointer) == Op::Var {
            let count = m.part_count(m.pointee_of(pointer)).unwrap_or(1).clamp(1, Parts::BITS);
            let parts = ALL_PARTS >> (Parts::BITS - count);
            return Some(Pointee { variable: pointer, parts: Some(parts) });
        }
        let access = m.as_access(pointer)?;
        let base = Pointee::of(m, access.base)?;
        let parts = match *access.indices {
            _ if access.indices.iter().any(|&index| m.index_value(index).is_none()) => None,
            // Only the outermost index of a variable picks a part.
            [index, ..] if access.base == base.variable => m.index_value(index).map(part_bit),
            _ => base.parts,
        };
        Some(Pointee { parts, ..base })
    }
}

/// The parts of a variable that are initialized at some point.
#[derive(Clone, Copy)]
struct Fact {
    variable: Value,
    parts: Parts,
}

struct UninitializedRead {
    load: Value,
    variable: Value,
    /// Whether any store to the variable comes before it in the text.
    follows_a_store: bool,
}

struct DefiniteAssignment<'m> {
    m: &'m Module,
    demanded: Table<Value, Parts>,
    /// The parts of each variable that every path to here has stored to.
    initialized: Table<Value, Parts>,
    /// What held before each change to `initialized`, so that an arm can be undone.
    undo_log: Vec<Fact>,
    /// How long the log was when each open construct was entered.
    log_len_at_entry: Table<Value, usize>,
    /// What every jump so far to a block has initialized, since the block's construct was entered.
    incoming: HashMap<Block, Vec<Fact>>,
    /// The variables that have an initializer, have escaped, or have been reported.
    untracked: HashSet<Value>,
    /// The variables that have been stored to on any path.
    stored: HashSet<Value>,
    reads: Vec<UninitializedRead>,
}

impl DefiniteAssignment<'_> {
    fn visit_block(&mut self, block: Block) {
        let m = self.m;
        for inst in m.insts(block) {
            match m.op(inst) {
                Op::Access => {}
                // A back edge brings at least what the first trip had.
                Op::Next => {}
                Op::Var if let Some(variable) = m.as_variable(inst) => {
                    if variable.initializer.is_some() {
                        self.untracked.insert(inst);
                    }
                }
                Op::Load if let Some(load) = m.as_load(inst) => self.visit_load(inst, load.pointer),
                Op::Store if let Some(store) = m.as_store(inst) => self.visit_store(store.pointer),
                op if op.is(Props::JUMP) => self.visit_jump(m.target(inst)),
                op if op.is(Props::CONSTRUCT) => {
                    let falls_through = self.visit_construct(inst);
                    if !falls_through {
                        return;
                    }
                }
                // Any other user of a pointer may store through it.
                _ => {
                    for &arg in m.args(inst) {
                        if let Some(pointee) = Pointee::of(m, arg) {
                            self.untracked.insert(pointee.variable);
                        }
                    }
                }
            }
        }
    }

    /// Returns whether control can get past the construct.
    fn visit_construct(&mut self, construct: Value) -> bool {
        let m = self.m;
        let log_len = self.undo_log.len();
        self.log_len_at_entry[construct] = log_len;
        for (position, block) in m.blocks(construct).into_iter().enumerate() {
            let is_jumped_to = position > 0 && matches!(m.op(construct), Op::Loop | Op::Cascade);
            if !is_jumped_to || self.enter_by_jumps(block) {
                self.visit_block(block);
            }
            for Fact { variable, parts } in self.undo_log.drain(log_len..).rev() {
                self.initialized[variable] = parts;
            }
        }
        self.enter_by_jumps(m.merge(construct))
    }

    fn visit_jump(&mut self, target: Block) {
        if let Some(facts) = self.incoming.get_mut(&target) {
            for fact in facts {
                fact.parts &= self.initialized[fact.variable];
            }
            return;
        }
        let log_len = self.log_len_at_entry[self.m.owner(target)];
        let mut facts = Vec::new();
        for &Fact { variable, .. } in &self.undo_log[log_len..] {
            facts.push(Fact { variable, parts: self.initialized[variable] });
        }
        self.incoming.insert(target, facts);
    }

    /// Takes on what the jumps to a block have in common. Returns whether there were any.
    fn enter_by_jumps(&mut self, block: Block) -> bool {
        let Some(facts) = self.incoming.remove(&block) else { return false };
        for Fact { variable, parts } in facts {
            self.initialize(variable, parts);
        }
        true
    }

    fn initialize(&mut self, variable: Value, parts: Parts) {
        let before = self.initialized[variable];
        if parts & !before != 0 {
            self.undo_log.push(Fact { variable, parts: before });
            self.initialized[variable] |= parts;
        }
    }

    fn visit_store(&mut self, pointer: Value) {
        let Some(Pointee { variable, parts }) = Pointee::of(self.m, pointer) else { return };
        self.stored.insert(variable);
        if let Some(parts) = parts {
            self.initialize(variable, parts);
        } else {
            self.untracked.insert(variable);
        }
    }

    fn visit_load(&mut self, load: Value, pointer: Value) {
        let Some(Pointee { variable, parts }) = Pointee::of(self.m, pointer) else { return };
        let missing = !self.initialized[variable];
        let is_uninitialized = match parts {
            Some(parts) if pointer == variable => parts & self.demanded[load] & missing != 0,
            Some(parts) => parts & missing != 0,
            None => missing == ALL_PARTS,
        };
        // One finding for each variable is enough.
        if is_uninitialized && self.untracked.insert(variable) {
            let follows_a_store = self.stored.contains(&variable);
            self.reads.push(UninitializedRead { load, variable, follows_a_store });
        }
    }
}
