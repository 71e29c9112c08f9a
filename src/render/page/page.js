// The controls, and the views that follow the current round and the selected robot.

const PLAY_MILLISECONDS = Math.max(40, Math.min(600, 20000 / (last - first)));
const { left, right, top: plotTop, bottom: plotBottom } = run.axes;
const roundWidth = (right - left) / (last - first);
const nodeHeight = (plotBottom - plotTop) / n;
const xOf = (round) => left + (round - first) * roundWidth;
const rowOf = (node) => (node + n - run.axes.lowest) % n;
const yOf = (row) => plotBottom - (row + 0.5) * nodeHeight;
const isShown = (round) => first <= round && round <= last;

const diagram = document.querySelector("#diagram svg");
const cursor = svg("rect", { id: "cursor", y: plotTop, height: plotBottom - plotTop });
const trail = svg("path", { id: "trail" });
const view = { round: first, selected: null, timer: null };

function goTo(round) {
  view.round = Math.max(first, Math.min(last, round));
  draw();
}

function seek(round) {
  pause();
  goTo(round);
}

function select(robot) {
  view.selected = robot;
  trail.setAttribute("d", robot === null ? "" : trailOf(robot));
  draw();
}

function pause() {
  clearInterval(view.timer);
  view.timer = null;
  byId("play").textContent = "Play";
}

function togglePlay() {
  if (view.timer) return pause();
  if (view.round === last) goTo(first);
  view.timer = setInterval(() => (view.round + 1 < last ? goTo(view.round + 1) : seek(last)), PLAY_MILLISECONDS);
  byId("play").textContent = "Pause";
}

function trailOf(robot) {
  const legs = cellsByFrame.filter((cells) => !cells[robot].crashed).map((cells, frame) => {
    const [cell, round] = [cells[robot], first + frame];
    const [from, to] = [rowOf(origin(cell)), rowOf(cell.node)];
    const end = `${xOf(round)} ${yOf(to)}`;
    if (frame === 0) return `M ${end}`;
    if (to - from === cell.step) return `L ${end}`;
    const edge = (row) => `${xOf(round - 0.5)} ${yOf(row)}`;
    return `L ${edge(from + cell.step / 2)} M ${edge(to - cell.step / 2)} L ${end}`;
  });
  return legs.join(" ");
}

function draw() {
  const { round, selected } = view;
  const width = round === first ? 2 : Math.max(2, roundWidth);
  cursor.setAttribute("x", xOf(round) - width);
  cursor.setAttribute("width", width);
  byId("scrubber").value = round;
  byId("now").textContent = round ? `after round ${round} of ${last}, ${phaseOf(round)}` : "before round 1";
  byId("back").disabled = round === first;
  byId("forward").disabled = round === last;
  byId("story").querySelectorAll("button").forEach((button, index) => {
    button.classList.toggle("current", run.events[index].round === round);
  });
  drawRing(round, selected, select);
  drawInspector(round, selected);
  drawRoster(round, selected);
}

function drawInspector(round, selected) {
  if (selected === null) {
    const hint = "Select a robot, on the ring or below, to see its memory, what it read and why it moved. " +
      "On the ring, \u00d75 is a group of five, a square has settled and a diamond is Byzantine.";
    return byId("inspector").replaceChildren(html("p", { class: "hint" }, hint));
  }
  const cell = cellsAfter(round)[selected];
  const before = cellsAfter(round - 1)?.[selected];
  const acts = round > 0 && !before?.terminated && !cell.crashed;
  const move = cell.step ? `${signed(cell.step)}, from node ${origin(cell)} to ${cell.node}` : `stays on node ${cell.node}`;
  const facts = [
    ["Memory before", acts && before?.state],
    ["Showed", acts && (cell.shows || "nothing")],
    ["Read", acts && !cell.byzantine && (cell.read || "nothing")],
    acts ? ["Move", move + (cell.follows ? `, following robot ${cell.follows}` : "")] : ["Node", `${cell.node}`],
    ["Why", cell.reason],
    ["Memory now", cell.state],
    ["Its clockwise", !cell.byzantine && signed(cell.sense)],
    ["Status", [cell.settled && "settled", cell.terminated && "terminated", cell.crashed && "crashed"].filter(Boolean).join(", ")],
  ];
  const rows = facts.filter(([, value]) => value).flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);
  const title = `${cell.byzantine ? "Byzantine robot" : "Robot"} ${cell.id} ${round ? `in round ${round}` : "at the start"}`;
  byId("inspector").replaceChildren(html("h2", {}, title), html("dl", {}, ...rows));
}

function drawRoster(round, selected) {
  const focused = document.activeElement?.dataset.robot;
  const chip = (cell) => html("button", {
    class: cell.byzantine || cell.crashed ? "chip byzantine" : "chip",
    "data-robot": cell.id,
    "aria-pressed": cell.robot === selected,
    onclick: () => select(cell.robot === selected ? null : cell.robot),
  }, nameOf(cell));
  const stateOf = (cell) => (cell.byzantine ? `shows ${cell.shows || "nothing"}` : cell.crashed ? "crashed" : cell.state);
  const rows = groupsOf(cellsAfter(round), stateOf).map((group) => html("tr", {},
    html("td", {}, `node ${group[0].node}`), html("td", {}, ...group.map(chip)), html("td", {}, stateOf(group[0]))));
  byId("roster").replaceChildren(...rows);
  if (focused) document.querySelector(`[data-robot="${focused}"]`).focus({ preventScroll: true });
}

function tellStory() {
  const { breach } = run;
  byId("verdict").textContent = breach ? `${breach.name} violated in round ${breach.round}` : "holds";
  byId("verdict").classList.toggle("violated", Boolean(breach));
  byId("cast").textContent = run.cast;
  byId("description").textContent = run.description;
  byId("remarks").textContent = run.remarks.join(" ");
  for (const event of run.events) {
    const button = html("button", { onclick: () => seek(event.round) },
      html("span", { class: "number" }, event.number ?? ""),
      html("span", { class: "when" }, event.when),
      html("span", { class: event.kind }, event.text));
    button.disabled = !isShown(event.round);
    byId("story").append(html("li", {}, button));
  }
}

function scrubDiagram(event) {
  if (event.buttons !== 1) return;
  const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(diagram.getScreenCTM().inverse());
  seek(first + Math.ceil((x - left) / roundWidth));
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  // On a button, space presses that button.
  if (event.key === " " && event.target.matches("button")) return;
  const stride = event.shiftKey ? 10 : 1;
  const action = {
    arrowleft: () => seek(view.round - stride),
    arrowright: () => seek(view.round + stride),
    home: () => seek(first),
    end: () => seek(last),
    " ": togglePlay,
    v: () => byId("jump").click(),
    escape: () => select(null),
  }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

// A link may end in #round=17&robot=4.
function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const robot = run.robots.findIndex(({ id }) => id === link.get("robot"));
  select(robot < 0 ? null : robot);
  seek(parseInt(link.get("round"), 10) || first);
}

diagram.append(trail, cursor);
diagram.onpointerdown = diagram.onpointermove = scrubDiagram;
Object.assign(byId("scrubber"), { min: first, max: last, oninput: (event) => seek(Number(event.target.value)) });
byId("back").onclick = () => seek(view.round - 1);
byId("forward").onclick = () => seek(view.round + 1);
byId("play").onclick = togglePlay;
byId("jump").onclick = () => seek(run.breach.round);
byId("jump").disabled = byId("jump").hidden = !run.breach || !isShown(run.breach.round);
document.onkeydown = onKey;
window.onhashchange = followLink;
tellStory();
followLink();
