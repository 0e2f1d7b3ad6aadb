import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import betaframe as bf
from betaframe.results.seismic.fragility import Fit
from betaframe.results.seismic.likelihood import Brackets, median_and_dispersion
from tests.results.seismic.known import K0, K, exact_rate, lognormal

STRIPES = np.array([0.4, 0.6, 0.8, 1.0, 1.3, 1.7])


def exact(capacities):
    return Brackets.of(capacities, capacities, np.arange(len(capacities)))


@given(st.lists(st.floats(0.02, 20), min_size=3, max_size=30))
def test_known_capacities_give_the_moments_of_their_logarithms(capacities):
    logs = np.log(capacities)
    median, dispersion = median_and_dispersion(exact(np.array(capacities)).best_fit())
    assert np.log(median) == pytest.approx(logs.mean(), abs=1e-3)
    assert dispersion == pytest.approx(logs.std(), abs=1e-3)


def test_censored_capacities_agree_with_scipy():
    capacities = lognormal(40, 1.2, 0.5)
    low, high = np.floor(capacities / 0.2) * 0.2, np.ceil(capacities / 0.2) * 0.2
    low, high = np.minimum(low, 1.4), np.where(capacities > 1.4, np.inf, high)
    mean, std = stats.norm.fit(stats.CensoredData.interval_censored(np.log(low), np.log(high)))
    fitted = median_and_dispersion(Brackets.of(low, high, np.arange(40)).best_fit())
    assert fitted == pytest.approx((np.exp(mean), std), rel=1e-3)


def test_the_interval_of_the_median_is_nearly_students():
    capacities = lognormal(12, 1.0, 0.4)
    student = stats.ttest_1samp(np.log(capacities), 0).confidence_interval()
    low, high = np.log(Fit.of(exact(capacities)).fragility().median_interval)
    assert (low, high) == pytest.approx(student, rel=0.12)
    assert low <= 0.99 * student.low
    assert high >= 0.99 * student.high


@settings(max_examples=10)
@given(st.floats(0.01, 10))
def test_a_fit_scales_with_the_intensities(factor):
    counts = [1, 3, 9, 8, 15, 19]
    plain, scaled = (bf.seismic.fit_fragility(STRIPES * scale, counts, 20) for scale in (1, factor))
    assert scaled.median == pytest.approx(factor * plain.median, rel=1e-4)
    assert scaled.dispersion_interval == pytest.approx(plain.dispersion_interval, rel=1e-2)


def test_a_fragility_gives_probabilities_and_a_rate():
    fragility = Fit.of(exact(lognormal(20, 0.8, 0.3))).fragility()
    assert fragility.probability([0, 0.8, 0.8 * np.exp(0.3)]) == pytest.approx([0, 0.5, 0.8413], abs=1e-4)
    assert fragility.annual_rate(bf.motions.hazard(k0=K0, k=K)) == pytest.approx(exact_rate(0.8, 0.3), 1e-4)


@pytest.mark.parametrize("failures", [[0, 0, 0], [9, 9, 9], [0, 0, 9], [0, 4, 9], [7, 4, 2], [4, 4, 4]])
def test_counts_that_determine_no_fragility_are_refused(failures):
    with pytest.raises(bf.InputError, match="do not determine"):
        bf.seismic.fit_fragility([0.5, 1, 2], failures, 9)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1, 2], [0.1, 0.6], 10), "not shares"),
        (([1, 2], [1, 11], 10), "failures"),
        (([1, 2], [1, 2, 3], 10), "for each intensity"),
        (([0, 2], [1, 2], 10), "positive"),
        (([1, 2], [1, 2], 10**9), "at most"),
    ],
)
def test_bad_counts_are_refused(arguments, words):
    with pytest.raises(bf.InputError, match=words):
        bf.seismic.fit_fragility(*arguments)


def traced(rng):
    return exact(rng.lognormal(0, 0.4, 20))


def censored(rng):
    capacities = rng.lognormal(0, 0.4, 20)
    return Brackets.of(np.minimum(capacities, 1), np.where(capacities > 1, np.inf, capacities), np.arange(20))


def on_shared_stripes(rng):
    record, x = np.arange(20).repeat(len(STRIPES)), np.tile(STRIPES, 20)
    failed = rng.lognormal(0, 0.4, 20)[record] <= x
    return Brackets.of(np.where(failed, 0, x), np.where(failed, x, np.inf), record)


def with_two_draws(rng):
    capacities = (rng.lognormal(0, 0.384, (20, 1)) * rng.lognormal(0, 0.112, (20, 2))).ravel()
    return Brackets.of(capacities, capacities, np.arange(20).repeat(2))


@pytest.mark.parametrize(
    "sample",
    [
        pytest.param(traced, marks=pytest.mark.slow),
        *(
            pytest.param(sample, marks=pytest.mark.campaign)
            for sample in (censored, on_shared_stripes, with_two_draws)
        ),
    ],
)
def test_intervals_of_the_rate_cover_the_truth(sample):
    rng, trials = np.random.default_rng(5), 200
    spans = [Fit.of(sample(rng)).estimate(np.vectorize(exact_rate))[1] for _ in range(trials)]
    covered = sum(low <= exact_rate(1, 0.4) <= high for low, high in spans)
    fewest, most = stats.binom.interval(0.998, trials, 0.95)
    assert fewest <= covered <= most
