"""A brake shoe fixed to a lever: what single and double shoe brakes share."""

import math
from collections.abc import Callable

from pydantic import Field

from synth.elements.brakes.drum import Drum, DrumKeys, Offset, bearing_force_n
from synth.elements.equations.problem import Goal, Problem
from synth.elements.equations.relation import Formula, equal, formula, product, sin
from synth.elements.equations.solution import Answer
from synth.elements.equations.solver import NoSolution
from synth.input.fields import Force, Length, Number

LONG_SHOE_DEG = 60
_GRABS = 0.75


class LeverKeys(DrumKeys):
    """A shoe on a lever. Each arm is measured from the lever's hinge."""

    force: Force | None = Field(None, description="On the end of the lever: the spring's, for two shoes.")
    lever: Length | None = Field(None, description="From the hinge to the line of that force.")
    shoe_arm: Length | None = Field(None, description="From the hinge to the line of the normal force.")
    friction_arm: Offset | None = Field(None, description="From the hinge to the line of the friction force.")
    length_ratio: Number | None = Field(None, description="The shoe's length, as a chord, over its width.")


class Levered(Drum):
    """The values of a shoe on a lever. `normal_force_n` is on the shoe that friction pulls on."""

    self_locking: bool | None = None
    reverse_torque_nm: float | None = None
    equivalent_friction: float | None = None
    force_n: float | None = None
    lever_mm: float | None = None
    moment_nm: float | None = None
    shoe_arm_mm: float | None = None
    friction_arm_mm: float | None = None
    locking_ratio: float | None = None
    friction_force_n: float | None = None
    length_ratio: float | None = None
    mean_heat_kw: float | None = None


@formula("equivalent_friction", "μ′ = 4·μ·sin(θ/2)/(π·θ/180 + sin(θ))")
def long_shoe_friction(friction: float, contact_angle_deg: float) -> float:
    """The coefficient that allows for the fall of pressure towards the ends of a shoe of over 60°.

    >>> round(long_shoe_friction(0.35, 90), 3)  # course notes, brake problem 5
    0.385
    """
    angle = contact_angle_deg
    return 4 * friction * sin(angle / 2) / (math.radians(angle) + sin(angle))


short_shoe_friction = equal("equivalent_friction", "friction")  # up to 60°, a shoe is taken to bear evenly


@formula("moment_nm", "M = F·l/1000")
def moment_nm(force_n: float, lever_mm: float) -> float:
    """The moment that applies the shoe.

    >>> moment_nm(750, 450)  # course notes, brake problem 5
    337.5
    """
    return force_n * lever_mm / 1000


@formula("locking_ratio", "λ = μ′·b/a")
def locking_ratio(equivalent_friction: float, friction_arm_mm: float, shoe_arm_mm: float) -> float:
    """The share of the applying moment that friction itself supplies. From 1 up, the shoe locks.

    >>> locking_ratio(0.4, 50, 200)
    0.1
    """
    return equivalent_friction * friction_arm_mm / shoe_arm_mm


@formula("moment_nm", "M = Fn·(a − μ′·b)/1000")
def leading_moment_nm(
    normal_force_n: float, shoe_arm_mm: float, equivalent_friction: float, friction_arm_mm: float
) -> float:
    """Moments about the hinge when friction helps to apply the shoe, and does not lock it.

    >>> round(leading_moment_nm(1867.26, 200, 0.385075, 50), 1)  # course notes, brake problem 5
    337.5
    """
    return normal_force_n * (shoe_arm_mm - equivalent_friction * friction_arm_mm) / 1000


@formula("moment_nm", "M = Fn·(a + μ′·b)/1000")
def trailing_moment_nm(
    normal_force_n: float, shoe_arm_mm: float, equivalent_friction: float, friction_arm_mm: float
) -> float:
    """Moments about the hinge when friction lifts the shoe.

    >>> trailing_moment_nm(1000, 200, 0.4, 50)
    220.0
    """
    return normal_force_n * (shoe_arm_mm + equivalent_friction * friction_arm_mm) / 1000


# The drag of one shoe, at the drum's surface: course notes, brake problem 5.
friction_force_n = product("friction_force_n", "equivalent_friction", "normal_force_n")


