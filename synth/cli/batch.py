"""`synth batch`: a table or a folder of problems."""

import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from synth.batch.answer import BAD_INPUT, FAILED
from synth.batch.cluster import cluster_workers
from synth.batch.results_file import ResultsFile
from synth.batch.run import solve_all
from synth.batch.tasks import read_batch
from synth.batch.workers import WorkersLost, core_count, local_workers
from synth.cli.console import on_ctrl_c
from synth.core.errors import InputError
from synth.core.words import counted
from synth.input.files.names import kind_name
from synth.input.files.problem import DEFAULT_KIND
from synth.input.kinds import spec_class

_MOST_ERRORS_SHOWN = 20
_OUTCOMES = {
    "ok": "solved",
    "unmet": "with no design that meets the rules",
    BAD_INPUT: "with bad input",
    FAILED: "failed",
}


@click.command("batch", no_args_is_help=True)
@click.argument("source", metavar="TABLE-OR-FOLDER", type=click.Path(path_type=Path))
@click.option(
    "--out", required=True, type=click.Path(path_type=Path), help="The results: a .csv or .jsonl file."
)
@click.option("--kind", default=DEFAULT_KIND, show_default=True, help="The kind of problems that name none.")
@click.option("--sheet", help="The sheet of a workbook.  [default: the one that names the most keys]")
@click.option("--overwrite", is_flag=True, help="Start afresh, rather than go on from the results in --out.")
@click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="N", help="Problems at once.  [default: one a core]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster, not on this machine.")
def command(
    source: Path,
    out: Path,
    kind: str,
    sheet: str | None,
    overwrite: bool,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Solve a CSV or xlsx table with one problem a row, or a folder of problem files.

    Columns are the keys of a problem file, and a column `kind` lets rows differ in kind. Other columns are
    copied to the results. A gearbox with `teeth` is audited, as by `synth check`. A faulty row gets its
    message and stops nothing. Run the same command again to finish a run that was stopped, or to solve
    only the rows that have changed.

    \b
    Examples:
      synth batch lathes.csv --out results.csv
      synth batch pairs.xlsx --kind gear-pair --out results.jsonl
      synth batch homework/ --out marks.csv --scheduler tcp://host:8786
    """
    if jobs and scheduler:
        raise InputError(
            "--jobs is for this machine, and a cluster uses all its workers. Leave one flag out."
        )
    spec_class(kind := str(kind_name(kind)))
    batch = read_batch(source, kind, sheet, out)
    for warning in batch.warnings:
        click.echo(f"Warning: {warning}", err=True)
    with cluster_workers(scheduler, _say) if scheduler else local_workers(jobs or core_count()) as workers:
        results = ResultsFile(out, batch, overwrite)
        total, kept = len(batch.tasks), results.outcomes.total()
        if kept or results.outdated:
            dropped = f", and dropping {results.outdated} for rows since changed" if results.outdated else ""
            click.echo(f"Keeping {kept} of {total} results from {out}{dropped}.", err=True)
        tasks = (task for task in batch.tasks if task not in results)
        stop = threading.Event()  # a flag, so that Ctrl-C cannot land in the middle of a record
        with on_ctrl_c(stop.set), _progress(total, kept) as advance:
            try:
                for task, answer in solve_all(tasks, workers, stop.is_set):
                    results.add(task, answer)
                    errors = results.outcomes[BAD_INPUT] + results.outcomes[FAILED]
                    if answer.result is None and errors <= _MOST_ERRORS_SHOWN:
                        is_placed = answer.message.startswith(str(source))
                        where = "" if is_placed else f"{source}, row {task.row}: "
                        _say(f"Error: {where}{answer.message}")
                    advance()
            except WorkersLost as lost:
                _say(f"Error: {lost}")
    results.put_in_order()
    click.echo(_summary(results.outcomes, total, out, overwrite))
    sys.exit(_exit_code(results.outcomes, total, stop.is_set()))


def _say(message: str) -> None:
    print(message, file=sys.stderr)  # unlike click.echo, print puts it above the bar


def _summary(outcomes: Counter[str], total: int, out: Path, overwrite: bool) -> str:
    counts = ", ".join(f"{outcomes[name]} {words}" for name, words in _OUTCOMES.items() if outcomes[name])
    if outcomes.total() < total:
        again = "Run it again without --overwrite" if overwrite else "Run the same command"
        return f"Stopped after {outcomes.total()} of {total}, which are in {out}. {again} to go on."
    return f"{counted(total, 'problem')}: {counts}. The results are in {out}."


def _exit_code(outcomes: Counter[str], total: int, interrupted: bool) -> int:
    if outcomes.total() < total:
        return 130 if interrupted else 2
    return 2 if outcomes[BAD_INPUT] else int(outcomes["ok"] < total)


@contextmanager
def _progress(total: int, done: int) -> Iterator[Callable[[], None]]:
    """A bar on a terminal, and nothing in a pipe."""
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    hidden = not sys.stderr.isatty()
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, disable=hidden) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda: bar.advance(task)
