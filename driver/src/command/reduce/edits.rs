//! The edits that make a module smaller.
//!
//! An edit need not keep the module's meaning, or even keep it valid. The reducer tests each
//! result, and takes only one that is valid and still shows the fault.

use planish_ir::spirv::{Capability, Decoration};
use planish_ir::{Code, HashSet, Module, Op, Props, Subject, Type, Value};

/// The kinds of edit, in the order that they are tried: those that take the most with them first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    EntryPoints,
    Effects,
    Constructs,
    ThenArms,
    ElseArms,
    BackEdges,
    /// A value gives way to the constant with these bits in each lane.
    Values(Filler),
    /// A value gives way to its first, second or third operand.
    Bypasses(usize),
    /// A value gives way to the last one of its type in its block, past any memory between them.
    Shortcuts,
    /// An access goes to an earlier variable that holds the same.
    Bases,
    /// Signed constants become unsigned, so that one type will do.
    Signs,
    Unused,
    Members,
    Decorations,
    Declarations,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filler {
    Zero,
    One,
}

impl Kind {
    pub const ALL: [Kind; 18] = [
        Kind::EntryPoints,
        Kind::Effects,
        Kind::Constructs,
        Kind::ThenArms,
        Kind::ElseArms,
        Kind::BackEdges,
        Kind::Values(Filler::Zero),
        Kind::Bypasses(0),
        Kind::Values(Filler::One),
        Kind::Bypasses(1),
        Kind::Bypasses(2),
        Kind::Shortcuts,
        Kind::Bases,
        Kind::Signs,
        Kind::Unused,
        Kind::Members,
        Kind::Decorations,
        Kind::Declarations,
    ];
}

#[derive(Clone, Copy, Debug)]
pub enum Edit {
    DropEntryPoint(usize),
    /// Constants stand for its results.
    Remove(Value, Filler),
    Decide(Value, bool),
    /// A back edge leaves its loop.
    Break(Value),
    Bypass(Value, Value),
    Rebase(Value, Value),
    Unsign(Value),
    DropGlobal(Value),
    DropMember(Type, u32),
    Undecorate(Subject, Code<Decoration>),
    DropCapability(Code<Capability>),
    DropExtension(usize),
    DropMode(usize),
    StripDebug,
}

pub fn instructions(m: &Module) -> Vec<Value> {
    let mut all = Vec::new();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| all.push(inst));
    }
    all
}

/// The edits of one kind that a module offers. Any run of them can be [applied](apply) together.
pub fn find(m: &Module, kind: Kind) -> Vec<Edit> {
    let insts = instructions(m);
    match kind {
        Kind::EntryPoints if m.entry_points.len() > 1 => {
            (0..m.entry_points.len()).map(Edit::DropEntryPoint).collect()
        }
        Kind::Unused => unused(m, &insts),
        Kind::Members => unused_members(m, &insts),
        Kind::Decorations => {
            let all = m.all_decorations();
            all.map(|(subject, decoration)| Edit::Undecorate(subject, decoration.kind)).collect()
        }
        Kind::Declarations => {
            let header = &m.header;
            let mut edits = vec![Edit::StripDebug];
            edits.extend(header.capabilities.iter().copied().map(Edit::DropCapability));
            edits.extend((0..header.extensions.len()).map(Edit::DropExtension));
            edits.extend((0..header.modes.len()).map(Edit::DropMode));
            edits
        }
        _ => insts.into_iter().filter_map(|inst| edit_of(m, inst, kind)).collect(),
    }
}