@formula("shoe_length_mm", "ls = D·sin(θ/2)")
def chord_mm(drum_diameter_mm: float, contact_angle_deg: float) -> float:
    """The projected length of a shoe, on which its bearing pressure is reckoned.

    >>> round(chord_mm(400, 100), 1)  # course notes, brake problem 6
    306.4
    """
    return drum_diameter_mm * sin(contact_angle_deg / 2)


proportioned_length_mm = product("shoe_length_mm", "length_ratio", "shoe_width_mm")


@formula("mean_heat_kw", "Q = π·N·T/60000")
def mean_heat_kw(rpm: float, torque_nm: float) -> float:
    """The mean rate of heating while a steady torque brings the drum to rest: half the rate at the start.

    >>> round(mean_heat_kw(100, 250), 3)  # FOSSEE Scilab companion 764, example 12.4
    1.309
    """
    return math.pi * rpm * torque_nm / 60_000


SHOE_SIZE = (chord_mm, bearing_force_n, proportioned_length_mm)

Pose = Callable[[Formula, bool], Problem]
"""Makes the problem from the formula for equivalent friction, and whether the shoe locks."""


def friction_formula(keys: DrumKeys) -> Formula:
    """The formula for equivalent friction that the given contact angle calls for."""
    return long_shoe_friction if (keys.contact_angle or 0) > LONG_SHOE_DEG else short_shoe_friction


def shoe_goals(*lever: str) -> tuple[Goal, ...]:
    """The whole brake, which takes these of its lever; its grip alone; and the size of a shoe alone."""
    grip = ("torque_nm", "normal_force_n", "drum_diameter_mm", "friction")
    return (*grip, *lever), grip, ("shoe_width_mm", "pressure_mpa", "contact_angle_deg", "normal_force_n")


def solve_shoes(keys: DrumKeys, pose: Pose) -> list[Answer]:
    """Solve with the right formula for friction, though the contact angle may itself be an unknown."""
    if keys.contact_angle is not None:
        return _solve_lever(pose, friction_formula(keys))
    answers, causes = [], []
    for friction in (short_shoe_friction, long_shoe_friction):
        is_long = friction is long_shoe_friction
        if is_long and not pose(friction, False).finds("contact_angle_deg"):
            continue
        try:
            found = _solve_lever(pose, friction)
        except NoSolution as cause:
            causes.append(cause)
            continue
        answers += [a for a in found if (a.values.get("contact_angle_deg", 0) > LONG_SHOE_DEG) == is_long]
    if not answers:
        raise causes[0] if causes else NoSolution("the shoe is on the edge of 60°. Give contact_angle.")
    note = f"No contact_angle is given, so the shoe is taken as short: {LONG_SHOE_DEG}° or less."
    return [answer if "contact_angle_deg" in answer.values else answer.noting(note) for answer in answers]


def _solve_lever(pose: Pose, friction: Formula) -> list[Answer]:
    """Whether the shoe locks decides which relations hold, so that is settled first, without the others."""
    if pose(friction, True).finds("locking_ratio"):
        try:
            drafts = pose(friction, True).explore()
        except NoSolution:
            drafts = []  # the full problem names the cause
        if drafts and all(draft.values["locking_ratio"] >= 1 for draft in drafts):
            return [_judged(answer) for answer in pose(friction, True).solve()]
    return [_judged(answer) for answer in pose(friction, False).solve()]


def _judged(answer: Answer) -> Answer:
    ratio = answer.values.get("locking_ratio")
    if ratio is None:
        return answer
    if ratio >= 1:
        answer = answer.warning(
            "The shoe locks itself: in its self-energising direction friction alone jams it on, so no force "
            f"controls the torque. Make shoe_arm longer than {answer.values['shoe_arm_mm'] * ratio:.4g} mm, "
            "or friction_arm shorter."
        )
    elif ratio > _GRABS:
        answer = answer.warning(
            f"The shoe will grab: it locks itself if friction rises by {100 / ratio - 100:.2g} %. "
            "Make shoe_arm longer or friction_arm shorter."
        )
    return answer.labelled(self_locking=ratio >= 1)
