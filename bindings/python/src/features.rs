//! A module as a vector of counts. `docs/python.md` has the meaning of each.

use planish::ir::{Block, Module, Op, OpClass, Props};

#[derive(Default)]
struct Structure {
    instructions: usize,
    blocks: usize,
    phis: usize,
    depth: usize,
    loop_depth: usize,
}

/// How many constructs are around a block.
#[derive(Clone, Copy, Default)]
struct Nesting {
    constructs: usize,
    loops: usize,
}

const TOTALS: [&str; 7] =
    ["instructions", "functions", "globals", "blocks", "phis", "depth", "loop_depth"];

pub fn names() -> Vec<String> {
    let classes = OpClass::ALL.iter().map(|class| format!("class.{}", class.key()));
    let ops = Op::ALL.iter().map(|op| format!("op.{}", op.name()));
    TOTALS.into_iter().map(String::from).chain(classes).chain(ops).collect()
}

/// In the order of [`names`].
pub fn of(m: &Module) -> Vec<i64> {
    let mut structure = Structure::default();
    let mut ops = vec![0; Op::ALL.len()];
    for &function in m.functions() {
        count_block(m, m.body(function), Nesting::default(), &mut structure, &mut ops);
    }
    let mut classes = vec![0; OpClass::ALL.len()];
    for (op, count) in Op::ALL.iter().zip(&ops) {
        classes[op.class() as usize] += count;
    }
    let Structure { instructions, blocks, phis, depth, loop_depth } = structure;
    let totals: [usize; TOTALS.len()] =
        [instructions, m.functions().len(), m.globals().len(), blocks, phis, depth, loop_depth];
    totals.into_iter().chain(classes).chain(ops).map(|count| count as i64).collect()
}

fn count_block(
    m: &Module,
    block: Block,
    nesting: Nesting,
    structure: &mut Structure,
    ops: &mut [usize],
) {
    structure.blocks += 1;
    structure.depth = structure.depth.max(nesting.constructs);
    structure.loop_depth = structure.loop_depth.max(nesting.loops);
    for inst in m.insts(block) {
        let op = m.op(inst);
        structure.instructions += 1;
        ops[op.index()] += 1;
        if !op.is(Props::CONSTRUCT) {
            continue;
        }
        structure.phis += m.results(inst).len();
        let inside = Nesting {
            constructs: nesting.constructs + 1,
            loops: nesting.loops + usize::from(op == Op::Loop),
        };
        for inner in m.blocks(inst) {
            structure.phis += m.params(inner).len();
            count_block(m, inner, inside, structure, ops);
        }
    }
}
