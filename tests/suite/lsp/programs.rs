//! The server beside other programs: Cargo, which it runs, and Neovim, which runs it.

use super::AMBIGUOUS;
use super::client::Client;
use crate::support::{OXYACC, Scratch, run};
use serde_json::{Value, json};
use std::process::Command;

#[test]
#[ignore = "slow"]
fn saving_shows_rustcs_errors_in_the_spec_only_if_that_is_asked_for() {
    let project = crate::build_scripts::first_page("checked-on-save", "");
    let script = project.read("build.rs").replace(
        "oxyacc::build()",
        "std::fs::write(\"ran\", \"\").unwrap(); oxyacc::build()",
    );
    project.write("build.rs", script);
    let (cargo, mut command) = (project.cargo_command(), Command::new(OXYACC));
    command.envs(cargo.get_envs().map(|(name, value)| (name, value.unwrap())));
    command.env("CARGO_NET_OFFLINE", "true");
    let mut client = Client::spawn(project, command);
    client.initialize(Value::Null);
    let (file, good) = ("src/calc.y", client.text("src/calc.y"));
    client.set(
        file,
        &good.replacen("$1 + $3", "/* 𝄞 */ $1 + $3 + missing", 1),
    );
    client.save(file);
    client.diagnostics(file, "[]");
    client.ask_at("hover", file, "‸$3");
    assert!(!client.folder.path("ran").exists());

    let settings = json!({"settings": {"oxyacc": {"checkOnSave": true}}});
    client.notify("workspace/didChangeConfiguration", settings);
    client.save(file);
    client.set(file, &format!("\n{}", client.text(file)));
    let found = client.diagnostics(file, "E0425");
    assert_eq!(client.marked(file, &found[0]["range"]), "missing");
    assert!(client.folder.path("ran").exists());

    let lexer = client.text("src/calc.l");
    client.folder.write(
        "src/calc.l",
        lexer.replace("yytext.parse()", "yytext.pars()"),
    );
    client.set(file, &good);
    client.save(file);
    let found = client.diagnostics("src/calc.l", "E0599");
    assert_eq!(client.marked("src/calc.l", &found[0]["range"]), "pars");
    client.diagnostics(file, "[]");
}

/// Waits for the conflict, applies its fix and a rename, and saves.
const NEOVIM: &str = "lua \
    local client = vim.lsp.start_client({cmd = {vim.env.OXYACC, 'lsp'}}) \
    local function wait(count) \
        assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end)) \
    end \
    local function ask(method, params) \
        params.textDocument = {uri = vim.uri_from_bufnr(0)} \
        return vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000)[client].result \
    end \
    local function apply(edit) vim.lsp.util.apply_workspace_edit(edit, 'utf-16') end \
    local name, last = {line = 0, character = 8}, {line = 3, character = 0} \
    vim.lsp.buf_attach_client(0, client) \
    wait(1) \
    io.write(vim.diagnostic.get(0)[1].message) \
    apply(ask('codeAction', {range = {start = name, ['end'] = last}, context = {diagnostics = {}}})[1].edit) \
    wait(0) \
    apply(ask('rename', {position = name, newName = 'INT'})) \
    vim.cmd('wall')";

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_a_conflict_and_applies_edits() {
    let lexer = "%%\n\"𝄞\"|[0-9]+ return NUM;\n\"+\" return '+';\n";
    let scratch = Scratch::with(&[("a b/g.y", AMBIGUOUS), ("a b/g.l", lexer)]);
    let mut neovim = scratch.command("nvim");
    neovim.args([
        "--headless",
        "--clean",
        "-n",
        "a b/g.y",
        "-c",
        NEOVIM,
        "-c",
        "qall!",
    ]);
    neovim.env("OXYACC", OXYACC);
    for folder in ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
        neovim.env(folder, scratch.path("neovim"));
    }
    let output = run(&mut neovim, b"").ok();
    assert!(output.stdout.contains("shift/reduce"), "{output:?}");
    assert_eq!(
        scratch.read("a b/g.y"),
        "%token INT\n%left '+'\n%%\ne: e '+' e | INT ;\n",
        "{output:?}"
    );
    assert_eq!(scratch.read("a b/g.l"), lexer.replace("NUM", "INT"));
}
