"""A dog clutch as parts: its sleeve, the cup that it enters, and the dogs and bush of a loose gear."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from synth.report.shop.gears import grooved
from synth.report.shop.parts import Layer, Part, Span, stack
from synth.report.shop.profiles import Dog, Round
from synth.report.shop.shafts import Shafting, outside_of
from synth.transmission.housing.estimate import BUSH_MM
from synth.transmission.layout.parts import DogClutch, Dogs, Gear, Hub, Layout

_DOG_PITCHES = 0.45  # of a dog's width: the rest is the play that lets them drop in
_FLANGE_MM = 2.0  # the thickness of a bush's flange
_RELIEF_MM = 0.1  # on the diameter: a CAD kernel may fail to join faces that all but coincide
_PLAY_MM = 1.0  # on the diameter, between a sleeve's hub and the dogs round it


def collar(hub: Hub, slid_mm: float = 0) -> Span:
    """The cylinder that it fills."""
    return Span.about(hub.centre_mm + slid_mm, hub.width_mm, Round(hub.diameter_mm))


def _dogs(dogs: Dogs, face_mm: float, side: int, between: bool = False) -> list[Layer]:
    """On a face, pointing right if `side` is positive. A sleeve's stand `between` those of its mate."""
    (start, end), pitch = sorted((face_mm, face_mm + side * dogs.height_mm)), math.tau / dogs.count
    sizes = dogs.inner_diameter_mm + _RELIEF_MM, dogs.outer_diameter_mm - _RELIEF_MM
    half = _DOG_PITCHES * pitch / 2
    middles = (pitch * (number + between / 2) for number in range(dogs.count))
    return [Layer(start, end, Dog(*sizes, at - half, at + half)) for at in middles]


def _described(dogs: Dogs, where: str) -> str:
    return (
        f"{dogs.count} dogs {where}, from Ø{dogs.inner_diameter_mm:g} mm to Ø{dogs.outer_diameter_mm:g} mm, "
        f"{dogs.height_mm:g} mm high and {_DOG_PITCHES * 360 / dogs.count:.3g}° wide. Harden them."
    )


def clutch_parts(clutch: DogClutch, slid_mm: float, lines: Mapping[int, Shafting]) -> Iterator[Part]:
    """The sleeve's hub runs its whole length, inside the dogs. A train's sleeve is nominal, and has none."""
    line, whole = lines[clutch.shaft], collar(clutch, slid_mm)
    bore, pilot, steel = line.bore(clutch.joint), line.shaft.bearings[0], clutch.joint and line.material
    ends, hubs, teeth, notes = [whole.start_mm, whole.end_mm], [], [], []
    for at in clutch.positions:
        if dogs := at.dogs:
            is_right, side = at.offset_mm > 0, 1 if at.offset_mm > 0 else -1
            ends[is_right] -= side * dogs.height_mm
            teeth += _dogs(dogs, ends[is_right], side, between=True)
            hubs.append(Span(teeth[-1].start_mm, teeth[-1].end_mm, Round(dogs.inner_diameter_mm - _PLAY_MM)))
            notes.append(_described(dogs, f"at the {'right' if is_right else 'left'} end"))
    body = grooved(Span(ends[0], ends[1], whole.profile), bore.diameter_mm)
    layers = stack([*hubs, *body], [whole._replace(profile=bore)])
    yield Part(
        *(f"sleeve-{clutch.name}", "clutch", layers, [line.place], "Dog clutch", steel or ""),
        is_nominal=not steel,
        notes=notes or ["Its dog teeth are not designed."],
        dogs=teeth,
    )
    if clutch.cup and pilot.pilot_in:
        cup, dogs = collar(clutch.cup), clutch.positions[0].dogs
        layers = stack(
            [cup], [cup._replace(profile=lines[pilot.pilot_in].bore(clutch.cup_joint)), outside_of(pilot)]
        )
        yield Part(
            *(f"cup-{clutch.name}", "clutch", layers, [line.place], "Cup for the pilot bearing", steel or ""),
            notes=[_described(dogs, "on the open end")] if dogs else (),
            dogs=_dogs(dogs, cup.end_mm, 1) if dogs else (),
        )


def loose_gear_parts(part: Part, gear: Gear, layout: Layout) -> Iterator[Part]:
    """The gear with its dogs, and its bush, whose flange is sunk in the same face to keep the gear on."""
    assert gear.joint
    (start, end), size = gear.ends_mm, gear.joint.bore_mm
    outside, text = (
        [Span(start, end, Round(size))],
        f"Bush, {size - 2 * BUSH_MM:g} × {size:g} × {end - start:g} mm",
    )
    for at in (at for clutch in layout.clutches or () for at in clutch.positions):
        if at.dogs and at.stage == gear.roles[0].stage:
            face, side = (start, -1) if at.offset_mm > 0 else (end, 1)
            depth, flange = min(_FLANGE_MM, (end - start) / 4), at.dogs.inner_diameter_mm
            outside.append(Span.about(face - side * depth / 2, depth, Round(flange)))
            text += f", flange {flange:g} × {depth:g} mm"
            where = f"on the {'left' if side < 0 else 'right'} face"
            notes = [
                *part.notes,
                _described(at.dogs, where),
                f"Counterbore Ø{flange:g} mm, {depth:g} mm deep, {where}.",
            ]
            layers = (
                stack([Span(start, end, part.wheels[0])], outside) if part.layers[0].holes else part.layers
            )
            part = replace(part, layers=layers, notes=notes, dogs=_dogs(at.dogs, face, side))
    yield part
    layers = stack(outside, [Span(start, end, Round(size - 2 * BUSH_MM))])
    name = f"bush-of-gear-{part.wheels[0].number}"
    yield Part(name, "bush", layers, part.places, text, "bronze", notes=["Pin it to the shaft."])
