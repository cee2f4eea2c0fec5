"""Find the changes that give a failed problem an answer, by solving it with each.

Each rule is changed alone, to the nearest value that works; then several together. The lathe is blamed last:
its centre distance, its spindle gear, or one more gear.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from synth.core.clock import Clock, Stopped
from synth.trains.chains import Chains
from synth.trains.family import Search, Searches
from synth.trains.measure import LARGE_ERROR
from synth.trains.ranking import TrainRanking
from synth.trains.settings import Change, Setting
from synth.trains.spec import AnyTrainSpec

_REFINING_S = 1.5
"""Once there is a remedy, the most that is spent on a nearer value, a better design or another remedy."""


@dataclass(frozen=True)
class Mended:
    """A remedy at work: the change, the changed problem, and a design that the checker passes."""

    change: Change
    spec: AnyTrainSpec
    search: Search
    chains: Chains


class _Found(Exception):
    """Unwinds a search at its first design."""


class _FirstDesign(TrainRanking):
    def enter(self, chains: Chains | None) -> None:
        super().enter(chains)
        if self.entries:
            raise _Found


class Trials:
    """Tries settings on one problem, and records those that failed and those that time left undecided."""

    def __init__(self, spec: AnyTrainSpec, searches: Searches[Any], clock: Clock) -> None:
        self._spec, self._searches, self._clock = spec, searches, clock
        # With no tolerance any design is an answer, but one that is near the ratio is better advice.
        self._limits = [LARGE_ERROR, None] if spec.error_limit is None else [None]
        self.failed: list[str] = []
        self.undecided: list[str] = []

    def alone(self, settings: Sequence[Setting]) -> list[Mended]:
        """The nearest value of each setting that works by itself."""
        remedies: list[Mended] = []
        for _ in range(2):  # the slow trials get a second turn, with the time that the quick ones left
            slow = []
            for done, setting in enumerate(settings):
                self._clock.report(f"Trying other values of {setting.key}")
                seconds = self._clock.remaining / (len(settings) - done + 1)
                try:
                    remedy = self._one(setting, Clock(min(seconds, _REFINING_S) if remedies else seconds))
                except Stopped:
                    slow.append(setting)
                    continue
                if remedy:
                    remedies.append(self._best(remedy))
                else:
                    self.failed.append(setting.key)
            settings = slow
            if remedies:
                break
        self.undecided += [setting.key for setting in settings]
        return remedies

    def together(self, settings: Sequence[Setting]) -> list[Mended]:
        """Lift every setting, then put back each that is not needed, the last first."""
        settings = [setting for setting in settings if setting.order != "unrelated"]
        self._clock.report("Trying several changes together")
        try:
            with self._clock.share(1 / 2):
                for limit in self._limits:
                    if remedy := self._first(_lifting(settings), limit, self._clock):
                        break
        except Stopped:
            self.undecided.append("several keys at once")
            return []
        if remedy is None:
            return []
        for setting in settings[::-1]:
            fewer = [other for other in settings if other is not setting]
            with suppress(Stopped):
                if found := self._first(_lifting(fewer), limit, self._briefly()):
                    remedy, settings = found, fewer
        for setting in sorted(settings, key=lambda setting: setting.key != "tolerance"):  # accuracy first
            remedy = self._nearest(setting, remedy, limit)
        return [self._best(remedy)]

    def _briefly(self) -> Clock:
        return Clock(min(self._clock.remaining, _REFINING_S))

    def _one(self, setting: Setting, clock: Clock) -> Mended | None:
        for limit in self._limits:
            if setting.order == "unrelated":
                for place in range(len(setting.values)):
                    if remedy := self._first(setting.change(place), limit, clock):
                        return remedy
            elif remedy := self._first(setting.change(-1), limit, clock):
                return self._nearest(setting, remedy, limit)
        return None

    def _nearest(self, setting: Setting, remedy: Mended, limit: Fraction | None) -> Mended:
        """From the setting's last value, which works, to the first that does."""
        low, high, clock = 0, len(setting.values) - 1, self._briefly()
        with suppress(Stopped):
            while low < high:
                # Near values are the quickest to search, so double before halving.
                place = min(2 * low, (low + high) // 2) if setting.order == "nested" else low
                if found := self._first(remedy.change | setting.change(place), limit, clock):
                    remedy, high = found, place
                else:
                    low = place + 1
        return remedy

    def _first(self, change: Change, limit: Fraction | None, clock: Clock) -> Mended | None:
        """Any design that answers the changed problem. `limit` stands in for a tolerance, if it has none."""
        clock.check()
        spec = self._spec.model_copy(update=change)
        for search in self._searches(spec):
            if search.reaches(spec):
                ranking = _FirstDesign(
                    spec, clock, "error", limit if spec.error_limit is None else spec.error_limit
                )
                try:
                    search.run(ranking)
                except _Found:
                    return Mended(change, spec, search, ranking.entries[0].chains)
                if spec.error_limit is None:
                    break  # such a problem takes the fewest stages that reach
        return None

    def _best(self, remedy: Mended) -> Mended:
        """With the design that the changed problem will give, if that is quickly found."""
        ranking = TrainRanking(remedy.spec, self._briefly(), remedy.spec.objective, remedy.spec.error_limit)
        ranking.enter(remedy.chains)
        with suppress(Stopped):
            remedy.search.run(ranking)
        return replace(remedy, chains=ranking.entries[0].chains)


def _lifting(settings: Sequence[Setting]) -> Change:
    return {key: value for setting in settings for key, value in setting.change(-1).items()}
