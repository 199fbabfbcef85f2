"""What ``clique`` prints."""

import json
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache

from sat2clique.cli.output.answer import STATUS_LINES
from sat2clique.cliques.heaviest import WeightedClique
from sat2clique.cliques.largest import Clique
from sat2clique.formats.files.source import Input
from sat2clique.graph import Graph
from sat2clique.solution import Status
from sat2clique.wording import counted, printable

_PLAIN_NAME = re.compile(r'[^\s,"]+')


def reading_line(opened: Input, graph: Graph) -> bytes:
    """The ``c`` line that says how the file was read."""
    sizes = f"{counted(graph.vertex_count, 'vertex')}, {counted(graph.edge_count, 'edge')}"
    skipped = f"; skipped {', '.join(opened.skipped)}" if opened.skipped else ""
    return printable(f"c read as {opened.read_as}: {sizes}{skipped}").encode() + b"\n"


def status_of(clique: Clique[int], size: int) -> Status:
    """Whether there is a clique of that size."""
    if len(clique.vertices) == size:
        return Status.SAT
    return Status.UNSAT if clique.proved else Status.UNKNOWN


def answer_lines(
    graph: Graph | None, clique: Clique[int], size: int | None, seconds: float, timed_out: bool
) -> Iterator[bytes]:
    """``c`` lines, an ``s`` line if a size was asked for, and a ``v`` line unless there is none."""
    if graph:
        yield f"c graph: {graph.vertex_count:,} vertices, {graph.edge_count:,} edges\n".encode()
    yield f"c {_outcome(clique, size, seconds, timed_out)}\n".encode()
    if size is not None:
        yield STATUS_LINES[status_of(clique, size)]
    if graph and not (size is not None and status_of(clique, size) is Status.UNSAT):
        yield " ".join(["v", *(_word(graph.labels[v]) for v in clique.vertices)]).encode() + b"\n"


def answer_json(
    graph: Graph | None, clique: Clique[int], size: int | None, seconds: float
) -> bytes:
    return _json_line(
        size=len(clique.vertices),
        clique=[graph.labels[v] for v in clique.vertices] if graph else [],
        **({"weight": clique.weight} if isinstance(clique, WeightedClique) else {}),
        proved=clique.proved,
        engine=clique.engine,
        seconds=round(seconds, 6),
        interrupted=clique.interrupted,
        **({} if size is None else {"status": status_of(clique, size).value}),
    )


def count_json(count: int, engine: str, seconds: float) -> bytes:
    proved = engine != "two-phase"
    engine = "exact" if proved else engine
    return _json_line(count=count, proved=proved, engine=engine, seconds=round(seconds, 6))


def listing(
    labels: Sequence[Hashable], batches: Iterable[list[list[int]]], as_json: bool
) -> Iterator[bytes]:
    """One clique a line: its vertices with blanks between, or a JSON array of them."""
    spell: Callable[[Hashable], str] = json.dumps if as_json else _word
    name = cache(lambda v: spell(labels[v]))
    before, between, after = ("[", ", ", "]\n") if as_json else ("", " ", "\n")
    for batch in batches:
        yield "".join([before + between.join(map(name, c)) + after for c in batch]).encode()


def _outcome(clique: Clique[int], size: int | None, seconds: float, timed_out: bool) -> str:
    found, took = len(clique.vertices), f"{seconds:.3f} s"
    by = f"by the {clique.engine} engine in {took}"
    if found == size:
        return f"a {size}-clique was found {by}"
    most, has, more = "largest", f"has size {found}", "larger"
    if isinstance(clique, WeightedClique):
        most, has, more = "heaviest", f"has weight {clique.weight} and size {found}", "heavier"
    if clique.proved:
        claim = f"the {most} clique {has}" if size is None else f"there is no {size}-clique"
        return f"{claim}, proved {by}"
    best = f"the {most} clique found {has}"
    if clique.interrupted:
        return f"interrupted after {took}: {best}, and there may be a {more} one"
    if timed_out:
        return f"stopped by the time limit after {took}: {best}, and there may be a {more} one"
    return f"two-phase ran to its end in {took}: {best}, but it misses cliques"


def _word(label: Hashable) -> str:
    """A name that could be taken for several, or that would not print, is a JSON string."""
    name = str(label)
    if not name.isprintable():
        return json.dumps(name)
    return name if _PLAIN_NAME.fullmatch(name) else json.dumps(name, ensure_ascii=False)


def _json_line(**fields: object) -> bytes:
    return json.dumps(fields).encode() + b"\n"
