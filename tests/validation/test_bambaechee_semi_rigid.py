"""Semi-rigid steel frames (Bambaechee and Salimi Nik)

One storey of 5 m with one bay (F1) or two (F2) of 5 m, all IPE330 with Mp = 192.96 kN·m, and springs that
end at 114.13 kN·m. W acts sideways at the roof and 1.6 W at each midspan. The published loads differ from the
exact ones by up to 0.06%. The springs' stiffnesses are assumed, so only the rigid frame's sway is compared.
"""

import numpy as np
import pytest
from scipy import stats

from betaframe.analyses.limit import Limit, limit
from betaframe.analyses.plastic import Plastic, plastic
from betaframe.frames.regular_frame import regular
from tests.analyses.plastic_frames import STEEL, trilinear

SEMI_RIGID = {
    "joints and supports": ("joints", "supports"),
    "joints": ("joints",),
    "supports": ("supports",),
    "nothing": (),
}
PUBLISHED = {1: (91.32, 111.15, 111.15, 128.70), 2: (120.76, 139.04, 145.15, 163.31)}
EXACT = {1: (91.304, 111.122, 111.122, 128.640), 2: (120.827, 139.018, 145.082, 163.274)}


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def frame(bays=1, semi_rigid=("joints", "supports"), Mp=192.96, spring=None, W=1):
    member = {"shape": "IPE330", "material": STEEL, "Mp": Mp}
    springs = dict.fromkeys(semi_rigid, spring or trilinear(114.13))
    loads = {"lateral": W, "midspan": f"1.6 * {W}"}
    return regular(bays=[5] * bays, storeys=5, columns=member, beams=member, loads=loads, **springs)


@pytest.mark.parametrize("bays", [1, 2])
def test_collapse_loads(compare, bays):
    for (name, parts), published, exact in zip(SEMI_RIGID.items(), PUBLISHED[bays], EXACT[bays], strict=True):
        what, subject = f"W (kN) of F{bays}, {name} semi-rigid", frame(bays, parts)
        compare(
            f"{what}: `plastic`", plastic(subject)["load_factor"], published, source="published", rel=1e-3
        )
        compare(f"{what}: `limit`", limit(subject)["load_factor"], exact, source="computed", rel=1e-5)
        assert plastic(subject)["load_factor"] == limit(subject)["load_factor"]


def test_sway_and_hinges_of_the_rigid_frame(compare):
    response = plastic(frame(semi_rigid=()))
    compare(
        "Sway of rigid F1 at collapse (m)",
        response["roof_displacement"],
        0.0555,
        source="published",
        abs=1e-4,
    )
    expected = [
        ("right base", {("C1-2", 0)}, 109.7),
        ("right corner", {("C1-2", 1), ("B1-1", 1)}, 111.3),
        ("midspan", {("B1-1", 0.5)}, 127.2),
        ("left base", {("C1-1", 0)}, 128.64),
    ]
    for hinge, (name, places, load) in zip(response.hinges, expected, strict=True):
        assert (hinge.member, hinge.at) in places
        compare(
            f"W (kN) at hinge {hinge.order}, {name}", hinge.load_factor, load, source="computed", abs=0.05
        )


def test_random_moments(compare):
    model = Limit().model(frame(Mp="192.96 * s", spring=trilinear("114.13 * s")))
    nominal, levels = model(s=1.0)["load_factor"], (np.arange(10_000) + 0.5) / 10_000

    def below_nominal(law):
        return np.mean(model(s=law.ppf(levels))["load_factor"] < nominal)

    what = "Share of capacities below the nominal one"
    normal = below_nominal(stats.norm(1, 0.1))
    compare(f"{what}, normal moments", normal, 0.5, source="theory", abs=1e-3)
    why = "one factor on all moments gives exactly 0.5, and the paper does not say how it drew them"
    compare.differs(f"{what}, normal moments", normal, 0.49, source="published", why=why)
    for cov, exact in ((0.05, 0.510), (0.10, 0.520), (0.15, 0.530), (0.20, 0.539)):
        law = lognormal(1, cov)
        compare(
            f"{what}, lognormal moments of CoV {cov:.0%}",
            below_nominal(law),
            exact,
            source="theory",
            abs=1e-3,
        )


def test_random_stiffness(compare):
    model = Plastic().model(frame(spring=trilinear(114.13, ["30000 * a", "10000 * b", "3000 * c"])))
    nominal = model(a=1.0, b=1.0, c=1.0)["load_factor"]
    samples = np.random.default_rng(1).normal(1, 0.2, (500, 3))
    below = sum(model(a=a, b=b, c=c)["load_factor"] < nominal for a, b, c in samples)
    assert below == 0
    why = "in first-order plastic theory the collapse load does not depend on stiffness"
    what = "Share of capacities below the nominal one, random stiffness"
    compare.differs(what, "0 of 500", "0.0008 to 0.0032", source="published", why=why)


def portal_study(count):
    """The portal example and samples of it, on Halton points so that little is left to chance."""
    levels = stats.qmc.Halton(3, seed=1).random(count).T
    scale = 12.5 * np.sqrt(6) / np.pi
    laws = lognormal(192.96, 0.1), lognormal(114.13, 0.15), stats.gumbel_r(50 - np.euler_gamma * scale, scale)
    samples = {name: law.ppf(u) for name, law, u in zip(("Mp", "Mj", "W"), laws, levels, strict=True)}
    return frame(Mp="Mp", spring=trilinear("Mj"), W="W"), samples


def test_failure_probability_of_the_portal_study(compare):
    subject, samples = portal_study(200_000)
    pf = np.mean(Limit().model(subject)(**samples)["load_factor"] <= 1)
    compare("Pf of the portal example, 200,000 `limit` analyses", pf, 0.01861, source="computed", rel=0.01)


@pytest.mark.campaign
def test_both_analyses_agree_on_every_sample_of_the_portal():
    subject, samples = portal_study(2000)
    model, rows = Plastic().model(subject), zip(*samples.values(), strict=True)
    stepped = np.array([model(Mp=Mp, Mj=Mj, W=W)["load_factor"] for Mp, Mj, W in rows])
    assert stepped == pytest.approx(Limit().model(subject)(**samples)["load_factor"], rel=2e-9)
