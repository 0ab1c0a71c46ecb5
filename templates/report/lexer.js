// The section on the lexer. State 0 of its DFA is the dead one, and is not shown.

const MOST_DRAWN_STATES = 300;

/** Pairs of a label and a target. */
function dfaEdges(state) {
  const { moves = [] } = lexer.states[state];
  return range(0, moves.length / 2).map(index => [lexer.labels[moves[2 * index]], moves[2 * index + 1]]);
}

const dfaTargets = state => dfaEdges(state).map(([, target]) => target);
const acceptedIn = state => lexer.states[state].accepts ?? [];
const dfaPathTo = once(() => shortestPaths(lexer.entries.map(entry => entry.state), dfaTargets));
const statesAccepting = once(() => inverse(lexer.rules.length, lexer.states.length, acceptedIn));
const dfaLink = state => link(`dfa-${state}`, state);

function patternRow(rule) {
  const { pattern, at } = lexer.rules[rule];
  return row(`pattern-${rule}`, code(faint(at)), code(pattern),
    code(folded(statesAccepting()[rule], dfaLink, " ", 10) ?? badge("never matches", true)));
}

function dfaRow(state) {
  const path = dfaPathTo()(state);
  const labels = path.slice(1).map((target, index) => dfaEdges(path[index]).find(edge => edge[1] === target)[0]);
  const entry = lexer.entries.find(it => it.state === path[0]);
  return row(`dfa-${state}`, code(state),
    code(faint(`<${entry.name}>`), folded(labels, label => label, "")),
    code(folded(acceptedIn(state), rule => link(`pattern-${rule}`, lexer.rules[rule].pattern), ", ", 2)),
    code(folded(dfaEdges(state), ([label, target]) => [label, faint("→"), dfaLink(target)], ", ")));
}

function lexerSection() {
  const { rules = [], entries, states, nfaStates, dfaStates, classCount } = lexer;
  const live = range(1, states.length);
  const sizes = `${counted(rules.length, "rule")}. The NFA has ${counted(nfaStates, "state")}, the DFA ${dfaStates.toLocaleString("en")}, `
    + `and the minimal DFA ${live.length.toLocaleString("en")}, over ${classCount} classes of bytes.`;
  const entryView = ({ name, state }) => [name, faint("→"), state ? dfaLink(state) : "no rules"];
  const isDrawn = live.length > 0 && live.length <= MOST_DRAWN_STATES;
  return [
    html("p", { class: "faint" }, sizes),
    html("div", { class: "card" },
      isDrawn && automatonPicture(entries.filter(it => it.state), state => dfaPathTo()(state).at(-2), dfaEdges, state => acceptedIn(state).length > 0),
      facts(["Starts", folded(entries, entryView, ", ")])),
    paged("pattern", 0, rules.length, rule => `Rule at ${rules[rule].at}`,
      part => wideTable(["Rule", "Pattern", "Accepted in DFA states"], part.map(patternRow))),
    paged("dfa", 1, states.length, state => `DFA state ${state}`,
      part => wideTable(["DFA state", "Shortest path", "Accepts", "Moves"], part.map(dfaRow))),
  ];
}
