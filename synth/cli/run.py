"""What every solving command does: read the problem, solve it under watch, emit, and exit."""

import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

import click

from synth.cli.console import on_ctrl_c, progress
from synth.cli.flags import GroupedCommand, given_keys, key_options
from synth.cli.outputs import PICK_OPTION, Outputs, output_options
from synth.core.clock import Supervisor
from synth.core.result import Result
from synth.input import kinds
from synth.input.files.problem import load_spec

# Second names for flags. The speed of what drives has a different key on each kind of part.
_SPEEDS = ("--rpm", "--input-rpm")
_ALIASES = {"rpm": _SPEEDS, "input_rpm": _SPEEDS, "driver_rpm": _SPEEDS, "axial_force": ("--force",)}


def problem_command(
    name: str,
    kind: str,
    text: str,
    *,
    solve: Callable[..., Result] = kinds.solve,
    extra: Sequence[click.Option] = (),
    outputs: Sequence[click.Option] = (),
    without: frozenset[str] = frozenset(),
    drawings: bool = False,
) -> click.Command:
    """A command that takes a problem of this kind as a file, flags or both.

    `solve` gets the spec, and the values of the `extra` flags by name. Keys in `without` get no flag.
    """
    options = key_options(kinds.spec_class(kind), without)
    if kind != "gearbox":  # which has so many speeds that --rpm could mean any
        for option in options:
            option.opts += [flag for flag in _ALIASES.get(option.name or "", ()) if flag not in option.opts]

    def callback(file: Path | None, **values: Any) -> None:
        spec = load_spec(file, kind, given_keys(options, values))
        arguments = {option.name: values[option.name] for option in extra if option.name}
        run(lambda: solve(spec, **arguments), Outputs.from_flags(values, file))

    pick = [PICK_OPTION] if "top" in kinds.spec_class(kind).model_fields else []
    parameters = [
        file_argument(),
        *options,
        *extra,
        *pick,
        *output_options(drawings, pair=kind == "gear-pair"),
        *outputs,
    ]
    return GroupedCommand(name, callback=callback, params=parameters, help=text, no_args_is_help=True)


def file_argument() -> click.Argument:
    """The optional problem file."""
    return click.Argument(["file"], required=False, type=click.Path(path_type=Path))


def run(solve: Callable[[], Result], outputs: Outputs) -> NoReturn:
    """Solve, emit the result, and exit with its code.

    The first Ctrl-C ends the search in good order, and a second ends all.
    """
    supervisor = Supervisor()

    def interrupt() -> None:
        supervisor.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with on_ctrl_c(interrupt), progress("Solving", supervisor):
        result = solve()
    result = outputs.emit(result)
    sys.exit(130 if supervisor.interrupted else 0 if result.ok else 1)
