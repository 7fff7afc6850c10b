//! From the bytes of a file, however they were saved, to text.

use std::io::{self, Read};

use super::{Span, Text};

/// The most bytes that a file may have.
pub(crate) const FILE_LIMIT: usize = 256 * 1024 * 1024;

/// The text of a file, and what was wrong with its bytes.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Decoded {
    pub text: Text,
    pub flaw: Option<Flaw>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// Past [`FILE_LIMIT`]. The text is empty.
    TooLarge,
    Malformed {
        encoding: Encoding,
        /// The first byte or code unit that is no character.
        first: u32,
        /// The characters that stand in for the malformed ones, in order. Never empty.
        places: Vec<Span>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

impl Decoded {
    /// Reads no further than the limit. `size` is the length of the input, or 0 if that is not known.
    pub fn read(input: impl Read, size: u64) -> io::Result<Decoded> {
        if size > FILE_LIMIT as u64 {
            return Ok(Decoded::too_large());
        }
        let mut bytes = Vec::with_capacity(size as usize + 1);
        input.take(FILE_LIMIT as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Decoded::from_bytes(bytes))
    }

    /// An editor's buffer, whose every offset is kept: a byte-order mark becomes a blank as wide.
    pub fn from_buffer(mut text: String) -> Decoded {
        if text.len() > FILE_LIMIT {
            return Decoded::too_large();
        }
        if text.starts_with('\u{feff}') {
            text.replace_range(..3, "\u{2009}");
        }
        Decoded { text: Text::new(text), flaw: None }
    }

    pub fn from_bytes(mut bytes: Vec<u8>) -> Decoded {
        if bytes.len() > FILE_LIMIT {
            return Decoded::too_large();
        }
        let (encoding, mark) = detect(&bytes);
        bytes.drain(..mark);
        let mut decoder = Decoder::default();
        match encoding {
            Encoding::Utf8 => match String::from_utf8(bytes) {
                Ok(text) => decoder.text = text,
                Err(error) => decoder.utf8(error.as_bytes()),
            },
            Encoding::Utf16 { big_endian } => decoder.utf16(&bytes, big_endian),
            Encoding::Utf32 { big_endian } => decoder.utf32(&bytes, big_endian),
        }
        let Decoder { text, first, places } = decoder;
        Decoded {
            text: Text::new(text),
            flaw: first.map(|first| Flaw::Malformed { encoding, first, places }),
        }
    }

    fn too_large() -> Decoded {
        Decoded { text: Text::new(String::new()), flaw: Some(Flaw::TooLarge) }
    }
}

/// The encoding, and the length of its byte-order mark.
fn detect(bytes: &[u8]) -> (Encoding, usize) {
    match bytes {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding::Utf32 { big_endian: false }, 4),
        [0, 0, 0xFE, 0xFF, ..] => (Encoding::Utf32 { big_endian: true }, 4),
        [0xFF, 0xFE, ..] => (Encoding::Utf16 { big_endian: false }, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16 { big_endian: true }, 2),
        _ => {
            // Source text is mostly ASCII and has no NUL, so in UTF-16 every other byte is zero.
            let pairs = bytes[..bytes.len().min(1024)].as_chunks::<2>().0;
            let mostly = |zero: usize| {
                2 * pairs.iter().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count() > pairs.len()
            };
            match (mostly(0), mostly(1)) {
                (false, false) => (Encoding::Utf8, 0),
                (big_endian, _) => (Encoding::Utf16 { big_endian }, 0),
            }
        }
    }
}

#[derive(Default)]
struct Decoder {
    text: String,
    first: Option<u32>,
    places: Vec<Span>,
}

impl Decoder {
    fn malformed(&mut self, unit: u32, stand_in: char) {
        self.first.get_or_insert(unit);
        self.places.push(Span::new(self.text.len(), self.text.len() + stand_in.len_utf8()));
        self.text.push(stand_in);
    }

    /// A stray byte is most often Latin-1, and reading it so keeps a name in one piece.
    fn utf8(&mut self, bytes: &[u8]) {
        for chunk in bytes.utf8_chunks() {
            self.text.push_str(chunk.valid());
            for &byte in chunk.invalid() {
                self.malformed(
                    byte.into(),
                    if byte >= 0xA0 { byte.into() } else { char::REPLACEMENT_CHARACTER },
                );
            }
        }
    }

    fn utf16(&mut self, bytes: &[u8], big_endian: bool) {
        let (units, rest) = bytes.as_chunks();
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
            match decoded {
                Ok(character) => self.text.push(character),
                Err(error) => self.malformed(error.unpaired_surrogate().into(), char::REPLACEMENT_CHARACTER),
            }
        }
        self.cut_short(rest);
    }

    fn utf32(&mut self, bytes: &[u8], big_endian: bool) {
        let (units, rest) = bytes.as_chunks();
        let unit = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        for unit in units.iter().copied().map(unit) {
            match char::from_u32(unit) {
                Some(character) => self.text.push(character),
                None => self.malformed(unit, char::REPLACEMENT_CHARACTER),
            }
        }
        self.cut_short(rest);
    }

    fn cut_short(&mut self, rest: &[u8]) {
        if let Some(&byte) = rest.first() {
            self.malformed(byte.into(), char::REPLACEMENT_CHARACTER);
        }
    }
}
