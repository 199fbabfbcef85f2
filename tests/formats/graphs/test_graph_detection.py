"""Telling the format of a file."""

import pytest
from graph_samples import PAW, PAW_FILES, file_of, named_edges, read

from sat2clique import (
    InputError,
)
from sat2clique.formats.files.source import open_input
from sat2clique.formats.graphs.any_format import holds_formula, parse_graph


@pytest.mark.parametrize(
    ("text", "edges"), [("3 3\n2 3\n1 3\n1 2\n", 3), ("4 6 0\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n", 6)]
)
def test_metis_that_is_also_an_edge_list_needs_its_suffix(text, edges):
    assert read(text, "g.graph").edge_count == edges
    for name in None, "g.edges":
        with pytest.raises(InputError, match="--format metis"):
            read(text, name)


def test_telling_a_formula_from_a_graph_consumes_nothing():
    for text in ["c x\np cnf 2 1\n1 2 0\n", "1 -2 0\n", "p wcnf 1 1\n3 1 0\n"]:
        with open_input(file_of(text.encode("utf-16"))) as opened:
            assert holds_formula(opened)
    for text in PAW_FILES.values():
        with open_input(file_of(text)) as opened:
            assert not holds_formula(opened)
            assert named_edges(parse_graph(opened)) == PAW
