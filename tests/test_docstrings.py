"""A public function's docstring stands alone in help(), so it names each parameter."""

import inspect

import pytest

import sat2clique

FUNCTIONS = {name for name in sat2clique.__all__ if inspect.isfunction(getattr(sat2clique, name))}


@pytest.mark.parametrize("name", sorted(FUNCTIONS))
def test_each_parameter_is_named(name):
    function = getattr(sat2clique, name)
    text = inspect.getdoc(function)
    assert [p for p in inspect.signature(function).parameters if f"``{p}``" not in text] == []
