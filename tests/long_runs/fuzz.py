"""Coverage-guided fuzzing of our parsers: python tests/long_runs/fuzz.py SECONDS [PARSER...]

Any input must give a result or a Sat2CliqueError, in a few seconds and bounded memory. What is read
must also survive being written and read again. Inputs and failures are kept in build/fuzz.
"""

import gc
import gzip
import importlib
import io
import lzma
import os
import pkgutil
import subprocess
import sys
import tarfile
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from types import FunctionType

import atheris

import sat2clique.formats
from sat2clique import Graph, Sat2CliqueError, read_cnf, read_graph, verify, write_cnf, write_graph
from sat2clique.checking.inputs import Inputs
from sat2clique.checking.rows.results import ResultFile
from sat2clique.checking.rows.row import CheckRow
from sat2clique.formats.clause_writing import write_wcnf
from sat2clique.formats.files.source import open_input
from sat2clique.formats.graphs.registry import FORMATS
from sat2clique.formats.vertex_list import parse_vertex_list
from sat2clique.formats.wcnf import parse_either, read_wcnf

WORK = Path(__file__).resolve().parents[2] / "build" / "fuzz"
CNF = b"c ind 1 2 0\np cnf 3 3\n1 -2 0\n2\n3 0 -1 0\n%\n0\n"
WCNF = b"c note\np wcnf 3 3 9\n9 1 -2 0\n4 2\n3 0 0 -1 0\n%\n0\n"
GRAPH = Graph.from_edges([("Cy", "Di, Jr"), ("=e", "Bo")], cliques=[["Ada", "Bo", "Cy"]])
ALMOST_ALL_EIGHT = [*product((1, -1), (2, -2), (3, -3))][:-1]
WEIGHTED = Graph(4, [(0, 1), (1, 2)], weights=[5, 0, 2**62, 70])


def written(write, value, **options):
    write(value, file := io.BytesIO(), **options)
    return file.getvalue()


def named(data, name):
    file = io.BytesIO(data)
    file.name = name
    return file


def read_formula(data):
    formula = read_cnf(io.BytesIO(data), lenient=len(data) % 2)
    assert read_cnf(io.BytesIO(written(write_cnf, formula))) == formula


def read_weighted_formula(data):
    with suppress(Sat2CliqueError), open_input(io.BytesIO(data)) as opened:
        parse_either(opened)
    formula = read_wcnf(io.BytesIO(data), lenient=len(data) % 2)
    assert read_wcnf(io.BytesIO(written(write_wcnf, formula)), strict=True) == formula


def read_any_graph(name, data, **options):
    graph = read_graph(named(data, name), lenient=len(data) % 2, **options)
    if graph.vertex_count < 1000:
        again = read_graph(io.BytesIO(written(write_graph, graph)))
        assert list(again.edges()) == list(graph.edges())
        assert again.weights == graph.weights


def read_solution(data):
    with open_input(io.BytesIO(data)) as opened:
        assert all(0 <= v < 9 for v in parse_vertex_list(opened, 9))


def read_certificate(data):
    """No proof refutes a satisfiable formula, and the LRAT of any other holds."""
    result = verify(ALMOST_ALL_EIGHT, io.BytesIO(data))
    assert not result or result.certificate == "model"
    formula, lrat = [*ALMOST_ALL_EIGHT, [-1, -2, -3]], io.BytesIO()
    if verify(formula, io.BytesIO(data), lrat=lrat):
        assert verify(formula, io.BytesIO(lrat.getvalue()), proof_system="lrat")


def read_rows(data):
    path = WORK / ("rows.jsonl" if data.startswith(b"{") else "rows.csv")
    path.write_bytes(data)
    with ResultFile(str(path), resume=True, force=False) as results:
        results.earlier("a.cnf")


def read_archive(data):
    (path := WORK / "input").write_bytes(data)
    for item in Inputs([str(path)]):
        item.open().close()


