//! The numbers of the ops. They count from 1 in the order of this list, which only grows at its end.

macro_rules! ops {
    ($($op:ident $name:literal,)*) => {
        /// What an instruction does, or what kind of node a value is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u32)]
        #[non_exhaustive]
        pub enum Op {
            /// An op that is newer than this crate, or no op.
            Unknown = 0,
            $(#[doc = concat!("The op that IR text calls `", $name, "`.")] $op,)*
        }

        impl Op {
            /// Every op but [`Op::Unknown`].
            pub const ALL: &[Op] = &[$(Op::$op,)*];

            /// Its name in IR text.
            pub const fn name(self) -> &'static str {
                ["unknown", $($name,)*][self as usize]
            }
        }
    };
}

impl Op {
    /// The op that has this number, or else [`Op::Unknown`].
    #[inline]
    pub fn from_number(number: u32) -> Op {
        Op::ALL.get((number as usize).wrapping_sub(1)).copied().unwrap_or(Op::Unknown)
    }
}

ops! {
    Literal "literal", Text "text", String "string", Import "import", TypeRef "type", Block "block",
    Function "fn", Param "param", Constant "constant", Composite "composite", Null "null",
    Undef "undef", Global "global", Spec "spec", SpecComposite "spec_composite", SpecOp "spec_op",
    Decorated "decorated", If "if", Switch "switch", Loop "loop", Scope "scope", Exit "exit",
    Continue "continue", Next "next", Return "return", Unreachable "unreachable", Kill "kill",
    Terminate "terminate", IgnoreIntersection "ignore_intersection", TerminateRay "terminate_ray",
    EmitMeshTasks "emit_mesh_tasks", Call "call", Opaque "opaque", Var "var", Load "load",
    Store "store", Access "access", ArrayLength "array_length", TexelPointer "texel_pointer",
    AtomicLoad "atomic_load", AtomicIncrement "atomic_increment",
    AtomicDecrement "atomic_decrement", AtomicStore "atomic_store",
    AtomicExchange "atomic_exchange", AtomicAdd "atomic_add", AtomicSub "atomic_sub",
    AtomicSMin "atomic_smin", AtomicUMin "atomic_umin", AtomicSMax "atomic_smax",
    AtomicUMax "atomic_umax", AtomicAnd "atomic_and", AtomicOr "atomic_or", AtomicXor "atomic_xor",
    AtomicCompareExchange "atomic_compare_exchange", ControlBarrier "control_barrier",
    MemoryBarrier "memory_barrier", Demote "demote", IsHelper "is_helper", Copy "copy",
    CopyLogical "copy_logical", Construct "construct", Extract "extract", Insert "insert",
    Shuffle "shuffle", ExtractLane "extract_lane", InsertLane "insert_lane", Select "select",
    INeg "ineg", BitNot "bit_not", BitReverse "bit_reverse", IAdd "iadd", IMul "imul",
    BitAnd "bit_and", BitOr "bit_or", BitXor "bit_xor", ISub "isub", UDiv "udiv", SDiv "sdiv",
    UMod "umod", SRem "srem", SMod "smod", Shl "shl", UShr "ushr", SShr "sshr",
    BitCount "bit_count", BitInsert "bit_insert", SBitExtract "sbit_extract",
    UBitExtract "ubit_extract", AddCarry "add_carry", SubBorrow "sub_borrow", UMulWide "umul_wide",
    SMulWide "smul_wide", SAbs "sabs", SSign "ssign", FindLsb "find_lsb", FindSMsb "find_smsb",
    FindUMsb "find_umsb", UMin "umin", SMin "smin", UMax "umax", SMax "smax", UClamp "uclamp",
    SClamp "sclamp", IEq "ieq", INe "ine", ULt "ult", ULe "ule", UGt "ugt", UGe "uge", SLt "slt",
    SLe "sle", SGt "sgt", SGe "sge", Not "not", And "and", Or "or", BoolEq "bool_eq",
    BoolNe "bool_ne", Any "any", All "all", FNeg "fneg", Quantize "quantize", FAdd "fadd",
    FMul "fmul", FSub "fsub", FDiv "fdiv", FRem "frem", FMod "fmod", FEq "feq", FNe "fne",
    FUnordEq "funord_eq", FUnordNe "funord_ne", FLt "flt", FLe "fle", FGt "fgt", FGe "fge",
    FUnordLt "funord_lt", FUnordLe "funord_le", FUnordGt "funord_gt", FUnordGe "funord_ge",
    IsNan "is_nan", IsInf "is_inf", Round "round", RoundEven "round_even", Trunc "trunc",
    FAbs "fabs", FSign "fsign", Floor "floor", Ceil "ceil", Fract "fract", Radians "radians",
    Degrees "degrees", Sqrt "sqrt", Sin "sin", Cos "cos", Exp "exp", Log "log", Exp2 "exp2",
    Log2 "log2", InverseSqrt "inverse_sqrt", Tan "tan", Asin "asin", Acos "acos", Atan "atan",
    Sinh "sinh", Cosh "cosh", Tanh "tanh", Asinh "asinh", Acosh "acosh", Atanh "atanh",
    Atan2 "atan2", Pow "pow", FMin "fmin", FMax "fmax", NMin "nmin", NMax "nmax", Step "step",
    FClamp "fclamp", NClamp "nclamp", Fma "fma", Mix "mix", SmoothStep "smoothstep", Ldexp "ldexp",
    Modf "modf", Frexp "frexp", ModfStore "modf_store", FrexpStore "frexp_store", FToU "ftou",
    FToS "ftos", UToF "utof", SToF "stof", UConvert "uconvert", SConvert "sconvert",
    FConvert "fconvert", Bitcast "bitcast", ToPointer "to_pointer", FromPointer "from_pointer",
    PackSnorm4x8 "pack_snorm4x8", PackUnorm4x8 "pack_unorm4x8", PackSnorm2x16 "pack_snorm2x16",
    PackUnorm2x16 "pack_unorm2x16", PackHalf2x16 "pack_half2x16", UnpackSnorm4x8 "unpack_snorm4x8",
    UnpackUnorm4x8 "unpack_unorm4x8", UnpackSnorm2x16 "unpack_snorm2x16",
    UnpackUnorm2x16 "unpack_unorm2x16", UnpackHalf2x16 "unpack_half2x16", PackDouble "pack_double",
    UnpackDouble "unpack_double", Scale "scale", MatrixScale "matrix_scale", Transpose "transpose",
    OuterProduct "outer_product", Dot "dot", VectorTimesMatrix "vector_times_matrix",
    MatrixTimesVector "matrix_times_vector", MatrixTimesMatrix "matrix_times_matrix",
    Determinant "determinant", MatrixInverse "matrix_inverse", Length "length", Distance "distance",
    Refract "refract", Normalize "normalize", Cross "cross", Reflect "reflect",
    FaceForward "face_forward", Mad "mad", Lerp "lerp", BroadcastDiv "broadcast_div", Hadd "hadd",
    Ddx "ddx", Ddy "ddy", Fwidth "fwidth", DdxFine "ddx_fine", DdyFine "ddy_fine",
    FwidthFine "fwidth_fine", DdxCoarse "ddx_coarse", DdyCoarse "ddy_coarse",
    FwidthCoarse "fwidth_coarse", AtCentroid "at_centroid", AtSample "at_sample",
    AtOffset "at_offset", Combine "combine", ImageOf "image_of", Sample "sample",
    SampleLod "sample_lod", SampleDref "sample_dref", SampleDrefLod "sample_dref_lod",
    SampleProj "sample_proj", SampleProjLod "sample_proj_lod", SampleProjDref "sample_proj_dref",
    SampleProjDrefLod "sample_proj_dref_lod", Fetch "fetch", Gather "gather",
    GatherDref "gather_dref", ImageRead "image_read", ImageWrite "image_write",
    ImageSize "image_size", ImageLevels "image_levels", ImageSamples "image_samples",
    ImageSizeLod "image_size_lod", ImageLod "image_lod", SparseSample "sparse_sample",
    SparseSampleLod "sparse_sample_lod", SparseSampleDref "sparse_sample_dref",
    SparseSampleDrefLod "sparse_sample_dref_lod", SparseFetch "sparse_fetch",
    SparseGather "sparse_gather", SparseGatherDref "sparse_gather_dref", SparseRead "sparse_read",
    IsResident "is_resident", SubgroupElect "subgroup_elect", SubgroupAll "subgroup_all",
    SubgroupAny "subgroup_any", SubgroupAllEqual "subgroup_all_equal",
    SubgroupBroadcast "subgroup_broadcast", SubgroupBroadcastFirst "subgroup_broadcast_first",
    SubgroupBallot "subgroup_ballot", SubgroupShuffle "subgroup_shuffle",
    SubgroupShuffleXor "subgroup_shuffle_xor", SubgroupShuffleUp "subgroup_shuffle_up",
    SubgroupShuffleDown "subgroup_shuffle_down", SubgroupIAdd "subgroup_iadd",
    SubgroupFAdd "subgroup_fadd", SubgroupIMul "subgroup_imul", SubgroupFMul "subgroup_fmul",
    SubgroupSMin "subgroup_smin", SubgroupUMin "subgroup_umin", SubgroupFMin "subgroup_fmin",
    SubgroupSMax "subgroup_smax", SubgroupUMax "subgroup_umax", SubgroupFMax "subgroup_fmax",
    SubgroupBitwiseAnd "subgroup_bitwise_and", SubgroupBitwiseOr "subgroup_bitwise_or",
    SubgroupBitwiseXor "subgroup_bitwise_xor", SubgroupQuadBroadcast "subgroup_quad_broadcast",
    SubgroupQuadSwap "subgroup_quad_swap", Abort "abort", Cascade "cascade",
    Fall "fallthrough", IntrinsicSafe "intrinsic_safe", IntrinsicPure "intrinsic_pure",
    IntrinsicRead "intrinsic_read", IntrinsicWrite "intrinsic_write",
    IntrinsicConvergent "intrinsic_convergent", IntrinsicBarrier "intrinsic_barrier",
}
