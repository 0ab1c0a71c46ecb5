// For all JavaScript of the checkout. Paths are from its root, where `npm run lint` runs ESLint.

const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { recommended } = require("@eslint/js").configs;
const { Linter } = require("eslint");
const globals = require("globals");

const REPORT = join(__dirname, "../../templates/report");

/**
 * The names that one of the report's scripts declares at its top level.
 * @param {string} file
 */
function declaredIn(file) {
  /** @type {string[]} */
  const names = [];
  /** @type {import("eslint").Rule.RuleModule} */
  const collect = {
    create({ sourceCode }) {
      const { variables } = sourceCode.getScope(sourceCode.ast);
      names.push(...variables.filter(it => it.defs.length > 0).map(it => it.name));
      return {};
    },
  };
  new Linter().verify(readFileSync(join(REPORT, file), "utf8"), {
    languageOptions: { sourceType: "script" },
    plugins: { names: { rules: { collect } } },
    rules: { "names/collect": "error" },
  });
  return names;
}

const scripts = readdirSync(REPORT).filter(it => it.endsWith(".js")).map(file => ({ file, names: declaredIn(file) }));

/** @type {Linter.Config[]} */
module.exports = [
  recommended,
  {
    files: ["editors/**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.node },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
  {
    files: ["templates/report/*.js", "tests/cases/report/*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { "no-unused-vars": ["error", { vars: "local" }] },
  },
  // The browser test has a `find` of its own, and no use for the window's.
  { files: ["tests/cases/report/*.js"], languageOptions: { globals: { find: "off" } } },
  // The page joins its scripts into one, so each sees the names of the others.
  ...scripts.map(({ file }) => {
    const names = scripts.filter(it => it.file !== file).flatMap(it => it.names);
    return {
      files: [`templates/report/${file}`],
      languageOptions: { globals: Object.fromEntries(names.map(name => [name, false])) },
    };
  }),
];
