"""Steel shapes by name: rolled I-shapes from tables, and hollow sections from the sizes in their names."""

import csv
import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from betaframe.core.errors import InputError
from betaframe.core.units import INCH
from betaframe.frames.sections.profile import Profile

_MILLIMETRE = 0.001
_LONGEST_NAME = 60
_NEAR = 0.05
"""A shape is offered in place of an unknown one only if their sizes differ by less than this share."""
_HOLLOW = {
    "SHS": "SHS200x200x10",
    "RHS": "RHS300x200x8",
    "CHS": "CHS219.1x8",
    "HSS": "HSS12x8x1/2",
}
_CHOICES = (
    'Use "I", "general", "rc", or a name such as "IPE330", "HEB300", "W21x57", "W310x97", "UB457x191x67", '
    '"UC254x254x73", "HSS12x8x1/2", "SHS200x200x10", "RHS300x200x8" or "CHS219.1x8".'
)


def canonical_name(shape: str) -> str:
    """The catalogue's spelling of a name such as "HE 300 B", "W21X57", "457x191x67 UKB" or "HSS6x6x1/2"."""
    name = _spelling(shape) if len(shape) <= _LONGEST_NAME else ""
    if name[:3] in _HOLLOW:
        _hollow(name)
    elif name not in _profiles():
        raise InputError(f'"{shape:.{_LONGEST_NAME}}" is not a known shape. {_advice(name)}')
    return name


def profile(name: str) -> Profile:
    """The dimensions and properties under a canonical name."""
    return _hollow(name) if name[:3] in _HOLLOW else _profiles()[name]


def _spelling(shape: str) -> str:
    def decimal(number: re.Match[str]) -> str:
        return f"{float(number[1] or 0) + float(number[2]) / float(number[3]):g}"

    name = re.sub(r"(?:(\d+)[\s-]+)?(\d+)/([1-9]\d*)", decimal, shape)
    name = re.sub(r"[\s_-]", "", name).upper().replace("X", "x").replace("×", "x")
    name = re.sub(r"\d*\.\d+", lambda number: f"{float(number[0]):g}", name)
    name = re.sub(r"^([\d.x]+)([A-Z]+)$", r"\2\1", name)
    return re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", re.sub(r"^UK", "U", name))


def _advice(name: str) -> str:
    if parts := re.fullmatch(r"(.*?)(\d+\.?\d*)", name):
        series, size = parts[1], float(parts[2])
        rests = (known.removeprefix(series) for known in _profiles() if known.startswith(series))
        if sizes := sorted(float(rest) for rest in rests if re.fullmatch(r"[\d.]+", rest) and series):
            nearest = min(sizes, key=lambda other: abs(other - size))
            if abs(nearest - size) < _NEAR * size:
                return f'Did you mean "{series}{nearest:g}"?'
            return f"After {series} come: {', '.join(f'{other:g}' for other in sizes)}."
    if words := get_close_matches(name.lower(), ("general", "rc"), n=1):
        return f'Did you mean "{words[0]}"?'
    return _CHOICES


@cache
def _hollow(name: str) -> Profile:
    """Hot-finished to EN 10210-2, or an HSS of ASTM A500 with AISC's design thickness of 0.93 t."""
    series, parts = name[:3], name[3:].split("x")
    counts = {"RHS": (3,), "CHS": (2,)}.get(series, (2, 3))
    if len(parts) in counts and all(re.fullmatch(r"\d+(\.\d+)?", part) for part in parts):
        unit = INCH if series == "HSS" else _MILLIMETRE
        *sides, t = (float(part) * unit for part in parts)
        h, b = sides[0], sides[-1]
        largest = 1.0 if series == "HSS" else 3.0
        if 0 < 3 * t < b and 0.02 <= b <= h <= largest and (series != "SHS" or h == b):
            t, corner = (0.93 * t, 2.0) if series == "HSS" else (t, 1.5)
            is_round = len(sides) == 1 and series != "SHS"
            return Profile.tube(h, t) if is_round else Profile.box(h, b, t, corner * t, t)
    raise InputError(
        f'"{name}" is not a possible shape. Give the outer sizes, the larger first, and then the wall, in '
        f'{"inches" if series == "HSS" else "mm"}, as in "{_HOLLOW[series]}".'
    )


@cache
def _profiles() -> dict[str, Profile]:
    profiles = {
        name: Profile.rolled(*(float(size) * _MILLIMETRE for size in sizes))
        for table in ("european", "british")
        for name, *sizes in _rows(table)
    }
    for name, metric_name, *numbers in _rows("aisc"):
        powers = (1, 1, 1, 1, 2, 4, 3, 4, 3, 1)
        *properties, toe = (float(x) * INCH**power for x, power in zip(numbers, powers, strict=True))
        profiles[name] = profiles[metric_name] = Profile._make([*properties, toe - properties[3], "I"])
    return profiles


def _rows(table: str) -> Iterator[list[str]]:
    lines = (Path(__file__).parent / "data" / f"{table}.csv").read_text(encoding="utf-8").splitlines()
    return csv.reader(line for line in lines if not line.startswith(("#", "name")))
