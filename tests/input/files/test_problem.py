import json

import pytest

from synth.core.errors import InputError
from synth.input.files.problem import load_result, load_spec, read_keys
from synth.input.kinds import solve

CHECKED = 'input_rpm = 1000\nteeth = "20/40 30/30"'
CLEAN = (
    'kind = "gear-pair"\nname = "Größe 2"\npower = 7.5\nrpm = 1440\nteeth = [18, 27]\nservice_factor = 1.25\n'
)


@pytest.fixture
def write(tmp_path):
    def write(content, name="p.toml"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace("service_factor", "Service Factor").replace("gear-pair", " Gear Pair"),
        CLEAN.replace("service_factor", "SERVICE-FACTOR"),
        CLEAN.replace("service_factor", "serviceFactor"),
        CLEAN.replace("7.5", "“7,5 kW”").replace("1440", "‘1 440 min-1’"),
        CLEAN.replace("7.5", "7,5 kW  # from the plate").replace("[18, 27]", "18, 27"),
        CLEAN + "[Published]\nSource = 3\n",
        '{"$schema": "synth.json", "Kind": "gear-pair", "name": "Größe 2", “power”: "7.5", "RPM": 1440,\n'
        '"teeth": [18, 27], "service factor": 1.25, "method": null}',
    ],
    ids=lambda content: "",
)
@pytest.mark.filterwarnings("ignore::UnicodeWarning")
def test_a_file_as_people_save_it_gives_the_same_problem(write, content):
    spec = load_spec(write(content))
    given = (spec.kind, spec.name, spec.power, spec.rpm, spec.teeth, spec.service_factor)
    assert given == ("gear-pair", "Größe 2", 7.5, 1440, (18, 27), 1.25)


