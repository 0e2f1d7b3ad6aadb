import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from betaframe.results.storage.batch import Batch
from betaframe.sampling.runner.point_store import PointStore, point_keys

POINTS = 300


def squares(x):
    return Batch.of(np.arange(len(x)), {"x": x}, {"y": x**2})


@settings(max_examples=20)
@given(size=st.integers(1, 5), asked=st.lists(st.integers(0, POINTS - 1), max_size=20))
def test_points_come_back_as_asked_for_however_they_were_batched(size, asked):
    stored = PointStore(map(squares, np.arange(float(POINTS)).reshape(-1, size)), retry=False)
    x = np.array(asked, dtype=float)
    found = stored.get(point_keys({"x": x}, len(x)))
    assert found.inputs["x"].tolist() == asked
    assert found.responses["y"].tolist() == [point**2 for point in asked]


def test_a_late_unresolved_point_has_the_responses_of_the_others():
    lost = Batch.of(np.arange(1), {"x": np.array([-1.0])}, {}, [("not-converged", "no equilibrium", None)])
    stored = PointStore([*map(squares, np.arange(128.0)[:, None]), lost], retry=False)
    found = stored.get(point_keys(lost.inputs, 1))
    assert not found.ok[0]
    assert np.isnan(found.responses["y"][0])
