//! A product that is kept in a variable for one later addition.

use super::source::Dialect;
use super::{Lint, Linter, instructions};
use crate::analysis::{FloatMode, bodies};
use planish_ir::{Block, Error, HashMap, Op, Result, Table, Value};

crate::submit! {
    Lint::new(
        "manual-mad-decomposition",
        "a product kept in a variable for a single later add",
        "A multiplication and the addition that follows it are one instruction on a GPU. Most compilers fuse \
         them through a variable too, but not all do at every level of optimization, and the result then \
         rounds differently from one driver to the next. Write the multiply-add to have it fused \
         everywhere, or mark the variable `precise` to have it fused nowhere.",
        &check,
    )
}

fn check(linter: &mut Linter) -> Result<()> {
    let (m, floats) = (linter.written, FloatMode::of(linter.written, true));
    let (mut users, mut blocks) =
        (HashMap::<Value, Vec<Value>>::default(), Table::<Value, Option<Block>>::default());
    let all = instructions(m);
    all.iter().for_each(|&inst| {
        m.args(inst).iter().for_each(|&arg| users.entry(arg).or_default().push(inst))
    });
    for block in all.iter().flat_map(|&inst| m.blocks(inst)).chain(bodies(m)) {
        m.insts(block).for_each(|inst| blocks[inst] = Some(block));
    }
    let users = |value| users.get(&value).map_or(&[][..], Vec::as_slice);
    for &product in all
        .iter()
        .filter(|&&inst| matches!(m.op(inst), Op::FMul | Op::Scale) && floats.is_free(m, inst))
    {
        let &[user] = users(product) else { continue };
        let (sum, name) = match (m.op(user), m.args(user)) {
            (Op::Store, &[variable, _]) if m.op(variable) == Op::Var => match *users(variable) {
                [store, load]
                    if store == user
                        && m.op(load) == Op::Load
                        && let &[sum] = users(load) =>
                {
                    (
                        sum,
                        Some(
                            m.name(variable)
                                .map_or("a variable".into(), |name| format!("`{name}`")),
                        ),
                    )
                }
                _ => continue,
            },
            _ => (user, let_name(linter, product, user)),
        };
        // A product in another block may have been moved out of a loop on purpose.
        if let Some(name) = name.filter(|_| {
            m.op(sum) == Op::FAdd && floats.is_free(m, sum) && blocks[sum] == blocks[product]
        }) {
            let help = match linter.sources.dialect {
                Dialect::Wgsl => "write the sum with `fma`".into(),
                dialect => format!(
                    "write the sum with `{}`, or mark the variable `precise` if it must round here",
                    dialect.mad()
                ),
            };
            linter.report(linter.note(
                product,
                format!("{name} keeps a product that is only added once"),
                &help,
            ));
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
