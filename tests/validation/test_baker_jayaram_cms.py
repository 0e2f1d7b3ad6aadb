"""Conditional mean spectrum (Baker and Jayaram 2008)

The correlations were digitised from the paper's figure 4, and the three conditional spectra are A. Kottke's
test cases. The correlation model itself is pygmm's.
"""

import json

import numpy as np
import pandas as pd
import pytest

from betaframe.motions import ConditionalMean, select
from betaframe.motions.ground_motion_models import correlation


@pytest.fixture(scope="module")
def cases(shared):
    return json.loads((shared / "data/flatfile/baker_jayaram_2008.json").read_text())


def furthest(ours, theirs):
    index = np.abs(np.subtract(ours, theirs)).argmax()
    return ours[index], theirs[index]


def test_correlations(cases, compare):
    for case in cases["cases_correl"]:
        ours = correlation(np.array(case["periods"]), case["period_cond"])
        what = f"Correlation with Sa({case['period_cond']:g} s), the worst period"
        compare(what, *furthest(ours, case["correls"]), source="published, digitised", abs=0.01)


def test_conditional_spectra(cases, compare):
    model = cases["model"]
    own = {"periods": model["periods"], "medians": model["psas"], "sigmas": model["ln_stds"]}
    for case in cases["cases_cms"]:
        spectrum = ConditionalMean(period=case["period_cond"], sa=case["psa_cond"], **own).spectrum()
        given = f"given Sa({case['period_cond']:g} s), the worst period"
        compare(
            f"Mean Sa (g) {given}",
            *furthest(spectrum.accelerations, case["psas_cms"]),
            source="Kottke",
            abs=0.001,
        )
        compare(
            f"σ of ln Sa {given}", *furthest(spectrum.sigmas, case["ln_stds_cms"]), source="Kottke", abs=0.001
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "magnitude", "distance"),
    [
        ("NGAWest2-1000.csv", "Magnitude", "ClstD"),
        ("nga_w2_selected.csv", "Earthquake Magnitude", "ClstD (km)"),
        ("NZdatabase_flatfile_PSA_05pc_GeoMean.csv", "Mw", "Rrup_km"),
    ],
)
def test_selection_from_real_flatfiles(shared, name, magnitude, distance):
    path = shared / "data/flatfile" / name
    table = pd.read_csv(path)
    expected = table[magnitude].between(6, 7.5) & table[distance].between(10, 50)
    assert len(select(path, magnitude=(6, 7.5), distance=(10, 50)).table) == expected.sum()

    cms = ConditionalMean(period=1, epsilon=1, scenario={"mag": 6.8, "dist_jb": 20, "v_s30": 400})
    chosen = select(path, count=20, cms=cms)
    matched = (chosen.periods >= 0.2) & (chosen.periods <= 2)
    mean = np.exp(np.log(chosen.spectra[:, matched]).mean(axis=0))
    assert mean == pytest.approx(chosen.target.sa(chosen.periods[matched]), rel=0.15)
