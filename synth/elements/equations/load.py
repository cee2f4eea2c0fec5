"""The torque, power and speed of the shaft that a clutch or brake sits on."""

import math
from typing import ClassVar

from pydantic import Field

from synth.elements.equations.relation import Formula, Relation, formula, product, relations
from synth.elements.equations.solution import Solution
from synth.input.fields import Number, Power, Rpm, Torque
from synth.input.spec import Keys


class ServiceKeys(Keys):
    """The allowance for shock and wear."""

    heading: ClassVar[str] = "Load"

    service_factor: Number | None = Field(None, description="The part is sized for this many times the load.")

    def sized_for(self, load: str) -> str:
        """The quantity that a part's own formulas mean by `torque_nm` or `power_kw`."""
        return load if self.service_factor is None else f"design_{load}"


class LoadKeys(ServiceKeys):
    """Any two of these give the third."""

    heading: ClassVar[str] = "Load"

    torque: Torque | None = Field(None, description="The torque on the shaft.")
    power: Power | None = Field(None, description="The power, which with rpm gives the torque.")
    rpm: Rpm | None = Field(None, description="The speed of the shaft.")


class Loaded(Solution):
    """A part on a shaft. With a service factor, its forces are those of the design torque."""

    torque_nm: float | None = None
    power_kw: float | None = None
    rpm: float | None = None
    service_factor: float | None = None
    design_torque_nm: float | None = None
    torque_capacity_nm: float | None = None
    friction: float | None = None
    pressure_mpa: float | None = None


@formula("power_kw", "P = 2·π·N·T/60000")
def shaft_power_kw(rpm: float, torque_nm: float) -> float:
    """Torque times angular speed.

    >>> round(shaft_power_kw(900, 156.074), 2)  # course notes, example 6.3
    14.71
    """
    return 2 * math.pi * rpm * torque_nm / 60_000


design_torque_nm = product("design_torque_nm", "service_factor", "torque_nm")  # what a part is sized for


def under_load(load: ServiceKeys, *formulas: Formula) -> tuple[Relation, ...]:
    """A part's formulas, joined to the power and the service factor."""
    service = () if load.service_factor is None else relations(design_torque_nm)
    return relations(shaft_power_kw) + service + relations(*formulas, torque_nm=load.sized_for("torque_nm"))
