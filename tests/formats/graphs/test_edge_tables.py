"""Which columns and lines of a table are its edges, and the options that say so."""

import csv
import io
import random
import warnings

import pandas as pd
import pytest
from click.testing import CliRunner
from graph_samples import PAW, PAW_FILES, named_edges, pairs, read
from support import random_graph

from sat2clique import ArgumentError, InputError, Sat2CliqueWarning, read_graph
from sat2clique.cli import commands

pytestmark = pytest.mark.filterwarnings("ignore:.*whatever its weight")
NAMED = pairs("ab", "ac", "bc", "cd")


def test_the_sides_of_a_bipartite_konect_file_stay_apart():
    graph = read("% bip positive\n% 3 2 2\n1 1 5\n1 2 5\n2\t1\t5\n", strict=True)
    assert named_edges(graph) == pairs(("L1", "R1"), ("L1", "R2"), ("L2", "R1"))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ('"x" "y"\n"1" 1 2\n"2" 1 3\n"3" 2 3\n"4" 3 4\n', PAW),
        ('"from"\t"to"\n"7"\t1\t2\n"2"\t1\t3\n"9"\t2\t3\n"4"\t3\t4\n', PAW),
        ('"x","y"\n"r1",1,2\n"r2",1,3\n"r3",2,3\n"r4",3,4\n', PAW),
        ('"x" "y" "weight"\n"1" 1 2 0.5\n"2" 1 3 1\n"3" 2 3 1\n"4" 3 4 1\n', PAW),
        ('"V1" "V2"\n"1" "a" "b"\n"2" "a" "c"\n"3" "b" "c"\n"4" "c" "d"\n', NAMED),
        ("x y\n1 a b\n2 a c\n3 b c\n4 c d\n", NAMED),
        ('"","x","y"\n"1","a","b"\n"2","a","c"\n"3","b","c"\n"4","c","d"\n', NAMED),
        ("\tx\ty\n0\t1\t2\n1\t1\t3\n2\t2\t3\n3\t3\t4\n", PAW),
        ("\t1\t2\n1\t3\n2\t3\n3\t4\n", PAW),
        ("Unnamed: 0,x,y\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", PAW),
        ("source target\n1 2 9\n1 3 9\n2 3 9\n3 4 9\n", PAW),
        ("# weight source target\n9 1 2\n9 1 3\n9 2 3\n9 3 4\n", PAW),
        ("#id,from,to\n# a note\n7,a,b\n8,a,c\n9,b,c\n6,c,d\n", NAMED),
        ("#,source,target\n1,1,2\n2,1,3\n3,2,3\n4,3,4\n", PAW),
        ("% columns: time node1 node2\n9\t1\t2\n9\t1\t3\n9\t2\t3\n9\t3\t4\n", PAW),
        ("# edges from 1990 to 2000\n1 2\n1 3\n2 3\n3 4\n", PAW),
        ("1 2 7\n2 3 8\n3 1 9\n", pairs((1, 2), (2, 3), (3, 1))),
        ("source,target\nc,#go\n#go,#ada\n# a note\n", pairs(("c", "#go"), ("#go", "#ada"))),
        ("e,f\na,b,5\nc,f,6\n", pairs("ef", "ab", "cf")),
        ("source target\n2 1 friend\n3 1 foe\n4 2 foe\n", pairs((2, 1), (3, 1), (4, 2))),
        ("source target\nb a friend\nc a foe\n", pairs("ab", "ac")),
        ("# u v\n1 2 5\n2 3 4\n3 4 3\n4 5 3\n", pairs((1, 2), (2, 3), (3, 4), (4, 5))),
        ("#a #b\n#b #c\n", pairs(("#a", "#b"), ("#b", "#c"))),
    ],
    ids=lambda value: str(value)[:24] if isinstance(value, str) else "",
)
def test_row_names_commented_headings_and_hashtags(text, edges):
    assert named_edges(read(text, strict=True)) == edges


@pytest.mark.parametrize(
    ("text", "columns", "edges"),
    [
        ("from to\n1 1 2\n2 1 3\n3 2 3\n4 3 4\n", "2,3", PAW),
        ("from to\nr1 a b\nr2 a c\nr3 b c\nr4 c d\n", (2, 3), NAMED),
        ("0,1,2\n1,1,3\n2,2,3\n3,3,4\n", (2, 3), PAW),
        ("id,x,y\n1,1,2\n2,1,3\n3,2,3\n4,3,4\n", ("x", "y"), PAW),
        ("id,x,y\n1,a,b\n2,a,c\n3,b,c\n4,c,d\n", (2, 3), NAMED),
        ("e1,1,2\ne2,1,3\ne3,2,3\ne4,3,4\n", (3, 2), PAW),
        ("2001,a,b\n2001,a,c\n2002,b,c\n2002,c,d\n", (2, 3), NAMED),
        ("a\tpp\tb\na\tpp\tc\nb\tpp\tc\nc\tpp\td\n", (1, 3), NAMED),
        ("# source kind target\na x b\na x c\nb x c\nc x d\n", ("source", "target"), NAMED),
    ],
    ids=lambda value: str(value)[:24] if isinstance(value, str) else "",
)
def test_doubtful_columns_are_an_error_that_the_option_settles(text, columns, edges):
    with pytest.raises(InputError, match="--columns"):
        read(text)
    assert named_edges(read(text, columns=columns, strict=True)) == edges


