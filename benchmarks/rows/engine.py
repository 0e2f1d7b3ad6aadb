"""The compiled engine against betaframe's own OpenSees path, by CPU time."""

import tomllib
from typing import Any

import numpy as np

import betaframe as bf
from benchmarks.bench import Bench, Measured, require, shared_data
from benchmarks.findings import Agreement, Findings, Line, duration, times
from benchmarks.studies import Tables, example, write_study

_ALL = 44


def _records(count: int) -> dict[str, Any]:
    require("numba")
    return {"path": str(shared_data("records/far-field")), "unit": "g", "count": count}


def _steel_frame() -> Tables:
    return tomllib.loads(shared_data("smf-4.toml", "studies").read_text(encoding="utf-8"))


def _race(work: str, compiled: float, opensees: float) -> Line:
    return {"Work": work, "Compiled": duration(compiled), "OpenSees": duration(opensees)} | {
        "Ratio": times(opensees / compiled)
    }


def time_histories(bench: Bench) -> Findings:
    table, agreements, count = [], [], bench.size(4, 1)
    for name, tables in (("rc-five-storeys", example("rc-five-storeys")), ("smf-4", _steel_frame())):
        study = write_study(bench.folder, name, tables)
        found = bench.call("ours.engines:time_histories", study=study, records=_records(count), scale=1.5)
        (ours, fast), (theirs, slow) = (np.transpose(found.answer[key]) for key in ("compiled", "opensees"))
        table.append(_race(f"`{name}`, the mean of {count} records", fast.mean(), slow.mean()))
        agreements.append(Agreement.between(f"The peak drifts of `{name}`", ours, theirs, 0.03))
    return Findings(table, agreements)


def _study(count: int, **keys: Any) -> Tables:
    tables = _steel_frame()
    analysis = {"type": "ida", "records": _records(count), "hazard": {"k0": 1e-4, "k": 2.5}}
    if "draws" in keys:
        tables["frame"]["hinge_scatter"] = True
        steel = tables["materials"]["steel"]
        tables["variables"] = {"fy": {"distribution": "lognormal", "mean": steel["fy"], "cov": 0.08}}
        steel["fy"] = "fy"
    return tables | {"analysis": analysis | keys}


def _run(bench: Bench, name: str, tables: Tables, jobs: int = 1) -> tuple[Measured, Any]:
    study = write_study(bench.folder, name, tables)
    bench.command("check", study)  # Compiles the kernel, if need be.
    return bench.run(study, jobs), bf.load(study.with_suffix(""))


def ida(bench: Bench) -> Findings:
    count, some = bench.size((_ALL, 4), (1, 1))
    fast, ours = _run(bench, "compiled", _study(count, engine="compiled"))
    slow, theirs = _run(bench, "opensees", _study(some))
    scaled = slow.cpu_seconds * ours.evaluations / theirs.evaluations
    found = {curve.record: curve.collapse_intensity for curve in ours.curves}
    pairs = np.transpose([(found[curve.record], curve.collapse_intensity) for curve in theirs.curves])
    tables = example("ida")
    tables["analysis"]["engine"] = "compiled"
    packaged, _ = _run(bench, "packaged", tables)
    notes = [
        f"OpenSees made {theirs.evaluations} runs of {some} records in {duration(slow.cpu_seconds)}.",
        f"The engine's account: {ours.account()}.",
        f"With the engine, the packaged `ida` example takes {duration(packaged.cpu_seconds)}.",
    ]
    agreement = Agreement.between("The collapse intensities", *pairs, 0.05)
    return Findings([_race(f"{count} records", fast.cpu_seconds, scaled)], [agreement], notes)


def draws(bench: Bench) -> Findings:
    table, count = [], bench.size(_ALL, 3)
    for frames in bench.size((4, 100), (1, 2)):
        cost, result = _run(bench, f"draws-{frames}", _study(count, engine="compiled", draws=frames), jobs=2)
        table.append(
            {
                "Work": f"{count} records × {frames} frames",
                "Runs": f"{result.evaluations:,}",
                "Left to OpenSees": str(result.audit.handed_over),
                "Unresolved": str(result.unresolved),
                "CPU time": duration(cost.cpu_seconds),
                "By the clock, and memory": str(cost.cost()),
            }
        )
    median = float(np.median(differences := result.audit.differences))
    agreement = Agreement(f"In the median, the {len(differences)} audited peak drifts", median, 0.005)
    return Findings(table, [agreement])
