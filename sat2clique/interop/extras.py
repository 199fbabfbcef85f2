"""Imports of the optional packages, with the remedy when one is missing."""

from importlib import import_module
from typing import Any

from sat2clique.errors import MissingDependencyError

_EXTRA_OF = {
    "distributed": "cluster",
    "numpy": "graphs",
    "scipy": "graphs",
}


def import_extra(module: str, purpose: str) -> Any:
    """Import a module that belongs to an extra. ``purpose`` names what needs it."""
    package = module.partition(".")[0]
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingDependencyError(
            f"{purpose} needs {package}, from the '{_EXTRA_OF[package]}' extra. "
            f"Run: python -m pip install {package}"
        ) from error
