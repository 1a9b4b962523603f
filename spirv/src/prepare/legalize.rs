//! Reshapes control flow until each jump is one that SPIR-V allows.
//!
//! There, a branch can go to the merge of the innermost construct, to the merge or the continue
//! target of the innermost loop, or to the merge of the innermost switch inside that loop. A scope
//! is written as a switch. A jump that goes further leaves the construct in its way with a flag
//! set, and is made again after it:
//!
//! ```text
//! scope {                          scope {
//!   loop {                           %flag, %v = loop {
//!     exit<scope> %x        →          exit true, %x
//!     exit                             exit false, undef
//!   }                                }
//!                                    if %flag { exit<scope> %v }
//! ```

use super::fallthrough::switch_of;
use super::handles::copy_passed_handles;
use super::lower::Lowering;
use planish_ir::views::Loop;
use planish_ir::{Block, Builder, Flags, Module, Op, Props, Slots, Table, Value, Values};

/// How far a jump to a loop can go at once.
#[derive(Clone, Copy, PartialEq)]
pub enum Breaks {
    /// As in SPIR-V.
    ThroughSwitches,
    /// As in source, where a `break` inside a switch is the switch's.
    Innermost,
}

/// Reshapes the control flow of every function.
pub fn legalize(module: &mut Module, breaks: Breaks) {
    let mut legalizer = Legalizer { breaks, depths: module.table(), jumps: Vec::new() };
    for function in module.functions().to_vec() {
        legalizer.block(module, module.body(function), 1, 0);
    }
    module.resolve_aliases();
}

/// An `if` that does nothing but make a jump under its condition.
#[derive(Clone, Copy)]
pub struct SideExit {
    /// The condition of the `if`.
    pub condition: Value,
    /// The jump.
    pub jump: Value,
    /// The value that the condition has when the jump is made.
    pub taken_when: bool,
}

/// `construct` as a side exit, if it is one.
pub fn side_exit(m: &Module, construct: Value) -> Option<SideExit> {
    let branch = m.as_if(construct)?;
    if !m.results(construct).is_empty() || !m.flags(construct).is_empty() {
        return None;
    }
    let only_jump = |arm| m.first(arm).filter(|&first| m.op(first).is(Props::JUMP));
    let (yes, no) = (only_jump(branch.then)?, only_jump(branch.otherwise)?);
    let merge = m.merge(construct);
    match (m.target(yes) == merge, m.target(no) == merge) {
        (false, true) => {
            Some(SideExit { condition: branch.condition, jump: yes, taken_when: true })
        }
        (true, false) => {
            Some(SideExit { condition: branch.condition, jump: no, taken_when: false })
        }
        _ => None,
    }
}

/// Whether `construct` is a scope that is only left at its end, and so needs no branch.
pub fn is_flat(m: &Module, construct: Value) -> bool {
    m.op(construct) == Op::Scope && m.flags(construct).contains(FLAT)
}

/// A scope has no hints, so this flag is free.
const FLAT: Flags = Flags::EXPAND;

struct Legalizer {
    breaks: Breaks,
    /// How deep each open construct is.
    depths: Table<Value, u32>,
    /// The jumps that have not yet come to their target's construct.
    jumps: Vec<Value>,
}

impl Legalizer {
    /// `depth` is that of the constructs in `block`, and `loop_depth` that of the loop around them.
    fn block(&mut self, m: &mut Module, block: Block, depth: u32, loop_depth: u32) {
        let mut lowering = Lowering::default();
        let mut next = m.first(block);
        while let Some(mut inst) = next {
            if m.op(inst).is(Props::JUMP) || m.op(inst) == Op::Loop {
                copy_passed_handles(m, inst);
            }
            if m.op(inst).is(Props::JUMP) {
                self.jumps.push(inst);
            } else if m.op(inst).is(Props::CONSTRUCT) {
                inst = self.construct(m, inst, depth, loop_depth);
            } else {
                inst = lowering.lower(m, inst);
            }
            next = m.after(inst);
        }
    }

    /// Returns what stands in the construct's place. Anything put after that is still to be visited.
    #[inline(never)]
    fn construct(
        &mut self,
        m: &mut Module,
        mut construct: Value,
        depth: u32,
        loop_depth: u32,
    ) -> Value {
        let is_loop = m.op(construct) == Op::Loop;
        if is_loop && !is_simple_continuing(m, construct) {
            m.dissolve_continuing(construct);
        }
        self.depths[construct] = depth;
        let start = self.jumps.len();
        let mut blocks = m.blocks(construct);
        // A cascade and its switch are written as one construct.
        if m.op(construct) == Op::Cascade
            && let Some(switch) = switch_of(m, construct)
        {
            blocks.remove(0);
            blocks.insert_many(0, m.blocks(switch));
        }
        for block in blocks {
            self.block(m, block, depth + 1, if is_loop { depth } else { loop_depth });
        }
        // The jumps from inside go to this construct's merge, to its own blocks, or further out.
        let mut exits = Values::new();
        let mut outward = Values::new();
        for jump in self.jumps.drain(start..) {
            if m.target(jump) == m.merge(construct) {
                exits.push(jump);
            } else if m.owner(m.target(jump)) != construct {
                outward.push(jump);
            }
        }
        let ends_arm = |exit| m.block_ended_by(exit).is_some_and(|arm| m.owner(arm) == construct);
        // SPIR-V lets only the end of an arm branch to the merge of an `if`.
        if m.op(construct) == Op::If && !exits.iter().all(|&exit| ends_arm(exit)) {
            exits.retain(|exit| !ends_arm(*exit));
            construct = wrap_in_scope(m, construct, &mut exits);
        }
        let op = m.op(construct);
        if op == Op::Scope {
            m.remove_flags(construct, Flags::all());
            if let (&[only], Some(scope)) = (&exits[..], m.as_scope(construct))
                && m.last(scope.body) == Some(only)
            {
                m.add_flags(construct, FLAT);
            }
        }
        let mut blocked = Values::new();
        for jump in outward {
            // A jump that must stop at a loop further out can go straight there.
            let stays_in_loop = self.breaks == Breaks::Innermost
                || self.depths[m.owner(m.target(jump))] > loop_depth;
            if is_loop || (op != Op::If && !is_flat(m, construct) && stays_in_loop) {
                blocked.push(jump);
            } else {
                self.jumps.push(jump);
            }
        }
        if !blocked.is_empty() {
            reroute(m, construct, &exits, &blocked);
        }
        construct
    }
}

