"""GraphML and gpickle, which NetworkX writes. Neither is ever read."""

import io
import pickle
import re
from collections.abc import Iterable, Iterator

from sat2clique.errors import OutputError
from sat2clique.extras import import_extra
from sat2clique.formats.files.source import quoted
from sat2clique.formats.graphs.description import GraphFormat
from sat2clique.graph import Graph


def graphml_blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    names = [str(label) for label in graph.labels]
    if len(set(names)) < len(names):
        raise OutputError("two labels have the same text, so GraphML would merge them")
    for name in names:
        if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", name):
            raise OutputError(f"GraphML cannot hold the label {quoted(name)}")
    file = io.BytesIO()
    import_extra("networkx", "GraphML").write_graphml(graph.to_networkx(), file)
    yield file.getvalue()


def pickle_blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    try:
        data = pickle.dumps(graph.to_networkx(), protocol=4)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise OutputError(f"the labels cannot be pickled: {error}") from None
    yield data


FORMATS = [
    GraphFormat(
        "graphml",
        (".graphml",),
        graphml_blocks,
        uses_labels=True,
        through_networkx=True,
        bytes_an_edge=33,
    ),
    GraphFormat(
        "gpickle",
        (".gpickle",),
        pickle_blocks,
        uses_labels=True,
        is_binary=True,
        through_networkx=True,
        bytes_an_edge=8,
    ),
]
