"""Result files: rows appended whole, and read back to resume.

Of two rows for one file and reference the later counts. So a rerun only appends, and the earlier
row is dropped afterwards, by an atomic rewrite.
"""

from __future__ import annotations

import codecs
import csv
import fcntl
import io
import json
import math
import operator
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple, get_args

from sat2clique.checking.rows.resaved import restored_rows
from sat2clique.checking.rows.row import (
    CAUSES,
    FIELDS,
    FIELDS_OF_FORMAT,
    FORMAT_VERSION,
    VERDICTS,
    CheckRow,
    Timing,
)
from sat2clique.errors import ArgumentError, InputError, OutputError
from sat2clique.formats.files.source import Input, open_input, quoted
from sat2clique.formats.files.target import open_output
from sat2clique.solution import Status


def _measurement(value: Any) -> float:
    if not 0 <= (number := float(value)) < math.inf:
        raise ValueError
    return number


def _one_of(*words: str) -> Callable[[Any], object]:
    return {word: word for word in words}.__getitem__


_TYPES: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(FIELDS, str),
    **dict.fromkeys(["format_version", "variables", "clauses", "largest_clique"], int),
    **{name: _measurement for name in FIELDS if name.endswith(("timeout", "seconds", "_mb"))},
    **dict.fromkeys(["status", "reference_status", "expected"], Status),
    **dict.fromkeys(["certificate", "reference_certificate"], _one_of("model", "proof")),
    "timing": _one_of(*get_args(Timing)),
    "verdict": _one_of(*VERDICTS),
    "cause": _one_of(*CAUSES),
}
_values = operator.attrgetter(*FIELDS)
_DECIMALS = [name for name in FIELDS if _TYPES[name] is _measurement]
_COUNTS = [name for name in FIELDS if _TYPES[name] is int]
_REQUIRED = "format_version", "file", "engine", "reference", "verdict"
_BYTE_ORDER_MARKS = codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE
# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")


class _Content(NamedTuple):
    """What stands above a file's rows, those rows, and how each has to end in today's format."""

    head: bytes
    body: bytes
    row_end: bytes


class _JsonLines:
    header, opening = b"", b'{"format_version": '

    def encode(self, row: CheckRow, earlier: bytes) -> bytes:
        return json.dumps(dict(zip(FIELDS, _values(row), strict=True))).encode() + b"\n"

    def decode(self, record: bytes) -> Any:
        return json.loads(record)

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n")

    def as_written(self, data: bytes) -> _Content | None:
        return _Content(b"", data, b"\n") if data.startswith(self.opening) else None

    def restored(self, source: Input) -> _Content:
        return _Content(b"", b"".join(source.text_blocks()), b"\n")


class _Csv:
    header = opening = ",".join(FIELDS).encode() + b"\r\n"
    added = 0  # columns of the user's own, after ours

    def encode(self, row: CheckRow, earlier: bytes) -> bytes:
        """The added cells are taken over from the file's ``earlier`` record."""
        values = _values(row)
        ours = (f"'{v}" if isinstance(v, str) and v.startswith(_GUARDED) else v for v in values)
        added = self._cells(earlier)[len(FIELDS) :] if earlier else [""] * self.added
        return self.record([*ours, *added])

    def decode(self, record: bytes) -> Any:
        cells = self._cells(record)
        ours = (cell.removeprefix("'") or None for cell in cells[: len(cells) - self.added])
        return dict(zip(FIELDS, ours, strict=True))

    def record(self, cells: Iterable[object]) -> bytes:
        text = io.StringIO()
        csv.writer(text).writerow(cells)
        return text.getvalue().encode(errors="surrogateescape")

    def _cells(self, record: bytes) -> list[str]:
        return _plain_cells(next(csv.reader([record.decode(errors="surrogateescape")])))

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n") and record.count(b'"') % 2 == 0

    def as_written(self, data: bytes) -> _Content | None:
        """A file as any format wrote it gains the new columns, and nothing else changes."""
        for fields in FIELDS_OF_FORMAT.values():
            if data.startswith(header := self.record(fields)):
                new_cells = b"," * (len(FIELDS) - len(fields))
                return _Content(self.header, data[len(header) :], new_cells + b"\r\n")
        return None

    def restored(self, source: Input) -> _Content:
        """A table that was saved in another way."""
        head, rows = restored_rows(source)
        self.added = len(head[-1].cells) - len(FIELDS)
        above = b"".join(self.record(row.cells) for row in head)
        body = b"".join(self.record(_plain_cells(row.cells)) for row in rows)
        return _Content(above, body, b"\r\n")


def _plain_cells(cells: Sequence[str]) -> list[str]:
    """Undo a spreadsheet's decimal commas, the 3.0 that pandas makes of a count, and R's NA."""
    plain = list(cells)
    for at, (name, cell) in enumerate(zip(FIELDS, cells, strict=False)):
        if cell == "NA" and name not in _REQUIRED:
            plain[at] = ""
        elif name in _DECIMALS:
            plain[at] = cell.replace(",", ".")
        elif name in _COUNTS:
            plain[at] = re.sub("[.,]00?$", "", cell)
    return plain


_FORMATS: dict[str, type[_JsonLines | _Csv]] = {".jsonl": _JsonLines, ".csv": _Csv}


