"""The graph formats, by name and by suffix."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from sat2clique.formats.files.names import split_suffix
from sat2clique.formats.files.source import Input
from sat2clique.formats.graphs import (
    adjacency_matrix,
    counted,
    dimacs,
    edge_list,
    gpickle,
    graphml,
    matrix_market,
    metis,
    networkx_readers,
    sif,
)
from sat2clique.graph import Graph


class GraphFormat(NamedTuple):
    suffixes: tuple[str, ...]  # the first is the one that is written
    parse: Callable[[Input], Graph] | None
    # The bytes of a graph and its comments.
    blocks: Callable[[Graph, Iterable[str]], Iterator[bytes]] | None = None
    uses_labels: bool = False  # or else it numbers the vertices from 1
    holds_weights: bool = False  # those of the vertices, when it is written
    is_binary: bool = False
    through_networkx: bool = False
    bytes_an_edge: int = 2  # beside the names of its two ends
    bytes_for_vertices: Callable[[int], int] | None = None  # if the edges make no difference


_by_networkx = partial(GraphFormat, through_networkx=True, uses_labels=True, holds_weights=True)

# The names are the values of --format.
FORMATS = {
    "dimacs": GraphFormat(
        (".clq", ".col", ".dimacs", ".mis"),
        dimacs.parse_text,
        dimacs.text_blocks,
        holds_weights=True,
        bytes_an_edge=4,
    ),
    "binary": GraphFormat(
        (".b",),
        dimacs.parse_binary,
        dimacs.binary_blocks,
        holds_weights=True,
        is_binary=True,
        bytes_for_vertices=dimacs.triangle_bytes,
    ),
    "metis": GraphFormat((".graph", ".metis"), metis.parse, metis.blocks, holds_weights=True),
    "mtx": GraphFormat((".mtx",), matrix_market.parse, matrix_market.blocks),
    "edgelist": GraphFormat(
        (".edges", ".edgelist", ".txt"),
        partial(edge_list.parse, format="edgelist"),
        edge_list.blocks,
        uses_labels=True,
    ),
    "csv": GraphFormat(
        (".csv",),
        partial(edge_list.parse, format="csv"),
        partial(edge_list.blocks, separator=","),
        uses_labels=True,
    ),
    "adjlist": GraphFormat((".adjlist",), networkx_readers.parse_adjlist),
    "sif": GraphFormat((".sif",), sif.parse),
    "lad": GraphFormat((".lad",), counted.parse_lad),
    "counted": GraphFormat((), counted.parse_counted),
    "matrix": GraphFormat((), adjacency_matrix.parse),
    "graph6": GraphFormat((".g6", ".graph6"), networkx_readers.parse_graph6),
    "sparse6": GraphFormat((".s6", ".sparse6"), networkx_readers.parse_sparse6),
    "gml": GraphFormat((".gml",), networkx_readers.parse_gml),
    "graphml": _by_networkx((".graphml",), graphml.parse, graphml.blocks, bytes_an_edge=33),
    "gpickle": _by_networkx((".gpickle",), None, gpickle.blocks, is_binary=True, bytes_an_edge=8),
}


def format_of_name(name: str) -> str | None:
    suffix = split_suffix(name)[1]
    return next((each for each, format in FORMATS.items() if suffix in format.suffixes), None)


def readable() -> list[str]:
    return [name for name, format in FORMATS.items() if format.parse]


def writable() -> list[str]:
    return [name for name, format in FORMATS.items() if format.blocks]