def test_whatever_pandas_writes_is_read_rightly_or_refused():
    rng, outcomes = random.Random(0), set()
    for _ in range(300):
        spell = rng.choice([int, "v{}".format])
        edges = [(spell(u), spell(v)) for u, v in random_graph(rng, 8, 0.7).edges()]
        rng.shuffle(edges)
        frame = pd.DataFrame(edges, columns=rng.choice([["from", "to"], ["home", "away"]]))
        if rng.random() < 0.5:
            frame["weight"] = [rng.choice([1, 2, 3]) for _ in edges]
        index, header = rng.random() < 0.7, rng.random() < 0.7
        label = rng.choice([None, False, "id"])
        text = frame.to_csv(sep=rng.choice(",;\t"), index=index, header=header, index_label=label)
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            try:
                graph = read(text)
            except InputError as error:
                outcomes.add("--columns" in str(error) and "refused")
                graph = read(text, columns=(1 + index, 2 + index))
        if not any("If they are headings" in str(warning.message) for warning in told):
            outcomes.add(named_edges(graph) == pairs(*edges) or text)
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("text", ["source,target\nc,go\n#java,ada\n", "c go\n#java go\n"])
def test_a_line_that_may_be_a_comment_needs_the_format(text):
    with pytest.raises(InputError, match=r"line \d: .*--format csv.*--format edgelist"):
        read(text)
    with pytest.warns(Sat2CliqueWarning, match="read as an edge"):
        assert "#java" in read(text, format="csv").labels
    with pytest.warns(Sat2CliqueWarning, match="is skipped"):
        assert read(text, format="edgelist").labels == ("c", "go")


def test_a_named_format_is_not_doubted():
    triangle = "3 3\n2 3\n1 3\n1 2\n"
    assert read(triangle, "g.edges", format="metis").edge_count == 3
    assert read("4 3\n1 2\n2 3\n1 3\n", format="edgelist").edge_count == 4
    with pytest.raises(InputError, match="binary DIMACS starts with"):
        read(PAW_FILES["dimacs"], format="binary")


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "shift_jis", "utf-16-be", "utf-8"])
def test_encodings(encoding):
    text = "Юля;Ян\nЯн;Лиля\n"
    for file in io.BytesIO(text.encode(encoding)), io.StringIO(text):
        assert read_graph(file, encoding=encoding, strict=True).labels == ("Юля", "Ян", "Лиля")


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"format": "gpickle"}, ArgumentError, "format must be one of"),
        ({"format": "metis", "columns": "1,2"}, ArgumentError, "has no columns"),
        *[
            ({"columns": c}, ArgumentError, "two different")
            for c in ["1", "0,1", "a,a", 3, [1.5, 2]]
        ],
        *[({"encoding": e}, ArgumentError, "encoding must be") for e in ["", "hex", 8, "no"]],
        ({"encoding": "ascii"}, InputError, "line 2: this is not ascii"),
        ({"columns": "1,3"}, InputError, "the table has 2"),
        ({"columns": "x,z"}, InputError, "one column headed"),
        ({"columns": "x,1"}, InputError, "one column twice"),
    ],
)
def test_wrong_options(options, error, cause):
    with pytest.raises(error, match=cause):
        read("x,y\nZoë,Bo\n", **options)


@pytest.mark.parametrize(
    "text",
    [
        "1 2 5\n1 3 5\n",
        "a b {'weight': 2}\n",
        "weight,source,target\n5,a,b\n",
        "2 1 1\n2 9\n1 9\n",
        "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 .5\n",
        "%%MatrixMarket matrix array real symmetric\n2 2\n0\n5\n0\n",
    ],
)
def test_weights_are_dropped_with_a_word_even_when_strict(text):
    with pytest.warns(Sat2CliqueWarning, match="weights are ignored"):
        read(text, strict=True)


