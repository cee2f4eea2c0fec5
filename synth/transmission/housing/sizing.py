"""The sizing pass of a whole box: gears, shafts, joints and bearings, with a wall after every block."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from synth.core.arrays import Floats
from synth.core.result import Violation
from synth.elements.gears.geometry import largest_bore_mm
from synth.elements.gears.widths import SHAFT_MODULES, modules
from synth.elements.shafts.beam import stiffness_n_mm2
from synth.transmission.graph import Transmission
from synth.transmission.housing.estimate import BoxKeys, first_diameter_mm, first_span, rim_bore_mm
from synth.transmission.housing.fitting import Fitting
from synth.transmission.housing.machine import Machine, diameter_of
from synth.transmission.loads import Load
from synth.transmission.parts import Gear, Mesh, Shaft, Stage
from synth.transmission.sizing import Sizer

_THICKEST = 1.5  # times its first estimate: no shaft is thickened further for the sake of its gears
_MOST_ROUNDS = 40
_MOST_WIDENINGS = 4  # of one stage's module, to make room between its shafts


class BoxSizer(Sizer):
    """Sizes a transmission as it is made. `sound` then says whether the box passes every check."""

    def __init__(self, transmission: Transmission, loads: Sequence[Load], keys: BoxKeys) -> None:
        super().__init__(transmission, loads, *keys[:2])
        self.machine = Machine(transmission, loads, keys)
        self._widenings: Counter[Stage] = Counter()
        self._first_mm: dict[Shaft, float] = {}
        self.fitting, self.faults = self._size_box()
        self.gears_are_sound, self.sound = self.sound, self.sound and not self.faults

    def _bore_mm(self, gear: Gear) -> float:
        return rim_bore_mm(diameter_of(gear.shaft), gear.is_loose)

    def _size_box(self) -> tuple[Fitting, list[Violation]]:
        """Start from the torques, and mend one kind of fault at a time. No shaft ever shrinks."""
        machine = self.machine
        torques = {shaft: float(torque.max()) for shaft, torque in machine.torque_nm.items()}
        for shaft, torque in torques.items():
            first = first_diameter_mm(
                (self._keys, self._shaft_keys, machine.keys),
                torque,
                is_belted=shaft is machine.input and machine.belt_n is not None,
                is_hollow=bool(machine.hole_mm(shaft)),
                is_spindle=shaft is machine.spindle,
            )
            shaft.diameter_mm = self._first_mm[shaft] = float(first)
        if machine.minds_slope:
            self._misalignments = dict.fromkeys(machine.meshes, 0.0)
            for stage in self._transmission.stages:
                ends = torques[stage.meshes[0].driver_shaft], torques[stage.meshes[0].driven_shaft]
                last = self._given[stage][0] or modules(self._keys)[-1]
                self._spans[stage] = first_span(machine.keys, len(stage.meshes), *ends, last)
        self._size_gears()
        for _ in range(_MOST_ROUNDS):
            fitting = Fitting(machine)
            if thicker := fitting.thicker_mm():
                self._thicken(thicker)
            elif not (self._bear_slopes(fitting) or self._widen(fitting)):
                return fitting, list(fitting.faults())
        message = "no shafts are stiff enough: each thicker one calls for larger gears and longer spans"
        return Fitting(machine), [Violation(rule="max_deflection", message=message)]

    def _thicken(self, diameters: dict[Shaft, float]) -> None:
        for shaft, diameter in diameters.items():
            shaft.diameter_mm = diameter
            if self.machine.minds_slope:
                self._misalignments |= dict.fromkeys(self.machine.meshes_on[shaft], 0.0)
        self._size_gears()

    def _sizes(self) -> list[tuple[float | None, float | None]]:
        return [(stage.module_mm, stage.face_width_mm) for stage in self._transmission.stages]

    def _misalign(self, slopes: dict[Mesh, dict[Shaft, Floats]]) -> list[Stage]:
        """Size the gears for the worst slopes that these shafts have had. Returns the stages that suffer."""
        stages = self._transmission.stages
        before, were_sound = self._sizes(), dict(self._is_sound)
        for mesh, parts in slopes.items():
            self._misalignments[mesh] = tuple(
                np.maximum(self._misalignments[mesh], sum(parts.values())).tolist()
            )
        self._size_gears()
        grown = [stage for stage, old, new in zip(stages, before, self._sizes(), strict=True) if old != new]
        return grown + [stage for stage, is_sound in self._is_sound.items() if is_sound < were_sound[stage]]

    def _bear_slopes(self, fitting: Fitting) -> bool:
        """Where gears would suffer, thicken the shaft that bends most. Only if no shaft that their rims have
        room for would spare them do the gears grow. Returns whether anything changed."""
        if not self.machine.minds_slope:
            return False
        slopes, sizes, before = fitting.misalignments(), self._sizes(), dict(self._misalignments)
        bores_mm = {shaft: self._thicker_mm(shaft) for shaft in self.machine.shafts}
        if not (suffering := self._misalign(slopes)):
            return False
        spared, thicker = self._spared(slopes, bores_mm), dict[Shaft, float]()
        for stage in (stage for stage in suffering if stage in spared):
            bending = Counter[Shaft]()
            for mesh in stage.meshes:
                heaviest = np.argmax([duty.power_kw / duty.driver_rpm for duty in self._duties[mesh]])
                bending.update({shaft: slope[heaviest] for shaft, slope in slopes[mesh].items()})
            thicker |= dict([(s, bores_mm[s][0]) for s, _ in bending.most_common() if bores_mm[s]][:1])
        if thicker:
            self._misalignments = before
            self._thicken(thicker)
        return bool(thicker) or self._sizes() != sizes

    def _spared(
        self, slopes: dict[Mesh, dict[Shaft, Floats]], bores_mm: dict[Shaft, list[float]]
    ) -> list[Stage]:
        """The stages that would be smaller on the thickest of these shafts, and those that have no size."""
        share = {}
        for shaft, bores in bores_mm.items():
            now, hole = diameter_of(shaft), self.machine.hole_mm(shaft)
            share[shaft] = stiffness_n_mm2(now, hole) / stiffness_n_mm2(max(bores, default=now), hole)
        kept, self._misalignments = self._misalignments, dict.fromkeys(slopes, 0.0)
        spared = self._misalign(
            {mesh: {s: share[s] * slope for s, slope in parts.items()} for mesh, parts in slopes.items()}
        )
        self._misalignments = kept
        self._size_gears()
        return spared + [stage for stage, is_sound in self._is_sound.items() if not is_sound]

    def accepts(self, fitting: Fitting) -> bool:
        """Whether another arrangement of a sound box passes every check, with the same gears and shafts."""
        if fitting.thicker_mm() or any(fitting.faults()):
            return False
        if not self.machine.minds_slope:
            return True
        sizes, before = (
            self._sizes(),
            (dict(self._misalignments), dict(self._is_sound), self._module_of_others),
        )
        suffering = self._misalign(fitting.misalignments())
        self._transmission.set_sizes(sizes)
        (self._misalignments, self._is_sound, self._module_of_others), self.sound = before, True
        return not suffering

    def adopt(self, fitting: Fitting) -> None:
        """Take an arrangement that it accepts."""
        if self.machine.minds_slope and fitting is not self.fitting:
            self._misalign(fitting.misalignments())
        self.fitting = fitting

    def _thicker_mm(self, shaft: Shaft) -> list[float]:
        """The diameters above its own that the rims of its gears have room for, rising."""
        gears, rim, found = self.machine.gears_on[shaft], self._shaft_keys.min_rim, [diameter_of(shaft)]
        in_proportion = SHAFT_MODULES * max(gear.module_mm or 0 for gear in gears)
        rooms = [
            largest_bore_mm(g.teeth, g.module_mm or 0, rim, g.profile_shift, g.helix_angle) for g in gears
        ]
        while (next_mm := self.machine.next_bore_mm(found[-1] + 1e-6)) <= _THICKEST * max(
            self._first_mm[shaft], in_proportion
        ) and all(rim_bore_mm(next_mm, g.is_loose) <= room for g, room in zip(gears, rooms, strict=True)):
            found.append(next_mm)
        return found[1:]

    def _widen(self, fitting: Fitting) -> bool:
        """Give the next module to each stage whose shafts are too close for what else they carry."""
        widened = False
        for axes in fitting.end_view.clashes():
            stage = fitting.plan.joined[axes].stage
            larger = [module for module in modules(self._keys) if module > (stage.module_mm or 0)]
            if larger and not self._given[stage][0] and self._widenings[stage] < _MOST_WIDENINGS:
                self._widenings[stage] += 1
                self._least_modules[stage], widened = larger[0], True
        if widened:
            self._size_gears()
        return widened
