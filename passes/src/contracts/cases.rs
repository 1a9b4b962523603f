//! Repeats an instruction in each case of a switch, with another handle or pointer in each.
//!
//! A *reference*, which is a handle or a logical pointer, cannot be a phi. So where one is chosen at
//! run time, the choice moves down to each instruction that turns it into data or an effect:
//!
//! ```text
//! %p = access %textures, %i          %c = switch %i {
//! %t = load %p                 →       0: sample (load (access %textures, 0)), %uv
//! %c = sample %t, %uv                  1: sample (load (access %textures, 1)), %uv }
//! ```
//!
//! The value that differs from case to case, here `%p`, is the *pivot*.

use super::refusal;
use crate::utils::instructions;
use crate::utils::types::{indexed_type, is_reference};
use planish_ir::spirv::StorageClass;
use planish_ir::views::Access;
use planish_ir::{Builder, Flags, Module, Op, Props, Result, Table, Type, Value, Values, limits};

/// The most cases of one switch that SPIR-V allows.
const MOST_CASES: u32 = 16_383;

/// Whether an instruction only works out one reference from others, wherever it runs.
pub fn is_derived(m: &Module, inst: Value) -> bool {
    match (m.op(inst), m.args(inst)) {
        (Op::Access | Op::TexelPointer | Op::Combine | Op::ImageOf, _) => true,
        (Op::Copy | Op::Bitcast, _) => is_reference(m, m.ty(inst)),
        (Op::Load, &[pointer, ..]) => {
            m.class_of(pointer) == Some(StorageClass::UniformConstant) && !m.is_plain(m.ty(inst))
        }
        (Op::Extract, _) => m.is_handle(m.ty(inst)),
        _ => false,
    }
}

/// The first pivot that an operand of `user` is, or is derived from.
fn find_pivot(
    m: &Module,
    user: Value,
    is_pivot: &impl Fn(&Module, Value) -> bool,
) -> Option<Value> {
    m.args(user).iter().find_map(|&operand| {
        let operand = m.resolve(operand);
        if is_pivot(m, operand) {
            Some(operand)
        } else if is_derived(m, operand) {
            find_pivot(m, operand, is_pivot)
        } else {
            None
        }
    })
}

/// What a pivot may be.
pub trait Pivots {
    fn is_pivot(&self, m: &Module, value: Value) -> bool;
    /// The integer that picks a case, and how many cases there are.
    fn selector(&self, m: &Module, pivot: Value) -> (Value, u32);
    /// Builds what the pivot is in one case.
    fn build_case(&self, b: &mut Builder, pivot: Value, case: u32) -> Value;
}

/// Splits each use of a pivot, and says whether there was any.
pub fn split_uses(m: &mut Module, pivots: &impl Pivots) -> Result<bool> {
    let is_pivot = |m: &Module, value| pivots.is_pivot(m, value);
    let mut changed = false;
    let mut pending = instructions(m);
    pending.reverse();
    while let Some(user) = pending.pop() {
        if is_derived(m, user) || is_pivot(m, user) {
            continue;
        }
        let Some(pivot) = find_pivot(m, user, &is_pivot) else { continue };
        if m.op(user).is(Props::TERMINATOR | Props::CONSTRUCT) {
            return Err(refusal(
                m,
                user,
                "a resource that is chosen at run time reaches a join or a return",
            ));
        }
        let (_, count) = pivots.selector(m, pivot);
        if count > MOST_CASES || m.value_count() as u64 > 4 * limits::INSTRUCTIONS {
            let message = format!("a choice among {count} resources needs too large a switch");
            return Err(refusal(m, user, message));
        }
        // A copy may have another pivot among its operands.
        pending.extend(split_use(m, user, pivot, pivots));
        changed = true;
    }
    m.resolve_aliases();
    Ok(changed)
}

