"""The graph formats, by name and by suffix."""

from importlib import import_module

from sat2clique.formats.files.names import split_suffix
from sat2clique.formats.graphs.description import GraphFormat

# Each of these files lists its GraphFormats in FORMATS.
_FILES = (
    "dimacs",
    "metis",
    "matrix_market",
    "edge_list",
    "neighbor_lists",
    "counted",
    "adjacency_matrix",
    "graph6",
    "gml",
    "graphml",
    "gpickle",
)

FORMATS: dict[str, GraphFormat] = {
    format.name: format
    for file in _FILES
    for format in import_module(f"sat2clique.formats.graphs.{file}").FORMATS
}


def format_of_name(name: str) -> str | None:
    suffix = split_suffix(name)[1]
    return next((format.name for format in FORMATS.values() if suffix in format.suffixes), None)


def readable() -> list[str]:
    return [format.name for format in FORMATS.values() if format.parse]


def writable() -> list[str]:
    return [format.name for format in FORMATS.values() if format.blocks]
