"""Blocks: a stage, or two that share a gear, with all its parts placed as one rigid piece.

Clusters are of the narrow kind: their gears stand a gap g apart, and move between their own fixed gears. With
a face width b, and before the forks' grooves, a stage's bay is:

    pairs     1   2        3        3        4        5          5          6
    clusters      2        3        2 + 1    2 + 2    3 + 2      2 + 2 + 1  2 + 2 + 2
    length    b   4b + 2g  7b + 4g  6b + 5g  8b + 7g  11b + 10g  10b + 9g   12b + 11g

A cluster of three has its largest gear in the middle, and the outer two pass that gear's mate. That takes a
difference of 4 teeth, or 5 in a stage of five pairs, whose cluster waits in neutral beside the mate.

A shared gear ends one bay and starts the next, and its mate must be an outer gear of its cluster. A shaft
that cannot pass the other stage's gears ends in a bracket beside the shared gear.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from synth.elements.bearings.catalogue import Bearing
from synth.elements.shafts.joints import spline_over
from synth.transmission.housing.estimate import FORK_MM
from synth.transmission.housing.joints import Joint, keyed_joint, sliding_joint
from synth.transmission.housing.machine import Machine, diameter_of
from synth.transmission.layout.bay import Bay, Slider
from synth.transmission.parts import Gear, Mesh, Shaft, Stage

Place = Literal["left", "middle", "right"]
BearingAt = Callable[[Shaft, Place], Bearing]

CLEAR_MM = 1.0  # between a part that turns and one of another shaft
WEB_MM = 4.0  # of metal round a bearing
_FLANGE_MM = 10.0  # that a sleeve or a fork's groove stands above its splines
_CUP_WALL_MM = 5.0


class Piece(NamedTuple):
    """The cylinder that a part fills, over all its travel."""

    left: float
    right: float
    radius: float
    shaft: Shaft
    kind: Literal["gear", "groove", "sleeve", "cup", "splines", "bearing", "shaft"]
    stages: tuple[Stage, ...] = ()  # those whose bays it is part of
    is_splined: bool = False

    def moved(self, origin: float, sign: int) -> "Piece":
        """Where it is in a block that stands here, and is mirrored if the sign is negative."""
        left, right = (self.left, self.right) if sign > 0 else (-self.right, -self.left)
        return Piece(origin + left, origin + right, *self[2:])


class Sliding(NamedTuple):
    """A cluster. `groove_mm` is the middle of its fork's groove, measured like its members."""

    stage: Stage
    gears: dict[int, Gear]
    slider: Slider
    groove_mm: float
    groove_radius_mm: float
    joint: Joint


class Sleeve(NamedTuple):
    """A dog clutch. It moves right by its throw to lock a loose gear, and left to enter a cup."""

    shaft: Shaft
    centre_mm: float
    width_mm: float
    radius_mm: float
    throw_mm: float
    gear: Gear | None
    cup: Piece | None
    joint: Joint
    cup_joint: Joint | None
    torque_nm: float


@dataclass(eq=False)
class Block:
    """Distances are from its first fixed gear, or its shared one."""

    stages: list[Stage]
    pieces: list[Piece] = field(default_factory=list)
    meshing: dict[Mesh, float] = field(default_factory=dict)
    clusters: list[Sliding] = field(default_factory=list)
    sleeves: list[Sleeve] = field(default_factory=list)
    seats: dict[tuple[Shaft, Place], float] = field(default_factory=dict)  # bearings that are not in a wall
    left: float = 0.0
    right: float = 0.0

    @property
    def has_cup(self) -> bool:
        """Whether it must follow a wall, which holds the end of the shaft before."""
        return any(sleeve.cup for sleeve in self.sleeves)

    @property
    def is_free(self) -> bool:
        """Whether it may be mirrored and interleaved."""
        return len(self.stages) == 1 and not self.seats


def blocks_of(machine: Machine, bearing_at: BearingAt, fixed: dict[Gear, Joint]) -> list[Block]:
    """In the order of the stages."""
    blocks: list[Block] = []
    for stage in machine.transmission.stages:
        if stage.shares_a_gear:
            blocks[-1].stages.append(stage)
        else:
            blocks.append(Block([stage]))
    for block in blocks:
        for stage in block.stages:
            _add_stage(block, machine, stage, _bay(block, machine, stage, bearing_at), fixed)
        for stage in block.stages:
            _add_sleeves(block, machine, stage, bearing_at)
        block.left, block.right = min(p.left for p in block.pieces), max(p.right for p in block.pieces)
    return blocks


