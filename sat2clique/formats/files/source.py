"""The one way in: opening, unpacking and decoding.

A reader sees blocks of bytes, so its memory does not grow with the file, and it can stop between
any two blocks.
"""

import codecs
import io
import os
import re
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeGuard

import webencodings

from sat2clique import limits
from sat2clique.budget import Budget, TimeUp, in_time
from sat2clique.errors import ArgumentError, InputError, LimitError, warn
from sat2clique.interop.protocols import Readable
from sat2clique.wording import counted

Source = str | os.PathLike[str] | Readable
"""A path, ``-`` for standard input, or an open file."""

LENIENT_MARK = "(accepted by --lenient)"

_BLOCK = 1 << 18

_UNPACK_OR_CHECK = "unpack it, or give its path to `sat2clique check`"
# How the files start that are sometimes given in place of text, and what to tell their owner.
_NOT_TEXT = {
    rb"PK\x03\x04": f"a zip archive: {_UNPACK_OR_CHECK}",
    rb"(?s).{257}ustar[\0 ]": f"a tar archive: {_UNPACK_OR_CHECK}",
    rb"7z\xbc\xaf\x27\x1c": "a 7-Zip archive: unpack it first",
    rb"\x1f\x8b|\xfd7zXZ|\(\xb5/\xfd": "compressed twice: unpack it once",
}


@dataclass(eq=False)
class Input:
    """An open, unpacked input, and how to complain about it."""

    name: str
    blocks: Iterator[bytes]  # the content as it is, in blocks of any size
    budget: Budget
    lenient: bool
    strict: bool
    encoding: str | None = None  # as the caller names it, or once text is read, a UTF-16 mark

    def __post_init__(self) -> None:
        self.read_as = ""  # the format, and whatever else the reader chose
        self.skipped: dict[str, None] = {}  # what it passed over, in order
        self._text = _cut_at_line_ends(self._decoded())
        self._previewed: deque[bytes] = deque()
        self._warned: set[str] = set()

    def peek(self, size: int) -> bytes:
        """The first ``size`` bytes, or all if there are fewer. Call it before any text is read."""
        head, self.blocks = _peek(self.blocks, size)
        return head[:size]

    def text_blocks(self) -> Iterator[bytes]:
        """The content as UTF-8, with every line end ``\\n``. Bytes that are no UTF-8 stay.

        A block ends at a line end, or in a very long line at a blank.
        """
        while self._previewed:
            yield self._previewed.popleft()
        yield from self._text

    def preview(self) -> Iterator[bytes]:
        """The same blocks as ``text_blocks``, which will still give them afterwards."""
        yield from list(self._previewed)
        for block in self._text:
            self._previewed.append(block)
            yield block

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.name, line)

    def past_limit(self, what: str, limit: int, line: int | None = None) -> LimitError:
        """``what`` reads as in "2,000 variables"."""
        return LimitError(f"{what}: past the limit of {limit:,}", self.name, line)

    def within(self, digits: str, limit: int, what: str, line: int) -> int:
        """A number that may not be past a limit. ``what`` has a {} in its place."""
        digits = digits.lstrip("0") or "0"
        if len(digits) > 20 or int(digits) > limit:
            shown = quoted(digits) if len(digits) > 20 else f"{int(digits):,}"
            raise self.past_limit(what.format(shown), limit, line)
        return int(digits)

    def compare_counts(
        self, declared: int, found: int, noun: str, line: int | None = None, trust: bool = True
    ) -> None:
        """Without ``trust`` in the header, it is only a warning that the file holds less."""
        counts = f"the header declares {counted(declared, noun)}, but the file holds {found:,}"
        if found < declared:
            (self.incomplete if trust else self.warn)(f"{counts}, so it may be cut short", line)
        elif found > declared:
            self.warn(f"{counts}; all are kept", line)

    def warn(self, cause: str, line: int | None = None) -> None:
        """The file breaks its format, but only one reading makes sense. A cause is told once."""
        if self.strict:
            raise self.error(f"{cause} (refused by --strict)", line)
        self.remark(cause, line)

    def remark(self, cause: str, line: int | None = None) -> None:
        """A warning about a file that keeps to its format, which strict reading lets pass."""
        if cause not in self._warned:
            self._warned.add(cause)
            warn(cause, self.name, line)

    def skip(self, what: str) -> None:
        """Record something that is not in the result. ``what`` reads as in "the heading"."""
        self.skipped[what] = None

    def incomplete(self, cause: str, line: int | None = None) -> None:
        """Part of the content may be lost: an error, or a warning if the reading is lenient."""
        if not self.lenient:
            raise self.error(f"{cause}. To read it anyway, use --lenient (lenient=True)", line)
        self.warn(f"{cause} {LENIENT_MARK}", line)

    def _decoded(self) -> Iterator[bytes]:
        texts: Iterable[str]
        line_ends = io.IncrementalNewlineDecoder(None, translate=True)
        try:
            if self.encoding:
                texts = codecs.iterdecode(self.blocks, self.encoding, "surrogateescape")
            else:
                texts, used = webencodings.iter_decode(self.blocks, "utf-8", "surrogateescape")
                self.encoding = None if used is webencodings.UTF8 else used.name
            for index, text in enumerate(texts):
                if index == 0 and "\0" in text[:4]:
                    raise self.error(
                        "this is neither UTF-8 text, nor UTF-16 with a byte-order mark"
                    )
                yield line_ends.decode(text).encode(errors="surrogateescape")
            yield line_ends.decode("", final=True).encode()
        except UnicodeError:
            raise self.error(f"this is not {self.encoding} text, or it is damaged or cut") from None


