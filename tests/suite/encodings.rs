//! Files as people save them give the same result as a clean one.

use expect_test::expect;
use serde_json::Value;

use crate::support::{Folder, column};

const LAC: &str = "-- Größe 𝔸\ndata Größe = Малый | Ω大 Int\ndef 𝕩 (é : Int) : Größe = let 名前 = \"𝔸\" in ?todo\ndef b : Int = {- → -} Малый\n";
const HASKELL: &str = "{-# LANGUAGE DataKinds #-}\nmodule M where\n-- 𝔸\nclass Größe f where\n  größe :: f a -> _\n  zwei :: f -> Int\n";

/// The report without its byte offsets, which alone depend on how lines end and on the width of a blank.
fn report(name: &str, bytes: impl AsRef<[u8]>) -> Value {
    fn strip(value: &mut Value) {
        match value {
            Value::Object(fields) => {
                fields.remove("offset");
                fields.values_mut().for_each(strip);
            }
            Value::Array(items) => items.iter_mut().for_each(strip),
            _ => {}
        }
    }
    let folder = Folder::with(&[]);
    folder.write(name, bytes);
    let mut report = folder.report(name);
    strip(&mut report);
    report
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn utf32(text: &str, unit: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(unit).collect()
}

#[test]
fn how_a_file_is_saved_changes_nothing() {
    for (name, text) in [("a.lac", LAC), ("M.hs", HASKELL)] {
        let (clean, marked) = (report(name, text), format!("\u{feff}{text}"));
        assert_eq!(
            (column(&clean, "diagnostics", "code").len(), column(&clean, "holes", "name").len()),
            (1, 2)
        );
        for (variant, bytes) in [
            ("a byte-order mark", marked.clone().into_bytes()),
            ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 LE with no mark", utf16(text, u16::to_le_bytes)),
            ("UTF-16 BE with no mark", utf16(text, u16::to_be_bytes)),
            ("UTF-16 with CRLF", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
            ("UTF-32 LE", utf32(&marked, u32::to_le_bytes)),
            ("UTF-32 BE", utf32(&marked, u32::to_be_bytes)),
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("tabs", text.replace(' ', "\t").into_bytes()),
            ("non-breaking spaces", text.replace(' ', "\u{a0}").into_bytes()),
            ("no final newline", text.trim_end().into()),
        ] {
            assert_eq!(report(name, bytes), clean, "{name} with {variant}");
        }
    }
}

#[test]
fn columns_count_characters_and_offsets_count_bytes() {
    let report = Folder::with(&[("a.lac", LAC)]).report("a.lac");
    let (start, line) = (&report["holes"][0]["span"]["start"], LAC.lines().nth(2).unwrap());
    assert_eq!(start["column"], line.chars().position(|character| character == '?').unwrap() + 1);
    assert_eq!(start["offset"], LAC.find('?').unwrap());
}

#[test]
fn bytes_that_are_not_utf8_are_one_error_and_the_rest_is_checked() {
    let folder = Folder::with(&[]);
    folder.write(
        "a.lac",
        b"def caf\xE9 = 1 -- \x93quoted\x94\ndef a : Int = caf\xE9\ndef b : Bool = caf\xE9\n",
    );
    expect![[r#"
        error[encoding]: the file is not valid UTF-8: the byte 0xE9 is no part of a character (the first of 5 such)
          --> a.lac:1:8
          |
        1 | def café = 1 -- �quoted�
          |        ^
          |
          = help: it may be in a code page such as Windows-1252 or Latin-1; save it as UTF-8

        error[type-mismatch]: expected `Bool`, found `Int`
          --> a.lac:3:16
          |
        3 | def b : Bool = café
          |         ----   ^^^^ has type `Int`
          |         |
          |         the expected type comes from here

        checked 1 file: 2 errors, no holes; core verified
        exit 1
    "#]].assert_eq(&folder.run(&["check", "a.lac"]).transcript());
}

#[test]
fn damaged_utf16_is_one_error_and_the_rest_is_checked() {
    let whole = utf16("\u{feff}def a : Int = True -- ", u16::to_le_bytes);
    for damage in [&[0x00, 0xD8][..], &[0x41]] {
        let report = report("a.lac", [&whole, damage].concat());
        assert_eq!(column(&report, "diagnostics", "code"), ["type-mismatch", "encoding"]);
        assert!(column(&report, "diagnostics", "message")[1].contains("UTF-16"));
    }
}

#[test]
fn a_file_with_nothing_in_it_is_fine() {
    for bytes in [&b""[..], b"\xEF\xBB\xBF", b"\xFF\xFE", b"\r", b"\r\n\r\n"] {
        assert_eq!(report("a.lac", bytes)["diagnostics"], Value::Array(vec![]));
    }
}

#[test]
fn every_byte_can_be_shown() {
    let folder = Folder::with(&[]);
    folder.write(
        "a.lac",
        (0..=255).flat_map(|byte| [b"def a = ", &[byte, b'\r', b'\n'][..]].concat()).collect::<Vec<u8>>(),
    );
    assert_eq!(folder.run(&["check", "a.lac"]).status, Some(1));
}
