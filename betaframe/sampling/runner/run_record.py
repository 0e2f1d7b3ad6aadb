"""Keeps a run's folder up to date: its manifest, its warnings and, at the end, its result."""

from __future__ import annotations

import platform
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from betaframe.core.errors import InputError
from betaframe.core.version import VERSION
from betaframe.results.estimate import Estimate
from betaframe.results.kinds.result import Result
from betaframe.results.storage.batch import Batch
from betaframe.results.storage.chunks import FLUSH_SECONDS, Chunks, set_aside
from betaframe.results.storage.files import write_whole
from betaframe.results.storage.folder import Manifest, RunFolder
from betaframe.sampling.models.user_files import FileUse
from betaframe.sampling.target import Target

Finished = TypeVar("Finished", bound=Result)

_SUSPICIOUS_PF = 0.9


@cache
def software_versions() -> dict[str, str]:
    import numpy
    import scipy

    versions = {"python": platform.python_version(), "numpy": numpy.__version__, "scipy": scipy.__version__}
    return {"betaframe": VERSION, **versions}


class RunRecord:
    def __init__(
        self,
        folder: RunFolder,
        manifest: Manifest,
        warnings: list[str],
        label: str,
        earlier: Manifest | None,
    ) -> None:
        if earlier is not None:  # Chunks carry the hash of the identity that the folder began with.
            manifest = manifest.model_copy(update={"identity": earlier.identity})
        self.folder = folder
        self.manifest = manifest
        self.label = label
        self.design, self.points = folder.design_chunks(manifest), folder.point_chunks(manifest)
        self.has_resolved = False
        self._warnings = warnings
        self._progress_noted = time.monotonic()
        self._files_noted = FileUse()
        self.is_new = earlier is None
        if earlier is not None:
            self.renew(versions=_merged(earlier.versions, manifest.versions))

    def renew(self, **fields: Any) -> None:
        self.manifest = self.manifest.model_copy(update=fields)
        self.folder.write_manifest(self.manifest)

    def note_solver(self, versions: set[str]) -> None:
        merged = _merged(self.manifest.versions, {"opensees": ", ".join(versions)} if versions else {})
        if merged != self.manifest.versions:
            self.renew(versions=merged)

    def note_files(self, use: FileUse) -> None:
        """Refuse analyses that read another version of a file than those stored."""
        for name, sha256 in sorted(use.read - self._files_noted.read):
            if not self.folder.file_notes.note_read(name, sha256):
                raise InputError(
                    f"{name} changed during the run, and the model reads it. The stored analyses all used "
                    "the earlier file: restore it to carry on, or run the study into a new folder."
                )
        for name in use.written - self._files_noted.written:
            self.folder.file_notes.note_written(name)
        self._files_noted = FileUse.of_all([self._files_noted, use])

    def note_progress(self, text: str) -> None:
        if time.monotonic() - self._progress_noted > FLUSH_SECONDS:
            self._progress_noted = time.monotonic()
            write_whole(self.folder.progress_path, text.encode())

    def scan(self, chunks: Chunks) -> Iterator[Batch]:
        """What earlier runs stored. A damaged chunk is named and set aside, so that it is computed again."""

        def on_damage(path: Path) -> None:
            set_aside(path)
            name = path.relative_to(self.folder.path).as_posix()
            self._warnings.insert(0, f"The chunk {name} was damaged, so its samples were computed again.")

        for batch in chunks.scan(on_damage):
            self.has_resolved |= bool(batch.ok.any())
            yield batch

    def finish(self, kind: type[Finished], fields: dict[str, Any]) -> Finished:
        target = {
            key: self.manifest.method[key] for key in Target.model_fields if key in self.manifest.method
        }

        def judged(estimates: dict[str, Any]) -> dict[str, Any]:
            return {name: estimate.against(**target) for name, estimate in estimates.items()}

        fields = fields | {
            "limit_states": judged(fields.get("limit_states", {})),
            "scenarios": {name: judged(states) for name, states in fields.get("scenarios", {}).items()},
            "system": (system := fields.get("system")) and system.against(**target),
            "warnings": (
                *self._sample_warnings(fields),
                *fields.get("warnings", ()),
                *self._run_warnings(fields.get("limit_states", {})),
            ),
        }
        result = kind(**{"method": self.manifest.method["type"], "title": self.manifest.title, **fields})
        result.stored_in(self.folder, self.manifest).save()
        self.folder.progress_path.unlink(missing_ok=True)
        return result

    def _sample_warnings(self, fields: dict[str, Any]) -> Iterator[str]:
        total = f"{fields['evaluations']:,} analyses"
        if fields["unresolved"]:
            estimates = fields.get("limit_states", {}).values()
            counted = (
                " Pf counts them as failures, and pf_bounds gives it with all of them safe and all failed."
                if any(
                    estimate.pf_interval and estimate.pf >= estimate.pf_bounds[1] for estimate in estimates
                )
                else ""
            )
            faults = [remark.reason.rstrip(".") for remark in fields["remarks"] if remark.status != "ok"]
            why = f" (most often: {faults[0]})" if faults else ""
            left_out = " The response statistics leave them out." if fields.get("responses") else ""
            yield f"{fields['unresolved']:,} of {total} are unresolved{why}.{counted}{left_out}"
        for remark in fields["remarks"]:
            if remark.status == "ok":
                share = f"{remark.count:,} of {total}" if fields["evaluations"] > 1 else "the analysis"
                yield f"In {share}: {remark.reason.rstrip('.')}."

    def _run_warnings(self, estimates: dict[str, Estimate]) -> Iterator[str]:
        for name, estimate in estimates.items():
            if estimate.pf_bounds[0] > _SUSPICIOUS_PF:
                yield f'"{name}" nearly always fails. Failure is at zero or below: is its sign right?'
        yield from self._warnings
        for name in ("betaframe", "opensees"):
            if "," in (versions := self.manifest.versions.get(name, "")):
                yield f"The folder holds analyses from several versions of {name}: {versions}."


def _merged(earlier: dict[str, str], later: dict[str, str]) -> dict[str, str]:
    """Every version of each program that has worked on the folder."""
    return {
        name: ", ".join(
            sorted({part for side in (earlier, later) if name in side for part in side[name].split(", ")})
        )
        for name in earlier | later
    }
