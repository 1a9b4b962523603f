//! Arithmetic, lane by lane.

use super::Scalarizer;
use super::values::single_leaf;
use crate::utils::bodies;
use crate::utils::build::conjunction;
use crate::utils::ops::{gives_pair, touches_vectors};
use crate::utils::pairs::{plain_struct, split_off_store};
use planish_ir::{Module, Op, Primitives, Props, Target, Type, Value, Values};
use std::sync::LazyLock;

/// Vulkan without its reductions. To expand for it is to spell those out.
static LANEWISE_TARGET: LazyLock<Target> = LazyLock::new(|| {
    let mut target = Target::vulkan();
    target.leaves = Primitives::built_ins(|op| target.has(op) && !op.is(Props::CROSS_LANE));
    target
});

/// Leaves only arithmetic that goes lane by lane, and says whether there was any other. Every formula
/// keeps the bits.
pub fn expand_reductions(m: &mut Module) -> bool {
    let mut changed = false;
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| match m.op(inst) {
            Op::ModfStore | Op::FrexpStore if touches_vectors(m, inst) => {
                changed |= split_off_store(m, inst);
            }
            op if op.is(Props::CROSS_LANE) && touches_vectors(m, inst) => {
                if let Some(expansion) = planish_ir::expand(m, inst, &LANEWISE_TARGET, false) {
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
    pub(super) fn split_arithmetic(&mut self, inst: Value, operands: &[Value]) -> Option<Values> {
        let op = self.m.op(inst);
        let ty = self.m.ty(inst);
        match (op, operands) {
            (Op::Bitcast | Op::PackDouble | Op::UnpackDouble, &[source]) => {
                self.split_bitcast(ty, source)
            }
            (Op::SubgroupAllEqual, &[scope, value]) if self.is_split(self.m.ty(value)) => {
                self.split_all_equal(ty, scope, value)
            }
            _ if !self.is_split(ty) => None,
            _ if gives_pair(op) && touches_vectors(self.m, inst) => {
                self.split_pair_op(inst, operands)
            }
            _ if op.is(Props::LANEWISE) || is_lanewise_subgroup_op(self.m, inst) => {
                let scalar_op = match op {
                    Op::Scale => Op::FMul,
                    Op::BroadcastDiv => Op::FDiv,
                    op => op,
                };
                let types = self.leaf_types(ty);
                Some(self.build_each_lane(inst, scalar_op, &types, operands))
            }
            _ => None,
        }
    }

    /// A vector is equal across a subgroup if each of its lanes is.
    fn split_all_equal(&mut self, ty: Type, scope: Value, vector: Value) -> Option<Values> {
        let mut tests = Values::new();
        for lane in self.leaves_of(vector) {
            tests.push(self.builder().inst(Op::SubgroupAllEqual, ty, &[scope, lane]));
        }
        let mut all = None;
        for test in tests {
            all = conjunction(&mut self.builder(), all, Some(test));
        }
        all.map(single_leaf)
    }

    /// A pair of vectors comes from a pair of scalars for each lane.
    fn split_pair_op(&mut self, inst: Value, operands: &[Value]) -> Option<Values> {
        let leaf_types = self.leaf_types(self.m.ty(inst));
        let [first_type, .., second_type] = *leaf_types else { return None };
        let pair_type = plain_struct(self.m, &[first_type, second_type]);
        let pair_types = vec![pair_type; leaf_types.len() / 2];
        let pairs = self.build_each_lane(inst, self.m.op(inst), &pair_types, operands);
        let mut leaves = Values::new();
        for member in [0, 1] {
            for &pair in &pairs {
                leaves.push(self.extract(pair, member));
            }
        }
        Some(leaves)
    }

    /// Builds an `op` for each of `types`, in place of `inst`. A scalar operand serves them all.
    fn build_each_lane(
        &mut self,
        inst: Value,
        op: Op,
        types: &[Type],
        operands: &[Value],
    ) -> Values {
        let operands: Vec<Values> = operands.iter().map(|&it| self.leaves_of(it)).collect();
        let mut lanes = Values::new();
        for (lane, &ty) in types.iter().enumerate() {
            let scalars: Values = operands.iter().map(|it| it[lane % it.len()]).collect();
            lanes.push(self.builder().inst(op, ty, &scalars));
        }
        self.inherit_metadata(inst, &lanes);
        lanes
    }
}

/// Whether `inst` is a subgroup op whose only vector operand is like its result. A partitioned
/// reduction has a second vector, its ballot, which is not taken lane by lane.
fn is_lanewise_subgroup_op(m: &Module, inst: Value) -> bool {
    let types = m.args(inst).iter().map(|&operand| m.ty(operand));
    let mut vectors = types.filter(|&ty| m.vector_len(ty).is_some());
    (Op::SubgroupElect..=Op::SubgroupQuadSwap).contains(&m.op(inst))
        && vectors.next() == Some(m.ty(inst))
        && vectors.next().is_none()
}
