"""The transmission that a train's teeth make, with any sizes that its spec gives."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from synth.trains.chains import Chain, Chains, meshes_of
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.compound.spec import TrainSpec
from synth.trains.form_keys import FormKeys
from synth.trains.forms import forms_of
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.planetary.spec import PlanetarySpec
from synth.trains.spec import AnyTrainSpec
from synth.transmission.graph import Transmission
from synth.transmission.parts import Clutch, Epicyclic, Gear, Member, Shaft, Stage


def transmission_of(spec: AnyTrainSpec, chains: Chains) -> Transmission:
    """A stage for each chain. Only a free compound train may have several modules that were not given."""
    train = Transmission()
    if isinstance(spec, LayshaftSpec):
        _layshaft(train, spec, chains)
    elif isinstance(spec, PlanetarySpec):
        _planetary(train, spec, *chains[0])
    else:
        _in_series(train, spec, chains)
    for stage, form in zip(train.stages, forms_of(spec, chains), strict=True):
        for gear, shift in zip(gears_in(stage), form.shifts, strict=True):
            gear.profile_shift, gear.helix_angle = shift, form.helix_angle
    own_modules = spec.modules if isinstance(spec, FormKeys) else None
    modules = own_modules or [spec.module] * len(chains)
    widths: Sequence[float | None] = spec.face_widths or [None]
    train.set_sizes((module, widths[stage % len(widths)]) for stage, module in enumerate(modules))
    if spec.uniform_size or not (own_modules or (isinstance(spec, TrainSpec) and not spec.one_distance)):
        train.one_module.append(train.stages)
    return train


def gears_in(stage: Stage) -> list[Gear]:
    """Those of a chain, in order."""
    return [stage.meshes[0].driver, *(mesh.driven for mesh in stage.meshes)]


def _add_chain(train: Transmission, name: str, chain: Chain, shafts: Sequence[Shaft]) -> Gear:
    """Returns its driven gear."""
    stage = train.add_stage(name)
    gears = [Gear(shaft, stage, teeth) for shaft, teeth in zip(shafts, chain, strict=True)]
    for driver, driven in pairwise(gears):
        train.link(train.mesh(stage, driver, driven))
    return gears[-1]


def _in_series(train: Transmission, spec: TrainSpec | ChangeGearsSpec, chains: Chains) -> None:
    first = train.add_shaft("input")
    for number, chain in enumerate(chains, 1):
        driving, pins = train.shafts[-1], [train.add_shaft("idler", is_pin=True) for _ in chain[1:-1]]
        # A reverted train goes out and back in twos; an odd one ends round a triangle.
        is_back = number == len(chains) or (number % 2 == 0 and number + 1 < len(chains))
        in_line = isinstance(spec, TrainSpec) and spec.reverted and is_back
        name = "output" if number == len(chains) else f"shaft {number + 1}"
        driven = train.add_shaft(name, first if in_line else None)
        _add_chain(train, f"stage {number}", chain, [driving, *pins, driven])
    if isinstance(spec, ChangeGearsSpec):
        studs = (f"stud {number}" for number in range(1, len(meshes_of(chains))))
        start, end = ("spindle", "leadscrew") if spec.settings else ("input", "output")
        names = [start, *studs, "box input" if len(spec.settings) > 1 else end]
        for shaft, name in zip(train.shafts, names, strict=True):
            shaft.name, shaft.is_given = name, True
    elif spec.rack_pinion:
        train.gears.append(Gear(train.shafts[-1], train.stages[-1], spec.rack_pinion))


def _layshaft(train: Transmission, spec: LayshaftSpec, chains: Chains) -> None:
    first, layshaft = train.add_shaft("input"), train.add_shaft("layshaft")
    main = train.add_shaft("main shaft", first)
    constant, *names = spec.chain_names(len(chains))
    _add_chain(train, constant, chains[0], [first, layshaft])
    for name, chain in zip(names, chains[1:], strict=True):
        pins = [train.add_shaft("idler", is_pin=True) for _ in chain[1:-1]]
        _add_chain(train, name, chain, [layshaft, *pins, main]).is_loose = True
    if len(spec.indirect_ratios) < len(spec.ratios or ()):
        train.link(Clutch(first, main, Fraction(1)))


def _planetary(train: Transmission, spec: PlanetarySpec, sun: int, planet: int, ring: int) -> None:
    centre, pins = train.add_shaft("sun"), train.add_shaft("planet", is_pin=True)
    members: dict[Member, Shaft] = {
        "sun": centre,
        "ring": train.add_shaft("ring", centre),
        "carrier": train.add_shaft("carrier", centre),
    }
    members["ring"].is_given = True
    stage = train.add_stage("stage 1")
    planets = Gear(pins, stage, planet, quantity=spec.planets)
    train.mesh(stage, Gear(centre, stage, sun), planets)
    train.mesh(stage, planets, Gear(members["ring"], stage, ring, is_internal=True))
    # Willis: S·sun + R·ring = (S + R)·carrier. So only a fixed carrier reverses the output.
    speed_ratio = (-1 if spec.fixed == "carrier" else 1) / Fraction(*spec.ratio_terms(sun, ring))
    driving, driven = members[spec.driving], members[spec.driven]
    turns = {members[spec.fixed]: Fraction(0), driving: Fraction(1), driven: speed_ratio}
    carrier = turns[members["carrier"]]
    turns[pins] = carrier - (turns[centre] - carrier) * sun / planet
    train.link(Epicyclic(driving, driven, speed_ratio, stage, members, turns))
