"""Graphs on which an optimum is easy to find and hard to prove. One thread.

They are independent sets of sparse graphs, and graphs that are built to defeat colouring.
"""

import random
import sys
import tempfile
import warnings
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

from benchmarks.cliques import Case, proved, whole_command
from benchmarks.harness import Row, expect, read_table
from sat2clique import Graph, read_graph

FOLDERS = "pace2019", "evil", "protein", "sloane"


def measure(data: Path | None) -> Iterator[Row]:
    if data:
        for folder in FOLDERS:
            yield proved(folder, list(published(data, folder)))
    else:
        shapes = [(200, 8), (1000, 3), (10**5, 2.5)]
        yield proved("complements of sparse graphs", [sparse_case(*shape) for shape in shapes])
        yield proved("blocks that defeat colouring", [blocks_case(k) for k in (10, 20, 40, 60)])
    yield proved("complements of cubic graphs", [cubic_case(200, seed) for seed in range(5)])
    yield million_vertices()


def published(data: Path, folder: str) -> Iterator[Case]:
    for row in read_table(data / "hard-graphs.tsv"):
        if row["file"].startswith(f"{folder}/"):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                graph, size = read_graph(data / row["file"]), int(row["value"] or 0)
            yield Case(
                row["file"],
                graph if row["problem"] == "clique" else graph.complement(),
                size,
                size if row["bound"] == "exact" else sys.maxsize,
            )


def random_edges(count: int, degree: float) -> list[tuple[int, int]]:
    rng = random.Random(0)
    pairs = ((rng.randrange(count), rng.randrange(count)) for _ in range(int(count * degree / 2)))
    return [(u, v) for u, v in pairs if u != v]


def sparse_case(count: int, degree: float) -> Case:
    graph = Graph(count, random_edges(count, degree))
    return Case(f"{count} vertices of degree {degree}", graph.complement())


def cubic_case(count: int, seed: int) -> Case:
    """A ring and a random matching. The rules can do little until a vertex is chosen."""
    ends = random.Random(seed).sample(range(count), count)
    edges = [(v, (v + 1) % count) for v in range(count)]
    edges += zip(ends[::2], ends[1::2], strict=True)
    return Case(f"cubic graph {seed}", Graph(count, edges).complement())


def blocks_case(copies: int) -> Case:
    """Copies of Grötzsch's graph, which has no triangle and needs four colours.

    98% of the pairs between them are edges, and among those are all that join their first edges.
    """
    ring = [(v, (v + 1) % 5) for v in range(5)]
    block = Graph(11, [e for u, v in ring for e in [(u, v), (u, v + 5), (v, u + 5), (u + 5, 10)]])
    rng, count, lacking = random.Random(copies), 11 * copies, set(block.complement().edges())
    names = rng.sample(range(count), count)

    def is_non_edge(u: int, v: int) -> bool:
        if u // 11 == v // 11:
            return (u % 11, v % 11) in lacking
        return max(u % 11, v % 11) > 1 and rng.random() < 0.02

    pairs = [(names[u], names[v]) for u, v in combinations(range(count), 2) if is_non_edge(u, v)]
    return Case(f"{copies} blocks", Graph(count, pairs).complement(), 2 * copies, 2 * copies)


def million_vertices() -> Row:
    count = 10**6
    edges = [(u + 1, v + 1) for u, v in random_edges(count, 2.5)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.clq")
        with path.open("w") as file:
            file.write(f"p edge {count} {len(edges)}\n")
            file.writelines(f"e {u} {v}\n" for u, v in edges)
        vertices, seconds, megabytes = whole_command(path, "--complement")
    chosen = set(vertices)
    expect(not any(u in chosen and v in chosen for u, v in edges), "the large independent set")
    work = "Maximum independent set, 10⁶ vertices of average degree 2.5, with reading"
    return Row(work, ours=seconds, note=f"{megabytes:.0f} MB at the peak")
