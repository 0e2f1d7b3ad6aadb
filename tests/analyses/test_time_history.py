import pickle
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import betaframe as bf
from betaframe.analyses import time_history
from betaframe.analyses.common.ground_shaking import default_time_step, whole_shaking
from betaframe.analyses.opensees.stepping import Stepper
from betaframe.analyses.time_history import TimeHistory, first_period
from betaframe.core.units import GRAVITY
from betaframe.drawing.plotting import detached_axes
from betaframe.motions.records.record import Record
from tests.analyses.shaken_frames import (
    SPRING,
    STEEL,
    burst,
    cantilever,
    concrete,
    concrete_frame,
    example,
    rolled,
    steel_frame,
)

KICK = Record("kick", 0.01, [0, 1, 1, 1, 0])


@pytest.mark.parametrize(("period", "damping"), [(0.2, 0.05), (0.7, 0.02), (1.5, 0.1)])
def test_a_frame_with_one_mode_is_the_exact_oscillator(period, damping):
    record = burst()
    response = time_history(cantilever(period), record=record, scale=0.3, damping=damping)
    acceleration = 0.3 * GRAVITY * record.sa(period, damping)
    assert response.period == pytest.approx(period, rel=1e-5)
    assert response["roof_displacement"] == pytest.approx(acceleration * (period / 2 / pi) ** 2, rel=0.01)
    assert response["max_drift"] == pytest.approx(response["roof_displacement"] / 3)
    assert response["base_shear"] == pytest.approx(10 * acceleration, rel=0.01)
    assert response["max_residual_drift"] < 0.002 * response["max_drift"]


def test_base_shear_balances_the_absolute_accelerations_without_damping():
    frame = steel_frame(masses=[20, 20, 10], joints=SPRING)
    histories = time_history(frame, record=burst(duration=3), scale=0.8, damping=0).histories
    inertia = -GRAVITY * histories.floor_accelerations @ [20, 20, 10]
    assert histories.base_shear == pytest.approx(inertia, abs=0.005 * np.abs(inertia).max())


@pytest.mark.parametrize(
    "keys",
    [
        {"plasticity": "elastic", "divisions": 1},
        {"plasticity": "fibres"},
        {"plasticity": "hinges"},
        {"joints": SPRING, "supports": SPRING},
        {"storeys": [4], "supports": "pinned", "joints": SPRING},
    ],
)
def test_free_vibration_decays_at_the_ratio_asked_for(keys):
    response = time_history(steel_frame(**keys), record=KICK, scale=0.05, damping=0.04)
    roof = response.histories.roof_displacement
    cycle = round(response.period / response.histories.times[1])
    early, late = (np.ptp(roof[start * cycle : (start + 1) * cycle]) for start in (3, 8))
    assert np.log(early / late) / (2 * pi * 5) == pytest.approx(0.04, rel=0.02)


def test_two_storeys_match_modal_superposition():
    from scipy.linalg import eigh

    from betaframe.motions.records.oscillator import displacements

    def general(area, inertia):
        return {"shape": "general", "material": STEEL, "A": area, "I": inertia}

    frame = bf.frames.regular(
        bays=[6], storeys=[3, 3], columns=general(9, 5e-5), beams=general(9, 10), masses=[30, 20]
    )
    record, mass = burst(), np.diag([30.0, 20.0])
    squares, shapes = eigh(24 * 2e8 * 5e-5 / 27 * np.array([[2, -1], [-1, 1]]), mass)
    modal = [
        displacements(GRAVITY * record.accelerations, record.dt, square**0.5, 0.03) for square in squares
    ]
    floors = shapes * (shapes.T @ mass).sum(axis=1) @ modal
    response = time_history(frame, record=record, damping=0.03)
    exact = np.abs(np.diff(floors, axis=0, prepend=0)).max(axis=1) / 3
    assert [response["drift_1"], response["drift_2"]] == pytest.approx(exact, rel=0.01)


def test_peak_and_residual_drift_of_a_yielding_oscillator_follow_from_its_energy():
    """After an impulse, ½ m v² = ½ Fy uy + Fy (u - uy), and the oscillator swings about u - uy."""
    frame = cantilever(1.0, plasticity="elastic", supports={"foot": {"stiffness": 1e8, "moments": 15}})
    response = time_history(frame, record=KICK, scale=0.8, damping=0, time_step=0.002)
    velocity, strength = 0.8 * GRAVITY * 0.03, 15 / 3
    yielding = strength / (10 * (2 * pi) ** 2)
    peak = 10 * velocity**2 / 2 / strength + yielding / 2
    assert response["roof_displacement"] == pytest.approx(peak, rel=0.01)
    assert response["residual_drift_1"] == pytest.approx((peak - yielding) / 3, rel=0.01)


