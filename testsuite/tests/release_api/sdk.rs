//! The public items of `planish-sdk` in release 0.1.

use planish_abi as abi;
use planish_ir as ir;
use planish_sdk as sdk;
use std::{fmt, hash, ops, panic};

// Re-exports.
use sdk::Op as _;
use sdk::private::ABI_VERSION as _;
use sdk::private::Host as _;
use sdk::private::Registrar as _;
use sdk::spirv as _;

const _: unsafe fn(*const abi::Host, *mut abi::Registrar, fn(&mut sdk::Registry)) =
    sdk::private::register;

implements!(sdk::Module: fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(&sdk::Module, sdk::Error) = sdk::Module::warn;
const _: fn(&sdk::Module, sdk::Value, abi::Op, &[sdk::Value]) -> sdk::Value = sdk::Module::insert;
const _: fn(&sdk::Module, sdk::Value, abi::Op, sdk::Type, &[sdk::Value]) -> sdk::Value =
    sdk::Module::insert_typed;
const _: fn(&sdk::Module, sdk::Value, sdk::Value, &[sdk::Value]) -> sdk::Value =
    sdk::Module::insert_jump;
const _: fn(&sdk::Module, abi::Op, sdk::Type, &[sdk::Value]) -> sdk::Value =
    sdk::Module::add_global;
const _: fn(&sdk::Module) -> sdk::Value = sdk::Module::make_block;
const _: fn(&sdk::Module, sdk::Type, &[sdk::Type]) -> sdk::Value = sdk::Module::make_function;
const _: fn(&sdk::Module, sdk::Value, sdk::Type) -> sdk::Value = sdk::Module::add_parameter;
const _: fn(&sdk::Module, sdk::Value, sdk::Value) -> sdk::Value = sdk::Module::copy;
const _: fn(&sdk::Module, sdk::Value, sdk::Value) = sdk::Module::move_to;
const _: fn(&sdk::Module, sdk::Value, sdk::Value) = sdk::Module::replace;
const _: fn(&sdk::Module, sdk::Value) = sdk::Module::remove;
const _: fn(&sdk::Module, sdk::Value, &[sdk::Value]) = sdk::Module::set_operands;
const _: fn(&sdk::Module, sdk::Value, sdk::Type) = sdk::Module::set_type;
const _: fn(&sdk::Module, sdk::Value, sdk::Flags) = sdk::Module::set_flags;
const _: fn(&sdk::Module) -> sdk::Header<'_> = sdk::Module::header;
fn module_with_preshader<T>(this: &sdk::Module, read: impl FnOnce(&sdk::Module) -> T) -> Option<T> {
    sdk::Module::with_preshader(this, read)
}
const _: fn(&sdk::Module) -> &str = sdk::Module::text;
const _: fn(&sdk::Module, ir::spirv::Capability) = sdk::Module::add_capability;
const _: fn(&sdk::Module, &str) = sdk::Module::add_extension;
const _: fn(&sdk::Module, u32, sdk::EntryPoint<'_>) = sdk::Module::set_entry_point;
const _: fn(&sdk::Module, u32) = sdk::Module::remove_entry_point;
const _: fn(&sdk::Module, u32, sdk::Value, ir::spirv::ExecutionMode, &[sdk::Value]) =
    sdk::Module::set_mode;
const _: fn(&sdk::Module, u32) = sdk::Module::remove_mode;
const _: for<'a> fn(&'a sdk::Module, &[abi::Op]) -> &'a [sdk::Value] = sdk::Module::find;
const _: for<'a> fn(&'a sdk::Module, sdk::Value, &[abi::Op]) -> &'a [sdk::Value] =
    sdk::Module::find_in;
