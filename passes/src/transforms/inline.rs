//! Puts the body of a function in the place of each call to it.

use crate::manager::{Choice, Context, Pass, choices};
use planish_ir::{
    Block, Builder, Cloner, Flags, Function, HashMap, Module, Op, Props, Result, Type, Value,
    Values, limits,
};

choices! {
    enum Shared { All = "all", Small = "small" }
}
const SHARED: Choice<Shared> = Choice::new(
    "shared",
    "which functions with several calls to inline: all, or those that make the module no larger",
);

choices! {
    pub enum Hints { Follow = "follow", Ignore = "ignore" }
}
pub const HINTS: Choice<Hints> =
    Choice::new("hints", "whether a function that is marked not to be inlined stays");

pub static INLINE: Pass =
    Pass::new("inline", "replaces calls with the body of their function", run)
        .knowing_cascades()
        .with_options(&[SHARED.option, HINTS.option]);

/// Inlining stops short of SPIR-V's limit of 1,023, since the writer adds scopes of its own.
const DEEPEST: usize = 400;

/// The instructions that a function costs beyond its body and its parameters.
const FRAME: usize = 3;

/// Where not all calls can be inlined, to copy more than the small functions would only fill the room.
const SMALL: usize = 64;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let graph = cx.call_graph(m);
    let mut inliner = Inliner {
        callees: HashMap::default(),
        cloner: Cloner::default(),
        only_small: cx.choice(&SHARED) == Shared::Small,
        follows_hints: cx.choice(&HINTS) == Hints::Follow,
        leaves: &cx.settings().target.leaves,
        room: limits::INSTRUCTIONS as usize,
        largest: if graph.bottom_up.len() < 2 || all_fit(m, &graph.bottom_up) {
            usize::MAX
        } else {
            SMALL
        },
        over_limit: false,
        changed: false,
    };
    for &function in &graph.bottom_up {
        let mut outline = Outline { calls: graph.callers(function), ..Outline::default() };
        inliner.block(m, m.body(function), 0, &mut outline);
        inliner.callees.insert(function, outline);
    }
    if inliner.over_limit {
        cx.warn("some calls were kept: inlining them would make the module too large or too deep");
    }
    if inliner.changed {
        // The last call took the body, and so whatever else names the function must go too.
        let is_used = |f: &Function| inliner.callees.get(f).is_some_and(|callee| callee.calls > 0);
        let kept: planish_ir::HashSet<Function> =
            m.functions().iter().copied().filter(|f| m.is_exported(*f) || is_used(f)).collect();
        m.retain_functions(|function| kept.contains(&function));
    }
    Ok(inliner.changed)
}

/// Whether inlining every call would keep within the limit.
fn all_fit(m: &Module, bottom_up: &[Function]) -> bool {
    let mut sizes = HashMap::<Function, u64>::default();
    bottom_up.iter().all(|&function| {
        let mut size = 0u64;
        m.walk(m.body(function), &mut |inst| {
            size += if m.op(inst) == Op::Call {
                sizes.get(&m.callee(inst)).copied().unwrap_or(1)
            } else {
                1
            }
        });
        sizes.insert(function, size);
        size <= limits::INSTRUCTIONS
    })
}

/// What a function is like once its own calls are inlined.
#[derive(Clone, Copy, Default)]
struct Outline {
    size: usize,
    depth: usize,
    /// Whether it returns from inside a construct.
    returns_early: bool,
    /// How many calls to it are left.
    calls: u32,
    /// Whether one of them was kept, or copied.
    is_shared: bool,
}

struct Inliner<'t> {
    leaves: &'t planish_ir::Primitives,
    follows_hints: bool,
    callees: HashMap<Function, Outline>,
    cloner: Cloner,
    only_small: bool,
    /// How many more instructions may be made.
    room: usize,
    /// The most instructions of a function that is copied.
    largest: usize,
    over_limit: bool,
    changed: bool,
}