@pytest.mark.parametrize("keys", [{"Mp": 30}, {"supports": {"foot": {"stiffness": 1e5, "moments": 33.3}}}])
def test_damping_carries_no_moment_past_a_hinge_or_a_spring(keys):
    response = time_history(cantilever(0.5, **keys), record=burst(), scale=0.4)
    assert 30 < 3 * response["base_shear"] < 33.4


def test_damping_leaves_the_storey_shear_at_the_strength_of_its_springs():
    spring = {"stiffness": 1e6, "moments": 60}
    frame = steel_frame(storeys=[4], joints=spring, supports=spring, masses=30, loads={})
    response = time_history(frame, record=burst(), scale=0.6, damping_modes=[1, 2])
    histories = response.histories
    speed = np.abs(np.gradient(histories.roof_displacement, histories.times)).max()
    most_from_mass_damping = 2 * 0.05 * (2 * pi / response.period) * 30 * speed
    assert 0 < 30 * GRAVITY * response["max_floor_acceleration"] - 4 * 60 / 4 < most_from_mass_damping


@pytest.mark.parametrize("build", [steel_frame, concrete_frame])
def test_collapse_ends_the_run_at_once(build):
    response = time_history(build(), record=burst(), scale=5, collapse_drift=0.08)
    drifts = np.abs(response.histories.drifts).max(axis=1)
    assert response["collapsed"]
    assert drifts[-2] < 0.08 <= drifts[-1] == response["max_drift"]
    assert np.isnan(response["max_residual_drift"])


def test_p_delta_topples_a_frame_that_first_order_theory_leaves_standing():
    def shaken(geometry):
        return time_history(cantilever(1.0, Mp=15, down=300, geometry=geometry), record=KICK, scale=1.2)

    assert shaken("p-delta")["collapsed"]
    assert shaken("p-delta").histories.times[-1] > 10 * KICK.duration
    assert not shaken("linear")["collapsed"]


@pytest.mark.parametrize(
    "frame",
    [
        cantilever(1.0, down=2000),
        steel_frame(loads={"dead": 250}),
        steel_frame(geometry="linear", loads={"point": [{"floor": 1, "line": 1, "down": 5000}]}),
    ],
    ids=["buckling", "beam mechanism", "crushing"],
)
def test_gravity_collapse_is_a_response(frame):
    response = time_history(frame, record=KICK)
    assert response["collapsed"]
    assert np.isnan(response["max_drift"])
    assert response.plot(detached_axes()).get_legend()
    with pytest.raises(bf.InputError, match="gravity"):
        first_period(frame)


def test_a_beam_near_its_gravity_capacity_ratchets_down_and_falls():
    frame = concrete_frame(bays=[6], storeys=[3], beams=concrete(0.3, 0.45, 7e-4, 4e-4), loads={"dead": 34})
    response = time_history(frame, record=burst(duration=15), scale=0.7)
    assert response["collapsed"]
    assert response["max_drift"] < 0.05
    assert any("beam" in flag.message for flag in response.flags)


def test_a_short_column_with_few_ties_is_warned_about():
    frame = concrete_frame(storeys=[1.2], columns=concrete(0.4, 0.4, 20e-4, 20e-4, spacing=0.3), masses=200)
    assert any("shear" in flag.message for flag in time_history(frame, record=KICK, scale=2).flags)


def test_a_step_without_equilibrium_is_not_a_collapse(monkeypatch):
    monkeypatch.setattr(Stepper, "_transient", lambda self, dt: -3)
    with pytest.raises(bf.NotConvergedError, match="of the record"):
        time_history(steel_frame(), record=KICK)


def test_an_elastic_frame_collapses_only_at_a_limit_that_is_given():
    free = time_history(cantilever(1.0), record=burst(), scale=3)
    assert not free["collapsed"]
    assert any("over 10%" in flag.message for flag in free.flags)
    assert time_history(cantilever(1.0), record=burst(), scale=3, collapse_drift=0.1)["collapsed"]


@pytest.mark.slow
@pytest.mark.parametrize(("build", "scale"), [(steel_frame, 0.2), (steel_frame, 1.0), (concrete_frame, 1.0)])
def test_skipping_the_quiet_ends_keeps_the_peak_drift(build, scale):
    options = {"record": burst(2, duration=4, quiet=5), "scale": scale}
    whole, short = (time_history(build(), whole_record=flag, **options) for flag in (True, False))
    assert short["max_drift"] == pytest.approx(whole["max_drift"], rel=0.002)
    assert len(short.histories.times) < len(whole.histories.times) / 2
    assert "max_residual_drift" not in short


def test_a_late_second_shock_is_not_skipped():
    first = burst(duration=3).accelerations
    record = Record("doublet", 0.01, np.concatenate([0.6 * first, np.zeros(2000), first]))
    response = time_history(cantilever(0.6), record=record, whole_record=False)
    assert response["base_shear"] == pytest.approx(10 * GRAVITY * record.sa(0.6), rel=0.01)


