"""The formulas that paths stand for: files, folders, and archives read without unpacking."""

from __future__ import annotations

import hashlib
import io
import lzma
import os
import re
import sys
import tarfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from itertools import chain, starmap
from pathlib import PurePath
from typing import IO, NamedTuple

from sat2clique import limits
from sat2clique.errors import InputError, LimitError, warn
from sat2clique.formats.files.folders import walk
from sat2clique.formats.files.names import names_a_formula, natural_key
from sat2clique.formats.files.source import check_unpacked_size, source_name

_ARCHIVE = re.compile(r"\.(zip|tar(\.(gz|bz2|xz))?|tgz|tbz2?|txz)$", re.IGNORECASE)
# Names that would mean something else in a worker.
_OWN_STREAM = re.compile(r"(-|/dev/stdin|/(dev|proc/self)/fd/\d+)\Z")
# What reading a damaged, encrypted or exotic archive can raise.
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)
_BLOCK = 1 << 16
_TOO_LARGE_TO_HOLD = (
    f"past the limit of {limits.HELD_BYTES >> 20:,} MiB for a formula from an archive or a pipe, "
    "or for a cluster: check it here as a file of its own"
)


class Item(NamedTuple):
    """One formula: a path to read it from, its bytes, or why it cannot be had."""

    name: str
    content: str | bytes | InputError

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Whatever keeps the block from reading is an InputError."""
        if isinstance(content := self.content, InputError):
            raise content
        try:
            with io.FileIO(content) if isinstance(content, str) else io.BytesIO(content) as file:
                yield file
        except OSError as error:
            raise _unreadable(self.name, error) from error

    def packed(self) -> Item:
        """The same item, for a machine that cannot see our disk."""
        return _held(self.name, self.open)


def sha256_of(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while block := file.read(_BLOCK):
        digest.update(block)
    return digest.hexdigest()


_Opener = Callable[[], AbstractContextManager[IO[bytes]]]
_Member = tuple[str, _Opener]
_Archive = Callable[[str], Iterator[_Member]]  # a function that goes through one kind of archive


class Inputs:
    """Paths, surveyed at once and read one formula at a time."""

    def __init__(self, paths: Iterable[str]) -> None:
        self.names: list[str] = []  # of the formulas
        self.skipped = 0
        self.files: dict[str, Iterable[Item]] = {}  # each once, in order, with its formulas
        try:
            self._base = os.getcwd()
        except OSError as error:
            raise InputError(f"cannot find the working folder: {error.strerror}") from error
        for path in paths:
            self._survey(path)

    def __iter__(self) -> Iterator[Item]:
        """Archives and pipes are read now, and only once."""
        return chain.from_iterable(self.files.values())

    def _survey(self, given: str) -> None:
        path = str(PurePath(given)) if given and given != "./-" else given
        if path != "-" and not os.path.lexists(path):
            raise InputError("no such file or folder", given or "''")
        if path != "-" and os.path.isdir(path):
            self._survey_folder(path)
        elif _OWN_STREAM.match(path) or (os.path.exists(path) and not os.path.isfile(path)):
            self._add(path, _read_stream(path))
        elif archive := _archive_reader(path):
            found = [member and member[0] for member in self._members(archive, path)]
            if not any(found):
                raise InputError("this archive holds no .cnf or .dimacs file", path)
            self.skipped += found.count(None) * (path not in self.files)
            items = starmap(_held, filter(None, self._members(archive, path)))
            self._add(path, items, filter(None, found))
        else:
            self._add_file(path)

    def _survey_folder(self, folder: str) -> None:
        found, archives = False, 0
        for entry in walk(folder, follow_links=True):
            path = str(entry.file) if isinstance(entry, InputError) else entry
            path = path if path == folder else path.removeprefix("./")
            if isinstance(entry, InputError):
                self._add(path, [Item(path, InputError(entry.cause, path))])
            elif names_a_formula(path) and (os.path.isfile(path) or not os.path.exists(path)):
                self._add_file(path)
            else:
                self.skipped += 1
                archives += bool(_ARCHIVE.search(path))
                continue
            found = True
        advice = "an archive is read only if it is named itself"
        if not found:
            cause = "this folder holds no .cnf or .dimacs file"
            raise InputError(f"{cause}, and {advice}" if archives else cause, folder)
        if archives:
            warn(f"{archives:,} of the skipped files are archives: {advice}", folder)

    def _add(self, path: str, items: Iterable[Item], names: Iterable[str] | None = None) -> None:
        if path not in self.files:
            self.files[path] = items
            self.names += names or [path]

    def _add_file(self, path: str) -> None:
        self._add(path, [Item(path, os.path.join(self._base, path))])

    def _members(self, archive: _Archive, path: str) -> Iterator[_Member | None]:
        """Each formula under its full name, and None for any other file.

        Where the archive cannot be read further, a last member with its own name says why.
        """
        seen: Counter[str] = Counter()
        try:
            for member, opener in archive(os.path.join(self._base, path)):
                name = f"{path}/{PurePath(member.lstrip('/'))}"
                seen[name] += 1  # an archive may hold a name twice
                name += f" ({seen[name]})" if seen[name] > 1 else ""
                yield (name, opener) if names_a_formula(member) else None
        except _DAMAGE as error:
            damage = _unreadable(path, error, "the archive is damaged or cut short")
            yield path, Item(path, damage).open


def _read_stream(path: str) -> Iterator[Item]:
    """Standard input or a pipe, which only this process can read, and only once."""
    name = source_name(path)
    if path != "-":
        yield Item(path, path).packed()
    elif hasattr(sys.stdin, "buffer"):
        yield _held(name, lambda: nullcontext(sys.stdin.buffer))
    else:
        yield Item(name, InputError("standard input is closed", name))


def _held(name: str, opener: _Opener) -> Item:
    """An item with the bytes that are read, or with the reason why there are none."""
    content = io.BytesIO()
    try:
        with opener() as file:
            while block := file.read(_BLOCK):
                if content.tell() + len(block) > limits.HELD_BYTES:
                    raise LimitError(_TOO_LARGE_TO_HOLD, name)
                content.write(block)
    except _DAMAGE as error:
        return Item(name, _unreadable(name, error))
    return Item(name, content.getvalue())


def _unreadable(name: str, error: Exception, what: str = "cannot read") -> InputError:
    if isinstance(error, InputError):
        return error
    return InputError(f"{what}: {getattr(error, 'strerror', None) or error}", name)


def _archive_reader(path: str) -> _Archive | None:
    with suppress(*_DAMAGE), open(path, "rb") as file:  # reading it as a formula will say why
        if (head := file.read(512)).startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return _zip_members
        # A tar header is padded with zero bytes, and packed data is not plain text.
        if (b"\0" in head or not head.isascii()) and tarfile.is_tarfile(path):
            return _tar_members
    return None


def _zip_members(path: str) -> Iterator[_Member]:
    def opened(info: zipfile.ZipInfo) -> IO[bytes]:
        if info.flag_bits & 1:
            raise ValueError("it is encrypted")
        check_unpacked_size(info.file_size, info.compress_size, path)
        return archive.open(info)

    with zipfile.ZipFile(path) as archive:
        for info in sorted(archive.infolist(), key=lambda info: natural_key(info.filename)):
            if not info.filename.endswith("/"):
                yield info.filename.replace("\\", "/"), partial(opened, info)


def _tar_members(path: str) -> Iterator[_Member]:
    """In stored order: going back in a packed tar means unpacking it again from its start."""

    def opened(info: tarfile.TarInfo) -> IO[bytes]:
        with suppress(KeyError):
            if file := archive.extractfile(info):
                return file
        raise ValueError("it is a link to no file of the archive")

    packed = os.path.getsize(path)
    with tarfile.open(path) as archive:
        for info in archive:
            check_unpacked_size(info.offset_data + info.size, packed, path)
            if not info.isdir():
                yield info.name, partial(opened, info)
        # tarfile takes a cut between members for the end, and never reaches the checksum.
        assert archive.fileobj
        while archive.fileobj.read(_BLOCK):
            check_unpacked_size(archive.fileobj.tell(), packed, path)
        if archive.fileobj.tell() < archive.offset + tarfile.BLOCKSIZE:
            raise EOFError("it has no end mark")
