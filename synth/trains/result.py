"""The answers for trains. Where no design was found, the keys of a design are absent."""

from typing import Annotated, Literal

from pydantic import Field

from synth.core.result import Pair, Picked, Remedy, Result, Status, Value, Violation
from synth.elements.gears.rating.basis import Basis
from synth.elements.gears.sizing import Sizing
from synth.trains.chains import Chains
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.compound.spec import TrainSpec
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.planetary.spec import PlanetarySpec
from synth.trains.spec import AnyTrainSpec

Direction = Literal["same", "opposite", "still"]
"""Of turning, against the input."""

Hand = Literal["right", "left"]


class Shaft(Value):
    """A shaft, an idler's pin, or a member of a planetary stage."""

    name: str
    in_line: bool  # on the axis of the input
    turns: float  # for one turn of the input, without sign
    direction: Direction
    rpm: float | None = None
    torque_nm: float | None = None
    diameter_mm: float | None = None
    thrust_n: float | None = None  # along it, from its helical gears together, with the service factor


class Stage(Value):
    """Gears that mesh in one plane: a driver, any idlers and the driven gear; or sun, planet and ring."""

    name: str
    teeth: tuple[int, ...]
    shafts: tuple[int, ...]  # for each gear, its index in the design's `shafts`
    module_mm: float | None = None
    face_width_mm: float | None = None
    centre_distances_mm: tuple[float, ...] | None = None  # one for each mesh
    profile_shifts: tuple[float, ...] | None = None  # one for each gear
    helix_angle_degrees: float | None = None
    hands: tuple[Hand, ...] | None = None  # one for each gear
    working_pressure_angles_degrees: tuple[float, ...] | None = None  # transverse, one for each mesh
    thrust_n: float | None = None  # on each gear, with the service factor
    sizing: Sizing | None = None


class Speed(Value):
    """One position of a layshaft box's lever."""

    name: str
    teeth: tuple[int, ...]  # none for direct drive
    wanted_ratio: float
    ratio: float
    error_percent: float
    direction: Direction
    rpm: float | None = None
    torque_nm: float | None = None


class Design(Value):
    """The keys of every design. `violations` are those of strength: a search breaks no other rule."""

    total_teeth: int | None = None
    within_tolerance: bool = False
    stages: tuple[Stage, ...] | None = None
    shafts: tuple[Shaft, ...] | None = None
    basis: Basis | None = None
    gear_volume_cm3: float | None = None
    violations: tuple[Violation, ...] = ()

    @property
    def works(self) -> bool:
        """Whether there is a design, within the tolerance, that breaks no rule."""
        return self.within_tolerance and not self.violations

    @property
    def chains(self) -> Chains:
        """The teeth of each stage, as the key `teeth` gives them. Empty when there is no design."""
        return tuple(stage.teeth for stage in self.stages or ())


class _OneRatio(Design):
    ratio: float | None = None
    exact_ratio: Pair | None = None  # in lowest terms
    error_percent: float | None = None
    direction: Direction | None = None


class TrainDesign(_OneRatio):
    """A compound or reverted train. `pairs` leaves out the idlers, which `stages` shows in place."""

    pairs: tuple[Pair, ...] | None = None
    idlers: tuple[int, ...] | None = None
    centre_distance_mm: float | None = None
    rack_travel_mm: float | None = None  # for one turn of the input
    rack_speed_m_s: float | None = None
    beats_per_hour: float | None = None


class LayshaftDesign(Design):
    """A layshaft box. In `pairs` the driver is on the layshaft; a direct gear has no pair."""

    constant_mesh: Pair | None = None
    pairs: tuple[Pair, ...] | None = None
    reverse: tuple[int, int, int] | None = None
    tooth_sum: int | None = None
    centre_distance_mm: float | None = None
    speeds: tuple[Speed, ...] | None = None
    worst_error_percent: float | None = None


class PlanetaryDesign(_OneRatio):
    """A planetary stage."""

    sun: int | None = None
    planet: int | None = None
    ring: int | None = None
    planets: int | None = None
    input: str | None = None
    output: str | None = None
    fixed: str | None = None


