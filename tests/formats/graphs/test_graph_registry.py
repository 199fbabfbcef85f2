"""The registry of formats, against the manual."""

import re

from support import ROOT

from sat2clique.formats.graphs.registry import FORMATS, writable


def test_each_format_has_its_row_in_the_manual():
    manual = (ROOT / "docs/formats.md").read_text()
    for name, format in FORMATS.items():
        row = re.search(rf"^\| `{name}` \| (.*?) \| (\w+) \| (\w+) ", manual, re.M)
        suffixes, is_read, is_written = row.groups()
        assert (is_written == "yes") == (name in writable())
        assert all(f"`{suffix}`" in suffixes for suffix in format.suffixes)
        assert (is_read == "yes") == (format.parse is not None)
