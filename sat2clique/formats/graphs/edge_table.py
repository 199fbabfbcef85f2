"""Which rows and columns of a table are its edges. docs/formats.md states the rule.

Where the rule does not tell, the error names the option that does. Only the first rows are looked
at here, so a doubt that later rows may end is left to the reader.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sat2clique.errors import InputError
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import konect
from sat2clique.formats.graphs.counts import skip_title, skip_weights
from sat2clique.formats.lines import is_count, is_number, is_zero, whole
from sat2clique.formats.tables import (
    COMMENT,
    SPACED_COMMENT,
    TITLE_ROWS,
    Table,
    split,
    without_padding,
)
from sat2clique.interop.headings import ROW_NAMES, WEIGHT, end_columns

Columns = tuple[int | str, int | str]
"""The two ends of an edge in a table, each a heading or a position from 1."""

# How R, pandas, databases and spreadsheets write a value that they do not have.
MISSING = re.compile(r"NA|<NA>|#?N/A|n/a|NaN|nan|NULL|null|None|\\N|#[A-Z/0]+[!?]")
HEADING_OR_EDGE = "this line may be a heading or an edge: give --heading or --no-heading (heading=)"


@dataclass
class EdgeTable:
    """A table whose heading and two ends are known."""

    table: Table
    konect: konect.Header | None
    titles: list[str]  # one for each column, and empty where it has none
    ends: tuple[int, int]
    is_numeric: bool  # the ends in the first rows are all numbers
    may_be_ragged: bool  # the ends are in their place whatever the length of a row
    first_is_edge: bool  # the first row cannot be a heading or counts
    may_be_numbered: bool  # column 1 may number the rows, as far as the first ones tell


def survey(
    source: Input, format: str | None, columns: Columns | None, heading: bool | None
) -> EdgeTable:
    """``format``, ``columns`` and ``heading`` are the caller's options."""
    wanted = {column for column in columns or () if isinstance(column, str)}
    is_known = wanted.issubset if wanted else end_columns
    comment = SPACED_COMMENT if format == "csv" else COMMENT
    table = Table(source, None, comment)
    if (
        table.is_two_words
        and table.separator != " "
        and table.sample
        and len(table.sample[0].cells) > 2
    ):
        if not (format or columns):
            raise source.error(
                "the blank may part the names (--format edgelist) or be in one (--format csv)"
            )
        table = Table(source, None, comment, " ") if format == "edgelist" else table
    above = [
        text for line, text in table.comments if not table.sample or line < table.sample[0].line
    ]
    header = konect.header_of(above)
    noted = _commented_heading(table, above, is_known)
    is_edge = heading is False or bool(
        header or table.edge_data or (noted and table.separator == " ")
    )
    if not is_edge:
        headed = Table(source, is_known, comment)
        if headed.heading and (wanted or not _is_among_edges(headed)):
            table = headed
        elif not noted:
            positions = [column - 1 for column in columns or () if isinstance(column, int)]
            _take_unknown_heading(table, positions or [0, 1], heading)
    if not (table.sample or table.heading or noted or header):
        require_plain_comments(table, 2)
        raise source.error("the file is empty: it has no edge")

    rows = [row.cells for row in table.sample]
    line, titles = table.heading or (table.sample[0].line if rows else 1, noted)
    width = max(2, len(titles), *map(len, rows[:1]))
    if (
        table.heading
        and len(titles) == width - 1 > 1
        and _has_row_names(table, line, rows, columns)
    ):
        titles = ["", *titles]
    titles = [*titles, *[""] * (width - len(titles))]
    named = (0, 1) if header else end_columns(titles)
    if columns:
        u, v = (_position(source, line, titles, column) for column in columns)
    elif named not in (None, (0, 1)) and not table.heading and table.separator == " ":
        raise columns_error(source, "a comment above this line may name the columns", line)
    else:
        u, v = named or _unnamed_ends(table, line, titles, rows)
    if u == v:
        raise source.error("--columns names one column twice", line)
    if not (header and header.is_dynamic):
        _tell_skipped(table, line, titles, (u, v))

    names = [name for row in rows for name in _cells(row, (u, v)) if name]
    has_no_names = not (columns or named or u) and width == 3 and not WEIGHT.fullmatch(titles[2])
    return EdgeTable(
        table,
        header,
        titles,
        (u, v),
        is_numeric=bool(names) and all(map(is_number, names)),
        may_be_ragged=bool(
            columns or header or noted or (table.heading and table.separator != " ")
        ),
        first_is_edge=is_edge or bool(table.heading or noted),
        may_be_numbered=has_no_names and _may_number_rows(rows),
    )


