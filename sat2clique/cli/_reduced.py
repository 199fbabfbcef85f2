"""The files of a reduction: its graph with comments, its labels, and where each of them goes."""

import os
from collections.abc import Iterable, Iterator, Mapping

from sat2clique.errors import ArgumentError, InputError, OutputError, warn
from sat2clique.formats.files.folders import walk
from sat2clique.formats.files.names import names_a_formula, names_wcnf, split_suffix
from sat2clique.formats.files.target import is_stream, open_output, refuse_clashes
from sat2clique.formats.graphs.any_format import require_writable_size, write_graph
from sat2clique.formats.graphs.registry import FORMATS, format_of_name
from sat2clique.reduction import Reduction, WeightedReduction
from sat2clique.wording import counted


def write_reduction(
    reduction: Reduction, target: str, format: str, complement: bool, labels: Iterable[int] = ()
) -> None:
    """``labels`` become an attribute of the nodes, in the formats that NetworkX writes."""
    graph = reduction.graph.complement() if complement else reduction.graph
    require_writable_size(graph, format, "no --complement" if complement else "--complement")
    if not (dumps := FORMATS[format].dumps):
        write_graph(graph, target, format=format, comments=_comments(reduction, format, complement))
        return
    import networkx

    annotated = reduction.to_networkx(complement=complement)
    networkx.set_node_attributes(annotated, dict(enumerate(labels)), "label")
    # The readers of a gpickle use its nodes as indices. GraphML counts from 1, as `lift` does.
    if format == "graphml":
        annotated = networkx.relabel_nodes(annotated, {v: v + 1 for v in range(len(annotated))})
    with open_output(target) as write:
        write(dumps(annotated))


def write_labels(
    reduction: Reduction, clique: Iterable[int], graph_path: str, format: str, complement: bool
) -> None:
    """A line for each vertex, as KaMIS writes it: 1 if it is in the solution, and 0 if not."""
    lines = bytearray(b"0\n" * reduction.graph.vertex_count)
    for vertex in clique:
        lines[2 * vertex] = ord("1")
    for path in labels_paths(graph_path, format):
        with open_output(path) as write:
            write(bytes(lines))
    if format == "gpickle":
        write_reduction(reduction, graph_path, format, complement, map(int, lines.split()))


def labels_paths(graph_path: str, format: str) -> list[str]:
    """STEM.result, and beside a gpickle also the name that DIFUSCO's loader looks for."""
    stem, suffix = split_suffix(graph_path)
    stem = stem.removesuffix(".clq") if suffix == ".b" else stem
    return [f"{stem}.result", *([f"{stem}_unweighted.result"] if format == "gpickle" else [])]


def plan(paths: Iterable[str], folder: str, format: str) -> dict[str, str]:
    """The formula of each graph file to be written. Subfolders keep their places."""
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise OutputError(f"{folder}: several graphs need a folder, and this is a file")
    if not os.path.exists(folder) and format_of_name(folder):
        raise ArgumentError(f"{folder}: several graphs need a folder, and this names a file")
    suffix = ".clq.b" if format == "binary" else FORMATS[format].suffixes[0]
    jobs: dict[str, str] = {}
    for path in paths:
        for source, name in _formulas(path):
            target = os.path.join(folder, split_suffix(name)[0] + suffix)
            if os.path.normpath(jobs.setdefault(target, source)) != os.path.normpath(source):
                raise OutputError(f"{target}: both {jobs[target]} and {source} would go here")
    return jobs


def require_room(jobs: Mapping[str, str], format: str, labels: bool) -> None:
    """Before anything is written, refuse outputs that would replace an input or each other.

    Labels may have taken hours to find, so they are never deleted unless new ones are asked for.
    """
    targets = list(jobs)
    for target in jobs:
        is_file = target != "-" and not is_stream(target)
        if labels and not is_file:
            raise OutputError(f"{target}: labels go beside the graph, so it must be a regular file")
        if labels:
            targets += labels_paths(target, format)
        elif is_file and (former := list(filter(os.path.exists, labels_paths(target, "gpickle")))):
            raise OutputError(
                f"{former[0]}: these labels are a former graph's, and would lie beside the new "
                "one. Delete them, or give --labels to replace them"
            )
    refuse_clashes(targets, jobs.values())


def _formulas(path: str) -> list[tuple[str, str]]:
    """Each formula at a path, and its name below that path."""
    if path == "-":
        raise ArgumentError("standard input has no name, so -o must be a file")
    if not os.path.isdir(path):
        return [(path, os.path.basename(path))]
    found, others = list[str](), list[str]()
    for entry in walk(path, follow_links=False):
        if isinstance(entry, InputError):
            raise entry
        is_formula = names_a_formula(entry) or names_wcnf(entry)
        is_hidden = os.path.basename(entry).startswith(".")
        (found if is_formula and not is_hidden else others).append(entry)
    if not found:
        raise InputError("the folder holds no .cnf, .dimacs or .wcnf file, packed or plain", path)
    if others:
        warn(
            f"left out {counted(len(others), 'entry')}, such as {others[0]}: only files "
            "that end in .cnf, .dimacs or .wcnf are taken, and no hidden file or link to a folder",
            path,
        )
    return [(source, os.path.relpath(source, path)) for source in sorted(found)]


def _comments(reduction: Reduction, format: str, complement: bool) -> Iterator[str]:
    if format == "edgelist":
        return  # many readers take nothing but pairs
    goal = "an independent set" if complement else "a clique"
    if isinstance(reduction, WeightedReduction):
        hard = len(reduction.problem.hard)
        yield f"The hard clauses can hold exactly if there is {goal} that weighs hard or more."
        yield "The least cost is then total, less the weight of the heaviest."
        yield f"hard = {hard * reduction.top}"
        yield f"total = {hard * reduction.top + reduction.top - 1}"
        yield f"The first {hard} clauses are the hard ones."
    else:
        yield f"The formula is satisfiable exactly if there is {goal} of size k."
        yield f"k = {reduction.k}"
    if format in ("dimacs", "binary"):
        vertex = 0
        for index, clause in enumerate(reduction.formula.clauses, 1):
            for literal in clause:
                vertex += 1
                yield f"vertex {vertex} clause {index} literal {literal}"
