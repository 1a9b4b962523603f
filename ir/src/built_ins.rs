//! Vulkan's built-in variables: the type of each, and the stages that read and write it.

use crate::{Module, Scalar, ScalarKind, Type, TypeKind};
use rspirv::spirv::{BuiltIn, ExecutionModel};

bitflags::bitflags! {
    /// A set of stages.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Stages: u16 {
        const VERTEX = 1;
        const CONTROL = 1 << 1;
        const EVALUATION = 1 << 2;
        const GEOMETRY = 1 << 3;
        const FRAGMENT = 1 << 4;
        const COMPUTE = 1 << 5;
        const TASK = 1 << 6;
        const MESH = 1 << 7;
        const ANY_HIT = 1 << 8;
        /// The other stages of ray tracing.
        const RAY = 1 << 9;
    }
}

impl Stages {
    /// Those that run in workgroups.
    pub const GROUPED: Stages = Stages::COMPUTE.union(Stages::TASK).union(Stages::MESH);
    /// Those whose inputs are the vertices of a primitive.
    pub const PRIMITIVE: Stages = Stages::CONTROL.union(Stages::EVALUATION).union(Stages::GEOMETRY);

    pub fn of(stage: ExecutionModel) -> Stages {
        use ExecutionModel::*;
        match stage {
            Vertex => Stages::VERTEX,
            TessellationControl => Stages::CONTROL,
            TessellationEvaluation => Stages::EVALUATION,
            Geometry => Stages::GEOMETRY,
            Fragment => Stages::FRAGMENT,
            GLCompute | Kernel => Stages::COMPUTE,
            TaskNV | TaskEXT => Stages::TASK,
            MeshNV | MeshEXT => Stages::MESH,
            AnyHitKHR => Stages::ANY_HIT,
            _ => Stages::RAY,
        }
    }
}

/// The type of a built-in. An integer may be signed or not.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Bool,
    /// This many lanes of 32 bits.
    Int(u8),
    Float(u8),
    IntArray,
    FloatArray,
}

impl Form {
    pub fn fits(self, m: &Module, ty: Type) -> bool {
        let is_vector = |test: fn(Scalar) -> bool, len| {
            m.shape(ty).is_some_and(|shape| {
                test(shape.scalar)
                    && (shape.scalar.width, shape.rows, shape.columns) == (32, len, 1)
            })
        };
        match (self, m.kind(ty)) {
            (Form::Bool, _) => ty == Type::BOOL,
            (Form::Int(len), _) => is_vector(Scalar::is_int, len),
            (Form::Float(len), _) => is_vector(Scalar::is_float, len),
            (Form::IntArray, TypeKind::Array { element, .. }) => Form::Int(1).fits(m, element),
            (Form::FloatArray, TypeKind::Array { element, .. }) => element == Type::F32,
            _ => false,
        }
    }

    /// The type of this form, with unsigned integers. An array has no one type.
    pub fn usual_type(self, m: &mut Module) -> Option<Type> {
        let (kind, len) = match self {
            Form::Bool => return Some(Type::BOOL),
            Form::Int(len) => (ScalarKind::Uint, len),
            Form::Float(len) => (ScalarKind::Float, len),
            Form::IntArray | Form::FloatArray => return None,
        };
        let lane = m.intern(TypeKind::Scalar(Scalar { kind, width: 32 }));
        Some(m.vector(lane, len.into()))
    }

    /// The rule that a variable of another type breaks.
    pub fn rule(self) -> &'static str {
        match self {
            Form::Bool => "is a built-in whose type is `bool`",
            Form::Int(1) => "is a built-in whose type is a 32-bit integer",
            Form::Int(3) => "is a built-in whose type is a vector of three 32-bit integers",
            Form::Int(_) => "is a built-in whose type is a vector of four 32-bit integers",
            Form::Float(1) => "is a built-in whose type is `f32`",
            Form::Float(2) => "is a built-in whose type is `vec2<f32>`",
            Form::Float(3) => "is a built-in whose type is `vec3<f32>`",
            Form::Float(_) => "is a built-in whose type is `vec4<f32>`",
            Form::IntArray => "is a built-in whose type is an array of 32-bit integers",
            Form::FloatArray => "is a built-in whose type is an array of `f32`",
        }
    }
}

