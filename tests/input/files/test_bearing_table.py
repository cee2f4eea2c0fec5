"""The user's own bearings, as a spreadsheet or a catalogue gives them."""

from importlib.resources import files

import pytest

from synth.elements.bearings.catalogue import Bearing, catalogue

CLEAN = "designation,type,d_mm,D_mm,B_mm,C_kn,C0_kn,max_rpm,f0\n6205 Z,ball,25,52,15,14,7.85,15000,13.9\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,  # a column that is not read, as f0, is passed over
        CLEAN.replace(",f0", "").replace(",13.9", ""),
        CLEAN.replace("\n", "; "),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("_mm", " (mm)").replace("_kn", " [kN]").replace("f0", "F0").replace("type", "Type"),
        CLEAN.replace(",14,", ",14000 N,").replace("15000", "15 000").replace(",15,", ",1.5 cm,"),
        CLEAN.replace(" Z", "\x1b\u00a0Z"),
        f"\ufeffOur stock\n\n{CLEAN},,,,,,,,\n",
    ],
    ids=lambda text: "",
)
def test_it_gives_the_same_bearing(text):
    assert catalogue(text) == {25: [Bearing("6205 Z", False, 25, 52, 15, 14_000, 7850, 15_000)]}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("15000", "15.000", "could be 15000 or 15"),
        ("15000", '"15,000"', "could be 15000 or 15"),
        ("14,7.85", "14000,7850", "too great for its size"),
        ("7.85", "7,85", "and 9 cells"),
        ("d_mm", "D_MM", "has the column D_mm twice"),
        ("C_kn", "C (N)", "It has no C_kn"),
        (",15,", ",0,", "B_mm = '0': must be above zero"),
    ],
)
def test_what_would_be_misread_is_refused(old, new, message):
    with pytest.raises(ValueError, match=message):
        catalogue(CLEAN.replace(old, new))


def test_the_built_in_table_passes_the_checks_that_it_skips():
    assert catalogue((files("synth.elements.bearings") / "nsk.csv").read_text()) == catalogue()
