//! `id-arena`'s arenas, under our own 4-byte ids.
//!
//! `id-arena` checks on each access that the id is from this very arena. That is on the hottest path of
//! every pass, and a 4-byte id has no room to name its arena anyway. So an access takes the arena's
//! number from the arena itself, and the compiler removes the comparison.

use crate::ids::ArenaId;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// What `id-arena` takes for an id. It lasts for one access, and is never stored.
#[derive(Clone, Copy)]
struct Key {
    arena: u32,
    index: usize,
}

#[derive(Clone, Debug)]
struct Behavior;

impl id_arena::ArenaBehavior for Behavior {
    type Id = Key;

    #[inline]
    fn new_id(arena: u32, index: usize) -> Key {
        Key { arena, index }
    }

    #[inline]
    fn index(key: Key) -> usize {
        key.index
    }

    #[inline]
    fn arena_id(key: Key) -> u32 {
        key.arena
    }

    /// The default takes the number from a counter that all threads share.
    #[inline]
    fn new_arena_id() -> u32 {
        0
    }
}

/// A list that only grows, and whose items are named by ids of type `I`.
#[derive(Clone, Debug)]
pub(crate) struct Arena<I, T> {
    items: id_arena::Arena<T, Behavior>,
    id: PhantomData<I>,
}

impl<I: ArenaId, T> Arena<I, T> {
    pub fn with_capacity(len: usize) -> Self {
        Self { items: id_arena::Arena::with_capacity(len), id: PhantomData }
    }

    #[inline]
    pub fn next_id(&self) -> I {
        I::at(self.items.len())
    }

    #[inline]
    pub fn alloc(&mut self, item: T) -> I {
        I::at(self.items.alloc(item).index)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.items.iter().map(|(_, item)| item)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.items.iter_mut().map(|(_, item)| item)
    }

    #[inline(always)]
    fn key(&self, id: I) -> Key {
        Key { index: id.index(), ..self.items.next_id() }
    }
}

impl<I: ArenaId, T> Default for Arena<I, T> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<I: ArenaId, T> Index<I> for Arena<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        self.items.get(self.key(id)).expect("the id is from another module")
    }
}

impl<I: ArenaId, T> IndexMut<I> for Arena<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        self.items.get_mut(self.key(id)).expect("the id is from another module")
    }
}
