"""Layshaft boxes. Once the constant mesh is chosen, and with it the centres, the gears are independent."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from synth.core.arrays import Floats, Ints, Mask
from synth.trains.chains import TIP_TEETH, Chains, ratio_of
from synth.trains.checker import fitted_reverse_span, reverse_span
from synth.trains.family import Search
from synth.trains.join import Options
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.measure import wanted_values
from synth.trains.pairs import Pairs, on_one_distance, reach_of, widest
from synth.trains.ranking import SLACK, TrainRanking
from synth.trains.result import LayshaftResult
from synth.trains.solve import answer

_NEVER = 1000  # more changes than any box has gears


def design_layshaft(spec: LayshaftSpec) -> LayshaftResult:
    """The best layshaft box for a set of ratios; or, given teeth, what they do.

    >>> result = design_layshaft(LayshaftSpec(ratios=[4, 2.5, 1.5], tooth_sum=42, min_teeth=14))
    >>> result.constant_mesh, result.pairs
    ((14, 28), ((14, 28), (19, 23), (24, 18)))
    """
    return LayshaftResult(**answer(spec, searches))


class _Layout(NamedTuple):
    """One centre distance: the pairs that each chain may have, and the tooth sum that a reverse must span."""

    parts: list[Options]
    span: int


def searches(spec: LayshaftSpec) -> Iterator[Search]:
    """The one search, if any centre distance has a pair for every gear."""
    pairs, known, layouts = Pairs(spec), spec.known_teeth or (), []
    only = [pairs.options().keeping(chain) for chain in known[: spec.pair_count]]
    for parts in on_one_distance(spec, pairs, spec.pair_count, only):
        if spec.fitting and spec.centre_distance:
            layouts.append(_Layout(parts, fitted_reverse_span(spec, spec.centre_distance)))
        else:
            layouts.append(_Layout(parts, reverse_span(spec, Fraction(int(parts[0].teeth[0])))))
    ends = pairs.options(with_idler=True).keeping(known[-1][::2] if known and spec.has_reverse else ())
    backward = []
    if spec.has_reverse:
        # Only a pair that is steeper than every lighter one, either way, can be the steepest that fits.
        light = ends[np.argsort(ends.teeth)]
        peaks = (light.values == limit.accumulate(light.values) for limit in (np.maximum, np.minimum))
        light = light[np.logical_or(*peaks)]
        layouts = [each for each in layouts if _tips_clear(light, each.span).any()]
        backward = [reach_of([each.parts[0], light[_tips_clear(light, each.span)]]) for each in layouts]
    if layouts:
        distinct = ((each.parts[0], {id(part): part for part in each.parts[1:]}) for each in layouts)
        reach = widest([reach_of([first, part]) for first, parts in distinct for part in parts.values()])
        what = f"a tooth sum of {spec.fixed_sum}" if spec.fixed_sum else "any tooth sum"
        yield Search(
            lambda ranking: _Boxes(spec, pairs, layouts, ends, ranking).run(),
            reach,
            f"centres of {spec.centre_distance:g} mm" if spec.fitting else what,
            widest(backward) if backward else None,
        )


def _tips_clear(ends: Options, tooth_sum: int) -> Mask:
    return ends.teeth + TIP_TEETH < tooth_sum


def _least_errors(constant_meshes: Options, rising: Floats, wanted: float) -> Floats:
    """For each constant mesh, the least error that it gives with any of these ratios."""
    match = np.searchsorted(rising, wanted / constant_meshes.values)
    nearest = rising.take([match - 1, match], mode="clip")
    errors: Floats = abs(nearest * constant_meshes.values / wanted - 1).min(axis=0)
    return errors


class _Partial(NamedTuple):
    """The first pairs of a box. These sort as the ranking sorts whole boxes."""

    errors: list[Fraction]  # largest first
    ratios: list[Fraction]
    chains: Chains


_Ranked = dict[int, list[tuple[int, _Partial]]]


def _contenders(boxes: list[_Partial], size: int) -> list[tuple[int, _Partial]]:
    """Those that fewer than `size` others beat in both error and teeth, each with that count plus one."""
    kept: list[tuple[int, _Partial]] = []
    lighter: list[int] = []
    for box in sorted(boxes):
        teeth = sum(map(sum, box.chains))
        if (ahead := bisect(lighter, teeth)) < size:
            kept.append((ahead + 1, box))
            lighter.insert(ahead, teeth)
    return kept


class _Boxes:
    def __init__(
        self, spec: LayshaftSpec, pairs: Pairs, layouts: list[_Layout], ends: Options, ranking: TrainRanking
    ) -> None:
        self._spec, self._pairs, self._layouts, self._ranking = spec, pairs, layouts, ranking
        wanted = wanted_values(spec)
        self._forward = wanted[: len(wanted) - spec.has_reverse]
        self._reverse = float(wanted[-1]) if spec.has_reverse else None
        self._ends = ends.sorted()
        self._budget = ranking.changes or 0

    def run(self) -> None:
        """Bound each constant mesh by its best pairs, then build boxes from the most promising."""
        meshes, owners = [], []
        for layout in self._layouts:
            self._ranking.clock.check()
            meshes.append(self._constant_meshes(layout))
            owners += [layout] * len(meshes[-1])
        gears = np.concatenate([mesh.gears for mesh in meshes])
        values, teeth = np.concatenate([m.values for m in meshes]), np.concatenate([m.teeth for m in meshes])
        self._ranking.offer(values, teeth, lambda row: self._build(owners[row], *gears[row].tolist()))

    def _changes(self, chain: int, options: Options) -> Ints:
        if self._spec.teeth is None:
            return np.zeros_like(options.teeth)
        changes: Ints = (options.gears != self._spec.teeth[chain]).sum(axis=1)
        return changes

    def _constant_meshes(self, layout: _Layout) -> Options:
        """Each with the least value and the fewest teeth of any box that has it."""
        options, tooth_sum = layout.parts[0], layout.span
        limit = np.inf if self._ranking.limit is None else float(self._ranking.limit) + 2 * SLACK
        worst, changes = np.zeros(len(options)), self._changes(0, options)
        teeth = options.teeth + sum(part.teeth.min() for part in layout.parts[1:])
        for chain, wanted in enumerate(self._forward, 1):
            part, fewest = layout.parts[chain], np.full_like(changes, _NEVER)
            counts, least = self._changes(chain, part), np.full_like(worst, np.inf)
            for count in np.unique(counts):
                errors = _least_errors(options, np.sort(part.values[counts == count]), float(wanted))
                least = np.minimum(least, errors)
                fewest = np.where(errors <= limit, np.minimum(fewest, count), fewest)
            worst, changes = np.maximum(worst, least), changes + fewest
        usable = changes <= self._budget
        if self._reverse is not None and usable.any():
            # Idlers do not change the ratio, so only a repair, which counts them, needs them yet.
            reverses = self._reverses(tooth_sum) if self._spec.teeth else self._clear_ends(tooth_sum)
            if len(reverses):
                worst = np.maximum(worst, _least_errors(options, reverses.values, self._reverse))
                teeth += reverses.teeth.min()
            usable &= changes + self._changes(-1, reverses).min(initial=_NEVER) <= self._budget
        return Options(options.gears, 1 + worst, teeth)[usable]

    def _clear_ends(self, tooth_sum: int) -> Options:
        """The drivers and driven gears of a reverse whose tips do not touch, by rising ratio."""
        return self._ends[_tips_clear(self._ends, tooth_sum)]

    def _reverses(self, tooth_sum: int) -> Options:
        """Driver, idler and driven by rising ratio, with the smallest idler that serves, and the old one."""
        ends, counts = self._clear_ends(tooth_sum), self._pairs.counts
        idlers = np.zeros_like(ends.teeth)
        rows, places = np.arange(len(ends)), np.searchsorted(counts, (tooth_sum - ends.teeth) / 2)
        while (left := places < counts.size).any():
            rows, places = rows[left], places[left]
            serves = self._pairs.may_touch[ends.gears[rows], counts[places, None]].all(axis=1)
            idlers[rows[serves]] = counts[places[serves]]
            rows, places = rows[~serves], places[~serves] + 1
        gears = np.insert(ends.gears, 1, idlers, axis=1)[idlers > 0]
        known = self._spec.known_teeth[-1] if self._spec.known_teeth else ()
        if self._spec.given and (old := (known and known[1]) or self._spec.given[-1][1]) in counts:
            serves = (ends.teeth + 2 * old >= tooth_sum) & self._pairs.may_touch[ends.gears, old].all(axis=1)
            gears = np.vstack([gears, np.insert(ends.gears, 1, old, axis=1)[serves & (idlers != old)]])
        return Options.of(gears, gears[:, 2] / gears[:, 0]).keeping(known).sorted()

    def _build(self, layout: _Layout, driver: int, driven: int) -> None:
        constant = Fraction(driven, driver)
        spent = int(self._changes(0, layout.parts[0].keeping((driver, driven)))[0])
        boxes = {spent: [(1, _Partial([], [constant], ((driver, driven),)))]}
        for chain in range(1, len(self._forward) + 1):
            boxes = self._extended(boxes, chain, layout.parts[chain], constant)
        reverses = None if self._reverse is None else self._reverses(layout.span)
        for spent, partials in boxes.items():
            for _, box in partials:
                self._ranking.clock.check()
                if reverses is None:
                    self._ranking.enter(box.chains)
                else:
                    self._add_reverse(box, reverses[self._changes(-1, reverses) <= self._budget - spent])

    def _extended(self, boxes: _Ranked, chain: int, options: Options, constant: Fraction) -> _Ranked:
        """The boxes with one more gear that may yet win, for each number of changes."""
        size, wanted = self._ranking.size, self._forward[chain - 1] / constant
        nearest = options[np.argsort(abs(options.values - float(wanted)))]
        changes = self._changes(chain, nearest)
        longer = defaultdict(list)
        for added in range(3):
            alike = nearest[changes == added]
            # One more than is needed, since floats may misorder the two sides of the wanted ratio.
            by_sum = (alike.gears[alike.teeth == total][: size + 1] for total in np.unique(alike.teeth))
            pairs = [tuple(pair) for gears in by_sum for pair in gears.tolist()]
            choices = [_Partial([abs(ratio_of([p]) / wanted - 1)], [ratio_of([p])], (p,)) for p in pairs]
            for place, pair in _contenders(choices, size):
                for spent in range(self._budget - added + 1):
                    self._ranking.clock.check()
                    # The nth box with the mth pair is behind n·m − 1 others.
                    for box in (box for rank, box in boxes.get(spent, []) if rank * place <= size):
                        errors = sorted(box.errors + pair.errors, reverse=True)
                        longer[spent + added].append(
                            _Partial(errors, box.ratios + pair.ratios, box.chains + pair.chains)
                        )
        return {spent: _contenders(partials, size) for spent, partials in longer.items()}

    def _add_reverse(self, box: _Partial, reverses: Options) -> None:
        forward = 1 + float(box.errors[0])
        values: Floats = 1 + abs(reverses.values * float(box.ratios[0]) / (self._reverse or 1) - 1)
        # Reverses that leave the worst error as it is differ only in teeth, so only the lightest can win.
        harmless = values < forward * (1 - SLACK)
        enough = np.sort(reverses.teeth[harmless])[: self._ranking.size].max(initial=0)
        rows = np.flatnonzero(~harmless | (reverses.teeth <= enough))
        self._ranking.offer(
            np.maximum(values[rows], forward),
            reverses.teeth[rows] + sum(map(sum, box.chains)),
            lambda row: self._ranking.enter((*box.chains, tuple(reverses.gears[rows[row]].tolist()))),
        )
