"""Reading graphs, against NetworkX, SciPy and files typed here."""

import gzip
import random

import networkx as nx
import pytest
import scipy.io
from graph_samples import PAW, PAW_FILES, named_edges, pairs, read, written
from support import table

from sat2clique import (
    InputError,
    Sat2CliqueWarning,
    maximum_clique,
)
from sat2clique.formats.graphs.any_format import read_graph


@pytest.mark.filterwarnings("ignore:.*whatever its weight")
def test_what_other_libraries_write_is_read(tmp_path):
    other, path = nx.karate_club_graph(), tmp_path / "graph.mtx"
    for write in [nx.write_edgelist, nx.write_weighted_edgelist]:
        write(other, tmp_path / "graph")
        assert named_edges(read_graph(tmp_path / "graph")) == pairs(*other.edges)
    matrix = nx.to_scipy_sparse_array(other)
    for form in [matrix, matrix.toarray(), matrix * 0.5j]:
        for symmetry in ["general", "symmetric"]:
            scipy.io.mmwrite(path, form, symmetry=symmetry)
            assert pairs(*read_graph(path).edges()) == pairs(*other.edges)


SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "byte-order mark": lambda text: "\ufeff" + text,
    "utf-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "upper case": str.upper,
    "tabs": lambda text: text.replace(" ", "\t"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "padded": lambda text: " " + text.replace("\n", "  \n "),
    "no last line end": str.rstrip,
    "empty lines around": lambda text: f"\n\n{text}\n\n",
    "commas": lambda text: text.replace(" ", ","),
    "semicolons": lambda text: text.replace(" ", ";").replace(",", ";"),
    "end-of-file mark": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("format", PAW_FILES)
@pytest.mark.parametrize("way", SAVED)
def test_files_saved_in_other_ways(format, way):
    assert named_edges(read(SAVED[way](PAW_FILES[format]))) == PAW


@pytest.mark.parametrize("format", PAW_FILES)
def test_a_title_is_skipped_with_a_warning(format):
    text, name = "My graph of May\n\n" + PAW_FILES[format], f"g.{format}"
    with pytest.warns(Sat2CliqueWarning, match="line 1: text above"):
        assert named_edges(read(text, name)) == PAW
    with pytest.raises(InputError, match="refused by --strict"):
        read(text, name, strict=True)


@pytest.mark.parametrize(
    "text",
    [
        "p col 4 4\ne 1 2\nc between\ne 1 3 c after\ne 2 3\ne 3 4\nd 2\n",
        "p edge 4 4\ne 1 2\ne 2 1\ne 1 3\ne 3 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3\ne 4 4\n",
        "p tw 4 4\n1 2\n1 3\n2 3\n3 4\n",
        "c a comment\n" * 20_000 + PAW_FILES["dimacs"],
        "4 4 1\n2 9 3 9\n1 9 3 9\n1 9 2 9 4 9\n3 9\n",
        "4 4 010 2\n7 7 2 3\n7 7 1 3\n% between\n7 7 1 2 4\n7 7 3\n",
        "4 4 111\n5 7 2 9 3 9\n5 7 1 9 3 9\n5 7 1 9 2 9 4 9\n5 7 3 9\n",
        "%MatrixMarket matrix coordinate real general\n4 4 4\n1 2 .5\n3 1 -1\n2 3 0,5\n3 4 1e-9",
        "%%MatrixMarket matrix coordinate real general\n4 4 4\n1 2 Infinity\n3 1 -inf\n2 3\n3 4 1",
        "FromNodeId\tToNodeId\n1\t2\n1\t3\n2\t3\n3\t4\n4\t4\n",
        "person friend\n1 2\n1 3\n2 3\n3 4\n",
        "sep=;\nu;v;w\n1;2;0,5\n1;3;1\n;;\n2;3;1\n3;4;1\n",
        "1 2 0,5\n1 3 1,5\n2 3 0,5\n3 4 2,5\n",
        ",weight,Target,Source\n0,9,2.0,1\n1,9,3.0,1\n2,9,3.0,2\n3,9,4.0,3\n",
        '"","from","to"\n"1","1","2"\n"2","1","3"\n"3","2","3"\n"4","3","4"\n',
        'source,target,note\n1,2,"two\n4,1,lines"\n1,3,\n2,3\n3,4,# four\n',
        "1.000e+00 2.000e+00\n1E+00 3E+00\n2 3\n3 4 # last\n",
        "id,node1,node2\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n",
        "weight,head,tail\n9,1,2\n9,1,3\n9,2,3\n9,3,4\n",
        "id,year,node1,node2\n0,9,1,2\n1,9,1,3\n2,9,2,3\n3,9,3,4\n",
        "% sym positive\n1 2 1 70\n1 3 1 71\n2 3 1 72\n3 4 1 73\n",
        "4 3\n3 4\n1 2\n2 1\n1 3\n3 1\n2 3\n3 2\n",
        "1|2\n1|3\n2|3\n3|4\n",
    ],
    ids=lambda text: text[:24],
)
@pytest.mark.filterwarnings("ignore:.*(whatever its weight|each vertex 2 weights)")
def test_forms_that_strict_reading_takes(text):
    assert named_edges(read(text, strict=True)) == PAW


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (PAW_FILES["dimacs"].replace("4 4", "4 8"), "counts each edge twice"),
        (PAW_FILES["dimacs"].replace("4 4", "4 3"), "all are kept"),
        ("p edge 4 4\ne 1 2 7\ne 1 3 7\ne 2 3 0\ne 3 4 7\n", "edge weights are ignored"),
        (PAW_FILES["dimacs"].replace("4 4", "4 "), "no edge count"),
        ("e 1 2\ne 1 3\ne 2 3\ne 3 4\n", "no 'p edge' header"),
        ("6 4\n2 3\n1 3\n1 2 4\n3\n", "the rest have no neighbours"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*whatever its weight")
def test_forms_that_warn(text, warning):
    with pytest.warns(Sat2CliqueWarning, match=warning):
        assert named_edges(read(text)) == PAW


def test_scattered_numbers_keep_their_edges():
    numbers = random.Random(0).sample(range(10**9), 2000) + list(range(1000, 1100))
    other = nx.relabel_nodes(nx.random_regular_graph(3, 2100, 0), numbers.__getitem__)
    graph = read("\n".join(nx.generate_edgelist(other, data=False)), format="edgelist")
    assert (list(graph.labels), named_edges(graph)) == (sorted(numbers), pairs(*other.edges))


def test_labels_are_numbers_or_else_all_names():
    assert read("30 7\n7 900000000\n").labels == (7, 30, 900000000)
    assert read("-1 7\n7 12345678901234567890\n").labels == (7, -1, 12345678901234567890)
    assert read("a b\nb c\nc a\nc 1\n").labels == ("1", "a", "b", "c")
    assert read("3 1\n1 2\n2 3\n").edge_count == 3
    for heading in "source target", "FromNodeId ToNodeId", "node1 node2":
        assert read(f"#{heading}\na b\nb c\n").labels == ("a", "b", "c")
    assert read("3 2\n2 3\n1 2\n2 1\n1 3\n3 1\n").edge_count == 3
    assert read("u v\nv w\n").labels == ("u", "v", "w")
    assert read("Zoe\u0308\tA\xa0B\nZo\xeb\tC\nA B\tC\n").labels == ("Zoë", "A B", "C")


@pytest.mark.parametrize(
    ("content", "warning", "count"),
    [
        ("Ada,Bo\nBo,ADA\n", "'Ada' and 'ADA' look alike", 3),
        ("7,8\n8,007\n", "look alike", 3),
    ],
)
@pytest.mark.filterwarnings("ignore:.*whatever its weight")
def test_doubtful_names_warn(content, warning, count):
    with pytest.warns(Sat2CliqueWarning, match=warning):
        assert read(content).vertex_count == count


@pytest.mark.parametrize(
    "row", table("inputs/graphs.tsv") + table("inputs/more-graphs.tsv"), ids=lambda row: row["file"]
)
@pytest.mark.filterwarnings("ignore:.*(each edge twice|its weight|no edge count)")
def test_awkward_public_inputs(row, shared):
    path = shared / "inputs" / row["file"]
    if row["clique_number"] == "ERROR":
        with pytest.raises(InputError):
            read_graph(path)
        return
    sizes = [len(clique) for clique in nx.find_cliques(read_graph(path).to_networkx())]
    assert max(sizes, default=0) == int(row["clique_number"])
    assert len(sizes) == int(row["maximal_cliques"])


@pytest.mark.filterwarnings("ignore:.*counts each edge twice")
@pytest.mark.filterwarnings("ignore:.*whatever its weight")
def test_public_graphs_agree_with_their_headers_and_their_twins(shared):
    by_name = {}
    for row in table("data/graphs.tsv"):
        path = shared / "data" / row["file"]
        graph = read_graph(path)
        assert graph.edge_count
        if row["file"].startswith("dimacs-clique"):
            rows = written(graph, "binary")
            assert (
                by_name.setdefault(path.name.removesuffix(".b").removesuffix(".clq"), rows) == rows
            )


def test_a_public_protein_graph(shared):
    with pytest.warns(Sat2CliqueWarning, match="no edge count"):
        graph = read_graph(shared / "data/protein/1KZKA_3KT2A_78.clq.xz")
    assert len(maximum_clique(graph, threads=1).vertices) == 247
