"""Which rows and columns of a table are its edges. docs/formats.md states the rule.

Where the rule does not tell, the error names the option that does. Only the first rows are looked
at here, so a doubt that later rows may end is left to the reader.
"""

import re
from collections.abc import Sequence

from sat2clique.errors import InputError
from sat2clique.formats import tables
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import konect
from sat2clique.formats.graphs.counts import skip_title, skip_weights
from sat2clique.formats.lines import is_count, is_number, is_zero, whole
from sat2clique.formats.tables import COMMENT, SPACED_COMMENT, TITLE_ROWS, without_padding
from sat2clique.interop.headings import ROW_NAMES, WEIGHT, end_columns

Columns = Sequence[int | str]
"""The two ends of an edge in a table, each a heading or a position from 1; or none."""

# How R, pandas, databases and spreadsheets write a value that they do not have.
MISSING = re.compile(rf"NA|<NA>|N/A|n/a|NaN|nan|NULL|null|None|\\N|{tables.SPREADSHEET_ERROR}")
HEADING_OR_EDGE = "this line may be a heading or an edge: give --heading or --no-heading (heading=)"
_TWO_WORDS = re.compile(r'[^\s"]*[^\s,;|"] [^\s,;|"][^\s"]*')


class EdgeTable(tables.Table):
    """A table whose heading and two ends are known. The arguments are the caller's options."""

    def __init__(
        self, source: Input, format: str | None, columns: Columns, heading: bool | None
    ) -> None:
        super().__init__(source, None, SPACED_COMMENT if format == "csv" else COMMENT)
        self.columns = columns
        self.wanted = {column for column in columns if isinstance(column, str)}
        self._settle_separator(format)

        above = [text for line, text in self.comments if not self.sample or line < self.first_line]
        self.konect = konect.header_of(above)
        noted = self._commented_heading(above)
        is_edge = heading is False or self.konect or self.edge_data
        if not (is_edge or (noted and self.separator == " ") or self._known_heading() or noted):
            self._take_unknown_heading(heading)
        if not (self.sample or self.heading or noted or self.konect):
            self.require_plain_comments(2)
            raise source.error("the file is empty: it has no edge")
        # The first row cannot be a heading or counts.
        self.first_is_edge = bool(is_edge or noted or self.heading)
        # The ends are in their place whatever the length of a row.
        self.may_be_ragged = bool(
            columns or self.konect or noted or (self.heading and self.separator != " ")
        )

        self.titles = self._titles(self.heading.cells if self.heading else noted)
        self.named = (0, 1) if self.konect else end_columns(self.titles)
        self.ends = self._ends()
        names = [name for row in self.rows for name in _cells(row, self.ends) if name]
        self.is_numeric = bool(names) and all(map(is_number, names))
        if not (self.konect and self.konect.is_dynamic):
            self._tell_skipped()

    @property
    def rows(self) -> list[list[str]]:
        return [row.cells for row in self.sample]

    @property
    def first_line(self) -> int:
        """That of the heading, or else of the first row."""
        return self.heading.line if self.heading else self.sample[0].line if self.sample else 1

    @property
    def is_indented(self) -> bool:
        """Above its index, pandas leaves the first cell of the heading empty."""
        return [text[0] in " \t" for text in self.texts.values()][:2] == [True, False]

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.first_line)

    def columns_error(self, cause: str) -> InputError:
        return self.error(
            f"{cause}. Name the two ends of an edge, as in --columns 1,2 or --columns 2,3 "
            "(columns=). If this is no table of edges, give its format, such as --format matrix"
        )

    def require_plain_comments(self, width: int) -> None:
        """A row of hashtags starts as a comment does."""
        for line, text in self.comments:
            cells = without_padding(self.split(text) or [])
            if len(cells) == width and not (SPACED_COMMENT.match(text) or end_columns(cells)):
                advice = "--format csv reads such a line as an edge, and --format edgelist skips it"
                cause = f"{quoted(text)} may be a comment or an edge: {advice}"
                raise self.source.error(cause, line)

    def may_number_rows(self) -> bool:
        """Whether unnamed columns 2 and 3 could be the ends, after a row's number or a year."""
        rows = self.rows
        if self.columns or self.named or self.ends[0] or len(self.titles) != 3 or len(rows) < 2:
            return False
        are_numbers = all(len(r) == 3 and all(is_count(whole(c)) for c in r[1:]) for r in rows)
        if WEIGHT.fullmatch(self.titles[2]) or not are_numbers:
            return False
        firsts, seconds, thirds = map(set, zip(*rows, strict=True))
        if firsts.isdisjoint(seconds) and seconds & thirds and all(r[1] != r[2] for r in rows):
            return True
        numbers = [int(first) for first in firsts if is_count(first) and len(first) < 20]
        # That a few numbers differ is no sign of row numbers, unless they also leave no gap.
        counts = len(rows) > 5 or not numbers or max(numbers) - min(numbers) < len(rows)
        return counts and len(firsts) == len(rows)

    def _settle_separator(self, format: str | None) -> None:
        """`0,0 0,1` is two names or three."""
        is_wide = self.separator != " " and self.sample and len(self.rows[0]) > 2
        if is_wide and all(map(_TWO_WORDS.fullmatch, self.texts.values())):
            if format == "edgelist":
                self.split_by(" ")
            elif not (format or self.columns):
                raise self.error(
                    "the blank may part the names (--format edgelist) or be in one (--format csv)"
                )

    def _is_known(self, cells: list[str]) -> object:
        return self.wanted.issubset(cells) if self.wanted else end_columns(cells)

    def _commented_heading(self, comments: list[str]) -> list[str]:
        """The last comment above the edges that ends with a known heading, as SNAP's do."""
        width = len(self.rows[0]) if self.sample else 2
        for comment in reversed(comments):
            for separator in self.separator, " ":
                cells = tables.split(comment.strip().lstrip("#%/"), separator) or []
                if self._is_known(last := without_padding(cells)[-width:]):
                    return last
        return []

    def _known_heading(self) -> tables.Row | None:
        """Take a known heading, unless it is just an edge."""
        separator = self.separator
        self.find_heading(self._is_known)
        if self.heading and not self.wanted and self._is_among_edges(self.heading.cells):
            self.split_by(separator)
        return self.heading

    def _is_among_edges(self, cells: list[str]) -> bool:
        """Whether a known heading is one edge of many, or like node1,node2 above node3,node4."""
        above = [cell for row in self.title if len(row.cells) == len(cells) for cell in row.cells]
        below = {cell for row in self.rows for cell in row}
        if above and not (below and all(map(is_number, below))):
            is_apart = below and len(set(above)) == len(above) and below.isdisjoint(above)
            if not (is_apart and end_columns(cells, anywhere=True)):
                return True
        titles = _cells(cells, end_columns(cells) or ())
        stems = {re.sub(r"\d+$", "", title) for title in titles if re.fullmatch(r".|.*\d", title)}
        return any(re.sub(r"\d+$", "", name) in stems for name in below)

    def _take_unknown_heading(self, heading: bool | None) -> None:
        """Make the first row the heading if the caller says so, or if it cannot be an edge."""
        ends = [column - 1 for column in self.columns if isinstance(column, int)] or [0, 1]
        numeric = [all(map(is_number, _cells(row, ends))) for row in self.rows]
        start = numeric.index(True) if True in numeric[: TITLE_ROWS + 1] else 0
        if start and all(numeric[start:]):  # then a row of another width is a title
            width = len(self.rows[start])
            for length in map(len, self.rows[:start]):
                if length > 1 and (self.separator != " " or length in (width, width - 1)):
                    break
                self.title.append(self.take_first_row())
        if self.sample and (heading or self._is_no_edge(ends)):
            self.heading = self.take_first_row()

    def _is_no_edge(self, ends: list[int]) -> bool:
        """Whether the first row is words above numbers, or a heading as pandas and R write them."""
        first, *below = self.rows
        columns = [[row[at] for row in below if any(row[at : at + 1])] for at in range(len(first))]
        is_short = {len(first) + 1} == set(map(len, below))
        if not below or (self.is_indented and is_short):
            return bool(below)
        is_bare = not self.comments and " " not in next(iter(self.texts.values())).strip()
        if is_bare and first == list(map(str, range(len(first)))):  # pandas' unnamed columns
            if any(column and not any(map(is_count, column)) for column in columns):
                return True
            if {"0", "1"} not in ({*_cells(row, ends)} for row in below):  # or it is all the same
                raise self.error(HEADING_OR_EDGE)
        is_corner = ROW_NAMES.fullmatch(first[0]) and (not first[0] or is_count(below[0][0]))
        if is_corner and len(first) > 2:
            return True
        names = {name for row in below for name in _cells(row, ends)}
        if len(first) == 1 and first[0] not in names and self.separator != " ":  # title or vertex
            raise self.error(HEADING_OR_EDGE)
        if any(is_number(title) or title in names for title in _cells(first, ends)):
            return False
        return (self.starts_with_quotes and is_short) or any(
            column and all(map(is_number, column))
            for title, column in zip(first, columns, strict=True)
            if not (is_number(title) or MISSING.fullmatch(title))
        )

    def _titles(self, titles: list[str]) -> list[str]:
        """One for each column, and empty where it has none."""
        width = max(2, len(titles), *map(len, self.rows[:1]))
        if self.heading and len(titles) == width - 1 > 1 and self._has_row_names():
            return ["", *titles]
        return _cells(titles, range(width))

    def _has_row_names(self) -> bool:
        """A heading lacks one cell. R leaves out that of the row names, and people a weight's."""
        firsts = [row[0] for row in self.rows]
        if self.columns and not self.wanted:
            return 1 not in self.columns
        if len(set(firsts)) < len(firsts):
            return False
        is_marked = self.starts_with_quotes or self.is_indented or not is_number(self.rows[0][1])
        if is_marked and all(map(is_count, firsts)):
            return True
        raise self.columns_error("the heading lacks one cell, so column 1 may name the rows")

    def _ends(self) -> Sequence[int]:
        if self.columns:
            ends = list(map(self._position, self.columns))
            if ends[0] == ends[1]:
                raise self.error("--columns names one column twice")
            return ends
        if self.named not in (None, (0, 1)) and not self.heading and self.separator == " ":
            raise self.columns_error("a comment above this line may name the columns")
        return self.named or self._unnamed_ends()

    def _position(self, column: int | str) -> int:
        width = len(self.titles)
        if isinstance(column, int) and column > width:
            raise self.error(f"--columns asks for column {column}, but the table has {width}")
        if isinstance(column, str) and self.titles.count(column) != 1:
            raise self.error(f"--columns needs one column headed {quoted(column)}, near the top")
        return self.titles.index(column) if isinstance(column, str) else column - 1

    def _unnamed_ends(self) -> list[int]:
        """The two columns that are left beside the row names and the weights."""
        titles, rows = self.titles, self.rows
        first = int(len(titles) > 2 and bool(self.heading and ROW_NAMES.fullmatch(titles[0])))
        left = [at for at in range(first, len(titles)) if not WEIGHT.fullmatch(titles[at])]
        if len(left) == 3 and re.fullmatch("|2|[VX]3", titles[left[2]]):  # as pandas and R head it
            thirds = {cell for row in rows for cell in _cells(row, left[2:]) if cell}
            diagonal = [_cells(row, left)[at] for at, row in enumerate(rows[:3])]
            may_be_matrix = len(rows) == 3 and all(map(is_zero, diagonal))
            if not may_be_matrix and all(is_number(c) or MISSING.fullmatch(c) for c in thirds):
                left.pop()
        if len(left) != 2:
            raise self.columns_error("which columns hold the vertices is not clear")
        return left

    def _tell_skipped(self) -> None:
        if self.title:
            skip_title(self.source, self.title[0].line, "edges")
        for at, title in enumerate(self.titles + ["weight"] * ("weight" in self.edge_data)):
            if at in self.ends:
                continue
            if WEIGHT.fullmatch(title) or (at == 2 > max(self.ends) and not title):
                skip_weights(self.source, self.first_line)
            else:
                self.source.skip(f"column {quoted(title) if title else at + 1}")
        if self.heading:
            self.source.skip("the heading")


def _cells(row: list[str], columns: Sequence[int]) -> list[str]:
    return [row[at] if at < len(row) else "" for at in columns]
