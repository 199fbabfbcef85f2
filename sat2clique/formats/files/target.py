"""The one way out: a file appears whole or not at all."""

import codecs
import io
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import IO, Any

from sat2clique.errors import OutputError

Target = str | os.PathLike[str] | IO[str] | IO[bytes]
"""A path, ``-`` for standard output, or an open file."""

Write = Callable[[bytes], object]

PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".lzma", ".zst")

_OPEN_FILES = "/proc/self/fd"


class Discard(Exception):
    """Raise this inside ``open_output`` to leave the target as it was."""


@contextmanager
def open_output(target: Target) -> Iterator[Write]:
    """Give a function that writes bytes to the target.

    A path is replaced atomically when the block ends without an exception, and is compressed if
    its suffix asks for that. A device or a pipe is written to directly.
    """
    is_path = isinstance(target, str | os.PathLike) and target != "-"
    file: Any = sys.stdout if target == "-" else target
    if target == "-" and file is None:
        raise OutputError("standard output is closed")
    if not is_path and not hasattr(file, "write"):
        raise OutputError(f"expected a path or an open file, not {type(file).__name__}")
    name = target_name(target)
    if isinstance(file, io.IOBase) and (file.closed or (file.readable() and not file.writable())):
        raise OutputError(f"{name}: this file is not open for writing")
    opened = _to_path(name) if is_path else _to_file(file)
    with writing(name), suppress(Discard), opened as write:
        yield write


@contextmanager
def open_in_place(path: str, pack: bool = True) -> Iterator[IO[bytes]]:
    """Empty the file now and write into it, as other solvers do, so that open handles see it."""
    _refuse_archive(name := path if pack else "")
    with writing(path), _directly(path) as file, _packing(file, name) as packed:
        yield packed


def empty(path: str) -> None:
    """Take the content out of a regular file, if there is one."""
    if os.path.exists(path) and not is_stream(path):
        with writing(path):
            os.truncate(path, 0)


def require_writable(path: str) -> None:
    """Learn now, and not after hours, that a file cannot be written. Pipes are left alone."""
    if os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path):
        with open_output(path):
            raise Discard


def refuse_clashes(targets: Iterable[object], sources: Iterable[object]) -> None:
    """Raise OutputError if a target is the same file as another, or as one of the sources.

    Links and hard links are seen through, also where a target does not exist yet.
    """
    outputs: dict[object, object] = {}
    for target in targets:
        if identity := _identity(target, dash=sys.stdout) or _future_identity(target):
            if identity in outputs:
                names = f"{target_name(outputs[identity])} and {target_name(target)}"
                raise OutputError(f"{names} are one file, and two outputs would both go here")
            outputs[identity] = target
    for source in sources if outputs else ():
        if (identity := _identity(source, dash=sys.stdin)) in outputs:
            name = target_name(outputs[identity])
            raise OutputError(f"{name}: this is also an input, and would be overwritten")


def is_stream(path: str) -> bool:
    """Whether a path is a device, a pipe, or where standard output or error goes."""
    return os.path.exists(path) and (not os.path.isfile(path) or bool(_standard_stream(path)))


def is_standard_output(path: str) -> bool:
    """Whether a path leads to the same file, pipe or terminal as standard output."""
    try:
        return os.path.samestat(os.stat(path), os.fstat(1))
    except (OSError, ValueError):
        return False


def target_name(target: object) -> str:
    """What messages call a target."""
    if isinstance(target, str | os.PathLike):
        return "<stdout>" if target == "-" else os.fsdecode(target)
    return str(getattr(target, "name", "") or "<output>")


@contextmanager
def writing(name: str) -> Iterator[None]:
    """An error of the system in the block becomes an OutputError with this name."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"{name}: cannot write: {error.strerror or error}") from error


def _standard_stream(path: str) -> IO[str] | None:
    identity = _identity(path)
    streams = sys.__stdout__, sys.__stderr__
    return next((stream for stream in streams if identity and _identity(stream) == identity), None)


def _identity(file: Any, dash: object = None) -> tuple[int, int] | None:
    """What tells one regular file from another, given its path or the open file."""
    if isinstance(file, str) and file == "-":
        file = dash
    try:
        status = os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())
    except (OSError, ValueError, AttributeError, TypeError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _future_identity(file: object) -> tuple[object, ...] | None:
    """For a path that leads to no file yet: the folder and the name that the file will have."""
    if not isinstance(file, str | os.PathLike) or file == "-" or os.path.exists(file):
        return None
    try:
        folder, name = os.path.split(os.path.realpath(file))
    except ValueError:
        return None
    try:
        status = os.stat(folder)
    except OSError:
        return folder, name
    return status.st_dev, status.st_ino, name


@contextmanager
def _to_file(file: Any) -> Iterator[Write]:
    if file is sys.stdout and hasattr(file, "buffer"):
        file.flush()
        file = file.buffer
    if isinstance(file, io.TextIOBase) or getattr(file, "encoding", None):
        decoder = codecs.getincrementaldecoder("utf-8")()

        def write_text(data: bytes) -> None:
            try:
                file.write(decoder.decode(data))
            except UnicodeError:
                raise OutputError("this output needs a file opened in binary mode") from None

        yield write_text
    else:
        yield file.write
    file.flush()


@contextmanager
def _to_path(path: str) -> Iterator[Write]:
    if "\0" in path or not os.path.basename(path):
        raise OutputError(f"{path!r} is not the name of a file")
    _refuse_archive(path)
    opened = _directly(path) if is_stream(path) else _replacing(os.path.realpath(path))
    with opened as file, _packing(file, path) as packed:
        yield packed.write


def _refuse_archive(path: str) -> None:
    if path.lower().endswith((".zip", ".7z")):
        raise OutputError(f"{path}: the packed forms written are {', '.join(PACKED_SUFFIXES)}")


def _directly(path: str) -> IO[bytes]:
    # As with /dev/stdout under a redirection. Opening it anew would lose all else sent there.
    if stream := _standard_stream(path):
        stream.flush()
        return open(stream.fileno(), "wb", closefd=False)
    return open(path, "wb")


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    """A new file, which takes the place of ``path`` if the block ends without an exception."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not os.access(path, os.W_OK):
        raise PermissionError("Permission denied")
    folder = os.path.dirname(path)
    partial = os.path.join(folder, f".sat2clique-{os.urandom(6).hex()}.partial")
    nameless = _open_nameless(folder)
    try:
        with nameless or open(partial, "xb") as file:
            if mode is not None:
                os.chmod(file.fileno() if nameless else partial, stat.S_IMODE(mode))
            yield file
            if nameless:
                file.flush()
                # Only with a descriptor does os.link follow the link. An absolute path ignores it.
                os.link(f"{_OPEN_FILES}/{file.fileno()}", partial, src_dir_fd=file.fileno())
        os.replace(partial, path)
    finally:
        with suppress(OSError):
            os.unlink(partial)


def _open_nameless(folder: str) -> IO[bytes] | None:
    """A file that goes when its process does, even after kill -9. Not every system has those."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir(_OPEN_FILES):
        with suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None


def _packing(file: IO[bytes], path: str) -> AbstractContextManager[IO[bytes]]:
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in PACKED_SUFFIXES:
        return nullcontext(file)
    import lzma

    from xopen import xopen

    if suffix == ".lzma":
        return lzma.open(file, "wb", format=lzma.FORMAT_ALONE)
    return xopen(file, "wb", compresslevel=6, threads=0, format=suffix[1:])
