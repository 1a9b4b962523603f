//! Arithmetic, lane by lane.

use super::Scalarizer;
use crate::analysis::bodies;
use crate::utils::ops::{gives_pair, is_reduction, touches_vectors};
use crate::utils::pairs::{plain_struct, split_off_store};
use planish_ir::{Module, Op, Primitives, Props, Target, Value, Values};
use std::sync::LazyLock;

/// Leaves only arithmetic that goes lane by lane. Every formula keeps the bits.
pub fn spell_out_reductions(m: &mut Module) -> bool {
    static LANEWISE: LazyLock<Target> = LazyLock::new(|| {
        let mut target = Target::vulkan();
        target.leaves = Primitives::built_ins(|op| target.has(op) && !is_reduction(op));
        target
    });
    let mut changed = false;
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| match m.op(inst) {
            Op::ModfStore | Op::FrexpStore if touches_vectors(m, inst) => {
                changed |= split_off_store(m, inst)
            }
            op if is_reduction(op) && touches_vectors(m, inst) => {
                if let Some(expansion) = planish_ir::expand(m, inst, &LANEWISE, false) {
                    m.substitute(inst, expansion.value);
                    changed = true;
                }
            }
            _ => {}
        });
    }
    changed
}

impl Scalarizer<'_> {
    /// The leaves of the result, if `inst` can be done on those of its operands.
    pub(super) fn arithmetic(&mut self, inst: Value, args: &[Value]) -> Option<Values> {
        let (op, ty) = (self.m.op(inst), self.m.ty(inst));
        // A partitioned reduction has a second vector, its ballot, which is not taken lane by lane.
        let mut vectors =
            args.iter().map(|&arg| self.m.ty(arg)).filter(|&ty| self.m.vector_len(ty).is_some());
        let across_subgroup = (Op::SubgroupElect..=Op::SubgroupQuadSwap).contains(&op)
            && vectors.next() == Some(ty)
            && vectors.next().is_none();
        match op {
            Op::Bitcast | Op::PackDouble | Op::UnpackDouble => self.bitcast(ty, args[0]),
            Op::SubgroupAllEqual
                if let &[scope, value] = args
                    && self.is_split(self.m.ty(value)) =>
            {
                let each: Values = self
                    .leaves_of(value)
                    .into_iter()
                    .map(|lane| self.b().inst(op, ty, &[scope, lane]))
                    .collect();
                each.into_iter()
                    .reduce(|all, lane| self.b().op(Op::And, &[all, lane]))
                    .map(|all| Values::from_slice(&[all]))
            }
            _ if !self.is_split(ty) => None,
            _ if gives_pair(op) && touches_vectors(self.m, inst) => {
                let types = self.leaf_types(ty);
                let pair = plain_struct(self.m, &[types[0], types[types.len() - 1]]);
                let pairs = self.lanewise(inst, op, &vec![pair; types.len() / 2], args);
                Some(
                    [0, 1]
                        .into_iter()
                        .flat_map(|half| pairs.iter().map(move |&pair| (pair, half)))
                        .map(|(pair, half)| self.extract(pair, half))
                        .collect(),
                )
            }
            _ if op.is(Props::LANEWISE) || across_subgroup => {
                let op = match op {
                    Op::Scale => Op::FMul,
                    Op::BroadcastDiv => Op::FDiv,
                    op => op,
                };
                let types = self.leaf_types(ty);
                Some(self.lanewise(inst, op, &types, args))
            }
            _ => None,
        }
    }

    /// One instruction for each of `types`. A scalar operand serves them all.
    fn lanewise(
        &mut self,
        inst: Value,
        op: Op,
        types: &[planish_ir::Type],
        args: &[Value],
    ) -> Values {
        let operands: Vec<Values> = args.iter().map(|&arg| self.leaves_of(arg)).collect();
        let lane = |(index, &ty)| {
            let args: Values =
                operands.iter().map(|leaves: &Values| leaves[index % leaves.len()]).collect();
            self.b().inst(op, ty, &args)
        };
        let lanes: Values = types.iter().enumerate().map(lane).collect();
        self.name_leaves(inst, &lanes);
        lanes
    }
}
