"""A vertex and its neighbours on each line: NetworkX's adjacency lists and Cytoscape's SIF."""

import re
from collections import Counter

from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import lines as text
from sat2clique.formats.graphs.cells import is_comment, split
from sat2clique.formats.graphs.naming import NamedGraph, read_names
from sat2clique.graph import Graph

_ADJLIST_COMMENT = re.compile(r'(?<![^\s,;])("[^"]*")|#.*|^\s*(?:%+|//)(?:\s.*|$)')
_SEPARATORS = {"\t": " *\t *", " ": r"(?<![,;\s])\s+(?![,;\s])", ",": " *, *", ";": " *; *"}
_SIF_COMMENT = re.compile(r"^\s*(#+|%+|//)( .*|$)|^#\S*$")


def parse_adjlist(source: Input) -> Graph:
    """As in NetworkX, a # starts a comment wherever it stands, unless it is in quotes."""
    graph, separator, lines = NamedGraph(source), _separator(source), text.Lines(source)
    for line in lines:
        data = _ADJLIST_COMMENT.sub(r"\1", line)
        if comment := line[len(data) :]:
            source.skip("comments")
            if data[-1:].strip() or re.match(r"#\w+\s*(#|$)", comment):
                source.remark("a # starts a comment: if it is in a name, use quotes", lines.number)
        if names := _names(lines, data, separator):
            if any(re.match(r"\([^)]*,$|\(\d+$|\[[^]]*$|\{['\"}]", name) for name in names):
                raise lines.error(
                    "an adjacency list holds names alone, in quotes if they have blanks"
                )
            if names[0].endswith(":") and not graph.vertices:
                raise lines.error(f"is the colon of {quoted(names[0])} part of it? Take it out")
            graph.add_edges(names[0], names[1:])
    return _finish(source, graph)


def parse_sif(source: Input) -> Graph:
    """A line is a vertex, perhaps with a kind and neighbours. One tab makes tabs the separator."""
    has_tab = any("\t" in _SIF_COMMENT.sub("", line) for line in text.Lines(source.copy()))
    graph, lines, separator = NamedGraph(source), text.Lines(source), "\t" if has_tab else " "
    marked: list[tuple[int, list[str]]] = []
    for line in lines:
        data = re.sub(f"{separator}#( .*)?$", "", _SIF_COMMENT.sub("", line))
        names = _names(lines, data, separator)
        if is_comment(data):
            marked.append((lines.number, names))
        elif len(names) == 2:
            raise lines.error("a line of SIF is one vertex, or a vertex, a kind and neighbours")
        elif names:
            graph.add_edges(names[0], names[2:])
            if len(names) > 2:
                source.skip("kinds of interaction")
            elif len(names[0].split()) > 2:
                source.remark("the file has tabs, so a line without one is one name", lines.number)
    # A line such as "#from kind to" is a comment, unless other lines know its vertices.
    known = {*graph.vertices, *(names[0] for _, names in marked)}
    for number, names in marked:
        if len(names) > 2 and (names[0] in graph.vertices or known.issuperset(names[2:])):
            graph.add_edges(names[0], names[2:])
        elif names[1:] or names[0] not in graph.vertices:
            source.remark("a comment that may be a vertex is skipped", number)
    return _finish(source, graph)


def _separator(source: Input) -> str:
    """The one under which the neighbours start a line each, as when NetworkX writes, or most do."""
    lines = [_ADJLIST_COMMENT.sub(r"\1", line).strip() for line in text.Lines(source.copy())]
    marks = [mark for mark in _SEPARATORS if any(map(re.compile(_SEPARATORS[mark]).search, lines))]

    def fit(mark: str) -> tuple[bool, int]:
        source.budget.check()
        rows = [re.split(_SEPARATORS[mark], line) for line in lines if line]
        starts = Counter(row[0] for row in rows)
        found = [starts[name] == 1 for row in rows for name in row[1:] if name]
        return all(found) and len(starts) == len(rows), sum(found)

    best = max(marks, key=fit) if marks[1:] else "".join(marks) or " "
    if best == " " and {",", ";"} & set(marks) and not fit(best)[0]:
        source.remark("blanks part the names, so a comma or semicolon is read as part of one")
    return best


def _names(lines: text.Lines, line: str, separator: str) -> list[str]:
    cells = split(line, separator, to_the_end=True)
    if cells is None:  # a quote without its partner is part of a name
        cells = [cell.strip() for cell in line.split(None if separator == " " else separator)]
    if cells and not cells[0]:
        raise lines.error("the line starts with an empty cell, where its vertex should be")
    return read_names(lines, [cell for cell in cells if cell])


def _finish(source: Input, graph: NamedGraph) -> Graph:
    if not graph.vertices:
        raise source.error("the file is empty: it has no vertex")
    return graph.finish(lists_once=False)
