"""Which columns and lines of a table are its edges, and the options that say so."""

import csv
import io
import random

import networkx as nx
import pandas as pd
import pytest
from click.testing import CliRunner
from graph_samples import PAW, PAW_FILES, named_edges, pairs, read
from support import random_graph

from sat2clique import ArgumentError, InputError, Sat2CliqueWarning, read_graph
from sat2clique.cli import commands

pytestmark = pytest.mark.filterwarnings("ignore:.*whatever its weight")
NAMED = pairs("ab", "ac", "bc", "cd")


def short(value):
    return value[:24] if isinstance(value, str) else ""


def test_the_sides_of_a_bipartite_konect_file_stay_apart():
    graph = read("% a note\n% bip positive\n% 3 2 2\n1 1 5\n1 2 5\n2\t1\t5\n", strict=True)
    assert named_edges(graph) == pairs(("L1", "R1"), ("L1", "R2"), ("L2", "R1"))
    assert read("% bip unweighted\n3 3\n2 3\n1 3\n1 2\n").labels == ("L3", "R3", "L2", "L1", "R2")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        # R
        ('"x" "y"\n"1" 1 2\n"2" 1 3\n"3" 2 3\n"4" 3 4\n', PAW),
        ('"from"\t"to"\n"7"\t1\t2\n"2"\t1\t3\n"9"\t2\t3\n"4"\t3\t4\n', PAW),
        ('"x" "y" "weight"\n"1" 1 2 0.5\n"2" 1 3 1\n"3" 2 3 1\n"4" 3 4 1\n', PAW),
        ('"V1" "V2"\n"1" "a" "b"\n"2" "a" "c"\n"3" "b" "c"\n"4" "c" "d"\n', NAMED),
        ('"x" "y"\n"1" "a" "b"\n"2" "a" "c"\n"3" "b" "c"\n"4" "c" "d"\n', NAMED),
        ("from to\n1 a b\n2 a c\n3 b c\n4 c d\n", NAMED),
        ('"";"x";"y"\n"1";"a";"b"\n"2";"a";"c"\n"3";"b";"c"\n"4";"c";"d"\n', NAMED),
        ('"","V1","V2","V3"\n"1",1,2,9\n"2",1,3,9\n"3",2,3,9\n"4",3,4,9\n', PAW),
        # pandas
        ("\tx\ty\n0\t1\t2\n1\t1\t3\n2\t2\t3\n3\t3\t4\n", PAW),
        ("Unnamed: 0,x,y\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", PAW),
        (",0,1\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", PAW),
        ("0,1\na,b\na,c\nb,c\nc,d\n", NAMED),
        ("0,1,2\n1,2,0.5\n1,3,2.0\n2,3,1.0\n3,4,1.0\n", PAW),
        ("0,1\n1,0\n1,2\n", pairs((0, 1), (1, 2))),
        ("weight,y,x\n9,a,b\n9,a,c\n9,b,c\n9,c,d\n", NAMED),
        # SNAP and STRING
        ("# Nodes: 4\n# FromNodeId\tToNodeId\tSign\n1\t2\t-1\n1\t3\t1\n2\t3\t1\n3\t4\t1\n", PAW),
        ("# a graph\n0\t1\n0\t2\n", pairs((0, 1), (0, 2))),
        ("numeric_id_1,numeric_id_2\n1,2\n1,3\n2,3\n3,4\n", PAW),
        ("SOURCE_SUBREDDIT\tTARGET_SUBREDDIT\tPOST_ID\na\tb\tp\nb\tc\tq\n", pairs("ab", "bc")),
        ("protein1 protein2 fusion combined_score\na b 0 7\nb c 0 8\n", pairs("ab", "bc")),
        ("#node1\tnode2\tnode1_string_id\tscore\na\tb\t9606.x\t0.5\n", pairs("ab")),
        # Typed
        ("source target\n1 2 9\n1 3 9\n2 3 9\n3 4 9\n", PAW),
        ("#id,from,to\n# a note\n7,a,b\n8,a,c\n9,b,c\n6,c,d\n", NAMED),
        ("# edges from 1990 to 2000\n1 2\n1 3\n2 3\n3 4\n", PAW),
        ("# u v\n1 2 5\n2 3 4\n3 4 3\n", pairs((1, 2), (2, 3), (3, 4))),
        ("u,v,start,end\n1,2,10,20\n1,3,10,20\n2,3,10,20\n3,4,10,20\n", PAW),
        ("1,\t2\n1,\t3\n2,\t3\n3,\t4\n", PAW),
        ("1\t2 7\n1\t3 7\n2 3\t7\n3\t4 7\n", PAW),
        ("a b 0,5\na c 1,5\nb c 2\nc d 0,1\n", NAMED),
        ("1 2\n#2 9\n1 3\n2 3\n3 4\n", PAW),
        ("10 20 3\n20 30 1\n30 10 2\n", pairs((10, 20), (20, 30), (10, 30))),
        ("index,a,5\na,b,1\n", pairs(("index", "a"), "ab")),
        ("node1,node2\nnode3,node1\n", pairs(("node1", "node2"), ("node1", "node3"))),
        ("a,b\nb,c\nhead,tail\nx,y\n", pairs("ab", "bc", ("head", "tail"), "xy")),
        ("a,b\nb,c\nfrom,to\nx,y\n", pairs("ab", "bc", ("from", "to"), "xy")),
        ("BRCA1\tBRCA2\t0.9\nATM\tTP53\t0.8\n", pairs(("BRCA1", "BRCA2"), ("ATM", "TP53"))),
        ("source,from,to\nweb,a,b\nweb,b,c\n", pairs("ab", "bc")),
        ("source_label,source,target,target_label\nA,a,b,B\n", pairs("ab")),
        ("stringId_A\tstringId_B\tmode\taction\na\tb\tbinding\t\n", pairs("ab")),
        ("a,b,weight\n1,2,\n2,3,1\n", pairs((1, 2), (2, 3))),
        ("gi|1 gi|2 {}\ngi|2 gi|3 {}\n", pairs(("gi|1", "gi|2"), ("gi|2", "gi|3"))),
        ("0 1 1\n0 2 1\n0 3 2\n", pairs((0, 1), (0, 2), (0, 3))),
        ("a b\nu v\nb c\n", pairs("ab", "uv", "bc")),
        ("a b\nfrom to\nb a\n", pairs("ab", ("from", "to"))),
    ],
    ids=short,
)
def test_tables_that_need_no_option(text, edges):
    assert named_edges(read(text, strict=True)) == edges


