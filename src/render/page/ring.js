// The ring after one round. Node 0 is on top, and +1 runs clockwise on the screen.
// It is drawn in the screen's own pixels, so that its text has one size in every window.

// Outside the track a node has up to two tokens, for settled robots and for others. Byzantine ones stand inside.
const TOKEN_PITCH = 25;
const RIM = 20 + TOKEN_PITCH + 17;
// A click this near to a token is meant for it.
const AIM = 30;
let ringRadius = 0;
let tokens = [];

const spacing = (radius) => (2 * Math.PI * radius) / n;

function polar(node, radius) {
  const angle = (2 * Math.PI * node) / n;
  return { x: radius * Math.sin(angle), y: -radius * Math.cos(angle) };
}

painters.push(({ round, selected }) => {
  const side = Math.max(280, Math.min(byId("track").clientWidth, byId("track").clientHeight));
  ringRadius = side / 2 - RIM;
  const cells = cellsAfter(round).filter((cell) => !cell.crashed);
  const fault = violation?.round <= round ? violation : null;
  const groups = groupsOf(cells, (cell) => cell.settled);
  tokens = groups.map((group, index) => {
    const [{ node, byzantine }] = group;
    const isSecond = groups[index - 1]?.[0].node === node;
    return { group, ...polar(node, ringRadius + (byzantine ? -38 : isSecond ? 20 + TOKEN_PITCH : 20)) };
  });
  byId("track").setAttribute("viewBox", `${-side / 2} ${-side / 2} ${side} ${side}`);
  byId("track").replaceChildren(
    svg("circle", { class: "track", r: ringRadius }),
    ...(fault && fault.node !== null ? [faultStar(fault.node)] : []),
    ...(missingEdgeIn(round) === null ? [] : [barrier(missingEdgeIn(round))]),
    ...nodeMarks(),
    ...moveArrows(cells),
    svg("text", { class: "round" }, round ? `round ${round}` : "start"),
    ...tokens.map((it) => token(it, selected)),
  );
  byId("notes").replaceChildren(...notes(round, fault).map(([kind, text]) => html("p", { class: kind }, text)));
});

// A click selects a group's robots in turn.
byId("track").onclick = (event) => {
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("track").getScreenCTM().inverse());
  const distance = ({ x, y }) => Math.hypot(x - at.x, y - at.y);
  const [nearest] = tokens.filter((it) => distance(it) < AIM).sort((a, b) => distance(a) - distance(b));
  if (!nearest) return;
  const position = nearest.group.findIndex((cell) => cell.robot === view.selected);
  select(nearest.group[(position + 1) % nearest.group.length].robot);
};

function nodeMarks() {
  const labelEvery = [1, 2, 5, 10, 20].find((every) => every * spacing(ringRadius - 15) >= 19) ?? 50;
  return run.ports.flatMap((port, node) => {
    const { x: cx, y: cy } = polar(node, ringRadius);
    const tooltip = svg("title", {}, `node ${node}: its lower port leads ${signed(port)}`);
    const dot = svg("circle", { class: "node", cx, cy, r: Math.min(4, spacing(ringRadius) / 5) }, tooltip);
    const isLabelled = node % labelEvery === 0 && node + labelEvery <= n;
    return isLabelled ? [dot, svg("text", { class: "caption", ...polar(node, ringRadius - 15) }, node)] : [dot];
  });
}

// An arrow for each move of the round: honest ones outside the track, Byzantine ones inside.
function moveArrows(cells) {
  return groupsOf(cells.filter((cell) => cell.step), (cell) => cell.step).map(([{ node, step, byzantine }]) => {
    const radius = ringRadius + (byzantine ? -4 : 4);
    const at = (nodesBack, outwards = 0) => Object.values(polar(node - step * nodesBack, radius + outwards)).join(" ");
    const [tip, barb] = [Math.min(0.2, n / 150), Math.min(0.5, n / 70)];
    const shaft = `M ${at(1 - tip)} A ${radius} ${radius} 0 0 ${step > 0 ? 1 : 0} ${at(tip)}`;
    const head = `M ${at(barb, 4)} L ${at(tip)} L ${at(barb, -4)}`;
    return svg("path", { class: byzantine ? "move byzantine" : "move", d: `${shaft} ${head}` });
  });
}

// A bar across the middle of the missing edge.
function barrier(edge) {
  const [inner, outer] = [-9, 9].map((outwards) => polar(edge + 0.5, ringRadius + outwards));
  return svg("line", { class: "barrier", x1: inner.x, y1: inner.y, x2: outer.x, y2: outer.y });
}

function faultStar(node) {
  const { x: cx, y: cy } = polar(node, ringRadius + 20);
  const rays = Array.from({ length: 20 }, (_, ray) => {
    const [reach, angle] = [ray % 2 ? 17 : 25, (ray * Math.PI) / 10];
    return `${cx + reach * Math.sin(angle)},${cy + reach * Math.cos(angle)}`;
  });
  return svg("polygon", { class: "fault", points: rays.join(" ") });
}

// They stand under the ring, where a long one can wrap.
function notes(round, fault) {
  const lines = [];
  if (fault) lines.push(["alarm", `\u2297 ${run.breach.name}${fault.node === null ? "" : ` on node ${fault.node}`}`]);
  const liars = cellsAfter(round).filter((cell) => cell.byzantine && cell.shows);
  for (const liar of liars.slice(0, 3)) lines.push(["lie", `\u25c6 ${nameOf(liar)} shows ${liar.shows}`]);
  if (liars.length > 3) lines.push(["lie", `\u25c6 also lying: ${liars.slice(3).map(nameOf).join(", ")}`]);
  const crashed = cellsAfter(round).filter((cell) => cell.crashed);
  if (crashed.length) lines.push(["lie", `\u2715 ${howGone(crashed[0])}: ${crashed.map(nameOf).join(", ")}`]);
  const edge = missingEdgeIn(round);
  if (edge !== null) lines.push(["lie", `the edge between nodes ${edge} and ${(edge + 1) % n} is missing`]);
  return lines;
}

// A disc for honest robots, a square once they settle, a diamond for Byzantine ones.
function token({ group, x, y }, selected) {
  const [cell] = group;
  const isSingle = group.length === 1;
  const size = isSingle ? Math.min(12, spacing(ringRadius + 20) / 2 - 0.5) : 13;
  const shape = cell.byzantine
    ? svg("polygon", { points: "-17,0 0,-17 17,0 0,17" })
    : svg("rect", { x: -size, y: -size, width: 2 * size, height: 2 * size, rx: cell.settled ? 1 : size });
  const name = nameOf(cell);
  const text = !isSingle ? `\u00d7${group.length}` : name.length > 3 || (size < 7 && !cell.byzantine) ? "" : name;
  const kind = cell.byzantine ? "byzantine" : isSingle ? "single" : "group";
  const state = group.some((member) => member.robot === selected) ? "selected" : "";
  const attributes = { class: `token ${kind} ${state}`, transform: `translate(${x} ${y})` };
  return svg("g", attributes, shape, svg("text", {}, text), svg("title", {}, group.map(nameOf).join(", ")));
}
