"""What is written is read back, by us and by other libraries."""

import gzip
import pickle
import random
import shutil
import subprocess

import igraph
import networkx as nx
import pandas as pd
import pytest
import scipy.io
from graph_samples import PAW_FILES, named_edges, pairs, read, written
from hypothesis import given, settings
from hypothesis import strategies as st
from support import random_graph

from sat2clique import (
    ArgumentError,
    Graph,
    InputError,
    LimitError,
    OutputError,
    Sat2CliqueWarning,
    reduce_to_clique,
)
from sat2clique.formats.graphs.any_format import write_graph

NUMBERED = ["dimacs", "binary", "metis", "mtx"]
LISTS = ["edgelist", "csv"]


@st.composite
def graphs(draw):
    rng = random.Random(draw(st.integers(0, 10**6)))
    return random_graph(rng, draw(st.integers(0, 20)), draw(st.sampled_from([0, 0.1, 0.5, 0.9, 1])))


@given(graphs(), st.sampled_from(NUMBERED + LISTS), st.booleans())
@settings(max_examples=400)
def test_every_format_round_trips_whole_or_is_refused(graph, format, complement):
    graph = graph.complement() if complement else graph
    if format in LISTS and not all(map(graph.neighbors, range(graph.vertex_count))):
        with pytest.raises(OutputError, match=r"isolated.*These formats can: dimacs"):
            written(graph, format)
        return
    data = written(graph, format, comments=["two\nlines", "1 2"])
    back = read(data, "g.graph" if format == "metis" else None, strict=True)
    assert (named_edges(back), back.vertex_count) == (named_edges(graph), graph.vertex_count)


@pytest.mark.parametrize("format", NUMBERED + LISTS)
@pytest.mark.parametrize(
    "other",
    [
        nx.cycle_graph(3),
        nx.cycle_graph(9000),
        nx.petersen_graph(),
        nx.star_graph(70_000),
        nx.complete_bipartite_graph(2, 3000),
    ],
    ids=["triangle", "long cycle", "cubic", "one long line", "two long lines"],
)
def test_regular_and_lopsided_graphs_round_trip(other, format):
    if format == "binary" and len(other) > 10_000:
        other = nx.star_graph(300)
    graph = Graph(len(other), other.edges)
    name = "g.graph" if format == "metis" else None
    assert list(read(written(graph, format), name, strict=True).edges()) == list(graph.edges())


NAMES = st.text("abcep ,;|\t\"'#%/=+-@{}é.12", min_size=1, max_size=6).filter(
    lambda name: name == name.strip()
)


@given(st.lists(NAMES, min_size=1, max_size=5, unique=True), st.sampled_from(LISTS))
@settings(max_examples=400)
@pytest.mark.filterwarnings("ignore:.*(look alike|in quotes)")
def test_awkward_names_round_trip(names, format):
    graph = Graph.from_edges(cliques=[[*names, "Zoë"]])
    assert named_edges(read(written(graph, format))) == named_edges(graph)


def test_names_stay_text_in_a_spreadsheet():
    graph = Graph.from_edges([("=1+1", "@x"), (-5, "@x")])
    assert written(graph, "csv") == b'source,target\n"\'=1+1","\'@x"\n"\'@x",-5\n'


@pytest.mark.parametrize("format", [*LISTS, "graphml"])
@pytest.mark.parametrize("names", [(1, "1"), ("a", "b\0")])
def test_labels_that_a_format_cannot_hold_are_refused(names, format, tmp_path):
    with pytest.raises(OutputError, match="label"):
        write_graph(Graph.from_edges([names]), tmp_path / "graph", format=format)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings(
    "ignore:(?s).*spmatrix"
)  # older SciPy lacks the option that it asks for
def test_other_libraries_read_what_is_written(tmp_path):
    graph = random_graph(random.Random(1), 30, 0.4)
    for name in ["g.mtx", "g.edges", "g.graphml", "g.gpickle"]:
        write_graph(graph, tmp_path / name, comments=["a comment"])
    matrix = scipy.io.mmread(tmp_path / "g.mtx")
    assert sorted(nx.from_scipy_sparse_array(matrix).edges) == list(graph.edges())
    for other in [
        nx.read_edgelist(tmp_path / "g.edges", nodetype=int),
        nx.read_graphml(tmp_path / "g.graphml", node_type=int),
        pickle.loads((tmp_path / "g.gpickle").read_bytes()),
    ]:
        assert pairs(*other.edges) == named_edges(graph)


