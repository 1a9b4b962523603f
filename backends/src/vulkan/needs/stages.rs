//! The limits of each stage: the size of a workgroup or a frame, and the locations.

use super::Needs;
use ash::vk;
use planish_ir::Result;
use planish_ir::spirv::{Capability, ExecutionMode};
use planish_runtime::{Job, Place, Port, Stage, unsupported};

/// The components of `Position`, which the generated vertex stage writes beside the inputs.
const POSITION_COMPONENTS: u64 = 4;

/// How many locations the ports take, with the gaps between them.
pub fn location_count(ports: &[Port]) -> u64 {
    let end = |port: &Port| match port.lane.place {
        Place::Location(location) => u64::from(location) + 1,
        _ => 0,
    };
    ports.iter().map(end).max().unwrap_or(0)
}

impl Needs<'_> {
    pub(super) fn check_stage(&self, job: &Job) -> Result<()> {
        match self.program.interface().stage {
            Stage::Compute { workgroup } => self.check_dispatch(workgroup, job),
            Stage::Fragment => {
                self.check_frame(job.size)?;
                self.check_inputs()?;
                self.check_outputs()
            }
            _ => Err(unsupported("the Vulkan runner executes compute and fragment shaders")
                .with_help("use `--device interpreter`")),
        }
    }

    fn check_dispatch(&self, workgroup: [u32; 3], job: &Job) -> Result<()> {
        let support = self.support;
        let limits = &support.limits;
        for (axis, side) in workgroup.into_iter().enumerate() {
            let limit = ("maxComputeWorkGroupSize", limits.max_compute_work_group_size[axis]);
            support.at_most("a side of the workgroup", side.into(), limit)?;
            let limit = ("maxComputeWorkGroupCount", limits.max_compute_work_group_count[axis]);
            let end = u64::from(job.first_group[axis]) + u64::from(job.groups[axis]);
            support.at_most("the count of workgroups", end, limit)?;
        }
        let invocations = workgroup.into_iter().map(u64::from).product();
        let limit = ("maxComputeWorkGroupInvocations", limits.max_compute_work_group_invocations);
        support.at_most("the size of the workgroup", invocations, limit)?;
        if self.m.mode(self.program.entry().function, ExecutionMode::LocalSizeId).is_some() {
            support
                .require("`LocalSizeId`", ("maintenance4", support.features.v13.maintenance4))?;
        }
        Ok(())
    }

    fn check_frame(&self, [width, height]: [u32; 2]) -> Result<()> {
        let support = self.support;
        let limit = ("maxFramebufferWidth", support.limits.max_framebuffer_width);
        support.at_most("the frame's width", width.into(), limit)?;
        let limit = ("maxFramebufferHeight", support.limits.max_framebuffer_height);
        support.at_most("the frame's height", height.into(), limit)
    }

    /// Built-ins count against the same limits as locations do.
    fn check_inputs(&self) -> Result<()> {
        let support = self.support;
        let inputs = &self.program.interface().inputs;
        let located = 4 * location_count(inputs);
        let built_in = inputs.iter().filter(|port| matches!(port.lane.place, Place::BuiltIn(_)));
        support.at_most(
            "the count of input components, up to the last location and with the built-ins,",
            located + built_in.count() as u64,
            ("maxFragmentInputComponents", support.limits.max_fragment_input_components),
        )?;
        support.at_most(
            "the count of components that the vertex stage must write, with the position,",
            located + POSITION_COMPONENTS,
            ("maxVertexOutputComponents", support.limits.max_vertex_output_components),
        )?;
        let features = &support.features;
        if features.has_extension(vk::KHR_PORTABILITY_SUBSET_NAME)
            && self.m.has_capability(Capability::InterpolationFunction)
        {
            let is_present = features.portability.shader_sample_rate_interpolation_functions;
            let feature = ("shaderSampleRateInterpolationFunctions", is_present);
            support.require("an interpolation function", feature)?;
        }
        Ok(())
    }

    fn check_outputs(&self) -> Result<()> {
        let support = self.support;
        let outputs = &self.program.interface().outputs;
        if outputs.iter().any(|port| matches!(port.lane.place, Place::SecondSource(_))) {
            return Err(unsupported("the Vulkan runner has no dual-source blending"));
        }
        for limit in [
            ("maxFragmentOutputAttachments", support.limits.max_fragment_output_attachments),
            ("maxColorAttachments", support.limits.max_color_attachments),
        ] {
            support.at_most("the count of output locations", location_count(outputs), limit)?;
        }
        Ok(())
    }
}
