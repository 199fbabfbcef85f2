"""DIMACS graphs, as text and as binary."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.counts import (
    compare_edge_counts,
    require_vertices_in_use,
    skip_repeats,
    skip_title,
    take_graph,
)
from sat2clique.formats.graphs.vertex_weights import Written, read_weights
from sat2clique.formats.graphs.writing import body, comment_lines
from sat2clique.graph import Graph, wrap_graph
from sat2clique.wording import counted

FORMULA_KINDS = ("cnf", "wcnf", "cnf+", "knf", "inccnf")
KINDS = ("edge", "edges", "col", "clq", *FORMULA_KINDS)
IS_A_FORMULA = (
    "this is a formula, not a graph: try `sat2clique solve`, or `sat2clique reduce` for its graph"
)
BINARY_START = re.compile(rb" *(\d{1,12}) *\r?\n(?=c\s|p\s+[a-z])")


def parse_text(source: Input) -> Graph:
    reader = _Reader(source)
    if reader.header is None:
        if not reader.scanner.pair_count:
            raise source.error("the file has no 'p edge' header and no edge")
        source.warn("there is no 'p edge' header, so a missing edge or vertex would go unnoticed")
        return reader.weighted(take_graph(source, reader.scanner, reader.largest))
    (vertex_count, declared), listed = reader.header, reader.scanner.pair_count
    graph = take_graph(source, reader.scanner, vertex_count)
    if declared is None:
        source.warn("the header has no edge count, so a missing edge would go unnoticed")
    else:
        compare_edge_counts(source, declared, listed, graph.edge_count)
    skip_repeats(source, listed, graph.edge_count)
    return reader.weighted(graph)


def parse_binary(source: Input) -> Graph:
    """A line with the preamble's length, the preamble, and the lower triangle as rows of bits."""
    start = BINARY_START.match(source.peek(64))
    if not start:
        raise source.error("binary DIMACS starts with the length of its preamble", 1)
    data, end = b"".join(source.blocks), start.end() + int(start[1])
    if len(data) < end:
        raise source.error("the file ends inside the preamble of binary DIMACS: it is cut short")
    # The length stands in as an empty line, so that messages count lines as an editor does.
    preamble = iter([b"\n" + data[start.end() : end].rstrip(b"\0")])
    reader = _Reader(Input(source.name, preamble, source.budget, source.lenient, source.strict))
    if reader.header is None or reader.scanner.pair_count:
        raise source.error("the preamble of binary DIMACS must hold a 'p edge' header and no edge")
    (vertex_count, declared), data = reader.header, data[end:]
    size = triangle_bytes(vertex_count)
    sizes = f"{vertex_count:,} vertices take {size:,} bytes of bits, but the file has {len(data):,}"
    if len(data) < size:
        source.incomplete(f"{sizes}, so it may be cut short")
        require_vertices_in_use(source, vertex_count, len(data))
    elif data[size:].strip(b"\0\r\n\x1a"):
        raise source.error(f"{sizes}: was it copied as text?")
    try:
        graph = native.triangle_graph(vertex_count, data[:size], source.budget.control)
    except ValueError:
        raise source.past_limit("too many edges", limits.GRAPH_EDGES) from None
    if len(data) >= size and declared is not None:
        compare_edge_counts(source, declared, graph.edge_count, graph.edge_count)
    return reader.weighted(graph)


def text_blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    yield from _preamble(graph, comments)
    yield from body(graph, native.Layout.upper_pairs, "e ")


def binary_blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    preamble = b"".join(_preamble(graph, comments))
    yield b"%d\n%s" % (len(preamble), preamble)
    yield from body(graph, native.Layout.triangle)


def triangle_bytes(vertex_count: int) -> int:
    """Vertex i, from 0, takes i // 8 + 1 bytes."""
    eights, rest = divmod(vertex_count, 8)
    return (4 * eights + rest) * (eights + 1)


def is_header(words: list[str]) -> bool:
    """Tell a header, even a damaged one, from a title or an edge that starts with "p"."""
    if len(words) < 3 or words[0].lower() != "p":
        return False
    has_counts = len(words) == 4 and all(map(text.is_count, words[2:]))
    return words[1].lower() in KINDS or (words[1].isalpha() and has_counts)


