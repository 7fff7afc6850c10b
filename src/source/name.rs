//! Interned names. Each module has its own table, dropped with it.

use std::hash::Hasher;
use std::num::NonZeroU32;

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
}

impl Name {
    const fn at(index: usize) -> Name {
        Name(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// The table behind [`Name`].
#[derive(Clone, Debug)]
pub(crate) struct Names {
    text: String,
    bounds: Vec<(u32, u32)>,
    table: HashTable<Name>,
    /// The names of one ASCII character, which are the commonest, so that they need no hashing.
    letters: Box<[Option<Name>; 128]>,
}

#[inline]
fn hash_of(text: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(text);
    hasher.finish()
}

impl Default for Names {
    fn default() -> Names {
        let (table, letters) = (HashTable::with_capacity(128), Box::new([None; 128]));
        let mut names = Names { text: String::new(), bounds: Vec::new(), table, letters };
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
        let hash = hash_of(text.as_bytes());
        if let Some(&name) = self.table.find(hash, |&name| self.bytes(name) == text.as_bytes()) {
            return name;
        }
        let name = Name::at(self.bounds.len());
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.bounds.push((start, self.text.len() as u32));
        if let [letter] = *text.as_bytes() {
            self.letters[usize::from(letter)] = Some(name);
        }
        let Names { text, bounds, table, .. } = self;
        table.insert_unique(hash, name, |name| {
            let (start, end) = bounds[name.index()];
            hash_of(&text.as_bytes()[start as usize..end as usize])
        });
        name
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.table.find(hash_of(text.as_bytes()), |&name| self.bytes(name) == text.as_bytes()).copied()
    }

    pub fn text(&self, name: Name) -> &str {
        let (start, end) = self.bounds[name.index()];
        &self.text[start as usize..end as usize]
    }

    pub fn all(&self) -> impl Iterator<Item = Name> + use<> {
        (0..self.bounds.len()).map(Name::at)
    }

    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    #[inline]
    pub fn bytes(&self, name: Name) -> &[u8] {
        let (start, end) = self.bounds[name.index()];
        &self.text.as_bytes()[start as usize..end as usize]
    }
}
