"""Cytoscape's SIF: on each line a vertex, perhaps with a kind of interaction and its neighbours."""

from collections.abc import Iterator

from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.naming import read_names, relabelled
from sat2clique.formats.lines import Lines
from sat2clique.formats.tables import COMMENT, SPACED_COMMENT, split
from sat2clique.graph import Graph


def parse(source: Input) -> Graph:
    graph = Graph.from_edges(_pairs(source))
    if not graph.vertex_count:
        raise source.error("the file is empty: it has no vertex")
    return relabelled(source, graph, graph.labels)


def _pairs(source: Input) -> Iterator[tuple[str, str]]:
    """As in Cytoscape, a tab anywhere makes tabs the separator. A loop keeps a vertex alone."""
    has_tab = any("\t" in line for line in Lines(source, preview=True) if not COMMENT.match(line))
    for line in (lines := Lines(source)):
        if SPACED_COMMENT.match(line):
            continue
        cells = split(line, "\t" if has_tab else " ")
        if cells is None:
            raise lines.error("a quote is not closed, or text follows it in its name")
        names = read_names(lines, list(filter(None, cells)))
        if COMMENT.match(line):
            advice = "put a blank after the mark of a comment, or quotes around a name"
            raise lines.error(f"{quoted(line)} may be a comment or a vertex: {advice}")
        if len(names) == 2:
            raise lines.error("a line of SIF is one vertex, or a vertex, a kind and neighbours")
        if names[2:]:
            source.skip("kinds of interaction")
        yield from ((names[0], neighbor) for neighbor in names[2:] or names)