@contextmanager
def open_input(
    source: Source,
    budget: Budget | None = None,
    *,
    lenient: bool = False,
    strict: bool = False,
    encoding: str | None = None,
) -> Iterator[Input]:
    """Open a source. A file that the caller opened is left open."""
    budget = budget or Budget()
    name = source_name(source)
    if encoding is not None:
        _require_encoding(encoding)
        if isinstance(source, io.TextIOBase) and not _has_unread_bytes(source):
            encoding = None  # its text is decoded already
    budget.begin("reading")
    with ExitStack() as stack:
        head, blocks = _peek(_read_blocks(_open(source, name, stack), name, budget), 263)
        # No compressed file starts so, and to import xopen would add a tenth to a short run.
        if not head[:263].isascii():
            blocks = _unpack(blocks, name, is_lzma=head.startswith(b"\x5d\0\0"))
        opened = Input(name, in_time(blocks, budget, every=1), budget, lenient, strict, encoding)
        for start, what in _NOT_TEXT.items():
            if re.match(start, opened.peek(263)):
                raise opened.error(f"this is {what}")
        yield opened


def is_source(value: object) -> TypeGuard[Source]:
    """Whether a caller has given a file, and not its content as Python's values."""
    return isinstance(value, str | os.PathLike) or hasattr(value, "read")


def source_name(source: object) -> str:
    """What messages call a source."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if not isinstance(name, str | os.PathLike):
        return "<input>"
    return "<stdin>" if name == "-" else os.fsdecode(name)


def decode(text: bytes) -> str:
    """Text from ``text_blocks``. A byte that is no UTF-8 becomes a lone surrogate."""
    return text.decode(errors="surrogateescape")


def quoted(text: str) -> str:
    """A piece of a file, made short and safe for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _open(source: Any, name: str, stack: ExitStack) -> Any:
    """The file object to read. One of bytes is preferred, so that all text is decoded alike."""
    if not is_source(source):
        raise InputError(f"expected a path or an open file, not {type(source).__name__}")
    if source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed", name)
        return getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, io.IOBase) and (source.closed or _is_write_only(source)):
        raise InputError("this file is not open for reading", name)
    if not isinstance(source, str | os.PathLike):
        return source.buffer if _has_unread_bytes(source) else source
    try:
        file = stack.enter_context(open(source, "rb", opener=_open_at_once))  # noqa: SIM115
    except (OSError, ValueError) as error:
        if isinstance(source, str) and "\n" in source:
            raise InputError("a str is taken as a path: wrap text in io.StringIO") from error
        raise _unreadable(error, name) from error
    os.set_blocking(file.fileno(), True)
    return file


