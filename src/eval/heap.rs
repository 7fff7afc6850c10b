//! The objects of one run, and the collector that copies those still in use (Cheney, 1970).
//!
//! Adding an object never collects, so only the machine's registers are roots, and only between two
//! instructions. The whole heap is dropped at once, however deep or cyclic its values are.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::layout::{Layouts, Shape};
use super::value::{Head, Value};

/// The least room after a collection, in words. It fits a processor's cache, and the largest object.
const LEAST_ROOM: usize = 1 << 16;
const LEAST_BLOB_ROOM: usize = 1 << 20;

/// What is too irregular for words. Its object holds its number.
#[derive(Default)]
enum Blob {
    Text(String),
    Big(BigInt),
    #[default]
    Moved,
}

impl Blob {
    fn bytes(&self) -> usize {
        size_of::<Blob>()
            + match self {
                Blob::Text(text) => text.len(),
                Blob::Big(integer) => integer.bits() as usize / 8,
                Blob::Moved => 0,
            }
    }
}

#[derive(Default)]
pub(super) struct Heap {
    /// Those from `top` on are free.
    pub words: Vec<Value>,
    pub top: usize,
    spare: Vec<Value>,
    blobs: Vec<Blob>,
    blob_bytes: usize,
    /// A collection is due past this many words, or bytes of blobs.
    due: (usize, usize),
}

impl Heap {
    pub fn new() -> Heap {
        Heap { words: vec![Value::FALSE; LEAST_ROOM], due: (LEAST_ROOM, LEAST_BLOB_ROOM), ..Heap::default() }
    }

    #[inline]
    pub fn add(&mut self, head: Head, fields: &[Value]) -> Value {
        if fields.is_empty() {
            return Value::bare(head);
        }
        let (address, end) = (self.top, self.top + fields.len());
        if end > self.words.len() {
            self.words.resize(end + 1024, Value::FALSE);
        }
        self.words[address..end].copy_from_slice(fields);
        self.top = end;
        Value::object(head, address)
    }

    pub fn field(&self, object: Value, position: usize) -> Value {
        self.words[object.address() + position]
    }

    pub fn set_field(&mut self, object: Value, position: usize, value: Value) {
        self.words[object.address() + position] = value;
    }

    pub fn fields(&self, layouts: &Layouts, value: Value) -> &[Value] {
        match layouts.shape(value).size as usize {
            0 => &[],
            size => &self.words[value.address()..][..size],
        }
    }

    fn add_blob(&mut self, head: Head, blob: Blob) -> Value {
        self.blob_bytes += blob.bytes();
        self.blobs.push(blob);
        self.add(head, &[Value::int(self.blobs.len() as i64 - 1)])
    }

    fn blob(&self, value: Value, head: Head) -> Option<&Blob> {
        (value.head() == head).then(|| &self.blobs[self.field(value, 0).as_int() as usize])
    }

    pub fn add_text(&mut self, text: String) -> Value {
        self.add_blob(Head::TEXT, Blob::Text(text))
    }

    pub fn text(&self, value: Value) -> Option<&str> {
        if let Blob::Text(text) = self.blob(value, Head::TEXT)? { Some(text) } else { None }
    }

    /// An integer is small whenever it can be, so that two equal ones have the same form.
    pub fn add_integer(&mut self, integer: BigInt) -> Value {
        integer
            .to_i64()
            .and_then(Value::small)
            .unwrap_or_else(|| self.add_blob(Head::BIG, Blob::Big(integer)))
    }

