"""The walk through two-phase, for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest

from sat2clique.engines.two_phase.literal import Found, Introduction, Start, Step, Trial
from sat2clique.explaining.walkthrough import Walkthrough
from sat2clique.wording import counted

_WIDTH = 80
# Past these sizes, the short form counts where it would have listed.
_MOST_TABLE_ROWS = 72
_MOST_LISTS = 40
_SAMPLE = 8


def explanation(walk: Walkthrough, title: str, node: int | None = None) -> Iterator[str]:
    """The lines of the short form or, given a node, of its every step."""
    text = _Text(walk)
    yield f"{title}: {walk.subject.sizes()}"
    sections = [text.reduction()] if walk.subject.parts else []
    if node is not None:
        sections += [text.table([node]), text.every_step(node)]
    elif walk.turns:
        sections += [text.phase_1(), text.phase_2()]
    for section in [*sections, text.result()]:
        yield ""
        yield from section


class _Text:
    def __init__(self, walk: Walkthrough) -> None:
        self.walk, self.subject, self.graph = walk, walk.subject, walk.subject.graph
        self.labels = walk.subject.labels

    def reduction(self) -> Iterator[str]:
        yield "Vertices by clause"
        yield "  Two are adjacent unless they share a clause or are opposite literals."
        literals = self.subject.literals
        yield from _columns(
            [f"C{index}", *([f"{v + 1}: {self.literal(literals[v])}" for v in part] or ["(empty)"])]
            for index, part in enumerate(self.subject.parts, 1)
        )

    def phase_1(self) -> Iterator[str]:
        nodes = range(self.graph.vertex_count)
        if 2 * self.graph.edge_count <= _MOST_TABLE_ROWS:
            yield from self.table(nodes)
            return
        yield from self.table([self.walk.featured], _SAMPLE)
        yield "  Every node makes such a table. For all of one, use --node."

    def table(self, nodes: Iterable[int], most: int | None = None) -> Iterator[str]:
        """The paper's figure 3C. A 3-clique stands beside the neighbour that first reveals it."""
        yield "Phase 1: neighbour introductions"
        rows = [["Node", "Neighbour", "Mutual neighbours", "New 3-cliques"]]
        for node in nodes:
            heard = list(islice(self.walk.steps(node), len(self.graph.neighbors(node))))
            if not heard:
                rows.append([self.labels[node], "none"])
            for place, step in enumerate(heard[:most]):
                assert isinstance(step, Introduction)
                new = [sorted((node, step.neighbor, v)) for v in step.mutual if v > step.neighbor]
                mutual = [self.labels[v] for v in step.mutual]
                cliques = [self.clique(triangle) for triangle in new]
                if most:
                    mutual, cliques = _first(mutual, 5), _first(cliques, 2)
                cells = _wrapped(mutual or ["none"], ",", 26), _wrapped(cliques, " ", 32)
                lead = ["" if place else self.labels[node], self.labels[step.neighbor]]
                for line in zip_longest(*cells, fillvalue=""):
                    rows.append([*lead, *line])
                    lead = ["", ""]
            if most and len(heard) > most:
                rows.append(["", f"+{len(heard) - most} more"])
        yield from _columns(rows)

    def phase_2(self) -> Iterator[str]:
        yield "Phase 2: merging"
        turns = self.walk.turns
        whole = (lists := sum(map(len, turns))) <= _MOST_LISTS
        rows = [["Node", "Pair, key first", "Joined", "Rejected", "Clique"]]
        for node in range(len(turns)) if whole else [self.walk.featured]:
            merges = list(islice(self.merges(node), None if whole else _SAMPLE))
            rows += [["" if i else self.labels[node], *row] for i, row in enumerate(merges)]
            if more := len(turns[node]) - len(merges):
                rows.append(["", f"+{more:,} more"])
        yield from _columns(rows)
        in_all = f"In all, {counted(len(turns), 'node')} made {lists:,} lists. "
        yield f"  {'' if whole else in_all}For one node's every step, use --node."

    def merges(self, node: int) -> Iterator[list[str]]:
        """A row for each clique that a node finds."""
        pair, joined, rejected = "none", list[str](), list[str]()
        for step in self.walk.steps(node):
            if isinstance(step, Start):
                pair = self.clique(step.pair)
            elif isinstance(step, Trial):
                (rejected if step.missing else joined).append(self.labels[step.candidate])
            elif isinstance(step, Found):
                tried = [",".join(_first(names, 5)) for names in (joined, rejected)]
                clique = self.clique(step.clique)
                yield [pair, *tried, clique if len(clique) < 45 else f"{len(step.clique)} vertices"]
                pair, joined, rejected = "none", [], []

    def every_step(self, node: int) -> Iterator[str]:
        yield f"Phase 2: every step of node {self.name(node)}"
        if node >= len(self.walk.turns):
            yield "  Two-phase stops before this node's turn. This is what it would have done."
        loss = self.walk.loss
        for index, step in enumerate(self.walk.steps(node)):
            if not isinstance(step, Introduction):
                lost = loss and (loss.step.node, loss.index) == (node, index)
                yield f"  {self.sentence(step)}" + ("  <- loses the clique" if lost else "")

    def sentence(self, step: Step) -> str:
        if isinstance(step, Start):
            return f"pair {self.clique(step.pair)}, key node {self.labels[step.pair[0]]}"
        if isinstance(step, Trial):
            candidate = self.labels[step.candidate]
            if step.missing:
                return f"  {candidate} is rejected: there is no pair {self.clique(step.missing)}"
            return f"  {candidate} joins: {self.clique([*step.members, step.candidate])}"
        assert isinstance(step, Found)
        lead = "  " if len(step.clique) > 2 else "in no 3-clique: "
        return f"{lead}found the {len(step.clique)}-clique {self.clique(step.clique)}"

    def result(self) -> Iterator[str]:
        walk = self.walk
        yield "Result"
        yield from _paragraph(walk.outcome(self.name))
        distinct = dict.fromkeys(tuple(clique) for turn in walk.turns for clique in turn)
        if not self.subject.is_formula and 0 < len(distinct) <= _MOST_LISTS:
            yield from _paragraph(f"Cliques found: {' '.join(map(self.clique, distinct))}")
        elif walk.found:
            yield from _paragraph(f"Clique: {self.clique(walk.found)}")
        if walk.loss:
            yield ""
        yield from _paragraph(walk.truth())
        if walk.loss:
            yield from _paragraph(f"Clique: {self.clique(walk.clique)}")
        if walk.clique and len(walk.clique) == self.subject.k:
            literals = map(self.literal, self.subject.assignment(walk.clique))
            yield from _paragraph(f"True literals: {' '.join(literals)}")
        if walk.loss:
            yield ""
            yield from _paragraph(walk.how_lost(self.name))

    def name(self, vertex: int) -> str:
        literals = self.subject.literals
        return self.labels[vertex] + (f" ({self.literal(literals[vertex])})" if literals else "")

    def clique(self, vertices: Iterable[int]) -> str:
        return f"[{','.join(self.labels[v] for v in vertices)}]"

    def literal(self, literal: int) -> str:
        variable = abs(literal)
        return "-" * (literal < 0) + self.subject.variable_names.get(variable, f"x{variable}")


def _first(items: list[str], most: int) -> list[str]:
    return items if len(items) <= most + 1 else [*items[:most], f"+{len(items) - most} more"]


def _wrapped(items: list[str], separator: str, width: int) -> list[str]:
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) < width:
            lines[-1] += separator + item
        else:
            lines.append(item)
    return lines


def _paragraph(text: str) -> list[str]:
    lines = textwrap.wrap(text, _WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    return [f"  {line}" for line in lines]


def _columns(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    for row in rows:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=False))
        yield f"  {'  '.join(cells)}".rstrip()
