"""The loads on a stage: exact in whole designs, and within the tolerance while earlier stages are open."""

import math
from collections import defaultdict
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from synth.core.arrays import Floats, Ints, Real
from synth.gearbox.solvers.branch_and_bound.lightest import PairLoads
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator
from synth.gearbox.structures.groups import CLUTCH, Formula, Hop, Way
from synth.gearbox.structures.spacing import log_band
from synth.gearbox.transmission import time_shares

_MOST_DUTIES = 4  # the heaviest, of a pair whose loads are not known exactly
_LIGHTEST_DUTY = 0.65  # of the heaviest torque, or more where the load is in much doubt

Onward = tuple[Hop, ...]


@lru_cache(maxsize=256)
def _arrivals(formula: Formula, shaft: int) -> list[tuple[Way, int, dict[Onward, Way]]]:
    """For each way of driving a shaft: some way that starts so, its hops to there, and all that do."""
    found: dict[object, tuple[Way, int, dict[Onward, Way]]] = {}
    for way in formula.ways:
        shafts = [0, *(hop.driven for hop in way.hops)]
        if shaft in shafts:
            at = shafts.index(shaft)
            found.setdefault((way.motor, way.hops[:at]), (way, at, {}))[2][way.hops[at:]] = way
    return list(found.values())


def _power_kw(powers_kw: list[float], efficiency: float, way: Way, hops: int) -> float:
    """At full power, after so many hops."""
    return powers_kw[way.motor] * efficiency ** sum(hop.stage != CLUTCH for hop in way.hops[:hops])


class _Shaft(NamedTuple):
    """A row for each way of driving it, where the stages after it have a ratio of 1."""

    rpm: Floats  # at most its speed
    torque: Floats  # at most its torque through the first of those stages' pairs
    time_share: Floats
    top_rpm: float  # at most its highest speed
    least_torque: float  # its greatest torque lies between these two
    most_torque: float


class LoadPattern:
    """What the targets say of a stage's loads, given the ratio of the later stages in their lowest gear."""

    def __init__(self, generator: SetGenerator, formula: Formula, stage: int, error: float) -> None:
        self._generator, self._formula = generator, formula
        self._band = [math.exp(end) for end in log_band(error)]
        self._targets, self._powers = np.exp(generator.log_targets).tolist(), generator.spec.powers_kw
        self._shares = time_shares(generator.spec, formula)
        driving, driven = formula.joins[stage]
        onward = tuple(hop for hop in formula.ways[0].hops if hop.driving >= driven)
        own = {hop.pair: hop for way in formula.ways for hop in way.hops if hop.stage == stage}
        self._driving = [self._shaft(driving, (own[pair], *onward)) for pair in sorted(own)]
        self._driven = self._shaft(driven, onward)

    def _shaft(self, shaft: int, onward: Onward) -> _Shaft:
        """With a later ratio r, the shaft turns at n / r when `onward` gives the spindle n, and its torque is
        P r / n. Below `full_power_rpm`, P falls with the spindle's speed, which for any other way on is known
        only to within the tolerance twice over."""
        spec, (low, high), targets, rows = self._generator.spec, self._band, self._targets, []
        knee = spec.constant_torque_below_rpm or 1e-30
        for first, hops, ways in _arrivals(self._formula, shaft):
            power, target = _power_kw(self._powers, spec.efficiency, first, hops), targets[ways[onward].level]
            least, most, through, share = 0.0, 0.0, 0.0, 0.0
            for rest, way in ways.items():
                ratio, doubt = targets[way.level] / target, 1 if rest == onward else high / low
                torque = power * min(1 / (target * high), ratio / doubt / knee)
                least, most = (
                    max(least, torque),
                    max(most, power * min(1 / (target * low), ratio * doubt / knee)),
                )
                if rest[:1] == onward[:1]:
                    through, share = max(through, torque), share + self._shares[way.level]
            rows.append((target * low, through, share, least, most))
        rpm, torques, times, lows, highs = np.array(rows).T
        heaviest = np.lexsort((-rpm, -torques.round(12)))[:_MOST_DUTIES]
        return _Shaft(rpm[heaviest], torques[heaviest], times[heaviest], rpm.max(), lows.max(), highs.max())

    def loads(self, pair: int, rows: Ints, least_log: Floats, doubt: float) -> PairLoads:
        """For these teeth of one pair, where the log of the later ratio is from this much to `doubt` more."""
        driving, driven, spread = self._driving[pair], self._driven, np.exp(doubt)
        later, own = np.exp(least_log), np.exp(least_log + self._generator.table.logs[rows])
        heavy = driving.torque >= min(_LIGHTEST_DUTY + doubt, 0.9) * driving.torque[0]
        return PairLoads(
            rows,
            np.outer(driving.rpm[heavy] / spread, 1 / own).T,
            float(spread * self._band[1] / self._band[0]),
            np.outer(driving.torque[heavy], own).T,
            driving.time_share[heavy],
            driving.top_rpm / spread / own,
            (driving.least_torque * own, driven.least_torque * later),
            (driving.most_torque * spread * own, driven.most_torque * spread * later),
        )


def exact_loads(
    generator: SetGenerator, formula: Formula, stage: int, rows: list[Ints], input_rpm: Floats
) -> list[PairLoads]:
    """Those of each pair of a stage. `rows` has the pairs of every stage of each design."""
    spec, ratios = generator.spec, [np.exp(generator.table.logs[own]) for own in rows]
    shares, knee = time_shares(spec, formula), spec.constant_torque_below_rpm
    powers, factors = spec.powers_kw, spec.motor_factors
    gains: dict[Onward, Real] = {(): 1.0}

    def gain(hops: Onward) -> Real:
        if hops not in gains:
            last = hops[-1]
            gains[hops] = gain(hops[:-1]) * (1.0 if last.stage == CLUTCH else ratios[last.stage][last.pair])
        return gains[hops]

    duties: dict[int, list[tuple[Floats, Floats, float]]] = defaultdict(list)
    greatest = []
    for shaft in formula.joins[stage]:
        torques = []
        for first, hops, ways in _arrivals(formula, shaft):
            rpm = input_rpm * factors[first.motor] * gain(first.hops[:hops])
            by_hop: dict[Onward, list[Onward]] = defaultdict(list)
            for rest in ways:
                by_hop[rest[:1]].append(rest)
            for hop, rests in by_hop.items():
                torque = _power_kw(powers, spec.efficiency, first, hops) / rpm
                if knee:
                    torque = torque * np.minimum(1, rpm * reduce(np.maximum, map(gain, rests)) / knee)
                torques.append(torque)
                if hop and hop[0].stage == stage:
                    duties[hop[0].pair].append((rpm, torque, sum(shares[ways[rest].level] for rest in rests)))
        greatest.append(reduce(np.maximum, torques))
    loads, shafts = [], (greatest[0], greatest[1])
    for pair, own in enumerate(rows[stage]):
        speeds, torques_, times = map(np.array, zip(*duties[pair], strict=True))
        loads.append(PairLoads(own, speeds.T, 1.0, torques_.T, times, speeds.max(axis=0), shafts, shafts))
    return loads
