"""What the limit and the plastic analysis must both get right."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaframe.analyses.limit import limit
from betaframe.analyses.plastic import plastic
from betaframe.core.errors import InputError
from betaframe.drawing.plotting import detached_axes
from betaframe.frames.frame import Frame
from betaframe.frames.regular_frame import regular
from betaframe.frames.sections.steel import GeneralSection
from tests.analyses.plastic_frames import chain, portal, random_frame, section, trilinear

both = pytest.mark.parametrize("analyse", [limit, plastic], ids=["limit", "plastic"])
BEAM = {"A": (0, 0), "B": (6, 0)}
UNIFORM = {"distributed": [{"member": "AB", "down": 1}]}
POINT = {"spans": [{"member": "AB", "at": 0.25, "down": 1}]}


@both
@pytest.mark.parametrize(
    ("supports", "loads", "expected"),
    [
        ({"A": "pinned", "B": "roller"}, UNIFORM, 8 * 100 / 36),
        ({"A": "fixed", "B": "fixed"}, UNIFORM, 16 * 100 / 36),
        ({"A": "fixed", "B": "roller"}, UNIFORM, (6 + 4 * math.sqrt(2)) * 100 / 36),
        ({"A": "fixed"}, UNIFORM, 2 * 100 / 36),
        ({"A": "fixed", "B": "fixed"}, POINT, 2 * 100 * 6 / (1.5 * 4.5)),
        ({"A": trilinear(40), "B": "roller"}, POINT, (100 + 0.75 * 40) * 6 / (1.5 * 4.5)),
        ({"A": "fixed"}, {"nodes": [{"node": "B", "moment": 4}]}, 25),
    ],
)
def test_beams(analyse, supports, loads, expected):
    tolerance = 5e-5 if analyse is plastic and loads is UNIFORM else 1e-9
    assert analyse(chain(BEAM, supports, loads=loads))["load_factor"] == pytest.approx(
        expected, rel=tolerance
    )


@both
def test_a_member_hinges_before_a_stronger_spring(analyse):
    frame = portal(joints=trilinear(500), supports=trilinear(500), loads={"lateral": 10})
    assert analyse(frame)["load_factor"] == 4 * 200 / 40


@both
def test_a_beam_mechanism_leaves_the_rest_standing(analyse):
    loads = {"lateral": 1, "midspan": [[10, 10], [10, 100]]}
    frame = regular(bays=[6, 6], storeys=[3, 3], columns=section(300), beams=section(150), loads=loads)
    response = analyse(frame)
    assert response["load_factor"] == 8 * 150 / 600
    assert sorted(hinge[:2] if analyse is limit else hinge[1:3] for hinge in response.hinges) == [
        ("B2-2", at) for at in (0, 0.5, 1)
    ]


@both
def test_lean_adds_the_overturning_of_gravity(analyse):
    loads = {"lateral": 10, "point": [{"floor": 1, "line": line, "down": 100} for line in (1, 2)]}
    factor = analyse(portal(lean=0.01, loads=loads))["load_factor"]
    assert factor == pytest.approx(4 * 200 / (4 * (10 + 0.01 * 200)), rel=1e-9)


@both
def test_sagging_and_hogging_capacities_differ(analyse):

    class Unequal(GeneralSection):
        plastic_moments = property(lambda self: (self.Mp, 3 * self.Mp))

    beam = {"AB": {"start": "A", "end": "B", "section": Unequal(**section(100))}}
    for down, capacity in ((1, 100 + 0.75 * 300), (-1, 300 + 0.75 * 100)):
        loads = {"spans": [{"member": "AB", "at": 0.25, "down": down}]}
        frame = Frame(nodes=BEAM, members=beam, supports={"A": "fixed", "B": "roller"}, loads=loads)
        assert analyse(frame)["load_factor"] == pytest.approx(capacity * 6 / (1.5 * 4.5), rel=1e-9)


@both
def test_held_gravity_takes_its_share_of_the_combined_mechanism(analyse):
    response = analyse(portal(loads={"lateral": 10, "midspan": 150}), hold_gravity=True)
    assert response["load_factor"] == (6 * 200 - 150 * 4) / 40
    assert response["collapsed"] is False


@both
def test_a_frame_that_falls_under_gravity_is_collapsed_although_the_lateral_load_would_hold_it(analyse):
    loads = {"nodes": [{"node": "B", "down": 60, "right": -10}]}
    response = analyse(chain({"A": (0, 0), "B": (2, 4)}, {"A": "fixed"}, loads=loads), hold_gravity=True)
    assert (response["load_factor"], response["collapsed"]) == (0, True)
    assert [(hinge.member, hinge.at) for hinge in response.hinges] == [("AB", 0)]


@both
@pytest.mark.parametrize(
    ("description", "options", "message"),
    [
        ({}, {}, "no loads"),
        ({"loads": {"lateral": 0}}, {}, "no mechanism"),
        ({"loads": {"point": [{"floor": 1, "line": 1, "down": 9}]}}, {}, "axial forces alone"),
        ({"loads": {"dead": 5}}, {"hold_gravity": True}, "no lateral load"),
        ({"loads": {"dead": 5}, "geometry": "corotational"}, {}, "corotational"),
        ({"loads": {"dead": 5}, "plasticity": "fibres"}, {}, "forms hinges"),
        ({"loads": {"dead": 5}, "joints": "pinned", "supports": "pinned"}, {}, "unstable"),
    ],
)
def test_refusals(analyse, description, options, message):
    with pytest.raises(InputError, match=message):
        analyse(portal(**description), **options)


@both
def test_responses_pickle_and_draw(analyse):
    response = pickle.loads(pickle.dumps(analyse(portal(loads={"lateral": 90, "dead": 25}))))
    assert [len(rows) for rows in response.tables().values()] == [4]
    ax = detached_axes()
    assert response.plot(ax) is ax
    assert ax.has_data()


def assert_analyses_agree(seed, nasty, distributed, hold_gravity):
    frame = random_frame(np.random.default_rng(seed), nasty=nasty, distributed=distributed)
    exact, stepped = (analyse(frame, hold_gravity=hold_gravity) for analyse in (limit, plastic))
    assert stepped["load_factor"] == pytest.approx(exact["load_factor"], rel=3e-3 if distributed else 1e-8)
    assert stepped.get("collapsed") == exact.get("collapsed")


@given(st.integers(0, 2**32), st.booleans(), st.booleans(), st.booleans())
def test_the_analyses_agree_on_random_frames(seed, nasty, distributed, hold_gravity):
    assert_analyses_agree(seed, nasty, distributed, hold_gravity)


@pytest.mark.campaign
def test_the_analyses_agree_on_many_nasty_frames():
    for seed in range(700):
        assert_analyses_agree(seed, True, seed % 2 == 0, seed % 3 == 0)
