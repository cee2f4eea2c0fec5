"""The search for a free compound train.

Its ratio is the product of the driven teeth over the product of the drivers, whichever way they are paired.
So the two sets are listed apart, in slabs of nearby products, and matched. Slabs bound the memory. They rise,
and the teeth of a set are at least n·(its product)^(1/n), so the search ends once more teeth cannot win.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np

from synth.core.arrays import Ints, spread_ranges
from synth.core.clock import Clock
from synth.trains.join import Assembly, Options, join
from synth.trains.ranking import TrainRanking

_SMALLEST_SLAB = 1 << 10
_LARGEST_SLAB = 1 << 19
_HEADS_AT_ONCE = 1 << 16
_ROOT_SLACK = 1e-9

Span = tuple[int, int]


def all_sets(counts: Ints, size: int) -> Ints:
    """Every set of so many tooth counts, repeats allowed, each in rising order."""
    gears = np.empty((1, 0), np.int16)
    for _ in range(size):
        first = np.searchsorted(counts, gears.max(axis=1, initial=0))
        rows, added = spread_ranges(first, counts.size - first)
        gears = np.column_stack([gears[rows], counts[added].astype(np.int16)])
    return gears


class _Side:
    """For each pivot, the sets of at most two gears that may lie below it, or above it, by rising product.

    With 400 tooth counts there are ten million, so each takes only two 32-bit numbers: its row in a table of
    the sets, and a key that sorts by pivot and then by product.
    """

    def __init__(self, counts: Ints, size: int, above: bool, clock: Clock) -> None:
        sets = all_sets(counts, size)
        self._sets = sets[np.argsort(sets.prod(axis=1))]
        self._products = self._sets.prod(axis=1, dtype=np.int32)
        self._stride = int(self._products[-1]) + 2
        sign = -1 if above else 1
        nearest = (sign * self._sets).max(axis=1, initial=sign * counts[-1 if above else 0])
        ends = np.searchsorted(np.sort(nearest), sign * counts, side="right").cumsum()
        self._keys, self._rows = np.empty((2, ends[-1]), np.int32)
        for pivot, end in zip(counts.tolist(), ends.tolist(), strict=True):
            clock.check()
            rows = np.flatnonzero(nearest <= sign * pivot)
            self._rows[end - rows.size : end] = rows
            self._keys[end - rows.size : end] = pivot * self._stride + self._products[rows]

    def runs(self, pivots: Ints, low: Ints, high: Ints) -> tuple[Ints, Ints]:
        """For each pivot, the first place and the number of the sets with a product from low to high."""
        # A key of any wider type would have NumPy copy the whole table.
        keys = (pivots * self._stride + end.clip(0, self._stride - 1) for end in (low, high + 1))
        first, last = (np.searchsorted(self._keys, key.astype(np.int32)) for key in keys)
        return first, np.maximum(last - first, 0)

    def products(self, places: Ints) -> Ints:
        """Of the sets at these places."""
        products: Ints = self._products[self._rows[places]]
        return products

    def gears(self, places: Ints) -> Ints:
        """The teeth of the sets at these places."""
        gears: Ints = self._sets.take(self._rows[places], axis=0)
        return gears


@dataclass(frozen=True)
class Slab:
    """Sets of gears with nearby products. Few are wanted, so their gears are looked up only on request."""

    products: Ints
    heads: Ints
    pivots: Ints
    tails: Ints


class GearSets:
    """All sets of `size` gears, to be listed by their product without ever being held at once.

    A set in rising order is a head, its middle gear, the pivot, and a tail. The tails that bring the product
    of a head and a pivot into a span are one run.
    """

    def __init__(self, counts: Ints, size: int, clock: Clock) -> None:
        self.whole: Span = (int(counts[0]) ** size, int(counts[-1]) ** size)
        self._pivots, self._tail_size, self._clock = counts.astype(np.int64), size // 2, clock
        self._heads = _Side(counts, (size - 1) // 2, above=False, clock=clock)
        self._tails = _Side(counts, self._tail_size, above=True, clock=clock)

    def slabs(
        self, span: Span, clip: Callable[[Span], Span], near: float, size: Callable[[], int]
    ) -> Iterator[Slab]:
        """The sets in a span of products, about `size()` at a time, those nearest `near` first."""
        waiting = [span]
        while waiting:
            low, high = clip(waiting.pop())
            if low > high:
                continue
            slab = self._slab(low, high, size() if low < high else math.inf)
            if slab is None:
                middle = math.isqrt(low * high)
                halves = [(middle + 1, high), (low, middle)]
                waiting += halves if near <= middle else halves[::-1]
            elif slab.products.size:
                yield slab

    def _slab(self, low: int, high: int, most: float) -> Slab | None:
        """The sets with a product from low to high, unless there are more than `most`."""
        smallest, largest = self._pivots**self._tail_size, self._pivots[-1] ** self._tail_size  # of a tail
        starts, lengths = self._heads.runs(
            self._pivots, -(-low // (self._pivots * largest)), high // (self._pivots * smallest)
        )
        found = []
        cuts = 1 + np.flatnonzero(np.diff(lengths.cumsum() // _HEADS_AT_ONCE))
        for batch in np.split(np.arange(lengths.size), cuts):
            self._clock.check()
            owners, heads = (each[::-1] for each in spread_ranges(starts[batch], lengths[batch]))
            pivots = self._pivots[batch][owners]
            factors = pivots * self._heads.products(heads)  # falling, so that look-ups rise
            first, counts = self._tails.runs(pivots, -(-low // factors), high // factors)
            if (most := most - counts.sum()) < 0:
                return None
            used = np.flatnonzero(counts)
            found.append([each[used] for each in (first, counts, factors, heads, pivots)])
        first, counts, factors, heads, pivots = map(np.concatenate, zip(*found, strict=True))
        rows, tails = spread_ranges(first, counts)
        return Slab(factors[rows] * self._tails.products(tails), heads[rows], pivots[rows], tails)

    def gears(self, slab: Slab, rows: Ints) -> Ints:
        """The teeth of these sets of a slab."""
        heads, tails = self._heads.gears(slab.heads[rows]), self._tails.gears(slab.tails[rows])
        return np.column_stack([heads, slab.pivots[rows].astype(np.int16), tails])


class ProductSearch:
    """Offers rows of drivers and then driven gears, each in rising order."""

    def __init__(
        self, counts: Ints, stages: int, steepest: Fraction, idler_teeth: int, ranking: TrainRanking
    ) -> None:
        self._sets = GearSets(counts, stages, ranking.clock)
        self._counts, self._stages, self._steepest = counts, stages, float(steepest)
        self._idler_teeth, self._ranking = idler_teeth, ranking
        self._listed = 0

    def run(self, assembly: Assembly) -> None:
        """Offer every train that might win."""
        ranking = self._ranking
        slabs = partial(self._sets.slabs, self._sets.whole, self._clip_drivers, size=self._slab_size)
        if ranking.aim < 1:  # the smallest drivers cannot increase enough: narrow the window elsewhere first
            for slab in islice(slabs(near=float(self._sets.whole[0] / ranking.aim)), 2):
                self._match(slab, assembly)
        for slab in slabs(near=0):
            ranking.least_teeth = self._least_teeth(int(slab.products.min()))
            ranking.clock.report(
                f"{self._stages} stages: drivers with a product up to {slab.products.max():,}"
            )
            self._match(slab, assembly)

    def _match(self, slab: Slab, assembly: Assembly) -> None:
        ranking = self._ranking
        ranking.denominator = int(slab.products.max())
        drivers = self._usable(slab, driving=True)
        if not len(drivers):
            return
        least, most, fewest = 1 / drivers.values.max(), 1 / drivers.values.min(), int(drivers.teeth.min())

        def clip(span: Span) -> Span:
            low, high = self._window(max(ranking.least_teeth, fewest + self._teeth_for(span[0])))
            cap = (max(0, ranking.most_teeth - fewest) / self._stages) ** self._stages
            return self._within(span, least * low, min(most * high, cap))

        near = 0 if ranking.objective == "teeth" else least * float(ranking.aim)
        for mates in self._sets.slabs(self._sets.whole, clip, near, self._slab_size):
            driven = self._usable(mates, driving=False)
            join(drivers, driven[driven.teeth <= ranking.most_teeth - fewest].sorted(), ranking, assembly)

    def _usable(self, slab: Slab, driving: bool) -> Options:
        """The sets of a slab that might be one side of a winning train."""
        self._listed += slab.products.size
        low, high = map(float, self._ranking.window(np.array(self._ranking.least_teeth)))
        if low > high:
            low, high = 2, 1  # as empty, and safe to divide by
        if not driving:
            low, high = 1 / high, 1 / low
        # The other side's product is a whole number, and a narrow window seldom holds one.
        rows = np.flatnonzero(np.floor(slab.products * high) >= slab.products * low)
        gears, products = self._sets.gears(slab, rows), slab.products[rows].astype(float)
        sets = Options(
            gears, 1 / products if driving else products, gears.sum(axis=1) + self._idler_teeth * driving
        )
        # Near the end of the reach every stage is steep, which rules out large pinions and small wheels.
        others = self._steepest ** (self._stages - 1) * (1 + _ROOT_SLACK)
        least, most = self._counts[0] / (high * others), self._counts[-1] * others / low
        return sets[(gears[:, 0] >= least) & (gears[:, -1] <= most)]

    def _clip_drivers(self, span: Span) -> Span:
        low, high = self._window(self._least_teeth(span[0]))
        if low > high:
            return 1, 0
        least, most = self._sets.whole
        return self._within(span, least / high, most / low)

    def _within(self, span: Span, low: float, high: float) -> Span:
        self._ranking.clock.check()
        if low > high * (1 + _ROOT_SLACK):
            return 1, 0
        return max(span[0], int(low * (1 - _ROOT_SLACK))), min(span[1], int(high * (1 + _ROOT_SLACK)))

    def _window(self, teeth: int) -> tuple[float, float]:
        """The ratios that might win. Ties stay in, since `ranking.denominator` holds for one slab only."""
        low, high = self._ranking.window(np.array(teeth), keep_ties=True)
        return float(low), float(high)

    def _least_teeth(self, product: int) -> int:
        """Of any train that might win, given the least product of its drivers."""
        driven = min(max(product * self._window(0)[0], self._sets.whole[0]), self._sets.whole[1])
        return self._teeth_for(product) + self._teeth_for(driven) + self._idler_teeth

    def _teeth_for(self, product: float) -> int:
        return math.ceil(self._stages * math.pow(product, 1 / self._stages) - _ROOT_SLACK)

    def _slab_size(self) -> int:
        return min(_LARGEST_SLAB, max(_SMALLEST_SLAB, self._listed))
