//! Copies images and samplers, which SPIR-V wants loaded or combined in the block of each use.
//!
//! Our own encoder repeats them as it goes. It cannot do so for one that a jump passes.

use super::place_for_operand;
use planish_ir::{Builder, Cloner, Module, Op, Value};
use rspirv::spirv::Op as Spv;

/// How long a chain of copies is written again. The copy after that stays where it is.
pub(crate) const LONGEST_CHAIN: usize = 64;

/// What a handle is loaded, copied or taken from.
pub(crate) fn source_of(m: &Module, handle: Value) -> Option<Value> {
    m.args(handle).first().copied()
}

/// Puts a copy that is written in place between a handle and the jump or the loop that passes it.
/// Bindless textures allow such a phi.
pub(super) fn copy_passed_handles(m: &mut Module, edge: Value) {
    if m.edge_args(edge).iter().all(|&passed| m.is_plain(m.ty(passed))) {
        return;
    }
    for index in 0..m.edge_args(edge).len() {
        let passed = m.resolve(m.edge_args(edge)[index]);
        let ty = m.ty(passed);
        if !m.is_plain(ty) && m.is_handle(ty) && !m.is_module_level(passed) {
            let args = [m.literal(Spv::CopyObject as u32), passed];
            let place = place_for_operand(m, edge, passed);
            let copy = Builder::before(m, place).inst(Op::Opaque, ty, &args);
            m.set_edge_arg(edge, index, copy);
        }
    }
}

/// Gives each use a handle of its own in the IR, just before it, for a writer other than our own.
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
    let mut cloner = Cloner::default();
    let mut originals = Vec::new();
    m.rewrite(|m, inst| {
        if m.is_repeatable_handle(inst) {
            originals.push(inst);
        } else {
            repeat_operands(m, &mut cloner, inst, 0);
        }
    });
    // An original is still used only where a chain was cut short.
    let is_short = |&handle: &Value| {
        let source =
            |&value: &Value| source_of(m, value).filter(|&source| m.is_repeatable_handle(source));
        std::iter::successors(Some(handle), source).nth(LONGEST_CHAIN - 1).is_none()
    };
    if originals.iter().all(is_short) {
        for original in originals {
            m.remove(original);
        }
    }
}
