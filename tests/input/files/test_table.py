import datetime
import sys

import openpyxl
import pytest

from synth.core.errors import InputError
from synth.input.files.table import ProblemTable

CLEAN = "name,power,rpm,teeth,module\nGröße,7.5,1440,18/27,3.125\nB,4,960,20/40,\n"
PROBLEMS = [("Größe", 7.5, 1440, (18, 27), 3.125), ("B", 4, 960, (20, 40), None)]


@pytest.fixture
def table(tmp_path):
    def table(content):
        path = tmp_path / "t.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return ProblemTable(path, "gear-pair")

    return table


def problems(table):
    specs = map(table.spec, table.rows)
    return [(spec.name, spec.power, spec.rpm, spec.teeth, spec.module) for spec in specs]


def refusal(table, index):
    with pytest.raises(InputError) as error:
        table.spec(table.rows[index])
    return str(error.value)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        (CLEAN + "# größer\n").encode() + b"# \xe9",
        CLEAN.replace("\nG", "\n-,[W],1/min,,mm\nG").replace("7.5", "7500").replace(",4,", ",4000,"),
        CLEAN.replace("power", "Power （W）").replace("7.5", "7500").replace(",4,", ",4000,"),
        CLEAN.replace("power", "power (kW)").replace("\nG", "\n,kW,rpm,,mm\nG"),
        f"```csv\n{CLEAN}```",
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Gear pairs, week 3\n\n" + CLEAN.replace("\nB", "\n,,,,\n\nB"),
        CLEAN.replace(",", " , ").replace("power", "POWER"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("7.5", '"7.5 kW"').replace("1440", "“1 440”").replace("18/27", '"18,27"'),
        CLEAN.replace("power", "Power (W)").replace("7.5", "7500").replace(",4,", ",4 kW,"),
        CLEAN.replace("\nB", "\nname,power,rpm,teeth,module\n# spare\nB"),
    ],
    ids=lambda content: "",
)
def test_a_table_as_people_save_it_gives_the_same_problems(table, content):
    assert problems(table(content)) == PROBLEMS


def test_thousands_are_in_doubt_in_a_table_with_decimal_commas(table):
    read = table("Title\npower;rpm;teeth\n7,5;1.440;18,27\n4;1,440;18,27\n1.500;960;18,27")
    assert "t.csv, row 3: rpm = 1.440: 1.440 could be 1440 or 1.44" in refusal(read, 0)
    assert "row 4: rpm = '1,440': 1,440 could be 1440 or 1.44" in refusal(read, 1)
    assert "1500 or 1.5" in refusal(read, 2)


def test_a_list_of_teeth_is_no_sign_of_decimal_commas(table):
    assert "1500 or 1.5" in refusal(table("power;rpm;teeth\n1,500;960;18,27"), 0)


@pytest.mark.parametrize("row", ["A,7,5,1440,18/27,3", "A,7,5,1440,18/27,"])
def test_a_row_shifted_by_a_decimal_comma_is_refused(table, row):
    assert "row 4: has 6 cells under 5 heads" in refusal(table(CLEAN + row), 2)


def test_one_warning_names_the_other_columns_and_what_they_may_mean(table):
    read = table("Student,power,rpm,teeth,saftey,module_mm\nAnn,4,960,18/27,2,3")
    [warning] = read.warnings
    assert "'Student', 'saftey', 'module_mm'" in warning
    assert "Did you mean 'safety' for 'saftey'? Did you mean 'module' for 'module_mm'?" in warning


def test_a_guessed_encoding_is_named(table):
    assert "Windows-1252" in table(CLEAN.encode("cp1252")).warnings[0]
    assert table(CLEAN).warnings == []