fn edit_of(m: &Module, inst: Value, kind: Kind) -> Option<Edit> {
    let op = m.op(inst);
    let ty = m.ty(inst);
    let is_plain = !op.is(Props::CONSTRUCT) && !op.is(Props::TERMINATOR);
    let is_undecided = || m.as_if(inst).is_some_and(|branch| !m.is_constant(branch.condition));
    match kind {
        Kind::Effects if is_plain && (ty == Type::VOID || op == Op::Call) => {
            Some(Edit::Remove(inst, Filler::Zero))
        }
        Kind::Constructs if op.is(Props::CONSTRUCT) => Some(Edit::Remove(inst, Filler::Zero)),
        Kind::ThenArms if is_undecided() => Some(Edit::Decide(inst, true)),
        Kind::ElseArms if is_undecided() => Some(Edit::Decide(inst, false)),
        Kind::BackEdges if op == Op::Next => Some(Edit::Break(inst)),
        Kind::Values(filler) if is_plain && ty != Type::VOID && m.pointee(ty).is_none() => {
            let has_constant = filler == Filler::Zero || m.shape(ty).is_some();
            has_constant.then_some(Edit::Remove(inst, filler))
        }
        Kind::Bypasses(index) if is_plain && ty != Type::VOID => {
            let operand = *m.args(inst).get(index)?;
            let is_value = !matches!(m.op(operand), Op::Function | Op::Literal | Op::TypeRef);
            (is_value && m.ty(operand) == ty).then_some(Edit::Bypass(inst, operand))
        }
        Kind::Shortcuts if is_plain && ty != Type::VOID => {
            let mut earlier = std::iter::successors(m.before(inst), |&other| m.before(other));
            let source =
                earlier.find(|&other| m.ty(other) == ty && !m.op(other).is(Props::CONSTRUCT))?;
            Some(Edit::Bypass(inst, source))
        }
        Kind::Bases => {
            let base = m.as_access(inst).filter(|access| m.op(access.base) == Op::Global)?.base;
            let mut earlier = m.globals().iter().copied().take_while(|&global| global != base);
            earlier
                .find(|&global| holds_the_same(m, global, base))
                .map(|twin| Edit::Rebase(inst, twin))
        }
        Kind::Signs if matches!(op, Op::Access | Op::IAdd | Op::ISub | Op::IMul) => {
            m.args(inst).iter().any(|&arg| is_signed_constant(m, arg)).then_some(Edit::Unsign(inst))
        }
        _ => None,
    }
}

fn holds_the_same(m: &Module, first: Value, second: Value) -> bool {
    let contents =
        |variable| m.pointee(m.ty(variable)).map(|(class, held)| (class, m.members(held)));
    m.ty(first) == m.ty(second)
        || contents(first)
            .is_some_and(|found| !found.1.is_empty() && Some(found) == contents(second))
}

fn is_signed_constant(m: &Module, value: Value) -> bool {
    m.ty(value) == Type::I32 && m.bits(value).is_some()
}

fn unused(m: &Module, insts: &[Value]) -> Vec<Edit> {
    let used: HashSet<Value> = insts.iter().flat_map(|&inst| m.args(inst)).copied().collect();
    let mut edits = Vec::new();
    for &global in m.globals().iter().filter(|&global| !used.contains(global)) {
        edits.push(Edit::DropGlobal(global));
    }
    for &inst in insts {
        if m.ty(inst) != Type::VOID && !used.contains(&inst) {
            edits.push(Edit::Remove(inst, Filler::Zero));
        }
    }
    edits
}

/// Each index of an access chain that picks a member: its position among the operands, the struct
/// and the member.
fn member_indices(m: &Module, inst: Value) -> Vec<(usize, Type, u32)> {
    let mut found = Vec::new();
    let Some(access) = m.as_access(inst) else { return found };
    let mut ty = m.pointee_of(access.base);
    for (position, &index) in (1..).zip(access.indices) {
        let member = m.index_value(index).unwrap_or(0);
        if !m.members(ty).is_empty() {
            found.push((position, ty, member));
        }
        let Some(part) = m.part_type(ty, member) else { break };
        ty = part;
    }
    found
}

fn unused_members(m: &Module, insts: &[Value]) -> Vec<Edit> {
    let picks = insts.iter().flat_map(|&inst| member_indices(m, inst));
    let used: HashSet<(Type, u32)> = picks.map(|(_, ty, member)| (ty, member)).collect();
    let mut edits = Vec::new();
    for ty in m.all_types() {
        for member in
            (0..m.members(ty).len() as u32).filter(|&member| !used.contains(&(ty, member)))
        {
            edits.push(Edit::DropMember(ty, member));
        }
    }
    edits
}

