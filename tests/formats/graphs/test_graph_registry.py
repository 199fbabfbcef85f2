"""A format needs nothing but its reader or writer and its row in the registry."""

import re

from graph_samples import PAW, PAW_FILES, named_edges, read
from support import ROOT

from sat2clique import Graph, read_graph, write_graph
from sat2clique.formats.graphs.registry import FORMATS, GraphFormat


def test_a_registered_format_is_chosen_written_detected_and_read(monkeypatch, tmp_path):
    def blocks(graph, comments):
        yield b"EDGE BYTES" + bytes([graph.vertex_count])
        yield from map(bytes, graph.edges())

    def parse(source):
        count, *ends = b"".join(source.blocks())[10:]
        return Graph(count, zip(ends[::2], ends[1::2], strict=True))

    new = GraphFormat((".eb",), parse, blocks, lambda s: s.peek(10) == b"EDGE BYTES")
    monkeypatch.setitem(FORMATS, "bytes", new)
    write_graph(read(PAW_FILES["dimacs"]), tmp_path / "paw.eb")
    assert (tmp_path / "paw.eb").read_bytes().startswith(b"EDGE BYTES\4")
    assert named_edges(read_graph(tmp_path / "paw.eb")) == PAW


def test_each_format_has_its_row_in_the_manual():
    manual = (ROOT / "docs/formats.md").read_text()
    for name, format in FORMATS.items():
        row = re.search(rf"^\| `{name}` \| (.*?) \| (\w+) \| (\w+) ", manual, re.M)
        suffixes, is_read, is_written = row.groups()
        assert (is_written == "yes") == (format.blocks is not None)
        assert all(f"`{suffix}`" in suffixes for suffix in format.suffixes)
        assert (is_read == "yes") == (format.parse is not None)
