"""The page in headless Chromium."""

import json
import re

import pytest

from synth import load_spec

sync_api = pytest.importorskip("playwright.sync_api", reason="the browser tests need the test extra")
expect = sync_api.expect
expect.set_options(timeout=30_000)

BOX = "#steps=6&min_rpm=160&max_rpm=500&input_rpm=720&max_tooth_sum=70"


@pytest.fixture(scope="module")
def tab(browser, address):
    """One for all the tests, since a window is dear; and its faults: messages, errors, requests elsewhere."""
    page, faults = browser.new_page(), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda sent: sent.url.removeprefix("blob:").startswith(address) or faults.append(sent))
    yield page, faults
    page.close()


@pytest.fixture
def visit(tab, address):
    """Load the page afresh. Any fault fails the test."""
    page, faults = tab

    def opened(problem="", width=1100):
        page.goto("about:blank")
        faults.clear()
        page.set_viewport_size({"width": width, "height": 700})
        page.goto(address + problem)
        return page

    yield opened
    assert faults == []


def report(page, pane="#current"):
    return page.frame_locator(f"#answer:not(.stale) {pane} iframe:not(.loading)")


def verdict(page, pane="#current"):
    return report(page, pane).locator(".verdict")


def setting(page, key, text):
    page.get_by_label("Find a setting").fill(key)
    page.locator(f"#key-{key}").fill(text)


def download(page, title, folder):
    if not page.locator("#files").is_visible():
        page.locator("#downloads summary").click()
    with page.expect_download() as started:
        page.get_by_role("button", name=title).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_from_four_fields_through_a_remedy_to_a_file_that_solves_alike(visit, synth_json, tmp_path):
    page = visit()
    page.get_by_label("Lowest speed").fill("100")
    expect(page.locator("#fault")).to_contain_text("Still empty: highest speed, number of speeds")
    setting(page, "max_tooth_sum", "90")
    page.get_by_label("Highest speed").fill("400")
    page.get_by_label("Number of speeds").fill("4")
    page.locator("#key-power").fill("3 mm")
    expect(page.locator("#key-power-error")).to_contain_text("power = '3 mm'")
    page.locator("#key-power").fill("4 hp")
    expect(verdict(page)).to_contain_text("Optimal")

    setting(page, "formula", "2x2")
    setting(page, "input_rpm", "2900")  # two stages reduce by 16 at most, and 29 is wanted
    expect(verdict(page)).to_contain_text("No design")
    page.get_by_role("button", name="Give motor_rpm = 2900").click()
    expect(verdict(page)).to_contain_text("Optimal")
    expect(page.locator("#key-motor_rpm")).to_have_value("2900")
    assert "motor_rpm=2900" in page.url and "input_rpm" not in page.url

    shown = json.loads(download(page, "Saved result", tmp_path).read_text("utf-8"))
    assert synth_json("design", download(page, "Problem file", tmp_path)) == shown
    assert f"{shown['total_teeth']} teeth" in verdict(page).inner_text()

    page.get_by_role("button", name="Clear").click()
    expect(page.locator("#welcome")).to_be_visible()
    page.locator("#file").set_input_files(tmp_path / "result.json")
    expect(verdict(page)).to_contain_text(f"{shown['total_teeth']} teeth")
    expect(page.get_by_label("Lowest speed")).to_have_value("100")


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
def test_a_file_keeps_its_line_breaks_and_a_guessed_code_page_is_named(visit, tmp_path):
    table = "designation,type,d_mm,D_mm,B_mm,C_kn,C0_kn,max_rpm\n6205,ball,25,52,15,14,7.85,15000"
    text = f'name = "Fräse"\nspeeds = "500\\n710"\npower = 1\nbearing_table = """\n{table}\n"""'
    (sent := tmp_path / "mill.toml").write_bytes(text.encode("cp1252"))
    page = visit()
    expect(page.get_by_label("Lowest speed")).to_be_visible()
    page.locator("#file").set_input_files(sent)
    expect(page.locator("#guess")).to_contain_text("mill.toml is not UTF-8, and is read as Windows-1252")
    spec = load_spec(download(page, "Problem file", tmp_path))
    assert (spec.name, spec.speeds, spec.bearing_table) == ("Fräse", (500, 710), table)


def test_a_long_search_shows_its_best_and_its_bound_and_can_be_stopped(visit):
    keys = "steps=18&min_rpm=40&max_rpm=2000&formula=3(1)3(3)2(9)&power=5&objective=volume"
    page = visit(f"#{keys}&top=100&time_limit=600")
    expect(verdict(page)).to_have_text(
        re.compile(r"^Best so far: .* No design is below \d+ cm³"), timeout=90_000
    )
    page.get_by_role("button", name="Stop").click()
    expect(verdict(page)).to_contain_text("Stopped early, best so far")
    expect(page.locator("#stop")).to_be_hidden()


def test_a_point_of_the_front_is_pinned_beside_a_formula_of_the_comparison(visit):
    page = visit(f"{BOX}&task=pareto&name=<img src=x onerror=console.log(1)>")
    expect(report(page).locator("h1")).to_contain_text("<img src=x")
    report(page).locator(".pareto-front .design").nth(1).click()
    expect(verdict(page)).to_contain_text("Point 2 of")
    page.get_by_role("button", name="Pin to compare").click()

    page.get_by_label("Task").select_option("compare")
    expect(verdict(page)).to_contain_text("formulas work")
    report(page).locator("tbody tr").nth(1).click()
    expect(verdict(page)).to_contain_text("Formula 2 of")
    page.get_by_label("Show").select_option("3")
    expect(verdict(page)).to_contain_text("Formula 3 of")
    expect(verdict(page, "#pinned")).to_contain_text("Point 2 of")
    report(page).get_by_label("500", exact=True).check()
    assert (report(page).locator(".gear.lit").count(), report(page, "#pinned").locator(".lit").count()) == (
        4,
        0,
    )


def test_change_gears_by_keyboard_at_the_width_of_a_phone(visit):
    page = visit("#kind=change-gears", width=360)
    page.get_by_label("Threads to cut").focus()
    for text in ("26tpi", "4tpi", "25,30,65,75"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#brief")).to_contain_text("exact")  # 25/65 × 30/75 = 4/26
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(verdict(page)).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
