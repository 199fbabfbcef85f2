"""What the two comments above a KONECT edge list add to it: `% KIND WEIGHTS`, `% ROWS N1 N2`."""

import re
from typing import Any, NamedTuple

from sat2clique._kernel import native
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input
from sat2clique.formats.graphs.counts import require_vertices_in_use
from sat2clique.formats.tables import Table
from sat2clique.graph import Graph

_HEADER = re.compile(r"^% ?(a?sym|bip)\b ?(\w*).*(?:\n% ?(\d{1,18}(?: \d{1,18}){0,2})$)?", re.M)


class Header(NamedTuple):
    kind: str  # sym, asym, or bip if the two columns number different vertices
    is_dynamic: bool  # a row adds its edge (+1) or removes it (-1), at the time in column 4
    counts: list[int]  # of the rows, and of the vertices of each column; or fewer

    @property
    def is_plain(self) -> bool:
        """Whether the rows mean what those of any edge list do."""
        return self.kind != "bip" and not self.is_dynamic


def header_of(comments: list[str]) -> Header | None:
    lines = (re.sub(r'[\s,;"]+', " ", line).strip().lower() for line in comments)
    match = _HEADER.search("\n".join(lines))
    return match and Header(match[1], match[2] == "dynamic", [*map(int, (match[3] or "").split())])


def read(table: Table, header: Header, scanner: native.NameScanner) -> tuple[int, int]:
    """Give the scanner the edges. Returns the numbers of loops that it added, and of rows."""
    rows = 0
    latest: dict[tuple[str, ...], tuple[float, int, bool]] = {}  # the time, row and sign of an edge
    for rows, cells in enumerate(table, 1):
        ends, (sign, time) = list(map(text.whole, cells[:2])), [*cells[2:4], "0", "0"][:2]
        if len(ends) < 2 or not all(map(text.is_count, ends)):
            raise table.lines.error("a row of KONECT starts with the numbers of two vertices")
        if header.kind == "bip":
            ends = [f"L{ends[0]}", f"R{ends[1]}"]
        if not header.is_dynamic:
            scanner.add(ends[0], ends[1], table.lines.number)
            continue
        if not re.fullmatch(r"[-+]?1(\.0*)? \d+(\.\d*)?(e[-+]?\d+)?", f"{sign} {time}", re.I):
            raise table.lines.error("a row of a dynamic network ends with +1 or -1, and any time")
        pair = tuple(ends if header.kind == "asym" else sorted(ends))
        event = float(time), rows, sign[0] != "-"
        latest[pair] = max(event, latest.get(pair, event))
    if header.kind == "bip":
        table.source.read_as += " as the sides L and R"
    for (u, v), (_, _, is_added) in latest.items():
        for a, b in [(u, v)] if is_added else [(u, u), (v, v)]:  # a loop keeps a vertex
            scanner.add(a, b, 0)
    return 2 * sum(not is_added for _, _, is_added in latest.values()), rows


def with_declared_vertices(source: Input, header: Header, graph: Graph) -> Graph:
    """The graph and those of the header's vertices that no edge names."""
    sizes = header.counts[1:] if header.kind == "bip" else sorted(header.counts[1:])[-1:]
    if sum(sizes) <= graph.vertex_count:
        return graph
    require_vertices_in_use(source, sum(sizes), graph.edge_count)
    numbers = range(1, sum(sizes) + 1)
    sides = (f"L{v}" if v <= sizes[0] else f"R{v - sizes[0]}" for v in numbers)
    labels = {label: at for at, label in enumerate(sides)} if header.kind == "bip" else None
    place: Any = labels.__getitem__ if labels else numbers.index
    try:
        places = list(map(place, graph.labels))
    except (KeyError, ValueError):
        source.warn("the vertices do not count from 1 to the header's number, so that is ignored")
        return graph
    return Graph(len(numbers), ((places[u], places[v]) for u, v in graph.edges()), labels=labels)
