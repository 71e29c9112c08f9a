// The selected robot's round in full, and the table of all robots.

const HINT = "Select a robot, on the ring or in the table, to see its memory, what it read and why it moved. " +
  "On the ring, \u00d75 is a group of five, a square has settled and a diamond is Byzantine.";

const memoryOf = (cell) => [cell.state, cell.fields].filter(Boolean).join("\n");

painters.push(({ round, selected }) => {
  byId("inspector").classList.toggle("open", selected !== null);
  if (selected === null) return byId("inspector").replaceChildren(html("p", { class: "hint" }, HINT));
  const cell = cellsAfter(round)[selected];
  const before = cellsAfter(round - 1)?.[selected];
  const acts = round > 0 && !before?.terminated && !cell.crashed;
  const move = cell.step ? `${signed(cell.step)}, from node ${origin(cell)} to ${cell.node}` : `stays on node ${cell.node}`;
  const facts = [
    ["Memory before", acts && before && memoryOf(before)],
    ["Showed", acts && shownBy(cell)],
    ["Read", acts && !cell.byzantine && (cell.read || "nothing")],
    acts ? ["Move", move + (cell.follows ? `, following robot ${cell.follows}` : "")] : ["Node", `${cell.node}`],
    ["Why", cell.reason],
    ["Memory now", memoryOf(cell)],
    ["Its clockwise", !cell.byzantine && signed(cell.sense)],
    ["Status", [cell.settled && "settled", cell.terminated && "terminated", cell.crashed && howGone(cell)].filter(Boolean).join(", ")],
  ];
  const rows = facts.filter(([, value]) => value).flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);
  const title = `${cell.byzantine ? "Byzantine robot" : "Robot"} ${cell.id} ${round ? `in round ${round}` : "at the start"}`;
  const close = html("button", { id: "close", "aria-label": "Select no robot", onclick: () => select(null) }, "\u00d7");
  byId("inspector").replaceChildren(close, html("h2", {}, title), html("dl", {}, ...rows));
});

painters.push(({ round, selected }) => {
  const focused = document.activeElement?.dataset.robot;
  const chip = (cell) => html("button", {
    class: cell.byzantine || cell.crashed ? "chip byzantine" : "chip",
    "data-robot": cell.id,
    "aria-pressed": cell.robot === selected,
    onclick: () => select(cell.robot === selected ? null : cell.robot),
  }, nameOf(cell));
  const stateOf = (cell) => (cell.crashed ? howGone(cell) : cell.byzantine ? `shows ${shownBy(cell)}` : cell.state);
  const rows = groupsOf(cellsAfter(round), stateOf).map((group) => html("tr", {},
    html("td", {}, `node ${group[0].node}`), html("td", {}, ...group.map(chip)), html("td", {}, stateOf(group[0]))));
  // If the table shrank while the run plays, the page would scroll under the reader.
  byId("whereabouts").style.minHeight = view.timer ? `${byId("whereabouts").offsetHeight}px` : "";
  byId("roster").replaceChildren(...rows);
  if (focused) document.querySelector(`[data-robot="${focused}"]`).focus({ preventScroll: true });
});
