// What the reader is looking at: a round, perhaps a robot, and whether the run plays. The address follows it.

const PLAY_MILLISECONDS = Math.max(120, Math.min(600, 20000 / (last - first)));
// A long run plays in strides, as the eye cannot follow more frames than this.
const PLAY_STRIDE = Math.ceil((last - first) / 500);

// While a button or a finger is down, play is `held`: a click is lost if its target is redrawn under it.
const view = { round: first, selected: null, timer: null, held: false };
// Each part of the page adds the function that draws it.
const painters = [];

function draw() {
  for (const paint of painters) paint(view);
  updateAddress();
}

function goTo(round) {
  view.round = Math.max(first, Math.min(last, round));
  draw();
}

function seek(round) {
  clearInterval(view.timer);
  view.timer = null;
  goTo(round);
}

function togglePlay() {
  if (view.timer) return seek(view.round);
  const advance = () => (view.round + PLAY_STRIDE < last ? goTo(view.round + PLAY_STRIDE) : seek(last));
  view.timer = setInterval(() => view.held || advance(), PLAY_MILLISECONDS);
  goTo(view.round === last ? first : view.round);
}

// Scrolls no further than it takes to bring the result of a click into view.
const reveal = (id) => byId(id).scrollIntoView({ block: "nearest" });

function select(robot) {
  view.selected = robot;
  draw();
  if (robot !== null) reveal("inspector");
}

function visit(round) {
  seek(round);
  reveal("ring");
}

// Browsers refuse a page that rewrites its address more than 100 times in 30 seconds, so a burst is thinned out.
const address = { writes: [], pending: null };

function updateAddress() {
  clearTimeout(address.pending);
  const robot = view.selected === null ? "" : `&robot=${run.robots[view.selected].id}`;
  const hash = `#round=${view.round}${robot}`;
  if (location.hash === hash || (!location.hash && view.round === first && !robot)) return;
  const now = performance.now();
  address.writes = address.writes.filter((time) => now - time < 30000);
  if (address.writes.length >= 50 && now - address.writes.at(-1) < 700) {
    address.pending = setTimeout(updateAddress, 100);
    return;
  }
  address.writes.push(now);
  history.replaceState(null, "", hash);
}

function followAddress() {
  const link = new URLSearchParams(location.hash.slice(1));
  const robot = run.robots.findIndex(({ id }) => id === link.get("robot"));
  view.selected = robot < 0 ? null : robot;
  seek(parseInt(link.get("round"), 10) || first);
}
