"""A part that is fully described, under a load that is given too. It may carry more than that load."""

from collections.abc import Sequence

from synth.elements.equations.plan import make_plan
from synth.elements.equations.quantities import amount
from synth.elements.equations.relation import Relation
from synth.elements.equations.solution import Answer
from synth.elements.equations.solver import NoSolution, carry_out

CAPACITIES = {
    "torque_nm": "torque_capacity_nm",
    "design_torque_nm": "torque_capacity_nm",
    "power_kw": "power_capacity_kw",
    "design_power_kw": "power_capacity_kw",
}
_SHAFT = frozenset([*CAPACITIES, "rpm", "driver_rpm", "service_factor"])

# Only these set a limit. Without one, a tension that differs from the load simply contradicts it.
_LIMITS = frozenset(
    [
        *("friction", "tension_ratio", "power_per_belt_kw", "rated_power_kw"),
        *("tension_per_width_n_mm", "breaking_load_n"),
    ]
)


def with_spare_capacity(
    relations: Sequence[Relation], start: Answer, keys: Sequence[str], clash: NoSolution
) -> list[Answer]:
    """The part at its limit, where its own givens decide that. Nothing, where they do not.

    Raises `NoSolution`, with the words of the `clash` among the givens, if the limit is below the load.
    """
    part = [each for each in relations if not each.quantities <= _SHAFT]
    load = next((name for each in part for name in each.names if name in CAPACITIES), None)
    if load is None:
        return []
    capacity = CAPACITIES[load]
    apart = tuple(each.renamed({load: capacity}) if each in part else each for each in relations)
    plan = make_plan(apart, frozenset(start.values))
    if load not in plan.sources or not _LIMITS & plan.sources.get(capacity, frozenset()):
        return []
    try:
        answers = carry_out(plan, start, keys)
    except NoSolution:
        return []
    most, asked = max(answer.values[capacity] for answer in answers), answers[0].values[load]
    if most < asked:
        lack = f"it can carry {amount(capacity, most)}, and the load is {amount(load, asked)}"
        raise NoSolution(f"the part is too weak: {lack}. So {clash}", capacity)
    return [
        answer.noting(
            f"It can carry {limit / asked:.3g} times the load of {amount(load, asked)}. The forces are those "
            "at that limit."
        )
        for answer in answers
        if (limit := answer.values[capacity]) >= asked
    ]
