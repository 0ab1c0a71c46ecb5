// Runs the extension against stand-ins for VS Code and for its client library.

const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { test } = require("node:test");
const { runInNewContext } = require("node:vm");

const read = (/** @type {string} */ file) => readFileSync(join(__dirname, "..", file), "utf8");

/**
 * @param {Record<string, unknown>} settings
 * @param {boolean} isTrusted
 */
async function activate(settings, isTrusted) {
  /** @type {string[]} */
  const events = [];
  /** @type {Record<string, (event?: unknown) => unknown>} */
  const listeners = {};
  const listen = (/** @type {string} */ name) => (/** @type {() => unknown} */ it) => (listeners[name] = it);
  const workspace = {
    isTrusted,
    getConfiguration: () => ({ get: (/** @type {string} */ name) => settings[name] }),
    onDidGrantWorkspaceTrust: listen("trust"),
    onDidChangeConfiguration: listen("settings"),
  };
  class LanguageClient {
    /** @param {[string, string, { command: string, args: string[], options: { cwd: string } }, { initializationOptions: object }]} all */
    constructor(...[, , { command, args, options }, { initializationOptions }]) {
      this.line = `${command} ${args} in ${options.cwd} with ${JSON.stringify(initializationOptions)}`;
    }
    async start() {
      if (this.line.startsWith("missing")) throw new Error("ENOENT");
      events.push(this.line);
    }
    async stop() {
      events.push("stop");
    }
  }
  const window = { showErrorMessage: (/** @type {string} */ text) => events.push(text) };
  const vscode = { workspace, window, commands: { registerCommand() {} } };
  const module = { exports: /** @type {{ activate(context: object): Promise<void>, deactivate(): Promise<void> }} */ ({}) };
  const require = (/** @type {string} */ name) => (name === "vscode" ? vscode : { LanguageClient });
  runInNewContext(read("extension.js"), { module, require });
  await module.exports.activate({ subscriptions: [], extensionPath: "extension" });
  return { events, listeners, workspace, deactivate: module.exports.deactivate };
}

test("cargo check waits for trust in the workspace", async () => {
  const { events, listeners, workspace, deactivate } = await activate({ checkOnSave: true }, false);
  workspace.isTrusted = true;
  await listeners.trust();
  await deactivate();
  assert.deepEqual(events, [
    'oxyacc lsp in extension with {"checkOnSave":false}',
    "stop",
    'oxyacc lsp in extension with {"checkOnSave":true}',
    "stop",
  ]);
});

test("a missing command is reported, and mending the setting starts it", async () => {
  const settings = { path: "missing" };
  const { events, listeners } = await activate(settings, true);
  settings.path = "/bin/oxyacc";
  await listeners.settings({ affectsConfiguration: () => true });
  assert.deepEqual(events, [
    'Cannot start "missing lsp". Install oxyacc, or set oxyacc.path.',
    '/bin/oxyacc lsp in extension with {"checkOnSave":false}',
  ]);
});

test("an untrusted workspace can set nothing", () => {
  const { capabilities, contributes } = JSON.parse(read("package.json"));
  const { properties } = contributes.configuration;
  assert.deepEqual(capabilities.untrustedWorkspaces.restrictedConfigurations, Object.keys(properties));
  assert.equal(properties["oxyacc.checkOnSave"].default, false);
});
