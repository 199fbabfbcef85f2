"""What the file of a graph format tells the rest of the package."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from sat2clique.formats.files.source import Input
from sat2clique.graph import Graph

Columns = tuple[int | str, int | str]
"""The two ends of an edge in a table, each a heading or a position from 1."""


class GraphFormat(NamedTuple):
    """``name`` is the value of ``--format``. The first suffix is the one that is written."""

    name: str
    suffixes: tuple[str, ...]
    # The bytes of a graph and its comments.
    blocks: Callable[[Graph, Iterable[str]], Iterator[bytes]] | None = None
    parse: Callable[[Input], Graph] | None = None
    # Whether an input has this format, told by peeking. It is asked before any guess is made.
    recognises: Callable[[Input], bool] | None = None
    by_suffix: bool = False  # its content could pass for an edge list, so its suffix is final
    uses_labels: bool = False  # or else it numbers the vertices from 1
    holds_weights: bool = False  # those of the vertices, when it is written
    is_binary: bool = False
    through_networkx: bool = False
    bytes_an_edge: int = 2  # beside the names of its two ends
    bytes_for_vertices: Callable[[int], int] | None = None  # if the edges make no difference
