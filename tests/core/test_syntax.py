import ast
import gc
from contextlib import contextmanager

import pytest

from betaframe.core.expressions import parse
from betaframe.core.syntax import syntax_tree
from betaframe.study.schema import json_schema


@contextmanager
def collections_that_parse():
    def parse_as_a_traceback_does(phase, details):
        ast.parse("1")

    thresholds = gc.get_threshold()
    gc.callbacks.append(parse_as_a_traceback_does)
    gc.set_threshold(50)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.remove(parse_as_a_traceback_does)


def test_an_expression_is_read_while_every_collection_parses_something_else():
    names = [f"W{number}" for number in range(100)]
    with collections_that_parse():
        expression = parse(" + ".join(names))
    assert set(expression.names) == set(names)


@pytest.mark.slow
def test_the_schema_is_made_while_every_collection_parses_something_else():
    undisturbed = json_schema()
    with collections_that_parse():
        assert json_schema() == undisturbed


@pytest.mark.parametrize("collecting", [True, False])
def test_bad_code_leaves_the_collector_as_it_was(collecting):
    (gc.enable if collecting else gc.disable)()
    try:
        with pytest.raises(SyntaxError):
            syntax_tree("(")
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
