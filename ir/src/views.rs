//! Names for the operands of instructions.
//!
//! A view is a few copied ids, and borrows the operands whose number varies. Where each operand
//! stands is written here and nowhere else. An op whose operands are all alike, such as `fadd`,
//! needs no view: a slice pattern on [`Module::args`] names them.
//!
//! ```
//! use planish_ir::{Builder, Module, Type};
//!
//! let mut module = Module::new();
//! let function = module.add_function(Type::VOID, &[Type::BOOL]);
//! let body = module.body(function);
//! let condition = module.params(body)[0];
//! let (branch, [then, _]) = Builder::at_end(&mut module, body).if_else(condition);
//!
//! let view = module.as_if(branch).unwrap();
//! assert_eq!((view.condition, view.arm(true)), (condition, then));
//! assert!(module.as_loop(branch).is_none());
//! ```
//!
//! A view gives the operands as they are stored. It does not [resolve](Module::resolve) aliases.

pub use crate::op::ImageOp;
use crate::{Block, Function, Module, Op, Value, Values};

/// Defines a view, and the method of [`Module`] that gives it for one op and one operand pattern.
macro_rules! view {
    (
        $(#[$doc:meta])*
        $view:ident $(<$lifetime:lifetime>)? from $method:ident, $op:pat, $operands:pat => {
            $($(#[$field_doc:meta])* $field:ident: $ty:ty = $value:expr,)+
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct $view $(<$lifetime>)? {
            $($(#[$field_doc])* pub $field: $ty,)+
        }

        impl Module {
            #[doc = concat!("The operands of `inst`, if it is what [`", stringify!($view), "`] describes.")]
            #[inline]
            pub fn $method $(<$lifetime>)? (&$($lifetime)? self, inst: Value) -> Option<$view $(<$lifetime>)?> {
                if !matches!(self.op(inst), $op) {
                    return None;
                }
                match *self.args(inst) {
                    $operands => Some($view { $($field: $value,)+ }),
                    #[allow(unreachable_patterns)]
                    _ => None,
                }
            }
        }
    };
}

view! {
    /// An [`Op::If`].
    If from as_if, Op::If, [condition, then, otherwise] => {
        /// A scalar boolean.
        condition: Value = condition,
        /// The arm that runs when the condition holds.
        then: Block = Block(then),
        /// The arm that runs when it does not.
        otherwise: Block = Block(otherwise),
    }
}

impl If {
    /// The arm that runs when the condition is `holds`.
    #[inline]
    pub fn arm(self, holds: bool) -> Block {
        if holds { self.then } else { self.otherwise }
    }
}

view! {
    /// An [`Op::Switch`].
    Switch<'m> from as_switch, Op::Switch, [selector, default, ref cases @ ..] => {
        /// A scalar integer.
        selector: Value = selector,
        /// The block that runs when no case matches.
        default: Block = Block(default),
        /// For each case, its constants and then its block.
        cases: &'m [Value] = cases,
    }
}

/// One case of a [`Switch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case<'m> {
    /// The constants that select it.
    pub labels: &'m [Value],
    /// The block that it runs.
    pub block: Block,
}

impl<'m> Switch<'m> {
    /// The cases in order, without the default.
    pub fn each_case(self, m: &'m Module) -> impl Iterator<Item = Case<'m>> {
        let cases = self.cases.split_inclusive(|&operand| m.op(operand) == Op::Block);
        cases.filter_map(|case| {
            let (&block, labels) = case.split_last()?;
            Some(Case { labels, block: Block(block) })
        })
    }
}

view! {
    /// An [`Op::Loop`].
    Loop<'m> from as_loop, Op::Loop, [body, continuing, ref initial @ ..] => {
        /// The block that starts each trip. Its parameters are the loop's phis.
        body: Block = Block(body),
        /// The block that ends each trip, as LLVM's latch does.
        continuing: Block = Block(continuing),
        /// The value of each parameter of the body on the first trip.
        initial: &'m [Value] = initial,
    }
}

view! {
    /// An [`Op::Scope`].
    Scope from as_scope, Op::Scope, [body] => {
        /// The block, which runs once.
        body: Block = Block(body),
    }
}

view! {
    /// An [`Op::Cascade`].
    Cascade from as_cascade, Op::Cascade, [head, ..] => {
        /// The block that runs first. Its other [blocks](Module::blocks) are reached by fallthrough.
        head: Block = Block(head),
    }
}

view! {
    /// An [`Op::Opaque`], or an [`Op::SpecOp`]. Both name their SPIR-V opcode in an operand.
    Opaque<'m> from as_opaque, Op::Opaque | Op::SpecOp, [opcode, ref operands @ ..] => {
        /// A literal.
        opcode: Value = opcode,
        /// What follows the result id in SPIR-V.
        operands: &'m [Value] = operands,
    }
}

view! {
    /// An [`Op::Call`].
    Call<'m> from as_call, Op::Call, [callee, ref arguments @ ..] => {
        /// The function that is called.
        callee: Function = Function(callee),
        /// One value for each of its parameters.
        arguments: &'m [Value] = arguments,
    }
}

view! {
    /// An [`Op::Var`] or an [`Op::Global`].
    Variable from as_variable, Op::Var | Op::Global, ref operands => {
        /// What it holds before the first store.
        initializer: Option<Value> = operands.first().copied(),
    }
}

view! {
    /// An [`Op::Load`].
    Load<'m> from as_load, Op::Load, [pointer, ref memory_operands @ ..] => {
        /// Where it reads.
        pointer: Value = pointer,
        /// SPIR-V's memory access mask and then its operands, or nothing.
        memory_operands: &'m [Value] = memory_operands,
    }
}

view! {
    /// An [`Op::Store`].
    Store<'m> from as_store, Op::Store, [pointer, value, ref memory_operands @ ..] => {
        /// Where it writes.
        pointer: Value = pointer,
        /// What it writes.
        value: Value = value,
        /// SPIR-V's memory access mask and then its operands, or nothing.
        memory_operands: &'m [Value] = memory_operands,
    }
}

