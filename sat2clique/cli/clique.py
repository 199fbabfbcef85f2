import signal
import sys
from typing import Any, NoReturn

import click

from sat2clique.budget import Budget, TimeUp
from sat2clique.cli import _options as options
from sat2clique.cli._signals import stop_on
from sat2clique.cli.output import cliques as printed
from sat2clique.cli.output import emit
from sat2clique.cli.output.answer import EXIT_CODES
from sat2clique.cli.output.progress import heartbeat, showing_progress
from sat2clique.cliques.heaviest import WeightedClique, require_weights, search_weighted
from sat2clique.cliques.largest import Clique, best_found
from sat2clique.cliques.listing import count_cliques, largest_size, list_cliques, sizes_between
from sat2clique.engines import Engine
from sat2clique.engines.clique.exact import Sizes
from sat2clique.errors import InputError, TimeLimitError
from sat2clique.formats.files.source import open_input
from sat2clique.formats.files.target import refuse_clashes
from sat2clique.formats.graphs.any_format import parse_graph
from sat2clique.graph import Graph

_SIZE = click.IntRange(min=0)
_NO_WEIGHTS = (
    "--weighted needs weights on the vertices, and this graph has none: give them on DIMACS lines "
    "'n VERTEX WEIGHT', in METIS, or as the nodes' attribute 'weight' in GraphML or GML"
)


@click.command("clique")
@click.argument("file", metavar="GRAPH", type=options.PATH)
@click.option(
    "--size",
    type=_SIZE,
    metavar="K",
    help="Look for a clique of K vertices. Exit 10 if found, 20 if there is none, 0 if unknown.",
)
@click.option("--all", "list_all", is_flag=True, help="List the maximal cliques, one a line.")
@click.option("--count", is_flag=True, help="Print the number of maximal cliques.")
@click.option("--min-size", type=_SIZE, metavar="K", help="Only those of K vertices or more.")
@click.option("--max-size", type=_SIZE, metavar="K", help="Only those of K vertices or fewer.")
@click.option("--largest", is_flag=True, help="Only the maximum cliques.")
@click.option("--weighted", is_flag=True, help="Find the clique whose vertices weigh most.")
@click.option("--complement", is_flag=True, help="Search the complement, for independent sets.")
@options.engine("exact")
@options.timeout()
@options.seed
@options.threads
@click.option("--json", "as_json", is_flag=True, help="Print JSON; with --all, an array a line.")
@options.graph_reading
@options.reading
def command(
    file: str,
    size: int | None,
    list_all: bool,
    count: bool,
    min_size: int | None,
    max_size: int | None,
    largest: bool,
    weighted: bool,
    complement: bool,
    engine: Engine,
    timeout: float | None,
    seed: int,
    threads: int | None,
    as_json: bool,
    format: str | None,
    columns: str | None,
    heading: bool | None,
    **reading: Any,
) -> None:
    """Find a maximum clique of a graph, a heaviest one, or all the maximal ones.

    Prints the vertices on a v line, as the file numbers or names them. After a timeout or Ctrl-C,
    that is the best clique so far.

    \b
    Examples:
      sat2clique clique graph.clq --timeout 60
      sat2clique clique friends.csv --all --min-size 4 | head
      sat2clique clique overlaps.clq --complement --weighted
    """
    if (size is not None) + list_all + count > 1:
        raise click.UsageError("--size, --all and --count are three questions: give one of them")
    if weighted and (size is not None or list_all or count or largest):
        raise click.UsageError(
            "--weighted finds one clique: it cannot go with --size, --all, --count or --largest"
        )
    if engine == "two-phase" and (weighted or largest):
        raise click.UsageError(f"--{'weighted' if weighted else 'largest'} needs the exact engine")
    sizes = _sizes(min_size, max_size, largest, list_all or count)
    refuse_clashes(["-"], [file])
    budget = Budget(timeout, seed, threads)
    stop_on(signal.SIGXCPU, budget.stop)
    try:
        with showing_progress(budget), open_input(file, budget, **reading) as opened:
            graph = parse_graph(opened, format, columns, heading, weighted=weighted)
    except TimeUp:
        if list_all or count:
            raise TimeLimitError("the time limit came before the graph was read") from None
        nothing = Clique[int]([], False, "exact" if engine == "auto" else engine)
        if weighted:
            nothing = WeightedClique([], False, "exact", weight=0)
        _answer(None, nothing, size, budget, as_json)
    weights = require_weights(graph, InputError(_NO_WEIGHTS, opened.name)) if weighted else ()
    if not (list_all or count or as_json):
        emit([printed.reading_line(opened, graph)])
    if complement:
        graph = graph.complement()
    if largest:
        with showing_progress(budget):
            sizes = largest_size(graph, budget)

    if list_all:
        # No progress line here: it would be drawn over a listing on the same terminal.
        found = list_cliques(graph, sizes, engine, budget)
        emit(printed.listing(graph.labels, found, as_json))
    elif count:
        with showing_progress(budget):
            total = count_cliques(graph, sizes, engine, budget)
        line = printed.count_json(total, engine, budget.elapsed) if as_json else b"%d\n" % total
        emit([line])
    else:
        with showing_progress(budget, report=None if as_json else heartbeat(budget)):
            clique = (
                search_weighted(graph, weights, budget)
                if weighted
                else best_found(graph, size, engine, budget)
            )
        _answer(graph, clique, size, budget, as_json)


def _sizes(least: int | None, most: int | None, largest: bool, listed: bool) -> Sizes:
    bounded = least is not None or most is not None
    if (bounded or largest) and not listed:
        raise click.UsageError("--min-size, --max-size and --largest go with --all or --count")
    if bounded and largest:
        raise click.UsageError(
            "--largest sets the size: it cannot go with --min-size or --max-size"
        )
    if least is not None and most is not None and least > most:
        raise click.UsageError(f"--min-size {least} is above --max-size {most}")
    return sizes_between(least, most)


def _answer(
    graph: Graph | None, clique: Clique[int], size: int | None, budget: Budget, as_json: bool
) -> NoReturn:
    if as_json:
        emit([printed.answer_json(graph, clique, size, budget.elapsed)])
    else:
        emit(printed.answer_lines(graph, clique, size, budget.elapsed, not budget.remaining))
    if clique.interrupted:
        raise KeyboardInterrupt
    sys.exit(0 if size is None else EXIT_CODES[printed.status_of(clique, size)])
