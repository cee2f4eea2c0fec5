"""A shaft's stress, deflection and bearing loads in every speed.

The effects of its forces are added as if all lay in one plane and acted the worst way round. So the figures
hold for any angle between its meshes, any direction of the belt and the cut, and either way of turning.
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from synth.core.arrays import Floats
from synth.elements.bearings.life import Service
from synth.elements.shafts.beam import influence, stiffness_n_mm2
from synth.elements.shafts.strength import allowable_shear_mpa, equivalent_torque_nm
from synth.transmission.housing.estimate import NOSE_SPANS
from synth.transmission.housing.machine import Machine, diameter_of
from synth.transmission.housing.plan import Plan
from synth.transmission.parts import Mesh, Shaft


class Tip(NamedTuple):
    """The end of a shaft that holds the next one's pilot bearing."""

    deflection_mm: Floats  # in each speed, were the pilot bearing to take the load of a rigid one
    compliance_mm_n: float


class ShaftRating(NamedTuple):
    """The worst of each figure over every speed. Deflections and slopes are those under engaged gears."""

    torque_nm: float
    moment_nm: float
    safety_factor: float
    deflection_mm: float
    deflection_modules: float
    slope_rad: float
    nose_deflection_mm: float | None
    excess: float  # the greatest share of any limit that it uses
    services: list[Service]  # of its bearings, from left to right
    slopes_rad: dict[Mesh, Floats]
    tip: Tip | None


# From one trial of a box to the next, most shafts have only moved.
_KNOWN: WeakKeyDictionary[Machine, dict[object, ShaftRating]] = WeakKeyDictionary()


def tooth_forces(machine: Machine) -> dict[Mesh, Floats]:
    """In each speed, at the reference circle. A gearbox has only spur gears."""
    return {
        mesh: machine.torque_nm[mesh.driver_shaft]
        * machine.engaged[mesh]
        * (1000 / mesh.driver.radii_mm(machine.angle).pitch)
        for mesh in machine.meshes
    }


def rate_shafts(plan: Plan, forces: dict[Mesh, Floats]) -> dict[Shaft, ShaftRating]:
    """Last to first, since a pilot bearing loads the shaft before it. That bends, and so tilts the next."""
    machine, ratings = plan.machine, {}
    known = _KNOWN.setdefault(machine, {})
    others: dict[Shaft, list[tuple[float, Floats]]] = {shaft: [] for shaft in machine.shafts}
    if machine.belt_n is not None:
        others[machine.input].append((plan.pulley_mm, machine.belt_n))
    if cut := machine.keys.cutting_force:
        others[machine.spindle].append((plan.nose_mm, np.full_like(machine.time_share, cut)))

    def rate(shaft: Shaft, pilot: Tip | None = None) -> ShaftRating:
        meshes = machine.meshes_on[shaft]
        places = [seat.centre_mm for seat in plan.seats[shaft]]
        places += [plan.meshing[mesh] for mesh in meshes] + [x for x, _ in others[shaft]]
        key = (
            *(shaft, shaft.diameter_mm, *(mesh.driver.module_mm for mesh in meshes)),
            *(round(x - places[0], 9) for x in places),
            *(load.tobytes() for _, load in others[shaft]),
            pilot and (pilot.deflection_mm.tobytes(), pilot.compliance_mm_n),
        )
        if key not in known:
            known[key] = _rate(plan, shaft, forces, others[shaft], pilot)
        return known[key]

    for shaft in reversed(machine.shafts):
        ratings[shaft] = rating = rate(shaft)
        if host := machine.host.get(shaft):
            others[host].append((plan.seats[shaft][0].centre_mm, rating.services[0].radial_n))
    for shaft in machine.shafts:
        if host := machine.host.get(shaft):
            alone, tilted = ratings[shaft], rate(shaft, ratings[host].tip)
            # The gears are rated on rigid supports, as in every other shaft.
            ratings[shaft] = tilted._replace(slopes_rad=alone.slopes_rad)
            if tilted.excess > max(2 * alone.excess, 1):  # mostly from the host, so stiffen that
                ratings[host] = ratings[host]._replace(excess=max(tilted.excess, ratings[host].excess))
                ratings[shaft] = ratings[shaft]._replace(excess=alone.excess)
    return ratings