/// Gives the copies of `user`. An index that is out of range takes the last case.
fn split_use(m: &mut Module, user: Value, pivot: Value, pivots: &impl Pivots) -> Values {
    let (selector, count) = pivots.selector(m, pivot);
    let copy_in = |b: &mut Builder, case| {
        let replacement = pivots.build_case(b, pivot, case);
        copy_with(b, user, pivot, replacement)
    };
    if count == 1 {
        let copy = copy_in(&mut Builder::before(m, user), 0);
        m.replace(user, copy);
        return Values::from_slice(&[copy]);
    }

    let blocks: Vec<_> = (0..count).map(|_| m.new_block()).collect();
    let mut operands = Values::from_slice(&[m.resolve(selector)]);
    if let Some((default, cases)) = blocks.split_last() {
        operands.push(default.value());
        for (label, block) in (0..).zip(cases) {
            operands.extend([m.scalar(m.ty(selector), label), block.value()]);
        }
    }
    let switch = Builder::before(m, user).construct(Op::Switch, &operands);
    let has_result = m.ty(user) != Type::VOID;
    let location = m.location(user);
    let mut copies = Values::new();
    for (case, block) in (0..).zip(blocks) {
        let mut b = Builder::at_end(m, block).with_location(location);
        let copy = copy_in(&mut b, case);
        b.exit(switch, if has_result { std::slice::from_ref(&copy) } else { &[] });
        copies.push(copy);
    }
    if has_result {
        let result = m.add_param_like(m.merge(switch), user);
        m.replace(user, result);
    } else {
        m.remove(user);
    }
    copies
}

/// A copy of `inst`, and of the references between it and `pivot`, that starts from `replacement`.
fn copy_with(b: &mut Builder, inst: Value, pivot: Value, replacement: Value) -> Value {
    let mut operands = b.module.copy_args(inst);
    for operand in &mut operands {
        *operand = b.module.resolve(*operand);
        let is_between = is_derived(b.module, *operand)
            && find_pivot(b.module, *operand, &|_, value| value == pivot).is_some();
        if *operand == pivot {
            *operand = replacement;
        } else if is_between {
            *operand = copy_with(b, *operand, pivot, replacement);
        }
    }
    let copy = b.inst(b.module.op(inst), b.module.ty(inst), &operands);
    b.module.add_flags(copy, b.module.flags(inst));
    b.module.copy_metadata(inst, copy);
    copy
}

/// The access chains that index an array by a variable, where the function accepts the array. It is
/// given the chain's root, the array's type, and how many indices lead to the array.
pub struct VariableIndices<'f>(pub &'f dyn Fn(&Module, Value, Type, usize) -> bool);

impl VariableIndices<'_> {
    /// The place of the first such index among the operands of a chain, and the length of its array.
    fn find(&self, m: &Module, chain: Value) -> Option<(usize, u32)> {
        let Access { base, indices, .. } = m.as_access(chain)?;
        let depth = m.access_path(base).len();
        let mut ty = m.pointee_of(base);
        for (place, &index) in indices.iter().enumerate() {
            if m.bits(index).is_none()
                && let Some(len) = m.part_count(ty)
                && self.0(m, m.root_of(base), ty, depth + place)
            {
                return Some((place + 1, len));
            }
            ty = indexed_type(m, ty, index)?;
        }
        None
    }
}

impl Pivots for VariableIndices<'_> {
    fn is_pivot(&self, m: &Module, value: Value) -> bool {
        self.find(m, value).is_some()
    }

    fn selector(&self, m: &Module, chain: Value) -> (Value, u32) {
        let (place, len) = self.find(m, chain).expect("it is a pivot");
        let index = m.arg(chain, place);
        // A narrow index has fewer values than a long array has elements.
        let values = m.shape(m.ty(index)).map_or(u64::MAX, |shape| shape.scalar.mask());
        (index, u64::from(len).min(values) as u32)
    }

    fn build_case(&self, b: &mut Builder, chain: Value, case: u32) -> Value {
        let (place, _) = self.find(b.module, chain).expect("it is a pivot");
        let mut operands = b.module.copy_args(chain);
        operands[place] = b.module.u32(case);
        let fixed = b.inst(Op::Access, b.module.ty(chain), &operands);
        b.module.add_flags(fixed, b.module.flags(chain) & Flags::INHERITED);
        fixed
    }
}

/// Removes the derived references that nothing uses. They may be what was to be got rid of.
pub fn remove_unused_references(m: &mut Module) {
    m.resolve_aliases();
    let mut is_used: Table<Value, bool> = m.table();
    for inst in instructions(m).into_iter().rev() {
        if is_derived(m, inst) && !is_used[inst] {
            m.remove(inst);
            continue;
        }
        for &operand in m.args(inst) {
            is_used[operand] = true;
        }
    }
}
