"""All the parts of a result in their places, in the lowest speed, with the teeth turned into mesh."""

import cmath
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from synth.core.result import Result
from synth.elements.gears.pair import GearPairResult
from synth.report.document import describe
from synth.report.shop.casing import casing_parts
from synth.report.shop.clutches import clutch_parts, collar, loose_gear_parts
from synth.report.shop.gears import cluster_part, gear_part
from synth.report.shop.parts import Layer, Part, Place, Span
from synth.report.shop.profiles import Round
from synth.report.shop.shafts import Shafting
from synth.report.shop.wheels import Wheel, pair_wheels, wheels_of
from synth.report.subject import layout_of, needed_transmission, spec_of
from synth.transmission.graph import Transmission
from synth.transmission.layout.mounting import mountings
from synth.transmission.layout.parts import Layout
from synth.transmission.parts import Epicyclic, Gear, Shaft

_NOMINAL_FACE_MODULES = 9


def parts_of(result: Result) -> list[Part]:
    """Raises `InputError` for a result with no gears."""
    if isinstance(result, GearPairResult):
        return list(_pair(result))
    transmission = needed_transmission(result)
    wheels, link = wheels_of(result, transmission), transmission.links[0]
    if isinstance(link, Epicyclic):
        return list(_planetary(link, wheels, spec_of(result)))
    layout = _from_the_right(layout_of(result, transmission))
    return list(_laid_out(transmission, layout, wheels, spec_of(result)))


def all_wheels(parts: list[Part]) -> list[Wheel]:
    """In the order of the list of gears."""
    return sorted((wheel for part in parts for wheel in part.wheels), key=lambda wheel: wheel.number)


def failure(result: Result) -> str | None:
    """What each file of a failing design says. A file travels alone, and must not pass for a sound one."""
    return None if result.ok else f"FAILING DESIGN. {describe(result).verdict}"


def _face_mm(wheel: Wheel) -> float:
    return wheel.face_width_mm or _NOMINAL_FACE_MODULES * wheel.module_mm


def _steel(spec: Any, shaft: Shaft) -> str | None:
    if not shaft.diameter_mm:
        return None
    return f"steel, yield {spec.shaft_strength:g} MPa" if spec.shaft_strength else str(spec.shaft_material)


def _pair(result: GearPairResult) -> Iterator[Part]:
    wheels, bores = pair_wheels(result), (*(result.spec.bore or ()), 0, 0)
    if len(wheels) == 2:
        wheels[1].turned = wheels[1].phase(wheels[0], 0, 0)
    for wheel, bore, x in zip(wheels, bores, (0, result.centre_distance_mm or 0), strict=False):
        yield gear_part(wheel, 0, _face_mm(wheel), Round(bore) if bore else None, [Place(x)])


def _planetary(link: Epicyclic, wheels: Mapping[Gear, Wheel], spec: Any) -> Iterator[Part]:
    """The sun's shaft comes from the left. The pins stand on a plate on the right, with its own shaft."""
    outer, inner = link.stage.meshes
    sun, planet, ring = wheels[outer.driver], wheels[outer.driven], wheels[inner.driven]
    orbit, face, gap = outer.centre_distance_mm(spec.pressure_angle), _face_mm(sun), sun.module_mm
    bearings = [math.pi / 2 + math.tau * number / planet.quantity for number in range(planet.quantity)]
    places = [Place(cmath.rect(orbit, at), planet.phase(sun, 0, at)) for at in bearings]
    ring.turned = ring.phase(planet, places[0].turned, bearings[0] + math.pi)
    shafts = outer.driver_shaft, outer.driven_shaft, link.members["carrier"]
    centre, pin, hub = (
        Round(shaft.diameter_mm or round(wheel.pitch_diameter_mm / 3, 1))
        for shaft, wheel in zip(shafts, (sun, planet, sun), strict=True)
    )
    yield gear_part(sun, face / 2, face, centre, [Place()])
    yield gear_part(planet, face / 2, face, pin, places)
    yield gear_part(ring, face / 2, face, None, [Place()])
    back = face + gap + face / 2
    plate = Round(max(2 * (orbit + pin.size_mm), 1.5 * hub.size_mm))
    holes = tuple(Round(pin.size_mm, place.axis) for place in places)
    carrier = [Layer(face + gap, back, plate, holes), Layer(back, back + 2 * hub.size_mm, hub)]
    yield Part("carrier", "carrier", carrier, [Place()], "Carrier", is_nominal=True, notes=["Not sized."])
    for name, layer, at, shaft in (
        ("sun-shaft", Layer(-2 * centre.size_mm, face, centre), [Place()], shafts[0]),
        ("planet-pin", Layer(0, back, pin), places, shafts[1]),
    ):
        steel = _steel(spec, shaft)
        text = f"Shaft of {shaft.diameter_mm:g} mm" if steel else "Shaft"
        notes = ["Its length is nominal, and no key is sized." if steel else "Not sized."]
        yield Part(name, "shaft", [layer], at, text, steel or "", not steel, notes)


