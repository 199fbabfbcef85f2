"""Two-phase run to its end on the graphs of 20-variable formulas, against an untuned program.

That program is looked for in `baselines/`, beside the data folder. Without it, the peer is our own
kernel on one thread, with no vector instructions past the portable ones.
"""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import generators
from benchmarks.harness import Row, expect, timed
from sat2clique import Graph, reduce_to_clique, write_graph
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines import two_phase


def measure(data: Path | None) -> Iterator[Row]:
    if data is None:
        graphs = [reduce_to_clique(generators.uniform(seed, 20, 4.55)).graph for seed in range(10)]
    else:
        graphs = [reduce_to_clique(f).graph for f in sorted(data.glob("satlib/uf20-91/*.cnf"))]
    source = data and data.parent / "baselines" / "two_phase_plain.cpp"
    if source and source.exists():
        peer, theirs = "untuned C++", run_baseline(source, graphs)
    else:
        native.limit_vectors(native.Vectors.portable)
        peer, theirs = "our portable path", [run_ours(graph, 1) for graph in graphs]
        native.limit_vectors(native.supported_vectors())

    for threads, target in (1, 0.5), (2, 0.2):
        ours = [run_ours(graph, threads) for graph in graphs]
        expect([size for size, _ in ours] == [size for size, _ in theirs], "two-phase's sizes")
        yield Row(
            f"Two-phase to its end on {len(graphs)} graphs of 273 vertices, threads: {threads}",
            peer,
            sum(seconds for _, seconds in ours),
            sum(seconds for _, seconds in theirs),
            target if peer == "untuned C++" else None,
        )


def run_ours(graph: Graph, threads: int) -> tuple[int, float]:
    run, seconds = timed(lambda: two_phase.search(graph, None, Budget(threads=threads)))
    return len(run.clique), seconds


def run_baseline(source: Path, graphs: list[Graph]) -> list[tuple[int, float]]:
    """The program reports its largest clique, and its time without reading."""
    results = []
    with tempfile.TemporaryDirectory() as folder:
        program, file = Path(folder, "plain"), Path(folder, "graph.clq")
        subprocess.run(["g++", "-O3", "-march=native", source, "-o", program], check=True)
        for graph in graphs:
            write_graph(graph, file)
            largest, _, seconds = subprocess.check_output([program, file]).split()
            results.append((int(largest), float(seconds)))
    return results
