"""Conversion to the units that bare numbers have: m, kN, MPa, t, s, rad, and g for accelerations."""

import re
from functools import cache
from typing import Any

from betaframe.core.errors import InputError

GRAVITY = 9.80665
"""Standard gravity, m/s²."""

KN_PER_M2 = 1000.0
"""One MPa in kN/m², the stress unit that is consistent with kN and m."""

INCH = 0.0254
"""m."""

BASE_UNITS = {
    "": "ratio or angle",
    "m": "length",
    "m²": "area",
    "m³": "section modulus",
    "m⁴": "second moment of area",
    "1/m": "curvature",
    "kN": "force",
    "kN·m": "moment",
    "kN/m": "force per length",
    "kN/m³": "unit weight",
    "kN·m²": "bending stiffness",
    "MPa": "stress",
    "t": "mass",
    "t/m": "mass per length",
    "t/m³": "density",
    "s": "time",
    "1/s": "frequency",
    "m/s": "velocity",
    "g": "acceleration",
}

_NUMBER_AND_UNIT = re.compile(
    r"\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?+)\s*((?:[^\W\d_]|[°%]).*?)\s*", re.DOTALL
)
_FACTOR = r"(?:[^\W\d]{1,30}|[°%]|1)(?:(?:\^|\*\*)-?\d)?"
_PRODUCT = rf"{_FACTOR}(?:\s*[*/·\s]\s*{_FACTOR}){{0,4}}"
_UNIT = re.compile(rf"{_PRODUCT}(?:\s*/\s*\({_PRODUCT}\))?")
_SPELLINGS = {
    "g": "standard_gravity",
    "gal": "galileo",
    "kNm": "kN*m",
    "Nm": "N*m",
    "Nmm": "N*mm",
    "MNm": "MN*m",
    "kips": "kip",
    "psf": "lbf/ft**2",
    "ksf": "kip/ft**2",
    "plf": "lbf/ft",
    "klf": "kip/ft",
    "tonf": "tf",
    "KN": "kN",
    "kn": "kN",
    "Mpa": "MPa",
    "mpa": "MPa",
    "Gpa": "GPa",
}


def split_unit(text: str) -> tuple[float, str] | None:
    """The two parts of a string such as `"300 mm"`, or None for any other string."""
    match = _NUMBER_AND_UNIT.fullmatch(text) if len(text) < 100 else None
    return (float(match[1]), match[2]) if match else None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _one(unit: str) -> Any:
    text = re.sub(r"(?<=[A-Za-z])([2-4])\b", r"**\1", unit.strip())
    text = re.sub(r"(?<=[A-Za-z])[-.⋅](?=[A-Za-z])", "*", text)
    if re.search(r"\btons?\b", text):
        raise InputError(f'"{unit}" is ambiguous. Write "t" for a tonne, "tf" for its weight, or "kip".')
    # Pint evaluates arithmetic, so only a short product of units may reach it.
    if _UNIT.fullmatch(text := text or "1"):
        spelt = re.sub(r"[A-Za-z]+", lambda word: f"({_SPELLINGS.get(word[0], word[0])})", text)
        registry = _registry()  # A broken installation is not an unknown unit.
        try:
            return 1.0 * registry.parse_units(re.sub(r"\)\s+\(", ")*(", spelt))
        except Exception as error:  # Pint raises many unrelated classes.
            raise _unknown(unit) from error
    raise _unknown(unit)


def _unknown(unit: str) -> InputError:
    return InputError(
        f'"{unit}" is not a known unit. Write it as in "mm", "kN*m", "kgf/cm^2", "kip/ft" or "ksi".'
    )


@cache
def to_base(unit: str) -> tuple[float, str]:
    """The factor that takes `unit` to the base unit of its dimension, and that base unit."""
    if unit in BASE_UNITS:
        return 1.0, unit
    one = _one(unit)
    for base in BASE_UNITS:
        if one.is_compatible_with(base_one := _one(base)):
            return float(f"{one.to(base_one.units).magnitude:.15g}"), base
    hint = ' A force is written "kgf", "tf" or "lbf".' if re.search(r"\b(kg|t|lb)\b", unit) else ""
    raise InputError(f'"{unit}" is not a unit of any quantity that a frame has.{hint}')


def describe(base: str) -> str:
    """A base unit's dimension with its article, such as "a length (m)"."""
    name = BASE_UNITS[base]
    return f"{'an' if name[0] in 'aeio' else 'a'} {name}{f' ({base})' if base else ''}"
