from math import pi

import pytest

from betaframe.analyses.column_removal import ufc_tables
from betaframe.analyses.column_removal.analysis import column_removal
from betaframe.core.binding import replace
from betaframe.core.errors import InputError
from betaframe.frames.frame import Frame
from betaframe.frames.loads import Loads
from betaframe.frames.sections.materials import Steel
from betaframe.frames.sections.steel import CatalogueSection, Reduction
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

LINEAR = {"procedure": "linear-static", "combination": "ufc"}
STATIC = {"procedure": "nonlinear-static", "amplification": 1}
BEAM, _ = steel_sections(hardening=0)
INCHES = 0.53 / 0.0254
YIELD_ROTATION = MP * 9 / 6 / STIFFNESS
STEEL = Steel(E=205_000, fy=385)


def rolled_frame(dead, **changes):
    sections = {
        "columns": CatalogueSection(shape="W14x176", material=STEEL),
        "beams": CatalogueSection(shape="W21x57", material=STEEL),
    }
    return steel_frame(storeys=[4], loads={"dead": dead, "live": 11}, **sections | changes)


@pytest.mark.parametrize(("dead", "ratio"), [(12, 0.94), (14, 1.06), (21, 1.45)])
def test_the_ufc_fails_beams_that_gsa_passes(dead, ratio):
    ufc = column_removal(rolled_frame(dead), remove=MIDDLE, **LINEAR)
    gsa = column_removal(rolled_frame(dead), remove=MIDDLE, **LINEAR, dcr_limit=2)
    assert ufc["deformation_ratio"] == pytest.approx(ratio, rel=0.01)
    assert (ufc["collapsed"], gsa["collapsed"]) == (ratio > 1, False)
    assert ufc["dcr"] == gsa["dcr"]
    assert ufc.tables()["checks"][0]["ratio"] == ufc["deformation_ratio"]


@pytest.mark.parametrize(
    ("joints", "options", "m", "strength"),
    [
        ("rigid", {}, 2.3 - 0.021 * INCHES, MP),
        ("rigid", {"m_factor": 4}, 4, MP),
        (Spring(stiffness=1e5, moments=300), {}, 1.5, 300),
    ],
)
def test_steel_beams_between_walls(joints, options, m, strength):
    """Each end takes a moment of P l / 4 and a shear of P / 2."""
    result = column_removal(double_span(joints=joints, load=50), remove="C", **LINEAR, **options)
    assert result["load_increase"] == pytest.approx(0.9 * m + 1.1)
    assert result["deformation_ratio"] == pytest.approx((0.9 * m + 1.1) * 60 * 9 / 4 / (m * strength))
    assert result["force_ratio"] == pytest.approx(60 / (0.6 * 384.7e3 * 0.53 * 0.010))


def test_a_reduced_section_has_its_own_m():
    beam = replace(BEAM, reduced=Reduction(start=0.6, length=0.75, cut=0.2))
    result = column_removal(double_span(beam, load=50), remove="C", **LINEAR)
    assert result["load_increase"] == pytest.approx(0.9 * (4.9 - 0.025 * INCHES) + 1.1)


def test_rc_beams_between_walls():
    beam = rc_section(0.3, 0.5, 3, 3)
    result = column_removal(double_span(beam, span=6, load=50), remove="C", **LINEAR)
    assert result["load_increase"] == pytest.approx(1.2 * 16 + 0.8)
    assert result["deformation_ratio"] == pytest.approx(20 * 60 * 6 / 4 / (16 * beam.plastic_moments[0]))
    shear_strength = 450 * (0.17 * 30**0.5 * 0.3 + 2 * pi * 0.005**2 * 460 / 0.1)
    assert result["force_ratio"] == pytest.approx(60 / shear_strength)


def test_shear_is_force_controlled():
    beam = replace(rc_section(0.3, 0.5, 6, 6), ties=replace(rc_section(0.3, 0.5, 6, 6).ties, spacing=0.4))
    result = column_removal(double_span(beam, span=1.5, load=200), remove="C", **LINEAR)
    assert result["deformation_ratio"] < 1 < result["force_ratio"]
    assert "shear" in result.cause


def test_a_column_buckles_about_its_weak_axis():
    column = CatalogueSection(shape="W8x24", material=STEEL)
    result = column_removal(rolled_frame(12, columns=column), remove=MIDDLE, **LINEAR, m_factor=8)
    ratios = {check.action: check for check in result.checks if check.member == "C1-2"}
    euler = pi**2 * 205e6 * 18.3 * 0.0254**4 / 4**2
    strength = 0.658 ** (column.squash_load / euler) * column.squash_load
    force = column_removal(
        rolled_frame(12, columns=column, plasticity="elastic"), remove=MIDDLE, **LINEAR, dcr_limit=2
    )
    assert ratios["axial force"].ratio == pytest.approx(force["column_compression"] / strength, rel=0.01)
    assert ratios["bending with axial force"].controlled_by == "force"


@pytest.mark.parametrize(
    ("spacing", "stress", "expected"),
    [
        (0.1, 2, (16, 0.063)),
        (0.1, 4.5, (12.5, 0.0565)),
        (0.1, 7, (9, 0.05)),
        (0.2, 2, (9, 0.05)),
        (0.2, 7, (6, 0.025)),
    ],
)
def test_the_rows_for_rc_beams(spacing, stress, expected):
    """The stress is over √fc, in psi."""
    beam = rc_section(0.3, 0.5, 3, 3)
    beam = replace(beam, ties=replace(beam.ties, spacing=spacing))
    shear = stress * (30 * 145.04) ** 0.5 * 6.895 * 0.3 * 0.45
    assert ufc_tables.rc_beam(beam, shear, sagging=True) == pytest.approx(expected, rel=1e-3)