@pytest.mark.parametrize("plasticity", ["hinges", pytest.param("fibres", marks=pytest.mark.slow)])
@pytest.mark.parametrize("build", [steel_frame, concrete_frame])
def test_the_default_step_and_solver_match_an_unhurried_analysis(build, plasticity, monkeypatch):
    options = {"record": burst(duration=4), "scale": 0.8, "whole_record": False}
    quick = time_history(build(plasticity=plasticity), **options)
    prepare = Stepper.prepare
    monkeypatch.setattr("betaframe.analyses.idealisation.earthquake._TOLERANCE", 1e-7)
    monkeypatch.setattr(Stepper, "prepare", lambda self, kind, system="": prepare(self, kind))
    careful = time_history(build(plasticity=plasticity), time_step=0.002, **options)
    assert quick["max_drift"] > 0.01
    assert quick["max_drift"] == pytest.approx(careful["max_drift"], rel=0.01)


@given(st.sampled_from([0.001, 0.0039, 0.005, 0.01, 0.02, 0.05]), st.floats(0.2, 8))
def test_the_default_step_suits_the_frame_and_the_record(record_step, period):
    dt = default_time_step(record_step, period, "hinges")
    ratio = max(dt / record_step, record_step / dt)
    assert dt <= min(period / 64, 0.01) * (1 + 1e-6)
    assert ratio == pytest.approx(round(ratio))


def test_a_long_step_does_not_turn_fast_noise_into_a_steady_push():
    noise = Record("noise", 0.001, np.cos(2 * pi * 100 * np.arange(2001) * 0.001))
    assert np.abs(whole_shaking(noise, 1.0, 1.0, 0.01).accelerations).max() < 1e-9


def test_random_scale_and_damping_and_a_repeatable_picklable_response():
    frame = steel_frame(bays=[6] * 7)
    model = TimeHistory(record=KICK, scale="s", damping="zeta", whole_record=False).model(frame)
    first, doubled, again = (model(s=scale, zeta=0.03) for scale in (0.1, -0.2, 0.1))
    assert doubled["max_drift"] == pytest.approx(2 * first["max_drift"], rel=0.002)
    assert pickle.loads(pickle.dumps(again)).numbers == first.numbers
    assert list(first) == list(model.response_units({"s": 1, "zeta": 0.03}))


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (cantilever(1.0), {"damping": 5}, "damping.*5 %"),
        (cantilever(1.0), {"damping_modes": [1, 3]}, "damping_modes.*only 1 mode"),
        (cantilever(1.0), {"collapse_drift": 10}, "collapse_drift"),
        (cantilever(1.0), {"time_step": 1e-6}, "time_step.*limit"),
        (cantilever(1.0), {"time_step": 0.5}, "time_step.*first period"),
        (cantilever(1.0, plasticity="hinges"), {}, "Mp"),
        (steel_frame(loads={}), {}, "no mass"),
        (steel_frame(joints="pinned", supports="pinned", beams=rolled("IPE600")), {}, "unstable"),
    ],
)
def test_bad_input_is_named(frame, options, message):
    with pytest.raises(bf.InputError, match=message):
        time_history(frame, record=KICK, **options)


def test_plots_show_the_responses():
    response = time_history(concrete_frame(), record=KICK)
    shear = response.plot(detached_axes(), history="base_shear").lines[0].get_ydata()
    assert np.abs(shear).max() == response["base_shear"]
    peaks = response.plot_drifts(detached_axes()).lines[0].get_xdata()
    assert list(peaks) == [response["drift_1"], response["drift_2"]]


@pytest.mark.campaign
@pytest.mark.parametrize(("name", "scale"), [("RSN1111_KOBE_NIS090", 2.0), ("RSN953_NORTHR_MUL009", 1.0)])
def test_the_five_storey_example_keeps_its_peak_when_a_real_record_is_cut_short(name, scale, shared):
    frame, record = example("rc-five-storeys").frame, shared / f"data/records/far-field/{name}.AT2"
    whole, short = (
        time_history(frame, record=record, scale=scale, whole_record=flag) for flag in (True, False)
    )
    assert whole["max_drift"] > 0.01
    assert short["max_drift"] == pytest.approx(whole["max_drift"], rel=0.01)
    assert short.histories.times[-1] < 0.7 * whole.histories.times[-1]


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1.5, 3])
def test_fibres_are_followed_through_crushing_to_collapse(scale):
    brittle = concrete(0.28, 0.28, 6e-4, 6e-4, spacing=0.4)
    frame = concrete_frame(plasticity="fibres", columns=brittle, loads={"dead": 60})
    assert time_history(frame, record=burst(), scale=scale)["collapsed"]
