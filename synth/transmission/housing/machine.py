"""What sizing needs to know of a transmission and its loads, worked out once. Arrays have an entry a load."""

import math
from collections.abc import Sequence

import numpy as np

from synth.core.arrays import Floats
from synth.transmission.graph import Transmission
from synth.transmission.housing.estimate import FORK_MM, BoxKeys, minds_slope, next_bore_mm
from synth.transmission.layout.bay import DRIVEN, DRIVER, Bay, SharedEnd, StageGears, arrange
from synth.transmission.loads import Load
from synth.transmission.parts import Belt, Clutch, Gear, Mesh, Shaft, Stage

_BELT_PULL = 1.5  # times the net driving force: the sum of a V-belt's tensions, at a ratio of 5 between them


class Machine:
    """Torques hold the service factor. A shaft or a mesh that a load misses has 0 for it."""

    def __init__(self, transmission: Transmission, loads: Sequence[Load], keys: BoxKeys) -> None:
        self.transmission, self.shafts = transmission, transmission.shafts
        self.gear_keys, self.shaft_keys, self.keys = keys
        self.angle, factor = self.gear_keys.pressure_angle, self.gear_keys.service_factor
        self.minds_slope = minds_slope(self.gear_keys)
        self.life_h = self.gear_keys.life or 20_000.0
        self.meshes = transmission.meshes
        self.meshes_on: dict[Shaft, list[Mesh]] = {shaft: [] for shaft in self.shafts}
        for mesh in self.meshes:
            self.meshes_on[mesh.driver_shaft].append(mesh)
            self.meshes_on[mesh.driven_shaft].append(mesh)
        self.gears_on = {s: [gear for gear in transmission.gears if gear.shaft is s] for s in self.shafts}

        links, first = transmission.links, loads[0].path.links[0]
        self.input = first.driven_shaft if isinstance(first, Belt) else first.driver_shaft
        self.spindle = loads[0].path.links[-1].driven_shaft
        # The front end of a shaft that a clutch drives runs inside the shaft before it, its host.
        self.host = {link.driven_shaft: link.driver_shaft for link in links if isinstance(link, Clutch)}
        self.axis: dict[Shaft, Shaft] = {}
        for shaft in self.shafts:
            self.axis[shaft] = self.axis[shaft.coaxial_with] if shaft.coaxial_with else shaft
        # These start at the left wall. A spindle that cuts needs a long span, and a bore must come out.
        self.from_left = {self.input}
        if self.keys.spindle_bore or self.keys.cutting_force:
            self.from_left.add(self.axis[self.spindle])

        def table(rows: list[list[float]]) -> Floats:
            return np.array(rows, dtype=float).T

        torques = factor * table([[load.torque_nm.get(s, 0) for s in self.shafts] for load in loads])
        self.torque_nm = dict(zip(self.shafts, torques, strict=True))
        speeds = table([[load.rpm.get(s, 0) for s in self.shafts] for load in loads])
        self.rpm = dict(zip(self.shafts, speeds, strict=True))
        engaged = table([[mesh in load.duties for mesh in self.meshes] for load in loads])
        self.engaged = dict(zip(self.meshes, engaged, strict=True))
        self.time_share = np.array([1 / len(loads) if (t := x.time_share) is None else t for x in loads])
        self.overspeed = max(load.overspeed for load in loads)
        self.belt_n: Floats | None = None
        if isinstance(first, Belt):
            self.belt_n = self.torque_nm[self.input] * belt_pull_n(1, first.driven_diameter_mm)

        self.sliding: set[Gear] = set()
        for stage in transmission.stages:
            if (side := self.bay(stage).sliding_side) is not None:
                self.sliding |= {(mesh.driver, mesh.driven)[side] for mesh in stage.meshes}

    def bay(self, stage: Stage, room_mm: float = math.inf, bearing_mm: float = 0) -> Bay:
        """A stage by itself, starting from any shared gear, beside which a bearing may stand."""
        width = stage.face_width_mm or 1
        if not stage.shifts:
            return Bay({0: 0.0}, None, [], -width / 2, width / 2)
        shared = next(
            (
                SharedEnd(pair, side, room_mm, bearing_mm)
                for pair, mesh in enumerate(stage.meshes)
                for side, gear in ((DRIVER, mesh.driver), (DRIVEN, mesh.driven))
                if len(gear.meshes) > 1
            ),
            None,
        )
        return arrange(
            StageGears.of(self.transmission, stage, self.angle, width), self.keys.shift_gap, shared, FORK_MM
        )

    def next_bore_mm(self, least_mm: float) -> float:
        """The least diameter that a bearing is made for."""
        return float(next_bore_mm(self.keys, least_mm))

    def hole_mm(self, shaft: Shaft) -> float:
        """The spindle's bore goes through every shaft on its axis."""
        return (self.keys.spindle_bore or 0) if self.axis[shaft] is self.axis[self.spindle] else 0

    def gear_torque_nm(self, gear: Gear) -> float:
        """The most that passes through its hub."""
        return max(float((self.torque_nm[gear.shaft] * self.engaged[mesh]).max()) for mesh in gear.meshes)


def belt_pull_n(torque_nm: float, pulley_mm: float) -> float:
    """On the shaft of this pulley."""
    return _BELT_PULL * 2000 * torque_nm / pulley_mm


def diameter_of(shaft: Shaft) -> float:
    """Of a shaft that has been sized."""
    assert shaft.diameter_mm
    return shaft.diameter_mm
