//! Copies the code of a template that can run in one variant. It is constant propagation on the way into
//! the new module: a branch on a constant has only one arm copied, and a function that no copied code names
//! is left out. It works out only what decides branches, and leaves the rest to the pipeline.

use crate::analysis::{FloatMode, memory};
use crate::bake::BakedBlocks;
use crate::utils::constants;
use crate::utils::flow::block_taken;
use planish_ir::{
    Block, Builder, Flags, Function, HashSet, Instance, Module, Op, Props, Table, Value,
};

pub fn copy_live_code(instance: Instance, baked: &BakedBlocks, floats: FloatMode) -> Module {
    let original = instance.original;
    let mut pruner = Pruner {
        original,
        instance,
        baked,
        floats,
        named: original.exported_functions(),
        jump_counts: Table::default(),
    };
    let mut copied = HashSet::default();
    while let Some(function) = pruner.named.pop() {
        if copied.insert(pruner.instance.function(function)) {
            let body = original.body(function);
            let into = pruner.instance.block(body);
            pruner.copy_block(body, into);
        }
    }
    let mut module = pruner.instance.module;
    module.retain_functions(|function| copied.contains(&function));
    module
}

struct Pruner<'p> {
    original: &'p Module,
    instance: Instance<'p>,
    baked: &'p BakedBlocks,
    floats: FloatMode,
    /// The functions of the original that have been named, and may not have been copied yet.
    named: Vec<Function>,
    /// How many jumps go to each block of the copy.
    jump_counts: Table<Block, u32>,
}

