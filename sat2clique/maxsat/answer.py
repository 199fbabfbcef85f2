"""What solving a MaxSAT problem gives."""

from dataclasses import dataclass, field
from functools import cached_property

from sat2clique.formula import Model
from sat2clique.solution import Solution, Status


@dataclass(frozen=True, eq=False)
class MaxSatSolution:
    """The best model that was found, and what is known of the best there is.

    ``status`` is that of the hard clauses. ``cost`` is the weight of the soft clauses that the
    model leaves false, and no model costs less than ``lower_bound``. Both are None for UNSAT, and
    ``cost`` is for UNKNOWN. ``interrupted`` is true for the ``best`` of an Interrupted.
    """

    status: Status
    cost: int | None = None
    lower_bound: int | None = 0
    seconds: float = 0.0
    interrupted: bool = False
    _model: Model | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        """Whether there is a model. UNKNOWN must not pass for either answer."""
        return bool(Solution(self.status))

    @property
    def proved(self) -> bool:
        """Whether the model is a best one, or the hard clauses have none."""
        return self.cost == self.lower_bound

    @cached_property
    def model(self) -> list[int] | None:
        """For SAT, a signed integer for every variable, as in PySAT. It is built on first use."""
        return None if self._model is None else self._model.literals()


def stored_model(solution: MaxSatSolution) -> Model | None:
    """The model as it is stored, so that it can be streamed."""
    return solution._model  # noqa: SLF001
