"""Sampling the semi-rigid frames (Bambaechee and Salimi Nik)

The portal study runs through OpenSees. The sweep has two frames, four kinds of connection, three laws and
four levels of scatter, with 10,000 samples a case. One factor scales every moment, so each Pf is known.
"""

import numpy as np
import pytest
from scipy import stats

import betaframe as bf
from betaframe.study.examples import FOLDER


@pytest.mark.campaign
def test_the_portal_resolves_all_of_20000_samples(shared, compare):
    result = bf.read_study(shared / "studies/portal.toml").changed({"method.samples": 20_000}).run()
    estimate = result.limit_states["collapse"]
    low, high = estimate.pf_interval
    covers = low < 0.01861 < high
    ours = f"{estimate.pf:.5f} ({low:.5f} to {high:.5f})"
    compare.finding("Portal: Pf, with its 95% interval", ours, 0.01861, source="computed", agrees=covers)
    compare("Portal: unresolved of 20,000", result.unresolved, 0, source="theory", abs=0)
    assert covers


@pytest.mark.slow
def test_the_96_cases_match_their_exact_probabilities(shared, compare):
    table = bf.read_study(shared / "studies/semi-rigid-sweep.toml").run().table
    law, cov = table["variables.strength.distribution"], table["variables.strength.cov"]
    exact = np.where(law == "lognormal", stats.norm.cdf(np.sqrt(np.log1p(cov**2)) / 2), 0.5)
    covered = (table["pf_low"] < exact) & (exact < table["pf_high"])
    compare("Cases whose interval holds the exact Pf", covered.sum(), 96, source="theory", abs=0)
    compare("Pf, normal law", table["pf"][law == "normal"].mean(), 0.49, source="published", abs=0.015)
    widest = (law == "lognormal") & (cov == 0.2)
    compare("Pf, lognormal law, CoV 20%", table["pf"][widest].mean(), 0.539, source="theory", abs=0.01)


@pytest.mark.slow
def test_stiffness_does_not_move_the_collapse_load(compare):
    changes = {
        "sweep": None,
        "frame.joints": "joint",
        "frame.supports": "joint",
        "variables.stiffness.cov": 0.2,
    }
    load = (
        bf.read_study(FOLDER / "sweep-stiffness.toml").changed(changes).run(jobs=1).responses["load_factor"]
    )
    compare(
        "CoV of the collapse load under random stiffness", load.std / load.mean, 0, source="theory", abs=1e-8
    )
