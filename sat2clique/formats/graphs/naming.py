"""Vertices that a file calls by name."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input
from sat2clique.formats.graphs.counts import skip_repeats
from sat2clique.formats.graphs.vertex_weights import VertexWeights
from sat2clique.graph import Graph, wrap_graph

INTEGER = re.compile("0|-?[1-9][0-9]{0,99}")


class NamedGraph:
    """A graph being read. Its vertices are numbered as they are first met."""

    def __init__(self, source: Input) -> None:
        self.vertices: dict[str, int] = {}
        self.weights = VertexWeights(source)
        self._source = source
        self._pairs = native.PairScanner(0, "", 0)

    def add_vertex(self, name: str) -> int:
        vertex = self.vertices.setdefault(name, len(self.vertices))
        if vertex >= limits.GRAPH_VERTICES:
            raise self._source.past_limit("too many vertices", limits.GRAPH_VERTICES)
        return vertex

    def add_edges(self, name: str, neighbors: Sequence[str]) -> None:
        vertex = self.add_vertex(name)
        for neighbor in neighbors:
            self._pairs.add(vertex, self.add_vertex(neighbor))
        text.require_few_edges(self._source, self._pairs)

    def finish(self, names: Sequence[str] | None = None, *, lists_once: bool = True) -> Graph:
        """``names`` replace those that the edges used. ``lists_once``: a repeat is worth a word."""
        listed = self._pairs.pair_count
        graph = self._pairs.take_graph(len(self.vertices), self._source.budget.control)
        if lists_once:
            skip_repeats(self._source, listed, graph)
        labels = labels_of(list(self.vertices) if names is None else names)
        return wrap_graph(graph, labels, self.weights.finish(labels))


def labels_of(names: Sequence[str]) -> tuple[Hashable, ...]:
    """Integers if every name is one, and strings otherwise."""
    return tuple(map(int, names)) if all(map(INTEGER.fullmatch, names)) else tuple(names)


def read_names(lines: text.Lines, cells: list[str]) -> list[str]:
    """The names in cells of the last line."""
    if all(cell.isascii() and "\0" not in cell for cell in cells):
        return cells
    if re.search("[\ud800-\udfff]", "".join(cells)):
        encoding = lines.source.encoding or "UTF-8"
        raise lines.error(f"a name is not {encoding}: give the file's --encoding, such as cp1252")
    if "\0" in "".join(cells):
        raise lines.error("a name holds a zero byte: is this a text file?")
    return list(map(normal, cells))


def normal(name: str) -> str:
    """One spelling for names that nobody could tell apart."""
    if name.isascii():
        return name.replace("\x1a", "").strip()
    return unicodedata.normalize("NFC", re.sub("[\xa0\u202f]", " ", text.visible(name))).strip()
