//! Vectors indexed by typed handles.
//!
//! An arena can be frozen. Its clones then share all that it held, and each adds items of its own after them.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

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
    frozen: Option<Arc<Vec<T>>>,
    /// How many are frozen.
    first: usize,
    items: Vec<T>,
    handle: PhantomData<H>,
}

impl<H, T> Default for Arena<H, T> {
    fn default() -> Self {
        Arena { frozen: None, first: 0, items: Vec::new(), handle: PhantomData }
    }
}

impl<H, T> Arena<H, T> {
    /// Makes cloning free for the items so far. Only the first call does anything.
    pub fn freeze(&mut self) {
        if self.frozen.is_none() {
            self.first = self.items.len();
            self.frozen = Some(Arc::new(std::mem::take(&mut self.items)));
        }
    }

    #[inline]
    fn frozen(&self) -> &[T] {
        self.frozen.as_deref().map_or(&[], Vec::as_slice)
    }

    pub fn len(&self) -> usize {
        self.first + self.items.len()
    }

    /// The items from `start` on, none of which is frozen.
    pub fn newest(&self, start: usize) -> &[T] {
        &self.items[start - self.first..]
    }

    /// Room that is never used costs address space, but no memory.
    pub fn reserve(&mut self, more: usize) {
        self.items.reserve(more);
    }

    /// Drops the newest items, which nothing may refer to. The frozen ones stay.
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len.saturating_sub(self.first));
    }
}

impl<H, T: Clone> Arena<H, T> {
    /// Undoes [`Arena::freeze`], after which nothing has been added.
    pub fn thaw(&mut self) {
        if let Some(frozen) = self.frozen.take() {
            (self.first, self.items) = (0, Arc::unwrap_or_clone(frozen));
        }
    }

    /// The frozen items, which are copied first if a clone shares them.
    #[cold]
    #[inline(never)]
    fn unshared(&mut self) -> &mut [T] {
        self.frozen.as_mut().map_or(&mut [], |frozen| Arc::make_mut(frozen).as_mut_slice())
    }

    pub fn for_each_mut(&mut self, mut change: impl FnMut(&mut T)) {
        self.unshared().iter_mut().for_each(&mut change);
        self.items.iter_mut().for_each(change);
    }
}

impl<H: Handle, T> Arena<H, T> {
    #[inline]
    pub fn add(&mut self, item: T) -> H {
        let handle = self.next();
        self.items.push(item);
        handle
    }

    /// The handle that the next item will get.
    #[inline]
    pub fn next(&self) -> H {
        H::at(self.len())
    }

    /// The handles from `start` on, as they stand now.
    pub fn since(&self, start: usize) -> impl DoubleEndedIterator<Item = H> + use<H, T> {
        (start..self.len()).map(H::at)
    }

    pub fn iter(&self) -> impl Iterator<Item = (H, &T)> {
        self.frozen().iter().chain(&self.items).enumerate().map(|(index, item)| (H::at(index), item))
    }
}

impl<H: Into<usize>, T> Arena<H, T> {
    #[inline]
    pub fn is_frozen(&self, handle: H) -> bool {
        handle.into() < self.first
    }

    #[inline]
    pub fn get(&self, handle: H) -> Option<&T> {
        let index = handle.into();
        self.items.get(index.wrapping_sub(self.first)).or_else(|| self.frozen().get(index))
    }
}

impl<H: Into<usize>, T> Index<H> for Arena<H, T> {
    type Output = T;

    // Nothing runs more often, so it has no closure that a debug build would call.
    #[inline(always)]
    fn index(&self, handle: H) -> &T {
        let index = handle.into();
        let own = index.wrapping_sub(self.first);
        match &self.frozen {
            _ if own < self.items.len() => &self.items.as_slice()[own],
            Some(frozen) => &frozen.as_slice()[index],
            None => no_such_item(),
        }
    }
}

impl<H: Into<usize>, T: Clone> IndexMut<H> for Arena<H, T> {
    #[inline(always)]
    fn index_mut(&mut self, handle: H) -> &mut T {
        let index = handle.into();
        let own = index.wrapping_sub(self.first);
        if own < self.items.len() { &mut self.items.as_mut_slice()[own] } else { &mut self.unshared()[index] }
    }
}

#[cold]
#[inline(never)]
fn no_such_item() -> ! {
    panic!("a handle is of another arena")
}

/// A total map from handles. It costs only the pages that are written to, so that one body of a large module
/// can have its own.
#[derive(Clone)]
pub(crate) struct Sparse<T>(Vec<Option<Box<[T; PAGE]>>>);

const PAGE: usize = 256;

impl<T> Default for Sparse<T> {
    fn default() -> Self {
        Sparse(Vec::new())
    }
}

impl<T: Copy + Default> Sparse<T> {
    #[inline]
    pub fn get(&self, handle: impl Into<usize>) -> T {
        let index = handle.into();
        match self.0.as_slice().get(index / PAGE) {
            Some(Some(page)) => page[index % PAGE],
            _ => T::default(),
        }
    }

    #[inline]
    pub fn set(&mut self, handle: impl Into<usize>, value: T) {
        *self.entry(handle) = value;
    }

    #[inline]
    pub fn entry(&mut self, handle: impl Into<usize>) -> &mut T {
        let index = handle.into();
        if index / PAGE >= self.0.len() {
            self.reach(index / PAGE);
        }
        &mut self.0[index / PAGE].get_or_insert_with(Self::new_page)[index % PAGE]
    }

    #[cold]
    #[inline(never)]
    fn reach(&mut self, page: usize) {
        self.0.resize(page + 1, None);
    }

    #[cold]
    #[inline(never)]
    fn new_page() -> Box<[T; PAGE]> {
        Box::new([T::default(); PAGE])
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
