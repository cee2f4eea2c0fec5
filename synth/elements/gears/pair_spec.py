"""The problem of one gear pair, as `synth size` and textbooks state it."""

import math
from itertools import count
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from synth.core.errors import InputError
from synth.elements.gears.faults import can_run, pair_faults
from synth.elements.gears.form_keys import FormKeys
from synth.elements.gears.geometry import min_teeth_without_undercut
from synth.elements.gears.involute import PairGeometry
from synth.elements.gears.materials import elastic_coefficient
from synth.elements.gears.mesh import shaft_misalignment
from synth.elements.gears.rating.basis import Basis
from synth.elements.gears.rating.methods import METHODS
from synth.elements.gears.settings import (
    DEFAULT_MIN_RIM,
    Hardness,
    MaterialName,
    Rim,
    SizingKeys,
    Strength,
    gear_material,
)
from synth.input.fields import Count, Length, Many, Number, Rpm, Torque, Unit, meshing_counts
from synth.input.spec import Spec

_INCH_MM = 25.4
_RATIO_TOLERANCE = 0.01
_TOOTH_SIZE_KEYS = ("module", "diametral_pitch", "circular_pitch", "pitch_diameter")

_Size = Annotated[Length, Field(ge=0.1, le=100_000)]
_Teeth = Annotated[Many[Annotated[Count, Field(ge=4, le=10_000)]], BeforeValidator(meshing_counts)]


def diametral_pitch_per_inch(module_mm: float) -> float:
    """Teeth to an inch of pitch diameter. The same division turns a diametral pitch into a module.

    >>> diametral_pitch_per_inch(3.175)
    8.0
    """
    return _INCH_MM / module_mm


class _TextbookKeys(SizingKeys):
    """What a textbook problem may give in place of our tables and materials."""

    heading: ClassVar[str] = "Given values"
    contact_keys: ClassVar[tuple[str, ...]] = (
        *SizingKeys.contact_keys,
        "mate_contact_strength",
        "elastic_coefficient",
    )

    form_factor: Many[Annotated[Number, Field(ge=0.01, le=1)]] | None = Field(
        None, description="Y or J in place of the table's: one for the smaller gear, or one for each gear."
    )
    elastic_coefficient: Annotated[Number, Field(ge=1, le=1000)] | None = Field(
        None, description="Cp in √MPa, in place of the materials'. Steel on steel is 189.8."
    )
    mate_material: MaterialName | None = Field(
        None, description="Material of the driven gear, if it differs."
    )
    mate_hardness: Hardness | None = Field(None, description="Hardness of the driven gear.")
    mate_strength: Strength | None = Field(None, description="Bending strength of the driven gear.")
    mate_contact_strength: Strength | None = Field(
        None, description="Allowable contact stress of the driven gear."
    )

    def _mate(self) -> dict[str, str | float | None]:
        """The driven gear's part of the basis. With no material of its own, it starts from the driver's."""
        own = self.material, self.hardness, self.strength, self.contact_strength
        mate = self.mate_material, self.mate_hardness, self.mate_strength, self.mate_contact_strength
        if not any(mate):
            return {}
        if self.mate_material is None:
            strengths = (None, None) if self.mate_hardness else own[2:]
            mate = own[0], mate[1] or own[1], mate[2] or strengths[0], mate[3] or strengths[1]
        material, keys = gear_material(self.method, *mate, prefix="mate_")
        if METHODS[self.method].checks_contact:
            driver, _ = gear_material(self.method, *own)
            keys["elastic_coefficient_sqrt_mpa"] = elastic_coefficient(driver, material)
        return keys


