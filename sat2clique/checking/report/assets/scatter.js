
// The plot of two solvers. The dots furthest from the diagonal name their files. The rest share a
// path for each colour, since a browser takes seconds over thousands of elements.
const NAMED_DOTS = 200;
const times = JSON.parse(document.getElementById("times").textContent);
const choices = ["up", "across"].map((id) => document.getElementById(id));

function shape(tag, attributes, textContent = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return Object.assign(made, { textContent });
}

function dotsOf(up, across) {
  const [low, high] = times.powers;
  const [left, right, bottom, top] = times.box;
  const share = (seconds) => Math.max(Math.log10(seconds) - low, 0) / (high - low);
  const dots = times.files.flatMap((file, at) => {
    const [first, second] = [up.seconds[at], across.seconds[at]];
    if (first === null || second === null) return [];
    return {
      x: (left + share(second) * (right - left)).toFixed(1),
      y: (bottom + share(first) * (top - bottom)).toFixed(1),
      gap: Math.abs(share(first) - share(second)),
      style: (up.answers[at] && across.answers[at])?.toLowerCase() ?? "undecided",
      tip: `${file}: ${formats.seconds(first)} against ${formats.seconds(second)}`,
    };
  });
  return dots.sort((a, b) => b.gap - a.gap);
}

function drawScatter() {
  const [up, across] = choices.map((choice) => times.solvers[choice.selectedIndex]);
  const dots = dotsOf(up, across);
  const paths = ["sat", "unsat", "undecided"].map((style) => {
    const unnamed = dots.slice(NAMED_DOTS).filter((dot) => dot.style === style);
    const d = unnamed.map(({ x, y }) => `M${x} ${y}h0`).join("");
    return shape("path", { class: `dots ${style}`, d });
  });
  const circles = dots.slice(0, NAMED_DOTS).map(({ x, y, style, tip }) => {
    const circle = shape("circle", { class: `dot ${style}`, cx: x, cy: y, r: 3 });
    circle.append(shape("title", {}, tip));
    return circle;
  });
  const group = document.getElementById("dots");
  group.replaceChildren(...paths, ...circles);
  const [below, beside] = group.parentNode.querySelectorAll(".axis");
  below.textContent = `time of ${across.name}`;
  beside.textContent = `time of ${up.name}`;
}

if (times.solvers) {
  choices.forEach((choice, at) => {
    choice.append(...times.solvers.map(({ name }) => new Option(name)));
    choice.selectedIndex = at;
    choice.addEventListener("change", drawScatter);
  });
  drawScatter();
}
