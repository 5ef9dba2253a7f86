import json

import pytest

from gravexp.errors import InputError
from gravexp.report.output.folder import MANIFEST, write_folder


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_new_report_clears_only_what_the_last_one_left_untouched(tmp_path):
    write_folder(tmp_path, {"index.html": b"1", "figures/a.pdf": b"1", "figures/b.svg": b"1"})
    (tmp_path / "figures/b.svg").write_bytes(b"retouched")
    (tmp_path / "figures/mine.png").write_bytes(b"mine")
    write_folder(tmp_path, {"index.html": b"2"})
    assert contents(tmp_path) == {
        "index.html": b"2",
        "figures/b.svg": b"retouched",
        "figures/mine.png": b"mine",
    }


def test_a_users_file_is_not_overwritten(tmp_path):
    (tmp_path / "index.html").write_bytes(b"my site")
    with pytest.raises(InputError, match=r"index\.html, which no report wrote"):
        write_folder(tmp_path, {"a.csv": b"1", "index.html": b"1"})
    assert contents(tmp_path) == {"index.html": b"my site"}


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    folder = tmp_path / "report"
    write_folder(folder, {"a.csv": b"same"})
    (tmp_path / "mine.csv").write_bytes(b"same")
    digest = json.loads((folder / MANIFEST).read_text())["a.csv"]
    (folder / MANIFEST).write_text(json.dumps({"../mine.csv": digest}))
    write_folder(folder, {"index.html": b"1"})
    assert (tmp_path / "mine.csv").exists()


def test_a_file_is_not_a_folder(tmp_path):
    (tmp_path / "paper.tex").touch()
    with pytest.raises(InputError, match=r"paper\.tex is a file"):
        write_folder(tmp_path / "paper.tex" / "report", {"index.html": b"1"})
