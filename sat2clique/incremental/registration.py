"""Our name among PySAT's solvers."""

from functools import wraps
from typing import Any

from sat2clique.incremental.solver import NAME, Solver


def register_with_pysat() -> None:
    """From now on, in this process, ``"sat2clique"`` is the name of a solver in PySAT.

    Any program that passes a solver's name to ``pysat.solvers.Solver`` can then run on
    ``sat2clique.Solver``. Every other name stays PySAT's own. A second call changes nothing.

    >>> from pysat.examples.rc2 import RC2
    >>> from pysat.formula import WCNF
    >>> register_with_pysat()
    >>> formula = WCNF()
    >>> formula.append([1, 2])
    >>> formula.extend([[-1], [-2]], weights=[3, 5])
    >>> RC2(formula, solver="sat2clique").compute()
    [1, -2]
    """
    from pysat import solvers

    if hasattr(solvers.SolverNames, NAME):
        return
    # PySAT has no registry. Its Solver holds a back end, which `new` chooses by name.
    their_new = solvers.Solver.new

    @wraps(their_new)
    def new(self: Any, name: str = "m22", *arguments: Any, **keywords: Any) -> None:
        if self.solver or name.lower() != NAME:
            their_new(self, name, *arguments, **keywords)
            return
        for option in "native_card", "sync_with":  # PySAT drops them for back ends without them
            keywords.pop(option, None)
        self.solver = Solver(*arguments, **keywords)

    solvers.Solver.new = new
    setattr(solvers.SolverNames, NAME, (NAME,))
