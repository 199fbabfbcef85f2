"""What the commands print. Answers go to standard output, and messages to standard error."""

import sys
from collections.abc import Iterable
from contextlib import suppress

from sat2clique.formats.files.target import open_output
from sat2clique.wording import printable


def emit(blocks: Iterable[bytes]) -> None:
    """Write to standard output."""
    with open_output("-") as write:
        for block in blocks:
            write(block)


def tell(message: str) -> None:
    """Write one line to standard error. While progress is drawn, it appears above that."""
    if sys.stderr:
        with suppress(OSError):
            print(printable(message), file=sys.stderr, flush=True)
