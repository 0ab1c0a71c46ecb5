//! Plays the editor's part, over pipes. It frames messages and counts columns by its own code.

use crate::support::{OXYACC, Scratch};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Client {
    server: Child,
    messages: Receiver<Value>,
    pub folder: Scratch,
    /// The text of each open file.
    buffers: HashMap<String, String>,
    /// Each publication of diagnostics so far, with its file's name.
    pub published: Vec<(String, Value)>,
    /// Counts requests and versions alike.
    count: u64,
}

impl Client {
    pub fn spawn(folder: Scratch, mut command: Command) -> Self {
        command
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length = header.strip_prefix("Content-Length: ").unwrap();
                let mut body = vec![0; 2 + length.trim().parse::<usize>().unwrap()];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let (buffers, published, count) = Default::default();
        Self {
            server,
            messages,
            folder,
            buffers,
            published,
            count,
        }
    }

    /// An initialized server, with these files on disk.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let mut client = Self::spawn(Scratch::with(files), Command::new(OXYACC));
        client.initialize(json!({}));
        client
    }

    pub fn initialize(&mut self, options: Value) {
        let params =
            json!({"rootUri": self.uri(""), "capabilities": {}, "initializationOptions": options});
        self.request("initialize", params).unwrap();
        self.notify("initialized", json!({}));
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.path(name).display().to_string();
        format!(
            "file://{}",
            path.replace('%', "%25")
                .replace(' ', "%20")
                .replace('é', "%C3%A9")
        )
    }

    pub fn name(&self, uri: &str) -> String {
        let name = uri.strip_prefix(&self.uri("")).unwrap();
        name.replace("%C3%A9", "é")
            .replace("%20", " ")
            .replace("%25", "%")
    }

    pub fn text(&self, name: &str) -> String {
        self.buffers
            .get(name)
            .cloned()
            .unwrap_or_else(|| self.folder.read(name))
    }

    pub fn send(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        input
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).unwrap();
        if message["method"] == "textDocument/publishDiagnostics" {
            let name = self.name(message["params"]["uri"].as_str().unwrap());
            self.published.push((name, message["params"].clone()));
        }
        message
    }

    /// The result, or the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.count += 1;
        self.send(
            &json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params})
                .to_string(),
        );
        loop {
            let message = self.receive();
            if message["id"] == self.count {
                return message
                    .get("result")
                    .cloned()
                    .ok_or(message["error"].clone());
            }
        }
    }

    /// A request about a place in a file. `more` are its further parameters.
    pub fn ask(
        &mut self,
        method: &str,
        (name, offset): (&str, usize),
        mut more: Value,
    ) -> Result<Value, Value> {
        more["textDocument"] = json!({"uri": self.uri(name)});
        more["position"] = position(&self.text(name), offset);
        self.request(&format!("textDocument/{method}"), more)
    }

    /// The same at the `‸` in a piece of the file's text.
    pub fn ask_at(&mut self, method: &str, name: &str, piece: &str) -> Value {
        let start = self.text(name).find(&piece.replace('‸', "")).expect(piece);
        self.ask(method, (name, start + piece.find('‸').unwrap()), json!({}))
            .unwrap()
    }

    /// Opens a file with this text, or changes it if it is open.
    pub fn set(&mut self, name: &str, text: &str) {
        self.count += 1;
        let (uri, version) = (self.uri(name), self.count);
        let document = json!({"uri": uri, "version": version, "languageId": "yacc", "text": text});
        let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        match self.buffers.insert(name.to_owned(), text.to_owned()) {
            None => self.notify("textDocument/didOpen", params),
            Some(_) => self.notify("textDocument/didChange", params),
        }
    }

    pub fn open(&mut self, name: &str) {
        self.set(name, &self.text(name));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify(
            "textDocument/didClose",
            json!({"textDocument": {"uri": self.uri(name)}}),
        );
    }

    pub fn save(&mut self, name: &str) {
        self.folder.write(name, self.text(name));
        self.notify(
            "textDocument/didSave",
            json!({"textDocument": {"uri": self.uri(name)}}),
        );
    }

    /// Waits until the diagnostics of a file, as JSON, hold `wanted`. `[]` waits for none at all.
    pub fn diagnostics(&mut self, name: &str, wanted: &str) -> Vec<Value> {
        loop {
            let last = self.published.iter().rfind(|it| it.0 == name);
            if let Some(list) = last.map(|it| &it.1["diagnostics"])
                && list.to_string().contains(wanted)
            {
                return list.as_array().unwrap().clone();
            }
            self.receive();
        }
    }

    /// The text in a range of a file.
    pub fn marked(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].to_owned()
    }

    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let (old, mut new) = (self.text(name), self.text(name));
        for edit in edits.as_array().into_iter().flatten().rev() {
            let [start, end] = ["start", "end"].map(|it| offset(&old, &edit["range"][it]));
            new.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        new
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // The end of its input ends the server.
        _ = self.server.wait();
    }
}

pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

pub fn offset(text: &str, wanted: &Value) -> usize {
    let lines = text
        .split_inclusive('\n')
        .take(wanted["line"].as_u64().unwrap() as usize);
    let (start, column) = (
        lines.map(str::len).sum::<usize>(),
        wanted["character"].as_u64().unwrap(),
    );
    let units: Vec<u16> = text[start..].encode_utf16().take(column as usize).collect();
    let before = String::from_utf16(&units).unwrap();
    assert!(
        !before.contains('\n'),
        "{wanted} is past the end of its line"
    );
    start + before.len()
}
