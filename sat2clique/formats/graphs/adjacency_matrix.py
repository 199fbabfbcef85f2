"""An adjacency matrix as a table, with or without the names of its rows and columns.

Under names, the rows may be numbered. Among zeros, empty cells may lie in one triangle only.
Weights with no names beside them could be an edge list, so they need --format.
"""

import re
from collections.abc import Iterator
from itertools import chain, takewhile
from operator import not_

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import lines as text
from sat2clique.formats.graphs.cells import declared_separator, is_comment, separator_of, split
from sat2clique.formats.graphs.head import peek_head
from sat2clique.formats.graphs.naming import labels_of, read_names
from sat2clique.graph import Graph, wrap_graph
from sat2clique.interop.headings import named_ends

_SAMPLE_ROWS = 50
_WIDEST_EDGE_LIST = 8


def is_plainly_one(head: list[str], whole: bool) -> bool:
    """Whether the first lines can be nothing but a matrix."""
    lines, layout = list(filter(_holds_cells, head)), _Layout(head)
    rows = [layout.cells(line) or [""] for line in lines[:_SAMPLE_ROWS]]
    if len(rows) < 2 or named_ends(rows[0]):
        return False
    first, *body = rows

    def is_square(size: int, height: int) -> bool:
        # One that is cut short is taken too, so that its reader can say so.
        return height == size or (height < size > _WIDEST_EDGE_LIST) or not whole

    # Named on both sides, with or without a corner.
    names = first[len(first) == len(body[0]) :]
    bits = all(_is_bit(cell) for row in body for cell in row[1:])
    firsts = [row[0] for row in body]
    indexed = bits and _counts(firsts) and (not first[0] or first == names)
    if len(names) == len(body[0]) - 1 > 1 and (indexed or set(firsts) <= set(names)):
        distinct = len(set(firsts)) == len(body)
        numbers = all(text.is_number(cell) for row in body for cell in row[1:] if cell)
        is_clear = bits or len(names) > 3 or (numbers and not any(map(text.is_number, names)))
        if distinct and is_clear and is_square(len(names), len(lines) - 1):
            return True
    if not (bits and all(len(row) == len(first) > 2 and _is_bit(row[0]) for row in body)):
        return False
    size_is_known = whole or len(first) > _WIDEST_EDGE_LIST
    return size_is_known and is_square(len(first), len(lines) - _names_columns(first))


def parse(source: Input) -> Graph:
    layout, lines = _Layout(peek_head(source)[0]), text.Lines(source)
    rows = _rows(lines, layout)
    first = next(rows, None)
    if first is None:
        raise source.error("the file is empty: it has no row")
    heading, second = read_names(lines, first), layout.second_row
    if second and (len(second) == len(first) + 1 or _has_corner(first, second)):
        names = keys = heading[len(first) == len(second) :]
        if second[0] in ("0", "1") and not any(map(text.is_count, names)):  # rows by number
            keys = [str(int(second[0]) + at) for at in range(len(names))]
        return _read(lines, names, rows, keys)
    if second and not _is_value(second[0]) and all(map(_is_value, first[1:])):
        return _read(lines, [""] * (len(first) - 1), chain([first], rows), [])
    if _names_columns(first):
        return _read(lines, heading, rows, None)
    return _read(lines, list(map(str, range(len(first)))), chain([first], rows), None)


