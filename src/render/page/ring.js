// The ring after one round. Node 0 is on top, and +1 runs clockwise on the screen.

const RADIUS = 160;
const TOKEN_PITCH = 27;

function polar(node, radius) {
  const angle = (2 * Math.PI * node) / n;
  return { x: radius * Math.sin(angle), y: -radius * Math.cos(angle) };
}

function drawRing(round, selected, select) {
  const cells = cellsAfter(round).filter((cell) => !cell.crashed);
  const fault = run.events.find((event) => event.kind === "violation" && event.round <= round);
  const parts = [svg("circle", { class: "track", r: RADIUS })];
  if (fault && fault.node !== null) parts.push(faultStar(fault.node));
  parts.push(...nodeMarks(), ...moveArrows(cells), ...centreLines(round, cells, fault));
  const byNode = groupsOf(cells, (cell) => cell.settled);
  for (const group of byNode) {
    const stack = byNode.filter((other) => other[0].node === group[0].node);
    const at = polar(group[0].node, RADIUS + 24 + stack.indexOf(group) * (stack.length > 2 ? 22 : TOKEN_PITCH));
    parts.push(token(group, at, selected, select));
  }
  byId("ring").replaceChildren(...parts);
}

function nodeMarks() {
  const labelEvery = n <= 40 ? 1 : n <= 100 ? 5 : 10;
  return run.ports.flatMap((port, node) => {
    const { x: cx, y: cy } = polar(node, RADIUS);
    const tooltip = svg("title", {}, `node ${node}: its lower port leads ${signed(port)}`);
    const dot = svg("circle", { class: "node", cx, cy, r: Math.min(4, 160 / n) }, tooltip);
    return node % labelEvery ? [dot] : [dot, svg("text", { class: "caption", ...polar(node, RADIUS - 17) }, node)];
  });
}

// An arrow for each move of the round: honest ones outside the track, Byzantine ones inside.
function moveArrows(cells) {
  return groupsOf(cells.filter((cell) => cell.step), (cell) => cell.step).map(([{ node, step, byzantine }]) => {
    const radius = RADIUS + (byzantine ? -4 : 4);
    const at = (nodesBack, outwards = 0) => Object.values(polar(node - step * nodesBack, radius + outwards)).join(" ");
    const [tip, barb] = [Math.min(0.2, n / 150), Math.min(0.5, n / 70)];
    const shaft = `M ${at(1 - tip)} A ${radius} ${radius} 0 0 ${step > 0 ? 1 : 0} ${at(tip)}`;
    const head = `M ${at(barb, 4)} L ${at(tip)} L ${at(barb, -4)}`;
    return svg("path", { class: byzantine ? "move byzantine" : "move", d: `${shaft} ${head}` });
  });
}

function faultStar(node) {
  const { x: cx, y: cy } = polar(node, RADIUS + 24);
  const rays = Array.from({ length: 20 }, (_, ray) => {
    const [reach, angle] = [ray % 2 ? 19 : 29, (ray * Math.PI) / 10];
    return `${cx + reach * Math.sin(angle)},${cy + reach * Math.cos(angle)}`;
  });
  return svg("polygon", { class: "fault", points: rays.join(" ") });
}

function centreLines(round, cells, fault) {
  const lines = [["round", round ? `round ${round}` : "start"], ["caption", round ? phaseOf(round) : ""]];
  const liars = cells.filter((cell) => cell.byzantine && cell.shows);
  for (const liar of liars.slice(0, 3)) lines.push(["lie", `\u25c6 ${nameOf(liar)} shows ${liar.shows}`]);
  if (liars.length > 3) lines.push(["lie", `and ${liars.length - 3} more lie`]);
  const crashed = cellsAfter(round).filter((cell) => cell.crashed);
  if (crashed.length) lines.push(["lie", `\u2715 crashed: ${crashed.map(nameOf).join(", ")}`]);
  if (fault) lines.push(["alarm", `\u2297 ${run.breach.name}${fault.node === null ? "" : ` on node ${fault.node}`}`]);
  const clipped = (text) => (text.length > 34 ? text.slice(0, 33) + "\u2026" : text);
  return lines.map(([kind, text], line) => svg("text", { class: kind, y: line ? line * 18 - 26 : -34 }, clipped(text)));
}

// A disc for honest robots, a square once they settle, a diamond for Byzantine ones.
// A click selects the group's robots in turn.
function token(group, { x, y }, selected, select) {
  const [cell] = group;
  const isSingle = group.length === 1;
  const size = isSingle ? Math.min(n > 20 ? 10 : 13, 480 / n) : 14;
  const reach = Math.max(size, 10) + 6;
  const shape = cell.byzantine
    ? svg("polygon", { points: `${-reach},0 0,${-reach} ${reach},0 0,${reach}` })
    : svg("rect", { x: -size, y: -size, width: 2 * size, height: 2 * size, rx: cell.settled ? 1 : size });
  const name = nameOf(cell);
  const text = !isSingle ? `\u00d7${group.length}` : name.length > 3 || (size < 8 && !cell.byzantine) ? "" : name;
  const position = group.findIndex((member) => member.robot === selected);
  const kind = cell.byzantine ? "byzantine" : isSingle ? "single" : "group";
  const attributes = {
    class: `token ${kind} ${position < 0 ? "" : "selected"}`,
    transform: `translate(${x} ${y})`,
    onclick: () => select(group[(position + 1) % group.length].robot),
  };
  return svg("g", attributes, shape, svg("text", {}, text), svg("title", {}, group.map(nameOf).join(", ")));
}
