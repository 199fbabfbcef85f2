// What each step shows and says. The steps were recorded by the Python engine: nothing here
// searches. A frame has a chapter, words, the roles of vertices, and lines to draw.

const data = JSON.parse(document.getElementById("data").textContent);
const { names, k, loss } = data;
const everyVertex = names.map((_, v) => v);
const literals = data.clauses.flat();
const clauseOf = data.clauses.flatMap((clause, index) => clause.map(() => index));
const isFormula = k !== null;

const decode = (text) => Array.from(text, (c) => c.charCodeAt(0) - data.firstCharacter);
const pairsIn = (list) => list.flatMap((u, i) => list.slice(i + 1).map((v) => [u, v]));
const aClique = (size) => `${/^(8|11$|18$)/.test(size) ? "an" : "a"} ${size}-clique`;

function listed(vertices, most = 6) {
  if (vertices.length > most + 1) {
    return `${listed(vertices.slice(0, most))} and ${vertices.length - most} more`;
  }
  return vertices.map((v) => names[v]).join(", ");
}

/** A node's steps, each with the state that it acts on. */
function turnOf(node) {
  const turn = { node, heard: [], cliques: [], steps: [] };
  let members = [];
  let tried = [];
  for (const [, kind, rest] of data.turns[node].matchAll(/([A-Z])([^A-Z]*)/g)) {
    const vertices = decode(rest);
    if (kind === "I") turn.heard.push(vertices);
    if (kind === "S") [members, tried] = [vertices, []];
    if (kind === "J" || kind === "R") tried = [...tried, vertices];
    if (kind === "F") turn.cliques.push(vertices);
    const [heard, found] = [turn.heard.length, turn.cliques.length];
    turn.steps.push({ kind, vertices, members, tried, heard, found });
    if (kind === "J") members = [...members, vertices[0]];
    if (kind === "F") members = [];
  }
  return turn;
}

function reductionFrame() {
  if (!isFormula) {
    return {
      place: "The graph",
      headline: "Which is the largest clique?",
      sentence: "A clique is a set of vertices that are all adjacent. In the two-phase algorithm " +
        "each node first learns its 3-cliques, and then merges them into larger ones.",
    };
  }
  return {
    place: "Karp's reduction",
    headline: "One vertex for each literal of each clause",
    sentence: "Two vertices are adjacent unless they share a clause or are opposite literals. " +
      `So ${aClique(k)} picks one literal from every clause, with no contradiction. ` +
      "There is one exactly if the formula is satisfiable.",
  };
}

function introductionFrame(turn, step) {
  const [neighbour, ...mutual] = step.vertices;
  return {
    headline: `${names[neighbour]} names its neighbours`,
    sentence: mutual.length
      ? `The node shares ${mutual.length} of them. Each makes a 3-clique with these two, ` +
        "and so a pair for phase 2."
      : "The node shares none of them, so these two are a maximal 2-clique.",
    roles: { candidate: [neighbour], mutual },
    badges: [[neighbour, "!", "speaking"]],
    strokes: { clique: mutual.map((v) => [neighbour, v]), link: [[turn.node, neighbour]] },
    legend: [["mutual", "", "mutual neighbour"]],
    table: {
      head: ["Neighbour", "Mutual neighbours"],
      rows: turn.heard.slice(0, step.heard).map(([v, ...rest]) => [names[v], listed(rest, 3) || "none"]),
      current: true,
    },
  };
}

function whyMissing(u, v) {
  if (!isFormula) return "they are not adjacent";
  return clauseOf[u] === clauseOf[v] ? "they share a clause" : "they are opposite literals";
}

function cliquesTable(turn, step) {
  const rows = turn.cliques.slice(0, step.found).map((clique) => [clique.length, listed(clique)]);
  return { head: ["Size", "Cliques of this node so far"], rows, current: true };
}

function trialsTable(step) {
  const outcome = (pair) => (pair.length === 1 ? "✓ joins" : `✕ no pair with ${names[pair[0]]}`);
  const rows = step.tried.map((pair) => [names[pair.at(-1)], outcome(pair)]);
  return { head: ["Candidate", "Outcome"], rows, current: true };
}

