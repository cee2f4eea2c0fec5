"""The gearbox search against the direct model: `python -m benchmarks.gearbox [PART...]`.

The parts are speed, machines, scale, volume and practice. Each prints Markdown, and the exit code is 1 if a
target is missed.
"""

import sys
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any
from unittest.mock import patch

from benchmarks.direct import solve_direct
from benchmarks.measuring import head, in_new_process, peak_mb, row, timed
from synth import GearboxSpec, check, compare, design
from synth.gearbox.solvers.ranking import BoxRanking, Found
from synth.input.files.problem import read_keys

Targets = Iterator[tuple[str, bool]]

_HERE = Path(__file__).parent
_CASES = tomllib.loads((_HERE / "cases.toml").read_text())
_MACHINES = tomllib.loads((_HERE / "machines.toml").read_text())
_OBJECTIVES = ("error", "teeth")
_TWELVE = _CASES["12-speed-any-formula"]["keys"]
_TWENTY_FOUR = {"steps": 24, "min_rpm": 80, "max_rpm": 1600, "input_rpm": 1440}
_SCALING = {
    "36 speeds, 30 to 1800 rpm": {"steps": 36, "min_rpm": 30, "max_rpm": 1800, "input_rpm": 1440},
    "36 standard speeds, φ 1.12": {"steps": 36, "min_rpm": 31.5, "phi": 1.12, "series": "standard"}
    | {"input_rpm": 1440, "tolerance": 2.5},
    **{f"12 speeds, sum {most}": _TWELVE | {"max_tooth_sum": most} for most in (120, 200, 400)},
    **{f"24 speeds, sum {most}": _TWENTY_FOUR | {"max_tooth_sum": most} for most in (120, 200, 400)},
    "6 speeds, φ = 2": {"steps": 6, "min_rpm": 50, "phi": 2},
    "12 speeds, φ = √2": {"steps": 12, "min_rpm": 45, "phi": 2**0.5},
    "24 speeds, tolerance 10 %": _TWENTY_FOUR | {"tolerance": 10},
    "23 speeds through a bypass": {"steps": 23, "min_rpm": 12.5, "max_rpm": 2000, "series": "standard"}
    | {"formula": "2(1)3(2)[2(6)2(6)1(0) + 1(0)](17)", "input_rpm": 820},
}
_PRACTICE = {
    "series": "standard",
    "motor_rpm": 1440,
    "primary": "belt",
    "power": 5.5,
    "practice": "machine-tool",
}
_HEADSTOCKS = [
    (6, 160, 900, {}),
    (8, 90, 1000, {"tolerance": 3, "full_power_rpm": 125}),
    (9, 100, 1600, {}),
    (9, 250, 1600, {}),
    (12, 45, 2000, {}),
    (12, 160, 2000, {}),
    (16, 50, 1600, {}),
    (18, 40, 2000, {}),
]


def _against_direct(cases: dict[str, Any], **speed_ups: int) -> Targets:
    """The whole of `design` against the direct model's solve."""
    for objective, wanted in speed_ups.items():
        head(f"Case, `{objective}`", "Optimum", "Ours, s", "Direct, s", "Ratio", "The direct model finds")
        ratios, right = [], True
        for name, case in cases.items():
            spec = GearboxSpec(**case["keys"], objective=objective)
            (result, seconds), direct = timed(design, spec, repeats=5), solve_direct(spec)
            error, teeth = case.get(objective, case["error"])
            right &= result.status == ("optimal" if objective in case else "infeasible")
            right &= abs(result.worst_error_percent - error) < 1e-6 and result.total_teeth == teeth
            ours = result.bound  # that of a proved design is its value
            if ours is None or direct.value is None:
                agreement = "the same" if ours == direct.value else "nothing" if ours else "BETTER"
            else:
                agreement = "BETTER" if direct.value < ours - 1e-4 else "the same"
                agreement = f"{direct.value:.4g}" if direct.value > ours + 1e-4 else agreement
            right &= agreement != "BETTER"
            ratios.append(direct.seconds / seconds)
            optimum = "none" if ours is None else f"{ours:.4f} %" if objective == "error" else f"{ours:.0f}"
            figures = f"{seconds:.3f}", f"{direct.seconds:.2f}", f"{ratios[-1]:.0f}"
            row(name, optimum, *figures, agreement + ", unproved" * (not direct.proved))
        yield f"`{objective}`: every case matches and is proved", right
        mean = geometric_mean(ratios)
        yield (
            f"`{objective}`: geometric mean {mean:.0f} times faster, against {wanted} wanted",
            mean >= wanted,
        )
        yield f"`{objective}`: no case is slower; the least ratio is {min(ratios):.1f}", min(ratios) >= 1


def machines() -> Targets:
    """Unequal sums, back gears and two-speed motors."""
    yield from _against_direct(_MACHINES, error=100, teeth=20)


def speed() -> Targets:
    """The reference cases, and what a free formula costs."""
    yield from _against_direct(_CASES, error=30, teeth=5)
    for objective in _OBJECTIVES:
        every = GearboxSpec(**_TWELVE, objective=objective)
        one = every.changed(formula="3(1)2(3)2(6)")
        for command in (design, compare):
            # Timed turn about, so that a drift in the machine's speed falls on both.
            cost = median(timed(command, every)[1] / timed(design, one)[1] for _ in range(21))
            yield (
                f"`{objective}`: `{command.__name__}` over all 18 formulas costs {cost:.1f} times one",
                cost <= 5,
            )


