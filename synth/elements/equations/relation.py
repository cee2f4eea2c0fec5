"""A formula that knows its own equation, so that it can be solved for any of its quantities and shown."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from inspect import signature

from synth.elements.equations.quantities import QUANTITIES, number

Formula = Callable[..., float]

_SYMBOL = re.compile(r"[A-Za-zα-ωΔ][A-Za-z0-9′]*")
_DECLARED: dict[Formula, "Relation"] = {}


@dataclass(frozen=True)
class Relation:
    """`names[0] = formula(*names[1:])`. The equation writes `symbols` for those names, in that order."""

    formula: Formula
    equation: str
    names: tuple[str, ...]
    symbols: tuple[str, ...]

    @cached_property
    def quantities(self) -> frozenset[str]:
        """The names, in no order."""
        return frozenset(self.names)

    def renamed(self, names: Mapping[str, str]) -> "Relation":
        """The same, applied to other quantities of the same sort."""
        return replace(self, names=tuple(names.get(name, name) for name in self.names))

    def value(self, values: Mapping[str, float]) -> float:
        """The right-hand side, or NaN outside the formula's range."""
        try:
            value = self.formula(*[values[name] for name in self.names[1:]])
        except (ArithmeticError, ValueError):
            return math.nan
        return value if math.isfinite(value) else math.nan

    def mismatch(self, values: Mapping[str, float]) -> float:
        """How far the right-hand side is above the left, as a share of the larger."""
        right, left = self.value(values), values[self.names[0]]
        return 0 if right == left else (right - left) / max(abs(right), abs(left))

    def written(self, values: Mapping[str, float] | None = None, unknown: Collection[str] = ()) -> str:
        """The equation, with the numbers put in for all but the `unknown` when there are `values`."""
        words = {
            symbol: QUANTITIES[name].symbol if values is None or name in unknown else number(values[name])
            for symbol, name in zip(self.symbols, self.names, strict=True)
        }
        text = _SYMBOL.sub(lambda match: words.get(match[0], match[0]), self.equation)
        return text if values is None else text.replace("·", " × ")


def formula(name: str, equation: str) -> Callable[[Formula], Formula]:
    """Declare that a plain function gives the quantity `name` from those that its parameters name.

    The equation is in the symbols of `QUANTITIES`, for values in the units that their names carry.
    """

    def declare(function: Formula) -> Formula:
        names = (name, *signature(function).parameters)
        _DECLARED[function] = Relation(function, equation, names, tuple(QUANTITIES[n].symbol for n in names))
        return function

    return declare


def product(name: str, *factors: str) -> Formula:
    """Declare that the quantity `name` is by definition the product of these.

    >>> relations(product("outer_diameter_mm", "diameter_ratio", "inner_diameter_mm"))[0].written()
    'D = k·d'
    """

    def function(*values: float) -> float:
        return math.prod(values)

    left, *right = symbols = tuple(QUANTITIES[each].symbol for each in (name, *factors))
    _DECLARED[function] = Relation(function, f"{left} = {'·'.join(right)}", (name, *factors), symbols)
    return function


def equal(name: str, other: str) -> Formula:
    """Declare that two quantities are the same."""
    return product(name, other)


def relations(*formulas: Formula, **renamed: str) -> tuple[Relation, ...]:
    """The relations of these formulas. `old="new"` applies them to another quantity of the same sort."""
    return tuple(_DECLARED[function].renamed(renamed) for function in formulas)


def sin(degrees: float) -> float:
    """The sine of an angle in degrees, as every angle of the drive line is."""
    return math.sin(math.radians(degrees))


def cos(degrees: float) -> float:
    """The cosine of an angle in degrees."""
    return math.cos(math.radians(degrees))


def asin(sine: float) -> float:
    """The angle with this sine, in degrees."""
    return math.degrees(math.asin(sine))
