//! Generates effects and control flow.

use super::expressions::DEPTH;
use super::{Generator, Subset};
use planish_ir::spirv::{Scope, StorageClass};
use planish_ir::{Block, Flags, Op, Type, Value};

const DEEPEST: u8 = 4;
const MOST_TRIPS: u32 = 4;
/// The most statements that one call of a function may run.
const MOST_COST: u32 = 2000;

impl Generator {
    pub fn statement(&mut self, nesting: u8) {
        self.budget = self.budget.saturating_sub(1);
        self.cost += self.trips;
        let ty = self.any_type();
        match self.rng.u8(..if nesting < DEEPEST && self.budget > 0 { 100 } else { 62 }) {
            0..4 if self.uniforms.is_some() => _ = self.uniform_value(ty),
            0..12 => _ = self.variable(ty),
            12..18 if !self.features.is_empty() => self.feature_statement(),
            12..32 => {
                let value = self.value(ty, DEPTH);
                self.store(value);
            }
            32..46 => {
                let value = self.value(ty, DEPTH);
                self.observe(value);
            }
            46..54 => self.call(),
            59..62 if self.writes_shared_memory() => self.atomic(),
            54..62 => self.guarded(),
            62..75 => self.branch(nesting + 1),
            75..81 => self.early_exit(),
            81..84 => self.switch(nesting + 1),
            84..86 => self.cascade(nesting + 1),
            86..89 => {
                let (construct, block) = self.b().scope();
                self.arms(construct, &[block], nesting + 1);
            }
            _ => self.repeat(nesting + 1),
        }
    }

    fn variable(&mut self, ty: Type) -> Value {
        let initializer = self.chance(30).then(|| self.constant(ty));
        let variable = self.b().var(ty, initializer);
        if self.may_relax(ty) {
            self.m.add_flags(variable, Flags::RELAXED);
        }
        if initializer.is_none() {
            // A composite may be filled part by part.
            let parts = Some(self.parts(ty)).filter(|parts| !parts.is_empty() && self.chance(30));
            for (index, part) in (0..).zip(parts.clone().unwrap_or(vec![ty])) {
                let value = self.value(part, DEPTH - 1);
                let index = self.m.u32(index);
                let pointer = if parts.is_some() {
                    self.b().op(Op::Access, &[variable, index])
                } else {
                    variable
                };
                self.write(pointer, value);
            }
        }
        self.pointers.push(variable);
        variable
    }

    fn call(&mut self) {
        let affordable =
            self.functions.iter().filter(|(_, cost)| self.cost + self.trips * cost < MOST_COST);
        let Some(&(callee, cost)) = self.rng.choice(affordable.collect::<Vec<_>>()) else { return };
        self.cost += self.trips * cost;
        let mut args = vec![callee.value()];
        for ty in self.types_of(self.m.body(callee)) {
            let fitting: Vec<Value> =
                self.pointers.iter().copied().filter(|&pointer| self.m.ty(pointer) == ty).collect();
            args.push(match self.m.pointee(ty) {
                Some((StorageClass::UniformConstant, held)) => self.handle_pointer(held),
                Some((_, held)) if fitting.is_empty() => self.variable(held),
                Some(_) => self.pick(&fitting),
                None => self.value(ty, 1),
            });
        }
        let returns = self.m.ty(callee.value());
        let result = self.b().inst(Op::Call, returns, &args);
        if returns != Type::VOID {
            self.values.push(result);
            self.store(result);
        }
    }

    fn atomic(&mut self) {
        let pointer = self.atomic_word();
        let value = self.value(Type::U32, 1);
        let op = self.pick(&[Op::AtomicAdd, Op::AtomicXor, Op::AtomicUMax, Op::AtomicExchange]);
        let old = self.atomic_op(op, pointer, value);
        self.values.push(old);
    }

    pub fn atomic_op(&mut self, op: Op, pointer: Value, value: Value) -> Value {
        let device = self.m.u32(Scope::Device as u32);
        let relaxed = self.m.u32(0);
        self.b().inst(op, Type::U32, &[pointer, device, relaxed, value])
    }

    fn types_of(&self, block: Block) -> Vec<Type> {
        self.m.params(block).iter().map(|&param| self.m.ty(param)).collect()
    }

    fn some_types(&mut self) -> Vec<Type> {
        let count = self.rng.u8(..3);
        (0..count).map(|_| self.narrow_result_type().unwrap_or_else(|| self.any_type())).collect()
    }

