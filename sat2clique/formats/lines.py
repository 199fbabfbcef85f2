"""Text as lines, and lines as words and numbers."""

import re
from collections.abc import Iterator, Sequence

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.errors import InputError
from sat2clique.formats.files.source import Input, decode, quoted

COMMENT_MARKS = ("#", "%", "//")

# What editors and word processors add unseen.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\x1a]")
_COMMENT = re.compile("[#%]|//")
_PARTED_OTHERWISE = re.compile(r"\d\s+\d|;")


class Lines:
    """The lines of a text, less those that ``scanner`` takes. It may be changed at any line.

    A ``preview`` consumes nothing.
    """

    def __init__(self, source: Input, *, preview: bool = False) -> None:
        self.source = source
        self.number = 0
        self._blocks = source.preview() if preview else source.text_blocks()
        self.scanner: native.LineScanner | None = None
        self._rest = self._read()

    def __iter__(self) -> Iterator[str]:
        return self._rest

    def rows(self) -> Iterator[list[str]]:
        """The words of each further line that has any."""
        return filter(None, map(words_of, self))

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.number)

    def count(self, word: str, limit: int, what: str) -> int:
        """One of a header's counts. ``what`` reads as in "vertices"."""
        if not is_count(word):
            raise self.error(f"{quoted(word)} is not a number of {what}")
        return self.source.within(word, limit, f"the header declares {{}} {what}", self.number)

    def vertex_count(self, word: str) -> int:
        return self.count(word, limits.GRAPH_VERTICES, "vertices")

    def vertex(self, word: str, count: int, first: int = 1) -> int:
        """A vertex that the file counts from ``first``, counted from 0."""
        if not re.fullmatch("[-+]?[0-9]{1,20}", word):
            raise self.error(f"{quoted(word)} is not the number of a vertex")
        if not 0 <= int(word) - first < count:
            raise self.error(
                f"there is no vertex {int(word)}: the graph has {count:,}, counted from {first}"
            )
        return int(word) - first

    def _read(self) -> Iterator[str]:
        for block in self.blocks():
            offset = 0
            while offset < len(block):
                if self.scanner:
                    offset, self.number = self.scanner.scan(block, offset, self.number)
                    if offset == len(block):
                        break
                end = block.find(b"\n", offset) + 1 or len(block)
                self.number += 1
                self.source.budget.check()
                yield visible(decode(block[offset:end].removesuffix(b"\n")))
                offset = end
            if self.scanner:
                require_few_edges(self.source, self.scanner, self.number)

    def blocks(self, *, any_length: bool = False) -> Iterator[bytes]:
        """The text in blocks of whole lines, for which the pieces of a very long one are joined."""
        pending, size = [], 0
        for block in self._blocks:
            pending.append(block)
            size += len(block)
            if block.endswith(b"\n"):
                yield b"".join(pending)
                pending, size = [], 0
            elif size > limits.GRAPH_LINE_BYTES and not any_length:
                raise self.source.past_limit(
                    "too many bytes in one line", limits.GRAPH_LINE_BYTES, self.number + 1
                )
        yield b"".join(pending)


def visible(line: str) -> str:
    return _INVISIBLE.sub("", line)


def words_of(line: str) -> list[str]:
    """The words before any comment. A spreadsheet parts them by commas or semicolons."""
    text = _COMMENT.split(line, 1)[0].replace('"', " ")
    if "," in text:
        # Where something else parts the numbers, a comma between digits is inside one.
        text = re.sub(r"(?<!\d),|,(?!\d)" if _PARTED_OTHERWISE.search(text) else ",", " ", text)
    return text.replace(";", " ").split()


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit()


def counts_up(words: Sequence[str]) -> bool:
    """Whether words count from 0 or from 1, as the numbers of rows and columns do."""
    return any(all(word == str(at) for at, word in enumerate(words, first)) for first in (0, 1))


def is_number(word: str) -> bool:
    pattern = r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?|[-+]?(inf(inity)?|nan)"
    return re.fullmatch(pattern, word, re.I | re.A) is not None


def is_zero(number: str) -> bool:
    return re.fullmatch("[-+0.,]+([ed].*)?", number, re.I) is not None


def whole(word: str) -> str:
    """7 for 7.0 and 7.000e+00, as pandas and NumPy may write it. 7.000 may mean 7000, and stays."""
    pattern = r"\d{1,15}\.(0|00|0000+)|\d(\.\d+)?[eE]\+(0?\d|1[0-4])"
    if re.fullmatch(pattern, word, re.A) and float(word).is_integer():
        return str(int(float(word)))
    return word


def require_few_edges(source: Input, scanner: native.LineScanner, line: int | None = None) -> None:
    if scanner.pair_count > limits.GRAPH_EDGES:
        raise source.past_limit("too many edges", limits.GRAPH_EDGES, line)