def columns_error(source: Input, cause: str, line: int) -> InputError:
    return source.error(
        f"{cause}. Name the two ends of an edge, as in --columns 1,2 or --columns 2,3 (columns=). "
        "If this is no table of edges, give its format, such as --format matrix",
        line,
    )


def require_plain_comments(table: Table, width: int) -> None:
    """A row of hashtags starts as a comment does."""
    for line, text in table.comments:
        cells = without_padding(table.split(text) or [])
        if len(cells) == width and not (SPACED_COMMENT.match(text) or end_columns(cells)):
            raise table.lines.source.error(
                f"{quoted(text)} may be a comment or an edge: --format csv reads such a line as an "
                "edge, and --format edgelist skips it",
                line,
            )


def _commented_heading(
    table: Table, comments: list[str], is_known: Callable[[list[str]], object]
) -> list[str]:
    """The last comment above the edges that ends with a known heading, as SNAP's do."""
    width = len(table.sample[0].cells) if table.sample else 2
    for comment in reversed(comments):
        for separator in table.separator, " ":
            cells = without_padding(split(comment.strip().lstrip("#%/"), separator) or [])[-width:]
            if is_known(cells):
                return cells
    return []


def _is_among_edges(table: Table) -> bool:
    """Whether a known heading is just an edge: node1,node2 above node3,node4, or one of many."""
    cells = table.heading.cells if table.heading else []
    above = [cell for row in table.title if len(row.cells) == len(cells) for cell in row.cells]
    below = {cell for row in table.sample for cell in row.cells}
    if above and not (below and all(map(is_number, below))):
        is_apart = below and len(set(above)) == len(above) and below.isdisjoint(above)
        if not is_apart or end_columns(["note", "note", *cells]) is None:
            return True
    titles = _cells(cells, end_columns(cells) or ())
    stems = {re.sub(r"\d+$", "", title) for title in titles if re.fullmatch(r".|.*\d", title)}
    return any(re.sub(r"\d+$", "", name) in stems for name in below)


def _take_unknown_heading(table: Table, ends: list[int], heading: bool | None) -> None:
    """Make the first row the heading if the caller says so, or if it cannot be an edge."""
    rows = table.sample
    numeric = [all(map(is_number, _cells(row.cells, ends))) for row in rows]
    start = numeric.index(True) if True in numeric[: TITLE_ROWS + 1] else 0
    if start and all(numeric[start:]):  # then a row of another width is a title
        width = len(rows[start].cells)
        for _ in range(start):
            length = len(rows[0].cells)
            if length == 1 or (table.separator == " " and length not in (width, width - 1)):
                table.title.append(table.take_first_row())
    if rows and (heading or _is_no_edge(table, ends)):
        table.heading = table.take_first_row()


def _is_no_edge(table: Table, ends: list[int]) -> bool:
    """Whether the first row is words above numbers, or a heading as pandas and R write them."""
    (line, first), below = table.sample[0], [row.cells for row in table.sample[1:]]
    columns = [[row[at] for row in below if any(row[at : at + 1])] for at in range(len(first))]
    is_short = {len(first) + 1} == set(map(len, below))
    if not below or (table.is_indented and is_short):
        return bool(below)
    if first == list(map(str, range(len(first)))) and not (table.first_has_blank or table.comments):
        # So pandas heads columns that have no names.
        if any(column and not any(map(is_count, column)) for column in columns):
            return True
        if {"0", "1"} not in ({*_cells(row, ends)} for row in below):  # or it makes no difference
            raise table.lines.source.error(HEADING_OR_EDGE, line)
    if len(first) > 2 and ROW_NAMES.fullmatch(first[0]) and (not first[0] or is_count(below[0][0])):
        return True
    names = {name for row in below for name in _cells(row, ends)}
    if len(first) == 1 and first[0] not in names and table.separator != " ":  # a title, or a vertex
        raise table.lines.source.error(HEADING_OR_EDGE, line)
    if any(is_number(title) or title in names for title in _cells(first, ends)):
        return False
    return (table.starts_with_quotes and is_short) or any(
        column
        and all(map(is_number, column))
        and not (is_number(title) or MISSING.fullmatch(title))
        for title, column in zip(first, columns, strict=True)
    )


