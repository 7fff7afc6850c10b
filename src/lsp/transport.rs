//! Messages in and out. A broken one is passed on as such, so that the server can answer it and go on.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{Receiver, channel};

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
}

pub(super) struct Arrival {
    pub incoming: Incoming,
    /// Whether the client had already sent more.
    pub followed: bool,
}

/// Reads on a thread of its own until the input ends, so that the client never waits for a check.
pub(super) fn listen(input: impl Read + Send + 'static) -> Receiver<Arrival> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, input);
        while let Ok(Some(body)) = read_frame(&mut input) {
            let arrival = Arrival { incoming: decode(&body), followed: !input.buffer().is_empty() };
            if sender.send(arrival).is_err() {
                break;
            }
        }
    });
    receiver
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

fn decode(body: &[u8]) -> Incoming {
    let value: Value = match serde_json::from_slice(body) {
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
