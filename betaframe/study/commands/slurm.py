"""The command `betaframe slurm`: scripts for a job array of shards, and for the job that summarises them."""

import os
import re
import shlex
import sys
from typing import Annotated

import typer

from betaframe.core.errors import InputError, located
from betaframe.study.commands.arguments import AsJson, Out, StudyFile, run_folder
from betaframe.study.commands.output import print_json, print_warnings

_DEFAULT_ARRAY_LIMIT = 1000
"""The highest task number under the default MaxArraySize of 1001 in slurm.conf."""
_TIME = r"(\d+-)?\d+(:\d\d){0,2}"
_OPTION = r"--[a-z][a-z-]*(=[\w@%+=:,./-]+)?"

_SUBMIT = """\
#!/bin/sh
# Submits the shards, then a job that computes whatever they left and summarises. It is safe to run again.
set -eu
cd "$(dirname "$0")"
shards=$(sbatch --parsable "$@" shards.sbatch)
# An array option chooses among the shards, so the summary gets every argument but that.
is_value=
for argument do
  shift
  case $is_value$argument in
    -a | --ar | --arr | --arra | --array) is_value=yes: ;;
    yes:* | -a* | --ar*) is_value= ;;
    *) set -- "$@" "$argument" ;;
  esac
done
unset SBATCH_ARRAY_INX
summary=$(sbatch --parsable --dependency="afterany:${shards%%;*}" "$@" summary.sbatch)
echo "Submitted the shards as job $shards and the summary as job $summary."
"""


def slurm(
    study: StudyFile,
    shards: Annotated[int, typer.Option(min=1, max=10_000, help="Tasks in the job array.")] = 10,
    out: Out = None,
    cpus: Annotated[int, typer.Option(min=1, help="Cores for each task.")] = 1,
    time: Annotated[str, typer.Option(help="Wall-time limit of each task.")] = "01:00:00",
    option: Annotated[
        list[str] | None,
        typer.Option(help="Another sbatch option, as in --option=--partition=main. Repeatable."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write SLURM scripts that run a study as a job array and then summarise it."""
    from betaframe.results.storage.files import write_whole
    from betaframe.study.study import read_study

    directives = _directives(cpus, time, option or [])
    read = read_study(study)
    with located(file=study):
        for _, case in read._cases:
            case.method.check(case.problem)
        if read._sizer or not (read._is_sweep or read._case.method.can_shard):
            raise read._case.method.why_unsharded()
    folder = run_folder(study, out)
    betaframe = [sys.executable, "-m", "betaframe"]
    run = shlex.join([*betaframe, "run", str(study.absolute()), "--out", str(folder.absolute())])
    name = re.sub(r"[^\w-]", "_", study.stem, flags=re.ASCII)
    scripts = {
        "shards.sbatch": _script(
            [f"--job-name={name}", f"--array=1-{shards}", "--output=shard-%a.log", *directives],
            f'exec {run} --shard "$SLURM_ARRAY_TASK_ID/{shards}"',
        ),
        "summary.sbatch": _script(
            [f"--job-name={name}-summary", "--output=summary.log", *directives],
            f"{run} && exec {shlex.join([*betaframe, 'report', str(folder.absolute())])}",
        ),
        "submit.sh": _SUBMIT,
    }
    paths = [folder / "slurm" / file for file in scripts]
    for path, text in zip(paths, scripts.values(), strict=True):
        write_whole(path, os.fsencode(text))
        path.chmod(0o755)
    warnings = [
        f"By default SLURM refuses an array of more than {_DEFAULT_ARRAY_LIMIT:,} tasks. Look for "
        'MaxArraySize in "scontrol show config", or give fewer --shards with more --cpus.'
    ] * (shards > _DEFAULT_ARRAY_LIMIT)
    if as_json:
        print_json({"files": list(map(str, paths)), "warnings": warnings})
    else:
        print(f"Wrote the scripts in {folder / 'slurm'}. Submit them with: sh {shlex.quote(str(paths[-1]))}")
        print_warnings(warnings)


def _directives(cpus: int, time: str, options: list[str]) -> list[str]:
    """sbatch has no quoting that holds for any text, so only plain options are written."""
    if not re.fullmatch(_TIME, time):
        raise InputError(f"expected a time such as 02:30:00 or 1-12:00:00; found {time!r}.", key="--time")
    for option in options:
        if not re.fullmatch(_OPTION, option, re.ASCII):
            raise InputError(
                f"expected a plain option such as --mem=4G; found {option!r}. Pass any other to submit.sh.",
                key="--option",
            )
        if option.startswith("--ar"):
            raise InputError(
                "give the array's size with --shards, and pass a part of it to submit.sh.", key="--option"
            )
    return ["--ntasks=1", f"--cpus-per-task={cpus}", f"--time={time}", *options]


def _script(directives: list[str], command: str) -> str:
    return "\n".join(["#!/bin/sh", *(f"#SBATCH {directive}" for directive in directives), command, ""])
