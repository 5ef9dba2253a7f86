"""The stored scores of a calibration, summed over trials by solver and by kind of truth."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from gravexp.appraisal.reliability import EDGES, calibration_error, error_by_chance
from gravexp.arrays import Floats
from gravexp.report.context import Context
from gravexp.report.language import tr

MAPS = ("localization", "detection")
PRIOR, SHAPES = "prior", "shapes"


@dataclass(frozen=True)
class Scores:
    """A group of truths is `prior`, `shapes` (all the others), or one family of shapes."""

    context: Context

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        return self.context.table("outcomes")

    @cached_property
    def solvers(self) -> list[str]:
        return list(self.outcomes["solver"].unique())

    @cached_property
    def kinds(self) -> list[str]:
        """Those of `prior` and `shapes` that the run has."""
        return [kind for kind in (PRIOR, SHAPES) if len(_of(self.outcomes, kind))]

    @cached_property
    def groups(self) -> list[str]:
        families = list(_of(self.outcomes, SHAPES)["source"].unique())
        return self.kinds + (families if len(families) > 1 else [])

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each group and solver. Means leave out trials with nothing admissible."""
        pairs = product(self.groups, self.solvers)
        return pd.DataFrame([self._summed_up(group, solver) for group, solver in pairs])

    @cached_property
    def coverage(self) -> pd.DataFrame:
        """By quantity, the share of intervals that hold the truth: a column `<kind>_<solver>`."""
        rows = self.context.table("coverage")
        shares = {
            f"{kind}_{solver}": _of(rows, kind, solver)
            .groupby("quantity", sort=False)["covered"]
            .mean()
            for kind, solver in product(self.kinds, self.solvers)
        }
        return pd.DataFrame(shares).reindex(rows["quantity"].unique()).reset_index()

    def tallies(self, group: str, solver: str, name: str) -> Floats:
        """(trials, 3, bins), for one of `MAPS`."""
        rows = _of(self._reliability[self._reliability["map"] == name], group, solver)
        place, trials = pd.factorize(rows["trial"])
        tallies = np.zeros((len(trials), 3, len(EDGES) + 1))
        tallies[place, :, rows["bin"]] = rows[["count", "expected", "happened"]]
        return tallies

    @cached_property
    def _reliability(self) -> pd.DataFrame:
        return self.context.table("reliability")

    def _summed_up(self, group: str, solver: str) -> dict[str, object]:
        outcomes = _of(self.outcomes, group, solver)
        solved = outcomes[outcomes["supports"] > 0]
        means = solved[["iou", "core_in_truth", "truth_in_envelope"]].astype(float)
        means["between"] = means["core_in_truth"] * means["truth_in_envelope"]
        row = {"truths": group, "solver": solver, "trials": len(solved), **means.mean()}
        for name in MAPS * bool(len(solved)):
            tallies = self.tallies(group, solver, name)
            row[f"{name}_error"] = calibration_error(tallies.sum(axis=0)).item()
            row[f"{name}_chance"] = error_by_chance(tallies, np.random.default_rng(0))
        return row


def group_name(key: str) -> str:
    return {
        PRIOR: tr("From the prior", "Из априорного распределения"),
        SHAPES: tr("Geological shapes", "Геологические формы"),
        "lens": tr("Lenses", "Линзы"),
        "dike": tr("Dikes", "Дайки"),
        "sheet": tr("Dipping sheets", "Наклонные пласты"),
        "faulted": tr("Faulted sills", "Силлы с разломом"),
        "l_shape": tr("L-shapes", "Г-образные тела"),
    }.get(key, key)


def solver_name(key: str) -> str:
    return {
        "sampler": tr("Sampler", "Цепи Маркова"),
        "montage": tr("Montage", "Монтажный метод"),
        "exhaustive": tr("Exhaustive", "Полный перебор"),
    }.get(key, key)


def map_name(key: str) -> str:
    return tr("Localization", "Локализация") if key == MAPS[0] else tr("Detection", "Обнаружение")


def _of(rows: pd.DataFrame, group: str, solver: str | None = None) -> pd.DataFrame:
    chosen = rows["source"] != PRIOR if group == SHAPES else rows["source"] == group
    return rows[chosen & (rows["solver"] == solver)] if solver else rows[chosen]