def test_the_command_says_how_it_read_the_file():
    text = "# mine\nday;x;y;weight\n1;Юля;Ян;2\n2;Ян;Юля;3\n".encode("cp1251")
    options = ["-", "--format", "edgelist", "--columns", "x,y", "--encoding", "cp1251"]
    lines = CliRunner().invoke(commands, ["clique", *options], input=text).stdout.splitlines()
    assert lines[0] == (
        "c read as edgelist, columns 'x' and 'y': 2 vertices, 1 edge; skipped column 'day', "
        "weights, the heading, 1 comment line, 1 loop or repeated edge"
    )
    assert lines[-1] == "v Юля Ян"
    assert "Юля" in CliRunner().invoke(commands, ["explain", *options], input=text).stdout


@pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")
@pytest.mark.parametrize(
    "text",
    [
        "# edges (source, target)\n1 2 7\n1 3 8\n2 3 9\n3 4 9\n",
        "# format source target\n1 2 7\n1 3 8\n2 3 9\n3 4 9\n",
        "# u v start end\n1 2 10 20\n1 3 10 20\n2 3 10 20\n3 4 10 20\n",
        "# Roads, from and to\n1 2 10 20\n1 3 10 20\n2 3 10 20\n3 4 10 20\n",
        "u,v,start,end\n1,2,10,20\n1,3,10,20\n2,3,10,20\n3,4,10,20\n",
        "home,away,start,end\n1,2,10,20\n1,3,10,20\n2,3,10,20\n3,4,10,20\n",
        "index,0,1\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n",
    ],
)
def test_words_that_only_resemble_the_ends_do_not_move_them(text):
    assert named_edges(read(text)) == PAW


@pytest.mark.parametrize(
    "text",
    [
        "# roads from to\n1 2 7\n1 3 8\n2 3 9\n",
        "from to kind\n9 0 1 a\n3 0 2 a\n17 0 3 b\n2 1 2 a\n30 1 3 b\n8 2 3 a\n",
        "from to\n1 2 1\n2 3 1\n3 4 2\n4 5 2\n",
        "a,b,c,d\n0,2,3,0\n0,0,5,0\n0,0,0,7\n0,0,0,0\n",
    ],
)
def test_a_table_with_two_readings_asks_for_the_columns(text):
    with pytest.raises(InputError, match="--columns"):
        read(text)


def test_a_matrix_of_truth_values_under_names():
    rows = ["0110", "1010", "1101", "0010"]
    text = "a,b,c,d\n" + "".join(",".join(str(c == "1") for c in row) + "\n" for row in rows)
    assert named_edges(read(text)) == NAMED


def test_the_mark_of_two_sides_may_follow_another_comment():
    assert read("% a note\n% bip unweighted\n1 1\n1 2\n2 1\n").vertex_count == 4


@pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")
@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1,0,friend\n2,0,foe\n3,0,foe\n", pairs((1, 0), (2, 0), (3, 0))),
        (
            "".join(f"{v} {v // 2} 3\n" for v in range(2, 9)),
            pairs(*((v, v // 2) for v in range(2, 9))),
        ),
        ("# source target\n1 0 9\n2 0 9\n3 1 9\n", pairs((1, 0), (2, 0), (3, 1))),
        ("# i j from to\n1 2 10 20\n1 3 10 20\n2 3 10 20\n3 4 10 20\n", PAW),
        ("# Edges from source to target\n1 2 9 8\n1 3 9 8\n2 3 9 8\n3 4 9 8\n", PAW),
        ("a,b\nc,d,friend\nd,e,foe\n", pairs("ab", "cd", "de")),
    ],
)
def test_a_table_whose_ends_come_first_needs_no_option(text, edges):
    assert named_edges(read(text)) == edges


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("home,away,goals\na,b,3\na,c,1\nb,c,0\nc,d,2\n", (1, 2)),
        ("day;x;y\n2020-01-01;a;b\n2020-01-01;a;c\n2020-01-02;b;c\n2020-01-02;c;d\n", (2, 3)),
    ],
)
def test_a_word_above_numbers_marks_a_heading(text, columns):
    assert named_edges(read(text, columns=columns, strict=True)) == NAMED


@pytest.mark.parametrize("columns", [None, (1, 2)])
@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("person,friend", "a b c"),
        ("Person A,Person B", "Ada Bo Cy"),
        ("boss,worker", "Ada Bo Cy"),
        ("Boss,Worker", "ada bo cy"),
        ("Bait,Prey", "TP53 ATM MYC"),
        ("boss,worker", "v1 v2 v3"),
        ("town1,town2", "a b c"),
        ("0,1", "a b c"),
    ],
)
def test_a_first_row_unlike_the_rest_is_a_heading(heading, names, columns):
    a, b, c = names.split()
    with pytest.warns(Sat2CliqueWarning, match="line 1: .* are read as headings"):
        assert read(f"{heading}\n{a},{b}\n{b},{c}\n", columns=columns).labels == (a, b, c)


