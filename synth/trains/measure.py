"""What a set of teeth gives and what was wanted of it, in exact fractions."""

from bisect import bisect
from fractions import Fraction
from functools import lru_cache

from synth.trains.chains import Chains, gears_of, ratio_of
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.keys import Bound
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.planetary.spec import PlanetarySpec
from synth.trains.spec import AnyTrainSpec
from synth.trains.values import fraction, pitch_mm

LARGE_ERROR = Fraction(5, 100)
"""An error that few would accept."""


def setting_of(spec: ChangeGearsSpec, chains: Chains) -> float | str:
    """The setting of a quick-change box on which these gears come nearest the pitch. Of two, the finer."""
    if not spec.pitch or len(spec.settings) == 1:
        return spec.settings[0]
    needed, rising = pitch_mm(spec.pitch[0]) * ratio_of(chains), _rising(spec.settings)
    place = bisect(rising, needed, key=pitch_mm)
    return min(rising[max(place - 1, 0) : place + 1], key=lambda setting: abs(pitch_mm(setting) - needed))


@lru_cache
def _rising(settings: tuple[float | str, ...]) -> list[float | str]:
    return sorted(settings, key=pitch_mm)


def actual_values(spec: AnyTrainSpec, chains: Chains) -> tuple[Fraction, ...]:
    """The ratio of a train, that of each indirect gear of a layshaft box, or the pitch cut in mm."""
    if isinstance(spec, LayshaftSpec):
        return tuple(ratio_of([chains[0], chain]) for chain in chains[1:])
    if isinstance(spec, PlanetarySpec):
        return (Fraction(*spec.ratio_terms(chains[0][0], chains[0][-1])),)
    if isinstance(spec, ChangeGearsSpec) and spec.settings:
        return (pitch_mm(setting_of(spec, chains)) / ratio_of(chains),)
    return (ratio_of(chains),)


def wanted_values(spec: AnyTrainSpec) -> tuple[Fraction, ...]:
    """What `actual_values` should be. Where only teeth are given, it is what those teeth give."""
    own = actual_values(spec, spec.teeth) if spec.teeth else ()
    if isinstance(spec, LayshaftSpec):
        forward = spec.indirect_ratios or own[: len(own) - spec.has_reverse]
        if spec.reverse is not None:
            return (*forward, fraction(spec.reverse))
        return (*forward, *own[len(forward) :])
    if isinstance(spec, ChangeGearsSpec) and spec.pitch:
        return (pitch_mm(spec.pitch[0]),)
    return own if spec.ratio is None else (abs(fraction(spec.ratio)),)


def has_target(spec: AnyTrainSpec) -> bool:
    """Whether the spec says what is wanted, and does not only give teeth."""
    return any(getattr(spec, key, None) is not None for key in ("ratio", "ratios", "reverse", "pitch"))


def bound_of(spec: AnyTrainSpec) -> Bound | None:
    """The side of the ratio to keep to, if it is a floor or a ceiling."""
    return None if isinstance(spec, LayshaftSpec) else spec.ratio_bound


def errors_of(spec: AnyTrainSpec, chains: Chains) -> tuple[Fraction, ...]:
    """Actual / wanted − 1, for each value."""
    both = zip(actual_values(spec, chains), wanted_values(spec), strict=True)
    return tuple(actual / wanted - 1 for actual, wanted in both)


def worst_error(spec: AnyTrainSpec, chains: Chains) -> Fraction:
    """The largest error, without its sign."""
    return max(map(abs, errors_of(spec, chains)))


def total_teeth(spec: AnyTrainSpec, chains: Chains) -> int:
    """The sum over all gears: idlers and every planet too."""
    more_planets = (spec.planets - 1) * chains[0][1] if isinstance(spec, PlanetarySpec) else 0
    return sum(gears_of(chains)) + more_planets
