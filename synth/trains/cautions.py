"""What breaks no rule, but should be known before a train is cut."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from synth.elements.gears.faults import can_run, pair_faults
from synth.elements.gears.geometry import geometry_warnings
from synth.elements.gears.sizing import Sizing
from synth.trains.chains import Chains, chains_text
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.compound.spec import TrainSpec
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.planetary.spec import PlanetarySpec
from synth.trains.spec import AnyTrainSpec
from synth.transmission.graph import Transmission
from synth.transmission.parts import Mesh

_RING_NOT_RATED = (
    "Only the sun and planet mesh is rated, with the load shared equally. The ring's teeth and rim, the "
    "planet pins and the carrier are not."
)


def why_not_rated(spec: AnyTrainSpec, train: Transmission) -> str | None:
    """Why no method can rate these teeth, if none can."""
    if isinstance(spec, TrainSpec) and spec.is_cycloidal:
        return "Cycloidal teeth are not rated, so nothing is sized."
    formed = [mesh for mesh in train.meshes if not _is_plain(mesh)]
    if not all(can_run(mesh.geometry(spec.pressure_angle)) for mesh in formed):
        return "Teeth that cannot run are not rated, so nothing is sized."
    return None


def _is_plain(mesh: Mesh) -> bool:
    return not (mesh.driver.profile_shift or mesh.driven.profile_shift or mesh.driver.helix_angle)


def design_warnings(
    spec: AnyTrainSpec, chains: Chains, train: Transmission, sizes: Sequence[Sizing]
) -> Iterator[str]:
    """Those of sizing, of the teeth's form, and of the kind of train."""
    for size in sizes:
        yield from size.warnings
    if spec.power and (reason := why_not_rated(spec, train)):
        yield reason
    # A lathe's gears are cut already, and a clock's have no involute to spoil.
    if not (isinstance(spec, ChangeGearsSpec) or (isinstance(spec, TrainSpec) and spec.is_cycloidal)):
        for mesh in train.meshes:
            yield from _form_warnings(mesh, spec.pressure_angle)
    if isinstance(spec, TrainSpec) and not spec.reverted:
        yield from _shafts_in_the_way(train, spec.pressure_angle)
    if isinstance(spec, PlanetarySpec) and spec.power:
        yield _RING_NOT_RATED
    if isinstance(spec, LayshaftSpec):
        for chain in chains[1:]:
            if chains[1:].count(chain) > 1:
                yield f"Two gears share the pair {chains_text([chain])}. A larger tooth sum may part them."


def _form_warnings(mesh: Mesh, pressure_angle: float) -> Iterator[str]:
    planet, ring = mesh.pair
    if not _is_plain(mesh):
        pair = mesh.geometry(pressure_angle)
        yield from (fault.message for fault in pair_faults(pair))
        if mesh.driven.is_internal and (cut := float(np.asarray(pair.driven.tip_shortening))) > 0.001:
            yield f"Shorten the ring's tips by {cut:.3f} modules, to clear the planets' fillets."
    elif not mesh.driven.is_internal:
        yield from geometry_warnings(mesh.pair, pressure_angle)
    elif not ring_tips_clear(planet, ring, pressure_angle):
        yield f"The tips of a full-depth ring of {ring} would dig into planets of {planet}. Shorten them."


def _shafts_in_the_way(train: Transmission, pressure_angle: float) -> Iterator[str]:
    """Of two gears on one shaft, each may reach the shaft that the other meshes with."""
    for first, second in pairwise(stage for stage in train.stages if stage.module_mm):
        into, out = first.meshes[-1], second.meshes[0]
        for gear, mesh, shaft in (into.driven, out, out.driven_shaft), (out.driver, into, into.driver_shaft):
            reach = gear.radii_mm(pressure_angle).tip + (shaft.diameter_mm or 0) / 2
            if reach >= mesh.centre_distance_mm(pressure_angle):
                name = shaft.name if shaft.name.startswith("shaft") else f"the {shaft.name} shaft"
                fault = f"The {gear.teeth}-tooth gear of {gear.stage.name} is in the way of {name}"
                yield f"{fault}, which must end short of it."


def ring_tips_clear(planet: int, ring: int, pressure_angle: float) -> bool:
    """Whether a ring's tips meet the planet only on its involute: z₁/z₂ ≥ 1 − tan α(tip) / tan α.

    >>> ring_tips_clear(27, 72, 20), ring_tips_clear(18, 72, 20)
    (True, False)
    """
    angle = math.radians(pressure_angle)
    base, tip = ring * math.cos(angle), ring - 2
    return tip > base and planet / ring >= 1 - math.sqrt((tip / base) ** 2 - 1) / math.tan(angle)
