"""What the two comments above a KONECT edge list add to it: `% KIND WEIGHTS`, `% ROWS N1 N2`."""

import re
from typing import Any, NamedTuple

from sat2clique.formats.files.source import Input
from sat2clique.formats.graphs import lines as text
from sat2clique.graph import Graph

_HEADER = re.compile(r"^% ?(a?sym|bip)\b ?(\w*).*(?:\n% ?(\d{1,18}(?: \d{1,18}){0,2})$)?", re.M)


class Header(NamedTuple):
    kind: str  # sym, asym, or bip if the two columns number different vertices
    is_dynamic: bool  # a row adds its edge (+1) or removes it (-1), at the time in column 4
    counts: list[int]  # of the rows, and of the vertices of each column; or fewer


def header_of(comments: list[str]) -> Header | None:
    lines = (re.sub(r'[\s,;"]+', " ", line).strip().lower() for line in comments)
    match = _HEADER.search("\n".join(lines))
    return match and Header(match[1], match[2] == "dynamic", [*map(int, (match[3] or "").split())])


def event(lines: text.Lines, cells: list[str]) -> tuple[float, int, bool]:
    """A dynamic row's time, its line, and whether it adds its edge. The greatest one decides."""
    sign, time = [*cells[2:4], "0", "0"][:2]
    if not (re.fullmatch(r"[-+]?1(\.0*)?", sign) and text.is_number(time)):
        raise lines.error("a row of a dynamic network ends with +1 or -1, and perhaps a time")
    return float(time.lower().replace(",", ".").replace("d", "e")), lines.number, sign[0] != "-"


def with_declared_vertices(source: Input, header: Header, graph: Graph) -> Graph:
    """The graph and those of the header's vertices that no edge names."""
    sizes = header.counts[1:] if header.kind == "bip" else sorted(header.counts[1:])[-1:]
    if sum(sizes) <= graph.vertex_count:
        return graph
    text.require_vertices_in_use(source, sum(sizes), graph.edge_count)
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
