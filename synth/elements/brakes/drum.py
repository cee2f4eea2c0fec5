"""The drum and shoes that brakes and centrifugal clutches share."""

from typing import Annotated

from pydantic import Field

from synth.elements.equations.load import Loaded
from synth.elements.equations.relation import product
from synth.input.fields import Angle, Length, Number, Stress, Unit
from synth.input.spec import Keys

Offset = Annotated[float, Field(ge=0), Unit("mm")]
"""A length that may be zero."""


class DrumKeys(Keys):
    """The keys of any shoe on a drum."""

    drum_diameter: Length | None = Field(None, description="At the rubbing face.")
    friction: Number | None = Field(None, description="The coefficient of friction.")
    contact_angle: Annotated[Angle, Field(le=180)] | None = Field(
        None, description="The whole angle that one shoe covers."
    )
    pressure: Stress | None = Field(None, description="The pressure on the lining, which sets the width.")
    shoe_width: Length | None = Field(None, description="Along the drum's axis.")


class Drum(Loaded):
    """The values of any shoe on a drum."""

    drum_diameter_mm: float | None = None
    contact_angle_deg: float | None = None
    normal_force_n: float | None = None
    shoe_length_mm: float | None = None
    shoe_width_mm: float | None = None


# Mean pressure times the area of a shoe: course notes, brake problem 6.
bearing_force_n = product("normal_force_n", "pressure_mpa", "shoe_length_mm", "shoe_width_mm")
