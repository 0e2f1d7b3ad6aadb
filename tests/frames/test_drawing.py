from itertools import combinations
from pathlib import Path

import pytest

import betaframe as bf
from betaframe.core.errors import InputError
from betaframe.drawing.painter import draw
from betaframe.drawing.plotting import detached_axes, svg
from betaframe.drawing.sketch import Sketch
from betaframe.frames.drawing import sketch
from tests.analyses.plastic_frames import chain, portal, trilinear

LOADS = {"lateral": 50, "midspan": 80, "dead": 10, "live": 2.5, "nodes": [{"node": "N1-2", "moment": -7}]}


@pytest.fixture
def frame():
    return portal(joints=[[["pinned", trilinear(90)]]], supports=["fixed", "roller"], loads=LOADS)


def test_a_sketch_survives_json(frame):
    stored = Sketch.model_validate_json(sketch(frame).model_dump_json())
    assert stored == sketch(frame)
    assert stored.members["B1-1"].joints == ("pinned", "spring")
    assert [(load.at, load.down) for load in stored.point_loads if load.down] == [((4, 4), 80)]


def test_loads_are_written_with_their_units(frame):
    texts = {text.get_text() for text in frame.plot(detached_axes()).texts}
    assert texts == {"50 kN", "80 kN", "12.5 kN/m", "7 kN·m"}


@pytest.mark.parametrize("values", [{"C1-1": 1e-3, "C1-2": 0.0}, {"C1-1": 0.0}])
def test_values_get_a_colour_bar_even_if_some_are_zero(frame, values):
    ax = draw(sketch(frame), detached_axes(), values=values, label="Pf", log=True)
    assert ax.figure.axes[1].get_ylabel() == "Pf"
    assert svg(ax).startswith("<svg")


def test_names_stay_text():
    ax = chain({"$": (0, 0), "_$": (0, 3)}, {"$": "fixed"}).plot(detached_axes(), names=True)
    assert svg(ax).startswith("<svg")  # as mathematics, the name would not parse


def test_only_a_frame_of_numbers_is_drawn(frame):
    assert frame._repr_svg_().startswith("<svg")
    assert portal("Mp")._repr_svg_() is None
    with pytest.raises(InputError, match='"Mp" has no value'):
        portal("Mp").plot()


def test_a_sketch_has_a_buildings_details():
    frame = bf.read_study(Path(bf.__file__).parent / "examples/steel-four-storeys.toml").frame
    drawn = Sketch.model_validate_json(sketch(frame).model_dump_json())
    assert (len(drawn.panels), len(drawn.rigid_floors)) == (16, 4)
    assert [load.down for load in drawn.leaning] == [0, 3085, 3068, 3068, 2762]
    assert sum(drawn.members["B1-1"].reduced) == pytest.approx(1)
    assert sum(len(line.spliced) for line in drawn.members.values()) == 4
    assert "2762 kN" in {text.get_text() for text in draw(drawn, detached_axes()).texts}


@pytest.mark.slow
@pytest.mark.parametrize("size", [1, 3, 6])
def test_the_numbers_of_hinges_at_a_joint_stay_apart(size):
    frame = portal(span=[5] * size, height=[3] * size, loads={"lateral": 1})
    places = [(name, at) for name in frame.members for at in (0.0, 1.0)]
    hinges = [(*place, str(number)) for number, place in enumerate([*places, places[0]], 10)]
    ax = draw(sketch(frame), detached_axes(), loads=False, hinges=hinges)
    svg(ax)
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == len(places)
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