class GearPairSpec(Spec, FormKeys, _TextbookKeys):
    """One pair to size or rate, or one or two gears whose geometry is wanted."""

    kind: Literal["gear-pair"] = "gear-pair"
    teeth: _Teeth = Field(
        (), description="Teeth of the driver and the driven gear, as 18,27; or of one gear."
    )
    ratio: Annotated[Number, Field(ge=0.01, le=100)] | None = Field(
        None, description="Driver speed / driven speed. Chooses the teeth, or the mate of a given driver."
    )
    rpm: Annotated[Rpm, Field(ge=0.001, le=1e6)] | None = Field(None, description="Speed of the driver.")
    torque: Annotated[Torque, Field(ge=1e-6, le=1e9)] | None = Field(
        None, description="Torque on the driver, in place of power."
    )
    circular_pitch: Annotated[Length, Field(ge=0.01, le=1000)] | None = Field(
        None, description="Tooth to tooth along the pitch circle, in place of a module."
    )
    pitch_diameter: _Size | None = Field(None, description="That of the first gear, in place of a module.")
    face_width: _Size | None = Field(
        None, description="Use this width. With a module, the pair is only rated."
    )
    bore: Many[Annotated[float, Field(ge=0, le=100_000), Unit("mm")]] | None = Field(
        None, description="Bores of the driver and the driven gear, or the driver's alone, to check the rims."
    )
    min_rim: Rim = Field(DEFAULT_MIN_RIM, description="Least rim between roots and bore, in tooth depths.")
    bearing_span: _Size | None = Field(None, description="Of the pinion's shaft, for KHβ under iso6336.")
    pinion_offset: Annotated[float, Field(ge=0, le=100_000), Unit("mm")] | None = Field(
        None, description="From the middle of that span to the middle of the pinion: by default 0."
    )
    shaft_diameter: _Size | None = Field(None, description="Of the pinion's shaft: by default its bore.")

    @model_validator(mode="after")
    def _take_diametral_pitch(self) -> Self:
        """A pair's result repeats the pitch as it was given, and `module_mm` converts it."""
        return self

    @model_validator(mode="after")
    def _choose_teeth(self) -> Self:
        if self.ratio is None and "teeth" not in self.model_fields_set:
            raise InputError(
                "teeth is missing. Give the driver's and the driven gear's, or a ratio.", "teeth"
            )
        if self.ratio is not None and len(self.teeth) < 2:
            self.settle(teeth=self._teeth_for(self.ratio))
            if not 4 <= min(self.teeth) <= max(self.teeth) <= 10_000:
                message = f"ratio = {self.ratio:g} needs teeth of {self.teeth[0]}/{self.teeth[1]}"
                raise InputError(f"{message}, and a gear has 4 to 10000.", "ratio")
        return self

    def _teeth_for(self, ratio: float) -> tuple[int, int]:
        """Those that fill the centres; or else the least pinion, free of undercut, that comes within 1 %."""
        if self.teeth:
            return self.teeth[0], round(self.teeth[0] * ratio)
        if self.centre_distance and not self.pitch_diameter and (module := self.module_mm()):
            across = 2 * self.centre_distance * math.cos(math.radians(self.helix_angle)) / module
            span, sign = math.floor(round(across, 9)), -1 if self.internal and ratio > 1 else 1
            driver = round(span / (ratio + sign))
            return driver, span - sign * driver
        steep, fewest = max(ratio, 1 / ratio), min_teeth_without_undercut(self.pressure_angle)
        pinion = next(z for z in count(fewest) if abs(round(z * steep) / (z * steep) - 1) <= _RATIO_TOLERANCE)
        return (pinion, round(pinion * steep)) if ratio >= 1 else (round(pinion * steep), pinion)

    @model_validator(mode="after")
    def _check_lists(self) -> Self:
        if not 1 <= len(self.teeth) <= 2:
            raise InputError(f"teeth = {list(self.teeth)}: give one gear or two, such as 18,27.", "teeth")
        for key in ("form_factor", "bore"):
            values = getattr(self, key)
            if values is not None and not 1 <= len(values) <= len(self.teeth):
                raise InputError(
                    f"{key} = {list(values)}: give one value, or one for each gear in teeth.", key
                )
        return self

    @model_validator(mode="after")
    def _check_pair(self) -> Self:
        for alternatives in (_TOOTH_SIZE_KEYS, ("power", "torque")):
            given = [key for key in alternatives if getattr(self, key) is not None]
            if len(given) > 1:
                both = " and ".join(f"{key} = {getattr(self, key):g}" for key in given)
                raise InputError(f"{both} say the same thing. Keep one.", given[-1])
        loaded = self.power is not None or self.torque is not None
        if not loaded and self.module_mm() is None:
            raise InputError(
                "power is missing. Give power and rpm to size the pair; or for its geometry, a module, "
                "diametral_pitch, circular_pitch or pitch_diameter.",
                "power",
            )
        if self.rpm is None and loaded:
            raise InputError("rpm is missing. Give the speed of the driver, which a rating needs.", "rpm")
        return self

    @model_validator(mode="after")
    def _check_shaft(self) -> Self:
        for key in ("bearing_span", "pinion_offset", "shaft_diameter"):
            if (value := getattr(self, key)) is None:
                continue
            if self.method != "iso6336" or self.face_load_factor:
                message = "only method iso6336 uses it, and only with no face_load_factor."
                raise InputError(f"{key} = {value:g}: {message} Leave it out.", key)
            if self.bearing_span is None:
                raise InputError(f"bearing_span is missing. {key} needs it.", "bearing_span")
        if self.bearing_span and not self._shaft_mm():
            raise InputError(
                "shaft_diameter is missing. bearing_span needs it, or the pinion's bore.", "shaft_diameter"
            )
        return self

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        self.check_form(self.teeth, self.module_mm())
        rated = self.power or self.torque or (self.face_width and self.rpm)
        if rated and self.internal:
            raise InputError("internal = true: a ring's teeth are not rated. Leave out the load.", "internal")
        pair = self.pair()
        if rated and (any(pair.shifts) or self.helix_angle) and not can_run(pair):
            faults = " ".join(fault.message for fault in pair_faults(pair))
            key = "centre_distance" if self.centre_distance else "profile_shift"
            raise InputError(f"{key}: teeth that cannot run are not rated. {faults}", key)
        return self

    def pair(self) -> PairGeometry:
        """The geometry in modules. A single gear meets its twin."""
        return self.form(self.teeth, self.module_mm(), self.pressure_angle)

    def misalignment_urad_per_n(self) -> float | None:
        """That of the pinion's shaft, if it is given."""
        if self.bearing_span is None:
            return None
        return float(shaft_misalignment(self.bearing_span, self.pinion_offset or 0, self._shaft_mm()))

    def _shaft_mm(self) -> float:
        return self.shaft_diameter or (*(self.bore or ()), 0.0, 0.0)[self.teeth.index(min(self.teeth))]

    def module_mm(self) -> float | None:
        """The module, in whichever way it was given."""
        if self.diametral_pitch is not None:
            return diametral_pitch_per_inch(self.diametral_pitch)
        if self.circular_pitch is not None:
            return self.circular_pitch / math.pi
        if self.pitch_diameter is not None:
            return self.pitch_diameter * math.cos(math.radians(self.helix_angle)) / self.teeth[0]
        return self.module

    def given_modules_mm(self) -> list[float]:
        """In whichever way it was given."""
        return [module] if self.min_module and self.teeth and (module := self.module_mm()) else []

    def basis(self) -> Basis:
        """The basis of the sizing keys, with the given values laid over it."""
        changes = self._mate()
        if self.elastic_coefficient is not None:
            changes["elastic_coefficient_sqrt_mpa"] = self.elastic_coefficient
        if self.form_factor and len(self.form_factor) > 1:
            changes |= {"form_factor": self.form_factor[0], "mate_form_factor": self.form_factor[1]}
        elif self.form_factor and self.teeth:
            for key, teeth in (("form_factor", self.teeth[0]), ("mate_form_factor", self.teeth[-1])):
                changes[key] = self.form_factor[0] if teeth == min(self.teeth) else None
        return super().basis().model_copy(update=changes)
