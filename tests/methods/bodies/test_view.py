"""The 3D view in a real browser, alone in a folder and with no network."""

import shutil
from html import unescape

import numpy as np
import pytest

from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.page.view import turnable_view
from gravexp.physics.grid import Grid
from gravexp.report.output.html import to_html
from gravexp.report.page import Page, Section
from gravexp.store.records import TrialResult

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
GRID = Grid((500_000.0, 7_000_000.0, -400.0), (50.0, 50.0, 50.0), (10, 10, 8))
NAME = "</script><b>DD-1"
PLOT = "document.querySelector('.scene')"


def stored_trial():
    """A cube of 2 × 2 × 2 certain cells, in one of 4 × 4 × 4 less likely ones."""
    chances = np.zeros(GRID.shape)
    chances[3:7, 3:7, 2:6], chances[4:6, 4:6, 3:5] = 0.3, 1
    site = {"x": 500_250, "y": 7_000_250, "collar": 0, "bottom": -300}
    arrays = {
        "grid": GRID.to_array(),
        "localization": chances.ravel(),
        "ground": np.zeros(100),
        "stations": GRID.centres()[::8] * [1, 1, 0],
    }
    tables = {
        "drilling": [site | {"rank": 1, "bottom_x": 500_300, "bottom_y": 7_000_200}],
        "boreholes": [site | {"name": NAME, "top": -100, "hit": True}],
    }
    return Inversion(TrialResult(arrays=arrays, tables=tables))


@pytest.fixture
def page(tmp_path):
    """The report, opened offline. It must raise no error and ask for no other file."""
    playwright = pytest.importorskip("playwright.sync_api")
    if BROWSER is None:
        pytest.skip("needs Chromium")
    report, faults = tmp_path / "index.html", []
    content = Page("A body", "", [Section("Where", [turnable_view(stored_trial())])])
    report.write_text(to_html(content, [], {}), encoding="utf-8")
    software_webgl = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER, args=software_webgl)
        opened = browser.new_page(offline=True, viewport={"width": 360, "height": 900})
        opened.set_default_timeout(120_000)
        opened.on("pageerror", lambda error: faults.append(error))
        opened.on("console", lambda line: line.type == "error" and faults.append(line.text))
        opened.on("request", lambda asked: asked.url != report.as_uri() and faults.append(asked))
        opened.goto(report.as_uri())
        yield opened
    assert faults == []


def test_the_reader_can_threshold_slice_and_turn_the_body(page):
    def drawn():
        """How many faces plotly.js holds, and what WebGL makes of them."""
        scene = f"{PLOT}._fullLayout.scene._scene"
        return page.evaluate(f"[{PLOT}.data[0].i.length / 2, {scene}.toImage()]")

    legend = page.locator(".legendtext").all_text_contents()
    assert legend == ["Ground", "Stations", "Proposed hole", "Borehole: hit"]
    hover = page.evaluate(f"{PLOT}.data.at(-1).hovertext[0]")
    assert unescape(hover) == NAME != hover
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    views = [drawn()]
    page.fill("[name=threshold]", "20")
    views.append(drawn())
    page.select_option("[name=axis]", label="Elevation")
    page.fill("[name=slice]", "3")
    views.append(drawn())
    assert page.inner_text("[name=place]") == "-225 m"
    # The inner cube, the outer one, and the outer one's two lowest layers.
    assert [faces for faces, _ in views] == [6 * 4, 6 * 16, 2 * 16 + 4 * 8]
    assert len({picture for _, picture in views}) == 3

    box = page.locator("#scene canvas").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    eye = f"{PLOT}._fullLayout.scene._scene.getCamera().eye.x"
    before = page.evaluate(eye)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 30, y, steps=2)
    page.mouse.up()
    assert page.evaluate(eye) < before - 0.3
