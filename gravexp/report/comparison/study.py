"""The stored numbers of the runs being compared, arranged into samples and contests."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from gravexp.report.comparison.contest import Contest, Sample, hold_contest
from gravexp.report.comparison.keys import Design, Key, Level, find_design
from gravexp.report.comparison.measures import Measure
from gravexp.store.database import Database
from gravexp.store.records import RunInfo

BASELINE = "least_misfit"
"""The usual practice, against which the other criteria are held."""
_PICK_COLUMNS = ["trial", "criterion", "candidate"]
_HASH_BITS = 48  # leaves room to add thousands of hashes without overflow


@dataclass(frozen=True)
class Outcome:
    """A contest over all the runs, and within each setting if there are several."""

    overall: Contest
    within: dict[str, Contest]


@dataclass(frozen=True)
class Study:
    """Each frame is indexed by run and trial."""

    runs: Sequence[RunInfo]
    design: Design
    cases: pd.DataFrame
    """The seed of each finished trial, and a hash of its truth and noise."""
    metrics: pd.DataFrame
    """The trials' metrics, their `seconds`, and those of each pick as in `laplace.iou`."""
    criteria: list[str]
    misfit_unit: str
    """Empty if the runs differ in it."""
    derived_noise: list[int]
    """The runs whose noise, and so tolerance, came from their own best fit."""
    intervals: pd.DataFrame
    """On field data, a row for each run, body and quantity, with means over the trials."""

    def sample(self, metric: str, run_ids: Sequence[int]) -> Sample:
        """The metric's finite values in some runs.

        Trials with the same seed and number share their random draws, so they are not
        independent evidence: they are averaged into one case.
        """
        rows = self.cases.assign(value=self.metrics[metric])
        rows = rows[rows.index.isin(run_ids, level="run") & np.isfinite(rows["value"])]
        groups = rows.groupby(["seed", "trial"])
        data = groups["data"].sum()
        # Trials on one and the same survey are paired in their order.
        cases = data.to_numpy() + data.groupby(data).cumcount().to_numpy()
        return pd.Series(groups["value"].mean().to_numpy(), index=cases)

    def covers(self, metric: str) -> int:
        """How many of the runs have the metric."""
        return int(np.isfinite(self.metrics[metric]).groupby("run").any().sum())

    def judge_key(self, key: Key, measure: Measure) -> Outcome:
        def contest(levels: Level) -> Contest:
            samples = {level: self.sample(measure.key, runs) for level, runs in levels.items()}
            return hold_contest(samples, measure.sign)

        slices = self.design.slices(key)
        within = {name: contest(each) for name, each in slices.items()} if len(slices) > 1 else {}
        return Outcome(contest(self.design.pooled(key)), _contested(within))

    def judge_criteria(self, measure: Measure) -> Outcome:
        def contest(runs: Sequence[int], criteria: Sequence[str]) -> Contest:
            samples = {name: self.sample(f"{name}.{measure.key}", runs) for name in criteria}
            return hold_contest(samples, measure.sign)

        by_run = self.criteria_by_run(measure.key)
        settings = self.design.settings() if len(self.runs) > 1 else {}
        within = {
            setting: contest(runs, max((by_run[run] for run in runs), key=len))
            for setting, runs in settings.items()
        }
        pooled = self.runs_with_all_criteria(measure.key)
        return Outcome(contest(pooled, by_run[pooled[0]]), _contested(within))

    def runs_with_all_criteria(self, metric: str) -> list[int]:
        """Only these may be pooled, to be fair to every criterion."""
        by_run = self.criteria_by_run(metric)
        fullest = max(by_run.values(), key=len)
        return [run for run, criteria in by_run.items() if criteria == fullest]

    def criteria_by_run(self, metric: str) -> dict[int, list[str]]:
        """The criteria whose picks have the metric."""
        columns = self.metrics.reindex(columns=[f"{name}.{metric}" for name in self.criteria])
        present = np.isfinite(columns).groupby("run").any()
        return {run: list(compress(self.criteria, flags)) for run, flags in present.iterrows()}


def load_study(database: Database, runs: Sequence[RunInfo]) -> Study:
    """Every run must have a finished trial. No supports or arrays are read."""
    cases, metrics, criteria = {}, {}, []
    for run in runs:
        trials = database.trials(run).query("status == 'done'")
        picks = database.picks(run)
        cases[run.id] = _cases(run, trials["pairing"])
        parts = [database.metrics(run), trials[["seconds"]], _by_criterion(picks)]
        joined = pd.concat(parts, axis=1).reindex(trials.index)
        metrics[run.id] = joined.loc[:, ~joined.columns.duplicated()].astype(float)
        criteria += list(picks["criterion"].unique())
    design = find_design(runs, {run.id: database.input_hashes(run) for run in runs})
    setups = {run.id: database.table(run, "setup") for run in runs}
    return Study(
        runs,
        design,
        _stack(cases),
        _stack(metrics),
        criteria=list(dict.fromkeys(criteria)),
        misfit_unit=_misfit_unit(setups.values()),
        derived_noise=[
            run for run, setup in setups.items() if "best_fit" in set(setup.get("noise_source", []))
        ],
        intervals=_intervals(database, runs if on_field_data(runs) else []),
    )


def on_field_data(runs: Sequence[RunInfo]) -> bool:
    return all(run.config.get("data", {}).get("file") for run in runs)


def _intervals(database: Database, runs: Sequence[RunInfo]) -> pd.DataFrame:
    labels, parts = ["run", "body", "quantity", "unit"], ["low", "median", "high"]
    rows = [
        {"run": run.id} | row
        for run in runs
        for row in database.table(run, "intervals").to_dict("records")
    ]
    frame = pd.DataFrame(rows, columns=labels + parts).astype(dict.fromkeys(parts, float))
    return frame.groupby(labels, sort=False, as_index=False).mean()


def _misfit_unit(setups: Iterable[pd.DataFrame]) -> str:
    """A method that also inverts magnetics alone gives the unit in its table `setup`."""
    units = {unit for setup in setups for unit in setup.get("unit", ["mGal"])}
    return units.pop() if len(units) == 1 else ""


def _cases(run: RunInfo, pairing: pd.Series) -> pd.DataFrame:
    """A trial that does not say what data it met is paired with no other run's."""
    labels = [key if isinstance(key, str) else f"{run.id} {n}" for n, key in pairing.items()]
    hashes = pd.util.hash_array(np.array(labels, dtype=object)) % 2**_HASH_BITS
    seed = str(run.config.get("seed"))
    return pd.DataFrame({"seed": seed, "data": hashes.astype(np.int64)}, index=pairing.index)


def _by_criterion(picks: pd.DataFrame) -> pd.DataFrame:
    names = list(picks.columns.drop(_PICK_COLUMNS))
    wide = picks.pivot(index="trial", columns="criterion", values=names)
    return wide.set_axis([f"{criterion}.{name}" for name, criterion in wide.columns], axis=1)


def _stack(frames: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, names=["run", "trial"])


def _contested(contests: Mapping[str, Contest]) -> dict[str, Contest]:
    return {name: contest for name, contest in contests.items() if contest.duels}
