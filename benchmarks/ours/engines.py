"""Time histories of a study's frame in both engines, in turn."""

import gc
import time
from typing import Any

import betaframe as bf
from betaframe.core.binding import replace


def time_histories(study: str, records: dict[str, Any], scale: float) -> dict[str, Any]:
    """By engine, each record's peak drift and CPU time."""
    frame, found = bf.read_study(study).frame, {"compiled": [], "opensees": []}
    for number, record in enumerate(bf.motions.records(**records)):
        for engine, rows in found.items():
            if not number:  # Loads what is loaded late.
                bf.analyses.time_history(frame, record=record, scale=0.0, whole_record=False, engine=engine)
                gc.collect()  # Importing leaves one full collection due, of a tenth of a second.
            started = time.process_time()
            response = bf.analyses.time_history(replace(frame), record=record, scale=scale, engine=engine)
            rows.append((response["max_drift"], time.process_time() - started))
    return found
