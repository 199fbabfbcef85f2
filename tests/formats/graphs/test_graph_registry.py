"""The registry of formats, against the manual."""

from support import ROOT

from sat2clique.formats.graphs.registry import FORMATS, writable


def test_each_format_has_its_row_in_the_manual():
    manual = (ROOT / "docs/formats.md").read_text().partition("## Graphs")[2]
    _, both, written, read = manual.split("\n\n")[1:5]
    for name, format in FORMATS.items():
        place = read if name not in writable() else both if format.parse else written
        row = next(line for line in place.splitlines() if f"`{name}`" in line)
        assert all(f"`{suffix}`" in row for suffix in format.suffixes)
