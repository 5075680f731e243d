"""The app in Chromium, as an engineer uses it."""

import re
import shutil

import pytest

import rcjoint

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
MARKUP = "<img src=x onerror=alert(1)> & pier"

playwright = pytest.importorskip("playwright.sync_api", reason="the test extra is not installed")
expect = playwright.expect


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    # On a new machine, the first run compiles the solver.
    expect.set_options(timeout=300_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def open_tab(browser, app):
    """Afterwards it checks that no tab raised an error or a dialog, or asked for anything but the app."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(120_000)
    context.on("request", lambda r: r.url.startswith((app.address, "data:")) or faults.append(r.url))
    context.on("console", lambda message: message.type != "error" or faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))

    def open_at(view=""):
        page = context.new_page()
        page.goto(app.address + view)
        return page

    yield open_at
    context.close()
    assert faults == []


def field(page, key):
    return page.locator(f'[name="{key}"]')


def press(page, role, name):
    """By the keyboard, which must be able to reach it."""
    control = page.get_by_role(role, name=name).first
    expect(control).to_be_visible()
    control.focus()
    expect(control).to_be_focused()
    page.keyboard.press("Enter")


def test_from_the_tee_to_a_comparison_and_its_report(open_tab, app, monkeypatch):
    monkeypatch.setattr("rcjoint.post.report.page._state", lambda run: None)  # tested with the report
    page = open_tab()
    press(page, "button", "Tee A column into a cap beam")
    text, count = page.get_by_label("Model file"), field(page, "joint.vertical.count")
    expect(count).to_have_value("28")
    coarse = {"# size = 4 ": "size = 30 ", "steps = 40": "steps = 2", "target = 7.8": "target = 0.8"}
    typed = re.sub("(?m)^title = .*", f'title = "{MARKUP}"', text.input_value())
    text.fill(re.sub("|".join(coarse), lambda found: coarse[found[0]], typed))
    expect(field(page, "mesh.size")).to_have_value("30")
    expect(page.locator("#flaws")).to_contain_text("129 lb is joint steel")
    expect(page.locator("#verdicts")).to_contain_text("Caltrans SDC")
    press(page, "button", "Save and run")
    expect(page.locator(".heading")).to_contain_text(f"completed tee-results. {MARKUP}")
    expect(page.locator("#warnings")).to_contain_text("mesh.size")

    press(page, "link", "Model")
    count.fill("-8")
    expect(count).to_have_attribute("aria-invalid", "true")
    expect(count).to_have_accessible_description(re.compile("must be at least 0, not -8"))
    press(page, "button", "joint.vertical.count")
    expect(count).to_be_focused()
    page.keyboard.press("Home")
    page.keyboard.press("Delete")
    expect(count).to_have_attribute("aria-invalid", "false")
    expect(page.locator("#flaws")).not_to_contain_text("129 lb")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".heading")).to_contain_text("completed tee-results-2.")
    saved = (app.root / "tee.toml").read_text()
    assert "share = 0.25.\ncount = 8\n" in saved and re.findall("# assumed.*", saved) == re.findall(
        "# assumed.*", typed
    )
    assert rcjoint.open_results(app.root / "tee-results-2").model == rcjoint.load(app.root / "tee.toml")

    page.get_by_label("Show").select_option("compression")
    page.get_by_role("slider").press("ArrowLeft")
    expect(page.locator(".stepper img")).to_have_attribute("alt", re.compile("Compression.*step 1"))
    expect(page.locator("footer")).to_contain_text(
        "plot tee-results-2 --kind compression --step 1 --on centre"
    )

    press(page, "link", "Compare")
    expect(page.locator("#differences tbody tr")).to_have_text(["joint.vertical.count288"])
    expect(page.locator(".curves polyline")).to_have_count(2)
    expect(page.get_by_alt_text("Crack maps of tee-results, tee-results-2")).to_be_visible()

    press(page, "link", "Results")
    with page.expect_download() as download:
        press(page, "button", "Download the report")
    assert download.value.suggested_filename == "tee-results-2-report.html"
    assert download.value.path().read_bytes() == (app.root / "tee-results-2" / "report.html").read_bytes()


def test_two_tabs_and_an_editor_lose_nothing_of_each_other(open_tab, app, prism_file):
    path = shutil.copy(prism_file, app.root / "shared.toml")
    one, other = (open_tab("#view=model&name=shared.toml") for _ in range(2))
    for page, name in ((one, "first"), (other, "second")):
        field(page, "solids.0.name").fill(name)
        expect(page.locator("#file-state")).to_have_text("not saved")
    one.keyboard.press("Control+s")
    expect(one.locator("#file-state")).to_have_text("saved")
    other.keyboard.press("Control+s")
    press(other, "button", "Keep both")
    expect(other.locator("#file-name")).to_have_text("shared-2.toml")
    assert [rcjoint.load(each).solids[0].name for each in (path, path.with_stem("shared-2"))] == [
        "first",
        "second",
    ]
    path.write_text(path.read_text().replace("first", "third"))
    expect(field(one, "solids.0.name")).to_have_value("third")
    text = one.get_by_label("Model file")
    text.fill("# Pier\ncover = 2 in\n")
    press(one, "button", "Go to line 2")
    one.keyboard.type("a")
    expect(text).to_have_value("# Pier\na\n")
    controls = one.locator("input, select, textarea, button, canvas")
    names = (
        "all => all.filter(e => !(e.ariaLabel || e.labels?.length || e.textContent)).map(e => e.outerHTML)"
    )
    assert controls.evaluate_all(names) == []
