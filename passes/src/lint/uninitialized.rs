//! A read of a local variable that some path has not stored to: definite assignment.
//!
//! One walk in program order tracks which parts of each variable are certainly initialized. A part is
//! a lane, a column, a member or an element. Where jumps meet, only what all of them have initialized
//! counts. A loop needs no second trip, since its first has the least initialized.

use super::{Lint, Linter, instructions};
use crate::analysis::bodies;
use planish_ir::{Block, HashMap, HashSet, Module, Op, Props, Result, Table, Value, spirv};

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

fn bit(index: u32) -> Parts {
    1 << index.min(Parts::BITS - 1)
}

fn check(linter: &mut Linter) -> Result<()> {
    let m = linter.written;
    let mut analysis = Analysis {
        m,
        demanded: demanded_parts(m),
        initialized: m.table(),
        trail: Vec::new(),
        trail_at_entry: m.table(),
        arrivals: HashMap::default(),
        excused: HashSet::default(),
        stored: HashSet::default(),
        reads: Vec::new(),
    };
    for body in bodies(m) {
        analysis.block(body);
    }
    for Read { load, variable, was_stored } in analysis.reads {
        let name = m.name(variable).map_or("a variable".into(), |name| format!("`{name}`"));
        let message = match was_stored {
            true => format!("{name} may be read here before all of it has a value"),
            false => format!("{name} is read here before it has a value"),
        };
        linter.report(linter.places.note(load, message, "give it a value where it is declared"));
    }
    Ok(())
}

/// The parts of each loaded value that its users take.
fn demanded_parts(m: &Module) -> Table<Value, Parts> {
    let mut demanded: Table<Value, Parts> = m.table();
    for inst in instructions(m) {
        match (m.op(inst), m.args(inst)) {
            (Op::Extract, &[whole, index, ..]) => demanded[whole] |= bit(m.word(index)),
            (Op::Shuffle, &[first, second, ref lanes @ ..]) if first == second => {
                let len = m.part_count(m.ty(first)).unwrap_or(1);
                demanded[first] |=
                    lanes.iter().fold(0, |parts, &lane| parts | bit(m.word(lane) % len));
            }
            // This is how some compilers write a part: they load the whole, change it and store it.
            (Op::Shuffle, &[_, part, ..]) | (Op::Insert, &[part, ..]) => {
                demanded[part] = Parts::MAX
            }
            // glslang gives this load the old value of its destination, for any elements that are clipped.
            (Op::Opaque, &[_opcode, _pointer, _old, ref rest @ ..])
                if m.opaque_opcode(inst) == Some(spirv::Op::CooperativeMatrixLoadTensorNV) =>
            {
                rest.iter().for_each(|&arg| demanded[arg] = Parts::MAX)
            }
            (_, args) => args.iter().for_each(|&arg| demanded[arg] = Parts::MAX),
        }
    }
    demanded
}

struct Read {
    load: Value,
    variable: Value,
    /// Whether any store to the variable comes before it in the text.
    was_stored: bool,
}

struct Analysis<'m> {
    m: &'m Module,
    demanded: Table<Value, Parts>,
    initialized: Table<Value, Parts>,
    /// Each change to `initialized`, with the value before it, so that an arm can be undone.
    trail: Vec<(Value, Parts)>,
    /// How long the trail was when each open construct was entered.
    trail_at_entry: Table<Value, usize>,
    /// What every jump so far to a block has initialized, since the block's construct was entered.
    arrivals: HashMap<Block, Vec<(Value, Parts)>>,
    /// The variables that are not followed any further.
    excused: HashSet<Value>,
    stored: HashSet<Value>,
    reads: Vec<Read>,
}

