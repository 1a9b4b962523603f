//! Rewrites cascades into scopes and `if`s, for code that has no fallthrough.
//!
//! A few blocks become nested scopes, each of which is left for the block that follows it. That
//! costs too much for many, since a jump then crosses a scope for each block that it skips. So a
//! longer cascade becomes a flat run of tests on the number of the block that runs next:
//!
//! ```text
//! cascade {                       scope {
//!   ... fallthrough<b> %x           %n, %v = scope { ... exit 2u, %x }
//! } into<a> (%p) {                  %n1, %v1 = if %n == 1u { ... exit 2u, %y }
//!   ... fallthrough<b> %y    →                 else { exit %n, %v }
//! } into<b> (%q) {                  ...      ; the last block needs no test
//!   ...                           }
//! }
//! ```

use crate::{Block, Builder, Flags, HashMap, Module, Op, Type, Value, Values};
use smallvec::SmallVec;

/// The most blocks that become nested scopes.
const MOST_NESTED: usize = 5;

/// What a parameter must share with the slot that carries its value.
type SlotKind = (Type, Flags);

impl Module {
    /// Rewrites every [cascade](Op::Cascade), and says whether there was any. The size of the code
    /// and its depth grow by a constant factor.
    pub fn lower_cascades(&mut self) -> bool {
        let cascades = self.cascades();
        for &cascade in &cascades {
            self.lower_cascade(cascade);
        }
        self.resolve_aliases();
        self.mark_absent(Op::Cascade);
        !cascades.is_empty()
    }

    /// The cascades of all functions, each after those inside it.
    pub fn cascades(&self) -> Vec<Value> {
        let mut cascades = Vec::new();
        if self.may_hold(Op::Cascade) {
            for &function in self.functions() {
                self.walk(self.body(function), &mut |inst| {
                    if self.op(inst) == Op::Cascade {
                        cascades.push(inst);
                    }
                });
            }
        }
        cascades.reverse();
        cascades
    }

    /// The jumps in `block`, at any depth, to the later blocks of `cascade`.
    pub fn falls_in(&self, block: Block, cascade: Value) -> Values {
        let mut falls = Values::new();
        self.walk(block, &mut |inst| {
            if self.op(inst) == Op::Fall && self.owner(self.target(inst)) == cascade {
                falls.push(inst);
            }
        });
        falls
    }

    /// Makes a scope of one cascade. The caller then has to [resolve aliases](Module::resolve_aliases).
    pub fn lower_cascade(&mut self, cascade: Value) {
        let blocks = self.blocks(cascade);
        let falls: Vec<Values> =
            blocks.iter().map(|&block| self.falls_in(block, cascade)).collect();
        let body = match blocks.len() {
            ..=MOST_NESTED => self.nest_scopes(&blocks, &falls),
            _ => self.test_in_turn(&blocks, &falls),
        };
        self.make_scope(cascade, body);
    }

    fn nest_scopes(&mut self, blocks: &[Block], falls: &[Values]) -> Block {
        for &[inner, outer] in blocks.array_windows() {
            let scope = self.new_construct(Op::Scope, &[inner.value()]);
            self.insert_before(self.first(outer).unwrap_or(outer.value()), scope);
            let merge = self.merge(scope);
            self.set_params(merge, &self.copy_args(outer.value()));
            self.set_params(outer, &[]);
            for &fall in falls.iter().flatten() {
                if self.jumps_to(fall, outer) {
                    self.set_target(fall, merge);
                }
            }
        }
        blocks[blocks.len() - 1]
    }

    fn test_in_turn(&mut self, blocks: &[Block], falls: &[Values]) -> Block {
        let slots = Slots::for_blocks(self, blocks);
        let numbers: HashMap<Block, u32> = blocks.iter().copied().zip(0..).collect();
        let body = self.new_block();
        // The number of the block that runs next, and then the slots.
        let mut state = Values::new();
        for (number, (&block, falls)) in (0..).zip(blocks.iter().zip(falls)) {
            for (param, &slot) in self.copy_args(block.value()).into_iter().zip(slots.of(block)) {
                self.replace(param, state[1 + slot]);
            }
            if block == blocks[blocks.len() - 1] {
                self.move_block(block, body.value());
                break;
            }
            let (step, arm) = if number == 0 {
                Builder::at_end(self, body).scope()
            } else {
                let own = self.u32(number);
                let mut b = Builder::at_end(self, body);
                let is_next = b.op(Op::IEq, &[state[0], own]);
                let (step, [yes, no]) = b.if_else(is_next);
                Builder::at_end(self, no).exit(step, &state);
                (step, yes)
            };
            self.move_block(block, arm.value());
            let merge = self.merge(step);
            for &fall in falls {
                let target = self.target(fall);
                let mut args = Values::from_slice(&[self.u32(numbers[&target])]);
                args.extend(slots.arrange(self, target, &self.copy_args(fall)));
                self.set_args(fall, &args);
                self.set_target(fall, merge);
            }
            state = self.add_params(merge, &[Type::U32]);
            state.extend(slots.add_params(self, merge));
        }
        body
    }
}

/// Carries the parameters of whichever of several blocks runs next. Parameters of different blocks
/// share a slot, so there are only as many as the largest block needs.
#[derive(Debug, Default)]
pub struct Slots {
    kinds: Vec<SlotKind>,
    places: HashMap<Block, SmallVec<[usize; 4]>>,
}

impl Slots {
    /// Gives each parameter of these blocks a slot.
    pub fn for_blocks(m: &Module, blocks: &[Block]) -> Slots {
        let mut slots = Slots::default();
        let mut by_kind = HashMap::<SlotKind, Vec<usize>>::default();
        for &block in blocks {
            let mut taken = HashMap::<SlotKind, usize>::default();
            let mut places = SmallVec::new();
            for &param in m.params(block) {
                let kind = (m.ty(param), m.flags(param) & Flags::INHERITED);
                let (fitting, taken) =
                    (by_kind.entry(kind).or_default(), taken.entry(kind).or_default());
                if *taken == fitting.len() {
                    fitting.push(slots.kinds.len());
                    slots.kinds.push(kind);
                }
                places.push(fitting[*taken]);
                *taken += 1;
            }
            slots.places.insert(block, places);
        }
        slots
    }

    /// The slot of each parameter of one of the blocks.
    pub fn of(&self, block: Block) -> &[usize] {
        self.places.get(&block).map_or(&[], |places| places)
    }

    /// A value for each slot: `args` in those of `block`, and undefined values in the rest.
    pub fn arrange(&self, m: &mut Module, block: Block, args: &[Value]) -> Values {
        let mut values: Values = self.kinds.iter().map(|&(ty, _)| m.undef(ty)).collect();
        for (&slot, &arg) in self.of(block).iter().zip(args) {
            values[slot] = arg;
        }
        values
    }

    /// Gives `block` one more parameter for each slot.
    pub fn add_params(&self, m: &mut Module, block: Block) -> Values {
        let add = |&(ty, flags): &SlotKind| {
            let param = m.add_param(block, ty);
            m.add_flags(param, flags);
            param
        };
        self.kinds.iter().map(add).collect()
    }
}
