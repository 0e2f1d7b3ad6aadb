"""A fibre frame under a push and under ground motions."""

from typing import Any

import betaframe as bf
from benchmarks.bench import Bench
from benchmarks.findings import Agreement, Cost, Findings, race
from benchmarks.steel_frame import STOREY, SteelFrame

_ROOF_DRIFT = 0.04
_WARM_UP_STEPS = 20


def shaking(count: int, steps: int | None) -> dict[str, Any]:
    """The step and the accelerations of generated records, after a short piece to warm up with."""
    records = bf.motions.records(synthetic=count, seed=1)
    motions = [record.accelerations[:steps].tolist() for record in records]
    return {"dt": records[0].dt, "motions": [motions[0][:_WARM_UP_STEPS], *motions]}


def fibres(bench: Bench) -> Findings:
    frame = SteelFrame(*bench.size((5, 5), (3, 2)), weight=200.0)
    targets = [_ROOF_DRIFT * STOREY * frame.storeys] * (1 + bench.size(10, 1))
    push = {"function": "pushovers", "frame": frame, "steps": 100}
    coarse, coarse_shears = _measured(bench, **push, targets=targets, points=5)
    fine, shears = _measured(bench, **push, targets=targets, points=9)
    motions = shaking(*bench.size((3, None), (1, 1000)))
    shaken, drifts = _measured(bench, "time_histories", frame=frame, scale=3.0, **motions)
    agreements = [
        Agreement.between("The base shears at every step", *zip(coarse_shears, shears, strict=True), 0.01),
        Agreement.between("The peak drifts", *drifts, 0.01),
    ]
    steps = sum(map(len, motions["motions"][1:])) / len(drifts[0])
    note = f"The records have {steps:,.0f} steps on average, and bring drifts of up to {max(drifts[0]):.1%}."
    table = [
        race("Pushover, 5 points", *coarse),
        race("Pushover, 9 points", *fine),
        race("Pushover, 9 points against the script's 5", fine[0], coarse[1]),
        race("Time history, 5 points", *shaken),
    ]
    return Findings(table, agreements, [note])


def concrete(bench: Bench) -> Findings:
    frame = SteelFrame(*bench.size((5, 5), (3, 2)), weight=200.0)
    targets = [_ROOF_DRIFT / 2 * STOREY * frame.storeys] * (1 + bench.size(5, 1))
    costs, shears = _measured(bench, "pushovers", frame=frame, targets=targets, steps=100, concrete=True)
    return Findings(
        [race("Pushover", *costs)],
        [Agreement.between("The peak base shears", *(max(each[0]) for each in shears), 0.1)],
    )


def _measured(bench: Bench, function: str, **problem: Any) -> tuple[list[Cost], list[Any]]:
    """The costs and the responses, each of betaframe and of the script."""
    runs = [bench.call(f"{side}.frame:{function}", **problem) for side in ("ours", "rivals")]
    costs = [Cost(run.answer["seconds"], run.megabytes) for run in runs]
    return costs, [run.answer["responses"] for run in runs]