@pytest.mark.parametrize(
    "title", ["Friends\n\n", "Friends, May 2024\n,\n", "Edges from source to target\n", "a;b\nc\n"]
)
@pytest.mark.parametrize("separator", ",;\t| ")
def test_a_title_above_a_known_heading(title, separator):
    with pytest.warns(Sat2CliqueWarning, match="line 1: text above"):
        assert named_edges(read(title + PAW_FILES["csv"].replace(",", separator))) == PAW


@pytest.mark.parametrize(
    ("text", "columns", "edges"),
    [
        ("year,a,b\n2001,1,2\n2001,1,3\n2002,2,3\n2002,3,4\n", ("a", "b"), PAW),
        ("home,away,start,end\n1,2,10,20\n1,3,10,20\n2,3,10,20\n3,4,10,20\n", (1, 2), PAW),
        ("u,v,from,to\n1,2,10,20\n1,3,10,20\n2,3,10,20\n3,4,10,20\n", (1, 2), PAW),
        ("from to\n1 1 2\n2 1 3\n3 2 3\n4 3 4\n", "2,3", PAW),
        ("from to\nr1 a b\nr2 a c\nr3 b c\nr4 c d\n", (2, 3), NAMED),
        ("1 1 2\n2 1 3\n3 2 3\n4 3 4\n", (2, 3), PAW),
        ("3;1;2\n0;1;3\n2;2;3\n1;3;4\n", (2, 3), PAW),
        ("e1,1,2\ne2,1,3\ne3,2,3\ne4,3,4\n", (3, 2), PAW),
        ("id,x,y\n1,a,b\n2,a,c\n3,b,c\n4,c,d\n", (2, 3), NAMED),
        ("2001,a,b\n2001,a,c\n2002,b,c\n2002,c,d\n", (2, 3), NAMED),
        ("a\tpp\tb\na\tpp\tc\nb\tpp\tc\nc\tpp\td\n", (1, 3), NAMED),
        ("9 1 2 7\n9 1 3 7\n9 2 3 7\n9 3 4 7\n", (2, 3), PAW),
        ("# source kind target\na x b\na x c\nb x c\nc x d\n", ("source", "target"), NAMED),
        ("% columns: time node1 node2\n9\t1\t2\n9\t1\t3\n9\t2\t3\n9\t3\t4\n", (2, 3), PAW),
        ("2001,1,2\n2001,1,3\n2002,2,3\n2002,3,4\n", (2, 3), PAW),
        ("source_name,source_id,target_id,target_name\na,1,2,b\n", (1, 4), pairs("ab")),
        ('"from","to"\n"a","b",1\n"b","c",2\n', (1, 2), pairs("ab", "bc")),
        ("from,to\n1,#VALUE!\n2,#VALUE!\n", (1, 2), pairs(("1", "#VALUE!"), ("2", "#VALUE!"))),
        ("(0, 1)\n(0, 2)\n", (1, 2), pairs(("(0", "1)"), ("(0", "2)"))),
        ("1 2 5\n1 3\n2 3 5\n3 4\n", (1, 2), PAW),
        ("0 7 9\n7 0 5\n9 5 0\n", (1, 2), pairs((0, 7), (9, 5))),
        ("from,to\nNA,EU\nEU,AS\n", (1, 2), pairs(("NA", "EU"), ("EU", "AS"))),
        ("1,2\n2,3\n#REF!,3\n", (1, 2), pairs("12", "23", ("#REF!", "3"))),
        ("from,to\nno.,no.\n1,2\n2,3\n", (1, 2), pairs("12", "23")),
        ("from,to\na,Total\n", (1, 2), pairs(("a", "Total"))),
        ("from,to\na,b\nfrom,to\n", (1, 2), pairs("ab", ("from", "to"))),
    ],
    ids=short,
)
def test_two_readings_are_an_error_that_the_columns_settle(text, columns, edges):
    with pytest.raises(InputError, match="--columns"):
        read(text)
    assert named_edges(read(text, columns=columns, strict=True)) == edges


