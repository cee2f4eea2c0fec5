"""Meet in the middle: the value of a train is the product of the values of its parts."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from synth.core.arrays import Floats, Ints, Mask
from synth.trains.chains import UNKNOWN, Chains
from synth.trains.ranking import TrainRanking

# These bound the memory, and the time between two looks at the clock.
_CHUNK = 1 << 18
_LARGEST_TABLE = 1 << 20


@dataclass(frozen=True)
class Options:
    """The ways to make one part of a train, one a row."""

    gears: Ints
    values: Floats
    teeth: Ints

    @classmethod
    def of(cls, gears: Ints, values: Floats) -> "Options":
        """Options in which each gear counts once."""
        return cls(gears, values, gears.sum(axis=1, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Ints | Mask) -> "Options":
        index = np.flatnonzero(rows) if rows.dtype == bool else rows
        return Options(self.gears.take(index, axis=0), self.values.take(index), self.teeth.take(index))

    def keeping(self, known: Sequence[int]) -> "Options":
        """Those that have each gear that is known."""
        columns = [column for column, teeth in enumerate(known) if teeth != UNKNOWN]
        if not columns:
            return self
        return self[np.asarray((self.gears[:, columns] == [known[c] for c in columns]).all(axis=1))]

    def sorted(self) -> "Options":
        """The same, by rising value."""
        return self[np.argsort(self.values)]


@dataclass(frozen=True)
class Assembly:
    """How the gears of the parts, side by side in a row, become a design."""

    build: Callable[[list[int]], Chains | None]
    fits: Callable[[Ints], Mask] | None = None
    """Drops rows that are sure to break a rule. The checker judges the rest."""

    def offer(self, candidates: Options, ranking: TrainRanking) -> None:
        """Put whole trains to the ranking."""
        kept = candidates[self.fits(candidates.gears)] if self.fits else candidates
        ranking.offer(
            kept.values, kept.teeth, lambda row: ranking.enter(self.build(kept.gears[row].tolist()))
        )


def join(left: Options, right: Options, ranking: TrainRanking, assembly: Assembly) -> None:
    """Offer every left with every right that might win. `right` is sorted.

    Each left starts at its best match and walks outward both ways, until it leaves the ranking's window. The
    window shrinks as designs are found, so most walks end at once.
    """
    if not len(left) or not len(right):
        return
    fewest = left.teeth + right.teeth.min()
    match = np.searchsorted(right.values, float(ranking.aim) / left.values)
    low, high = ranking.window(fewest.min())
    down = np.flatnonzero(left.values * right.values.take(match - 1, mode="clip") >= low)
    up = np.flatnonzero(left.values * right.values.take(match, mode="clip") <= high)
    rows, cursors = np.concatenate([down, up]), np.concatenate([match[down] - 1, match[up]])
    ways = np.repeat([-1, 1], [down.size, up.size])
    stride = 1
    while True:
        ranking.clock.check()
        low, high = ranking.window(fewest[rows])
        values = left.values[rows] * right.values.take(cursors, mode="clip")
        going = (cursors >= 0) & (cursors < len(right)) & (low <= high)
        going &= np.where(ways > 0, values <= high, values >= low)
        rows, cursors, ways = rows[going], cursors[going], ways[going]
        if not rows.size:
            return
        stride = max(1, min(stride, _CHUNK // rows.size))
        lefts = np.repeat(rows, stride)
        rights = (cursors[:, None] + np.outer(ways, np.arange(stride))).ravel()
        inside = (rights >= 0) & (rights < len(right))
        lefts, rights = lefts[inside], rights[inside]
        values, teeth = left.values[lefts] * right.values[rights], left.teeth[lefts] + right.teeth[rights]
        good = ranking.admits(values, teeth)
        gears = np.hstack([left.gears[lefts[good]], right.gears[rights[good]]])
        assembly.offer(Options(gears, values[good], teeth[good]), ranking)
        cursors, stride = cursors + ways * stride, 4 * stride


def combine(
    parts: Sequence[Options],
    ranking: TrainRanking,
    assembly: Assembly,
    given: Sequence[int] = (),
    spent: int = 0,
) -> None:
    """Offer every choice of one row from each part that might win.

    In a repair, `given` is the old gears in the order of the columns, and `spent` counts the changes that
    lie outside them.
    """
    for share in [parts] if ranking.changes is None else _changing(parts, given, ranking.changes - spent):
        ranking.clock.check()
        choice = _narrowed(share, ranking)
        sizes = [len(part) for part in choice]
        if not all(sizes):
            continue
        cuts = [cut for cut in range(len(choice)) if math.prod(sizes[cut:]) <= _LARGEST_TABLE]
        cut = min(cuts, key=lambda cut: math.prod(sizes[:cut]) + math.prod(sizes[cut:]))
        right = crossed(choice[cut:], np.arange(math.prod(sizes[cut:]))).sorted()
        count = math.prod(sizes[:cut])
        for start in range(0, count, _CHUNK):
            left = crossed(choice[:cut], np.arange(start, min(count, start + _CHUNK)))
            join(left, right, ranking, assembly)


def _changing(parts: Sequence[Options], given: Sequence[int], most: int) -> Iterator[Sequence[Options]]:
    """Each way to share out at most so many changed gears among the parts."""
    shares, column = [], 0
    for part in parts:
        width = part.gears.shape[1]
        changed = (part.gears != given[column : column + width]).sum(axis=1)
        shares.append({count: part[changed == count] for count in range(width + 1)})
        column += width
    for counts in product(*([count for count, rows in share.items() if len(rows)] for share in shares)):
        if sum(counts) <= most:
            yield [share[count] for share, count in zip(shares, counts, strict=True)]


def _narrowed(parts: Sequence[Options], ranking: TrainRanking) -> Sequence[Options]:
    """Without the rows that the other parts, at their extremes, cannot bring into the window."""
    if not all(parts):
        return parts
    low, high = ranking.window(np.array(sum(part.teeth.min() for part in parts)))
    ends = [(part.values.min(), part.values.max()) for part in parts]
    lowest, highest = (math.prod(side) for side in zip(*ends, strict=True))
    return [
        part[(part.values * (highest / most) >= low) & (part.values * (lowest / least) <= high)]
        for part, (least, most) in zip(parts, ends, strict=True)
    ]


def crossed(parts: Sequence[Options], index: Ints) -> Options:
    """These rows of the table of all choices of one row from each part."""
    whole = Options(np.empty((index.size, 0), np.int16), np.ones(index.size), np.zeros_like(index))
    for part in parts:
        index, rows = np.divmod(index, len(part))
        gears = np.hstack([whole.gears, part.gears.astype(np.int16).take(rows, axis=0)])
        whole = Options(gears, whole.values * part.values[rows], whole.teeth + part.teeth[rows])
    return whole
