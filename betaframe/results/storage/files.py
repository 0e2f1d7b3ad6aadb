"""Writing files so that a reader, or a crash, never meets half of one."""

import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from betaframe.core.errors import BetaframeError, InputError


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """A temporary name beside `path`, to write and then rename. Whatever is left under it is removed."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise BetaframeError(
            f"{path} cannot be written ({reason}). What was stored before is safe: "
            "free some space or mend the folder, then run the same command again."
        ) from error


def read_json(path: Path, mend: str) -> dict[str, Any]:
    try:
        data = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict):
        raise InputError(f"is damaged. {mend}", file=path)
    return data


def write_whole(path: Path, data: bytes) -> None:
    with draft_of(path) as draft:
        draft.write_bytes(data)
        draft.replace(path)


def write_if_absent(path: Path, data: bytes) -> bool:
    """Create a whole file unless it exists. Of several processes that try at once, one succeeds."""
    with draft_of(path) as draft:
        draft.write_bytes(data)
        try:
            os.link(draft, path)
        except OSError:
            if path.exists():
                return False
            draft.replace(path)  # Some file systems have no links.
    return True
