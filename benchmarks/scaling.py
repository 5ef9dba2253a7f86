"""Whole commands, stored but not reported, at ten times the cells, stations, supports or trials."""

from commands import cost_of

PROFILE = (
    "experiment=synthetic",
    "grid=section",
    "body.truth={family: null, centre: [900,-400], radii: [330,140]}",
)
MAP = (
    "experiment=synthetic",
    "survey={x: [50,1950], y: [50,1950], spacing: 65}",
    "grid={x: [0,2000], y: [0,2000], z: [-1000,0], cell: 50}",
    "body.truth={family: null, centre: [900,1000,-350], radii: [400,260,140]}",
)
STUDY = ("experiment=criteria_study",)
RUNS = {
    "profile: 800 cells, 41 stations, 2,000 supports": PROFILE,
    "  7,938 cells": (*PROFILE, "grid.cell=15.873"),
    "  401 stations": (*PROFILE, "survey.spacing=5"),
    "  20,000 supports": (*PROFILE, "solver.samples=20000"),
    "map: 32,000 cells, 900 stations, 2,000 supports": MAP,
    "  318,000 cells": (*MAP, "grid.cell=23.256"),
    "  9,216 stations": (*MAP, "survey.spacing=20"),
    "  20,000 supports ": (*MAP, "solver.samples=20000"),
    "study: 100 trials": STUDY,
    "  1,000 trials": (*STUDY, "trials=1000"),
}

if __name__ == "__main__":
    cost_of(*PROFILE, "report=false")  # compiles the kernels
    for title, overrides in RUNS.items():
        print(f"{title}: {cost_of(*overrides, 'report=false')}", flush=True)
