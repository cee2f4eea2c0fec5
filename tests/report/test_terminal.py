"""Tables in 80 columns."""

import pytest

from synth.core.result import Result
from synth.report import terminal
from synth.report.document import Document, Section, Table


@pytest.fixture
def printed(monkeypatch, capsys):
    def lines(table):
        monkeypatch.setattr(terminal, "describe", lambda _: Document("", "", [Section("", [table])]))
        terminal.print_result(Result(kind="any"))
        return [line for line in capsys.readouterr().out.splitlines() if line]

    return lines


def test_heads_stand_on_the_rule_and_wide_letters_line_up(printed):
    assert printed(Table(["Name", "Error\n%"], [["旋盤", "1.5"], ["lathe", "12.25"]])) == [
        "         Error",
        "  Name       %",
        "  ────────────",
        "  旋盤     1.5",
        "  lathe  12.25",
    ]


def test_words_are_wrapped_before_a_long_figure_is_folded(printed):
    lines = printed(Table(["A", "B"], [["9" * 60, "two words " * 4]], "ll"))
    assert max(map(len, lines)) == 80 and lines[2].split()[0] == "9" * 60
    assert " ".join(lines).count("words") == 4


def test_a_figure_too_long_for_the_line_loses_no_digit(printed):
    lines = printed(Table(["A", "B"], [["9" * 100, "8" * 50]]))
    assert (max(map(len, lines)), "".join(lines).count("9"), "".join(lines).count("8")) == (80, 100, 50)
