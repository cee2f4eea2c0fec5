"""The `Layout` of a fitted and folded box, and its mass."""

import math

from synth.elements.shafts.joints import FIXED_MPA, dog_pressure_mpa, spline_over
from synth.transmission import parts
from synth.transmission.housing.blocks import Sleeve
from synth.transmission.housing.estimate import FORK_MM
from synth.transmission.housing.fitting import Fitting
from synth.transmission.housing.fold import SHELL_MM, Fold
from synth.transmission.housing.joints import Joint
from synth.transmission.housing.machine import diameter_of
from synth.transmission.housing.plan import Placed
from synth.transmission.layout.bay import Slider
from synth.transmission.layout.parts import (
    Bearing,
    Cluster,
    DogClutch,
    DogPosition,
    Dogs,
    Housing,
    Hub,
    Layout,
    Shaft,
    Splines,
    Wall,
)
from synth.transmission.layout.shifting import cluster_of, dog_positions, gear_at, letter

STEEL_KG_MM3, CAST_IRON_KG_MM3 = 7.85e-6, 7.2e-6
BEARING_FILL = 0.62  # the share of its ring that a rolling bearing's steel fills
_FEWEST_DOGS = 6
_BUSH_FLANGE_MM = 2.0


def layout_of(fitting: Fitting, fold: Fold | None) -> Layout:
    """With no fold, it has no housing and no end view."""
    plan, machine = fitting.plan, fitting.machine
    clusters: list[Cluster] = []
    at = {gear: (plan.meshing[gear.meshes[0]], None, joint) for gear, joint in fitting.fixed.items()}
    sliding: dict[parts.Gear, tuple[float, str, Joint]] = {}
    blocks = sorted(plan.blocks, key=lambda placed: placed.block.stages[0].number)
    for placed in blocks:
        own = sorted(
            placed.block.clusters, key=lambda c: (c.stage.number, placed.at(c.slider.stops[min(c.gears)]))
        )
        for stage, gears, (members, stops), groove, radius, joint in own:
            slider = Slider(
                {pair: placed.sign * x for pair, x in members.items()},
                {pair: placed.at(x) for pair, x in stops.items()},
            )
            name, home = letter(len(clusters)), min(slider.stops.values())
            sliding |= {gear: (home + slider.members[pair], name, joint) for pair, gear in gears.items()}
            hub = Hub(centre_mm=home + placed.sign * groove, width_mm=FORK_MM, diameter_mm=2 * radius)
            cluster = cluster_of(name, stage.number, joint.shaft.number, slider)
            clusters.append(cluster.model_copy(update={"groove": hub}))
    placed_gears = []
    for gear in machine.transmission.gears:
        x, owner, joint = sliding.get(gear) or at[gear]
        described = gear_at(gear, machine.angle, gear.stage.face_width_mm or 0, x, owner)
        placed_gears.append(described.model_copy(update={"joint": joint.described()}))
    sleeves = [(placed, sleeve) for placed in blocks for sleeve in placed.block.sleeves]
    clutches = (_clutch(fitting, *each, letter(n)) for n, each in enumerate(sleeves, len(clusters)))
    return Layout(
        shafts=tuple(_shaft(fitting, fold, shaft) for shaft in machine.shafts),
        gears=tuple(placed_gears),
        clusters=tuple(clusters),
        clutches=tuple(clutches) or None,
        length_mm=plan.length_mm,
        housing=fold and _housing(fitting, fold),
    )


def _shaft(fitting: Fitting, fold: Fold | None, shaft: parts.Shaft) -> Shaft:
    plan, machine, host = fitting.plan, fitting.machine, fitting.machine.host.get(shaft)
    bearings = [
        Bearing(
            centre_mm=x,
            width_mm=bearing.width_mm,
            outer_diameter_mm=bearing.outer_mm,
            pilot_in=host.number if host and place == "left" else None,
            bore_mm=bearing.bore_mm,
            designation=bearing.designation or None,
            life_h=service.life_h(bearing) if bearing.designation else None,
            static_safety=service.static_safety(bearing) if bearing.designation else None,
            load_n=float(service.radial_n.max()),
            slope_rad=service.slope_rad,
        )
        for (place, x, bearing), service in zip(
            plan.seats[shaft], fitting.ratings[shaft].services, strict=True
        )
    ]
    # Splines run on through any wall between them, so that the shaft can be drawn through its hubs.
    spline, splines = spline_over(diameter_of(shaft)), None
    if own := [p for placed in plan.blocks for p in placed.pieces if p.is_splined and p.shaft is shaft]:
        splines = Splines(
            start_mm=min(piece.left for piece in own),
            end_mm=max(piece.right for piece in own),
            count=spline.splines,
            minor_diameter_mm=spline.minor_mm,
            major_diameter_mm=spline.major_mm,
            width_mm=spline.width_mm,
        )
    (start, end), axis = plan.ends_mm(shaft), fold.places[machine.axis[shaft]] if fold else None
    return Shaft(
        number=shaft.number,
        offset_mm=plan.depths[shaft],
        diameter_mm=diameter_of(shaft),
        start_mm=start,
        end_mm=end,
        length_mm=end - start,
        bearings=tuple(bearings),
        y_mm=None if axis is None else axis.real,
        z_mm=None if axis is None else axis.imag,
        bore_mm=machine.hole_mm(shaft) or None,
        splines=(splines,) if splines else None,
    )


