//! Copies instructions, with everything nested in them.

use crate::{Block, Flags, Module, Op, Props, Table, Value, Values};

/// Remembers what stands for each value in the copy. One cloner serves many copies of the same
/// code: each overwrites what the last one left, before it reads it.
#[derive(Default)]
pub struct Cloner {
    copies: Table<Value, Option<Value>>,
}

impl Cloner {
    /// Makes copied instructions use `to` where the originals use `from`. A block mapped to
    /// another redirects the jumps to it.
    #[inline]
    pub fn map(&mut self, from: Value, to: Value) {
        self.copies[from] = Some(to);
    }

    /// [Maps](Cloner::map) each of `from` to the value at its place in `to`.
    pub fn map_all(&mut self, from: &[Value], to: &[Value]) {
        for (&from, &to) in from.iter().zip(to) {
            self.map(from, to);
        }
    }

    /// What stands for `value` in the copy: itself, if it was not copied.
    #[inline]
    pub fn get(&self, value: Value) -> Value {
        self.copies[value].unwrap_or(value)
    }

    /// The operands that a copy of `inst` would have.
    #[inline]
    pub fn args(&self, module: &Module, inst: Value) -> Values {
        module.args(inst).iter().map(|&arg| self.get(module.resolve(arg))).collect()
    }

    /// Copies the instructions of `block` to before `anchor`.
    pub fn copy_block(&mut self, module: &mut Module, block: Block, anchor: Value) {
        self.copy_records(module, block.value(), anchor);
        let mut cursor = module.cursor(block);
        while let Some(inst) = cursor.next(module) {
            self.copy(module, inst, anchor);
        }
    }

    /// Copies `inst` to before `anchor`.
    pub fn copy(&mut self, module: &mut Module, inst: Value, anchor: Value) -> Value {
        let op = module.op(inst);
        let copy = if op.is(Props::CONSTRUCT) {
            self.copy_construct(module, inst)
        } else {
            module.create_like(inst, |arg| self.get(arg))
        };
        if op.is(Props::JUMP) {
            module.set_target(copy, Block(self.get(module.target(inst).value())));
        }
        if op == Op::Var || module.flags(inst).contains(Flags::DECORATED) {
            module.copy_metadata(inst, copy);
        }
        module.insert_before(anchor, copy);
        self.map(inst, copy);
        self.copy_records(module, inst, anchor);
        copy
    }

    /// Copies the debug records that follow an instruction, or that start a block, to before `anchor`.
    #[doc(hidden)]
    #[inline]
    pub fn copy_records(&self, module: &mut Module, from: Value, anchor: Value) {
        if let Some(debug) = module.debug_info() {
            let mut records = debug.records(from).to_vec();
            for record in &mut records {
                record.value = record.value.map(|value| self.get(module.resolve(value)));
            }
            module.insert_records_before(anchor, records);
        }
    }

    fn copy_construct(&mut self, module: &mut Module, construct: Value) -> Value {
        let blocks = module.blocks(construct);
        for &block in &blocks {
            let copy = module.new_block();
            self.map_block(module, block, copy);
        }
        let copy = module.new_construct(module.op(construct), &self.args(module, construct));
        module.add_flags(copy, module.flags(construct));
        module.set_location(copy, module.location(construct));
        self.map_block(module, module.merge(construct), module.merge(copy));
        for block in blocks {
            self.copy_block(module, block, self.get(block.value()));
        }
        copy
    }

    /// Maps `block` to `copy`, and its parameters to new parameters of `copy`.
    pub fn map_block(&mut self, module: &mut Module, block: Block, copy: Block) {
        self.map(block.value(), copy.value());
        if !module.params(block).is_empty() {
            let params = module.copy_args(block.value());
            let copies = module.add_params_like(copy, &params);
            self.map_all(&params, &copies);
        }
    }
}
