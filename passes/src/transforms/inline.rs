//! Function inlining, bottom-up over the call graph.
//!
//! Shaders do not recurse, so each function is finished before its callers are visited, and its size
//! is known by then. A call becomes a scope that holds the callee's body, in which each `return` is an
//! exit from that scope. Where the only `return` is the last instruction, the scope is not needed.
//! The last call to a function takes the body itself, and the others take a copy.
//!
//! Parameters are values or pointers, so putting the arguments in their place keeps the meaning. A
//! callee's `var` is fresh each time that it runs, so it can stay where it is, even in a loop.
//!
//! Inlining stops at a limit on size and on nesting, and leaves the other calls with a warning.

use crate::manager::{Choice, Context, Pass, PassOption, choices};
use crate::utils::build::non_uniform_copy;
use planish_ir::{
    Block, Builder, Cloner, Flags, Function, HashMap, HashSet, Module, Op, Primitives, Props,
    Result, Type, Value, Values, limits,
};

choices! {
    /// Which of the functions with several calls are inlined.
    pub enum Shared {
        /// Every one.
        All = "all",
        /// Those whose copies are no larger than the function and its calls.
        Small = "small",
    }
}
pub const SHARED: Choice<Shared> = Choice::new(
    "shared",
    "which functions with several calls to inline: all, or those that make the module no larger",
);

choices! {
    /// What becomes of a function that is marked `DontInline`.
    pub enum Hints {
        /// It stays a function.
        Follow = "follow",
        /// It is inlined like any other.
        Ignore = "ignore",
    }
}
pub const HINTS: Choice<Hints> =
    Choice::new("hints", "whether a function that is marked not to be inlined stays");

const BUDGET: PassOption = PassOption::number(
    "budget",
    limits::INSTRUCTIONS as u32,
    "the most instructions that copies may add",
);

pub static INLINE: Pass =
    Pass::new("inline", "replaces calls with the body of their function", run)
        .knowing_cascades()
        .with_options(&[SHARED.option, HINTS.option, BUDGET]);

/// The nesting at which inlining stops. SPIR-V allows 1,023, but the writer adds scopes of its own.
const DEEPEST_NESTING: usize = 400;

/// The instructions that a function costs beyond its body and its parameters.
const FUNCTION_OVERHEAD: usize = 3;

/// The largest function that is copied in a module where not all calls can be inlined. To copy
/// larger ones would only use up the budget.
const SMALL_FUNCTION: usize = 64;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    Ok(inline(m, cx, None))
}

/// Says whether it has inlined any call. Given `only`, it inlines the calls to those functions whatever
/// they return and however they are marked, and no others.
pub fn inline(m: &mut Module, cx: &mut Context, only: Option<&HashSet<Function>>) -> bool {
    if !m.may_hold(Op::Call) {
        return false;
    }
    let graph = cx.call_graph(m);
    let everything_fits = graph.bottom_up.len() < 2 || all_calls_fit(m, &graph.bottom_up);
    let mut inliner = Inliner {
        leaves: &cx.settings().target.leaves,
        shared: cx.choice(&SHARED),
        hints: cx.choice(&HINTS),
        only,
        exported: m.exported_functions().into_iter().collect(),
        summaries: HashMap::default(),
        cloner: Cloner::default(),
        budget: cx.option(&BUDGET).min(limits::INSTRUCTIONS as u32) as usize,
        largest_copy: if everything_fits || only.is_some() { usize::MAX } else { SMALL_FUNCTION },
        has_met_limit: false,
        changed: false,
    };
    for &function in &graph.bottom_up {
        let mut summary =
            FunctionSummary { calls_left: graph.callers(function), ..FunctionSummary::default() };
        inliner.visit_block(m, m.body(function), 0, &mut summary);
        inliner.summaries.insert(function, summary);
    }
    if inliner.has_met_limit {
        cx.warn("some calls were kept: inlining them would make the module too large or too deep");
    }
    if inliner.changed {
        inliner.remove_uncalled_functions(m);
    }
    inliner.changed
}

