//! Vectors indexed by typed handles.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A typed index into an [`Arena`].
pub(crate) trait Handle: Copy {
    fn at(index: usize) -> Self;
}

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(std::num::NonZeroU32);

        impl $name {
            /// It counts from one, so that an optional handle takes no more room.
            #[inline]
            pub(super) const fn at(index: usize) -> $name {
                $name(std::num::NonZeroU32::MIN.saturating_add(index as u32))
            }
        }

        impl $crate::core::arena::Handle for $name {
            #[inline]
            fn at(index: usize) -> $name {
                $name::at(index)
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(handle: $name) -> usize {
                handle.0.get() as usize - 1
            }
        }
    };
}
pub(super) use handle;

#[derive(Clone, Debug)]
pub(crate) struct Arena<H, T> {
    items: Vec<T>,
    handle: PhantomData<H>,
}

impl<H, T> Default for Arena<H, T> {
    fn default() -> Self {
        Arena { items: Vec::new(), handle: PhantomData }
    }
}

impl<H: Handle, T> Arena<H, T> {
    #[inline]
    pub fn add(&mut self, item: T) -> H {
        self.items.push(item);
        H::at(self.items.len() - 1)
    }

    /// The handle that the next item will get.
    #[inline]
    pub fn next(&self) -> H {
        H::at(self.items.len())
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Room that is never used costs address space, but no memory.
    pub fn reserve(&mut self, more: usize) {
        self.items.reserve(more);
    }

    /// Drops the newest items, which nothing may refer to.
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    /// The handles from `start` on, as they stand now.
    pub fn since(&self, start: usize) -> impl DoubleEndedIterator<Item = H> + use<H, T> {
        (start..self.items.len()).map(H::at)
    }

    pub fn iter(&self) -> impl Iterator<Item = (H, &T)> {
        self.items.iter().enumerate().map(|(index, item)| (H::at(index), item))
    }
}

impl<H: Into<usize>, T> Index<H> for Arena<H, T> {
    type Output = T;

    #[inline]
    fn index(&self, handle: H) -> &T {
        &self.items[handle.into()]
    }
}

impl<H: Into<usize>, T> IndexMut<H> for Arena<H, T> {
    #[inline]
    fn index_mut(&mut self, handle: H) -> &mut T {
        &mut self.items[handle.into()]
    }
}

/// A run of items in a shared pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slice<T> {
    start: u32,
    len: u32,
    item: PhantomData<T>,
}

impl<T: Copy> Slice<T> {
    pub const EMPTY: Slice<T> = Slice { start: 0, len: 0, item: PhantomData };

    pub fn add(pool: &mut Vec<T>, items: &[T]) -> Slice<T> {
        let start = pool.len() as u32;
        pool.extend_from_slice(items);
        Slice { start, len: items.len() as u32, item: PhantomData }
    }

    #[inline]
    pub fn of(self, pool: &[T]) -> &[T] {
        &pool[self.start as usize..][..self.len as usize]
    }
}
