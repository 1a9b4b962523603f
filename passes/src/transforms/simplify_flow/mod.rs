//! Simplifies control flow: constant branches, code that cannot run, constructs that are not needed,
//! and results and parameters that only ever have one value.
//!
//! No rewrite here changes which invocations run an instruction together.

mod nest_exits;

use crate::analysis::bodies;
use crate::manager::{Context, Pass};
use planish_ir::{
    Block, Builder, Flags, HashMap, HashSet, Module, Op, Props, Result, Table, Value, Values,
};

pub static SIMPLIFY_FLOW: Pass = Pass::new(
    "simplify-flow",
    "removes constant branches, dead paths and needless constructs",
    run,
)
.knowing_cascades();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut flow = Flow { born: m.table(), clock: 1, jumps: Vec::new(), changed: false };
    for body in bodies(m) {
        flow.tick(m.params(body));
        flow.block(m, body);
    }
    Ok(flow.changed)
}

struct Flow {
    /// The clock when each value was passed. What is older than a construct is defined outside it.
    /// A value that this pass has made may have 0.
    born: Table<Value, u32>,
    clock: u32,
    /// The jumps that have not yet come to their target's construct.
    jumps: Vec<Value>,
    changed: bool,
}

impl Flow {
    fn block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            self.born[inst] = self.clock;
            if m.op(inst).is(Props::JUMP) {
                self.jumps.push(inst);
            } else if m.op(inst).is(Props::CONSTRUCT) && !self.construct(m, inst) {
                return;
            }
        }
    }

    fn tick(&mut self, values: &[Value]) -> u32 {
        values.iter().for_each(|&value| self.born[value] = self.clock);
        self.clock += 1;
        self.clock
    }

    /// Says whether the rest of the construct's block is still to be visited.
    fn construct(&mut self, m: &mut Module, construct: Value) -> bool {
        m.resolve_operands(construct);
        self.changed |= decide(m, construct);
        let (start, blocks) = (self.jumps.len(), m.blocks(construct));
        let entry = self.tick(&[]);
        match m.op(construct) {
            Op::Loop => self.repeat(m, construct),
            Op::Cascade => self.cascade(m, construct, entry),
            _ => blocks.iter().for_each(|&block| self.block(m, block)),
        }
        let mut exits = self.take_jumps(m, start, m.merge(construct));
        if matches!(m.op(construct), Op::Scope | Op::If)
            && nest_exits::sink_exits(m, construct, &mut exits)
        {
            self.changed = true;
        }
        self.drop_constant_params(m, m.merge(construct), &exits, entry);
        self.tick(m.results(construct));
        if exits.is_empty() {
            self.end_block_at(m, construct);
        }
        let goes_on = !exits.is_empty();
        match (m.op(construct), &exits[..]) {
            (Op::Scope, [] | [_]) => {
                self.splice(m, construct, m.blocks(construct)[0], exits.first().copied())
            }
            (Op::If, [] | [_]) => self.lift_arm(m, construct, exits.first().copied()),
            (Op::If | Op::Switch, _) if m.results(construct).is_empty() => {
                let merge = m.merge(construct);
                if blocks
                    .iter()
                    .all(|&block| m.first(block).is_some_and(|first| m.jumps_to(first, merge)))
                {
                    m.remove(construct);
                    self.changed = true;
                }
            }
            _ => {}
        }
        goes_on
    }

    fn is_older(&self, m: &Module, value: Value, limit: u32) -> bool {
        match self.born[value] {
            0 => m.is_module_level(value),
            born => born < limit,
        }
    }

    fn take_jumps(&mut self, m: &Module, start: usize, target: Block) -> Values {
        let (mut taken, mut kept) = (Values::new(), start);
        for index in start..self.jumps.len() {
            let jump = self.jumps[index];
            if m.target(jump) == target {
                taken.push(jump);
            } else {
                self.jumps[kept] = jump;
                kept += 1;
            }
        }
        self.jumps.truncate(kept);
        taken
    }

    /// Drops what follows a construct that nothing exits.
    fn end_block_at(&mut self, m: &mut Module, construct: Value) {
        if let Some(next) = m.after(construct).filter(|&next| m.op(next) != Op::Unreachable) {
            let end = Builder::before(m, next).effect(Op::Unreachable, &[]);
            m.truncate_after(end);
            self.changed = true;
        }
    }

    /// Replaces each parameter of `target` to which every edge passes one value, born before `limit`.
    fn drop_constant_params(&mut self, m: &mut Module, target: Block, edges: &[Value], limit: u32) {
        if m.params(target).is_empty() {
            return;
        }
        edges.iter().for_each(|&edge| m.resolve_operands(edge));
        let params = m.copy_args(target.value());
        let mut kept = Values::new();
        for (index, &param) in params.iter().enumerate() {
            let passed = edges.iter().map(|&edge| m.resolve(m.edge_args(edge)[index]));
            let mut others = passed.filter(|&value| value != param && m.op(value) != Op::Undef);
            let first = others.next();
            let is_only = others.all(|other| Some(other) == first);
            match first.unwrap_or_else(|| m.undef(m.ty(param))) {
                value
                    if is_only && self.is_older(m, value, limit) && !m.needs_mark(param, value) =>
                {
                    m.replace(param, value)
                }
                _ => kept.push(param),
            }
        }
        if kept.len() < params.len() {
            let stays: Vec<bool> = params.iter().map(|&param| m.resolve(param) == param).collect();
            edges.iter().for_each(|&edge| m.retain_edge_args(edge, |index| stays[index]));
            m.set_params(target, &kept);
            self.changed = true;
        }
    }

    fn repeat(&mut self, m: &mut Module, construct: Value) {
        let (body, continuing) = (m.blocks(construct)[0], m.blocks(construct)[1]);
        let (start, inside) = (self.jumps.len(), self.tick(m.params(body)));
        self.block(m, body);
        let continues = self.take_jumps(m, start, continuing);
        if continues.is_empty() {
            return self.run_once(m, construct);
        }
        self.drop_constant_params(m, continuing, &continues, inside);
        self.tick(m.params(continuing));
        self.block(m, continuing);
        let mut entries = self.take_jumps(m, start, body);
        if entries.is_empty() {
            m.dissolve_continuing(construct);
            return self.run_once(m, construct);
        }
        if let (&[only], &[next]) = (&continues[..], &entries[..])
            && m.last(body) == Some(only)
            && m.last(continuing) == Some(next)
            && let (Some(first), Some(last)) = (m.first(continuing), m.before(next))
        {
            // With one way to it, the continuing block's code is the end of the body.
            pass_values(m, only);
            m.move_range(first, last, only);
            m.set_args(only, &m.copy_args(next));
            m.set_params(continuing, &[]);
            let passed = m.add_params_like(continuing, &m.copy_args(body.value()));
            self.tick(&passed);
            m.set_args(next, &passed);
            self.changed = true;
        }
        entries.push(construct);
        self.drop_constant_params(m, body, &entries, inside - 1);
    }

    /// Drops each block that nothing falls into, and joins to its case each that only one falls into.
    fn cascade(&mut self, m: &mut Module, construct: Value, entry: u32) {
        let blocks = m.blocks(construct);
        let mut falls = HashMap::<Block, Values>::default();
        // The jumps that end a case. Code that took the place of any other could land in a loop.
        let mut case_ends = HashSet::<Value>::default();
        let mut kept = Values::new();
        for &block in &blocks {
            let entries = falls.remove(&block).unwrap_or_default();
            if entries.is_empty() && block != blocks[0] {
                continue;
            }
            self.drop_constant_params(m, block, &entries, entry);
            self.tick(m.params(block));
            let start = self.jumps.len();
            self.block(m, block);
            for jump in self.jumps.split_off(start) {
                if m.op(jump) == Op::Fall && m.owner(m.target(jump)) == construct {
                    falls.entry(m.target(jump)).or_default().push(jump);
                } else {
                    self.jumps.push(jump);
                }
            }
            case_ends.extend(m.last(block));
            if block == blocks[0] {
                let switches = m.insts(block).filter(|&inst| m.op(inst) == Op::Switch);
                case_ends.extend(switches.flat_map(|s| m.blocks(s)).filter_map(|arm| m.last(arm)));
            }
            match entries[..] {
                [only] if case_ends.contains(&only) => {
                    pass_values(m, only);
                    m.move_block(block, only);
                    m.remove(only);
                }
                _ => kept.push(block.value()),
            }
        }
        self.changed |= kept.len() < blocks.len() || kept.len() == 1;
        m.set_args(construct, &kept);
        if kept.len() == 1 {
            m.make_scope(construct, blocks[0]);
        }
    }

    /// Makes a scope of a loop that never goes round.
    fn run_once(&mut self, m: &mut Module, construct: Value) {
        let body = m.blocks(construct)[0];
        self.changed = true;
        for (param, first) in
            m.copy_args(body.value()).into_iter().zip(Values::from_slice(m.edge_args(construct)))
        {
            m.replace(param, first);
        }
        m.set_params(body, &[]);
        m.make_scope(construct, body);
    }

    /// Puts a scope's code in its place, if it is only left at its end.
    fn splice(&mut self, m: &mut Module, scope: Value, block: Block, exit: Option<Value>) {
        match exit {
            Some(exit) if m.last(block) != Some(exit) => return,
            Some(exit) => {
                pass_values(m, exit);
                m.remove(exit);
            }
            None => m.truncate_after(scope),
        }
        m.move_block(block, scope);
        m.remove(scope);
        self.changed = true;
    }

    /// Where one arm of an `if` goes elsewhere, moves the code of the other to after the `if`.
    fn lift_arm(&mut self, m: &mut Module, construct: Value, exit: Option<Value>) {
        let (arms, Some(after)) = (m.blocks(construct), m.after(construct)) else { return };
        let continues = |&arm: &Block| {
            m.last(arm).is_some_and(|last| matches!(m.op(last), Op::Continue | Op::Next))
        };
        let staying = match exit {
            Some(exit) => arms.iter().copied().find(|&arm| m.last(arm) == Some(exit)),
            None => arms.iter().copied().rfind(continues),
        };
        let Some(arm) =
            staying.filter(|&arm| m.first(arm) != exit || !m.results(construct).is_empty())
        else {
            return;
        };
        m.move_block(arm, after);
        match exit {
            Some(exit) => {
                pass_values(m, exit);
                m.remove(exit);
            }
            None => m.remove(after),
        }
        m.set_params(m.merge(construct), &[]);
        Builder::at_end(m, arm).exit(construct, &[]);
        self.changed = true;
    }
}

