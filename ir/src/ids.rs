//! Four-byte ids, and the dense tables that they index.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

/// A position in one of a module's arenas.
pub trait Id: Copy {
    fn index(self) -> usize;
}

/// Makes `id-arena` hand out our ids in place of its 16-byte ones.
#[derive(Clone, Debug)]
pub(crate) struct Compact<I>(PhantomData<I>);

pub(crate) type Arena<I, T> = id_arena::Arena<T, Compact<I>>;

macro_rules! arena_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(NonZeroU32);

        impl $name {
            #[inline]
            pub(crate) const fn at(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }
        }

        impl Id for $name {
            #[inline]
            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        impl id_arena::ArenaBehavior for Compact<$name> {
            type Id = $name;

            #[inline]
            fn new_id(_: u32, index: usize) -> $name {
                $name::at(index)
            }

            #[inline]
            fn index(id: $name) -> usize {
                id.index()
            }

            #[inline]
            fn arena_id(_: $name) -> u32 {
                0
            }

            fn new_arena_id() -> u32 {
                0
            }
        }
    };
}

arena_id! {
    /// Anything that can be an operand: an instruction, a parameter, a constant, a global, a
    /// literal word, a block or a function.
    Value
}
arena_id! {
    /// A type. Two types are the same exactly when their ids are.
    Type
}
arena_id! {
    /// A line of the source.
    Location
}

macro_rules! value_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub(crate) Value);

        impl $name {
            /// This node as an operand.
            #[inline]
            pub fn value(self) -> Value {
                self.0
            }
        }

        impl Id for $name {
            #[inline]
            fn index(self) -> usize {
                self.0.index()
            }
        }
    };
}

value_id! {
    /// Parameters, and a list of instructions that ends in a terminator.
    Block
}
value_id! {
    /// A function of the module.
    Function
}

/// A fact about every id. Ids that were never written, new ones too, read as the default.
#[derive(Clone, Debug)]
pub struct Table<I, T> {
    items: Vec<T>,
    default: T,
    key: PhantomData<I>,
}

impl<I: Id, T: Clone + Default> Table<I, T> {
    /// A table with room for `len` ids; it grows when a later one is written.
    pub fn new(len: usize) -> Self {
        Self { items: vec![T::default(); len], default: T::default(), key: PhantomData }
    }

    #[cold]
    fn grow(&mut self, index: usize) {
        self.items.resize(index + 1 + index / 4, T::default());
    }
}

impl<I: Id, T: Clone + Default> Default for Table<I, T> {
    fn default() -> Self {
        Self::new(0)
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        self.items.get(id.index()).unwrap_or(&self.default)
    }
}

impl<I: Id, T: Clone + Default> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        if id.index() >= self.items.len() {
            self.grow(id.index());
        }
        &mut self.items[id.index()]
    }
}
