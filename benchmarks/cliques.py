"""The three questions on bare graphs, against Cliquer and igraph. One thread on each side."""

import io
import random
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

from benchmarks.harness import Row, expect, read_table, timed
from sat2clique import (
    Graph,
    Reduction,
    Status,
    count_maximal_cliques,
    find_clique,
    maximal_cliques,
    maximum_clique,
    read_graph,
    reduce_to_clique,
    solve,
    write_graph,
)

LIMIT = 10.0


@dataclass(frozen=True)
class Case:
    """A graph and what is published about it."""

    name: str
    graph: Graph
    least: int = 0  # bounds on the clique number
    most: int = sys.maxsize
    maximal_cliques: int | None = None


def measure(data: Path | None) -> Iterator[Row]:
    if data:
        cases = list(published(data))
        dimacs = [case for case in cases if case.name.startswith("dimacs-clique/ascii/")]
        yield against_cliquer("dimacs-clique/ascii", dimacs)
        yield proved("the other graphs", [case for case in cases if case not in dimacs])
        yield proved("frb30", [case for case in cases if "mis/frb30" in case.name])
        yield from against_igraph([case for case in cases if case.maximal_cliques])
        for folder in "cbs", "uuf100-430":
            files = sorted((data / "satlib" / folder).glob("*.cnf"))
            yield shuffled(folder, [reduce_to_clique(file) for file in files])
    else:
        hard = [(300, 0.5), (200, 0.7), (150, 0.8), (100, 0.9)]
        yield against_cliquer("random graphs", [random_case(*shape) for shape in hard])
        yield from against_igraph([random_case(*s) for s in [(200, 0.5), (1000, 0.1), (60, 0.8)]])
        yield shuffled("random formulas", [random_reduction(seed) for seed in range(20)])
    yield million_vertices()


def published(data: Path) -> Iterator[Case]:
    for row in read_table(data / "graphs.tsv"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graph = read_graph(data / row["file"])
        size = int(row["clique_number"])
        yield Case(
            row["file"],
            graph if row["of"] == "graph" else graph.complement(),
            size,
            size if row["bound"] == "exact" else sys.maxsize,
            int(row["maximal_cliques"]) if row["maximal_cliques"] else None,
        )


def random_case(count: int, density: float) -> Case:
    rng = random.Random(count)
    edges = [pair for pair in combinations(range(count), 2) if rng.random() < density]
    return Case(f"G({count}, {density})", Graph(count, edges))


def random_reduction(seed: int) -> Reduction:
    rng = random.Random(seed)
    return reduce_to_clique(
        [[rng.choice((v, -v)) for v in rng.sample(range(1, 101), 3)] for _ in range(430)]
    )


def clique_number(case: Case, graph: Graph | Path) -> tuple[int | None, float]:
    """Ours, if it is proved in time, and the seconds. A path is read within them."""
    clique, seconds = timed(
        lambda: maximum_clique(
            read_graph(graph) if isinstance(graph, Path) else graph, timeout=LIMIT, threads=1
        )
    )
    size = len(clique.vertices)
    expect(size <= case.most and (size >= case.least or not clique.proved), case.name)
    return (size, seconds) if clique.proved else (None, 2 * LIMIT)


def proved(name: str, cases: list[Case]) -> Row:
    results = [clique_number(case, case.graph) for case in cases]
    times = [seconds for size, seconds in results if size is not None]
    note = f"{len(times)} of {len(cases)} proved, the slowest in {max(times, default=0):.2g} s"
    return Row(f"Maximum clique, {name}, {LIMIT:g} s limit", note=note)


def against_cliquer(name: str, cases: list[Case]) -> Row:
    """Both read the same file. The ratio is over the graphs that Cliquer finishes."""
    if not shutil.which("cliquer"):
        row = proved(name, cases)
        return Row(row.work, note=f"{row.note}; Cliquer is not installed")
    ours = theirs = 0.0
    we_proved = it_proved = 0
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "graph.clq")
        for case in cases:
            write_graph(case.graph, file)
            size, seconds = clique_number(case, file)
            their_size, their_seconds = timed(partial(cliquer, file))
            we_proved += size is not None
            if their_size is not None:
                expect(size in (None, their_size), case.name)
                it_proved += 1
                ours, theirs = ours + seconds, theirs + their_seconds
    note = f"{we_proved} of {len(cases)} proved; Cliquer {it_proved}, and the times are for those"
    return Row(f"Maximum clique, {name}, {LIMIT:g} s limit", "Cliquer", ours, theirs, 0.2, note)


