import ast
import gc

import pytest

from betaframe.core.expressions import parse
from betaframe.core.syntax import syntax_tree


def test_an_expression_is_read_while_every_collection_parses_something_else():
    def parse_as_a_traceback_does(phase, details):
        ast.parse("1")

    names, thresholds = [f"W{number}" for number in range(100)], gc.get_threshold()
    gc.callbacks.append(parse_as_a_traceback_does)
    gc.set_threshold(10)
    try:
        expression = parse(" + ".join(names))
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.remove(parse_as_a_traceback_does)
    assert set(expression.names) == set(names)


@pytest.mark.parametrize("collecting", [True, False])
def test_bad_code_leaves_the_collector_as_it_was(collecting):
    (gc.enable if collecting else gc.disable)()
    try:
        with pytest.raises(SyntaxError):
            syntax_tree("(")
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
