"""What locates the bearings and fixed gears along each shaft of a housed layout, and how the shafts go in.

Between its two end bearings a shaft carries one solid stack, which bears on the ends of its splines, or on a
shoulder if it has none. A circlip closes the stack wherever it meets the travel of a sliding part on splines.
The walls are not split, so a shaft is pushed in from one end, through hubs that wait in their places.
"""

from itertools import pairwise
from typing import Literal, NamedTuple

from synth.elements.shafts.joints import circlip_for
from synth.transmission.layout.collisions import Body, bodies_of
from synth.transmission.layout.parts import Layout, Shaft

Side = Literal["left", "right"]

_ROUNDING_MM = 1e-6
_CLEAR_MM = 0.5  # between a ring and a part of another shaft
_THINNEST_MM = 1.0  # of a spacer's wall, or of a circlip that is ground to fit


class Ring(NamedTuple):
    """A sleeve is splined, and carries a bearing. A shoulder is one with its shaft."""

    kind: Literal["spacer", "shoulder", "sleeve", "circlip"]
    start_mm: float
    end_mm: float
    bore_mm: float  # the diameter of the shaft there, over any splines
    outer_mm: float


class Mounting(NamedTuple):
    """Of one shaft. It has no `entry` if it cannot simply be pushed in."""

    rings: list[Ring]
    unheld: list[str]  # the parts beside which there is no room for a ring
    entry: Side | None


def mountings(layout: Layout) -> dict[int, Mounting]:
    """By the number of each shaft, in an order of assembly. Taking one out only frees the others, so any
    that can be drawn out may go in last. A layout with no housing has none."""
    if not layout.housing:
        return {}
    bodies, found = list(bodies_of(layout)), dict[int, Mounting]()
    stacks = {shaft.number: _Stack(layout, shaft, bodies) for shaft in layout.shafts[::-1]}
    while stacks:
        ways = ((n, side) for n, stack in stacks.items() for side in stack.ways_out(set(stacks)))
        number, entry = next(ways, (next(iter(stacks)), None))
        found[number] = stacks.pop(number).mounting(entry)
    return dict(reversed(found.items()))


