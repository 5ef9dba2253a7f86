"""The manual's commands work, and its links lead somewhere."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples write files with bash")
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")], ids=lambda page: page.name)
def test_the_commands_of_a_page_run_in_order(page, cli, workdir):
    shutil.copy(ROOT / "docs" / "profile.csv", workdir)
    script = "".join(blocks(page, "sh")).replace("\\\n", "")
    for part in filter(str.strip, re.split(r"^(gravexp .*)$", script, flags=re.MULTILINE)):
        if part.startswith("gravexp "):  # in this process, which has the kernels loaded
            assert "Nothing is admissible" not in cli(*shlex.split(part, comments=True)[1:]).out
        else:
            subprocess.run(["bash", "-ec", part], check=True)


def test_the_solvers_example_locates_a_body():
    [code], names = blocks(ROOT / "docs" / "solvers.md", "python"), {}
    exec(code, names)
    assert names["localization"].max() > 0.9


def test_the_example_method_runs(cli, workdir):
    [code] = [
        each for each in blocks(ROOT / "docs" / "architecture.md", "python") if "Dice" in each
    ]
    (workdir / "dice.py").write_text(code, encoding="utf-8")
    ended = cli("run", "method=dice", "throws=200", "report=false", "--plugin", "dice.py")
    assert "highest throw was 6" in ended.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
