// Puts the sections together, follows links into parts not yet drawn, and searches.

function addSection(id, title, count, content) {
  if (!content) return;
  document.getElementById("contents").append(link(id, title, count !== null && faint(` ${count.toLocaleString("en")}`)));
  document.getElementById("main").append(html("section", { id }, html("h2", {}, title), content));
}

function goTo(id) {
  const [kind, number] = id.split("-");
  if (Object.hasOwn(revealers, kind)) revealers[kind](Number(number));
  const target = document.getElementById(id);
  document.querySelector(".current")?.classList.remove("current");
  target?.classList.add("current");
  target?.scrollIntoView();
}

/** All that can be found, the kinds in the order in which they are offered. */
const searchIndex = once(() => {
  const entry = (id, kind, text, ...aliases) => ({ id, kind, text, keys: [text, ...aliases].filter(Boolean).map(key => key.toLowerCase()) });
  const ruleText = rule => `${nameOf(parser.rules[rule].lhs)}${arrow}${rhsOf(rule).map(nameOf).join(" ") || nothing}`;
  return [
    (parser?.symbols ?? []).map((it, id) => entry(`symbol-${id}`, isToken(id) ? "token" : "nonterminal", it.name, it.declaredAs)),
    problems.map((it, id) => entry(`problem-${id}`, "conflict", it.title, it.cause)),
    (parser?.states ?? []).map((_, id) => entry(`state-${id}`, "state", `State ${id}`, `${id}`)),
    (parser?.rules ?? []).map((it, id) => entry(`rule-${id}`, `rule ${id}`, ruleText(id), `rule ${id}`, `${id}`, it.at)),
    (lexer?.rules ?? []).map((it, id) => entry(`pattern-${id}`, "pattern", it.pattern, it.at)),
    (lexer?.entries ?? []).filter(it => it.state).map(it => entry(`dfa-${it.state}`, "start condition", it.name)),
    range(1, lexer?.states.length ?? 0).map(id => entry(`dfa-${id}`, "DFA state", `DFA state ${id}`, `dfa ${id}`, `${id}`)),
  ].flat();
});

/** Whole matches first, then those at the start, then the others. */
function search(query) {
  const tests = [key => key === query, key => key.startsWith(query), key => key.includes(query)];
  const ranks = tests.map(() => []);
  for (const entry of searchIndex()) ranks[tests.findIndex(test => entry.keys.some(test))]?.push(entry);
  return ranks.flat();
}

function setUpSearch() {
  const [input, results] = ["search", "results"].map(id => document.getElementById(id));
  const most = 50;
  let chosen = 0;
  const choose = index => {
    const links = results.querySelectorAll("a");
    links[chosen]?.classList.remove("chosen");
    chosen = (index + links.length) % links.length;
    links[chosen]?.classList.add("chosen");
    links[chosen]?.scrollIntoView({ block: "nearest" });
  };
  input.oninput = input.onfocus = () => {
    const query = input.value.trim().toLowerCase().replace(/\s+/g, " ");
    const found = query ? search(query) : [];
    results.replaceChildren(...found.slice(0, most).map(({ id, kind, text }) => link(id, code(text), faint(kind))));
    if (found.length > most) results.append(faint(`and ${found.length - most} more`));
    if (!found.length) results.append(faint("Nothing found"));
    results.hidden = !query;
    choose(0);
  };
  input.onkeydown = event => {
    if (event.key === "Enter") results.querySelector(".chosen")?.click();
    else if (event.key === "Escape") results.hidden = true;
    else if (event.key === "ArrowDown") choose(chosen + 1);
    else if (event.key === "ArrowUp") choose(chosen - 1);
    else return;
    event.preventDefault();
  };
  addEventListener("keydown", event => {
    if (event.key !== "/" || event.target === input) return;
    event.preventDefault();
    input.select();
    input.focus();
  });
  addEventListener("click", event => (results.hidden ||= event.target !== input));
}

document.title = `${files.join(", ")} · oxyacc report`;
document.getElementById("title").textContent = files.join(", ");
if (parser) {
  addSection("conflicts", "Conflicts", parser.shiftReduce + parser.reduceReduce, conflictsSection());
  addSection("remarks", "Remarks", null, remarksSection());
  addSection("grammar", "Grammar", parser.rules.length, grammarSection());
  addSection("sets", "FIRST and FOLLOW", null, setsSection());
  addSection("tokens", "Tokens", parser.tokenCount, tokensSection());
  addSection("states", "States", parser.states.length, statesSection());
}
if (lexer) addSection("lexer", "Lexer", null, lexerSection());
setUpSearch();
addEventListener("hashchange", () => goTo(location.hash.slice(1)));
// A link to where the address already points changes no hash.
addEventListener("click", event => {
  const href = event.target.closest("a")?.getAttribute("href");
  if (href) goTo(href.slice(1));
});
goTo(location.hash.slice(1));
