"""Each reader against its format's definition, and the library that implements that."""

import io
import random
import warnings

import igraph
import networkx as nx
import pandas as pd
import pytest
import scipy.io
from graph_samples import PAW, PAW_FILES, named_edges, pairs, read

from sat2clique import InputError, LimitError, Sat2CliqueWarning

NAMES = ["a,1", "b;2", "c,2", "Bo", "Cy", "p", "e", "source", "target", "%d", "//e", '5"', "f(x)"]
NAMES += ["[g]", "{h}", "0,0", "0,1", "Zoë", "-1", "0", "c"]


def graphs(names, count=100):
    rng = random.Random(0)
    for seed in range(count):
        chosen = rng.sample(names, rng.randint(3, min(len(names), 9)))
        other = nx.gnp_random_graph(len(chosen), rng.choice([0.3, 0.7]), seed)
        other.add_edge(0, 1)
        yield rng, nx.relabel_nodes(other, dict(enumerate(chosen)))


def assert_same(graph, other):
    assert sorted(map(str, graph.labels)) == sorted(map(str, other))
    assert pairs(*(map(str, e) for e in named_edges(graph))) == pairs(
        *(map(str, e) for e in other.edges)
    )


def quietly(text, name=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Sat2CliqueWarning)
        return read(text, name)


@pytest.mark.parametrize("delimiter", " \t,;")
def test_adjacency_lists_as_networkx_writes_them(delimiter):
    names = [name for name in [*NAMES, "New York"] if delimiter not in name]
    for _, other in graphs(names):
        text = "\n".join(nx.generate_adjlist(other, delimiter))
        assert_same(read(text, "g.adjlist", strict=True), other)


def test_adjacency_lists_as_networkx_reads_them():
    for rng, other in graphs(NAMES):
        lines = [
            line.replace(" ", rng.choice([" ", "  ", "\t"]))
            + rng.choice(["", " #first row", " #a,b", "\t# 1 2", ' #"x'])
            for line in nx.generate_adjlist(other)
        ]
        assert_same(quietly("\n".join(lines), "g.adjlist"), nx.parse_adjlist(lines))


def test_a_hash_that_may_be_in_a_name_is_refused():
    with pytest.raises(InputError, match=r"line 1: .*a #"):
        read("C# Java\n", "g.adjlist")


def test_a_tab_anywhere_parts_the_names_of_sif():
    for _, other in graphs(["insulin", "receptor", "insulin receptor", "p", "a,b"]):
        rows = [[u, "binds to", v] for u, v in other.edges] + [[v] for v in other]
        assert_same(read("\n".join(map("\t".join, rows)), "g.sif", strict=True), other)
    assert read("source target b\nb pp c\n", "g.sif").labels == ("source", "b", "c")
    assert read('"#a"\tpp\tb # 2\n', "g.sif").labels == ("#a", "b # 2")
    graph = read("lone protein\n" * 3000 + "a\tpp\tb\n", "g.sif")
    assert graph.labels == ("lone protein", "a", "b")


def test_a_comment_in_sif_has_a_blank_after_its_mark():
    assert read("# a\tnote\na pp b\n", "g.sif", strict=True).labels == ("a", "b")
    with pytest.raises(InputError, match=r"line 1: .*a comment or a vertex"):
        read("#from\tkind\tto\na\tpp\tb\n", "g.sif")


def test_a_name_is_not_taken_for_a_code():
    assert read("Bo\n", "g.adjlist").labels == ("Bo",)
    assert read("&amp\na b\n", "g.adjlist").labels == ("&amp", "a", "b")
    assert read("&a|b\nb|c\n", "g.csv").labels == ("&a", "b", "c")


def test_gml_with_any_keys(tmp_path):
    for rng, other in graphs(list("abcdefgh"), 30):
        nx.set_node_attributes(other, rng.choice(["x", 7]), rng.choice(["ID", "Label", "Id"]))
        nx.set_node_attributes(other, ["two", "names"], "name")
        nx.set_edge_attributes(other, "PubMed", rng.choice(["Source", "TARGET"]))
        before = rng.choice(['Title "a graph"\n', "Year 2020 ", "x 1\n" * 30, "about [ x 1 ] "])
        (path := tmp_path / "g.gml").write_text(text := before + "\n".join(nx.generate_gml(other)))
        assert_same(read(text, "g.gml", strict=True), nx.parse_gml(text))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # igraph tells of each key that it passes over
            assert read(text, "g.gml").edge_count == igraph.Graph.Read_GML(str(path)).ecount()
    assert read('Title "t"\ngraph [ node [ id 1 weight 2 Weight 3 ] ]').weights == (2,)


@pytest.mark.parametrize("name", [None, "g.g6", "g.txt"])
def test_graph6_whatever_it_starts_with(name):
    for count in 28, 60:
        code = bytearray(nx.to_graph6_bytes(nx.cycle_graph(count), header=False))
        for first in 0, 28, 30, 60, 61, 63:
            code[1] = 63 + first
            assert_same(read(bytes(code), name), nx.from_graph6_bytes(bytes(code).strip()))


