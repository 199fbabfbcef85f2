"""Files that are cut, damaged, too large or no graphs at all."""

import pickle
import random

import networkx as nx
import pytest
from graph_samples import PAW, PAW_FILES, file_of, named_edges, pairs, read, written

from sat2clique import (
    Graph,
    InputError,
    LimitError,
    Sat2CliqueWarning,
    limits,
)
from sat2clique.budget import Budget, TimeUp
from sat2clique.formats.files.source import open_input
from sat2clique.formats.graphs.any_format import parse_graph


@pytest.mark.parametrize("format", ["dimacs", "metis", "mtx"])
def test_a_cut_file_is_read_only_leniently(format):
    text = PAW_FILES[format].rstrip().rpartition("\n")[0]
    with pytest.raises(InputError, match=r"cut short.*--lenient"):
        read(text)
    with pytest.warns(Sat2CliqueWarning, match="cut short"):
        assert named_edges(read(text, lenient=True)) >= PAW - pairs((3, 4))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("p edge 2 1\ne 1 3\n", "line 2: there is no vertex 3"),
        ("p edge 2 2\ne 1 2\ne 0 1\n", "line 3: there is no vertex 0"),
        ("p edge 2 2\ne 1 2\ne 1\n", "line 3: an edge is two vertices"),
        ("p edge 2000 1\ne 1,200 5\n", "'1,200' is not the number of a vertex"),
        ("p edge 2 1\ne 1 2\nthe end\n", "line 3: 'the end' is not a line"),
        ("p edge 2 1 7\n", "the header must read"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 NaN\n", "line 3: .*or none"),
        ("%%MatrixMarket matrix array real symmetric\n2 2\nnan\n-nan\n0\n", "line 4: .*or none"),
        ("p edge two 1\n", "'two' is not a number of vertices"),
        (PAW_FILES["dimacs"] * 2, "line 8: a second header"),
        ("p cnf 2 1\n1 2 0\n", "a formula.*sat2clique solve.*sat2clique reduce"),
        ("1 2 -3 0\n2 3 0\n", "a formula"),
        ("4 4\n2 3\n1 3\n1 2 5\n3\n", "line 4: there is no vertex 5"),
        ("4 4\n2 3\n\n1 3\n1 2 4\n3\n", "line 6: .*more lines follow"),
        ("4 4\n2 3\n1\n1 2 4\n3\n", "once from each end"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 0\n", "not 2 by 3"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 x\n", "'x' is not a number"),
        ("a b\nb c\nc\n", "line 3: 'c' is no edge"),
        ("a b\nb c\nNew York a\n", "line 3: .*Put quotes"),
        ("a,b\nb,c\nc,Di, Jr\n", "line 3: .*Put quotes"),
        ('a,b\nb,"c\nc,d\n', "line 2: a quote is not closed"),
        ("4 3\n1 2\n2 3\n1 3\n", "line 1: .*the counts of vertices and edges"),
        ("4 3\n1 2\n2 1\n2 3\n3 2\n2 4\n4 2\n", "line 1: .*the counts of vertices and edges"),
        ("5 9\n1 2\n2 3\n3 4\n4 5\n", "line 1: .*the counts of vertices and edges"),
        ("4 3\n1 2 5\n2 3 5\n1 3 5\n", "line 2: there is no vertex 5.*read as metis"),
        ("id source target\n1 2\n1 3\n", "line 2: '1 2' is no edge in a table of 3"),
        ("1,2\n2,3\n3,NA\n", "line 3: 'NA' may mark a missing value"),
        ("a b\n# note\n" + "b c\n" * 900 + "NULL a\nNULL b\n", "line 903: 'NULL' may mark"),
        ("1 2\n2 3\n3 4\n4 l\n4 5\n", "line 4: 'l' is unlike the other names"),
        ("#a #b\n#b #c\n", "line 1: .*a comment or an edge"),
        (PAW_FILES["mtx"].replace("4 4 4", "4 4 5\n4 1 0"), "line 3: an entry of 0.*--lenient"),
        ("a,b,c\n0,2,3\n2,0,4\n3,4,0\n", "--format matrix"),
        ("\n".join(nx.generate_edgelist(nx.grid_2d_graph(2, 2))), "which columns"),
        (",x,y,z\n0,5,6,1\n1,6,7,1\n", "which columns"),
        (b"a,b\nb,\x81\n", "line 2: .*--encoding"),
        (pickle.dumps(nx.path_graph(2)), "a pickle, which is never read"),
        ("\n".join(nx.generate_gexf(nx.path_graph(2))), "GEXF"),
        ("\n".join(nx.generate_pajek(nx.path_graph(2))), "Pajek"),
        ("graph G {\n a -- b\n}\n", "DOT"),
        ("/* by igraph */\ngraph {\n 0 -- 1;\n}\n", "DOT"),
        ("[[1, 2], [2, 3]]", "JSON"),
    ],
    ids=lambda value: str(value)[:24],
)
@pytest.mark.filterwarnings("ignore:.*whatever its weight")
def test_bad_files_are_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "p edge 4000000000 1\ne 1 2\n",
        "p edge 400000000 1\ne 1 2\n",
        f"p edge {'9' * 5000} 1\n",
        "e 1 400000000\n",
        "400000000\n1\n0 1\n",
        "400000000\n1 1\n2 0 2\n",
        ":~~?V????\n",
        "<graphml>" + "<a>" * 300,
        "19\np edge 400000000 0\n",
        "400000000 1\n2\n1\n",
        "%%MatrixMarket matrix coordinate pattern general\n400000000 400000000 0\n",
        "%%MatrixMarket matrix array real general\n400000000 400000000\n",
    ],
    ids=lambda text: text[:24],
)
@pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")
def test_a_header_cannot_ask_for_gigabytes(content):
    with pytest.raises(LimitError, match="past the limit"):
        read(content, lenient=True)


def test_limits_on_edges_and_lines(monkeypatch):
    monkeypatch.setattr(limits, "GRAPH_EDGES", 3)
    monkeypatch.setattr(limits, "GRAPH_LINE_BYTES", 1000)
    with pytest.raises(LimitError, match="too many edges"):
        read(PAW_FILES["dimacs"])
    with pytest.raises(LimitError, match=r"line 2: .*one line"):
        read("p edge 1 0\n" + "c " * 400_000)


def test_reading_heeds_a_timeout():
    budget = Budget(60)
    with open_input(file_of(PAW_FILES["csv"]), budget) as opened:
        budget._clock = Budget(0)._clock  # noqa: SLF001
        with pytest.raises(TimeUp):
            parse_graph(opened)


@pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")
def test_damaged_files_give_a_graph_or_an_input_error():
    rng = random.Random(0)
    seeds = [text.encode() for text in PAW_FILES.values()] + [written(Graph(9, [(0, 8)]), "binary")]
    pieces = [
        b"",
        b"\0",
        b"\xff",
        "²".encode(),
        b"9" * 30,
        *(bytes([c]) for c in b'0\n ,;"#%-.cep'),
    ]
    outcomes = set()
    for _ in range(3000):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.randrange(4)] = rng.choice(pieces)
        try:
            outcomes.add(type(read(bytes(data), lenient=rng.random() < 0.5)))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {Graph, InputError}
