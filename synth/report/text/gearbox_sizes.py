"""The words for a sized gearbox: gears, shafts, clusters, the shift table, and its clutch and brake."""

from collections import Counter

from synth.core.words import capitalised
from synth.elements.gears.rating.basis import Basis
from synth.gearbox.result import Design
from synth.gearbox.spec import GearboxSpec
from synth.report.document import Block, Facts, Section, Table, Text, describe, figure, filled_table, fixed
from synth.report.text.sizing import basis_facts, detail_sections, summary_section
from synth.transmission.layout.mounting import mountings
from synth.transmission.layout.parts import Cluster, DogClutch, Layout


def size_sections(design: Design, spec: GearboxSpec) -> list[Section]:
    """Nothing, unless the design is sized."""
    if not (design.basis and design.layout):
        return []
    sizings = [(stage.name, stage.sizing) for stage in design.stages if stage.sizing]
    summary = summary_section(design.basis, sizings)
    return [
        Section(summary.title, [summary.blocks[0], *_totals(design, design.basis, spec)]),
        Section("Shafts", _shaft_blocks(design, spec)),
        Section("Bearings", _bearing_blocks(design, design.layout, spec)),
        *_housing_sections(design, design.layout),
        Section("Sliding gears", _cluster_blocks(design, design.layout, spec)),
        Section("Shift table", [_shift_table(design, design.layout)], detail=True),
        Section("Gear positions and joints", _position_blocks(design, design.layout), detail=True),
        *detail_sections(sizings),
        *_part_sections(design, spec),
    ]


def _totals(design: Design, basis: Basis, spec: GearboxSpec) -> list[Block]:
    power = f"{' or '.join(dict.fromkeys(map(figure, spec.powers_kw)))} kW"
    if knee := spec.constant_torque_below_rpm:
        power += f" from {figure(knee)} rpm up, constant torque below"
    else:
        power += " from the motor's base speed up" if spec.motor_max_rpm else " at every speed"
    centres = ", ".join(figure(stage.centre_distance_mm or 0, 6) for stage in design.stages)
    facts = [
        *basis_facts(basis).items,
        ("Power", power),
        ("Centres", f"{centres} mm"),
        ("Volume", f"{figure(design.gear_volume_cm3 or 0)} cm³ of gears"),
    ]
    blocks: list[Block] = [Facts(facts)]
    if design.objective != "volume":
        note = "--objective volume chooses the teeth and sizes together, for the lightest box."
        blocks.append(Text(note, "note"))
    return blocks


def _shaft_blocks(design: Design, spec: GearboxSpec) -> list[Block]:
    rows = [
        {
            "Shaft": shaft.name,
            "Diameter\nmm": figure(shaft.diameter_mm),
            "Length\nmm": figure(shaft.length_mm),
            "Torque\nN·m": figure(shaft.torque_nm),
            "Bending\nN·m": figure(shaft.bending_moment_nm),
            "Safety": fixed(shaft.safety_factor),
            "Deflection\nmodules": fixed(shaft.deflection_modules, 3),
            "Slope\nmrad": fixed(shaft.slope_rad and 1000 * shaft.slope_rad),
        }
        for shaft in design.shafts
    ]
    is_stiff = design.shafts[0].deflection_mm is not None  # a saved result may have no deflections
    loads = "at the worst angle between the forces" if is_stiff else "from tooth loads alone"
    steel = "the given steel" if spec.shaft_strength else spec.shaft_material
    note = (
        f"The worst of any speed, {loads}. {capitalised(steel)}, yield "
        f"{spec.shaft_yield_mpa():g} MPa, safety at least {spec.shaft_safety:g}, "
        f"twist at most {spec.shaft_twist:g}° a metre."
    )
    if is_stiff:
        note += f" Under a gear, at most {spec.max_deflection:g} modules and {1000 * spec.max_slope:g} mrad."
    if nose := design.shafts[-1].nose_deflection_mm:
        note += f" The cutting force deflects the spindle's nose by {figure(nose, 2)} mm."
    return [filled_table(rows), Text(note, "note")]


def _bearing_blocks(design: Design, layout: Layout, spec: GearboxSpec) -> list[Block]:
    rows, bearings = [], [bearing for shaft in layout.shafts for bearing in shaft.bearings]
    for shaft, placed in zip(design.shafts, layout.shafts, strict=True):
        outer = shaft.bearing_reactions_n or (0, 0)  # all that a result of the first release has
        for place, bearing in enumerate(placed.bearings):
            load = outer[min(place, 1)] if bearing.load_n is None else bearing.load_n
            sizes = (bearing.bore_mm or placed.diameter_mm, bearing.outer_diameter_mm, bearing.width_mm)
            life = bearing.life_h or 0
            name = f"{bearing.designation or 'not chosen'}{', pilot' if bearing.pilot_in else ''}"
            hours = "over 10⁶" if life > 1e6 else figure(life or None, 3)
            size = " × ".join(map(figure, sizes))
            rows.append([shaft.name, name, size, figure(bearing.centre_mm), figure(load, 3), hours])
    blocks: list[Block] = [
        Table(["Shaft", "Bearing", "d × D × B mm", "At mm", "Load N", "Life h"], rows, "lllrrr")
    ]
    if any(bearing.designation for bearing in bearings):
        source = "Your own table" if spec.bearing_table else "NSK's ratings: confirm those of what you buy"
        shares = "as time_shares says" if spec.time_shares else "equally"
        blocks.append(Text(f"Basic life, with the speeds sharing the time {shares}. {source}.", "note"))
    ends = (bearing for shaft in layout.shafts for bearing in (shaft.bearings[0], shaft.bearings[-1]))
    if any((bearing.designation or "").startswith("NU") for bearing in ends):
        note = "Each end bearing stops its shaft one way, so buy an NU there in its NJ form."
        blocks.append(Text(note, "note"))
    return blocks


