import os
import subprocess
import sys

import numpy as np
import pytest

from betaframe.analyses import engines, time_history
from betaframe.analyses.compiled import compiling, earthquake
from betaframe.core.errors import InputError, NotConvergedError
from tests.analyses.compiled.frames import old_portal, pitched_portal, random_frame
from tests.analyses.shaken_frames import burst, cantilever, rolled, steel_frame


def in_both(frame, record, **options):
    return [time_history(frame, record=record, engine=name, **options) for name in ("compiled", "opensees")]


def assert_alike(ours, reference):
    assert ours.warnings == reference.warnings
    assert [failure[:2] for failure in ours.failures] == [failure[:2] for failure in reference.failures]
    assert ours.period == pytest.approx(reference.period, rel=1e-5)
    assert ours.numbers == pytest.approx(reference.numbers, rel=0.02, abs=1e-4, nan_ok=True)
    for found, expected in zip(ours.histories, reference.histories, strict=True):
        steps = min(len(found), len(expected))
        assert len(found) == pytest.approx(len(expected), abs=1)
        assert np.std(found[:steps] - expected[:steps]) < 0.01 * np.abs(expected).max()


@pytest.mark.parametrize(
    "seed", [*range(2), *(pytest.param(n, marks=pytest.mark.slow) for n in range(2, 16))]
)
def test_random_frames_respond_as_in_opensees(seed):
    scale = (0.3, 0.7, 1.1, 1.6)[seed % 4]
    assert_alike(
        *in_both(random_frame(seed), burst(seed, duration=3), scale=scale, whole_record=seed % 2 == 0)
    )


def test_sloping_members_carry_their_loads_as_in_opensees():
    assert_alike(*in_both(pitched_portal(), burst(duration=3), scale=1.2, damping_modes=(1, 2), damping=0.02))


@pytest.mark.parametrize("dead", [30, 35, 40])
def test_springs_that_have_yielded_under_gravity_give_the_same_period(dead):
    joints = {"stiffness": [6e4, 1e4], "moments": [30, 90]}
    frame = steel_frame(joints=joints, loads={"dead": dead}, plasticity="elastic")
    ours, reference = in_both(frame, burst(duration=0.2), scale=0.01, whole_record=False)
    assert reference.period == pytest.approx(ours.period, rel=1e-4)


def test_an_oscillator_reaches_its_spectral_displacement():
    record, period = burst(), 0.8
    found = time_history(cantilever(period), record=record, engine="compiled")
    assert found.period == pytest.approx(period, rel=1e-5)
    expected = record.sa(period) * 9.80665 * (period / 2 / np.pi) ** 2
    assert found["roof_displacement"] == pytest.approx(expected, rel=3e-3)


def test_a_beam_that_comes_down_is_a_collapse():
    brittle = {"plastic_rotation": 0.003, "falling_rotation": 0.02, "residual_ratio": 0.02}
    frame = steel_frame(storeys=[4], beams=rolled("IPE330", hinge=brittle), loads={"midspan": 290})
    ours, reference = in_both(frame, burst(duration=4), scale=1.2)
    assert "the collapse is that of a beam or column under its gravity load" in ours.warnings
    assert (ours["collapsed"], ours.warnings) == (True, reference.warnings)
    assert ours.histories.times[-1] == pytest.approx(reference.histories.times[-1], abs=0.03)


@pytest.mark.parametrize(
    ("scale", "kinds"), [(0.4, ["flexure-shear"] * 2), (1, [*["flexure-shear"] * 2, "axial"])]
)
def test_columns_fail_in_shear_and_lose_their_load_as_in_opensees(scale, kinds):
    ours, reference = in_both(old_portal(), burst(duration=3), scale=scale, whole_record=False)
    assert [failure.kind for failure in ours.failures] == kinds
    assert (ours["shear_failure"], ours["collapsed"]) == (True, "axial" in kinds)
    assert_alike(ours, reference)


def test_shear_failure_that_is_left_out_is_warned_of():
    ours, reference = in_both(old_portal(shear_failure=False), burst(duration=2), whole_record=False)
    assert any("may fail in shear" in warning for warning in ours.warnings)
    assert_alike(ours, reference)


def test_a_slender_column_is_warned_of():
    ours, reference = in_both(cantilever(2.0, down=120, divisions=1), burst(duration=2), scale=0.1)
    assert any("too slender" in warning for warning in ours.warnings)
    assert_alike(ours, reference)


def test_shaking_leaves_nothing_behind_for_the_next_analysis():
    frame, options = steel_frame(), {"record": burst(duration=3), "engine": "compiled"}
    first = time_history(frame, scale=0.8, **options)
    assert time_history(frame, scale=20, **options)["collapsed"]
    assert time_history(frame, scale=0.8, **options).numbers == first.numbers


def test_a_frame_that_cannot_stand_is_left_to_opensees():
    found = time_history(cantilever(2.0, down=400), record=burst(), engine="compiled")
    assert found["collapsed"]
    assert found.warnings == ["the frame collapsed under its gravity loads", engines.HAND_OVER]


def test_a_step_without_equilibrium_gives_the_whole_analysis_to_opensees(monkeypatch):
    def fail(*_):
        raise NotConvergedError

    monkeypatch.setattr(earthquake.Motion, "advance", fail)
    ours, reference = in_both(steel_frame(), burst(duration=1), whole_record=False)
    assert (ours.numbers, ours.warnings) == (reference.numbers, [*reference.warnings, engines.HAND_OVER])


@pytest.mark.parametrize(("key", "value"), [("plasticity", "fibres"), ("geometry", "corotational")])
def test_what_it_lacks_is_refused_by_name(key, value):
    with pytest.raises(InputError, match=f'engine: the compiled engine has no {key} = "{value}"'):
        time_history(steel_frame(**{key: value}), record=burst(), engine="compiled")


def test_without_numba_the_error_gives_the_command(monkeypatch):
    monkeypatch.setattr(engines, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install "betaframe\[fast\]"'):
        time_history(steel_frame(), record=burst(), engine="compiled")


def test_the_cache_goes_to_the_first_folder_that_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    parents = [tmp_path / "a file" / "__pycache__", tmp_path / "home"]
    monkeypatch.setattr(compiling, "_cache_parents", lambda package: parents)
    assert compiling.cache_folder.__wrapped__().parent == tmp_path / "home"
    parents.pop()
    assert compiling.cache_folder.__wrapped__() is None


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="there, each process compiles")
def test_of_workers_that_start_together_one_compiles(tmp_path):
    code = (
        "from betaframe.analyses.compiled import earthquake, stepping; earthquake.load_kernel(); "
        "print(len(stepping.advance.stats.cache_misses))"
    )
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "stdout": subprocess.PIPE}
    workers = [subprocess.Popen([sys.executable, "-c", code], **options) for _ in range(3)]
    assert sorted(int(worker.communicate()[0]) for worker in workers) == [0, 0, 1]