def test_nested_keys_are_tidied_and_the_published_answer_is_not(write):
    text = "[Clutch]\nOuter Diameter = 3\n[stage sum]\n2 = 90\n"
    text += '[published]\nTotal-Teeth = " 5"\nnote = """\na b = c\n"""'
    assert read_keys(write(text)) == {
        "clutch": {"outer_diameter": 3},
        "stage_sum": {"2": 90},
        "published": {"Total-Teeth": " 5", "note": "a b = c\n"},
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1440", "1,440"), "line 4: rpm = '1,440': 1,440 could be 1440 or 1.44"),
        (CLEAN.replace("7.5", '"7.5 mm"'), "line 3: power = '7.5 mm': 'mm' measures a length"),
        (CLEAN.replace("power", "pwoer"), "line 3: unknown key 'pwoer'. Did you mean 'power'?"),
        (CLEAN + "rpm = 960", "lines 4 and 7: rpm is given twice, as 1440 and as 960"),
        (CLEAN + "RPM = 960", "lines 4 and 7: rpm is given twice, as 1440 and as 960"),
        ('{"rpm": 1440,\n"rpm": 960}', "lines 1 and 2: rpm is given twice, as 1440 and as 960"),
        ('{"kind": "gear-pair", "teeth": [18, 27],\n\n"rpm": 0}', "line 3: rpm = 0"),
        ('{"rpm": 1440,\nteeth: 18}', "line 2: cannot read 'teeth: 18}'"),
        (CLEAN.replace("1440", "1.440"), "line 4: rpm = 1.440: 1.440 could be 1440 or 1.44."),
        (CLEAN.replace("1440", '"1.455 rpm"'), "could be 1455 or 1.455. Write 1455 or 1.4550"),
        ("speeds = [500,710,1,440]", "line 1: in this list 1,440 could be one number or two"),
        (CLEAN + "[published]\nsafety = 2", "line 8: safety is in the table [published]"),
        (CLEAN + "[published.answer]\nsafety = 2", "line 8: safety is in the table [published.answer]"),
        (CLEAN + "[[published.errata]]\nsafety = 2", "line 8: safety is in the table [published.errata]"),
        (CLEAN + "module: 3", "line 7: cannot read 'module: 3'"),
        ("steps = 3\nspeeds = [710, 1,440]", "line 2: in this list 1,440 could be one number or two"),
        ("modules = [1,5, 2,5]", "line 1: in this list 1,5 could be"),
        (
            CLEAN.replace("gear-pair", "gear-par"),
            "line 1: kind = 'gear-par' is not known. Did you mean 'gear-pair'",
        ),
        ("#" * 2**20 + "\n", "over 1 MB"),
        ('{"schema": 1, "name": "' + "x" * 2**20 + '"}', "over 1 MB"),
        ("a = " + "[" * 21 + "]" * 21, "nested more than 20"),
        ("a = " + "[" * 100_000, "nested more than 20"),
        ('{"a":' * 100_000, "nested more than 20"),
        ("a." * 400_000 + "a = 1", "nested more than 20"),
        ("steps = " + "9" * 5000, "too long"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not text"),
        (" \n", "is empty"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_names_the_file_and_the_line(write, content, message):
    path = write(content)
    with pytest.raises(InputError) as refusal:
        load_spec(path)
    assert str(refusal.value).startswith(str(path))
    assert message in str(refusal.value)


def test_a_missing_file_gets_the_nearest_name(write):
    with pytest.raises(InputError, match=r"no such file\. Did you mean 'lathe\.toml'"):
        load_spec(write(CLEAN, "lathe.toml").with_name("lahte.toml"))


def test_a_file_of_another_kind_names_its_command(write):
    with pytest.raises(InputError, match=r"Run `synth size .*p\.toml`"):
        load_spec(write(CLEAN), "gearbox")


def test_flags_win_and_take_the_blame_for_their_own_faults(write):
    path = write(CLEAN + "min_face_modules = 10")
    assert load_spec(path, "gear-pair", {"rpm": "960"}).rpm == 960
    for flags in ({"rpm": "0"}, {"max_face_modules": "8"}):
        with pytest.raises(InputError) as refusal:
            load_spec(path, "gear-pair", flags)
        assert path.name not in str(refusal.value)
    with pytest.raises(InputError, match="line 3: power"):
        load_spec(write(CLEAN.replace("7.5", "0")), "gear-pair", {"rpm": "960"})


def test_a_saved_result_opens_as_itself_and_as_its_problem(write):
    result = solve(load_spec(write(CLEAN)))
    path = write((result.to_json() + " " * 2**20).encode("utf-16"), "saved.json")
    assert load_result(path) == result
    assert load_spec(path, "gear-pair") == result.spec


@pytest.mark.parametrize(
    ("change", "message"),
    [({"schema": 2}, "Upgrade gearbox-synth"), ({"module_mm": "wide"}, "module_mm"), ({"kind": "x"}, "kind")],
)
def test_a_result_that_cannot_be_trusted_is_refused(write, change, message):
    saved = json.loads(solve(load_spec(write(CLEAN))).to_json())
    with pytest.raises(InputError, match=message):
        load_result(write(json.dumps(saved | change), "saved.json"))


def test_a_problem_is_not_a_result(write):
    with pytest.raises(InputError, match="not a saved result"):
        load_result(write(CLEAN))


def test_three_decimals_are_in_doubt_only_as_a_speed(write):
    assert load_spec(write(CLEAN.replace("1.25", "1.250"))).service_factor == 1.25


def test_a_number_sign_in_a_name_without_quotes_is_kept(write):
    assert load_spec(write(CLEAN.replace('"Größe 2"', "Lathe #3  # the old one"))).name == "Lathe #3"


@pytest.mark.parametrize("command", ["size", "check"])
def test_a_guessed_code_page_is_warned_of_once(write, synth, command):
    text = 'name = "Станок"\n' + ("teeth = [18, 27]\nmodule = 2" if command == "size" else CHECKED)
    assert synth(command, write(text.encode("cp1251"))).stderr.count("read as Windows-1252. If names") == 1
    assert synth(command, write(text)).stderr == ""


def test_a_file_that_a_program_wrote_to_three_decimals_opens(write):
    box = load_spec(
        write('kind = "gearbox"\nspeeds = [31.500, 45.000]\npower = 5.500\ncutting_force = 1.500\n')
    )
    assert (box.speeds, box.power, box.cutting_force) == ((31.5, 45), 5.5, 1.5)
