"""Whatever stands at a key, a study is read or refused with a message, and never ends in a traceback."""

import datetime
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import betaframe as bf
from betaframe.study.examples import example_file

NAMES = ["portal", "pitched-portal", "rc-pushover", "column-removal", "punching", "own-model", "formula"]
JUNK = [
    None, "", "x", "5 kg", "1 +", -1, 0, 3, 0.5, 1e300, 1e-300, 10**30, float("nan"), float("inf"), True,
    [], [1], [[]], ["x"], [{}], {}, {"x": 1}, datetime.date(2020, 1, 1),
]  # fmt: skip


def keys(value, prefix=""):
    parts = (
        value.items() if isinstance(value, dict) else enumerate(value, 1) if isinstance(value, list) else ()
    )
    for step, part in parts:
        yield f"{prefix}{step}"
        yield from keys(part, f"{prefix}{step}.")


PLACES = [(name, key) for name in NAMES for key in keys(tomllib.loads(example_file(name).read_text("utf-8")))]


@pytest.mark.slow
@settings(max_examples=300)
@given(st.sampled_from(PLACES), st.sampled_from(JUNK))
def test_junk_is_read_or_refused(place, junk):
    name, key = place
    study = bf.example(name)
    try:
        outcome = study.changed({key: junk}).path
    except bf.InputError as error:
        outcome = error.file
    assert str(outcome) == str(study.path)
