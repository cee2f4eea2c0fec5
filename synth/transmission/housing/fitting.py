"""Fit bearings to shafts and gears of given sizes, between given walls, and find what is then wrong."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from synth.core.arrays import Floats
from synth.core.result import Violation
from synth.elements.bearings.catalogue import Bearing, catalogue, unlisted
from synth.elements.bearings.life import Service
from synth.elements.shafts.joints import spline_over
from synth.transmission.housing.blocks import Block, Piece, Place, blocks_of
from synth.transmission.housing.fold import EndView, Fold
from synth.transmission.housing.joints import fixed_joints
from synth.transmission.housing.machine import Machine, diameter_of
from synth.transmission.housing.plan import Compartment, Placed, Plan, spacings
from synth.transmission.housing.shafts import rate_shafts, tooth_forces
from synth.transmission.layout.meshing import CENTRES_MM
from synth.transmission.parts import Mesh, Shaft

Divide = Callable[[list[Block]], list[Compartment]]


def walled(blocks: list[Block]) -> list[Compartment]:
    """The plain arrangement: each block has a compartment to itself."""
    return [[Placed(block, -block.left)] for block in blocks]


class Fitting:
    """Starts with two of the smallest bearings on each shaft. One that passes a wall gets a third if it is
    overloaded, or if its slope counts in the gears' rating. Each bearing grows until it will do. A wider one
    moves the walls, so this repeats.
    """

    def __init__(self, machine: Machine, divide: Divide = walled) -> None:
        self.machine, self._catalogue = machine, catalogue(machine.keys.bearing_table)
        self.fixed = {gear: joint for s in machine.shafts for gear, joint in fixed_joints(machine, s).items()}
        self.forces, joined = tooth_forces(machine), spacings(machine)
        self._chosen: dict[tuple[Shaft, Place], Bearing] = {}
        self._middles: dict[Shaft, float] = {}  # the bore of each third bearing
        blocks: list[Block] = []
        while True:
            if not blocks or any(block.seats for block in blocks):
                compartments = divide(blocks := blocks_of(machine, self.bearing_at, self.fixed))
            self.plan = Plan(machine, compartments, joined, self.bearing_at, self._middles)
            if machine.minds_slope and self.plan.inner_wall and not self._middles:
                self._middles = {shaft: self._middle_bore_mm(shaft) for shaft in self.plan.inner_wall}
                continue
            self.ratings = rate_shafts(self.plan, self.forces)
            self.bearing_faults: dict[Shaft, list[tuple[Bearing, Service, str]]] = {}
            changes = [self._support(shaft) for shaft in machine.shafts]
            if not any(changes):
                return

    def _choices(self, bore_mm: float) -> list[Bearing]:
        return self._catalogue.get(bore_mm) or [unlisted(bore_mm)]

    def bearing_at(self, shaft: Shaft, place: Place) -> Bearing:
        """The one chosen so far."""
        bore = self._middles[shaft] if place == "middle" else diameter_of(shaft)
        return self._chosen.get((shaft, place)) or self._choices(bore)[0]

    def _support(self, shaft: Shaft) -> bool:
        """Returns whether any bearing changed."""
        rating, life_h, chosen, faults = self.ratings[shaft], self.machine.life_h, {}, []
        for seat, service in zip(self.plan.seats[shaft], rating.services, strict=True):
            if seat.bearing.designation and (fault := service.fault(seat.bearing, life_h)):
                choices = self._choices(seat.bearing.bore_mm)
                larger = choices[choices.index(seat.bearing) + 1 :]
                if better := next((b for b in larger if not service.fault(b, life_h)), None):
                    chosen[shaft, seat.place] = better
                else:
                    best = max(choices, key=lambda b: (b.max_rpm >= service.top_rpm, service.life_h(b)))
                    faults.append((best, service, service.fault(best, life_h) or fault))
        if (rating.excess > 1 or faults) and shaft in self.plan.inner_wall and shaft not in self._middles:
            self._middles[shaft] = self._middle_bore_mm(shaft)
            self._chosen = {seat: bearing for seat, bearing in self._chosen.items() if seat[0] is not shaft}
            return True
        self._chosen |= chosen
        if faults:
            self.bearing_faults[shaft] = faults
        return bool(chosen)

    def _middle_bore_mm(self, shaft: Shaft) -> float:
        """With splines on both sides, it has to pass over them."""
        wall, diameter = self.plan.inner_wall[shaft], diameter_of(shaft)
        sides = {
            number < wall
            for number, compartment in enumerate(self.plan.compartments)
            for placed in compartment
            if any(piece.is_splined and piece.shaft is shaft for piece in placed.block.pieces)
        }
        return self.machine.next_bore_mm(spline_over(diameter).major_mm) if len(sides) > 1 else diameter

    def thicker_mm(self) -> dict[Shaft, float]:
        """The next diameter to try, for each shaft that a thicker one would mend."""
        machine, least = self.machine, {}
        blocks = [placed.block for placed in self.plan.blocks]
        joints = [
            part.joint for block in blocks for parts in (block.clusters, block.sleeves) for part in parts
        ]
        joints += [sleeve.cup_joint for block in blocks for sleeve in block.sleeves if sleeve.cup_joint]
        crushed = {j.shaft for j in (*joints, *self.fixed.values()) if j.pressure_mpa > j.limit_mpa}
        for shaft, rating in self.ratings.items():
            diameter, hole = diameter_of(shaft), machine.hole_mm(shaft)
            if rating.excess > 1:
                needed = (rating.excess * (diameter**4 - hole**4) + hole**4) ** 0.25
                least[shaft] = machine.next_bore_mm(max(needed, diameter + 1e-6))
            elif shaft in crushed or shaft in self.bearing_faults:
                bore = machine.next_bore_mm(diameter + 1e-6)
                rpm = max(
                    (service.top_rpm for _, service, _ in self.bearing_faults.get(shaft, ())), default=0
                )
                if shaft in crushed or any(b.max_rpm >= rpm for b in self._catalogue.get(bore, ())):
                    least[shaft] = bore
        return least

    def misalignments(self) -> dict[Mesh, dict[Shaft, Floats]]:
        """What each shaft adds to each mesh's misalignment, in µrad for each newton, at each of its speeds.

        Of several loads at one speed, the steepest slope is set against the greatest force.
        """
        found = {}
        for mesh, tangential_n in self.forces.items():
            rpm = self.machine.rpm[mesh.driver_shaft] * self.machine.engaged[mesh]
            at = np.unique(rpm[rpm > 0])[:, None] == rpm
            force = (at * tangential_n).max(axis=1)
            found[mesh] = {
                shaft: 1e6 * (at * self.ratings[shaft].slopes_rad[mesh]).max(axis=1) / force
                for shaft in (mesh.driver_shaft, mesh.driven_shaft)
            }
        return found

    @cached_property
    def end_view(self) -> EndView:
        """What the plan asks of the places of its axes."""
        return EndView(self.plan)

    @cached_property
    def fold(self) -> Fold | None:
        """Some places for the axes at which no parts strike."""
        return self.end_view.any_fold()

    def faults(self) -> Iterator[Violation]:
        """All that no thicker shaft would mend."""
        machine = self.machine
        for shaft in machine.shafts:
            for seat, service in zip(self.plan.seats[shaft], self.ratings[shaft].services, strict=True):
                if not seat.bearing.designation:
                    message = (
                        f"the {seat.place} bearing of {shaft.name} is past the table. Give a bearing_table "
                        f"with a bore of {seat.bearing.bore_mm:g} mm, and for a ball bearing a C of "
                        f"{service.needed_n(machine.life_h) / 1000:.1f} kN"
                    )
                    yield Violation(rule="bearings", message=message)
            for bearing, _, fault in self.bearing_faults.get(shaft, ())[:1]:
                message = f"no bearing in the table suits {shaft.name}: the {bearing.designation} {fault}"
                yield Violation(rule="bearings", message=message)
        for mesh in machine.meshes:
            axes = frozenset((machine.axis[mesh.driver_shaft], machine.axis[mesh.driven_shaft]))
            needed, actual = mesh.centre_distance_mm(machine.angle), self.plan.joined[axes].apart_mm
            if abs(needed - actual) > CENTRES_MM:
                message = f"needs its shafts {needed:g} mm apart, and they are {actual:g} mm apart"
                yield Violation(
                    rule="centre_distance", message=f"{mesh.stage.name}, pair {mesh.number}: {message}"
                )
        for axes, need in self.end_view.clashes().items():
            stage, apart = self.plan.joined[axes]
            message = "{} and {} need".format(*map(_name, need.parts))
            message += f" {need.apart_mm:.4g} mm between their axes, and {stage.name} gives {apart:.4g}"
            yield Violation(rule="collision", message=message)
        if not self.fold:
            centres = ", ".join(f"{spacing.apart_mm:.4g}" for spacing in self.plan.joined.values())
            message = f"the shafts cannot close their loop with all parts clear, at centres of {centres} mm"
            yield Violation(rule="loop", message=message)


def _name(piece: Piece) -> str:
    if piece.kind == "shaft":
        return piece.shaft.name
    return f"{'the' if piece.kind == 'splines' else 'a'} {piece.kind} on {piece.shaft.name}"
