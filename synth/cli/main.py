"""The `synth` command. A subcommand's module is imported only when it runs."""

import os
import sys
import warnings
from importlib import import_module
from typing import Any

import click
from click.shell_completion import CompletionItem

from synth import __version__
from synth.cli.console import guard_streams
from synth.core.errors import InputError, suggestion
from synth.core.memory import OUT_OF_MEMORY, guard_imports, is_out_of_memory

# Each name is a module of this package that defines `command`. Those of the drive line share one.
COMMANDS = {
    "Speed gearboxes": {
        "design": "Find the best teeth, and sizes, for a set of spindle speeds.",
        "compare": "Solve every structure formula and rank them.",
        "pareto": "Trade speed error against teeth or gear volume.",
        "check": "Audit a design made by hand, or repair it.",
        "size": "Size or rate one gear pair, or give its geometry.",
    },
    "Gear trains": {
        "train": "Design or analyse a compound or reverted train.",
        "layshaft": "Design a vehicle box with a constant-mesh pair.",
        "planetary": "Design a sun, planet and ring stage.",
        "change-gears": "Cut a thread with the gears that a lathe has.",
    },
    "Drive line": {
        "clutch": "Plate, cone and centrifugal clutches.",
        "brake": "Single and double shoe brakes.",
        "belt": "Flat, vee and timing belts.",
        "chain": "Roller chains.",
    },
    "In a browser": {
        "serve": "Open a local page that solves a problem as you type it.",
    },
    "Files": {
        "examples": "List the textbook problems, or print one as a starting file.",
        "bench": "Solve the textbook problems and compare with the books.",
        "batch": "Solve a table or a folder of problems.",
        "report": "Draw a saved result without solving again.",
        "schema": "Print the JSON Schema of problem files.",
    },
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for group in COMMANDS.values() for name in group]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        names = self.list_commands(ctx)
        if cmd_name not in names:
            if ctx.resilient_parsing:
                return None
            ctx.fail(f"No such command '{cmd_name}'.{suggestion(cmd_name, names)}")
        if cmd_name in COMMANDS["Drive line"]:
            from synth.cli.driveline import command_named

            return command_named(cmd_name)
        command: click.Command = import_module(f"synth.cli.{cmd_name.replace('-', '_')}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, group in COMMANDS.items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(12), text) for name, text in group.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        # The inherited method would import every command to find its help.
        commands = (item for group in COMMANDS.values() for item in group.items())
        items = [CompletionItem(name, help=text) for name, text in commands if name.startswith(incomplete)]
        return items + click.Command.shell_complete(self, ctx, incomplete)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("default", UnicodeWarning)
                warnings.showwarning = lambda message, *_: click.echo(f"Warning: {message}", err=True)
                return super().invoke(ctx)
        except KeyboardInterrupt:
            sys.exit(130)
        except Exception as error:
            if is_out_of_memory(error):
                message = f"synth {OUT_OF_MEMORY}"
            elif isinstance(error, InputError):
                message = str(error)
            else:
                raise
        # Only here has the traceback let go of the search's memory.
        click.echo(f"Error: {message}", err=True)
        sys.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="synth")
def cli() -> None:
    """Design gearboxes, gear trains and the drive line round them.

    State a problem in a file, in flags, or in a file with flags that override it. Write a unit after any
    value; without one, it is in mm, rpm, kW, N, N·m, MPa or degrees.

    \b
    Example:
      synth design --steps 12 --min-rpm 160 --max-rpm 2000 --power 5.5kW

    \b
    Tab completion, in bash (or zsh, with zsh_source):
      eval "$(_SYNTH_COMPLETE=bash_source synth)"
    """


def main() -> None:
    """The console entry point."""
    guard_imports()
    if "_SYNTH_COMPLETE" not in os.environ:  # click writes completions as bytes
        guard_streams(as_json="--json" in sys.argv)
    try:
        cli(prog_name="synth")
    except OSError as error:  # a full disk, say
        click.echo(f"Error: {error.filename or 'cannot go on'}: {error.strerror or error}.", err=True)
        sys.exit(2)
