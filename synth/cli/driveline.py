"""`synth clutch`, `brake`, `belt` and `chain`."""

import click

from synth.cli.run import problem_command
from synth.input.kinds import PROBLEMS

_GROUPS = {
    "clutch": "Plate, cone and centrifugal clutches",
    "brake": "Single and double shoe brakes",
    "belt": "Flat, vee and timing belts",
}
_HELP = {
    "plate-clutch": """A single or multi-plate clutch. Give what you know, and the rest is solved for.

\b
Examples:
  synth clutch plate --outer-diameter 280 --inner-diameter 180 \\
      --friction 0.2 --pressure 0.12 --surfaces 2 --rpm 900
  synth clutch plate --power 10 --rpm 900 --diameter-ratio 1.25 \\
      --friction 0.3 --pressure 0.085 --surfaces 2 --theory wear
""",
    "cone-clutch": """A cone clutch. Give what you know, and the rest is solved for.

\b
Example:
  synth clutch cone --power 45 --rpm 1000 --semi-angle 12.5 \\
      --mean-diameter 500 --friction 0.2 --pressure 0.1
""",
    "centrifugal-clutch": """A centrifugal clutch. Give what you know, and the rest is solved for.

\b
Example:
  synth clutch centrifugal --power 15 --rpm 900 --engage-rpm 675 \\
      --shoes 4 --friction 0.25 --drum-diameter 300 \\
      --shoe-centre-diameter 240 --contact-angle 60 --pressure 0.1
""",
    "shoe-brake": """One shoe on a lever, in both directions of rotation. Give what you know, and the rest is
solved for. The torque is that of the self-energising direction.

\b
Example:
  synth brake shoe --drum-diameter 250 --contact-angle 90 --force 750 \\
      --friction 0.35 --lever 450 --shoe-arm 200 --friction-arm 50
""",
    "double-shoe-brake": """Two shoes pulled together by a spring. Give what you know, and the rest is solved
for.

\b
Example:
  synth brake double-shoe --drum-diameter 400 --contact-angle 100 \\
      --friction 0.4 --torque 1500 --pressure 0.3 --lever 450 \\
      --shoe-arm 200 --pivot-offset 40
""",
    "flat-belt": """A flat belt, open or crossed. Give what you know, and the rest is solved for.

\b
Examples:
  synth belt flat --driver-diameter 600 --driven-diameter 400 \\
      --centre-distance 6m
  synth belt flat --power 7.5 --driver-diameter 300 --driver-rpm 1440 \\
      --wrap 165 --friction 0.3 --stress 2 --thickness 6 --density 1000
""",
    "vee-belt": """Vee belts side by side. Give what you know, and the rest is solved for.

\b
Example:
  synth belt vee --power 20 --driver-diameter 200 --driver-rpm 1440 \\
      --driven-diameter 500 --centre-distance 900 --groove-angle 38 \\
      --friction 0.25 --max-tension 500 --mass 0.2
""",
    "timing-belt": """A toothed belt. Give what you know, and the rest is solved for, in whole teeth.

\b
Example:
  synth belt timing --teeth 20,40 --pitch 5 --centre-distance 200
""",
    "chain": """A roller chain. Give what you know, and the rest is solved for, in whole teeth and an even
number of links.

\b
Examples:
  synth chain --teeth 21,42 --pitch 9.52 --centre-distance 476
  synth chain --driver-rpm 960 --driven-rpm 350 --pitch 12.7 --power 3 \\
      --centre-pitches 40 --breaking-load 18kN
""",
}


def command_named(name: str) -> click.Command:
    """One of these commands. A group has a subcommand for each of its kinds."""
    commands = [
        problem_command(words[-1], kind, text)
        for kind, text in _HELP.items()
        if (words := PROBLEMS[kind].command.split())[0] == name
    ]
    if name not in _GROUPS:
        return commands[0]
    return click.Group(name, commands, help=f"{_GROUPS[name]}, solved for whatever is left out.")