def _alone(keys: dict[str, Any], objective: str) -> tuple[str, float, float]:
    design(GearboxSpec(speeds=[100, 200]))  # imports are no part of the search
    result, seconds = timed(design, GearboxSpec(**keys, objective=objective))
    return result.status, seconds, peak_mb()


def scale() -> Targets:
    """Large, tied and loose problems, each in a new process for its peak memory."""
    head("Problem", "`error`, s", "Peak MB", "`teeth`, s", "Peak MB")
    met = True
    for name, keys in _SCALING.items():
        runs = [in_new_process(_alone, keys, objective) for objective in _OBJECTIVES]
        met &= all(status == "optimal" and peak < 1000 for status, _, peak in runs)
        row(name, *(cell for _, seconds, peak in runs for cell in (f"{seconds:.2f}", f"{peak:.0f}")))
    yield "each is proved within the default time limit, in under 1 GB", met


def volume() -> Targets:
    """The textbook boxes at 5.5 kW with a free formula, and what choosing teeth first would cost."""
    head("Problem", "Proof, s", "Least, cm³", "`error` optimum (saved)", "`teeth` optimum", "Published teeth")
    for name in ("12-speed", "18-speed"):
        keys = _CASES[name]["keys"] | {"power": 5.5}
        spec = GearboxSpec(**keys).changed(formula=None)
        result, seconds = timed(design, spec.changed(objective="volume"), repeats=3)
        book = read_keys(_HERE.parent / "problems" / f"{name}.toml")["published"]
        published = GearboxSpec(**keys, teeth=book["teeth"]).changed(**dict.fromkeys(book.get("without", [])))
        others = design(spec), design(spec.changed(objective="teeth")), check(published)
        least, volumes = result.gear_volume_cm3, (other.gear_volume_cm3 for other in others)
        savings = (f"{each:.0f} ({100 * (1 - least / each):.3g} %)" for each in volumes)
        row(name, f"{seconds:.2f}", f"{least:.0f}", *savings)
        yield f"{name}: the least volume is proved", result.status == "optimal"
        if name == "12-speed":
            direct = timed(solve_direct, GearboxSpec(**_CASES[name]["keys"]), repeats=5)[1]
            yield (
                f"{name}: that takes {seconds / direct:.2f} of the direct model's unsized `error` proof",
                seconds <= direct,
            )


def _under_practice(keys: dict[str, Any]) -> tuple[str, float, float, float, float]:
    design(GearboxSpec(speeds=[100, 200], power=1, method="iso6336"))  # imports are no part of the search
    start, offered, offer = time.perf_counter(), [], BoxRanking.offer

    def noted(ranking: BoxRanking, found: Found) -> None:
        offered.append((found.volume, time.perf_counter() - start))
        offer(ranking, found)

    with patch.object(BoxRanking, "offer", noted):
        result, seconds = timed(design, GearboxSpec(**_PRACTICE, **keys))
    early = min(at for volume, at in offered if 0 < volume <= 1.05 * result.gear_volume_cm3)
    return result.status, seconds, peak_mb(), result.gear_volume_cm3, early


def practice() -> Targets:
    """Least volume under machine-tool practice, with a belt and a free formula, each in a new process."""
    head("Speeds", "Least, cm³", "Within 5 %, s", "Proof, s", "Peak MB")
    direct = timed(solve_direct, GearboxSpec(**_CASES["12-speed"]["keys"]), repeats=3)[1]
    times, earlies, is_proved = [], [], True
    for steps, lowest, highest, more in _HEADSTOCKS:
        keys = {"steps": steps, "min_rpm": lowest, "max_rpm": highest} | more
        status, seconds, peak, least, early = in_new_process(_under_practice, keys)
        times.append(seconds)
        earlies.append(early)
        is_proved = is_proved and status == "optimal" and peak < 1000
        row(
            f"{steps}, {lowest} to {highest} rpm",
            f"{least:.0f}",
            f"{early:.2f}",
            f"{seconds:.1f}",
            f"{peak:.0f}",
        )
    yield "each is proved within the default time limit, in under 1 GB", is_proved
    yield "each is within 5 % of the least in a tenth of that limit", max(earlies) <= 6
    mean, early = geometric_mean(times), geometric_mean(earlies)
    yield (
        f"the geometric mean is {mean:.1f} s, and the direct model's unsized proof takes {direct:.1f} s",
        mean <= direct,
    )
    yield (
        f"that to within 5 % is {early:.2f} s, or {early / direct:.2f} of the direct proof",
        early <= direct / 10,
    )


def main(names: list[str]) -> int:
    """Run the parts named, or all of them."""
    parts = {part.__name__: part for part in (speed, machines, scale, volume, practice)}
    if unknown := set(names) - set(parts):
        sys.exit(f"{unknown.pop()} is not one of {', '.join(parts)}.")
    design(GearboxSpec(speeds=[100, 200], power=1))  # imports are no part of the search
    missed = False
    for name in names or parts:
        targets = list(parts[name]())
        print("", *(f"- {'Met' if met else 'MISSED'}: {text}." for text, met in targets), sep="\n")
        missed |= not all(met for _, met in targets)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
