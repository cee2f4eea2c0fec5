"""What the gearbox commands return. Field names are the JSON keys."""

from typing import Literal

from synth.core.result import Pair, Picked, Remedy, Result, Status, Value, Violation
from synth.elements.gears.rating.basis import Basis
from synth.elements.gears.sizing import Sizing
from synth.gearbox.driveline import BrakeResult, ClutchResult
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structure_keys import Objective
from synth.transmission.layout.parts import Layout

Solver = Literal["branch-and-bound", "cp-sat"]


class Stage(Value):
    """The pairs between two shafts, in rising order of ratio. Motor stages are named M1, M2…"""

    name: str
    pairs: tuple[Pair, ...]
    tooth_sum: int  # the largest, if they differ
    characteristic: int
    profile_shifts: tuple[tuple[float, float], ...] | None = None  # of each pair, if any is shifted
    modules_mm: tuple[float, ...] | None = None  # of each pair, as given
    module_mm: float | None = None
    face_width_mm: float | None = None
    centre_distance_mm: float | None = None
    sizing: Sizing | None = None


class Shaft(Value):
    """A shaft, from the input to the spindle. Each load is the worst of any speed."""

    name: str
    speeds_rpm: tuple[float, ...]
    shared_teeth: int | None = None
    torque_nm: float | None = None
    diameter_mm: float | None = None
    length_mm: float | None = None
    bending_moment_nm: float | None = None
    safety_factor: float | None = None
    bearing_reactions_n: tuple[float, float] | None = None  # left and right. The layout has any between
    deflection_mm: float | None = None  # this and the next two are under an engaged gear
    deflection_modules: float | None = None
    slope_rad: float | None = None
    nose_deflection_mm: float | None = None  # of a spindle, at its cutting force


class Speed(Value):
    """A spindle speed. Where combinations overlap it is the worst, and the rest are `alternatives`."""

    target_rpm: float
    actual_rpm: float
    error_percent: float
    input_rpm: float | None = None  # the first shaft's: times the ratios of `pairs`, it is `actual_rpm`
    pairs: tuple[Pair, ...]  # those that carry the power
    shaft_rpm: tuple[float | None, ...]  # None for a shaft that the power passes by
    shift: dict[str, str] | None = None  # the position of each cluster and dog clutch
    alternatives: tuple["Speed", ...] | None = None

    @property
    def ways(self) -> "tuple[Speed, ...]":
        """This one and its alternatives."""
        return self, *(self.alternatives or ())


class Belt(Value):
    """The belt from the motor to shaft 1."""

    motor_rpm: float
    driver_diameter_mm: float
    driven_diameter_mm: float
    slip_percent: float


class PowerRange(Value):
    """A gear range of a variable-speed motor: full power between two speeds, and constant torque below."""

    pairs: tuple[Pair, ...]
    from_rpm: float
    to_rpm: float
    power_kw: float | None = None  # at the spindle
    torque_nm: float | None = None
    gap_from_rpm: float | None = None  # where the range below runs out, if that is short of `from_rpm`


class Design(Value):
    """One gearbox. With no stages there is no design, and `reason` says why.

    `formula` and `stages` include any motor stages, and `input_rpm` is the speed of the first of `shafts`.
    """

    status: Status
    objective: Objective
    bound: float | None = None  # no design is below this, in the objective's unit: %, teeth or cm³
    solver: Solver | None = None  # the one that searched, and made any proof
    reason: str | None = None
    formula: str | None = None
    input_rpm: float | None = None
    motor_stages: int = 0
    belt: Belt | None = None
    stages: tuple[Stage, ...] = ()
    speeds: tuple[Speed, ...] = ()
    ranges: tuple[PowerRange, ...] | None = None
    shafts: tuple[Shaft, ...] = ()
    worst_error_percent: float | None = None
    tolerance_percent: float
    within_tolerance: bool = False
    total_teeth: int | None = None
    gears: int | None = None
    largest_stage_range: float | None = None
    gear_volume_cm3: float | None = None
    mass_kg: float | None = None
    basis: Basis | None = None
    layout: Layout | None = None
    clutch: ClutchResult | None = None
    brake: BrakeResult | None = None
    violations: tuple[Violation, ...] = ()

    @property
    def works(self) -> bool:
        """Whether there is a design, and it meets every rule and the tolerance."""
        return self.within_tolerance and not self.violations

    def is_over(self, speed: Speed) -> bool:
        """Whether this speed is outside the tolerance."""
        return not self.within_tolerance and abs(speed.error_percent) > self.tolerance_percent

    def as_design(self) -> "Design":
        """The design alone, without what a result adds to it."""
        return Design(**{key: getattr(self, key) for key in Design.model_fields})

    @property
    def combinations(self) -> list[Speed]:
        """Every way of engaging the gears, by rising target."""
        return [each for speed in self.speeds for each in speed.ways]


class _Answer(Result):
    rules: tuple[str, ...] | None = None  # the names of those that it was solved under


class GearboxResult(Design, _Answer):
    """The best design, or the closest and the changes that would give one."""

    kind: Literal["gearbox"] = "gearbox"
    remedies: tuple[Remedy, ...] = ()
    designs: tuple[Design, ...] | None = None  # with `top`: the best, and the next best
    picked: Picked | None = None
    spec: GearboxSpec

    @property
    def ok(self) -> bool:
        """Whether the design works."""
        return self.works


class Comparison(_Answer):
    """The best design of each formula, best first."""

    kind: Literal["gearbox-comparison"] = "gearbox-comparison"
    status: Status
    formulas: tuple[Design, ...]
    spec: GearboxSpec

    @property
    def ok(self) -> bool:
        """Whether any formula works."""
        return any(row.works for row in self.formulas)


class ParetoFront(_Answer):
    """Every design that no other beats on both error and `cost`, by rising error. `optimal` if whole."""

    kind: Literal["gearbox-pareto"] = "gearbox-pareto"
    status: Status
    cost: Literal["teeth", "volume"]
    designs: tuple[Design, ...]
    reason: str | None = None
    remedies: tuple[Remedy, ...] = ()
    closest: Design | None = None  # when the front is empty
    spec: GearboxSpec

    @property
    def ok(self) -> bool:
        """Whether any design works."""
        return any(design.works for design in self.designs)


class GearboxAudit(Design, _Answer):
    """A given design. Its `status` is `infeasible` if it breaks a rule, and `optimal` if none beats it."""

    kind: Literal["gearbox-check"] = "gearbox-check"
    optimum: Design | None = None  # with no targets there is none, and the next three keys instead
    step_ratios: tuple[float, ...] | None = None
    standard_series_rpm: tuple[float, ...] | None = None
    standard_error_percent: float | None = None
    excess_error_percent: float | None = None  # this design's figures less the optimum's
    excess_teeth: int | None = None
    excess_volume_cm3: float | None = None
    repair_status: Status | None = None
    repaired: Design | None = None  # the working design with the fewest new gears
    changed_gears: int | None = None
    spec: GearboxSpec

    @property
    def ok(self) -> bool:
        """Whether the given design works."""
        return self.works
