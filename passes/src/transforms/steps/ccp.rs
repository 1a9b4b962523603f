//! Conditional constant propagation (CCP), which changes no control flow.
//!
//! One walk in program order works out each instruction whose operands are constants, and enters only
//! the arms that a constant condition can take. A result of a construct is a constant if every jump
//! that the walk has met passes that one. A loop's phi is one only if the loop hands it on unchanged.

use crate::analysis::FloatMode;
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use crate::utils::constants::{evaluate, rearrange};
use crate::utils::flow::{block_taken, remove_params};
use planish_ir::{Block, HashMap, HashSet, Module, Op, Props, Result, Value, Values};

pub static CCP: Pass =
    Pass::new("ccp", "works out constants, through the branches that they decide", run)
        .knowing_cascades()
        .keeping_calls()
        .single_step();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut propagator = Propagator {
        floats: cx.float_mode(),
        edges: HashMap::default(),
        known: HashSet::default(),
        changed: false,
    };
    for body in bodies(m) {
        propagator.visit_block(m, body);
    }
    remove_params(m, &propagator.known);
    Ok(propagator.changed || !propagator.known.is_empty())
}

struct Propagator {
    floats: FloatMode,
    /// The edges to each block that can run.
    edges: HashMap<Block, Values>,
    /// The parameters that have been found to be constants.
    known: HashSet<Value>,
    changed: bool,
}

impl Propagator {
    fn visit_block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            m.resolve_operands(inst);
            let op = m.op(inst);
            if op.is(Props::JUMP) {
                self.edges.entry(m.target(inst)).or_default().push(inst);
            } else if op.is(Props::CONSTRUCT) {
                self.visit_construct(m, inst);
            } else if let Some(constant) = self.work_out(m, inst) {
                m.replace(inst, constant);
                self.changed = true;
            }
        }
    }

    fn work_out(&self, m: &mut Module, inst: Value) -> Option<Value> {
        let operands = m.copy_args(inst);
        let is_known = |&operand: &Value| m.is_constant(operand) || m.op(operand) == Op::Literal;
        let op = m.op(inst);
        let ty = m.ty(inst);
        if !op.is(Props::PURE)
            || !operands.iter().all(is_known)
            || !m.is_data(ty)
            || !self.floats.may_work_out(m, inst)
        {
            return None;
        }
        rearrange(m, op, ty, &operands).or_else(|| evaluate(m, op, ty, &operands))
    }

    fn visit_construct(&mut self, m: &mut Module, construct: Value) {
        let mut blocks = m.blocks(construct);
        if let Some(bits) = m.condition(construct).and_then(|condition| m.bits(condition)) {
            blocks.retain(|block| *block == block_taken(m, construct, bits));
        }
        let header = m.as_loop(construct).map(|view| view.body);
        for block in blocks {
            if Some(block) != header {
                self.join(m, block);
            }
            self.visit_block(m, block);
        }
        if let Some(header) = header {
            self.edges.entry(header).or_default().push(construct);
            self.join(m, header);
        }
        self.join(m, m.merge(construct));
    }

    /// Replaces each parameter of a block to which all edges pass one constant.
    fn join(&mut self, m: &mut Module, block: Block) {
        let edges = self.edges.remove(&block).unwrap_or_default();
        for (index, param) in m.copy_params(block).into_iter().enumerate() {
            let passed = edges.iter().map(|&edge| m.resolve(m.edge_args(edge)[index]));
            let mut others = passed.filter(|&value| value != param);
            if let Some(constant) = others.next()
                && m.is_constant(constant)
                && others.all(|value| value == constant)
            {
                m.replace(param, constant);
                self.known.insert(param);
            }
        }
    }
}
