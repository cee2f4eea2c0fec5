"""Shorten and fold a sized box. No gear or shaft changes, and an arrangement must pass every check."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from synth.transmission.housing.fitting import Fitting
from synth.transmission.housing.fold import Fold, outside_mm
from synth.transmission.housing.packing import Packer
from synth.transmission.housing.plan import THINNEST_WALL_MM
from synth.transmission.housing.sizing import BoxSizer

_MOST_TRIED = 32  # of the shortest arrangements
_MOST_COMPARED = 3  # of those that are sound and within the limits, since a shorter box may be stouter


class Envelope(NamedTuple):
    """The outside of a housing, or the most that it may be."""

    length_mm: float = math.inf
    width_mm: float = math.inf
    height_mm: float = math.inf

    def excess_mm(self, fitting: Fitting, fold: Fold | None) -> float:
        """How far an arrangement is over these limits, in all."""
        sizes = (fitting.plan.length_mm, *(fold[1:] if fold else ()))
        return sum(size - limit for size, limit in zip(sizes, self, strict=False) if size > limit + 1e-9)


def arrange(sizer: BoxSizer, most: Envelope) -> Fold | None:
    """Leave the sizer with the smallest sound arrangement found within these limits, or else the nearest."""
    tried: list[tuple[float, float, Fitting, Fold | None]] = []

    def fold_up(fitting: Fitting) -> None:
        fold = fitting.end_view.smallest_fold(most[1:])
        volume = fitting.plan.length_mm * (fold.width_mm * fold.height_mm if fold else 1)
        tried.append((most.excess_mm(fitting, fold), volume, fitting, fold))

    fold_up(sizer.fitting)
    for shorter in _shorter(sizer):
        fold_up(shorter)
        if sum(not excess for excess, *_ in tried[1:]) == _MOST_COMPARED:
            break
    *_, best, fold = min(tried, key=lambda each: each[:2])
    sizer.adopt(best)
    return fold


def fits_within(sizer: BoxSizer, most: Envelope) -> bool:
    """Whether `arrange` would keep within these limits. Far quicker than that, for most boxes."""
    plain = sizer.fitting
    if not most.excess_mm(plain, plain.fold):
        return True
    gears = (piece for placed in plain.plan.blocks for piece in placed.block.pieces if piece.kind == "gear")
    width, height = outside_mm(2 * max(piece.radius for piece in gears))
    if plain.fold and (width > most.width_mm or height > most.height_mm):
        return False
    return any(
        not most.excess_mm(each, None) and not most.excess_mm(each, each.end_view.smallest_fold(most[1:]))
        for each in chain([plain], _shorter(sizer, most.length_mm))
    )


def _shorter(sizer: BoxSizer, longest_mm: float = math.inf) -> Iterator[Fitting]:
    """Sound arrangements with fewer walls, about the shortest first, less any that must be too long."""
    if not sizer.sound:
        return
    plain, packer = sizer.fitting, Packer(sizer.fitting.plan)
    ways = [
        (division, interleaves)
        for division in packer.divisions()
        for interleaves in (False, True)
        if len(division) < len(packer.blocks)
        and (not interleaves or packer.length_mm(division) < packer.length_mm(division, False))
    ]
    is_rigid = not any(block.seats for block in packer.blocks)  # or other bearings may shorten a block
    for way in sorted(ways, key=lambda way: packer.length_mm(*way))[:_MOST_TRIED]:
        if is_rigid and packer.length_mm(*way, THINNEST_WALL_MM) > longest_mm + 1e-6:
            continue
        fitting = Fitting(sizer.machine, partial(packer.divide, *way))
        is_legible = fitting.end_view.is_legible or not plain.end_view.is_legible
        if is_legible and fitting.plan.length_mm < plain.plan.length_mm and sizer.accepts(fitting):
            yield fitting
