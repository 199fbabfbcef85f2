"""A pickled NetworkX graph. It is never read, since that can run any code."""

import pickle
from collections.abc import Container, Iterable, Iterator

from sat2clique.errors import OutputError
from sat2clique.formats.graphs.description import GraphFormat
from sat2clique.graph import Graph


def blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    yield _pickled(graph.to_networkx())


def with_solution(graph: Graph, chosen: Container[int]) -> bytes:
    """The nodes count from 0, and each has the attribute ``label``: 1 if it is chosen, or 0."""
    other = graph.to_networkx(labels=False)
    for vertex in range(graph.vertex_count):
        other.nodes[vertex]["label"] = int(vertex in chosen)
    return _pickled(other)


def _pickled(graph: object) -> bytes:
    try:
        return pickle.dumps(graph, protocol=4)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise OutputError(f"the labels cannot be pickled: {error}") from None


FORMATS = [
    GraphFormat(
        "gpickle",
        (".gpickle",),
        blocks,
        uses_labels=True,
        holds_weights=True,
        is_binary=True,
        through_networkx=True,
        bytes_an_edge=8,
    ),
]
