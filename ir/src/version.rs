//! SPIR-V versions, and which of them a module's features need.

use crate::grammar::{EnumerationId, Kind};
use crate::{EntryPoint, Error, ErrorKind, HashSet, Module, Op, Type, TypeKind, Value};
use rspirv::spirv::{self, Capability, Decoration, ExecutionModel, ImageOperands, StorageClass};
use std::fmt;
use std::str::FromStr;

/// A version of SPIR-V, from 1.0 to 1.6.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(u8);

impl Version {
    /// SPIR-V 1.0.
    pub const V1_0: Version = Version(0);
    /// SPIR-V 1.1.
    pub const V1_1: Version = Version(1);
    /// SPIR-V 1.2.
    pub const V1_2: Version = Version(2);
    /// SPIR-V 1.3.
    pub const V1_3: Version = Version(3);
    /// SPIR-V 1.4.
    pub const V1_4: Version = Version(4);
    /// SPIR-V 1.5.
    pub const V1_5: Version = Version(5);
    /// SPIR-V 1.6.
    pub const V1_6: Version = Version(6);

    /// The version with these numbers, if it is one from 1.0 to 1.6.
    pub fn new(major: u8, minor: u8) -> Option<Version> {
        (major == 1 && minor <= 6).then_some(Version(minor))
    }

    /// The number after the point.
    pub fn minor(self) -> u8 {
        self.0
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "1.{}", self.0)
    }
}

impl FromStr for Version {
    type Err = Error;

    /// Takes `1.3`, `spv1.3`, or a Vulkan version for the newest SPIR-V that it accepts.
    fn from_str(text: &str) -> Result<Self, Error> {
        let number = text.strip_prefix("spv").or(text.strip_prefix("spirv")).unwrap_or(text);
        let version = match text {
            "vulkan1.0" => Some(Self::V1_0),
            "vulkan1.1" => Some(Self::V1_3),
            "vulkan1.1spv1.4" => Some(Self::V1_4),
            "vulkan1.2" => Some(Self::V1_5),
            "vulkan1.3" | "vulkan1.4" => Some(Self::V1_6),
            _ => number.strip_prefix("1.").and_then(|minor| Self::new(1, minor.parse().ok()?)),
        };
        version.ok_or_else(|| {
            Error::input(format!("`{text}` is no version that Planish knows"))
                .with_help("use vulkan1.0 to vulkan1.4, vulkan1.1spv1.4, or spv1.0 to spv1.6")
        })
    }
}

/// A feature that a module uses and that SPIR-V 1.0 does not have.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requirement {
    /// What messages call the feature.
    pub feature: String,
    /// The first version that has it.
    pub version: Version,
    /// The extension that brings it to earlier versions.
    pub extension: Option<&'static str>,
}

/// It brings `OpDecorateId` and `OpDecorateString` too.
const HLSL: &str = "SPV_GOOGLE_hlsl_functionality1";

