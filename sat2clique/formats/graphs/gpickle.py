"""A pickled NetworkX graph. It is never read, since that can run any code."""

import pickle
from collections.abc import Iterable, Iterator

from sat2clique.errors import OutputError
from sat2clique.graph import Graph


def blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    yield dumps(graph.to_networkx(labels=True))


def dumps(graph: object) -> bytes:
    """The file of a NetworkX graph, with all its attributes."""
    try:
        return pickle.dumps(graph, protocol=4)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise OutputError(f"the labels cannot be pickled: {error}") from None
