"""Matrix Market: an adjacency matrix, as coordinates or in full."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.counts import skip_title, skip_weights, take_graph
from sat2clique.formats.graphs.writing import body, comment_lines
from sat2clique.graph import Graph, wrap_graph

BANNER = re.compile(r'[\s"]*%+\s*MatrixMarket', re.I)


def parse(source: Input) -> Graph:
    lines = text.Lines(source)
    banner, sizes, first = _read_header(lines)
    full = "array" in banner
    if len(sizes) != 3 - full:
        shape = "ROWS COLUMNS" if full else "ROWS COLUMNS ENTRIES"
        raise lines.error(f"the size line must read '{shape}', not {quoted(' '.join(sizes))}")
    count, columns = map(lines.vertex_count, sizes[:2])
    if count != columns:
        raise lines.error(f"an adjacency matrix is square, not {count:,} by {columns:,}")
    pairs = native.PairScanner()
    if full:
        declared, found = _read_array(lines, pairs, count, banner)
    else:
        declared = lines.count(sizes[2], 2 * limits.GRAPH_EDGES, "entries")
        found = _read_coordinates(lines, pairs, count, first)
    source.compare_counts(declared, found, "entry")
    return wrap_graph(take_graph(source, pairs, count))


def blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    yield b"%%MatrixMarket matrix coordinate pattern symmetric\n"
    yield from comment_lines("%", comments)
    yield f"{graph.vertex_count} {graph.vertex_count} {graph.edge_count}\n".encode()
    yield from body(graph, native.Layout.lower_pairs)


def _read_header(lines: text.Lines) -> tuple[list[str], list[str], list[str]]:
    """The words of any banner, of the size line, and of an entry that was read in its place."""
    banner: list[str] = []
    commented: list[str] = []
    for line in lines:
        words, remark = text.words_of(line), text.words_of(line.lower().replace("%", " "))
        if not banner and BANNER.match(line):
            banner = remark
        elif words and (banner or all(map(text.is_number, words))):
            break
        elif words:
            skip_title(lines.source, lines.number)
        elif _is_size(remark) or _is_size(remark[::-1]):  # KONECT's order has the entries first
            commented = remark if _is_size(remark) else remark[::-1]
    else:
        words = []
    if not (words or commented):
        raise lines.source.error("the Matrix Market file has no size line, 'ROWS COLUMNS ENTRIES'")
    if not banner:
        lines.source.warn("there is no %%MatrixMarket line; coordinates are assumed")
    if commented and "array" not in banner and not _is_size(words):
        lines.source.warn("the size line is taken from a comment", lines.number)
        return banner, commented, words
    return banner, words, []


def _is_size(words: list[str]) -> bool:
    """Whether words are the sizes of a square matrix. "1 1 5" is rather the first entry."""
    return len(words) == 3 and words[0] == words[1] != "1" and all(map(text.is_count, words))


def _read_coordinates(
    lines: text.Lines, pairs: native.PairScanner, count: int, first: list[str]
) -> int:
    """Returns the number of entries."""
    zeros = 0
    for words in chain([first] if first else [], lines.rows()):
        if not 2 <= len(words) <= 4:
            raise lines.error(f"an entry reads 'ROW COLUMN [VALUE]', not {quoted(' '.join(words))}")
        u, v = (lines.vertex(word, count) for word in words[:2])
        is_edge = len(words) == 2 or _is_edge(lines, words[2:], u == v)
        if lines.scanner is None:
            lines.scanner = pairs
            pairs.expect(count, "", len(words) - 2)
            if len(words) > 2:
                skip_weights(lines.source, lines.number)
        if is_edge:
            pairs.add(u, v)
        else:
            zeros += 1
            if u != v:
                lines.source.skip("entries of 0")
                cause = "an entry of 0 may be an edge of weight 0, and would be read as no edge"
                lines.source.incomplete(cause, lines.number)
    return pairs.pair_count + zeros


def _read_array(
    lines: text.Lines, pairs: native.PairScanner, count: int, banner: list[str]
) -> tuple[int, int]:
    """Values run down each column: all of it, or if the matrix is symmetric, its lower part."""
    general, skew = "general" in banner, "skew-symmetric" in banner
    places = ((u, v) for v in range(count) for u in range(0 if general else v + skew, count))
    declared = count * count if general else count * (count + 1) // 2 - skew * count
    found = 0
    for words in lines.rows():
        if len(words) != 1 + ("complex" in banner):
            raise lines.error(f"an array has one value a line, not {quoted(' '.join(words))}")
        if (place := next(places, None)) is None:
            raise lines.error(f"more values follow the {declared:,} that the header declares")
        found += 1
        if _is_edge(lines, words, place[0] == place[1]):
            pairs.add(*place)
            if place[0] != place[1] and list(map(text.whole, words)) != ["1"]:
                skip_weights(lines.source, lines.number)
    return declared, found


def _is_edge(lines: text.Lines, values: list[str], on_diagonal: bool) -> bool:
    for value in values:
        if not text.is_number(value):
            raise lines.error(f"{quoted(value)} is not a number")
        if "nan" in value.lower() and not on_diagonal:
            raise lines.error(f"{quoted(value)} may be an edge or none: write 1 or 0 in its place")
    return not all(map(text.is_zero, values))
