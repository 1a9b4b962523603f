//! Each worker thread's bump arena, and the dense tables that are allocated in it.

use crate::{Id, Module};
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

thread_local! {
    static SPARE: Cell<Bump> = Cell::new(Bump::new());
}

/// Lends `work` this thread's bump arena, and resets it afterwards. Its memory stays with the
/// thread, so a worker soon stops asking the system for any.
pub fn with_scratch<R>(work: impl FnOnce(&Bump) -> R) -> R {
    let mut bump = SPARE.take();
    let result = work(&bump);
    bump.reset();
    SPARE.set(bump);
    result
}

/// A [`Table`](crate::Table) in a bump arena, for facts that last no longer than one pass.
///
/// The arena runs no destructors, so the facts are `Copy`.
#[derive(Debug)]
pub struct ScratchTable<'b, I, T> {
    items: BumpVec<'b, T>,
    default: T,
    key: PhantomData<I>,
}

impl Module {
    /// A table in `scratch` with room for every value. It grows when a newer value is written.
    pub fn table_in<'b, I: Id, T: Copy + Default>(
        &self,
        scratch: &'b Bump,
    ) -> ScratchTable<'b, I, T> {
        let mut items =
            BumpVec::with_capacity_in(crate::ids::with_spare_room(self.value_count()), scratch);
        items.resize(self.value_count(), T::default());
        ScratchTable { items, default: T::default(), key: PhantomData }
    }
}

impl<'b, I: Id, T: Copy> ScratchTable<'b, I, T> {
    /// A table with no room yet, for facts about a few early values, such as the globals.
    pub fn new_in(scratch: &'b Bump) -> Self
    where
        T: Default,
    {
        ScratchTable { items: BumpVec::new_in(scratch), default: T::default(), key: PhantomData }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, index: usize) -> &mut T {
        self.items.resize(index + crate::ids::GROWTH, self.default);
        &mut self.items[index]
    }
}

impl<I: Id, T> Index<I> for ScratchTable<'_, I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        self.items.get(id.index()).unwrap_or(&self.default)
    }
}

impl<I: Id, T: Copy> IndexMut<I> for ScratchTable<'_, I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        let index = id.index();
        if index < self.items.len() { &mut self.items[index] } else { self.grow(index) }
    }
}
