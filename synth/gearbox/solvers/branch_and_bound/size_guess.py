"""A quick guess at the sizes of stages, from a curve fitted to the rating. It proves nothing."""

from functools import reduce

import numpy as np

from synth.core.arrays import Floats, Ints, Real
from synth.elements.gears.widths import misalignment_on
from synth.elements.shafts.strength import torque_nm
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound, StageLoads
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator
from synth.transmission.housing.estimate import first_span, minds_slope

_SAMPLES, _ROUNDS = 250, 3
_LIFE_EXPONENT = 8  # of its torque, with which a lighter duty counts towards the heaviest


class SizeGuess(SizeBound):
    """Rims and speeds limit the module as they do in the bound. Strength takes a twentieth of the time."""

    is_guess = True

    def __init__(self, generator: SetGenerator) -> None:
        super().__init__(generator)
        basis, self.face_matters = self._spec.basis(), False
        self._face_modules = np.array([basis.min_face_modules, basis.max_face_modules])
        self._log_drivers = np.log(self._table.drivers)
        self._curves: dict[int, Floats] = {}

    def lightest(self, groups: list[list[StageLoads]], most: Real, roughly: bool = False) -> Floats:
        """At the first module that seems strong enough, with a face between its limits."""
        smallest, largest = zip(*(self._module_limits(s) for group in groups for s in group), strict=True)
        needs = [reduce(np.maximum, map(self._log_modules, group)) for group in groups]
        least = reduce(np.maximum, [*smallest, *(np.exp(need.min(axis=0)) for need in needs)])
        size = np.minimum(np.searchsorted(self._modules, least), len(self._modules) - 1)
        module, volume = self._modules[size], np.zeros(len(size))
        for (narrow, wide), group in zip(needs, groups, strict=True):
            share = np.clip((narrow - np.log(module)) / np.maximum(narrow - wide, 1e-9), 0, 1)
            face = self._narrowest[size] * (self._widest[size] / self._narrowest[size]) ** share
            volume += module**2 * face * sum(stage.squares for stage in group)
        return np.where((least <= module) & (module <= reduce(np.minimum, largest)), volume, np.inf)

    def _log_modules(self, stage: StageLoads) -> Floats:
        """Those that a stage needs at the narrowest and at the widest face."""
        needs, curve = [], self._curve(len(stage.pairs))
        for loads, cases in stage.pairs[:: max(len(stage.pairs) - 1, 1)]:
            rpm, torque = loads.rpm[0], loads.torque[0]
            share = (loads.time_share * rpm / rpm[0] * (torque / torque[0]) ** _LIFE_EXPONENT).sum()
            duty = loads.rpm[:, 0], loads.torque[:, 0], max(share, 1e-3)
            needs.append((curve @ self._terms(loads.rows, *duty, *loads.least_torques))[:, cases])
        return np.asarray(np.max(needs, axis=0))

    def _terms(self, rows: Ints, rpm: Floats, torque: Floats, share: Real, *shaft_torques: Floats) -> Floats:
        """A quadratic in the logs of the teeth, the ratio and the torque, and linear in the rest."""
        teeth, ratio, load = self._log_drivers[rows], self._table.logs[rows], np.log(torque)
        ones = np.ones(len(rows))
        products = teeth**2, teeth * ratio, teeth * load, ratio**2, ratio * load, load**2
        return np.array(
            [ones, teeth, ratio, load, *products, *np.log([rpm, *shaft_torques]), np.log(share) * ones]
        )

    def _curve(self, pairs: int) -> Floats:
        """For stages of so many pairs, by least squares over seeded teeth and loads."""
        if pairs not in self._curves:
            spec, table, rng = self._spec, self._table, np.random.default_rng(0)

            def between(least: float, most: float) -> Floats:
                return np.exp(rng.uniform(np.log(least), np.log(most), (_SAMPLES, 1)))

            rows = rng.integers(len(table.logs), size=(_SAMPLES, 1))
            slowest = max(spec.constant_torque_below_rpm or 0, spec.targets_rpm[0])
            rpm, share = between(slowest, 8 * slowest), between(1 / len(spec.targets_rpm), 1)
            torque = spec.powers_kw[0] / rpm * between(0.5, 1.2)
            shafts = torque * between(1, 1.5), torque / np.exp(table.logs[rows]) * between(1, 2)
            driving, driven = (torque_nm(spec.service_factor * each, 1.0) for each in shafts)
            span = first_span(spec, pairs, driving, driven, self._modules[-1]) if minds_slope(spec) else None
            module = np.cbrt(torque_nm(torque, 1.0) / table.drivers[rows]) + np.ones((2, 1, 1))
            for _ in range(_ROUNDS):
                face = module * self._face_modules[:, None, None]
                running = table.running(rows[None], module, rpm, torque * rpm)._replace(time_share=share)
                running = running._replace(misalignment_urad_per_n=misalignment_on(span, running, face))
                needed = spec.rating().width_lower_bound(running, face, 1.0, (self._every, rows[None]))
                module = module * np.cbrt(needed / face)
            terms = self._terms(rows[:, 0], *(each[:, 0] for each in (rpm, torque, share, *shafts)))
            self._curves[pairs] = np.asarray(np.linalg.lstsq(terms.T, np.log(module[..., 0]).T)[0].T, float)
        return self._curves[pairs]
