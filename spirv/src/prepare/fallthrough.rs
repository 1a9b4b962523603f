//! Gives each cascade the shape of a SPIR-V switch whose cases fall through.
//!
//! ```text
//! cascade {
//!   switch %s {
//!     case 1 { ...  fallthrough<a> }     OpSwitch %s %merge 1 %one 2 %a 3 %b
//!     case 2 { fallthrough<a> }          %one = OpLabel ... OpBranch %a
//!     case 3 { fallthrough<b> }          %a   = OpLabel ... OpBranch %b
//!     default { exit<cascade> }          %b   = OpLabel ... OpBranch %merge
//!   }
//!   unreachable
//! } into<a> { ...  fallthrough<b>
//! } into<b> { ...  exit }
//! ```
//!
//! Each later block is a case of its own, through an arm that does nothing but go there. At most one
//! other case falls into it, by the jump that ends that case. The reader makes cascades of this
//! shape and passes nearly always keep it. Any other cascade is lowered to scopes and `if`s.

use planish_ir::{Block, Builder, HashMap, HashSet, Module, Op, Props, Value, Values};

/// One case of the output.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    /// The arm of the switch that selects it.
    pub arm: Block,
    /// What it runs: that arm, or the block of the cascade that the arm goes to.
    pub code: Block,
}

pub(crate) fn shape_cascades(m: &mut Module) {
    for cascade in m.cascades() {
        if !shape(m, cascade) {
            m.lower_cascade(cascade);
        }
    }
    m.resolve_aliases();
}

/// The switch of a cascade that has been shaped.
pub(crate) fn switch_of(m: &Module, cascade: Value) -> Option<Value> {
    m.first(m.as_cascade(cascade)?.head)
}

/// The fallthrough to a block of `cascade` that ends `block`.
fn final_fall(m: &Module, block: Block, cascade: Value) -> Option<Value> {
    m.last(block).filter(|&last| m.op(last) == Op::Fall && m.owner(m.target(last)) == cascade)
}

/// The cases of a shaped cascade. One that is fallen into comes straight after the one that falls.
pub(crate) fn cases(m: &Module, cascade: Value, switch: Value) -> Vec<Case> {
    let mut entries = HashMap::<Block, Block>::default();
    let mut all = Vec::new();
    for arm in m.blocks(switch) {
        let only_fall = final_fall(m, arm, cascade).filter(|&fall| m.first(arm) == Some(fall));
        let code = match only_fall.map(|fall| m.target(fall)) {
            Some(target) if *entries.entry(target).or_insert(arm) == arm => target,
            _ => arm,
        };
        all.push(Case { arm, code });
    }
    let next = |case: &Case| {
        let code = m.target(final_fall(m, case.code, cascade)?);
        Some(Case { arm: *entries.get(&code)?, code })
    };
    let fallen_into: HashSet<Block> = all.iter().filter_map(next).map(|case| case.code).collect();
    let firsts = all.iter().filter(|case| !fallen_into.contains(&case.code));
    firsts.flat_map(|&first| std::iter::successors(Some(first), next)).collect()
}

/// Moves code until the cascade has the shape, and says whether that worked.
fn shape(m: &mut Module, cascade: Value) -> bool {
    let blocks = m.blocks(cascade);
    let Some((&head, later)) = blocks.split_first() else { return false };
    let is_construct = |&inst: &Value| m.op(inst).is(Props::CONSTRUCT);
    let Some(switch) = m.insts(head).find(is_construct) else { return false };
    let mut params = blocks.iter().flat_map(|&block| m.params(block));
    if m.op(switch) != Op::Switch
        || m.after(switch).is_none_or(|next| m.op(next) != Op::Unreachable)
        || !params.all(|&param| m.is_data(m.ty(param)))
    {
        return false;
    }
    let arms = m.blocks(switch);
    let mut is_exited = false;
    for &arm in &arms {
        m.walk(arm, &mut |inst| is_exited |= m.jumps_to(inst, m.merge(switch)));
    }
    if is_exited {
        return false;
    }
    while let Some(inst) = m.first(head).filter(|&first| first != switch) {
        m.remove(inst);
        m.insert_before(cascade, inst);
    }
    let mut sources = HashMap::<Block, Vec<Block>>::default();
    for &block in arms.iter().chain(later) {
        let falls = m.falls_in(block, cascade);
        let Some(&first_fall) = falls.first() else { continue };
        let target = m.target(first_fall);
        if falls.iter().any(|&fall| m.target(fall) != target) {
            return false;
        }
        if falls.len() > 1 || m.last(block) != Some(first_fall) {
            gather_falls(m, block, &falls, target);
        }
        sources.entry(target).or_default().push(block);
    }
    // Each later block needs an arm that only goes there, and may have one case that falls into it.
    for target in later {
        let sources = sources.get(target).map_or(&[][..], Vec::as_slice);
        let arms: Vec<Block> =
            sources.iter().copied().filter(|&source| m.owner(source) == switch).collect();
        let has_entry = arms.iter().any(|&arm| m.first(arm) == m.last(arm))
            || arms.iter().any(|&arm| speculate_arm(m, arm, cascade));
        if !has_entry || sources.len() > 2 {
            return false;
        }
    }
    true
}

/// Puts the code of `block` in a scope that its `falls` leave, and one fallthrough to `target` after that.
fn gather_falls(m: &mut Module, block: Block, falls: &[Value], target: Block) {
    let inner = m.new_block();
    m.move_block(block, inner.value());
    let scope = Builder::at_end(m, block).construct(Op::Scope, &[inner.value()]);
    let merge = m.merge(scope);
    for &fall in falls {
        m.set_target(fall, merge);
    }
    let passed = m.add_params_like(merge, &m.copy_args(target.value()));
    Builder::at_end(m, block).jump(target, &passed);
}

/// Moves all but the last instruction of an arm to before the cascade, if they can all run there.
fn speculate_arm(m: &mut Module, arm: Block, cascade: Value) -> bool {
    let work: Values = m.insts(arm).filter(|&inst| m.op(inst) != Op::Fall).collect();
    if !work.iter().all(|&inst| m.op(inst).is(Props::SPECULATABLE)) {
        return false;
    }
    for inst in work {
        m.remove(inst);
        m.insert_before(cascade, inst);
    }
    true
}