def _has_row_names(table: Table, line: int, rows: list[list[str]], columns: Columns | None) -> bool:
    """A heading lacks one cell. R leaves out that of the row names, and people a weight's."""
    firsts = [row[0] for row in rows]
    if columns and all(isinstance(column, int) for column in columns):
        return 1 not in columns
    if len(set(firsts)) < len(firsts):
        return False
    is_marked = table.starts_with_quotes or table.is_indented or not is_number(rows[0][1])
    if is_marked and all(map(is_count, firsts)):
        return True
    cause = "the heading has one cell fewer than the rows, so column 1 may name the rows"
    raise columns_error(table.lines.source, cause, line)


def _position(source: Input, line: int, titles: list[str], column: int | str) -> int:
    if isinstance(column, int) and column > len(titles):
        cause = f"--columns asks for column {column}, but the table has {len(titles)}"
        raise source.error(cause, line)
    if isinstance(column, str) and titles.count(column) != 1:
        cause = f"--columns needs one column headed {quoted(column)}, in the table's first rows"
        raise source.error(cause, line)
    return titles.index(column) if isinstance(column, str) else column - 1


def _unnamed_ends(
    table: Table, line: int, titles: list[str], rows: list[list[str]]
) -> tuple[int, int]:
    """The two columns that are left beside the row names and the weights."""
    first = int(len(titles) > 2 and bool(table.heading and ROW_NAMES.fullmatch(titles[0])))
    left = [at for at in range(first, len(titles)) if not WEIGHT.fullmatch(titles[at])]
    if len(left) == 3 and re.fullmatch("|2|[VX]3", titles[left[2]]):  # as pandas and R head it
        thirds = {cell for row in rows for cell in _cells(row, left[2:]) if cell}
        diagonal = [_cells(row, left)[at] for at, row in enumerate(rows[:3])]
        may_be_matrix = len(rows) == 3 and all(map(is_zero, diagonal))
        if all(is_number(cell) or MISSING.fullmatch(cell) for cell in thirds) and not may_be_matrix:
            left.pop()
    if len(left) != 2:
        raise columns_error(
            table.lines.source, "which columns hold the vertices is not clear", line
        )
    return left[0], left[1]


def _may_number_rows(rows: list[list[str]]) -> bool:
    """Whether columns 2 and 3 could be the ends, after a row's number or a year."""
    if len(rows) < 2 or not all(
        len(r) == 3 and is_count(whole(r[1])) and is_count(whole(r[2])) for r in rows
    ):
        return False
    firsts, seconds, thirds = map(set, zip(*rows, strict=True))
    if firsts.isdisjoint(seconds) and seconds & thirds and all(row[1] != row[2] for row in rows):
        return True
    numbers = [int(first) for first in firsts if is_count(first) and len(first) < 20]
    # That a few numbers differ is no sign of row numbers, unless they also leave no gap.
    counts = len(rows) > 5 or not numbers or max(numbers) - min(numbers) < len(rows)
    return counts and len(firsts) == len(rows)


def _tell_skipped(table: Table, line: int, titles: list[str], ends: tuple[int, int]) -> None:
    source = table.lines.source
    if table.title:
        skip_title(source, table.title[0].line, "edges")
    for at, title in enumerate([*titles, "weight"] if "weight" in table.edge_data else titles):
        if at not in ends and (WEIGHT.fullmatch(title) or (at == 2 > max(ends) and not title)):
            skip_weights(source, line)
        elif at not in ends:
            source.skip(f"column {quoted(title) if title else at + 1}")
    if table.heading:
        source.skip("the heading")


def _cells(row: list[str], columns: Sequence[int]) -> list[str]:
    return [row[at] if at < len(row) else "" for at in columns]
