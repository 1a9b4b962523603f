//! Which values each instruction can use, from one walk of a valid module.

use planish_ir::{Block, Module, Op, Props, Table, Value};

/// Instructions are numbered in twos, so that a new one fits between any two that were there.
#[derive(Default)]
pub struct Scopes {
    /// The number of each value, and the index of its scope among `ends`.
    places: Table<Value, (u32, u32)>,
    /// The last number that each scope reaches.
    ends: Vec<u32>,
    number: u32,
}

impl Scopes {
    pub fn of(m: &Module) -> Self {
        // The first scope reaches nothing. It is that of the values that have no place.
        let mut scopes = Scopes { places: m.table(), ends: vec![0], number: 0 };
        for &function in m.functions() {
            scopes.block(m, m.body(function));
        }
        scopes
    }

    fn block(&mut self, m: &Module, block: Block) {
        let scope = self.ends.len() as u32;
        self.ends.push(0);
        self.define(m.params(block), scope);
        for inst in m.insts(block) {
            self.number += 2;
            self.define(&[inst], scope);
            if m.op(inst).is(Props::CONSTRUCT) {
                for inner in m.blocks(inst) {
                    self.block(m, inner);
                }
                self.define(m.results(inst), scope);
            }
        }
        self.ends[scope as usize] = self.number;
    }

    #[inline]
    fn define(&mut self, values: &[Value], scope: u32) {
        for &value in values {
            self.places[value] = (self.number, scope);
        }
    }

    /// Takes in an instruction that has been put before `anchor`.
    pub fn add(&mut self, inst: Value, anchor: Value) {
        let (number, scope) = self.places[anchor];
        self.places[inst] = (number.saturating_sub(1) | 1, scope);
    }

    /// It says no where it cannot tell.
    pub fn sees(&self, m: &Module, inst: Value, value: Value) -> bool {
        let (at, _) = self.places[inst];
        let (from, scope) = self.places[value];
        m.op(value) == Op::Global
            || (from < at && at <= self.ends[scope as usize] && !m.op(value).is(Props::CONSTRUCT))
    }
}