impl Inliner<'_> {
    fn block(&mut self, m: &mut Module, block: Block, depth: usize, outline: &mut Outline) {
        outline.depth = outline.depth.max(depth);
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            outline.size += 1;
            match m.op(inst) {
                Op::Return => outline.returns_early |= depth > 0,
                Op::Call => self.call(m, inst, depth, outline),
                op if op.is(Props::CONSTRUCT) => {
                    m.blocks(inst)
                        .into_iter()
                        .for_each(|inner| self.block(m, inner, depth + 1, outline));
                }
                _ => {}
            }
        }
    }

    fn call(&mut self, m: &mut Module, call: Value, depth: usize, caller: &mut Outline) {
        let function = m.callee(call);
        let Some(mut callee) = self.callees.get(&function).copied() else { return };
        let is_last = callee.calls == 1 && !callee.is_shared && !m.is_exported(function);
        let fits = depth + callee.depth < DEEPEST
            && (is_last || callee.size <= self.room.min(self.largest));
        let wanted = self.wants(m, function, callee);
        self.over_limit |= wanted && !fits;
        if wanted && fits {
            self.room -= if is_last { 0 } else { callee.size };
            self.expand(m, call, callee.returns_early, is_last);
            caller.size += callee.size;
            caller.depth =
                caller.depth.max(depth + callee.depth + usize::from(callee.returns_early));
            callee.calls -= 1;
            self.changed = true;
        } else {
            callee.is_shared = true;
        }
        self.callees.insert(function, callee);
    }

    fn wants(&self, m: &Module, function: Function, callee: Outline) -> bool {
        let (body, returns) = (m.body(function), m.ty(function.value()));
        let (calls, params) = (callee.calls as usize, m.params(body).len());
        // A variable that is passed needs a declaration and a store, and cannot be promoted.
        let pointers =
            m.params(body).iter().filter(|&&param| m.pointee(m.ty(param)).is_some()).count();
        let kept = callee.size + FRAME + params + calls * (1 + 2 * pointers);
        let inlined = calls * callee.size.saturating_sub(1 + pointers);
        m.first(body).is_some()
            && !self.leaves.has_function(m, function)
            && !(self.follows_hints && m.flags(function.value()).contains(Flags::KEEP))
            && (!callee.returns_early || returns == Type::VOID || m.is_data(returns))
            && (!self.only_small || (inlined <= kept && !callee.is_shared))
    }

    /// The last call to a function takes the body itself, and the others a copy.
    fn expand(&mut self, m: &mut Module, call: Value, returns_early: bool, is_last: bool) {
        let body = m.body(m.callee(call));
        let (scope, block) = Builder::before(m, call).scope();
        m.resolve_operands(call);
        for (param, &arg) in m.copy_args(body.value()).into_iter().zip(&m.copy_args(call)[1..]) {
            let arg = if m.needs_mark(param, arg) { marked_copy(m, block, arg) } else { arg };
            if is_last { m.replace(param, arg) } else { self.cloner.map(param, arg) }
        }
        if is_last {
            m.move_block(body, block.value());
        } else {
            self.cloner.copy_block(m, body, block.value());
        }
        let results = match m.last(block).filter(|&last| m.op(last) == Op::Return && !returns_early)
        {
            Some(only_return) => {
                m.remove(only_return);
                m.move_block(block, scope);
                m.remove(scope);
                m.copy_args(only_return)
            }
            None => returns_to_exits(m, call, scope, block),
        };
        match results.first() {
            Some(&result) => m.substitute(call, result),
            None => m.remove(call),
        }
    }
}

fn marked_copy(m: &mut Module, block: Block, value: Value) -> Value {
    let copy = Builder::at_end(m, block).op(Op::Copy, &[value]);
    m.add_flags(copy, Flags::NON_UNIFORM);
    copy
}

/// Makes each return in `block` leave `scope`, and gives the scope's results.
fn returns_to_exits(m: &mut Module, call: Value, scope: Value, block: Block) -> Values {
    let merge = m.merge(scope);
    m.walk_mut(block, &mut |m, inst| {
        if m.op(inst) == Op::Return {
            m.set_target(inst, merge);
        }
    });
    if m.ty(call) == Type::VOID { Values::new() } else { m.add_params_like(merge, &[call]) }
}
