//! Makes a function with no loops one straight block: every path runs, and selects pick the values
//! of the one that the program would have taken.
//!
//! The ways out of a block are a list of edges, of which the first whose condition holds is taken.
//! Those conditions speak only of the block itself, so they stay small. A full mask, from the top of
//! the function, is built only for a store, a discard, or an operand that could fault.

use super::masks::{Mask, Masks, both};
use super::obstacles::{discards, first_construct, first_obstacle, selectable_parts};
use crate::analysis::{is_speculatable, memory, poison};
use crate::manager::{Context, Pass};
use crate::utils::own_bodies;
use planish_ir::spirv::StorageClass;
use planish_ir::{
    Block, Builder, Flags, Location, Module, Op, Props, Result, Type, TypeKind, Value, Values,
};

pub static LINEARIZE: Pass = Pass::new(
    "linearize",
    "turns every branch, early exit and discard into masks and selects",
    run,
)
.idempotent();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let (graph, mut changed) = (cx.call_graph(m), false);
    for body in own_bodies(m, &cx.settings().target) {
        m.walk_mut(body, &mut |m, inst| changed |= select_by_parts(m, inst));
        if first_construct(m, body).is_none() || first_obstacle(m, body).is_some() {
            continue;
        }
        let starts_fresh = m
            .as_function(m.owner(body))
            .is_some_and(|f| m.is_entry_point(f) && graph.callers(f) == 0);
        let (old, written) = (m.new_block(), starts_fresh.then(Vec::new));
        m.move_block(body, old.value());
        let mut linearizer =
            Linearizer { m, body, location: None, masks: Masks::default(), discard: None, written };
        let edges = linearizer.block(old, None);
        linearizer.finish(edges);
        m.walk_mut(body, &mut |m, inst| _ = select_by_parts(m, inst));
        changed = true;
    }
    Ok(changed)
}

/// A graph selects only scalars and vectors, and so does SPIR-V before 1.4.
fn select_by_parts(m: &mut Module, inst: Value) -> bool {
    fn split(b: &mut Builder, condition: Value, arms: [Value; 2]) -> Value {
        let ty = b.module.ty(arms[0]);
        if b.module.shape(ty).is_some_and(|shape| shape.columns == 1) {
            return b.op(Op::Select, &[condition, arms[0], arms[1]]);
        }
        let parts = (0..b.module.part_count(ty).unwrap_or(0)).map(|index| {
            let parts = arms.map(|arm| b.extract(arm, &[index]));
            split(b, condition, parts)
        });
        let parts: Values = parts.collect();
        b.inst(Op::Construct, ty, &parts)
    }
    let is_simple = m.shape(m.ty(inst)).is_some_and(|shape| shape.columns == 1);
    if m.op(inst) != Op::Select || is_simple || selectable_parts(m, m.ty(inst)).is_none() {
        return false;
    }
    let args = m.copy_args(inst);
    let whole = split(&mut Builder::replacing(m, inst), args[0], [args[1], args[2]]);
    m.replace(inst, whole);
    true
}

struct Edge {
    /// Nothing, for a return.
    target: Option<Block>,
    /// Nothing, for an edge that is taken if no earlier one is.
    condition: Option<Value>,
    args: Values,
}

struct Linearizer<'m> {
    m: &'m mut Module,
    body: Block,
    location: Option<Location>,
    masks: Masks,
    /// The op that discards, and whether the invocation has met one so far. Nothing else of such an
    /// invocation is seen, so the other masks take no account of it.
    discard: Option<(Op, Value)>,
    /// The outputs that have been stored to, where it is known that the others are undefined.
    written: Option<Vec<Value>>,
}