impl Analysis<'_> {
    fn block(&mut self, block: Block) {
        let m = self.m;
        for inst in m.insts(block) {
            match (m.op(inst), m.args(inst)) {
                (Op::Var, [_initializer]) => _ = self.excused.insert(inst),
                (Op::Var | Op::Access | Op::Next, _) => {}
                (Op::Load, &[pointer, ..]) => self.load(inst, pointer),
                (Op::Store, &[pointer, ..]) => self.store(pointer),
                (op, _) if op.is(Props::JUMP) => self.jump(m.target(inst)),
                (op, _) if op.is(Props::CONSTRUCT) => {
                    if !self.construct(inst) {
                        return;
                    }
                }
                (_, args) => {
                    for &arg in args {
                        self.excused.extend(self.place(arg).map(|(variable, _)| variable));
                    }
                }
            }
        }
    }

    /// Says whether control can get past it.
    fn construct(&mut self, construct: Value) -> bool {
        let m = self.m;
        let entry = self.trail.len();
        self.trail_at_entry[construct] = entry;
        for (position, block) in m.blocks(construct).into_iter().enumerate() {
            let is_jumped_to = position > 0 && matches!(m.op(construct), Op::Loop | Op::Cascade);
            if !is_jumped_to || self.arrive(block) {
                self.block(block);
            }
            for (variable, before) in self.trail.drain(entry..).rev() {
                self.initialized[variable] = before;
            }
        }
        self.arrive(m.merge(construct))
    }

    fn jump(&mut self, target: Block) {
        let Analysis { initialized, arrivals, .. } = self;
        if let Some(common) = arrivals.get_mut(&target) {
            for (variable, parts) in common {
                *parts &= initialized[*variable];
            }
        } else {
            let changes = &self.trail[self.trail_at_entry[self.m.owner(target)]..];
            arrivals.insert(
                target,
                changes.iter().map(|&(variable, _)| (variable, initialized[variable])).collect(),
            );
        }
    }

    /// Takes on what the jumps to a block have in common. Says whether there were any.
    fn arrive(&mut self, block: Block) -> bool {
        let Some(common) = self.arrivals.remove(&block) else { return false };
        for (variable, parts) in common {
            self.initialize(variable, parts);
        }
        true
    }

    fn initialize(&mut self, variable: Value, parts: Parts) {
        let before = self.initialized[variable];
        if before | parts != before {
            self.trail.push((variable, before));
            self.initialized[variable] |= parts;
        }
    }

    /// The local variable that a pointer is into, and the parts that it covers if they are known.
    fn place(&self, pointer: Value) -> Option<(Value, Option<Parts>)> {
        let m = self.m;
        match (m.op(pointer), m.args(pointer)) {
            (Op::Var, _) => {
                let count =
                    m.part_count(m.pointee(m.ty(pointer))?.1).unwrap_or(1).clamp(1, Parts::BITS);
                Some((pointer, Some(Parts::MAX >> (Parts::BITS - count))))
            }
            (Op::Access, &[base, ref indices @ ..]) => {
                let (variable, parts) = self.place(base)?;
                if indices.iter().any(|&index| m.index_value(index).is_none()) {
                    return Some((variable, None));
                }
                let part = indices
                    .first()
                    .and_then(|&index| m.index_value(index))
                    .filter(|_| base == variable);
                Some((variable, part.map(bit).or(parts)))
            }
            _ => None,
        }
    }

    fn store(&mut self, pointer: Value) {
        let Some((variable, parts)) = self.place(pointer) else { return };
        self.stored.insert(variable);
        match parts {
            Some(parts) => self.initialize(variable, parts),
            None => _ = self.excused.insert(variable),
        }
    }

    fn load(&mut self, load: Value, pointer: Value) {
        let Some((variable, parts)) = self.place(pointer) else { return };
        let missing = !self.initialized[variable];
        let is_uninitialized = match parts {
            Some(parts) if pointer == variable => parts & self.demanded[load] & missing != 0,
            Some(parts) => parts & missing != 0,
            None => missing == Parts::MAX,
        };
        // One finding for each variable is enough.
        if is_uninitialized && self.excused.insert(variable) {
            self.reads.push(Read { load, variable, was_stored: self.stored.contains(&variable) });
        }
    }
}
