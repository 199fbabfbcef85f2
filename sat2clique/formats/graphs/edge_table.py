"""The shape of an edge list or CSV. Nothing in such a file declares it, so its first lines tell."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass
from itertools import pairwise

from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import lines as text

_SAMPLE_ROWS = 500
_TITLE_ROWS = 10

USUAL_HEADING = re.compile(r'"?source"?([ ,;])"?target\b', re.I)

_NOUN = "(node|vertex|id|name|label|user)"
_HEADINGS = [
    (re.compile(f"{_NOUN}*{first}{_NOUN}*"), re.compile(f"{_NOUN}*{second}{_NOUN}*"))
    for first, second in [
        ("(source|src|from|start|origin)", "(target|tgt|dst|dest|destination|to|end)"),
        (f"{_NOUN}[au]", f"{_NOUN}[bv]"),
    ]
]
# These may as well be the names of two vertices.
_WEAK_HEADING = re.compile(rf"u v|i j|head tail|({_NOUN}+|v|n)1 \1 ?2")
_NUMBERED = re.compile(r"([a-z]{3,})1 \1 ?2")
_WEIGHT = re.compile("w|weights?|value|cost|length|distance|capacity", re.I)
_BLANK_CELL = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\S+)')


@dataclass(frozen=True)
class Table:
    separator: str  # a blank stands for any run of blanks
    first_line: int  # of the edges
    width: int
    columns: tuple[int, int]
    headed: bool
    numeric: bool


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(text.COMMENT_MARKS)


def split(line: str, separator: str) -> list[str] | None:
    """The cells of a line, less empty ones at its end. None if a quote is still open."""
    if separator != " ":
        try:
            unpadded = re.sub(f'" +(?=[{separator}]|$)', '"', line) if line.count('"') else line
            [row] = csv.reader([unpadded], delimiter=separator, skipinitialspace=True, strict=True)
        except csv.Error:
            return None
        cells = [cell.strip() for cell in row]
    else:
        cells = []
        for match in _BLANK_CELL.finditer(line):
            word = match[2]
            if word is None:
                cells.append(match[1].replace('""', '"').strip())
            elif word[0] == '"':
                return None
            elif len(cells) >= 2 and word.startswith(("{", *text.COMMENT_MARKS)):
                break  # NetworkX writes an edge's data in braces
            else:
                cells.append(word)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def survey(source: Input, head: list[str]) -> Table:
    numbered = [(n, line) for n, line in enumerate(head, 1) if line.strip()]
    sample = [(n, line) for n, line in numbered if not is_comment(line)][:_SAMPLE_ROWS]
    if sample and (hint := re.fullmatch(r'"?sep=([,;|\t])"?', sample[0][1].strip(" "), re.I)):
        separator, sample = hint[1], sample[1:]
    elif sample and (heading := USUAL_HEADING.match(sample[0][1])):
        separator = heading[1]
    else:
        separator = _separator([line for _, line in sample])
    rows = [(n, cells) for n, line in sample if (cells := split(line, separator))]
    if not rows:
        raise source.error("the file is empty: it has no header and no edge")

    start, columns, headed = _find_edges([cells for _, cells in rows])
    if start > headed:
        source.warn("text above the edges is skipped", rows[0][0])
    edges = [cells for _, cells in rows[start:]]
    width = len(rows[start - 1][1]) if headed else len(edges[0])
    if edges and separator == " ":
        width = len(edges[0])
    elif edges and not headed:
        width = max(width, sorted(map(len, edges))[len(edges) // 2])
    if columns is None:
        _refuse_other_tables(source, rows[start - headed :], headed)
        if not re.match(r"% *a?sym\b", head[0]):  # KONECT's columns: ends, weight and time
            _doubt_columns(source, rows[start - headed :], headed)
        columns = 0, 1
    numeric = all(_has_numbers(cells, columns) for cells in edges)
    first_line = rows[start - 1][0] + 1 if start else sample[0][0]
    return Table(separator, first_line, width, columns, headed, numeric)


def _separator(lines: list[str]) -> str:
    """The mark that most lines hold outside quotes, unless blanks part their numbers."""
    bare = [re.sub(r'"[^"]*"|\{.*', "x", line).strip() for line in lines]

    def mostly(pattern: str) -> bool:
        last = bare[-max(len(bare) - _TITLE_ROWS, 2) :]
        return 2 * sum(re.search(pattern, line) is not None for line in last) > len(last)

    if mostly(r"^\d+\s+\d+(\s+[-+\d.,e]+)*$"):
        return " "
    if mostly(r"[^,;\s] *\t"):
        return "\t"
    return next((mark for mark in ";,|" if mostly(f"[{mark}]")), " ")


def _has_numbers(cells: list[str], columns: tuple[int, int] = (0, 1)) -> bool:
    return all(column < len(cells) and text.is_number(cells[column]) for column in columns)


def _find_edges(rows: list[list[str]]) -> tuple[int, tuple[int, int] | None, bool]:
    """The first row of edges, the columns if a heading names them, and whether there is one."""
    for index, cells in enumerate(rows[:_TITLE_ROWS]):
        keys = _keys(cells)
        for patterns in _HEADINGS:
            us, vs = ([i for i, key in enumerate(keys) if p.fullmatch(key)] for p in patterns)
            if us and vs and (index == 0 or _look_like_titles(rows[:index], cells)):
                return index + 1, (us[0], vs[0]), True
        if index == 0 or _look_like_titles(rows[:index], cells):
            later = {cell for row in rows[index + 1 :] for cell in row}
            columns = _paired_columns(keys)
            if columns and later and later.isdisjoint(cells[column] for column in columns):
                return index + 1, columns, True
    # Rows of words above rows of numbers are a title or a heading.
    start = next((i for i, cells in enumerate(rows) if _has_numbers(cells)), 0)
    if 0 < start <= _TITLE_ROWS and all(len(r) < 2 or _has_numbers(r) for r in rows[start:]):
        later = {cell for row in rows[start:] for cell in row[:2]}
        if all(later.isdisjoint(row[:2]) or len(row) != len(rows[start]) for row in rows[:start]):
            headed = len(rows[start - 1]) == len(rows[start])
            if start == 1 or _look_like_titles(rows[: start - headed], rows[start]):
                return start, None, headed
    return 0, None, False


def _paired_columns(keys: list[str]) -> tuple[int, int] | None:
    """Two columns whose headings go together, as u and v do."""
    wide = len(keys) > 2 and not any(map(text.is_number, keys))
    for column, pair in enumerate(map(" ".join, pairwise(keys if wide else keys[:2]))):
        fits = _WEAK_HEADING.fullmatch(pair) or (wide and _NUMBERED.fullmatch(pair))
        # After two other columns, which may be the ends, a pair is often score1 and score2.
        if fits and (column < 2 or pair.startswith(("node", "vertex"))):
            return column, column + 1
    return None


def names_ends(cells: list[str]) -> bool:
    """Whether a row reads as the heading of an edge list."""
    keys = _keys(cells)
    known = any(all(any(map(p.fullmatch, keys)) for p in patterns) for patterns in _HEADINGS)
    return known or _WEAK_HEADING.fullmatch(" ".join(keys[:2])) is not None


def _keys(cells: list[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]


def _look_like_titles(rows: list[list[str]], table_row: list[str]) -> bool:
    """Whether rows above a table are too few or too uneven to be edges."""
    return not any(map(_has_numbers, rows)) and (
        len(rows) == 1 or any(len(row) != len(table_row) for row in rows)
    )


def _refuse_other_tables(source: Input, rows: list[tuple[int, list[str]]], headed: bool) -> None:
    """Without known headings, the first two columns of other tables would pass for edges."""
    line, first = rows[0]
    body = [cells for _, cells in rows[1:]]
    bits = all(re.fullmatch(r"[01](\.0*(e\+00)?)?", cell) for row in body for cell in row[1:])
    square = len(body) > 1 and len(body[0]) - len(body) in (0, 1) and len(body[0]) > 2
    if (bits and square) or _is_weight_matrix([first, *body]):
        raise source.error(
            "this looks like an adjacency matrix: load it in Python, for Graph.from_scipy. "
            "If these are edges, head the columns 'source' and 'target'",
            line,
        )
    if body and all(row[0].count("(") > row[0].count(")") for row in body):
        raise source.error("a name that holds a blank or a separator must be in quotes", line)
    counts = len(first) == 2 and all(map(text.is_count, first))
    if counts and len(body) > 1 and all(len(row) == 3 and _has_numbers(row) for row in body):
        raise source.error("if this line counts vertices and edges, start it with 'p edge '", line)
    if not first[0] or (len(first) > 4 and not headed):
        raise source.error(
            "which columns hold the vertices is not clear: head them 'source' and 'target'", line
        )


def _is_weight_matrix(rows: list[list[str]]) -> bool:
    """Whether the table, less any row and column of names, is symmetric with a zero diagonal."""
    for size in len(rows), len(rows) - 1:
        block = [row[-size:] for row in rows[-size:]]
        if size > 2 and all(len(row) - size in (0, 1) for row in rows[-size:]):
            zeros = all(re.fullmatch(r"0(\.0*(e\+00)?)?", block[i][i]) for i in range(size))
            if zeros and block == [list(column) for column in zip(*block, strict=True)]:
                return True
    return False


def _doubt_columns(source: Input, rows: list[tuple[int, list[str]]], headed: bool) -> None:
    """No heading says where the ends are. Only a weight after them is beyond doubt."""
    line, first = rows[0]
    is_weight = _WEIGHT.fullmatch if headed else text.is_number
    if len(first) > 3 or (len(first) == 3 and not is_weight(first[2])):
        source.warn(
            f"the columns of {quoted(first[0])} and {quoted(first[1])} are read as the vertices, "
            "and the rest ignored. To choose, head two columns 'source' and 'target'",
            line,
        )