@pytest.mark.parametrize(
    "first",
    [("Zoë", "Bo"), ("from", "to"), ("p", "edge"), ("u", "v"), ("4", "3"), ("c", "e")],
)
def test_named_vertices_load_in_networkx_and_pandas(first, tmp_path):
    graph = Graph.from_edges([first], cliques=[["x1", "x2", "x3"]])
    for name in "g.edges", "g.csv", "g.graphml":
        write_graph(graph, tmp_path / name, comments=["a comment"])
        assert named_edges(read((tmp_path / name).read_bytes(), strict=True)) == named_edges(graph)
    for other in [
        nx.read_edgelist(tmp_path / "g.edges"),
        nx.from_pandas_edgelist(pd.read_csv(tmp_path / "g.csv", dtype=str)),
        nx.read_graphml(tmp_path / "g.graphml"),
    ]:
        assert pairs(*other.edges) == named_edges(graph)


def test_a_name_that_networkx_would_misread_is_written_with_a_warning():
    with pytest.warns(Sat2CliqueWarning, match="read_edgelist"):
        written(Graph.from_edges([("Cy Lee", "Bo")]), "edgelist")


def test_igraph_reads_graphml_and_numbered_edge_lists(tmp_path):
    graph = random_graph(random.Random(2), 20, 0.5)
    for name, load in (
        ("g.graphml", igraph.Graph.Read_GraphML),
        ("g.edges", igraph.Graph.Read_Edgelist),
    ):
        write_graph(Graph(20, graph.edges(), labels=range(20)), tmp_path / name)
        assert load(str(tmp_path / name)).get_edgelist() == list(graph.edges())


@pytest.mark.skipif(not shutil.which("cliquer"), reason="Cliquer is not installed")
@pytest.mark.parametrize("name", ["g.clq", "g.clq.b"])
def test_cliquer_reads_dimacs(name, tmp_path):
    graph = random_graph(random.Random(3), 20, 0.5)
    write_graph(graph, tmp_path / name, comments=["a comment"])
    command = ["cliquer", "-q", "-q", "--all", "--maximal", "--min", "1", tmp_path / name]
    lines = subprocess.check_output(command, text=True).splitlines()
    found = [map(int, line.partition(":")[2].split()) for line in lines]
    assert pairs(*found) == pairs(*nx.find_cliques(graph.to_networkx()))


@pytest.mark.skipif(not shutil.which("graphchk"), reason="METIS is not installed")
def test_metis_reads_its_format(tmp_path):
    graph = Graph(21, random_graph(random.Random(4), 20, 0.5).edges())
    write_graph(graph, tmp_path / "g.graph", comments=["a comment"])
    said = subprocess.check_output(["graphchk", tmp_path / "g.graph"], text=True)
    assert f"#Vertices: 21, #Edges: {graph.edge_count}" in said
    assert "The format of the graph is correct" in said


def test_the_bytes_of_binary_dimacs():
    graph = Graph(9, [(0, 1), (1, 8), (7, 8)])
    data = b"11\np edge 9 3\n\x00\x80" + bytes(6) + b"\x41\x00"
    assert written(graph, "binary") == data
    assert list(read(data).edges()) == list(graph.edges())
    with pytest.raises(InputError, match="cut short"):
        read(data[:-2])
    with pytest.warns(Sat2CliqueWarning, match="cut short"):
        assert list(read(data[:-2], lenient=True).edges()) == [(0, 1)]
    with pytest.raises(InputError, match="copied as text"):
        read(data + b"\x80")


def test_a_suffix_picks_the_format_and_the_packing(tmp_path):
    graph = read(PAW_FILES["dimacs"])
    write_graph(graph, tmp_path / "paw.GRAPH.gz")
    assert gzip.decompress((tmp_path / "paw.GRAPH.gz").read_bytes()) == b"4 4\n2 3\n1 3\n1 2 4\n3\n"
    with pytest.raises(ArgumentError, match=r"\.png names no graph format"):
        write_graph(graph, tmp_path / "paw.png")
    with pytest.raises(ArgumentError, match="format must be one of"):
        write_graph(graph, tmp_path / "paw", format=["png"])


def test_comment_lines_are_short():
    lines = written(Graph(1), "dimacs", comments="word " * 500 + "x" * 500).splitlines()
    assert max(map(len, lines)) <= 78


def test_huge_output_is_refused_with_smaller_choices(tmp_path):
    graph = reduce_to_clique([[v, v + 1, v + 2] for v in range(1, 30_000)]).graph
    with pytest.raises(LimitError, match=r"about 5\d\.\d GiB.*complement.*binary \(about 483 MiB"):
        write_graph(graph, tmp_path / "graph.clq")
    assert not list(tmp_path.iterdir())
