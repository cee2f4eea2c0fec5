"""One planetary stage. There are only some thousands, so all are tried."""

import math
from collections.abc import Iterator

import numpy as np

from synth.core.words import counted
from synth.trains.chains import gears_of
from synth.trains.checker import planets_clear
from synth.trains.family import Search
from synth.trains.join import Assembly, Options, combine
from synth.trains.measure import actual_values
from synth.trains.planetary.spec import PlanetarySpec
from synth.trains.ranking import TrainRanking
from synth.trains.result import PlanetaryResult
from synth.trains.solve import answer

_TOO_CLOSE_TO_CALL = 1e-9


def design_planetary(spec: PlanetarySpec) -> PlanetaryResult:
    """The best sun, planet and ring for a ratio; or, given teeth, what they do.

    >>> result = design_planetary(PlanetarySpec(ratio=5, planets=3))
    >>> result.sun, result.planet, result.ring
    (18, 27, 72)
    """
    return PlanetaryResult(**answer(spec, searches))


def searches(spec: PlanetarySpec) -> Iterator[Search]:
    """The one search, if any stage can be built."""
    stages = _stages(spec).keeping(gears_of(spec.known_teeth or ()))

    def run(ranking: TrainRanking) -> None:
        combine([stages], ranking, Assembly(lambda gears: (tuple(gears),)), gears_of(spec.teeth or ()))

    if len(stages):
        ends = stages.gears[[stages.values.argmin(), stages.values.argmax()]].tolist()
        low, high = (actual_values(spec, (tuple(gears),))[0] for gears in ends)
        planets = counted(spec.planets, "planet")
        yield Search(run, (low, high), f"one stage of {planets}, the {spec.fixed} fixed")


def _stages(spec: PlanetarySpec) -> Options:
    counts = np.array(spec.tooth_counts())
    sun, planet = (grid.ravel() for grid in np.meshgrid(counts, counts))
    ring = sun + 2 * planet
    valid = np.isin(ring, counts) & ((sun + ring) % spec.planets == 0)
    if spec.coprime:
        valid &= np.gcd(sun, planet) == 1  # and so planet and ring are coprime too
    if spec.planets > 1:
        gap = (sun + planet) * math.sin(math.pi / spec.planets) - (planet + 2)
        valid &= gap > -_TOO_CLOSE_TO_CALL
        for row in np.flatnonzero(valid & (gap < _TOO_CLOSE_TO_CALL)):
            valid[row] = planets_clear(int(sun[row]), int(planet[row]), spec.planets)
    ratios = np.divide(*spec.ratio_terms(sun, ring))
    return Options(np.column_stack([sun, planet, ring]), ratios, sun + spec.planets * planet + ring)[valid]
