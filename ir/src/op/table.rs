//! The op table: one row an op, which is all that a pass needs to know about it.

use super::sets::*;
use super::{OpInfo, Spelling};
use crate::signature::{BOOL, FLOAT, INT, Signature};
use rspirv::spirv;

macro_rules! spelling {
    (Own) => {
        Spelling::Own
    };
    (Core $name:ident) => {
        Spelling::Core(spirv::Op::$name)
    };
    (Glsl $name:ident) => {
        Spelling::Glsl(spirv::GlslStd450Op::$name)
    };
}

/// The end of an op's doc comment.
macro_rules! spirv_name {
    (Own) => {
        ""
    };
    (Core $name:ident) => {
        concat!(", and `Op", stringify!($name), "` in SPIR-V")
    };
    (Glsl $name:ident) => {
        concat!(", and `", stringify!($name), "` in `GLSL.std.450`")
    };
}

macro_rules! ops {
    ($($(#[$doc:meta])* $op:ident $name:literal $set:ident $(($spirv:ident))?,
        $signature:ident $(($($detail:expr),*))?, $($props:ident)|+, $cost:literal;)*) => {
        /// What an instruction does, or what kind of node a value is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u16)]
        #[non_exhaustive]
        pub enum Op {
            $(
                #[doc = concat!("`", $name, "` in IR text", spirv_name!($set $($spirv)?), ".")]
                ///
                $(#[$doc])*
                $op,
            )*
        }

        impl Op {
            /// Every op, in the order of [`Op::index`].
            pub const ALL: &[Op] = &[$(Op::$op,)*];
        }

        pub(super) static INFO: [OpInfo; Op::ALL.len()] = [$(OpInfo {
            name: $name,
            spelling: spelling!($set $($spirv)?),
            signature: Signature::$signature $(($($detail),*))?,
            props: NONE $(.union($props))+,
            cost: $cost,
        },)*];
    };
}

// A row has the op's name in Rust and in IR text, its spelling in SPIR-V, its `Signature`, its
// properties as `sets` names them, and its cost, where one addition is 1.
ops! {
    // Operands that are not instructions.
    /// A word that is written as it is: an index, a mask, an opcode.
    Literal "literal" Own, Node, NONE, 0;
    /// A string that is written in place.
    Text "text" Own, Node, NONE, 0;
    /// A string with an id of its own: a file name or a format.
    String "string" Own, Node, NONE, 0;
    /// An extended instruction set.
    Import "import" Own, Node, NONE, 0;
    /// A type as an operand.
    TypeRef "type" Own, Node, NONE, 0;
    /// Its operands are its parameters.
    Block "block" Own, Node, NONE, 0;
    /// Its operand is its body, and its type is the one it returns.
    Function "fn" Own, Node, NONE, 0;
    /// A parameter of a function or a loop, or a result of a construct.
    Param "param" Own, Node, NONE, 0;
    /// A scalar constant.
    Constant "constant" Own, Node, NONE, 0;
    /// A constant made of constants.
    Composite "composite" Own, Node, NONE, 0;
    /// The zero of a type that is no scalar or vector.
    Null "null" Own, Node, NONE, 0;
    /// A value that may be anything.
    Undef "undef" Own, Node, NONE, 0;

    // Declarations of the module.
    /// A variable, with an optional initializer.
    Global "global" Own, Declaration, NONE, 0;
    /// A specialization constant; its operand is the default.
    Spec "spec" Own, Declaration, NONE, 0;
    /// A composite of specialization constants.
    SpecComposite "spec_composite" Own, Declaration, NONE, 0;
    /// An opcode and its operands, worked out at specialization.
    SpecOp "spec_op" Own, Declaration, NONE, 0;
    /// A copy of a constant that carries decorations, as the workgroup size does.
    Decorated "decorated" Own, Declaration, NONE, 0;

    // Control flow.
    /// `condition, then, else`
    If "if" Own, Flow, CONSTRUCT, 4;
    /// `selector, default`, then each case's constants followed by its block.
    Switch "switch" Own, Flow, CONSTRUCT, 4;
    /// `body, continuing`, then the first values of the body's parameters.
    Loop "loop" Own, Flow, CONSTRUCT, 6;
    /// One block, run once, that can be left early.
    Scope "scope" Own, Flow, CONSTRUCT, 3;
    /// Blocks of which the first runs, and each may jump to a later one: a switch with fallthrough.
    Cascade "cascade" Own, Flow, CONSTRUCT, 3;
    /// Goes to a later block of an enclosing cascade.
    Fall "fallthrough" Own, Flow, JUMP, 1;
    /// Leaves an enclosing construct, and gives it its results.
    Exit "exit" Own, Flow, JUMP, 1;
    /// Goes from a loop's body to its continuing block.
    Continue "continue" Own, Flow, JUMP, 1;
    /// Goes from a loop's continuing block to the next trip.
    Next "next" Own, Flow, JUMP, 1;
    Return "return" Own, Flow, LEAVE, 1;
    Unreachable "unreachable" Core(Unreachable), Any(0), TERMINATOR, 0;
    Kill "kill" Core(Kill), Any(0), ABORT, 1;
    Terminate "terminate" Core(TerminateInvocation), Any(0), ABORT, 1;
    IgnoreIntersection "ignore_intersection" Core(IgnoreIntersectionKHR), Any(0), ABORT, 1;
    TerminateRay "terminate_ray" Core(TerminateRayKHR), Any(0), ABORT, 1;
    EmitMeshTasks "emit_mesh_tasks" Core(EmitMeshTasksEXT), Any(3), ABORT, 1;
    /// A terminator that this table does not model, such as `OpAbortKHR`: its opcode, then its operands.
    Abort "abort" Own, Any(1), ABORT, 1;
    /// `function, arguments...`
    Call "call" Core(FunctionCall), Special, UNKNOWN, 8;
    /// An instruction that this table does not model: its opcode, then its operands.
    Opaque "opaque" Own, Any(1), UNKNOWN, 8;

    // Memory.
    /// Fresh storage each time it runs, with an optional constant initializer.
    Var "var" Own, Special, NONE, 0;
    /// `pointer`, then SPIR-V's memory operands.
    Load "load" Core(Load), Special, READS, 2;
    /// `pointer, value`, then SPIR-V's memory operands.
    Store "store" Core(Store), Special, WRITES, 2;
    /// `pointer, indices...`
    Access "access" Core(AccessChain), Special, PURE, 0;
    ArrayLength "array_length" Core(ArrayLength), Any(2), PURE, 2;
    TexelPointer "texel_pointer" Core(ImageTexelPointer), Any(3), NONE, 1;
    AtomicLoad "atomic_load" Core(AtomicLoad), Any(3), UNKNOWN, 16;
    AtomicIncrement "atomic_increment" Core(AtomicIIncrement), Any(3), UNKNOWN, 16;
    AtomicDecrement "atomic_decrement" Core(AtomicIDecrement), Any(3), UNKNOWN, 16;
    AtomicStore "atomic_store" Core(AtomicStore), Any(4), UNKNOWN, 16;
    AtomicExchange "atomic_exchange" Core(AtomicExchange), Any(4), UNKNOWN, 16;
    AtomicAdd "atomic_add" Core(AtomicIAdd), Any(4), UNKNOWN, 16;
    AtomicSub "atomic_sub" Core(AtomicISub), Any(4), UNKNOWN, 16;
    AtomicSMin "atomic_smin" Core(AtomicSMin), Any(4), UNKNOWN, 16;
    AtomicUMin "atomic_umin" Core(AtomicUMin), Any(4), UNKNOWN, 16;
    AtomicSMax "atomic_smax" Core(AtomicSMax), Any(4), UNKNOWN, 16;
    AtomicUMax "atomic_umax" Core(AtomicUMax), Any(4), UNKNOWN, 16;
    AtomicAnd "atomic_and" Core(AtomicAnd), Any(4), UNKNOWN, 16;
    AtomicOr "atomic_or" Core(AtomicOr), Any(4), UNKNOWN, 16;
    AtomicXor "atomic_xor" Core(AtomicXor), Any(4), UNKNOWN, 16;
    AtomicCompareExchange "atomic_compare_exchange" Core(AtomicCompareExchange), Any(6), UNKNOWN, 16;
    ControlBarrier "control_barrier" Core(ControlBarrier), Any(3), UNKNOWN | CONVERGENT, 16;
    MemoryBarrier "memory_barrier" Core(MemoryBarrier), Any(2), UNKNOWN, 16;
    Demote "demote" Core(DemoteToHelperInvocation), Any(0), UNKNOWN, 1;
    IsHelper "is_helper" Core(IsHelperInvocationEXT), Any(0), READS, 1;

    // Composites.
    Copy "copy" Core(CopyObject), Special, SAFE, 1;
    CopyLogical "copy_logical" Core(CopyLogical), Special, SAFE, 1;
    Construct "construct" Core(CompositeConstruct), Special, SAFE, 1;
    /// `composite, literal indices...`
    Extract "extract" Core(CompositeExtract), Special, SAFE, 1;
    /// `part, composite, literal indices...`
    Insert "insert" Core(CompositeInsert), Special, SAFE, 1;
    /// `a, b, literal lanes...`; lane `0xffffffff` is undefined.
    Shuffle "shuffle" Core(VectorShuffle), Special, SAFE, 1;
    ExtractLane "extract_lane" Core(VectorExtractDynamic), Special, PURE, 2;
    InsertLane "insert_lane" Core(VectorInsertDynamic), Special, PURE, 2;
    /// `condition, if true, if false`; a scalar condition selects any type whole.
    Select "select" Core(Select), Special, LANES, 1;

    // Integers. Signedness comes from the op, never from the type.
    INeg "ineg" Core(SNegate), Int(1), LANES, 1;
    BitNot "bit_not" Core(Not), Int(1), LANES, 1;
    BitReverse "bit_reverse" Core(BitReverse), Int(1), LANES, 1;
    IAdd "iadd" Core(IAdd), Int(2), LANES | COMMUTATIVE, 1;
    IMul "imul" Core(IMul), Int(2), LANES | COMMUTATIVE, 1;
    BitAnd "bit_and" Core(BitwiseAnd), Int(2), LANES | COMMUTATIVE, 1;
    BitOr "bit_or" Core(BitwiseOr), Int(2), LANES | COMMUTATIVE, 1;
    BitXor "bit_xor" Core(BitwiseXor), Int(2), LANES | COMMUTATIVE, 1;
    ISub "isub" Core(ISub), Int(2), LANES, 1;
    UDiv "udiv" Core(UDiv), Int(2), PURE | LANEWISE, 6;
    SDiv "sdiv" Core(SDiv), Int(2), PURE | LANEWISE, 6;
    UMod "umod" Core(UMod), Int(2), PURE | LANEWISE, 6;
    SRem "srem" Core(SRem), Int(2), PURE | LANEWISE, 6;
    SMod "smod" Core(SMod), Int(2), PURE | LANEWISE, 6;
    Shl "shl" Core(ShiftLeftLogical), Special, PURE | LANEWISE, 1;
    UShr "ushr" Core(ShiftRightLogical), Special, PURE | LANEWISE, 1;
    SShr "sshr" Core(ShiftRightArithmetic), Special, PURE | LANEWISE, 1;
    BitCount "bit_count" Core(BitCount), Convert(INT, INT), LANES, 1;
    BitInsert "bit_insert" Core(BitFieldInsert), Special, PURE | LANEWISE, 2;
    SBitExtract "sbit_extract" Core(BitFieldSExtract), Special, PURE | LANEWISE, 2;
    UBitExtract "ubit_extract" Core(BitFieldUExtract), Special, PURE | LANEWISE, 2;
    AddCarry "add_carry" Core(IAddCarry), Special, SAFE, 2;
    SubBorrow "sub_borrow" Core(ISubBorrow), Special, SAFE, 2;
    UMulWide "umul_wide" Core(UMulExtended), Special, SAFE, 2;
    SMulWide "smul_wide" Core(SMulExtended), Special, SAFE, 2;
    SAbs "sabs" Glsl(SAbs), Int(1), LANES, 1;
    SSign "ssign" Glsl(SSign), Int(1), LANES, 1;
    FindLsb "find_lsb" Glsl(FindILsb), Int(1), LANES, 1;
    FindSMsb "find_smsb" Glsl(FindSMsb), Int(1), LANES, 1;
    FindUMsb "find_umsb" Glsl(FindUMsb), Int(1), LANES, 1;
    UMin "umin" Glsl(UMin), Int(2), LANES | COMMUTATIVE, 1;
    SMin "smin" Glsl(SMin), Int(2), LANES | COMMUTATIVE, 1;
    UMax "umax" Glsl(UMax), Int(2), LANES | COMMUTATIVE, 1;
    SMax "smax" Glsl(SMax), Int(2), LANES | COMMUTATIVE, 1;
    UClamp "uclamp" Glsl(UClamp), Int(3), LANES, 2;
    SClamp "sclamp" Glsl(SClamp), Int(3), LANES, 2;
    IEq "ieq" Core(IEqual), Compare(INT), LANES | COMMUTATIVE, 1;
    INe "ine" Core(INotEqual), Compare(INT), LANES | COMMUTATIVE, 1;
    ULt "ult" Core(ULessThan), Compare(INT), LANES, 1;
    ULe "ule" Core(ULessThanEqual), Compare(INT), LANES, 1;
    UGt "ugt" Core(UGreaterThan), Compare(INT), LANES, 1;
    UGe "uge" Core(UGreaterThanEqual), Compare(INT), LANES, 1;
    SLt "slt" Core(SLessThan), Compare(INT), LANES, 1;
    SLe "sle" Core(SLessThanEqual), Compare(INT), LANES, 1;
    SGt "sgt" Core(SGreaterThan), Compare(INT), LANES, 1;
    SGe "sge" Core(SGreaterThanEqual), Compare(INT), LANES, 1;

    // Booleans.
    Not "not" Core(LogicalNot), Bool(1), LANES, 1;
    And "and" Core(LogicalAnd), Bool(2), LANES | COMMUTATIVE, 1;
    Or "or" Core(LogicalOr), Bool(2), LANES | COMMUTATIVE, 1;
    BoolEq "bool_eq" Core(LogicalEqual), Bool(2), LANES | COMMUTATIVE, 1;
    BoolNe "bool_ne" Core(LogicalNotEqual), Bool(2), LANES | COMMUTATIVE, 1;
    Any "any" Core(Any), Special, SAFE | CROSS_LANE, 1;
    All "all" Core(All), Special, SAFE | CROSS_LANE, 1;

    // Floats.
    FNeg "fneg" Core(FNegate), Float(1), LANES, 1;
    Quantize "quantize" Core(QuantizeToF16), Float(1), LANES, 1;
    FAdd "fadd" Core(FAdd), Float(2), LANES | COMMUTATIVE, 1;
    FMul "fmul" Core(FMul), Float(2), LANES | COMMUTATIVE, 1;
    FSub "fsub" Core(FSub), Float(2), LANES, 1;
    FDiv "fdiv" Core(FDiv), Float(2), LANES, 4;
    FRem "frem" Core(FRem), Float(2), LANES | APPROXIMATE, 6;
    FMod "fmod" Core(FMod), Float(2), LANES | APPROXIMATE, 6;
    FEq "feq" Core(FOrdEqual), Compare(FLOAT), LANES | COMMUTATIVE, 1;
    FNe "fne" Core(FOrdNotEqual), Compare(FLOAT), LANES | COMMUTATIVE, 1;
    FUnordEq "funord_eq" Core(FUnordEqual), Compare(FLOAT), LANES | COMMUTATIVE, 1;
    FUnordNe "funord_ne" Core(FUnordNotEqual), Compare(FLOAT), LANES | COMMUTATIVE, 1;
    FLt "flt" Core(FOrdLessThan), Compare(FLOAT), LANES, 1;
    FLe "fle" Core(FOrdLessThanEqual), Compare(FLOAT), LANES, 1;
    FGt "fgt" Core(FOrdGreaterThan), Compare(FLOAT), LANES, 1;
    FGe "fge" Core(FOrdGreaterThanEqual), Compare(FLOAT), LANES, 1;
    FUnordLt "funord_lt" Core(FUnordLessThan), Compare(FLOAT), LANES, 1;
    FUnordLe "funord_le" Core(FUnordLessThanEqual), Compare(FLOAT), LANES, 1;
    FUnordGt "funord_gt" Core(FUnordGreaterThan), Compare(FLOAT), LANES, 1;
    FUnordGe "funord_ge" Core(FUnordGreaterThanEqual), Compare(FLOAT), LANES, 1;
    IsNan "is_nan" Core(IsNan), Convert(FLOAT, BOOL), LANES, 1;
    IsInf "is_inf" Core(IsInf), Convert(FLOAT, BOOL), LANES, 1;
    Round "round" Glsl(Round), Float(1), LANES, 1;
    RoundEven "round_even" Glsl(RoundEven), Float(1), LANES, 1;
    Trunc "trunc" Glsl(Trunc), Float(1), LANES, 1;
    FAbs "fabs" Glsl(FAbs), Float(1), LANES, 1;
    FSign "fsign" Glsl(FSign), Float(1), LANES, 1;
    Floor "floor" Glsl(Floor), Float(1), LANES, 1;
    Ceil "ceil" Glsl(Ceil), Float(1), LANES, 1;
    Fract "fract" Glsl(Fract), Float(1), LANES, 1;
    Radians "radians" Glsl(Radians), Float(1), LANES | APPROXIMATE, 1;
    Degrees "degrees" Glsl(Degrees), Float(1), LANES | APPROXIMATE, 1;
    Sqrt "sqrt" Glsl(Sqrt), Float(1), LANES, 4;
    Sin "sin" Glsl(Sin), Float(1), LANES | APPROXIMATE, 4;
    Cos "cos" Glsl(Cos), Float(1), LANES | APPROXIMATE, 4;
    Exp "exp" Glsl(Exp), Float(1), LANES | APPROXIMATE, 4;
    Log "log" Glsl(Log), Float(1), LANES | APPROXIMATE, 4;
    Exp2 "exp2" Glsl(Exp2), Float(1), LANES | APPROXIMATE, 4;
    Log2 "log2" Glsl(Log2), Float(1), LANES | APPROXIMATE, 4;
    InverseSqrt "inverse_sqrt" Glsl(InverseSqrt), Float(1), LANES | APPROXIMATE, 4;
    Tan "tan" Glsl(Tan), Float(1), LANES | APPROXIMATE, 12;
    Asin "asin" Glsl(Asin), Float(1), LANES | APPROXIMATE, 12;
    Acos "acos" Glsl(Acos), Float(1), LANES | APPROXIMATE, 12;
    Atan "atan" Glsl(Atan), Float(1), LANES | APPROXIMATE, 12;
    Sinh "sinh" Glsl(Sinh), Float(1), LANES | APPROXIMATE, 12;
    Cosh "cosh" Glsl(Cosh), Float(1), LANES | APPROXIMATE, 12;
    Tanh "tanh" Glsl(Tanh), Float(1), LANES | APPROXIMATE, 12;
    Asinh "asinh" Glsl(Asinh), Float(1), LANES | APPROXIMATE, 12;
    Acosh "acosh" Glsl(Acosh), Float(1), LANES | APPROXIMATE, 12;
    Atanh "atanh" Glsl(Atanh), Float(1), LANES | APPROXIMATE, 12;
    Atan2 "atan2" Glsl(Atan2), Float(2), LANES | APPROXIMATE, 12;
    Pow "pow" Glsl(Pow), Float(2), LANES | APPROXIMATE, 12;
    FMin "fmin" Glsl(FMin), Float(2), LANES, 1;
    FMax "fmax" Glsl(FMax), Float(2), LANES, 1;
    NMin "nmin" Glsl(NMin), Float(2), LANES, 1;
    NMax "nmax" Glsl(NMax), Float(2), LANES, 1;
    Step "step" Glsl(Step), Float(2), LANES, 1;
    FClamp "fclamp" Glsl(FClamp), Float(3), LANES, 2;
    NClamp "nclamp" Glsl(NClamp), Float(3), LANES, 2;
    Fma "fma" Glsl(Fma), Float(3), LANES | APPROXIMATE, 1;
    Mix "mix" Glsl(FMix), Float(3), LANES | APPROXIMATE, 2;
    SmoothStep "smoothstep" Glsl(SmoothStep), Float(3), LANES | APPROXIMATE, 8;
    Ldexp "ldexp" Glsl(Ldexp), Special, LANES, 2;
    Modf "modf" Glsl(ModfStruct), Special, SAFE, 2;
    Frexp "frexp" Glsl(FrexpStruct), Special, SAFE, 2;
    ModfStore "modf_store" Glsl(Modf), Any(2), WRITES, 4;
    FrexpStore "frexp_store" Glsl(Frexp), Any(2), WRITES, 4;

    // Conversions.
    FToU "ftou" Core(ConvertFToU), Convert(FLOAT, INT), PURE | LANEWISE, 1;
    FToS "ftos" Core(ConvertFToS), Convert(FLOAT, INT), PURE | LANEWISE, 1;
    UToF "utof" Core(ConvertUToF), Convert(INT, FLOAT), LANES, 1;
    SToF "stof" Core(ConvertSToF), Convert(INT, FLOAT), LANES, 1;
    UConvert "uconvert" Core(UConvert), Convert(INT, INT), LANES, 1;
    SConvert "sconvert" Core(SConvert), Convert(INT, INT), LANES, 1;
    FConvert "fconvert" Core(FConvert), Convert(FLOAT, FLOAT), LANES, 1;
    Bitcast "bitcast" Core(Bitcast), Special, SAFE, 0;
    ToPointer "to_pointer" Core(ConvertUToPtr), Any(1), SAFE, 0;
    FromPointer "from_pointer" Core(ConvertPtrToU), Any(1), SAFE, 0;
    PackSnorm4x8 "pack_snorm4x8" Glsl(PackSnorm4x8), Pack(4), SAFE | APPROXIMATE | CROSS_LANE, 4;
    PackUnorm4x8 "pack_unorm4x8" Glsl(PackUnorm4x8), Pack(4), SAFE | APPROXIMATE | CROSS_LANE, 4;
    PackSnorm2x16 "pack_snorm2x16" Glsl(PackSnorm2x16), Pack(2), SAFE | APPROXIMATE | CROSS_LANE, 4;
    PackUnorm2x16 "pack_unorm2x16" Glsl(PackUnorm2x16), Pack(2), SAFE | APPROXIMATE | CROSS_LANE, 4;
    PackHalf2x16 "pack_half2x16" Glsl(PackHalf2x16), Pack(2), SAFE | APPROXIMATE, 4;
    UnpackSnorm4x8 "unpack_snorm4x8" Glsl(UnpackSnorm4x8), Unpack(4), SAFE | APPROXIMATE | CROSS_LANE, 4;
    UnpackUnorm4x8 "unpack_unorm4x8" Glsl(UnpackUnorm4x8), Unpack(4), SAFE | APPROXIMATE | CROSS_LANE, 4;
    UnpackSnorm2x16 "unpack_snorm2x16" Glsl(UnpackSnorm2x16), Unpack(2), SAFE | APPROXIMATE | CROSS_LANE, 4;
    UnpackUnorm2x16 "unpack_unorm2x16" Glsl(UnpackUnorm2x16), Unpack(2), SAFE | APPROXIMATE | CROSS_LANE, 4;
    UnpackHalf2x16 "unpack_half2x16" Glsl(UnpackHalf2x16), Unpack(2), SAFE | APPROXIMATE, 4;
    PackDouble "pack_double" Glsl(PackDouble2x32), Special, SAFE, 0;
    UnpackDouble "unpack_double" Glsl(UnpackDouble2x32), Special, SAFE, 0;

    // Vectors and matrices.
    /// `vector * scalar`
    Scale "scale" Core(VectorTimesScalar), Special, LANES, 1;
    MatrixScale "matrix_scale" Core(MatrixTimesScalar), Special, SAFE | CROSS_LANE, 4;
    Transpose "transpose" Core(Transpose), Special, SAFE | CROSS_LANE, 4;
    OuterProduct "outer_product" Core(OuterProduct), Special, SAFE | CROSS_LANE, 4;
    Dot "dot" Core(Dot), Special, SAFE | APPROXIMATE | CROSS_LANE, 3;
    VectorTimesMatrix "vector_times_matrix" Core(VectorTimesMatrix), Special, SAFE | APPROXIMATE | CROSS_LANE, 8;
    MatrixTimesVector "matrix_times_vector" Core(MatrixTimesVector), Special, SAFE | APPROXIMATE | CROSS_LANE, 8;
    MatrixTimesMatrix "matrix_times_matrix" Core(MatrixTimesMatrix), Special, SAFE | APPROXIMATE | CROSS_LANE, 24;
    Determinant "determinant" Glsl(Determinant), Special, SAFE | APPROXIMATE | CROSS_LANE, 24;
    MatrixInverse "matrix_inverse" Glsl(MatrixInverse), Special, SAFE | APPROXIMATE | CROSS_LANE, 24;
    Length "length" Glsl(Length), Special, SAFE | APPROXIMATE | CROSS_LANE, 8;
    Distance "distance" Glsl(Distance), Special, SAFE | APPROXIMATE | CROSS_LANE, 8;
    Refract "refract" Glsl(Refract), Special, SAFE | APPROXIMATE | CROSS_LANE, 8;
    Normalize "normalize" Glsl(Normalize), Float(1), SAFE | APPROXIMATE | CROSS_LANE, 8;
    Cross "cross" Glsl(Cross), Special, SAFE | APPROXIMATE | CROSS_LANE, 4;
    Reflect "reflect" Glsl(Reflect), Float(2), SAFE | APPROXIMATE | CROSS_LANE, 6;
    FaceForward "face_forward" Glsl(FaceForward), Float(3), SAFE | APPROXIMATE | CROSS_LANE, 6;

    // Nodes of shader graphs. SPIR-V has none of them, so its writer spells them out.
    /// `a * b + c`, of floats or integers, rounded after each step. `b` may be one float for all lanes.
    Mad "mad" Own, Special, LANES, 1;
    /// `a, b, t`: `(b - a) * t + a`, rounded after each step. `t` may be one float for all lanes.
    Lerp "lerp" Own, Special, LANES, 1;
    /// A vector over a scalar, or a scalar over a vector.
    BroadcastDiv "broadcast_div" Own, Special, LANES, 4;
    /// The sum of a vector's lanes, from the first.
    Hadd "hadd" Own, Special, SAFE | CROSS_LANE, 1;

    // Derivatives and interpolation.
    Ddx "ddx" Core(DPdx), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    Ddy "ddy" Core(DPdy), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    Fwidth "fwidth" Core(Fwidth), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    DdxFine "ddx_fine" Core(DPdxFine), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    DdyFine "ddy_fine" Core(DPdyFine), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    FwidthFine "fwidth_fine" Core(FwidthFine), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    DdxCoarse "ddx_coarse" Core(DPdxCoarse), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    DdyCoarse "ddy_coarse" Core(DPdyCoarse), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    FwidthCoarse "fwidth_coarse" Core(FwidthCoarse), Float(1), PURE | LANEWISE | CONVERGENT, 2;
    AtCentroid "at_centroid" Glsl(InterpolateAtCentroid), Any(1), CONVERGENT, 4;
    AtSample "at_sample" Glsl(InterpolateAtSample), Any(2), CONVERGENT, 4;
    AtOffset "at_offset" Glsl(InterpolateAtOffset), Any(2), CONVERGENT, 4;

    // Images. The operands are SPIR-V's, image operands included.
    Combine "combine" Core(SampledImage), Any(2), PURE, 0;
    ImageOf "image_of" Core(Image), Any(1), PURE, 0;
    Sample "sample" Core(ImageSampleImplicitLod), Any(2), PURE | CONVERGENT, 24;
    SampleLod "sample_lod" Core(ImageSampleExplicitLod), Any(4), PURE, 24;
    SampleDref "sample_dref" Core(ImageSampleDrefImplicitLod), Any(3), PURE | CONVERGENT, 24;
    SampleDrefLod "sample_dref_lod" Core(ImageSampleDrefExplicitLod), Any(5), PURE, 24;
    SampleProj "sample_proj" Core(ImageSampleProjImplicitLod), Any(2), PURE | CONVERGENT, 24;
    SampleProjLod "sample_proj_lod" Core(ImageSampleProjExplicitLod), Any(4), PURE, 24;
    SampleProjDref "sample_proj_dref" Core(ImageSampleProjDrefImplicitLod), Any(3), PURE | CONVERGENT, 24;
    SampleProjDrefLod "sample_proj_dref_lod" Core(ImageSampleProjDrefExplicitLod), Any(5), PURE, 24;
    Fetch "fetch" Core(ImageFetch), Any(2), PURE, 16;
    Gather "gather" Core(ImageGather), Any(3), PURE, 24;
    GatherDref "gather_dref" Core(ImageDrefGather), Any(3), PURE, 24;
    ImageRead "image_read" Core(ImageRead), Any(2), READS, 16;
    ImageWrite "image_write" Core(ImageWrite), Any(3), WRITES, 16;
    ImageSize "image_size" Core(ImageQuerySize), Any(1), PURE, 4;
    ImageLevels "image_levels" Core(ImageQueryLevels), Any(1), PURE, 4;
    ImageSamples "image_samples" Core(ImageQuerySamples), Any(1), PURE, 4;
    ImageSizeLod "image_size_lod" Core(ImageQuerySizeLod), Any(2), PURE, 4;
    ImageLod "image_lod" Core(ImageQueryLod), Any(2), PURE | CONVERGENT, 8;
    SparseSample "sparse_sample" Core(ImageSparseSampleImplicitLod), Any(2), PURE | CONVERGENT, 24;
    SparseSampleLod "sparse_sample_lod" Core(ImageSparseSampleExplicitLod), Any(4), PURE, 24;
    SparseSampleDref "sparse_sample_dref" Core(ImageSparseSampleDrefImplicitLod), Any(3), PURE | CONVERGENT, 24;
    SparseSampleDrefLod "sparse_sample_dref_lod" Core(ImageSparseSampleDrefExplicitLod), Any(5), PURE, 24;
    SparseFetch "sparse_fetch" Core(ImageSparseFetch), Any(2), PURE, 16;
    SparseGather "sparse_gather" Core(ImageSparseGather), Any(3), PURE, 24;
    SparseGatherDref "sparse_gather_dref" Core(ImageSparseDrefGather), Any(3), PURE, 24;
    SparseRead "sparse_read" Core(ImageSparseRead), Any(2), READS, 16;
    IsResident "is_resident" Core(ImageSparseTexelsResident), Any(1), PURE, 1;

    // Subgroups. A result depends on which invocations are active, so none is pure.
    SubgroupElect "subgroup_elect" Core(GroupNonUniformElect), Any(1), CONVERGENT, 8;
    SubgroupAll "subgroup_all" Core(GroupNonUniformAll), Any(1), CONVERGENT, 8;
    SubgroupAny "subgroup_any" Core(GroupNonUniformAny), Any(1), CONVERGENT, 8;
    SubgroupAllEqual "subgroup_all_equal" Core(GroupNonUniformAllEqual), Any(1), CONVERGENT, 8;
    SubgroupBroadcast "subgroup_broadcast" Core(GroupNonUniformBroadcast), Any(1), CONVERGENT, 8;
    SubgroupBroadcastFirst "subgroup_broadcast_first" Core(GroupNonUniformBroadcastFirst), Any(1), CONVERGENT, 8;
    SubgroupBallot "subgroup_ballot" Core(GroupNonUniformBallot), Any(1), CONVERGENT, 8;
    SubgroupShuffle "subgroup_shuffle" Core(GroupNonUniformShuffle), Any(1), CONVERGENT, 8;
    SubgroupShuffleXor "subgroup_shuffle_xor" Core(GroupNonUniformShuffleXor), Any(1), CONVERGENT, 8;
    SubgroupShuffleUp "subgroup_shuffle_up" Core(GroupNonUniformShuffleUp), Any(1), CONVERGENT, 8;
    SubgroupShuffleDown "subgroup_shuffle_down" Core(GroupNonUniformShuffleDown), Any(1), CONVERGENT, 8;
    SubgroupIAdd "subgroup_iadd" Core(GroupNonUniformIAdd), Any(1), CONVERGENT, 8;
    SubgroupFAdd "subgroup_fadd" Core(GroupNonUniformFAdd), Any(1), CONVERGENT, 8;
    SubgroupIMul "subgroup_imul" Core(GroupNonUniformIMul), Any(1), CONVERGENT, 8;
    SubgroupFMul "subgroup_fmul" Core(GroupNonUniformFMul), Any(1), CONVERGENT, 8;
    SubgroupSMin "subgroup_smin" Core(GroupNonUniformSMin), Any(1), CONVERGENT, 8;
    SubgroupUMin "subgroup_umin" Core(GroupNonUniformUMin), Any(1), CONVERGENT, 8;
    SubgroupFMin "subgroup_fmin" Core(GroupNonUniformFMin), Any(1), CONVERGENT, 8;
    SubgroupSMax "subgroup_smax" Core(GroupNonUniformSMax), Any(1), CONVERGENT, 8;
    SubgroupUMax "subgroup_umax" Core(GroupNonUniformUMax), Any(1), CONVERGENT, 8;
    SubgroupFMax "subgroup_fmax" Core(GroupNonUniformFMax), Any(1), CONVERGENT, 8;
    SubgroupBitwiseAnd "subgroup_bitwise_and" Core(GroupNonUniformBitwiseAnd), Any(1), CONVERGENT, 8;
    SubgroupBitwiseOr "subgroup_bitwise_or" Core(GroupNonUniformBitwiseOr), Any(1), CONVERGENT, 8;
    SubgroupBitwiseXor "subgroup_bitwise_xor" Core(GroupNonUniformBitwiseXor), Any(1), CONVERGENT, 8;
    SubgroupQuadBroadcast "subgroup_quad_broadcast" Core(GroupNonUniformQuadBroadcast), Any(1), CONVERGENT, 8;
    SubgroupQuadSwap "subgroup_quad_swap" Core(GroupNonUniformQuadSwap), Any(1), CONVERGENT, 8;

    // The ops of plugins, by their properties. The first operand is the name of an `Intrinsic`.
    /// A plugin's op that is pure, and safe to speculate.
    IntrinsicSafe "intrinsic_safe" Own, Intrinsic, SAFE, 1;
    /// A plugin's op that is pure.
    IntrinsicPure "intrinsic_pure" Own, Intrinsic, PURE, 1;
    /// A plugin's op that reads memory.
    IntrinsicRead "intrinsic_read" Own, Intrinsic, READS, 1;
    /// A plugin's op that has an effect.
    IntrinsicWrite "intrinsic_write" Own, Intrinsic, UNKNOWN, 1;
    /// A plugin's op that depends on which invocations run it.
    IntrinsicConvergent "intrinsic_convergent" Own, Intrinsic, CONVERGENT, 1;
    /// A plugin's op that is convergent, and touches memory.
    IntrinsicBarrier "intrinsic_barrier" Own, Intrinsic, UNKNOWN | CONVERGENT, 1;
}
