//! The stages and types that subgroup ops may have, and the size that subgroups run at.

use super::{Needs, stage_flags};
use crate::vulkan::support::Support;
use ash::vk;
use planish_ir::spirv::{Capability, Op as Spv};
use planish_ir::{Module, Op, Result, Spelling, Value, Version};
use planish_runtime::{Program, Stage};

/// What a pipeline asks of the subgroups of a shader.
pub struct SubgroupControl {
    /// The size, where the driver would otherwise choose among several.
    pub required_size: Option<u32>,
    /// Cooperative matrices need full subgroups, which only SPIR-V 1.6 implies.
    pub requires_full: bool,
}

impl SubgroupControl {
    pub fn of(support: &Support, program: &Program) -> Self {
        let m = program.module();
        let sizes = &support.subgroup_sizes;
        let can_choose = sizes.min_subgroup_size != sizes.max_subgroup_size
            && support.features.v13.subgroup_size_control == vk::TRUE
            && sizes.required_subgroup_size_stages.contains(stage_flags(program));
        SubgroupControl {
            required_size: (can_choose && uses_subgroups(m))
                .then_some(support.subgroups.subgroup_size),
            requires_full: m.has_capability(Capability::CooperativeMatrixKHR)
                && m.header.version < Version::V1_6
                && program.interface().stage != Stage::Fragment,
        }
    }
}

fn uses_subgroups(m: &Module) -> bool {
    use Capability::*;
    let capabilities = [
        GroupNonUniform,
        GroupNonUniformVote,
        GroupNonUniformArithmetic,
        GroupNonUniformBallot,
        GroupNonUniformShuffle,
        GroupNonUniformShuffleRelative,
        GroupNonUniformClustered,
        GroupNonUniformQuad,
        GroupNonUniformRotateKHR,
        CooperativeMatrixKHR,
    ];
    capabilities.into_iter().any(|capability| m.has_capability(capability))
}

/// The opcode and the operands of a subgroup op, whether or not the IR models it.
fn as_subgroup_op(m: &Module, inst: Value) -> Option<(Spv, &[Value])> {
    let (opcode, operands) = match (m.op(inst), m.op(inst).spelling()) {
        (Op::Opaque, _) => (m.opaque_opcode(inst)?, m.as_opaque(inst)?.operands),
        (_, Spelling::Core(opcode)) => (opcode, m.args(inst)),
        _ => return None,
    };
    let core = Spv::GroupNonUniformElect as u32..=Spv::GroupNonUniformQuadSwap as u32;
    let is_subgroup_op = core.contains(&(opcode as u32))
        || matches!(
            opcode,
            Spv::GroupNonUniformRotateKHR
                | Spv::GroupNonUniformQuadAllKHR
                | Spv::GroupNonUniformQuadAnyKHR
        );
    is_subgroup_op.then_some((opcode, operands))
}

impl Needs<'_> {
    /// Which ops a device has is checked with the capabilities.
    pub(super) fn check_subgroups(&self) -> Result<()> {
        let support = self.support;
        let control = SubgroupControl::of(support, self.program);
        if control.requires_full {
            let feature = ("computeFullSubgroups", support.features.v13.compute_full_subgroups);
            support.require("a cooperative matrix before SPIR-V 1.6", feature)?;
        }
        if let Some(size) = control.required_size
            && let Stage::Compute { workgroup } = self.program.interface().stage
        {
            let invocations: u64 = workgroup.into_iter().map(u64::from).product();
            let most = support.subgroup_sizes.max_compute_workgroup_subgroups;
            support.at_most(
                "the count of subgroups in a workgroup",
                invocations.div_ceil(size.max(1).into()),
                ("maxComputeWorkgroupSubgroups", most),
            )?;
        }
        for &inst in &self.insts {
            if let Some((opcode, operands)) = as_subgroup_op(&self.m, inst) {
                self.check_subgroup_op(opcode, operands)?;
            }
        }
        Ok(())
    }

    fn check_subgroup_op(&self, opcode: Spv, operands: &[Value]) -> Result<()> {
        let m = &self.m;
        let support = self.support;
        let features = &support.features;
        let stage = stage_flags(self.program);
        if !support.subgroups.supported_stages.contains(stage) {
            return Err(
                support.lacks(format_args!("{stage:?} among its `subgroupSupportedStages`"))
            );
        }
        let mut scalars = operands.iter().filter_map(|&operand| m.shape(m.ty(operand)));
        let is_extended = scalars.any(|shape| match shape.scalar.width {
            8 | 16 => true,
            64 => shape.scalar.is_int(),
            _ => false,
        });
        if is_extended {
            support.require(
                "a subgroup op on 8 or 16 bits or on 64-bit integers",
                ("shaderSubgroupExtendedTypes", features.v12.shader_subgroup_extended_types),
            )?;
        }
        match (opcode, operands) {
            (Spv::GroupNonUniformRotateKHR, [_scope, _value, _delta, _cluster_size]) => support
                .require(
                    "a clustered rotation",
                    (
                        "shaderSubgroupRotateClustered",
                        features.rotate.shader_subgroup_rotate_clustered,
                    ),
                ),
            (
                Spv::GroupNonUniformBroadcast | Spv::GroupNonUniformQuadBroadcast,
                &[_scope, _value, id],
            ) if !m.is_constant(self.resolve(id)) => support.require(
                "a broadcast from a computed invocation",
                ("subgroupBroadcastDynamicId", features.v12.subgroup_broadcast_dynamic_id),
            ),
            _ => Ok(()),
        }
    }
}