def rows(suffix):
    with ResultFile(str(path := WORK / f"seed.{suffix}"), resume=False, force=True) as results:
        for file in "a.cnf", '=b,"\n':
            results.add(CheckRow(file=file, engine="auto", reference="g3", verdict="agree"))
    return path.read_bytes()


def archives():
    with zipfile.ZipFile(zipped := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("d/a.cnf", CNF)
    with tarfile.open(fileobj=(tarred := io.BytesIO()), mode="w") as archive:
        (member := tarfile.TarInfo("d/a.cnf")).size = len(CNF)
        archive.addfile(member, io.BytesIO(CNF))
    return [zipped.getvalue(), tarred.getvalue()[:2048], gzip.compress(tarred.getvalue())]


def graphs(name, *formats, more=()):
    seeds = [written(write_graph, GRAPH, format=format, comments=["note"]) for format in formats]
    holders = [format for format in formats if format in ("dimacs", "binary", "metis")]
    seeds += [written(write_graph, WEIGHTED, format=format) for format in holders]
    return partial(read_any_graph, name), lambda: [*seeds, *more]


def told_or_named(format, *seeds, **options):
    """Read each input as this format, as whatever its content tells, and under its suffix."""

    def read(data):
        with suppress(Sat2CliqueError):
            read_any_graph("g", data, format=format, **options)
        with suppress(Sat2CliqueError):
            read_any_graph("g", data)
        for suffix in FORMATS[format].suffixes[:1]:
            read_any_graph(f"g{suffix}", data)

    return read, lambda: seeds


# For each parser: what to run, and how to make the first inputs.
PARSERS = {
    "cnf": (
        read_formula,
        lambda: [CNF, gzip.compress(CNF), lzma.compress(CNF), CNF.decode().encode("utf-16")],
    ),
    "wcnf": (
        read_weighted_formula,
        lambda: [WCNF, CNF, b"h 1 -2 0\n9223372036854775807 2 0\nh,3,0\n", b"p wcnf 2 2\n3 1\n4 2"],
    ),
    "dimacs": graphs("g.clq", "dimacs", "binary", more=[b"p edge 2 1\ne 1 2\nn 2 1.5e1\nn 1 -1\n"]),
    "metis": graphs("g.graph", "metis", more=[b"2 1 111 2\n1 1 1 2 5\n1 1 1 1 5\n"]),
    "mtx": graphs("g.mtx", "mtx", more=[b"%%MatrixMarket matrix array real general\n1 1\n.5\n"]),
    "edges": graphs("g", "edgelist", "csv", more=[b"sep=;\nfrom;to\n1;2.0\n", b"1 2 {}\n2 3\n"]),
    "columns": told_or_named("csv", b'"a" "b"\n"1" 1 2\n', b"#n,a,b\n0,#x,y\n", columns=("b", 2)),
    "konect": told_or_named(
        "edgelist",
        b"% bip\n% 2 1 2\n1 1 5\n1 2 5\n",
        b"% sym dynamic\n% 3 4 4\n1 2 +1 5\n2 3 1 6\n2 1 -1 7\n",
        b"# u v\n1 2\n",
    ),
    "graphml": told_or_named(
        "graphml",
        written(write_graph, GRAPH, format="graphml"),
        written(write_graph, WEIGHTED, format="graphml"),
        b'<graphml><key id="weight"><default>2</default></key>'
        b'<graph><node id="a"/></graph></graphml>',
    ),
    "gml": told_or_named(
        "gml",
        b'graph [ node [ id 1 label "&#65;" ]\nnode [ id 2 ] edge [ source 1 target 2 ] ]',
        b'graph [ node [ id 1 weight 2.0 ] node [ id 2 weight "7" ] ]',
    ),
    "graph6": told_or_named("graph6", b">>graph6<<Cx\n", b"DQc\n"),
    "sparse6": told_or_named("sparse6", b">>sparse6<<:Cdv\n", b":Fa@x^\n"),
    "adjlist": told_or_named("adjlist", b'# note\na b "c d"\nb #e\n#e\n', b"1,2,3\n2,3\n"),
    "sif": told_or_named("sif", b"a\tpp\tb c\td\ne\n", b"a pp b\n"),
    "lad": told_or_named("lad", b"3\n2 1 2\n1 0\n1 0\n"),
    "counted": told_or_named("counted", b"4\n2\n0,1\n1,2\n", b"3\n1 3\n"),
    "matrix": told_or_named("matrix", b",a,b\na,0,1\nb,.5,\n", b"0 1 1\n1 0 0\n1 0 0\n"),
    "solution": (
        read_solution,
        lambda: [b"size=2, weight=2:  1 5\n", b"v 1 5 0\n", b"0\n1\n0\n" * 3, b'{"clique": [1]}'],
    ),
    "drat": (
        read_certificate,
        lambda: [
            b"c note\n4 -1 -2 0\n-4 1 0\n1 2 0\nd 1 2 3 0\n1 0\n2 0\n0\n",
            b"1 -2 1 -2 1 3 -3 0\n1 1 2 3 0\n2 0\n",
            b"a\2\4\0d\2\4\6\0a\x80\1\2\0a\2\0a\4\0a\0",
        ],
    ),
    "lrat": (
        read_certificate,
        lambda: [
            b"9 1 2 0 1 2 0\n9 d 1 2 0\n10 1 0 9 3 4 0\n11 4 1 0 0\n12 -4 0 -11 10 0\n13 0 10 0\n",
            b"a\x12\2\4\0\2\4\0d\2\4\0a\x14\2\0\x12\6\x08\0",
        ],
    ),
    "model": (
        read_certificate,
        lambda: [b"c a\ns SATISFIABLE\nv 1 2\nv 3 0\n", b"SAT\n1 -2 3 0\n"],
    ),
    "rows": (
        read_rows,
        lambda: [rows("csv"), rows("jsonl"), b"x;" + rows("csv").replace(b",", b";")],
    ),
    "archive": (read_archive, archives),
}


def instrument():
    """Atheris's import hook misses an editable install, whose loader wraps another."""
    for module in pkgutil.walk_packages(sat2clique.formats.__path__, "sat2clique.formats."):
        importlib.import_module(module.name)
    for value in gc.get_objects():
        if type(value) is FunctionType and str(value.__module__).startswith("sat2clique"):
            atheris.instrument_func(value)


def fuzz(parser, seconds):
    read, seeds = PARSERS[parser]
    (corpus := WORK / parser).mkdir(parents=True, exist_ok=True)
    for index, seed in enumerate(seeds()):
        (corpus / f"seed-{index}").write_bytes(seed)

    def try_input(data):
        try:
            read(data)
        except Sat2CliqueError as error:
            assert str(error)  # noqa: PT017

    instrument()
    warnings.simplefilter("ignore")
    limits = [f"-max_total_time={seconds}", "-max_len=4096", "-timeout=20", "-rss_limit_mb=2048"]
    atheris.Setup([sys.argv[0], *limits, f"-artifact_prefix={corpus}-", str(corpus)], try_input)
    atheris.Fuzz()


def run_apart(seconds, parser):
    command = [sys.executable, __file__, seconds, parser]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    print(parser, *done.stderr.splitlines()[-1:], flush=True)
    if done.returncode:
        print(done.stdout[-3000:], flush=True)
    elif " cov: " not in done.stderr:
        print(parser, "ran without coverage to guide it", flush=True)
        return 1
    return done.returncode


if __name__ == "__main__":
    duration, *chosen = sys.argv[1:]
    if len(chosen) == 1:
        fuzz(chosen[0], duration)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        sys.exit(any(list(pool.map(partial(run_apart, duration), chosen or PARSERS))))
