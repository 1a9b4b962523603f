//! The users and the place of each value. One walk finds them when they are first asked for, and each
//! edit then keeps them true at a cost that follows its own size.

use planish_ir::{Block, HashSet, Module, Op, Props, Table, Value};

/// The gap between the numbers of neighbours, as they are first given out.
const GAP: u64 = 1 << 32;

/// How far a new instruction goes past its predecessor. Many in a row then fit one gap.
const STEP: u64 = 1 << 12;

#[derive(Clone, Copy, Default)]
struct Place {
    /// Nothing, for what has been removed.
    block: Option<Block>,
    /// It rises along the block.
    number: u64,
}

#[derive(Default)]
pub struct Index {
    /// Those that have used each value. Some may have gone, or have other operands by now.
    users: Table<Value, Vec<Value>>,
    places: Table<Value, Place>,
}

impl Index {
    pub fn of(m: &Module, roots: impl IntoIterator<Item = Block>) -> Self {
        let mut index = Index { users: m.table(), places: m.table() };
        for block in roots {
            index.add_block(m, block);
        }
        index
    }

    pub fn add_block(&mut self, m: &Module, block: Block) {
        self.number(m, block);
        for inst in m.insts(block) {
            self.add_contents(m, inst);
        }
    }

    fn number(&mut self, m: &Module, block: Block) {
        for (position, inst) in (1..).zip(m.insts(block)) {
            self.places[inst] = Place { block: Some(block), number: position * GAP };
        }
    }

    fn add_contents(&mut self, m: &Module, inst: Value) {
        self.add_uses(m, inst);
        for block in m.blocks(inst) {
            self.add_block(m, block);
        }
    }

    /// Takes in the operands that an instruction has now.
    pub fn add_uses(&mut self, m: &Module, inst: Value) {
        for &operand in m.args(inst) {
            self.users[m.resolve(operand)].push(inst);
        }
    }

    /// Takes in the instructions between `previous` and `anchor`, with all that they hold. Without a
    /// `previous` they start their block.
    pub fn add(&mut self, m: &Module, previous: Option<Value>, anchor: Value) {
        let Some(block) = m.as_block(anchor).or(self.places[anchor].block) else { return };
        let limit = if block.value() == anchor { u64::MAX } else { self.places[anchor].number };
        let mut number = previous.map_or(0, |previous| self.places[previous].number);
        let mut is_crowded = false;
        let mut next = m.after(previous.unwrap_or(block.value()));
        while let Some(inst) = next.filter(|&inst| inst != anchor) {
            let step = STEP.min(limit.saturating_sub(number) / 2);
            is_crowded |= step == 0;
            number += step;
            self.places[inst] = Place { block: Some(block), number };
            self.add_contents(m, inst);
            next = m.after(inst);
        }
        if is_crowded {
            self.number(m, block);
        }
    }

    /// Forgets the instructions of a block that has been removed.
    pub fn remove_block(&mut self, m: &Module, block: Block) {
        m.walk(block, &mut |inst| self.places[inst] = Place::default());
    }

    /// Gives the users of `old` to `new`.
    pub fn replace(&mut self, old: Value, new: Value) {
        let mut moved = std::mem::take(&mut self.users[old]);
        let kept = &mut self.users[new];
        // The shorter list is the one that is copied, so no user is copied often.
        if moved.len() > kept.len() {
            std::mem::swap(&mut moved, kept);
        }
        kept.append(&mut moved);
    }

    /// The instructions that use a value, once for each use.
    pub fn users(&mut self, m: &Module, value: Value) -> Vec<Value> {
        let mut seen = HashSet::default();
        let mut users = Vec::new();
        for user in std::mem::take(&mut self.users[value]) {
            if m.is_placed(user) && self.places[user].block.is_some() && seen.insert(user) {
                let uses = m.args(user).iter().filter(|&&operand| m.resolve(operand) == value);
                users.extend(uses.map(|_| user));
            }
        }
        self.users[value].clone_from(&users);
        users
    }

    pub fn block_of(&self, inst: Value) -> Option<Block> {
        self.places[inst].block
    }

    /// An instruction, then each construct around it from the innermost, and last its function.
    pub fn ancestry<'i>(&'i self, m: &'i Module, inst: Value) -> impl Iterator<Item = Value> + 'i {
        std::iter::successors(Some(inst), |&inner| {
            let owner = m.owner(self.block_of(inner)?);
            // A block that no construct owns yet links to the first value, which is a literal.
            (m.op(owner) != Op::Literal).then_some(owner)
        })
    }

    /// Whether `value` has been computed on every path to `inst`, in a block that `inst` can see.
    pub fn dominates(&self, m: &Module, value: Value, inst: Value) -> bool {
        let mut places = self.ancestry(m, inst).map(|outer| self.places[outer]);
        if m.op(value) != Op::Param {
            let Place { block, number } = self.places[value];
            return m.is_module_level(value)
                || (block.is_some() && places.any(|at| at.block == block && at.number >= number));
        }
        let block = m.param_block(value);
        let owner = m.owner(block);
        if m.op(owner).is(Props::CONSTRUCT) && m.merge(owner) == block {
            let Place { block, number } = self.places[owner];
            return places.any(|at| at.block == block && at.number > number);
        }
        let also = m.as_loop(owner).filter(|it| it.body == block).map_or(block, |it| it.continuing);
        places.any(|at| at.block == Some(block) || at.block == Some(also))
    }
}
