"""The formats that other programs write and we only read, against NetworkX, igraph and pandas."""

import io
import random

import igraph
import networkx as nx
import numpy as np
import pytest
from graph_samples import PAW, named_edges, pairs, read

from sat2clique import InputError, LimitError, Sat2CliqueWarning, limits, read_graph

NODES = '<node id="1"/><node id="2"/>'


def graphml(body, before=""):
    return f"{before}<graphml><graph>{body}</graph></graphml>"


def numbered(seed, least=1):
    rng = random.Random(seed)
    count = rng.choice([*range(least, 18), 32, 63, 64, 100])
    return nx.gnp_random_graph(count, rng.choice([0, 0.1, 0.5, 1]), seed)


def named(seed, spelling="Zoë{}", least=1):
    return nx.relabel_nodes(numbered(seed, least), spelling.format)


def assert_same(graph, other):
    assert sorted(graph.labels) == sorted(other)
    assert named_edges(graph) == pairs(*other.edges)


def saved(write, other):
    write(other, file := io.BytesIO())
    return file.getvalue()


def lad(other):
    rows = (" ".join(map(str, [len(other[v]), *other[v]])) for v in other)
    return "\n".join([str(len(other)), *rows])


def sif(other):
    return "\n".join("\t".join([v, "pp", *other[v]] if other[v] else [v]) for v in other)


def counted(other):
    edges = [f"{u},{v}" for u in other for v in other[u]]
    return "\n".join([str(len(other)), str(len(edges)), *edges])


@pytest.mark.parametrize("seed", range(40))
def test_what_networkx_writes(seed):
    for write in nx.write_graphml, nx.write_gml:
        other = named(seed, '"Zoë" & <{}>')
        assert_same(read(saved(write, other), strict=True), other)
    assert_same(read(saved(nx.write_adjlist, named(seed)), "g.adjlist", strict=True), named(seed))
    other = named(seed, "a {}" if numbered(seed).edges else "a{}")
    assert_same(read(sif(other), "g.sif", strict=True), other)
    other = numbered(seed)
    for encode in nx.to_graph6_bytes, nx.to_sparse6_bytes:
        assert_same(read(encode(other, header=seed % 2), strict=True), other)
    assert_same(read(counted(other), strict=True), other)
    assert_same(read(lad(other), strict=True), other)
    assert np.array_equal(nx.to_numpy_array(other), read(lad(other)).to_scipy().toarray())


@pytest.mark.parametrize("seed", range(20))
def test_what_igraph_writes(seed, tmp_path):
    other = igraph.Graph(len(numbered(seed, 3)), list(numbered(seed, 3).edges))
    for format in "graphml", "gml", "adjacency":
        other.write(str(tmp_path / "g"), format)
        graph = read_graph(tmp_path / "g", strict=True)
        assert (graph.vertex_count, list(graph.edges())) == (other.vcount(), other.get_edgelist())


@pytest.mark.parametrize("seed", range(40))
def test_matrices_as_pandas_writes_them(seed):
    rng = random.Random(seed)
    for other in numbered(seed, 3), named(seed, least=3):
        frame = nx.to_pandas_adjacency(other, dtype=rng.choice([int, float]))
        shuffled = frame.sample(frac=1, random_state=seed)
        for text in [
            frame.to_csv(sep=rng.choice(",;\t")),
            shuffled.to_csv(index_label=rng.choice(["name", False])),
            frame.to_csv(index=False),
        ]:
            assert_same(read(text, strict=True), other)
        assert_same(read(frame.astype(bool).to_csv(), format="matrix"), other)


