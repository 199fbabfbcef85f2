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
        # PySAT's Solver takes a name first. By __init__, that would clash with `bootstrap_with`.
        # This is not in Solver, whose signature it would hide, and it spares a user's subclass.
        positional = isinstance(first, str) and first.replace("-", "").isalnum()
        if cls.__base__ is Unsupported and (positional or name != NAME):
            given = first if positional else name
            raise ArgumentError(
                f"this Solver takes clauses, and no name such as {given!r:.60}. To choose a solver "
                "by name, call register_with_pysat() and use PySAT's Solver"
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
