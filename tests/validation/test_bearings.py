"""Bearing life against NSK's catalogue E1102e, section 5.7; SKF's General Catalogue; NTN's catalogue 2202;
and Mott, Machine Elements in Mechanical Design, 4th edition."""

import numpy as np
import pytest

from synth.elements.bearings.catalogue import catalogue
from synth.elements.bearings.life import Service, basic_life_h


def nsk(bore, designation):
    return next(bearing for bearing in catalogue()[bore] if bearing.designation == designation)


def steady(radial_n, rpm):
    return Service(np.array([radial_n]), np.array([rpm]), np.ones(1))


def test_nsk_example_1_radial_load():
    assert steady(2500, 900).life_h(nsk(40, "6208")) == pytest.approx(29_000, rel=0.01)  # read from a scale


def test_nsk_example_2_selection():
    service = steady(3000, 1900)
    assert next(b for b in catalogue()[50] if not service.fault(b, 10_000)).designation == "6210"
    assert basic_life_h(31_380, 3, 3000, 1900, 1) == pytest.approx(10_000, rel=0.005)


def test_nsk_example_3_life_under_its_equivalent_load():
    assert steady(3070, 900).life_h(nsk(40, "6208")) == pytest.approx(15_800, abs=50)


def test_skf_example_1a():
    assert basic_life_h(55_300, 3, 10_000, 3000, 1) == pytest.approx(940, abs=0.5)


def test_skf_example_5_duty_cycle():
    loads, speeds, shares = np.array([[200, 125, 75, 50], [50, 300, 400, 200], [0.05, 0.4, 0.45, 0.1]])
    printed = np.array([9136, 7295, 30_030, 232_040])
    assert [basic_life_h(540, 10 / 3, *duty, 1) for duty in zip(loads, speeds, strict=True)] == pytest.approx(
        printed, rel=2e-4
    )
    # The example adds shares over lives, though of lives that a chart has modified.
    assert basic_life_h(540, 10 / 3, loads, speeds, shares) == pytest.approx(
        1 / sum(shares / printed), rel=2e-4
    )


@pytest.mark.parametrize(
    ("exponent", "loads", "speeds", "shares", "mean_load", "within"),
    [
        (10 / 3, [17.7, 30, 46.4, 55.3, 75.1], [1200, 1000, 800, 600, 400], [5, 10, 60, 15, 10], 48.1, 0.05),
        (3, [650, 750, 250], [600] * 3, [30, 10, 20], 597, 0.5),
    ],
    ids=["NTN example 5", "Mott example 14-6"],
)
def test_a_duty_cycle_lasts_as_long_as_its_mean_load(exponent, loads, speeds, shares, mean_load, within):
    shares = np.array(shares) / sum(shares)
    life = basic_life_h(1000, exponent, np.array(loads), np.array(speeds), shares)
    revolutions = 60 * life * (shares @ speeds) / 1e6
    assert 1000 / revolutions ** (1 / exponent) == pytest.approx(mean_load, abs=within)