def test_only_an_excess_of_tension_bars_lowers_the_limits():
    beam = rc_section(0.3, 0.5, 5, 2)
    excess = 3 * pi * 0.01**2 / (0.3 * 0.45) / (0.85 * 0.8357 * 30 / 460 * 600 / 1060)
    assert ufc_tables.rc_beam(beam, 0, sagging=True) == (16, 0.063)
    assert ufc_tables.rc_beam(beam, 0, sagging=False) == pytest.approx(
        (16 - 14 * excess, 0.063 - 0.026 * excess), rel=1e-3
    )


@pytest.mark.parametrize("procedure", ["nonlinear-static", "dynamic", "energy"])
def test_the_allowed_rotation_is_enforced(procedure):
    options = {"remove": MIDDLE, "procedure": procedure, "combination": "ufc", "amplification": "ufc"}
    result = column_removal(rolled_frame(25), **options, allowed_rotation=0.02)
    assert result["collapsed"]
    assert "allowed plastic rotation" in result.cause
    assert not column_removal(rolled_frame(12), **options, allowed_rotation="ufc")["collapsed"]


@pytest.mark.parametrize("joints", ["rigid", Spring(stiffness=1e6, moments=90)])
def test_a_pushdown_counts_its_work_up_to_the_allowed_rotation(joints):
    moment, flexibility = (MP, 0) if joints == "rigid" else (90, 1e-6)
    result = column_removal(
        double_span(joints=joints, geometry="linear"),
        remove="C",
        procedure="pushdown",
        target=0.6,
        allowed_rotation=0.02,
    )
    yielding = moment * (9 / 6 / STIFFNESS + flexibility)
    expected = 4 * moment / 9 * (1 - yielding / 2 / (yielding + 0.02))
    assert result["dynamic_capacity"] == pytest.approx(expected, rel=0.025)


@pytest.mark.parametrize("direction", [1, -1])
def test_the_plastic_rotation_under_a_uniform_load(direction):
    """Past the first hinges at w l² / 3, the beams are simply supported over 2 l with the hinges' moments."""
    frame = double_span(joints=(Spring(stiffness=1e9, moments=200), "rigid"), geometry="linear")
    left = frame.members["L"]
    if direction < 0:
        left = replace(left, start=left.end, end=left.start, joints=left.joints[::-1])
    loads = Loads(distributed=[{"member": name, "down": 12} for name in "LR"])
    frame = Frame(
        nodes=frame.nodes,
        members=frame.members | {"L": left},
        supports=frame.supports,
        loads=loads,
        geometry="linear",
    )
    turn = (12 * 18**3 / 24 - 200 * 9) / STIFFNESS
    for share in (0.99, 1.01):
        assert column_removal(frame, remove="C", **STATIC, allowed_rotation=share * turn)["collapsed"] == (
            share < 1
        )


@pytest.mark.parametrize("plasticity", ["fibres", "hinges"])
def test_elastic_rotation_is_not_plastic(plasticity):
    """A lost corner column lets its neighbour bend, so the chord turns by more than its yield rotation."""
    column = CatalogueSection(shape="W14x90", material=STEEL)
    frame = rolled_frame(8, columns=column, plasticity=plasticity)
    result = column_removal(frame, remove="C1-1", **STATIC, allowed_rotation=2e-4)
    assert result["chord_rotation"] > YIELD_ROTATION


def test_a_pin_is_held_to_the_allowed_rotation():
    tie = double_span(joints="pinned", load=100)
    turn = column_removal(tie, remove="C", **STATIC)["chord_rotation"]
    assert column_removal(tie, remove="C", **STATIC, allowed_rotation=0.9 * turn)["collapsed"]


def test_the_tables_give_the_dynamic_increase():
    result = column_removal(
        double_span(load=50),
        remove="C",
        procedure="nonlinear-static",
        amplification="ufc",
        allowed_rotation="ufc",
    )
    assert result["amplification"] == pytest.approx(
        1.08 + 0.76 / ((0.021 - 0.0003 * INCHES) / YIELD_ROTATION + 0.83)
    )


@pytest.mark.slow
def test_rc_capacity_ends_sooner_by_default_but_the_push_does_not():
    frame, options = (
        rc_frame(10, storeys=[3.3], beams=rc_section(0.25, 0.35, 3, 3, rupture_strain=0.3)),
        {"remove": MIDDLE, "procedure": "pushdown"},
    )
    default = column_removal(frame, **options)
    assert (
        default["dynamic_capacity"]
        == column_removal(frame, **options, allowed_rotation=0.063)["dynamic_capacity"]
    )
    catenary = column_removal(frame, **options, rotation_capacity="12 deg")
    assert default["dynamic_capacity"] < catenary["dynamic_capacity"]
    assert default["peak_resistance"] == catenary["peak_resistance"]


def test_only_the_name_of_the_combination_brings_the_procedure():
    frame = double_span(load=50)
    own = {"remove": "C", "procedure": "linear-static", "combination": {"dead": 1.2, "live": 0.5}}
    assert "deformation_ratio" not in column_removal(frame, **own)
    assert dict(column_removal(frame, **own, m_factor="ufc")) == dict(
        column_removal(frame, remove="C", **LINEAR)
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"m_factor": 0.5}, "at least 1"),
        ({"m_factor": 2, "dcr_limit": 2}, "GSA"),
        ({"allowed_rotation": 3}, "12 deg"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        column_removal(steel_frame(), remove=MIDDLE, **LINEAR, **options)
