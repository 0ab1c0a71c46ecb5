// Starts `oxyacc lsp`, and starts it anew when a setting or the trust in the workspace changes.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;
/** Starts and stops wait for each other, so that two servers never run. */
let turn = Promise.resolve();

/** @param {string} folder The server's working folder. */
async function start(folder) {
  const settings = vscode.workspace.getConfiguration("oxyacc");
  const command = settings.get("path", "") || "oxyacc";
  // A user's own setting must not run the build script of a workspace that they do not trust.
  const checkOnSave = vscode.workspace.isTrusted && settings.get("checkOnSave") === true;
  const starting = new LanguageClient("oxyacc", "oxyacc", { command, args: ["lsp"], options: { cwd: folder } }, {
    documentSelector: ["oxyacc-grammar", "oxyacc-lexer"].map(language => ({ scheme: "file", language })),
    initializationOptions: { checkOnSave },
  });
  try {
    await starting.start();
    client = starting;
  } catch {
    vscode.window.showErrorMessage(`Cannot start "${command} lsp". Install oxyacc, or set oxyacc.path.`);
  }
}

async function stop() {
  const running = client;
  client = undefined;
  // The client logs a server that has died or does not answer.
  await running?.stop().catch(() => {});
}

/** @param {vscode.ExtensionContext} context */
function activate(context) {
  // Not in the workspace, because Windows looks for a command in the working folder first.
  const restart = () => (turn = turn.then(stop).then(() => start(context.extensionPath)));
  context.subscriptions.push(
    vscode.commands.registerCommand("oxyacc.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(change => change.affectsConfiguration("oxyacc") && restart()),
  );
  return restart();
}

function deactivate() {
  return (turn = turn.then(stop));
}

module.exports = { activate, deactivate };
