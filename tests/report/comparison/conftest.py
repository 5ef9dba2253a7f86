import pytest

from gravexp.report.comparison.analysis import analyse
from gravexp.report.comparison.page.build import comparison_page
from gravexp.report.comparison.study import load_study
from gravexp.report.page import Plot, Table
from gravexp.report.style import Style
from gravexp.store.records import NewRun


@pytest.fixture
def sweep(database):
    """Store a run for each config, in which `make(trial, config)` gives the results."""

    def add(make, configs, trials):
        runs = database.create_runs([NewRun("made_up", c, trials, swept=c) for c in configs])
        for run in runs:
            for trial in range(trials):
                if (result := make(trial, run.config)) is not None:
                    database.write_trial(run, trial, result)
        return database.runs(runs[0].sweep_id)

    return add


class Compared:
    """The page of a comparison, without the cost of drawing it."""

    def __init__(self, database, metric=None, difference=None, **style):
        runs = [run for run in database.runs() if run.trials_done]
        with Style.of({}, style).applied():
            self.page = comparison_page(analyse(load_study(database, runs), metric, difference))
        self.words = " ".join([self.page.finding, *self.page.warnings])
        self.tables = {table.name: table for table in self.page.blocks(Table)}
        self.plots = {plot.name: plot for plot in self.page.blocks(Plot)}

    def csv(self, name):
        table = self.tables[name]
        return table.frame if table.data is None else table.data


@pytest.fixture
def compared(database):
    return lambda **options: Compared(database, **options)
