//! Where each value can be used.
//!
//! SPIR-V lets a value be used wherever its definition dominates, which can be after the construct
//! that holds it. The IR does not, so such a value is passed out as one more result of each construct
//! on the way. That is loop-closed SSA (LCSSA), for every kind of construct. A pointer or a handle
//! may not go through a phi, so it is rematerialized: computed again where it is used.

use crate::edge_lists::EdgeLists;
use planish_ir::{Block, Error, Flags, HashMap, Module, Op, Result, Table, Value, limits};
use rspirv::spirv::{Op as Spv, StorageClass};
use smallvec::SmallVec;

/// A loop takes two scopes, so twice as many may be open as constructs may nest.
const DEEPEST_SCOPE: usize = 2 * limits::NESTING;

/// The scopes are numbered from 1, as they are entered.
#[derive(Clone, Copy, Default, PartialEq)]
struct ScopeId(u32);

impl ScopeId {
    /// What is outside all functions, and can be used anywhere.
    const MODULE: ScopeId = ScopeId(0);

    fn index(self) -> usize {
        self.0 as usize - 1
    }
}

/// A block being filled, or the parameters of a loop, which both of its blocks see.
#[derive(Clone, Copy)]
struct Scope {
    parent: ScopeId,
    depth: u32,
    block: Block,
    /// Where the jumps go that lead from here to what follows.
    way_out: Block,
}

pub(super) struct Scopes {
    scopes: Vec<Scope>,
    /// Whether each scope is still being filled, by its number.
    are_open: Vec<bool>,
    current: ScopeId,
    /// The scope that each value is defined in.
    defining_scopes: Table<Value, ScopeId>,
    /// Each jump, with the scope that it is in.
    jumps: EdgeLists<(Value, ScopeId)>,
    /// The parameter that passes a value into a block, where one has been added.
    passed: HashMap<(Value, Block), Value>,
}

impl Scopes {
    pub fn with_capacity(values: usize) -> Self {
        let mut are_open = Vec::with_capacity(values / 8);
        are_open.push(true);
        Scopes {
            scopes: Vec::with_capacity(values / 8),
            are_open,
            current: ScopeId::MODULE,
            defining_scopes: Table::new(values),
            jumps: EdgeLists::with_capacity(values),
            passed: HashMap::default(),
        }
    }

    #[inline]
    fn scope(&self, id: ScopeId) -> Scope {
        self.scopes[id.index()]
    }

    pub fn enter(&mut self, block: Block, way_out: Block) -> Result<()> {
        let parent = self.current;
        let depth = if parent == ScopeId::MODULE { 0 } else { self.scope(parent).depth + 1 };
        if depth as usize > DEEPEST_SCOPE {
            return Err(limits::too_deep());
        }
        self.scopes.push(Scope { parent, depth, block, way_out });
        self.are_open.push(true);
        self.current = ScopeId(self.scopes.len() as u32);
        Ok(())
    }

    pub fn leave(&mut self) {
        self.are_open[self.current.0 as usize] = false;
        self.current = self.scope(self.current).parent;
    }

    /// The block that is being filled, if a function is being read.
    #[inline]
    pub fn current_block(&self) -> Option<Block> {
        (self.current != ScopeId::MODULE).then(|| self.scope(self.current).block)
    }

    /// Records that the current scope defines these values.
    #[inline]
    pub fn define(&mut self, values: &[Value]) {
        for &value in values {
            self.defining_scopes[value] = self.current;
        }
    }

    /// Puts `inst` at the end of the current block.
    #[inline]
    pub fn append(&mut self, module: &mut Module, inst: Value) {
        module.insert_before(self.scope(self.current).block.value(), inst);
        self.defining_scopes[inst] = self.current;
    }

    /// Records that the current block ends in `jump`.
    pub fn add_jump(&mut self, jump: Value, target: Block) {
        self.jumps.add(target, (jump, self.current));
    }

    /// Whether any jump goes to `target`.
    pub fn is_reached(&self, target: Block) -> bool {
        self.jumps.has_any(target)
    }

    /// Whether `value` can be used as it is at the end of the current block.
    #[inline(always)]
    pub fn is_visible(&self, value: Value) -> bool {
        self.are_open[self.defining_scopes[value].0 as usize]
    }

