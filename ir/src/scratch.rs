//! Each worker thread's bump arena, and the dense tables that are allocated in it.

use crate::ids::{GROWTH, with_spare_room};
use crate::{Id, Module};
use bumpalo::Bump;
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
    items: &'b mut [T],
    scratch: &'b Bump,
    default: T,
    key: PhantomData<I>,
}

impl Module {
    /// A table in `scratch` with room for every value. It grows when a newer value is written.
    pub fn table_in<'b, I: Id, T: Copy + Default>(
        &self,
        scratch: &'b Bump,
    ) -> ScratchTable<'b, I, T> {
        let items = scratch.alloc_slice_fill_copy(self.value_count() + GROWTH, T::default());
        ScratchTable { items, scratch, default: T::default(), key: PhantomData }
    }
}

impl<'b, I: Id, T: Copy> ScratchTable<'b, I, T> {
    /// A table with no room yet, for facts about a few early values, such as the globals.
    pub fn new_in(scratch: &'b Bump) -> Self
    where
        T: Default,
    {
        ScratchTable { items: &mut [], scratch, default: T::default(), key: PhantomData }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, index: usize) -> &mut T {
        let larger = self.scratch.alloc_slice_fill_copy(with_spare_room(index), self.default);
        larger[..self.items.len()].copy_from_slice(self.items);
        self.items = larger;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Value;

    #[test]
    fn a_table_keeps_its_facts_as_newer_values_are_written() {
        let mut m = Module::new();
        with_scratch(|scratch| {
            let mut table: ScratchTable<Value, u32> = m.table_in(scratch);
            let values: Vec<Value> = (0..1000).map(|number| m.u32(number)).collect();
            assert_eq!(table[values[999]], 0);
            for (number, &value) in (1..).zip(&values) {
                table[value] = number;
            }
            assert!((1..).zip(&values).all(|(number, &value)| table[value] == number));
        });
    }
}
