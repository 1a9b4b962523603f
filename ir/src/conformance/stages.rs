//! The rules of entry points: their modes, their variables, and the ops that each stage has.

use super::operands::check_parameters;
use super::ports::Ports;
use super::{Check, Findings, Rule, is_assigned, is_for_shaders, require};
use crate::built_ins::Stages;
use crate::{
    EntryPoint, ExecutionMode, Function, HashMap, HashSet, ImageAction, Module, Op, Value,
};
use rspirv::dr::Operand;
use rspirv::spirv::{
    self, BuiltIn, Capability, Decoration, ExecutionMode as Mode, MemoryModel, Op as Spv,
    StorageClass,
};

pub const HAS_AN_ENTRY: Rule = "needs an entry point";

pub fn check_all(findings: &mut Findings) {
    let m = findings.m;
    findings.note_for_module(check_capabilities(m));
    let is_library = m.header.has(Capability::Linkage);
    findings.note_for_module(require(is_library || !m.entry_points.is_empty(), HAS_AN_ENTRY));
    let mut modes = HashMap::<Function, Vec<&ExecutionMode>>::default();
    for mode in &m.header.modes {
        modes.entry(mode.function).or_default().push(mode);
    }
    let mut names = HashSet::default();
    for entry in &m.entry_points {
        let is_unique = names.insert((entry.stage, &entry.name));
        let rule = "is an entry point with the name and the stage of another";
        findings.note(entry.function, require(is_unique, rule));
        let modes = modes.get(&entry.function).map_or(&[][..], Vec::as_slice);
        Entry { entry, stage: Stages::of(entry.stage), modes }.check(findings);
    }
}

fn check_capabilities(m: &Module) -> Check {
    for capability in &m.header.capabilities {
        let is_known = is_assigned(capability.word(), capability.known().is_some());
        require(is_known, "declares a capability that SPIR-V lacks")?;
    }
    require(
        !m.has_capability(Capability::Kernel) && !m.has_capability(Capability::Addresses),
        "declares a capability of OpenCL",
    )?;
    require(
        !m.header.has(Capability::VulkanMemoryModel)
            || m.header.memory_model == MemoryModel::Vulkan,
        "declares the capability VulkanMemoryModel, and has another memory model",
    )
}

struct Entry<'m> {
    entry: &'m EntryPoint,
    stage: Stages,
    modes: &'m [&'m ExecutionMode],
}

