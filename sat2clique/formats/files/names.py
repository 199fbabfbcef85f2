"""What a file's name tells."""

import os

from sat2clique.formats.files.target import PACKED_SUFFIXES


def split_suffix(name: str) -> tuple[str, str]:
    """A name's stem, and its suffix in lower case. A suffix of compression is passed over."""
    stem, suffix = os.path.splitext(name)
    if suffix.lower() in PACKED_SUFFIXES:
        stem, suffix = os.path.splitext(stem)
    return stem, suffix.lower()