def _bay(block: Block, machine: Machine, stage: Stage, bearing_at: BearingAt) -> Bay:
    """Two stages run away from their shared gear. A shaft that cannot pass one ends in a bracket."""
    if len(block.stages) == 1:
        return machine.bay(stage)
    is_first, gap = stage is block.stages[0], machine.keys.shift_gap
    other = block.stages[is_first].meshes[0]
    middle, beyond = (other.driver_shaft, other.driven_shaft)[:: 1 if is_first else -1]
    place: Place = "left" if is_first else "right"
    apart = other.stage.centre_distance_mm(machine.angle)
    reach = spline_over(diameter_of(beyond)).major_mm / 2 + CLEAR_MM
    gears = (gear for gear in machine.gears_on[middle] if gear.stage is stage and len(gear.meshes) == 1)
    ends_here = machine.meshes_on[beyond][0 if is_first else -1].stage is other.stage
    must_go_on = beyond in machine.from_left if is_first else beyond in machine.host.values()
    if must_go_on or not ends_here or all(g.radii_mm(machine.angle).tip + reach <= apart for g in gears):
        bay = machine.bay(stage)
    else:
        bearing = bearing_at(beyond, place)
        bay = machine.bay(stage, apart - bearing.outer_mm / 2 - WEB_MM, bearing.width_mm)
        start = (stage.face_width_mm or 0) / 2 + gap
        seat = Piece(start, start + bearing.width_mm, bearing.outer_mm / 2, beyond, "bearing")
        block.pieces.append(seat := seat.moved(0, -1 if is_first else 1))
        block.seats[beyond, place] = (seat.left + seat.right) / 2
    return bay.mirrored() if is_first else bay


def _add_stage(block: Block, machine: Machine, stage: Stage, bay: Bay, fixed: dict[Gear, Joint]) -> None:
    half, angle, stages = (stage.face_width_mm or 0) / 2, machine.angle, (stage,)
    for pair, mesh in enumerate(stage.meshes):
        x = block.meshing[mesh] = bay.fixed[pair]
        for gear in (mesh.driver, mesh.driven):
            if gear in fixed and gear.stage is stage:
                tip, is_splined = gear.radii_mm(angle).tip, fixed[gear].kind in ("splines", "bush")
                own = tuple(each.stage for each in gear.meshes)
                block.pieces.append(Piece(x - half, x + half, tip, gear.shaft, "gear", own, is_splined))
    outward, swept = -1 if stage is not block.stages[-1] else 1, []
    for slider in bay.sliders:
        meshes = {pair: stage.meshes[pair] for pair in slider.members}
        gears = {pair: m.driven if bay.sliding_side else m.driver for pair, m in meshes.items()}
        low, high = min(slider.stops.values()), max(slider.stops.values())
        last = max(gears, key=lambda pair: outward * slider.members[pair])
        shaft, groove = gears[last].shaft, slider.members[last] + outward * (half + FORK_MM / 2)
        splines = spline_over(diameter_of(shaft)).major_mm / 2
        radius = min(gears[last].radii_mm(angle).root, splines + _FLANGE_MM)
        swept.append(
            Piece(low + groove - FORK_MM / 2, high + groove + FORK_MM / 2, radius, shaft, "groove", stages)
        )
        for pair, x in slider.members.items():
            tip = gears[pair].radii_mm(angle).tip
            swept.append(Piece(low + x - half, high + x + half, tip, shaft, "gear", stages))
        length = abs(slider.members[last]) + 2 * half + FORK_MM
        joint = sliding_joint(shaft, max(map(machine.gear_torque_nm, gears.values())), length)
        block.clusters.append(Sliding(stage, gears, slider, groove, radius, joint))
    if swept:
        left, right = min(piece.left for piece in swept), max(piece.right for piece in swept)
        block.pieces += [*swept, Piece(left, right, splines, shaft, "splines", stages, True)]


def _add_sleeves(block: Block, machine: Machine, stage: Stage, bearing_at: BearingAt) -> None:
    """A sleeve stands on the left of a loose gear, or of the first stage of a shaft that a clutch drives."""
    mesh, gap = stage.meshes[0], machine.keys.shift_gap
    for gear in (mesh.driver, mesh.driven):
        shaft, diameter = gear.shaft, diameter_of(gear.shaft)
        is_direct = shaft in machine.host and machine.meshes_on[shaft][0] is mesh
        if not (gear.is_loose or is_direct):
            continue
        width, throw = max(diameter, FORK_MM + 6), diameter / 5 + gap
        right = min(piece.left for piece in block.pieces) - (0 if gear.is_loose else gap)
        centre = right - width / 2 - (throw if gear.is_loose else 0)
        left = centre - width / 2 - (throw if is_direct else 0)
        radius, cup, keyed = spline_over(diameter).major_mm / 2 + _FLANGE_MM, None, None
        if is_direct:  # its dogs have to meet those of the cup, which stand outside the pilot bearing
            radius = max(radius, bearing_at(shaft, "left").outer_mm / 2 + _CUP_WALL_MM)
        block.pieces.append(Piece(left, right, radius, shaft, "sleeve", (), True))
        torque = machine.gear_torque_nm(gear) if gear.is_loose else 0
        if is_direct:
            host, pilot = machine.host[shaft], bearing_at(shaft, "left")
            length = pilot.width_mm + diameter_of(host)
            block.pieces.append(cup := Piece(left - length, left, radius, host, "cup"))
            block.seats[shaft, "left"] = left - pilot.width_mm / 2
            geared = sum(machine.engaged[m] for m in machine.meshes_on[shaft] if m.driven_shaft is shaft)
            direct_nm = float((machine.torque_nm[shaft] * (1 - geared)).max())
            torque, keyed = max(torque, direct_nm), keyed_joint(machine, host, direct_nm, diameter_of(host))
        locked, joint = gear if gear.is_loose else None, sliding_joint(shaft, torque, width)
        block.sleeves.append(Sleeve(shaft, centre, width, radius, throw, locked, cup, joint, keyed, torque))
