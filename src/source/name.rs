//! Interned names. Each module has its own table, dropped with it.

use std::hash::Hasher;
use std::num::NonZeroU32;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

/// An index into a module's [`Names`]. Indices are dense, so a scope can be a plain vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(NonZeroU32);

macro_rules! known_names {
    ($($constant:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant,)* }
        impl Name { $(pub const $constant: Name = Name::at(Known::$constant as usize);)* }
        const KNOWN: &[&str] = &[$($text,)*];
    };
}

known_names! {
    // Stands where a name is missing or is a hole, and binds nothing.
    ANONYMOUS = "_",
    // The declaration that a question about one type or term becomes. No text can spell it.
    QUERY = "<query>",
    TY = "Ty",
    TYPE = "Type",
    CONSTRAINT = "Constraint",
    KIND = "Kind",
    KHOLE = "KHole",
    SINGLETON = "S",
    // The qualifier of the library names that syntax stands for. No text can spell it.
    STANDARD = "<standard>",
}

impl Name {
    const fn at(index: usize) -> Name {
        Name(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl From<Name> for usize {
    #[inline]
    fn from(name: Name) -> usize {
        name.index()
    }
}

/// The table behind [`Name`].
#[derive(Clone, Debug)]
pub(crate) struct Names {
    /// What the clones of a [frozen](Names::freeze) table share.
    frozen: Option<Arc<Layer>>,
    own: Layer,
    /// The names of one ASCII character, which are the commonest, so that they need no hashing.
    letters: Box<[Option<Name>; 128]>,
}

#[derive(Clone, Debug, Default)]
struct Layer {
    /// The index of its first name.
    first: usize,
    text: String,
    bounds: Vec<(u32, u32)>,
    /// With each name its hash, so that a large table grows without reading the text.
    table: HashTable<(Name, u32)>,
}

impl Layer {
    #[inline]
    fn range(&self, name: Name) -> std::ops::Range<usize> {
        let (start, end) = self.bounds[name.index() - self.first];
        start as usize..end as usize
    }

    #[inline]
    fn find(&self, text: &str, hash: u32) -> Option<Name> {
        let is_it = |&(name, its_hash): &(Name, u32)| {
            its_hash == hash && &self.text.as_bytes()[self.range(name)] == text.as_bytes()
        };
        self.table.find(widen(hash), is_it).map(|entry| entry.0)
    }
}

#[inline]
fn hash_of(text: &str) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish() as u32
}

/// The table takes a position from the low bits, and a tag from the high ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Default for Names {
    fn default() -> Names {
        let own = Layer { table: HashTable::with_capacity(128), ..Layer::default() };
        let mut names = Names { frozen: None, own, letters: Box::new([None; 128]) };
        for text in KNOWN {
            names.intern(text);
        }
        names
    }
}

impl Names {
    #[inline]
    pub fn intern(&mut self, text: &str) -> Name {
        self.letter(text.as_bytes()).unwrap_or_else(|| self.intern_hashed(text))
    }

    /// The name, if it is one character that has been interned.
    #[inline]
    pub fn letter(&self, text: &[u8]) -> Option<Name> {
        if let [letter] = *text { *self.letters.get(usize::from(letter))? } else { None }
    }

    fn intern_hashed(&mut self, text: &str) -> Name {
        let hash = hash_of(text);
        self.find_hashed(text, hash).unwrap_or_else(|| self.add(text, hash))
    }

    #[inline(never)]
    fn add(&mut self, text: &str, hash: u32) -> Name {
        let (name, own) = (Name::at(self.len()), &mut self.own);
        let start = own.text.len() as u32;
        own.text.push_str(text);
        own.bounds.push((start, own.text.len() as u32));
        if let [letter] = *text.as_bytes() {
            self.letters[usize::from(letter)] = Some(name);
        }
        own.table.insert_unique(widen(hash), (name, hash), |entry| widen(entry.1));
        name
    }

    /// Makes cloning free for the names so far. Only the first call does anything.
    pub fn freeze(&mut self) {
        let next = Layer { first: self.len(), ..Layer::default() };
        self.frozen.get_or_insert_with(|| Arc::new(std::mem::replace(&mut self.own, next)));
    }

    /// Undoes [`Names::freeze`], after which nothing has been added.
    pub fn thaw(&mut self) {
        if let Some(frozen) = self.frozen.take() {
            self.own = Arc::unwrap_or_clone(frozen);
        }
    }

    /// The index of the first name that is not frozen, and the text of each.
    pub fn unfrozen(&self) -> (usize, impl Iterator<Item = &str>) {
        (self.own.first, (self.own.first..self.len()).map(|index| self.text(Name::at(index))))
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.find_hashed(text, hash_of(text))
    }

    #[inline]
    fn find_hashed(&self, text: &str, hash: u32) -> Option<Name> {
        self.own.find(text, hash).or_else(|| self.frozen.as_ref()?.find(text, hash))
    }

    #[inline]
    fn layer_of(&self, name: Name) -> &Layer {
        self.frozen.as_deref().filter(|_| name.index() < self.own.first).unwrap_or(&self.own)
    }

    pub fn text(&self, name: Name) -> &str {
        let layer = self.layer_of(name);
        &layer.text[layer.range(name)]
    }

    pub fn len(&self) -> usize {
        self.own.first + self.own.bounds.len()
    }

    #[inline]
    pub fn bytes(&self, name: Name) -> &[u8] {
        let layer = self.layer_of(name);
        &layer.text.as_bytes()[layer.range(name)]
    }
}
