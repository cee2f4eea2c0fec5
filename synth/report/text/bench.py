"""The words for the textbook benchmark."""

from collections.abc import Iterator, Sequence

from synth.core.words import capitalised, counted
from synth.report.document import Block, Document, Facts, Section, Table, Text, figure
from synth.textbook.result import LOOSEST_TOLERANCE, BenchResult, Contest, Failure, Figure, Measured, Row

_NOTHING = "-"


def describe(result: BenchResult) -> Document:
    """The verdicts, what failed, the like-for-like designs and the errata."""
    rows, brief = result.problems, len(result.problems) > 1  # one problem is shown in full
    contests = [(row.name, row.designs) for row in rows if row.designs]
    failures = [(row.name, _sentence(each)) for row in rows for each in row.failures]
    errata = [(row.name, " ".join(row.errata)) for row in rows if row.verdict == "erratum"]
    sections = [
        Section("Verdicts", list(_verdicts(result))),
        Section("Failures", [Facts(failures)]),
        Section("Like for like", _like_for_like(contests) if contests else []),
        Section("Rules that the published teeth break", [Facts(list(_broken_rules(contests)))]),
        Section("Errata", [Facts(errata)]),
        Section("Sources", [Facts([(row.name, _source(row)) for row in rows if row.source])], brief),
        Section("Teeth, driver/driven", [_teeth(contests)], brief),
        Section("Figures", [_figures(rows)], brief),
    ]
    counts = ", ".join(f"{count} {verdict}" for verdict, count in result.counts.items())
    opening = "Stopped after " if result.interrupted else ""
    verdict = f"{opening}{counted(len(rows), 'problem')}: {counts}."
    return Document("Published answers against ours", verdict, sections)


def answers(row: Row) -> tuple[str, str]:
    """The published answer and ours, each in a few words."""
    if contest := row.designs:
        return _design(contest.published), _design(_rival(contest))
    if not row.figures:
        return _NOTHING, _NOTHING
    faulty = (f for f in row.figures if f.key in {failure.figure for failure in row.failures})
    chief = next(faulty, row.figures[0])
    return _amount(chief.printed or chief.correct, chief), _amount(figure(chief.ours, 5), chief)


def _rival(contest: Contest) -> Measured | None:
    """The design that bears out the verdict: with no more teeth if that has no more error."""
    least = contest.least_error
    as_good = least and least.worst_error_percent <= contest.published.worst_error_percent + 1e-9
    return least if as_good else contest.fewest_teeth or least


def _design(design: Measured | None, form: str = "{} %, {} teeth") -> str:
    if design is None:
        return "none"
    error = design.worst_error_percent
    digits = f"{error:.6f}".rstrip("0").rstrip(".") if 5e-7 < error < 0.001 else figure(error, 3)
    return form.format(digits, design.total_teeth)


def _amount(digits: str | None, of: Figure) -> str:
    return _NOTHING if digits is None else f"{digits} {of.unit}".strip()


def _sentence(failure: Failure) -> str:
    """Bad input opens with the file's path, which must keep its case."""
    text = failure.message
    return text if failure.cause == "bad-input" else f"{capitalised(text)}."


def _verdicts(result: BenchResult) -> Iterator[Block]:
    rows = [(row.name, *answers(row), row.verdict) for row in result.problems]
    yield Table(["Problem", "Published", "Ours", "Verdict"], rows, "llll")
    if any(row.designs for row in result.problems):
        yield Text("Designs are recomputed from their teeth, and ours is the like-for-like one.", "note")
    if result.skipped:
        yield Text(f"Not run, having no published answer: {', '.join(result.skipped)}.", "note")


def _like_for_like(contests: Sequence[tuple[str, Contest]]) -> list[Block]:
    rows = []
    for name, c in contests:
        cells = [_design(each, "{}, {}") for each in (c.published, c.least_error, c.fewest_teeth, c.optimum)]
        if c.published.worst_error_percent > LOOSEST_TOLERANCE:
            cells[2] = _NOTHING  # not searched for
        rows.append([name, *cells])
    note = (
        "Worst error in %, then total teeth. The middle two are our least error with no more teeth than the "
        "book, and our fewest teeth with no more error, both under the book's conditions. The optimum is "
        "that of the file as it stands."
    )
    heads = ["Problem", "Published", "No more teeth", "No more error", "Optimum"]
    return [Text(note, "note"), Table(heads, rows, "lllll")]


def _broken_rules(contests: Sequence[tuple[str, Contest]]) -> Iterator[tuple[str, str]]:
    for name, contest in contests:
        if rules := contest.published.broken_rules:
            yield name, f"{', '.join(rules)}. {_cost(contest)}".strip()


def _cost(contest: Contest) -> str:
    if not contest.costly_rules:
        if not (contest.beats_published and (ours := _rival(contest))):
            return ""
        missed = " and ".join(ours.broken_rules)
        return f"Ours is better, and keeps every rule{f' but {missed}' if missed else ''}."
    rules, kept = " and ".join(contest.costly_rules), contest.fewest_teeth
    cost = f"Keeping {rules} leaves no design with so little error"
    if kept:
        more = kept.total_teeth - (contest.eased or contest.published).total_teeth
        cost = f"Keeping {rules} is what costs us {more} {'tooth' if more == 1 else 'teeth'}"
    if contest.eased:
        return f"{cost}: eased to the book's value, it allows {_design(contest.eased)}."
    return f"{cost}, and no setting eases it."


def _source(row: Row) -> str:
    via = f"Seen only through {row.via}." if row.via else ""
    return " ".join(filter(None, (f"{row.source}.", via, row.note)))


def _teeth(contests: Sequence[tuple[str, Contest]]) -> Table:
    rows = []
    for name, contest in contests:
        designs = {
            "published": contest.published,
            "no more teeth": contest.least_error,
            "no more error": contest.fewest_teeth,
            "rules eased": contest.eased,
            "optimum": contest.optimum,
        }
        rows += [
            (name if d is contest.published else "", which, d.teeth) for which, d in designs.items() if d
        ]
    return Table(["Problem", "Design", "Teeth"], rows, "lll")


def _figures(rows: Sequence[Row]) -> Table:
    cells = []
    for row in rows:
        for each in row.figures:
            name, ours = row.name if each is row.figures[0] else "", figure(each.ours, 6)
            cells.append((name, each.label, each.printed or "", each.correct or "", ours, each.unit))
    return Table(["Problem", "Figure", "Printed", "Correct", "Ours", "Unit"], cells, "llrrrl")
