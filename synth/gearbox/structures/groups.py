"""A structure formula is a series of groups, and each group offers ways from one shaft to another."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

MAX_PAIRS = 6
MAX_STAGES = 8
MAX_MOTOR_SPEEDS = 4
MAX_COMBINATIONS = 512

CLUTCH = -1
"""In place of a stage, where a clutch joins two coaxial shafts."""


class Cluster(NamedTuple):
    """The term p(x): one stage of p pairs, whose ratios lie x speed steps apart."""

    pairs: int
    characteristic: int

    def __str__(self) -> str:
        return f"{self.pairs}({self.characteristic})"

    @property
    def branches(self) -> "tuple[Branch, ...]":
        """It has only one."""
        return (Branch((self,), 0),)

    @property
    def levels(self) -> tuple[int, ...]:
        """How many steps each way is above the slowest."""
        return tuple(pair * self.characteristic for pair in range(self.pairs))


CONSTANT = Cluster(1, 0)


class Branch(NamedTuple):
    """Stages in series, or with none a clutch. Its slowest way is `offset` steps above its group's."""

    stages: tuple[Cluster, ...]
    offset: int


@dataclass(frozen=True)
class Bypass:
    """Two branches between the same two shafts. A back gear's are two pairs, and a clutch."""

    slow: tuple[Cluster, ...]
    fast: tuple[Cluster, ...]
    offset: int

    def __str__(self) -> str:
        if self == back_gear(self.offset):
            return f"B({self.offset})"
        slow, fast = ("".join(map(str, stages)) or "1" for stages in (self.slow, self.fast))
        return f"[{slow} + {fast}]({self.offset})"

    @property
    def branches(self) -> tuple[Branch, ...]:
        """The slow one first."""
        return Branch(self.slow, 0), Branch(self.fast, self.offset)

    @property
    def levels(self) -> tuple[int, ...]:
        """How many steps each way is above the slowest."""
        return tuple(
            offset + sum(way)
            for stages, offset in self.branches
            for way in product(*(s.levels for s in stages))
        )


def back_gear(offset: int) -> Bypass:
    """The term B(x)."""
    return Bypass((CONSTANT, CONSTANT), (), offset)


@dataclass(frozen=True)
class Motor:
    """The term Ep(x): a motor of p speeds, x steps apart. Its ways have no teeth."""

    speeds: int
    characteristic: int
    branches = ()

    def __str__(self) -> str:
        return f"E{self.speeds}({self.characteristic})"

    @property
    def levels(self) -> tuple[int, ...]:
        """How many steps each speed is above the slowest."""
        return Cluster(self.speeds, self.characteristic).levels


Group = Cluster | Bypass | Motor


class Hop(NamedTuple):
    """From one shaft to the next by a pair or a clutch, which rises so many speed steps."""

    driving: int
    driven: int
    stage: int
    pair: int
    rise: int


class Way(NamedTuple):
    """One way through the whole box. Its `level` is the index of its target."""

    level: int
    motor: int  # which of the motor's speeds
    hops: tuple[Hop, ...]

    @property
    def meshes(self) -> list[tuple[int, int]]:
        """The stage and pair of each mesh that it takes."""
        return [(hop.stage, hop.pair) for hop in self.hops if hop.stage != CLUTCH]


class _Wiring(NamedTuple):
    """The shafts that each stage and clutch joins, and each geared group's ways."""

    joins: list[tuple[int, int]]
    clutches: list[tuple[int, int]]
    choices: list[list[tuple[Hop, ...]]]
    spindle: int


