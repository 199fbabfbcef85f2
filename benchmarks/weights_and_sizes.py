"""Heaviest cliques against Cliquer and CP-SAT, and cliques by size against igraph. One thread."""

import random
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from benchmarks.cliques import LIMIT, Case, published, random_case
from benchmarks.hard_graphs import random_edges
from benchmarks.harness import Row, expect, read_table, timed
from sat2clique import (
    Graph,
    maximal_cliques,
    maximum_cliques,
    maximum_weight_clique,
    read_graph,
    write_graph,
)

# The weight of the heaviest clique, if it was proved in time, and the seconds.
Result = tuple[int | None, float]


@dataclass(frozen=True)
class Weighted:
    name: str
    graph: Graph
    optimum: int | None = None


def measure(data: Path | None) -> Iterator[Row]:
    if data:
        rows = read_table(data / "hard-graphs.tsv")
        cases = [
            Weighted(row["file"], read_graph(data / row["file"]), int(row["value"] or 0) or None)
            for row in rows
            if row["problem"] == "weighted-clique"
        ]
        counted = [case for case in published(data) if case.maximal_cliques]
    else:
        cases = [random_weighted(*shape) for shape in [(300, 0.5), (200, 0.7), (100, 0.9)]]
        counted = [random_case(*shape) for shape in [(200, 0.5), (1000, 0.1), (60, 0.8)]]
    yield from by_weight(cases)
    yield large_independent_set()
    yield from by_size(counted)


def random_weighted(count: int, density: float) -> Weighted:
    case = random_case(count, density)
    return Weighted(case.name, Graph(count, case.graph.edges(), weights=random_weights(count)))


def random_weights(count: int) -> list[int]:
    return random.Random(1).choices(range(1, 201), k=count)


def by_weight(cases: list[Weighted]) -> Iterator[Row]:
    ours = [heaviest(case.graph) for case in cases]
    for case, (weight, _) in zip(cases, ours, strict=True):
        expect(None in (weight, case.optimum) or weight == case.optimum, case.name)
    times = [seconds for weight, seconds in ours if weight is not None]
    work = f"Maximum weight clique, {LIMIT:g} s limit"
    note = f"{len(times)} of {len(cases)} proved, the slowest in {max(times, default=0):.2g} s"
    yield Row(work, note=note)
    peers = ("Cliquer", shutil.which("cliquer"), cliquer), ("CP-SAT", find_spec("ortools"), cp_sat)
    for name, is_installed, peer in peers:
        if is_installed:
            yield against(work, name, peer, cases, ours)
        else:
            yield Row(work, note=f"{name} is not installed")


def heaviest(graph: Graph) -> Result:
    clique, seconds = timed(partial(maximum_weight_clique, graph, timeout=LIMIT, threads=1))
    return (clique.weight, seconds) if clique.proved else (None, 2 * LIMIT)


def against(
    work: str, name: str, peer: Callable[[Graph], Result], cases: list[Weighted], ours: list[Result]
) -> Row:
    """The ratio is over the graphs that the peer finishes."""
    pairs = []
    for case, (weight, seconds) in zip(cases, ours, strict=True):
        their_weight, their_seconds = peer(case.graph)
        if their_weight is not None:
            expect(weight in (None, their_weight), case.name)
            pairs.append((seconds, their_seconds))
    note = f"the {len(pairs)} that it finishes; it is faster on {sum(a > b for a, b in pairs)}"
    return Row(work, name, sum(a for a, _ in pairs), sum(b for _, b in pairs), 0.2, note)


def cliquer(graph: Graph) -> Result:
    """Less the time to start and to read, which is that of a search for any clique at all."""
    if sum(graph.weights or ()) >= 2**31:  # past its integers
        return None, 0
    with tempfile.TemporaryDirectory() as folder:
        write_graph(graph, file := Path(folder, "graph.clq"))
        command = ["cliquer", "--quiet", "--quiet", str(file)]
        run = partial(subprocess.check_output, text=True, timeout=LIMIT)
        try:
            output, seconds = timed(partial(run, command))
        except subprocess.TimeoutExpired:
            return None, 0
        _, reading = timed(partial(run, [*command, "--min", "1", "--reorder", "none"]))
    return int(re.findall(r"weight=(\d+)", output)[0]), max(seconds - reading, 0)


def cp_sat(graph: Graph) -> Result:
    """A clause for each missing edge, which its presolve merges. Building that is not timed."""
    library = import_module("ortools.sat.python.cp_model")
    model, solver = library.CpModel(), library.CpSolver()
    taken = [model.new_bool_var("") for _ in range(graph.vertex_count)]
    for u, v in graph.complement().edges():
        model.add_bool_or([~taken[u], ~taken[v]])
    total = library.LinearExpr.weighted_sum(taken, graph.weights)
    model.maximize(total)
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, LIMIT
    status, seconds = timed(partial(solver.solve, model))
    return solver.value(total) if status == library.OPTIMAL else None, seconds


def large_independent_set() -> Row:
    count = 10**5
    graph = Graph(count, random_edges(count, 2.5), weights=random_weights(count))
    weight, seconds = heaviest(graph.complement())
    work = "Maximum weight independent set, 10⁵ vertices of average degree 2.5"
    return Row(work, note="not proved") if weight is None else Row(work, ours=seconds)


def by_size(cases: list[Case]) -> Iterator[Row]:
    """Each side starts from its own graph in memory, and a listing is kept whole in a list."""
    if not find_spec("igraph"):
        yield Row("Cliques by size", note="skipped: pip install --group bench")
        return
    import igraph

    largest, nearly = [], []
    for case in cases:
        peer = igraph.Graph(case.graph.vertex_count, list(case.graph.edges()))
        largest.append(
            compare(case, partial(maximum_cliques, case.graph, threads=1), peer.largest_cliques)
        )
        least = len(next(maximum_cliques(case.graph))) - 1
        ours = partial(maximal_cliques, case.graph, min_size=least)
        nearly.append(compare(case, ours, partial(peer.maximal_cliques, min=least)))
    for work, results in (
        ("All maximum cliques", largest),
        ("Maximal cliques from one size below that", nearly),
    ):
        our_time, their_time, total = map(sum, zip(*results, strict=True))
        note = f"{total:,} cliques in {len(cases)} graphs"
        yield Row(work, "igraph", our_time, their_time, 0.1, note)


def compare(
    case: Case, ours: Callable[[], Iterator[list[int]]], theirs: Callable[[], list[list[int]]]
) -> tuple[float, float, int]:
    found, our_time = timed(lambda: list(ours()))
    expected, their_time = timed(theirs)
    expect(sorted(found) == sorted(map(sorted, expected)), case.name)
    return our_time, their_time, len(found)
