"""The SAC three-storey frame for Los Angeles (FEMA 355C)

This is the centre-line model M1, with the members, loads and beam rotations of Barbosa's OpenSees models of
the SAC buildings. It has rigid floors, a leaning column, and a pin-ended bay on a column that bends about its
weak axis. As in Barbosa's script, the beams yield at Z fy and harden by a tenth. Its columns are of fibres,
and ours have the regression's hinges. The push goes with weight times height squared, and its reference
values are read from a published figure. The last row leaves the beams' strength to the regression.
"""

import betaframe as bf
from betaframe.core.units import GRAVITY

WEIGHTS = (4784, 4784, 5185)
HEIGHT = 3.96


def sac_frame(*, strengths_given=True):
    def column(shape, **keys):
        return {"shape": shape, "material": {"fy": "57.7 ksi"}, **keys}

    def beam(shape, **hinge):
        return {"shape": shape, "material": {"fy": "49.2 ksi"}, "hinge": hinge or None}

    def girder(shape, modulus, plastic, falling, energy):
        """The plastic modulus is in in³."""
        strength = {"yield_moment": f"{49.2 * modulus} kip*in", "cap_ratio": 1.1} if strengths_given else {}
        rotations = {"plastic_rotation": plastic, "falling_rotation": falling}
        return beam(shape, **strength, **rotations, energy=energy, residual_ratio=0.4)

    girders = (
        girder("W33x118", 415, 0.026, 0.114, 0.74),
        girder("W30x116", 378, 0.0314, 0.152, 1.006),
        girder("W24x68", 177, 0.0379, 0.13, 0.792),
    )
    lines = [*map(column, ("W14x257", "W14x311", "W14x311", "W14x257")), column("W14x68", axis="weak")]
    on_joints = [(109.4, 155.4), (109.4, 155.4), (93.75, 137.95)]
    return bf.frames.regular(
        bays=[9.15] * 4,
        storeys=[HEIGHT] * 3,
        columns=[lines] * 3,
        beams=[[section] * 3 + [beam("W21x44")] for section in girders],
        joints=[["rigid"] * 3 + ["pinned"]] * 3,
        rigid_floors=True,
        plasticity="hinges",
        masses=[weight / GRAVITY for weight in WEIGHTS],
        loads={
            "dead": [14.594, 14.594, 12.405],
            "leaning": [4942, 4942, 5000],
            "lateral": [weight * floor**2 for floor, weight in enumerate(WEIGHTS, 1)],
            "point": [
                {"floor": floor, "line": line, "down": outer if line in (1, 5) else inner}
                for floor, (outer, inner) in enumerate(on_joints, 1)
                for line in range(1, 6)
            ],
        },
    )


def base_shears(frame):
    """At the peak and at 10% roof drift, over the weight."""
    pushed = bf.analyses.pushover(frame, target=0.1 * 3 * HEIGHT, at=0.1 * 3 * HEIGHT)
    return [pushed[name] / sum(WEIGHTS) for name in ("peak_base_shear", "base_shear_1")]


def test_period_and_pushover(compare):
    frame = sac_frame()
    peak, last = base_shears(frame)
    compare("First period, s", bf.analyses.modal(frame)["period_1"], 1.03, source="published", rel=0.03)
    compare("Peak base shear over the weight", peak, 0.32, source="published", rel=0.08)
    compare("The same at 10% roof drift", last, 0.147, source="published", rel=0.08)
    stronger, _ = base_shears(sac_frame(strengths_given=False))
    why = "the regression's beams yield at 1.17 Z fy"
    compare.differs("Peak with the regression's strength", stronger, 0.32, source="published", why=why)
    assert 1 < stronger / peak < 1.17 * 1.11 / 1.1
