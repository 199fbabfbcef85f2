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
from functools import partial
from itertools import chain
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


class Item(NamedTuple):
    """One formula: a path to read it from, its bytes, or why it cannot be had."""

    name: str
    content: str | bytes | InputError

    def open(self) -> IO[bytes]:
        if isinstance(self.content, InputError):
            raise self.content
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        try:
            return open(self.content, "rb", buffering=0)  # every reader takes large blocks
        except OSError as error:
            raise _unreadable(self.name, error) from error

    def packed(self) -> Item:
        """The same item, for a machine that cannot see our disk."""
        try:
            with self.open() as file:
                return Item(self.name, _read_all(file, self.name))
        except InputError as error:
            return Item(self.name, error)


def sha256_of(file: IO[bytes], name: str) -> str:
    digest = hashlib.sha256()
    for block in _blocks(file, name):
        digest.update(block)
    return digest.hexdigest()


# A name, and how to get the content. None stands for a file that is not a formula.
_Member = tuple[str, Callable[[], bytes | InputError]] | None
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
        elif members := _archive_reader(path):
            found = [member and _member_name(path, member[0]) for member in _guarded(members, path)]
            if not any(found):
                raise InputError("this archive holds no .cnf or .dimacs file", path)
            self.skipped += found.count(None) * (path not in self.files)
            self._add(path, self._read_archive(members, path), filter(None, found))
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

    def _read_archive(self, members: _Archive, path: str) -> Iterator[Item]:
        seen: Counter[str] = Counter()
        for member, read in filter(None, _guarded(members, os.path.join(self._base, path))):
            name = _member_name(path, member)
            seen[name] += 1  # an archive may hold a name twice
            name += f" ({seen[name]})" if seen[name] > 1 else ""
            yield _held(name, read)


def _member_name(archive: str, member: str) -> str:
    return f"{archive}/{PurePath(member.lstrip('/'))}" if member else archive


def _read_stream(path: str) -> Iterator[Item]:
    """Standard input or a pipe, which only this process can read, and only once."""
    name = source_name(path)
    if path != "-":
        yield Item(path, path).packed()
    elif hasattr(sys.stdin, "buffer"):
        yield _held(name, partial(_read_all, sys.stdin.buffer, name))
    else:
        yield Item(name, InputError("standard input is closed", name))


def _held(name: str, read: Callable[[], bytes | InputError]) -> Item:
    """An item with the bytes that are read, or with the reason why there are none."""
    try:
        return Item(name, read())
    except InputError as error:
        return Item(name, error)
    except _DAMAGE as error:
        return Item(name, _unreadable(name, error))


def _archive_reader(path: str) -> _Archive | None:
    try:
        with open(path, "rb") as file:
            head = file.read(512)
        if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return _zip_members
        # A tar header is padded with zero bytes, and packed data is not plain text.
        if (b"\0" in head or not head.isascii()) and tarfile.is_tarfile(path):
            return _tar_members
    except _DAMAGE:
        pass  # reading it as a formula will say what is wrong
    return None


def _guarded(members: _Archive, path: str) -> Iterator[_Member]:
    """Where an archive cannot be read further, a last member with no name says why."""
    try:
        yield from members(path)
    except _DAMAGE as error:
        damage = InputError(f"the archive is damaged or cut short: {error}", path)
        failure = error if isinstance(error, InputError) else damage
        yield "", lambda: failure


def _zip_members(path: str) -> Iterator[_Member]:
    def read(info: zipfile.ZipInfo) -> bytes:
        if info.flag_bits & 1:
            raise InputError("cannot read: it is encrypted", path)
        check_unpacked_size(info.file_size, info.compress_size, path)
        with archive.open(info) as file:
            return _read_all(file, path)

    with zipfile.ZipFile(path) as archive:
        for info in sorted(archive.infolist(), key=lambda info: natural_key(info.filename)):
            if not info.filename.endswith("/"):
                name = info.filename.replace("\\", "/")
                yield (name, partial(read, info)) if names_a_formula(name) else None


def _tar_members(path: str) -> Iterator[_Member]:
    """In stored order: going back in a packed tar means unpacking it again from its start."""

    def read(info: tarfile.TarInfo) -> bytes:
        try:
            file = archive.extractfile(info)
        except KeyError:
            file = None
        if file is None:
            raise InputError("cannot read: it is a link to no file of the archive", path)
        return _read_all(file, path)

    packed = os.path.getsize(path)
    with tarfile.open(path) as archive:
        for info in archive:
            check_unpacked_size(info.offset_data + info.size, packed, path)
            if not info.isdir():
                yield (info.name, partial(read, info)) if names_a_formula(info.name) else None
        # tarfile takes a cut between members for the end, and never reaches the checksum.
        assert archive.fileobj
        while archive.fileobj.read(_BLOCK):
            check_unpacked_size(archive.fileobj.tell(), packed, path)
        if archive.fileobj.tell() < archive.offset + tarfile.BLOCKSIZE:
            raise EOFError("it has no end mark")


def _read_all(file: IO[bytes], name: str) -> bytes:
    content = io.BytesIO()
    for block in _blocks(file, name):
        if content.tell() + len(block) > limits.HELD_BYTES:
            raise LimitError(
                f"past the limit of {limits.HELD_BYTES >> 20:,} MiB for a formula from an archive "
                "or a pipe, or for a cluster: check it here as a file of its own",
                name,
            )
        content.write(block)
    return content.getvalue()


def _blocks(file: IO[bytes], name: str) -> Iterator[bytes]:
    try:
        yield from iter(partial(file.read, _BLOCK), b"")
    except OSError as error:
        raise _unreadable(name, error) from error


def _unreadable(name: str, error: Exception) -> InputError:
    return InputError(f"cannot read: {getattr(error, 'strerror', None) or error}", name)
