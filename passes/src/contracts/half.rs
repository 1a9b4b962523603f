//! Turns relaxed precision into 16-bit arithmetic, for drivers that ignore the mark.
//!
//! One walk in program order gives each relaxed instruction a 16-bit twin, and makes the instruction
//! itself a conversion of that. A twin takes the twins of its operands where they have them, so a chain
//! of arithmetic converts only at its ends. A relaxed phi becomes a 16-bit one, and variables keep
//! their 32 bits.

use crate::manager::{Context, Pass};
use crate::utils::constants::evaluate;
use crate::utils::flow::edge_target;
use crate::utils::{instructions, used_values};
use planish_ir::spirv::Capability;
use planish_ir::{
    Block, Builder, Flags, Module, Op, Props, Result, Scalar, ScalarKind, Table, Type, TypeKind,
    Value, Values,
};

pub static RELAXED_TO_HALF: Pass = Pass::new(
    "convert-relaxed-to-half",
    "does the arithmetic of relaxed precision in 16-bit floats, and removes the marks",
    convert,
)
.knowing_cascades()
.contract();

pub static RELAX_FLOAT_OPS: Pass = Pass::new(
    "relax-float-ops",
    "marks each instruction on 32-bit floats as of relaxed precision",
    relax,
)
.knowing_cascades()
.contract();

const HALF: Scalar = Scalar { kind: ScalarKind::Float, width: 16 };

fn is_f32(m: &Module, value: Value) -> bool {
    m.lane_type(m.ty(value)) == Type::F32
}

fn only_moves_lanes(op: Op) -> bool {
    matches!(op, Op::Construct | Op::Extract | Op::Insert | Op::Shuffle | Op::Copy | Op::Select)
        || matches!(op, Op::ExtractLane | Op::InsertLane | Op::Transpose)
}

/// Whether an instruction gives 32-bit floats, and has a form that takes and gives 16-bit ones.
fn has_half_form(m: &Module, inst: Value) -> bool {
    let op = m.op(inst);
    let needs_32_bits = op.is(Props::CONVERGENT)
        || matches!(op, Op::Quantize | Op::FConvert)
        || m.args(inst).iter().all(|&operand| !is_f32(m, operand))
            && !matches!(op, Op::SToF | Op::UToF);
    let is_number =
        |&operand: &Value| m.op(operand) == Op::Literal || m.shape(m.ty(operand)).is_some();
    (op.is(Props::LANEWISE | Props::CROSS_LANE) || only_moves_lanes(op))
        && is_f32(m, inst)
        && !needs_32_bits
        && m.args(inst).iter().all(is_number)
}

fn relax(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for inst in instructions(m) {
        let compares_floats = m.lane_type(m.ty(inst)) == Type::BOOL
            && m.op(inst).is(Props::LANEWISE)
            && m.args(inst).iter().all(|&operand| is_f32(m, operand));
        let computes =
            is_f32(m, inst) && !matches!(m.op(inst), Op::Call | Op::Bitcast | Op::Opaque);
        if (computes || compares_floats) && !m.flags(inst).contains(Flags::RELAXED) {
            m.add_flags(inst, Flags::RELAXED);
            changed = true;
        }
    }
    Ok(changed)
}

fn convert(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut twins: Twins = m.table();
    let mut converted = Vec::new();
    // Constants of 16 bits can be made only with the capability.
    let capability_count = m.header.capabilities.len();
    if !m.has_capability(Capability::Float16) {
        m.header.capabilities.push(Capability::Float16.into());
    }
    for inst in instructions(m) {
        if let Some(target) = edge_target(m, inst) {
            converted.extend(convert_phis(m, target, &mut twins));
            convert_edge(m, inst, target, &twins);
            continue;
        }
        // To move lanes that are halves already loses nothing.
        let moves_halves = only_moves_lanes(m.op(inst))
            && m.args(inst).iter().all(|&operand| !is_f32(m, operand) || twins[operand].is_some());
        let is_relaxed = m.flags(inst).contains(Flags::RELAXED) || moves_halves;
        if is_relaxed && has_half_form(m, inst) && !m.flags(inst).contains(Flags::DECORATED) {
            converted.push(make_twin(m, inst, &mut twins));
        }
    }
    if converted.is_empty() {
        m.header.capabilities.truncate(capability_count);
    }
    m.resolve_aliases();
    let used = used_values(m);
    for &wide in converted.iter().filter(|&&wide| !used[wide]) {
        m.remove(wide);
    }
    let mut changed = !converted.is_empty();
    for value in m.all_values() {
        changed |= m.flags(value).contains(Flags::RELAXED);
        m.remove_flags(value, Flags::RELAXED);
    }
    Ok(changed)
}

