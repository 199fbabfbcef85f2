"""The comments and edges of a written graph, and the files that NetworkX makes whole."""

import io
import pickle
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from sat2clique._kernel import native
from sat2clique.budget import unlimited
from sat2clique.errors import OutputError
from sat2clique.formats.files.source import quoted
from sat2clique.graph import Graph, kernel_graph


def comment_lines(mark: str, comments: Iterable[str]) -> Iterator[bytes]:
    """Comments in short lines, since some readers have a fixed buffer."""
    lines = (line for comment in comments for line in str(comment).splitlines() or [""])
    parts = (p for line in lines for p in ([line] if len(line) <= 76 else textwrap.wrap(line, 76)))
    while block := "".join(f"{mark} {part}".rstrip() + "\n" for part in islice(parts, 4096)):
        yield block.replace("\0", " ").encode(errors="backslashreplace")


def body(
    graph: Graph,
    layout: native.Layout,
    tag: str = "",
    separator: str = " ",
    names: Sequence[str] = (),
) -> Iterator[bytes]:
    """The edges of a graph, in blocks."""
    text = native.GraphText(kernel_graph(graph), layout, tag, separator, names)
    vertex, control = 0, unlimited()
    while vertex < graph.vertex_count:
        block, vertex = text.block(vertex, control)
        yield block


def graphml_bytes(graph: Any) -> bytes:
    import networkx

    names = list(map(str, graph))
    if len(set(names)) < len(names):
        raise OutputError("two labels have the same text, so GraphML would merge them")
    for name in names:
        if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", name):
            raise OutputError(f"GraphML cannot hold the label {quoted(name)}")
    networkx.write_graphml(graph, file := io.BytesIO())
    return file.getvalue()


def gpickle_bytes(graph: Any) -> bytes:
    try:
        return pickle.dumps(graph, protocol=4)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise OutputError(f"the labels cannot be pickled: {error}") from None
