"""What a trial says of itself: its answer, its units, and what it does not claim."""

import re
from dataclasses import replace

import numpy as np
import pytest

from gravexp.methods.bodies.findings.notes.amounts import unit_for
from gravexp.methods.bodies.findings.surroundings import _neighbour_notes
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.page.trust import trust_section
from gravexp.methods.bodies.trial import build_scene, run
from gravexp.report.stored_text import translated
from gravexp.report.style import Style

IN_HOST = {"host": "auto", "solver": {"budget": 2000, "samples": 50}}


@pytest.mark.parametrize(
    ("values", "stored", "english", "russian"),
    [
        ((2e4, 9e5), "m³", "20,000 to 900,000 m³", "от 20\u202f000 до 900\u202f000 м³"),
        ((5e5, 1.38e8), "m³", "0.5 to 138 million m³", "от 0,5 до 138 млн м³"),
        ((5e6,), "m³", "5 million m³", "5 млн м³"),
        ((8e8, 2e9), "m³", "0.8 to 2 km³", "от 0,8 до 2 км³"),
    ],
)
def test_volumes_are_readable_in_both_languages(values, stored, english, russian):
    assert unit_for(values, stored).text(*values) == english
    with Style("ru").applied():
        assert translated(f"volume {english}") == f"объём {russian}"


def test_the_answer_is_the_body_and_the_first_hole_in_one_unit_of_length(trial, section):
    section["survey"] = {"x": [0, 40_000], "spacing": 1000}
    section["grid"] = {"x": [0, 40_000], "z": [-16_000, 0], "cell": 2000}
    section["body"]["truth"] = {"x": [16_000, 24_000], "depth": [4000, 8000]}
    result = run(trial(**section | {"noise": {"level": 0.8}}, appraisal={"cost_per_metre": 9}))
    body, hole = (row["text"] for row in result.tables["answer"])
    assert [note.text for note in result.notes[:2]] == [body, hole]
    assert re.search(r"top [\d. to]+ km; depth to centre [\d. to]+ km;", body)
    assert hole.startswith("Drill first")


@pytest.mark.parametrize(("depth", "place"), [(20, "1234"), (200, "1230"), (2000, "1200")])
def test_a_deeper_neighbour_is_placed_more_roughly(depth, place):
    row = {"x": 1234.4, "y": None, "depth": depth, "peak": 0.5, "unit": "mGal"}
    [note] = _neighbour_notes([row])
    assert f"at x = {place} m." in note.text


@pytest.mark.parametrize("top", [0, 200])
def test_a_shapes_top_and_bottom_are_known_only_to_a_cell(trial, section, top):
    section["body"]["truth"]["depth"] = [top, 400]
    rows = {row["quantity"]: row for row in run(trial(**section | IN_HOST)).tables["intervals"]}
    for row in rows["top_depth"], rows["bottom_depth"]:
        assert 0 <= row["low"] <= max(row["median"] - 50, 0)
        assert row["high"] >= row["median"] + 50


@pytest.mark.parametrize(
    ("host", "density", "is_held"),
    [("uniform", None, True), ("auto", None, False), ("auto", 0.3, True)],
)
def test_a_direction_that_is_not_sampled_is_said_to_be_held(trial, section, host, density, is_held):
    section["body"] |= {"density": density, "magnetisation": 2}
    section["body"]["truth"]["direction"] = [30, 80]
    section |= {"solver": {}, "noise": {"relative": 0.02}}
    magnetics = {"inclination": 60, "declination": 10, "strength": 50_000}
    scene = build_scene(trial(**section, magnetics=magnetics, host=host))
    assert any("direction is held" in note.text for note in scene.notes) == is_held
    assert bool(scene.sampled_directions) != is_held


def test_the_page_names_the_solver_and_only_a_compactness_that_was_used(trial, section):
    def shown(result):
        verdict, _, table = trust_section(Inversion(result)).blocks
        return verdict, "compactness" in np.array(table.frame["metric"])

    result = run(trial(**section))
    assert shown(result)[0].startswith("Montage")
    setup = [result.tables["setup"][0] | {"solver": "damped"}]
    verdict, _ = shown(replace(result, tables=result.tables | {"setup": setup}))
    assert verdict.startswith("These models come from solver=damped.")
    assert not shown(run(trial(**section | IN_HOST)))[1]
    assert shown(run(trial(**section | {"solver": {"budget": 3000, "compactness": 0.5}})))[1]
