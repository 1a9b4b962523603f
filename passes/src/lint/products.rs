//! A product that is kept in a variable for one later addition.

use super::source::Dialect;
use super::{Lint, Linter, instructions};
use crate::analysis::{FloatMode, bodies};
use planish_ir::{Block, Error, Module, Op, Result, Table, Value};

pub static MANUAL_MAD_DECOMPOSITION: Lint = Lint::new(
    "manual-mad-decomposition",
    "a product kept in a variable for a single later add",
    "A multiplication and the addition that follows it are one instruction on a GPU. Most compilers fuse \
         them through a variable too, but not all do at every level of optimization, and the result then \
         rounds differently from one driver to the next. Write the multiply-add to have it fused \
         everywhere, or mark the variable `precise` to have it fused nowhere.",
    &check,
);

/// The users of a value, as far as this rule tells them apart.
#[derive(Clone, Copy, Default)]
enum Users {
    #[default]
    None,
    One(Value),
    Two(Value, Value),
    Many,
}

fn users_of_each(m: &Module, all: &[Value]) -> Table<Value, Users> {
    let mut users: Table<Value, Users> = m.table();
    for &inst in all {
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

/// The one user of what `product` is kept in, and what to call that.
fn kept_for(
    linter: &Linter,
    users: &Table<Value, Users>,
    product: Value,
) -> Option<(Value, String)> {
    let m = linter.written;
    let Users::One(user) = users[product] else { return None };
    match (m.op(user), m.args(user)) {
        (Op::Store, &[variable, _]) if m.op(variable) == Op::Var => {
            let Users::Two(store, load) = users[variable] else { return None };
            let Users::One(reader) = users[load] else { return None };
            if store != user || m.op(load) != Op::Load {
                return None;
            }
            Some((reader, m.name(variable).map_or("a variable".into(), |name| format!("`{name}`"))))
        }
        _ => Some((user, let_name(linter, product, user)?)),
    }
}

fn check(linter: &mut Linter) -> Result<()> {
    let m = linter.written;
    let floats = FloatMode::of(m, true);
    let all = instructions(m);
    let users = users_of_each(m, &all);
    let mut blocks: Table<Value, Option<Block>> = m.table();
    for block in all.iter().flat_map(|&inst| m.blocks(inst)).chain(bodies(m)) {
        m.insts(block).for_each(|inst| blocks[inst] = Some(block));
    }
    let help = match linter.sources.dialect {
        Dialect::Wgsl => "write the sum with `fma`".into(),
        dialect => format!(
            "write the sum with `{}`, or mark the variable `precise` if it must round here",
            dialect.mad()
        ),
    };
    for &product in &all {
        if matches!(m.op(product), Op::FMul | Op::Scale)
            && floats.is_free(m, product)
            && let Some((sum, name)) = kept_for(linter, &users, product)
            && m.op(sum) == Op::FAdd
            && floats.is_free(m, sum)
            // A product in another block may have been moved out of a loop on purpose.
            && blocks[sum] == blocks[product]
        {
            let message = format!("{name} keeps a product that is only added once");
            linter.report(linter.places.note(product, message, &help));
        }
    }
    Ok(())
}

/// WGSL's `let` leaves no trace in the IR, so it is looked for in the text before the product.
fn let_name(linter: &Linter, product: Value, user: Value) -> Option<String> {
    let [from, to] =
        [product, user].map(|inst| linter.written.blame(inst, Error::input("")).origin().cloned());
    let source = linter
        .sources
        .file(&from.as_ref()?.file)
        .filter(|_| linter.sources.dialect == Dialect::Wgsl)?;
    let (from, to) = (source.offset(&from?)?, source.offset(&to?)?);
    let statement =
        source.code[..from].rsplit([';', '{', '}']).next()?.trim_start().strip_prefix("let ")?;
    let name = statement.split([':', '=']).next()?.trim();
    source.code.get(from..to)?.contains(';').then(|| format!("`{name}`"))
}
