"""The comments and edges of a written graph."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from sat2clique._kernel import native
from sat2clique.budget import unlimited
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