def test_files_longer_than_the_lines_that_tell_their_format():
    other = nx.gnp_random_graph(700, 0.02, 1)
    matrix = nx.to_pandas_adjacency(other, dtype=int)
    texts = [lad(other), counted(other), matrix.to_csv(), matrix.to_csv(index=False, header=False)]
    for text in [*texts, nx.to_graph6_bytes(other, header=False)]:
        assert_same(read(text, strict=True), other)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g", "4\n4\n1 2\n1 3\n2 3\n3 4\n"),
        ("g.adjlist", "1,2,3\n2,1,3 # both ways\n3,4,,\n"),
        ("g", "sep=;\n;1;2;3;4;\n1;0;1;1;0;\n;;;;;\n2;1;0;1;0;\n3;1;1;0;1;\n4;0;0;1;0;\n"),
        ("g.sif", "1 pp 2 3\n2 pd 3\n3 pp 4\n"),
        (
            "g",
            'Creator "x"\ngraph\n[ comment "two\n] lines"\n# [\n'
            + "".join(f"node [ id {v} graphics [ id 9 x -Inf y NaN ] ]" for v in range(1, 5))
            + "".join(f"edge [ source {u} target {v} ]" for u, v in [*PAW, (1, 2)])
            + "]",
        ),
        (
            "g",
            graphml(
                f'<node id="3"><graph>{NODES}</graph><data><node id="9"/></data></node>'
                + "".join(f'<edge source="{u}" target="{v}"/>' for u, v in PAW)
                + '<node id="4"/>',
                '<?xml version="1.0" encoding="UTF-16"?><!DOCTYPE graphml SYSTEM "absent.dtd">',
            ).encode("utf-16"),
        ),
    ],
    ids=lambda value: str(value)[:12],
)
def test_typed_files(name, text):
    graph = read(text, name, strict=True)
    assert (named_edges(graph), graph.vertex_count) == (PAW, 4)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (",a,b\na,0,2.5\nb,2.5,0\n", "weights are ignored"),
        (saved(nx.write_gml, nx.Graph([(1, 2, {"weight": 3})])), "weights are ignored"),
        (saved(nx.write_graphml, nx.Graph([(1, 2, {"weight": 3})])), "weights are ignored"),
        (graphml('<edge source="1" target="2"/>'), "no <node> declares"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_forms_that_warn(text, warning):
    with pytest.warns(Sat2CliqueWarning, match=warning):
        assert list(read(text).edges()) == [(0, 1)]


@pytest.mark.parametrize(
    ("format", "text", "cause"),
    [
        (None, graphml('<node id="&a;"/>', '<!DOCTYPE g [<!ENTITY a "b">]>'), "never expanded"),
        (None, graphml("&a;", '<!DOCTYPE g [<!ENTITY a SYSTEM "absent">]>'), "never expanded"),
        (None, graphml('<node id="&a;"/>', '<!DOCTYPE g SYSTEM "absent">'), "never expanded"),
        (None, graphml(NODES)[:-12], "cut short"),
        (None, graphml("</graph>\n<graph>"), "line 2: a second graph"),
        (None, graphml("<hyperedge/>"), "not supported"),
        (None, graphml(NODES * 2), "a second node"),
        (None, graphml('<edge source="1"/>'), "has no target"),
        (None, graphml("", '<?xml version="1.0" encoding="shift_jis"?>'), "--encoding"),
        (None, '<?xml version="1.0"?><svg/>', "starts with <svg>"),
        (None, "graph [ node [ id 1 ]", "found EOF"),
        (None, "graph [ ]\ngraph [ ]", "more than one graph"),
        ("graph6", "Cx\nCx\n", "line 2: a second graph"),
        (None, "graph [ " + "a [ " * 3000, "cannot be read as GML"),
        (None, "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "undefined target 2"),
        (None, 'graph [\nlabel "a ]', "found EOF"),
        (None, ">>graph6<<Cxx\n", "Expected 6 bits"),
        ("sparse6", "Cx\n", "not sparse6"),
        (None, "4\n2 1 2\n1 0\n1 0\n", "cut short"),
        ("lad", "2\n2 1\n1 0\n", "line 2: the degree"),
        ("lad", "2\n1 2\n1 0\n", "line 2: there is no vertex 2"),
        (None, "3\n2\n0 1\n1 3\n", "line 4: .*both 0 and 3"),
        (None, "4\n5\n0 1\n", "cut short"),
        (None, "4\n0 1\n1 2\n2 0\n2 1\n", "the vertices or the edges"),
        ("sif", "a pp b\na b\n", "line 2: a line of SIF"),
        ("adjlist", "\n".join(nx.generate_adjlist(nx.grid_2d_graph(2, 2))), "several separators"),
        ("adjlist", "a: b c\n", "colon"),
        ("adjlist", "\n".join(nx.generate_multiline_adjlist(nx.path_graph(2))), "braces"),
        ("adjlist", "a b c,d\nb e\n", "several separators"),
        (None, "a b\nb c d\n", "--format"),
        (None, ",0,1,2\n0,0.0,1.0,2.0\n1,1.0,0.0,3.0\n2,2.0,3.0,0.0\n", "--format matrix"),
        (None, "0,2,3\n2,0,4\n3,4,0\n", "--format matrix"),
        *[
            ("matrix", f",a,b\na,0,{v}\nb,0,0\n", "line 2: .*or none")
            for v in ["NA", "nan", "inf", -1]
        ],
        (None, ",a,b,c\na,0,,1\nb,,0,0\nc,1,0,0\n", "line 2: .*or none"),
        ("matrix", "\x1f\n\xa0\n", "empty"),
        ("matrix", "0,1\n1,0\n1,1\n", "line 3: .*square"),
        ("matrix", ",a,b\na,0,1\nc,1,0\n", "line 3: .*no column"),
        ("matrix", ",a,b\na,0,1\n", "cut short"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_bad_files(format, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, format=format)


def test_each_reader_heeds_the_limit_on_edges(monkeypatch):
    other = nx.complete_graph(9)
    texts = {
        "graphml": saved(nx.write_graphml, other),
        "graph6": nx.to_graph6_bytes(other),
        "matrix": nx.to_pandas_adjacency(other).to_csv(),
        "sif": sif(nx.relabel_nodes(other, str)),
        "lad": lad(other),
        "counted": counted(other),
    }
    monkeypatch.setattr(limits, "GRAPH_EDGES", 30)
    monkeypatch.setattr(limits, "NETWORKX_EDGES", 30)
    for format, text in texts.items():
        with pytest.raises(LimitError, match="edges"):
            read(text, format=format)