def _preamble(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    yield from comment_lines("c", comments)
    yield f"p edge {graph.vertex_count} {graph.edge_count}\n".encode()
    lines = (b"n %d %d\n" % pair for pair in enumerate(graph.weights or (), 1))
    while block := b"".join(islice(lines, 4096)):
        yield block


class _Reader:
    """Reads DIMACS text to its end."""

    def __init__(self, source: Input) -> None:
        self.source = source
        self.lines = text.Lines(source)
        self.header: tuple[int, int | None] | None = None
        self.lines.scanner = self.scanner = native.PairScanner()
        self.scanner.expect(0, "e", 0)  # comments and weights, but no edge yet
        self.weight_lines: list[tuple[int, str]] = []  # those that the scanner leaves
        self.largest = 0
        self.title = 0  # the first line of text above the header
        for words in self.lines.rows():
            if words[0][0] not in "cC":
                self.read(words)
        if self.title and not self.header:
            raise source.error("this line is not DIMACS, and no header follows", self.title)

    def read(self, words: list[str]) -> None:
        words[2:] = takewhile(lambda word: word.lower() != "c", words[2:])  # less any comment
        tag, started = words[0].lower(), self.header or self.scanner.pair_count
        if is_header(words) or (tag == "p" and started):
            self.read_header(words)
        elif tag in ("e", "a") and (started or all(map(text.is_number, words[1:]))):
            self.read_edge(words[0], words[1:])
        elif tag == "n" and (started or (len(words) == 3 and all(map(text.is_number, words[1:])))):
            self.weight_lines.append((self.lines.number, " ".join(words)))
        elif not started:
            self.title = self.title or self.lines.number
        elif text.is_number(tag):
            self.read_edge("", words)
        elif tag in ("d", "v", "x"):
            self.source.skip("a geometric graph's coordinates and parameters")
        else:
            raise self.lines.error(f"{quoted(' '.join(words))} is not a line of a DIMACS graph")

    def read_header(self, words: list[str]) -> None:
        if len(words) > 1 and words[1].lower() in FORMULA_KINDS:
            raise self.lines.error(IS_A_FORMULA)
        if self.header:
            raise self.lines.error("a second header: are two files joined?")
        if self.scanner.pair_count:
            raise self.lines.error("the header must come before the first edge")
        if len(counts := words[2:]) not in (1, 2):
            raise self.lines.error(
                f"the header must read 'p edge VERTICES EDGES', not {quoted(' '.join(words))}"
            )
        self.header = (
            self.lines.vertex_count(counts[0]),
            self.lines.count(counts[1], limits.GRAPH_VERTICES**2, "edges") if counts[1:] else None,
        )
        if self.title:
            skip_title(self.source, self.title)

    def read_edge(self, tag: str, words: list[str]) -> None:
        if len(words) not in (2, 3) or not all(map(text.is_number, words[2:])):
            raise self.lines.error(f"an edge is two vertices, not {quoted(' '.join(words))}")
        count = self.header[0] if self.header else limits.GRAPH_VERTICES
        u, v = (self.lines.vertex(word, count) for word in words[:2])
        if len(words) == 3:
            self.source.skip("edge weights")
            self.source.warn("edge weights are ignored", self.lines.number)
        if self.header and not self.scanner.pair_count:  # the first edge shows the others' shape
            self.scanner.expect(count, tag, len(words) - 2)
        self.scanner.add(u, v)
        self.largest = max(self.largest, u + 1, v + 1)

    def written_weights(self, count: int) -> Iterator[Written]:
        for number, line in self.weight_lines:
            self.lines.number = number
            if len(words := line.split()) != 3:
                raise self.lines.error(f"a weight reads 'n VERTEX WEIGHT', not {quoted(line)}")
            yield self.lines.vertex(words[1], count), words[2], number

    def weighted(self, graph: native.Graph) -> Graph:
        """The graph with its weights. The format gives 1 to a vertex that has no line."""
        count, given = graph.vertex_count, dict(enumerate(self.scanner.weights()))
        written = self.written_weights(count)
        weights = read_weights(self.source, range(1, count + 1), written, given, default=1)
        if isinstance(weights, tuple) and len(given) < count:
            lacking = counted(count - len(given), "vertex has", "vertices have")
            self.source.remark(f"{lacking} no 'n' line, and so the weight 1")
        return wrap_graph(graph, weights=weights)
