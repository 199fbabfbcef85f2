"""A vertex and its neighbours on each line: NetworkX's adjacency lists and Cytoscape's SIF."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import lines as text
from sat2clique.formats.graphs.cells import is_comment, split
from sat2clique.formats.graphs.description import GraphFormat
from sat2clique.formats.graphs.edge_table import USUAL_HEADING
from sat2clique.formats.graphs.head import peek_head
from sat2clique.formats.graphs.naming import NamedGraph, read_names
from sat2clique.graph import Graph


def parse_adjlist(source: Input) -> Graph:
    graph, lines = NamedGraph(source), text.Lines(source)
    for vertex, *neighbors in _rows(lines, graph, _separator(source, "\t,;")):
        if any(name.count("(") != name.count(")") for name in [vertex, *neighbors]):
            raise lines.error("a name that holds a blank or a separator must be in quotes")
        if any(name.startswith(("{", "[")) for name in neighbors):
            raise lines.error("an adjacency list holds names alone, with no brackets and no data")
        if vertex.endswith(":") and vertex not in graph.vertices:
            raise lines.error(f"is the colon of {quoted(vertex)} part of the name? Take it out")
        _add(graph, vertex, neighbors)
    return _finish(source, graph)


def parse_sif(source: Input) -> Graph:
    """A line is a vertex alone, or a vertex, a kind of interaction, and neighbours."""
    graph, lines = NamedGraph(source), text.Lines(source)
    for vertex, *rest in _rows(lines, graph, _separator(source, "\t")):
        if len(rest) == 1:
            raise lines.error("a line of SIF is one vertex, or a vertex, a kind and neighbours")
        if rest:
            source.skip("kinds of interaction")
        _add(graph, vertex, rest[1:])
    return _finish(source, graph)


def _separator(source: Input, marks: str) -> str:
    """The first of the marks that parts the names of most of the first lines, or else a blank."""
    head = (re.sub('"[^"]*"', "x", line).strip() for line in peek_head(source)[0])
    bare = [line for line in head if not is_comment(line)]
    for mark in marks:
        marked = sum(mark in line for line in bare)
        if marked and (mark == "\t" or marked > sum(" " in s and mark not in s for s in bare)):
            return mark
        if marked:
            source.warn(f"blanks part the names, so {quoted(mark)} is read as part of one")
    return " "


def _rows(lines: text.Lines, graph: NamedGraph, separator: str) -> Iterator[list[str]]:
    """The names of each line. A comment's mark stands before a blank, or starts no known name."""
    doubted: dict[str, int] = {}
    for line in lines:
        if is_comment(line):
            first = line.split(None if separator == " " else separator)[0].strip()
            if first not in graph.vertices:
                doubted.setdefault(first, lines.number)
                lines.source.skip("comments")
                continue
        cells = split(re.sub(r"\s#(\s.*)?$", "", line), separator, to_the_end=True)
        if cells is None:
            raise lines.error("a quote is not closed, or text follows it in its cell")
        if not graph.vertices and USUAL_HEADING.match(line):
            raise lines.error("this is the heading of an edge list: use --format edgelist")
        if cells and not cells[0]:
            raise lines.error("the line starts with an empty cell, where its vertex should be")
        if names := read_names(lines, [cell for cell in cells if cell]):
            yield names
    for name, number in doubted.items():
        if name in graph.vertices:
            cause = f"{quoted(name)} is a vertex, but starts a comment: put it in quotes"
            raise lines.source.error(cause, number)
        if re.fullmatch(r"#\w+", name):
            lines.source.remark("a comment that may be a vertex is skipped", number)


def _add(graph: NamedGraph, vertex: str, neighbors: list[str]) -> None:
    graph.add_vertex(vertex)
    for neighbor in neighbors:
        graph.add_edge(vertex, neighbor)


def _finish(source: Input, graph: NamedGraph) -> Graph:
    if not graph.vertices:
        raise source.error("the file is empty: it has no vertex")
    for name in graph.vertices:
        if " " in name and all(word in graph.vertices for word in name.split()):
            raise source.error(
                f"{quoted(name)} may be one vertex or several: part all names in the same way"
            )
    return graph.finish(lists_once=False)


FORMATS = [
    GraphFormat("adjlist", (".adjlist",), parse=parse_adjlist, by_suffix=True),
    GraphFormat("sif", (".sif",), parse=parse_sif, by_suffix=True),
]
