"""Synthetic records (Boore, Stewart, Seyhan and Atkinson 2014)

The statistics of 200 generated records for magnitude 7 at 15 km with a Vs30 of 360 m/s, against the models
that they are drawn from, as pygmm evaluates them. The tolerances are three standard errors of such a sample.
"""

import numpy as np
import pygmm
import pytest

from betaframe.motions import records

SCENARIO = pygmm.Scenario(mag=7, dist_jb=15, dist_rup=15, v_s30=360, mechanism="SS")


@pytest.mark.campaign
def test_spectra_and_durations_follow_their_models(compare):
    generated = records(synthetic=200)
    model = pygmm.BooreStewartSeyhanAtkinson2014(SCENARIO)
    for period in (0.2, 1.0, 3.0):
        logs = np.log([record.sa(period) for record in generated])
        median, sigma = model.interp_spec_accels(period), model.interp_ln_stds(period)
        compare(f"Median Sa({period:g} s), g", np.exp(logs.mean()), float(median), source="model", rel=0.15)
        compare(f"σ of ln Sa({period:g} s)", logs.std(ddof=1), float(sigma), source="model", rel=0.15)
    ours = np.exp(np.mean([np.log(record.significant_duration()) for record in generated]))
    theirs = float(pygmm.KemptonStewart2006(SCENARIO).duration["D_5t95a"])
    why = "shaping the noise to a spectrum lengthens it by about 5%, and the sample's standard error is 3%"
    compare.differs("Median 5-95% duration, s", ours, theirs, source="Kempton and Stewart (2006)", why=why)
