//! Applies a target's lowerings: LLVM's `LibCall` and `Custom` actions.
//!
//! An instruction becomes a call to the helper whose overload fits it. Where only one for scalars
//! does, a vector is first taken lane by lane. A hook gets all of its instructions at once.

use crate::manager::Context;
use crate::utils::own_bodies;
use planish_ir::{
    Builder, Error, ErrorKind, Library, Linker, Lowering, LoweringAction, Module, Op, Props,
    Result, Type, Value, Values,
};
use std::sync::Arc;

/// The libraries that have been linked from, in one run of the pass.
#[derive(Default)]
pub struct Linkers(Vec<(Arc<dyn Library>, Linker)>);

impl Linkers {
    fn get(&mut self, m: &Module, library: &Arc<dyn Library>) -> Result<&mut Linker> {
        let known = self.0.iter().position(|(known, _)| Arc::ptr_eq(known, library));
        if known.is_none() {
            self.0.push((library.clone(), Linker::new(library.module(m.header.version)?)));
        }
        let index = known.unwrap_or(self.0.len() - 1);
        Ok(&mut self.0[index].1)
    }
}

/// Offers each instruction to the lowerings that are for it, and says whether any was taken.
pub fn apply(m: &mut Module, cx: &mut Context, linkers: &mut Linkers) -> Result<bool> {
    let target = &cx.settings().target;
    let mut changed = false;
    for lowering in &target.lowerings {
        let insts = instructions_for(m, cx, lowering);
        if insts.is_empty() {
            continue;
        }
        match &lowering.action {
            LoweringAction::Helper(library, name) => {
                let linker = linkers.get(m, library)?;
                if linker.overloads(name).is_empty() {
                    let message = format!(
                        "the library `{}` has no function `{name}`, which is to stand for `{lowering}`",
                        library.name()
                    );
                    return Err(Error::new(ErrorKind::Plugin, message));
                }
                for inst in insts {
                    m.resolve_operands(inst);
                    changed |= call_helper(m, linker, name, inst);
                }
            }
            LoweringAction::Hook(hook) => {
                changed |= m.lower_cascades();
                for warning in hook.lower(m, target, &insts)? {
                    cx.warn(warning);
                }
                changed |= insts.iter().any(|&it| !m.is_placed(it) || !lowering.applies_to(m, it));
            }
            _ => {}
        }
        m.resolve_aliases();
    }
    Ok(changed)
}

fn instructions_for(m: &Module, cx: &Context, lowering: &Lowering) -> Vec<Value> {
    let mut insts = Vec::new();
    if m.may_hold(lowering.op) {
        for body in own_bodies(m, &cx.settings().target) {
            m.walk(body, &mut |inst| {
                if lowering.applies_to(m, inst) {
                    insts.push(inst);
                }
            });
        }
    }
    insts
}

fn call_helper(m: &mut Module, linker: &mut Linker, name: &str, inst: Value) -> bool {
    let operands: Values = m.as_intrinsic(inst).map_or(m.args(inst), |(_, rest)| rest).into();
    let types: Vec<Type> = operands.iter().map(|&operand| m.ty(operand)).collect();
    let ty = m.ty(inst);
    let Some(overload) = linker.overload_for(name, m, &types, Some(ty)) else {
        let lanes: Vec<Type> = types.iter().map(|&ty| m.lane_type(ty)).collect();
        return linker.overload_for(name, m, &lanes, Some(m.lane_type(ty))).is_some()
            && split_lanes(m, inst);
    };
    let helper = linker.link(m, overload);
    let mut b = Builder::before(m, inst);
    let mut result = b.adapted_call(helper, &operands);
    if b.module.ty(result) != ty {
        result = b.inst(Op::Bitcast, ty, &[result]);
    }
    m.substitute(inst, result);
    true
}

/// Replaces a lane-wise op on vectors by one on each lane. Says whether it is such an op.
pub fn split_lanes(m: &mut Module, inst: Value) -> bool {
    let ty = m.ty(inst);
    let is_lanewise = match m.as_intrinsic(inst) {
        Some((intrinsic, _)) => intrinsic.is_lanewise(),
        None => m.op(inst).is(Props::LANEWISE),
    };
    let Some(len) = m.vector_len(ty).filter(|_| is_lanewise) else {
        return false;
    };
    let op = match m.op(inst) {
        Op::Scale => Op::FMul,
        Op::BroadcastDiv => Op::FDiv,
        op => op,
    };
    let lane = m.lane_type(ty);
    let operands = m.copy_args(inst);
    let mut b = Builder::replacing(m, inst);
    let mut lanes = Values::new();
    for index in 0..len as u32 {
        let mut scalars = Values::new();
        for &operand in &operands {
            let is_vector = b.module.vector_len(b.module.ty(operand)).is_some();
            scalars.push(if is_vector { b.extract(operand, &[index]) } else { operand });
        }
        lanes.push(b.inst(op, lane, &scalars));
    }
    let whole = b.inst(Op::Construct, ty, &lanes);
    m.replace(inst, whole);
    true
}
