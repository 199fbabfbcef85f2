"""Rows as JSON Lines and as CSV, also once an editor or a spreadsheet has saved them.

A record is the bytes of one row. ``split`` gives those of a file as we would write them, each with
its line. A last record that has no line end may be torn.
"""

import codecs
import csv
import io
import json
import math
import operator
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, get_args

from sat2clique.checking.rows.row import (
    CAUSES,
    FIELDS,
    FIELDS_OF_FORMAT,
    FORMAT_VERSION,
    VERDICTS,
    CheckRow,
    Timing,
)
from sat2clique.errors import InputError
from sat2clique.formats.files.source import decode, open_input, quoted
from sat2clique.formats.lines import visible
from sat2clique.formats.tables import Table, without_padding
from sat2clique.solution import Status


def _measurement(value: Any) -> float:
    if not 0 <= (number := float(value)) < math.inf:
        raise ValueError
    return number


def _one_of(*words: str) -> Callable[[Any], object]:
    return {word: word for word in words}.__getitem__


_TYPES: dict[str, Callable[[Any], object]] = {  # every other field is text
    **dict.fromkeys(["format_version", "variables", "clauses", "largest_clique"], int),
    **{name: _measurement for name in FIELDS if name.endswith(("timeout", "seconds", "_mb"))},
    **dict.fromkeys(["status", "reference_status", "expected"], Status),
    **dict.fromkeys(["certificate", "reference_certificate"], _one_of("model", "proof")),
    "timing": _one_of(*get_args(Timing)),
    "verdict": _one_of(*VERDICTS),
    "cause": _one_of(*CAUSES),
}
_values = operator.attrgetter(*FIELDS)
_WORDS = {*_TYPES, "engine", "reference"}  # we write no blank in these
_REQUIRED = "format_version", "file", "engine", "reference", "verdict"
_BYTE_ORDER_MARKS = codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE
# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")


def _typed(values: dict[str, Any]) -> CheckRow:
    """A ValueError says why these values are no row."""
    typed: dict[str, Any] = {}
    for name in FIELDS:
        if (value := values.get(name)) is None and name in _REQUIRED:
            raise ValueError(f"it has no {name}")
        try:
            typed[name] = None if value is None else _TYPES.get(name, str)(value)
        except (ValueError, TypeError, OverflowError, KeyError):
            raise ValueError(f"its {name} is {quoted(str(value))}") from None
    if typed["format_version"] not in FIELDS_OF_FORMAT:
        raise ValueError(f"its format is {typed['format_version']}, and ours is {FORMAT_VERSION}")
    return CheckRow(**typed)


class JsonLines:
    head, line_end = b"", b"\n"

    def encode(self, row: CheckRow, earlier: bytes) -> bytes:
        return json.dumps(dict(zip(FIELDS, _values(row), strict=True))).encode() + b"\n"

    def decode(self, record: bytes) -> CheckRow:
        try:
            values = dict(json.loads(record))
        except (ValueError, TypeError, RecursionError):
            raise ValueError("it does not have the fields of one") from None
        return _typed(values)

    def split(self, stored: bytes) -> Iterator[tuple[int, bytes]]:
        with open_input(io.BytesIO(stored)) as source:
            lines = b"".join(source.text_blocks()).splitlines(keepends=True)
        records = [(line, text) for line, text in enumerate(lines, 1) if text.strip(b", \t\n")]
        alone = records[0][1] if len(records) == 1 else b""
        if not (alone.endswith(b"\n") or b'{"format_'.startswith(alone[:9])):
            raise InputError("this is not a result file of check")  # nor a torn row of one
        return iter(records)


