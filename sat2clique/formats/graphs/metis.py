"""METIS graphs: a header, and then a line of neighbours for each vertex."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.counts import (
    compare_edge_counts,
    skip_title,
    skip_weights,
    take_graph,
)
from sat2clique.formats.graphs.vertex_weights import Written, read_weights
from sat2clique.formats.graphs.writing import body, comment_lines
from sat2clique.graph import Graph, wrap_graph


class Shape(NamedTuple):
    """How many numbers start a line, whether a weight follows each neighbour, and how many of
    the first are the vertex's weights."""

    leading: int
    weighted: bool
    vertex_weights: int

    def neighbors(self, words: list[str]) -> list[str]:
        return words[self.leading :: 1 + self.weighted]


def shape_of(header: list[str]) -> Shape | None:
    """What the words VERTICES EDGES [FORMAT [WEIGHTS]] declare, if they are such a header."""
    if not re.fullmatch(r"\d+ \d+( [01]{1,3}( \d{1,6})?)?", " ".join(header), re.A):
        return None
    size, vertex_weights, edge_weights = map(int, "".join(header[2:3]).zfill(3))
    weights = max(int(header[3]), 1) if len(header) == 4 else 1
    return Shape(size + vertex_weights * weights, bool(edge_weights), vertex_weights * weights)


def parse(source: Input) -> Graph:
    lines = text.Lines(source)
    header, shape = _read_header(lines)
    count = lines.vertex_count(header[0])
    declared = lines.count(header[1], limits.GRAPH_EDGES, "edges")
    start, keeps = lines.number, shape.vertex_weights == 1
    written: list[Written] = []  # the weights that are not in plain digits
    if shape.weighted:
        skip_weights(source, lines.number)
    if shape.leading > shape.vertex_weights:
        source.skip("vertex sizes")
    lines.scanner = scanner = native.RowScanner(count, shape.leading, shape.weighted, keeps)
    for line in lines:
        words = text.words_of(line)
        if line.lstrip(' \t"').startswith(text.COMMENT_MARKS):
            continue
        if (row := scanner.row_count) < count:
            if keeps and len(words) >= shape.leading and text.is_number(words[shape.leading - 1]):
                written.append((row, words[shape.leading - 1], lines.number))
                words[shape.leading - 1] = "0"
            if not scanner.scan(" ".join(words).encode(errors="replace") + b"\n", 0, 0)[1]:
                for word in shape.neighbors(words):
                    lines.vertex(word, count)
                raise lines.error("the line lacks a weight that the METIS header declares")
        elif words:
            raise lines.error(
                f"the METIS header declares {count:,} vertices, but more lines follow "
                "(an empty line counts, as a vertex with no neighbours)"
            )

    rows, listed = scanner.row_count, scanner.pair_count
    graph = take_graph(source, scanner, count)
    counts = f"the METIS header declares {count:,} vertices, but the file has lines for {rows:,}"
    if rows < count and not listed == 2 * graph.edge_count == 2 * declared:
        source.incomplete(f"{counts}, so it may be cut short")
    elif rows < count:
        source.warn(f"{counts}; the rest have no neighbours")
    elif listed != 2 * graph.edge_count:
        source.incomplete(
            "METIS lists each edge once from each end, but this file has "
            f"{listed:,} neighbours for {graph.edge_count:,} edges, so a line may be missing"
        )
    else:
        compare_edge_counts(source, declared, graph.edge_count, graph.edge_count)
    if shape.vertex_weights > 1:
        cause = f"the header gives each vertex {shape.vertex_weights:,} weights: keep one"
        return wrap_graph(graph, weights=source.error(cause, start))
    scanned = dict(enumerate(scanner.weights()))
    for row, _, _ in written:
        del scanned[row]
    return wrap_graph(graph, weights=read_weights(source, range(1, count + 1), written, scanned))


def blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    yield from comment_lines("%", comments)
    yield f"{graph.vertex_count} {graph.edge_count}{' 10' if graph.weights else ''}\n".encode()
    weights = iter(graph.weights or ())
    for block in body(graph, native.Layout.rows):
        if graph.weights:
            rows = (b"%d %s" % (next(weights), row) for row in block.splitlines())
            block = b"".join(row.rstrip() + b"\n" for row in rows)
        yield block


def _read_header(lines: text.Lines) -> tuple[list[str], Shape]:
    for line in lines:
        words = text.words_of(line)
        if shape := shape_of(words):
            return words, shape
        if words and all(map(text.is_number, words)):
            raise lines.error(f"a METIS header reads 'VERTICES EDGES', not {quoted(line)}")
        if words:
            skip_title(lines.source, lines.number)
    raise lines.source.error("the file has no METIS header, 'VERTICES EDGES'")