impl Pruner<'_> {
    fn copy_block(&mut self, block: Block, into: Block) {
        for inst in self.original.insts(block) {
            if !self.original.op(inst).is(Props::CONSTRUCT) {
                self.copy_instruction(inst, into);
            } else if !self.copy_construct(inst, into) {
                return;
            }
        }
    }

    #[inline(always)]
    fn copy_instruction(&mut self, inst: Value, into: Block) {
        let needs_closer_look = match self.original.op(inst) {
            Op::Load => !self.baked.is_empty(),
            op => matches!(op, Op::And | Op::Or | Op::Call | Op::Opaque),
        };
        if needs_closer_look || self.instance.copy_if_plain(inst, into).is_none() {
            self.work_out_or_copy(inst, into);
        }
    }

    #[inline(never)]
    fn work_out_or_copy(&mut self, inst: Value, into: Block) {
        let operands = self.instance.operands(inst);
        if let Some(known) = self.known_value(inst, &operands) {
            return self.instance.map(inst, known);
        }
        let copy = self.instance.copy(inst, &operands, into);
        let op = self.original.op(inst);
        if op.is(Props::JUMP) {
            self.jump_counts[self.instance.module.target(copy)] += 1;
        } else if matches!(op, Op::Call | Op::Opaque) {
            let operands = self.original.args(inst).iter();
            self.named.extend(operands.filter_map(|&it| self.original.as_function(it)));
        }
    }

    /// What stands for an instruction that has these operands in the copy, if it needs no copy of its own.
    #[inline]
    fn known_value(&mut self, inst: Value, operands: &[Value]) -> Option<Value> {
        let op = self.original.op(inst);
        let m = &mut self.instance.module;
        if op == Op::Load {
            let constant = self.baked.constant_at(m, *operands.first()?)?;
            return memory::is_plain_access(self.original, inst).then_some(constant);
        }
        let is_logic = matches!(op, Op::And | Op::Or);
        if !op.is(Props::PURE) || !(is_logic || m.is_constant(*operands.first()?)) {
            return None;
        }
        self.work_out(inst, operands)
    }

    fn work_out(&mut self, inst: Value, operands: &[Value]) -> Option<Value> {
        let original = self.original;
        let op = original.op(inst);
        let ty = original.ty(inst);
        let m = &mut self.instance.module;
        if !self.floats.may_work_out(original, inst) || !m.is_data(ty) {
            return None;
        }
        let is_fixed = |&operand: &Value| m.is_constant(operand) || m.op(operand) == Op::Literal;
        match (op, operands) {
            (Op::Select, &[condition, if_true, if_false])
                if let Some(bits) = m.bits(condition)
                    && !original.flags(inst).contains(Flags::NON_UNIFORM) =>
            {
                Some(if bits == 0 { if_false } else { if_true })
            }
            // False decides an `and`, and true an `or`.
            (Op::And | Op::Or, &[a, b]) if !operands.iter().all(is_fixed) => {
                [a, b].into_iter().find(|&it| m.bits(it) == Some((op == Op::Or).into()))
            }
            _ if !operands.iter().all(is_fixed) => None,
            _ => constants::rearrange(m, op, ty, operands)
                .or_else(|| constants::evaluate(m, op, ty, operands)),
        }
    }

    /// Says whether control can go on after it. If not, `into` has been given its terminator.
    #[inline(never)]
    fn copy_construct(&mut self, construct: Value, into: Block) -> bool {
        if let Some(arm) = self.only_arm(construct) {
            return self.copy_only_arm(construct, arm, into);
        }
        let copy = self.instance.copy_construct(construct, into);
        let is_cascade = self.original.op(construct) == Op::Cascade;
        for (position, block) in self.original.blocks(construct).into_iter().enumerate() {
            let block_copy = self.instance.block(block);
            if is_cascade && position > 0 && self.jump_counts[block_copy] == 0 {
                self.end_as_unreachable(block_copy);
            } else {
                self.copy_block(block, block_copy);
            }
        }
        let is_exited = self.jump_counts[self.instance.module.merge(copy)] > 0;
        if !is_exited {
            self.end_as_unreachable(into);
        }
        is_exited
    }

    /// The block of a scope, or the arm that a branch on a constant takes.
    fn only_arm(&mut self, construct: Value) -> Option<Block> {
        if let Some(scope) = self.original.as_scope(construct) {
            return Some(scope.body);
        }
        let condition = self.instance.operand(self.original.condition(construct)?);
        Some(block_taken(self.original, construct, self.instance.module.bits(condition)?))
    }

    /// Copies an arm as a scope, or in the place of its construct if it is only left at its end.
    fn copy_only_arm(&mut self, construct: Value, arm: Block, into: Block) -> bool {
        let original = self.original;
        let merge = original.merge(construct);
        // A phi that carries a mark cannot be replaced with what it is passed.
        let is_marked = |&result: &Value| original.flags(result).contains(Flags::NON_UNIFORM);
        let may_splice = !original.params(merge).iter().any(is_marked);
        if let Some(exit) =
            original.first(arm).filter(|&it| may_splice && original.jumps_to(it, merge))
        {
            let passed = self.instance.operands(exit);
            self.map_results(merge, &passed);
            return true;
        }

        let (scope, body) = Builder::at_end(&mut self.instance.module, into).scope();
        let merge_copy = self.instance.module.merge(scope);
        self.instance.map_block(merge, merge_copy);
        self.copy_block(arm, body);

        let m = &mut self.instance.module;
        let final_exit = m.last(body).filter(|&last| may_splice && m.jumps_to(last, merge_copy));
        let exit_count = self.jump_counts[merge_copy];
        if exit_count > u32::from(final_exit.is_some()) {
            return true;
        }
        m.move_block(body, scope);
        m.remove(scope);
        if let Some(exit) = final_exit {
            m.remove(exit);
            let passed = m.copy_args(exit);
            self.map_results(merge, &passed);
        }
        final_exit.is_some()
    }

    fn map_results(&mut self, merge: Block, passed: &[Value]) {
        for (&result, &value) in self.original.params(merge).iter().zip(passed) {
            self.instance.map(result, value);
        }
    }

    fn end_as_unreachable(&mut self, block: Block) {
        Builder::at_end(&mut self.instance.module, block).effect(Op::Unreachable, &[]);
    }
}