impl Linearizer<'_> {
    fn b(&mut self) -> Builder<'_> {
        Builder::at_end(self.m, self.body).with_location(self.location)
    }

    fn mask_value(&mut self, mask: Mask) -> Option<Value> {
        self.masks.value(&mut Builder::at_end(self.m, self.body).with_location(self.location), mask)
    }

    /// Moves a block's code to the end of the body, and gives the ways out of it.
    fn block(&mut self, block: Block, mut mask: Mask) -> Vec<Edge> {
        let (mut edges, mut cursor) = (Vec::new(), self.m.cursor(block));
        while let Some(inst) = cursor.next(self.m) {
            self.m.resolve_operands(inst);
            self.location = self.m.location(inst);
            match self.m.op(inst) {
                op if op.is(Props::CONSTRUCT) => {
                    let (escapes, goes_on) = self.construct(inst, mask);
                    mask = escapes
                        .iter()
                        .filter_map(|edge| edge.condition)
                        .fold(mask, |mask, taken| self.masks.narrow(mask, taken, false));
                    edges.extend(escapes);
                    if !goes_on {
                        break;
                    }
                }
                op if op.is(Props::JUMP) || op == Op::Return => {
                    let target = (op != Op::Return).then(|| self.m.target(inst));
                    edges.push(Edge { target, condition: None, args: self.m.copy_args(inst) });
                }
                op if discards(op) => {
                    let here = self.mask_value(mask).unwrap_or_else(|| self.m.bool(true));
                    self.discard = Some(self.discard.map_or((op, here), |(op, earlier)| {
                        (op, self.b().op(Op::Or, &[earlier, here]))
                    }));
                }
                Op::Unreachable => {}
                _ => self.instruction(inst, mask),
            }
        }
        // Where a path discards or cannot be reached, it does not matter which edge it seems to take.
        edges.last_mut().into_iter().for_each(|last: &mut Edge| last.condition = None);
        edges
    }

    /// Each arm with its condition, the default last.
    fn arms(&mut self, construct: Value) -> Vec<(Block, Option<Value>)> {
        let (args, blocks) = (self.m.copy_args(construct), self.m.blocks(construct));
        match self.m.op(construct) {
            Op::If => vec![(blocks[0], Some(args[0])), (blocks[1], None)],
            Op::Switch => {
                let (mut arms, mut matches) = (Vec::new(), None);
                for &arg in &args[2..] {
                    if let Some(block) = self.m.as_block(arg) {
                        arms.push((block, matches.take()));
                        continue;
                    }
                    let is_equal = self.b().op(Op::IEq, &[args[0], arg]);
                    matches = Some(
                        matches
                            .map_or(is_equal, |earlier| self.b().op(Op::Or, &[earlier, is_equal])),
                    );
                }
                arms.push((blocks[0], None));
                arms
            }
            _ => vec![(blocks[0], None)],
        }
    }

    /// Gives a construct its results. Returns the edges that go past it, and whether any ends at it.
    fn construct(&mut self, construct: Value, mask: Mask) -> (Vec<Edge>, bool) {
        let (mut edges, mut otherwise) = (Vec::new(), mask);
        for (arm, condition) in self.arms(construct) {
            let inner =
                condition.map_or(otherwise, |condition| self.masks.narrow(mask, condition, true));
            otherwise = condition
                .map_or(otherwise, |condition| self.masks.narrow(otherwise, condition, false));
            for edge in self.block(arm, inner) {
                edges.push(Edge {
                    condition: both(&mut self.b(), condition, edge.condition),
                    ..edge
                });
            }
        }
        self.location = self.m.location(construct);
        edges.last_mut().into_iter().for_each(|last: &mut Edge| last.condition = None);
        let (merge, mut exits, mut escapes) = (self.m.merge(construct), Vec::new(), Vec::new());
        let mut no_exit_yet = None;
        for edge in edges {
            if edge.target == Some(merge) {
                no_exit_yet = edge
                    .condition
                    .map_or(no_exit_yet, |taken| self.masks.narrow(no_exit_yet, taken, false));
                exits.push(edge);
            } else {
                let is_first = self.mask_value(no_exit_yet);
                escapes.push(Edge {
                    condition: both(&mut self.b(), is_first, edge.condition),
                    ..edge
                });
            }
        }
        for (index, result) in self.m.copy_args(merge.value()).into_iter().enumerate() {
            let value = self.choose(&exits, index, self.m.ty(result), self.m.flags(result));
            self.m.replace(result, value);
        }
        (escapes, !exits.is_empty())
    }

    /// What the edge that is taken passes at `index`.
    fn choose(&mut self, edges: &[Edge], index: usize, ty: Type, flags: Flags) -> Value {
        let mut value = self.m.undef(ty);
        for edge in edges.iter().rev() {
            let passed = self.m.resolve(edge.args[index]);
            value =
                match edge.condition.filter(|_| passed != value && self.m.op(value) != Op::Undef) {
                    Some(condition) => {
                        let select = self.b().op(Op::Select, &[condition, passed, value]);
                        self.m.add_flags(select, flags & Flags::INHERITED);
                        select
                    }
                    None => passed,
                };
        }
        if flags.contains(Flags::NON_UNIFORM) && !self.m.flags(value).contains(Flags::NON_UNIFORM) {
            value = self.b().op(Op::Copy, &[value]);
            self.m.add_flags(value, Flags::NON_UNIFORM);
        }
        value
    }

    fn finish(&mut self, returns: Vec<Edge>) {
        let ty = self.m.ty(self.m.owner(self.body));
        let result = (ty != Type::VOID).then(|| self.choose(&returns, 0, ty, Flags::empty()));
        if let Some((op, condition)) = self.discard {
            let (test, [yes, no]) = self.b().if_else(condition);
            let mut b = Builder::at_end(self.m, yes);
            b.effect(op, &[]);
            (op == Op::Demote).then(|| b.exit(test, &[]));
            Builder::at_end(self.m, no).exit(test, &[]);
        }
        self.b().effect(Op::Return, result.as_slice());
    }

    fn instruction(&mut self, inst: Value, mask: Mask) {
        let (op, is_guarded) = (self.m.op(inst), mask.is_some() || self.discard.is_some());
        if is_guarded && matches!(op, Op::ModfStore | Op::FrexpStore) {
            let apart = self.m.new_block();
            self.m.remove(inst);
            self.m.insert_before(apart.value(), inst);
            if crate::utils::pairs::split_off_store(self.m, inst) {
                self.block(apart, mask);
                return;
            }
        }
        match op {
            _ if !is_guarded => {}
            Op::Load | Op::Store => {
                self.m.args_mut(inst)[0] = self.safe_pointer(self.m.arg(inst, 0), mask)
            }
            Op::UDiv | Op::UMod | Op::SDiv | Op::SRem | Op::SMod
                if !is_speculatable(self.m, inst) =>
            {
                self.m.args_mut(inst)[1] = self.or_else(self.m.arg(inst, 1), 1, mask);
            }
            Op::FToU | Op::FToS => {
                self.m.args_mut(inst)[0] = self.or_else(self.m.arg(inst, 0), 0, mask);
            }
            _ if poison::may_overshoot(self.m, inst) => {
                // The amount of a shift, or the offset and the count of a bit field.
                let first = if op == Op::BitInsert { 2 } else { 1 };
                for index in first..self.m.args(inst).len() {
                    self.m.args_mut(inst)[index] = self.or_else(self.m.arg(inst, index), 0, mask);
                }
            }
            Op::ExtractLane | Op::InsertLane => {
                let last = self.m.args(inst).len() - 1;
                self.m.args_mut(inst)[last] =
                    self.safe_index(self.m.ty(self.m.arg(inst, 0)), self.m.arg(inst, last), mask);
            }
            _ => {}
        }
        match op {
            Op::Store => self.store(inst, mask),
            _ if op.is(Props::WRITES) && !self.m.is_pure(inst) => self.written = None,
            _ => {}
        }
        self.m.remove(inst);
        self.m.insert_before(self.body.value(), inst);
    }

    /// `value` where the program would have come here, and elsewhere a harmless constant.
    fn or_else(&mut self, value: Value, harmless: u64, mask: Mask) -> Value {
        let (runs, is_alive) = (
            self.mask_value(mask),
            self.discard.map(|(_, is_gone)| self.b().op(Op::Not, &[is_gone])),
        );
        let (condition, harmless) =
            (both(&mut self.b(), runs, is_alive), self.m.splat(self.m.ty(value), harmless));
        condition.map_or(value, |condition| self.b().op(Op::Select, &[condition, value, harmless]))
    }

    fn safe_index(&mut self, indexed: Type, index: Value, mask: Mask) -> Value {
        let known = self.m.index_value(index);
        let is_in_range =
            known.is_some_and(|known| known < self.m.part_count(indexed).unwrap_or(1));
        if is_in_range { index } else { self.or_else(index, 0, mask) }
    }

    /// The access chain is made again, since it may have been made outside the guard of its use.
    fn safe_pointer(&mut self, pointer: Value, mask: Mask) -> Value {
        let (root, path) = (self.m.root_of(pointer), self.m.access_path(pointer));
        let (mut ty, mut args) = (self.m.pointee_of(root), Values::from_slice(&[root]));
        let has_descriptors = matches!(
            self.m.class_of(root),
            Some(
                StorageClass::Uniform | StorageClass::UniformConstant | StorageClass::StorageBuffer
            )
        );
        for &index in &path {
            args.push(match self.m.kind(ty) {
                // A mask differs between invocations, and the index of a descriptor may not.
                TypeKind::Array { len: Some(len), .. } if has_descriptors && args.len() == 1 => {
                    self.clamped(index, len)
                }
                _ => self.safe_index(ty, index, mask),
            });
            ty = self.m.part_type(ty, self.m.index_value(index).unwrap_or(0)).unwrap_or(ty);
        }
        if args[1..] == path[..] {
            return pointer;
        }
        let (ty, flags) = (self.m.ty(pointer), self.m.flags(pointer) & Flags::INHERITED);
        let safe = self.b().inst(Op::Access, ty, &args);
        self.m.add_flags(safe, flags);
        safe
    }

    fn clamped(&mut self, index: Value, len: Value) -> Value {
        if self
            .m
            .index_value(index)
            .zip(self.m.index_value(len))
            .is_some_and(|(index, len)| index < len)
        {
            return index;
        }
        let (ty, flags) = (self.m.ty(index), self.m.flags(index) & Flags::INHERITED);
        let is_as_wide = self.m.shape(ty).map(|shape| shape.scalar.width)
            == self.m.shape(self.m.ty(len)).map(|shape| shape.scalar.width);
        let len = if is_as_wide { len } else { self.b().inst(Op::SConvert, ty, &[len]) };
        let (is_in_range, zero) = (self.b().op(Op::ULt, &[index, len]), self.m.null(ty));
        let safe = self.b().op(Op::Select, &[is_in_range, index, zero]);
        self.m.add_flags(safe, flags);
        safe
    }

    /// `*p = x` → `*p = mask ? x : *p`, unless what is there is undefined.
    fn store(&mut self, store: Value, mask: Mask) {
        let (m, pointer) = (&*self.m, self.m.arg(store, 0));
        let root = m.root_of(pointer);
        let is_output = m.class_of(pointer) == Some(StorageClass::Output)
            && m.op(root) == Op::Global
            && m.args(root).is_empty();
        let mut is_first = false;
        if let Some(written) = self.written.as_mut().filter(|_| is_output) {
            is_first = !written.iter().rev().any(|&other| memory::may_alias(m, pointer, other));
            written.extend((written.last() != Some(&pointer)).then_some(pointer));
        }
        if let Some(condition) = self.mask_value(mask.filter(|_| !is_first)) {
            let (new, old) = (self.m.arg(store, 1), self.b().op(Op::Load, &[pointer]));
            self.m.args_mut(store)[1] = self.b().op(Op::Select, &[condition, new, old]);
        }
    }
}
