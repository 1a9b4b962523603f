//! Where each value can be used.
//!
//! SPIR-V lets a value be used wherever its definition dominates, which can be after the construct
//! that holds it. The IR does not, so such a value is passed out as one more result.

use planish_ir::{Block, Error, Flags, HashMap, Module, Op, Result, Table, Value, limits};
use rspirv::spirv::{Op as Spv, StorageClass};

/// A block being filled, or the parameters of a loop, which both of its blocks see.
#[derive(Clone, Copy)]
struct Scope {
    parent: u32,
    depth: u32,
    open: bool,
    block: Block,
    /// Where the jumps go that lead from here to what follows.
    way_out: Block,
}

#[derive(Default)]
pub(super) struct Scopes {
    /// Scope `n` is at `n - 1`. Scope 0 is the module.
    scopes: Vec<Scope>,
    current: u32,
    homes: Table<Value, u32>,
    /// Each jump with its scope, and the number of the previous jump to the same target. Jump `n` is
    /// at `n - 1`.
    jumps: Vec<(Value, u32, u32)>,
    last_jump: Table<Block, u32>,
    passed: HashMap<(Value, Block), Value>,
}

impl Scopes {
    pub fn with_capacity(values: usize) -> Self {
        Scopes { homes: Table::new(values), ..Scopes::default() }
    }

    #[inline]
    fn scope(&self, number: u32) -> Scope {
        self.scopes[number as usize - 1]
    }

    pub fn enter(&mut self, block: Block, way_out: Block) -> Result<()> {
        let depth = if self.current == 0 { 0 } else { self.scope(self.current).depth + 1 };
        // A loop takes two scopes.
        if depth as usize > 2 * limits::NESTING {
            return Err(limits::too_deep());
        }
        self.scopes.push(Scope { parent: self.current, depth, open: true, block, way_out });
        self.current = self.scopes.len() as u32;
        Ok(())
    }

    pub fn leave(&mut self) {
        let scope = &mut self.scopes[self.current as usize - 1];
        scope.open = false;
        self.current = scope.parent;
    }

    pub fn define(&mut self, values: &[Value]) {
        for &value in values {
            self.homes[value] = self.current;
        }
    }

    #[inline]
    pub fn append(&mut self, module: &mut Module, inst: Value) {
        module.insert_before(self.scope(self.current).block.value(), inst);
        self.homes[inst] = self.current;
    }

    pub fn note_jump(&mut self, jump: Value, target: Block) {
        let previous = std::mem::replace(&mut self.last_jump[target], self.jumps.len() as u32 + 1);
        self.jumps.push((jump, self.current, previous));
    }

    pub fn is_reached(&self, target: Block) -> bool {
        self.last_jump[target] != 0
    }

    /// Whether `value` can be used as it is at the end of the current block.
    #[inline(always)]
    pub fn sees(&self, value: Value) -> bool {
        let home = self.homes[value];
        home == 0 || self.scope(home).open
    }

    /// What stands there for a value that cannot.
    pub fn bring(&mut self, module: &mut Module, value: Value) -> Result<Value> {
        if self.current == 0 { Err(not_dominated()) } else { self.bring_out(module, value, 0) }
    }

    #[cold]
    fn bring_out(&mut self, module: &mut Module, value: Value, depth: usize) -> Result<Value> {
        if self.sees(value) || !is_made_again(module, value) {
            return self.pass_out(module, value, self.current, depth);
        }
        if depth > limits::NESTING {
            return Err(limits::too_deep());
        }
        let mut args = module.copy_args(value);
        for arg in &mut args {
            *arg = self.bring_out(module, *arg, depth + 1)?;
        }
        let copy = module.create(module.op(value), module.ty(value), &args);
        module.add_flags(copy, module.flags(value) & Flags::INHERITED);
        module.set_location(copy, module.location(value));
        self.append(module, copy);
        Ok(copy)
    }

    /// What stands for `value` at the end of scope `user`.
    fn pass_out(
        &mut self,
        module: &mut Module,
        value: Value,
        user: u32,
        depth: usize,
    ) -> Result<Value> {
        let Some(left) = self.outermost_left(self.homes[value], user)? else { return Ok(value) };
        let target = left.way_out;
        if let Some(&known) = self.passed.get(&(value, target)) {
            return Ok(known);
        }
        if depth > 2 * limits::NESTING || module.as_function(module.owner(target)).is_some() {
            return Err(not_dominated());
        }
        let param = module.add_params_like(target, &[value])[0];
        self.passed.insert((value, target), param);
        let mut home = user;
        while home != left.parent && self.scope(home).block != target {
            home = self.scope(home).parent;
        }
        self.homes[param] = home;
        let mut next = self.last_jump[target];
        while let Some((jump, from, previous)) =
            next.checked_sub(1).map(|at| self.jumps[at as usize])
        {
            let passed = self.pass_out(module, value, from, depth + 1)?;
            module.append_args(jump, &[passed]);
            next = previous;
        }
        Ok(param)
    }

    /// The outermost scope around `home` that is not around `user`.
    fn outermost_left(&self, mut home: u32, mut user: u32) -> Result<Option<Scope>> {
        let mut left = None;
        while home != 0 && home != user {
            if user == 0 {
                return Err(not_dominated());
            } else if self.scope(home).depth >= self.scope(user).depth {
                left = Some(self.scope(home));
                home = self.scope(home).parent;
            } else {
                user = self.scope(user).parent;
            }
        }
        Ok(left)
    }
}

/// Whether `value` is a pointer or a handle, which may not meet others in a phi, and whose
/// instruction gives the same wherever it runs.
fn is_made_again(m: &Module, value: Value) -> bool {
    match m.storage_class(m.ty(value)) {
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