/// What Vulkan says of a built-in.
pub(crate) struct Description {
    pub form: Form,
    pub input_of: Stages,
    pub output_of: Stages,
}

/// Vendors' built-ins, and those of OpenGL alone, have no description.
pub(crate) fn describe(built_in: BuiltIn) -> Option<Description> {
    use BuiltIn::*;
    let none = Stages::empty();
    let fragment = Stages::FRAGMENT;
    let rays = Stages::RAY | Stages::ANY_HIT;
    let before_raster = Stages::VERTEX | Stages::PRIMITIVE | Stages::MESH;
    let (form, input_of, output_of) = match built_in {
        Position => (Form::Float(4), Stages::PRIMITIVE, before_raster),
        PointSize => (Form::Float(1), Stages::PRIMITIVE, before_raster),
        ClipDistance | CullDistance => {
            (Form::FloatArray, Stages::PRIMITIVE | fragment, before_raster)
        }
        PrimitiveId => {
            (Form::Int(1), Stages::PRIMITIVE | fragment | rays, Stages::GEOMETRY | Stages::MESH)
        }
        InvocationId => (Form::Int(1), Stages::CONTROL | Stages::GEOMETRY, none),
        Layer | ViewportIndex => (Form::Int(1), fragment, before_raster - Stages::CONTROL),
        TessLevelOuter | TessLevelInner => (Form::FloatArray, Stages::EVALUATION, Stages::CONTROL),
        TessCoord => (Form::Float(3), Stages::EVALUATION, none),
        PatchVertices => (Form::Int(1), Stages::CONTROL | Stages::EVALUATION, none),
        FragCoord => (Form::Float(4), fragment, none),
        PointCoord | SamplePosition => (Form::Float(2), fragment, none),
        FrontFacing | HelperInvocation | FullyCoveredEXT => (Form::Bool, fragment, none),
        SampleId | ShadingRateKHR => (Form::Int(1), fragment, none),
        SampleMask => (Form::IntArray, fragment, fragment),
        FragDepth => (Form::Float(1), none, fragment),
        FragStencilRefEXT => (Form::Int(1), none, fragment),
        BaryCoordKHR | BaryCoordNoPerspKHR => (Form::Float(3), fragment, none),
        NumWorkgroups | WorkgroupId | LocalInvocationId | GlobalInvocationId => {
            (Form::Int(3), Stages::GROUPED, none)
        }
        WorkgroupSize => (Form::Int(3), none, none),
        LocalInvocationIndex | NumSubgroups | SubgroupId => (Form::Int(1), Stages::GROUPED, none),
        SubgroupSize | SubgroupLocalInvocationId | DeviceIndex => {
            (Form::Int(1), Stages::all(), none)
        }
        SubgroupEqMask | SubgroupGeMask | SubgroupGtMask | SubgroupLeMask | SubgroupLtMask => {
            (Form::Int(4), Stages::all(), none)
        }
        VertexIndex | InstanceIndex | BaseVertex | BaseInstance => {
            (Form::Int(1), Stages::VERTEX, none)
        }
        DrawIndex => (Form::Int(1), Stages::VERTEX | Stages::TASK | Stages::MESH, none),
        ViewIndex => (Form::Int(1), Stages::all() - Stages::COMPUTE, none),
        InstanceId => (Form::Int(1), rays, none),
        LaunchIdKHR | LaunchSizeKHR => (Form::Int(3), rays, none),
        _ => return None,
    };
    Some(Description { form, input_of, output_of })
}
