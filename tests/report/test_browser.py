"""A real report in a real browser, alone in a folder and with no network."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import pytest

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
NAME = "<script>document.title = 1</script> & " + "w" * 60
# The report has no scripts, so a page around it does the measuring.
HARNESS = """<!DOCTYPE html><meta charset="utf-8">
<iframe src="index.html" width="360"></iframe><iframe src="index.html" width="1280"></iframe>
<output></output>
<script>
onload = () => document.querySelector("output").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => ({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    images: [...page.images].map(image => image.naturalWidth > 0 && image.width >= 300),
    scripts: page.scripts.length,
    findingTop: page.getElementById("finding").getBoundingClientRect().top,
    text: page.body.innerText,
  })));
</script>"""


def measure(folder):
    (folder / "harness.html").write_text(HARNESS)
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"
    )
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [BROWSER, *flags.split(), *as_root, f"--user-data-dir={folder / 'profile'}"]
    address = (folder / "harness.html").as_uri()
    done = subprocess.run([*command, address], capture_output=True, check=True, timeout=180)
    return json.loads(unescape(re.search("<output>(.+)</output>", done.stdout.decode())[1]))


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
def test_a_report_opens_alone_on_a_phone_and_a_desktop(cli, workdir):
    small = ["grid=section", "grid.cell=100", "solver=montage", "style.formats=[svg]"]
    cli("run", "experiment=synthetic", "body=block", *small, f"name='{NAME}'")
    alone = workdir / "mailed"
    alone.mkdir()
    shutil.copy(workdir / "reports/run-1/index.html", alone)
    phone, desktop = measure(alone)
    for seen in (phone, desktop):
        assert seen["overflow"] == seen["scripts"] == 0
        assert len(seen["images"]) >= 3
        assert all(seen["images"])
        assert seen["findingTop"] < 320
        assert NAME in seen["text"]
        assert seen["text"].strip().splitlines()[-1].startswith("gravexp run experiment=synthetic")
