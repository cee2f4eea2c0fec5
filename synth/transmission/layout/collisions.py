"""The proof that a layout can be shifted. It reads the layout alone, and knows nothing of how it was built.

Every part is a cylinder about an axis anywhere in the end view, and a sliding one sweeps a longer cylinder,
so comparing distances and intervals is exact.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from synth.core.result import Violation
from synth.transmission.layout.meshing import meshing_faults
from synth.transmission.layout.parts import Housing, Hub, Layout

_ROUNDING_MM = 1e-6
_TURNING = ("gear", "groove", "sleeve", "cup")


class Body(NamedTuple):
    """A part at rest, and how far it can slide to the right."""

    kind: str
    name: str
    shaft: int
    radius: float
    left: float
    right: float
    travel: float = 0.0
    cluster: str | None = None
    pairs: frozenset[tuple[int, int]] = frozenset()
    bore: float | None = None

    def is_within(self, low: float, high: float) -> bool:
        return low - _ROUNDING_MM <= self.left and self.right + self.travel <= high + _ROUNDING_MM


def find_collisions(layout: Layout, gap_mm: float, pressure_angle: float = 20) -> list[Violation]:
    """Everything that strikes, fails to mesh or cannot be put on, in any position or on the way between two.

    The rules are `collision`, `support`, `assembly`, `centre_distance`, `mesh` and `gap`.
    """
    bodies = list(bodies_of(layout))
    return [
        *_strikes(layout, bodies),
        *_unsupported(layout, bodies),
        *(_housing_faults(layout, layout.housing, bodies) if layout.housing else ()),
        *(_assembly_faults(layout, bodies) if layout.housing else ()),
        *meshing_faults(layout, gap_mm, pressure_angle),
    ]


def _collar(kind: str, name: str, shaft: int, hub: Hub) -> Body:
    return Body(kind, name, shaft, hub.diameter_mm / 2, *hub.ends_mm)


def bodies_of(layout: Layout) -> Iterator[Body]:
    """Every gear, hub, shaft and bearing."""
    travels = {cluster.name: cluster.travel_mm for cluster in layout.clusters}
    for gear in layout.gears:
        owner = f"of cluster {gear.cluster} " if gear.cluster else ""
        yield Body(
            "gear",
            f"the {gear.teeth}-tooth gear {owner}on shaft {gear.shaft}",
            gear.shaft,
            gear.tip_diameter_mm / 2,
            *gear.ends_mm,
            travels[gear.cluster] if gear.cluster else 0.0,
            gear.cluster,
            frozenset((role.stage, role.pair) for role in gear.roles),
            gear.joint.bore_mm if gear.joint else None,
        )
    for cluster in layout.clusters:
        if cluster.groove:
            body = _collar(
                "groove", f"the fork groove of cluster {cluster.name}", cluster.shaft, cluster.groove
            )
            yield body._replace(travel=cluster.travel_mm, cluster=cluster.name)
    for clutch in layout.clutches or ():
        first, last = clutch.positions[0].offset_mm, clutch.positions[-1].offset_mm
        body = _collar("sleeve", f"dog clutch {clutch.name}", clutch.shaft, clutch)
        yield body._replace(
            left=body.left + first, right=body.right + first, travel=last - first, cluster=clutch.name
        )
        if clutch.cup and (host := layout.shafts[clutch.shaft - 1].bearings[0].pilot_in):
            yield _collar("cup", f"the cup on shaft {host}", host, clutch.cup)
    for shaft in layout.shafts:
        name, number = f"shaft {shaft.number}", shaft.number
        yield Body("shaft", name, number, shaft.diameter_mm / 2, shaft.start_mm, shaft.end_mm)
        for each in shaft.splines or ():
            radius = each.major_diameter_mm / 2
            yield Body("shaft", f"the splines of {name}", number, radius, each.start_mm, each.end_mm)
        places = ("left", *["middle"] * (len(shaft.bearings) - 2), "right")
        for place, bearing in zip(places, shaft.bearings, strict=True):
            kind, radius = "pilot" if bearing.pilot_in else "bearing", bearing.outer_diameter_mm / 2
            label = f"the {place} bearing of {name}"
            yield Body(kind, label, number, radius, *bearing.ends_mm, bore=bearing.bore_mm)


def _strikes(layout: Layout, bodies: list[Body]) -> Iterator[Violation]:
    """Two parts strike if they overlap both across and along the box, wherever each cluster may be."""
    axis = {shaft.number: shaft.axis for shaft in layout.shafts}
    for a, b in combinations(bodies, 2):
        if a.cluster == b.cluster:
            along = min(a.right - b.left, b.right - a.left)
        else:
            along = min(a.right + a.travel - b.left, b.right + b.travel - a.left)
        apart = abs(axis[a.shaft] - axis[b.shaft])
        if along <= _ROUNDING_MM or a.radius + b.radius - apart <= _ROUNDING_MM:
            continue
        kinds = {a.kind, b.kind}
        meant_to_touch = "shaft" in kinds if a.shaft == b.shaft else bool(a.pairs & b.pairs)
        is_in_cup = apart <= _ROUNDING_MM and kinds in ({"cup", "pilot"}, {"cup", "shaft"})
        if not (meant_to_touch or is_in_cup):
            yield Violation(rule="collision", message=f"{a.name} strikes {b.name}")


def _unsupported(layout: Layout, bodies: list[Body]) -> Iterator[Violation]:
    """Gears stay between the bearings of their shaft, and bearings on it."""
    for body in (body for body in bodies if body.kind != "cup"):
        shaft = layout.shafts[body.shaft - 1]
        low, high, fault = shaft.start_mm, shaft.end_mm, "is off the end of the shaft"
        if body.kind in _TURNING:
            low, high = shaft.bearings[0].centre_mm, shaft.bearings[-1].centre_mm
            fault = "does not stay between its bearings"
        if not body.is_within(low, high):
            yield Violation(rule="support", message=f"{body.name} {fault}")


def _housing_faults(layout: Layout, housing: Housing, bodies: list[Body]) -> Iterator[Violation]:
    """Bearings sit in walls. All else clears the walls, and the sides, floor and lid."""
    for body in bodies:
        axis, reach = layout.shafts[body.shaft - 1].axis, body.radius + housing.shell_mm - _ROUNDING_MM
        if min(axis.real, axis.imag, housing.width_mm - axis.real, housing.height_mm - axis.imag) < reach:
            yield Violation(rule="collision", message=f"{body.name} strikes the side of the housing")
        walls = [wall for wall in housing.walls if wall.bracket_for in (None, body.shaft)]
        if body.kind == "bearing" and not any(body.is_within(wall.start_mm, wall.end_mm) for wall in walls):
            yield Violation(rule="support", message=f"{body.name} is in no wall")
        for wall in walls if body.kind in _TURNING else ():
            if min(body.right + body.travel - wall.start_mm, wall.end_mm - body.left) > _ROUNDING_MM:
                yield Violation(
                    rule="collision", message=f"{body.name} strikes the wall at {wall.start_mm:g} mm"
                )


def _assembly_faults(layout: Layout, bodies: list[Body]) -> Iterator[Violation]:
    """What slides stays on splines, and whatever has splines on both sides of it can pass over them."""
    for body in bodies:
        splines = layout.shafts[body.shaft - 1].splines or ()
        if body.cluster and not any(body.is_within(each.start_mm, each.end_mm) for each in splines):
            yield Violation(rule="assembly", message=f"{body.name} runs off its splines")
        larger = [each for each in splines if body.bore and body.bore < each.major_diameter_mm]
        left, right = body.left + _ROUNDING_MM, body.right - _ROUNDING_MM
        if larger and larger[0].start_mm < right and left < larger[-1].end_mm:
            message = f"{body.name} cannot pass the splines to reach its place"
            yield Violation(rule="assembly", message=message)