def _read(
    lines: text.Lines, names: list[str], rows: Iterator[list[str]], keys: list[str] | None
) -> Graph:
    """``keys`` are the names that start the rows, if any do. With none given, the rows tell."""
    source, count = lines.source, lines.count(str(len(names)), limits.GRAPH_VERTICES, "vertices")
    vertices, named_rows = {key: at for at, key in enumerate(keys or ())}, keys is not None
    if keys != [] and len(set(names) - {""}) < count:
        raise source.error("each column of a matrix needs a name of its own")
    pairs, done = native.PairScanner(count, "", 0), set[int]()
    blank_sides, has_zero, blank_line = set[bool](), False, 0
    for cells in rows:
        if len(cells) != count + named_rows or len(done) == count:
            raise lines.error(f"an adjacency matrix is square, and this one has {count:,} columns")
        u = len(done)
        if named_rows:
            [key] = read_names(lines, cells[:1])
            u = vertices.get(key, -1) if keys else vertices.setdefault(key, u)
        if u < 0 or u in done:
            raise lines.error(f"the row {quoted(cells[0])} is repeated, or has no column")
        done.add(u)
        for v, cell in enumerate(cells[named_rows:]):
            if u == v:
                continue
            if cell.lower() in ("0", "false") or (text.is_number(cell) and text.is_zero(cell)):
                has_zero = True
            elif cell:
                _require_edge(lines, cell)
                pairs.add(u, v)
            else:
                blank_sides.add(u < v)
                blank_line = blank_line or lines.number
        text.require_few_edges(source, pairs, lines.number)
    if has_zero and len(blank_sides) > 1:
        raise source.error("among zeros, an empty cell may be an edge or none: fill it", blank_line)
    if blank_sides:
        source.warn("an empty cell is read as no edge", blank_line)
    if len(done) < count:
        shape = f"{count:,} columns have {len(done):,} rows"
        if keys == []:
            raise source.error(f"{shape}, and so lack names")
        source.incomplete(f"{shape}, so the file may be cut short")
    names = list(vertices) if keys == [] else names
    return wrap_graph(text.take_graph(source, pairs, count), labels_of(names))


def _require_edge(lines: text.Lines, cell: str) -> None:
    if text.whole(cell) == "1" or cell.lower() == "true":
        return
    # A table of distances has -1 or inf where there is no edge.
    if not text.is_number(cell) or cell[0] == "-" or not cell[-1].isdigit():
        raise lines.error(f"{quoted(cell)} may be an edge or none: write 1 or 0 in its place")
    text.skip_weights(lines.source, lines.number)


def _has_corner(first: list[str], second: list[str]) -> bool:
    """Whether the first row is a corner and then names, one of which starts the second row."""
    names = first[1:]
    is_heading = not text.is_number(first[0]) and len(set(names)) == len(names)
    is_index = not first[0] and second[0] in ("0", "1") and _names_columns(names)
    return is_heading and (is_index or (second[0] != "" and second[0] in names))


def _names_columns(cells: list[str]) -> bool:
    """Whether cells are words, or count from 0 or from 1 as a default heading does."""
    words = len(set(cells)) == len(cells) and not all(map(_is_value, cells))
    return words or _counts(cells)


def _counts(cells: list[str]) -> bool:
    counts = [list(map(str, range(start, start + len(cells)))) for start in (0, 1)]
    return len(cells) > 2 and cells in counts


def _is_bit(cell: str) -> bool:
    return text.whole(cell).lower() in ("0", "1", "true", "false")


def _is_value(cell: str) -> bool:
    return text.is_number(cell) or cell.lower() in ("", "true", "false")


def _is_comment(line: str) -> bool:
    return is_comment(line) and line.lstrip()[1:2] in " #%/"


def _holds_cells(line: str) -> bool:
    return bool(re.search(r'[^\s,;|"]', line)) and not (
        _is_comment(line) or declared_separator(line)
    )


class _Layout:
    """How the first lines are parted, and how many empty columns end them."""

    def __init__(self, head: list[str]) -> None:
        lines = list(filter(_holds_cells, head))[:_SAMPLE_ROWS]
        self._separator = declared_separator("".join(head[:1])) or separator_of(lines)
        self._padding = 0
        rows = [self.cells(line) or [""] for line in lines]
        self._padding = min((len(list(takewhile(not_, reversed(r)))) for r in rows), default=0)
        self.second_row = self.cells(lines[1]) if len(lines) > 1 else None

    def cells(self, line: str) -> list[str] | None:
        """With the empty ones at the end, which are a matrix's values too."""
        if self._separator == " ":
            return split(line, " ", to_the_end=True)
        cells = split(f"{line}{self._separator}.", self._separator)
        if cells is None:
            return None
        end = max(len(cells) - 1 - self._padding, 1)
        return cells[:-1] if any(cells[end:-1]) else cells[:end]


def _rows(lines: text.Lines, layout: _Layout) -> Iterator[list[str]]:
    for line in lines:
        if _is_comment(line):
            lines.source.skip("comments")
        elif _holds_cells(line):
            if (cells := layout.cells(line)) is None:
                raise lines.error("a quote is not closed, or text follows it in its cell")
            yield cells
