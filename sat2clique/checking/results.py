"""Result files: rows appended whole, and read back to resume.

Of two rows for one file the later counts. So a rerun only appends, and the earlier row is dropped
afterwards, by an atomic rewrite.
"""

from __future__ import annotations

import codecs
import csv
import fcntl
import io
import json
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from sat2clique.checking.rows import FIELDS, FORMAT_VERSION, VERDICTS, CheckRow
from sat2clique.errors import ArgumentError, InputError, OutputError
from sat2clique.formats.files.target import open_output
from sat2clique.solution import Status

_TYPES: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(FIELDS, str),
    **dict.fromkeys(["format_version", "variables", "clauses", "largest_clique"], int),
    **dict.fromkeys(["timeout", "seconds", "reference_seconds"], float),
    **dict.fromkeys(["status", "reference_status"], Status),
}
# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")


class _JsonLines:
    header = b""
    opening = b'{"format_version": '

    def encode(self, row: CheckRow) -> bytes:
        return json.dumps({name: getattr(row, name) for name in FIELDS}).encode() + b"\n"

    def decode(self, record: bytes) -> Any:
        return json.loads(record)

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n")


class _Csv:
    header = opening = ",".join(FIELDS).encode() + b"\r\n"

    def encode(self, row: CheckRow) -> bytes:
        values = (getattr(row, name) for name in FIELDS)
        text = io.StringIO()
        csv.writer(text).writerow(
            f"'{v}" if isinstance(v, str) and v.startswith(_GUARDED) else v for v in values
        )
        return text.getvalue().encode(errors="surrogateescape")

    def decode(self, record: bytes) -> Any:
        cells = next(csv.reader([record.decode(errors="surrogateescape")]))
        return dict(zip(FIELDS, (cell.removeprefix("'") or None for cell in cells), strict=True))

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n") and record.count(b'"') % 2 == 0


_FORMATS: dict[str, _JsonLines | _Csv] = {".jsonl": _JsonLines(), ".csv": _Csv()}


class ResultFile:
    """A .jsonl or .csv file of rows. Making one only checks the request; ``with`` opens it."""

    def __init__(self, path: str, *, resume: bool, force: bool) -> None:
        suffix = os.path.splitext(path)[1].lower()
        if suffix not in _FORMATS or "\0" in path:
            raise ArgumentError(f"the result file must end in .jsonl or .csv, not {path!r}")
        self._name, self._path = path, os.path.abspath(path)
        self._format = _FORMATS[suffix]
        self._resume = resume
        self._earlier: dict[str, int] = {}  # where each file's row starts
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
            self._descriptor = stack.enter_context(open(self._path, "ab", buffering=0)).fileno()
            self._file = stack.enter_context(open(self._path, "rb"))
            self._lock()
            if self._resume:
                self._index()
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

    def earlier(self, file: str) -> CheckRow | None:
        """The row that an earlier run left for a file."""
        if file not in self._earlier:
            return None
        return self._parse(next(self._records(self._earlier[file]))[1])

    def add(self, row: CheckRow) -> None:
        self._append(self._format.encode(row))
        if row.file in self._earlier:
            self._superseded.add(self._earlier.pop(row.file))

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
            for offset, record in self._records(0):
                if offset not in self._superseded:
                    write(record)

    def _lock(self) -> None:
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise OutputError(f"{self._name}: another check is writing to this file") from None
        except OSError:
            pass  # some network file systems have no locks

    def _index(self) -> None:
        """Find the whole rows. What follows them is torn, and is cut off."""
        opening, line = self._format.opening, 1
        if self._file.peek(3).startswith(codecs.BOM_UTF8):
            self._file.read(3)
        start = self._file.tell()
        head = self._file.read(len(opening.rstrip()))
        if not opening.startswith(head):
            raise self._unfit("this is not a result file of check")
        for offset, record in self._records(start):
            if record.strip(b", \t\r\n") and not (self._format.header and offset == start):
                try:
                    file = self._parse(record).file
                except (ValueError, TypeError, OverflowError, RecursionError, csv.Error) as error:
                    cause = f"this is not a row of version {FORMAT_VERSION}"
                    raise self._unfit(cause, line) from error
                if file in self._earlier:
                    self._superseded.add(self._earlier[file])
                self._earlier[file] = offset
            line += record.count(b"\n")
            self._size = offset + len(record)
        self._file.seek(self._size)
        torn = self._file.read()
        if f"\n{FORMAT_VERSION},".encode() in torn:
            raise self._unfit("a quote is never closed", line)
        if b"\r" in torn.rstrip(b"\r") and (not self._size or torn.startswith(b"{")):
            raise self._unfit("its lines end in CR alone")

    def _unfit(self, cause: str, line: int | None = None) -> InputError:
        if self._format.header:
            cause += (
                f". If a spreadsheet saved it, save it as UTF-8 with commas, LF or CRLF line ends "
                f"and the {len(FIELDS)} original columns, unquoted in the heading"
            )
        return InputError(f"cannot resume: {cause}", self._name, line)

    def _records(self, offset: int) -> Iterator[tuple[int, bytes]]:
        self._file.seek(offset)
        record = b""
        for line in self._file:
            record += line
            if self._format.is_whole(record):
                yield offset, record
                offset, record = offset + len(record), b""

    def _parse(self, record: bytes) -> CheckRow:
        values = dict(self._format.decode(record))
        if int(values.get("format_version", 0)) != FORMAT_VERSION:
            raise ValueError("another version")
        known = {name: values.get(name) for name in FIELDS}
        typed: Any = {name: _TYPES[name](v) for name, v in known.items() if v is not None}
        if typed.get("verdict") not in VERDICTS:
            raise ValueError("no verdict")
        return CheckRow(**typed)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError(f"{self._name}: cannot write: {error.strerror}") from error
