"""The walk through two-phase, as one page that needs no network."""

import json
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from string import Template

from sat2clique.engines.two_phase.literal import Introduction, Start, Step, Trial
from sat2clique.explaining import shapes
from sat2clique.explaining.drawing import non_edges, readable_lines
from sat2clique.explaining.ring import Ring
from sat2clique.explaining.walkthrough import Walkthrough

# Once the encoded steps are this long, no further node's turn is put in the page.
_MOST_CHARACTERS = 150_000
_FIRST_VERTEX_CHARACTER = 0x100


def page(walk: Walkthrough, title: str, node: int | None = None) -> str:
    """``node`` is the one whose turn the page opens on."""
    subject, loss = walk.subject, walk.loss
    ring = Ring(subject)
    opening = walk.featured if node is None else node
    satisfied = len(walk.clique) == subject.k
    data = {
        "k": subject.k,
        "names": [subject.name(v) for v in range(subject.graph.vertex_count)],
        "clauses": subject.clauses,
        "variableNames": subject.variable_names,
        "ring": {
            "points": [[round(x, 1), round(y, 1)] for x, y in ring.points],
            **{name: getattr(ring, name) for name in ("radius", "bend", "dot", "roomy")},
        },
        "edges": _characters(v for edge in subject.graph.edges() for v in edge),
        "conflicts": _characters(v for pair in non_edges(subject) for v in pair),
        "lines": readable_lines(subject),
        "firstCharacter": _FIRST_VERTEX_CHARACTER,
        "turns": _turns(walk, [opening, walk.featured]),
        "turnsTaken": len(walk.turns),
        "opening": opening,
        "found": walk.found,
        "outcome": walk.outcome(subject.name),
        "truth": walk.truth(),
        "assignment": subject.assignment(walk.clique) if satisfied else None,
        "loss": loss
        and {
            "clique": loss.clique,
            "node": loss.step.node,
            "index": loss.index,
            "reason": walk.how_lost(subject.name),
        },
    }
    return Template(asset("explain.html")).substitute(
        title=escape(title),
        sizes=subject.sizes(),
        view_box=f"{-ring.extent:.0f} {-ring.extent:.0f} {2 * ring.extent:.0f} {ring.height:.0f}",
        bands=shapes.clause_bands(subject, ring),
        vertices=shapes.vertices(subject, ring),
        style=asset("explain.css"),
        # With no "<" in it, a name cannot end the script element.
        data=json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
        script=asset("explain_frames.js") + asset("explain.js"),
    )


def _turns(walk: Walkthrough, wanted: list[int]) -> dict[int, str]:
    """The wanted nodes' steps, and then those of as many others as there is room for."""
    nodes = range(walk.subject.graph.vertex_count)
    turns: dict[int, str] = {}
    for node in dict.fromkeys([*wanted, *nodes] if nodes else []):
        if node not in wanted and sum(map(len, turns.values())) > _MOST_CHARACTERS:
            break
        turns[node] = "".join(map(_encoded, walk.steps(node)))
    return turns


def _encoded(step: Step) -> str:
    """A letter for the kind of step, and then a character for each vertex."""
    if isinstance(step, Trial):
        if step.missing:
            return "R" + _characters(step.missing)
        return "J" + _characters([step.candidate])
    if isinstance(step, Introduction):
        return "I" + _characters([step.neighbor, *step.mutual])
    if isinstance(step, Start):
        return "S" + _characters(step.pair)
    return "F" + _characters(step.clique)


def _characters(vertices: Iterable[int]) -> str:
    return "".join([chr(_FIRST_VERTEX_CHARACTER + v) for v in vertices])


def asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")
