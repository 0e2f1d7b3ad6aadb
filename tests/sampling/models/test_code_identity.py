import subprocess
import sys

import pytest

from betaframe.sampling.models.code_identity import code_digest

CELL = """
import numpy as np
from scipy import stats

SPAN, TABLE, LAW = 5.0, np.arange(3), stats.norm(0, 1)

class Beam:
    def moment(self, load):
        return load * SPAN**2 / 8

def helper(load, factor=1.0):
    return factor * Beam().moment(load)

def model(load):
    return {"moment": helper(load) + TABLE[1] + LAW.mean() + (load in {"a", "b", "c"})}
"""


def digest_of(cell):
    namespace = {"__name__": "notebook"}
    exec(cell, namespace)
    return code_digest(namespace["model"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("5.0,", "6.0,"),
        ("arange(3)", "arange(4)"),
        ("/ 8", "/ 12"),
        ("factor=1.0", "factor=1.5"),
        ("(0, 1)", "(2, 1)"),
    ],
)
def test_a_change_to_anything_that_the_model_uses_is_noticed(old, new):
    assert digest_of(CELL.replace(old, new)) != digest_of(CELL)


def test_comments_and_unrelated_code_are_not_a_change():
    assert digest_of("# A remark\nOTHER = 1\n" + CELL) == digest_of(CELL)


@pytest.mark.slow
def test_a_new_process_gives_the_same_hash():
    program = "from tests.sampling.models.test_code_identity import *; print(digest_of(CELL))"
    finished = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert finished.stdout.strip() == digest_of(CELL)
