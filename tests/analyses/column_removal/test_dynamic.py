from math import exp, pi, sqrt

import numpy as np
import pytest

from betaframe.analyses.column_removal import dynamic
from betaframe.analyses.column_removal.analysis import column_removal
from betaframe.analyses.opensees.stepping import Stepper
from betaframe.core.binding import replace
from betaframe.core.errors import InputError, NotConvergedError
from betaframe.frames.sections.steel import ISection
from betaframe.frames.springs import Spring
from tests.analyses.column_removal.frames import (
    MIDDLE,
    MP,
    STIFFNESS,
    double_span,
    rc_frame,
    rc_section,
    steel_frame,
    steel_sections,
)

K = 24 * STIFFNESS / 9**3
SPRING = Spring(stiffness=[6e4, 6e3], moments=[250, 400])
SLENDER = ISection(h=0.16, b=0.16, tw=0.008, tf=0.013, material=steel_sections()[0].material)


@pytest.mark.parametrize("damping", [0, 0.05, 0.2])
def test_an_elastic_oscillator_overshoots_as_its_damping_allows(damping):
    frame = double_span(load=100, plasticity="elastic", geometry="linear")
    result = column_removal(frame, remove="C", damping=damping)
    root = sqrt(1 - damping**2)
    assert result["displacement"] == pytest.approx(100 / K * (1 + exp(-pi * damping / root)), rel=0.005)
    history, period = result.curves["history"], 2 * pi * sqrt(100 / 9.80665 / K) / root
    assert history.x[history.y.argmax()] == pytest.approx(period / 2, rel=0.06)
    assert history.x[-1] < 1.5 * period


def test_a_plastic_oscillator_stops_where_the_energy_balances():
    frame = double_span(joints=Spring(stiffness=1e9, moments=450), load=180, geometry="linear")
    result = column_removal(frame, remove="C", damping=0)
    assert result["ductility"] == pytest.approx(1 / (2 * (1 - 180 / 200)), rel=0.02)


@pytest.mark.parametrize(
    ("frame", "remove"),
    [
        pytest.param(steel_frame(), MIDDLE, marks=pytest.mark.slow),
        pytest.param(steel_frame(0.7, joints=SPRING), MIDDLE, marks=pytest.mark.campaign),
        pytest.param(steel_frame(bays=[8, 6], supports="pinned"), "C1-1", marks=pytest.mark.campaign),
        pytest.param(steel_frame(bays=[6, 4, 9]), "C2-3", marks=pytest.mark.campaign),
        pytest.param(steel_frame(0.3, joints="pinned"), MIDDLE, marks=pytest.mark.campaign),
        pytest.param(rc_frame(22), MIDDLE, marks=pytest.mark.campaign),
    ],
)
def test_long_steps_and_the_early_stop_lose_little(frame, remove, monkeypatch):
    quick = column_removal(frame, remove=remove)
    monkeypatch.setattr(dynamic, "_STEPS_PER_PERIOD", 120)
    unhurried = column_removal(frame, remove=remove, duration=min(2.5 * quick.curves["history"].x[-1], 4))
    for name in ("displacement", "column_compression"):
        assert quick[name] == pytest.approx(unhurried[name], rel=0.02)
    assert quick["beam_tension"] == pytest.approx(unhurried["beam_tension"], rel=0.05, abs=5)


