"""A public function's docstring stands alone in help(), so it names each parameter."""

import inspect
import re

import pytest

import sat2clique

FUNCTIONS = {name for name in sat2clique.__all__ if inspect.isfunction(getattr(sat2clique, name))}


@pytest.mark.parametrize("name", sorted(FUNCTIONS))
def test_each_parameter_is_named(name):
    function = getattr(sat2clique, name)
    text = inspect.getdoc(function)
    arguments = text.partition("Args:\n")[2].partition("\n\n")[0]
    listed = ", ".join(re.findall(r"^    (\w[\w, ]*):", arguments, re.MULTILINE)).split(", ")
    parameters = inspect.signature(function).parameters
    assert [p for p in parameters if p not in listed and f"``{p}``" not in text] == []