/// Applies edits from last to first, so that an index still means what it did when it was found.
pub fn apply(m: &mut Module, edits: &[Edit]) {
    for &edit in edits.iter().rev() {
        match edit {
            Edit::DropEntryPoint(index) if m.entry_points.len() > 1 => {
                let mut indices = 0..;
                m.retain_entry_points(|_| indices.next() != Some(index));
            }
            Edit::DropEntryPoint(_) => {}
            Edit::Remove(inst, filler) => remove(m, inst, filler),
            Edit::Decide(branch, holds) => {
                let condition = m.bool(holds);
                m.set_condition(branch, condition);
            }
            Edit::Break(edge) => leave_loop(m, edge),
            Edit::Bypass(inst, operand) => m.replace(inst, operand),
            Edit::Rebase(access, base) => m.args_mut(access)[0] = base,
            Edit::Unsign(inst) => {
                for position in 0..m.args(inst).len() {
                    let operand = m.arg(inst, position);
                    if let Some(bits) = m.bits(operand).filter(|_| is_signed_constant(m, operand)) {
                        m.args_mut(inst)[position] = m.scalar(Type::U32, bits);
                    }
                }
            }
            Edit::DropGlobal(global) => {
                m.retain_globals(|other| other != global);
                for entry in &mut m.entry_points {
                    entry.interface.retain(|&other| other != global);
                }
            }
            Edit::DropMember(ty, member) => drop_member(m, ty, member),
            Edit::Undecorate(subject, kind) => m.undecorate(subject, kind),
            Edit::DropCapability(capability) => m.header.capabilities.retain(|&c| c != capability),
            Edit::DropExtension(index) => drop(m.header.extensions.remove(index)),
            Edit::DropMode(index) => drop(m.header.modes.remove(index)),
            Edit::StripDebug => m.strip_debug(),
        }
    }
    m.resolve_aliases();
}

/// Makes a back edge an exit. Where another exit passes on a parameter of the loop, this one passes
/// the value that the next trip would have had. Any other result is zero.
fn leave_loop(m: &mut Module, edge: Value) {
    let body = m.target(edge);
    let construct = m.owner(body);
    let merge = m.merge(construct);
    let mut passed: Vec<Value> = Vec::new();
    for result in m.copy_params(merge) {
        passed.push(m.null(m.ty(result)));
    }
    for block in m.blocks(construct) {
        m.walk(block, &mut |exit| {
            if !m.op(exit).is(Props::JUMP) || m.target(exit) != merge {
                return;
            }
            for (result, arg) in passed.iter_mut().zip(m.args(exit)) {
                if let Some(position) = m.params(body).iter().position(|param| param == arg) {
                    *result = m.arg(edge, position);
                }
            }
        });
    }
    m.set_target(edge, merge);
    m.set_args(edge, &passed);
}

fn remove(m: &mut Module, inst: Value, filler: Filler) {
    let is_construct = m.op(inst).is(Props::CONSTRUCT);
    let results = if is_construct { m.results(inst).to_vec() } else { vec![inst] };
    for result in results {
        let ty = m.ty(result);
        let constant = match (m.shape(ty), filler) {
            (Some(shape), Filler::One) => m.splat(ty, shape.scalar.bits_of(1.0)),
            _ if ty == Type::VOID || m.pointee(ty).is_some() => continue,
            _ => m.null(ty),
        };
        m.replace(result, constant);
    }
    m.remove(inst);
}

/// The members of a buffer have offsets, so the others stay where they are.
fn drop_member(m: &mut Module, ty: Type, dropped: u32) {
    let mut members = m.members(ty).to_vec();
    if members.len() < 2 {
        return;
    }
    for inst in instructions(m) {
        for (position, _, member) in member_indices(m, inst).into_iter().filter(|pick| pick.1 == ty)
        {
            if member > dropped {
                m.args_mut(inst)[position] =
                    m.scalar(m.ty(m.arg(inst, position)), (member - 1).into());
            }
        }
    }
    for member in dropped..members.len() as u32 {
        let subject = Subject::Member(ty, member);
        for decoration in m.decorations(subject).to_vec() {
            m.undecorate(subject, decoration.kind);
        }
        let next = Subject::Member(ty, member + 1);
        for decoration in m.decorations(next).to_vec() {
            m.decorate(subject, decoration);
        }
        m.copy_name(next, subject);
    }
    members.remove(dropped as usize);
    m.define_struct(ty, members);
}
