"""What the caller, or PySAT, calls the variables of a formula."""

from collections.abc import Mapping
from typing import Any

from sat2clique.errors import ArgumentError
from sat2clique.interop.foreign import is_instance
from sat2clique.wording import printable


def variable_names(names: Any, variables: set[int]) -> dict[int, str]:
    """The text for each of the variables that has a name in a mapping or a PySAT IDPool."""
    names = getattr(names, "id2obj", names)
    if not isinstance(names, Mapping):
        raise ArgumentError(f"names must be a mapping or an IDPool, not {type(names).__name__}")
    for key in names:
        if not hasattr(key, "__index__") or key < 1:
            raise ArgumentError(f"the keys of names are variables, from 1, not {key!r:.40}")
    texts = {variable: _text(names[variable]) for variable in variables if variable in names}
    return {variable: printable(text) for variable, text in texts.items() if text}


def atom_names(formula: Any) -> dict[int, str]:
    """The names in a PySAT formula of atoms, whose clauses have been read. Others have none."""
    if not _is_pysat(formula, "Formula") or _is_pysat(formula, "CNF"):
        return {}
    return {atom.name: _text(atom) for atom in formula.atoms() if _is_pysat(atom, "Atom")}


def _text(name: Any) -> str:
    """PySAT's pool also holds subformulas and numbered atoms, and those stay unnamed."""
    if _is_pysat(name, "Atom"):
        return "" if isinstance(name.object, int) else str(name.object)
    return "" if name is None or _is_pysat(name, "Formula") else str(name)


def _is_pysat(value: object, kind: str) -> bool:
    return is_instance(value, "pysat.formula", kind)
