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
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from sat2clique.checking.rows import resaved
from sat2clique.checking.rows.row import FIELDS, FORMAT_VERSION, VERDICTS, CheckRow
from sat2clique.errors import ArgumentError, InputError, OutputError
from sat2clique.formats.files.target import open_output
from sat2clique.solution import Status

_TYPES: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(FIELDS, str),
    **dict.fromkeys(["format_version", "variables", "clauses", "largest_clique"], int),
    **{name: float for name in FIELDS if name.endswith(("timeout", "seconds", "_mb"))},
    **dict.fromkeys(["status", "reference_status", "expected"], Status),
}
_DECIMALS = [name for name in FIELDS if _TYPES[name] is float]
_COUNTS = [name for name in FIELDS if _TYPES[name] is int]
# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")


class _JsonLines:
    header = b""
    opening = b'{"format_version": '

    def encode(self, row: CheckRow, earlier: bytes) -> bytes:
        return json.dumps({name: getattr(row, name) for name in FIELDS}).encode() + b"\n"

    def decode(self, record: bytes) -> Any:
        return json.loads(record)

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n")


class _Csv:
    opening = ",".join(FIELDS).encode()
    header = opening + b"\r\n"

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
        return _plain_numbers(next(csv.reader([record.decode(errors="surrogateescape")])))

    def is_whole(self, record: bytes) -> bool:
        return record.endswith(b"\n") and record.count(b'"') % 2 == 0


def _plain_numbers(cells: Sequence[str]) -> list[str]:
    """Undo a spreadsheet's decimal commas, and the 3.0 that pandas makes of a count."""
    plain = list(cells)
    for at, (name, cell) in enumerate(zip(FIELDS, cells, strict=False)):
        if name in _DECIMALS:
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
            if self._resume and (restored := self._restored()):
                with open_output(self._path) as write:
                    write(restored)
                self._open(stack)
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

    def read(self) -> list[CheckRow]:
        """The rows that count, in place of ``with``. The file is neither locked nor changed."""
        self._purpose = "read the rows"
        try:
            with open(self._path, "rb") as stored:
                self._file: IO[bytes] = stored
                if restored := self._restored():
                    self._file = io.BytesIO(restored)
                self._index()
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
        return next(self._records(offset))[1]

    def _open(self, stack: ExitStack) -> None:
        self._descriptor = stack.enter_context(io.FileIO(self._path, "ab")).fileno()
        self._file = stack.enter_context(io.BufferedReader(io.FileIO(self._path)))
        self._lock()

    def _restored(self) -> bytes | None:
        """A CSV of an earlier format, or saved in another way, as we would write it now."""
        if not isinstance(format := self._format, _Csv):
            return None
        first = self._file.readline(len(format.header) + 3).removeprefix(codecs.BOM_UTF8)
        self._file.seek(0)
        if format.header.startswith(first) or first == format.opening + b"\n":
            return None
        before = self._file.read()
        self._file.seek(0)
        try:
            (_, heading), *rows = resaved.records(before)
        except InputError as error:
            raise self._unfit(error.cause, error.line) from None
        except ValueError:
            raise self._unfit("the heading is damaged", 1) from None
        format.added = len(heading) - len(FIELDS)
        records = [format.record(heading)]
        for line, cells in rows:
            records.append(format.record(_plain_numbers(cells)))
            self._checked(records[-1], line)
        after = b"".join(records)
        # Without the mark, a spreadsheet would take the text for its code page.
        if before.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            after = codecs.BOM_UTF8 + after
        return None if after == before else after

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
        start = self._file.seek(3 if self._file.read(3) == codecs.BOM_UTF8 else 0)
        head = self._file.read(len(opening.rstrip()))
        if not opening.startswith(head):
            raise self._unfit("this is not a result file of check")
        for offset, record in self._records(start):
            if record.strip(b", \t\r\n") and not (self._format.header and offset == start):
                row = self._checked(record, line)
                offsets = self._earlier.setdefault(row.file, {})
                if row.reference in offsets:
                    self._superseded.add(offsets[row.reference])
                offsets[sys.intern(row.reference)] = offset
            line += record.count(b"\n")
            self._size = offset + len(record)
        self._file.seek(self._size)
        torn = self._file.read()
        if re.search(rb"\n\d,", torn):
            raise self._unfit("a quote is never closed", line)
        if b"\r" in torn.rstrip(b"\r") and (not self._size or torn.startswith(b"{")):
            raise self._unfit("its lines end in CR alone")

    def _checked(self, record: bytes, line: int) -> CheckRow:
        try:
            return self._parse(record)
        except (ValueError, TypeError, OverflowError, RecursionError, csv.Error) as error:
            raise self._unfit(
                f"this is not a row of format {FORMAT_VERSION} or earlier", line
            ) from error

    def _unfit(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"cannot {self._purpose}: {cause}", self._name, line)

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
        if not 1 <= int(values.get("format_version", 0)) <= FORMAT_VERSION:
            raise ValueError("another version")
        known = {name: values.get(name) for name in FIELDS}
        typed: Any = {name: _TYPES[name](v) for name, v in known.items() if v is not None}
        if typed.get("verdict") not in VERDICTS:
            raise ValueError("no verdict")
        if not all(0 <= typed.get(name, 0) < math.inf for name in _DECIMALS):
            raise ValueError("no measurement")
        return CheckRow(**typed)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError(f"{self._name}: cannot write: {error.strerror}") from error
