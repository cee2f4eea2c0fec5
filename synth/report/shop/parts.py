"""A part is a stack of cross-sections along its axis, less any keyways."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from synth.elements.shafts.joints import Key
from synth.report.shop.profiles import Profile, Slot
from synth.report.shop.wheels import Wheel
from synth.transmission.housing.finish import BEARING_FILL, CAST_IRON_KG_MM3, STEEL_KG_MM3

Kind = Literal[
    "gear", "cluster", "shaft", "bearing", "key", "spacer", "circlip", "bush", "clutch", "carrier", "housing"
]

_BRONZE_KG_MM3 = 8.8e-6


class Span(NamedTuple):
    """A cross-section over a stretch of the axis."""

    start_mm: float
    end_mm: float
    profile: Profile

    @classmethod
    def about(cls, centre_mm: float, width_mm: float, profile: Profile) -> "Span":
        return cls(centre_mm - width_mm / 2, centre_mm + width_mm / 2, profile)


class Layer(NamedTuple):
    """A prism, and the holes right through it."""

    start_mm: float
    end_mm: float
    outer: Profile
    holes: tuple[Profile, ...] = ()


class Keyway(NamedTuple):
    """A slot in a shaft, or two opposite."""

    slot: Slot
    key: Key
    slots: int

    @property
    def volume_mm3(self) -> float:
        return self.slots * self.slot.area_mm2 * self.key.shaft_depth_mm


class Feature(NamedTuple):
    """A stretch of a shaft that its drawing names and dimensions; and its diameter too, if it has a fit."""

    name: str
    span: Span
    fit: str | None = None


class Place(NamedTuple):
    """Where a part's axis stands in the end view, and the angle that the part is turned through."""

    axis: complex = 0j
    turned: float = 0.0


@dataclass(frozen=True)
class Part:
    """`name` serves for its files and its solid. A nominal part has sizes chosen only to draw it."""

    name: str
    kind: Kind
    layers: Sequence[Layer]
    places: Sequence[Place]
    description: str
    material: str = ""
    is_nominal: bool = False
    notes: Sequence[str] = ()
    keyways: Sequence[Keyway] = ()
    features: Sequence[Feature] = ()
    dogs: Sequence[Layer] = ()  # which stand on its layers

    @property
    def wheels(self) -> list[Wheel]:
        """Its rings of teeth, from the left."""
        profiles = (profile for layer in self.layers for profile in (layer.outer, *layer.holes))
        return list(dict.fromkeys(profile for profile in profiles if isinstance(profile, Wheel)))

    @property
    def start_mm(self) -> float:
        return min(layer.start_mm for layer in (*self.layers, *self.dogs))

    @property
    def length_mm(self) -> float:
        return max(layer.end_mm for layer in (*self.layers, *self.dogs)) - self.start_mm

    @property
    def diameter_mm(self) -> float:
        return max(layer.outer.diameter_mm for layer in self.layers)

    @property
    def volume_mm3(self) -> float:
        whole = sum(
            (end - start) * (outer.area_mm2 - sum(hole.area_mm2 for hole in holes))
            for start, end, outer, holes in (*self.layers, *self.dogs)
        )
        return whole - sum(keyway.volume_mm3 for keyway in self.keyways)

    @property
    def mass_kg(self) -> float | None:
        """Of one. What is not named as iron or bronze counts as steel."""
        if self.is_nominal:
            return None
        others = {"iron": CAST_IRON_KG_MM3, "bronze": _BRONZE_KG_MM3}
        density = next((others[word] for word in self.material.split() if word in others), STEEL_KG_MM3)
        return density * self.volume_mm3 * (BEARING_FILL if self.kind == "bearing" else 1)


def stretches(marks: Iterable[float]) -> list[tuple[float, float]]:
    """Between each two neighbours. Marks that differ only by rounding count as one."""
    return list(pairwise(sorted({round(mark, 6) for mark in marks})))


def stack(outside: Sequence[Span], inside: Sequence[Span] = ()) -> list[Layer]:
    """The layers of a part with one bore at most. Where spans overlap, the later holds."""
    layers: list[Layer] = []
    for start, end in stretches(x for span in (*outside, *inside) for x in span[:2]):
        outer, holes = (
            [span.profile for span in spans if span.start_mm < (start + end) / 2 < span.end_mm][-1:]
            for spans in (outside, inside)
        )
        if outer and layers and layers[-1][1:] == (start, outer[0], tuple(holes)):
            layers[-1] = layers[-1]._replace(end_mm=end)
        elif outer:
            layers.append(Layer(start, end, outer[0], tuple(holes)))
    return layers