class _Stack:
    def __init__(self, layout: Layout, shaft: Shaft, bodies: list[Body]) -> None:
        self._layout, self._shaft = layout, shaft
        own = sorted(
            (b for b in bodies if b.shaft == shaft.number and b.kind != "shaft"), key=lambda b: b.left
        )
        self._held = [body for body in own if not body.cluster]
        self._sliding = [body for body in own if body.cluster]
        self._wall_mm = max(2, round(shaft.diameter_mm / 15))
        # Each part of another shaft, after the greatest diameter on this one that would clear it.
        self._others = [
            (2 * (abs(layout.shafts[body.shaft - 1].axis - shaft.axis) - body.radius - _CLEAR_MM), body)
            for body in bodies
            if body.shaft != shaft.number
        ]

    def _size_mm(self, x: float) -> float:
        on = (each.major_diameter_mm for each in self._shaft.splines or () if each.start_mm < x < each.end_mm)
        return next(on, self._shaft.diameter_mm)

    def ways_out(self, present: set[int]) -> list[Side]:
        """The ends by which it could be drawn out while these shafts are in. The nearer comes first."""
        shaft, sides = self._shaft, list[Side](("left", "right"))
        if shaft.start_mm > self._layout.length_mm - shaft.end_mm:
            sides.reverse()
        return [side for side in sides if self._can_leave(side, present)]

    def _can_leave(self, side: Side, present: set[int]) -> bool:
        shaft, splines = self._shaft, self._shaft.splines or ()
        sign, last = (1, shaft.bearings[-1]) if side == "right" else (-1, shaft.bearings[0])
        for body in self._held:  # a plain bore between the splines and the last bearing
            x = _middle(body)
            is_plain = self._size_mm(x) == shaft.diameter_mm
            if is_plain and any(
                sign * each.start_mm < sign * x < sign * last.centre_mm - 1 for each in splines
            ):
                return False
        thickest = max(
            (each.major_diameter_mm for each in splines), default=shaft.diameter_mm + 2 * self._wall_mm
        )
        assert self._layout.housing
        wall = [w for w in self._layout.housing.walls if w.start_mm < last.centre_mm < w.end_mm]
        for room, body in self._others:
            if max(sign * body.left, sign * (body.right + body.travel)) <= sign * last.centre_mm:
                continue
            # The bore of another bearing stays, though its shaft is out.
            if room < thickest and (body.shaft in present or (body.kind == "bearing" and room > 0)):
                return False
            is_staggered = body.kind == "bearing" and any(body.is_within(w.start_mm, w.end_mm) for w in wall)
            if is_staggered and room < last.outer_diameter_mm:
                return False
        return True

    def mounting(self, entry: Side | None) -> Mounting:
        mounting = Mounting([], [], entry)
        for before, after in pairwise(self._held):
            if after.left - before.right > _ROUNDING_MM:
                self._fill(mounting, before, after)
        for bearing in (body for body in self._held if body.kind == "bearing"):
            if self._shaft.diameter_mm < (size := self._size_mm(_middle(bearing))) < (bearing.bore or 0):
                mounting.rings.append(Ring("sleeve", bearing.left, bearing.right, size, bearing.bore or 0))
        mounting.rings.sort(key=lambda ring: ring.start_mm)
        if mounting.rings and not self._shaft.splines:  # the last to enter, so that no hub has to pass it
            between = [
                n for n, ring in enumerate(mounting.rings) if ring.end_mm < self._shaft.bearings[-1].centre_mm
            ]
            last = between[-1 if entry == "right" else 0]
            if mounting.rings[last].kind == "spacer":
                mounting.rings[last] = mounting.rings[last]._replace(kind="shoulder")
        return mounting

    def _fill(self, mounting: Mounting, before: Body, after: Body) -> None:
        start, end = before.right, after.left
        sliding = [body for body in self._sliding if start < _middle(body) < end]
        if not sliding and (spacer := self._spacer(start, end, before, after)):
            mounting.rings.append(spacer)
            return
        first = min((body.left for body in sliding), default=(start + end) / 2)
        last = max((body.right + body.travel for body in sliding), default=(start + end) / 2)
        for body, face, limit in ((before, start, first), (after, end, last)):
            if abs(limit - face) < _ROUNDING_MM:  # a loose gear, which its bush holds; or a pilot bearing
                continue
            is_plain = sliding and self._size_mm(_middle(body)) == self._shaft.diameter_mm
            ring = self._spacer(min(face, limit), max(face, limit), body) if is_plain else None
            if ring := ring or self._circlip(face, limit, body):
                mounting.rings.append(ring)
            else:
                mounting.unheld.append(body.name)

    def _room_mm(self, start: float, end: float) -> float:
        beside = (
            room
            for room, body in self._others
            if min(body.right + body.travel - start, end - body.left) > _ROUNDING_MM
        )
        return min(beside, default=float("inf"))

    def _spacer(self, start: float, end: float, *beside: Body) -> Ring | None:
        """Its face stands above the bores of what it bears on."""
        bore = self._size_mm((start + end) / 2)
        least = max(
            bore, self._size_mm(start - 0.01), self._size_mm(end + 0.01), *(b.bore or 0 for b in beside)
        )
        outer = min(least + 2 * self._wall_mm, self._room_mm(start, end)) // 1
        return Ring("spacer", start, end, bore, outer) if outer >= least + 2 * _THINNEST_MM else None

    def _circlip(self, face: float, limit: float, body: Body) -> Ring | None:
        """From a face towards a limit. It is ground thinner if there is too little room."""
        size = self._size_mm(_middle(body))
        clip = circlip_for(size)
        thickness = min(clip.thickness_mm, abs(limit - face))
        start = face if limit > face else face - thickness
        if thickness < _THINNEST_MM - _ROUNDING_MM or clip.outer_mm > self._room_mm(start, start + thickness):
            return None
        return Ring("circlip", start, start + thickness, size, clip.outer_mm)


def _middle(body: Body) -> float:
    return (body.left + body.right) / 2
