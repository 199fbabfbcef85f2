"""Vertices that a file calls by name."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input
from sat2clique.formats.graphs.vertex_weights import Written, read_weights
from sat2clique.graph import Graph, kernel_graph, wrap_graph

INTEGER = re.compile("0|-?[1-9][0-9]{0,99}")


def relabelled(
    source: Input, graph: Graph, names: Sequence[Any], weights: Iterable[Written] = ()
) -> Graph:
    """The graph with labels for these names, and with the weights that its file gives."""
    labels = labels_of(names)
    return wrap_graph(kernel_graph(graph), labels, read_weights(source, labels, weights, {}))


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
