"""From a set of teeth to the keys of a design."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from synth.elements.gears.sizing import Sizing
from synth.elements.shafts.keys import ShaftKeys
from synth.elements.shafts.strength import torque_nm
from synth.trains.cautions import design_warnings, why_not_rated
from synth.trains.chains import Chains, pairs_of
from synth.trains.change_gears.banjo import stage_planes
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.compound.spec import TrainSpec
from synth.trains.keys import exact_rpm
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.measure import (
    actual_values,
    errors_of,
    has_target,
    setting_of,
    total_teeth,
    wanted_values,
    worst_error,
)
from synth.trains.planetary.spec import PlanetarySpec
from synth.trains.result import Direction, Hand, Shaft, Speed, Stage
from synth.trains.spec import AnyTrainSpec
from synth.trains.transmission import gears_in, transmission_of
from synth.trains.values import INCH_MM, fraction, pitch_text
from synth.transmission import parts
from synth.transmission.graph import Transmission
from synth.transmission.loads import Load, load_of
from synth.transmission.sizing import Sizer, volume_cm3, weaknesses

_Thrusts = dict[parts.Mesh, float]


def design_keys(spec: AnyTrainSpec, chains: Chains) -> dict[str, Any]:
    """Everything that follows from these teeth, sizes included, and its `warnings`."""
    train, sizes = transmission_of(spec, chains), []
    # With no speed or power given, any will show which gear loads a shaft most.
    loads = [load_of(path, spec.input_rpm or 1, spec.power or 1, spec.efficiency) for path in train.paths]
    if spec.power and not why_not_rated(spec, train):
        sizer = Sizer(train, loads, spec, spec if isinstance(spec, ShaftKeys) else ShaftKeys())
        sizer.size_for_torque()
        sizes = sizer.working()
    thrusts = [_thrusts(load, spec.service_factor) for load in loads] if sizes else []
    hands = hands_of(train)
    stages = [_stage(spec, *each, hands, thrusts) for each in zip_longest(train.stages, sizes)]
    keys: dict[str, Any] = {
        "total_teeth": total_teeth(spec, chains),
        "within_tolerance": spec.error_limit is None or worst_error(spec, chains) <= spec.error_limit,
        "stages": stages,
        "shafts": [_shaft(spec, shaft, loads, thrusts) for shaft in train.shafts],
        "warnings": tuple(dict.fromkeys(design_warnings(spec, chains, train, sizes))),
    }
    if sizes:
        keys |= {"basis": spec.basis(), "violations": tuple(weaknesses(train, sizes))}
        if not isinstance(spec, PlanetarySpec):  # a ring's volume depends on a rim that is not sized
            keys["gear_volume_cm3"] = volume_cm3(train)
    if isinstance(spec, LayshaftSpec):
        return keys | _layshaft(spec, chains, train, loads) | {"centre_distance_mm": _centres_mm(stages[0])}
    turns = train.paths[0].speed_ratio
    if isinstance(spec, PlanetarySpec):
        keys |= dict(zip(("sun", "planet", "ring"), chains[0], strict=True))
        keys |= {"planets": spec.planets, "input": spec.driving, "output": spec.driven, "fixed": spec.fixed}
    else:
        keys |= {"pairs": pairs_of(chains), "idlers": [t for chain in chains for t in chain[1:-1]] or None}
        keys |= _thread(spec, chains) if isinstance(spec, ChangeGearsSpec) else _train(spec, stages, turns)
    return keys | {
        "ratio": float(abs(1 / turns)),
        "exact_ratio": abs(1 / turns).as_integer_ratio(),
        "error_percent": float(100 * errors_of(spec, chains)[0]) if has_target(spec) else None,
        "direction": _direction(turns),
    }


def _direction(turns: Fraction) -> Direction:
    return "same" if turns > 0 else "opposite" if turns < 0 else "still"


def _shaft(
    spec: AnyTrainSpec, shaft: parts.Shaft, loads: Sequence[Load], thrusts: Sequence[_Thrusts]
) -> Shaft:
    """In the gear that loads it most."""
    load = max((each for each in loads if shaft in each.rpm), key=lambda each: each.torque_nm.get(shaft, 0))
    return Shaft(
        name=shaft.name,
        in_line=shaft.number == 1 or shaft.coaxial_with is not None,
        turns=float(abs(load.path.turns[shaft])),
        diameter_mm=shaft.diameter_mm,
        thrust_n=round(max((_net_thrust(shaft, each) for each in thrusts), default=0), 9) or None,
        **_running(spec, shaft, load),
    )


def _running(spec: AnyTrainSpec, shaft: parts.Shaft, load: Load) -> dict[str, Any]:
    return {
        "direction": _direction(load.path.turns[shaft]),
        "rpm": spec.input_rpm and load.rpm[shaft],
        "torque_nm": load.torque_nm[shaft] if spec.power and not shaft.is_pin else None,
    }


def hands_of(train: Transmission) -> dict[parts.Shaft, Hand]:
    """Gears that mesh are of opposite hands, and those of one shaft alike, so that their thrusts oppose."""
    hands: dict[parts.Shaft, Hand] = {}
    for mesh in train.meshes:
        own = hands.setdefault(mesh.driver_shaft, "right")
        hands.setdefault(mesh.driven_shaft, "left" if own == "right" else "right")
    return hands


def _thrusts(load: Load, service_factor: float) -> _Thrusts:
    """Ft tan β, which is 2 T sin β / (z m)."""
    thrusts = {}
    for mesh in load.path.meshes:
        gear, duty = mesh.driver, load.duties[mesh]
        torque = service_factor * torque_nm(duty.power_kw, duty.driver_rpm)
        lean = math.sin(math.radians(gear.helix_angle))
        thrusts[mesh] = 2000 * torque * lean / gear.teeth / (gear.module_mm or 1)
    return thrusts


def _net_thrust(shaft: parts.Shaft, thrusts: _Thrusts) -> float:
    return abs(sum(n * ((m.driver_shaft is shaft) - (m.driven_shaft is shaft)) for m, n in thrusts.items()))


def _stage(
    spec: AnyTrainSpec,
    stage: parts.Stage,
    size: Sizing | None,
    hands: dict[parts.Shaft, Hand],
    thrusts: Sequence[_Thrusts],
) -> Stage:
    gears, module = gears_in(stage), stage.module_mm
    shifts, helix = tuple(gear.profile_shift for gear in gears), gears[0].helix_angle
    centres = tuple(mesh.centre_distance_mm(spec.pressure_angle) for mesh in stage.meshes) if module else None
    angles = None
    if helix or any(shifts):
        meshes = (mesh.geometry(spec.pressure_angle) for mesh in stage.meshes)
        angles = tuple(round(math.degrees(mesh.working_angle), 10) for mesh in meshes)
    return Stage(
        name=stage.name,
        teeth=tuple(gear.teeth for gear in gears),
        shafts=tuple(gear.shaft.number - 1 for gear in gears),
        module_mm=module,
        face_width_mm=size.face_width_mm if size else None,
        centre_distances_mm=centres,
        profile_shifts=shifts if any(shifts) else None,
        helix_angle_degrees=helix or None,
        hands=tuple(hands[gear.shaft] for gear in gears) if helix else None,
        working_pressure_angles_degrees=angles,
        thrust_n=max((each.get(stage.meshes[0], 0) for each in thrusts), default=0) or None,
        sizing=size,
    )


def _centres_mm(stage: Stage) -> float | None:
    return stage.centre_distances_mm[0] if stage.centre_distances_mm else None


def _train(spec: TrainSpec, stages: Sequence[Stage], turns: Fraction) -> dict[str, Any]:
    keys = {"centre_distance_mm": _centres_mm(stages[0]) if spec.one_distance else None}
    if spec.escape_wheel and spec.input_rpm:  # each tooth meets both pallets
        keys["beats_per_hour"] = float(120 * spec.escape_wheel * exact_rpm(spec.input_rpm) * abs(turns))
    if (spec.rack or spec.rack_pinion) and (module := stages[-1].module_mm):
        helix = math.radians(stages[-1].helix_angle_degrees or 0)
        teeth = spec.rack_pinion or stages[-1].teeth[-1] / math.cos(helix)
        travel = math.pi * module * teeth * float(abs(turns))
        keys["rack_travel_mm"] = travel
        keys["rack_speed_m_s"] = spec.input_rpm and travel * spec.input_rpm / 60_000
    return keys


def _thread(spec: ChangeGearsSpec, chains: Chains) -> dict[str, Any]:
    keys: dict[str, Any] = {"stage_planes": stage_planes(spec, chains)}
    if spec.settings:
        pitch = actual_values(spec, chains)[0]
        keys |= {"pitch_mm": float(pitch), "threads_per_inch": float(INCH_MM / pitch)}
    return keys | {"setting": pitch_text(setting_of(spec, chains)) if len(spec.settings) > 1 else None}


def _layshaft(
    spec: LayshaftSpec, chains: Chains, train: Transmission, loads: Sequence[Load]
) -> dict[str, Any]:
    by_last = {load.path.meshes[-1].stage if load.path.meshes else None: load for load in loads}
    gears = [
        (s.name, c, w, by_last[s])
        for s, c, w in zip(train.stages[1:], chains[1:], wanted_values(spec), strict=True)
    ]
    for place, ratio in enumerate(spec.ratios or ()):
        if fraction(ratio) == 1:
            gears.insert(place, (f"gear {place + 1}", (), Fraction(1), by_last[None]))
    speeds = [
        Speed(
            name=name,
            teeth=chain,
            wanted_ratio=float(wanted),
            ratio=float(abs(1 / load.path.speed_ratio)),
            error_percent=float(100 * (abs(1 / load.path.speed_ratio) / wanted - 1)),
            **_running(spec, load.path.links[-1].driven_shaft, load),
        )
        for name, chain, wanted, load in gears
    ]
    forward = chains[: len(chains) - spec.has_reverse]
    sums_differ = (spec.fitting or spec.modules) and len(set(map(sum, forward))) > 1
    return {
        "constant_mesh": chains[0],
        "pairs": forward[1:],
        "reverse": chains[-1] if spec.has_reverse else None,
        "tooth_sum": None if sums_differ else sum(chains[0]),
        "speeds": speeds,
        "worst_error_percent": float(100 * worst_error(spec, chains)) if has_target(spec) else None,
    }
