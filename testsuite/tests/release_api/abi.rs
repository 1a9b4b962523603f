//! The public items of `planish-abi` in release 0.1.

use planish_abi as abi;
use std::{fmt, hash, panic};

implements!(abi::Op: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { abi::Op:
    Unknown Literal Text String Import TypeRef Block Function Param Constant Composite Null
    Undef Global Spec SpecComposite SpecOp Decorated If Switch Loop Scope Exit Continue Next
    Return Unreachable Kill Terminate IgnoreIntersection TerminateRay EmitMeshTasks Call Opaque
    Var Load Store Access ArrayLength TexelPointer AtomicLoad AtomicIncrement AtomicDecrement
    AtomicStore AtomicExchange AtomicAdd AtomicSub AtomicSMin AtomicUMin AtomicSMax AtomicUMax
    AtomicAnd AtomicOr AtomicXor AtomicCompareExchange ControlBarrier MemoryBarrier Demote
    IsHelper Copy CopyLogical Construct Extract Insert Shuffle ExtractLane InsertLane Select
    INeg BitNot BitReverse IAdd IMul BitAnd BitOr BitXor ISub UDiv SDiv UMod SRem SMod Shl UShr
    SShr BitCount BitInsert SBitExtract UBitExtract AddCarry SubBorrow UMulWide SMulWide SAbs
    SSign FindLsb FindSMsb FindUMsb UMin SMin UMax SMax UClamp SClamp IEq INe ULt ULe UGt UGe
    SLt SLe SGt SGe Not And Or BoolEq BoolNe Any All FNeg Quantize FAdd FMul FSub FDiv FRem FMod
    FEq FNe FUnordEq FUnordNe FLt FLe FGt FGe FUnordLt FUnordLe FUnordGt FUnordGe IsNan IsInf
    Round RoundEven Trunc FAbs FSign Floor Ceil Fract Radians Degrees Sqrt Sin Cos Exp Log Exp2
    Log2 InverseSqrt Tan Asin Acos Atan Sinh Cosh Tanh Asinh Acosh Atanh Atan2 Pow FMin FMax
    NMin NMax Step FClamp NClamp Fma Mix SmoothStep Ldexp Modf Frexp ModfStore FrexpStore FToU
    FToS UToF SToF UConvert SConvert FConvert Bitcast ToPointer FromPointer PackSnorm4x8
    PackUnorm4x8 PackSnorm2x16 PackUnorm2x16 PackHalf2x16 UnpackSnorm4x8 UnpackUnorm4x8
    UnpackSnorm2x16 UnpackUnorm2x16 UnpackHalf2x16 PackDouble UnpackDouble Scale MatrixScale
    Transpose OuterProduct Dot VectorTimesMatrix MatrixTimesVector MatrixTimesMatrix Determinant
    MatrixInverse Length Distance Refract Normalize Cross Reflect FaceForward Mad Lerp
    BroadcastDiv Hadd Ddx Ddy Fwidth DdxFine DdyFine FwidthFine DdxCoarse DdyCoarse FwidthCoarse
    AtCentroid AtSample AtOffset Combine ImageOf Sample SampleLod SampleDref SampleDrefLod
    SampleProj SampleProjLod SampleProjDref SampleProjDrefLod Fetch Gather GatherDref ImageRead
    ImageWrite ImageSize ImageLevels ImageSamples ImageSizeLod ImageLod SparseSample
    SparseSampleLod SparseSampleDref SparseSampleDrefLod SparseFetch SparseGather
    SparseGatherDref SparseRead IsResident SubgroupElect SubgroupAll SubgroupAny
    SubgroupAllEqual SubgroupBroadcast SubgroupBroadcastFirst SubgroupBallot SubgroupShuffle
    SubgroupShuffleXor SubgroupShuffleUp SubgroupShuffleDown SubgroupIAdd SubgroupFAdd
    SubgroupIMul SubgroupFMul SubgroupSMin SubgroupUMin SubgroupFMin SubgroupSMax SubgroupUMax
    SubgroupFMax SubgroupBitwiseAnd SubgroupBitwiseOr SubgroupBitwiseXor SubgroupQuadBroadcast
    SubgroupQuadSwap
}
const _: fn(u32) -> abi::Op = abi::Op::from_number;
const _: &[abi::Op] = abi::Op::ALL;
const fn op_name(this: abi::Op) -> &'static str {
    abi::Op::name(this)
}