@pytest.mark.slow
def test_four_elements_near_the_gap_are_enough():
    quick, fine = (column_removal(steel_frame(divisions=count), remove=MIDDLE) for count in (None, 10))
    assert quick["displacement"] == pytest.approx(fine["displacement"], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frame", "options", "cause"),
    [
        (steel_frame(3), {}, "beam B1-2 is past its rotation capacity"),
        (steel_frame(joints="pinned"), {"remove": "C2-1"}, "rotation capacity"),
        (steel_frame(joints=SPRING), {"rotation_capacity": 0.05}, "the spring of"),
        (steel_frame(1.8, steel={"rupture_strain": 0.05}), {}, "ruptured"),
        (rc_frame(40), {}, "beam B1-2 is past its allowed plastic rotation"),
        (rc_frame(40), {"rotation_capacity": "12 deg"}, "ruptured"),
        (steel_frame(30), {}, "the intact frame"),
        (double_span(joints="pinned", load=400, plasticity="hinges"), {"remove": "C"}, "in tension"),
        (
            steel_frame(
                storeys=[1.5],
                columns=SLENDER,
                loads={"dead": 1, "point": [{"floor": 1, "line": line, "down": 1700} for line in (2, 3, 4)]},
                bays=[1.5] * 4,
            ),
            {},
            "is crushed",
        ),
    ],
)
def test_a_collapse_names_its_physical_cause(frame, options, cause):
    result = column_removal(frame, **{"remove": MIDDLE} | options)
    assert result["collapsed"]
    assert cause in result.tables()["collapse"][0]["cause"]
    assert all(
        np.isnan(value) for name, value in result.items() if name not in ("collapsed", "shear_failure")
    )


@pytest.mark.parametrize(("share", "buckles"), [(0.55, False), (0.85, True)])
def test_a_symmetric_frame_does_not_hide_its_buckling(share, buckles):
    """With stiff beams and pinned feet, each column adds a quarter of its Euler load. A third is lost."""
    beam = ISection(h=1.5, b=0.4, tw=0.02, tf=0.04, material=SLENDER.material)
    critical = 3 * pi**2 * SLENDER.bending_stiffness / (2 * 6) ** 2
    frame = steel_frame(
        bays=[5, 5],
        storeys=[6],
        columns=SLENDER,
        beams=beam,
        supports="pinned",
        loads={"dead": share * critical / 10},
    )
    assert column_removal(frame, remove="C1-2").cause == "the damaged frame buckles" * buckles
    static = column_removal(frame, remove="C1-2", procedure="nonlinear-static", amplification=1)
    assert any("may buckle" in flag.message for flag in static.flags) == buckles


def test_a_failed_step_is_not_a_collapse(monkeypatch):
    monkeypatch.setattr(Stepper, "advance", lambda stepper, dt: False)
    with pytest.raises(NotConvergedError):
        column_removal(double_span(load=MP / 9), remove="C")


def test_given_masses_set_the_period_and_must_lie_over_the_gap():
    elastic = {"load": 100, "plasticity": "elastic", "geometry": "linear"}
    history = column_removal(double_span(**elastic, masses={"middle": 50}), remove="C").curves["history"]
    assert history.x[history.y.argmax()] == pytest.approx(pi * sqrt(50 / K), rel=0.06)
    with pytest.raises(InputError, match="no mass above column C"):
        column_removal(double_span(**elastic, masses={"left": 50}), remove="C")


@pytest.mark.parametrize("procedure", ["dynamic", "nonlinear-static"])
def test_a_short_beam_with_few_ties_fails_in_shear(procedure):
    """Each beam must carry about 300 kN: less than its 2 Mp / l, and nearly twice its strength by ACI 318."""
    beam = rc_section(0.3, 0.5, 6, 6)
    beam = replace(beam, ties=replace(beam.ties, diameter=0.006, spacing=0.2))
    options = {"remove": "C", "procedure": procedure}
    brittle = column_removal(double_span(beam, span=1.8, load=340), **options)
    assert (brittle["collapsed"], brittle["shear_failure"]) == (True, True)
    assert "shear" in brittle.cause
    ductile = column_removal(double_span(beam, span=1.8, load=340, shear_failure=False), **options)
    assert (ductile["collapsed"], ductile["shear_failure"]) == (False, False)


def test_the_lost_column_is_not_called_slender():
    assert column_removal(rc_frame(4, storeys=[3.3]), remove=MIDDLE).flags == ()
