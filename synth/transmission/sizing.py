"""The module and face width of each stage, on shafts that are sized for their torque."""

from collections.abc import Iterator, Sequence

from synth.core.result import Violation
from synth.elements.gears import mesh as element
from synth.elements.gears.geometry import gear_volume_cm3
from synth.elements.gears.rating.method import running
from synth.elements.gears.rating.stress import pitch_line_speed_m_s
from synth.elements.gears.settings import SizingKeys
from synth.elements.gears.sizing import Sizing, choose_sizes, size_meshes
from synth.elements.gears.widths import KnownFaces
from synth.elements.shafts.keys import ShaftKeys
from synth.elements.shafts.strength import (
    standard_diameter_mm,
    torsion_diameter_mm,
)
from synth.transmission.graph import Transmission
from synth.transmission.loads import Load
from synth.transmission.parts import Gear, Mesh, Stage


class Sizer:
    """Gives a transmission the sizes that it lacks. Those that it has are kept, and rated."""

    def __init__(
        self, transmission: Transmission, loads: Sequence[Load], keys: SizingKeys, shaft_keys: ShaftKeys
    ) -> None:
        self._transmission, self._loads, self._keys, self._shaft_keys = transmission, loads, keys, shaft_keys
        self._given = {stage: (stage.module_mm, stage.face_width_mm) for stage in transmission.stages}
        self._groups = self._size_groups()
        self._least_modules: dict[Stage, float] = {}
        self._module_of_others: dict[Stage, float] = {}
        self._misalignments: dict[Mesh, float | tuple[float, ...]] = {}  # with none, a shaft is assumed
        self._spans: dict[Stage, element.Span] = {}
        self._duties = _duties(loads)
        self._chosen: dict[object, tuple[float, float] | None] = {}
        self._faces: KnownFaces = {}
        self._is_sound: dict[Stage, bool] = {}  # by the first stage of each group
        self.sound = True  # whether every stage found a size

    def _size_groups(self) -> list[list[Stage]]:
        """The stages that get one module and width: all, or those that share a gear."""
        groups: list[list[Stage]] = []
        for stage in self._transmission.stages:
            tied = self._keys.uniform_size or stage.shares_a_gear
            unsized = stage.module_mm, None
            if groups and tied and self._given[groups[-1][0]] == self._given[stage] == unsized:
                groups[-1].append(stage)
            else:
                groups.append([stage])
        return groups

    def size_for_torque(self) -> None:
        """Shafts for their torque alone, and gears to suit them."""
        for shaft in (shaft for shaft in self._transmission.shafts if not (shaft.is_pin or shaft.is_given)):
            torque = self._keys.service_factor * max(load.torque_nm.get(shaft, 0) for load in self._loads)
            shaft.diameter_mm = float(standard_diameter_mm(torsion_diameter_mm(torque, self._shaft_keys)))
        self._size_gears()

    def _bore_mm(self, gear: Gear) -> float:
        """What the rim is measured to."""
        return gear.shaft.diameter_mm or 0

    def _size_gears(self) -> None:
        """Each group alone. Then up to any least module, and to the largest of those that must agree."""
        self._module_of_others = {}
        for group, size in zip(self._groups, self._choose(self._groups), strict=True):
            self._size(group, size)
            self._raise(group, max(self._least_modules.get(stage, 0) for stage in group))
        for stages in self._transmission.one_module:
            largest = max(stage.module_mm or 0 for stage in stages)
            for group in self._groups:
                if any(stage in stages for stage in group):
                    self._raise(group, largest)
        self.sound = all(self._is_sound.values())

    def _raise(self, group: list[Stage], module_mm: float) -> None:
        if (group[0].module_mm or 0) < module_mm:
            self._module_of_others[group[0]] = module_mm
            self._size(group, *self._choose([group]))

    def _choose(self, groups: list[list[Stage]]) -> list[tuple[float, float] | None]:
        """`choose_sizes` is far cheaper than the whole working, and a search sizes thousands of boxes."""
        asked = [
            (self._keys_for(group).module, tuple(self._meshes(group)))
            if self._given[group[0]][1] is None and not _own_modules(group)
            else None
            for group in groups
        ]
        new = [each for each in dict.fromkeys(asked) if each and each not in self._chosen]
        for module in dict.fromkeys(module for module, _ in new):
            alike, keys = [each for each in new if each[0] == module], self._keys_at(module)
            sizes = choose_sizes(
                [meshes for _, meshes in alike], keys, min_rim=self._shaft_keys.min_rim, known=self._faces
            )
            self._chosen.update(zip(alike, sizes, strict=True))
        return [self._chosen.get(each) for each in asked]

    def _size(self, group: list[Stage], size: tuple[float, float] | None) -> None:
        self._is_sound[group[0]] = size is not None
        if size is None:
            sizing = self._sizing(group)
            size, self._is_sound[group[0]] = (sizing.module_mm, sizing.face_width_mm), not sizing.violations
        for stage in group:
            stage.module_mm, stage.face_width_mm = size

    def working(self) -> list[Sizing]:
        """For each stage, the trials that led to its size and the rating of each of its meshes."""
        sizings = []
        for group in self._groups:
            sizing = self._sizing(group)
            if group[0] in self._module_of_others:
                sizing = sizing.model_copy(update={"governs": "centres"})
            sizing = sizing.model_copy(
                update={"warnings": (*sizing.warnings, *self._too_fast(group, sizing))}
            )
            ratings = iter(sizing.ratings)
            for stage in group:
                own = tuple(next(ratings) for mesh in stage.meshes if mesh in self._duties)
                update = {"ratings": own, "needed_width_mm": max(rating.needed_width_mm for rating in own)}
                sizings.append(
                    sizing.model_copy(update=update if stage is group[0] else update | {"violations": ()})
                )
        return sizings

    def _too_fast(self, group: list[Stage], sizing: Sizing) -> Iterator[str]:
        """Teeth are rated at a variable-speed motor's base speed, and also run at its top speed."""
        overspeed = max(load.overspeed for load in self._loads)
        for mesh in self._meshes(group) if overspeed > 1 else ():
            speed = overspeed * pitch_line_speed_m_s(
                mesh.driver * sizing.module_mm, mesh.duties[-1].driver_rpm
            )
            if speed > (
                limit := float(self._keys.rating().speed_limit_m_s(running(mesh, sizing.module_mm)).min())
            ):
                yield (
                    f"Pair {mesh.driver}/{mesh.driven} runs at {speed:.1f} m/s at the motor's top speed, "
                    "past "
                    f"the {limit:.3g} m/s to which Kv holds."
                )

    def _keys_for(self, group: list[Stage]) -> SizingKeys:
        return self._keys_at(
            self._module_of_others.get(group[0]) or self._given[group[0]][0] or self._keys.module
        )

    def _keys_at(self, module: float | None) -> SizingKeys:
        return self._keys if module == self._keys.module else self._keys.model_copy(update={"module": module})

    def _sizing(self, group: list[Stage]) -> Sizing:
        rim, width, keys = self._shaft_keys.min_rim, self._given[group[0]][1], self._keys_for(group)
        if not _own_modules(group):
            return size_meshes(self._meshes(group), keys, min_rim=rim, face_width_mm=width)
        # Each pair is rated at its own module, on the face of the one that needs the widest.
        own = (mesh.driver.module_mm for stage in group for mesh in stage.meshes if mesh in self._duties)
        pairs = [([m], self._keys_at(size)) for m, size in zip(self._meshes(group), own, strict=True)]
        width = width or max(size_meshes(*pair, min_rim=rim).face_width_mm for pair in pairs)
        each = [size_meshes(*pair, min_rim=rim, face_width_mm=width) for pair in pairs]
        joined = {
            key: tuple(item for sizing in each for item in getattr(sizing, key))
            for key in ("ratings", "warnings", "violations")
        }
        worst = max(each, key=lambda sizing: sizing.needed_width_mm)
        return worst.model_copy(update=joined | {"module_mm": max(sizing.module_mm for sizing in each)})

    def _meshes(self, group: list[Stage]) -> list[element.Mesh]:
        return [
            element.Mesh(
                *mesh.pair,
                self._duties[mesh],
                driver_bore_mm=self._bore_mm(mesh.driver),
                driven_bore_mm=self._bore_mm(mesh.driven),
                driver_reversed=mesh.driver.is_reversed,
                driven_reversed=mesh.driven.is_reversed,
                driver_shift=mesh.driver.profile_shift,
                driven_shift=mesh.driven.profile_shift,
                helix_angle=mesh.driver.helix_angle,
                misalignment_urad_per_n=self._misalignments.get(mesh),
                least_span=self._spans.get(stage),
                driver_contacts=mesh.driven.quantity,
                driven_contacts=mesh.driver.quantity,
            )
            for stage in group
            for mesh in stage.meshes
            if mesh in self._duties
        ]


