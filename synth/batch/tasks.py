"""The problems of a batch, from a table or a folder alike."""

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from synth import __version__
from synth.batch.answer import is_audited
from synth.core.errors import InputError
from synth.input.files.folder import PROBLEM_SUFFIXES, read_folder
from synth.input.files.grid import Cell
from synth.input.files.problem import DEFAULT_KIND, load_spec
from synth.input.files.table import ProblemTable
from synth.input.spec import Spec


@dataclass(frozen=True, slots=True)
class Task:
    """One problem. Its spec is made only when its turn comes, and may raise `InputError` then."""

    row: int
    kind: str
    given: tuple[Cell, ...]
    fingerprint: str
    spec: Callable[[], Spec]


@dataclass(frozen=True)
class Batch:
    """The problems in their order, the heads of what each was `given`, and the files they came from."""

    tasks: Sequence[Task]
    heads: Sequence[str]
    inputs: Sequence[Path]
    warnings: Sequence[str]
    has_audits: bool = False  # whether some gearbox may come with its teeth


def _fingerprint(seen: Counter[str], *content: object) -> str:
    """Names a problem by its content, so that a resumed run knows it wherever it has moved."""
    digest = hashlib.sha256(ascii((__version__, content)).encode()).hexdigest()[:16]
    seen[digest] += 1
    return f"p{digest}-{seen[digest]}"  # the letter keeps spreadsheets from seeing a number


def read_batch(
    source: Path, default_kind: str = DEFAULT_KIND, sheet: str | None = None, output: Path | None = None
) -> Batch:
    """The rows of a CSV or xlsx table, or the problem files in a folder and the folders under it."""
    if source.is_dir():
        if sheet is not None:
            raise InputError(f"{source} is a folder, so it has no sheet '{sheet}'. Leave out --sheet.")
        return _from_folder(source, default_kind, output)
    if source.suffix.lower() in PROBLEM_SUFFIXES:
        raise InputError(f"{source} is one problem file. Give its folder, or a table in CSV or xlsx.")
    return _from_table(ProblemTable(source, default_kind, sheet))


def _from_table(table: ProblemTable) -> Batch:
    shown = [at for at, column in enumerate(table.columns) if column.head and column.key != "kind"]
    heads = [table.columns[at].head for at in shown]
    seen = Counter[str]()
    tasks = []
    for row in table.rows:
        kind, given = table.kind(row), tuple(table.cell(row, at) for at in shown)
        # The decimal mark counts only where it could change a reading, as an edit elsewhere may move it.
        mark = table.decimal_mark if table.depends_on_mark(row) else None
        fingerprint = _fingerprint(seen, kind, heads, given, mark, table.shape_fault(row))
        tasks.append(Task(row.number, kind, given, fingerprint, partial(table.spec, row)))
    has_audits = "gearbox" in table.kinds and any(column.key == "teeth" for column in table.columns)
    return Batch(tasks, heads, [table.path], table.warnings, has_audits)


def _from_folder(folder: Path, default_kind: str, output: Path | None) -> Batch:
    problems, warnings = read_folder(folder, output)
    has_audits = False
    seen = Counter[str]()
    tasks = []
    for number, path in enumerate(problems, 1):
        name = path.relative_to(folder).as_posix()
        load = partial(load_spec, path, default_kind=default_kind)
        kind, title, content = "", "", ""
        with suppress(InputError):  # reported in its place, when its turn comes
            spec = load()
            kind, title, content = spec.kind, spec.name or "", spec.model_dump_json()
            has_audits |= is_audited(spec)
        tasks.append(Task(number, kind, (name, title), _fingerprint(seen, name, content), load))
    return Batch(tasks, ["file", "name"], problems, warnings, has_audits)