    fn jump(&mut self, target: Block) {
        let args = self.values_of(&self.types_of(target), 2);
        self.b().jump(target, &args);
    }

    pub fn leave(&mut self) {
        let result = (self.returns != Type::VOID).then(|| self.value(self.returns, DEPTH));
        self.b().effect(Op::Return, result.as_slice());
    }

    /// Ends the block with a jump out of any construct around it, or with a return.
    fn jump_away(&mut self) {
        // A return from the entry point leaves the rest of the program untried, so it is rare.
        let stays = if self.returns == Type::VOID { 92 } else { 65 };
        match self.rng.choice(self.targets.clone()) {
            Some(target) if self.chance(stays) => self.jump(target),
            _ => self.leave(),
        }
    }

    fn early_exit(&mut self) {
        let condition = self.value(Type::BOOL, DEPTH);
        let (branch, mut arms) = self.b().if_else(condition);
        self.rng.shuffle(&mut arms);
        self.within(arms[0], Self::jump_away);
        self.within(arms[1], |g| _ = g.b().exit(branch, &[]));
    }

    fn statements(&mut self, nesting: u8) {
        for _ in 0..self.rng.u8(..4) {
            self.statement(nesting);
        }
    }

    /// Gives a construct some results, and its blocks their code.
    fn arms(&mut self, construct: Value, blocks: &[Block], nesting: u8) {
        let merge = self.m.merge(construct);
        let types = self.some_types();
        self.m.add_params(merge, &types);
        self.targets.push(merge);
        for &block in blocks {
            self.within(block, |g| {
                g.statements(nesting);
                if g.chance(12) { g.jump_away() } else { g.jump(merge) }
            });
        }
        self.targets.pop();
        self.finish(construct);
    }

    fn finish(&mut self, construct: Value) {
        if self.m.op(construct) != Op::Scope && self.chance(15) {
            let hint = self.pick(&[Flags::EXPAND, Flags::EXPAND, Flags::KEEP]);
            self.m.add_flags(construct, hint);
        }
        self.bring_in(self.m.merge(construct));
        for result in self.m.results(construct).to_vec() {
            self.store(result);
        }
    }

    fn branch(&mut self, nesting: u8) {
        let condition = self.value(Type::BOOL, DEPTH);
        let (construct, blocks) = self.b().if_else(condition);
        self.arms(construct, &blocks, nesting);
    }

    fn switch(&mut self, nesting: u8) {
        let (construct, blocks) = self.empty_switch();
        self.arms(construct, &blocks, nesting);
    }

    /// Mostly a switch whose cases fall through as in source, and sometimes any jumps between blocks.
    fn cascade(&mut self, nesting: u8) {
        let is_tidy = self.chance(65);
        let count = if is_tidy { self.rng.u8(2..=3) } else { self.rng.u8(2..=7) };
        let blocks: Vec<Block> = (0..count).map(|_| self.m.new_block()).collect();
        let args: Vec<Value> = blocks.iter().map(|block| block.value()).collect();
        let construct = self.b().construct(Op::Cascade, &args);
        let mut later = blocks[1..].to_vec();
        later.push(self.m.merge(construct));
        for &block in &later {
            let types = self.some_types();
            self.m.add_params(block, &types);
        }
        let outer = self.targets.len();
        for (index, &block) in blocks.iter().enumerate() {
            let next = later[index];
            let merge = later[later.len() - 1];
            if is_tidy {
                self.targets.extend([next, merge]);
            } else {
                self.targets.extend(&later[index..]);
            }
            self.within(block, |g| {
                if index == 0 {
                    return g.enter_cases(&later, nesting);
                }
                g.statements(nesting);
                if g.chance(30) { g.jump_away() } else { g.jump(next) }
            });
            self.targets.truncate(outer);
        }
        self.bring_in(self.m.merge(construct));
        for result in self.m.results(construct).to_vec() {
            self.store(result);
        }
    }

    /// A switch whose last arms each do nothing but go to one of `targets`.
    fn enter_cases(&mut self, targets: &[Block], nesting: u8) {
        let entries: Vec<_> =
            targets.iter().map(|&to| self.values_of(&self.types_of(to), 2)).collect();
        let (_, mut arms) = self.empty_switch();
        self.rng.shuffle(&mut arms);
        self.within(arms[0], |g| {
            g.statements(nesting);
            g.jump(targets[0]);
        });
        for (&arm, (&target, args)) in arms[1..].iter().zip(targets.iter().zip(&entries).cycle()) {
            self.within(arm, |g| _ = g.b().jump(target, args));
        }
        self.b().effect(Op::Unreachable, &[]);
    }

