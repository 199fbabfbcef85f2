"""Tables as programs and spreadsheets save them: the separator, a known heading, and the rows."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise
from typing import NamedTuple

from sat2clique.formats.files.source import Input
from sat2clique.formats.lines import Lines

TITLE_ROWS = 10
SAMPLE_ROWS = 500

COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|//|```)")  # but not a spreadsheet's #REF!
# Where a cell may start with # or %, a comment has a blank after its mark.
SPACED_COMMENT = re.compile(r"\s*((#+|%+|//)( |$)|```)")

_SEPARATORS = "\t;,|"  # and a blank, which stands for any run of blanks and tabs
_EMPTY = re.compile(r'([\s,;|]|"")*$|"?sep=."?[\s,;]*$', re.I)  # a spreadsheet's "sep=;" is no row
# Numbers between blanks, or two words and a weight, which may have a decimal comma.
_SPACED = re.compile(r"\d+\s+\d+(\s+[-+\d.,e]+)*|[^\s,;|]+ +[^\s,;|]+ +[-+\d.,e]+")
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\S+)')
_ENDING_COMMENT = re.compile(r'^(\s*[^\s"]+\s+[^\s"][^"#]*)(?<=\s)#.*')
_EDGE_DATA = re.compile(
    r"""(?<=\S)[\s,;|]\{(\}\s*$|['"][^'"]*['"]: .*)"""
)  # as NetworkX ends a line


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table:
    """A table whose start has been looked at. Iterate once for the cells of its rows.

    ``is_heading`` knows a heading by its cells. It may stand below a title of a few rows, and it
    tells the separator. With no such heading, every row is given, and the separator is the one that
    most rows hold. Lines that match ``comment``, and empty rows, are passed over. Cells are
    trimmed. With no ``comment``, NetworkX's data at the end of a line stays too.
    """

    def __init__(
        self,
        source: Input,
        is_heading: Callable[[list[str]], object] | None = None,
        comment: re.Pattern[str] | None = COMMENT,
        separator: str = "",
    ) -> None:
        self.lines = Lines(source, preview=True)  # it has the number of the row that is being read
        self.comments: list[tuple[int, str]] = []  # those that have been passed, with their lines
        self._comment = comment
        first = [(self.lines.number, line) for line in islice(self._filled(), SAMPLE_ROWS)]
        texts = [line for _, line in first]
        # Above its index, pandas leaves the first cell of the heading empty.
        self.is_indented = [line[0] in " \t" for line in texts[:2]] == [True, False]
        data = _EDGE_DATA.search(texts[0]) if first else None
        self.edge_data = data[0] if data else ""  # of the first row. It is no cell
        self.separator = separator or self.edge_data[:1] or _usual_separator(texts)
        self.is_two_words = all(
            re.fullmatch(r'[^\s"]*[^\s,;|"] [^\s,;|"][^\s"]*', t) for t in texts
        )
        self.heading = (
            self._find_heading(first[: TITLE_ROWS + 1], is_heading) if is_heading else None
        )
        self.start = self.heading.line + 1 if self.heading else 1  # the lines above are no rows

        rows = (Row(number, self.split(line) or []) for number, line in first)
        filled = [Row(number, without_padding(cells)) for number, cells in rows if any(cells)]
        self.title = [row for row in filled if row.line < self.start - 1]
        self.sample = [row for row in filled if row.line >= self.start]  # without padding
        self.starts_with_quotes = all(line.startswith('"') for n, line in first if n >= self.start)
        self.first_has_blank = bool(first) and " " in first[0][1].strip()

    def take_first_row(self) -> Row:
        """Remove it from the rows, as a heading or a title that ``is_heading`` did not know."""
        self.start = self.sample[0].line + 1
        return self.sample.pop(0)

    def __iter__(self) -> Iterator[list[str]]:
        self.lines, self.comments = Lines(self.lines.source), []
        for line in self._filled():
            if (number := self.lines.number) < self.start:
                continue
            scanner, self.lines.scanner = self.lines.scanner, None
            cells = self.split(line, iter(self.lines))
            self.lines.scanner = scanner
            if cells is None:
                cause = "a quote is not closed, or text follows it in its cell"
                raise self.lines.source.error(cause, number)
            yield cells

    def split(self, line: str, more: Iterator[str] | None = None) -> list[str] | None:
        """The cells of a line, or None if its quotes are damaged. A cell may go on in ``more``."""
        if self.separator == " " and self._comment is COMMENT and "#" in line:
            line = _ENDING_COMMENT.sub(r"\1", line)
        if self._comment and "{" in line:
            line = _EDGE_DATA.sub("", line)
        return split(line, self.separator, more)

    def _filled(self) -> Iterator[str]:
        for line in self.lines:
            if self._comment and self._comment.match(line):
                self.comments.append((self.lines.number, line))
            elif not _EMPTY.match(line):
                yield line

    def _find_heading(
        self, first: list[tuple[int, str]], is_heading: Callable[[list[str]], object]
    ) -> Row | None:
        for (number, line), (_, below) in pairwise([*first, *first[-1:]]):
            for separator in _SEPARATORS + " ":
                cells = without_padding(split(line.removeprefix("# "), separator) or [])
                # A title, too, is words between blanks, but it has more of them than a row.
                width = len(split(below, separator) or cells) if separator == " " else len(cells)
                if len(cells) <= width + 1 and is_heading(cells):
                    self.separator = separator
                    return Row(number, cells)
        return None


def split(line: str, separator: str, more: Iterator[str] | None = None) -> list[str] | None:
    """The trimmed cells of a line, or None if its quotes are damaged."""
    if '"' not in line:
        return line.split() if separator == " " else [c.strip() for c in line.split(separator)]
    if separator == " ":
        cells = _SPACED_CELL.findall(line)
        if any(word.startswith('"') for _, word in cells):
            return None
        return [word or inner.replace('""', '"').strip() for inner, word in cells]
    lines = (re.sub(f'" +(?=[{separator}]|$)', '"', s) + "\n" for s in chain([line], more or ()))
    try:
        row = next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return None
    return [cell.strip() for cell in row]


def without_padding(cells: list[str]) -> list[str]:
    """Less the empty cells at the end, with which a spreadsheet fills its rows."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _usual_separator(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "x", _EDGE_DATA.sub("", line)).strip() for line in lines]
    if all(map(_SPACED.fullmatch, bare)):
        return " "
    bare = [re.sub(r"([,;|])\s+", r"\1", line) for line in bare]
    usual = (mark for mark in _SEPARATORS if 2 * sum(mark in line for line in bare) > len(bare))
    return next(usual, " ")
