//! The language server. It keeps the protocol's state and translates; [`crate::ide`] has the answers.

mod capabilities;
mod copies;
mod documents;
mod parent;
mod positions;
mod requests;
mod server;
mod spellings;
mod translate;
mod transport;
mod uri;

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{ErrorCode, RequestId, Response};
use lsp_types::notification::{Cancel, Exit, Notification as _};
use lsp_types::request::{Initialize, Request as _, Shutdown};

use crate::ide::Editor;
use server::Server;
use transport::{Arrival, Incoming, send};

/// Edits no further apart than this are one burst, and are checked once.
const QUIET: Duration = Duration::from_millis(1);
/// The kernel runs once typing has paused for this long.
const IDLE: Duration = Duration::from_millis(50);
/// How long to wait for the rest of a message that has begun to arrive.
const PATIENCE: Duration = Duration::from_millis(200);

enum State {
    Uninitialized(Box<Editor>),
    Running(Box<Server>),
    ShutDown,
}

/// Serves one client until it says `exit`, closes `input` or ends. Returns whether it said `shutdown` first.
pub(crate) fn run(
    editor: Editor,
    client_process: Option<u32>,
    input: impl Read + Send + 'static,
    mut output: impl Write,
) -> io::Result<bool> {
    let (sender, arrivals) = channel();
    let has_mail = Arc::new(AtomicBool::new(false));
    transport::listen(input, sender.clone(), has_mail.clone());
    if let Some(process) = client_process {
        parent::watch(process, sender.clone());
    }
    let mut inbox = Inbox { arrivals, queue: VecDeque::new(), has_mail };
    let mut state = State::Uninitialized(Box::new(editor));
    loop {
        if let State::Running(server) = &mut state {
            while server.has_unchecked_edits() && inbox.stays_quiet(QUIET) {
                server.publish_next(&inbox.has_mail);
                server.flush(&mut output)?;
            }
            while !server.has_unchecked_edits() && !server.unverified.is_empty() && inbox.stays_quiet(IDLE) {
                server.verify_next(&inbox.has_mail);
                server.flush(&mut output)?;
            }
        }
        match inbox.next() {
            None | Some(Incoming::End) => break,
            Some(Incoming::Notification(notification)) if notification.method == Exit::METHOD => break,
            Some(Incoming::Notification(notification)) => {
                if let State::Running(server) = &mut state {
                    server.take_notification(notification);
                    server.flush(&mut output)?;
                }
            }
            Some(Incoming::Request(request)) => {
                // From inside a container the client's process cannot be seen at all.
                let named = request.params["processId"].as_u64().and_then(|process| process.try_into().ok());
                if let (State::Uninitialized(_), Some(process)) = (&state, named)
                    && parent::is_running(process)
                {
                    parent::watch(process, sender.clone());
                }
                state = answer(state, request, &mut output)?;
            }
            Some(Incoming::Refused(id, code, message)) => transport::refuse(&mut output, id, code, &message)?,
            Some(Incoming::Reply) => {}
        }
    }
    Ok(matches!(state, State::ShutDown))
}

fn answer(mut state: State, mut request: lsp_server::Request, output: &mut impl Write) -> io::Result<State> {
    uri::mend_all(&mut request.params);
    let id = request.id.clone();
    let refuse = |code: ErrorCode, message: &str| Response::new_err(id.clone(), code as i32, message.into());
    let response = match (state, request.method.as_str()) {
        (State::Uninitialized(editor), Initialize::METHOD) if request.params.is_object() => {
            let server = Server::new(*editor, &request.params);
            let offer = capabilities::offer(server.client);
            state = State::Running(Box::new(server));
            Response::new_ok(id, offer)
        }
        (State::Running(_), Shutdown::METHOD) => {
            state = State::ShutDown;
            Response::new_ok(id, ())
        }
        (unchanged, method) => {
            state = unchanged;
            match (&mut state, method == Initialize::METHOD) {
                (State::Uninitialized(_), true) => refuse(ErrorCode::InvalidParams, "expected an object"),
                (State::Uninitialized(_), false) => {
                    refuse(ErrorCode::ServerNotInitialized, "the first request must be `initialize`")
                }
                (State::Running(_), true) => refuse(ErrorCode::InvalidRequest, "already initialized"),
                (State::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
                (State::Running(server), false) => {
                    server.publish_edited();
                    server.flush(output)?;
                    let response = server.answer(request);
                    server.flush(output)?;
                    response
                }
            }
        }
    };
    send(output, response)?;
    Ok(state)
}

/// The messages that have arrived and not been dealt with.
struct Inbox {
    arrivals: Receiver<Arrival>,
    queue: VecDeque<Incoming>,
    /// Set when a message arrives, for work that cannot wait to look.
    has_mail: Arc<AtomicBool>,
}

impl Inbox {
    /// The oldest message, after all that came with it have been read, since one may cancel it.
    fn next(&mut self) -> Option<Incoming> {
        loop {
            while let Ok(arrival) = self.arrivals.try_recv() {
                self.take_in(arrival);
            }
            match self.queue.pop_front() {
                Some(incoming) => return Some(incoming),
                None => self.take_in(self.arrivals.recv().ok()?),
            }
        }
    }

    /// Whether nothing is waiting and nothing comes in this time.
    fn stays_quiet(&mut self, time: Duration) -> bool {
        self.has_mail.store(false, Ordering::Relaxed);
        self.queue.is_empty()
            && self.arrivals.recv_timeout(time).map(|arrival| self.take_in(arrival)).is_err()
    }

    fn take_in(&mut self, first: Arrival) {
        let mut next = Some(first);
        while let Some(Arrival { incoming, followed }) = next {
            match incoming {
                Incoming::Notification(notification) if notification.method == Cancel::METHOD => {
                    self.cancel(&notification.params["id"]);
                }
                _ => self.queue.push_back(incoming),
            }
            next = if followed { self.arrivals.recv_timeout(PATIENCE).ok() } else { None };
        }
    }

    fn cancel(&mut self, id: &serde_json::Value) {
        let Ok(cancelled) = serde_json::from_value::<RequestId>(id.clone()) else { return };
        let is_cancelled = |waiting: &&mut _| matches!(waiting, Incoming::Request(it) if it.id == cancelled);
        if let Some(waiting) = self.queue.iter_mut().rfind(is_cancelled) {
            *waiting = Incoming::Refused(id.clone(), ErrorCode::RequestCanceled, "cancelled".into());
        }
    }
}
