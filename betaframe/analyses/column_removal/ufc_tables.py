"""How far UFC 4-023-03 (2009, change 4) lets a primary beam and its connections deform."""

from typing import Any, NamedTuple

import numpy as np

from betaframe.core.units import INCH, KN_PER_M2
from betaframe.frames.sections.rc import RCSection, block_depth_ratio
from betaframe.frames.sections.section import Section
from betaframe.frames.sections.shear import tie_stress
from betaframe.frames.sections.steel import ShapedSection
from betaframe.frames.springs import Joint, Spring

_KSI = 6.895
"""MPa."""
_LEAST_ROTATION = 1e-3
_ROUNDING = 1e-9


class Acceptance(NamedTuple):
    m_factor: Any
    """The moment that a linear analysis may show, over the strength."""
    rotation: Any
    """The plastic rotation that a nonlinear one may show, rad."""


_RC_BEAMS = {
    True: np.array([[(16, 0.063), (9, 0.05)], [(9, 0.05), (6, 0.038)]]),
    False: np.array([[(9, 0.05), (6, 0.025)], [(6, 0.025), (4, 0.013)]]),
}
"""By whether the ties conform, then for (ρ − ρ′) / ρbal of 0 and 0.5, then for low and high shear."""
_UNKNOWN_CONNECTION = Acceptance(1.5, 0.010)
"""The least for a partially restrained one."""


def rc_beam(section: RCSection, shear: float, *, sagging: bool) -> Acceptance:
    """In flexure, by tables 4-2 and 4-1, under a shear in kN."""
    fc, fy, depth = section.concrete.fc, section.rebar.fy, section.h / 2
    depth += -section.layers[-1].y if sagging else section.layers[0].y
    web = section.b * depth
    excess = (section.bottom.total_area - section.top.total_area) * (1 if sagging else -1) / web
    balanced = 0.85 * block_depth_ratio(fc) * fc / fy * 600 / (600 + fy)
    stress = shear / web / KN_PER_M2
    conforms = bool(
        section.ties
        and section.ties.spacing <= depth / 3 + _ROUNDING
        and tie_stress(section) >= 0.75 * stress
    )
    bars = _share(excess / balanced, 0, 0.5)
    high_shear = _share(stress / (fc * _KSI / 1000) ** 0.5, 3, 6)
    weights = np.outer((1 - bars, bars), (1 - high_shear, high_shear))
    return Acceptance(*np.tensordot(weights, _RC_BEAMS[conforms]).tolist())


def steel_beam(section: Section, yield_rotation: Any = 0.0) -> Acceptance:
    """For collapse prevention by ASCE 41, as paragraph 5-4.3 asks."""
    slender = slenderness(section, (418, 640))
    return Acceptance(8 - 5 * slender, (8 - 5 * slender) * yield_rotation)


def steel_connection(section: Section, joint: Joint) -> Acceptance:
    """By tables 5-1 and 5-2: a reduced beam section, an improved welded flange, or a full-depth shear tab."""
    if isinstance(joint, Spring) or not isinstance(section, ShapedSection):
        return _UNKNOWN_CONNECTION
    depth = section.depth / INCH
    if joint == "pinned":
        m_factor, rotation = 5.8 - 0.107 * depth, 0.0502 - 0.0015 * depth
    elif section.reduced:
        m_factor, rotation = 4.9 - 0.025 * depth, 0.050 - 0.0003 * depth
    else:
        m_factor, rotation = 2.3 - 0.021 * depth, 0.021 - 0.0003 * depth
    return Acceptance(np.maximum(m_factor, 1.0), np.maximum(rotation, _LEAST_ROTATION))


def slenderness(section: Section, web_limits: tuple[float, float]) -> Any:
    """From 0 for ASCE 41's compact shapes to 1 for its slender ones. The limits are on h / tw √fy, in ksi."""
    if not isinstance(section, ShapedSection):
        return 0.0
    shape = section.profile.turned() if section.axis == "weak" else section.profile
    flange = shape.b / shape.tf / 2
    web = (shape.h - 2 * (shape.tf + shape.fillet)) / shape.tw
    root = (section.material.fy / _KSI) ** 0.5
    return np.maximum(_share(flange * root, 52, 65), _share(web * root, *web_limits))


def _share(value: Any, low: float, high: float) -> Any:
    return np.clip((value - low) / (high - low), 0.0, 1.0)
