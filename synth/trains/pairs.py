"""The external pairs that the rules allow."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from synth.core.arrays import Ints
from synth.core.exact import exact
from synth.trains.chains import Chain, ratio_of
from synth.trains.compound.spec import TrainSpec
from synth.trains.forms import fits
from synth.trains.join import Options
from synth.trains.keys import PairKeys, tooth_sum_at
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.ranking import Reach


class Pairs:
    """As tables indexed by driver and driven teeth, and as options whose value is driven / driver."""

    def __init__(self, keys: PairKeys) -> None:
        self.counts: Ints = np.array(keys.tooth_counts())
        self._keys = keys
        teeth = np.arange(keys.max_teeth + 1)
        steepest = exact(keys.max_stage_ratio)
        within = teeth <= np.array([int(count * steepest) for count in teeth.tolist()])[:, None]
        listed = np.isin(teeth, self.counts)
        self.in_ratio = within & within.T & listed & listed[:, None]
        """Which two gears may be a stage, if an idler runs between them."""
        self.may_touch = np.gcd.outer(teeth, teeth) == 1 if keys.coprime else np.ones_like(within)
        self.meshing = self.in_ratio & self.may_touch

    def options(self, with_idler: bool = False) -> Options:
        """Every stage."""
        gears = np.argwhere(self.in_ratio if with_idler else self.meshing)
        return Options.of(gears, gears[:, 1] / gears[:, 0])

    def completing(self, known: Chain) -> Options:
        """Every stage that has the gears that are known. Those need not keep the rules themselves."""
        ends = [[teeth] if teeth else self.counts for teeth in (known[0], known[-1])]
        gears = np.stack(np.meshgrid(*ends, indexing="ij"), axis=-1).reshape(-1, 2)
        if not all(known):
            top, bottom = exact(self._keys.max_stage_ratio).as_integer_ratio()
            gears = gears[gears.max(axis=1).astype(object) * bottom <= gears.min(axis=1).astype(object) * top]
            if self._keys.coprime and len(known) == 2:
                gears = gears[np.gcd(*gears.T) == 1]
        return Options.of(gears, gears[:, 1] / gears[:, 0])

    def with_sum(self, tooth_sum: int) -> Options:
        """The pairs of one tooth sum, steepest reduction first."""
        driven = min(tooth_sum, 2 * len(self.meshing)) - self.counts
        gears = np.column_stack([self.counts, driven])[(driven > 0) & (driven < len(self.meshing))]
        gears = gears[self.meshing[gears[:, 0], gears[:, 1]]]
        return Options.of(gears, gears[:, 1] / gears[:, 0])


def on_one_distance(
    spec: TrainSpec | LayshaftSpec, pairs: Pairs, stages: int, only: Sequence[Options] = ()
) -> Iterator[list[Options]]:
    """For each centre distance, rising, the pairs that each stage may have: of all, or of those in `only`."""
    modules = (spec.stage_modules(stages) or (Fraction(1),) * stages)[:stages]
    if spec.fitting:
        assert spec.centre_distance is not None  # the spec asks for it, unless it gives the teeth
        fitted = [
            part[fits(spec, stage, part.gears, spec.centre_distance)]
            for stage, part in enumerate(only or [pairs.options()] * stages)
        ]
        yield from [fitted] if all(fitted) else []
        return
    firsts: Sequence[int] = range(2 * spec.min_teeth, 2 * spec.max_teeth + 1)
    if isinstance(spec, LayshaftSpec) and spec.tooth_sum:
        firsts = [spec.tooth_sum]
    elif spec.centre_distance is not None:
        firsts = [tooth_sum_at(spec.centre_distance, float(modules[0]))]
    elif only:
        firsts = np.unique(only[0].teeth).tolist()
    for first in firsts:
        sums = [first * modules[0] / module for module in modules]
        if all(each.denominator == 1 for each in sums):
            if only:
                parts = [part[part.teeth == int(each)] for part, each in zip(only, sums, strict=True)]
            else:
                by_sum = {each: pairs.with_sum(int(each)) for each in set(sums)}
                parts = [by_sum[each] for each in sums]
            if all(parts):
                yield parts


def reach_of(parts: Sequence[Options]) -> Reach:
    """The least and the greatest ratio of these pairs in series."""
    low, high = (
        ratio_of(part.gears[pick(part.values)].tolist() for part in parts) for pick in (np.argmin, np.argmax)
    )
    return low, high


def largest_denominator(parts: Sequence[Options]) -> int:
    """Of the ratio of these pairs in series."""
    return math.prod(int(part.gears[:, 0].max()) for part in parts)


def widest(reaches: Sequence[Reach]) -> Reach:
    """The reach that holds all of these."""
    return min(low for low, _ in reaches), max(high for _, high in reaches)
