"""Result files: rows appended whole, and read back to resume.

Of two rows for one file and reference the later counts. So a rerun only appends, and the earlier
row is dropped afterwards, by an atomic rewrite.
"""

import fcntl
import io
import os
from contextlib import ExitStack
from pathlib import Path

from sat2clique.checking.rows.records import Csv, JsonLines
from sat2clique.checking.rows.row import CheckRow
from sat2clique.errors import ArgumentError, InputError, OutputError
from sat2clique.formats.files.target import open_output, writing


class ResultFile:
    """A .jsonl or .csv file of rows. Making one only checks the request; ``with`` opens it."""

    def __init__(self, path: str, *, resume: bool, force: bool) -> None:
        suffix = os.path.splitext(path)[1].lower()
        if suffix not in (".jsonl", ".csv") or "\0" in path:
            raise ArgumentError(f"the result file must end in .jsonl or .csv, not {path!r}")
        self._name, self._path = path, Path(path).absolute()
        self._format = Csv() if suffix == ".csv" else JsonLines()
        self._resume, self._force = resume, force
        # What a file that is resumed must hold in the end: each row under its file and reference.
        self._records: dict[tuple[str, str], bytes] = {}
        self._references: dict[str, None] = {}
        self._has_superseded_rows = False
        self._refuse_existing()

    def _refuse_existing(self) -> None:
        if not (self._resume or self._force) and os.path.exists(self._path):
            raise OutputError(
                f"{self._name}: this file exists. To go on with it use --resume (resume=True), "
                "and to replace it --force (force=True)"
            )

    def __enter__(self) -> "ResultFile":
        self._refuse_existing()  # again, since a lazy batch may start much later
        with ExitStack() as stack, writing(self._name):
            if self._path.exists() and not self._path.is_file():
                raise OutputError(f"{self._name}: a result file must be a regular file")
            self._open(stack)
            if not self._resume:
                self._file.truncate(0)
                self._append(self._format.head)
            elif self._load("resume") != self._content():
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
        self._load("read the rows")
        return list(map(self._format.decode, self._records.values()))

    def earlier(self, file: str) -> list[CheckRow]:
        """The rows that an earlier run left for a file."""
        records = (self._records.get((file, reference)) for reference in self._references)
        return [self._format.decode(record) for record in records if record]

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
        return b"".join([self._format.head, *self._records.values()])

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
        with writing(self._name):
            size = self._file.seek(0, os.SEEK_END)
            try:
                while record:
                    record = record[self._file.write(record) :]
            except OSError:
                self._file.truncate(size)
                raise

    def _load(self, purpose: str) -> bytes:
        """Take in the rows, and give the file as it is stored."""
        try:
            stored = self._path.read_bytes()
            if not self._format.head.startswith(stored):  # or it was cut before its first row
                for line, record in self._format.split(stored):
                    self._take_in(record, line)
        except OSError as error:
            raise InputError(f"cannot read: {error.strerror}", self._name) from error
        except InputError as error:
            raise InputError(f"cannot {purpose}: {error.cause}", self._name, error.line) from None
        return stored

    def _take_in(self, record: bytes, line: int) -> None:
        """A record with no line end is dropped if it is torn. An editor may also leave one so."""
        is_ended = record.endswith(b"\n")
        try:
            row = self._format.decode(record)
        except ValueError as error:
            if is_ended:
                raise InputError(f"this is not a row of check: {error}", None, line) from None
            return
        if is_ended:
            self._keep(row, record)
        elif row.cause or row.verdict == "agree" or not row.timing:  # it has its last field
            self._keep(row, record + self._format.line_end)
