// The sections on the grammar and on the LR automaton.

const nameOf = symbol => parser.symbols[symbol].name;
const isToken = symbol => symbol < parser.tokenCount;
const rhsOf = rule => parser.rules[rule].rhs ?? [];
const targetsOf = state => [...parser.lists[parser.states[state].shifts], ...parser.lists[parser.states[state].gotos]];

/** The symbol that every transition to a state reads. */
function symbolInto(state) {
  const [rule, dot] = parser.states[state].kernel[0];
  return rhsOf(rule)[dot - 1];
}

/** A state's items besides its kernel, as their rules. */
function closureOf(state) {
  const next = parser.states[state].kernel.map(([rule, dot]) => rhsOf(rule)[dot]);
  const [symbols, rules] = [new Set(next), []];
  for (const symbol of symbols) {
    for (const rule of parser.symbols[symbol]?.rules ?? []) {
      rules.push(rule);
      symbols.add(rhsOf(rule)[0]);
    }
  }
  return rules.sort((a, b) => a - b);
}

function rulesReducedIn(state) {
  const { reductions = [], byDefault = [] } = parser.states[state];
  return [...reductions.map(([rule]) => rule), ...byDefault];
}

const pathTo = once(() => shortestPaths([0], targetsOf));
const statesBefore = once(() => inverse(parser.states.length, parser.states.length, targetsOf));
const statesReducing = once(() => inverse(parser.rules.length, parser.states.length, rulesReducedIn));
const statesAfter = once(() => inverse(parser.symbols.length, parser.states.length, state => (state ? [symbolInto(state)] : [])));
const rulesHolding = once(() => inverse(parser.symbols.length, parser.rules.length, rhsOf));
const problemsIn = once(() => inverse(parser.states.length, problems.length, index => problems[index].cases.map(it => it.state)));

const symbolLink = symbol => html("a", { href: `#symbol-${symbol}`, class: isToken(symbol) && "token" }, nameOf(symbol));
const ruleLink = rule => link(`rule-${rule}`, rule);
const stateLink = state => link(`state-${state}`, state);
const tokenSet = list => folded(parser.lists[list], symbolLink);

const [arrow, nothing] = parser?.isTextbook ? [" → ", "ε"] : [": ", "%empty"];

/** A rule, with a dot if one is given. */
function itemView(rule, dot) {
  const words = rhsOf(rule).map(symbolLink);
  if (dot !== undefined) words.splice(dot, 0, html("span", { class: "dot" }, "•"));
  return [symbolLink(parser.rules[rule].lhs), arrow, words.length ? spaced(words) : faint(nothing)];
}

function usersOf(symbol) {
  const owners = new Set(rulesHolding()[symbol].map(rule => parser.rules[rule].lhs));
  return folded([...owners], symbolLink);
}

function ruleRow(rule) {
  const states = folded(statesReducing()[rule], stateLink, " ", 6);
  return row(`rule-${rule}`, code(faint(rule)), code(itemView(rule)),
    code(faint(parser.rules[rule].at)), code(states ? [faint("reduced in "), states] : faint("never reduced")));
}

function nonterminalCard(symbol) {
  const { name, rules, isNullable, first, follow } = parser.symbols[symbol];
  return card(`symbol-${symbol}`, false, [name, isNullable && badge("can be empty")],
    syntaxDiagram(symbol),
    html("div", { class: "picture" }, html("table", {}, rules.map(ruleRow))),
    facts(["FIRST", tokenSet(first)], ["FOLLOW", tokenSet(follow)], ["Used in", usersOf(symbol)],
      ["Leads to states", folded(statesAfter()[symbol], stateLink)]));
}

function grammarSection() {
  const cards = paged("nonterminal", parser.tokenCount, parser.symbols.length, nameOf, symbols => symbols.map(nonterminalCard));
  revealers.symbol = symbol => revealers[isToken(symbol) ? "token" : "nonterminal"]?.(symbol);
  revealers.rule = rule => parser.rules[rule] && revealers.symbol(parser.rules[rule].lhs);
  return cards;
}

function setsSection() {
  const setsRow = symbol => {
    const { isNullable, first, follow } = parser.symbols[symbol];
    return row(null, code(symbolLink(symbol)), code(tokenSet(first), isNullable && " ε"), code(tokenSet(follow)));
  };
  return paged("sets", parser.tokenCount + 1, parser.symbols.length, nameOf,
    symbols => wideTable(["Nonterminal", "FIRST", "FOLLOW"], symbols.map(setsRow)));
}

function tokensSection() {
  const tokenRow = token => {
    const { name, declaredAs, precedence } = parser.symbols[token];
    return row(`symbol-${token}`, code(name, " ", faint(declaredAs)), code(precedence), code(usersOf(token)),
      code(folded(statesAfter()[token], stateLink, " ", 8)));
  };
  return paged("token", 0, parser.tokenCount, nameOf,
    tokens => wideTable(["Token", "Precedence", "Used in", "Leads to states"], tokens.map(tokenRow)));
}

function itemTable(state, items) {
  const lookaheads = new Map(parser.states[state].lookaheads);
  const itemRow = ([rule, dot]) => {
    const tokens = dot === rhsOf(rule).length && lookaheads.has(rule) && ["  [", tokenSet(lookaheads.get(rule)), "]"];
    return row(null, code(ruleLink(rule)), code(itemView(rule, dot), tokens));
  };
  return html("table", {}, items.map(itemRow));
}

function stateActions(state) {
  const { shifts, gotos, reductions = [], byDefault = [], errors = [], settled = [] } = parser.states[state];
  const moves = list => folded(parser.lists[list], target => [symbolLink(symbolInto(target)), faint("→"), stateLink(target)], ", ");
  const reduction = rule => (rule < parser.acceptRules ? "accept" : ["rule ", ruleLink(rule), " (", symbolLink(parser.rules[rule].lhs), ")"]);
  const settlement = ([rule, token, text]) => html("div", {}, "rule ", ruleLink(rule), " against ", symbolLink(token), ": ", text);
  return [
    ["Shift", moves(shifts)],
    ...reductions.map(([rule, tokens]) => ["Reduce", [reduction(rule), " on ", tokenSet(tokens)]]),
    ["Error on", folded(errors, symbolLink)],
    ...byDefault.map(rule => ["By default", [rule >= parser.acceptRules && "reduce ", reduction(rule)]]),
    ["Go to", moves(gotos)],
    ["Precedence", folded(settled, settlement, "", 4)],
  ];
}

function stateCard(state) {
  const closure = closureOf(state).map(rule => [rule, 0]);
  const isShown = ([rule]) => closure.length <= 4 || !rhsOf(rule).length;
  const [shown, others] = [closure.filter(isShown), closure.filter(item => !isShown(item))];
  const conflicts = problemsIn()[state];
  const path = pathTo()(state).slice(1).map(step => link(`state-${step}`, nameOf(symbolInto(step))));
  return card(`state-${state}`, conflicts.length > 0,
    [`State ${state}`, conflicts.map(index => link(`problem-${index}`, badge(`conflict ${index + 1}`, true)))],
    itemTable(state, [...parser.states[state].kernel, ...shown]),
    others.length > 0 && lazy(`${counted(others.length, "more item")} in the closure`, () => itemTable(state, others)),
    facts(...stateActions(state), ["Shortest path", path.length > 0 && spaced(path)],
      ["From states", folded(statesBefore()[state], stateLink)]));
}

const statesSection = () => paged("state", 0, parser.states.length, state => `State ${state}`, states => states.map(stateCard));
