"""Gear and shaft materials. The figures come from secondary sources, not from the standards.

Allowables are those of AGMA 2001 for 10⁷ cycles and 99 % reliability, as transcribed in r3kste/pydome.
Static strengths are from mechanicalc.com for the steels and ME 308, example 5.4, for the iron.
The limits of ISO 6336-5:2016, table 1, are from two public transcriptions that agree.
"""

import math
import re
from dataclasses import dataclass
from typing import Literal

Method = Literal["lewis", "agma", "iso6336"]
Treatment = Literal[
    "surface-hardened",
    "through-hardened",
    "normalised",
    "nitrided",
    "nitrocarburised",
    "nodular iron",
    "grey iron",
]


@dataclass(frozen=True)
class Material:
    """Strengths for one method only: static ones go with Y, allowables with J, and limits with ISO 6336."""

    name: str
    method: Method
    bending_mpa: float
    contact_mpa: float | None = None
    bending_per_hb: float = 0.0
    contact_per_hb: float = 0.0
    elastic_modulus_mpa: float = 206_000
    poisson: float = 0.3
    brittle: bool = False
    treatment: Treatment | None = None
    hardness_range: tuple[float, float] = (150, 450)

    @property
    def default_hardness(self) -> float:
        """The middle of the range."""
        return sum(self.hardness_range) / 2

    @property
    def takes_hardness(self) -> bool:
        """Whether the strengths depend on the Brinell hardness."""
        return self.bending_per_hb > 0

    def strengths_mpa(self, hardness_hb: float) -> tuple[float, float | None]:
        """Bending and contact strength, each a straight line in the hardness.

        >>> find_material("through-hardened 1").strengths_mpa(300)
        (248.2, 866.6)
        """
        bending = round(self.bending_mpa + self.bending_per_hb * hardness_hb, 6)
        if self.contact_mpa is None:
            return bending, None
        return bending, round(self.contact_mpa + self.contact_per_hb * hardness_hb, 6)


CARBURISED = Material("carburised grade 1", "agma", 379, 1241)
THROUGH_HARDENED = Material("through-hardened grade 1", "agma", 88.3, 200.6, 0.533, 2.22)
AISI_4140 = Material("AISI 4140 normalised", "lewis", 621)

MATERIALS = (
    CARBURISED,
    Material("carburised grade 2", "agma", 448, 1551),
    THROUGH_HARDENED,
    Material("through-hardened grade 2", "agma", 113.1, 236.5, 0.703, 2.406),
    Material("nitrided grade 1", "agma", 83.8, 1034, 0.567),
    Material("grey iron class 30", "agma", 59, 480, elastic_modulus_mpa=100_000, poisson=0.26, brittle=True),
    Material("ductile iron 80-55-06", "agma", 150, 580, elastic_modulus_mpa=169_000, poisson=0.28),
    # A static strength is the yield point of a steel, and the ultimate strength of a brittle iron.
    Material("AISI 1020 hot rolled", "lewis", 221),
    Material("AISI 1045 hot rolled", "lewis", 310),
    Material("AISI 1045 cold worked", "lewis", 552),
    AISI_4140,
    Material("grey iron BS 180", "lewis", 180, elastic_modulus_mpa=100_000, poisson=0.26, brittle=True),
)


def _limits(
    name: str,
    treatment: Treatment,
    hardness_range: tuple[float, float],
    **grades: tuple[float, float, float, float],
) -> list[Material]:
    """Each quality grade, from A and B of σHlim and then of σFlim, which are A × hardness + B."""
    irons = {"grey iron": (100_000, 0.26), "nodular iron": (169_000, 0.28)}
    elastic = irons.get(treatment, (206_000, 0.3))
    return [
        Material(f"{name} {grade}", "iso6336", b_f, b_h, a_f, a_h, *elastic, False, treatment, hardness_range)
        for grade, (a_h, b_h, a_f, b_f) in grades.items()
    ]


