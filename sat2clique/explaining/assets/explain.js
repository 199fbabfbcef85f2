
// Painting a frame, and moving between frames. Names only ever enter the page as text nodes.

const byId = (id) => document.getElementById(id);
const { points, radius, bend, dot, roomy } = data.ring;
const vertexShapes = [...byId("vertices").children];
const literalBoxes = [];
let timeline = [];
let position = 0;

function html(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS(byId("graph").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function variable(literal) {
  const name = data.variableNames[Math.abs(literal)];
  return name ? [name] : [html("i", "", "x"), html("sub", "", Math.abs(literal))];
}

/** The curve of Ring.line, and its middle. A missing pair's goes deep enough to bear its cross. */
function curve(u, v, kind) {
  const [[x1, y1], [x2, y2]] = [points[u], points[v]];
  const share = 1 - bend * Math.min(1, 0.25 + Math.hypot(x2 - x1, y2 - y1) / radius / 2);
  const pull = Math.min(share, kind === "missing" && bend ? 1 - 170 / radius : 1) / 2;
  const [x, y] = [x1 + x2, y1 + y2];
  return {
    d: `M${x1} ${y1}Q${x * pull} ${y * pull} ${x2} ${y2}`,
    middle: [x * (0.25 + pull / 2), y * (0.25 + pull / 2)],
  };
}

/** Lines of one kind. The more there are, the lighter each is. */
function strokes(kind, pairs) {
  const paths = pairs.map((pair) => svg("path", { d: curve(...pair, kind).d }));
  const group = svg("g", { class: kind }, ...paths);
  group.style.setProperty("--weight", Math.min(0.85, Math.sqrt(15 / (pairs.length || 1))));
  return group;
}

function badge([x, y], letter, kind = "") {
  return svg("g", { class: `badge ${kind}`, transform: `translate(${x} ${y})` },
    svg("circle", { r: 14 }), svg("text", { y: 7 }, letter));
}

function paintGraph({ roles = {}, strokes: lines = {}, badges = [] }) {
  const rolesOf = everyVertex.map(() => []);
  for (const [role, vertices] of Object.entries(roles)) for (const v of vertices) rolesOf[v].push(role);
  rolesOf.forEach((own, v) => {
    vertexShapes[v].setAttribute("class", ["vertex", ...own, v in data.turns ? "selectable" : ""].join(" "));
    literalBoxes[v]?.setAttribute("class", ["literal", ...own].join(" "));
  });
  byId("graph").classList.toggle("busy", Object.keys(lines).length > 0);
  byId("strokes").replaceChildren(...Object.entries(lines).map((entry) => strokes(...entry)));
  const inward = 1 - (dot + 11) / radius;
  byId("badges").replaceChildren(
    ...(lines.missing ?? []).map((pair) => badge(curve(...pair, "missing").middle, "✕", "cross")),
    ...badges.map(([v, letter]) => badge(points[v].map((c) => c * inward), letter)),
  );
}

function paintClauses({ roles, marksClauses }) {
  const met = new Set(marksClauses ? roles.member.map((v) => clauseOf[v]) : []);
  [...byId("clauses").children].forEach((row, index) => {
    row.classList.toggle("satisfied", met.has(index));
    row.classList.toggle("unmet", Boolean(marksClauses) && !met.has(index));
  });
}

function table({ head, rows, current }) {
  const row = (tag, cells) => html("tr", "", ...cells.map((cell) => html(tag, "", cell)));
  const body = rows.map((cells) => row("td", cells));
  if (current) body.at(-1).className = "current";
  return html("table", "", row("th", head), ...body);
}

function assignmentTable(assignment) {
  const free = literals.filter((x) => !assignment.includes(x) && !assignment.includes(-x));
  const cell = (list) => html("span", "", ...list.flatMap((x, i) => [i ? ", " : "", ...variable(x)]));
  const rows = [
    ["True", assignment.filter((x) => x > 0)],
    ["False", assignment.filter((x) => x < 0)],
    ["Either", [...new Set(free.map(Math.abs))].sort((a, b) => a - b)],
  ].filter(([, list]) => list.length).map(([value, list]) => [value, cell(list)]);
  return html("div", "assignment", table({ head: ["Value", "Variables"], rows }));
}

function paintStory(frame) {
  for (const part of ["place", "headline", "sentence"]) byId(part).textContent = frame[part];
  const details = byId("details");
  details.replaceChildren(frame.assignment ? assignmentTable(frame.assignment) : frame.table ? table(frame.table) : "");
  details.scrollTop = frame.table ? details.scrollHeight : 0;
  const lines = document.querySelector("#switch :checked").value;
  const nonEdge = isFormula ? "opposite literals" : "no edge";
  const legend = [
    ...(frame.badges ?? []).map(([, letter, meaning]) => ["letter", letter, meaning]),
    ...(frame.legend ?? []),
    ...(frame.strokes?.missing ? [["cross", "✕", "missing pair"]] : []),
    [lines, "", lines === "edges" ? "edge" : nonEdge],
  ];
  byId("legend").replaceChildren(...legend.map(([kind, letter, meaning]) =>
    html("li", "", html("span", `sample ${kind}`, letter), meaning)));
  for (const kind of ["edges", "conflicts"]) byId(kind).toggleAttribute("hidden", kind !== lines);
}

function show(target) {
  const last = timeline.length - 1;
  position = Math.max(0, Math.min(last, target));
  const { chapter, frame: makeFrame } = timeline[position];
  const frame = makeFrame();
  paintGraph(frame);
  paintClauses(frame);
  paintStory(frame);
  for (const button of byId("chapters").children) {
    button.ariaCurrent = button.textContent === chapter ? "step" : null;
  }
  byId("slider").value = position;
  byId("counter").value = `${(position + 1).toLocaleString("en")} of ${(last + 1).toLocaleString("en")}`;
  byId("previous").disabled = byId("previous-list").disabled = position === 0;
  byId("next").disabled = byId("next-list").disabled = position === last;
}

const startOf = (chapter) => timeline.findIndex((stop) => stop.chapter === chapter);

function skip(direction) {
  let target = position + direction;
  while (timeline[target] && !timeline[target].landmark) target += direction;
  show(target);
}

function scopeNote(node) {
  const included = Object.keys(data.turns).length;
  return [
    "Arrow keys step; with Shift, by list.",
    node >= data.turnsTaken && names.length ? "Two-phase stops before this node's turn: these are the steps it would take." : "",
    included < names.length
      ? `To stay small, this page holds every step of ${included} of the ${names.length} nodes. For another, run explain with --node.`
      : "Click a vertex to follow its turn.",
  ].join(" ");
}

function follow(node, chapter) {
  timeline = timelineOf(node);
  byId("node").value = node;
  byId("slider").max = timeline.length - 1;
  byId("scope").textContent = scopeNote(node);
  byId("chapters").replaceChildren(...[...new Set(timeline.map((stop) => stop.chapter))].map((name) =>
    Object.assign(html("button", "", name), { onclick: () => show(startOf(name)) })));
  show(chapter ? Math.max(1, startOf(chapter)) : 0);
}

function switchTo(node) {
  follow(node, timeline[position].chapter === "Phase 2" ? "Phase 2" : "Phase 1");
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  // A presenter's remote sends Page Up and Page Down.
  const direction = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[event.key];
  if (direction && event.shiftKey) skip(direction);
  else if (direction) show(position + direction);
  else if (event.key === "Home") show(0);
  else if (event.key === "End") show(Infinity);
  else return;
  event.preventDefault();
  // A focus ring would stay on a chapter that has been left.
  byId("chapters").querySelector(":focus")?.blur();
}

function buildFormula() {
  byId("formula").hidden = !data.clauses.length;
  byId("clauses").style.setProperty("--clauses", data.clauses.length);
  data.clauses.forEach((clause, index) => {
    const boxes = clause.map((x) => html("span", "literal", x < 0 ? "¬" : "", ...variable(x)));
    literalBoxes.push(...boxes);
    const terms = boxes.flatMap((box, i) => (i ? [html("span", "or", "∨"), box] : [box]));
    byId("clauses").append(html("div", "clause", html("span", "number", `C${index + 1}`),
      ...(terms.length ? terms : ["empty"])));
  });
}

function buildGraph() {
  byId("graph").classList.toggle("roomy", roomy);
  for (const kind of ["edges", "conflicts"]) {
    byId(kind).append(strokes("", (data[kind].match(/../g) ?? []).map(decode)));
  }
  document.querySelector(`#switch [value=${data.lines}]`).checked = true;
  for (const node of Object.keys(data.turns).map(Number)) {
    byId("node").append(new Option(isFormula ? `${node + 1}: ${names[node]}` : names[node], node));
    vertexShapes[node].onclick = () => switchTo(node);
  }
}

buildFormula();
buildGraph();
byId("previous").onclick = () => show(position - 1);
byId("next").onclick = () => show(position + 1);
byId("previous-list").onclick = () => skip(-1);
byId("next-list").onclick = () => skip(1);
byId("slider").oninput = (event) => show(Number(event.target.value));
byId("node").onchange = (event) => switchTo(Number(event.target.value));
byId("switch").onchange = () => show(position);
document.addEventListener("keydown", onKey);
follow(data.opening);
