"""The one more gear that would help a chart most."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import inf

from synth.core.clock import Clock, Stopped
from synth.trains.chains import Chain, Chains
from synth.trains.change_gears.search import searches
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.measure import errors_of, setting_of
from synth.trains.ranking import Entry, TrainRanking
from synth.trains.result import Gain, Purchase
from synth.trains.settings import EXTRA_GEARS
from synth.trains.values import pitch_text, ratio_text

_Error = Fraction | float  # infinite for a thread that has no train


def best_purchase(threads: Sequence[ChangeGearsSpec], trains: Sequence[Chains], clock: Clock) -> Purchase:
    """The gear that leaves the fewest threads outside the tolerance; then the least worst error, and so on.

    The worst threads are tried first. Counting the rest as exact gives a lower bound, so most gears are
    dropped after one or two.
    """
    spec = threads[0]
    limit: _Error = inf if spec.error_limit is None else spec.error_limit

    def rank(errors: Sequence[_Error]) -> tuple[int, list[_Error]]:
        return sum(error > limit for error in errors), sorted(errors, reverse=True)

    choice, proved = Purchase(status="feasible"), False
    with suppress(Stopped):
        # The chart's own trains may have given up some accuracy for fewer teeth, or for lack of time.
        owned = [_best_with(thread, (), start, clock) for thread, start in zip(threads, trains, strict=True)]
        now = [each.error if each else inf for each in owned]
        trains = [each.chains if each else () for each in owned]
        order = sorted((place for place, error in enumerate(now) if error), key=lambda place: -now[place])
        best = rank(now)
        for teeth in EXTRA_GEARS if order else ():
            clock.report(f"Trying one more gear, of {teeth} teeth")
            errors: list[_Error] = [0] * len(now)
            gains = {}
            for place in order:
                found = _best_with(threads[place], (teeth,), trains[place], clock)
                errors[place] = found.error if found else inf
                if found and found.error < now[place]:
                    gains[place] = _gain(threads[place], found.chains, trains[place])
                if rank(errors) >= best:
                    break
            else:
                best = rank(errors)
                choice = Purchase(teeth=teeth, status="feasible", gains=[gains[i] for i in sorted(gains)])
        proved = True
    return choice.model_copy(update={"status": "optimal"}) if proved else choice


def _best_with(thread: ChangeGearsSpec, more: Chain, start: Chains, clock: Clock) -> Entry | None:
    spec = thread.model_copy(update={"gears": (*(thread.gears or ()), *more)})
    ranking = TrainRanking(spec, clock, "error", None)
    ranking.enter(start or None)
    for search in searches(spec):
        search.run(ranking)
    return ranking.last


def _gain(thread: ChangeGearsSpec, chains: Chains, before: Chains) -> Gain:
    return Gain(
        thread=pitch_text(thread.pitch[0]) if thread.pitch else ratio_text(thread.ratio or 1),
        teeth=chains,
        setting=pitch_text(setting_of(thread, chains)) if len(thread.settings) > 1 else None,
        error_percent=float(100 * errors_of(thread, chains)[0]),
        error_before_percent=float(100 * errors_of(thread, before)[0]) if before else None,
    )
