"""Steel special moment frames of two and four storeys (Elkady and Lignos)

The frames have reduced beam sections, panel zones with doubler plates, rigid floors and a leaning column, and
the taller one a column splice. The references are computed with the authors' own OpenSees models of the bare
frames, whose beams have 0.9 I between their hinges and whose panels are parallelograms. δu is the roof drift
at which a fifth of the peak base shear is lost. The shaking is by eleven FEMA P695 far-field records, scaled
by Sa(1.59 s), with 2% damping in modes 1 and 3 and collapse at a storey drift of 15%, in the compiled engine.
Each collapse is bracketed to 7%. It is abrupt in these frames, so the medians are compared.

Our hinges follow the regressions, with no value given, except in the rows with *the authors' columns*. Their
script for four storeys, `SMF4B.tcl`, gives its columns the hinges of reduced beams. Those can dissipate 1.5
to 2 times the energy that Lignos et al. (2019) find for these columns, and so the frame collapses later. The
rows take the script's inputs through Lignos and Krawinkler's equations, and give the result as `hinge`.
"""

import tomllib
from statistics import geometric_mean

import pytest

import betaframe as bf

RECORDS = (
    "RIO270", "RSN1111_KOBE_NIS090", "RSN1116_KOBE_SHI090", "RSN1148_KOCAELI_ARE090",
    "RSN1158_KOCAELI_DZC270", "RSN125_FRIULI.A_A-TMZ270", "RSN174_IMPVALL.H_H-E11230",
    "RSN725_SUPER.B_B-POE360", "RSN752_LOMAP_CAP090", "RSN767_LOMAP_G03090", "RSN953_NORTHR_MUL279",
)  # fmt: skip
SHAKING = {"damping": 0.02, "damping_modes": (1, 3), "collapse_drift": 0.15, "engine": "compiled"}
PERIOD = 1.59


@pytest.fixture
def four_storeys(shared):
    return bf.read_study(shared / "studies/smf-4.toml").frame


def reduced_beam_hinge(length, depth, web, flange, gyration, moment):
    """Lignos and Krawinkler (2011) at 55 ksi, for a member that is braced at its ends. In kips and inches."""
    slenderness, grade = length / gyration, 55 * 6.895 / 355
    proportions = (length / 2 / depth) ** 0.113 * (25.4 * depth / 533) ** -0.76
    return {
        "yield_moment": f"{moment} kip*in",
        "cap_ratio": 1.1,
        "residual_ratio": 0.4,
        "ultimate_rotation": 0.2,
        "plastic_rotation": 0.19
        * web**-0.314
        * flange**-0.1
        * slenderness**-0.185
        * proportions
        * grade**-0.07,
        "falling_rotation": 9.52 * web**-0.513 * flange**-0.863 * slenderness**-0.108 * grade**-0.36,
        "energy": 585 * web**-1.14 * flange**-0.632 * slenderness**-0.205 * grade**-0.391,
    }


@pytest.fixture
def with_authors_columns(shared):
    tables = tomllib.loads((shared / "studies/smf-4.toml").read_text(encoding="utf-8"))
    steel = tables["materials"]["steel"]
    sections = {name: section | {"material": steel} for name, section in tables["sections"].items()}
    inputs = {"W24x103": (24.5, 39.2, 4.59, 1.99, 16940), "W24x62": (23.7, 49.7, 5.97, 1.37, 9317)}
    columns = [
        sections[name] | {"hinge": reduced_beam_hinge(length, *inputs[name])}
        for (name, *_), length in zip(tables["frame"]["columns"], (169.4, 134.8, 134.9, 134.9), strict=True)
    ]
    members = {"columns": columns, "beams": [sections[name] for name in tables["frame"]["beams"]]}
    return bf.frames.regular(**tables["frame"] | members, loads=tables["loads"])


@pytest.fixture
def records(shared):
    return [bf.motions.read_record(shared / f"data/records/far-field/{name}.AT2") for name in RECORDS]


@pytest.mark.parametrize(
    ("storeys", "period", "peak", "drift"), [(2, 0.972, 2371, 0.0513), (4, 1.593, 1907, 0.0406)]
)
def test_period_and_pushover(shared, compare, storeys, period, peak, drift):
    frame = bf.read_study(shared / f"studies/smf-{storeys}.toml").frame
    height, name = frame.layout.floor_levels[-1], f"{storeys} storeys"
    pushed = bf.analyses.pushover(frame, target=0.06 * height)
    compare(
        f"{name}: first period, s", bf.analyses.modal(frame)["period_1"], period, source="computed", rel=0.05
    )
    compare(f"{name}: peak base shear, kN", pushed["peak_base_shear"], peak, source="computed", rel=0.06)
    compare(f"{name}: δu", pushed["ultimate_displacement"] / height, drift, source="computed", rel=0.2)


@pytest.mark.slow
def test_drift_at_three_tenths_of_g(four_storeys, records, compare):
    options = SHAKING | {"whole_record": False}
    drifts = [
        bf.analyses.time_history(four_storeys, record=record, scale=0.3 / record.sa(PERIOD), **options)[
            "max_drift"
        ]
        for record in records
    ]
    compare(
        "4 storeys: median peak drift at 0.3 g", geometric_mean(drifts), 0.0226, source="computed", rel=0.1
    )


def median_collapse_intensity(frame, records):
    def collapse_intensity(record):
        def collapses(intensity):
            options = SHAKING | {"scale": intensity / record.sa(PERIOD), "whole_record": False}
            return bf.analyses.time_history(frame, record=record, **options)["collapsed"]

        high = 0.39
        while not collapses(high):
            high *= 1.3
        for step in (1.3**0.5, 1.3**0.25):
            high /= step if collapses(high / step) else 1
        return high

    return geometric_mean(map(collapse_intensity, records))


@pytest.mark.slow
def test_collapse_intensity(four_storeys, with_authors_columns, records, compare):
    ours, theirs = (
        median_collapse_intensity(frame, records) for frame in (four_storeys, with_authors_columns)
    )
    why = "our columns follow the regression for columns, and the authors' that for reduced beams"
    compare.differs("4 storeys: median collapse intensity, g", ours, 1.0, source="computed", why=why)
    compare(
        "With the authors' columns: median collapse intensity, g", theirs, 1.0, source="computed", rel=0.15
    )
    assert 0.75 < ours < theirs


def test_pushover_with_the_authors_columns(with_authors_columns, compare):
    height, name = with_authors_columns.layout.floor_levels[-1], "With the authors' columns"
    pushed = bf.analyses.pushover(with_authors_columns, target=0.06 * height)
    compare(f"{name}: peak base shear, kN", pushed["peak_base_shear"], 1907, source="computed", rel=0.06)
    compare(f"{name}: δu", pushed["ultimate_displacement"] / height, 0.0406, source="computed", rel=0.2)
