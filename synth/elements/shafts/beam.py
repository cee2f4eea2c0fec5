"""A plain shaft on two or more rigid supports, by Macaulay's method."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synth.core.arrays import Floats

ELASTIC_MODULUS_MPA = 210_000.0


class Influence(NamedTuple):
    """What one newton does at each loaded place, which is a column.

    The rows are the loaded places and then the supports; those of `reaction` are the supports alone.
    """

    reaction: Floats
    moment_mm: Floats
    slope_rad: Floats
    deflection_mm: Floats


def stiffness_n_mm2(diameter_mm: float, bore_mm: float = 0.0) -> float:
    """E I of a round steel shaft."""
    return ELASTIC_MODULUS_MPA * math.pi / 64 * (diameter_mm**4 - bore_mm**4)


def influence(
    supports_mm: Sequence[float], places_mm: Sequence[float], stiffness: float, sinks: bool = False
) -> Influence:
    """E I y = Σ F ⟨x − a⟩³ / 6 + c₁ x + c₀, over loads and reactions. A load may overhang.

    With `sinks`, one more column has what a millimetre's movement of the first support does.

    >>> beam = influence([0, 100], [50], 1)
    >>> round(float(beam.deflection_mm[0, 0])), beam.reaction[:, 0].round(9).tolist()  # L³ / 48 E I
    (20833, [0.5, 0.5])
    """
    loads, supports = len(places_mm), len(supports_mm)
    span = supports_mm[-1] - supports_mm[0]
    x = (np.array([*places_mm, *supports_mm]) - supports_mm[0]) / span
    arm = np.maximum(x[:, None] - x, 0)
    square = arm * arm / 2
    cube = square * arm / 3
    # The supports do not move, and the forces and their moments balance.
    terms = np.zeros((supports + 2, len(x) + 2))
    terms[:supports, :-2], terms[:supports, -2], terms[:supports, -1] = cube[loads:], x[loads:], 1
    terms[-2, :-2], terms[-1, :-2] = 1, x
    given = -terms[:, :loads]
    if sinks:
        given = np.column_stack([given, np.eye(supports + 2)[0] * stiffness / span**3])
    solved = np.linalg.solve(terms[:, loads:], given)
    forces, (c1, c0) = np.concatenate([np.eye(loads, loads + sinks), solved[:supports]]), solved[supports:]
    return Influence(
        np.asarray(-solved[:supports], float),
        arm @ forces * span,
        (square @ forces + c1) * (span**2 / stiffness),
        (cube @ forces + x[:, None] * c1 + c0) * (span**3 / stiffness),
    )
