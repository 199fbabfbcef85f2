"""What a program may ask of PySAT's solvers, and Solver does not offer."""

from collections.abc import Callable
from typing import Any, NoReturn

from sat2clique.errors import ArgumentError

NAME = "sat2clique"


def _refusal(feature: str) -> Callable[..., NoReturn]:
    def refuse(*_arguments: object, **_keywords: object) -> NoReturn:
        """Not offered: raises NotImplementedError."""
        raise NotImplementedError(f"sat2clique does not support {feature}")

    return refuse


class Unsupported:
    """Each method raises NotImplementedError, as on those of PySAT's back ends that lack it."""

    def __new__(cls, first: object = None, /, *_: object, name: object = NAME, **__: object) -> Any:
        """PySAT's Solver takes a name first, which would clash with ``bootstrap_with`` later on."""
        positional = isinstance(first, str) and first.replace("-", "").isalnum()
        if positional or name != NAME:
            raise ArgumentError(
                f"this Solver takes no name such as {first if positional else name!r}: write "
                "Solver(). To choose by name, call register_with_pysat() and use PySAT's Solver"
            )
        return super().__new__(cls)

    add_atmost = activate_atmost = _refusal(
        "native cardinality constraints: encode them as clauses with pysat.card.CardEnc"
    )
    add_xor_clause = _refusal("XOR clauses: encode them as clauses, and it will find them there")
    dec_budget = _refusal("a limit on decisions: use conf_budget or prop_budget")
    configure = _refusal("other solvers' options")
    process = restore = _refusal("preprocessing as a separate step")
    set_activities = get_activities = _refusal("access to the activities of variables")
    connect_propagator = disconnect_propagator = enable_propagator = disable_propagator = (
        propagator_active
    ) = observe = ignore = reset_observed = is_decision = _refusal("external propagators")