    fn empty_switch(&mut self) -> (Value, Vec<Block>) {
        let selector = if self.chance(15) { self.m.u32(self.rng.u32(..5)) } else { self.index(5) };
        let blocks: Vec<Block> = (0..self.rng.u8(2..=4)).map(|_| self.m.new_block()).collect();
        let mut args = vec![selector, blocks[0].value()];
        let mut labels = [0, 1, 2, 3, 4, 5];
        self.rng.shuffle(&mut labels);
        for (block, labels) in blocks[1..].iter().zip(labels.chunks(2)) {
            args.extend(labels[..self.rng.usize(1..=2)].iter().map(|&label| self.m.u32(label)));
            args.push(block.value());
        }
        (self.b().construct(Op::Switch, &args), blocks)
    }

    fn counter(&mut self) -> Counter {
        let ty = self.pick(&[Type::U32, Type::I32]);
        let step = self.pick(&[1, 1, 2, -1]);
        let start = self.pick(&[0, 0, 9, -2, i32::MAX - 1]);
        let trips = self.rng.u32(..=MOST_TRIPS) as i32;
        let is_known = self.chance(65) || self.subset == Subset::Flattenable;
        let [first, by, end] =
            [start, step, start.wrapping_add(step * trips)].map(|n| self.m.scalar(ty, n as u64));
        let end = if is_known {
            end
        } else {
            let trips = self.index(MOST_TRIPS + 1);
            let length = self.b().inst(Op::IMul, ty, &[trips, by]);
            self.b().op(Op::IAdd, &[first, length])
        };
        // An order holds only where the counter does not wrap around.
        let test = match (start, step > 0) {
            (0 | 9, true) => self.pick(&[Op::SLt, Op::ULt, Op::INe]),
            (0 | 9 | -2, false) => self.pick(&[Op::SGt, Op::INe]),
            _ => Op::INe,
        };
        let variable = self.rng.bool().then(|| self.b().var(ty, Some(first)));
        Counter { first, by, end, test, variable }
    }

    /// Goes on while the counter has not reached its end, and otherwise leaves the loop.
    fn test(&mut self, counter: &Counter, now: Value, merge: Block) {
        let goes_on = self.b().op(counter.test, &[now, counter.end]);
        let (branch, [stay, leave]) = self.b().if_else(goes_on);
        self.within(stay, |g| _ = g.b().exit(branch, &[]));
        self.within(leave, |g| g.jump(merge));
    }

    fn repeat(&mut self, nesting: u8) {
        let counter = self.counter();
        let types = [(); 3].map(|()| self.some_types());
        let outer_trips = self.trips;
        let mut first = self.values_of(&types[0], 1);
        if counter.variable.is_none() {
            first.push(counter.first);
        }
        let (construct, [body, continuing]) = self.b().repeat(&first);
        let merge = self.m.merge(construct);
        let tests_first = self.chance(70);
        self.m.add_params(continuing, &types[1]);
        self.m.add_params(merge, &types[2]);
        let read = |g: &mut Self| match counter.variable {
            Some(variable) => g.b().op(Op::Load, &[variable]),
            None => g.m.params(body)[types[0].len()],
        };
        self.trips *= MOST_TRIPS + 1;
        self.targets.extend([merge, continuing]);
        self.within(body, |g| {
            let now = read(g);
            g.values.push(now);
            tests_first.then(|| g.test(&counter, now, merge));
            g.statements(nesting);
            if g.chance(6) { g.jump_away() } else { g.jump(continuing) }
        });
        self.targets.pop();
        self.within(continuing, |g| {
            g.bring_in(body);
            g.chance(15).then(|| g.statement(nesting));
            let now = read(g);
            let next = g.b().op(Op::IAdd, &[now, counter.by]);
            let mut args = g.values_of(&types[0], 2);
            match counter.variable {
                Some(variable) => _ = g.b().effect(Op::Store, &[variable, next]),
                None => args.push(next),
            }
            (!tests_first).then(|| g.test(&counter, now, merge));
            g.b().jump(body, &args);
        });
        self.targets.pop();
        self.trips = outer_trips;
        self.finish(construct);
    }
}

/// What makes a loop end. Nothing else can write to it.
struct Counter {
    first: Value,
    by: Value,
    end: Value,
    test: Op,
    /// Where it is kept, if not in the loop's last parameter.
    variable: Option<Value>,
}
