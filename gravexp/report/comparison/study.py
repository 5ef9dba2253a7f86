"""The stored numbers of the runs being compared, arranged into samples and contests."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from gravexp.report.comparison.common import Common, find_common
from gravexp.report.comparison.contest import Contest, Sample
from gravexp.report.comparison.keys import Design, Key, find_design
from gravexp.report.comparison.measures import Measure
from gravexp.report.measures import size_unit
from gravexp.report.vocabulary import Units
from gravexp.store.database import Database
from gravexp.store.records import RunInfo

BASELINE = "least_misfit"
"""The usual practice, against which the other criteria are held."""
_PICK_COLUMNS = ["trial", "criterion", "candidate"]
_TRIAL_BITS = 32


@dataclass(frozen=True)
class Outcome:
    """A contest over all the runs, and within each setting if there are several."""

    overall: Contest
    common: Common[str]
    """What the overall contest rests on."""
    within: dict[str, Contest]


@dataclass(frozen=True)
class Study:
    """Each frame is indexed by run and trial."""

    runs: Sequence[RunInfo]
    design: Design
    cases: pd.DataFrame
    """For each finished trial, its `case`, and a hash of its `data`.

    Every random stream is keyed by the seed and the trial's number, whatever the other settings.
    These two make the case, so trials of one case share their draws and are paired.
    """
    metrics: pd.DataFrame
    """The trials' metrics, their `seconds`, and those of each pick as in `laplace.iou`."""
    criteria: list[str]
    units: Units
    derived_noise: list[int]
    """The runs whose noise, and so tolerance, came from their own best fit."""
    intervals: pd.DataFrame
    """On field data, a row for each run, body and quantity, with means over the trials."""
    idle: Sequence[RunInfo] = ()
    """The runs of the sweep that take no part, having no finished trial."""

    def sample(self, metric: str, run_ids: Sequence[int]) -> Sample:
        """The metric's finite values in runs that differ only in their seed."""
        if metric not in self.metrics:
            return pd.Series(dtype=float)
        values = self.metrics[metric].to_numpy()
        kept = np.isin(self.cases.index.get_level_values("run"), run_ids) & np.isfinite(values)
        return pd.Series(values[kept], index=self.cases["case"].to_numpy()[kept]).sort_index()

    def covers(self, metric: str) -> int:
        """How many of the runs have the metric."""
        return int(np.isfinite(self.metrics[metric]).groupby("run").any().sum())

    def judge_key(self, key: Key, measure: Measure) -> Outcome:
        cells = {
            setting: {
                level: self.sample(measure.key, levels.get(level, [])) for level in key.levels
            }
            for setting, levels in self.design.cells(key).items()
        }
        return _judge(cells, measure)

    def judge_criteria(self, measure: Measure) -> Outcome:
        cells = {
            setting: {name: self.sample(f"{name}.{measure.key}", runs) for name in self.criteria}
            for setting, runs in self.design.settings().items()
        }
        return _judge(cells, measure)

    def cross(self, keys: Sequence[Key], metric: str) -> Common[tuple[str, ...]]:
        """The metric at each combination of the keys' values, averaged over any other key."""
        return self._cross(keys, {(): metric})

    def cross_criteria(self, key: Key, metric: str) -> Common[tuple[str, ...]]:
        """The same for each criterion and each value of one key."""
        return self._cross([key], {(name,): f"{name}.{metric}" for name in self.criteria})

    def criteria_by_run(self, metric: str) -> dict[int, list[str]]:
        """The criteria whose picks have the metric."""
        columns = self.metrics.reindex(columns=[f"{name}.{metric}" for name in self.criteria])
        present = np.isfinite(columns).groupby("run").any()
        return {run: list(compress(self.criteria, flags)) for run, flags in present.iterrows()}

    def _cross(
        self, keys: Sequence[Key], metrics: Mapping[tuple[str, ...], str]
    ) -> Common[tuple[str, ...]]:
        cells: dict[str, dict[tuple[str, ...], Sample]] = defaultdict(dict)
        for runs in self.design.settings().values():
            setting = self.design.setting_of(runs[0], without=keys)
            levels = tuple(key.values[runs[0]] for key in keys)
            for prefix, metric in metrics.items():
                cells[setting][prefix + levels] = self.sample(metric, runs)
        return find_common(cells)


def _judge(cells: Mapping[str, Mapping[str, Sample]], measure: Measure) -> Outcome:
    common = find_common(cells)
    within = {
        setting: measure.contest(find_common({setting: samples}).samples)
        for setting, samples in (cells.items() if len(cells) > 1 else ())
    }
    contested = {setting: contest for setting, contest in within.items() if contest.duels}
    return Outcome(measure.contest(common.samples), common, contested)


def load_study(database: Database, runs: Sequence[RunInfo], idle: Sequence[RunInfo] = ()) -> Study:
    """Every run must have a finished trial. No supports are read."""
    cases, metrics, criteria = {}, {}, []
    seeds, size_units = [run.config.get("seed") for run in runs], set()
    for run in runs:
        trials = database.trials(run).query("status == 'done'")
        picks = database.picks(run)
        cases[run.id] = _cases(run, seeds.index(run.config.get("seed")), trials["pairing"])
        size_units.add(_size_unit(database, run, int(trials.index[0])))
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
        units={"field": _field_unit(setups.values()), "size": _sole(size_units)},
        derived_noise=[
            run for run, setup in setups.items() if "best_fit" in set(setup.get("noise_source", []))
        ],
        intervals=_intervals(database, runs if on_field_data(runs) else []),
        idle=idle,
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


def _field_unit(setups: Iterable[pd.DataFrame]) -> str:
    """A method that also inverts magnetics alone gives the unit in its table `setup`."""
    return _sole({unit for setup in setups for unit in setup.get("unit", ["mGal"])})


def _size_unit(database: Database, run: RunInfo, trial: int) -> str:
    """Bodies have an area under a profile, and a volume under a map."""
    stations = database.arrays(run, trial, ["stations"]).get("stations")
    return "" if stations is None else size_unit(stations.shape[-1])


def _sole(units: set[str]) -> str:
    return units.pop() if len(units) == 1 else ""


def _cases(run: RunInfo, seed_number: int, pairing: pd.Series) -> pd.DataFrame:
    """A trial that does not say what data it met is taken to have had its own."""
    labels = [key if isinstance(key, str) else f"{run.id} {n}" for n, key in pairing.items()]
    data = pd.util.hash_array(np.array(labels, dtype=object))
    case = (seed_number << _TRIAL_BITS) + pairing.index.to_numpy()
    return pd.DataFrame({"case": case, "data": data}, index=pairing.index)


def _by_criterion(picks: pd.DataFrame) -> pd.DataFrame:
    names = list(picks.columns.drop(_PICK_COLUMNS))
    wide = picks.pivot(index="trial", columns="criterion", values=names)
    return wide.set_axis([f"{criterion}.{name}" for name, criterion in wide.columns], axis=1)


def _stack(frames: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, names=["run", "trial"])
