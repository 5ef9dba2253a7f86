import numpy as np
import pytest

from gravexp.bodies.ensemble import pack
from gravexp.errors import InputError
from gravexp.formats.survey import Placement
from gravexp.methods.bodies.findings.drilling import borehole_rows, plan_holes
from gravexp.methods.bodies.priors.drillholes import with_all_holes
from gravexp.methods.bodies.settings.priors import PriorSettings
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.trial import build_scene
from gravexp.methods.shared.settings.criteria import AppraisalSettings
from gravexp.physics.grid import Grid
from gravexp.physics.shapes import in_box

COLLARS = "HoleID,Easting,Northing,RL,Max_Depth\nDD-1,450,550,0,600\nDD-2,850,850,0,300\n"
SURVEYS = "HoleID,Depth,Azimuth,Dip\nDD-1,0,90,-45\nDD-1,600,90,-45\n"
LOGS = (
    "hole_id,from,to,lith,Cu_pct\ndd-1,0,283,GRAN,0.01\ndd-1,283,400,MS,2.5\ndd-1,400,424,MS,1.1\n"
    "dd-1,424,600,GRAN,<0.01\nDD-2,0,100,NR,\nDD-2,100,300,GRAN,0.1\n"
)
FOOTPRINT = np.array([[0, 1000.0], [0, 1000.0]])


def logged(collars=COLLARS, surveys=SURVEYS, intervals=LOGS, placement=None, bodies=(), **keys):
    tables = {"collars": collars, "surveys": surveys, "intervals": intervals}
    files = {name: text.encode() for name, text in tables.items() if text}
    priors = PriorSettings(drillholes={name: name for name in files} | keys)
    footprint = FOOTPRINT[:1] if placement and placement.origin else FOOTPRINT
    priors, notes = with_all_holes(priors, bodies, files, placement or Placement(), footprint)
    return priors.boreholes, " ".join(note.text for note in notes)


@pytest.mark.parametrize(
    "rule", [{"hit": ["ms"]}, {"cutoff": 1.0}, {"cutoff": 1, "column": "cu_pct"}]
)
def test_three_tables_become_holes(rule):
    (first, second), notes = logged(**rule)
    assert (first.position, first.hit) == ((450, 550), ((283, 424),))
    assert (first.miss, first.bearings[0]) == (((0, 283), (424, 600)), (0, 90, 45))
    assert (second.hit, second.miss, second.bearings) == ((), ((100, 300),), ((0, 0, 90),))
    assert "2 logged holes, of which 1 hit" in notes


def test_a_table_of_hits_alone_makes_the_rest_of_each_hole_a_miss():
    collars = "BHID;XCOLLAR;YCOLLAR;ZCOLLAR;EOH (ft);BRG;DIP\n"
    collars += "7;450,5;550;12;1000;270;60\n8;1;2;3;100;0;90\n"
    (hole, dry), _ = logged(collars, None, "BHID,FROM (ft),TO (ft)\n7,100,200\n")
    assert (hole.name, hole.x, hole.collar, hole.bearings) == ("7", 450.5, 12, ((0, 270, 60),))
    np.testing.assert_allclose(
        [*hole.hit, *hole.miss], [(30.48, 60.96), (0, 30.48), (60.96, 304.8)]
    )
    np.testing.assert_allclose(dry.miss, [(0, 30.48)])


def test_titles_and_names_written_once_change_nothing():
    typed = "Logs of 2024\n" + LOGS.replace("\ndd-1,283", "\n,283").replace("\nDD-2,100", "\n,100")
    assert logged(intervals=typed, hit=["MS"]) == logged(hit=["MS"])


def test_codes_that_name_bodies_need_no_rule():
    holes, _ = logged(bodies=["MS", "Gran"])
    assert [(hole.body, hole.hit[0]) for hole in holes[:2]] == [
        ("Gran", (0, 283)),
        ("MS", (283, 424)),
    ]


