"""The start of a text file, from which its format and its shape are told."""

from contextlib import suppress
from itertools import islice

from sat2clique.errors import InputError
from sat2clique.formats.files.source import Input, decode
from sat2clique.formats.graphs import lines as text

_HEAD_BYTES = (1 << 14, 1 << 17, 1 << 20, 1 << 22)
ROWS = 500


def peek_head(source: Input) -> tuple[list[str], list[list[str]], bool]:
    """The first lines; the words of those that hold data; and whether they are the whole file."""
    for size in _HEAD_BYTES:
        head, whole = _first_lines(source, size)
        worded = (text.words_of(line) for line in head if line[:2] not in ("c ", "C "))
        rows = list(islice((row for row in worded if row and row[0].lower() != "c"), ROWS))
        if whole or len(rows) > 2:
            break
    return head, rows, whole


def _first_lines(source: Input, size: int) -> tuple[list[str], bool]:
    """The lines within the first bytes, and whether they are the whole file."""
    data = source.peek(size)
    whole, blocks = len(data) < size, []
    # A character may be cut in two. If the file itself is damaged, its reader will say so.
    with suppress(InputError):
        for block in Input(source.name, iter([data]), source.budget, False, False).text_blocks():
            blocks.append(block)
    *lines, last = b"".join(blocks).split(b"\n")
    if last and (whole or len(lines) < 2):
        lines.append(last)
    return [text.visible(decode(line)) for line in lines], whole