@pytest.mark.parametrize(
    ("first", "rest"),
    [
        (("person", "friend"), [("Ada", "Bo"), ("Bo", "Cy")]),
        (("alice", "bob"), [("Cy", "Di"), ("Ed", "Flo")]),
        (("gene1", "gene2"), [("gene3", "gene4")]),
        (("x", "y"), [(f"a{v}", f"b{v}") for v in range(900)]),
        ((0, 1), [(0, 2), (1, 2)]),
    ],
    ids=range(5),
)
@pytest.mark.parametrize("separator", ",;\t")
def test_a_first_row_with_two_readings_needs_the_option(first, rest, separator):
    text = "".join(f"{u}{separator}{v}\n" for u, v in [first, *rest])
    for columns in None, (1, 2):
        with pytest.raises(InputError, match=r"line 1: .*--heading or --no-heading"):
            read(text, columns=columns)
    assert named_edges(read(text, heading=True, strict=True)) == pairs(*rest)
    assert named_edges(read(text, heading=False, strict=True)) == pairs(first, *rest)


def test_a_title_above_plain_pairs_may_be_a_vertex():
    with pytest.raises(InputError, match=r"line 1: .*--heading"):
        read("Friends,\na,b\nb,c\n")
    assert read("Friends,\na,b\nb,c\n", heading=True).labels == ("a", "b", "c")


def test_blanks_that_may_be_the_separator():
    with pytest.raises(InputError, match=r"--format edgelist.*--format csv"):
        read("0,0 0,1\n0,1 1,1\n")
    assert read("0,0 0,1\n0,1 1,1\n", format="edgelist").labels == ("0,0", "0,1", "1,1")


def test_a_heading_in_a_comment_is_the_heading():
    assert read("# source target\n1 2\n2 3\n", heading=True).edge_count == 2


def test_a_doubt_that_later_rows_end():
    far = "".join(f"a{v},b{v}\n" for v in range(900))
    assert read(f"x,y\n{far}x,z\n").edge_count == 902
    rows = [(u, v, 1) for v in (5000, 5001) for u in range(900)]
    assert read("".join(f"{u} {v} {w}\n" for u, v, w in rows)).edge_count == 1800


def test_whatever_pandas_writes_is_read_rightly_or_settled_by_the_options():
    rng, refused = random.Random(0), set()
    for _ in range(600):
        spell = rng.choice([int, "v{}".format])
        edges = [
            (spell(u), spell(v)) for u, v in random_graph(rng, 9, rng.choice([0.3, 0.7])).edges()
        ]
        rng.shuffle(edges)
        titles = rng.choice([["from", "to"], ["home", "away"], [0, 1]])
        frame = pd.DataFrame(edges, columns=titles)
        if rng.random() < 0.5:
            frame[2 if titles == [0, 1] else "weight"] = rng.choices([1, 2, 3], k=len(edges))
        index, header = rng.random() < 0.5, rng.random() < 0.7
        label = rng.choice([None, None, "id"])
        text = frame.to_csv(
            sep=rng.choice(",;\t " if header and titles[0] else ",;\t"),
            index=index,
            header=header,
            index_label=label,
        )
        try:
            graph = read(text)
        except InputError:
            refused.add((header, titles[0]))
            graph = read(text, columns=(1 + index, 2 + index), heading=header)
        assert named_edges(graph) == pairs(*edges), text
    assert (True, "from") not in refused
    assert (False, "from") in refused


