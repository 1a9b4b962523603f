//! Joins a product and the one sum that uses it into a fused multiply-add.

use crate::analysis::{bodies, use_counts};
use crate::{Context, Pass};
use planish_ir::{Flags, Module, Op, Props, Result, Table, Value};

crate::submit! {
    Pass::new("fuse", "joins a multiplication and an addition into `fma`, under fast math", run)
        .keeping_calls()
        .idempotent()
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if !cx.fast_math() {
        return Ok(false);
    }
    let mut fuser = Fuser { uses: use_counts(m), loops: m.table(), changed: false };
    bodies(m).into_iter().for_each(|body| fuser.block(m, body, 0));
    Ok(fuser.changed)
}

struct Fuser {
    uses: Table<Value, u32>,
    /// How many loops are around each product. One outside a loop must not move into it.
    loops: Table<Value, u16>,
    changed: bool,
}

impl Fuser {
    fn block(&mut self, m: &mut Module, block: planish_ir::Block, loops: u16) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            match m.op(inst) {
                Op::FMul | Op::Scale => self.loops[inst] = loops,
                Op::FAdd | Op::FSub => {
                    self.changed |= (0..2).any(|side| self.fuse(m, inst, side, loops).is_some())
                }
                op if op.is(Props::CONSTRUCT) => {
                    m.blocks(inst)
                        .into_iter()
                        .for_each(|inner| self.block(m, inner, loops + u16::from(op == Op::Loop)));
                }
                _ => {}
            }
        }
    }

    /// A difference is fused only where a constant can take its sign.
    fn fuse(&self, m: &mut Module, sum: Value, side: usize, loops: u16) -> Option<()> {
        let (product, mut addend) = (m.arg(sum, side), m.arg(sum, 1 - side));
        if !matches!(m.op(product), Op::FMul | Op::Scale)
            || self.uses[product] != 1
            || self.loops[product] != loops
            || m.flags(product) != m.flags(sum)
            || m.flags(sum).intersects(Flags::EXACT | Flags::DECORATED)
        {
            return None;
        }
        let (a, mut b) = (m.arg(product, 0), m.arg(product, 1));
        if m.op(product) == Op::Scale {
            b = m.splat(m.ty(sum), m.bits(b)?);
        }
        match (m.op(sum), side) {
            (Op::FSub, 0) => addend = negated(m, addend)?,
            (Op::FSub, _) => b = negated(m, b)?,
            _ => {}
        }
        m.set_op(sum, Op::Fma);
        m.set_args(sum, &[a, b, addend]);
        m.remove(product);
        Some(())
    }
}

fn negated(m: &mut Module, constant: Value) -> Option<Value> {
    let (shape, lanes) = m.lanes(constant)?;
    Some(m.from_lanes(m.ty(constant), &lanes.map(|lane| lane ^ 1 << (shape.scalar.width - 1))))
}