# fmt: off
ISO_MATERIALS = (
    *_limits("case-hardened", "surface-hardened", (660, 800),
             ML=(0, 1300, 0, 312), MQ=(0, 1500, 0, 425), ME=(0, 1650, 0, 525)),
    *_limits("induction-hardened", "surface-hardened", (500, 570),
             ML=(0.740, 602, 0.305, 76), MQ=(0.541, 882, 0.138, 290), ME=(0.505, 1013, 0.271, 237)),
    *_limits("through-hardened alloy", "through-hardened", (200, 360),
             ML=(1.313, 188, 0.423, 104), MQ=(1.313, 373, 0.425, 187), ME=(2.213, 260, 0.358, 231)),
    *_limits("through-hardened carbon", "through-hardened", (135, 210),
             ML=(0.963, 283, 0.250, 108), MQ=(0.925, 360, 0.240, 163), ME=(0.838, 432, 0.283, 202)),
    *_limits("normalised mild steel", "normalised", (110, 210), MQ=(1.000, 190, 0.455, 69)),
    *_limits("nitriding steel", "nitrided", (650, 900),
             ML=(0, 1125, 0, 270), MQ=(0, 1250, 0, 420), ME=(0, 1450, 0, 468)),
    *_limits("nitrided QT steel", "nitrided", (450, 650),
             ML=(0, 788, 0, 258), MQ=(0, 998, 0, 363), ME=(0, 1217, 0, 432)),
    *_limits("nitrocarburised", "nitrocarburised", (300, 450), MQ=(1.167, 425, 0.653, 94)),
    *_limits("nodular iron", "nodular iron", (175, 300), MQ=(1.434, 211, 0.350, 119)),
    *_limits("grey iron", "grey iron", (150, 240), MQ=(1.033, 132, 0.256, 8)),
)
# fmt: on
_BY_NAME = {material.name: material for material in (*MATERIALS, *ISO_MATERIALS)}
CASE_HARDENED, THROUGH_HARDENED_ALLOY = _BY_NAME["case-hardened MQ"], _BY_NAME["through-hardened alloy MQ"]
_FILLERS = {"steel", "cast", "grade"}


def _words(name: str) -> set[str]:
    british = name.lower().replace("ized", "ised").replace("gray", "grey")
    return set(re.findall(r"[^\W\d_]+|\d+", british)) - _FILLERS


def find_material(name: str) -> Material:
    """The one material whose name has all these words, in any case and either spelling.

    Those of ISO 6336-5 are tried last, and are of grade MQ unless another is named.

    >>> find_material("Carburized-2").name, find_material("4140").name
    ('carburised grade 2', 'AISI 4140 normalised')
    """
    if name in _BY_NAME:
        return _BY_NAME[name]
    words = _words(name)
    graded = words if words & {"ml", "mq", "me"} else words | {"mq"}
    plain = [material for material in MATERIALS if words <= _words(material.name)]
    limits = [material for material in ISO_MATERIALS if graded <= _words(material.name)]
    if len(found := plain or limits) == 1:
        return found[0]
    usual = [material for material in ISO_MATERIALS if material.name.endswith("MQ")]
    names = ", ".join(material.name for material in plain + limits or [*MATERIALS, *usual])
    fault = "fits several materials" if found else "is not a known material"
    raise ValueError(f"{fault}. Use one of {names}")


def elastic_coefficient(first: Material, second: Material) -> float:
    """Cp = √(1 / π((1 − ν₁²)/E₁ + (1 − ν₂²)/E₂)), in √MPa, for two elastic solids (Shigley, example 14-3).

    >>> round(elastic_coefficient(CARBURISED, CARBURISED), 1)  # steel on steel
    189.8
    """
    compliance = sum((1 - each.poisson**2) / each.elastic_modulus_mpa for each in (first, second))
    return 1 / math.sqrt(math.pi * compliance)