def _from_the_right(layout: Layout) -> Layout:
    """The end view is from the left, and a cross-section from the right. Else the box would be mirrored."""
    if not (housing := layout.housing):
        return layout
    shafts = (each.model_copy(update={"y_mm": housing.width_mm - each.axis.real}) for each in layout.shafts)
    return layout.model_copy(update={"shafts": tuple(shafts)})


def _file_names(shafts: list[Shaft]) -> list[str]:
    names = [re.sub(r"\W+", "-", shaft.name) for shaft in shafts]
    names = [name if "shaft" in name else f"shaft-{name}" for name in names]
    return [name if Counter(names)[name] == 1 else f"{name}-{n}" for n, name in enumerate(names, 1)]


def _laid_out(
    transmission: Transmission, layout: Layout, wheels: Mapping[Gear, Wheel], spec: Any
) -> Iterator[Part]:
    names, mounted = _file_names(transmission.shafts), mountings(layout)
    lines = {
        placed.number: Shafting(layout, placed, name, _steel(spec, shaft), mounted.get(placed.number))
        for shaft, placed, name in zip(transmission.shafts, layout.shafts, names, strict=True)
    }
    for mesh in transmission.meshes:
        driver, driven = wheels[mesh.driver], wheels[mesh.driven]
        apart = lines[mesh.driven_shaft.number].shaft.axis - lines[mesh.driver_shaft.number].shaft.axis
        driven.turned = driven.phase(driver, driver.turned, cmath.phase(apart))
    slid = {name: at.offset_mm for name, at in layout.positions(transmission.slowest).items()}
    placed_gears = list(zip(layout.gears, wheels.values(), strict=False))
    for gear, wheel in placed_gears:
        line, face = lines[gear.shaft], (gear.centre_mm, gear.face_width_mm)
        if not gear.cluster:
            part = gear_part(wheel, *face, line.bore(gear.joint), [line.place])
            is_loose = gear.joint and gear.joint.kind == "bush"
            yield from loose_gear_parts(part, gear, layout) if is_loose else [part]
    for cluster in layout.clusters:
        own = [(gear, wheel) for gear, wheel in placed_gears if gear.cluster == cluster.name]
        line, by = lines[cluster.shaft], slid[cluster.name]
        teeth = [Span.about(gear.centre_mm + by, gear.face_width_mm, wheel) for gear, wheel in own]
        groove = collar(cluster.groove, by) if cluster.groove else None
        yield cluster_part(cluster.name, teeth, groove, line.bore(own[0][0].joint), line.place)
    reach = dict.fromkeys(lines, -math.inf)
    for pinion in (gear for gear in wheels if not gear.meshes):  # that of a rack, which is overhung
        line, width = lines[pinion.shaft.number], _face_mm(wheels[pinion])
        reach[pinion.shaft.number] = end = layout.length_mm + 1.25 * width
        yield gear_part(wheels[pinion], end - width / 2, width, line.bore(None), [line.place])
    for clutch in layout.clutches or ():
        yield from clutch_parts(clutch, slid[clutch.name], lines)
    for number, line in lines.items():
        yield from line.parts(reach[number])
    if layout.housing:
        yield from casing_parts(layout, layout.housing, mounted)
