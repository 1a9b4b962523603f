//! Writes each image, sampler and sampled image in the block that uses it.
//!
//! SPIR-V wants a handle to be loaded or combined in the block of each instruction that takes it.
//! In the IR it is a value like any other, so it is not written where it stands. Each block that
//! uses it writes it again.

use super::legalize::place_for_operand;
use super::{Id, Writer};
use planish_ir::{Builder, Cloner, Module, Op, Value};
use rspirv::spirv::Op as Spv;

/// In [`Body::handle_blocks`](super::flow::Body), for a handle that no block has yet.
const NOWHERE: Id = Id::MAX;

/// How long a chain of copies is written again. The copy after that stays where it is.
const LONGEST_CHAIN: usize = 64;

/// Puts a copy that is written in place between a handle and the jump or the loop that passes it.
/// Bindless textures allow such a phi.
pub(super) fn copy_passed_handles(m: &mut Module, edge: Value) {
    for index in m.args(edge).len() - m.edge_args(edge).len()..m.args(edge).len() {
        let passed = m.resolve(m.arg(edge, index));
        let ty = m.ty(passed);
        if !m.is_plain(ty) && m.is_handle(ty) && !m.is_module_level(passed) {
            let args = [m.literal(Spv::CopyObject as u32), passed];
            let place = place_for_operand(m, edge, passed);
            m.args_mut(edge)[index] = Builder::before(m, place).inst(Op::Opaque, ty, &args);
        }
    }
}

/// Gives each use a handle of its own in the IR, just before it, for a writer other than this one.
pub(super) fn repeat_at_each_use(m: &mut Module) {
    fn repeat_operands(m: &mut Module, cloner: &mut Cloner, user: Value, depth: usize) {
        for index in 0..m.args(user).len() {
            let handle = m.arg(user, index);
            if depth < LONGEST_CHAIN && m.is_repeatable_handle(handle) {
                let copy = cloner.copy(m, handle, user);
                cloner.map(handle, handle);
                m.args_mut(user)[index] = copy;
                repeat_operands(m, cloner, copy, depth + 1);
            }
        }
    }
    let (mut cloner, mut originals) = (Cloner::default(), Vec::new());
    m.rewrite(|m, inst| match m.is_repeatable_handle(inst) {
        true => originals.push(inst),
        false => repeat_operands(m, &mut cloner, inst, 0),
    });
    // An original is still used only where a chain was cut short.
    let is_short = |&handle: &Value| {
        let source =
            |&value: &Value| m.args(value).first().copied().filter(|&v| m.is_repeatable_handle(v));
        std::iter::successors(Some(handle), source).nth(LONGEST_CHAIN - 1).is_none()
    };
    if originals.iter().all(is_short) {
        for original in originals {
            m.remove(original);
        }
    }
}

impl Writer<'_> {
    /// Leaves `inst` to its users if it gives a handle, and gives the same wherever it runs.
    pub(super) fn defer_handle(&mut self, inst: Value) -> bool {
        let m = self.module;
        let is_deferred = m.is_repeatable_handle(inst)
            && (m.op(inst) == Op::Combine || self.is_short_chain(m.arg(inst, 0)));
        if is_deferred {
            self.body.handle_blocks[inst] = NOWHERE;
            self.body.has_handles = true;
        }
        is_deferred
    }

    fn is_short_chain(&self, handle: Value) -> bool {
        let source = |&value: &Value| self.module.args(value).first().copied();
        let chain = std::iter::successors(Some(handle), source);
        let mut deferred = chain.take_while(|&value| self.body.handle_blocks[value] != 0);
        deferred.nth(LONGEST_CHAIN).is_none()
    }

    /// Writes the handles that `inst` takes, unless the current block has them.
    #[inline]
    pub(super) fn handle_operands(&mut self, inst: Value) {
        for &arg in self.module.args(inst) {
            let block = self.body.handle_blocks[arg];
            if block != 0 && block != self.body.label {
                self.write_handle(arg);
            }
        }
    }

    #[inline(never)]
    fn write_handle(&mut self, handle: Value) {
        self.handle_operands(handle);
        self.body.handle_blocks[handle] = self.body.label;
        self.ids[handle] = 0;
        self.encode(handle);
    }
}
