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
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any, get_args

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
_DECIMALS = [name for name in FIELDS if _TYPES[name] is _measurement]
_COUNTS = [name for name in FIELDS if _TYPES[name] is int]
_REQUIRED = "format_version", "file", "engine", "reference", "verdict"
# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")


class _JsonLines:
    header, line_end = b"", b"\n"
    opening = b'{"format_version": '

    def encode(self, row: CheckRow, earlier: bytes) -> bytes:
        return json.dumps({name: getattr(row, name) for name in FIELDS}).encode() + b"\n"

    def decode(self, record: bytes) -> Any:
        return json.loads(record)

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n")

    def upgraded(self, data: bytes) -> bytes:
        return data

    def restored(self, source: Input) -> tuple[bytes, bytes]:
        return b"", b"".join(source.text_blocks())


class _Csv:
    opening, line_end = ",".join(FIELDS).encode(), b"\r\n"
    header = opening + line_end

    def __init__(self) -> None:
        self.added = 0  # columns of the user's own, after ours

    def encode(self, row: CheckRow, earlier: bytes) -> bytes:
        """The added cells are taken over from the file's ``earlier`` record."""
        values = (getattr(row, name) for name in FIELDS)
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

    def upgraded(self, data: bytes) -> bytes:
        """A file as an earlier format wrote it gains the new columns, and nothing else changes."""
        for fields in FIELDS_OF_FORMAT.values():
            if fields != FIELDS and data.startswith(header := self.record(fields)):
                records = [record for _, record in _records(io.BytesIO(data), self, len(header))]
                torn = data[len(header) + sum(map(len, records)) :]
                cells = b"," * (len(FIELDS) - len(fields))
                longer = (record.rstrip(b"\r\n") + cells + self.line_end for record in records)
                return b"".join([self.header, *longer, torn and torn + cells])
        return data

    def restored(self, source: Input) -> tuple[bytes, bytes]:
        """The title and heading, and the rows, of a table that was saved in another way."""
        head, rows = restored_rows(source)
        self.added = len(head[-1].cells) - len(FIELDS)
        above = b"".join(self.record(row.cells) for row in head)
        return above, b"".join(self.record(_plain_cells(row.cells)) for row in rows)


def _records(
    file: IO[bytes], format: _JsonLines | _Csv, offset: int
) -> Iterator[tuple[int, bytes]]:
    """The whole records from an offset on, each with its own."""
    file.seek(offset)
    record = b""
    for line in file:
        record += line
        if format.is_whole(record):
            yield offset, record
            offset, record = offset + len(record), b""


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
        self._earlier: dict[str, dict[str, int]] = {}  # where each row starts: [file][reference]
        self._purpose = "resume"
        self._superseded: set[int] = set()
        self._size = 0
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
            if self._resume and (changed := self._load()) is not None:
                with open_output(self._path) as write:
                    write(changed)
                self._open(stack)
            os.ftruncate(self._descriptor, self._size)
            if not self._size:
                self._append(self._format.header)
            self._open_files = stack.pop_all()
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        with self._open_files:
            try:
                if self._superseded:
                    self._drop_superseded()
            except OutputError:
                if not failure:  # which would be the one to tell
                    raise

    def read(self) -> list[CheckRow]:
        """The rows that count, in place of ``with``. The file is neither locked nor changed."""
        self._purpose = "read the rows"
        try:
            with open(self._path, "rb") as stored:
                self._file: IO[bytes] = stored
                if (changed := self._load()) is not None:
                    self._file = io.BytesIO(changed)
                return [row for file in self._earlier for row in self.earlier(file)]
        except OSError as error:
            raise InputError(f"cannot read: {error.strerror}", self._name) from error

    def earlier(self, file: str) -> list[CheckRow]:
        """The rows that an earlier run left for a file."""
        return [self._parse(self._record_at(at)) for at in self._earlier.get(file, {}).values()]

    def add(self, row: CheckRow) -> None:
        offset = self._earlier.get(row.file, {}).pop(row.reference, None)
        self._append(self._format.encode(row, b"" if offset is None else self._record_at(offset)))
        if offset is not None:
            self._superseded.add(offset)

    def _record_at(self, offset: int) -> bytes:
        return next(_records(self._file, self._format, offset))[1]

    def _open(self, stack: ExitStack) -> None:
        self._descriptor = stack.enter_context(io.FileIO(self._path, "ab")).fileno()
        self._file = stack.enter_context(io.BufferedReader(io.FileIO(self._path)))
        self._lock()

    def _load(self) -> bytes | None:
        """Index the rows. If the file is not as we would write it now, give its new content."""
        stored, format = self._file.read(), self._format
        if (format.header or format.opening).startswith(stored):  # it was cut before its first row
            return None
        data = format.upgraded(stored)
        if data.startswith(format.header or format.opening):
            with suppress(InputError):  # the table reader may still make sense of it
                data = self._index(format.header, data[len(format.header) :])
                return None if data == stored else data
        try:
            with open_input(io.BytesIO(stored)) as source:
                head, body = format.restored(source)
        except InputError as error:
            raise self._unfit(error.cause, error.line) from None
        # Without the mark, a spreadsheet would take the text for its code page.
        has_mark = stored.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return self._index(codecs.BOM_UTF8 + head if head and has_mark else head, body)

    def _append(self, record: bytes) -> None:
        with self._writing():
            try:
                rest = record
                while rest:
                    rest = rest[os.write(self._descriptor, rest) :]
            except OSError:
                os.ftruncate(self._descriptor, self._size)
                raise
        self._size += len(record)

    def _drop_superseded(self) -> None:
        with open_output(self._path) as write:
            for offset, record in _records(self._file, self._format, 0):
                if offset not in self._superseded:
                    write(record)

    def _lock(self) -> None:
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise OutputError(f"{self._name}: another check is writing to this file") from None
        except OSError:
            pass  # some network file systems have no locks

    def _index(self, head: bytes, body: bytes) -> bytes:
        """Find the whole rows, and give all the content. What follows them is torn."""
        self._earlier, self._superseded, self._size = {}, set(), len(head)
        data, line = head + body + self._missing_line_end(body), head.count(b"\n") + 1
        for offset, record in _records(io.BytesIO(data), self._format, len(head)):
            if record.strip(b", \t\r\n"):
                try:
                    row = self._parse(record)
                except ValueError as error:
                    raise self._unfit(f"this is not a row of check: {error}", line) from None
                offsets = self._earlier.setdefault(row.file, {})
                if row.reference in offsets:
                    self._superseded.add(offsets[row.reference])
                offsets[sys.intern(row.reference)] = offset
            line += record.count(b"\n")
            self._size = offset + len(record)
        torn = data[self._size :]
        if re.search(rb"[\r\n](\d,|{)", torn) or not (self._size or torn.startswith(b'{"format_')):
            raise self._unfit("this is not a result file of check", line)
        return data

    def _missing_line_end(self, body: bytes) -> bytes:
        """An editor may drop it from a last row that is whole."""
        with suppress(ValueError):
            row = self._parse(last := body[body.rfind(b"\n") + 1 :])
            if row.cause or row.verdict == "agree" or not row.timing:
                return b"\n" if last.endswith(b"\r") else self._format.line_end
        return b""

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
