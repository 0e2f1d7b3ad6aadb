"""With R ~ N(10, 1) and S ~ N(5, 1), the margin R − S + d has β = (5 + d) / √2."""

import json
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import betaframe as bf
from betaframe.drawing.plotting import detached_axes
from tests.commands import document, invoke

VARIABLES = {"R": bf.Normal(mean=10, std=1), "S": bf.Normal(mean=5, std=1)}
NEEDED = 2.5 * math.sqrt(2) - 5
"""The d that gives the target of 2.5."""
COUNT = {"method": "monte-carlo", "samples": 20_000}

STUDY = """
[variables]
R = { distribution = "normal", mean = 10, std = 1 }
S = { distribution = "normal", mean = 5, std = 1 }
[limit_states]
g = "R - S"
[method]
type = "monte-carlo"
samples = 20000
[sizing]
key = "variables.S.mean"
between = [3, 9]
target_beta = 2.5
"""


def sized(shift, **options):
    model = bf.vectorized(lambda R, S, x: {"g": R - S + shift(x)})
    return bf.size(model, variables=VARIABLES, limit_states={"g": "g"}, key="x", target_beta=2.5, **options)


def said(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.fixture
def study(tmp_path):
    (path := tmp_path / "study.toml").write_text(STUDY)
    return path


@pytest.mark.slow
@settings(max_examples=8)
@given(st.sampled_from([-1, 1]), st.floats(0.3, 3), st.floats(0.1, 9), st.sampled_from([0, 0.01, -50]))
def test_the_value_is_found_whichever_way_beta_runs(sign, power, root, low):
    def shift(x):
        return NEEDED + sign * (math.copysign(abs(x) ** power, x) / root**power - 1)

    found = sized(shift, between=(low, 10), method="fosm").sizing
    assert found.value == pytest.approx(root, rel=0.012)
    assert (found.outcome, found.safer, found.interval) == (
        "found",
        "larger" if sign > 0 else "smaller",
        None,
    )


def test_the_interval_holds_the_value_although_one_end_sees_no_failure_and_the_other_no_survivor():
    result = sized(lambda x: x, between=(-20, 20), **COUNT)
    low, high = result.sizing.interval
    assert low < NEEDED < high < low + 0.3
    assert result.limit_states == result.design.limit_states
    assert result.limit_states["g"].beta == pytest.approx(2.5, abs=0.03)
    assert result.cases[0].evaluations < result.design.evaluations == 20_000
    assert result.warnings == ()


def test_two_limit_states_may_leave_only_a_window():
    result = bf.size(
        bf.vectorized(lambda R, S, x: {"rising": R - S + x - 4, "falling": R - S + 3 * (2.2 - x)}),
        variables=VARIABLES,
        limit_states={"a": "rising", "b": "falling"},
        key="x",
        between=[0.5, 8],
        target_beta=2.5,
        method="fosm",
    )
    assert result.sizing.value == pytest.approx(NEEDED + 4, abs=0.005)
    assert said(result, "not monotonic")


@pytest.mark.parametrize(
    ("options", "outcome", "value", "words"),
    [
        ({"between": (-4, -2), **COUNT}, "not reached", None, "not reached"),
        ({"between": (-1, 0), **COUNT}, "met throughout", -1, "throughout"),
        ({"between": (-4, 4), **COUNT, "samples": 100}, "undecided", None, "not shown"),
        ({"choices": [-4, -2], **COUNT}, "not reached", None, "not reached"),
        ({"choices": [-4, NEEDED, -1], **COUNT}, "too close to call", -1, "too close to call"),
        ({"choices": [-4, NEEDED], **COUNT}, "undecided", None, "not shown"),
        ({"choices": [-4, -1, -3, -2, 0], **COUNT}, "found", -1, "not monotonic"),
    ],
)
def test_it_says_what_it_cannot_do(options, outcome, value, words):
    result = sized(lambda x: x, **options)
    assert (result.sizing.outcome, result.sizing.value) == (outcome, value)
    assert said(result, words)
    assert bool(result.limit_states) == (value is not None)
    assert result.headline() in result._repr_html_()
    assert result.plot(detached_axes()).lines


def test_a_jump_gives_its_safe_side():
    result = sized(lambda x: -3 * (x > 2), between=(0, 5), **COUNT)
    low, high = result.sizing.interval
    assert 1.99 < low == result.sizing.value <= 2 < high < 2.01
    assert said(result, "jumps")


def test_values_at_which_nothing_resolves_are_stepped_round():
    result = sized(lambda x: x if x > -3 else np.nan, between=(-6, 2), **COUNT)
    assert result.sizing.interval[0] < NEEDED < result.sizing.interval[1]
    assert said(result, "no β at -6, -5, -4, -3,")
    with pytest.raises(bf.InputError, match="resolved"):
        sized(lambda x: np.nan, choices=[1, 2], **COUNT)


def test_unresolved_samples_move_the_value_to_the_safe_side_and_widen_its_interval():
    model = bf.vectorized(lambda R, S, x: {"g": np.where(R > 12.7, np.nan, R - S + x)})
    options = {"variables": VARIABLES, "limit_states": {"g": "g"}, "key": "x", "between": (-4, 2), **COUNT}
    found = bf.size(model, target_beta=2.5, **options).sizing
    assert found.interval[0] < NEEDED < found.value - 0.2
    beyond = bf.size(model, target_beta=2.9, **options)
    assert beyond.sizing.value is None
    assert said(beyond, "mend them")


def test_a_class_sets_the_target_and_a_variable_may_be_the_key():
    result = bf.size(
        variables=VARIABLES,
        limit_states={"g": "R - S"},
        key="variables.S.mean",
        between=np.array([1, 9]),
        target_class="RC2",
        reference_period=50,
        method="form",
    )
    assert result.sizing.value == pytest.approx(10 - 3.8 * math.sqrt(2), abs=0.005)
    assert result.limit_states["g"].target_class == "EN 1990 RC2"


def test_a_range_keeps_its_unit(study):
    units = {"variables.S.mean": "5 kN", "variables.S.std": "1 kN", "method": {"type": "fosm"}}
    with pytest.raises(bf.InputError, match=r"sizing\.between: has no unit"):
        bf.read_study(study).changed(units)
    found = bf.read_study(study).changed(units | {"sizing.between": ["3000 N", "9 kN"]}).run().sizing
    assert (found.value, found.unit) == (pytest.approx(1000 * (5 - NEEDED), abs=5), "N")


@pytest.mark.slow
def test_every_command_suits_its_folder(study, tmp_path):
    out = tmp_path / "run"
    assert document("check", study)["evaluations"] is None
    ran = document("run", study, "--out", out)
    assert ran["sizing"]["interval"][0] < 5 - NEEDED < ran["sizing"]["interval"][1]
    stored = {file: file.stat().st_mtime_ns for file in out.rglob("*.parquet")}
    assert document("run", study, "--out", out) == ran == json.loads(bf.load(out).model_dump_json())
    assert stored == {file: file.stat().st_mtime_ns for file in out.rglob("*.parquet")}

    status = document("status", out)
    assert (status["finished"], status["limit_states"]) == (True, ran["limit_states"])
    assert document("replay", out, 3)["variables"]["S"] == bf.load(out).design.samples["S"][3]
    document("export", out, tmp_path / "tried.csv")
    assert len((tmp_path / "tried.csv").read_text().splitlines()) == len(ran["cases"]) + 1
    assert "β against variables.S.mean" in bf.load(out).report().read_text(encoding="utf-8")
    assert invoke("run", study, "--shard", "1/2", "--out", out).exit_code == 2

    study.write_text(STUDY.replace("mean = 5,", "mean = 6.4,").replace("2.5", "2"))
    assert document("run", study, "--out", out)["sizing"]["value"] == pytest.approx(10 - 2 * 2**0.5, abs=0.1)
    study.write_text(STUDY.replace("mean = 10", "mean = 11"))
    assert "different study" in invoke("run", study, "--out", out).output


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sizing.choices": [1, 2]}, 'either "between" or "choices"'),
        ({"sizing.target_beta": None}, "sizing.target_beta: is required"),
        ({"sizing.between": [3, 3]}, "two different ends"),
        ({"sizing.between": ["3 m", "4 kN"]}, "same kind"),
        ({"sizing.key": "variables.T.mean"}, 'no "T" there'),
        ({"sizing.key": "variables.S.men"}, 'Did you mean "mean"'),
        ({"sizing.key": "method.seed"}, "part of the design"),
        ({"sweep": {"variables.R.mean": [9, 10]}}, "[sweep]"),
        ({"method": {"type": "tornado"}}, "needs a β"),
        ({"limit_states": None}, "needs a limit state"),
    ],
)
def test_a_mistake_is_named(study, changes, words):
    with pytest.raises(bf.InputError, match=re.escape(words)):
        bf.read_study(study).changed(changes)


