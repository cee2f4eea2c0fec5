"""Compound and reverted trains.

In a compound train, sets of drivers and of driven gears are listed apart, in slabs of nearby products so that
memory stays bounded, and matched. In a reverted one, two halves are matched by sorted ratio. A ratio is a
product of teeth, which suits sorting better than CP-SAT.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, pairwise, permutations

import numpy as np

from synth.core.arrays import Ints, Mask
from synth.core.words import counted
from synth.trains.chains import Chain, Chains, chains_text, changes_between, gears_of, pairs_of, ratio_of
from synth.trains.compound.known import complete
from synth.trains.compound.products import ProductSearch
from synth.trains.compound.spec import MOST_STAGES, TrainSpec
from synth.trains.family import Search
from synth.trains.forms import module_of
from synth.trains.join import Assembly, Options, combine
from synth.trains.pairs import Pairs, largest_denominator, on_one_distance, reach_of, widest
from synth.trains.ranking import TrainRanking
from synth.trains.result import TrainResult
from synth.trains.solve import answer


def design_train(spec: TrainSpec) -> TrainResult:
    """The best compound or reverted train for a ratio; or, given teeth, what they do.

    >>> design_train(TrainSpec(ratio=47, stages=2)).pairs
    ((18, 108), (18, 141))
    """
    return TrainResult(**answer(spec, searches))


def searches(spec: TrainSpec) -> Iterator[Search]:
    """A search for each number of stages that is allowed and has any train, fewest first."""
    pairs = Pairs(spec)
    for stages in [spec.stage_count] if spec.stage_count else range(1 + spec.reverted, MOST_STAGES + 1):
        known = [pairs.completing(chain) for chain in spec.known_teeth or ()]
        if spec.one_distance:
            layouts = list(on_one_distance(spec, pairs, stages, known))
            run = partial(_search_in_line, spec, layouts)
        else:
            idlers = [len(c) > 2 for c in spec.teeth] if spec.teeth else [spec.idler] + [False] * (stages - 1)
            parts = known or [pairs.options(idler) for idler in idlers]
            layouts = [parts] if all(parts) else []
            if spec.known_teeth:
                run = partial(complete, spec.known_teeth, pairs, parts)
            elif spec.teeth:
                run = partial(_repair, spec.teeth, pairs, parts)
            else:
                run = partial(_search, spec, pairs, stages)
        if layouts:
            name = chains_text(spec.known_teeth or ()) or counted(stages, "stage")
            yield Search(run, widest([reach_of(parts) for parts in layouts]), name)


def _search(spec: TrainSpec, pairs: Pairs, stages: int, ranking: TrainRanking) -> None:
    if ranking.limit == 0 and not _could_be_exact(ranking.wanted, pairs.counts.tolist(), stages):
        return
    orders = list(permutations(range(stages)))[: None if spec.coprime else 1]

    def fits(gears: Ints) -> Mask:
        # If any pairing keeps within the steepest stage, that of both sides in rising order does.
        drivers, driven = gears[:, :stages], gears[:, stages:]
        fitting = np.asarray(pairs.in_ratio[drivers, driven].all(axis=1))
        if spec.coprime:
            meshing = pairs.meshing[drivers[fitting, :, None], driven[fitting, None, :]]
            paired = np.zeros(len(meshing), dtype=bool)
            for order in orders:
                ranking.clock.check()
                paired |= meshing[:, range(stages), order].sum(axis=1) >= stages - spec.idler
            fitting[fitting] = paired
        return fitting

    def build(gears: list[int]) -> Chains | None:
        pairings = ([(gears[i], gears[stages + j]) for i, j in enumerate(order)] for order in orders)
        trains = (train for pairing in pairings for train in _arranged(pairing, pairs, spec.idler))
        return min(trains, key=lambda train: sum(gears_of(train)), default=None)

    idler_teeth = int(pairs.counts[0]) * spec.idler
    _, steepest = reach_of([pairs.options(spec.idler)])
    ProductSearch(pairs.counts, stages, steepest, idler_teeth, ranking).run(Assembly(build, fits))


def _could_be_exact(ratio: Fraction, counts: list[int], stages: int) -> bool:
    """Each side of the ratio must divide a product of tooth counts."""
    every = math.lcm(*counts) ** stages
    return all(term <= counts[-1] ** stages and every % term == 0 for term in ratio.as_integer_ratio())


def _arranged(pairing: Sequence[Chain], pairs: Pairs, idler: bool) -> Iterator[Chains]:
    """The gentlest reduction first, which keeps the shafts fast, and any idler in each stage in turn."""
    stages = sorted(pairing, key=lambda pair: (ratio_of([pair]), pair))
    if not all(pairs.in_ratio[pair] for pair in stages):
        return
    for place in range(len(stages)) if idler else [None]:
        if all(pairs.meshing[pair] for number, pair in enumerate(stages) if number != place):
            if place is None:
                yield tuple(stages)
            elif chain := _with_idlers(stages[place], (0,), pairs):
                yield (*stages[:place], chain, *stages[place + 1 :])


def _with_idlers(ends: Sequence[int], idlers: Chain, pairs: Pairs) -> Chain | None:
    """A chain between these ends that keeps as many of these idlers as it can. New ones are small."""
    counts = pairs.counts.tolist()
    keepable = [place for place, teeth in enumerate(idlers) if teeth in counts]
    for number in range(len(keepable), -1, -1):
        for kept in combinations(keepable, number):
            # The lightest way to reach each gear, one place at a time.
            chains: list[Chain] = [(ends[0],)]
            for choices in [*([t] if i in kept else counts for i, t in enumerate(idlers)), [ends[1]]]:
                ways = (next(((*c, t) for c in chains if pairs.may_touch[c[-1], t]), ()) for t in choices)
                chains = sorted(filter(None, ways), key=sum)
            if chains:
                return chains[0]
    return None


def _repair(given: Chains, pairs: Pairs, parts: list[Options], ranking: TrainRanking) -> None:
    fitted = cache(partial(_with_idlers, pairs=pairs))

    def build(gears: list[int]) -> Chains | None:
        ends = zip(gears[::2], gears[1::2], strict=True)
        chains = [fitted(pair, old[1:-1]) for pair, old in zip(ends, given, strict=True)]
        return tuple(filter(None, chains)) if all(chains) else None

    ranking.denominator = int(pairs.counts[-1]) ** len(given)
    # The idlers that must change whatever they run between, since a gear of one tooth suits any.
    idlers = tuple(chain[1:-1] for chain in given)
    spent = changes_between(idlers, tuple((fitted((1, 1), row) or (1, *row, 1))[1:-1] for row in idlers))
    combine(parts, ranking, Assembly(build), gears_of(pairs_of(given)), spent)


def _search_in_line(spec: TrainSpec, layouts: list[list[Options]], ranking: TrainRanking) -> None:
    stages = len(layouts[0])
    kinds = [(module_of(spec, stage), spec.stage_helix(stage)) for stage in range(stages)]
    alike = [] if spec.given else [i for i, (a, b) in enumerate(pairwise(kinds)) if a == b]

    def fits(gears: Ints) -> Mask:
        """Neighbours of one kind can swap places, so take only the order that keeps the shafts fast."""
        drivers, driven = gears[:, ::2].astype(int), gears[:, 1::2].astype(int)
        rising = driven[:, :-1] * drivers[:, 1:] <= driven[:, 1:] * drivers[:, :-1]
        return np.asarray(rising[:, alike].all(axis=1))

    assembly = Assembly(lambda gears: tuple(zip(gears[::2], gears[1::2], strict=True)), fits)
    for parts in layouts:
        ranking.denominator = largest_denominator(parts)
        ranking.least_teeth = sum(int(part.teeth.min()) for part in parts)
        if ranking.least_teeth > ranking.most_teeth:
            return
        ranking.clock.report(f"{stages} stages in line: a tooth sum of {parts[0].teeth[0]}")
        combine(parts, ranking, assembly, gears_of(spec.teeth or ()))