function mergeFrame(turn, step) {
  const { kind, vertices, members } = step;
  const frame = {
    roles: { member: members },
    badges: members.length ? [[members[0], "K", "key node"]] : [],
    strokes: { clique: pairsIn([turn.node, ...members]) },
    legend: [["member", "", "in the list"]],
    table: kind === "F" ? cliquesTable(turn, step) : step.tried.length && trialsTable(step),
  };
  if (kind === "S") {
    frame.headline = "A pair starts a list";
    frame.sentence = `The pair ${listed(members)} is not merged yet. ${names[members[0]]} is the ` +
      "key node: each of its other partners will be tried, in order.";
  } else if (kind === "F") {
    frame.roles.member = vertices.filter((v) => v !== turn.node);
    frame.strokes.clique = pairsIn(vertices);
    frame.headline = `Found ${aClique(vertices.length)}`;
    frame.sentence = members.length
      ? "The key node has no partner left to try. The list and the node are a maximal clique, " +
        "and the pairs in the list now count as merged."
      : "It lies in no 3-clique, so there is nothing to merge.";
    if (isFormula) frame.sentence += ` It ${vertices.length < k ? "is short of" : "reaches"} k = ${k}.`;
  } else {
    const candidate = vertices.at(-1);
    frame.roles.candidate = [candidate];
    frame.badges.push([candidate, "?", "candidate"]);
    if (kind === "J") {
      frame.headline = `${names[candidate]} joins`;
      frame.sentence = "It has a pair with every node in the list.";
      frame.strokes.link = members.map((v) => [v, candidate]);
    } else {
      frame.headline = `${names[candidate]} is rejected`;
      frame.sentence = `It has no pair with ${names[vertices[0]]}: ${whyMissing(...vertices)}.`;
      frame.roles.blocker = [vertices[0]];
      frame.strokes.missing = [vertices];
    }
  }
  return frame;
}

function stepFrame(turn, step) {
  const first = step.kind === "I";
  const frame = first ? introductionFrame(turn, step) : mergeFrame(turn, step);
  const known = new Set([turn.node, ...turn.heard.map(([v]) => v)]);
  const list = step.found + (step.kind !== "F");
  frame.place = `Node ${names[turn.node]}, ` + (first
    ? `neighbour ${step.heard} of ${turn.heard.length}`
    : `list ${list} of ${turn.cliques.length}`);
  frame.roles.node = [turn.node];
  frame.roles.faded = everyVertex.filter((v) => !known.has(v));
  frame.badges.unshift([turn.node, "N", "node"]);
  return frame;
}

function cliqueFrame(clique, words) {
  const frame = {
    ...words,
    roles: { member: clique },
    strokes: { clique: pairsIn(clique) },
    legend: [["member", "", "in the clique"]],
    marksClauses: true,
  };
  if (clique.length === k && k) {
    const others = everyVertex.filter((v) => !clique.includes(v));
    frame.roles.true = others.filter((v) => data.assignment.includes(literals[v]));
    frame.roles.false = others.filter((v) => data.assignment.includes(-literals[v]));
    frame.assignment = data.assignment;
    if (frame.roles.true.length) frame.legend.push(["mutual", "", "also true"]);
  }
  return frame;
}

function resultFrame() {
  const size = data.found.length;
  return cliqueFrame(data.found, {
    place: "The result of two-phase",
    headline: size === k ? "Satisfiable" : isFormula ? `No ${k}-clique found` : `Largest found: ${size}`,
    sentence: loss ? data.outcome : `${data.outcome} ${data.truth}`,
  });
}

function lossFrame() {
  const turn = turnOf(loss.node);
  const step = turn.steps[loss.index];
  const frame = stepFrame(turn, step);
  const held = [turn.node, ...frame.roles.member];
  frame.roles.wanted = loss.clique.filter((v) => !held.includes(v));
  if (step.kind === "J") {
    const [candidate] = step.vertices;
    const partners = turn.heard.find(([v]) => v === candidate);
    frame.roles.blocker = frame.roles.wanted.filter((v) => !partners.includes(v));
    frame.strokes.missing = frame.roles.blocker.map((v) => [v, candidate]);
    frame.strokes.link = [];
  }
  frame.legend.push(["mutual", "", "rest of the missed clique"]);
  return { ...frame, headline: `The step that lost ${aClique(loss.clique.length)}`, sentence: loss.reason, table: null };
}

function missedFrame() {
  return cliqueFrame(loss.clique, {
    place: "The exact answer",
    headline: `The ${loss.clique.length}-clique that exists`,
    sentence: data.truth,
  });
}

/** The stops from start to end, through one node's turn. A frame is made when it is shown. */
function timelineOf(node) {
  const turn = names.length ? turnOf(node) : { steps: [] };
  const stop = (chapter, frame, landmark = true) => ({ chapter, frame, landmark });
  return [
    stop(isFormula ? "Reduction" : "Graph", reductionFrame),
    ...turn.steps.map((step, index) => stop(
      step.kind === "I" ? "Phase 1" : "Phase 2",
      () => stepFrame(turn, step),
      index === 0 || step.kind === "F" || (step.kind === "S" && !step.found),
    )),
    stop("Result", resultFrame),
    ...(loss ? [stop("Lost step", lossFrame), stop("Missed clique", missedFrame)] : []),
  ];
}
