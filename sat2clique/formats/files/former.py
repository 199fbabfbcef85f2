"""An earlier run's proof or core must not pass for that of a run which has none."""

import os
import re
from contextlib import suppress

from sat2clique.errors import InputError
from sat2clique.formats.files.source import open_input
from sat2clique.formats.files.target import is_stream

CORE_TITLE = "a minimal unsatisfiable core"

# How such files begin: a step in text or in binary, and our comment.
PROOF = rb"[-\dd ]*0\n|[ad][^\0]*\0"
CORE = rb"c " + CORE_TITLE.encode()


def remove_former(target: object, beginning: bytes) -> None:
    """Remove the file at a path if it begins in this way. Any other file is the user's own."""
    if not isinstance(target, str | os.PathLike) or target == "-" or is_stream(os.fspath(target)):
        return
    with suppress(InputError), open_input(target) as opened:
        if re.match(beginning, opened.peek(1 << 20)):
            os.remove(os.path.realpath(target))