def _own_modules(group: list[Stage]) -> bool:
    return any(mesh.driver.own_module_mm for stage in group for mesh in stage.meshes)


def _duties(loads: Sequence[Load]) -> dict[Mesh, tuple[element.Duty, ...]]:
    """At each speed of a mesh, the most power, for all the time that it spends there."""
    found: dict[Mesh, dict[float, element.Duty]] = {}
    for load in loads:
        for mesh, duty in load.duties.items():
            rpm, power, share = duty.driver_rpm, duty.power_kw, load.time_share
            if before := found.setdefault(mesh, {}).get(rpm):
                power = max(power, before.power_kw)
                share = share if before.time_share is None else (share or 0) + before.time_share
            found[mesh][rpm] = element.Duty(rpm, power, share)
    return {mesh: tuple(duties[rpm] for rpm in sorted(duties)) for mesh, duties in found.items()}


def volume_cm3(transmission: Transmission) -> float:
    """Of the pitch cylinders of all the gears in mesh."""
    gears = [gear for gear in transmission.gears if gear.meshes]
    sizes = ((g.teeth, g.module_mm or 0, g.stage.face_width_mm or 0, g.helix_angle) for g in gears)
    return float(gear_volume_cm3(*zip(*sizes, strict=True)).sum())


def weaknesses(transmission: Transmission, sizings: Sequence[Sizing]) -> Iterator[Violation]:
    """The rules of strength that each stage breaks."""
    for stage, sizing in zip(transmission.stages, sizings, strict=True):
        for broken in sizing.violations:
            yield Violation(rule=broken.rule, message=f"{stage.name}: {broken.message}")
