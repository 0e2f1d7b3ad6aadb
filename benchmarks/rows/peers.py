"""The reliability methods against those of OpenTURNS and Pystra."""

import json
import shutil
from math import inf, sqrt
from statistics import NormalDist, median
from typing import Any

from benchmarks.bench import Bench, require, shared_data
from benchmarks.findings import Agreement, Cost, Findings, Line, race, times
from benchmarks.studies import FORMULA, monte_carlo, write_study

_TURNS = 5
_ERROR = 0.05
_MOST_VARIABLES = 10
_NORMAL = NormalDist()


def formula(bench: Bench) -> Findings:
    require("openturns", "pystra")
    count, fewer = bench.size((10**7, 10**5), (10**5, 10**4))
    study = write_study(bench.folder, "formula", monte_carlo(FORMULA, count))
    problem = {"variables": FORMULA["variables"], "g": FORMULA["limit_states"]["g"]}
    turns = []
    for _ in range(bench.size(_TURNS, 1)):
        turns.append(
            (bench.run(study), bench.call("rivals.with_openturns:monte_carlo", **problem, samples=count))
        )
        shutil.rmtree(study.with_suffix(""))
    ours, openturns = (
        sorted(runs, key=lambda run: run.seconds)[len(runs) // 2] for runs in zip(*turns, strict=True)
    )
    pystra = bench.call("rivals.with_pystra:monte_carlo", **problem, samples=fewer)
    scaled = Cost(pystra.seconds + pystra.answer["seconds"] * (count / fewer - 1), pystra.megabytes)
    pf = ours.answer["limit_states"]["g"]["pf"]
    apart = max(
        abs(other - pf) / sqrt(pf / count + pf / samples)
        for other, samples in ((openturns.answer, count), (pystra.answer["pf"], fewer))
    )
    return Findings(
        [
            race(f"{count:,} samples, against OpenTURNS", ours.cost(), openturns.cost()),
            race(f"Against Pystra, its time scaled up from {fewer:,}", ours.cost(), scaled),
        ],
        [Agreement("In standard errors, the values of Pf", apart, 4, ".1f")],
    )


def analyses(bench: Bench) -> Findings:
    require("openturns", "pystra")
    listed = json.loads(shared_data("reliability_problems.json").read_text(encoding="utf-8"))
    problems = [_with_aim(problem) for problem in listed if len(problem["variables"]) <= _MOST_VARIABLES]
    problems = bench.size(problems, problems[-1:])
    answers = bench.call("ours.models:attempts", problems=problems).answer
    ours, peers = _needed(problems, answers), {}
    for library in ("OpenTURNS", "Pystra"):
        methods = bench.call(f"rivals.with_{library.lower()}:attempts", problems=problems).answer
        peers |= {f"{library} {name}": _needed(problems, attempts) for name, attempts in methods.items()}
    best = min(peers, key=lambda name: median(peers[name]))
    fewest = [min((counts[index], name) for name, counts in peers.items()) for index in range(len(problems))]
    table = [
        {"Problem": problem["name"], "betaframe": _count(own), best: _count(peer)}
        | {"Fewest of any peer method": f"{_count(count)}, {name}" if count < inf else _count(count)}
        for problem, own, peer, (count, name) in zip(problems, ours, peers[best], fewest, strict=True)
    ]
    table.append(_medians(list(table[0]), ours, peers[best], [count for count, _ in fewest]))
    error = max(_error(problem, pf) for problem, (pf, _) in zip(problems, answers, strict=True))
    return Findings(table, [Agreement("betaframe's β and the references", error, 2 * _ERROR, ".3f")])


def _with_aim(problem: dict[str, Any]) -> dict[str, Any]:
    """Every method is given the CoV of Pf at which the 95% interval of β is as wide as allowed."""
    beta = -_NORMAL.inv_cdf(problem["pf"])
    cov = _ERROR / _NORMAL.inv_cdf(0.975) * _NORMAL.pdf(beta) / problem["pf"]
    return problem | {"beta": beta, "error": _ERROR, "cov": cov}


def _error(problem: dict[str, Any], pf: float) -> float:
    return abs(_NORMAL.inv_cdf(pf) + problem["beta"]) if 0 < pf < 1 else inf


def _needed(problems: list[dict[str, Any]], attempts: list[tuple[float, int]]) -> list[float]:
    """The analyses that each problem took, or infinity where β came out too far off."""
    pairs = zip(problems, attempts, strict=True)
    return [count if _error(problem, pf) <= _ERROR else inf for problem, (pf, count) in pairs]


def _count(analyses: float) -> str:
    return f"{analyses:,.0f}" if analyses < inf else "not reached"


def _medians(headings: list[str], ours: list[float], *rivals: list[float]) -> Line:
    own, cells = median(ours), []
    for peer in map(median, rivals):
        cells.append(f"{_count(peer)}, or {times(peer / own)}")
    return dict(zip(headings, ["**Median**", _count(own), *cells], strict=True))
