// The space-time diagram: the layout that fits the window, with a cursor, a trail and labels that can be clicked.

const layouts = [...byId("diagram").children].map((element, index) => ({ element, ...run.diagrams[index] }));
const cursor = svg("rect", { id: "cursor" });
const trail = svg("path", { id: "trail" });
let layout = null;
let trailed = null;

const roundWidth = () => (layout.axes.right - layout.axes.left) / (last - first);
const xOf = (round) => layout.axes.left + (round - first) * roundWidth();
const rowOf = (node) => (node + n - layout.axes.lowest) % n;
const yOf = (row) => layout.axes.bottom - ((row + 0.5) * (layout.axes.bottom - layout.axes.top)) / n;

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

painters.push(({ round, selected }) => {
  const fitting = layouts.findLast(({ axes }) => axes.width <= byId("diagram").clientWidth) ?? layouts[0];
  if (fitting !== layout) {
    [layout, trailed] = [fitting, undefined];
    byId("diagram").replaceChildren(layout.element);
    layout.element.append(trail, cursor);
  }
  if (trailed !== selected) trail.setAttribute("d", selected === null ? "" : trailOf(selected));
  trailed = selected;
  const { top, bottom } = layout.axes;
  const width = round === first ? 2 : Math.max(2, roundWidth());
  filled(cursor, { x: xOf(round) - width, y: top, width, height: bottom - top }, []);
});

for (const { element, callouts } of layouts) {
  for (const { number, centre: [x, y], reach } of callouts) {
    const event = run.events.find((it) => it.number === number);
    const box = { x: x - reach - 1, y: y - 8, width: 2 * reach + 2, height: 16 };
    const onclick = () => seek(event.round);
    element.append(svg("rect", { class: "callout", "data-number": number, ...box, onclick }, svg("title", {}, event.text)));
  }
}

function scrub(event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(layout.element.getScreenCTM().inverse());
  const isOnKey = y > layout.axes.bottom + 20;
  if (!isOnKey) seek(first + Math.ceil((x - layout.axes.left) / roundWidth()));
}

// Only a mouse drags. A finger that moves is scrolling or pinching, and one that taps gives a click.
let isDragging = false;
byId("diagram").onpointerdown = (event) => {
  isDragging = event.pointerType === "mouse" && event.button === 0 && !event.target.matches(".callout");
  if (isDragging) scrub(event);
};
byId("diagram").onpointermove = (event) => isDragging && event.buttons === 1 && scrub(event);
byId("diagram").onclick = (event) => event.target.matches(".callout") || scrub(event);
window.addEventListener("pointerup", () => (isDragging = false));
