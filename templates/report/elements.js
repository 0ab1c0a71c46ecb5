// The data, and ways to build the page. Text only ever enters it as text nodes.

const { files, problems = [], parser, lexer } = JSON.parse(document.getElementById("data").textContent);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) if (value) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const link = (id, ...children) => html("a", { href: `#${id}` }, children);
const faint = (...children) => html("span", { class: "faint" }, children);
const badge = (text, isAlarm) => html("span", { class: isAlarm ? "badge alarm" : "badge" }, text);
const card = (id, isAlarm, title, ...body) =>
  html("article", { id, class: isAlarm ? "card alarm" : "card" }, html("h3", {}, title), body);
const row = (id, ...cells) => html("tr", { id }, cells.map(cell => html("td", {}, cell)));
const code = (...children) => html("code", {}, children);
const spaced = (nodes, gap = " ") => nodes.flatMap((node, index) => (index ? [gap, node] : [node]));
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const range = (start, end) => Array.from({ length: Math.max(end - start, 0) }, (_, index) => start + index);

function wideTable(headings, rows) {
  const head = html("tr", {}, headings.map(heading => html("th", {}, heading)));
  return html("div", { class: "card" }, html("table", { class: "wide" }, head, rows));
}

/** Pairs of a name and a value. Those with no value are left out. */
function facts(...pairs) {
  const rows = pairs.filter(([, value]) => value)
    .map(([name, value]) => html("tr", {}, html("th", {}, name), html("td", {}, value)));
  return html("table", { class: "facts" }, rows);
}

/** A sentence with its `names` set as code. */
const prose = text => text.split(/`((?:'`'|[^`])*)`/).map((part, index) => (index % 2 ? code(part) : part));

/** The first items of a list, and a button for the rest. */
function folded(items, show, gap = " ", most = 24) {
  if (!items.length) return null;
  const shown = items.length > most + 4 ? most : items.length;
  const node = html("span", {}, spaced(items.slice(0, shown).map(item => show(item)), gap));
  if (shown < items.length) {
    const more = html("button", {}, `${items.length - shown} more`);
    more.onclick = () => more.replaceWith(html("span", {}, spaced(items.slice(shown).map(item => show(item)), gap)));
    node.append(gap, more);
  }
  return node;
}

/** A `<details>` that is filled when it is first opened. */
function lazy(title, make) {
  const node = html("details", {}, html("summary", {}, title));
  let isFilled = false;
  node.unfold = () => {
    if (!isFilled) fill(node, {}, [make()]);
    isFilled = node.open = true;
  };
  node.ontoggle = () => node.open && node.unfold();
  return node;
}

/** For each kind of id, such as `state`, what brings the element of a number onto the page. */
const revealers = {};

/** The items `start..end`: all at once if they are few, and otherwise in parts that open on demand. */
function paged(kind, start, end, name, make) {
  if (end - start <= 120) return make(range(start, end));
  const size = end - start > 10000 ? 250 : 50;
  const parts = range(0, Math.ceil((end - start) / size)).map(index => {
    const [first, last] = [start + index * size, Math.min(start + (index + 1) * size, end) - 1];
    return lazy(`${name(first)} … ${name(last)}`, () => make(range(first, last + 1)));
  });
  revealers[kind] = number => parts[Math.floor((number - start) / size)]?.unfold();
  return parts;
}

/** Computes a value when it is first asked for. */
function once(make) {
  let value;
  return () => (value ??= make());
}

/** For each of `count` targets, the sources below `sourceCount` that lead to it. */
function inverse(count, sourceCount, targetsOf) {
  const sources = range(0, count).map(() => []);
  for (let source = 0; source < sourceCount; source++) {
    for (const target of targetsOf(source)) if (sources[target].at(-1) !== source) sources[target].push(source);
  }
  return sources;
}

/** Searches breadth first, and gives what finds the states on a shortest path to a state. */
function shortestPaths(starts, targetsOf) {
  const parents = new Map(starts.map(start => [start, null]));
  for (const state of parents.keys()) {
    for (const target of targetsOf(state)) if (!parents.has(target)) parents.set(target, state);
  }
  return state => {
    const path = [];
    for (; parents.has(state); state = parents.get(state)) path.push(state);
    return path.reverse();
  };
}
