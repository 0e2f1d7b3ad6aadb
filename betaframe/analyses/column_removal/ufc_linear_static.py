"""The linear static procedure of UFC 4-023-03, paragraph 3-2.11. Strengths are as given, without φ."""

from collections.abc import Iterator
from dataclasses import replace
from math import pi
from typing import Any

import numpy as np

from betaframe.analyses.column_removal import ufc_tables
from betaframe.analyses.column_removal.acceptance import beam_m_factor, load_increase
from betaframe.analyses.column_removal.elastic import (
    MECHANISM,
    Demand,
    bending_demands,
    elastic_remainder,
    elastic_response,
    is_stable,
    measure,
    solve,
)
from betaframe.analyses.column_removal.response import Check, RemovalResponse
from betaframe.analyses.column_removal.scenario import Scenario
from betaframe.analyses.common.bars import tie_strength
from betaframe.analyses.opensees.structure import Structure
from betaframe.core.response import Flag
from betaframe.core.units import KN_PER_M2
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.section import Section
from betaframe.frames.sections.shear import effective_depth, tie_stress, web_shear_strength
from betaframe.frames.sections.steel import ShapedSection

UFC_RESPONSES = ("dcr", "load_increase", "deformation_ratio", "force_ratio")

_NO_TIES = Flag('the shear of RC members without "ties" was not checked')


def ufc_linear_static(scenario: Scenario, amplification: float, m_factor: float | None) -> RemovalResponse:
    """`amplification` is for force-controlled actions. `m_factor` replaces the tables' for every beam."""
    frame = scenario.frame
    if not is_stable(remainder := elastic_remainder(scenario, amplification)):
        return elastic_response(scenario, {}, dict.fromkeys(UFC_RESPONSES, np.nan), MECHANISM, {})
    structure = solve(remainder)
    forces = list(bending_demands(frame, structure))
    columns = (name for name in structure.spans if name in frame.layout.columns)
    axial = {name: _axial_ratio(structure, name) for name in columns}
    checks = [
        *_shear_checks(structure),
        *(Check(name, "axial force", "force", abs(axial[name])) for name in axial),
    ]
    ratios = {"dcr": max(demand.ratio for demand in forces)}
    numbers, shape = measure(scenario, structure), structure.deformed_shape()
    increase = load_increase(scenario, m_factor)
    moments = list(bending_demands(frame, solve(elastic_remainder(scenario, increase))))
    checks += _beam_checks(scenario, [each for each in moments if each.member not in axial], m_factor)
    checks += _column_checks(scenario, axial, forces, moments)
    checks.sort(key=lambda check: -round(check.ratio, 9))
    ratios |= {"load_increase": increase} | {
        f"{kind}_ratio": max((check.ratio for check in checks if check.controlled_by == kind), default=0.0)
        for kind in ("deformation", "force")
    }
    member, action, _, ratio = checks[0]
    cause = f"member {member} is past the UFC's limit in {action}" if ratio > 1 else ""
    untied = any(
        isinstance(each.section, RCSection) and not each.section.ties for each in frame.members.values()
    )
    worst: dict[tuple[str, str], Check] = {}
    for check in checks:
        worst.setdefault(check[:2], check)
    response = elastic_response(scenario, numbers, ratios, cause, shape)
    return replace(response, checks=tuple(worst.values()), flags=response.flags + (_NO_TIES,) * untied)


def _beam_checks(scenario: Scenario, demands: list[Demand], m_factor: float | None) -> Iterator[Check]:
    ratios: dict[tuple[str, str, bool], float] = {}
    for demand in demands:
        place = demand.member, demand.node, demand.sagging
        ratios[place] = max(ratios.get(place, 0.0), demand.ratio)
    for place, ratio in ratios.items():
        yield Check(place[0], "bending", "deformation", ratio / (m_factor or beam_m_factor(scenario, *place)))


def _column_checks(
    scenario: Scenario, axial: dict[str, float], forces: list[Demand], moments: list[Demand]
) -> Iterator[Check]:
    """Paragraph 5-4.3 with ASCE 41's interaction and its m for life safety. RC columns may not yield."""
    action = "bending with axial force"
    for kind, demands in (("force", forces), ("deformation", moments)):
        for demand in (each for each in demands if each.member in axial):
            name = demand.member
            section, load = scenario.frame.members[name].section, abs(axial[name])
            if isinstance(section, RCSection):
                if kind == "force":
                    yield Check(name, action, kind, demand.ratio)
            elif axial[name] > 0.5:
                if kind == "force":
                    yield Check(name, action, kind, load + demand.plain_ratio)
            elif kind == "deformation":
                bending = demand.plain_ratio / _column_m_factor(section, load)
                yield Check(name, action, kind, load / 2 + bending if load < 0.2 else load + 8 / 9 * bending)


def _column_m_factor(section: Section, load: float) -> float:
    """Of a steel column with this share of its axial strength."""
    compact, slender, web = (6, 2, (300, 460)) if load < 0.2 else (max(9 - 15 * load, 1.25), 1.25, (260, 400))
    return float(compact + (slender - compact) * ufc_tables.slenderness(section, web))


def _axial_ratio(structure: Structure, name: str) -> float:
    """Negative in tension. Steel buckles between its joints, in or out of the plane (AISC 360, E3)."""
    section, compression = structure.spans[name].member.section, -structure.tension(name)
    if compression <= 0:
        return compression / tie_strength(section)
    if isinstance(section, RCSection):
        return compression / (0.8 * section.squash_load)
    length = next(whole.length for whole in structure.model.wholes if name in whole.members)
    euler = pi**2 * section.bending_stiffness / length**2
    if isinstance(section, ShapedSection):
        lateral = section.profile.lateral_inertia / section.profile.inertia
        euler *= min(1.0, lateral * (length / (section.braced_length or length)) ** 2)
    squash = section.squash_load
    return compression / float(
        0.658 ** (squash / euler) * squash if squash <= 2.25 * euler else 0.877 * euler
    )


def _shear_checks(structure: Structure) -> Iterator[Check]:
    for name, span in structure.spans.items():
        compression = -structure.tension(name) if name in structure.frame.layout.columns else 0.0
        if strength := _shear_strength(span.member.section, compression):
            shear = max(abs(forces[end]) for _, forces in structure.local_forces(span) for end in (1, 4))
            yield Check(name, "shear", "force", shear / strength)


def _shear_strength(section: Section, compression: float) -> Any:
    """In kN, by ACI 318-14 or the yield of a steel web. None where the section does not tell."""
    if isinstance(section, ShapedSection):
        return web_shear_strength(section)
    if not (isinstance(section, RCSection) and section.ties):
        return None
    root, stress = section.concrete.fc**0.5, compression / (section.b * section.h) / KN_PER_M2
    concrete = 0.17 * root * max(1 + stress / (14 if stress > 0 else 3.5), 0)
    ties = min(tie_stress(section), 0.66 * root)
    return (concrete + ties) * section.b * effective_depth(section) * KN_PER_M2