const _: u32 = abi::ABI_VERSION;

implements!(abi::Host: Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::Host {
    size: usize,
    abi_version: u32,
    add_pass: unsafe extern "C" fn(*mut abi::Registrar, *const abi::Pass),
    add_option: unsafe extern "C" fn(*mut abi::Registrar, *const abi::PassOption),
    add_pipeline: unsafe extern "C" fn(*mut abi::Registrar, *const abi::Pipeline),
    add_target: unsafe extern "C" fn(*mut abi::Registrar, *const abi::Target),
    add_lint: unsafe extern "C" fn(*mut abi::Registrar, *const abi::Lint),
    refuse: unsafe extern "C" fn(*mut abi::Registrar, *const std::ffi::c_char),
    option: unsafe extern "C" fn(*mut abi::Context, *const std::ffi::c_char) -> f64,
    report: unsafe extern "C" fn(*mut abi::Context, u32, abi::Handle, *const std::ffi::c_char, *const std::ffi::c_char),
    is_ok: unsafe extern "C" fn(*mut abi::Context) -> u32,
    format: unsafe extern "C" fn(*mut abi::Context) -> u32,
    emit: unsafe extern "C" fn(*mut abi::Context, *const u8, usize),
    preshader: unsafe extern "C" fn(*mut abi::Context) -> *mut abi::Context,
    text: unsafe extern "C" fn(*mut abi::Context) -> *const std::ffi::c_char,
    module_info: unsafe extern "C" fn(*mut abi::Context, *mut abi::ModuleInfo),
    extension: unsafe extern "C" fn(*mut abi::Context, u32) -> *const std::ffi::c_char,
    entry_point: unsafe extern "C" fn(*mut abi::Context, u32, *mut abi::EntryPoint),
    mode: unsafe extern "C" fn(*mut abi::Context, u32, *mut abi::Annotation),
    add_capability: unsafe extern "C" fn(*mut abi::Context, u32),
    add_extension: unsafe extern "C" fn(*mut abi::Context, *const std::ffi::c_char),
    set_entry_point: unsafe extern "C" fn(*mut abi::Context, u32, *const abi::EntryPoint),
    set_mode: unsafe extern "C" fn(*mut abi::Context, u32, *const abi::Annotation),
    find: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::List) -> abi::List,
    scan: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::List) -> abi::List,
    next: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> abi::Handle,
    previous: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> abi::Handle,
    is_live: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> u32,
    op: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> u32,
    op_info: unsafe extern "C" fn(*mut abi::Context, u32, *mut abi::OpInfo),
    type_of: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> abi::Handle,
    operand: unsafe extern "C" fn(*mut abi::Context, abi::Handle, u32) -> abi::Handle,
    operands: unsafe extern "C" fn(*mut abi::Context, abi::Handle, *mut abi::Handle, usize) -> u32,
    flags: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> u32,
    merge: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> abi::Handle,
    target: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> abi::Handle,
    owner: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> abi::Handle,
    type_info: unsafe extern "C" fn(*mut abi::Context, abi::Handle, *mut abi::TypeInfo),
    make_type: unsafe extern "C" fn(*mut abi::Context, *const abi::TypeInfo) -> abi::Handle,
    bits: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> u64,
    numbers: unsafe extern "C" fn(*mut abi::Context, abi::Handle, *mut f64) -> u32,
    string: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> *const std::ffi::c_char,
    make_bits: unsafe extern "C" fn(*mut abi::Context, abi::Handle, u64) -> abi::Handle,
    make_number: unsafe extern "C" fn(*mut abi::Context, abi::Handle, f64) -> abi::Handle,
    make_constant: unsafe extern "C" fn(*mut abi::Context, u32, abi::Handle, abi::List) -> abi::Handle,
    make_literal: unsafe extern "C" fn(*mut abi::Context, u32) -> abi::Handle,
    make_string: unsafe extern "C" fn(*mut abi::Context, u32, *const std::ffi::c_char) -> abi::Handle,
    insert: unsafe extern "C" fn(*mut abi::Context, abi::Handle, u32, abi::Handle, abi::List) -> abi::Handle,
    insert_jump: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::Handle, abi::List) -> abi::Handle,
    make_block: unsafe extern "C" fn(*mut abi::Context) -> abi::Handle,
    make_function: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::List) -> abi::Handle,
    add_parameter: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::Handle) -> abi::Handle,
    copy: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::Handle) -> abi::Handle,
    move_to: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::Handle),
    replace: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::Handle),
    remove: unsafe extern "C" fn(*mut abi::Context, abi::Handle),
    set_operands: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::List),
    set_type: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::Handle),
    set_flags: unsafe extern "C" fn(*mut abi::Context, abi::Handle, u32),
    name: unsafe extern "C" fn(*mut abi::Context, abi::Handle, u32) -> *const std::ffi::c_char,
    set_name: unsafe extern "C" fn(*mut abi::Context, abi::Handle, u32, *const std::ffi::c_char),
    decoration: unsafe extern "C" fn(*mut abi::Context, abi::Handle, u32, u32, *mut abi::Annotation) -> u32,
    decorate: unsafe extern "C" fn(*mut abi::Context, *const abi::Annotation),
    undecorate: unsafe extern "C" fn(*mut abi::Context, abi::Handle, u32, u32),
    source_line: unsafe extern "C" fn(*mut abi::Context, abi::Handle, *mut abi::SourceLine) -> u32,
    set_source_line: unsafe extern "C" fn(*mut abi::Context, abi::Handle, *const abi::SourceLine),
    may_change: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> u32,
    users: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> abi::List,
    is_uniform: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> u32,
    is_speculatable: unsafe extern "C" fn(*mut abi::Context, abi::Handle) -> u32,
    may_alias: unsafe extern "C" fn(*mut abi::Context, abi::Handle, abi::Handle) -> u32,
    callees_first: unsafe extern "C" fn(*mut abi::Context) -> abi::List,
});

