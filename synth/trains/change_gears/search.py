"""Change gears for a lathe, from the gears that are owned."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise, product

import numpy as np

from synth.core.arrays import Ints, Mask
from synth.trains.chains import Chains, gears_of
from synth.trains.change_gears.banjo import gaps, squared_distances
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.family import Search
from synth.trains.join import Assembly, Options, combine
from synth.trains.keys import MOST_TEETH
from synth.trains.ranking import Reach, TrainRanking
from synth.trains.values import pitch_mm

Shape = Sequence[int]
"""How many gears each stud carries: 2 keyed together, or 1 idler."""

_SLACK = 1e-6  # far above the rounding of a squared distance


def searches(spec: ChangeGearsSpec) -> Iterator[Search]:
    """The one search, over every way to load the studs."""
    if shapes := useful_shapes(spec):
        yield Search(partial(_search, spec, shapes), _reach(spec, shapes), "these gears")


def useful_shapes(spec: ChangeGearsSpec) -> list[Shape]:
    """With no centres to reach, a single pair needs no idler."""
    needs_idlers = spec.centre_distance or spec.given
    return [shape for shape in shapes_of(spec) if needs_idlers or not shape or 2 in shape]


def shapes_of(spec: ChangeGearsSpec) -> list[Shape]:
    """Every way to load the studs that the lathe allows, fewest studs first."""
    every = (shape for studs in range(spec.studs + 1) for shape in product((2, 1), repeat=studs))
    owned = len(spec.gears or ()) + (spec.spindle_gear is not None)
    return [
        shape
        for shape in ([shape_of(spec.given)] if spec.given else every)
        if len(shape) <= spec.studs and max(shape, default=1) <= spec.planes and sum(shape) + 2 <= owned
    ]


def shape_of(chains: Chains) -> Shape:
    """That of a train."""
    return [load for chain in chains for load in [1] * (len(chain) - 2) + [2]][:-1]


def row_of(chains: Chains) -> tuple[int, ...]:
    """The first driver, the last driven gear, and then the gears on the studs."""
    gears = gears_of(chains)
    return gears[:1] + gears[-1:] + gears[1:-1]


def _reach(spec: ChangeGearsSpec, shapes: list[Shape]) -> Reach:
    """The finest and coarsest pitch, or the least and greatest ratio, were every train mountable."""

    def speed_ratio(stock: list[int], pairs: int) -> Fraction:
        drivers = [spec.spindle_gear, *stock] if spec.spindle_gear else stock
        return Fraction(math.prod(drivers[:pairs]), math.prod(stock[-pairs:]))

    rising, counts = sorted(spec.gears or ()), {1 + shape.count(2) for shape in shapes}
    low = min(speed_ratio(rising, pairs) for pairs in counts)
    high = max(speed_ratio(rising[::-1], pairs) for pairs in counts)
    leads = list(map(pitch_mm, spec.settings))
    return (low * min(leads), high * max(leads)) if leads else (1 / high, 1 / low)


def _search(spec: ChangeGearsSpec, shapes: list[Shape], ranking: TrainRanking) -> None:
    ranking.least_teeth = min(spec.gears or ()) + (spec.spindle_gear or min(spec.gears or ()))
    largest = max(*spec.gears or (), spec.spindle_gear or 0)
    finest = max((pitch_mm(setting).denominator for setting in spec.settings), default=1)
    for shape in shapes:
        ranking.denominator = finest * largest ** (1 + shape.count(2))
        ranking.clock.report(f"Trains of {2 + sum(shape)} gears")
        assembly = Assembly(partial(chains_of, shape), partial(might_mount, spec, shape))
        combine([settings_of(spec), *parts_of(spec, shape)], ranking, assembly, row_of(spec.teeth or ()))


def settings_of(spec: ChangeGearsSpec) -> Options:
    """A part with no gears, whose values are the pitches at 1:1.

    A train may so be offered on a setting that is not its best. The ranking scores it on its best.
    """
    leads = np.unique([float(pitch_mm(setting)) for setting in spec.settings] or [1.0])
    return Options.of(np.empty((leads.size, 0), np.int64), leads)


def parts_of(spec: ChangeGearsSpec, shape: Shape) -> list[Options]:
    """The two end gears, and then each stud. The value is drivers / driven, or for a ratio the inverse."""
    sizes, power = np.unique(spec.gears or ()), 1 if spec.settings else -1
    span, longest = spec.half_modules(spec.centre_distance), spec.half_modules(spec.banjo_length)
    both = np.array(list(product(sizes.tolist(), repeat=2)))
    loads = {
        1: Options.of(sizes[:, None], np.ones(sizes.size)),
        2: Options.of(both, (both[:, 1] / both[:, 0]) ** power),
    }
    outer = np.column_stack([np.full_like(sizes, spec.spindle_gear), sizes]) if spec.spindle_gear else both
    parts = [Options.of(outer, (outer[:, 0] / outer[:, 1]) ** power), *(loads[load] for load in shape)]
    if span is not None:
        parts = _long_enough(spec, shape, parts, math.ceil(span))
        if 2 in shape:
            parts[0] = parts[0][parts[0].gears.max(axis=1) + spec.clearance <= math.floor(span)]
    if longest is not None and shape:
        parts[0] = parts[0][parts[0].gears[:, 1] + (2 * len(shape) - 1) * sizes[0] <= math.floor(longest)]
    known = iter(row_of(spec.known_teeth or ()))
    return [part.keeping(list(islice(known, part.gears.shape[1]))) for part in parts]


def _long_enough(spec: ChangeGearsSpec, shape: Shape, parts: list[Options], span: int) -> list[Options]:
    """Without the rows that fall short of the span, even in a straight line with the largest gears owned.

    That line is as long as the sum of the teeth, with each idler counted twice.
    """
    largest = sorted([*(spec.gears or ()), spec.spindle_gear or 0], reverse=True)
    weights = [[1, 1], *([2] if load == 1 else [1, 1] for load in shape)]
    kept = []
    for place, part in enumerate(parts):
        others = sorted((w for i, each in enumerate(weights) if i != place for w in each), reverse=True)
        rest = sum(weight * teeth for weight, teeth in zip(others, largest, strict=False))
        kept.append(part[part.teeth * weights[place][0] + rest >= span])
    return kept


def chains_of(shape: Shape, gears: list[int]) -> Chains:
    """The train that a row of gears makes."""
    first, last, *others = gears
    chains, on_studs = [[first]], iter(others)
    for load in shape:
        chains[-1].append(next(on_studs))
        if load == 2:
            chains.append([next(on_studs)])
    chains[-1].append(last)
    return tuple(map(tuple, chains))


def might_mount(spec: ChangeGearsSpec, shape: Shape, gears: Ints) -> Mask:
    """The stock, the reach and the clearances, for many trains at once."""
    owned = np.bincount(spec.gears or (), minlength=MOST_TEETH + 1)
    columns = np.ascontiguousarray(gears.T)
    taken = columns[spec.spindle_gear is not None :]
    fits: Mask = np.all([(taken == teeth).sum(axis=0) <= owned[teeth] for teeth in taken], axis=0)
    columns = columns[:, fits].astype(float)
    chains = [[columns[place] for place in chain] for chain in chains_of(shape, list(range(len(columns))))]
    first, *rest = (driver + driven for chain in chains for driver, driven in pairwise(chain))
    slot, mounts = sum(rest, np.zeros_like(first)), np.ones(first.size, dtype=bool)
    if (span := spec.half_modules(spec.centre_distance)) is not None:
        mounts &= (abs(first - slot) <= math.floor(span)) & (first + slot >= math.ceil(span))
    if (longest := spec.half_modules(spec.banjo_length)) is not None:
        mounts &= slot <= math.floor(longest)
    squares = squared_distances(first, rest, None if span is None else float(span))
    for gap in gaps(chains, spec.planes):
        if gap.shafts in squares:
            # Tips may not quite touch, which whole numbers can tell: only the spindle's distances are not.
            is_strict = gap.other_teeth is not None and gap.shafts[0] > 0
            mounts &= squares[gap.shafts] + _SLACK >= gap.least(spec.clearance) ** 2 + is_strict
    fits[fits] = mounts
    return fits
