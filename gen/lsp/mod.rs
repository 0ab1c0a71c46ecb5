//! `oxyacc lsp`: a language server on standard input and output.
//!
//! One thread owns all state, and answers each request from a `reading` of the text as it then is.
//! Other threads only send it events: the editor's messages, the slow part of an `analysis`, and
//! what `cargo` says. It handles all the events that wait before it starts any work of its own, so
//! a burst of keys is analyzed once.

mod analysis;
mod cargo;
mod code_names;
mod completion;
mod files;
mod findings;
mod hover;
mod names;
mod outline;
mod project;
mod reading;
mod rename;
mod requests;
mod text;
mod workspace;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::io::{self, ErrorKind, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use workspace::Workspace;

/// That of a main thread, for which the generator's limits on nesting are made.
const STACK_BYTES: usize = 8 << 20;

enum Event {
    Message(Message),
    /// The editor sent something that is no message.
    Garbled(io::Error),
    InputEnded,
    Analyzed(analysis::Report),
    ThreadEnded,
    Checked(cargo::Outcome),
}

/// Why a request has no result.
struct Refusal(ErrorCode, String);

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, error.to_string())
    }
}

impl From<String> for Refusal {
    fn from(reason: String) -> Self {
        Self(ErrorCode::RequestFailed, reason)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

/// Serves until the editor says `exit` or goes away. Tells whether it asked for `shutdown` first.
pub fn serve() -> bool {
    let (sender, events) = mpsc::channel();
    let (mut workspace, mut phase, input) = (Workspace::default(), Phase::Starting, sender.clone());
    spawn(move || read_messages(&input));
    loop {
        let event = events.try_recv().or_else(|_| {
            let due = guarded(|| workspace.catch_up(&sender)).unwrap_or_default();
            let wait = due.map(|it| it.saturating_duration_since(Instant::now()));
            events.recv_timeout(wait.unwrap_or(Duration::MAX))
        });
        match event {
            Ok(Event::Message(Message::Request(Request { id, method, params }))) => {
                let result = guarded(|| answer(&mut workspace, &mut phase, &method, params));
                send(match result {
                    Ok(Ok(result)) => Response::new_ok(id, result),
                    Ok(Err(Refusal(code, reason))) => Response::new_err(id, code as i32, reason),
                    Err(fault) => Response::new_err(id, ErrorCode::InternalError as i32, fault),
                });
            }
            Ok(Event::Message(Message::Notification(it))) if it.method == "exit" => break,
            Ok(Event::Message(Message::Notification(it))) if phase == Phase::Running => {
                let heeded = guarded(|| workspace.heed(&it.method, it.params, &sender));
                if let Err(reason) = heeded.and_then(|it| it.map_err(|it| it.1)) {
                    let message = format!("{}: {reason}", it.method);
                    notify("window/logMessage", json!({"type": 1, "message": message}));
                }
            }
            Ok(Event::Message(_)) | Err(RecvTimeoutError::Timeout) => {}
            Ok(Event::Garbled(error)) => refuse_garbled(&error),
            Ok(Event::Analyzed(report)) => {
                (workspace.analyses.iter_mut()).for_each(|it| it.receive(&report));
            }
            Ok(Event::ThreadEnded) => workspace.threads -= 1,
            Ok(Event::Checked(outcome)) => workspace.receive_check(outcome),
            Ok(Event::InputEnded) | Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    phase == Phase::ShutDown
}

fn answer(
    workspace: &mut Workspace,
    phase: &mut Phase,
    method: &str,
    params: Value,
) -> Result<Value, Refusal> {
    let refuse = |code, reason: &str| Err(Refusal(code, reason.to_owned()));
    match (*phase, method) {
        (Phase::Starting, "initialize") => {
            *phase = Phase::Running;
            workspace.initialize(params);
            Ok(requests::capabilities())
        }
        (Phase::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first"),
        (Phase::Running, "initialize") => {
            refuse(ErrorCode::InvalidRequest, "it is initialized already")
        }
        (Phase::Running, "shutdown") => {
            (*phase, workspace.analyses) = (Phase::ShutDown, Vec::new());
            Ok(Value::Null)
        }
        (Phase::Running, _) => requests::answer(workspace, method, params),
        (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "only `exit` follows `shutdown`"),
    }
}

/// `lsp_server::Connection` would end at the first message that it cannot read.
fn read_messages(events: &Sender<Event>) {
    loop {
        _ = events.send(match Message::read(&mut io::stdin().lock()) {
            Ok(Some(message)) => Event::Message(message),
            Err(error) if error.kind() == ErrorKind::InvalidData => Event::Garbled(error),
            _ => break,
        });
    }
    _ = events.send(Event::InputEnded);
}

/// If the editor has gone, the end of its input will say so.
fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

fn notify(method: &str, params: Value) {
    send(Notification::new(method.to_owned(), params));
}

/// The answer has no id, which a `Response` cannot express.
fn refuse_garbled(error: &io::Error) {
    let message = String::from_iter(error.to_string().chars().take(200));
    let error = json!({"code": ErrorCode::ParseError as i32, "message": message});
    let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    let mut output = io::stdout().lock();
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}

fn spawn(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(work).expect("a thread can be started");
}

/// A panic costs one answer or one analysis, and not the server.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        format!("oxyacc has a bug: {}", text.unwrap_or("it panicked"))
    })
}
