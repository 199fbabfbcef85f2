"""The engines: two-phase, and the exact engine's clique search and SAT search.

They search graphs. The SAT search also takes plain clauses, for incremental solving and MaxSAT, and
checks its certificates against clauses. No engine imports Formula or the reduction.
"""

from typing import Literal, get_args

from sat2clique.errors import ArgumentError

Engine = Literal["auto", "exact", "two-phase"]
ENGINES: tuple[Engine, ...] = get_args(Engine)


def check_engine(engine: object, proof: object = None) -> None:
    """Refuse an unknown engine, or one that cannot write the proof that is asked for."""
    if not isinstance(engine, str) or engine not in ENGINES:
        raise ArgumentError(f"engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    if proof is not None and engine == "two-phase":
        raise ArgumentError("two-phase never proves UNSAT, so a proof needs another engine")