@pytest.mark.parametrize(
    "text",
    [
        "Gus,Hal\nAda,Bo\nBo,Cy\n",
        "gene1,gene2\ngene3,gene4\ngene4,gene5\n",
        "x,y,NA\na,b,1\nb,c,2\n",
    ],
)
def test_a_first_row_like_the_rest_is_an_edge(text):
    with pytest.warns(Sat2CliqueWarning) as told:
        assert read(text).edge_count == 3
    assert "If they are headings" in str(told[-1].message)


@pytest.mark.filterwarnings("ignore:.*the rest ignored")
def test_the_default_heading_of_pandas_over_numbers():
    frame = pd.DataFrame([(1, 2, 0.5), (1, 3, 2), (2, 3, 1), (3, 4, 1)])
    with pytest.warns(Sat2CliqueWarning, match="read as headings"):
        assert named_edges(read(frame.to_csv(index=False))) == PAW
    with pytest.warns(Sat2CliqueWarning, match="line 1: .*heading from pandas"):
        assert named_edges(read(frame[[0, 1]].to_csv(index=False))) == PAW | pairs((0, 1))


def test_trees_with_whole_weights_need_no_option():
    rng = random.Random(0)
    for count in range(4, 30):
        for parent in rng.randrange, lambda _: 0:
            rows = [(v, parent(v), rng.randint(1, 9)) for v in range(1, count)]
            edges = pairs(*(row[:2] for row in rows))
            assert named_edges(read("".join(f"{u} {v} {w}\n" for u, v, w in rows))) == edges
            assert named_edges(read("".join(f"{u},{v},{w}00\n" for u, v, w in rows))) == edges


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2\n1,2,3\n2,3,4\n",
        "0 1 2\n1 2 3\n2 3 4\n",
        "0,1,0\n1,2,0\n2,3,1\n",
        '"1" 2 1\n"2" 3 1\n"3" 4 2\n',
        "2,2,3\n0,1,2\n3,3,4\n1,1,3\n",
        "1,0,1\n2,0,2\n3,1,2\n",
        "0,70,71\n1,70,72\n2,70,73\n",
    ],
)
def test_an_index_with_no_heading_is_no_tree(text):
    with pytest.raises(InputError, match="--columns 2,3"):
        read(text)


@pytest.mark.parametrize("weight", [1, 7])
@pytest.mark.parametrize(
    ("index", "options"),
    [
        (range(4), {}),
        (range(1, 5), {"sep": " ", "index_label": False, "quoting": csv.QUOTE_ALL}),
        (["V1", "V2", "V3", "V4"], {"header": False}),
    ],
)
def test_a_matrix_with_names_on_one_side(index, options, weight):
    cells = [[weight * int(c) for c in row] for row in ["0110", "1010", "1101", "0010"]]
    text = pd.DataFrame(cells, index, ["V1", "V2", "V3", "V4"]).to_csv(**options)
    edges = pairs(*((f"V{u}", f"V{v}") for u, v in PAW))
    assert named_edges(read(text, format="matrix")) == edges
    if weight == 1 and "header" not in options:
        assert named_edges(read(text)) == edges
    else:
        with pytest.raises(InputError, match="--format matrix"):
            read(text)


def test_a_konect_file_that_fits_metis_has_two_sides():
    assert read("% bip unweighted\n3 3\n2 3\n1 3\n1 2\n").labels == ("L3", "R3", "L2", "L1", "R2")


def test_a_fault_in_the_first_row_of_a_matrix_is_on_its_line():
    with pytest.raises(InputError, match="line 1: '-1' may be"):
        read("0,1,-1\n1,0,1\n-1,1,0\n", format="matrix")


def test_weights_under_counts():
    graph = read("5 4\n0 1 2\n0 2 2\n1 2 .5\n2 3 1\n", format="counted")
    assert (graph.vertex_count, graph.edge_count) == (5, 4)


def test_a_third_hashtag_is_not_dropped_without_a_word():
    with pytest.warns(Sat2CliqueWarning, match="line 1: a third name"):
        read("#a #b #c\n#b #c\n")


@pytest.mark.filterwarnings("ignore:.*looks like an edge")
@pytest.mark.parametrize("comment", ["", "#1 2\n"])
@pytest.mark.parametrize(
    "options", [{}, {"format": "edgelist"}, {"columns": ("source", "target")}], ids=str
)
def test_a_heading_that_puts_an_end_past_the_rows(comment, options):
    text = f"id source target\n{comment}1 2\n1 3\n2 3\n3 4\n"
    with pytest.raises(InputError, match=r"line 1: 'target' heads column 3, but .* have 2"):
        read(text, **options)
    assert named_edges(read(text, columns=(1, 2))) == PAW