view! {
    /// An [`Op::Access`]: an access chain, like LLVM's `getelementptr` without the first index.
    Access<'m> from as_access, Op::Access, [base, ref indices @ ..] => {
        /// A pointer to a composite.
        base: Value = base,
        /// An integer for each level of the composite.
        indices: &'m [Value] = indices,
    }
}

view! {
    /// An [`Op::Extract`].
    Extract<'m> from as_extract, Op::Extract, [composite, ref indices @ ..] => {
        /// The value that is read from.
        composite: Value = composite,
        /// A literal for each level of the composite.
        indices: &'m [Value] = indices,
    }
}

view! {
    /// An [`Op::Insert`].
    Insert<'m> from as_insert, Op::Insert, [part, composite, ref indices @ ..] => {
        /// The value that is put in.
        part: Value = part,
        /// The value that gives all other parts.
        composite: Value = composite,
        /// A literal for each level of the composite.
        indices: &'m [Value] = indices,
    }
}

view! {
    /// An [`Op::Shuffle`].
    Shuffle<'m> from as_shuffle, Op::Shuffle, [first, second, ref picks @ ..] => {
        /// The vector whose lanes are numbered from 0.
        first: Value = first,
        /// The vector whose lanes are numbered after those.
        second: Value = second,
        /// A literal lane number for each lane of the result. `0xffffffff` leaves it undefined.
        picks: &'m [Value] = picks,
    }
}

view! {
    /// An [`Op::Select`].
    Select from as_select, Op::Select, [condition, if_true, if_false] => {
        /// A boolean for each lane, or one for the whole value.
        condition: Value = condition,
        /// The result where the condition holds.
        if_true: Value = if_true,
        /// The result where it does not.
        if_false: Value = if_false,
    }
}

view! {
    /// An [`Op::ModfStore`] or an [`Op::FrexpStore`], which gives one result and stores another.
    OutPointerOp from as_out_pointer_op, Op::ModfStore | Op::FrexpStore, [operand, pointer, ..] => {
        /// The float that is taken apart.
        operand: Value = operand,
        /// Where the second result goes.
        pointer: Value = pointer,
    }
}