@dataclass(frozen=True)
class Formula:
    """The groups from the motor to the spindle.

    Stages and shafts count from 0 here. Those of a bypass's slow branch come before those of its fast one.
    """

    groups: tuple[Group, ...]

    def __str__(self) -> str:
        return "".join(map(str, self.groups))

    @cached_property
    def places(self) -> list[tuple[int, Branch]]:
        """For each stage, its group's place in the formula and its branch."""
        return [
            (at, branch)
            for at, group in enumerate(self.groups)
            for branch in group.branches
            for _ in branch.stages
        ]

    @cached_property
    def stages(self) -> tuple[Cluster, ...]:
        """Every set of pairs between two shafts."""
        return tuple(stage for group in self.groups for branch in group.branches for stage in branch.stages)

    @cached_property
    def plain_stages(self) -> list[int]:
        """Those that are in no bypass."""
        return [stage for stage, (at, _) in enumerate(self.places) if isinstance(self.groups[at], Cluster)]

    @property
    def bypasses(self) -> Iterator[list[int]]:
        """The stages of each bypass."""
        for at, group in enumerate(self.groups):
            if isinstance(group, Bypass):
                yield [stage for stage, (place, _) in enumerate(self.places) if place == at]

    @property
    def motor(self) -> Motor | None:
        """The term of a motor that has several speeds."""
        return next((group for group in self.groups[:1] if isinstance(group, Motor)), None)

    @cached_property
    def unordered(self) -> tuple[str, ...]:
        """Equal for formulas that differ only in the order of their plain stages."""
        others = ("" if isinstance(group, Cluster) else str(group) for group in self.groups)
        return (*others, *sorted(str(group) for group in self.groups if isinstance(group, Cluster)))

    @property
    def joins(self) -> list[tuple[int, int]]:
        """The driving and the driven shaft of each stage."""
        return _wiring(self.groups).joins

    @property
    def clutches(self) -> list[tuple[int, int]]:
        """The two coaxial shafts of each clutch."""
        return _wiring(self.groups).clutches

    @property
    def spindle(self) -> int:
        """The last shaft."""
        return _wiring(self.groups).spindle

    def is_loose(self, stage: int) -> bool:
        """Where two ways meet, a constant pair is freed from its shaft while the other way drives it."""
        ends = [end for _, end in self.joins + self.clutches]
        return self.stages[stage].pairs == 1 and ends.count(self.joins[stage][1]) > 1

    @property
    def spindle_axis(self) -> list[int]:
        """The spindle, and each shaft before it that clutches put on its axis."""
        shafts = [self.spindle]
        for host, guest in reversed(self.clutches):
            if guest == shafts[-1]:
                shafts.append(host)
        return shafts

    @property
    def combinations(self) -> int:
        """How many ways there are."""
        return prod(len(group.levels) for group in self.groups)

    @property
    def speeds(self) -> int:
        """How many speeds they span."""
        return 1 + sum(max(group.levels) for group in self.groups)

    @property
    def ways(self) -> tuple[Way, ...]:
        """Every way, by rising spindle speed."""
        return _ways(self.groups)

    def reordered(self, order: list[int]) -> "Formula":
        """With these of its stages in each place. Those of a bypass must stay where they are."""
        moved = {self.places[place][0]: self.stages[order[place]] for place in self.plain_stages}
        return Formula(tuple(moved.get(at, group) for at, group in enumerate(self.groups)))


@lru_cache(maxsize=1024)
def _wiring(groups: tuple[Group, ...]) -> _Wiring:
    joins: list[tuple[int, int]] = []
    clutches, choices, start = [], [], 0
    for group in (group for group in groups if group.branches):
        inner = start + 1
        end = inner + sum(max(len(branch.stages) - 1, 0) for branch in group.branches)
        ways: list[tuple[Hop, ...]] = []
        for stages, offset in group.branches:
            if not stages:
                clutches.append((start, end))
                ways.append((Hop(start, end, CLUTCH, 0, offset),))
                continue
            shafts, fans = [start, *range(inner, inner := inner + len(stages) - 1), end], []
            for stage, driving, driven in zip(stages, shafts, shafts[1:], strict=False):
                rises = (level + offset * (driven == end) for level in stage.levels)
                fans.append([Hop(driving, driven, len(joins), pair, rise) for pair, rise in enumerate(rises)])
                joins.append((driving, driven))
            ways += product(*fans)
        choices.append(ways)
        start = end
    return _Wiring(joins, clutches, choices, start)


@lru_cache(maxsize=1024)
def _ways(groups: tuple[Group, ...]) -> tuple[Way, ...]:
    motor = Formula(groups).motor
    geared = [sum(parts, ()) for parts in product(*_wiring(groups).choices)]
    speeds = enumerate(motor.levels if motor else (0,))
    return tuple(
        sorted(
            Way(level + sum(hop.rise for hop in hops), at, hops) for at, level in speeds for hops in geared
        )
    )
