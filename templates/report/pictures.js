// Derivation trees, syntax diagrams and automata, as SVG.

const BOX_HEIGHT = 24;
const BEND = 10;

/** Characters of East Asian scripts, and emoji, take two columns. */
const textWidth = text => 7.9 * [...text].reduce((sum, it) => sum + (it >= "\u2e80" ? 2 : 1), 0);
const boxWidth = text => textWidth(text) + 18;
const line = (d, kind) => svg("path", { d, class: kind });

function picture(description, width, height, ...parts) {
  // It shrinks a little to fit, and past that it scrolls.
  const size = { width, height, viewBox: `0 0 ${width} ${height}`, style: `min-width: ${0.75 * width}px` };
  return html("div", { class: "picture" }, svg("svg", { ...size, role: "group", "aria-label": description }, parts));
}

/** A link in a box, centred on a point. Tokens and accepting states are round. */
function box(id, text, x, y, kind) {
  const width = boxWidth(text);
  const shape = { x: x - width / 2, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: kind === "token" ? 12 : 3 };
  return svg("a", { href: id && `#${id}`, class: kind }, svg("rect", shape), svg("text", { x, y }, text));
}

const symbolBox = (symbol, x, y, kind) =>
  box(`symbol-${symbol}`, nameOf(symbol), x, y, kind ?? (isToken(symbol) ? "token" : ""));

/** The nodes of a tree in preorder, each with its parent and its children. */
function treeNodes(preorder) {
  const [nodes, path] = [[], []];
  const add = (depth, symbol, kind) => {
    const node = { depth, symbol, kind, parent: path[depth - 1], children: [] };
    node.parent?.children.push(node);
    nodes.push((path[depth] = node));
  };
  preorder.forEach(([depth, symbol, kind], index) => {
    add(depth, symbol, kind);
    if (kind === "empty" && !(preorder[index + 1]?.[0] > depth)) add(depth + 1, symbol, "nothing");
  });
  return nodes;
}

/** The leaves stand in one row and spell the example. The rule at the conflict is red. */
function treePicture(preorder) {
  const [nodes, step] = [treeNodes(preorder), 42];
  const isMark = node => node.kind === "dot" || node.kind === "nothing";
  for (const node of [...nodes].reverse()) {
    node.inner = node.children.reduce((sum, child) => sum + child.width, 0);
    node.width = Math.max(node.inner, isMark(node) ? 20 : boxWidth(nameOf(node.symbol)) + 10);
  }
  nodes[0].left = 2;
  const bottom = 14 + step * nodes.reduce((most, node) => Math.max(most, node.depth), 0);
  for (const node of nodes) {
    let left = node.left + (node.width - node.inner) / 2;
    for (const child of node.children) [child.left, left] = [left, left + child.width];
    node.x = node.left + node.width / 2;
    node.y = node.children.length ? 14 + step * node.depth : bottom;
  }
  // A node stands over the middle of its children, as far as its room allows.
  for (const node of nodes.filter(node => node.children.length).reverse()) {
    const joined = node.children.filter(child => child.kind !== "dot");
    const slack = (node.width - boxWidth(nameOf(node.symbol))) / 2;
    const offset = joined.length ? (joined[0].x + joined.at(-1).x) / 2 - node.x : 0;
    node.x += Math.max(-slack, Math.min(offset, slack));
  }
  const hot = nodes.find(node => node.kind === "dot")?.parent;
  const edges = nodes.filter(node => node.parent && node.kind !== "dot").map(({ x, y, parent }) => {
    const [top, middle] = [parent.y + 12, parent.y + step / 2];
    return line(`M${parent.x} ${top}V${middle}H${x}V${y - 12}`, parent === hot && "hot");
  });
  const shapes = nodes.map(({ x, y, kind, symbol }, index) => isMark(nodes[index])
    ? svg("text", { x, y, class: kind }, kind === "dot" ? "•" : "ε")
    : symbolBox(symbol, x, y, nodes[index] === hot ? "hot" : null));
  return picture("Derivation tree", nodes[0].width + 4, bottom + 16, edges, shapes);
}

// A track is part of a syntax diagram. It is entered at (x, y), left at (x + width, y), and reaches
// `depth` below that line.

/** A symbol by its number, or the name of what has no entry of its own. */
function symbolTrack(symbol) {
  const isName = typeof symbol === "string";
  const width = boxWidth(isName ? symbol : nameOf(symbol));
  const draw = (x, y) => (isName ? box(null, symbol, x + width / 2, y) : symbolBox(symbol, x + width / 2, y));
  return { width, depth: 0, draw };
}

function sequence(tracks) {
  const gap = 14;
  return {
    width: tracks.reduce((sum, track) => sum + track.width + gap, gap),
    depth: tracks.reduce((most, track) => Math.max(most, track.depth), 0),
    draw: (x, y) => [line(`M${x} ${y}h${gap}`), tracks.map(track => {
      const start = x + gap;
      x = start + track.width;
      return [track.draw(start, y), line(`M${x} ${y}h${gap}`)];
    })],
  };
}

