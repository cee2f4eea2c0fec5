"""A drive-line problem: relations, givens, and what it takes for it to count as answered."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from synth.core.errors import InputError
from synth.core.words import listed
from synth.elements.equations.capacity import with_spare_capacity
from synth.elements.equations.plan import Plan, make_plan
from synth.elements.equations.quantities import QUANTITIES, key_of
from synth.elements.equations.relation import Relation
from synth.elements.equations.solution import Answer
from synth.elements.equations.solver import NoSolution, carry_out
from synth.input.spec import Keys

_SMALLEST, _LARGEST = 1e-6, 1e9
_NAMES = {key_of(name): name for name in QUANTITIES}

# Good givens, but each tells little that its neighbours do not, so advice never rests on them.
_NOT_ADVISED = frozenset(
    [
        *("reverse_torque_nm", "service_factor", "slip_percent", "creep_percent", "elastic_modulus_mpa"),
        *("tight_stress_mpa", "slack_stress_mpa", "driving_discs", "driven_discs"),
    ]
)

_USUALLY_FOUND = frozenset(["shoe_width_mm", "length_ratio", "force_n", "axial_force_n"])

# A shaft has a speed whether or not the question needs it.
_SPARE = frozenset(["rpm"])

Goal = tuple[str, ...]


@dataclass(frozen=True)
class Problem:
    """The first goal is the whole design. The others are lesser questions, each complete in itself."""

    relations: tuple[Relation, ...]
    given: Mapping[str, float]
    keys: tuple[str, ...]  # every quantity that may be given, the most usual first
    goals: tuple[Goal, ...]
    assumed: Mapping[str, tuple[float, str]] = field(default_factory=dict)  # a value, and a note saying so

    @classmethod
    def of(cls, spec: Keys, relations: tuple[Relation, ...], *goals: Goal, **more: float) -> "Problem":
        """The problem that a spec states. `more` are givens that it holds in another form."""
        numbers = {_NAMES[key]: value for key, value in spec if key in _NAMES}
        given = {name: value for name, value in numbers.items() if value is not None} | more
        for name, value in given.items():
            if value and not _SMALLEST <= value <= _LARGEST:
                key = key_of(name)
                raise InputError(f"{key} = {value}: must be between {_SMALLEST:g} and {_LARGEST:g}.", key)
        return cls(relations, given, tuple(numbers), goals)

    def asking_first(self, *keys: str) -> "Problem":
        """With these keys of the spec ahead of the others in any advice."""
        return replace(self, keys=tuple(dict.fromkeys([*(_NAMES[key] for key in keys), *self.keys])))

    def plan(self, also: Collection[str] = ()) -> Plan:
        """What can be found, and how, if `also` were given too."""
        return make_plan(self.relations, frozenset([*self.given, *self.assumed, *also]))

    def finds(self, name: str) -> bool:
        """Whether a quantity is given or follows from the givens."""
        return name in self.plan().sources

    def assuming(self, name: str, value: float, note: str) -> "Problem":
        """With a usual value for a quantity that the givens leave open. It shows only if it is used."""
        return self if self.finds(name) else replace(self, assumed={**self.assumed, name: (value, note)})

    def explore(self) -> list[Answer]:
        """All that follows from the givens, be they enough or not."""
        used = self._used()
        assumed = {name: pair for name, pair in self.assumed.items() if name in used}
        values = {**self.given, **{name: value for name, (value, _) in assumed.items()}}
        notes = tuple(note for _, note in assumed.values())
        start = Answer(values, notes=notes)
        try:
            return carry_out(self.plan(), start, self.keys)
        except NoSolution as clash:
            if answers := with_spare_capacity(self.relations, start, self.keys, clash):
                return answers
            raise

    def is_whole(self) -> bool:
        """Whether the givens decide the whole design."""
        return self._is_answered((), whole=True)

    def require_enough(self) -> None:
        """Refuse too few givens, and say which would complete the problem."""
        if not self._is_answered(()):
            raise InputError(f"too few givens. Add {self._advice(whole=not self.given)}.")

    def solve(self) -> list[Answer]:
        """Every solution. A given that plays no part in it is named in a warning."""
        answers = self.explore()
        self.require_enough()
        for name in self.given:
            if name not in self._used():
                text = f"Nothing follows from {key_of(name)}{self._use_for(name)}."
                answers = [answer.warning(text) for answer in answers]
        if not self.is_whole():
            text = f"For the whole design, add {self._advice(whole=True)}."
            answers = [answer.noting(text) for answer in answers]
        return answers

    def _used(self, also: Collection[str] = ()) -> set[str]:
        return {name for stage in self.plan(also).stages for name in stage.sources}

    def _open(self) -> list[str]:
        """The keys that could still be given, those that are usually found last."""
        present = {name for relation in self.relations for name in relation.names}
        names = [name for name in self.keys if name in present and not self.finds(name)]
        return sorted(names, key=lambda name: name in _USUALLY_FOUND)

    def _use_for(self, idle: str) -> str:
        keys = [key_of(n) for n in self._open() if n not in _NOT_ADVISED and idle in self._used([n])]
        return f" without {listed(keys[:3], 'or')}" if keys else " and these givens"

    def _is_answered(self, also: Collection[str], whole: bool = False) -> bool:
        """Whether the whole design is found, or else lesser goals that account for every given."""
        plan = self.plan(also)
        met = [goal for goal in self.goals if all(name in plan.sources for name in goal)]
        if whole or self.goals[0] in met:
            return self.goals[0] in met
        wanted = {name for goal in met for name in goal}
        # A stage with no unknown checks the givens, and so accounts for them too.
        stages = [each for each in plan.stages if not each.unknowns or wanted.intersection(each.unknowns)]
        used = {name for each in stages for name in each.sources}
        return bool(met and stages) and {*self.given, *also} - _SPARE <= used

    def _advice(self, whole: bool) -> str:
        """A least set of keys to add, and what would do in place of each."""
        offered = [name for name in self._open() if name not in _NOT_ADVISED]
        if singles := [name for name in offered if self._is_answered([name], whole)]:
            keys = listed(map(key_of, singles), "or")
            return f"one of {keys}" if len(singles) > 1 else keys
        chosen: list[str] = []
        for name in (*offered, *self._open()):
            if not self._is_answered(chosen, whole) and name not in self.plan(chosen).sources:
                chosen.append(name)
        for name in reversed(chosen.copy()):
            if self._is_answered(rest := [other for other in chosen if other != name], whole):
                chosen = rest
        parts = []
        for name in chosen:
            rest = [other for other in chosen if other != name]
            others = [n for n in offered if n not in chosen and self._is_answered([*rest, n], whole)]
            parts.append(key_of(name) + (f" (or {listed(map(key_of, others[:3]), 'or')})" if others else ""))
        return listed(parts)