@pytest.mark.parametrize("delimiter", " ,\t")
@pytest.mark.parametrize("spell", [int, "v{}".format])
def test_whatever_networkx_writes(delimiter, spell):
    other = nx.relabel_nodes(nx.gnp_random_graph(12, 0.5, 4), lambda v: spell(v + 1))
    nx.set_edge_attributes(other, 2.5, "weight")
    nx.set_edge_attributes(other, 'say "a, b"; or | c', "note")
    for data in True, False, ["weight"]:
        text = "\n".join(nx.generate_edgelist(other, delimiter, data))
        assert named_edges(read(text, strict=True)) == pairs(*other.edges)


@pytest.mark.parametrize("text", ["from,to\nc,go\n#java,go\n", "go c\n#java go\n"])
def test_a_line_that_may_be_a_comment_needs_the_format(text):
    with pytest.raises(InputError, match=r"line \d: .*--format csv.*--format edgelist"):
        read(text)
    assert named_edges(read(text, format="csv")) == pairs(("c", "go"), ("#java", "go"))
    assert named_edges(read(text, format="edgelist")) == pairs(("c", "go"))


def test_a_named_format_is_not_doubted():
    triangle = "3 3\n2 3\n1 3\n1 2\n"
    assert read(triangle, "g.edges", format="metis").edge_count == 3
    assert read("4 3\n1 2\n2 3\n1 3\n", format="edgelist").edge_count == 4
    with pytest.raises(InputError, match="binary DIMACS starts with"):
        read(PAW_FILES["dimacs"], format="binary")


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "shift_jis", "utf-32"])
def test_names_that_are_not_utf_8_need_their_encoding(encoding):
    text = "Юля;Ян\nЯн;Лиля\n"
    with pytest.raises(InputError, match=r"--encoding|byte-order mark"):
        read(text.encode(encoding))
    for file in io.BytesIO(text.encode(encoding)), io.StringIO(text):
        assert read_graph(file, encoding=encoding, strict=True).labels == ("Юля", "Ян", "Лиля")


def test_comments_and_other_columns_may_hold_any_bytes():
    assert read(b"# Gr\xf6\xdfe\nfrom,to,note\na,b,\xff\n").labels == ("a", "b")


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"format": "gpickle"}, ArgumentError, "format must be one of"),
        ({"format": "metis", "columns": "1,2"}, ArgumentError, "is for a table of edges"),
        ({"format": "metis", "heading": True}, ArgumentError, "is for a table of edges"),
        ({"heading": "yes"}, ArgumentError, "heading must be"),
        *[
            ({"columns": c}, ArgumentError, "two different")
            for c in ["1", "0,1", "a,a", 3, [1.5, 2]]
        ],
        *[({"encoding": e}, ArgumentError, "encoding must be") for e in ["", "hex", 8, "no"]],
        ({"columns": "1,3"}, InputError, "the table has 2"),
        ({"columns": "x,z"}, InputError, "one column headed"),
        ({"columns": "y,2"}, InputError, "one column twice"),
    ],
)
def test_wrong_options(options, error, cause):
    with pytest.raises(error, match=cause):
        read("x,y\nZoë,x\n", **options)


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
    options = ["-", "--columns", "2,3", "--heading", "--encoding", "cp1251"]
    lines = CliRunner().invoke(commands, ["clique", *options], input=text).stdout.splitlines()
    assert lines[0] == (
        "c read as csv, columns 'x' and 'y': 2 vertices, 1 edge; skipped column 'day', "
        "weights, the heading, 1 comment line, 1 loop or repeated edge"
    )
    assert lines[-1] == "v Юля Ян"
    assert "Юля" in CliRunner().invoke(commands, ["explain", *options], input=text).stdout


def test_a_matrix_of_truth_values_under_names():
    rows = ["0110", "1010", "1101", "0010"]
    text = "a,b,c,d\n" + "".join(",".join(str(c == "1") for c in row) + "\n" for row in rows)
    assert named_edges(read(text)) == NAMED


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
    if weight == 1:
        assert named_edges(read(text)) == edges
    else:
        with pytest.raises(InputError, match="--format matrix"):
            read(text)


def test_a_fault_in_the_first_row_of_a_matrix_is_on_its_line():
    with pytest.raises(InputError, match="line 1: '-1' may be"):
        read("0,1,-1\n1,0,1\n-1,1,0\n", format="matrix")


def test_weights_under_counts():
    graph = read("5 4\n0 1 2\n0 2 2\n1 2 .5\n2 3 1\n", format="counted")
    assert (graph.vertex_count, graph.edge_count) == (5, 4)
