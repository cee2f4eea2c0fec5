"""Numbers with units, as engineers type them."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from synth.core.errors import suggestion
from synth.core.exact import exact
from synth.input.numbers import SUPERSCRIPTS, Unquoted, in_range, split_fraction, split_number, tidy

_INCH_MM = 25.4
_FOOT_MM = 304.8
_POUND_KG = 0.45359237
_KGF_N = 9.80665
_POUND_N = _POUND_KG * _KGF_N
_PSI_MPA = _POUND_N / _INCH_MM**2

# For each unit that plain numbers are in: what it measures, then spellings and what one of each is worth.
# A spelling has no spaces, points or powers (see `_bare`). Messages offer the first of each group.
QUANTITIES: dict[str, tuple[str, dict[str, float]]] = {
    "": ("a plain number", {}),
    "%": ("a percentage", {"% percent pct": 1}),
    "mm": (
        "a length",
        {
            "mm millimetre millimetres millimeter millimeters": 1,
            "cm": 10,
            "m metre metres meter meters": 1000,
            "in inch inches \" ''": _INCH_MM,
            "ft foot feet '": _FOOT_MM,
            "µm μm um": 0.001,
        },
    ),
    "mm²": ("an area", {"mm2 sqmm": 1, "cm2 sqcm": 100, "m2 sqm": 1e6, "in2 sqin": _INCH_MM**2}),
    "rpm": (
        "a speed of rotation",
        {
            "rpm 1/min /min min-1 r/min rev/min revs/min U/min tr/min": 1,
            "rev/s rps r/s": 60,
            "rad/s rad/sec": 30 / math.pi,
            "rev/h rph r/h rev/hr rev/hour revs/h revs/hour": 1 / 60,
            "rev/day revs/day": 1 / 1440,
        },
    ),
    "m/s": (
        "a linear speed",
        {
            "m/s m/sec ms-1": 1,
            "m/min mmin-1 mpm": 1 / 60,
            "ft/min fpm sfm sfpm": _FOOT_MM / 60_000,
            "ft/s fps": _FOOT_MM / 1000,
            "km/h": 1 / 3.6,
            "mm/s": 0.001,
        },
    ),
    "kW": (
        "a power",
        {
            "kW kilowatt kilowatts": 1,
            "W watt watts": 0.001,
            "hp bhp horsepower": 550 * _POUND_N * _FOOT_MM / 1e6,
            "PS CV ch": 75 * _KGF_N / 1000,
            "MW": 1000,
            "mW": 1e-6,
        },
    ),
    "N": (
        "a force",
        {
            "N newton newtons": 1,
            "kN": 1000,
            "lbf lb lbs": _POUND_N,
            "kgf kp": _KGF_N,
            "daN": 10,
            "MN": 1e6,
            "mN": 0.001,
        },
    ),
    "N·m": (
        "a torque",
        {
            "Nm": 1,
            "kNm": 1000,
            "Nmm": 0.001,
            "lbfft lbft ftlbf ftlb ftlbs": _POUND_N * _FOOT_MM / 1000,
            "lbfin lbin inlbf inlb inlbs": _POUND_N * _INCH_MM / 1000,
            "kgfm kpm": _KGF_N,
            "kgfcm": _KGF_N / 100,
            "Ncm": 0.01,
            "daNm": 10,
            "MNm": 1e6,
            "mNm": 0.001,
        },
    ),
    "N/mm": (
        "a force per length",
        {"N/mm kN/m": 1, "N/m": 0.001, "lbf/in lb/in": _POUND_N / _INCH_MM, "N/cm": 0.1, "kN/mm": 1000},
    ),
    "MPa": (
        "a stress",
        {
            "MPa N/mm2 Nmm-2 MN/m2": 1,
            "GPa kN/mm2 GN/m2": 1000,
            "kPa kN/m2": 0.001,
            "psi lbf/in2 lb/in2": _PSI_MPA,
            "ksi kpsi": 1000 * _PSI_MPA,
            "bar": 0.1,
            "Pa N/m2": 1e-6,
            "Mpsi": 1e6 * _PSI_MPA,
            "N/cm2": 0.01,
            "kgf/mm2 kp/mm2 kg/mm2": _KGF_N,
            "kgf/cm2 kp/cm2 kg/cm2": _KGF_N / 100,
        },
    ),
    "HB": ("a Brinell hardness", {"HB BHN HBW HBS Brinell": 1}),
    "tpi": ("threads to the inch", {"tpi threads/in threads/inch": 1}),
    "dp": ("a diametral pitch", {"dp P diametralpitch teeth/in teeth/inch": 1}),
    "module": ("a module", {"module modules mod": 1}),
    "degrees": ("an angle", {"deg ° º ˚ degree degrees": 1, "rad radian radians": 180 / math.pi}),
    "h": ("a life", {"h hr hrs hour hours": 1}),
    "kg": ("a mass", {"kg": 1, "g": 0.001, "lb lbs lbm": _POUND_KG}),
    "kg/m": ("a mass per length", {"kg/m": 1, "g/m": 0.001, "lb/ft": _POUND_KG * 1000 / _FOOT_MM}),
    "kg/m³": (
        "a density",
        {"kg/m3": 1, "g/cm3 kg/dm3 Mg/m3 t/m3": 1000, "lb/in3": _POUND_KG * 1e9 / _INCH_MM**3},
    ),
    "s": (
        "a time",
        {"s sec secs second seconds": 1, "min mins minute minutes": 60, "h hr hour hours": 3600, "ms": 0.001},
    ),
}

QUANTITIES["m/min"] = (
    "a linear speed",
    {names: 60 * worth for names, worth in QUANTITIES["m/s"][1].items()},
)
UNITS = {
    unit: {spelling: worth for spellings, worth in groups.items() for spelling in spellings.split()}
    for unit, (_, groups) in QUANTITIES.items()
}

# `1440/720 rpm` and `10/5 hp` are two-speed motors, so only these units go with fractions, and only
# inches with one above 1.
_IN_FRACTIONS = {UNITS["mm"]["in"], UNITS["mm"]["ft"], UNITS["kW"]["hp"]}
_FRACTION = re.compile(r"[-+]?(?:\d{1,6}[ -])?(\d{1,3}) ?/ ?(\d{1,3}) ?([^\d.,:/ ].*)")

# The units whose values run to thousands, and how many digits then come before the mark.
_THOUSANDS = {
    (unit, UNITS[unit][spelling]): digits
    for unit, spellings in {
        "rpm": {"rpm": 2},
        "kW": {"W": 3},
        "N": {"N": 2, "lbf": 2, "kgf": 1},
        "N·m": {"Nm": 1, "Nmm": 3, "Ncm": 2, "lbfin": 2, "lbfft": 1, "kgfcm": 2},
        "N/mm": {"N/m": 3},
        "MPa": {"MPa": 1, "kPa": 2, "Pa": 3, "psi": 3, "kgf/cm2": 1, "N/cm2": 2},
        "m/s": {"ft/min": 1, "m/min": 1, "mm/s": 2},
        "m/min": {"ft/min": 1, "m/min": 1, "mm/s": 2},
        "kg": {"g": 2},
        "kg/m": {"g/m": 1},
        "kg/m³": {"kg/m3": 1},
        "s": {"h": 3},
        "h": {"h": 3},
    }.items()
    for spelling, digits in spellings.items()
}


def read_quantity(value: object, unit: str) -> float:
    """The value in `unit`, from a plain number or from text that may carry a unit of its own.

    >>> read_quantity("6 m", "mm"), read_quantity("1 1/2 in", "mm"), read_quantity("1:4", "")
    (6000.0, 38.1, 0.25)
    """
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return in_range(value if isinstance(value, int) else float(value))
    if isinstance(value, Unquoted) and unit != "rpm":
        return float(value)
    if not isinstance(value, str):
        raise ValueError("must be one number" if isinstance(value, list | tuple) else "must be a number")
    text = tidy(value)
    if unit == "%":
        text = re.sub(r"^(?:±|\+ ?/? ?-) ?", "", text)
    if not unit or _is_fraction(text, unit):
        number, typed = split_fraction(text)
        return _converted(number, worth(typed, unit))
    typed = split_number(text)[1]
    if unit == "rpm" and text.endswith("1/min") and typed == "/min":
        raise ValueError("the last 1 could belong to the number or to 1/min. Write the unit as rpm")
    factor = worth(typed, unit)
    decimal = split_number(text, _THOUSANDS.get((unit, factor), 0))[0]
    return _converted(exact(in_range(decimal)), factor)


def read_module(value: object) -> float:
    """A module in mm, which text may give as a diametral pitch.

    >>> read_module("8 DP"), read_module("2.5 mod"), read_module("1/8 in")
    (3.175, 2.5, 3.175)
    """
    if isinstance(value, str) and (found := re.fullmatch(r"(.*\d) ?([^\d.,]+|d\.p\.?)", tidy(value), re.I)):
        if spells(found[2], "module"):
            return read_quantity(found[1], "mm")
        if spells(found[2], "dp"):
            if (pitch := split_fraction(found[1]))[0] <= 0 or pitch[1]:
                raise ValueError("must be a diametral pitch above zero, such as 16dp")
            return _converted(1 / pitch[0], _INCH_MM)
    return read_quantity(value, "mm")


def _is_fraction(text: str, unit: str) -> bool:
    if not (found := _FRACTION.fullmatch(text)):
        return False
    factor = worth(found[3], unit)
    return factor == _INCH_MM or (factor in _IN_FRACTIONS and int(found[1]) < int(found[2]))


def _converted(number: Fraction, factor: float) -> float:
    # Rounded once, so that 1.5 in is the same float as 38.1 mm, and `exact` finds 127/60 in 1/12 in.
    return in_range(float(number * exact(factor)))


def worth(typed: str, unit: str) -> float:
    """How many of `unit` there are in one of the unit as typed. No unit at all means `unit` itself."""
    if not typed:
        return 1
    if re.match(r"[-/:;,.x× ]*\d", typed) and not typed.replace(" ", "").startswith("1/m"):
        raise ValueError("must be one number")
    bare = _bare(typed)
    if bare in UNITS[unit]:
        return UNITS[unit][bare]
    match _alike(bare, unit):
        case [one] if one[0] == "M" and re.match("m[A-Z]", bare):
            raise ValueError(f"a small m means milli. Write {one} if you mean mega")
        case [one]:
            return UNITS[unit][one]
        case [mega, milli]:
            raise ValueError(f"'{typed}' could be {mega} (mega) or {milli} (milli). Write one of those")
    raise ValueError(_wrong_unit(typed, unit))


def is_unit(typed: str) -> bool:
    """Whether this spells a unit of any quantity."""
    return any(_alike(_bare(typed), unit) for unit in UNITS)


def spells(typed: str, unit: str) -> bool:
    """Whether this is a way to write `unit` itself."""
    return any(UNITS[unit][spelling] == 1 for spelling in _alike(_bare(typed), unit))


def _bare(typed: str) -> str:
    text = typed.translate(SUPERSCRIPTS).replace(" per ", "/")
    return re.sub(r"[\s*·⋅∙•×^.()]|-(?!\d)", "", text)


def _alike(bare: str, unit: str) -> list[str]:
    return [spelling for spelling in UNITS[unit] if spelling.lower() == bare.lower()]


def _wrong_unit(typed: str, unit: str) -> str:
    if not unit:
        return f"must be a plain number, without '{typed[:20]}'"
    name, groups = QUANTITIES[unit]
    usual = ", ".join(spellings.split()[0] for spellings in list(groups)[:4]).replace("lbfft", "lbf·ft")
    bare = _bare(typed)
    if other := next((other for other in UNITS if _alike(bare, other)), None):
        return f"'{typed}' measures {QUANTITIES[other][0]}, and this must be {name} ({usual})"
    return (
        f"must be {name} ({usual}), and '{typed[:20]}' is no such unit.{suggestion(bare[:20], UNITS[unit])}"
    )