class ChangeGearsDesign(_OneRatio):
    """A change-gear train, from the spindle. Its error is that of the pitch."""

    pairs: tuple[Pair, ...] | None = None
    idlers: tuple[int, ...] | None = None
    stage_planes: tuple[int, ...] | None = None  # the plane that each stage runs in, from 1
    pitch_mm: float | None = None
    threads_per_inch: float | None = None
    setting: str | None = None  # of a quick-change box, by the pitch that it cuts with 1:1 gears


class Outcome(Value):
    """How a search ended. Given teeth are not searched, and have no status."""

    status: Status | None = None
    reason: str | None = None
    remedies: tuple[Remedy, ...] | None = None  # the changes that `reason` offers
    bound: float | None = None  # when stopped early: no design is below this, in percent or in teeth


class _Answer(Outcome, Design, Result):
    picked: Picked | None = None

    @property
    def ok(self) -> bool:
        """Whether there is a design, within the tolerance and strong enough."""
        return self.works


class TrainResult(TrainDesign, _Answer):
    """The answer to a `TrainSpec`."""

    kind: Literal["train"] = "train"
    spec: TrainSpec
    designs: tuple[TrainDesign, ...] | None = None


class LayshaftResult(LayshaftDesign, _Answer):
    """The answer to a `LayshaftSpec`."""

    kind: Literal["layshaft"] = "layshaft"
    spec: LayshaftSpec
    designs: tuple[LayshaftDesign, ...] | None = None


class PlanetaryResult(PlanetaryDesign, _Answer):
    """The answer to a `PlanetarySpec`."""

    kind: Literal["planetary"] = "planetary"
    spec: PlanetarySpec
    designs: tuple[PlanetaryDesign, ...] | None = None


class ChartRow(ChangeGearsDesign, Outcome):
    """One thread of a chart."""

    thread: str
    gear_changes: int | None = None  # from the train of the row before
    designs: tuple[ChangeGearsDesign, ...] | None = None


class Gain(Value):
    """A thread that one more gear would cut better."""

    thread: str
    teeth: Chains
    setting: str | None = None
    error_percent: float
    error_before_percent: float | None = None


class Purchase(Value):
    """The one more gear that would help most. With no `teeth`, none of those tried would help."""

    teeth: int | None = None
    status: Status
    gains: tuple[Gain, ...] = ()


class ChangeGearsResult(ChangeGearsDesign, _Answer):
    """The answer to a `ChangeGearsSpec`. A chart has the design of its first row and the worst status."""

    kind: Literal["change-gears"] = "change-gears"
    spec: ChangeGearsSpec
    designs: tuple[ChangeGearsDesign, ...] | None = None
    chart: tuple[ChartRow, ...] | None = None
    gear_changes: int | None = None  # in working down the chart
    gear_to_buy: Purchase | None = None

    @property
    def ok(self) -> bool:
        """Whether every thread has a train, within the tolerance and strong enough."""
        return all(row.works for row in self.chart or [self])


AnyTrainResult = TrainResult | LayshaftResult | PlanetaryResult | ChangeGearsResult


class TrainAudit(TrainDesign, LayshaftDesign, PlanetaryDesign, ChangeGearsDesign, Result):
    """Given teeth, judged. It has the keys of a design of their kind, and every broken rule."""

    kind: Literal["train-check"] = "train-check"
    spec: Annotated[AnyTrainSpec, Field(discriminator="kind")]
    optimum: Annotated[AnyTrainResult, Field(discriminator="kind")] | None = None
    excess_error_percent: float | None = None  # over the optimum's; below zero only by breaking a rule
    excess_teeth: int | None = None
    repair_status: Status | None = None
    repaired: Annotated[AnyTrainResult, Field(discriminator="kind")] | None = None
    changed_gears: int | None = None
    chart: tuple[ChartRow, ...] | None = None  # of a chart, whose rows hold their own violations too
    gear_changes: int | None = None

    @property
    def ok(self) -> bool:
        """Whether the given teeth break no rule."""
        return not self.violations