type Since = Option<(u8, Option<&'static str>)>;

pub(crate) fn capability_since(capability: Capability) -> Since {
    use Capability::*;
    let (minor, extension) = match capability {
        DrawParameters => (3, "SPV_KHR_shader_draw_parameters"),
        StorageBuffer16BitAccess
        | UniformAndStorageBuffer16BitAccess
        | StoragePushConstant16
        | StorageInputOutput16 => (3, "SPV_KHR_16bit_storage"),
        DeviceGroup => (3, "SPV_KHR_device_group"),
        MultiView => (3, "SPV_KHR_multiview"),
        VariablePointers | VariablePointersStorageBuffer => (3, "SPV_KHR_variable_pointers"),
        DenormPreserve
        | DenormFlushToZero
        | SignedZeroInfNanPreserve
        | RoundingModeRTE
        | RoundingModeRTZ => (4, "SPV_KHR_float_controls"),
        StorageBuffer8BitAccess | UniformAndStorageBuffer8BitAccess | StoragePushConstant8 => {
            (5, "SPV_KHR_8bit_storage")
        }
        PhysicalStorageBufferAddresses => (5, "SPV_KHR_physical_storage_buffer"),
        VulkanMemoryModel | VulkanMemoryModelDeviceScope => (5, "SPV_KHR_vulkan_memory_model"),
        DemoteToHelperInvocation => (6, "SPV_EXT_demote_to_helper_invocation"),
        DotProduct | DotProductInputAll | DotProductInput4x8Bit | DotProductInput4x8BitPacked => {
            (6, "SPV_KHR_integer_dot_product")
        }
        ShaderLayer | ShaderViewportIndex => return Some((5, None)),
        UniformDecoration => return Some((6, None)),
        _ if (GroupNonUniform..=GroupNonUniformQuad).contains(&capability) => {
            return Some((3, None));
        }
        _ if (ShaderNonUniform..=StorageTexelBufferArrayNonUniformIndexing)
            .contains(&capability) =>
        {
            (5, "SPV_EXT_descriptor_indexing")
        }
        _ => return None,
    };
    Some((minor, Some(extension)))
}

/// Whether some version of SPIR-V has a capability with no extension.
pub(crate) fn is_in_core(capability: Capability) -> bool {
    capability_since(capability).is_some()
}

fn extension_since(name: &str) -> Since {
    match name {
        "SPV_KHR_vulkan_memory_model" | "SPV_QCOM_cooperative_matrix_conversion" => Some((3, None)),
        "SPV_KHR_ray_tracing"
        | "SPV_EXT_mesh_shader"
        | "SPV_NV_shader_invocation_reorder"
        | "SPV_EXT_shader_invocation_reorder"
        | "SPV_KHR_opacity_micromap"
        | "SPV_NV_cluster_acceleration_structure"
        | "SPV_NV_linear_swept_spheres"
        | "SPV_QCOM_image_processing"
        | "SPV_QCOM_image_processing2"
        | "SPV_KHR_workgroup_memory_explicit_layout" => Some((4, None)),
        _ => None,
    }
}

impl Module {
    /// Declares the extensions that bring the module's features to `version`. The error names a
    /// feature that has none.
    pub fn require_version(&mut self, version: Version) -> Result<(), Error> {
        for need in self.requirements().into_iter().filter(|need| need.version > version) {
            let Some(extension) = need.extension else {
                let message = format!(
                    "{} needs SPIR-V {}, and the target is {version}",
                    need.feature, need.version
                );
                return Err(
                    Error::new(ErrorKind::Target, message).with_help("choose a later --target-env")
                );
            };
            self.header.add_extension(extension);
        }
        Ok(())
    }

    /// The features of the module that need a version after 1.0, or an extension.
    pub fn requirements(&self) -> Vec<Requirement> {
        let mut found = Vec::<Requirement>::new();
        let mut note = |feature: &dyn fmt::Display, since: Since| {
            let Some((minor, extension)) = since else { return };
            let version = Version(minor);
            if !found.iter().any(|known| (known.version, known.extension) == (version, extension)) {
                found.push(Requirement { feature: feature.to_string(), version, extension });
            }
        };
        for capability in &self.header.capabilities {
            let since = capability.known().and_then(capability_since);
            note(&format_args!("capability {capability}"), since);
            // The extension that brings it to earlier versions may not reach them all.
            let extension = since.and_then(|(_, extension)| extension);
            note(&format_args!("capability {capability}"), extension.and_then(extension_since));
        }
        for name in &self.header.extensions {
            note(&format_args!("extension {name}"), extension_since(name));
        }
        for mode in &self.header.modes {
            let takes_ids = mode.operands.iter().any(|&operand| self.op(operand) != Op::Literal);
            note(&format_args!("execution mode {}", mode.mode), takes_ids.then_some((2, None)));
        }
        for (_, decoration) in self.all_decorations() {
            let has = |op| decoration.operands.iter().any(|&operand| self.op(operand) == op);
            let since = match decoration.kind.known() {
                Some(Decoration::UserSemantic | Decoration::CounterBuffer) => Some((4, Some(HLSL))),
                Some(Decoration::UniformId) => Some((4, None)),
                Some(Decoration::LinkageAttributes) => None,
                _ if has(Op::Text) && !self.header.extensions.iter().any(|name| name == HLSL) => {
                    Some((4, Some("SPV_GOOGLE_decorate_string")))
                }
                _ if !decoration
                    .operands
                    .iter()
                    .all(|&o| matches!(self.op(o), Op::Literal | Op::Text)) =>
                {
                    Some((2, Some(HLSL)))
                }
                _ => None,
            };
            note(&format_args!("decoration {}", decoration.kind), since);
        }
        if self.all_types().any(|ty| self.storage_class(ty) == Some(StorageClass::StorageBuffer)) {
            note(&"a storage buffer", Some((3, Some("SPV_KHR_storage_buffer_storage_class"))));
        }
        for entry in self.entry_points.iter().filter(|entry| self.has_newer_barrier(entry)) {
            note(&format_args!("OpControlBarrier in the {:?} stage", entry.stage), Some((3, None)));
        }
        let mut visit = |value| {
            if let Some((feature, since)) = self.value_since(value) {
                note(&feature, since);
            }
        };
        for &global in self.globals() {
            visit(global);
        }
        for &function in self.functions() {
            self.walk(self.body(function), &mut visit);
        }
        found.sort_by_key(|requirement| (requirement.version, requirement.extension));
        found
    }

    /// Whether an entry point reaches a control barrier, in a stage that has none before 1.3.
    fn has_newer_barrier(&self, entry: &EntryPoint) -> bool {
        use ExecutionModel::*;
        if matches!(entry.stage, GLCompute | TessellationControl | TaskNV | MeshNV) {
            return false;
        }
        let mut seen = HashSet::default();
        let mut pending = vec![entry.function];
        let mut found = false;
        while let Some(function) = pending.pop() {
            self.walk(self.body(function), &mut |inst| match self.op(inst) {
                Op::ControlBarrier => found = true,
                Op::Call if seen.insert(self.callee(inst)) => pending.push(self.callee(inst)),
                _ => {}
            });
        }
        found
    }

    /// Which operand of an image instruction is its mask of image operands, if it has one.
    pub fn image_operands_position(&self, inst: Value) -> Option<usize> {
        let args = self.args(inst);
        let (opcode, skipped) = match self.op(inst).spelling() {
            crate::Spelling::Core(opcode) => (opcode as u32, 0),
            _ if self.op(inst) == Op::Opaque => (self.word(*args.first()?), 1),
            _ => return None,
        };
        let operands = self.grammar().operands(self.grammar().instruction(opcode)?);
        let mask = Kind::Enumerant(EnumerationId::IMAGE_OPERANDS);
        let position = skipped + operands.iter().position(|operand| operand.kind == mask)?;
        (self.op(*args.get(position)?) == Op::Literal).then_some(position)
    }

    fn value_since(&self, value: Value) -> Option<(&'static str, Since)> {
        use spirv::Op::{
            CopyLogical, CopyMemory, ExtInst, PtrDiff, PtrEqual, PtrNotEqual, Select, UConvert,
        };
        let args = self.args(value);
        let mut words = args.iter().filter(|&&a| self.op(a) == Op::Literal).map(|&a| self.word(a));
        let core = |feature, minor| Some((feature, Some((minor, None))));
        if let Some(position) = self.image_operands_position(value) {
            let mask = ImageOperands::from_bits_retain(self.word(args[position]));
            return if mask.contains(ImageOperands::NONTEMPORAL) {
                core("the image operand Nontemporal", 6)
            } else if mask.intersects(ImageOperands::SIGN_EXTEND | ImageOperands::ZERO_EXTEND) {
                core("an image operand SignExtend or ZeroExtend", 4)
            } else {
                None
            };
        }
        match self.op(value) {
            Op::Terminate => {
                Some(("OpTerminateInvocation", Some((6, Some("SPV_KHR_terminate_invocation")))))
            }
            Op::SubgroupBroadcast | Op::SubgroupQuadBroadcast
                if args.last().is_some_and(|&lane| !self.is_module_level(lane)) =>
            {
                core("a broadcast from a lane that is no constant", 5)
            }
            Op::SpecOp => match spirv::Op::from_u32(words.next()?)? {
                UConvert => core("OpUConvert of a specialization constant", 4),
                Select
                    if self.ty(*args.get(1)?) == Type::BOOL
                        && !matches!(self.kind(self.ty(value)), TypeKind::Scalar(_)) =>
                {
                    core("OpSelect between composite specialization constants", 4)
                }
                _ => None,
            },
            Op::Opaque => match spirv::Op::from_u32(words.next()?)? {
                PtrEqual | PtrNotEqual | PtrDiff => core("comparing pointers", 4),
                CopyLogical => core("OpCopyLogical of an opaque type", 4),
                CopyMemory => {
                    let aligned = words.next()? & spirv::MemoryAccess::ALIGNED.bits() != 0;
                    words.nth(aligned.into()).and(core("OpCopyMemory with two masks", 4))
                }
                ExtInst if self.bytes(*args.get(1)?).starts_with(b"NonSemantic.") => Some((
                    "a non-semantic instruction",
                    Some((6, Some("SPV_KHR_non_semantic_info"))),
                )),
                _ => None,
            },
            _ => None,
        }
    }
}
