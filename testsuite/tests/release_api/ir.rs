//! The public items of `planish-ir` in release 0.1.

use planish_ir as ir;
use std::{fmt, hash, ops, panic};

// Re-exports.
use ir::Code as _;
use ir::spirv as _;

fn eval_lanes_alias(value: ir::eval::Lanes) -> [u64; 16] {
    value
}

implements!(ir::eval::Operand<'static>: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(ir::eval::Operand<'static> {
    shape: ir::Shape,
    lanes: &'static [u64],
});

implements!(ir::eval::Fault: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { ir::eval::Fault:
    DivisionByZero NotArithmetic
}

implements!(ir::eval::Certainty: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn eval_certainty_variants(value: ir::eval::Certainty) {
    use ir::eval::Certainty;
    match value {
        Certainty::Open | Certainty::Defined => {}
    }
}

const _: fn(
    ir::Op,
    ir::Shape,
    &[ir::eval::Operand<'_>],
    &mut ir::eval::Lanes,
) -> Result<ir::eval::Certainty, ir::eval::Fault> = ir::eval::evaluate;

implements!(ir::grammar::Entry: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::grammar::Entry {
    grammar: &'static rspirv::grammar::Instruction<'static>,
    opcode: ir::spirv::Op,
    op: ir::Op,
    has_type: bool,
    has_result: bool,
    only_ids: bool,
    needed_ids: Option<u8>,
    ends_in_literals: bool,
});

const _: fn(u32) -> Option<&'static ir::grammar::Entry> = ir::grammar::lookup;
const _: fn(&str) -> Option<ir::spirv::Op> = ir::grammar::opcode_named;
const _: fn(u32) -> Option<ir::Op> = ir::grammar::glsl_op;

#[derive(Clone, Copy, Debug)]
struct OwnEnumeration;

impl std::str::FromStr for OwnEnumeration {
    type Err = ();

    fn from_str(_: &str) -> Result<Self, ()> {
        Err(())
    }
}

impl ir::grammar::Enumeration for OwnEnumeration {
    fn from_word(_: u32) -> Option<Self> {
        unreachable!()
    }
    fn word(self) -> u32 {
        unreachable!()
    }
}

implements!(ir::Code<ir::spirv::BuiltIn>: Copy + Eq + From<ir::spirv::BuiltIn> + PartialEq<ir::spirv::BuiltIn> + Send + Sync + fmt::Debug + fmt::Display);
const fn grammar_code_from_word<T: ir::grammar::Enumeration>(word: u32) -> ir::grammar::Code<T> {
    ir::grammar::Code::from_word(word)
}
fn grammar_code_word<T: ir::grammar::Enumeration>(this: ir::grammar::Code<T>) -> u32 {
    ir::grammar::Code::word(this)
}
fn grammar_code_known<T: ir::grammar::Enumeration>(this: ir::grammar::Code<T>) -> Option<T> {
    ir::grammar::Code::known(this)
}

const _: u64 = ir::limits::FILE_BYTES;
const _: u32 = ir::limits::ID_BOUND;
const _: usize = ir::limits::NESTING;
const _: u16 = ir::limits::TYPE_DEPTH;
const _: u64 = ir::limits::INSTRUCTIONS;
const _: fn() -> ir::Error = ir::limits::too_deep;
const _: u32 = ir::text::FORMAT;
const _: fn(&ir::Module) -> String = ir::text::print;
const _: fn(&ir::Module) -> String = ir::text::print_for_diff;
const _: fn(&ir::Module, &[ir::Value]) -> Vec<String> = ir::text::print_instructions;
const _: fn(&str) -> ir::Result<ir::Module> = ir::text::parse;

implements!(ir::Builder<'static>: Send + Sync + panic::RefUnwindSafe);
fields!(ir::Builder<'static> {
    module: &'static mut ir::Module,
});
const _: fn(&'static mut ir::Module, ir::Block) -> ir::Builder<'static> = ir::Builder::at_end;
const _: fn(&'static mut ir::Module, ir::Value) -> ir::Builder<'static> = ir::Builder::before;
const _: fn(&'static mut ir::Module, ir::Value) -> ir::Builder<'static> = ir::Builder::replacing;
const _: fn(ir::Builder<'static>, Option<ir::Location>) -> ir::Builder<'static> =
    ir::Builder::with_location;
const _: fn(&mut ir::Builder<'static>, ir::Op, ir::Type, &[ir::Value]) -> ir::Value =
    ir::Builder::inst;
const _: fn(&mut ir::Builder<'static>, ir::Op, &[ir::Value]) -> ir::Value = ir::Builder::op;
const _: fn(&mut ir::Builder<'static>, ir::Op, &[ir::Value]) -> ir::Value = ir::Builder::effect;
const _: fn(&mut ir::Builder<'static>, ir::Type, Option<ir::Value>) -> ir::Value = ir::Builder::var;
const _: fn(&mut ir::Builder<'static>, ir::Value, &[u32]) -> ir::Value = ir::Builder::extract;
const _: fn(&mut ir::Builder<'static>, ir::Value, ir::Value, &[u32]) -> ir::Value =
    ir::Builder::insert;
const _: fn(&mut ir::Builder<'static>, ir::Op, &[ir::Value]) -> ir::Value = ir::Builder::construct;
const _: fn(&mut ir::Builder<'static>, ir::Value) -> (ir::Value, [ir::Block; 2]) =
    ir::Builder::if_else;
const _: fn(&mut ir::Builder<'static>) -> (ir::Value, ir::Block) = ir::Builder::scope;
const _: fn(&mut ir::Builder<'static>, &[ir::Value]) -> (ir::Value, [ir::Block; 2]) =
    ir::Builder::repeat;
const _: fn(&mut ir::Builder<'static>, ir::Block, &[ir::Value]) -> ir::Value = ir::Builder::jump;
const _: fn(&mut ir::Builder<'static>, ir::Value, &[ir::Value]) -> ir::Value = ir::Builder::exit;

implements!(ir::Cloner: Default + Send + Sync + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(&mut ir::Cloner, ir::Value, ir::Value) = ir::Cloner::map;
const _: fn(&mut ir::Cloner, &[ir::Value], &[ir::Value]) = ir::Cloner::map_all;
const _: fn(&ir::Cloner, ir::Value) -> ir::Value = ir::Cloner::get;
const _: fn(&ir::Cloner, &ir::Module, ir::Value) -> ir::Values = ir::Cloner::args;
const _: fn(&mut ir::Cloner, &mut ir::Module, ir::Block, ir::Value) = ir::Cloner::copy_block;
const _: fn(&mut ir::Cloner, &mut ir::Module, ir::Value, ir::Value) -> ir::Value = ir::Cloner::copy;
const _: fn(&mut ir::Cloner, &mut ir::Module, ir::Block, ir::Block) = ir::Cloner::map_block;

implements!(ir::Error: Clone + Eq + PartialEq + Send + Sync + std::error::Error + fmt::Debug + fmt::Display + panic::RefUnwindSafe + panic::UnwindSafe);
fn error_new(kind: ir::ErrorKind, message: impl Into<String>) -> ir::Error {
    ir::Error::new(kind, message)
}
fn error_input(message: impl Into<String>) -> ir::Error {
    ir::Error::input(message)
}
fn error_recursion(message: impl Into<String>) -> ir::Error {
    ir::Error::recursion(message)
}
fn error_with_help(this: ir::Error, help: impl Into<String>) -> ir::Error {
    ir::Error::with_help(this, help)
}
fn error_suggesting<'a>(
    this: ir::Error,
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> ir::Error {
    ir::Error::suggesting(this, word, known)
}
const _: fn(ir::Error, &str, std::ops::Range<usize>) -> ir::Error = ir::Error::at;
fn error_within(
    this: ir::Error,
    kind: ir::ErrorKind,
    context: impl std::fmt::Display,
) -> ir::Error {
    ir::Error::within(this, kind, context)
}
const _: fn(&ir::Error) -> ir::ErrorKind = ir::Error::kind;
const _: fn(&ir::Error) -> &str = ir::Error::message;
const _: fn(&ir::Error) -> Option<&str> = ir::Error::help;
const _: fn(&ir::Error) -> Option<&ir::Origin> = ir::Error::origin;
const _: fn(&ir::Error) -> Option<&ir::Excerpt> = ir::Error::excerpt;

implements!(ir::ErrorKind: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { ir::ErrorKind:
    Io Input Verify Pipeline Config Limit Target UnboundedLoop UnrollCap Recursion NotALeaf
    GuardedEffect Missing Validation Unsupported Fault Device Plugin Internal
}
const _: fn(ir::ErrorKind) -> &'static str = ir::ErrorKind::code;

implements!(ir::Excerpt: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::Excerpt {
    line: usize,
    text: String,
    span: std::ops::Range<usize>,
});

implements!(ir::Origin: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::Origin { file: String, line: u32, column: u32 });

fn result_alias<T, E>(value: ir::Result<T, E>) -> Result<T, E> {
    value
}
fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    ir::closest(word, known)
}

implements!(ir::Expansion: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::Expansion { value: ir::Value, is_exact: bool });

const _: fn(&mut ir::Module, ir::Value, &ir::Target, bool) -> Option<ir::Expansion> = ir::expand;

implements!(ir::Cursor: Clone + Copy + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(&mut ir::Cursor, &ir::Module) -> Option<ir::Value> = ir::Cursor::next;

implements!(ir::Block: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + ir::Id + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(ir::Block) -> ir::Value = ir::Block::value;

implements!(ir::Function: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + ir::Id + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
const _: fn(ir::Function) -> ir::Value = ir::Function::value;

#[derive(Clone, Copy, Debug)]
struct OwnId;

impl ir::Id for OwnId {
    fn index(self) -> usize {
        unreachable!()
    }
}

implements!(ir::Location: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + ir::Id + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);

implements!(ir::Table<ir::Value, u32>: Clone + Default + Send + Sync + fmt::Debug + ops::Index<ir::Value> + ops::IndexMut<ir::Value> + panic::RefUnwindSafe + panic::UnwindSafe);
fn table_new<I: ir::Id, T: Clone + Default>(len: usize) -> ir::Table<I, T> {
    ir::Table::new(len)
}
fn table_cover<I: ir::Id, T: Clone + Default>(this: &mut ir::Table<I, T>, len: usize) {
    ir::Table::cover(this, len)
}

implements!(ir::Type: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + ir::Id + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
const _: ir::Type = ir::Type::VOID;
const _: ir::Type = ir::Type::BOOL;
const _: ir::Type = ir::Type::I32;
const _: ir::Type = ir::Type::U32;
const _: ir::Type = ir::Type::F32;

implements!(ir::Value: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + ir::Id + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);

implements!(ir::Directive: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(ir::Directive {
    opcode: ir::spirv::Op,
    operands: Vec<ir::Value>,
});

implements!(ir::EntryPoint: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::EntryPoint {
    stage: ir::spirv::ExecutionModel,
    function: ir::Function,
    name: String,
    interface: Vec<ir::Value>,
});
fn entry_point_new(
    stage: ir::spirv::ExecutionModel,
    function: ir::Function,
    name: impl Into<String>,
) -> ir::EntryPoint {
    ir::EntryPoint::new(stage, function, name)
}

implements!(ir::ExecutionMode: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(ir::ExecutionMode {
    function: ir::Function,
    mode: ir::grammar::Code<ir::spirv::ExecutionMode>,
    operands: Vec<ir::Value>,
});

implements!(ir::Header: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::Header {
    version: ir::Version,
    capabilities: Vec<ir::grammar::Code<ir::spirv::Capability>>,
    extensions: Vec<String>,
    addressing: ir::spirv::AddressingModel,
    memory_model: ir::spirv::MemoryModel,
    modes: Vec<ir::ExecutionMode>,
    sources: Vec<ir::Directive>,
});
const _: fn(&ir::Header, ir::spirv::Capability) -> bool = ir::Header::has;
const _: fn(&mut ir::Header, &str) = ir::Header::add_extension;

implements!(ir::OpClass: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { ir::OpClass:
    Arithmetic BuiltIn Composite Memory Image Call Flow Other
}
const _: fn(ir::OpClass) -> &'static str = ir::OpClass::name;

implements!(ir::Flags: Clone + Copy + Default + Eq + Extend<ir::Flags> + FromIterator<ir::Flags> + IntoIterator + PartialEq + Send + Sync + fmt::Binary + fmt::Debug + fmt::LowerHex + fmt::Octal + fmt::UpperHex + hash::Hash + ops::BitAnd + ops::BitAndAssign + ops::BitOr + ops::BitOrAssign + ops::BitXor + ops::BitXorAssign + ops::Not + ops::Sub + ops::SubAssign + panic::RefUnwindSafe + panic::UnwindSafe);
const _: ir::Flags = ir::Flags::EXACT;
const _: ir::Flags = ir::Flags::RELAXED;
const _: ir::Flags = ir::Flags::NON_UNIFORM;
const _: ir::Flags = ir::Flags::EXPAND;
const _: ir::Flags = ir::Flags::KEEP;
const _: ir::Flags = ir::Flags::DECORATED;
const _: ir::Flags = ir::Flags::PURE;
const fn flags_empty() -> ir::Flags {
    ir::Flags::empty()
}
const fn flags_all() -> ir::Flags {
    ir::Flags::all()
}
const fn flags_bits(this: &ir::Flags) -> u16 {
    ir::Flags::bits(this)
}
const fn flags_from_bits(bits: u16) -> Option<ir::Flags> {
    ir::Flags::from_bits(bits)
}
const fn flags_from_bits_truncate(bits: u16) -> ir::Flags {
    ir::Flags::from_bits_truncate(bits)
}
const fn flags_from_bits_retain(bits: u16) -> ir::Flags {
    ir::Flags::from_bits_retain(bits)
}
const _: fn(&str) -> Option<ir::Flags> = ir::Flags::from_name;
const fn flags_is_empty(this: &ir::Flags) -> bool {
    ir::Flags::is_empty(this)
}
const fn flags_is_all(this: &ir::Flags) -> bool {
    ir::Flags::is_all(this)
}
const fn flags_intersects(this: &ir::Flags, other: ir::Flags) -> bool {
    ir::Flags::intersects(this, other)
}
const fn flags_contains(this: &ir::Flags, other: ir::Flags) -> bool {
    ir::Flags::contains(this, other)
}
const _: fn(&mut ir::Flags, ir::Flags) = ir::Flags::insert;
const _: fn(&mut ir::Flags, ir::Flags) = ir::Flags::remove;
const _: fn(&mut ir::Flags, ir::Flags) = ir::Flags::toggle;
const _: fn(&mut ir::Flags, ir::Flags, bool) = ir::Flags::set;
const fn flags_intersection(this: ir::Flags, other: ir::Flags) -> ir::Flags {
    ir::Flags::intersection(this, other)
}
const fn flags_union(this: ir::Flags, other: ir::Flags) -> ir::Flags {
    ir::Flags::union(this, other)
}
const fn flags_difference(this: ir::Flags, other: ir::Flags) -> ir::Flags {
    ir::Flags::difference(this, other)
}
const fn flags_symmetric_difference(this: ir::Flags, other: ir::Flags) -> ir::Flags {
    ir::Flags::symmetric_difference(this, other)
}
const fn flags_complement(this: ir::Flags) -> ir::Flags {
    ir::Flags::complement(this)
}
const fn flags_iter(this: &ir::Flags) -> impl Iterator<Item = ir::Flags> {
    ir::Flags::iter(this)
}
const fn flags_iter_names(this: &ir::Flags) -> impl Iterator<Item = (&'static str, ir::Flags)> {
    ir::Flags::iter_names(this)
}
const _: ir::Flags = ir::Flags::INHERITED;

implements!(ir::Module: Clone + Default + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::Module {
    header: ir::Header,
    entry_points: Vec<ir::EntryPoint>,
    preshader: Option<Box<ir::Module>>,
});
const _: fn(&mut ir::Module) = ir::Module::compact;
const _: fn(&mut ir::Module, usize) = ir::Module::reserve_constants;
const _: fn(&mut ir::Module, u32) -> ir::Value = ir::Module::literal;
const _: fn(&ir::Module, ir::Value) -> u32 = ir::Module::word;
const _: fn(&mut ir::Module, ir::Type) -> ir::Value = ir::Module::type_ref;
const _: fn(&mut ir::Module, ir::Op, &[u8]) -> ir::Value = ir::Module::string;
const _: fn(&ir::Module, ir::Value) -> &[u8] = ir::Module::bytes;
const _: fn(&mut ir::Module, ir::Type, u64) -> ir::Value = ir::Module::scalar;
const _: fn(&mut ir::Module, bool) -> ir::Value = ir::Module::bool;
const _: fn(&mut ir::Module, u32) -> ir::Value = ir::Module::u32;
const _: fn(&mut ir::Module, f32) -> ir::Value = ir::Module::f32;
const _: fn(&mut ir::Module, ir::Type) -> ir::Value = ir::Module::undef;
const _: fn(&mut ir::Module, ir::Type) -> ir::Value = ir::Module::null;
const _: fn(&mut ir::Module, ir::Type, u64) -> ir::Value = ir::Module::splat;
const _: fn(&mut ir::Module, ir::Type, &[u64]) -> ir::Value = ir::Module::from_lanes;
const _: fn(&mut ir::Module, ir::Type, &[ir::Value]) -> ir::Value = ir::Module::composite;
const _: fn(&ir::Module, ir::Value) -> bool = ir::Module::is_constant;
const _: fn(&ir::Module, ir::Value) -> Option<u64> = ir::Module::bits;
const _: fn(&ir::Module, ir::Value) -> Option<u32> = ir::Module::index_value;
const _: fn(&ir::Module, ir::Value) -> Option<u64> = ir::Module::splat_bits;
const _: fn(&ir::Module, ir::Value) -> Option<(ir::Shape, [u64; 16])> = ir::Module::lanes;
const _: fn(&mut ir::Module, ir::Value, u32) -> Option<ir::Value> = ir::Module::constant_part;
const _: fn(&ir::Module, ir::Value, ir::Error) -> ir::Error = ir::Module::blame;
const _: fn(&ir::Module) -> &[ir::Function] = ir::Module::functions;
const _: fn(&mut ir::Module, ir::Type, &[ir::Type]) -> ir::Function = ir::Module::add_function;
fn module_retain_functions(this: &mut ir::Module, keep: impl Fn(ir::Function) -> bool) {
    ir::Module::retain_functions(this, keep)
}
const _: fn(&mut ir::Module, &[ir::Function]) = ir::Module::readmit;
const _: fn(&ir::Module, ir::Function) -> ir::Block = ir::Module::body;
const _: fn(&ir::Module, ir::Value) -> Option<ir::Function> = ir::Module::as_function;
const _: fn(&ir::Module, ir::Value) -> Option<ir::Block> = ir::Module::as_block;
const _: fn(&ir::Module, ir::Value) -> ir::Function = ir::Module::callee;
const _: fn(&mut ir::Module) -> ir::Block = ir::Module::new_block;
const _: fn(&mut ir::Module, ir::Op, &[ir::Value]) -> ir::Value = ir::Module::new_construct;
const _: fn(&mut ir::Module, ir::Value, ir::Block) = ir::Module::make_scope;
const _: fn(&mut ir::Module, ir::Value) = ir::Module::dissolve_continuing;
const _: fn(&ir::Module, ir::Value) -> smallvec::SmallVec<[ir::Block; 4]> = ir::Module::blocks;
const _: fn(&ir::Module, ir::Value, u64) -> ir::Block = ir::Module::case_for;
const _: fn(&ir::Module, ir::Value) -> ir::Block = ir::Module::merge;
const _: fn(&ir::Module, ir::Value) -> &[ir::Value] = ir::Module::results;
const _: fn(&ir::Module, ir::Block) -> ir::Value = ir::Module::owner;
const _: fn(&ir::Module, ir::Block) -> &[ir::Value] = ir::Module::params;
const _: fn(&ir::Module, ir::Value) -> ir::Block = ir::Module::param_block;
const _: fn(&mut ir::Module, ir::Block, &[ir::Type]) -> ir::Values = ir::Module::add_params;
const _: fn(&mut ir::Module, ir::Block, ir::Type) -> ir::Value = ir::Module::add_param;
const _: fn(&mut ir::Module, ir::Block, &[ir::Value]) -> ir::Values = ir::Module::add_params_like;
const _: fn(&mut ir::Module, ir::Block, &[ir::Value]) = ir::Module::set_params;
const _: fn(&ir::Module, ir::Value) -> ir::Block = ir::Module::target;
const _: fn(&mut ir::Module, ir::Value, ir::Block) = ir::Module::set_target;
const _: fn(&ir::Module, ir::Value, ir::Block) -> bool = ir::Module::jumps_to;
const _: fn(&ir::Module, ir::Value) -> &[ir::Value] = ir::Module::edge_args;
fn module_retain_edge_args(this: &mut ir::Module, edge: ir::Value, keep: impl Fn(usize) -> bool) {
    ir::Module::retain_edge_args(this, edge, keep)
}
const _: fn(&ir::Module, ir::Block) -> ir::Cursor = ir::Module::cursor;
fn module_insts(this: &ir::Module, block: ir::Block) -> impl Iterator<Item = ir::Value> {
    ir::Module::insts(this, block)
}
fn module_walk(this: &ir::Module, block: ir::Block, visit: &mut impl FnMut(ir::Value)) {
    ir::Module::walk(this, block, visit)
}
fn module_walk_mut(
    this: &mut ir::Module,
    block: ir::Block,
    visit: &mut impl FnMut(&mut ir::Module, ir::Value),
) {
    ir::Module::walk_mut(this, block, visit)
}
const _: fn(&ir::Module, ir::Block) -> usize = ir::Module::size;
const _: fn(&ir::Module, ir::Block) -> Option<ir::Value> = ir::Module::first;
const _: fn(&ir::Module, ir::Block) -> Option<ir::Value> = ir::Module::last;
const _: fn(&ir::Module, ir::Value) -> Option<ir::Value> = ir::Module::after;
const _: fn(&ir::Module, ir::Value) -> Option<ir::Value> = ir::Module::before;
const _: fn(&ir::Module, ir::Value) -> bool = ir::Module::is_placed;
const _: fn(&mut ir::Module, ir::Value, ir::Value) = ir::Module::insert_before;
const _: fn(&mut ir::Module, ir::Value) = ir::Module::remove;
const _: fn(&mut ir::Module, ir::Value, ir::Value, ir::Value) = ir::Module::move_range;
const _: fn(&mut ir::Module, ir::Block, ir::Value) = ir::Module::move_block;
const _: fn(&mut ir::Module, ir::Value) = ir::Module::truncate_after;
const _: fn(&ir::Module, ir::Function) -> bool = ir::Module::is_entry_point;
const _: fn(&ir::Module, ir::Function) -> bool = ir::Module::is_exported;
const _: fn(&ir::Module, ir::Function, ir::spirv::ExecutionMode) -> Option<&[ir::Value]> =
    ir::Module::mode;
const _: fn(&mut ir::Module, &ir::Module, ir::Function, &[[ir::Value; 2]]) -> ir::Function =
    ir::Module::import;
const _: fn(&ir::Module) -> usize = ir::Module::operation_count;
fn module_count_instructions(this: &ir::Module, test: impl FnMut(ir::Op) -> bool) -> usize {
    ir::Module::count_instructions(this, test)
}
const _: fn(&ir::Module) -> usize = ir::Module::arena_bytes;
const _: fn() -> ir::Module = ir::Module::new;
const _: fn(usize) -> ir::Module = ir::Module::with_capacity;
const _: fn(&ir::Module) -> usize = ir::Module::value_count;
const _: fn(&ir::Module, usize) -> Option<ir::Value> = ir::Module::nth_value;
fn module_table<I: ir::Id, T: Clone + Default>(this: &ir::Module) -> ir::Table<I, T> {
    ir::Module::table(this)
}
const _: fn(&mut ir::Module, ir::Op, ir::Type, &[ir::Value]) -> ir::Value = ir::Module::create;
const _: fn(&ir::Module, ir::Op) -> bool = ir::Module::may_hold;
const _: fn(&mut ir::Module, ir::Op) = ir::Module::note_absent;
const _: fn(&ir::Module, ir::Value) -> ir::Op = ir::Module::op;
const _: fn(&ir::Module, ir::Value) -> String = ir::Module::op_name;
const _: fn(&ir::Module, ir::Value) -> ir::Type = ir::Module::ty;
const _: fn(&ir::Module, ir::Value) -> ir::Flags = ir::Module::flags;
const _: fn(&ir::Module, ir::Value) -> bool = ir::Module::is_pure;
const _: fn(&ir::Module, ir::Value) -> &[ir::Value] = ir::Module::args;
const _: fn(&mut ir::Module, ir::Value) -> &mut [ir::Value] = ir::Module::args_mut;
const _: fn(&ir::Module, ir::Value, usize) -> ir::Value = ir::Module::arg;
const _: fn(&ir::Module, ir::Value) -> ir::Values = ir::Module::copy_args;
const _: fn(&mut ir::Module, ir::Value, ir::Op) = ir::Module::set_op;
const _: fn(&mut ir::Module, ir::Value, ir::Type) = ir::Module::set_type;
const _: fn(&mut ir::Module, ir::Value, ir::Flags) = ir::Module::add_flags;
const _: fn(&mut ir::Module, ir::Value, ir::Flags) = ir::Module::remove_flags;
const _: fn(&mut ir::Module, ir::Value, &[ir::Value]) = ir::Module::set_args;
const _: fn(&mut ir::Module, ir::Value, &[ir::Value]) = ir::Module::append_args;
const _: fn(&mut ir::Module, ir::Value, ir::Value) = ir::Module::replace;
const _: fn(&mut ir::Module, ir::Value, ir::Value) = ir::Module::substitute;
const _: fn(&ir::Module, ir::Value, ir::Value) -> bool = ir::Module::needs_mark;
const _: fn(&ir::Module, ir::Value) -> ir::Value = ir::Module::resolve;
const _: fn(&mut ir::Module, ir::Value) = ir::Module::refresh;
const _: fn(&mut ir::Module) = ir::Module::settle;
fn module_rewrite(this: &mut ir::Module, visit: impl FnMut(&mut ir::Module, ir::Value)) {
    ir::Module::rewrite(this, visit)
}
const _: fn(&mut ir::Module) = ir::Module::note_settled;
const _: fn(&ir::Module) -> &[ir::Value] = ir::Module::globals;
const _: fn(&mut ir::Module, ir::Op, ir::Type, &[ir::Value]) -> ir::Value = ir::Module::add_global;
fn module_retain_globals(this: &mut ir::Module, keep: impl Fn(ir::Value) -> bool) {
    ir::Module::retain_globals(this, keep)
}
fn module_set_name(this: &mut ir::Module, subject: impl Into<ir::Subject>, name: &[u8]) {
    ir::Module::set_name(this, subject, name)
}
fn module_name_bytes(this: &ir::Module, subject: impl Into<ir::Subject>) -> Option<&[u8]> {
    ir::Module::name_bytes(this, subject)
}
fn module_name(
    this: &ir::Module,
    subject: impl Into<ir::Subject>,
) -> Option<std::borrow::Cow<'_, str>> {
    ir::Module::name(this, subject)
}
fn module_named(this: &ir::Module) -> impl Iterator<Item = ir::Subject> {
    ir::Module::named(this)
}
fn module_decorate(
    this: &mut ir::Module,
    subject: impl Into<ir::Subject>,
    decoration: ir::Decoration,
) {
    ir::Module::decorate(this, subject, decoration)
}
fn module_undecorate(
    this: &mut ir::Module,
    subject: impl Into<ir::Subject>,
    kind: impl Into<ir::grammar::Code<ir::spirv::Decoration>>,
) {
    ir::Module::undecorate(this, subject, kind)
}
fn module_decorations(this: &ir::Module, subject: impl Into<ir::Subject>) -> &[ir::Decoration] {
    ir::Module::decorations(this, subject)
}
fn module_all_decorations(
    this: &ir::Module,
) -> impl Iterator<Item = (ir::Subject, &ir::Decoration)> {
    ir::Module::all_decorations(this)
}
fn module_has_decoration(
    this: &ir::Module,
    subject: impl Into<ir::Subject>,
    kind: ir::spirv::Decoration,
) -> bool {
    ir::Module::has_decoration(this, subject, kind)
}
fn module_decoration_word(
    this: &ir::Module,
    subject: impl Into<ir::Subject>,
    kind: ir::spirv::Decoration,
) -> Option<u32> {
    ir::Module::decoration_word(this, subject, kind)
}
fn module_built_in(
    this: &ir::Module,
    subject: impl Into<ir::Subject>,
) -> Option<ir::spirv::BuiltIn> {
    ir::Module::built_in(this, subject)
}
fn module_copy_name(
    this: &mut ir::Module,
    from: impl Into<ir::Subject>,
    to: impl Into<ir::Subject>,
) {
    ir::Module::copy_name(this, from, to)
}
const _: fn(&mut ir::Module, ir::Value, ir::Value) = ir::Module::copy_notes;
const _: fn(&mut ir::Module, ir::SourceLine) -> ir::Location = ir::Module::add_location;
const _: fn(&ir::Module, ir::Location) -> ir::SourceLine = ir::Module::source_line;
const _: fn(&ir::Module, ir::Value) -> Option<ir::Location> = ir::Module::location;
const _: fn(&mut ir::Module, ir::Value, Option<ir::Location>) = ir::Module::set_location;
const _: fn(&mut ir::Module) = ir::Module::strip_debug;
const _: fn(&ir::Module, ir::Op, &[ir::Value]) -> Option<ir::TypeKind> = ir::Module::implied_type;
const _: fn(&ir::Module, ir::Value) -> Result<(), &'static str> = ir::Module::check_signature;
const _: fn(&ir::Module, ir::Type, &[ir::Value]) -> bool = ir::Module::are_parts;
const _: fn(&ir::Module, ir::Value) -> bool = ir::Module::is_module_level;
const _: fn(&ir::Module, ir::Function) -> Option<String> = ir::Module::function_name;
const _: fn(&mut ir::Module, ir::TypeKind) -> ir::Type = ir::Module::intern;
const _: fn(&mut ir::Module) -> ir::Type = ir::Module::declare_struct;
const _: fn(&mut ir::Module, ir::Type, Vec<ir::Type>) = ir::Module::define_struct;
const _: fn(&mut ir::Module, Vec<ir::Value>) -> ir::Type = ir::Module::add_opaque_type;
const _: fn(&ir::Module) -> &[ir::Type] = ir::Module::defined_types;
fn module_all_types(this: &ir::Module) -> impl ExactSizeIterator<Item = ir::Type> {
    ir::Module::all_types(this)
}
const _: fn(&ir::Module, usize) -> Option<ir::Type> = ir::Module::nth_type;
const _: fn(&mut ir::Module, ir::Type, usize) -> ir::Type = ir::Module::vector;
const _: fn(&mut ir::Module, ir::spirv::StorageClass, ir::Type) -> ir::Type = ir::Module::pointer;
const _: fn(&ir::Module, ir::Type) -> ir::TypeKind = ir::Module::kind;
const _: fn(&ir::Module, ir::Type) -> Option<ir::Shape> = ir::Module::shape;
const _: fn(&ir::Module, ir::Type) -> Option<usize> = ir::Module::vector_len;
const _: fn(&ir::Module, ir::Type) -> ir::Type = ir::Module::lane_type;
const _: fn(&ir::Module, ir::Type) -> Option<(ir::spirv::StorageClass, ir::Type)> =
    ir::Module::pointee;
const _: fn(&ir::Module, ir::Type) -> ir::Type = ir::Module::innermost_element;
const _: fn(&ir::Module, ir::Type) -> &[ir::Type] = ir::Module::members;
const _: fn(&ir::Module, ir::Type) -> &[ir::Value] = ir::Module::opaque_operands;
const _: fn(&ir::Module, ir::Type) -> Option<u32> = ir::Module::part_count;
const _: fn(&ir::Module, ir::Type, u32) -> Option<ir::Type> = ir::Module::part_type;
const _: fn(&ir::Module, ir::Type) -> bool = ir::Module::is_complete;
const _: fn(&ir::Module, ir::Type) -> u16 = ir::Module::type_depth;
const _: fn(&ir::Module, ir::Type) -> bool = ir::Module::is_plain;
const _: fn(&ir::Module, ir::Type) -> bool = ir::Module::holds_pointer;
const _: fn(&ir::Module, ir::Type) -> bool = ir::Module::is_data;
const _: fn(&ir::Module) -> Vec<ir::Requirement> = ir::Module::requirements;

fn values_alias(value: ir::Values) -> smallvec::SmallVec<[ir::Value; 8]> {
    value
}

implements!(ir::Decoration: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::Decoration {
    kind: ir::grammar::Code<ir::spirv::Decoration>,
    operands: smallvec::SmallVec<[ir::Value; 2]>,
});
const _: ir::grammar::Code<ir::spirv::Decoration> = ir::Decoration::LOOP_CONTROL;
fn decoration_new(
    kind: impl Into<ir::grammar::Code<ir::spirv::Decoration>>,
    operands: &[ir::Value],
) -> ir::Decoration {
    ir::Decoration::new(kind, operands)
}

implements!(ir::SourceLine: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(ir::SourceLine { file: ir::Value, line: u32, column: u32 });

implements!(ir::Subject: Clone + Copy + Eq + From<ir::Function> + From<ir::Type> + From<ir::Value> + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
fn subject_variants(value: ir::Subject) {
    use ir::Subject;
    match value {
        Subject::Value(field0) => {
            let _: ir::Value = field0;
        }
        Subject::Type(field0) => {
            let _: ir::Type = field0;
        }
        Subject::Member(field0, field1) => {
            let _: (ir::Type, u32) = (field0, field1);
        }
        _ => {}
    }
}

implements!(ir::Op: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { ir::Op:
    Literal Text String Import TypeRef Block Function Param Constant Composite Null Undef Global
    Spec SpecComposite SpecOp Decorated If Switch Loop Scope Exit Continue Next Return
    Unreachable Kill Terminate IgnoreIntersection TerminateRay EmitMeshTasks Call Opaque Var
    Load Store Access ArrayLength TexelPointer AtomicLoad AtomicIncrement AtomicDecrement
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
const _: fn(ir::Op) -> ir::OpClass = ir::Op::class;
const _: &[ir::Op] = ir::Op::ALL;
const _: fn(ir::Op) -> usize = ir::Op::index;
const _: fn(ir::Op) -> &'static str = ir::Op::name;
const _: fn(&str) -> Option<ir::Op> = ir::Op::from_name;
const _: fn(ir::Op) -> ir::Spelling = ir::Op::spelling;
const _: fn(ir::Op) -> ir::Props = ir::Op::props;
const _: fn(ir::Op, ir::Props) -> bool = ir::Op::is;
const _: fn(ir::Op) -> bool = ir::Op::is_built_in;
const _: fn(ir::Op) -> u32 = ir::Op::cost;

implements!(ir::Props: Clone + Copy + Default + Eq + Extend<ir::Props> + FromIterator<ir::Props> + IntoIterator + PartialEq + Send + Sync + fmt::Binary + fmt::Debug + fmt::LowerHex + fmt::Octal + fmt::UpperHex + ops::BitAnd + ops::BitAndAssign + ops::BitOr + ops::BitOrAssign + ops::BitXor + ops::BitXorAssign + ops::Not + ops::Sub + ops::SubAssign + panic::RefUnwindSafe + panic::UnwindSafe);
const _: ir::Props = ir::Props::LANEWISE;
const _: ir::Props = ir::Props::COMMUTATIVE;
const _: ir::Props = ir::Props::PURE;
const _: ir::Props = ir::Props::SPECULATABLE;
const _: ir::Props = ir::Props::CONVERGENT;
const _: ir::Props = ir::Props::READS;
const _: ir::Props = ir::Props::WRITES;
const _: ir::Props = ir::Props::APPROXIMATE;
const _: ir::Props = ir::Props::CONSTRUCT;
const _: ir::Props = ir::Props::TERMINATOR;
const _: ir::Props = ir::Props::JUMP;
const fn props_empty() -> ir::Props {
    ir::Props::empty()
}
const fn props_all() -> ir::Props {
    ir::Props::all()
}
const fn props_bits(this: &ir::Props) -> u16 {
    ir::Props::bits(this)
}
const fn props_from_bits(bits: u16) -> Option<ir::Props> {
    ir::Props::from_bits(bits)
}
const fn props_from_bits_truncate(bits: u16) -> ir::Props {
    ir::Props::from_bits_truncate(bits)
}
const fn props_from_bits_retain(bits: u16) -> ir::Props {
    ir::Props::from_bits_retain(bits)
}
const _: fn(&str) -> Option<ir::Props> = ir::Props::from_name;
const fn props_is_empty(this: &ir::Props) -> bool {
    ir::Props::is_empty(this)
}
const fn props_is_all(this: &ir::Props) -> bool {
    ir::Props::is_all(this)
}
const fn props_intersects(this: &ir::Props, other: ir::Props) -> bool {
    ir::Props::intersects(this, other)
}
const fn props_contains(this: &ir::Props, other: ir::Props) -> bool {
    ir::Props::contains(this, other)
}
const _: fn(&mut ir::Props, ir::Props) = ir::Props::insert;
const _: fn(&mut ir::Props, ir::Props) = ir::Props::remove;
const _: fn(&mut ir::Props, ir::Props) = ir::Props::toggle;
const _: fn(&mut ir::Props, ir::Props, bool) = ir::Props::set;
const fn props_intersection(this: ir::Props, other: ir::Props) -> ir::Props {
    ir::Props::intersection(this, other)
}
const fn props_union(this: ir::Props, other: ir::Props) -> ir::Props {
    ir::Props::union(this, other)
}
const fn props_difference(this: ir::Props, other: ir::Props) -> ir::Props {
    ir::Props::difference(this, other)
}
const fn props_symmetric_difference(this: ir::Props, other: ir::Props) -> ir::Props {
    ir::Props::symmetric_difference(this, other)
}
const fn props_complement(this: ir::Props) -> ir::Props {
    ir::Props::complement(this)
}
const fn props_iter(this: &ir::Props) -> impl Iterator<Item = ir::Props> {
    ir::Props::iter(this)
}
const fn props_iter_names(this: &ir::Props) -> impl Iterator<Item = (&'static str, ir::Props)> {
    ir::Props::iter_names(this)
}

implements!(ir::Spelling: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fn spelling_variants(value: ir::Spelling) {
    use ir::Spelling;
    match value {
        Spelling::Own => {}
        Spelling::Core(field0) => {
            let _: ir::spirv::Op = field0;
        }
        Spelling::Glsl(field0) => {
            let _: ir::spirv::GlslStd450Op = field0;
        }
        _ => {}
    }
}

fn with_scratch<R>(work: impl FnOnce(&bumpalo::Bump) -> R) -> R {
    ir::with_scratch(work)
}

implements!(ir::Flow: Clone + Copy + Eq + Extend<ir::Flow> + FromIterator<ir::Flow> + IntoIterator + PartialEq + Send + Sync + fmt::Binary + fmt::Debug + fmt::LowerHex + fmt::Octal + fmt::UpperHex + ops::BitAnd + ops::BitAndAssign + ops::BitOr + ops::BitOrAssign + ops::BitXor + ops::BitXorAssign + ops::Not + ops::Sub + ops::SubAssign + panic::RefUnwindSafe + panic::UnwindSafe);
const _: ir::Flow = ir::Flow::BRANCHES;
const _: ir::Flow = ir::Flow::LOOPS;
const _: ir::Flow = ir::Flow::CALLS;
const fn flow_empty() -> ir::Flow {
    ir::Flow::empty()
}
const fn flow_all() -> ir::Flow {
    ir::Flow::all()
}
const fn flow_bits(this: &ir::Flow) -> u8 {
    ir::Flow::bits(this)
}
const fn flow_from_bits(bits: u8) -> Option<ir::Flow> {
    ir::Flow::from_bits(bits)
}
const fn flow_from_bits_truncate(bits: u8) -> ir::Flow {
    ir::Flow::from_bits_truncate(bits)
}
const fn flow_from_bits_retain(bits: u8) -> ir::Flow {
    ir::Flow::from_bits_retain(bits)
}
const _: fn(&str) -> Option<ir::Flow> = ir::Flow::from_name;
const fn flow_is_empty(this: &ir::Flow) -> bool {
    ir::Flow::is_empty(this)
}
const fn flow_is_all(this: &ir::Flow) -> bool {
    ir::Flow::is_all(this)
}
const fn flow_intersects(this: &ir::Flow, other: ir::Flow) -> bool {
    ir::Flow::intersects(this, other)
}
const fn flow_contains(this: &ir::Flow, other: ir::Flow) -> bool {
    ir::Flow::contains(this, other)
}
const _: fn(&mut ir::Flow, ir::Flow) = ir::Flow::insert;
const _: fn(&mut ir::Flow, ir::Flow) = ir::Flow::remove;
const _: fn(&mut ir::Flow, ir::Flow) = ir::Flow::toggle;
const _: fn(&mut ir::Flow, ir::Flow, bool) = ir::Flow::set;
const fn flow_intersection(this: ir::Flow, other: ir::Flow) -> ir::Flow {
    ir::Flow::intersection(this, other)
}
const fn flow_union(this: ir::Flow, other: ir::Flow) -> ir::Flow {
    ir::Flow::union(this, other)
}
const fn flow_difference(this: ir::Flow, other: ir::Flow) -> ir::Flow {
    ir::Flow::difference(this, other)
}
const fn flow_symmetric_difference(this: ir::Flow, other: ir::Flow) -> ir::Flow {
    ir::Flow::symmetric_difference(this, other)
}
const fn flow_complement(this: ir::Flow) -> ir::Flow {
    ir::Flow::complement(this)
}
const fn flow_iter(this: &ir::Flow) -> impl Iterator<Item = ir::Flow> {
    ir::Flow::iter(this)
}
const fn flow_iter_names(this: &ir::Flow) -> impl Iterator<Item = (&'static str, ir::Flow)> {
    ir::Flow::iter_names(this)
}

implements!(ir::Primitives: Clone + Eq + PartialEq + Send + Sync + fmt::Debug + fmt::Display + panic::RefUnwindSafe + panic::UnwindSafe);
fn primitives_built_ins(test: impl Fn(ir::Op) -> bool) -> ir::Primitives {
    ir::Primitives::built_ins(test)
}
const _: fn(&mut ir::Primitives, &str) -> ir::Result<()> = ir::Primitives::edit;
fn primitives_op_names() -> impl Iterator<Item = &'static str> {
    ir::Primitives::op_names()
}
const _: fn(&ir::Primitives, ir::Op) -> bool = ir::Primitives::has;
const _: fn(&ir::Primitives) -> &[String] = ir::Primitives::functions;
const _: fn(&ir::Primitives, &ir::Module, ir::Function) -> bool = ir::Primitives::has_function;

implements!(ir::Target: Clone + Default + Send + Sync + fmt::Debug);
fields!(ir::Target {
    name: String,
    summary: String,
    pipeline: String,
    flow: ir::Flow,
    has_vectors: bool,
    has_preshader: bool,
    writer: Option<std::sync::Arc<dyn ir::Writer>>,
    leaves: ir::Primitives,
    barriers: ir::Primitives,
});
const _: fn() -> ir::Target = ir::Target::vulkan;
const _: fn() -> ir::Target = ir::Target::flat;
const _: fn() -> ir::Target = ir::Target::scalar;
const _: fn() -> Vec<ir::Target> = ir::Target::all;
const _: fn(&mut ir::Target, &str) -> ir::Result<()> = ir::Target::edit_barriers;
const _: fn(ir::Target, ir::Op, u32) -> ir::Target = ir::Target::with_cost;
const _: fn(&ir::Target, ir::Op) -> u32 = ir::Target::cost;
const _: fn(&ir::Target, ir::Op) -> bool = ir::Target::has;

const _: fn(&OwnWriter, ir::Error) -> ir::Error = <OwnWriter as ir::Writer>::blame;

#[derive(Clone, Copy, Debug)]
struct OwnWriter;

impl ir::Writer for OwnWriter {
    fn formats(&self) -> &[String] {
        unreachable!()
    }
    fn write(
        &self,
        _: ir::Module,
        _: &ir::Target,
        _: usize,
        _: &mut Vec<String>,
    ) -> ir::Result<Vec<u8>> {
        unreachable!()
    }
}

implements!(ir::Definition: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);

implements!(ir::ImageType: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(ir::ImageType {
    texel: ir::Type,
    dim: ir::spirv::Dim,
    depth: u8,
    arrayed: bool,
    multisampled: bool,
    sampled: u8,
    format: ir::spirv::ImageFormat,
});

implements!(ir::Scalar: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(ir::Scalar { kind: ir::ScalarKind, width: u8 });
const _: ir::Scalar = ir::Scalar::BOOL;
const _: fn(ir::Scalar) -> bool = ir::Scalar::is_float;
const _: fn(ir::Scalar) -> bool = ir::Scalar::is_int;
const _: fn(ir::Scalar) -> u64 = ir::Scalar::mask;
const _: fn(ir::Scalar, u64) -> i64 = ir::Scalar::signed;
const _: fn(ir::Scalar, u64) -> f64 = ir::Scalar::value_of;
const _: fn(ir::Scalar, f64) -> u64 = ir::Scalar::bits_of;
const _: fn(ir::Scalar, u64) -> f64 = ir::Scalar::decode;
const _: fn(ir::Scalar, f64) -> u64 = ir::Scalar::encode;

implements!(ir::ScalarKind: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
variants! { ir::ScalarKind:
    Bool Sint Uint Float
}

implements!(ir::Shape: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
all_fields!(ir::Shape { scalar: ir::Scalar, rows: u8, columns: u8 });
const _: usize = ir::Shape::MAX_LANES;
const _: fn(ir::Shape) -> usize = ir::Shape::lanes;

implements!(ir::TypeKind: Clone + Copy + Eq + PartialEq + Send + Sync + fmt::Debug + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe);
fn type_kind_variants(value: ir::TypeKind) {
    use ir::TypeKind;
    match value {
        TypeKind::Void | TypeKind::Sampler => {}
        TypeKind::Scalar(field0) => {
            let _: ir::Scalar = field0;
        }
        TypeKind::Vector { lane, len } => {
            let _: (ir::Type, u8) = (lane, len);
        }
        TypeKind::Matrix { column, len } => {
            let _: (ir::Type, u8) = (column, len);
        }
        TypeKind::Array { element, len, stride } => {
            let _: (ir::Type, Option<ir::Value>, Option<u32>) = (element, len, stride);
        }
        TypeKind::Struct(field0) => {
            let _: ir::Definition = field0;
        }
        TypeKind::Pointer { class, pointee, stride } => {
            let _: (ir::spirv::StorageClass, ir::Type, Option<u32>) = (class, pointee, stride);
        }
        TypeKind::Image(field0) => {
            let _: ir::ImageType = field0;
        }
        TypeKind::SampledImage { image } => {
            let _: ir::Type = image;
        }
        TypeKind::Opaque(field0) => {
            let _: ir::Definition = field0;
        }
        _ => {}
    }
}

const _: fn(&ir::Module) -> ir::Result<()> = ir::verify;

implements!(ir::Requirement: Clone + Send + Sync + fmt::Debug + panic::RefUnwindSafe + panic::UnwindSafe);
fields!(ir::Requirement {
    feature: String,
    version: ir::Version,
    extension: Option<&'static str>,
});

implements!(ir::Version: Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + fmt::Debug + fmt::Display + hash::Hash + panic::RefUnwindSafe + panic::UnwindSafe + std::str::FromStr);
const _: ir::Version = ir::Version::V1_0;
const _: ir::Version = ir::Version::V1_1;
const _: ir::Version = ir::Version::V1_2;
const _: ir::Version = ir::Version::V1_3;
const _: ir::Version = ir::Version::V1_4;
const _: ir::Version = ir::Version::V1_5;
const _: ir::Version = ir::Version::V1_6;
const _: fn(u8, u8) -> Option<ir::Version> = ir::Version::new;
const _: fn(ir::Version) -> u8 = ir::Version::minor;

fn hash_map_alias<K, V>(
    value: ir::HashMap<K, V>,
) -> hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher> {
    value
}
fn hash_set_alias<K>(value: ir::HashSet<K>) -> hashbrown::HashSet<K, rustc_hash::FxBuildHasher> {
    value
}
