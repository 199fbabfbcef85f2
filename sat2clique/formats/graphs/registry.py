"""The graph formats, by name and by suffix."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from sat2clique.formats.files.names import split_suffix
from sat2clique.formats.files.source import Input
from sat2clique.formats.graphs import (
    adjacency_matrix,
    counted,
    dimacs,
    edge_list,
    graphml,
    matrix_market,
    metis,
    networkx_readers,
    sif,
)
from sat2clique.formats.graphs.writing import gpickle_bytes, graphml_bytes
from sat2clique.graph import Graph


class GraphFormat(NamedTuple):
    suffixes: tuple[str, ...]  # the first is the one that is written
    parse: Callable[[Input], Graph] | None
    # A format is written from a graph and its comments, or else from a NetworkX graph.
    blocks: Callable[[Graph, Iterable[str]], Iterator[bytes]] | None = None
    dumps: Callable[[Any], bytes] | None = None
    bytes_an_edge: int = 2  # beside the names of its two ends


# The names are the values of --format.
FORMATS = {
    "dimacs": GraphFormat(
        (".clq", ".col", ".dimacs", ".mis"), dimacs.parse_text, dimacs.text_blocks, bytes_an_edge=4
    ),
    "binary": GraphFormat((".b",), dimacs.parse_binary, dimacs.binary_blocks),
    "metis": GraphFormat((".graph", ".metis"), metis.parse, metis.blocks),
    "mtx": GraphFormat((".mtx",), matrix_market.parse, matrix_market.blocks),
    "edgelist": GraphFormat((".edges", ".edgelist", ".txt"), edge_list.parse, edge_list.blocks),
    "csv": GraphFormat((".csv",), edge_list.parse, partial(edge_list.blocks, separator=",")),
    "adjlist": GraphFormat((".adjlist",), networkx_readers.parse_adjlist),
    "sif": GraphFormat((".sif",), sif.parse),
    "lad": GraphFormat((".lad",), counted.parse_lad),
    "counted": GraphFormat((), counted.parse_counted),
    "matrix": GraphFormat((), adjacency_matrix.parse),
    "graph6": GraphFormat((".g6", ".graph6"), networkx_readers.parse_graph6),
    "sparse6": GraphFormat((".s6", ".sparse6"), networkx_readers.parse_sparse6),
    "gml": GraphFormat((".gml",), networkx_readers.parse_gml),
    "graphml": GraphFormat((".graphml",), graphml.parse, dumps=graphml_bytes, bytes_an_edge=33),
    "gpickle": GraphFormat((".gpickle",), None, dumps=gpickle_bytes, bytes_an_edge=8),
}

# What the written formats can hold. Those with no labels number the vertices from 1.
WITH_WEIGHTS = ("dimacs", "binary", "metis", "graphml", "gpickle")
WITH_LABELS = ("edgelist", "csv", "graphml", "gpickle")
NOT_TEXT = ("binary", "gpickle")


def format_of_name(name: str) -> str | None:
    suffix = split_suffix(name)[1]
    return next((each for each, format in FORMATS.items() if suffix in format.suffixes), None)


def readable() -> list[str]:
    return [name for name, format in FORMATS.items() if format.parse]


def writable() -> list[str]:
    return [name for name, format in FORMATS.items() if format.blocks or format.dumps]