def test_under_a_profile_a_hole_is_projected_onto_the_line():
    line = Placement(origin=(450.0, 0.0), azimuth=0.0)
    [hole], notes = logged(surveys=SURVEYS.replace(",90,", ",120,"), placement=line, hit=["MS"])
    assert "far from the survey: DD-2" in notes
    rows = borehole_rows([hole], Space(Grid((0.0, -500.0), (100.0, 100.0), (10, 5)), np.zeros(10)))
    south = 283 * np.cos(np.radians(45)) * 0.5
    assert (rows[1]["top_x"], rows[1]["top"]) == pytest.approx((550 - south, -283 / 2**0.5))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({}, r"column 3 \('lith'\) has GRAN, MS, NR.*drillholes.hit"),
        ({"hit": ["ore"]}, "no interval has the code ore"),
        ({"intervals": LOGS.replace("-", ""), "cutoff": 1}, "must name the holes alike"),
        ({"column": "rock"}, "there is no 'rock'"),
        ({"collars": COLLARS.replace("DD-2", "dd-1")}, "'DD-1' has several collars"),
        ({"collars": COLLARS.replace("50,", "5000,")}, "no collar is near the survey"),
        ({"surveys": SURVEYS.replace("Dip", "Inc").replace("-45", "45")}, "Label it dip if"),
        ({"surveys": SURVEYS.replace("-45", "135")}, "line 2 has no valid dip"),
        ({"intervals": LOGS.replace("283,400", "483,400")}, "line 3 has no valid interval"),
        ({"intervals": LOGS.replace("from", "a")}, "label one from"),
    ],
)
def test_bad_tables_are_named(change, message):
    with pytest.raises(InputError, match=message):
        logged(**change)


@pytest.mark.parametrize("from_tables", [False, True])
def test_an_inclined_hole_constrains_the_cells_on_its_slant(trial, from_tables):
    files = {"c": COLLARS.replace("450", "500").encode(), "s": SURVEYS.encode(), "i": LOGS.encode()}
    tables = {"drillholes": {"collars": "c", "surveys": "s", "intervals": "i", "hit": ["MS"]}}
    hole = {"x": 500, "y": 550, "azimuth": 90, "dip": -45, "hit": [[283, 424]], "miss": [[0, 283]]}
    span = [0, 1000]
    scene = build_scene(
        trial(
            files=files,
            survey={"x": span, "y": span, "spacing": 250},
            grid={"x": span, "y": span, "z": [-500, 0], "cell": 100},
            body={"density": 0.3, "truth": {"x": [700, 900], "y": [400, 600], "z": [-300, -100]}},
            priors=tables if from_tables else {"boreholes": [hole]},
        )
    )
    [body], centres = scene.priors.bodies, scene.space.grid.centres()
    assert centres[body.required].tolist() == [[750, 550, -250]]
    assert centres[~body.allowed].tolist()[:2] == [[550, 550, -50], [650, 550, -150]]


def test_the_plan_reaches_under_a_lake_from_its_shore():
    grid = Grid((0.0, 0.0, -500.0), (50.0, 50.0, 50.0), (8, 8, 8))
    terrain = np.array([[x, y, 0.05 * x] for x in (-2000, 2000) for y in (-2000, 2000)])
    box = np.array([[150, 250], [150, 250], [-400, -300]])
    bits, space = pack(in_box(grid.centres(), box)[None]), Space.under(terrain, grid)

    def plan(**keys):
        return plan_holes(bits, np.ones(1), space, terrain, Placement(), AppraisalSettings(**keys))

    assert plan().tables["drilling"][0]["dip"] == 90
    lake = {"polygon": [(-20, -20), (420, -20), (420, 420), (-20, 420)]}
    result = plan(keep_out=[lake], cost_per_metre=200, cost_per_hole=5000, budget=150_000)
    [hole] = result.tables["drilling"]
    collar, end = (
        np.array([hole[key] for key in keys])
        for keys in (("x", "y", "collar"), ("bottom_x", "bottom_y", "bottom"))
    )
    assert np.abs(collar[:2] - 200).max() > 220
    assert collar[2] == pytest.approx(0.05 * collar[0])
    assert in_box(np.linspace(collar, end), box).any()
    assert np.linalg.norm(end - collar) == pytest.approx(hole["depth"])
    assert hole["cost"] == pytest.approx(5000 + 200 * hole["depth"])
    assert f"dipping {hole['dip']:g}° towards azimuth" in result.notes[0].text
    for barred in (plan(keep_out=[lake | {"depth": (0, 900)}]), plan(keep_out=[lake], dips=[90])):
        assert barred.tables["drilling"] == []
        assert "No hole outside appraisal.keep_out" in barred.notes[0].text
