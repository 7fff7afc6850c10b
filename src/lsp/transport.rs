//! Messages in and out. A broken one is passed on as such, so that the server can answer it and go on.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};

/// One frame from the client.
pub(super) enum Incoming {
    Request(Request),
    Notification(Notification),
    /// The client's reply to a request of ours.
    Reply,
    /// Broken or cancelled. With the id to answer, which is null if it has none.
    Refused(Value, ErrorCode, String),
    /// The client has gone.
    End,
}

pub(super) struct Arrival {
    pub incoming: Incoming,
    /// Whether the client had already sent more.
    pub followed: bool,
}

impl Arrival {
    pub const END: Arrival = Arrival { incoming: Incoming::End, followed: false };
}

/// Reads on a thread of its own until the input ends, so that the client never waits for a check.
pub(super) fn listen(input: impl Read + Send + 'static, sender: Sender<Arrival>, has_mail: Arc<AtomicBool>) {
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, input);
        while let Ok(Some(body)) = read_frame(&mut input) {
            let arrival = Arrival { incoming: decode(body), followed: !input.buffer().is_empty() };
            if sender.send(arrival).is_err() {
                break;
            }
            has_mail.store(true, Ordering::Relaxed);
        }
        sender.send(Arrival::END)
    });
}

/// The next body. [`Message::read`] would not say whether a fault cost it its place in the stream.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    const HEADER: &str = "content-length:";
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // A body that was longer than its header said runs into the next header.
        if let Some((_, value)) = header.rsplit_once(HEADER) {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok((body.len() as u64 == length).then_some(body));
        }
    }
}

/// Puts U+FFFD for each lone surrogate, which a client's text may hold and ours may not. The two are equally long
/// in each unit of position, so the buffers stay in step.
fn replace_lone_surrogates(body: &mut [u8]) {
    let escaped = |body: &[u8], at: usize| {
        let digits = body.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < body.len() {
        at += match (&body[at..], escaped(body, at), escaped(body, at + 6)) {
            (_, Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (_, Some(0xD800..=0xDFFF), _) => {
                body[at..at + 6].copy_from_slice(b"\\uFFFD");
                6
            }
            ([0xED, 0xA0..=0xBF, 0x80..=0xBF, ..], ..) => {
                char::REPLACEMENT_CHARACTER.encode_utf8(&mut body[at..]).len()
            }
            ([b'\\', ..], ..) => 2,
            _ => 1,
        };
    }
}

fn decode(mut body: Vec<u8>) -> Incoming {
    let parsed = serde_json::from_slice(&body).or_else(|_| {
        replace_lone_surrogates(&mut body);
        serde_json::from_slice(&body)
    });
    let value: Value = match parsed {
        Ok(value) => value,
        Err(error) => return Incoming::Refused(Value::Null, ErrorCode::ParseError, error.to_string()),
    };
    let id = value.get("id").cloned();
    let decoded = match id {
        Some(_) if value.get("result").or(value.get("error")).is_some() => Ok(Incoming::Reply),
        Some(_) => serde_json::from_value(value).map(Incoming::Request),
        None => serde_json::from_value(value).map(Incoming::Notification),
    };
    decoded.unwrap_or_else(|error| {
        let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
        Incoming::Refused(id, ErrorCode::InvalidRequest, error.to_string())
    })
}

pub(super) fn send(output: &mut impl Write, message: impl Into<Message>) -> io::Result<()> {
    message.into().write(output)
}

/// Answers a broken frame. [`Message`] has no room for a null id.
pub(super) fn refuse(output: &mut impl Write, id: Value, code: ErrorCode, message: &str) -> io::Result<()> {
    let body = json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}});
    let body = body.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