/// What a function is like once its own calls are inlined.
#[derive(Clone, Copy, Default)]
struct FunctionSummary {
    /// How many instructions it has.
    size: usize,
    /// How deeply its constructs nest.
    depth: usize,
    /// Whether it returns from inside a construct.
    returns_early: bool,
    /// How many calls to it have not been inlined.
    calls_left: u32,
    /// Whether a call to it has been visited and left. That call may since have been copied.
    has_kept_call: bool,
}

/// How the code of a callee gets into its caller.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Transfer {
    /// Nothing else needs the function, so its body is taken.
    Move,
    Copy,
}

struct Inliner<'t> {
    /// What the target implements itself. Calls to those functions stay.
    leaves: &'t Primitives,
    shared: Shared,
    hints: Hints,
    only: Option<&'t HashSet<Function>>,
    exported: HashSet<Function>,
    /// The functions that have been visited.
    summaries: HashMap<Function, FunctionSummary>,
    cloner: Cloner,
    /// How many more instructions may be made.
    budget: usize,
    /// The most instructions of a function that is copied.
    largest_copy: usize,
    has_met_limit: bool,
    changed: bool,
}

impl Inliner<'_> {
    /// Inlines the calls in a block of `caller`, and adds the block to that summary.
    fn visit_block(
        &mut self,
        m: &mut Module,
        block: Block,
        depth: usize,
        caller: &mut FunctionSummary,
    ) {
        caller.depth = caller.depth.max(depth);
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            caller.size += 1;
            match m.op(inst) {
                Op::Return => caller.returns_early |= depth > 0,
                Op::Call => self.visit_call(m, inst, depth, caller),
                op if op.is(Props::CONSTRUCT) => {
                    for inner in m.blocks(inst) {
                        self.visit_block(m, inner, depth + 1, caller);
                    }
                }
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn visit_call(
        &mut self,
        m: &mut Module,
        call: Value,
        depth: usize,
        caller: &mut FunctionSummary,
    ) {
        let function = m.callee(call);
        let Some(mut callee) = self.summaries.get(&function).copied() else { return };
        let is_last_use =
            callee.calls_left == 1 && !callee.has_kept_call && !self.exported.contains(&function);
        let transfer = if is_last_use { Transfer::Move } else { Transfer::Copy };
        let growth = if is_last_use { 0 } else { callee.size };
        let fits =
            depth + callee.depth < DEEPEST_NESTING && growth <= self.budget.min(self.largest_copy);

        if !self.should_inline(m, function, callee) {
            callee.has_kept_call = true;
        } else if !fits {
            callee.has_kept_call = true;
            self.has_met_limit = true;
        } else {
            self.inline_call(m, call, callee.returns_early, transfer);
            self.budget -= growth;
            self.changed = true;
            callee.calls_left -= 1;
            caller.size += callee.size;
            let scope_depth = usize::from(callee.returns_early);
            caller.depth = caller.depth.max(depth + scope_depth + callee.depth);
        }
        self.summaries.insert(function, callee);
    }

    /// Whether a call to `function` is to be inlined if the limits allow it.
    fn should_inline(&self, m: &Module, function: Function, callee: FunctionSummary) -> bool {
        let is_imported = m.first(m.body(function)).is_none();
        if let Some(only) = self.only {
            return !is_imported && only.contains(&function);
        }
        let is_marked_to_stay =
            self.hints == Hints::Follow && m.flags(function.value()).contains(Flags::KEEP);
        if is_imported || is_marked_to_stay || self.leaves.has_function(m, function) {
            return false;
        }
        // The returned value would be a result of a scope, and only data can be that.
        let return_type = m.ty(function.value());
        if callee.returns_early && return_type != Type::VOID && !m.is_data(return_type) {
            return false;
        }
        match self.shared {
            Shared::All => true,
            Shared::Small => !callee.has_kept_call && is_no_larger_inlined(m, function, callee),
        }
    }

    fn inline_call(
        &mut self,
        m: &mut Module,
        call: Value,
        returns_early: bool,
        transfer: Transfer,
    ) {
        m.resolve_operands(call);
        let Some(view) = m.as_call(call) else { return };
        let body = m.body(view.callee);
        let arguments = Values::from_slice(view.arguments);
        let (scope, block) = Builder::before(m, call).scope();

        for (param, mut argument) in m.copy_params(body).into_iter().zip(arguments) {
            if m.needs_mark(param, argument) {
                argument = non_uniform_copy(&mut Builder::at_end(m, block), argument);
            }
            match transfer {
                Transfer::Move => m.replace(param, argument),
                Transfer::Copy => self.cloner.map(param, argument),
            }
        }
        match transfer {
            Transfer::Move => m.move_block(body, block.value()),
            Transfer::Copy => self.cloner.copy_block(m, body, block.value()),
        }

        m.mark_inlined(block, m.location(call));
        let result = match m.last(block) {
            Some(only_return) if m.op(only_return) == Op::Return && !returns_early => {
                m.remove(only_return);
                m.move_block(block, scope);
                m.remove(scope);
                m.args(only_return).first().copied()
            }
            _ => turn_returns_into_exits(m, call, scope, block),
        };
        match result {
            Some(result) => m.substitute(call, result),
            None => m.remove(call),
        }
    }

    /// A function whose last call took its body must go, and so must the unreachable functions that
    /// may still name it.
    fn remove_uncalled_functions(&self, m: &mut Module) {
        let mut kept = HashSet::<Function>::default();
        for &function in m.functions() {
            let is_called = self.summaries.get(&function).is_some_and(|f| f.calls_left > 0);
            if is_called || self.exported.contains(&function) {
                kept.insert(function);
            }
        }
        m.retain_functions(|function| kept.contains(&function));
    }
}

/// Makes each return in `block` leave `scope`. Gives the result of the scope that stands for `call`,
/// or for what a function returns where that is given in its place.
pub fn turn_returns_into_exits(
    m: &mut Module,
    call: Value,
    scope: Value,
    block: Block,
) -> Option<Value> {
    let merge = m.merge(scope);
    m.walk_mut(block, &mut |m, inst| {
        if m.op(inst) == Op::Return {
            m.set_target(inst, merge);
        }
    });
    if m.ty(call) == Type::VOID {
        return None;
    }
    Some(m.add_param_like(merge, call))
}

/// Whether every function would keep within the limit on size with all its calls inlined.
fn all_calls_fit(m: &Module, bottom_up: &[Function]) -> bool {
    let mut sizes = HashMap::<Function, u64>::default();
    for &function in bottom_up {
        let mut size = 0;
        m.walk(m.body(function), &mut |inst| {
            size += match m.as_call(inst) {
                Some(call) => sizes.get(&call.callee).copied().unwrap_or(1),
                None => 1,
            };
        });
        if size > limits::INSTRUCTIONS {
            return false;
        }
        sizes.insert(function, size);
    }
    true
}

/// Whether inlining all the calls to a function would leave the module no larger.
fn is_no_larger_inlined(m: &Module, function: Function, callee: FunctionSummary) -> bool {
    let params = m.params(m.body(function));
    let calls = callee.calls_left as usize;
    // A variable that is passed needs a declaration and a store, and cannot be promoted.
    let pointers = params.iter().filter(|&&param| m.pointee(m.ty(param)).is_some()).count();
    let size_if_kept = callee.size + FUNCTION_OVERHEAD + params.len() + calls * (1 + 2 * pointers);
    // Each copy loses its return, and a load for each pointer.
    let size_if_inlined = calls * callee.size.saturating_sub(1 + pointers);
    size_if_inlined <= size_if_kept
}
