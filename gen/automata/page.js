// The section on the NFA, its subsets and the minimal DFA. Each state lists states of the automaton before.

function addAutomata(automata) {
  const kinds = ["nfa", "subset", "minimal"];
  const stateLink = (index, state) => link(`${kinds[index]}-${state}`, automata[index].states[state].name);
  addSection("automata", "Automata", null, automata.map(({ title, states }, index) => {
    const [kind, edgesOf] = [kinds[index], state => states[state].edges];
    const pathTo = shortestPaths([0], state => edgesOf(state).map(([, target]) => target));
    const stateRow = state => row(`${kind}-${state}`, code(states[state].name),
      code(folded(states[state].members, member => stateLink(index - 1, member), ", ")), code(states[state].accepts),
      code(folded(edgesOf(state), ([label, target]) => [label, faint("→"), stateLink(index, target)], "; ")));
    const isDrawn = states.length > 0 && states.length <= MOST_DRAWN_STATES;
    return [
      html("h3", {}, title),
      isDrawn && html("div", { class: "card" }, automatonPicture([{ name: "start", state: 0 }], state => pathTo(state).at(-2),
        edgesOf, state => states[state].accepts !== "", { kind, title, stateName: state => states[state].name })),
      paged(kind, 0, states.length, state => states[state].name,
        part => wideTable(["State", ["", "NFA states", "Subsets"][index], "Accepts", "Moves"], part.map(stateRow))),
    ];
  }));
}
