//! Interned names. Each module has its own table, dropped with it.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// An index into a module's [`Names`]. Indices are dense, so a scope can be a plain vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(u32);

macro_rules! known_names {
    ($($constant:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant,)* }
        impl Name { $(pub const $constant: Name = Name(Known::$constant as u32);)* }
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
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The table behind [`Name`].
#[derive(Clone, Debug)]
pub(crate) struct Names {
    text: String,
    bounds: Vec<(u32, u32)>,
    table: HashTable<Name>,
}

impl Default for Names {
    fn default() -> Names {
        let mut names =
            Names { text: String::new(), bounds: Vec::new(), table: HashTable::with_capacity(128) };
        for text in KNOWN {
            names.intern(text);
        }
        names
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        let hash = FxBuildHasher.hash_one(text);
        if let Some(&name) = self.table.find(hash, |&name| self.bytes(name) == text.as_bytes()) {
            return name;
        }
        let name = Name(self.bounds.len() as u32);
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.bounds.push((start, self.text.len() as u32));
        let Names { text, bounds, table } = self;
        table.insert_unique(hash, name, |name| {
            let (start, end) = bounds[name.index()];
            FxBuildHasher.hash_one(&text[start as usize..end as usize])
        });
        name
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.table.find(FxBuildHasher.hash_one(text), |&name| self.bytes(name) == text.as_bytes()).copied()
    }

    pub fn text(&self, name: Name) -> &str {
        let (start, end) = self.bounds[name.index()];
        &self.text[start as usize..end as usize]
    }

    pub fn all(&self) -> impl Iterator<Item = Name> + use<> {
        (0..self.bounds.len() as u32).map(Name)
    }

    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    fn bytes(&self, name: Name) -> &[u8] {
        let (start, end) = self.bounds[name.index()];
        &self.text.as_bytes()[start as usize..end as usize]
    }
}
