// The sections on conflicts, and on what the grammar has to no purpose.

const withDot = text => spaced(text.split(/(?<=^| )•(?= |$)/), null).map(part => part ?? html("span", { class: "dot" }, "•"));

function exampleFacts(side) {
  return facts(["Example", side.symbols && withDot(side.symbols)], ["As text", side.text && withDot(side.text)]);
}

function sideView(side, hasOwnExample) {
  const [before, marked, after] = side.line;
  const tree = side.tree && treePicture(side.tree);
  // Wide trees go one under the other.
  const basis = Math.max(350, 0.8 * (tree?.firstChild.getAttribute("width") ?? 0));
  return html("div", { class: "side", style: `flex-basis: ${basis}px` },
    html("h4", {}, prose(side.action), side.isChosen && badge("chosen")),
    html("pre", {}, link(`rule-${side.rule}`, side.at), "  ", faint(before), html("mark", {}, marked), faint(after)),
    hasOwnExample && exampleFacts(side),
    tree);
}

function caseView({ state, token, verdict, hasOneExample, sides }) {
  return [
    html("p", {}, "In ", link(`state-${state}`, `state ${state}`), ", before ", code(symbolLink(token)), ". ", verdict && prose(verdict)),
    hasOneExample && exampleFacts(sides[0]),
    html("div", { class: "sides" }, sides.map(side => sideView(side, !hasOneExample))),
  ];
}

function problemCard(index) {
  const { title, cause, isExpected, fixes = [], cases: [leader, ...others] } = problems[index];
  const otherCase = it => lazy(`State ${it.state}, before ${nameOf(it.token)}`, () => caseView(it));
  return card(`problem-${index}`, !isExpected,
    [`${index + 1}. ${title}`, leader.isAmbiguous && badge("ambiguous", true), isExpected && badge("expected")],
    html("p", {}, "Cause: ", prose(cause), "."),
    caseView(leader),
    fixes.map(fix => html("pre", { class: "fix" }, fix)),
    others.length > 0 && lazy(`${counted(others.length, "more conflict")} with this cause`, () => others.map(otherCase)));
}

function conflictsSection() {
  if (!problems.length) return html("p", { class: "card" }, "The grammar has no conflicts.");
  const counts = `${parser.shiftReduce} shift/reduce and ${parser.reduceReduce} reduce/reduce`;
  return [
    html("p", { class: "faint" }, `${counts}, with ${counted(problems.length, "cause")}.`),
    paged("problem", 0, problems.length, index => `Problem ${index + 1}`, indices => indices.map(problemCard)),
  ];
}

function remarksSection() {
  const { neverReduced = [], neverReturned = [], remarks = [] } = parser;
  const all = [
    ...neverReduced.map(rule => () => ["Never reduced, because of conflicts: ", code(ruleLink(rule), " ", itemView(rule))]),
    ...neverReturned.map(token => () => ["The lexer never returns ", code(symbolLink(token)), "."]),
    ...remarks.map(text => () => prose(text)),
  ];
  return all.length > 0 && html("div", { class: "card" }, folded(all, make => html("div", {}, make()), "", 12));
}
