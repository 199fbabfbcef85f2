"""Several result files as one report: parts of one experiment, or experiments to compare."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from sat2clique.checking.rows.results import ResultFile
from sat2clique.checking.rows.row import CheckRow
from sat2clique.errors import InputError


def read_experiments(paths: Sequence[str]) -> dict[str, list[CheckRow]]:
    """The rows under the name of their file, or all under "" if no two files share a formula."""
    experiments = {path: _read(path) for path in dict.fromkeys(paths)}
    _unify_paths(list(experiments.values()))
    _tell_contents_apart(list(experiments.values()))
    formulas = [{row.file for row in rows} for rows in experiments.values()]
    if sum(map(len, formulas)) == len(set().union(*formulas)):
        return {"": [row for rows in experiments.values() for row in rows]}
    named = {os.path.basename(path): rows for path, rows in experiments.items()}
    return named if len(named) == len(experiments) else experiments


def _read(path: str) -> list[CheckRow]:
    if not (rows := ResultFile(path, resume=True, force=False).read()):
        raise InputError("this file has no rows", path)
    return rows


def _unify_paths(experiments: Sequence[list[CheckRow]]) -> None:
    """Another machine has a formula at another path. Its name and content tell it all the same."""
    first_path: dict[tuple[str, str | None], str] = {}
    for rows in experiments:
        paths: defaultdict[tuple[str, str | None], set[str]] = defaultdict(set)
        for row in rows:
            paths[os.path.basename(row.file), row.sha256].add(row.file)
        for index, row in enumerate(rows):
            identity = os.path.basename(row.file), row.sha256
            if len(paths[identity]) == 1 and first_path.setdefault(identity, row.file) != row.file:
                rows[index] = replace(row, file=first_path[identity])


def _tell_contents_apart(experiments: Sequence[list[CheckRow]]) -> None:
    """Where one path has held several formulas, the start of its hash joins the name of each."""
    hashes: defaultdict[str, set[str | None]] = defaultdict(set)
    for row in chain(*experiments):
        hashes[row.file].add(row.sha256)
    for rows in experiments:
        for index, row in enumerate(rows):
            if row.sha256 and len(hashes[row.file] - {None}) > 1:
                rows[index] = replace(row, file=f"{row.file} ({row.sha256[:8]})")