def _clutch(fitting: Fitting, placed: Placed, sleeve: Sleeve, name: str) -> DogClutch:
    shaft, x, width, radius, throw, gear, cup, joint, cup_joint, torque = sleeve
    height = throw - fitting.machine.keys.shift_gap

    def dogs(at: DogPosition) -> Dogs | None:
        """Outside the flange of a gear's bush and under its teeth, or outside the pilot bearing."""
        inner, outer = fitting.bearing_at(shaft, "left").outer_mm, 2 * radius
        if gear and at.stage:
            bore, module = fitting.fixed[gear].described().bore_mm, gear.module_mm or 0
            outer = min(outer, 2 * gear.radii_mm(fitting.machine.angle).root - module)
            inner = bore + min(2 * _BUSH_FLANGE_MM, (outer - bore) // 3)
        if not at.offset_mm or inner >= outer:
            return None
        on_one = dog_pressure_mpa(torque, 1, inner, outer, height)
        count = max(_FEWEST_DOGS, math.ceil(on_one / FIXED_MPA))
        return Dogs(
            count=count,
            inner_diameter_mm=inner,
            outer_diameter_mm=outer,
            height_mm=height,
            pressure_mpa=on_one / count,
        )

    hub = cup and Hub(
        centre_mm=placed.at((cup.left + cup.right) / 2),
        width_mm=cup.right - cup.left,
        diameter_mm=2 * cup.radius,
    )
    positions = dog_positions({gear: placed.sign * throw} if gear else {}, -throw if cup else None)
    return DogClutch(
        shaft=shaft.number,
        centre_mm=placed.at(x),
        width_mm=width,
        diameter_mm=2 * radius,
        name=name,
        positions=tuple(at.model_copy(update={"dogs": dogs(at)}) for at in positions),
        joint=joint.described(),
        cup=hub,
        cup_joint=cup_joint.described() if cup_joint else None,
    )


def _housing(fitting: Fitting, fold: Fold) -> Housing:
    walls = [Wall(start_mm=start, end_mm=end) for start, end in fitting.plan.walls]
    walls += [
        Wall(start_mm=piece.left, end_mm=piece.right, bracket_for=piece.shaft.number)
        for placed in fitting.plan.blocks
        for piece in placed.pieces
        if piece.kind == "bearing"
    ]
    return Housing(
        length_mm=fitting.plan.length_mm,
        width_mm=fold.width_mm,
        height_mm=fold.height_mm,
        shell_mm=SHELL_MM,
        walls=tuple(sorted(walls, key=lambda wall: wall.start_mm)),
    )


def mass_kg(layout: Layout) -> float | None:
    """Solid steel gears, shafts, sleeves and bearings, in a cast-iron housing. No forks, pulley or oil."""
    if not (housing := layout.housing):
        return None

    def ring(outer: float, inner: float, length: float) -> float:
        return math.pi / 4 * (outer**2 - inner**2) * length

    bore = {shaft.number: shaft.diameter_mm for shaft in layout.shafts}
    steel = sum(ring(gear.pitch_diameter_mm, bore[gear.shaft], gear.face_width_mm) for gear in layout.gears)
    hubs = [(c.groove, c.shaft) for c in layout.clusters] + [(c.cup, c.shaft) for c in layout.clutches or ()]
    steel += sum(ring(hub.diameter_mm, bore[shaft], hub.width_mm) for hub, shaft in hubs if hub)
    steel += sum(ring(each.diameter_mm, bore[each.shaft], each.width_mm) for each in layout.clutches or ())
    inside = (housing.width_mm - 2 * housing.shell_mm) * (housing.height_mm - 2 * housing.shell_mm)
    iron = (housing.width_mm * housing.height_mm - inside) * housing.length_mm
    iron += inside * sum(wall.end_mm - wall.start_mm for wall in housing.walls if not wall.bracket_for)
    for shaft in layout.shafts:
        steel += ring(shaft.diameter_mm, shaft.bore_mm or 0, shaft.length_mm)
        for bearing in shaft.bearings:
            steel += BEARING_FILL * ring(bearing.outer_diameter_mm, shaft.diameter_mm, bearing.width_mm)
            iron -= 0 if bearing.pilot_in else ring(bearing.outer_diameter_mm, 0, bearing.width_mm)
    return STEEL_KG_MM3 * steel + CAST_IRON_KG_MM3 * iron
