// Runs the TextMate grammars as VS Code does, with its engine and its grammar for Rust.
//
// In a case, a line that starts with `^` is no part of the spec. `^ text ^ scope` says that all of
// the first `text` on the spec's last line has that scope, and `!scope` that none of it has.

const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const read = (/** @type {string} */ file) => readFileSync(join(__dirname, "..", file), "utf8");
/** @type {{ scopeName: string, path: string }[]} */
const grammars = [
  ...JSON.parse(read("package.json")).contributes.grammars,
  { scopeName: "source.rust", path: "node_modules/tm-grammars/grammars/rust.json" },
];
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma),
  async loadGrammar(scope) {
    const found = grammars.find(it => it.scopeName === scope);
    return found && textmate.parseRawGrammar(read(found.path), found.path);
  },
});

/**
 * A function that takes the lines of a spec in turn, and gives the tokens of each.
 * @param {string} file
 */
async function highlighter(file) {
  const grammar = await registry.loadGrammar(`source.oxyacc-${file.endsWith(".y") ? "grammar" : "lexer"}`);
  assert.ok(grammar);
  let stack = textmate.INITIAL;
  return (/** @type {string} */ line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    return tokens;
  };
}

for (const file of readdirSync(join(__dirname, "cases"))) {
  test(`the scopes of ${file}`, async () => {
    const highlight = await highlighter(file);
    let [line, tokens] = ["", /** @type {textmate.IToken[]} */ ([])];
    for (const next of read(`test/cases/${file}`).split(/\r?\n/)) {
      const [, text, not, scope] = /^\^ (.+) \^ (!?)(\S+)$/.exec(next) ?? [];
      if (!text) {
        [line, tokens] = [next, highlight(next)];
        continue;
      }
      const start = line.indexOf(text);
      assert.notEqual(start, -1, `no ${text} in ${line}`);
      for (const { scopes } of tokens.filter(it => it.endIndex > start && it.startIndex < start + text.length)) {
        assert.equal(scopes.some(it => it.startsWith(scope)), !not, `${line}\n${next}\n${scopes}`);
      }
    }
  });
}

test("nothing is left open at the end of an example's rules", async () => {
  const examples = readdirSync(join(__dirname, "../../../examples"), { recursive: true, encoding: "utf8" });
  const specs = examples.filter(it => /\.[yl]$/.test(it));
  assert.ok(specs.length > 10);
  for (const file of specs) {
    const highlight = await highlighter(file);
    const [declarations, rules] = read(`../../examples/${file}`).split(/^%%$/m);
    const tokens = `${declarations}%%${rules}%%`.split("\n").map(highlight).at(-1);
    assert.deepEqual(tokens?.[0].scopes.slice(1), ["keyword.control.section.oxyacc"], file);
  }
});
