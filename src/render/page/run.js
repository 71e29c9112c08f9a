// The run as data, and the helpers that put it in the page. Text is only ever added as text nodes.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);
const { first, last } = run;
const n = run.ports.length;
const violation = run.events.find((event) => event.kind === "violation");

// For each frame, one cell for each robot. The data lists only the cells that change.
const cellsByFrame = [];
for (const changes of run.changes) {
  const before = cellsByFrame.at(-1);
  const cells = before ? [...before] : [];
  for (const [robot, step, sense, settled, terminated, crashed, follows, texts] of changes) {
    const [state, fields, shows, read, reason] = texts.map((number) => run.texts[number]);
    cells[robot] = { step, sense, settled, terminated, crashed, follows, state, fields, shows, read, reason };
  }
  const nodeOf = (robot) => (before ? (before[robot].node + cells[robot].step + n) % n : run.robots[robot].node);
  cellsByFrame.push(cells.map((cell, robot) => ({ ...cell, ...run.robots[robot], robot, node: nodeOf(robot) })));
}

const cellsAfter = (round) => cellsByFrame[round - first];
const isShown = (round) => first <= round && round <= last;
const origin = (cell) => (cell.node - cell.step + n) % n;
const nameOf = (cell) => (cell.byzantine ? "B" : "") + cell.id;
// Whatever else a robot hides, the others read its ID.
const shownBy = (cell) => cell.shows || (cell.byzantine ? "only its true ID" : "only its ID");
const howGone = (cell) => (cell.byzantine ? "vanished" : "crashed");
// Edge e joins nodes e and e+1.
const missingEdgeIn = (round) => run.missingEdges[round - 1] ?? null;
const signed = (number) => (number > 0 ? "+1" : "\u22121");
const phaseOf = (round) => (round === 0 ? "start" : (run.phases.find((phase) => round <= phase.last)?.name ?? ""));

// The cells in groups of equal key, by node, and with Byzantine robots after honest ones.
function groupsOf(cells, key) {
  const groups = new Map();
  for (const cell of cells) {
    const name = JSON.stringify([cell.node, cell.byzantine, key(cell)]);
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(cell);
  }
  return [...groups.values()].sort(([a], [b]) => a.node - b.node || a.byzantine - b.byzantine);
}

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") element.onclick = value;
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS(byId("track").namespaceURI, tag), attributes, children);