/// Makes the `blocked` jumps exits of `construct`, and makes them again after it. The construct gets
/// one more result that says where to go, and slots for what is passed there.
fn reroute(m: &mut Module, construct: Value, exits: &[Value], blocked: &[Value]) {
    let merge = m.merge(construct);
    let Some(after) = m.after(construct) else { return };
    let mut targets: Vec<Block> = blocked.iter().map(|&jump| m.target(jump)).collect();
    targets.sort_unstable();
    targets.dedup();
    // The ways on are numbered: each target, and then the code after the construct if that is reached.
    let way_count = targets.len() + usize::from(!exits.is_empty());
    let label = |m: &mut Module, way: usize| match way_count {
        1 => None,
        2 => Some(m.bool(way == 0)),
        _ => Some(m.u32(way as u32)),
    };
    let slots = Slots::for_blocks(m, &targets);
    let no_results: Values = m.copy_args(merge.value()).iter().map(|&p| m.undef(m.ty(p))).collect();
    for &jump in blocked {
        let target = m.target(jump);
        let mut args = no_results.clone();
        args.extend(slots.arrange(m, target, &m.copy_args(jump)));
        args.extend(label(m, targets.partition_point(|&other| other < target)));
        m.set_args(jump, &args);
        m.set_target(jump, merge);
    }
    let mut staying = slots.arrange(m, merge, &[]);
    staying.extend(label(m, targets.len()));
    for &exit in exits {
        m.append_args(exit, &staying);
    }
    let carried = slots.add_params(m, merge);
    let chosen = label(m, 0).map(|label| m.add_param(merge, m.ty(label)));
    for (way, &target) in targets.iter().enumerate() {
        let args: Values = slots.of(target).iter().map(|&slot| carried[slot]).collect();
        let condition = match chosen.filter(|_| way + 1 < way_count) {
            Some(flag) if way_count == 2 => flag,
            Some(number) => {
                let own = m.u32(way as u32);
                Builder::before(m, after).op(Op::IEq, &[number, own])
            }
            None => {
                let jump = Builder::before(m, after).jump(target, &args);
                return m.truncate_after(jump);
            }
        };
        let (test, [yes, no]) = Builder::before(m, after).if_else(condition);
        Builder::at_end(m, yes).jump(target, &args);
        Builder::at_end(m, no).exit(test, &[]);
    }
}

/// Puts an `if` in a scope, which takes over its results and the `exits` that are nested in it.
fn wrap_in_scope(m: &mut Module, construct: Value, exits: &mut Values) -> Value {
    let (scope, block) = Builder::before(m, construct).scope();
    let (inner, outer) = (m.merge(construct), m.merge(scope));
    for &exit in exits.iter() {
        m.set_target(exit, outer);
    }
    let results = m.copy_args(inner.value());
    m.set_params(outer, &results);
    m.set_params(inner, &[]);
    let results = m.add_params_like(inner, &results);
    m.remove(construct);
    m.insert_before(block.value(), construct);
    exits.push(Builder::at_end(m, block).exit(scope, &results));
    scope
}

/// Whether a continuing block can be a continue construct: every path in it comes to its one
/// `next`, or to an exit of its loop just before that.
fn is_simple_continuing(m: &Module, construct: Value) -> bool {
    let Some(Loop { body, continuing, .. }) = m.as_loop(construct) else { return false };
    let Some(last) = m.last(continuing).filter(|&last| m.jumps_to(last, body)) else {
        return false;
    };
    let leaves =
        |inst| side_exit(m, inst).is_some_and(|exit| m.target(exit.jump) == m.merge(construct));
    let test = m.before(last).filter(|&before| leaves(before));
    m.insts(continuing).all(|inst| inst == last || Some(inst) == test || falls_through(m, inst))
}

/// Whether every path through `inst` comes out at its end, with no jump that needs reshaping.
/// Reshaping can leave a merge that nothing reaches, which a continue construct may not hold.
fn falls_through(m: &Module, inst: Value) -> bool {
    let is_straight = |&block: &Block| {
        m.insts(block).all(|inner| m.jumps_to(inner, m.merge(inst)) || falls_through(m, inner))
    };
    m.op(inst) != Op::Loop
        && !m.op(inst).is(Props::TERMINATOR)
        && m.blocks(inst).iter().all(is_straight)
}
