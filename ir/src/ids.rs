//! Four-byte ids, and the dense tables that they index.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

/// The literals below this are the first values of every module.
pub(crate) const SMALL_LITERALS: usize = 16;

/// A position in one of a module's arenas.
pub trait Id: Copy {
    /// The position, from 0. Ids are dense, so it can index a table.
    fn index(self) -> usize;
}

/// An id that an [`Arena`](crate::arena::Arena) hands out.
pub(crate) trait ArenaId: Id {
    fn at(index: usize) -> Self;
}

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

        impl ArenaId for $name {
            #[inline]
            fn at(index: usize) -> Self {
                $name::at(index)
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

arena_id! {
    /// A declaration of rich debug information.
    NodeId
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

/// How many entries a table gains beyond the one that made it grow.
pub(crate) const GROWTH: usize = 64;

/// The capacity for a table of `len` entries. The spare room costs nothing until it is written, and
/// saves a move when a pass adds values.
pub(crate) fn with_spare_room(len: usize) -> usize {
    len + len / 2 + GROWTH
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
        // Where the default is all zeros, the pages of a large table cost nothing until they are used.
        Self { items: vec![T::default(); len + GROWTH], default: T::default(), key: PhantomData }
    }

    /// Makes room for `len` ids in one step, where writing them would take many.
    #[inline]
    pub fn cover(&mut self, len: usize) {
        if self.items.len() < len {
            self.grow(len);
        }
    }

    /// The facts about the first ids. Those about the rest are the default.
    #[inline]
    pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.items
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, index: usize) -> &mut T {
        if self.items.capacity() < index + GROWTH {
            self.items.reserve(with_spare_room(index) - self.items.len());
        }
        self.items.resize(index + GROWTH, T::default());
        &mut self.items[index]
    }
}

impl<I: Id, T: Clone + Default> Default for Table<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), default: T::default(), key: PhantomData }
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
        let index = id.index();
        if index < self.items.len() { &mut self.items[index] } else { self.grow(index) }
    }
}
