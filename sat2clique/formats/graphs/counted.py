"""Bare numbers under a line that counts the vertices: LAD, and edge lists with counts."""

from itertools import chain

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.counts import compare_edge_counts, skip_weights, take_graph
from sat2clique.graph import Graph, wrap_graph


def parse_lad(source: Input) -> Graph:
    """The number of vertices, and for each vertex from 0 its degree and its neighbours."""
    lines = text.Lines(source)
    rows = lines.rows()
    header = next(rows, [])
    if len(header) != 1:
        raise lines.error("LAD starts with the number of vertices, alone on its line")
    count = lines.vertex_count(header[0])
    pairs, vertex = native.PairScanner(), 0
    for degree, *neighbors in rows:
        if vertex == count:
            raise lines.error(f"the header declares {count:,} vertices, but more lines follow")
        if degree != str(len(neighbors)):
            cause = f"the degree is {quoted(degree)}, but the line lists {len(neighbors):,}"
            raise lines.error(cause)
        for word in neighbors:
            pairs.add(vertex, lines.vertex(word, count, first=0))
        vertex += 1
    source.compare_counts(count, vertex, "vertex")
    return wrap_graph(take_graph(source, pairs, count), range(count))


def parse_counted(source: Input) -> Graph:
    """The number of vertices, perhaps that of the edges, and then pairs from 0 or from 1."""
    lines = text.Lines(source)
    rows = lines.rows()
    header, first = next(rows, []), next(rows, [])
    if len(header) == len(first) == 1:
        header, first = header + first, next(rows, [])
    if len(header) not in (1, 2):
        raise lines.error("the file must start with the number of vertices")
    count = lines.vertex_count(header[0])
    declared = [lines.count(word, 2 * limits.GRAPH_EDGES, "edges") for word in header[1:]]
    pairs, seen = native.PairScanner(), set()
    for words in chain([first] if first else [], rows):
        if len(words) == 3 and text.is_number(words[2]):
            skip_weights(source, lines.number)
            words.pop()
        if len(words) != 2:
            raise lines.error(f"an edge is two vertices, not {quoted(' '.join(words))}")
        u, v = (count if w == str(count) != "0" else lines.vertex(w, count, first=0) for w in words)
        seen |= {u, v} & {0, count}
        if len(seen) > 1:
            raise lines.error(f"{count:,} vertices cannot include both 0 and {count}")
        pairs.add(u, v)
    listed, start = pairs.pair_count, int(count > 0 and count in seen)
    source.read_as += f", vertices from {start}"
    graph = take_graph(source, pairs, count + start)
    if start:
        graph = native.induced(graph, native.IntArray(range(1, count + 1)), source.budget.control)
    if declared:
        compare_edge_counts(source, declared[0], listed, graph.edge_count)
    elif listed == count and 0 in map(graph.degree, range(count)):
        raise source.error(
            "the first number may count the vertices or the edges. If the vertices, put that of "
            "the edges after it; if the edges, take it out"
        )
    return wrap_graph(graph, range(start, count + start))