class Csv:
    line_end = b"\r\n"

    def __init__(self) -> None:
        self.head = _record(FIELDS)  # ``split`` puts a title above it, and added columns after it
        self._added: list[str] = []

    def encode(self, row: CheckRow, earlier: bytes) -> bytes:
        """The cells of the user's own columns are taken over from the ``earlier`` record."""
        values = _values(row)
        ours = (f"'{v}" if isinstance(v, str) and v.startswith(_GUARDED) else v for v in values)
        added = _cells(earlier)[len(FIELDS) :] if earlier else [""] * len(self._added)
        return _record([*ours, *added])

    def decode(self, record: bytes) -> CheckRow:
        cells = zip(FIELDS, _cells(record), strict=False)
        return _typed({name: cell.removeprefix("'") or None for name, cell in cells})

    def split(self, stored: bytes) -> Iterator[tuple[int, bytes]]:
        """Our columns come first, in order, and an earlier format gains those that it lacks."""
        with open_input(io.BytesIO(stored)) as source:
            table = Table(source, lambda cells: FIELDS[0] in map(str.lower, cells), comment=None)
        if not table.heading:
            raise InputError("this is not a result file of check")
        encoding = "utf-16" if source.encoding else "utf-8-sig"
        rows = _rows(stored, encoding, table.heading.line, table.separator)
        line, heading, _ = next(rows, (1, [], True))
        names = _column_names(heading := _trimmed(heading), line)
        added = [at for at, name in enumerate(names) if name not in FIELDS]
        self._added = [names[at] for at in added]
        # Without the mark, a spreadsheet would take the text for its code page.
        mark = codecs.BOM_UTF8 if stored.startswith(_BYTE_ORDER_MARKS) else b""
        title = b"".join(_record(row.cells) for row in table.title)
        self.head = mark + title + _record([*FIELDS, *self._added])
        narrowest = len(names)
        for line, cells, is_ended in rows:
            trimmed, is_torn = _trimmed(cells), not is_ended and len(cells) < narrowest
            if is_torn or trimmed == heading or not any(trimmed):  # joined files repeat the heading
                continue
            narrowest = min(narrowest, len(cells))
            # A file's name may end in a blank, so only a row that was padded is trimmed.
            if any(a != b for n, a, b in zip(names, cells, trimmed, strict=False) if n in _WORDS):
                cells = trimmed
            cells += [""] * (len(names) - len(cells))
            named = dict(zip(names, cells, strict=False))
            ours = (_plain(name, named.get(name, "")) for name in FIELDS)
            unnamed = without_padding(cells[len(names) :])
            record = _record([*ours, *(cells[at] for at in added), *unnamed])
            yield line, record if is_ended else record.removesuffix(self.line_end)


def _record(cells: Iterable[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(cells)
    return text.getvalue().encode(errors="surrogateescape")


def _cells(record: bytes) -> list[str]:
    return next(csv.reader([decode(record)]))


def _rows(
    stored: bytes, encoding: str, first: int, separator: str
) -> Iterator[tuple[int, list[str], bool]]:
    """From the line ``first`` on: each row's line, its cells, and whether it has a line end.

    The rows of a Table would not keep every character of a file's name.
    """
    text = io.TextIOWrapper(io.BytesIO(stored), encoding, "surrogateescape", newline="")
    line = first
    try:
        lines = text.readlines()
        below = lines[first - 1 :]
        reader = csv.reader(below, delimiter=separator, skipinitialspace=True, strict=True)
        for cells in reader:
            line, start = first + reader.line_num, line
            yield start, cells, lines[line - 2].endswith(("\r", "\n"))
    except UnicodeError:
        raise InputError("this UTF-16 text is damaged or cut") from None
    except csv.Error as error:
        # A row that is torn inside its quotes ends the file, and has no other row below it.
        has_row_below = any(rest.count(separator) > 10 for rest in lines[line:])
        if has_row_below or "end of data" not in str(error):
            raise InputError("a quote is not closed, or text follows it", None, line) from None


def _trimmed(cells: list[str]) -> list[str]:
    return [(cell if cell.isascii() else visible(cell)).strip() for cell in cells]


def _column_names(heading: list[str], line: int) -> list[str]:
    names = [name.lower() if name.lower() in FIELDS else name for name in heading]
    formats = (fields for fields in FIELDS_OF_FORMAT.values() if set(fields) <= set(names))
    required = max(formats, key=len, default=FIELDS_OF_FORMAT[1])
    if unclear := [name for name in required if names.count(name) != 1]:
        raise InputError(f"the heading must have one column called {unclear[0]}", None, line)
    # A column with a later format's name is the user's own.
    return [f"{name} (added)" if name in FIELDS[len(required) :] else name for name in names]


def _plain(name: str, cell: str) -> str:
    """Undo a spreadsheet's decimal comma, the 3.0 that pandas makes of a count, and R's NA."""
    if cell == "NA" and name not in _REQUIRED:
        return ""
    if (kind := _TYPES.get(name)) is int and not cell.isdigit():
        return re.sub("[.,]00?$", "", cell)
    return cell.replace(",", ".") if kind is _measurement else cell
