//! Dead code elimination: keeps what an effect depends on, and removes the rest.

mod liveness;
mod overwritten;

use crate::analysis::bodies;
use crate::analysis::memory::{self, MemoryScope};
use crate::manager::{Context, Pass};
use liveness::Liveness;
use planish_ir::{Block, Module, Op, Props, Result, Value, Values};

pub static DCE: Pass =
    Pass::new("dce", "removes dead instructions, stores, lanes, functions and globals", run)
        .knowing_cascades()
        .ignoring_dead_values();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let live = liveness::find(m, cx.settings().preserve_bindings, cx.scratch());
    let declared = m.globals().len() + m.functions().len();
    m.retain_globals(|global| live.is_live(global));
    m.retain_functions(|function| live.is_live(function.value()));
    let mut removed = Removed::Nothing;
    removed.note(declared != m.globals().len() + m.functions().len(), Removed::Values);
    for body in bodies(m) {
        sweep(m, &live, body, &mut removed);
        if cx.settings().preshader.is_some() {
            m.walk_mut(body, &mut |m, inst| {
                removed.note(drop_shared_lanes(m, &live, inst), Removed::More)
            });
        }
    }
    let only_values = removed == Removed::Values;
    (cx.change.is_final, cx.change.only_dead_values) = (only_values, only_values);
    Ok(removed != Removed::Nothing)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Removed {
    Nothing,
    /// What nothing used, and that had no bearing on memory or control flow.
    Values,
    More,
}

impl Removed {
    fn note(&mut self, happened: bool, what: Removed) {
        if happened {
            *self = what.max(*self);
        }
    }
}

fn is_mere_value(m: &Module, inst: Value) -> bool {
    m.op(inst).is(Props::PURE)
        || (m.op(inst) == Op::Load && memory::scope(m, inst) == MemoryScope::Constant)
}

fn sweep(m: &mut Module, live: &Liveness, block: Block, removed: &mut Removed) {
    let mut cursor = m.cursor(block);
    while let Some(inst) = cursor.next(m) {
        match m.op(inst) {
            Op::Unreachable => {}
            _ if !live.is_live(inst) => {
                removed.note(
                    true,
                    if is_mere_value(m, inst) { Removed::Values } else { Removed::More },
                );
                m.remove(inst);
            }
            Op::Construct | Op::Shuffle | Op::Insert => {
                removed.note(drop_dead_lanes(m, live, inst), Removed::More)
            }
            op if op.is(Props::JUMP) => drop_dead_args(m, live, inst, m.target(inst)),
            op if op.is(Props::CONSTRUCT) => {
                let blocks = m.blocks(inst);
                if op == Op::Loop {
                    drop_dead_args(m, live, inst, blocks[0]);
                }
                blocks.iter().for_each(|&inner| sweep(m, live, inner, removed));
                for &target in blocks.iter().chain(&[m.merge(inst)]) {
                    if m.params(target).iter().any(|&param| !live.is_live(param)) {
                        let kept: Values =
                            m.params(target).iter().copied().filter(|&p| live.is_live(p)).collect();
                        m.set_params(target, &kept);
                        removed.note(true, Removed::Values);
                    }
                }
            }
            _ => {}
        }
    }
}

fn drop_dead_args(m: &mut Module, live: &Liveness, edge: Value, target: Block) {
    if m.params(target).iter().any(|&param| !live.is_live(param)) {
        let params = m.copy_args(target.value());
        m.retain_edge_args(edge, |index| live.is_live(params[index]));
    }
}

/// An operand that only fed dead lanes becomes undefined, and an insert into a dead lane goes.
fn drop_dead_lanes(m: &mut Module, live: &Liveness, inst: Value) -> bool {
    if m.vector_len(m.ty(inst)).is_none() {
        return false;
    }
    let mut changed = false;
    for index in 0..m.args(inst).len() {
        let arg = m.arg(inst, index);
        if !live.is_live(arg) && !m.is_constant(arg) && m.op(arg) != Op::Literal {
            m.args_mut(inst)[index] = m.undef(m.ty(arg));
            changed = true;
        }
    }
    if m.op(inst) == Op::Insert && live.lanes(inst) >> m.word(m.arg(inst, 2)) & 1 == 0 {
        m.substitute(inst, m.arg(inst, 1));
        changed = true;
    }
    changed
}

/// The same for an operand that something else still needs. That gains nothing by itself, but a
/// preshader may take the other use away, and what this leads to must be found before it is made.
fn drop_shared_lanes(m: &mut Module, live: &Liveness, inst: Value) -> bool {
    if m.op(inst) != Op::Construct || m.vector_len(m.ty(inst)).is_none() {
        return false;
    }
    let (pieces, mut lanes) = (m.copy_args(inst), live.lanes(inst));
    // A splat has rules of its own, and stays one.
    let is_splat = pieces.iter().all(|&piece| piece == pieces[0]);
    for (index, &piece) in pieces.iter().enumerate() {
        let len = m.vector_len(m.ty(piece)).unwrap_or(1);
        if lanes & ((1 << len) - 1) == 0 && !is_splat && !m.is_constant(piece) {
            m.args_mut(inst)[index] = m.undef(m.ty(piece));
        }
        lanes >>= len;
    }
    *m.args(inst) != *pieces
}
