"""Tables as programs and spreadsheets save them: the separator, a known heading, and the rows."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, pairwise
from typing import NamedTuple

from sat2clique.formats.files.source import Input
from sat2clique.formats.lines import Lines

TITLE_ROWS = 10
SAMPLE_ROWS = 500

SPREADSHEET_ERROR = "#N/A|#[A-Z/0]+[!?]"
COMMENT = re.compile(rf"\s*((?!{SPREADSHEET_ERROR})#|%|//|```)")
# Where a cell may start with # or %, a comment has a blank after its mark.
SPACED_COMMENT = re.compile(r"\s*((#+|%+|//)( |$)|```)")

_SEPARATORS = "\t;,|"  # and a blank, which stands for any run of blanks and tabs
_EMPTY = re.compile(r'([\s,;|]|"")*$|"?sep=."?[\s,;]*$', re.I)  # a spreadsheet's "sep=;" is no row
# Numbers between blanks, or two words and a weight, which may have a decimal comma.
_SPACED = re.compile(r"\d+\s+\d+(\s+[-+\d.,e]+)*|[^\s,;|]+ +[^\s,;|]+ +[-+\d.,e]+")
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\S+)')
_ENDING_COMMENT = re.compile(r'^(\s*[^\s"]+\s+[^\s"][^"#]*)(?<=\s)#.*')
# As NetworkX ends a line.
_EDGE_DATA = re.compile(r"""(?<=\S)[\s,;|]\{(\}\s*$|['"][^'"]*['"]: .*)""")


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
    ) -> None:
        self.source = source
        self.lines = Lines(source, preview=True)  # it has the number of the row that is being read
        self.comments: list[tuple[int, str]] = []  # those that have been passed, with their lines
        self._comment = comment
        first = ((self.lines.number, line) for line in self._filled())
        self.texts = dict(islice(first, SAMPLE_ROWS))  # those of the first rows, by line
        data = _EDGE_DATA.search(next(iter(self.texts.values()), ""))
        self.edge_data = data[0] if data else ""  # of the first row. It is no cell
        self.split_by(self.edge_data[:1] or _usual_separator(self.texts.values()))
        if is_heading:
            self.find_heading(is_heading)

    def split_by(self, separator: str) -> None:
        """Make all the first rows the sample, without their padding."""
        self.separator = separator
        self.heading: Row | None = None
        self.title: list[Row] = []
        self.start = 1  # the lines above it are no rows
        rows = ((number, self.split(text) or []) for number, text in self.texts.items())
        self.sample = [Row(number, without_padding(cells)) for number, cells in rows if any(cells)]

    def find_heading(self, is_heading: Callable[[list[str]], object]) -> None:
        first = list(self.texts.items())[: TITLE_ROWS + 1]
        for (number, line), (_, below) in pairwise([*first, *first[-1:]]):
            for separator in _SEPARATORS + " ":
                cells = without_padding(split(line.removeprefix("# "), separator) or [])
                # A title, too, is words between blanks, but it has more of them than a row.
                width = len(split(below, separator) or cells) if separator == " " else len(cells)
                if len(cells) <= width + 1 and is_heading(cells):
                    if separator != self.separator:
                        self.split_by(separator)
                    self.heading, self.start = Row(number, cells), number + 1
                    self.title = [row for row in self.sample if row.line < number]
                    self.sample = [row for row in self.sample if row.line > number]
                    return

    @property
    def starts_with_quotes(self) -> bool:
        """Whether each row does, as R's names of rows make it."""
        return all(self.texts[row.line].startswith('"') for row in self.sample)

    def take_first_row(self) -> Row:
        """Remove it from the rows, as a heading or a title that ``is_heading`` did not know."""
        self.start = self.sample[0].line + 1
        return self.sample.pop(0)

    def __iter__(self) -> Iterator[list[str]]:
        self.lines, self.comments = Lines(self.source), []
        for line in self._filled():
            if (number := self.lines.number) < self.start:
                continue
            scanner, self.lines.scanner = self.lines.scanner, None
            cells = self.cells(number, line, iter(self.lines))
            self.lines.scanner = scanner
            yield cells

    def cells(self, number: int, line: str, more: Iterator[str] | None = None) -> list[str]:
        if (cells := self.split(line, more)) is None:
            raise self.source.error("a quote is not closed, or text follows it in its cell", number)
        return cells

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


def _usual_separator(lines: Iterable[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "x", _EDGE_DATA.sub("", line)).strip() for line in lines]
    if all(map(_SPACED.fullmatch, bare)):
        return " "
    bare = [re.sub(r"([,;|])\s+", r"\1", line) for line in bare]
    usual = (mark for mark in _SEPARATORS if 2 * sum(mark in line for line in bare) > len(bare))
    return next(usual, " ")