def cliquer(file: Path) -> int | None:
    command = ["cliquer", "--quiet", "--quiet", "--unweighted", str(file)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=LIMIT, check=True)
    except subprocess.TimeoutExpired:
        return None
    return int(re.findall(r"size=(\d+)", done.stdout)[0])


def against_igraph(cases: list[Case]) -> Iterator[Row]:
    """Each side starts from its own graph in memory, and a listing is kept whole in a list."""
    if not find_spec("igraph"):
        yield Row("Maximal cliques", note="skipped: pip install --group bench")
        return
    import igraph

    listing = counting = theirs = 0.0
    total = 0
    for case in cases:
        peer = igraph.Graph(case.graph.vertex_count, list(case.graph.edges()))
        expected, seconds = timed(peer.maximal_cliques)
        theirs += seconds
        size, digest = len(expected), sum(hash(frozenset(clique)) for clique in expected)
        del expected
        found, seconds = timed(partial(all_cliques, case.graph))
        listing += seconds
        expect(digest == sum(hash(frozenset(clique)) for clique in found), case.name)
        del found
        count, seconds = timed(partial(count_maximal_cliques, case.graph, threads=1))
        counting += seconds
        expect(count == size == (case.maximal_cliques or size), case.name)
        total += count
    note = f"{total:,} cliques in {len(cases)} graphs"
    yield Row("Listing all maximal cliques into Python", "igraph", listing, theirs, 0.5, note)
    note = "igraph's Python interface counts by listing"
    yield Row("Counting them", "igraph", counting, theirs, 0.1, note)


def all_cliques(graph: Graph) -> list[list[int]]:
    return list(maximal_cliques(graph))


def shuffled(name: str, reductions: list[Reduction]) -> Row:
    """Each graph goes through a file that keeps no trace of its clauses."""
    rng, times = random.Random(0), []
    for reduction in reductions:
        count = reduction.graph.vertex_count
        moved = rng.sample(range(count), count)
        lacking = [(moved[u], moved[v]) for u, v in reduction.graph.complement().edges()]
        file = io.BytesIO()
        write_graph(Graph(count, lacking).complement(), file, format="binary")
        graph = read_graph(io.BytesIO(file.getvalue()))
        clique, seconds = timed(partial(find_clique, graph, reduction.k, timeout=LIMIT, threads=1))
        if clique.proved:
            satisfiable = solve(reduction.formula).status is Status.SAT
            expect((len(clique.vertices) == reduction.k) == satisfiable, name)
            times.append(seconds)
    slowest = max(times, default=0)
    note = f"{len(times)} of {len(reductions)} settled, the slowest in {slowest:.2g} s"
    return Row(f"Is there a k-clique? Shuffled graphs of {name}", note=note)


def million_vertices() -> Row:
    """The whole command, on a file with skewed degrees and a planted clique."""
    rng, count, edges = random.Random(0), 10**6, 5 * 10**6
    planted = sorted(rng.sample(range(1, count + 1), 30))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.clq")
        with path.open("w") as file:
            file.write(f"p edge {count} {edges}\n")
            file.writelines(f"e {u} {v}\n" for u, v in combinations(planted, 2))
            for _ in range(edges - len(planted) * (len(planted) - 1) // 2):
                u, v = (1 + int(count * rng.random() ** 2) for _ in range(2))
                file.write(f"e {u} {v}\n")
        vertices, seconds, megabytes = whole_command(path)
    expect(vertices == planted, "the large graph")
    work = "Maximum clique, 10⁶ vertices and 5 million edges, with reading"
    return Row(work, ours=seconds, note=f"{megabytes:.0f} MB at the peak")


def whole_command(path: Path, *flags: str) -> tuple[list[int], float, float]:
    """The clique that ``sat2clique clique`` proves, its seconds and its peak in megabytes."""
    command = [sys.executable, "-m", "sat2clique", "clique", "--threads", "1", *flags, str(path)]
    # A child's peak starts at its parent's size, so a small process is put in between.
    watched = [sys.executable, "-c", _PRINT_PEAK, *command]
    output, seconds = timed(partial(subprocess.check_output, watched, text=True))
    *_, answer, peak = output.splitlines()
    expect("proved" in output, path.name)
    megabytes = int(peak) / (2**20 if sys.platform == "darwin" else 2**10)
    return list(map(int, answer.split()[1:])), seconds, megabytes


_PRINT_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