implements!(abi::Context: Send + Sync + panic::RefUnwindSafe + panic::UnwindSafe);

implements!(abi::Registrar: Send + Sync + panic::RefUnwindSafe + panic::UnwindSafe);

fn handle_alias(value: abi::Handle) -> u32 {
    value
}
const _: u32 = abi::INDEX_MASK;
const _: u32 = abi::WHOLE;

implements!(abi::List: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::List {
    items: *const u32,
    count: usize,
});

const _: u32 = abi::FLAG_EXACT;
const _: u32 = abi::FLAG_RELAXED;
const _: u32 = abi::FLAG_NON_UNIFORM;
const _: u32 = abi::FLAG_EXPAND;
const _: u32 = abi::FLAG_KEEP;
const _: u32 = abi::FLAG_PURE;
const _: u32 = abi::PROP_LANEWISE;
const _: u32 = abi::PROP_COMMUTATIVE;
const _: u32 = abi::PROP_PURE;
const _: u32 = abi::PROP_SPECULATABLE;
const _: u32 = abi::PROP_CONVERGENT;
const _: u32 = abi::PROP_READS;
const _: u32 = abi::PROP_WRITES;
const _: u32 = abi::PROP_CONSTRUCT;
const _: u32 = abi::PROP_TERMINATOR;
const _: u32 = abi::PROP_JUMP;

implements!(abi::OpInfo: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::OpInfo {
    size: usize,
    name: *const std::ffi::c_char,
    props: u32,
    opcode: u32,
    glsl: u32,
    is_leaf: u32,
    cost: u32,
});

