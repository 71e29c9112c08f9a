// The buttons, the keys and the theme. This file comes last, and starts the page.

const stride = (event) => (event.shiftKey ? 10 : 1);
const eventRounds = run.events.map((event) => event.round).filter(isShown);
const nextRobot = (event) => {
  const [count, step] = [run.robots.length, event.shiftKey ? -1 : 1];
  select(((view.selected ?? (step > 0 ? -1 : 0)) + step + count) % count);
};

// Each key's name in an event, its name on the page, what it does in words, and in deed.
const KEYS = [
  [" ", "Space", "play or pause", togglePlay],
  ["arrowleft", "\u2190", "back; with Shift, ten rounds", (event) => seek(view.round - stride(event))],
  ["arrowright", "\u2192", "on; with Shift, ten rounds", (event) => seek(view.round + stride(event))],
  ["home", "Home", "first round", () => seek(first)],
  ["end", "End", "last round", () => seek(last)],
  ["v", "V", "the violation", () => byId("jump").click()],
  ["n", "N", "next line of the story", () => seek(eventRounds.find((it) => it > view.round) ?? view.round)],
  ["p", "P", "previous line of the story", () => seek(eventRounds.findLast((it) => it < view.round) ?? view.round)],
  ["r", "R", "next robot; with Shift, previous", nextRobot],
  ["escape", "Esc", "no robot", () => select(null)],
  ["t", "T", "light or dark theme", () => byId("theme").click()],
  ["?", "?", "these keys", () => reveal("keys")],
];
byId("keys").append(...KEYS.map(([, name, meaning]) => html("li", {}, html("kbd", {}, name), ` ${meaning}`)));

// Space presses a button that was reached with Tab. One that was clicked has the focus too, but then Space plays.
let isTabbing = false;

function actionOf(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return undefined;
  if (event.key === " " && isTabbing && event.target.matches("button")) return undefined;
  return KEYS.find(([key]) => key === event.key.toLowerCase())?.at(-1);
}

document.onkeydown = (event) => {
  isTabbing ||= event.key === "Tab";
  const action = actionOf(event);
  if (action) event.preventDefault();
  action?.(event);
};
// Some browsers press a button as Space is let go.
document.onkeyup = (event) => void (actionOf(event) && event.preventDefault());

// A tap's click comes a moment after the finger lifts, and a drag gives none.
let release = null;
const hold = (held, milliseconds) => {
  clearTimeout(release);
  if (held) view.held = true;
  else release = setTimeout(() => (view.held = false), milliseconds);
};
window.addEventListener("pointerdown", () => {
  isTabbing = false;
  hold(true);
}, true);
window.addEventListener("click", () => hold(false, 0), true);
for (const end of ["pointerup", "pointercancel", "contextmenu", "blur"]) {
  window.addEventListener(end, () => hold(false, 400));
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const root = document.documentElement;
prefersDark.onchange = () => root.classList.toggle("dark", prefersDark.matches);
root.classList.toggle("dark", prefersDark.matches);
byId("theme").onclick = () => void root.classList.toggle("dark");

Object.assign(byId("scrubber"), { min: first, max: last, oninput: (event) => seek(Number(event.target.value)) });
byId("back").onclick = () => seek(view.round - 1);
byId("forward").onclick = () => seek(view.round + 1);
byId("play").onclick = togglePlay;
byId("jump").onclick = () => visit(run.breach.round);
byId("jump").disabled = byId("jump").hidden = !run.breach || !isShown(run.breach.round);

painters.push(({ round, timer }) => {
  const when = round ? [`after round ${round} of ${run.lastOfRun}`, phaseOf(round)] : ["before round 1"];
  byId("now").textContent = when.filter(Boolean).join(", ");
  byId("scrubber").value = round;
  byId("play").textContent = timer ? "Pause" : "Play";
  byId("back").disabled = round === first;
  byId("forward").disabled = round === last;
  // The style sheet keeps what is scrolled to clear of the bar above and of the robot's sheet below.
  root.style.setProperty("--bar", `${document.querySelector("nav").offsetHeight}px`);
  root.style.setProperty("--sheet", `${view.selected === null ? 0 : byId("inspector").offsetHeight}px`);
});

window.onresize = draw;
window.onhashchange = followAddress;
followAddress();