impl Module {
    /// The condition of an `if` or a select, or the selector of a switch.
    #[inline]
    pub fn condition(&self, inst: Value) -> Option<Value> {
        let has_condition = matches!(self.op(inst), Op::If | Op::Switch | Op::Select);
        self.args(inst).first().copied().filter(|_| has_condition)
    }

    /// Replaces the [condition](Module::condition) of an instruction that has one.
    pub fn set_condition(&mut self, inst: Value, condition: Value) {
        self.args_mut(inst)[0] = condition;
    }

    /// Exchanges the two arms of an `if`, and leaves its condition as it is.
    pub fn swap_arms(&mut self, branch: Value) {
        if let [_, then, otherwise] = self.args_mut(branch) {
            std::mem::swap(then, otherwise);
        }
    }

    /// The scopes of an atomic op or a barrier. The memory scope is the last.
    pub fn scope_operands(&self, inst: Value) -> &[Value] {
        let range = match self.op(inst) {
            Op::MemoryBarrier => 0..1,
            Op::ControlBarrier => 0..2,
            op if op.is_atomic() => 1..2,
            _ => 0..0,
        };
        self.args(inst).get(range).unwrap_or_default()
    }

    /// The pointer of a load, a store or an atomic op, or the base of an access chain.
    #[inline]
    pub fn pointer_operand(&self, inst: Value) -> Option<Value> {
        self.split_pointer_operand(inst).map(|(pointer, _)| pointer)
    }

    /// The [pointer](Module::pointer_operand) of an instruction that has one, and all its other
    /// operands. A pointer among those is used as a value, and so escapes.
    #[inline]
    pub fn split_pointer_operand(&self, inst: Value) -> Option<(Value, &[Value])> {
        let op = self.op(inst);
        if !matches!(op, Op::Load | Op::Store | Op::Access) && !op.is_atomic() {
            return None;
        }
        let (&pointer, others) = self.args(inst).split_first()?;
        Some((pointer, others))
    }

    /// Replaces the [pointer](Module::pointer_operand) of an instruction that has one.
    pub fn set_pointer_operand(&mut self, inst: Value, pointer: Value) {
        self.args_mut(inst)[0] = pointer;
    }

    /// The [initializer](Variable::initializer) of a variable that has one.
    #[inline]
    pub fn initializer(&self, variable: Value) -> Option<Value> {
        self.as_variable(variable)?.initializer
    }

    /// Replaces the [opcode](Opaque::opcode) of an opaque instruction.
    #[doc(hidden)]
    pub fn set_opaque_opcode(&mut self, inst: Value, opcode: Value) {
        self.args_mut(inst)[0] = opcode;
    }

    /// Replaces the [value](Store::value) that a store writes.
    pub fn set_stored_value(&mut self, store: Value, value: Value) {
        self.args_mut(store)[1] = value;
    }

    /// The [arguments](Call::arguments) of a call, to change in place.
    pub fn call_arguments_mut(&mut self, call: Value) -> &mut [Value] {
        &mut self.args_mut(call)[1..]
    }

    /// Replaces what an [edge passes](Module::edge_args) for the parameter at `index`.
    pub fn set_edge_arg(&mut self, edge: Value, index: usize, passed: Value) {
        let first_passed = self.args(edge).len() - self.edge_args(edge).len();
        self.args_mut(edge)[first_passed + index] = passed;
    }

    /// Replaces [what an edge passes](Module::edge_args) with any number of values.
    pub fn set_edge_args(&mut self, edge: Value, passed: &[Value]) {
        let mut operands = self.copy_args(edge);
        operands.truncate(operands.len() - self.edge_args(edge).len());
        operands.extend_from_slice(passed);
        self.set_args(edge, &operands);
    }

    /// A copy of the [parameters](Module::params) of a block, to hold while the module changes.
    #[inline]
    pub fn copy_params(&self, block: Block) -> Values {
        self.copy_args(block.value())
    }
}