    /// What stands for a value that is not [visible](Self::is_visible).
    pub fn bring_into_scope(&mut self, module: &mut Module, value: Value) -> Result<Value> {
        if self.current == ScopeId::MODULE {
            return Err(not_dominated());
        }
        self.rematerialize_or_pass_out(module, value, 0)
    }

    #[cold]
    fn rematerialize_or_pass_out(
        &mut self,
        module: &mut Module,
        value: Value,
        depth: usize,
    ) -> Result<Value> {
        if self.is_visible(value) || !is_rematerialized(module, value) {
            return self.pass_out(module, value, self.current, depth);
        }
        if depth > limits::NESTING {
            return Err(limits::too_deep());
        }
        let mut args = module.copy_args(value);
        for arg in &mut args {
            *arg = self.rematerialize_or_pass_out(module, *arg, depth + 1)?;
        }
        let copy = module.create(module.op(value), module.ty(value), &args);
        module.add_flags(copy, module.flags(value) & Flags::INHERITED);
        module.set_location(copy, module.location(value));
        self.append(module, copy);
        Ok(copy)
    }

    /// What stands for `value` at the end of the scope `user`. The outermost scope that the value must
    /// leave gets a parameter for it, and each jump out of that scope passes it in turn.
    fn pass_out(
        &mut self,
        module: &mut Module,
        value: Value,
        user: ScopeId,
        depth: usize,
    ) -> Result<Value> {
        let Some(left) = self.outermost_left(self.defining_scopes[value], user)? else {
            return Ok(value);
        };
        let target = left.way_out;
        if let Some(&known) = self.passed.get(&(value, target)) {
            return Ok(known);
        }
        if depth > DEEPEST_SCOPE || module.as_function(module.owner(target)).is_some() {
            return Err(not_dominated());
        }
        let param = module.add_param_like(target, value);
        self.passed.insert((value, target), param);

        // The parameter belongs to the scope after the construct, or to the continuing block.
        let mut defining = user;
        while defining != left.parent && self.scope(defining).block != target {
            defining = self.scope(defining).parent;
        }
        self.defining_scopes[param] = defining;

        let jumps: SmallVec<[_; 4]> = self.jumps.latest_first(target).collect();
        for (jump, from) in jumps {
            let passed = self.pass_out(module, value, from, depth + 1)?;
            module.append_args(jump, &[passed]);
        }
        Ok(param)
    }

    /// The outermost scope around `defining` that is not around `user`.
    fn outermost_left(&self, mut defining: ScopeId, mut user: ScopeId) -> Result<Option<Scope>> {
        let mut left = None;
        while defining != ScopeId::MODULE && defining != user {
            if user == ScopeId::MODULE {
                return Err(not_dominated());
            }
            if self.scope(defining).depth >= self.scope(user).depth {
                left = Some(self.scope(defining));
                defining = self.scope(defining).parent;
            } else {
                user = self.scope(user).parent;
            }
        }
        Ok(left)
    }
}

/// Whether `value` is a pointer or a handle, which may not meet others in a phi, and whose
/// instruction gives the same wherever it runs.
fn is_rematerialized(m: &Module, value: Value) -> bool {
    match m.class_of(value) {
        None => m.is_repeatable_handle(value),
        Some(StorageClass::PhysicalStorageBuffer) => false,
        Some(_) => only_computes_address(m, value),
    }
}

fn only_computes_address(m: &Module, pointer: Value) -> bool {
    matches!(m.op(pointer), Op::Access | Op::Copy | Op::Extract | Op::TexelPointer)
        || matches!(
            m.opaque_opcode(pointer),
            Some(
                Spv::AccessChain
                    | Spv::InBoundsAccessChain
                    | Spv::PtrAccessChain
                    | Spv::UntypedAccessChainKHR
                    | Spv::UntypedInBoundsAccessChainKHR
                    | Spv::UntypedPtrAccessChainKHR
                    | Spv::UntypedInBoundsPtrAccessChainKHR
                    | Spv::UntypedImageTexelPointerEXT
                    | Spv::BufferPointerEXT
            )
        )
}

fn not_dominated() -> Error {
    Error::input("a value is used where its definition may not have run")
}
