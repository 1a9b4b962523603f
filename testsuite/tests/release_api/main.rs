//! A program written against release 0.1, which every later release must still compile and run.
//!
//! It names each public path of that release, gives each function its signature and each field its
//! type, and asks each type for its traits. So most of it is checked by the compiler. Never change a
//! line to make it build: keep the old name in the `compat.rs` of its crate.

// The items exist to be type-checked, and their signatures are as the release wrote them.
#![allow(dead_code, unused_imports, clippy::needless_lifetimes, clippy::type_complexity)]

/// Checks that a type implements these traits.
macro_rules! implements {
    ($ty:ty: $($bounds:tt)+) => {
        const _: fn() = || {
            fn check<T: $($bounds)+>() {}
            check::<$ty>();
        };
    };
}

/// Checks that a struct has these public fields, with these types.
macro_rules! fields {
    ($ty:ty { $($field:tt: $field_ty:ty),+ $(,)? }) => {
        const _: fn(&mut $ty) = |value| {
            $(let _: &mut $field_ty = &mut value.$field;)+
        };
    };
}

/// Checks that these fields are all that a struct has, so that a literal can build it.
macro_rules! all_fields {
    ($ty:ty { $($field:tt: $field_ty:ty),+ $(,)? }) => {
        fields!($ty { $($field: $field_ty,)+ });
        const _: fn($ty) = |value| {
            type Whole = $ty;
            let Whole { $($field: _),+ } = value;
        };
    };
}

/// Checks that an enum which may grow still has these variants.
macro_rules! variants {
    ($ty:ty: $($variant:ident)+) => {
        const _: &[$ty] = &[$(<$ty>::$variant),+];
    };
}

mod abi;
mod backends;
mod driver;
mod effects;
mod frontends;
mod ir;
mod names;
mod passes;
mod plugins;
mod runtime;
mod sdk;
