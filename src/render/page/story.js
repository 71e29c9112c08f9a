// The heading, with the verdict and the robots that broke the property, and the lines of the story.

const MOST_OFFENDERS_OFFERED = 8;

byId("verdict").textContent = run.breach ? `${run.breach.name} violated in round ${run.breach.round}` : "holds";
byId("verdict").classList.toggle("violated", Boolean(run.breach));
byId("cast").textContent = run.cast;
byId("description").textContent = run.description;
byId("remarks").textContent = run.remarks.join(" ");

if (violation) {
  const offer = (robot) => {
    const onclick = () => {
      if (isShown(violation.round)) seek(violation.round);
      select(robot);
    };
    return html("button", { class: "chip", onclick }, `robot ${run.robots[robot].id}`);
  };
  byId("outcome").append(`${violation.text} `, ...violation.robots.slice(0, MOST_OFFENDERS_OFFERED).map(offer));
}

if (first > 0 || last < run.lastOfRun) {
  const beyond = violation && !isShown(violation.round) ? " The violation lies outside them." : "";
  byId("extent").textContent = `This page shows rounds ${first + 1}..${last} of ${run.lastOfRun}.${beyond}`;
}

const storyLines = run.events.map((event) => {
  const button = html("button", { onclick: () => visit(event.round) },
    html("span", { class: "number" }, event.number ?? ""),
    html("span", { class: "when" }, event.when),
    html("span", { class: event.kind }, event.text));
  button.disabled = !isShown(event.round);
  byId("story").append(html("li", {}, button));
  return button;
});

painters.push(({ round }) => {
  storyLines.forEach((button, index) => button.classList.toggle("current", run.events[index].round === round));
});