def _open_at_once(path: str, flags: int) -> int:
    """A named pipe would otherwise wait here for its writer, past any timeout."""
    return os.open(path, flags | os.O_NONBLOCK)


def _is_write_only(file: io.IOBase) -> bool:
    return file.writable() and not file.readable()


def _has_unread_bytes(file: object) -> TypeGuard[io.TextIOWrapper]:
    """Whether this is a text file around bytes, and at its start."""
    try:
        return isinstance(file, io.TextIOWrapper) and file.tell() == 0
    except (OSError, ValueError):
        return False


def _read_blocks(file: Any, name: str, budget: Budget) -> Iterator[bytes]:
    try:
        is_pipe = isinstance(getattr(file, "raw", None), io.FileIO) and not file.seekable()
        while data := _read_when_ready(file, budget) if is_pipe else file.read(_BLOCK):
            yield data.encode(errors="replace") if isinstance(data, str) else bytes(data)
    except (OSError, ValueError, EOFError) as error:
        raise _unreadable(error, name) from error


def _read_when_ready(pipe: io.BufferedReader, budget: Budget) -> bytes:
    """The pipe's writer must not be able to hold up a timeout."""
    import select

    waiting = select.poll()
    waiting.register(pipe, select.POLLIN)
    while not waiting.poll(min(budget.remaining, 1.0) * 1000):
        budget.check()
    return pipe.read1(_BLOCK)


def _unreadable(error: Exception, name: str) -> InputError:
    return InputError(f"cannot read: {getattr(error, 'strerror', None) or error}", name)


def _peek(blocks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    head = b""
    while len(head) < size and (block := next(blocks, b"")):
        head += block
    return head, chain([head] if head else [], blocks)


class _BlockFile(io.RawIOBase):
    """Blocks as the file object that a decompressor wants."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self._rest = memoryview(b"")
        self.consumed = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        self.consumed += size
        return size


def _unpack(blocks: Iterator[bytes], name: str, is_lzma: bool) -> Iterator[bytes]:
    """xopen tells the compression by content. It does not know .lzma, which its xz reader takes."""
    from xopen import xopen

    packed, size = _BlockFile(blocks), 0
    try:
        with xopen(
            io.BufferedReader(packed), "rb", threads=0, format="xz" if is_lzma else None
        ) as file:
            while block := file.read(_BLOCK):
                size += len(block)
                check_unpacked_size(size, packed.consumed, name)
                yield block
    except (InputError, TimeUp, MemoryError):
        raise
    except EOFError:
        raise InputError("the compressed data ends early: the file is cut short", name) from None
    except Exception as error:  # each decompressor has a class of its own
        raise InputError(f"the compressed data is damaged: {error}", name) from None


def check_unpacked_size(unpacked: int, packed: int, name: str) -> None:
    """Refuse an archive that unpacks to far more than any real formula or graph does."""
    if unpacked > limits.UNPACKED_BYTES:
        raise LimitError(f"unpacks past the limit of {limits.UNPACKED_BYTES >> 30} GiB", name)
    if unpacked > max(limits.UNPACKED_BYTES_ANY_RATIO, limits.UNPACKED_RATIO * packed):
        raise LimitError(
            f"unpacks past the limit of {limits.UNPACKED_RATIO} times its size. "
            "If you trust it, unpack it first",
            name,
        )


def _require_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise ArgumentError(
            f"encoding must be a name such as utf-8, cp1251 or shift_jis, not {encoding!r}"
        ) from None


def _cut_at_line_ends(blocks: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        text = rest + block
        cut = text.rfind(b"\n") + 1
        if not cut and len(text) > _BLOCK:
            cut = max(text.rfind(b" "), text.rfind(b"\t")) + 1 or len(text)
        if cut:
            yield text[:cut]
        rest = text[cut:]
    if rest:
        yield rest