/// The 16-bit value that stands for each 32-bit one.
type Twins = Table<Value, Option<Value>>;

/// Puts a twin in the place of each relaxed phi of a block. It gives the conversions that stand for those.
fn convert_phis(m: &mut Module, block: Block, twins: &mut Twins) -> Values {
    let mut params = m.copy_params(block);
    let mut conversions = Values::new();
    let Some(start) = m.first(block).or(m.after(m.owner(block))) else { return conversions };
    for param in &mut params {
        if is_f32(m, *param) && m.flags(*param).contains(Flags::RELAXED) {
            let half = m.intern(TypeKind::Scalar(HALF));
            let ty = retyped(m, m.ty(*param), half);
            let twin = m.add_param(block, ty);
            let wide = with_lanes(&mut Builder::before(m, start), twin, Type::F32);
            m.replace(*param, wide);
            twins[*param] = Some(twin);
            conversions.push(wide);
            *param = twin;
        }
    }
    m.set_params(block, &params);
    conversions
}

fn convert_edge(m: &mut Module, edge: Value, target: Block, twins: &Twins) {
    for (index, param) in m.copy_params(target).into_iter().enumerate() {
        let passed = m.edge_args(edge)[index];
        if m.ty(passed) != m.ty(param) {
            let half = m.lane_type(m.ty(param));
            let twin = twins[passed]
                .unwrap_or_else(|| with_lanes(&mut Builder::before(m, edge), passed, half));
            m.set_edge_arg(edge, index, twin);
        }
    }
}

/// Turns `inst` into a conversion of its twin, and gives it.
fn make_twin(m: &mut Module, inst: Value, twins: &mut Twins) -> Value {
    let half = m.intern(TypeKind::Scalar(HALF));
    let op = m.op(inst);
    let ty = m.ty(inst);
    let mut operands = m.copy_args(inst);
    let mut b = Builder::replacing(m, inst);
    for operand in &mut operands {
        if is_f32(b.module, *operand) {
            *operand = twins[*operand].unwrap_or_else(|| with_lanes(&mut b, *operand, half));
        }
    }
    let half_type = retyped(b.module, ty, half);
    let twin = b.inst(op, half_type, &operands);
    let wide = with_lanes(&mut b, twin, Type::F32);
    m.replace(inst, wide);
    twins[inst] = Some(twin);
    wide
}

/// A scalar, vector or matrix type with other lanes.
fn retyped(m: &mut Module, ty: Type, lane: Type) -> Type {
    match m.kind(ty) {
        TypeKind::Vector { len, .. } => m.vector(lane, len.into()),
        TypeKind::Matrix { column, len } => {
            let column = retyped(m, column, lane);
            m.intern(TypeKind::Matrix { column, len })
        }
        _ => lane,
    }
}

/// Converts floats to another width. SPIR-V converts a matrix only column by column.
fn with_lanes(b: &mut Builder, value: Value, lane: Type) -> Value {
    let from = b.module.ty(value);
    let to = retyped(b.module, from, lane);
    if let TypeKind::Matrix { len, .. } = b.module.kind(from) {
        let mut columns = Values::new();
        for index in 0..len.into() {
            let column = b.extract(value, &[index]);
            columns.push(with_lanes(b, column, lane));
        }
        return b.inst(Op::Construct, to, &columns);
    }
    evaluate(b.module, Op::FConvert, to, &[value])
        .unwrap_or_else(|| b.inst(Op::FConvert, to, &[value]))
}
