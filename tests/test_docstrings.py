"""A public function's docstring stands alone in help(), so it names each parameter."""

import inspect

import pytest

import sat2clique

# These do not yet name every parameter.
INCOMPLETE = {
    *("find_clique", "maximum_clique", "maximum_weight_clique"),
    *("maximum_cliques", "maximal_cliques", "count_maximal_cliques"),
}
FUNCTIONS = {name for name in sat2clique.__all__ if inspect.isfunction(getattr(sat2clique, name))}


@pytest.mark.parametrize("name", sorted(FUNCTIONS - INCOMPLETE))
def test_each_parameter_is_named(name):
    function = getattr(sat2clique, name)
    parameters = inspect.signature(function).parameters
    assert [p for p in parameters if f"``{p}``" not in function.__doc__] == []
