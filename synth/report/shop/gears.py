"""Gears and clusters as parts."""

import math
from collections.abc import Sequence

from synth.report.shop.parts import Part, Place, Span, stack
from synth.report.shop.profiles import Profile, Round
from synth.report.shop.wheels import NO_MODULE, Wheel

_RING_RIM_MODULES = 3.5
_UNDER_ROOTS_MODULES = 0.5  # on the diameter: a hub keeps clear of the cutter
_FLANGE_MM, _GROOVE_DEPTH_MM, _GROOVE_WIDTH_MM = 3.0, 5.0, 8.0


def gear_part(
    wheel: Wheel, centre_mm: float, width_mm: float, bore: Profile | None, places: Sequence[Place]
) -> Part:
    """A plain disc, or a ring with a nominal rim."""
    teeth, notes = Span.about(centre_mm, width_mm, wheel), _notes([wheel])
    if wheel.is_ring:
        rim = wheel.root_diameter_mm + 2 * max(_RING_RIM_MODULES, wheel.teeth / 24) * wheel.module_mm
        layers = stack([teeth._replace(profile=Round(float(f"{rim:.3g}")))], [teeth])
        notes.append("The rim is nominal. The root fillet depends on the shaper, and is not drawn.")
    else:
        layers = stack([teeth], _bored(teeth, [wheel], bore, notes))
    return Part(
        *(f"gear-{wheel.number}-z{wheel.teeth}", "gear", layers, places),
        description=f"{wheel.role.capitalize()}, {_teeth([wheel])}",
        material=wheel.material,
        is_nominal=not (wheel.given_module_mm and wheel.face_width_mm),
        notes=notes,
    )


def cluster_part(
    name: str, teeth: Sequence[Span], groove: Span | None, bore: Profile | None, place: Place
) -> Part:
    """Gears in one piece, on a hub that is no larger than the least of their roots."""
    wheels = [
        span.profile for span in sorted(teeth, key=lambda span: span[0]) if isinstance(span.profile, Wheel)
    ]
    spans, notes = [*teeth, *filter(None, [groove])], _notes(wheels)
    neck = min(map(_hub_mm, wheels))
    hub = Span(min(span[0] for span in spans), max(span[1] for span in spans), Round(neck))
    inside, collar = _bored(hub, wheels, bore, notes), []
    if groove:
        beside = wheels[0 if groove.start_mm < min(span[0] for span in teeth) else -1]
        size = Round(min(groove.profile.diameter_mm, _hub_mm(beside)))
        collar = grooved(groove._replace(profile=size), bore.diameter_mm if bore and inside else 0)
    if len(wheels) > 1:
        notes.append(
            "No hob can run out between the gears: join separate ones, or raise shift_gap and shape them."
        )
    notes.append("Round the ends of the teeth that enter mesh.")
    return Part(
        *(f"cluster-{name}", "cluster", stack([hub, *collar, *teeth], inside), [place]),
        description=f"Sliding, {_teeth(wheels)}",
        material=wheels[0].material,
        is_nominal=not (wheels[0].given_module_mm and wheels[0].face_width_mm),
        notes=notes,
    )


def grooved(collar: Span, bore_mm: float) -> list[Span]:
    """With a groove for a shift fork between two flanges, no deeper than half its wall."""
    start, end, size = collar.start_mm, collar.end_mm, collar.profile.diameter_mm
    flange = max(min(_FLANGE_MM, (end - start) / 4), (end - start - _GROOVE_WIDTH_MM) / 2)
    depth = min(_GROOVE_DEPTH_MM, (size - bore_mm) / 4)
    return [collar, Span(start + flange, end - flange, Round(round(size - 2 * depth, 1)))]


def _hub_mm(wheel: Wheel) -> float:
    size = wheel.root_diameter_mm - _UNDER_ROOTS_MODULES * wheel.module_mm
    return size // 1 if wheel.module_mm >= 1 and size > 10 else round(size, 2)


def _bored(hub: Span, wheels: Sequence[Wheel], bore: Profile | None, notes: list[str]) -> list[Span]:
    """A bore that would break through the roots is left out, and noted."""
    if not bore:
        return []
    reach = max(abs(point) for edge in bore.edges() for point in edge.points)
    if 2 * reach >= min(map(_hub_mm, wheels)):
        notes.append(f"A bore of {bore.diameter_mm:g} mm leaves no rim: cut these teeth on the shaft itself.")
        return []
    return [hub._replace(profile=bore)]


def _notes(wheels: Sequence[Wheel]) -> list[str]:
    notes = [] if wheels[0].given_module_mm else [NO_MODULE]
    return notes if wheels[0].face_width_mm else [*notes, "The face width is nominal."]


def _teeth(wheels: Sequence[Wheel]) -> str:
    text = f"{' + '.join(str(wheel.teeth) for wheel in wheels)} teeth"
    if modules := dict.fromkeys(f"{w.given_module_mm:g}" for w in wheels if w.given_module_mm):
        text += f", module {' and '.join(modules)}"
    helix = math.degrees(wheels[0].form.rack.helix)
    return f"{text}, helix {helix:.6g}° {wheels[0].hand}" if helix else text
