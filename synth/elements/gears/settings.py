"""The keys that say how teeth and shafts are sized, and what they come to once defaults are filled in."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from synth.core.errors import InputError
from synth.elements.gears.materials import ISO_MATERIALS, Material, Method, elastic_coefficient, find_material
from synth.elements.gears.rating.basis import Basis, Finish
from synth.elements.gears.rating.method import RatingMethod
from synth.elements.gears.rating.methods import METHODS
from synth.input.fields import Angle, Choice, Number, Power, Share, Stress, Unit, Whole
from synth.input.spec import Keys
from synth.input.units import read_module, read_quantity

DEFAULT_MIN_RIM = 1.2
_DEFAULT_CONTACT_SAFETY = 1.2
_MIN_FACE_MODULES, _MAX_FACE_MODULES = 3 * math.pi, 5 * math.pi


def _likely_efficiency(share: float) -> float:
    if not 0.1 <= share <= 1:
        raise ValueError("must be from 0.1 to 1, or a percentage such as '98 %'")
    return share


def _diametral_pitch(value: object) -> float:
    return read_quantity(re.sub(r"(?i) ?d\.?p\.?\s*$", "", value) if isinstance(value, str) else value, "")


MaterialName = Annotated[
    str,
    BeforeValidator(lambda name: str(name) if isinstance(name, int) else name),  # as in material = 4140
    AfterValidator(lambda name: find_material(name).name),
]
Hardness = Annotated[float, Field(ge=110, le=570), Unit("HB")]
Strength = Annotated[Stress, Field(ge=1, le=10_000)]
Factor = Annotated[Number, Field(ge=1, le=100)]
Module = Annotated[float, Field(ge=0.01, le=1000), Unit("mm", read_module)]
Rim = Annotated[float, Field(ge=0, le=100), Unit("")]
_FaceModules = Annotated[Number, Field(ge=0.1, le=100)]


class SizingKeys(Keys):
    """How gears are sized for strength."""

    heading: ClassVar[str] = "Sizing"
    contact_keys: ClassVar[tuple[str, ...]] = ("contact_strength", "contact_safety")

    power: Annotated[Power, Field(ge=1e-6, le=1e6)] | None = Field(
        None, description="Power put in. Gears are sized when it is given."
    )
    method: Choice[Method] = Field(
        "agma",
        description="agma: bending fatigue with J and a velocity factor, and contact stress. "
        "lewis: static bending with Y. iso6336: pitting and root bending after ISO 6336.",
    )
    material: MaterialName | None = Field(
        None,
        description="Gear material, by part of its name. For agma: carburised 1 (the default) or 2, "
        "through-hardened 1 or 2, nitrided, grey iron 30, ductile iron. For lewis: 4140 (the default), 1020, "
        "1045 hot, 1045 cold, grey iron 180. For iso6336: case-hardened (the default), induction, "
        "alloy, carbon, mild, nitriding, QT, nitrocarburised, nodular, grey iron MQ; "
        "add ML or ME for that quality.",
    )
    hardness: Hardness | None = Field(
        None,
        description="Hardness of a material whose strength depends on it: by default 300 HB for agma, and "
        "the middle of its range for iso6336. Given alone, it selects a through-hardened steel.",
    )
    strength: Strength | None = Field(
        None,
        description="Bending strength, in place of the material's: a fatigue allowable for agma, "
        "a static strength for lewis, σFlim for iso6336.",
    )
    contact_strength: Strength | None = Field(
        None,
        description="Allowable contact stress for agma or σHlim for iso6336, in place of the material's.",
    )
    safety: Factor | None = Field(
        None, description="Safety factor in bending: by default 1.5, or 4 for lewis."
    )
    contact_safety: Factor | None = Field(
        None, description="Safety factor on contact stress: by default 1.2, which is 1.44 on load."
    )
    finish: Choice[Finish] | None = Field(
        None,
        description="How the teeth are made, which picks Barth's velocity factor: by default hobbed for "
        "agma, and no such factor for lewis.",
    )
    pressure_angle: Annotated[Angle, Field(ge=10, le=30)] = Field(
        20, description="Of full-depth teeth; the normal one if they are helical. From 10 to 30."
    )
    service_factor: Factor = Field(1, description="Multiplies the load, for shock and overload: ISO's KA.")
    velocity_factor: Factor | None = Field(
        None,
        description="Kv in place of the method's. It multiplies the load, so invert a book's value below 1.",
    )
    face_load_factor: Factor | None = Field(
        None, description="KHβ for iso6336, in place of that from the shafts and the accuracy."
    )
    crowning: bool | None = Field(
        None, description="Crown the teeth, which lowers KHβ, for iso6336. It halves the misalignment."
    )
    accuracy_class: Annotated[Whole, Field(ge=3, le=11)] | None = Field(
        None, description="ISO 1328 class, for iso6336 and for tolerances: by default 7."
    )
    life: Annotated[float, Field(ge=0.001, le=1e7), Unit("h")] | None = Field(
        None, description="Hours in service: by default 20000. Of the gear methods, only iso6336 reads it."
    )
    oil_viscosity: Annotated[Number, Field(ge=10, le=500)] | None = Field(
        None, description="In mm²/s at 40 °C, which is the ISO VG number, for iso6336: by default 46."
    )
    flank_roughness: Annotated[Number, Field(ge=0.5, le=40)] | None = Field(
        None, description="Rz in µm, about 6 Ra, for iso6336: by default 4.8, as ground."
    )
    efficiency: Annotated[Share, AfterValidator(_likely_efficiency)] = Field(
        1, description="Share of the power that each mesh passes on, as 0.98 or 98%."
    )
    module: Module | None = Field(
        None, description="Use this module, as 2.5 or 10dp, rather than the least that is enough."
    )
    diametral_pitch: Annotated[float, Field(ge=0.03, le=2500), Unit("", _diametral_pitch)] | None = Field(
        None, description="Teeth to an inch of pitch diameter, in place of a module."
    )
    min_module: Annotated[Module, Field(le=50)] | None = Field(None, description="Use no smaller module.")
    module_series: Whole = Field(
        1, ge=1, le=2, description="1: ISO 54 series I modules. 2: series II as well."
    )
    uniform_size: bool = Field(False, description="One module and face width throughout, not one a stage.")
    min_face_modules: _FaceModules | None = Field(
        None,
        description="Least face width, in modules: by default 3π, or 0.6 of the greatest if that is less.",
    )
    max_face_modules: _FaceModules | None = Field(
        None, description="Greatest face width, in modules: by default 5π. Machine tools often keep to 10."
    )

    @model_validator(mode="after")
    def _take_diametral_pitch(self) -> Self:
        if self.diametral_pitch is not None:
            self.restate("diametral_pitch", "module", read_module(f"{self.diametral_pitch!r} dp"))
        return self

    @model_validator(mode="after")
    def _check_sizing(self) -> Self:
        for key in self.contact_keys:
            if not METHODS[self.method].checks_contact and (value := getattr(self, key)) is not None:
                message = f"{key} = {value:g}: method {self.method} checks bending only."
                raise InputError(f"{message} Leave it out, or use agma.", key)
        for key in METHODS[self.method].unused_keys:
            if value := getattr(self, key, None):
                others = " or ".join(name for name, other in METHODS.items() if key not in other.unused_keys)
                shown = list(value) if isinstance(value, tuple) else str(value).lower()
                message = f"{key} = {shown}: method {self.method} does not use it."
                raise InputError(f"{message} Leave it out, or use {others}.", key)
        if (given := min(self.given_modules_mm(), default=math.inf)) < (self.min_module or 0):
            message = f"min_module = {self.min_module:g} is above the module that is given, {given:.4g}."
            raise InputError(f"{message} Keep one.", "min_module")
        basis = self.basis()
        if basis.min_face_modules > basis.max_face_modules:
            raise InputError(
                f"min_face_modules = {basis.min_face_modules:g} is above max_face_modules = "
                f"{basis.max_face_modules:g}. Lower the one or raise the other.",
                "min_face_modules",
            )
        return self

    def given_modules_mm(self) -> Sequence[float]:
        """Those that sizing may not choose."""
        return [self.module] if self.module else []

    def rating(self) -> RatingMethod:
        """The method, on this basis."""
        return METHODS[self.method](self.basis())

    def basis(self) -> Basis:
        """These keys with every default and material figure filled in."""
        return _basis(_basis_values(self))


def gear_material(
    method: Method,
    name: str | None,
    hardness: float | None,
    strength: float | None,
    contact_strength: float | None,
    prefix: str = "",
) -> tuple[Material, dict[str, str | float | None]]:
    """A gear's material, and its keys in a `Basis`. `prefix` opens the names of those keys and the spec's."""
    rating = METHODS[method]
    default = rating.hardness_material if hardness else rating.default_material
    material = find_material(name) if name else default
    all_given = strength is not None and (not rating.checks_contact or contact_strength is not None)
    if method == "iso6336" and not material.treatment:  # its life curves go by the kind of material
        names = ", ".join(each.name for each in ISO_MATERIALS if each.name.endswith("MQ"))
        raise InputError(
            f"{prefix}material = '{name}' is for method {material.method}. For {method} use one of {names}.",
            f"{prefix}material",
        )
    if material.method != method and not all_given:
        needed = f"{prefix}strength" + (f" and {prefix}contact_strength" if rating.checks_contact else "")
        raise InputError(
            f"{prefix}material = '{name}' has {METHODS[material.method].strength_kind}, and method "
            f"{method} needs {rating.strength_kind}. Use method {material.method}, or give {needed}.",
            f"{prefix}material",
        )
    if hardness is not None and not material.takes_hardness:
        raise InputError(
            f"{prefix}hardness = {hardness:g} does not change the strength of {material.name}. Leave it out, "
            "or use a through-hardened or nitrided steel with method agma or iso6336.",
            f"{prefix}hardness",
        )
    least, most = material.hardness_range
    if hardness is not None and not least <= hardness <= most:
        raise InputError(
            f"{prefix}hardness = {hardness:g}: must be from {least} to {most} for {material.name}.",
            f"{prefix}hardness",
        )
    bending, contact = material.strengths_mpa(hardness or material.default_hardness)
    uses_hardness = material.takes_hardness and not all_given
    return material, {
        f"{prefix}material": "given strength" if all_given and not name else material.name,
        f"{prefix}hardness_hb": hardness or material.default_hardness if uses_hardness else None,
        f"{prefix}strength_mpa": strength or bending,
        f"{prefix}contact_strength_mpa": contact_strength or contact if rating.checks_contact else None,
        f"{prefix}treatment": material.treatment if material.method == method else None,
    }


_BASIS_KEYS = [key for key in SizingKeys.model_fields if key not in ("power", "module")]
_basis_values = attrgetter(*_BASIS_KEYS)


@lru_cache(maxsize=64)  # searches ask for the same basis thousands of times
def _basis(values: tuple[Any, ...]) -> Basis:
    keys = SizingKeys.model_construct(**dict(zip(_BASIS_KEYS, values, strict=True)))
    rating, widest = METHODS[keys.method], keys.max_face_modules or _MAX_FACE_MODULES
    material, strengths = gear_material(
        keys.method, keys.material, keys.hardness, keys.strength, keys.contact_strength
    )
    found: dict[str, object] = {
        "method": keys.method,
        "safety": keys.safety or rating.default_safety,
        "finish": None if keys.velocity_factor else keys.finish or rating.default_finish,
        "velocity_factor": keys.velocity_factor,
        "face_load_factor": keys.face_load_factor,
        "pressure_angle_degrees": keys.pressure_angle,
        "service_factor": keys.service_factor,
        "efficiency": keys.efficiency,
        "min_face_modules": keys.min_face_modules or min(_MIN_FACE_MODULES, widest * 3 / 5),
        "max_face_modules": widest,
    }
    if rating.checks_contact:
        found["elastic_coefficient_sqrt_mpa"] = elastic_coefficient(material, material)
        found["contact_safety"] = keys.contact_safety or _DEFAULT_CONTACT_SAFETY
    own = {
        "crowning": keys.crowning,
        "accuracy_class": keys.accuracy_class,
        "life_h": keys.life,
        "oil_viscosity_mm2_s": keys.oil_viscosity,
        "flank_roughness_um": keys.flank_roughness,
    }
    found |= {key: own[key] or usual for key, usual in rating.own_defaults}
    return Basis.model_validate(found | strengths)
