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


PLUGINS = ROOT / "docs" / "plug-ins.md"
needs_bash = pytest.mark.skipif(not shutil.which("bash"), reason="examples write files with bash")


def run_commands(page, cli):
    script = "".join(blocks(page, "sh")).replace("\\\n", "")
    for part in filter(str.strip, re.split(r"^(gravexp .*)$", script, flags=re.MULTILINE)):
        if part.startswith("gravexp "):  # in this process, which has the kernels loaded
            assert "Nothing is admissible" not in cli(*shlex.split(part, comments=True)[1:]).out
        else:
            subprocess.run(["bash", "-ec", part], check=True)


@needs_bash
@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "sh") and p != PLUGINS], ids=lambda page: page.name
)
def test_the_commands_of_a_page_run_in_order(page, cli, workdir):
    for name in ("profile.csv", "stations.csv", "ground.asc"):
        shutil.copy(ROOT / "docs" / name, workdir)
    run_commands(page, cli)


@needs_bash
def test_the_page_on_plugins_ends_in_a_table_of_three_paired_solvers(cli, database, workdir):
    pytest.importorskip("simpeg")
    run_commands(PLUGINS, cli)
    table = (workdir / "paper" / "tables" / "by_solver.tex").read_text("utf-8").lower()
    assert all(word in table for word in (r"\begin{table}", "damped", "sampler", "simpeg"))
    assert len({tuple(database.trials(run).pairing) for run in database.runs()}) == 1


def test_the_solvers_example_locates_a_body():
    examples, names = blocks(ROOT / "docs" / "running.md", "python"), {}
    [code] = [each for each in examples if "prepare_fit" in each]
    exec(code, names)
    assert names["localization"].max() > 0.9


def test_the_example_method_runs_with_the_example_page(cli, workdir):
    [code] = [
        each for each in blocks(ROOT / "docs" / "architecture.md", "python") if "Dice" in each
    ]
    [page] = [each for each in blocks(ROOT / "docs" / "reports.md", "python") if "Page(" in each]
    (workdir / "dice.py").write_text(code + page.replace('["misfit"]', '["mean"]'), "utf-8")
    ended = cli("run", "method=dice", "throws=200", "style.formats=png", "--plugin", "dice.py")
    assert "highest throw was 6" in ended.out
    assert "My method" in (workdir / "reports" / "run-1" / "index.html").read_text("utf-8")


def test_the_readme_lists_every_page():
    manual = PAGES[0].read_text(encoding="utf-8").partition("## Manual")[2]
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in manual] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_a_page_names_exist(page):
    text = page.read_text(encoding="utf-8")
    named = re.findall(r"\b(?:gravexp|benchmarks)/[a-z0-9_/]*(?:\.py\b|/(?=`))", text)
    assert [path for path in named if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