    pub fn integer(&self, value: Value) -> Option<std::borrow::Cow<'_, BigInt>> {
        match self.blob(value, Head::BIG) {
            Some(Blob::Big(integer)) => Some(std::borrow::Cow::Borrowed(integer)),
            _ => value.is_small().then(|| std::borrow::Cow::Owned(value.as_int().into())),
        }
    }

    /// Its bits are kept as two small integers, so that every word of the heap is a value.
    pub fn add_float(&mut self, float: f64) -> Value {
        let bits = float.to_bits();
        self.add(Head::FLOAT, &[Value::int((bits >> 32) as i64), Value::int(i64::from(bits as u32))])
    }

    pub fn float(&self, value: Value) -> Option<f64> {
        let half = |position| self.field(value, position).as_int() as u64;
        (value.head() == Head::FLOAT).then(|| f64::from_bits(half(0) << 32 | half(1)))
    }

    /// The items of a list, as far as it is known.
    pub fn items(&self, list: Value) -> Items<'_> {
        Items { heap: self, rest: list }
    }

    pub fn add_list(&mut self, items: &[Value]) -> Value {
        items.iter().rfold(Value::NIL, |rest, &item| self.add(Head::CONS, &[item, rest]))
    }

    pub fn bytes(&self) -> usize {
        self.top * size_of::<Value>() + self.blob_bytes
    }

    pub fn is_due(&self) -> bool {
        self.top > self.due.0 || self.blob_bytes > self.due.1
    }

    /// Keeps what the roots lead to. The room that it leaves is in proportion to the work that it did,
    /// unless that is more than `most_room` bytes.
    pub fn collect(&mut self, shapes: &[Shape], roots: [&mut [Value]; 3], most_room: usize) {
        let mut to = std::mem::take(&mut self.spare);
        to.clear();
        let mut copier =
            Copier { shapes, from: &mut self.words, to, old_blobs: &mut self.blobs, blobs: Vec::new() };
        let mut work = 0;
        for root in roots.into_iter().flatten() {
            *root = copier.copy(*root);
            work += 1;
        }
        let mut scanned = 0;
        while let Some(&value) = copier.to.get(scanned) {
            copier.to[scanned] = copier.copy(value);
            scanned += 1;
        }
        let Copier { to, blobs, .. } = copier;
        self.spare = std::mem::replace(&mut self.words, to);
        (self.top, self.blob_bytes) = (scanned, blobs.iter().map(Blob::bytes).sum());
        self.blobs = blobs;
        let room = (3 * scanned + work).min(most_room / size_of::<Value>()) + LEAST_ROOM;
        let blob_room = (self.blob_bytes + room * size_of::<Value>()).min(most_room) + LEAST_BLOB_ROOM;
        self.due = (scanned + room, self.blob_bytes + blob_room);
        self.words.resize(self.due.0, Value::FALSE);
    }
}

pub(super) struct Items<'h> {
    heap: &'h Heap,
    pub rest: Value,
}

impl Iterator for Items<'_> {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        let link = Some(self.rest).filter(|link| link.head() == Head::CONS)?;
        self.rest = self.heap.field(link, 1);
        Some(self.heap.field(link, 0))
    }
}

struct Copier<'c> {
    shapes: &'c [Shape],
    from: &'c mut [Value],
    to: Vec<Value>,
    old_blobs: &'c mut [Blob],
    blobs: Vec<Blob>,
}

impl Copier<'_> {
    #[inline(always)]
    fn copy(&mut self, value: Value) -> Value {
        if value.is_small() {
            return value;
        }
        let head = value.head();
        let size = self.shapes[head.index()].size as usize;
        if size == 0 {
            return value;
        }
        let (fields, address) = (&mut self.from[value.address()..][..size], self.to.len());
        if fields[0].head() == Head::MOVED {
            return Value::object(head, fields[0].address());
        }
        if head == Head::TEXT || head == Head::BIG {
            self.to.push(Value::int(self.blobs.len() as i64));
            self.blobs.push(std::mem::take(&mut self.old_blobs[fields[0].as_int() as usize]));
        } else if let [first, second] = *fields {
            self.to.extend([first, second]);
        } else {
            self.to.extend_from_slice(fields);
        }
        fields[0] = Value::object(Head::MOVED, address);
        Value::object(head, address)
    }
}
