"""The weights of vertices, in values and in files."""

import io
import pickle
import random
import shutil
import subprocess
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from graph_samples import PAW, PAW_FILES, named_edges, read, written
from support import random_graph

from sat2clique import (
    Graph,
    InputError,
    LimitError,
    OutputError,
    Sat2CliqueWarning,
    read_graph,
    write_graph,
)
from sat2clique.graph import kept_weights

EDGES = "e 1 2\ne 1 3\ne 2 3\ne 3 4\n"
WEIGHTS = (5, 0, 2**62 + 1, 70)
LINES = [f"n {v} {weight}\n" for v, weight in enumerate(WEIGHTS, 1)]


def paw_files(*words):
    """The paw in each format, with these as its weights. The third is on line 4."""
    pairs = [(1, 2), (1, 3), (2, 3), (3, 4)]

    def each(pattern, items):
        return "".join(pattern.format(*item) + "\n" for item in items)

    numbered = list(enumerate(words, 1))
    return {
        "dimacs": "p edge 4 4\n" + each("n {} {}", numbered) + EDGES,
        "metis": "4 4 10\n" + each("{} {}", zip(words, ["2 3", "1 3", "1 2 4", "3"], strict=True)),
        "gml": "graph [\n"
        + each("node [ id {} weight {} ]", numbered)
        + each("edge [ source {} target {} ]", pairs)
        + "]",
        "graphml": '<graphml><key id="d" for="node" attr.name="weight"/><graph>\n'
        + each('<node id="{}"><data key="d"> {} </data></node>', numbered)
        + each('<edge source="{}" target="{}"/>', pairs)
        + "</graph></graphml>",
    }


def test_a_graph_keeps_its_weights():
    graph = Graph(4, [(0, 1)], weights=[np.int64(5), 0.0, Fraction(2**62 + 1), Decimal("7e1")])
    again = pickle.loads(pickle.dumps(graph.complement()))
    assert graph.weights == again.weights == Graph.from_networkx(graph.to_networkx()).weights
    assert graph.weights == WEIGHTS
    assert set(map(type, graph.weights)) == {int}
    assert Graph(2, weights=[2**63 - 1, 0]).weights == (2**63 - 1, 0)
    assert Graph(2).weights is Graph.from_networkx(nx.path_graph(2)).weights is None


@pytest.mark.parametrize(
    ("weights", "kind", "cause"),
    [
        ([1, -1], InputError, "vertex 1 is negative.*make its weight 0"),
        ([0.5, 1], InputError, "0.5, which is not whole: multiply"),
        ([1, None], InputError, "missing"),
        *[([1, w], InputError, "make it a whole number") for w in ["2", np.nan, 1j, [1]]],
        (np.ma.array([1, 2], mask=[0, 1]), InputError, "vertex 1 is masked"),
        *[([0, w], LimitError, "divide") for w in [2**63, np.float64(2**63), np.inf, 10**5000]],
        ([2**62, 2**62], LimitError, "add up to.*divide"),
        *[(w, InputError, "must be 2 numbers") for w in [[1], 7, "12", {0: 5, 1: 6}, {5, 6}]],
    ],
    ids=lambda _: "",
)
def test_what_is_no_weight(weights, kind, cause):
    with pytest.raises(kind, match=cause):
        Graph(2, weights=weights)


@pytest.mark.parametrize(
    "text",
    [
        *paw_files(*WEIGHTS).values(),
        *paw_files("+5", "0.0", f"{WEIGHTS[2]}.0", "7e1").values(),
        "p edge 4 4\n" + EDGES + "".join(LINES),
        "p edge 4 4\n" + "".join(LINES[:2]) + EDGES + "".join(LINES[::-1]),
        "".join(LINES[::-1]) + "p edge 4 4\n" + EDGES,
        paw_files(*WEIGHTS)["dimacs"].replace(" ", ";").upper(),
        paw_files(*WEIGHTS)["dimacs"].replace("n 1 5", "n 1 5 c the first"),
        paw_files(*WEIGHTS)["graphml"]
        .replace('<data key="d"> 70 </data>', "")
        .replace('"weight"/>', '"Weight"><default>70</default></key>'),
    ],
)
def test_the_spellings_of_weights(text):
    graph = read(text, strict=True)
    assert (named_edges(graph), graph.weights) == (PAW, WEIGHTS)


def test_metis_tells_a_weight_from_a_size_and_from_those_of_edges():
    with pytest.warns(Sat2CliqueWarning, match="edge weights are ignored"):
        assert read("2 1 111\n8 3 2 9\n8 4 1 9\n").weights == (3, 4)
    assert read("2 1 110\n8 3 2\n8 4 1\n", "g.graph").weights == (3, 4)