def _housing_sections(design: Design, layout: Layout) -> list[Section]:
    if not (housing := layout.housing):
        return []
    sizes = " × ".join(map(figure, (housing.length_mm, housing.width_mm, housing.height_mm)))
    walls = (
        f"{figure(wall.start_mm)}–{figure(wall.end_mm)}{' (a bracket)' if wall.bracket_for else ''}"
        for wall in housing.walls
    )
    entries = (
        f"{design.shafts[number - 1].name} {f'from the {entry}' if entry else 'in split walls'}"
        for number, (_, _, entry) in mountings(layout).items()
    )
    facts = [
        ("Outside", f"{sizes} mm: length, width, height"),
        ("Walls", f"{', '.join(walls)} mm"),
        ("Assembly", f"shaft {', '.join(entries)}"),
        ("Mass", f"{figure(design.mass_kg or 0, 3)} kg, with a cast-iron housing"),
    ]
    return [Section("Housing", [Facts(facts)])]


def _cluster_blocks(design: Design, layout: Layout, spec: GearboxSpec) -> list[Block]:
    rows = []
    for cluster in layout.clusters:
        gears = sorted(
            (gear for gear in layout.gears if gear.cluster == cluster.name), key=lambda gear: gear.centre_mm
        )
        stage = design.stages[cluster.stage - 1]
        stops = ["{}/{}".format(*stage.pairs[p.pair - 1]) if p.pair else "neutral" for p in cluster.positions]
        teeth = " ".join(str(gear.teeth) for gear in gears)
        shaft = design.shafts[cluster.shaft - 1].name
        rows.append([cluster.name, shaft, teeth, figure(cluster.travel_mm), " ".join(stops)])
    for clutch in layout.clutches or ():
        stops = [
            "{}/{}".format(*design.stages[p.stage - 1].pairs[0]) if p.stage else p.name
            for p in clutch.positions
        ]
        travel = clutch.positions[-1].offset_mm - clutch.positions[0].offset_mm
        shaft = design.shafts[clutch.shaft - 1].name
        rows.append([clutch.name, shaft, "dog clutch", figure(travel), " ".join(stops)])
    others = "fixed, or loose beside a dog clutch" if layout.clutches else "fixed"
    blocks: list[Block] = [
        Table(["Cluster", "Shaft", "Gears", "Travel mm", "Engages, left to right"], rows, "lllrl"),
        Text(f"All other gears are {others}. The shift gap is {spec.shift_gap:g} mm.", "note"),
    ]
    for number, count in Counter(cluster.stage for cluster in layout.clusters).items():
        if count > 1:
            name = design.stages[number - 1].name
            message = f"Stage {name} has {count} clusters: interlock their levers, so only one engages."
            blocks.append(Text(message, "warning"))
    ways = [part.name for part in _shifted(layout) if any(at.name == "neutral" for at in part.positions)]
    if len(ways) > 1 and _has_branches(design):
        message = f"Interlock the levers of {', '.join(ways)} as the shift table has them"
        blocks.append(Text(f"{message}, so only one way drives.", "warning"))
    return blocks


def _has_branches(design: Design) -> bool:
    return any(len(speed.pairs) < len(design.stages) for speed in design.combinations)


def _shifted(layout: Layout) -> list[Cluster | DogClutch]:
    return [*layout.clusters, *(layout.clutches or ())]


def _shift_table(design: Design, layout: Layout) -> Table:
    names = [part.name for part in _shifted(layout)]
    rows = [
        [figure(s.target_rpm, 5), *((s.shift or {})[name] for name in names)] for s in design.combinations
    ]
    return Table(["Target rpm", *names], rows, "r" + "l" * len(names))


def _position_blocks(design: Design, layout: Layout) -> list[Block]:
    rows = [
        [
            design.shafts[gear.shaft - 1].name,
            str(gear.teeth),
            gear.cluster or ("loose" if gear.joint and gear.joint.kind == "bush" else "fixed"),
            figure(gear.centre_mm, 5),
            f"{gear.joint.kind} {gear.joint.size}" if gear.joint else "",
            figure(gear.joint.pressure_mpa, 3) if gear.joint and gear.joint.pressure_mpa else "",
        ]
        for gear in sorted(layout.gears, key=lambda gear: (gear.shaft, gear.centre_mm))
    ]
    note = "From the input end to the middle of each face, with every cluster at the left of its travel."
    return [
        Table(["Shaft", "Teeth", "Cluster", "Position mm", "Held by", "Pressure MPa"], rows, "lrlrlr"),
        Text(note, "note"),
    ]


def _part_sections(design: Design, spec: GearboxSpec) -> list[Section]:
    sections = []
    for part, shaft in (
        (design.clutch, spec.clutch and (spec.clutch.shaft or 1)),
        (design.brake, spec.brake and (spec.brake.shaft or design.shafts[-1].name)),
    ):
        if part:
            document = describe(part)
            sections.append(Section(f"{document.title} on shaft {shaft}", [Text(document.verdict)]))
            sections += [
                Section(f"{document.title}: {s.title.lower()}", s.blocks, True) for s in document.sections
            ]
    return sections