/// Replaces the parameters of a jump's target by what the jump passes.
pub fn pass_values(m: &mut Module, jump: Value) {
    for (param, mut value) in m.copy_args(m.target(jump).value()).into_iter().zip(m.copy_args(jump))
    {
        if m.needs_mark(param, value) {
            value = Builder::before(m, jump).op(Op::Copy, &[value]);
            m.add_flags(value, Flags::NON_UNIFORM);
        }
        m.replace(param, value);
    }
}

/// Makes a scope of a branch that always goes one way, and takes a `not` off a condition.
fn decide(m: &mut Module, construct: Value) -> bool {
    let op = m.op(construct);
    if !matches!(op, Op::If | Op::Switch) {
        return false;
    }
    let (condition, blocks) = (m.arg(construct, 0), m.blocks(construct));
    let taken = match m.bits(condition).or((m.op(condition) == Op::Undef).then_some(0)) {
        Some(bits) if op == Op::If => blocks[usize::from(bits == 0)],
        Some(bits) => m.case_for(construct, bits),
        None if blocks.len() == 1 => blocks[0],
        None if m.op(condition) == Op::Not => {
            m.set_args(
                construct,
                &[m.resolve(m.arg(condition, 0)), blocks[1].value(), blocks[0].value()],
            );
            decide(m, construct);
            return true;
        }
        None => return false,
    };
    m.make_scope(construct, taken);
    true
}