const _: u32 = abi::TYPE_VOID;
const _: u32 = abi::TYPE_BOOL;
const _: u32 = abi::TYPE_SINT;
const _: u32 = abi::TYPE_UINT;
const _: u32 = abi::TYPE_FLOAT;
const _: u32 = abi::TYPE_VECTOR;
const _: u32 = abi::TYPE_MATRIX;
const _: u32 = abi::TYPE_ARRAY;
const _: u32 = abi::TYPE_STRUCT;
const _: u32 = abi::TYPE_POINTER;
const _: u32 = abi::TYPE_IMAGE;
const _: u32 = abi::TYPE_SAMPLER;
const _: u32 = abi::TYPE_SAMPLED_IMAGE;
const _: u32 = abi::TYPE_OPAQUE;

implements!(abi::TypeInfo: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::TypeInfo {
    size: usize,
    kind: u32,
    width: u32,
    count: u32,
    element: abi::Handle,
    length: abi::Handle,
    stride: u32,
    storage_class: u32,
    image: [u32; 6],
    parts: abi::List,
});

implements!(abi::ModuleInfo: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::ModuleInfo {
    size: usize,
    target: *const std::ffi::c_char,
    spirv_minor: u32,
    addressing: u32,
    memory_model: u32,
    value_count: u32,
    entry_point_count: u32,
    mode_count: u32,
    extension_count: u32,
    capabilities: abi::List,
    functions: abi::List,
    globals: abi::List,
});

implements!(abi::EntryPoint: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::EntryPoint {
    size: usize,
    name: *const std::ffi::c_char,
    stage: u32,
    function: abi::Handle,
    variables: abi::List,
});

implements!(abi::Annotation: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::Annotation {
    size: usize,
    subject: abi::Handle,
    member: u32,
    kind: u32,
    operands: abi::List,
});

implements!(abi::SourceLine: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::SourceLine {
    size: usize,
    file: *const std::ffi::c_char,
    line: u32,
    column: u32,
});

const _: u32 = abi::WARNING;
const _: u32 = abi::ERROR;
fn callback_alias(
    value: abi::Callback,
) -> Option<unsafe extern "C" fn(*mut abi::Context, *mut std::ffi::c_void)> {
    value
}
const _: u32 = abi::HOOK_START;
const _: u32 = abi::HOOK_INLINED;
const _: u32 = abi::HOOK_END;

implements!(abi::Pass: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::Pass {
    size: usize,
    name: *const std::ffi::c_char,
    summary: *const std::ffi::c_char,
    run: abi::Callback,
    user: *mut std::ffi::c_void,
    hooks: u32,
});

const _: u32 = abi::OPTION_NUMBER;
const _: u32 = abi::OPTION_REAL;
const _: u32 = abi::OPTION_CHOICE;

implements!(abi::PassOption: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::PassOption {
    size: usize,
    pass: *const std::ffi::c_char,
    name: *const std::ffi::c_char,
    summary: *const std::ffi::c_char,
    choices: *const std::ffi::c_char,
    preset: f64,
    kind: u32,
});

implements!(abi::Pipeline: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::Pipeline {
    size: usize,
    name: *const std::ffi::c_char,
    summary: *const std::ffi::c_char,
    text: *const std::ffi::c_char,
});

const _: u32 = abi::TARGET_BRANCHES;
const _: u32 = abi::TARGET_LOOPS;
const _: u32 = abi::TARGET_CALLS;
const _: u32 = abi::TARGET_VECTORS;
const _: u32 = abi::TARGET_PRESHADER;

implements!(abi::Target: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::Target {
    size: usize,
    name: *const std::ffi::c_char,
    summary: *const std::ffi::c_char,
    pipeline: *const std::ffi::c_char,
    leaves: *const std::ffi::c_char,
    barriers: *const std::ffi::c_char,
    costs: abi::List,
    formats: *const std::ffi::c_char,
    write: abi::Callback,
    user: *mut std::ffi::c_void,
    features: u32,
});

implements!(abi::Lint: Clone + Copy + Default + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(abi::Lint {
    size: usize,
    name: *const std::ffi::c_char,
    summary: *const std::ffi::c_char,
    explanation: *const std::ffi::c_char,
    run: abi::Callback,
    user: *mut std::ffi::c_void,
});