def test_rows_differ_in_kind_and_columns_reach_into_tables(table):
    read = table(
        "Kind,steps,min rpm,max rpm,rpm,power,teeth,stage_sum.2\n"
        "Gearbox,6,160,500,,,,90\n,,,,960,4,18/27,\ngearbox,6,160,500,960,,,\ngerbox,6,160,500,,,,\n"
    )
    assert read.spec(read.rows[0]).stage_sum == {2: 90}
    assert read.spec(read.rows[1]).kind == "gear-pair"
    assert "rpm is not a key of a gearbox problem" in refusal(read, 2)
    assert "Did you mean 'gearbox'" in refusal(read, 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("rpm,power,RPM\n1,2,3", r"rpm is given twice, by column 1 \('rpm'\) and column 3 \('RPM'\)"),
        (CLEAN.replace("Größe", '"Größe'), "row 2: a cell does not end"),
        ("rpm,power (W)\nrpm,hp\n1,2", "has the unit hp in the row of units"),
        ("a,b\n1,2", "no header row"),
        ("", "no header row"),
        ("rpm,power\n", "no problems"),
        ("rpm\n" + "1\n" * 100_001, "over 100,000 rows"),
        (b"PK\x03\x04broken", "not a readable xlsx"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_table_that_cannot_be_read_is_refused_whole(table, content, message):
    with pytest.raises(InputError, match=message):
        table(content)


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the class"])
    sheet = book.create_sheet("Pairs")
    sheet.append(["Gear pairs"])
    sheet.append(["name", "power", "rpm", "teeth", "module", "efficiency"])
    sheet.append(["Größe", "7,5 kW", 1440, "18/27", 3.125, 0.98])
    sheet.append(["B", 4000, None, "20/40"])
    sheet.append(["C", 4, 960, datetime.date(2030, 12, 30)])
    sheet.append(["D", 4, 960, "20/40", "=1+2"])
    sheet["F3"].number_format = "0%"
    sheet["B4"].number_format = '0 "W"'
    sheet.merge_cells("C3:C4")
    book.create_sheet("Spare").append(["power"])
    book.save(tmp_path / "t.xlsx")
    return tmp_path / "t.xlsx"


def test_a_workbook_is_read_as_it_is_seen(workbook):
    read = ProblemTable(workbook, "gear-pair")
    first, second = map(read.spec, read.rows[:2])
    assert (first.power, first.module, first.efficiency) == (7.5, 3.125, 0.98)
    assert (second.power, second.rpm) == (4, 1440)
    assert "row 5: teeth holds a date" in refusal(read, 2)
    assert "row 6: module holds a formula with no saved value" in refusal(read, 3)
    assert read.warnings == ["only sheet 'Pairs' is read, not 'Spare'. Choose another with --sheet."]
    with pytest.raises(InputError, match="Did you mean 'Pairs'"):
        ProblemTable(workbook, "gear-pair", "Pair")


def test_a_workbook_without_the_extra_names_the_install_command(workbook, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        ProblemTable(workbook, "gear-pair")


@pytest.mark.parametrize("cell", ["10", "“10”", "'10", "1×10¹", "1 x 10^1", "1e1", "10\u200b", "7.457 kW"])
def test_a_column_gives_its_unit_to_a_plain_number_however_typed(table, cell):
    read = table(f"teeth,rpm,power (hp)\n18/27,400,{cell}")
    assert read.spec(read.rows[0]).power == pytest.approx(7.457, abs=1e-3)


@pytest.mark.parametrize("cell", ["2.54 mm; 0.2", "0.1; 5.08 mm", "[0.1, 0.2]", "0.1\n0.2", "0.1; 0.2;"])
def test_a_column_gives_its_unit_to_each_plain_item_of_a_list(table, cell):
    read = table(f'kind,ratio,modules (in)\ntrain,12,"{cell}"')
    assert read.spec(read.rows[0]).modules == (2.54, 5.08)


@pytest.mark.parametrize("second", ["teeth,rpm,power", "teeth,power (hp),rpm"])
def test_a_second_header_that_differs_is_refused(table, second):
    with pytest.raises(InputError, match="row 3: this is a second header, unlike that in row 1"):
        table(f"teeth,power,rpm\n18/27,4,400\n{second}\n18/27,40,40")


def test_a_short_row_named_like_a_comment_is_a_problem(table):
    read = table("name,teeth,module,power\n# 1,18/27,2\n# spare, for later")
    assert problems(read) == [("# 1", None, None, (18, 27), 2)]


def test_a_list_follows_the_decimal_commas_of_its_table(table):
    read = table("kind;pitch;leadscrew;module;gears\nchange-gears;1,5;3;1,5;20 30 40")
    assert read.spec(read.rows[0]).pitch == (1.5,)


def test_a_column_may_be_in_threads_to_the_inch(table):
    read = table('kind,pitch (tpi),leadscrew (TPI),gears\nchange-gears,"4 1/2; 10",8,20 30 40')
    spec = read.spec(read.rows[0])
    assert (spec.pitch, spec.leadscrew) == (("4.5 tpi", "10 tpi"), "8 tpi")


def test_a_point_in_watts_may_mark_thousands(table):
    assert "3700 or 3.7" in refusal(table("teeth,rpm,Power (W)\n18/27,400,3.700"), 0)


@pytest.mark.parametrize("label", ["Total", "TOTALS:", "Grand total", "Sum (2 pairs)", "Average"])
def test_a_row_of_totals_is_set_aside(table, label):
    read = table(f"{CLEAN}{label},11.5,2400,,\nTotal rebuild,1,100,18/27,")
    assert [name for name, *_ in problems(read)] == ["Größe", "B", "Total rebuild"]
    assert read.warnings[0].startswith("row 4 is taken for totals")


@pytest.mark.parametrize("last", [",11.5,2400,,", "Итого,11.50,,,", ',"11,5",2400'])
def test_a_last_row_that_adds_up_is_set_aside_whatever_its_label(table, last):
    read = table(CLEAN + last)
    assert len(read.rows) == 2 and read.warnings[0].startswith("row 4 is taken for totals")


@pytest.mark.parametrize(
    ("rows", "problems"),
    [
        ("1,100,2\n2,300,3\n3,400,5", 2),
        ("1,100,2\n2,300,3\n3,400,4", 3),
        ("1,100\n2,200\n3,300", 3),
        ("1\n2\n3\n6", 4),
        ("1,100\n2,200\n4,400\n7,700", 3),
    ],
)
def test_a_row_that_may_add_up_by_chance_is_a_problem(table, rows, problems):
    assert len(table(f"power,rpm,module\n{rows}").rows) == problems


@pytest.mark.parametrize(("name", "encoding"), [("Станок", "cp1251"), ("车床", "cp936")])
def test_names_are_read_in_the_code_page_of_the_users_windows(table, monkeypatch, name, encoding):
    monkeypatch.setattr("locale.getencoding", lambda: encoding)
    read = table(CLEAN.replace("Größe", name).encode(encoding))
    assert problems(read)[0][0] == name and f"read as {encoding}" in read.warnings[0]


@pytest.mark.parametrize("delimiter", ",|")
def test_shift_jis_is_read(table, delimiter):
    name = "旋盤　ポンプ表"  # two of its letters end in the bytes of | and \
    read = table(CLEAN.replace("Größe", name).replace(",", delimiter).encode("cp932"))
    assert problems(read) == [(name.replace("　", " "), *PROBLEMS[0][1:]), PROBLEMS[1]]
    assert "Shift-JIS" in read.warnings[0]


@pytest.mark.parametrize(("name", "encoding"), [("Ťažký", "cp1250"), ("Ђорђе", "cp1251"), ("车床", "gbk")])
def test_figures_are_right_in_any_code_page(table, name, encoding):
    read = table(CLEAN.replace("Größe", name).encode(encoding))
    assert [row[1:] for row in problems(read)] == [row[1:] for row in PROBLEMS]


def test_western_quotes_are_not_taken_for_shift_jis(table):
    name = "“A”s l’été"
    assert problems(table(CLEAN.replace("Größe", name).encode("cp1252")))[0][0] == name


@pytest.fixture
def sheet(tmp_path):
    """A sheet of three pairs, of 1, 2 and 3 kW, whose `read` saves and opens it."""
    book = openpyxl.Workbook()
    for row in [("power", "rpm", "teeth"), *((power, 960, "18/27") for power in (1, 2, 3))]:
        book.active.append(row)

    def read():
        book.save(tmp_path / "t.xlsx")
        return ProblemTable(tmp_path / "t.xlsx", "gear-pair")

    book.active.read = read
    return book.active


@pytest.mark.parametrize(
    ("value", "style", "kilowatts"),
    [
        (5, "0.0 [$hp]", 3.7285),
        (5, r"0.0\ \h\p", 3.7285),
        (5, '"P = "0.0" hp"', 3.7285),
        (5, '"hp "0.0', 3.7285),
        (5, '[Blue]General "H.P."_);[Red]-0', 3.7285),
        (0.5, '# ?/? "hp"', 0.37285),
        (5500, '0.0, "kW"', 5.5),
        (3700, "#,##0 W", 3.7),
        (3700, '0.00E+00 "W"', 3.7),
        (5.25, '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', 5.25),
        (5, "[$-409]0.00", 5),
    ],
)
def test_a_number_format_gives_its_unit_and_scale(sheet, value, style, kilowatts):
    sheet["A2"], sheet["A2"].number_format = value, style
    assert problems(sheet.read())[0][1] == pytest.approx(kilowatts, rel=1e-4)


@pytest.mark.parametrize("style", ["0.0,", '[>=1000]0.0, "kW";0 "W"', '0 "Pferde"', '0 "Nm"'])
def test_a_number_format_that_cannot_be_followed_is_refused(sheet, style):
    sheet["A2"], sheet["A2"].number_format = 5500, style
    assert "row 2: power" in refusal(sheet.read(), 0)


def test_hidden_rows_and_column_sums_are_set_aside(sheet):
    sheet.row_dimensions[3].hidden = True
    sheet.append(["=SUM(A2:A4)"])
    read = sheet.read()
    assert [row[1] for row in problems(read)] == [1, 3]
    assert [warning.partition(",")[0] for warning in read.warnings] == [
        "row 3 is hidden",
        "row 5 is taken for totals",
    ]


def test_styled_empty_cells_do_not_widen_a_table(sheet):
    for row in range(1, 2001):
        sheet.cell(row, 16_384).number_format = "0.00"
    assert [len(row.cells) for row in sheet.read().rows] == [3, 3, 3]
