"""The work folder, which docs/hard-formulas.md describes. It must open in every later release."""

import fcntl
import hashlib
import json
import os
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple

from sat2clique.cubes.schedule import Record
from sat2clique.errors import InputError, OutputError
from sat2clique.formats.clause_writing import write_cnf
from sat2clique.formats.cnf import read_cnf
from sat2clique.formats.files.target import open_output, writing
from sat2clique.formula import Formula, packed_clauses

FORMAT = 1
_HEADER, _SIMPLIFIED, _RECORDS, _STEPS = NAMES = "work.json", "simplified.cnf", "records", "steps"
_SAVING_SECONDS = 0.25
_BLOCK = 1 << 20

Span = tuple[int, int, int]  # a piece of the proof: its start and end in `steps`, and its CRC-32


class Proving(NamedTuple):
    """The proof ``system`` whose steps are kept, "drat" or "dsr", and whether steps are checked."""

    system: Literal["drat", "dsr"] | None
    verified: bool


class Folder:
    """It is locked while it is open. ``simplified`` is None until a run has called ``begin``."""

    def __init__(self, path: str, formula: Formula, wanted: Proving) -> None:
        self.name, self._path = path, Path(path)
        self._header: dict[str, Any] = {"format": FORMAT, "formula": _digest(formula)}
        self.proving = wanted
        self.simplified: Formula | None = None
        self._lines: list[bytes] = []  # that wait until their steps are on the disk
        self._saved = 0.0
        with writing(path), ExitStack() as files:
            self._path.mkdir(parents=True, exist_ok=True)
            names = {name for name in os.listdir(path) if not name.startswith(".")}
            is_begun = _HEADER in names
            # `records` is made first, so without it a file of one of our names is the user's.
            if not is_begun and names and not {_RECORDS} <= names <= {*NAMES}:
                raise OutputError(f"{path}: this holds other files, and is no work folder")
            if is_begun:  # before any file is made in a folder that may be another program's
                self._read_header(wanted)
            self._records = files.enter_context(open(self._path / _RECORDS, "a+b"))
            try:
                fcntl.flock(self._records, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise OutputError(f"{path}: another run is using this work folder") from None
            if not is_begun and (self._path / _HEADER).exists():
                self._read_header(wanted)
            if self.simplified is None and self._records.tell():
                raise InputError(f"this work folder has lost its {_HEADER}", path)
            self._steps = files.enter_context(open(self._path / _STEPS, "a+b"))
            self._files = files.pop_all()

    def begin(self, simplified: Formula, steps: Iterable[bytes]) -> None:
        """Keep the formula that the cubes are of, and the steps that lead to it."""
        with writing(self.name):
            self._steps.truncate(0)
            self._header |= self.proving._asdict()
            self._header |= {"simplified": _digest(simplified), "steps": self._append(steps)}
            write_cnf(simplified, self._path / _SIMPLIFIED)
            self.save()
            _sync(self._path / _SIMPLIFIED)
            sealed = self._header | {"checksum": self._checksum(b"").decode()}
            with open_output(self._path / _HEADER) as write:
                write(json.dumps(sealed).encode() + b"\n")
            _sync(self._path / _HEADER)
        self.simplified = simplified

    def add(self, record: Record, steps: Iterable[bytes]) -> None:
        with writing(self.name):
            fields = record._asdict() | {"steps": self._append(steps)}
            text = json.dumps(fields, separators=(",", ":")).encode()
            self._lines.append(b"%b %b\n" % (self._checksum(text), text))
            if time.monotonic() > self._saved + _SAVING_SECONDS:
                self.save()

    def save(self) -> None:
        with writing(self.name):
            self._steps.flush()
            os.fsync(self._steps.fileno())
            if self._records.seek(0, os.SEEK_END):
                self._records.seek(-1, os.SEEK_END)
                self._lines[:0] = [] if self._records.read() == b"\n" else [b"\n"]  # it was torn
            lines, self._lines = self._lines, []
            self._records.writelines(lines)
            self._records.flush()
        self._saved = time.monotonic()

    def close(self) -> None:
        with suppress(OutputError, OSError), self._files:
            self.save()

    def records(self, start: int = 0) -> Iterator[tuple[int, Record, Span]]:
        """Each whole record from this offset on, with its own offset and its piece of the proof."""
        size = self._steps.seek(0, os.SEEK_END)
        if self.simplified and self._header["steps"][1] > size:
            raise self._damage(_STEPS, "this is cut short: restore it, or start anew")
        self._records.seek(start)
        for line in self._records:
            checksum, _, text = line.rstrip().partition(b" ")
            if checksum == self._checksum(text):
                fields = json.loads(text)
                span, cubes = fields.pop("steps"), map(tuple, fields.pop("open"))
                if span[1] > size:
                    remedy = f'delete the lines from "steps":[{span[0]}, on from {_RECORDS}'
                    raise self._damage(_STEPS, f"this is cut short: restore it, or {remedy}")
                yield start, Record(tuple(fields.pop("cube")), tuple(cubes), **fields), span
            start += len(line)

    def steps(self, span: Span | None = None) -> Iterator[bytes]:
        """A piece of the proof, in blocks of whole steps. By default, the one that simplifies."""
        start, end, checksum = span or self._header["steps"]
        found, rest = 0, b""
        for at in range(start, end, _BLOCK):
            block = os.pread(self._steps.fileno(), min(_BLOCK, end - at), at)
            found = zlib.crc32(block, found)
            whole, zero, rest = (rest + block).rpartition(b"\0")
            yield whole + zero
        if found != checksum:
            remedy = (
                f'delete the line with "steps":[{start}, from {_RECORDS}' if span else "start anew"
            )
            raise self._damage(_STEPS, f"the proof is damaged: {remedy}")

    def _append(self, steps: Iterable[bytes]) -> Span:
        start, checksum = self._steps.seek(0, os.SEEK_END), 0
        for block in steps:
            self._steps.write(block)
            checksum = zlib.crc32(block, checksum)
        return start, self._steps.tell(), checksum

    def _checksum(self, text: bytes) -> bytes:
        """It covers the header too, so that no record counts in another folder."""
        header = json.dumps(self._header, sort_keys=True).encode()
        return hashlib.sha256(header + text).hexdigest()[:16].encode()

    def _read_header(self, wanted: Proving) -> None:
        formula = self._header["formula"]
        try:
            self._header = json.loads((self._path / _HEADER).read_bytes())
            if self._header["format"] > FORMAT:
                raise InputError("a later version of sat2clique made this work folder", self.name)
            is_whole = self._header.pop("checksum") == self._checksum(b"").decode()
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            is_whole = False
        if not is_whole:
            raise self._damage(_HEADER, "this is damaged, or is no work folder's")
        if self._header["formula"] != formula:
            raise InputError("this is the work folder of another formula", self.name)
        self.proving = Proving(self._header["system"], self._header["verified"])
        if wanted.verified and not self.proving.verified:
            raise InputError("this work folder was begun without --verify", self.name)
        if wanted.system and self.proving.system not in ("drat", wanted.system):
            lack = (
                "with a DSR proof, which no other system can hold"
                if self.proving.system
                else "without --proof"
            )
            raise InputError(f"this work folder was begun {lack}", self.name)
        self.simplified = read_cnf(self._path / _SIMPLIFIED)
        if _digest(self.simplified) != self._header["simplified"]:
            raise self._damage(_SIMPLIFIED, "this file has been changed")

    def _damage(self, name: str, cause: str) -> InputError:
        return InputError(cause, str(self._path / name))


def _digest(formula: Formula) -> str:
    rows = packed_clauses(formula)
    return hashlib.sha256(
        b"%d %b%b" % (formula.variables, rows.starts.tobytes(), rows.values.tobytes())
    ).hexdigest()


def _sync(path: Path) -> None:
    with path.open("rb") as file:
        os.fsync(file.fileno())
