import json

import pytest

import gravexp

pytestmark = pytest.mark.usefixtures("toy")


def test_runs_are_found_by_tag_method_status_and_key(cli, toy):
    def listed(*words):
        return [row["id"] for row in json.loads(cli("ls", "--json", *words).out)]

    cli("run", "method=toy", "scale=0.5,1,2", "tags=draft", "-m")
    toy.order("crash-0")
    cli("run", "method=toy", "style.formats=[pdf,png]", code=1)
    cli("tag", 2, "paper", "--sweep")
    cli("tag", 1, "draft", "--remove")
    assert listed("--tag", "paper", "--tag", "draft") == [2, 3]
    assert listed("--status", "failed", "--method", "toy") == [4]
    assert listed("--method", "bodies") == []
    assert listed("scale=1", "executor=local") == [2, 4]
    assert listed("scale=.5,2e0") == [1, 3]
    assert listed("style.formats=[pdf,png]") == [4]
    assert [run.id for run in gravexp.list_runs(tag="paper", where={"scale": 2})] == [3]
    assert "draft,paper" in cli("ls").out
    assert "Did you mean scale?" in cli("ls", "scael=1", code=2).err
    assert "no tag" in cli("tag", 1, "two words", code=2).err


def test_a_sweep_is_one_tidy_table():
    runs = gravexp.sweep(method="toy", trials=2, over={"scale": [1, 3]}, quiet=True)
    table = gravexp.results(runs[0])
    assert list(table) == ["run", "scale", "trial", "power", "bytes", "seconds"]
    power = table.pivot(index="trial", columns="scale", values="power")
    assert list(power[3] / power[1]) == pytest.approx([9, 9])
    assert len(gravexp.results(picks=True).query("criterion == 'largest'")) == 4

    other = gravexp.run(method="toy", size=2, name="other", quiet=True)
    assert list(gravexp.results([1, other])["size"]) == [8, 8, 2]
