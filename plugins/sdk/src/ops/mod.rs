//! A builder and a view for each op, with named operands.
//!
//! ```
//! use planish_sdk::{Module, Op, Result, views};
//!
//! /// `x / y` → `x * (1 / y)`
//! fn use_reciprocals(m: &Module) -> Result {
//!     for &inst in m.find(&[Op::FDiv]) {
//!         let Some(views::FDiv { dividend, divisor }) = views::FDiv::of(m, inst) else { continue };
//!         let b = m.before(inst);
//!         let reciprocal = b.fdiv(m.make_number(m.type_of(inst), 1.0), divisor);
//!         m.replace(inst, b.fmul(dividend, reciprocal));
//!     }
//!     Ok(())
//! }
//! ```

use crate::{Builder, Module, Op, Type, Value, Values};

/// What a builder takes for each kind of operand.
#[rustfmt::skip]
macro_rules! given {
    (value) => { Value };
    (word) => { u32 };
    (values) => { &[Value] };
    (words) => { &[u32] };
}

/// What a view has for it.
#[rustfmt::skip]
macro_rules! seen {
    (value) => { Value };
    (word) => { u32 };
    (values) => { Values };
    (words) => { Vec<u32> };
}

macro_rules! push {
    ($m:expr, $list:ident, value $name:ident) => {
        $list.push($name)
    };
    ($m:expr, $list:ident, word $name:ident) => {
        $list.push($m.make_literal($name))
    };
    ($m:expr, $list:ident, values $name:ident) => {
        $list.extend_from_slice($name)
    };
    ($m:expr, $list:ident, words $name:ident) => {
        $list.extend($name.iter().map(|&word| $m.make_literal(word)))
    };
}

macro_rules! take {
    ($m:expr, $operands:ident, value) => {
        $operands.next()?
    };
    ($m:expr, $operands:ident, word) => {
        $m.bits($operands.next()?) as u32
    };
    ($m:expr, $operands:ident, values) => {
        $operands.collect()
    };
    ($m:expr, $operands:ident, words) => {
        $operands.map(|literal| $m.bits(literal) as u32).collect()
    };
}

/// A row has the op, the name of its method, and its operands. `<ty>` marks one whose operands do not
/// imply its type.
macro_rules! builders {
    ($($op:ident $method:ident $(<$ty:ident>)? ($($name:ident: $kind:ident),*);)*) => {
        impl Builder<'_> {$(
            #[doc = concat!("Adds an [`Op::", stringify!($op), "`].")]
            #[allow(unused_mut, clippy::wrong_self_convention, clippy::too_many_arguments)]
            pub fn $method(&self, $($ty: Type,)? $($name: given!($kind)),*) -> Value {
                let mut operands = Values::new();
                $(push!(self.m, operands, $kind $name);)*
                let stated: &[Type] = &[$($ty)?];
                match *stated {
                    [ty] => self.m.insert_typed(self.anchor, Op::$op, ty, &operands),
                    _ => self.m.insert(self.anchor, Op::$op, &operands),
                }
            }
        )*}
    };
}

macro_rules! views {
    ($($op:ident ($($name:ident: $kind:ident),+);)*) => {
        /// The operands of each op, by name.
        pub mod views {
            use super::{Module, Op, Value, Values};
            $(
                #[doc = concat!("The operands of an [`Op::", stringify!($op), "`].")]
                #[derive(Clone, Debug)]
                pub struct $op {
                    $(#[doc = concat!("Its `", stringify!($name), "`.")] pub $name: seen!($kind),)+
                }

                impl $op {
                    /// The operands of `inst`, if it has this op.
                    #[allow(unused_mut)]
                    pub fn of(m: &Module, inst: Value) -> Option<Self> {
                        if m.op(inst) != Op::$op {
                            return None;
                        }
                        let mut operands = m.operands(inst).into_iter();
                        Some(Self { $($name: take!(m, operands, $kind),)+ })
                    }
                }
            )*
        }
    };
}

include!("table.rs");