class ResultFile:
    """A .jsonl or .csv file of rows. Making one only checks the request; ``with`` opens it."""

    def __init__(self, path: str, *, resume: bool, force: bool) -> None:
        suffix = os.path.splitext(path)[1].lower()
        if suffix not in _FORMATS or "\0" in path:
            raise ArgumentError(f"the result file must end in .jsonl or .csv, not {path!r}")
        self._name, self._path = path, os.path.abspath(path)
        self._format = _FORMATS[suffix]()
        self._resume = resume
        self._purpose = "resume"
        # What a file that is resumed must hold in the end: each row under its file and reference.
        self._head = self._format.header
        self._records: dict[tuple[str, str], bytes] = {}
        self._references: dict[str, None] = {}
        self._has_superseded_rows = False
        self._must_be_new = not (resume or force)
        self._refuse_existing()

    def _refuse_existing(self) -> None:
        if self._must_be_new and os.path.exists(self._path):
            raise OutputError(
                f"{self._name}: this file exists. To go on with it use --resume (resume=True), "
                "and to replace it --force (force=True)"
            )

    def __enter__(self) -> ResultFile:
        self._refuse_existing()  # again, since a lazy batch may start much later
        with ExitStack() as stack, self._writing():
            if os.path.exists(self._path) and not os.path.isfile(self._path):
                raise OutputError(f"{self._name}: a result file must be a regular file")
            self._open(stack)
            if not self._resume:
                self._file.truncate(0)
                self._append(self._head)
            elif self._load() != self._content():
                self._rewrite()
                self._open(stack)
            self._open_files = stack.pop_all()
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        with self._open_files:
            try:
                if self._has_superseded_rows:
                    self._rewrite()
            except OutputError:
                if not failure:  # which would be the one to tell
                    raise

    def read(self) -> list[CheckRow]:
        """The rows that count, in place of ``with``. The file is neither locked nor changed."""
        self._purpose = "read the rows"
        try:
            self._load()
        except OSError as error:
            raise InputError(f"cannot read: {error.strerror}", self._name) from error
        return list(map(self._parse, self._records.values()))

    def earlier(self, file: str) -> list[CheckRow]:
        """The rows that an earlier run left for a file."""
        records = (self._records.get((file, reference)) for reference in self._references)
        return [self._parse(record) for record in records if record]

    def add(self, row: CheckRow) -> None:
        earlier = self._records.get((row.file, row.reference), b"")
        self._append(record := self._format.encode(row, earlier))
        if self._resume:
            self._has_superseded_rows |= bool(earlier)
            self._keep(row, record)

    def _keep(self, row: CheckRow, record: bytes) -> None:
        self._records[row.file, row.reference] = record
        self._references[row.reference] = None

    def _content(self) -> bytes:
        return b"".join([self._head, *self._records.values()])

    def _rewrite(self) -> None:
        with open_output(self._path) as write:
            write(self._content())

    def _open(self, stack: ExitStack) -> None:
        self._file = stack.enter_context(io.FileIO(self._path, "ab"))
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise OutputError(f"{self._name}: another check is writing to this file") from None
        except OSError:
            pass  # some network file systems have no locks

    def _append(self, record: bytes) -> None:
        with self._writing():
            size = self._file.seek(0, os.SEEK_END)
            try:
                while record:
                    record = record[self._file.write(record) :]
            except OSError:
                self._file.truncate(size)
                raise

    def _load(self) -> bytes:
        """Take in the rows, and give the file as it is stored."""
        with open(self._path, "rb") as file:
            stored = file.read()
        if self._format.opening.startswith(stored):  # it was cut before its first row
            return stored
        if content := self._format.as_written(stored):
            with suppress(InputError):  # the table reader may still make sense of it
                self._take_in(content)
                return stored
        try:
            with open_input(io.BytesIO(stored)) as source:
                content = self._format.restored(source)
        except InputError as error:
            raise self._unfit(error.cause, error.line) from None
        self._take_in(content)
        # Without the mark, a spreadsheet would take the text for its code page.
        if self._head and stored.startswith(_BYTE_ORDER_MARKS):
            self._head = codecs.BOM_UTF8 + self._head
        return stored

    def _take_in(self, content: _Content) -> None:
        """Keep the whole rows. What follows them is torn."""
        self._head, self._records = content.head, {}
        record, line = b"", content.head.count(b"\n") + 1
        for text in io.BytesIO(content.body):
            if not self._format.is_whole(record := record + text):
                continue
            if record.strip(b", \t\r\n"):
                whole = record.rstrip(b"\r\n") + content.row_end
                try:
                    self._keep(self._parse(whole), whole)
                except ValueError as error:
                    raise self._unfit(f"this is not a row of check: {error}", line) from None
            record, line = b"", line + record.count(b"\n")
        is_ours = self._head or self._records or not record or record.startswith(b'{"format_')
        if re.search(rb"[\r\n](\d,|{)", record) or not is_ours:
            raise self._unfit("this is not a result file of check", line)
        # An editor may drop the line end from a last row that is whole.
        with suppress(ValueError):
            row = self._parse(whole := record.rstrip(b"\r") + content.row_end)
            if row.cause or row.verdict == "agree" or not row.timing:
                self._keep(row, whole)

    def _unfit(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"cannot {self._purpose}: {cause}", self._name, line)

    def _parse(self, record: bytes) -> CheckRow:
        """A ValueError says why the record is no row."""
        try:
            values = dict(self._format.decode(record))
        except (ValueError, TypeError, RecursionError, csv.Error):
            raise ValueError("it does not have the fields of one") from None
        typed: dict[str, Any] = {}
        for name in FIELDS:
            if (value := values.get(name)) is None and name in _REQUIRED:
                raise ValueError(f"it has no {name}")
            try:
                typed[name] = None if value is None else _TYPES[name](value)
            except (ValueError, TypeError, OverflowError, KeyError):
                raise ValueError(f"its {name} is {quoted(str(value))}") from None
        if typed["format_version"] not in FIELDS_OF_FORMAT:
            raise ValueError(
                f"its format is {typed['format_version']}, and ours is {FORMAT_VERSION}"
            )
        return CheckRow(**typed)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError(f"{self._name}: cannot write: {error.strerror}") from error