@pytest.mark.parametrize("name", [None, "g.d6", "g.g6"])
@pytest.mark.parametrize("text", ["&DI?AO?\n", "&B|_\n&B|o\n", ">>digraph6<<&DI?AO?"])
def test_digraph6_is_refused_by_name(text, name):
    with pytest.raises(InputError, match="digraph6"):
        read(text, name)


@pytest.mark.parametrize("separator", ",;\t")
def test_an_empty_cell_as_pandas_writes_it(separator):
    for names in list(range(1, 9)), [f"v{v}" for v in range(8)]:
        for rng, other in graphs(names, 40):
            other.add_node(lone := rng.choice([99, 100]) if names[0] == 1 else "Di")
            rows = list(other.edges)
            for vertex in nx.isolates(other):
                rows.insert(rng.randint(0, len(rows)), rng.sample([vertex, None], 2))
            frame = pd.DataFrame(rows, columns=["source", "target"])
            with pytest.warns(Sat2CliqueWarning, match="a cell is empty"):
                assert_same(read(frame.to_csv(sep=separator, index=rng.random() < 0.5)), other)
            text = frame.assign(weight=0.5).to_csv(sep=separator, index=False)
            assert_same(quietly(text), other)
            assert lone in quietly(text).labels


def test_a_size_line_in_a_comment():
    for rng, other in graphs(list(range(9)), 60):
        matrix = nx.to_scipy_sparse_array(other, range(9) if len(other) == 9 else None).tolil()
        matrix[0, 0] = rng.choice([0, 5])
        scipy.io.mmwrite(file := io.BytesIO(), matrix, field=rng.choice(["pattern", "integer"]))
        theirs = nx.Graph(scipy.io.mmread(io.BytesIO(file.getvalue())))
        banner, _, rest = file.getvalue().decode().split("\n", 2)
        with pytest.warns(Sat2CliqueWarning) as told:
            graph = read(f"{banner}\n{rng.choice(['%', '% ', '%% '])}{rest}")
        assert "size line" in str(told[0].message)
        assert graph.vertex_count == len(theirs)
        assert pairs(*graph.edges()) == pairs(*(e for e in theirs.edges if e[0] != e[1]))
        assert quietly(f"{banner}\n% 20 20 3\n{rest}").vertex_count == len(theirs)


@pytest.mark.parametrize("kind", ["sym", "asym", "bip"])
def test_konect_replayed_in_networkx(kind):
    rng = random.Random(0)
    for _ in range(60):
        other, rows = nx.DiGraph() if kind == "asym" else nx.Graph(), []
        left, right = ("L{}".format, "R{}".format) if kind == "bip" else (int, int)
        other.add_nodes_from(name(v) for name in (left, right) for v in range(1, 8))
        for time in range(rng.randint(1, 30)):
            u, v = rng.sample(range(1, rng.choice([4, 8])), 2)
            is_there = other.has_edge(left(u), right(v))
            (other.remove_edge if is_there else other.add_edge)(left(u), right(v))
            rows.append(f"{u}\t{v} {'-1' if is_there else '+1'} {95 + time}\n")
        header = f"% {kind} dynamic\n% {len(rows)} 7 7\n"
        untimed = "".join(row.rpartition(" ")[0] + "\n" for row in rows)
        rng.shuffle(rows)
        for body in "".join(rows), untimed:
            assert_same(read(header + body, strict=True), other)


def test_the_counts_of_konect():
    assert list(read("% sym unweighted\n% 1 4 4\n3 2\n").labels) == [1, 2, 3, 4]
    assert read("% sym unweighted\n% 0 3 3\n").vertex_count == 3
    assert quietly("%MatrixMarket matrix coordinate\n% 1 4 4\n3 2\n").vertex_count == 4
    assert quietly("% sym signed\n% 1 2 2\n1 2 -1\n").edge_count == 1
    with pytest.raises(InputError, match="cut short"):
        read("% sym unweighted\n% 3 3 3\n1 2\n")
    with pytest.raises(InputError, match="line 3: a row of a dynamic"):
        quietly("% sym dynamic\n1 2 1\n1 3 7\n2 3 1\n")
    with pytest.raises(LimitError):
        read("% sym unweighted\n% 1 400000000 400000000\n1 2\n")
    with pytest.warns(Sat2CliqueWarning, match="do not count from 1"):
        assert read("% sym unweighted\n% 1 4 4\n0 2\n").vertex_count == 2


@pytest.mark.parametrize("suffix", ["graph", "mtx", "clq", "gml", "graphml", "g6", "b", "csv"])
@pytest.mark.parametrize("format", ["dimacs", "mtx"])
def test_a_wrong_suffix_gives_way_to_the_header(format, suffix):
    assert named_edges(read(PAW_FILES[format], f"g.{suffix}", strict=True)) == PAW


def test_a_damaged_file_is_not_taken_for_an_edge_list():
    for name, text in ("g.g6", "D|cc\n"), ("g.graph", "3 3\n2 3\n1 3 2\n"), ("g.gml", "a 1\nb\n"):
        with pytest.raises(InputError, match=r"graph6|METIS|GML"):
            read(text, name)