def test_a_count_is_searched_in_whole_numbers():
    tables = {"method": {"type": "fosm"}, "analysis": {"type": "limit"}, "loads.lateral": ["wind", "wind"]}
    study = bf.example("rare-rc-frame").changed(tables | {"limit_states.sway": "load_factor - 1"})
    key = "sections.column.top.count, sections.column.bottom.count"
    betas = [
        study.changed(dict.fromkeys(key.split(", "), count)).run().limit_states["sway"].beta
        for count in (3, 4)
    ]
    assert bf.size(study, key=key, between=(2, 6), target_beta=sum(betas) / 2).sizing.value == 4


@pytest.mark.slow
def test_the_annual_beta_of_an_ida_is_sized(tmp_path):
    """Capacities in proportion to x, under a hazard of slope 2, give a rate in proportion to 1 / x²."""
    (tmp_path / "model.py").write_text(
        "def run(record, intensity, strength):\n"
        "    return {'max_drift': 0.02 * intensity / strength * (1 + record % 7 / 10)}\n"
    )
    (path := tmp_path / "ida.toml").write_text(
        """
        [variables]
        strength = { distribution = "lognormal", mean = 1, cov = 0.1 }
        [analysis]
        type = "ida"
        function = "model.py:run"
        vectorized = true
        records = 14
        levels = { damage = 0.02 }
        hazard = { intensities = [0.01, 0.1, 1, 10], return_periods = [1, 1e2, 1e4, 1e6] }
        """
    )
    study = bf.read_study(path)
    pf = study.run().limit_states["damage"].pf
    result = bf.size(study, key="variables.strength.mean", between=(0.3, 3), target_beta=3.3)
    found = result.sizing
    assert "Annual Pf and β" in result.report().read_text(encoding="utf-8")
    assert found.value == pytest.approx(math.sqrt(pf / 4.834e-4), rel=0.06)
    assert found.interval[0] < found.value < found.interval[1]


def test_keywords_amend_a_study_s_own_table(study):
    found = bf.size(bf.read_study(study), target_class="RC1", reference_period=50, method="form").sizing
    assert found.value == pytest.approx(10 - 3.3 * math.sqrt(2), abs=0.005)


def test_a_frame_from_python_is_built_for_each_choice():
    """The portal fails where W h > 2 fy Z: at 86, 112 and 143 kN, so β is 1.6, 4.2 and 7.3."""

    def build(shape):
        section = bf.frames.CatalogueSection(shape=shape, material={"fy": 355})
        sizes = {"bays": [6], "storeys": [4], "supports": "pinned"}
        frame = bf.frames.regular(**sizes, columns=section, beams=section, loads={"lateral": "W"})
        return bf.analyses.Limit().model(frame)

    result = bf.size(
        build=build,
        variables={"W": bf.Normal(mean=70, std=10)},
        limit_states={"collapse": "load_factor - 1"},
        key="shape",
        choices=("IPE270", "IPE300", "IPE330"),
        target_beta=3.8,
        method="form",
    )
    assert result.sizing.value == "IPE300"
    assert result.limit_states["collapse"].beta == pytest.approx((2 * 355 * 0.6284 / 4 - 70) / 10, abs=0.02)
