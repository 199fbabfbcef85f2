"""`*.cnf` in a command can put a formula in the place of an output."""

import os
import re
from contextlib import suppress

from sat2clique.errors import InputError
from sat2clique.formats.files.names import names_a_formula, names_wcnf
from sat2clique.formats.files.source import open_input


def holds_formula(path: str, by_name: bool = True) -> bool:
    """Whether a file has a header. Bare clauses look like a proof, so there the name decides."""
    if not os.path.isfile(path) or not os.path.getsize(path):
        return False
    with suppress(InputError), open_input(path) as opened:
        for block in opened.text_blocks():
            if re.search(rb"^[ \t]*p\s+\w*cnf\b", block, re.M | re.I):
                return True
            if first := re.search(rb"^[ \t]*([^c\s].*)", block, re.M):  # past the comments
                by_name = by_name and bool(re.match(rb"[-\d]|h\s", first[1]))
                break
    return by_name and (names_a_formula(path) or names_wcnf(path))