fn module_scan<'this>(
    this: &'this sdk::Module,
    ops: &[abi::Op],
) -> impl Iterator<Item = sdk::Scanned<'this>> + Clone {
    sdk::Module::scan(this, ops)
}
fn module_instructions(this: &sdk::Module, block: sdk::Value) -> impl Iterator<Item = sdk::Value> {
    sdk::Module::instructions(this, block)
}
const _: fn(&sdk::Module, sdk::Value) -> Option<sdk::Value> = sdk::Module::next;
const _: fn(&sdk::Module, sdk::Value) -> Option<sdk::Value> = sdk::Module::previous;
const _: fn(&sdk::Module, sdk::Value) -> bool = sdk::Module::is_live;
const _: fn(&sdk::Module, sdk::Value) -> abi::Op = sdk::Module::op;
const _: fn(&sdk::Module, abi::Op) -> sdk::Props = sdk::Module::props;
const _: fn(&sdk::Module, abi::Op) -> sdk::OpInfo = sdk::Module::op_info;
const _: fn(&sdk::Module, sdk::Value) -> sdk::Type = sdk::Module::type_of;
const _: fn(&sdk::Module, sdk::Value, u32) -> sdk::Value = sdk::Module::operand;
const _: fn(&sdk::Module, sdk::Value) -> sdk::Values = sdk::Module::operands;
const _: fn(&sdk::Module, sdk::Value) -> sdk::Flags = sdk::Module::flags;
const _: fn(&sdk::Module, sdk::Value) -> sdk::Value = sdk::Module::merge;
const _: fn(&sdk::Module, sdk::Value) -> sdk::Value = sdk::Module::target;
const _: fn(&sdk::Module, sdk::Value) -> Option<sdk::Value> = sdk::Module::owner;
const _: fn(&sdk::Module, sdk::Value) -> bool = sdk::Module::may_change;
const _: fn(&sdk::Module, sdk::Value) -> &[sdk::Value] = sdk::Module::users;
const _: fn(&sdk::Module, sdk::Value) -> bool = sdk::Module::is_uniform;
const _: fn(&sdk::Module, sdk::Value) -> bool = sdk::Module::is_speculatable;
const _: fn(&sdk::Module, sdk::Value, sdk::Value) -> bool = sdk::Module::may_alias;
const _: fn(&sdk::Module) -> &[sdk::Value] = sdk::Module::callees_first;
fn module_name(this: &sdk::Module, subject: impl Into<sdk::Subject>) -> Option<&str> {
    sdk::Module::name(this, subject)
}
fn module_set_name(this: &sdk::Module, subject: impl Into<sdk::Subject>, name: &str) {
    sdk::Module::set_name(this, subject, name)
}
fn module_decorations(
    this: &sdk::Module,
    subject: impl Into<sdk::Subject>,
) -> impl Iterator<Item = sdk::Annotation<'_>> {
    sdk::Module::decorations(this, subject)
}
fn module_decoration(
    this: &sdk::Module,
    subject: impl Into<sdk::Subject>,
    kind: ir::spirv::Decoration,
) -> Option<&[sdk::Value]> {
    sdk::Module::decoration(this, subject, kind)
}
fn module_decoration_word(
    this: &sdk::Module,
    subject: impl Into<sdk::Subject>,
    kind: ir::spirv::Decoration,
) -> Option<u32> {
    sdk::Module::decoration_word(this, subject, kind)
}
fn module_decorate(
    this: &sdk::Module,
    subject: impl Into<sdk::Subject>,
    kind: ir::spirv::Decoration,
    operands: &[sdk::Value],
) {
    sdk::Module::decorate(this, subject, kind, operands)
}
fn module_undecorate(
    this: &sdk::Module,
    subject: impl Into<sdk::Subject>,
    kind: ir::spirv::Decoration,
) {
    sdk::Module::undecorate(this, subject, kind)
}
const _: fn(&sdk::Module, sdk::Value) -> Option<sdk::SourceLine<'_>> = sdk::Module::source_line;
const _: fn(&sdk::Module, sdk::Value, sdk::SourceLine<'_>) = sdk::Module::set_source_line;
const _: fn(&sdk::Module, &sdk::PassOption) -> f64 = sdk::Module::option;
const _: fn(&sdk::Module, sdk::Type) -> sdk::TypeKind<'_> = sdk::Module::kind;
const _: fn(&sdk::Module, sdk::TypeKind<'_>) -> sdk::Type = sdk::Module::make_type;
const _: fn(&sdk::Module, sdk::Type) -> Vec<sdk::Type> = sdk::Module::parts;
const _: fn(&sdk::Module, sdk::Value) -> u64 = sdk::Module::bits;
const _: fn(&sdk::Module, sdk::Value) -> Option<Vec<f64>> = sdk::Module::numbers;
const _: fn(&sdk::Module, sdk::Value) -> Option<f64> = sdk::Module::number;
const _: fn(&sdk::Module, sdk::Value) -> &str = sdk::Module::string;
const _: fn(&sdk::Module, sdk::Type, f64) -> sdk::Value = sdk::Module::make_number;
const _: fn(&sdk::Module, sdk::Type, u64) -> sdk::Value = sdk::Module::make_bits;
const _: fn(&sdk::Module, abi::Op, sdk::Type, &[sdk::Value]) -> sdk::Value =
    sdk::Module::make_constant;
const _: fn(&sdk::Module, u32) -> sdk::Value = sdk::Module::make_literal;
const _: fn(&sdk::Module, abi::Op, &str) -> sdk::Value = sdk::Module::make_string;

implements!(sdk::Type: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(sdk::Type) -> usize = sdk::Type::index;

implements!(sdk::Value: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(sdk::Value) -> usize = sdk::Value::index;

implements!(sdk::Error: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn error_new(message: impl Into<String>) -> sdk::Error {
    sdk::Error::new(message)
}
const _: fn(sdk::Error, sdk::Value) -> sdk::Error = sdk::Error::at;
fn error_help(this: sdk::Error, help: impl Into<String>) -> sdk::Error {
    sdk::Error::help(this, help)
}

fn result_alias<T>(value: sdk::Result<T>) -> Result<T, sdk::Error> {
    value
}

implements!(sdk::EntryPoint<'static>: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(sdk::EntryPoint<'static> {
    name: &'static str,
    stage: ir::spirv::ExecutionModel,
    function: sdk::Value,
    variables: &'static [sdk::Value],
});
const _: fn(&'static str, ir::spirv::ExecutionModel, sdk::Value) -> sdk::EntryPoint<'static> =
    sdk::EntryPoint::new;

implements!(sdk::Header<'static>: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(sdk::Header<'static> {
    target: &'static str,
    spirv_minor: u32,
    addressing: u32,
    memory_model: u32,
    value_count: usize,
    capabilities: &'static [u32],
    extensions: Vec<&'static str>,
    entry_points: Vec<sdk::EntryPoint<'static>>,
    modes: Vec<(sdk::Value, sdk::Annotation<'static>)>,
    functions: &'static [sdk::Value],
    globals: &'static [sdk::Value],
});

implements!(sdk::Flags: Clone + Copy + Eq + Extend<sdk::Flags> + FromIterator<sdk::Flags> + IntoIterator + PartialEq + Send + Sync + fmt::Binary + fmt::Debug + fmt::LowerHex + fmt::Octal + fmt::UpperHex + hash::Hash + ops::BitAnd + ops::BitAndAssign + ops::BitOr + ops::BitOrAssign + ops::BitXor + ops::BitXorAssign + ops::Not + ops::Sub + ops::SubAssign + panic::RefUnwindSafe + panic::UnwindSafe);
const _: sdk::Flags = sdk::Flags::EXACT;
const _: sdk::Flags = sdk::Flags::RELAXED;
const _: sdk::Flags = sdk::Flags::NON_UNIFORM;
const _: sdk::Flags = sdk::Flags::EXPAND;
const _: sdk::Flags = sdk::Flags::KEEP;
const _: sdk::Flags = sdk::Flags::PURE;
const fn flags_empty() -> sdk::Flags {
    sdk::Flags::empty()
}
const fn flags_all() -> sdk::Flags {
    sdk::Flags::all()
}
const fn flags_bits(this: &sdk::Flags) -> u32 {
    sdk::Flags::bits(this)
}
const fn flags_from_bits(bits: u32) -> Option<sdk::Flags> {
    sdk::Flags::from_bits(bits)
}
const fn flags_from_bits_truncate(bits: u32) -> sdk::Flags {
    sdk::Flags::from_bits_truncate(bits)
}
const fn flags_from_bits_retain(bits: u32) -> sdk::Flags {
    sdk::Flags::from_bits_retain(bits)
}
const _: fn(&str) -> Option<sdk::Flags> = sdk::Flags::from_name;
const fn flags_is_empty(this: &sdk::Flags) -> bool {
    sdk::Flags::is_empty(this)
}
const fn flags_is_all(this: &sdk::Flags) -> bool {
    sdk::Flags::is_all(this)
}
const fn flags_intersects(this: &sdk::Flags, other: sdk::Flags) -> bool {
    sdk::Flags::intersects(this, other)
}
const fn flags_contains(this: &sdk::Flags, other: sdk::Flags) -> bool {
    sdk::Flags::contains(this, other)
}
const _: fn(&mut sdk::Flags, sdk::Flags) = sdk::Flags::insert;
const _: fn(&mut sdk::Flags, sdk::Flags) = sdk::Flags::remove;
const _: fn(&mut sdk::Flags, sdk::Flags) = sdk::Flags::toggle;
const _: fn(&mut sdk::Flags, sdk::Flags, bool) = sdk::Flags::set;
const fn flags_intersection(this: sdk::Flags, other: sdk::Flags) -> sdk::Flags {
    sdk::Flags::intersection(this, other)
}
const fn flags_union(this: sdk::Flags, other: sdk::Flags) -> sdk::Flags {
    sdk::Flags::union(this, other)
}
const fn flags_difference(this: sdk::Flags, other: sdk::Flags) -> sdk::Flags {
    sdk::Flags::difference(this, other)
}
const fn flags_symmetric_difference(this: sdk::Flags, other: sdk::Flags) -> sdk::Flags {
    sdk::Flags::symmetric_difference(this, other)
}
const fn flags_complement(this: sdk::Flags) -> sdk::Flags {
    sdk::Flags::complement(this)
}
const fn flags_iter(this: &sdk::Flags) -> impl Iterator<Item = sdk::Flags> {
    sdk::Flags::iter(this)
}
const fn flags_iter_names(this: &sdk::Flags) -> impl Iterator<Item = (&'static str, sdk::Flags)> {
    sdk::Flags::iter_names(this)
}

implements!(sdk::OpInfo: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(sdk::OpInfo {
    props: sdk::Props,
    opcode: Option<ir::spirv::Op>,
    glsl: Option<u32>,
    is_leaf: bool,
    cost: u32,
});

implements!(sdk::Props: Clone + Copy + Eq + Extend<sdk::Props> + FromIterator<sdk::Props> + IntoIterator + PartialEq + Send + Sync + fmt::Binary + fmt::Debug + fmt::LowerHex + fmt::Octal + fmt::UpperHex + ops::BitAnd + ops::BitAndAssign + ops::BitOr + ops::BitOrAssign + ops::BitXor + ops::BitXorAssign + ops::Not + ops::Sub + ops::SubAssign + panic::RefUnwindSafe + panic::UnwindSafe);
const _: sdk::Props = sdk::Props::LANEWISE;
const _: sdk::Props = sdk::Props::COMMUTATIVE;
const _: sdk::Props = sdk::Props::PURE;
const _: sdk::Props = sdk::Props::SPECULATABLE;
const _: sdk::Props = sdk::Props::CONVERGENT;
const _: sdk::Props = sdk::Props::READS;
const _: sdk::Props = sdk::Props::WRITES;
const _: sdk::Props = sdk::Props::CONSTRUCT;
const _: sdk::Props = sdk::Props::TERMINATOR;
const _: sdk::Props = sdk::Props::JUMP;
const fn props_empty() -> sdk::Props {
    sdk::Props::empty()
}
const fn props_all() -> sdk::Props {
    sdk::Props::all()
}
const fn props_bits(this: &sdk::Props) -> u32 {
    sdk::Props::bits(this)
}
const fn props_from_bits(bits: u32) -> Option<sdk::Props> {
    sdk::Props::from_bits(bits)
}
const fn props_from_bits_truncate(bits: u32) -> sdk::Props {
    sdk::Props::from_bits_truncate(bits)
}
const fn props_from_bits_retain(bits: u32) -> sdk::Props {
    sdk::Props::from_bits_retain(bits)
}
const _: fn(&str) -> Option<sdk::Props> = sdk::Props::from_name;
const fn props_is_empty(this: &sdk::Props) -> bool {
    sdk::Props::is_empty(this)
}
const fn props_is_all(this: &sdk::Props) -> bool {
    sdk::Props::is_all(this)
}
const fn props_intersects(this: &sdk::Props, other: sdk::Props) -> bool {
    sdk::Props::intersects(this, other)
}
const fn props_contains(this: &sdk::Props, other: sdk::Props) -> bool {
    sdk::Props::contains(this, other)
}
const _: fn(&mut sdk::Props, sdk::Props) = sdk::Props::insert;
const _: fn(&mut sdk::Props, sdk::Props) = sdk::Props::remove;
const _: fn(&mut sdk::Props, sdk::Props) = sdk::Props::toggle;
const _: fn(&mut sdk::Props, sdk::Props, bool) = sdk::Props::set;
const fn props_intersection(this: sdk::Props, other: sdk::Props) -> sdk::Props {
    sdk::Props::intersection(this, other)
}
const fn props_union(this: sdk::Props, other: sdk::Props) -> sdk::Props {
    sdk::Props::union(this, other)
}
const fn props_difference(this: sdk::Props, other: sdk::Props) -> sdk::Props {
    sdk::Props::difference(this, other)
}
const fn props_symmetric_difference(this: sdk::Props, other: sdk::Props) -> sdk::Props {
    sdk::Props::symmetric_difference(this, other)
}
const fn props_complement(this: sdk::Props) -> sdk::Props {
    sdk::Props::complement(this)
}
const fn props_iter(this: &sdk::Props) -> impl Iterator<Item = sdk::Props> {
    sdk::Props::iter(this)
}
const fn props_iter_names(this: &sdk::Props) -> impl Iterator<Item = (&'static str, sdk::Props)> {
    sdk::Props::iter_names(this)
}

implements!(sdk::Scanned<'static>: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(sdk::Scanned<'static> {
    value: sdk::Value,
    op: abi::Op,
    ty: sdk::Type,
    flags: sdk::Flags,
    operands: &'static [sdk::Value],
});

fn values_alias(value: sdk::Values) -> smallvec::SmallVec<[sdk::Value; 8]> {
    value
}

implements!(sdk::Annotation<'static>: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(sdk::Annotation<'static> {
    kind: u32,
    operands: &'static [sdk::Value],
});

implements!(sdk::SourceLine<'static>: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(sdk::SourceLine<'static> {
    file: &'static str,
    line: u32,
    column: u32,
});

implements!(sdk::Subject: Clone + Copy + Eq + From<sdk::Type> + From<sdk::Value> + PartialEq + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
fn subject_variants(value: sdk::Subject) {
    use sdk::Subject;
    match value {
        Subject::Value(field0) => {
            let _: sdk::Value = field0;
        }
        Subject::Type(field0) => {
            let _: sdk::Type = field0;
        }
        Subject::Member(field0, field1) => {
            let _: (sdk::Type, u32) = (field0, field1);
        }
        _ => {}
    }
}

implements!(sdk::Features: Clone + Copy + Eq + Extend<sdk::Features> + FromIterator<sdk::Features> + IntoIterator + PartialEq + Send + Sync + fmt::Binary + fmt::Debug + fmt::LowerHex + fmt::Octal + fmt::UpperHex + ops::BitAnd + ops::BitAndAssign + ops::BitOr + ops::BitOrAssign + ops::BitXor + ops::BitXorAssign + ops::Not + ops::Sub + ops::SubAssign + panic::RefUnwindSafe + panic::UnwindSafe);
const _: sdk::Features = sdk::Features::BRANCHES;
const _: sdk::Features = sdk::Features::LOOPS;
const _: sdk::Features = sdk::Features::CALLS;
const _: sdk::Features = sdk::Features::VECTORS;
const _: sdk::Features = sdk::Features::PRESHADER;
const fn features_empty() -> sdk::Features {
    sdk::Features::empty()
}
const fn features_all() -> sdk::Features {
    sdk::Features::all()
}
const fn features_bits(this: &sdk::Features) -> u32 {
    sdk::Features::bits(this)
}
const fn features_from_bits(bits: u32) -> Option<sdk::Features> {
    sdk::Features::from_bits(bits)
}
const fn features_from_bits_truncate(bits: u32) -> sdk::Features {
    sdk::Features::from_bits_truncate(bits)
}
const fn features_from_bits_retain(bits: u32) -> sdk::Features {
    sdk::Features::from_bits_retain(bits)
}
const _: fn(&str) -> Option<sdk::Features> = sdk::Features::from_name;
const fn features_is_empty(this: &sdk::Features) -> bool {
    sdk::Features::is_empty(this)
}
const fn features_is_all(this: &sdk::Features) -> bool {
    sdk::Features::is_all(this)
}
const fn features_intersects(this: &sdk::Features, other: sdk::Features) -> bool {
    sdk::Features::intersects(this, other)
}
const fn features_contains(this: &sdk::Features, other: sdk::Features) -> bool {
    sdk::Features::contains(this, other)
}
const _: fn(&mut sdk::Features, sdk::Features) = sdk::Features::insert;
const _: fn(&mut sdk::Features, sdk::Features) = sdk::Features::remove;
const _: fn(&mut sdk::Features, sdk::Features) = sdk::Features::toggle;
const _: fn(&mut sdk::Features, sdk::Features, bool) = sdk::Features::set;
const fn features_intersection(this: sdk::Features, other: sdk::Features) -> sdk::Features {
    sdk::Features::intersection(this, other)
}
const fn features_union(this: sdk::Features, other: sdk::Features) -> sdk::Features {
    sdk::Features::union(this, other)
}
const fn features_difference(this: sdk::Features, other: sdk::Features) -> sdk::Features {
    sdk::Features::difference(this, other)
}
const fn features_symmetric_difference(this: sdk::Features, other: sdk::Features) -> sdk::Features {
    sdk::Features::symmetric_difference(this, other)
}
const fn features_complement(this: sdk::Features) -> sdk::Features {
    sdk::Features::complement(this)
}
const fn features_iter(this: &sdk::Features) -> impl Iterator<Item = sdk::Features> {
    sdk::Features::iter(this)
}
const fn features_iter_names(
    this: &sdk::Features,
) -> impl Iterator<Item = (&'static str, sdk::Features)> {
    sdk::Features::iter_names(this)
}

implements!(sdk::Hook: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { sdk::Hook:
    Start Inlined End
}

implements!(sdk::Lint: Send + Sync);
fn lint_new(
    name: &str,
    summary: &str,
    explanation: &str,
    run: impl Fn(&sdk::Module) -> sdk::Result + Send + Sync + 'static,
) -> sdk::Lint {
    sdk::Lint::new(name, summary, explanation, run)
}

implements!(sdk::Pass: Send + Sync);
fn pass_new(
    name: &str,
    summary: &str,
    run: impl Fn(&sdk::Module) -> sdk::Result + Send + Sync + 'static,
) -> sdk::Pass {
    sdk::Pass::new(name, summary, run)
}
const _: fn(sdk::Pass, sdk::PassOption) -> sdk::Pass = sdk::Pass::option;
const _: fn(sdk::Pass, sdk::Hook) -> sdk::Pass = sdk::Pass::hook;

implements!(sdk::PassOption: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const fn pass_option_number(
    name: &'static str,
    default: u32,
    summary: &'static str,
) -> sdk::PassOption {
    sdk::PassOption::number(name, default, summary)
}
const fn pass_option_real(
    name: &'static str,
    default: f32,
    summary: &'static str,
) -> sdk::PassOption {
    sdk::PassOption::real(name, default, summary)
}
const fn pass_option_choice(
    name: &'static str,
    choices: &'static [&'static str],
    summary: &'static str,
) -> sdk::PassOption {
    sdk::PassOption::choice(name, choices, summary)
}

implements!(sdk::Registry: fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(&mut sdk::Registry, sdk::Pass) = sdk::Registry::pass;
const _: fn(&mut sdk::Registry, &str, &str, &str) = sdk::Registry::pipeline;
const _: fn(&mut sdk::Registry, sdk::Lint) = sdk::Registry::lint;
const _: fn(&mut sdk::Registry, sdk::Target) = sdk::Registry::target;
const _: fn(&mut sdk::Registry, &str) = sdk::Registry::refuse;

implements!(sdk::Target: Send + Sync);
const _: fn(&str, &str) -> sdk::Target = sdk::Target::new;
const _: fn(sdk::Target, &str) -> sdk::Target = sdk::Target::pipeline;
const _: fn(sdk::Target, &str) -> sdk::Target = sdk::Target::leaves;
const _: fn(sdk::Target, &str) -> sdk::Target = sdk::Target::barriers;
const _: fn(sdk::Target, sdk::Features) -> sdk::Target = sdk::Target::features;
const _: fn(sdk::Target, abi::Op, u32) -> sdk::Target = sdk::Target::cost;
fn target_writer(
    this: sdk::Target,
    extension: &str,
    write: impl Fn(&sdk::Module) -> sdk::Result<Vec<u8>> + Send + Sync + 'static,
) -> sdk::Target {
    sdk::Target::writer(this, extension, write)
}

implements!(sdk::TypeKind<'static>: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn type_kind_variants(value: sdk::TypeKind<'static>) {
    use sdk::TypeKind;
    match value {
        TypeKind::Void | TypeKind::Bool | TypeKind::Sampler | TypeKind::Unknown => {}
        TypeKind::Sint(field0) => {
            let _: u32 = field0;
        }
        TypeKind::Uint(field0) => {
            let _: u32 = field0;
        }
        TypeKind::Float(field0) => {
            let _: u32 = field0;
        }
        TypeKind::Vector { lane, len } => {
            let _: (sdk::Type, u32) = (lane, len);
        }
        TypeKind::Matrix { column, len } => {
            let _: (sdk::Type, u32) = (column, len);
        }
        TypeKind::Array { element, len, stride } => {
            let _: (sdk::Type, Option<sdk::Value>, Option<u32>) = (element, len, stride);
        }
        TypeKind::Struct(field0) => {
            let _: &'static [sdk::Type] = field0;
        }
        TypeKind::Pointer { class, pointee, stride } => {
            let _: (ir::spirv::StorageClass, sdk::Type, Option<u32>) = (class, pointee, stride);
        }
        TypeKind::Image { texel, operands } => {
            let _: (sdk::Type, [u32; 6]) = (texel, operands);
        }
        TypeKind::SampledImage(field0) => {
            let _: sdk::Type = field0;
        }
        TypeKind::Opaque(field0) => {
            let _: &'static [sdk::Value] = field0;
        }
        _ => {}
    }
}

use sdk::plugin as _;

// With the feature `testing`.
type Outcome = Result<sdk::testing::Outcome, sdk::testing::Failure>;
fields!(sdk::testing::Outcome {
    bytes: Vec<u8>,
    warnings: Vec<String>,
});
const _: fn(&sdk::testing::Outcome) -> String = sdk::testing::Outcome::text;
const _: unsafe fn(&str, planish_plugins::Register) -> planish_ir::Result<sdk::testing::Harness> =
    sdk::testing::Harness::new;
const _: fn(sdk::testing::Harness, bool) -> sdk::testing::Harness =
    sdk::testing::Harness::fast_math;
const _: fn(&sdk::testing::Harness, &str, &str) -> Outcome = sdk::testing::Harness::run;
const _: fn(&sdk::testing::Harness, &str, &str, &str) -> Outcome = sdk::testing::Harness::write;
