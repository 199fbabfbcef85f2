"""What a file's name tells."""

import os
import re

from sat2clique.formats.files.target import PACKED_SUFFIXES

_FORMULA_SUFFIXES = (".cnf", ".dimacs")


def split_suffix(name: str) -> tuple[str, str]:
    """A name's stem, and its suffix in lower case. A suffix of compression is passed over."""
    stem, suffix = os.path.splitext(name)
    if suffix.lower() in PACKED_SUFFIXES:
        stem, suffix = os.path.splitext(stem)
    return stem, suffix.lower()


def names_a_formula(path: str) -> bool:
    """Whether a file in a folder or an archive is taken for a formula, packed or plain."""
    name = os.path.basename(path)
    # macOS keeps a file's attributes beside it, in ._NAME. The stem may be empty, as in ".cnf".
    return split_suffix(f"_{name}")[1] in _FORMULA_SUFFIXES and not name.startswith("._")


def names_wcnf(name: str) -> bool:
    return split_suffix(name)[1] == ".wcnf"


def natural_key(name: str) -> tuple[str, str]:
    """Sorts uf20-2 before uf20-10."""
    return re.sub(r"[0-9]+", lambda run: run[0].zfill(20), name.casefold()), name
