//! Finds a product that is kept in a variable for one later addition.
//!
//! It reads the module as it was written, where the variable still exists. The pattern is a product,
//! a store, one load and a sum, with no other use of any of them. WGSL's `let` makes no variable, so
//! there the source text tells whether the product has a name.

use super::locator::origin_of;
use super::source::Language;
use super::{Lint, Linter, describe_variable, instructions};
use crate::analysis::FloatMode;
use crate::utils::bodies;
use planish_ir::{Block, Module, Op, Result, Table, Value};

/// Finds `float p = a * b; return p + c;`.
pub static MANUAL_MAD_DECOMPOSITION: Lint = Lint::new(
    "manual-mad-decomposition",
    "a product kept in a variable for a single later add",
    "A multiplication and the addition that follows it are one instruction on a GPU. Most compilers fuse \
         them through a variable too, but not all do at every level of optimization, and the result then \
         rounds differently from one driver to the next. Write the multiply-add to have it fused \
         everywhere, or mark the variable `precise` to have it fused nowhere.",
    &check,
);

fn check(linter: &mut Linter) -> Result<()> {
    let m = linter.original;
    let float_mode = FloatMode::of(m, true);
    let insts = instructions(m);
    let users = find_users(m, &insts);
    let block_of = find_blocks(m, &insts);
    let help = match linter.sources.language {
        Language::Wgsl => "write the sum with `fma`".into(),
        language => format!(
            "write the sum with `{}`, or mark the variable `precise` if it must round here",
            language.mad()
        ),
    };
    for product in insts {
        if matches!(m.op(product), Op::FMul | Op::Scale)
            && float_mode.is_free(m, product)
            && let Some(Temporary { name, reader }) = temporary_of(linter, &users, product)
            && m.op(reader) == Op::FAdd
            && float_mode.is_free(m, reader)
            // A product in another block may have been moved out of a loop on purpose.
            && block_of[reader] == block_of[product]
        {
            let message = format!("{name} keeps a product that is only added once");
            linter.report_at(product, message, &help);
        }
    }
    Ok(())
}

/// The users of a value in program order, as far as this rule tells them apart.
#[derive(Clone, Copy, Default)]
enum Users {
    #[default]
    None,
    One(Value),
    Two(Value, Value),
    Many,
}

fn find_users(m: &Module, insts: &[Value]) -> Table<Value, Users> {
    let mut users: Table<Value, Users> = m.table();
    for &inst in insts {
        for &arg in m.args(inst) {
            users[arg] = match users[arg] {
                Users::None => Users::One(inst),
                Users::One(first) => Users::Two(first, inst),
                Users::Two(..) | Users::Many => Users::Many,
            };
        }
    }
    users
}

/// The block that each instruction is in.
fn find_blocks(m: &Module, insts: &[Value]) -> Table<Value, Option<Block>> {
    let mut block_of: Table<Value, Option<Block>> = m.table();
    let nested = insts.iter().flat_map(|&inst| m.blocks(inst));
    for block in nested.chain(bodies(m)) {
        for inst in m.insts(block) {
            block_of[inst] = Some(block);
        }
    }
    block_of
}

/// A variable or a `let` that is given one value, and is read once.
struct Temporary {
    /// What a message calls it.
    name: String,
    /// The one user of the value that it holds.
    reader: Value,
}

/// The temporary that `value` is kept in, if it has no other use.
fn temporary_of(linter: &Linter, users: &Table<Value, Users>, value: Value) -> Option<Temporary> {
    let m = linter.original;
    let Users::One(user) = users[value] else { return None };
    match m.as_store(user) {
        Some(store) if store.memory_operands.is_empty() && m.op(store.pointer) == Op::Var => {
            let Users::Two(first, load) = users[store.pointer] else { return None };
            let Users::One(reader) = users[load] else { return None };
            if first != user || m.op(load) != Op::Load {
                return None;
            }
            Some(Temporary { name: describe_variable(m, store.pointer), reader })
        }
        _ => Some(Temporary { name: let_name(linter, value, user)?, reader: user }),
    }
}

/// The name of the WGSL `let` whose statement computes `value`, if `user` is in a later statement.
fn let_name(linter: &Linter, value: Value, user: Value) -> Option<String> {
    if linter.sources.language != Language::Wgsl {
        return None;
    }
    let value_origin = origin_of(linter.original, value)?;
    let user_origin = origin_of(linter.original, user)?;
    let file = linter.sources.file(&value_origin.file)?;
    let value_offset = file.offset(&value_origin)?;
    let user_offset = file.offset(&user_origin)?;
    if !file.code.get(value_offset..user_offset)?.contains(';') {
        return None;
    }
    let statement = file.code[..value_offset].rsplit([';', '{', '}']).next()?;
    let declaration = statement.trim_start().strip_prefix("let ")?;
    let name = declaration.split([':', '=']).next()?.trim();
    Some(format!("`{name}`"))
}
