"""``solve --core``."""

import textwrap

from sat2clique.budget import TimeUp
from sat2clique.cli._run import Run
from sat2clique.errors import CertificateError, Sat2CliqueError, TimeLimitError
from sat2clique.formats.clause_writing import write_cnf
from sat2clique.formula import Formula
from sat2clique.incremental.mus import CUT_SHORT, minimal_core
from sat2clique.wording import counted


def write_core(run: Run, formula: Formula, path: str) -> None:
    """If that fails, the run's answer is still worth printing."""
    try:
        indices = minimal_core(formula, run.budget)
        if indices is None:
            raise CertificateError("the search for a core found a model, against the first search")
        numbers = [index + 1 for index in indices]
        comments = ["a minimal unsatisfiable core. The numbers of its clauses, from 1:"]
        comments += textwrap.wrap(" ".join(map(str, numbers)), 78)
        core = Formula((formula.clauses[i] for i in indices), formula.variables)
        write_cnf(core, path, comments=comments)
    except TimeUp:
        run.failure = run.failure or TimeLimitError(f"{CUT_SHORT}, so {path} was not written")
    except Sat2CliqueError as error:
        run.failure = run.failure or error
    else:
        run.fields["core_clauses"] = numbers
        run.remarks.append(f"wrote a minimal core of {counted(len(numbers), 'clause')}")