/** Tracks one under the other. With `loops`, all but the first lead back, in that direction. */
function stack(tracks, loops) {
  if (tracks.length === 1) return tracks[0];
  const [r, step] = [BEND, BOX_HEIGHT + 8];
  const width = tracks.reduce((most, track) => Math.max(most, track.width), 0) + 4 * r;
  const draw = (x, y) => {
    let drop = 0;
    return tracks.map((track, index) => {
      const [level, fall] = [y + drop, drop - 2 * r];
      const [left, right] = [x + 2 * r, x + width - 2 * r];
      const turn = loops ? -r : r;
      drop += track.depth + step;
      const rails = index === 0 ? `M${x} ${y}H${left}M${right} ${y}h${2 * r}`
        : `M${x + r - turn} ${y}q${turn} 0 ${turn} ${r}v${fall}q0 ${r} ${r} ${r}`
          + `M${right} ${level}q${r} 0 ${r} ${-r}v${-fall}q0 ${-r} ${turn} ${-r}`;
      const arrow = loops && index > 0 && line(`M${loops === "backwards" ? x + r : right + r} ${level - 20}l4 8h-8z`, "arrow");
      return [line(`${rails}M${left + track.width} ${level}H${right}`), arrow, track.draw(left, level)];
    });
  };
  return { width, depth: tracks.reduce((sum, track) => sum + track.depth + step, -step), draw };
}

/** A track from its data. On the way back of a loop, a sequence runs from right to left. */
function trackOf(data, isBackwards) {
  if (!Array.isArray(data)) return symbolTrack(data);
  const [kind, ...parts] = data;
  const tracks = parts.map((part, index) => trackOf(part, isBackwards !== (kind === "loop" && index > 0)));
  if (kind === "sequence") return sequence(isBackwards ? tracks.reverse() : tracks);
  return stack(tracks, kind === "loop" && (isBackwards ? "forwards" : "backwards"));
}

/** `list: item | list ',' item` is drawn as a loop, and other recursion as it is written. */
function withLoops(symbol) {
  const { diagram } = parser.symbols[symbol];
  const bodies = diagram.slice(1).map(body => body.slice(1));
  const track = body => ["sequence", ...body];
  const choice = list => ["choice", ...list.map(track)];
  const isRecursive = body => body[0] === symbol && !body.includes(symbol, 1);
  const bases = bodies.filter(body => !isRecursive(body));
  const tails = bodies.filter(isRecursive).map(body => body.slice(1));
  if (!tails.length || !bases.length || bases.some(body => body.includes(symbol))) return diagram;
  const [base] = bases;
  const endsWithBase = tail => JSON.stringify(tail.slice(-base.length)) === JSON.stringify(base);
  if (bases.length === 1 && base.length && tails.every(endsWithBase)) {
    return ["loop", ...[base, ...tails.map(tail => tail.slice(0, -base.length))].map(track)];
  }
  const repeated = ["choice", track([]), ["loop", choice(tails), track([])]];
  return bases.length === 1 && !base.length ? repeated : track([choice(bases), repeated]);
}

function syntaxDiagram(symbol) {
  const track = sequence([trackOf(withLoops(symbol), false)]);
  const ends = line(`M2 8v12M5 8v12M${track.width + 5} 8v12m3 0v-12`);
  return picture(`Syntax of ${nameOf(symbol)}`, track.width + 12, track.depth + 30, ends, track.draw(5, 14));
}

/**
 * An automaton as the tree of its shortest paths, so that no lines cross. Loops are drawn above a
 * state, and its other moves are listed under it. `edgesOf` gives labels and targets. `kind` starts
 * the ids of the states.
 */
function automatonPicture(entries, parentOf, edgesOf, isAccepting, { kind = "dfa", title = "The DFA", stateName = String } = {}) {
  const [step, parts] = [190, []];
  const margin = entries.reduce((most, entry) => Math.max(most, textWidth(entry.name)), 0) + 50;
  const label = (text, x, y, suffix = "") => svg("text", { x, y, class: "label" },
    svg("title", {}, text), (text.length > 16 ? `${text.slice(0, 15)}…` : text) + suffix);
  const arrow = (state, x, y) => line(`M${x - boxWidth(stateName(state)) / 2} ${y}l-8 -4v8z`, "arrow");
  let width = 0;
  // Gives the lowest point drawn.
  const draw = (state, x, y) => {
    let [bottom, listed, childY] = [y + 12, 0, y];
    const isChild = target => target !== state && parentOf(target) === state;
    for (const [text, target] of edgesOf(state)) {
      if (target === state) {
        parts.push(line(`M${x - 6} ${y - 12}c-8 -16 20 -16 12 0`), label(text, x, y - 31));
      } else if (isChild(target)) {
        const trunk = childY === y ? `M${x} ${y}` : `M${x + 62} ${y}V${childY - BEND}q0 ${BEND} ${BEND} ${BEND}`;
        parts.push(line(`${trunk}H${x + step}`), arrow(target, x + step, childY), label(text, x + step - 70, childY - 8));
        const lowest = draw(target, x + step, childY);
        [bottom, childY] = [Math.max(bottom, lowest), lowest + 42];
      } else {
        const below = y + 8 + 14 * ++listed;
        parts.push(svg("a", { href: `#${kind}-${target}` }, label(text, x, below, `→${stateName(target)}`)));
        bottom = Math.max(bottom, below + 6);
      }
    }
    parts.push(box(`${kind}-${state}`, stateName(state), x, y, isAccepting(state) && "token"));
    width = Math.max(width, x + 70);
    return bottom;
  };
  let height = 0;
  for (const [state, name] of new Map(entries.map(it => [it.state, it.name]))) {
    const y = height + 42;
    parts.push(svg("text", { x: margin / 2 - 14, y }, name), arrow(state, margin, y));
    height = draw(state, margin, y);
  }
  return picture(title, width, height + 4, parts);
}