@pytest.mark.parametrize("format", ["gml", "graphml"])
def test_another_number_on_a_vertex_is_no_weight_of_an_edge(format):
    graph = read(paw_files(*WEIGHTS)[format].replace("weight", "value"), strict=True)
    assert (named_edges(graph), graph.weights) == (PAW, None)


def test_dimacs_gives_1_to_a_vertex_with_no_line():
    with pytest.warns(Sat2CliqueWarning, match="3 vertices have no 'n' line"):
        assert read(PAW_FILES["dimacs"] + "n 2 5\n").weights == (1, 5, 1, 1)


def test_dimacs_with_no_header():
    with pytest.warns(Sat2CliqueWarning, match="no 'p edge' header"):
        assert read("".join(LINES) + EDGES).weights == WEIGHTS


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        *[
            (text, 4, cause)
            for word, cause in [
                ("-1", "negative"),
                ("2.5", "not whole"),
                ("1e-999999999", "not whole"),
                ("1e999999999", "past the limit"),
                ("7.000", "make it a whole number"),
                ("nan", "make it a whole number"),
            ]
            for text in paw_files(1, 1, word, 1).values()
        ],
        *[(text, None, "add up to") for text in paw_files(*[2**61] * 4).values()],
        (paw_files(*WEIGHTS)["gml"].replace("weight 70", ""), None, "vertex 4 is missing"),
        (paw_files(*WEIGHTS)["dimacs"] + "n 1 6\n", 10, "two different weights"),
        (PAW_FILES["dimacs"] + "n 5 1\n", 7, "no vertex 5"),
        (PAW_FILES["dimacs"] + "n 1 1\nn 2 1\nn 3 1\nn 4 1\nn 5 1\n", None, "vertex 5 has a"),
        (PAW_FILES["dimacs"] + "n 1\n", 7, "n VERTEX WEIGHT"),
        ("4 4 10 2\n1 1 2 3\n1 1 1 3\n1 1 1 2 4\n1 1 3\n", 1, "2 weights: keep one"),
    ],
)
def test_weights_that_cannot_be_used_leave_the_graph_readable(text, line, cause):
    with pytest.warns(Sat2CliqueWarning, match=f"vertex weights are ignored, since .*{cause}"):
        graph = read(text, strict=True)
    assert (named_edges(graph), graph.weights, kept_weights(graph).line) == (
        PAW,
        None,
        None if text.startswith("graph") else line,
    )


@pytest.mark.parametrize("format", ["dimacs", "binary", "metis", "graphml"])
def test_weights_survive_writing(format):
    rng = random.Random(format)
    for count in [*range(1, 9)] * 4:
        weights = [rng.randrange(rng.choice([2, 9, 2**60])) for _ in range(count)]
        graph = Graph(count, random_graph(rng, count, rng.random()).edges(), weights=weights)
        again = read(written(graph, format), format=format)
        assert (list(again.edges()), again.weights) == (list(graph.edges()), graph.weights)


def test_a_format_with_no_room_for_weights_is_refused(tmp_path):
    for name in "g.mtx", "g.edges", "g.csv":
        with pytest.raises(OutputError, match=r"has weights.*These can: dimacs"):
            write_graph(Graph(2, [(0, 1)], weights=[1, 2]), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_files_of_networkx_and_igraph(tmp_path):
    graph = Graph(4, [(0, 1)], weights=[5, 0, 2**40, 70])
    assert Graph.from_networkx(nx.read_graphml(io.BytesIO(written(graph, "graphml")))).weights == (
        graph.weights
    )
    other = igraph.Graph(4, [(0, 1)], vertex_attrs={"weight": graph.weights})
    for format in "gml", "graphml":
        getattr(nx, f"write_{format}")(graph.to_networkx(), tmp_path / "networkx")
        other.write(str(tmp_path / "igraph"), format)
        assert {read_graph(path).weights for path in tmp_path.iterdir()} == {graph.weights}


@pytest.mark.skipif(not shutil.which("cliquer"), reason="needs cliquer")
@pytest.mark.parametrize("name", ["g.clq", "g.clq.b"])
def test_cliquer_reads_the_weights(tmp_path, name):
    write_graph(Graph(4, [(0, 1), (2, 3)], weights=[5, 6, 3, 9]), tmp_path / name)
    done = subprocess.run(["cliquer", "-q", "-q", tmp_path / name], capture_output=True, text=True)
    assert done.stdout.split() == ["size=2,", "weight=12:", "3", "4"]
