"""The `betaframe` command. Each command imports what it needs when it runs, so that help is quick."""

import atexit
import functools
import gc
import os
import signal
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from betaframe.core.blas import THREAD_VARIABLES
from betaframe.core.errors import BetaframeError, InputError
from betaframe.core.version import VERSION
from betaframe.study.commands.folders import export, replay, report, status
from betaframe.study.commands.output import printable
from betaframe.study.commands.record import record
from betaframe.study.commands.risk import risk
from betaframe.study.commands.slurm import slurm
from betaframe.study.commands.studies import analyze, check, example, run, schema

BAD_INPUT, INTERRUPTED, FAILED = 2, 130, 1

_NEW_OBJECTS_A_COLLECTION = 20_000

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"betaframe {VERSION}")
        raise typer.Exit


@app.callback()
def _introduction(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """How likely is a frame to fail? To begin: betaframe example portal, then betaframe run portal.toml."""


def _with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def guarded(**options: Any) -> None:
        try:
            command(**options)
        except BrokenPipeError:  # The reader has seen enough, and Typer ends quietly.
            raise
        except (BetaframeError, OSError) as error:
            print(f"Error: {printable(str(error))}", file=sys.stderr)
            raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else FAILED) from None
        except KeyboardInterrupt:
            kept = " The finished analyses are stored: the same command carries on." if command is run else ""
            print(f"\nInterrupted.{kept}", file=sys.stderr)
            raise typer.Exit(INTERRUPTED) from None

    return guarded


for _command in (example, check, analyze, run, status, report, export, replay, slurm, record, risk, schema):
    app.command()(_with_exit_status(_command))


def main() -> None:
    # A scheduler's wall-time limit arrives as SIGTERM, and should end a run as Ctrl-C does.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    for name in THREAD_VARIABLES:
        os.environ.setdefault(name, "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # What is imported lives to the end. Searching it for garbage would slow the start and the exit.
    gc.set_threshold(_NEW_OBJECTS_A_COLLECTION)
    atexit.register(gc.freeze)
    app(prog_name="betaframe")
