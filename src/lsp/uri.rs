//! URIs and the paths that they stand for.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

use crate::driver::Language;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const RESERVED_IN_PATH: &AsciiSet = &RESERVED.remove(b'/').remove(b':');
const ILLEGAL: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// The file that a `file:` URI names.
pub(super) fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let host = uri.authority().map_or("", |authority| authority.as_str());
    let mut bytes = if matches!(host, "" | "localhost") { Vec::new() } else { format!("//{host}").into() };
    bytes.extend(percent_decode_str(uri.path().as_str()));
    Some(path_from_bytes(bytes))
}

#[cfg(unix)]
fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    let has_drive = bytes.get(2) == Some(&b':');
    String::from_utf8_lossy(&bytes[usize::from(has_drive)..]).into_owned().into()
}

pub(super) fn from_path(path: &Path) -> Option<Uri> {
    let mut bytes = path.as_os_str().as_encoded_bytes().to_vec();
    if cfg!(windows) {
        bytes = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/").into();
    }
    let slash = if bytes.starts_with(b"/") { "" } else { "/" };
    format!("file://{slash}{}", percent_encode(&bytes, RESERVED_IN_PATH)).parse().ok()
}

/// The path by which we know a buffer. Its extension tells the language, so one that does not gets another,
/// after a `%` that keeps it apart from the files beside it. A buffer that is no file is put under `home`,
/// where its imports are then looked for.
pub(super) fn buffer_path(uri: &Uri, language: &str, home: &Path) -> PathBuf {
    let extension = match language {
        "haskell" | "hsc" | "c2hs" | "chaskell" => Some(".hs"),
        "lhaskell" | "literate haskell" | "haskell-literate" => Some(".lhs"),
        _ => None,
    };
    if let Some(mut path) = to_path(uri) {
        if let (None, Some(extension)) = (Language::of(&path), extension) {
            path.as_mut_os_string().push(format!("%{extension}"));
        }
        return path;
    }
    let is_haskell = uri.as_str().ends_with(".hs") || uri.as_str().ends_with(".lhs");
    let extension = extension.unwrap_or(if is_haskell { "" } else { ".lac" });
    home.join(format!("{}{extension}", percent_encode(uri.as_str().as_bytes(), RESERVED)))
}

/// Escapes what some clients leave bare in the URIs of `params`, which [`Uri`] would refuse.
pub(super) fn mend_all(params: &mut Value) {
    match params {
        Value::Array(items) => items.iter_mut().for_each(mend_all),
        Value::Object(fields) => {
            for (key, value) in fields {
                match value {
                    Value::String(uri) if key == "uri" || key == "rootUri" => {
                        *uri = percent_encode(uri.as_bytes(), ILLEGAL).to_string();
                    }
                    _ => mend_all(value),
                }
            }
        }
        _ => {}
    }
}
