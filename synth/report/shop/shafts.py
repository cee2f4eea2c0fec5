"""A layout's shafts as parts, with their bearings, keys, spacers and circlips."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from synth.elements.shafts.joints import circlip_for, key_for
from synth.report.shop.parts import Feature, Keyway, Layer, Part, Place, Span, stack
from synth.report.shop.profiles import Keyed, Polygon, Profile, Round, Slot, Splined
from synth.transmission.layout.mounting import Mounting, Ring
from synth.transmission.layout.parts import Bearing, Cluster, DogClutch, Joint, Layout, Shaft

_KEYS = {"key": 1, "two keys": 2}
_SPIGOT = 0.6  # of the outside of a nominal pilot bearing

Keys = list[tuple[float, float, int]]
"""Where each starts and ends, and how many there are side by side."""


@dataclass(frozen=True)
class Shafting:
    """One shaft. `name` is fit for a file. With no housing, only a sized shaft's diameter is real."""

    layout: Layout
    shaft: Shaft
    name: str
    material: str | None  # None if it is not sized
    mounting: Mounting | None

    @property
    def place(self) -> Place:
        return Place(self.shaft.axis)

    def bore(self, joint: Joint | None) -> Profile:
        """That of a hub which is held to this shaft in this way."""
        if joint and joint.kind in _KEYS:
            return Keyed(key_for(self.shaft.diameter_mm), _KEYS[joint.kind])
        if joint and joint.kind == "splines":
            return self._splines()[0].profile
        return Round(joint.bore_mm if joint else self.shaft.diameter_mm)

    def parts(self, reach_mm: float) -> Iterator[Part]:
        """The shaft and all that is fixed to it but gears. It runs at least as far as `reach_mm`."""
        shaft, key, counts = self.shaft, key_for(self.shaft.diameter_mm), Counter[str]()
        yield self._bar(reach_mm)
        sides = ("left", *["middle"] * (len(shaft.bearings) - 2), "right")
        for side, bearing in zip(sides, shaft.bearings, strict=True):
            seat = _seat(shaft, bearing)
            name, layers = f"{self.name}-bearing-{side}", stack([outside_of(bearing)], [seat])
            if bearing.designation:
                sizes = seat.profile.diameter_mm, bearing.outer_diameter_mm, bearing.width_mm
                text = "{}, {:g} × {:g} × {:g} mm".format(bearing.designation, *sizes)
                yield Part(name, "bearing", layers, [self.place], text, "bearing steel")
            else:
                notes = ["Not selected."]
                yield Part(name, "bearing", layers, [self.place], "Bearing", is_nominal=True, notes=notes)
        for number, (start, end, count) in enumerate(self._keys(), 1):
            low = complex(-key.width_mm / 2, key.shaft_mm / 2 - key.shaft_depth_mm)
            section = Polygon.between(low, low + complex(key.width_mm, key.height_mm))
            places = [Place(shaft.axis, math.pi * side) for side in range(count)]
            name, text = f"{self.name}-key-{number}", f"DIN 6885 B {key}×{end - start:g}"
            yield Part(name, "key", [Layer(start, end, section)], places, text, "key steel")
        for ring in (ring for ring in self._rings() if ring.kind != "shoulder"):
            counts[ring.kind] += 1
            yield self._ring(ring, f"{self.name}-{ring.kind}-{counts[ring.kind]}")

    def _rings(self) -> list[Ring]:
        return self.mounting.rings if self.mounting else []

    def _ring(self, ring: Ring, name: str) -> Part:
        kind, start, end, bore, outer = ring
        if kind == "circlip":
            clip = circlip_for(bore)
            text = f"Circlip, DIN 471 {bore:g}×{clip.thickness_mm:g}"
            if end - start < clip.thickness_mm - 1e-6:
                text += f", ground to {end - start:g} mm"
            layer = Layer(start, end, Round(outer), (Round(clip.groove_mm),))
            return Part(name, "circlip", [layer], [self.place], text, "spring steel")
        hole = self._splines()[0].profile if kind == "sleeve" else Round(bore)
        text = f"Spacer, {bore:g} × {outer:g} × {end - start:g} mm"
        if kind == "sleeve":
            text = f"Sleeve for a bearing, {outer:g} × {end - start:g} mm, on splines {hole}"
        return Part(name, "spacer", [Layer(start, end, Round(outer), (hole,))], [self.place], text, "steel")

    def _bar(self, reach_mm: float) -> Part:
        shaft, splines = self.shaft, self._splines()
        whole = Span(shaft.start_mm, max(shaft.end_mm, reach_mm), Round(shaft.diameter_mm))
        inside = [whole._replace(profile=Round(shaft.bore_mm))] if shaft.bore_mm else []
        pilots = (b for other in self.layout.shafts for b in other.bearings if b.pilot_in == shaft.number)
        inside += [outside_of(bearing) for bearing in pilots]
        features = [*(Feature(f"splines {span.profile}", span) for span in splines), *self._turned(splines)]
        description = f"Shaft of {shaft.diameter_mm:g} mm" if self.material else "Shaft"
        if splines:
            description += f", splines {splines[0].profile}"
        if shaft.bore_mm:
            description += f", bore {shaft.bore_mm:g} mm"
        return Part(
            *(self.name, "shaft", stack([whole, *(each.span for each in features)], inside), [self.place]),
            description=description,
            material=self.material or "",
            is_nominal=not self.material,
            notes=list(self._notes()),
            keyways=list(self._keyways(splines)),
            features=features,
        )

    def _turned(self, splines: list[Span]) -> Iterator[Feature]:
        """Seats, shoulders and grooves. On splines, a groove or a seat has only their crests."""

        def splined(span: Span) -> Splined | None:
            under = (each.profile for each in splines if each.start_mm < sum(span[:2]) / 2 < each.end_mm)
            return next((profile for profile in under if isinstance(profile, Splined)), None)

        for bearing in self.shaft.bearings:
            seat, name = _seat(self.shaft, bearing), f"{bearing.designation or 'bearing'} seat"
            if not (under := splined(seat)):
                yield Feature(name, seat, "k6")
            elif under.major_mm == seat.profile.diameter_mm:  # hubs must pass over it
                yield Feature(name, seat._replace(profile=under), "h6")
        for kind, start, end, bore, outer in self._rings():
            span = Span(start, end, Round(outer if kind == "shoulder" else circlip_for(bore).groove_mm))
            if kind == "shoulder":
                yield Feature(f"shoulder Ø{outer:g} mm", span)
            elif kind == "circlip":
                size, under = span.profile.diameter_mm, splined(span)
                cut = replace(under, major_mm=size) if under and size > under.minor_mm else span.profile
                yield Feature(f"groove Ø{size:g} mm", span._replace(profile=cut))

    def _notes(self) -> Iterator[str]:
        if not self.material:
            yield "Not sized."
        elif not self.mounting:
            yield "Its length and bearing seats are nominal, and no key is sized."
        else:
            yield "Chamfers, fillets and the ends for a drive are not designed."
            sliding: list[Cluster | DogClutch] = [*self.layout.clusters, *(self.layout.clutches or ())]
            if any(part.shaft == self.shaft.number for part in sliding):
                yield "Harden the splines: their pressure is allowed for hard flanks."
            if not self.mounting.entry:
                yield "It cannot be pushed in from either end. Split its walls."
            for name in self.mounting.unheld:
                yield f"There is no room for a circlip beside {name}. A larger shift_gap gives it."

    def _splines(self) -> list[Span]:
        return [
            Span(s.start_mm, s.end_mm, Splined(s.count, s.minor_diameter_mm, s.major_diameter_mm, s.width_mm))
            for s in self.shaft.splines or ()
        ]

    def _keys(self) -> Keys:
        """Each has square ends and is as long as its hub, which is what it is rated on."""
        number, shafts = self.shaft.number, self.layout.shafts
        hubs = [(*gear.ends_mm, gear.joint) for gear in self.layout.gears if gear.shaft == number]
        for clutch in self.layout.clutches or ():
            if clutch.cup and shafts[clutch.shaft - 1].bearings[0].pilot_in == number:
                hubs.append((clutch.cup.ends_mm[0], self.shaft.end_mm, clutch.cup_joint))
        return sorted(
            (start, end, _KEYS[joint.kind]) for start, end, joint in hubs if joint and joint.kind in _KEYS
        )

    def _keyways(self, splines: list[Span]) -> Iterator[Keyway]:
        """Those whose round ends would meet are one. An end is squarer where it would run under a bearing."""
        key, joined = key_for(self.shaft.diameter_mm), Keys()
        for start, end, count in self._keys():
            if joined and start - joined[-1][1] <= key.width_mm + 1:
                first, _, before = joined.pop()
                start, count = first, max(count, before)
            joined.append((start, end, count))
        stops = [x for span in (*map(outside_of, self.shaft.bearings), *splines) for x in span[:2]]
        stops.append(self.shaft.end_mm)
        for start, end, count in joined:
            left = min(key.width_mm / 2, *(start - x for x in stops if x < start + 1e-6))
            right = min(key.width_mm / 2, *(x - end for x in stops if x > end - 1e-6))
            yield Keyway(Slot(start, end, key.width_mm, (round(left, 6), round(right, 6))), key, count)


def outside_of(bearing: Bearing) -> Span:
    """The cylinder that a bearing fills."""
    return Span(*bearing.ends_mm, Round(bearing.outer_diameter_mm))


def _seat(shaft: Shaft, bearing: Bearing) -> Span:
    bore = bearing.bore_mm or shaft.diameter_mm
    if bore >= bearing.outer_diameter_mm:
        bore = _SPIGOT * bearing.outer_diameter_mm
    return outside_of(bearing)._replace(profile=Round(bore))