impl Entry<'_> {
    fn has_mode(&self, wanted: Mode) -> bool {
        self.modes.iter().any(|mode| mode.mode == wanted)
    }

    fn check(&self, findings: &mut Findings) {
        let m = findings.m;
        let function = self.entry.function;
        findings.note(function, self.check_modes(m));
        let reachable = m.reachable_from(function);
        let mut variables: Vec<Value> = reachable.used.iter().copied().collect();
        variables.extend(&self.entry.interface);
        variables.retain(|&variable| m.op(variable) == Op::Global);
        variables.sort_unstable();
        variables.dedup();

        let mut ports = Ports::new(self.stage);
        let mut has_push_constants = false;
        for variable in variables {
            let class = m.class_of(variable);
            if matches!(class, Some(StorageClass::Input | StorageClass::Output)) {
                ports.check(findings, variable);
            } else if reachable.used.contains(&variable) {
                findings.note(variable, self.check_variable(m, variable));
                if class == Some(StorageClass::PushConstant) {
                    let is_second = std::mem::replace(&mut has_push_constants, true)
                        && !m.has_capability(Capability::PushConstantBanksNV);
                    let rule = "is a second block of push constants in one entry point";
                    findings.note(variable, require(!is_second, rule));
                }
            }
        }
        for function in reachable.functions {
            m.walk(m.body(function), &mut |inst| findings.note(inst, self.check_op(m, inst)));
        }
    }

    fn check_modes(&self, m: &Module) -> Check {
        for (index, mode) in self.modes.iter().enumerate() {
            let is_known = is_assigned(mode.mode.word(), mode.mode.known().is_some());
            require(is_known, "has an execution mode that SPIR-V lacks")?;
            let Some(kind) = mode.mode.known() else { continue };
            check_parameters(m, Spv::ExecutionMode, kind as u32, &mode.operands).or(Err(
                "has an execution mode whose operands are not those that SPIR-V gives it",
            ))?;
            require(
                is_for_shaders(Operand::ExecutionMode(kind))
                    && !matches!(kind, Mode::OriginLowerLeft | Mode::PixelCenterInteger),
                "has an execution mode that Vulkan lacks",
            )?;
            let Some(stages) = stages_with(kind) else { continue };
            require(stages.contains(self.stage), "has an execution mode of another stage")?;
            require(
                self.modes[..index].iter().all(|earlier| earlier.mode != kind),
                "has an execution mode twice",
            )?;
            require(
                kind != Mode::LocalSize || mode.operands.iter().all(|&side| m.word(side) > 0),
                "has a workgroup with no invocations",
            )?;
        }
        require(
            self.stage != Stages::FRAGMENT || self.has_mode(Mode::OriginUpperLeft),
            "is a fragment shader, and so needs the mode OriginUpperLeft",
        )?;
        require(
            self.stage != Stages::COMPUTE
                || self.has_mode(Mode::LocalSize)
                || self.has_mode(Mode::LocalSizeId)
                || self.has_mode(Mode::TileShadingRateQCOM)
                || m.workgroup_size_constant().is_some(),
            "is a compute shader, and so needs the mode LocalSize",
        )
    }

    fn check_variable(&self, m: &Module, variable: Value) -> Check {
        use StorageClass::*;
        let has = |kind| m.has_decoration(variable, kind);
        match m.class_of(variable) {
            Some(Uniform | StorageBuffer | UniformConstant) => require(
                (has(Decoration::DescriptorSet) && has(Decoration::Binding))
                    || has(Decoration::BuiltIn),
                "is a resource, and so needs a `@DescriptorSet` and a `@Binding`",
            ),
            Some(Workgroup) => require(
                Stages::GROUPED.contains(self.stage),
                "is workgroup memory, which this stage lacks",
            ),
            _ => Ok(()),
        }
    }

    fn check_op(&self, m: &Module, inst: Value) -> Check {
        use Op::*;
        let op = m.op(inst);
        let is_in = |stages: Stages| require(stages.contains(self.stage), "is not for this stage");
        let takes_derivatives = (Ddx..=FwidthCoarse).contains(&op)
            || op == ImageLod
            || op.image_kind().is_some_and(|kind| kind.action == ImageAction::SampleImplicitLod);
        match op {
            _ if takes_derivatives => require(
                self.stage == Stages::FRAGMENT
                    || self.has_mode(Mode::DerivativeGroupQuadsKHR)
                    || self.has_mode(Mode::DerivativeGroupLinearKHR),
                "takes derivatives, which this stage lacks",
            ),
            Kill | Terminate | Demote | IsHelper | AtCentroid | AtSample | AtOffset => {
                is_in(Stages::FRAGMENT)
            }
            IgnoreIntersection | TerminateRay => is_in(Stages::ANY_HIT),
            EmitMeshTasks => is_in(Stages::TASK),
            Load | Store if let &[pointer, ..] = m.args(inst) => require(
                m.built_in(m.root_of(pointer)) != Some(BuiltIn::FragDepth)
                    || self.has_mode(Mode::DepthReplacing),
                "uses the depth, and so needs the mode DepthReplacing",
            ),
            Opaque => match m.opaque_opcode(inst) {
                Some(Spv::EmitVertex | Spv::EndPrimitive) => is_in(Stages::GEOMETRY),
                Some(Spv::EmitStreamVertex | Spv::EndStreamPrimitive) => is_in(Stages::GEOMETRY),
                Some(Spv::SetMeshOutputsEXT) => is_in(Stages::MESH),
                Some(Spv::TraceRayKHR | Spv::ExecuteCallableKHR) => is_in(Stages::RAY),
                Some(Spv::ReportIntersectionKHR) => is_in(Stages::RAY),
                Some(Spv::BeginInvocationInterlockEXT | Spv::EndInvocationInterlockEXT) => {
                    is_in(Stages::FRAGMENT)
                }
                _ => Ok(()),
            },
            _ => {
                let is_workgroup =
                    |&scope: &Value| m.bits(scope) == Some(spirv::Scope::Workgroup as u64);
                require(
                    (Stages::GROUPED | Stages::CONTROL).contains(self.stage)
                        || !m.scope_operands(inst).iter().any(is_workgroup),
                    "has the scope Workgroup, which this stage lacks",
                )
            }
        }
    }
}

/// The stages that a mode is for, if it is for some alone.
fn stages_with(mode: Mode) -> Option<Stages> {
    use Mode::*;
    Some(match mode {
        OriginUpperLeft
        | EarlyFragmentTests
        | DepthReplacing
        | DepthGreater
        | DepthLess
        | DepthUnchanged
        | PostDepthCoverage
        | StencilRefReplacingEXT
        | PixelInterlockOrderedEXT
        | PixelInterlockUnorderedEXT
        | SampleInterlockOrderedEXT
        | SampleInterlockUnorderedEXT => Stages::FRAGMENT,
        LocalSize | LocalSizeId | DerivativeGroupQuadsKHR | DerivativeGroupLinearKHR => {
            Stages::GROUPED
        }
        Invocations
        | InputPoints
        | InputLines
        | InputLinesAdjacency
        | InputTrianglesAdjacency
        | OutputLineStrip
        | OutputTriangleStrip => Stages::GEOMETRY,
        SpacingEqual
        | SpacingFractionalEven
        | SpacingFractionalOdd
        | VertexOrderCw
        | VertexOrderCcw
        | PointMode
        | Quads
        | Isolines => Stages::CONTROL | Stages::EVALUATION,
        Triangles => Stages::PRIMITIVE,
        OutputPoints => Stages::GEOMETRY | Stages::MESH,
        OutputLinesEXT | OutputTrianglesEXT | OutputPrimitivesEXT => Stages::MESH,
        OutputVertices => Stages::PRIMITIVE | Stages::MESH,
        _ => return None,
    })
}