def _rate(
    plan: Plan,
    shaft: Shaft,
    forces: dict[Mesh, Floats],
    others: list[tuple[float, Floats]],
    pilot: Tip | None = None,
) -> ShaftRating:
    machine, keys = plan.machine, plan.machine.keys
    meshes, diameter, hole = machine.meshes_on[shaft], diameter_of(shaft), machine.hole_mm(shaft)
    supports = [seat.centre_mm for seat in plan.seats[shaft]]
    places = [plan.meshing[mesh] for mesh in meshes] + [x for x, _ in others]
    # This makes a force the torque over the base radius, whatever the shift.
    secant = 1 / math.cos(math.radians(machine.angle))
    loads = [forces[mesh] * secant for mesh in meshes] + [force for _, force in others]
    unit = np.concatenate(influence(supports, places, stiffness_n_mm2(diameter, hole), bool(pilot)))
    last = len(places) - 1
    if pilot:  # on three bearings the shaft resists, and holds its host back
        loads.append(pilot.deflection_mm / (1 + pilot.compliance_mm_n * abs(unit[0, -1])))
    effects = np.abs(unit) @ np.array(loads)
    reactions = effects[: len(supports)]
    moments, slopes, deflections = effects[len(supports) :].reshape(3, len(places) + len(supports), -1)

    torque, moment = machine.torque_nm[shaft], moments.max(axis=0) / 1000
    polar_mm3 = math.pi / 16 * (diameter**4 - hole**4) / diameter
    stress = 1000 * float(np.max(equivalent_torque_nm(torque, moment))) / polar_mm3
    used = stress / allowable_shear_mpa(machine.shaft_keys)
    engaged = np.array([machine.engaged[mesh] for mesh in meshes])
    at_gears = slopes[: len(meshes)] * engaged
    sags = (deflections[: len(meshes)] * engaged).max(axis=1).tolist()
    in_modules = max(sag / (mesh.driver.module_mm or 1) for sag, mesh in zip(sags, meshes, strict=True))
    slope, nose = float(at_gears.max()), None
    excess = max(used, in_modules / keys.max_deflection, slope / keys.max_slope)
    if shaft is machine.spindle and keys.cutting_force:
        nose = float(deflections[last].max())
        excess = max(excess, nose / (NOSE_SPANS * (supports[-1] - supports[0])))

    tilts = slopes[len(places) :].max(axis=1).tolist()
    rpm, share = machine.rpm[shaft], machine.time_share
    # The cut is the last load on the spindle, and through its pilot bearing on the shaft before.
    is_cut = bool(keys.cutting_force) and machine.axis[shaft] is machine.axis[machine.spindle]
    from_cut = is_cut * np.abs(unit[: len(supports), last, None]) * loads[last]
    services = [
        Service(load, rpm, share, tilt, machine.overspeed, steady)
        for load, tilt, steady in zip(reactions, tilts, from_cut, strict=True)
    ]
    if host := machine.host.get(shaft):  # both rings of a pilot bearing turn, and the same way
        services[0] = services[0]._replace(rpm=np.abs(machine.rpm[host] - rpm))
    tip = None
    if shaft in machine.host.values():
        tip = Tip(deflections[last], abs(float(unit[last - len(deflections), last])))
    safety = machine.shaft_keys.shaft_safety / used
    return ShaftRating(
        *(float(torque.max()), float(moment.max()), safety, max(sags), in_modules, slope, nose, excess),
        services,
        dict(zip(meshes, at_gears, strict=True)),
        tip,
    )
